//! The combined constraint of an intersection, which may fit a target that none of its parts fits alone.

use super::Relater;
use crate::types::{Flags, Kind, Ty, Types, Usage};

impl Relater<'_, '_> {
    /// Intersects the constraints of the parts of `source`. For a union target the generic parts are kept too, since a
    /// member may need both a part and its constraint.
    pub(super) fn joint_constraint(&mut self, source: Ty, target: Ty) -> Option<Ty> {
        let is_for_union = self.checker.is(target, Flags::UNION);
        let (parts, mut constraints, mut domains) = (self.checker.intersected(&source), Types::new(), Types::new());
        for &part in parts {
            if !self.checker.is(part, Flags::INSTANTIABLE) {
                let is_domain = self.checker.is(part, Flags::PRIMITIVE | Flags::NON_PRIMITIVE)
                    || self.checker.is_empty_literal(part);
                domains.extend(is_domain.then_some(part));
            } else if let Some(constraint) = self.outer_constraint(part) {
                // If the parts already include one member of the constraint, use only that. The others are narrower,
                // and would multiply at each step.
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
        let joint = self.checker.plain_intersection(&constraints);
        Some(self.checker.normalized(joint, Usage::Read))
            .filter(|&joint| !self.checker.alternatives(joint).contains(&source))
    }

    /// Follows constraints to the first that is not a type parameter, a `keyof` or a conditional type.
    fn outer_constraint(&mut self, ty: Ty) -> Option<Ty> {
        let mut constraint = self.checker.constraint(ty)?;
        while self.checker.is(constraint, Flags::PARAM | Flags::KEYOF | Flags::CONDITIONAL) {
            constraint = if self.checker.spend(1) { None } else { self.checker.constraint(constraint) }?;
        }
        Some(constraint)
    }

    /// Those of `parts` that make up `ty`, or one of its members if it is a union.
    fn case_among(&mut self, ty: Ty, parts: &[Ty]) -> Option<Types> {
        match self.checker.kind(ty) {
            _ if parts.contains(&ty) => Some(Types::from_slice(&[ty])),
            Kind::Union(cases) => cases.iter().find_map(|&case| self.case_among(case, parts)),
            Kind::Intersection(inner) => inner.iter().try_fold(Types::new(), |mut all, &part| {
                all.extend(self.case_among(part, parts)?);
                Some(all)
            }),
            _ => {
                let normal = Some(self.checker.normalized(ty, Usage::Read)).filter(|&normal| normal != ty)?;
                if self.checker.spend(1) { None } else { self.case_among(normal, parts) }
            }
        }
    }
}
