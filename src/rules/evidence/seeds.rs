//! The places at which the search for harm starts.

use crate::bind::FileId;
use crate::dataflow::{
    Act, CallKind, Callee, Dataflow, HopKind, Key, Keys, Op, Point, Start, Tracked, Trail, Weakness,
};
use crate::syntax::{DeclId, Expr, ExprKind, Function, Name};
use crate::types::Prop;

#[derive(Copy, Clone)]
pub enum Seed<'a> {
    Value(&'a Expr<'a>),
    Function(&'a Function<'a>),
    /// The property of this name in an object literal, which gets it from a spread.
    Spread(&'a Expr<'a>, Name<'a>),
    /// A member, in every instance of the class that has this declaration.
    Member(DeclId, Prop<'a>, Key<'a>),
}

/// The places where a class is instantiated, and the subclasses that have their own version of a member.
#[derive(Default)]
struct Family {
    instances: Vec<Point>,
    overrides: Vec<Callee>,
}

fn family<'a>(flow: &mut Dataflow<'_, 'a>, class: Point, key: Key<'a>) -> Family {
    let (mut family, mut classes, mut next) = (Family::default(), vec![(class, true)], 0);
    while let Some(&(class, has_member)) = classes.get(next).filter(|_| !flow.spend(1)) {
        next += 1;
        for &(point, how) in &flow.uses(class).events {
            match (how, flow.instruction(point).op) {
                (Act::Called, Op::Call(call)) if call.kind == CallKind::New && has_member => {
                    family.instances.push(point)
                }
                (Act::Extended(index), _) => {
                    let form = flow.form_at(point).class(index);
                    let (heir, file) = (point.at(form.created), flow.file(point));
                    let (Key::Name(name) | Key::Setter(name)) = key else { continue };
                    let redeclares =
                        form.class.members.iter().any(|it| crate::dataflow::member_name(file, it) == Some(name));
                    family.overrides.extend(flow.own_method(heir, key, false));
                    classes.extend(Some((heir, has_member && !redeclares)).filter(|it| !classes.contains(it)));
                }
                _ => {}
            }
        }
    }
    family
}

impl<'a> Seed<'a> {
    /// The instruction whose value holds the suspect, and the keys that lead to it. For a member there is none.
    pub fn holder(self, flow: &mut Dataflow<'_, 'a>, file: FileId) -> Option<(Point, Keys<'a>)> {
        let (point, key) = match self {
            Self::Value(value) => (flow.point_of(file, value), value.is_spread().then_some(Key::Item)),
            Self::Function(function) => (flow.creation_of(file, function), None),
            Self::Spread(literal, name) => (flow.point_of(file, literal), Some(Key::Name(name))),
            Self::Member(..) => return None,
        };
        Some((point?, flow.keys(key.as_slice())))
    }

    pub fn starts(self, flow: &mut Dataflow<'_, 'a>, file: FileId) -> Vec<Start<'a>> {
        let (tracked, mut starts) = (Tracked::default(), Vec::new());
        let Self::Member(id, _, key) = self else {
            let start = |(point, keys)| Start { point, keys, tracked, trail: Trail::EMPTY };
            return self.holder(flow, file).map(start).into_iter().collect();
        };
        let Some(class) = flow.class_point(file, id) else { return starts };
        for new in family(flow, class, key).instances {
            let trail = flow.hop(Trail::EMPTY, HopKind::Created, new, Weakness::empty());
            let points = std::iter::once(new).chain(flow.constructor_input(new));
            starts.extend(points.map(|point| Start { point, keys: &[], tracked, trail }));
        }
        starts
    }

    /// The bodies that may run when the suspect function is called. It is `None` if they are not all known.
    pub fn functions(self, flow: &mut Dataflow<'_, 'a>, file: FileId) -> Option<Vec<Callee>> {
        if let Self::Member(id, prop, key) = self {
            // An override that is as narrow as this one is not reported itself, so its body counts here.
            let (own, class) = (flow.implementation(prop, key)?, flow.class_point(file, id)?);
            return Some([own].into_iter().chain(family(flow, class, key).overrides).collect());
        }
        let (point, keys) = self.holder(flow, file)?;
        let functions = flow.functions_in(point, keys, CallKind::Plain);
        functions.is_complete.then(|| functions.found.into_vec())
    }

    /// Whether it is a constant that holds the result of `Object.freeze`.
    pub fn is_frozen(self, checker: &mut crate::types::Checker<'a>, file: FileId) -> bool {
        let Self::Value(value) = self else { return false };
        let variable = checker.typer(file).named_value(value).and_then(|it| crate::typing::variable_of(checker, it));
        let callee = variable.and_then(|(_, _, it)| it.value?.bare().call()).map(|call| call.callee.kind);
        let Some(ExprKind::Member(access)) = callee else { return false };
        access.object.is_name("Object") && access.name.text() == "freeze"
    }
}
