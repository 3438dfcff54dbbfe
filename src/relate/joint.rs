//! What the constraints of an intersection's parts come to together, where that may say more than each alone.

use super::*;
use crate::types::{Types, Usage};

impl Checker<'_> {
    /// For a union, each generic part stays beside its constraint, since a member of the union may ask for both.
    pub(super) fn joint_constraint(&mut self, source: Ty, is_for_union: bool) -> Option<Ty> {
        let (parts, mut constraints, mut domains) = (self.intersected(&source), Types::new(), Types::new());
        for &part in parts {
            if !self.is(part, Flags::INSTANTIABLE) {
                let is_domain = self.is(part, Flags::PRIMITIVE | Flags::NON_PRIMITIVE) || self.is_empty_literal(part);
                domains.extend(is_domain.then_some(part));
            } else if let Some(constraint) = self.outer_constraint(part) {
                // Once the parts hold one of its cases, the others are only narrower, and would multiply at each step.
                match self.case_among(constraint, parts) {
                    Some(case) => constraints.extend(case),
                    None => constraints.push(constraint),
                }
                constraints.extend(is_for_union.then_some(part));
            }
        }
        if constraints.is_empty() || (domains.is_empty() && !is_for_union) {
            return None;
        }
        constraints.extend(domains);
        let joint = self.plain_intersection(&constraints);
        Some(self.normalized(joint, Usage::Read)).filter(|&joint| !self.alternatives(joint).contains(&source))
    }

    /// The first constraint that is no parameter, `keyof` or conditional.
    fn outer_constraint(&mut self, ty: Ty) -> Option<Ty> {
        let mut constraint = self.constraint(ty)?;
        while self.is(constraint, Flags::PARAM | Flags::KEYOF | Flags::CONDITIONAL) {
            constraint = if self.spend(1) { None } else { self.constraint(constraint) }?;
        }
        Some(constraint)
    }

    /// Those of `parts` that make up `ty`, or one of its members if it is a union.
    fn case_among(&mut self, ty: Ty, parts: &[Ty]) -> Option<Types> {
        match self.kind(ty) {
            _ if parts.contains(&ty) => Some(Types::from_slice(&[ty])),
            Kind::Union(cases) => cases.iter().find_map(|&case| self.case_among(case, parts)),
            Kind::Intersection(inner) => inner.iter().try_fold(Types::new(), |mut all, &part| {
                all.extend(self.case_among(part, parts)?);
                Some(all)
            }),
            _ => {
                let normal = Some(self.normalized(ty, Usage::Read)).filter(|&normal| normal != ty)?;
                if self.spend(1) { None } else { self.case_among(normal, parts) }
            }
        }
    }
}
