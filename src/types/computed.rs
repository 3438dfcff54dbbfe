//! Members whose computed key has a wide type such as `string`, rather than a literal. They form an index signature.

use super::table::ShapeBuilder;
use super::{Checker, Field, IndexInfo, KeyKind, Kind, Ty, Types};
use crate::bind::FileId;
use crate::relate::Answer;
use crate::syntax::{Expr, ExprKind, Key, Member, Modifiers};

/// The kind of construct that contains the members.
#[derive(Copy, Clone, PartialEq, Eq)]
pub(super) enum Container {
    /// An object literal, where any expression can be a key. Elsewhere only a name such as `a` or `a.b` can.
    Literal,
    Type,
    /// A generic class or interface. The compiler counts its type parameters as members of type `any`.
    GenericDeclaration,
}

/// A member, and the type of its key.
pub(super) type Unnamed<'a> = (FileId, &'a Member<'a>, Ty);

fn is_dotted_name(mut expr: &Expr) -> bool {
    while let ExprKind::Member(access) = expr.kind {
        expr = &access.object;
    }
    matches!(expr.kind, ExprKind::Name(..))
}

impl<'a> Checker<'a> {
    pub(super) fn with_wide_key(
        &mut self,
        file: FileId,
        member: &'a Member<'a>,
        container: Container,
    ) -> Option<Unnamed<'a>> {
        let Key::Computed(expr) = member.key else { return None };
        let key = self.typer(file).type_of(expr);
        let counts = container == Container::Literal || is_dotted_name(expr);
        (counts && self.property_name(key).is_none()).then_some((file, member, key))
    }

    /// Calls [`Self::add_computed_indexes`] for a type that has a single declaration.
    pub(super) fn add_wide_keys(
        &mut self,
        table: &mut ShapeBuilder<'a>,
        file: FileId,
        members: &'a [Member<'a>],
        container: Container,
    ) {
        let unnamed: Vec<_> = members.iter().filter_map(|member| self.with_wide_key(file, member, container)).collect();
        self.add_computed_indexes(table, &unnamed, container);
    }

    /// The named members must be in `table` already, since the signature covers those too.
    pub(super) fn add_computed_indexes(
        &mut self,
        table: &mut ShapeBuilder<'a>,
        members: &[Unnamed<'a>],
        container: Container,
    ) {
        if members.is_empty() {
            return;
        }
        let mut computed = Vec::new();
        for &(file, member, key) in members {
            let value = self.member_type(std::slice::from_ref(self.arena.alloc((file, member))));
            // A key whose type we do not know counts as `any`, but it may really name a property.
            if let Kind::Opaque(doubt, _) = self.kind(key) {
                let known = table.opaque.unwrap_or(Ty::NEVER);
                table.opaque = Some(self.opaque(doubt, &[known, value]));
            }
            let class =
                [Ty::NUMBER, Ty::SYMBOL].into_iter().find(|&class| self.is_assignable(key, class) != Answer::No);
            computed.push((class.unwrap_or(Ty::STRING), value, (file, member)));
        }
        let named = table.clone().finish();
        for key in [Ty::STRING, Ty::NUMBER, Ty::SYMBOL] {
            let own = || computed.iter().filter(|it| it.0 == key).map(|it| it.2);
            let Some((file, first)) = own().next().filter(|_| named.index(key).is_none()) else { continue };
            let covers = |class| class == key || (class, key) == (Ty::NUMBER, Ty::STRING);
            let value = if key == Ty::STRING && container == Container::GenericDeclaration {
                Ty::ANY
            } else {
                let mut values: Types = computed.iter().filter(|it| covers(it.0)).map(|it| it.1).collect();
                values.extend(named.props().filter(|prop| covers(class_of(prop))).map(|prop| self.prop_type(prop)));
                self.union(&values)
            };
            let readonly = own().all(|(_, member)| member.modifiers.contains(Modifiers::READONLY));
            table.indexes.push(IndexInfo { key, value, readonly, place: Some((file, first.span)) });
        }
    }
}

fn class_of(field: &Field) -> Ty {
    match field.key {
        KeyKind::Symbol => Ty::SYMBOL,
        _ if field.name.is_numeric() => Ty::NUMBER,
        _ => Ty::STRING,
    }
}
