//! Finds out whether a function relies on a parameter's declared type, when it is given a value of another type.
//!
//! The argument is followed through the body under the type that it really has, which the tests in the body narrow as
//! they would a declared type. Where that type has come to fit, nothing can go wrong any more.

use super::misfit::static_type;
use super::parts::{promised, type_at};
use crate::bind::FileId;
use crate::dataflow::{
    Callee, Dataflow, Event, FrameId, Goal, Instruction, Key, Loss, Op, Site, Start, Subject, Trail, Use,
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
    let Some((site, keys)) = flow.parameter_site(function, position) else { return reliance };
    let mut search = RelianceSearch { types: vec![given], reliance, is_tested: false };
    flow.search([Start { site, keys, subject: Subject::default(), trail: Trail::EMPTY }], &mut search);
    if flow.spend(0) { Reliance::Unknown } else { search.reliance }
}

struct RelianceSearch {
    /// The type that each [`Subject`] really has.
    types: Vec<Ty>,
    reliance: Reliance,
    /// Whether the argument has been used after a test of it that has not narrowed it enough. We may have misread that test.
    is_tested: bool,
}

impl RelianceSearch {
    fn subject(&mut self, ty: Ty) -> Option<Subject> {
        let index = self.types.iter().position(|&it| it == ty).unwrap_or_else(|| {
            self.types.push(ty);
            self.types.len() - 1
        });
        (ty != Ty::NEVER).then_some(Subject(index as u32))
    }

    fn doubt<T>(&mut self) -> Option<T> {
        if !self.is_done() {
            self.reliance = Reliance::Unknown;
        }
        None
    }

    /// `happens` says what goes wrong with the value at `value`, given a name for that.
    fn fail(&mut self, flow: &Dataflow, at: Site, value: Site, happens: impl FnOnce(&str) -> String) {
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
    fn is_accepted(flow: &mut Dataflow, site: Site, ty: Ty) -> bool {
        let (form, Some((file, expr))) = (flow.form_at(site), flow.expr(site)) else { return false };
        let is_handed_on = form.users(site.pc).all(|user| !matches!(form.at(user).op, Op::Cast(_) | Op::Load { .. }));
        let expected = is_handed_on.then(|| flow.checker.typer(file).contextual_type(expr)).flatten();
        expected.is_some_and(|it| !flow.checker.is(it, Flags::ANY) && suits(flow.checker, ty, it))
    }
}

/// Whether an operator takes a value of this type as it takes any other.
fn is_tolerated(checker: &Checker, operator: &Instruction, ty: Ty) -> bool {
    match operator.expr.map(|it| it.kind) {
        Some(ExprKind::Binary(Binary::In, _)) => !checker.has_part(ty, Flags::PRIMITIVE | Flags::TOP | Flags::PENDING),
        Some(ExprKind::Template(_)) => !checker.has_part(ty, Flags::SYMBOL_LIKE | Flags::TOP | Flags::PENDING),
        _ => false,
    }
}

/// Whether a value of type `own` is as good as one of type `wanted`. Without `strictNullChecks` the compiler lets `undefined`
/// pass for anything, but the program does not.
fn suits(checker: &mut Checker, own: Ty, wanted: Ty) -> bool {
    (own != Ty::UNDEFINED || checker.settings.strict_null_checks)
        && fits(checker, own, wanted, Mode::COMPILER) == Some(true)
}

impl<'a> Goal<'a> for RelianceSearch {
    fn arrives(&mut self, flow: &mut Dataflow<'_, 'a>, site: Site, subject: Subject) -> Option<Subject> {
        let (mut ty, form) = (self.types[subject.0 as usize], flow.form_at(site));
        form.users(site.pc).next()?;
        let Some((file, expr)) = flow.expr(site) else { return Some(subject) };
        if matches!(form.at(site.pc).op, Op::Read(_) | Op::Load { .. }) {
            ty = flow.checker.typer(file).narrowed_as(expr, ty);
        }
        if flow.checker.is(ty, Flags::ANY) {
            return self.doubt();
        }
        let seen = static_type(flow, site, &[]).filter(|&it| !flow.checker.has_part(it, Flags::TOP));
        if seen.is_some_and(|it| suits(flow.checker, ty, it)) || Self::is_accepted(flow, site, ty) {
            return None;
        }
        self.is_tested |= form.is_tested(site.pc);
        self.subject(ty)
    }

