//! Finds out whether a function relies on a parameter's declared type, when it is given a value of another type.
//!
//! The argument is followed through the body under the type that it really has, which the tests in the body narrow as
//! they would a declared type. Where that type has come to fit, nothing can go wrong any more.

use super::misfit::static_type;
use super::parts::{promised, type_at};
use crate::bind::FileId;
use crate::dataflow::{
    Act, Callee, Dataflow, FrameId, Goal, Instruction, Key, Loss, Op, Point, Sighting, Start, Tracked, Trail,
};
use crate::relate::Mode;
use crate::rules::{excerpt, fits};
use crate::syntax::{Binary, ExprKind, Modifiers, Span};
use crate::types::{Checker, Flags, Ty, Usage};

pub enum Reliance {
    /// Nothing in the body can go wrong for such an argument.
    None,
    Unknown,
    /// The body throws here, or stores the argument under a type that it does not have.
    Fails(FileId, Span, String),
}

/// What becomes of an argument of type `given` at `position`.
pub fn of(flow: &mut Dataflow, function: Callee, position: u32, given: Ty) -> Reliance {
    let uses_arguments = flow.form(function.file).routine(function.routine).uses_arguments;
    let reliance = if uses_arguments { Reliance::Unknown } else { Reliance::None };
    let Some((point, keys)) = flow.parameter_point(function, position) else { return reliance };
    let mut search = RelianceSearch { types: vec![given], reliance, is_tested: false };
    flow.search([Start { point, keys, tracked: Tracked::default(), trail: Trail::EMPTY }], &mut search);
    if flow.spend(0) { Reliance::Unknown } else { search.reliance }
}

struct RelianceSearch {
    /// The type that each [`Tracked`] really has.
    types: Vec<Ty>,
    reliance: Reliance,
    /// Whether the argument has been used after a test that says nothing about its type, but may well guard it.
    is_tested: bool,
}

impl RelianceSearch {
    fn tracked(&mut self, ty: Ty) -> Option<Tracked> {
        let index = self.types.iter().position(|&it| it == ty).unwrap_or_else(|| {
            self.types.push(ty);
            self.types.len() - 1
        });
        (ty != Ty::NEVER).then_some(Tracked(index as u32))
    }

    fn doubt<T>(&mut self) -> Option<T> {
        if !self.is_done() {
            self.reliance = Reliance::Unknown;
        }
        None
    }

    /// `happens` says what goes wrong with the value at `value`, given a name for that.
    fn fail(&mut self, flow: &Dataflow, at: Point, value: Point, happens: impl FnOnce(&str) -> String) {
        match flow.place(at) {
            Some((file, span)) if !self.is_tested && !self.is_done() => {
                let text = flow.expr(value).and_then(|(file, expr)| excerpt(flow.checker, file, expr.span));
                let name = text.map_or("the value".to_owned(), |text| format!("`{text}`"));
                self.reliance = Reliance::Fails(file, span, happens(&name));
            }
            _ => _ = self.doubt::<()>(),
        }
    }

    /// Whether the place that the value goes to takes a value of this type.
    fn is_accepted(flow: &mut Dataflow, point: Point, ty: Ty) -> bool {
        let (form, Some((file, expr))) = (flow.form_at(point), flow.expr(point)) else { return false };
        let is_handed_on = form.users(point.pc).all(|user| match form.at(user).op {
            Op::Cast(_) | Op::Load { .. } => false,
            // The method that runs may take less than its type says, as the one that we are in does.
            Op::Call(call) if matches!(form.at(call.callee).op, Op::Load { .. }) => {
                flow.is_library_member(point.at(call.callee))
            }
            _ => true,
        });
        let expected = is_handed_on.then(|| flow.checker.typer(file).contextual_type(expr)).flatten();
        expected.is_some_and(|it| !flow.checker.is(it, Flags::ANY) && suits(flow.checker, ty, it))
    }
}

/// Whether the parameter for an argument has the type `any`.
fn takes_anything(flow: &mut Dataflow, call: Point, position: usize) -> bool {
    flow.expr(call)
        .is_some_and(|(file, expr)| flow.checker.typer(file).argument_targets(expr, position)[..] == [Ty::ANY])
}

/// Whether an operator takes a value of this type as it takes any other.
fn is_tolerated(checker: &Checker, operator: &Instruction, ty: Ty) -> bool {
    match operator.expr.map(|it| it.kind) {
        Some(ExprKind::Binary(Binary::In, _)) => !checker.has_part(ty, Flags::PRIMITIVE | Flags::TOP | Flags::PENDING),
        Some(ExprKind::Template(_)) => {
            !checker.has_part(ty, Flags::SYMBOL_LIKE | Flags::NULLISH | Flags::TOP | Flags::PENDING)
        }
        _ => false,
    }
}

/// Whether a value of type `own` is as good as one of type `wanted`. Without `strictNullChecks` the compiler lets
/// `undefined` pass for anything, but the program does not.
fn suits(checker: &mut Checker, own: Ty, wanted: Ty) -> bool {
    (own != Ty::UNDEFINED || checker.settings.strict_null_checks)
        && fits(checker, own, wanted, Mode::COMPILER) == Some(true)
}

