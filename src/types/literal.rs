//! The types of object literals, and those that a spread or a rest element makes of other objects.

use super::computed::Container;
use super::shape::FieldSource;
use super::table::ShapeBuilder;
use super::{
    Checker, Field, Flags, IndexInfo, KeyKind, Kind, Label, Origin, Prop, Role, Signature, Site, SiteNode, Ty, Types,
};
use crate::bind::FileId;
use crate::syntax::{Member, MemberKind, Modifiers, Name};
use crate::typing::LiteralMember;

/// Collects the members of an object literal that lie between two spreads.
pub struct LiteralBuilder<'a> {
    file: FileId,
    members: &'a [Member<'a>],
    table: ShapeBuilder<'a>,
    modifiers: Modifiers,
}

impl<'a> LiteralBuilder<'a> {
    /// Each property gets the `modifiers`.
    pub fn new(checker: &Checker<'a>, file: FileId, members: &'a [Member<'a>], modifiers: Modifiers) -> Self {
        Self { file, members, table: ShapeBuilder::new(checker.arena, members.len()), modifiers }
    }

    /// Adds a property or a method. If `ty` is `None`, its type is computed on demand.
    pub fn add(
        &mut self,
        checker: &mut Checker<'a>,
        (name, key): (Name<'a>, KeyKind),
        lazy: LiteralMember<'a>,
        ty: Option<Ty>,
    ) {
        let origin = Origin { file: self.file, member: lazy.member, owner: None };
        let label = checker.arena.alloc(Label::written(name, key, origin));
        let role = if matches!(lazy.member.kind, MemberKind::Method(_)) { Role::Method } else { Role::Data };
        let source = ty.map_or_else(|| FieldSource::Literal(checker.arena.alloc(lazy)), FieldSource::Given);
        let field = Field { role, ..Field::new(label, self.modifiers, source) };
        match self.table.get_mut(name) {
            Some(earlier) => *earlier = field,
            None => self.table.add(field),
        }
    }

    pub fn add_accessor(&mut self, checker: &mut Checker<'a>, member: &'a Member<'a>) {
        checker.add_named_member(&mut self.table, Origin { file: self.file, member, owner: None });
    }

    /// `parameters` are the types on which the members may depend.
    pub fn finish(mut self, checker: &mut Checker<'a>, parameters: &[Ty]) -> Ty {
        checker.add_wide_keys(&mut self.table, self.file, self.members, Container::Literal);
        let site = Site::new(self.file, SiteNode::Literal(self.members), checker.list(parameters));
        let closure = checker.add_site(Site { layout: Some(self.table.finish()), is_literal: true, ..site });
        checker.intern(Kind::Object(closure))
    }
}

/// Whether a spread copies the property. It skips non-public members, and the methods and accessors of a class.
fn is_copied(checker: &Checker, prop: Prop) -> bool {
    let is_on_prototype =
        |it: Origin| it.member.function().is_some() && it.owner.is_some_and(|owner| checker.is_class(owner));
    !prop.has(Modifiers::PRIVATE | Modifiers::PROTECTED)
        && !prop.name.text().starts_with('#')
        && (prop.role == Role::MappedMethod || !prop.origin.is_some_and(is_on_prototype))
}

fn copy_of<'a>(prop: Prop<'a>, modifiers: Modifiers) -> Field<'a> {
    let modifiers = prop.modifiers & Modifiers::OPTIONAL | modifiers;
    Field { modifiers, has_setter: false, ..prop.inherited() }
}

/// An object type with the members of `table`, which were taken from `sources`.
fn copied_object<'a>(checker: &mut Checker<'a>, table: ShapeBuilder<'a>, sources: &[Ty]) -> Ty {
    let mut parameters = Types::new();
    sources.iter().for_each(|&source| checker.collect_parameters(source, &mut parameters));
    parameters.extend(sources.iter().any(|&it| checker.is(it, Flags::HAS_SKIPPED)).then_some(Ty::SKIPPED));
    checker.spend(table.fields.len() / 8);
    checker.object_of(table, &parameters)
}

/// The type of `{ ...left, ...right }`, where neither is a union or generic. Each property gets the `modifiers`.
pub fn spread_object(checker: &mut Checker, left: Ty, right: Ty, modifiers: Modifiers) -> Ty {
    let (under, over) = (checker.shape(left), checker.shape(right));
    let mut table = ShapeBuilder::new(checker.arena, under.props().len() + over.props().len());
    for prop in over.props().filter(|&prop| is_copied(checker, prop)) {
        table.add(match under.get(prop.name).filter(|_| prop.has(Modifiers::OPTIONAL)) {
            Some(below) => Field {
                source: FieldSource::Overlaid(checker.arena.alloc((below, prop))),
                is_constant: false,
                ..copy_of(below, modifiers)
            },
            None => copy_of(prop, modifiers),
        });
    }
    for prop in under.props().filter(|prop| over.get(prop.name).is_none()) {
        table.add(copy_of(prop, modifiers));
    }
    for &index in over.indexes {
        let below = if left == Ty::EMPTY_OBJECT { Some(index) } else { under.index(index.key) };
        table.indexes.extend(below.map(|below| IndexInfo {
            value: checker.union(&[below.value, index.value]),
            readonly: false,
            ..index
        }));
    }
    table.opaque = under.opaque.or(over.opaque);
    let ty = copied_object(checker, table, &[left, right]);
    checker.mark_as_literal(ty);
    ty
}

/// The type with every property optional, for spreading a value that may not be an object.
pub fn optional_object(checker: &mut Checker, ty: Ty) -> Ty {
    let shape = checker.shape(ty);
    let mut table = ShapeBuilder::new(checker.arena, shape.props().len());
    for prop in shape.props().filter(|&prop| is_copied(checker, prop)) {
        let source = FieldSource::Optional(checker.arena.alloc(prop));
        table.add(Field { source, is_constant: false, ..copy_of(prop, Modifiers::OPTIONAL) });
    }
    (table.indexes, table.opaque) = (shape.indexes.to_vec(), shape.opaque);
    copied_object(checker, table, &[ty])
}

/// The type of `rest` in `const { a, b, ...rest } = whole`.
pub fn rest_object(checker: &mut Checker, whole: Ty, taken: &[Name]) -> Ty {
    let shape = checker.apparent_shape(whole);
    let mut table = ShapeBuilder::new(checker.arena, shape.props().len());
    for prop in shape.props().filter(|&prop| !taken.contains(&prop.name) && is_copied(checker, prop)) {
        table.add(copy_of(prop, Modifiers::empty()));
    }
    (table.indexes, table.opaque) = (shape.indexes.to_vec(), shape.opaque);
    copied_object(checker, table, &[whole])
}

/// The type of a function with just this signature.
pub fn function_object<'a>(checker: &mut Checker<'a>, signature: Signature<'a>) -> Ty {
    let mut table = ShapeBuilder::new(checker.arena, 0);
    table.calls.push(signature);
    copied_object(checker, table, signature.0.arguments)
}

/// The type of a constructor with just this signature.
pub fn constructor_object<'a>(checker: &mut Checker<'a>, signature: Signature<'a>) -> Ty {
    let mut table = ShapeBuilder::new(checker.arena, 0);
    table.constructs.push(signature);
    copied_object(checker, table, signature.0.arguments)
}