    fn when_present(&mut self, flow: &mut Dataflow<'_, 'a>, subject: Subject) -> Option<Subject> {
        self.subject(flow.checker.without(self.types[subject.0 as usize], Flags::NULLISH))
    }

    fn part(&mut self, flow: &mut Dataflow<'_, 'a>, site: Site, key: Key<'a>, subject: Subject) -> Option<Subject> {
        let Op::Load { object, is_optional, .. } = flow.instruction(site).op else { return self.doubt() };
        let whole = flow.checker.map_alternatives(self.types[subject.0 as usize], promised);
        if !is_optional && flow.checker.has_part(whole, Flags::NULLISH) {
            let nothing = if flow.checker.has_part(whole, Flags::NULL) { "null" } else { "undefined" };
            self.fail(flow, site, site.at(object), |name| format!("this throws, since {name} is `{nothing}`"));
            return None;
        }
        let (checker, mut is_known, mut may_lack) = (&mut *flow.checker, true, false);
        let present = checker.without(whole, Flags::NULLISH);
        let part = checker.map_alternatives(present, |checker, it| {
            let apparent = checker.apparent(it);
            is_known &= !checker.is(apparent, Flags::TOP) && checker.shape(apparent).opaque.is_none();
            let part = type_at(checker, it, key, Usage::Read);
            may_lack |= part.is_none() || matches!(key, Key::Name(name) if checker.shape(apparent).get(name).is_some_and(|it| it.has(Modifiers::OPTIONAL)));
            part.unwrap_or(Ty::UNDEFINED)
        });
        // Without `strictNullChecks`, a union cannot say that the part may be missing.
        let part = if may_lack && !checker.settings.strict_null_checks { Ty::UNDEFINED } else { part };
        if is_known { self.subject(part) } else { self.doubt() }
    }

    fn parts(&mut self, _: &mut Dataflow<'_, 'a>, _: Site, _: Subject) -> Vec<(Key<'a>, Subject)> {
        self.doubt().unwrap_or_default()
    }

    fn follows(&mut self, flow: &mut Dataflow<'_, 'a>, Event { site, how, subject, .. }: Event<'a>) -> bool {
        let (ty, instruction) = (self.types[subject.0 as usize], flow.instruction(site));
        match (how, instruction.op) {
            (Use::Passed(_), _) => return true,
            // The methods of the argument are its own, and know what it is.
            (Use::Receiver, _) => {}
            (Use::Operand, _) if is_tolerated(flow.checker, instruction, ty) => {}
            (Use::Stored(object), _) if matches!(flow.instruction(site.at(object)).op, Op::Object) => return true,
            (Use::Stored(_), Op::Store { value, .. }) | (Use::Captured, Op::Write(_, value)) => {
                let shown = flow.checker.display(ty);
                self.fail(flow, site, site.at(value), |name| {
                    format!("{name} is stored here, although it is `{shown}`")
                });
            }
            (Use::Called, Op::Call(call)) => {
                let is_optional = flow.is_optional_call(site);
                let ty = if is_optional { flow.checker.without(ty, Flags::NULLISH) } else { ty };
                if flow.checker.has_part(ty, Flags::PRIMITIVE) {
                    self.fail(flow, site, site.at(call.callee), |name| {
                        format!("this throws, since {name} is not a function")
                    });
                } else if ty != Ty::NEVER && flow.model_for(site, call).is_none() {
                    self.doubt::<()>();
                }
            }
            (Use::Written(..) | Use::Deleted(_), Op::Store { object, .. } | Op::Delete { object, .. })
                if flow.checker.has_part(ty, Flags::NULLISH) =>
            {
                self.fail(flow, site, site.at(object), |name| format!("this throws, since {name} is missing"));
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