impl<'a> Goal<'a> for RelianceSearch {
    fn arrives(&mut self, flow: &mut Dataflow<'_, 'a>, point: Point, tracked: Tracked) -> Option<Tracked> {
        let (mut ty, form) = (self.types[tracked.0 as usize], flow.form_at(point));
        form.users(point.pc).next()?;
        let Some((file, expr)) = flow.expr(point) else { return Some(tracked) };
        if matches!(form.at(point.pc).op, Op::Read(_) | Op::Load { .. }) {
            ty = flow.checker.typer(file).narrowed_as(expr, ty);
        }
        if flow.checker.is(ty, Flags::ANY) {
            return self.doubt();
        }
        let seen = static_type(flow, point, &[]).filter(|&it| !flow.checker.has_part(it, Flags::TOP));
        if seen.is_some_and(|it| suits(flow.checker, ty, it)) || Self::is_accepted(flow, point, ty) {
            return None;
        }
        self.is_tested |= form.is_tested(point.pc) && !flow.checker.typer(file).is_narrowed(expr);
        self.tracked(ty)
    }

    fn when_present(&mut self, flow: &mut Dataflow<'_, 'a>, tracked: Tracked) -> Option<Tracked> {
        self.tracked(flow.checker.without(self.types[tracked.0 as usize], Flags::NULLISH))
    }

    fn part(&mut self, flow: &mut Dataflow<'_, 'a>, point: Point, key: Key<'a>, tracked: Tracked) -> Option<Tracked> {
        let Op::Load { object, is_optional, .. } = flow.instruction(point).op else { return self.doubt() };
        let whole = flow.checker.map_alternatives(self.types[tracked.0 as usize], promised);
        if !is_optional && flow.checker.has_part(whole, Flags::NULLISH) {
            let nothing = if flow.checker.has_part(whole, Flags::NULL) { "null" } else { "undefined" };
            self.fail(flow, point, point.at(object), |name| format!("this throws, since {name} is `{nothing}`"));
            return None;
        }
        let (checker, mut is_known, mut may_lack) = (&mut *flow.checker, true, false);
        let present = checker.without(whole, Flags::NULLISH);
        let part = checker.map_alternatives(present, |checker, it| {
            let apparent = checker.apparent(it);
            is_known &= !checker.is(apparent, Flags::TOP) && checker.shape(apparent).opaque.is_none();
            let part = type_at(checker, it, key, Usage::Read);
            let member = if let Key::Name(name) = key { checker.shape(apparent).get(name) } else { None };
            may_lack |= part.is_none() || member.is_some_and(|it| it.has(Modifiers::OPTIONAL));
            part.unwrap_or(Ty::UNDEFINED)
        });
        // Without `strictNullChecks`, a union cannot say that the part may be missing.
        let part = if may_lack && !checker.settings.strict_null_checks { Ty::UNDEFINED } else { part };
        if is_known { self.tracked(part) } else { self.doubt() }
    }

    fn parts(&mut self, _: &mut Dataflow<'_, 'a>, _: Point, _: Tracked) -> Vec<(Key<'a>, Tracked)> {
        self.doubt().unwrap_or_default()
    }

    fn follows(&mut self, flow: &mut Dataflow<'_, 'a>, Sighting { point, how, tracked, .. }: Sighting<'a>) -> bool {
        let (ty, instruction) = (self.types[tracked.0 as usize], flow.instruction(point));
        match (how, instruction.op) {
            (Act::Passed(position), op) => {
                // A model says where the library puts a value, and not which values it refuses.
                if matches!(op, Op::Call(call) if flow.model_for(point, call).is_some())
                    && !takes_anything(flow, point, position)
                {
                    self.doubt::<()>();
                }
                return true;
            }
            // A key that the table lacks gives `undefined`, which does no harm here if it is only handed back.
            (Act::Key, _)
                if flow
                    .form_at(point)
                    .users(point.pc)
                    .all(|it| matches!(flow.instruction(point.at(it)).op, Op::Return(_))) => {}
            // The methods of the argument are its own, and know what it is.
            (Act::Receiver, _) => {}
            (Act::Operand, _) if is_tolerated(flow.checker, instruction, ty) => {}
            (Act::Stored(object), _) if matches!(flow.instruction(point.at(object)).op, Op::Object) => return true,
            (Act::Stored(_), Op::Store { value, .. }) | (Act::Captured, Op::Write(_, value)) => {
                let shown = flow.checker.display(ty);
                self.fail(flow, point, point.at(value), |name| {
                    format!("{name} is stored here, although it is `{shown}`")
                });
            }
            (Act::Called, Op::Call(call)) => {
                let is_optional = flow.is_optional_call(point);
                let ty = if is_optional { flow.checker.without(ty, Flags::NULLISH) } else { ty };
                if flow.checker.has_part(ty, Flags::PRIMITIVE) {
                    self.fail(flow, point, point.at(call.callee), |name| {
                        format!("this throws, since {name} is not a function")
                    });
                } else if ty != Ty::NEVER && flow.model_for(point, call).is_none() {
                    self.doubt::<()>();
                }
            }
            (Act::Written(..) | Act::Deleted(_), Op::Store { object, .. } | Op::Delete { object, .. })
                if flow.checker.has_part(ty, Flags::NULLISH) =>
            {
                self.fail(flow, point, point.at(object), |name| format!("this throws, since {name} is missing"));
            }
            _ => _ = self.doubt::<()>(),
        }
        false
    }

    fn loses(&mut self, _: &mut Dataflow<'_, 'a>, _: Loss) {
        self.doubt::<()>();
    }

    fn leaves(&mut self, _: FrameId) -> bool {
        false
    }

    fn is_done(&self) -> bool {
        matches!(self.reliance, Reliance::Fails(..))
    }
}
