//! Decides whether a value that is written or passed fits the original, narrower type. The value counts by the type
//! that it has where it comes from, which may be narrower than the type of the variable or parameter that holds it.

use super::parts::{promised, settled, type_at};
use crate::dataflow::{Act, Dataflow, Key, Keys, MODELS, Op, Point, Provenance, Source};
use crate::limits;
use crate::relate::{Mode, Pair};
use crate::rules::{fits, is_computed};
use crate::syntax::{Expr, ExprKind, MemberKind, Modifiers};
use crate::types::{Flags, Ty, Usage};
use crate::typing::element_type;

/// How deep the members of nested literals are judged.
const MOST_DEPTH: usize = 3;

pub enum Fit {
    Fits,
    Unknown,
    Misfit(Misfit),
}

pub struct Misfit {
    /// A description of the value for a message, and its type.
    pub what: String,
    pub ty: Ty,
    /// Where it comes from.
    pub origin: Point,
    /// It gets to the write or the call only under a condition that we cannot confirm.
    pub is_conditional: bool,
    /// Other values that get there do fit.
    pub has_others: bool,
    /// It is written out in full right there, so nothing can have chosen it to suit the object.
    pub is_constant: bool,
}

impl Misfit {
    /// The `undefined` that a parameter gets from a call that passes nothing for it.
    pub fn left_out(call: Point) -> Self {
        let (what, ty, origin) = ("`undefined`".to_owned(), Ty::UNDEFINED, call);
        Self { what, ty, origin, is_conditional: false, has_others: false, is_constant: true }
    }
}

/// The static type of the part at `keys` of the value at a point. There is none in a model of the library.
pub fn static_type<'a>(flow: &mut Dataflow<'_, 'a>, point: Point, keys: &[Key<'a>]) -> Option<Ty> {
    let whole = match flow.expr(point) {
        Some((file, expr)) => flow.checker.typer(file).type_of(expr),
        None => parameter_type(flow, point)?,
    };
    part_type(flow, whole, keys)
}

fn parameter_type(flow: &mut Dataflow, point: Point) -> Option<Ty> {
    let (file, id) = flow.parameter_at(point)?;
    let crate::syntax::DeclKind::Variable(variable) = flow.checker.binder.tree(file).decl(id).kind else { return None };
    Some(flow.checker.typer(file).variable_type(id, variable))
}

fn part_type<'a>(flow: &mut Dataflow<'_, 'a>, whole: Ty, keys: &[Key<'a>]) -> Option<Ty> {
    let part = keys.iter().try_fold(whole, |ty, &key| {
        let holder = settled(flow.checker, ty);
        type_at(flow.checker, holder, key, Usage::Read)
    })?;
    Some(flow.checker.map_alternatives(part, promised))
}

/// Judges the part at `keys` of the value at a point. `types` are the one that it must have, and the wider one that the
/// code asks of it. A value that fits neither has come by another widening, and is left to that one.
pub fn judge<'a>(flow: &mut Dataflow<'_, 'a>, point: Point, keys: Keys<'a>, types: Pair) -> Fit {
    let types = types.map(|ty| flow.checker.map_alternatives(ty, promised));
    Judge { flow, allowed: types.source, promised: types.target, depth: 0 }.fit(point, keys)
}

struct Judge<'j, 'd, 'a> {
    flow: &'j mut Dataflow<'d, 'a>,
    allowed: Ty,
    promised: Ty,
    depth: usize,
}

/// What the static types say of a value, on the way back to its origins.
#[derive(Default)]
struct Passage {
    /// The type that is nearest to the write or the call.
    last: Option<Ty>,
    has_fit: bool,
    has_unknown: bool,
    /// Somewhere it is known to be neither `null` nor `undefined`.
    is_present: bool,
    /// It has been in a variable that other code reads too, perhaps to choose the object.
    is_shared: bool,
}

impl<'a> Judge<'_, '_, 'a> {
    fn fit(&mut self, point: Point, keys: Keys<'a>) -> Fit {
        let (mut passage, allowed) = (Passage::default(), self.allowed);
        let origins = self.flow.watched_origins(point, keys, &mut |flow, point, keys| {
            let Some(ty) = static_type(flow, point, keys) else { return true };
            let is_any = flow.checker.is(ty, Flags::ANY);
            let is_fit = !is_any && fits(flow.checker, ty, allowed, Mode::COMPILER) == Some(true);
            passage.last = passage.last.or(Some(ty));
            passage.has_fit |= is_fit && ty != Ty::NEVER;
            passage.has_unknown |= is_any;
            if let (Op::Read(variable), true) = (flow.instruction(point).op, flow.file(point) != MODELS) {
                passage.is_shared |= flow.form_at(point).mentions(variable).len() > 2;
            }
            passage.is_present |= !is_fit
                && matches!(flow.instruction(point).op, Op::Read(_) | Op::Load { .. } | Op::Cast(_) | Op::Fallback(_))
                && !flow.checker.has_part(ty, Flags::NULLISH | Flags::VOID | Flags::TOP | Flags::PENDING);
            !is_any && !is_fit
        });
        let mut best = None::<Misfit>;
        for origin in &origins {
            match self.fit_of_origin(origin, point, &passage) {
                Fit::Fits => passage.has_fit = true,
                Fit::Unknown => passage.has_unknown = true,
                Fit::Misfit(misfit) if best.as_ref().is_none_or(|it| it.is_conditional && !misfit.is_conditional) => {
                    best = Some(misfit)
                }
                Fit::Misfit(_) => {}
            }
        }

        match best {
            Some(misfit) => Fit::Misfit(Misfit { has_others: passage.has_fit, ..misfit }),
            None if passage.has_unknown || !passage.has_fit => Fit::Unknown,
            None => Fit::Fits,
        }
    }

    fn fit_of_origin(&mut self, origin: &Provenance<'a>, sink: Point, passage: &Passage) -> Fit {
        let (point, ty) = match &origin.source {
            &Source::Created(point) => (point, static_type(self.flow, point, &[])),
            Source::Outside(point, keys) => (*point, static_type(self.flow, *point, keys)),
            // A property that is left out of a copy writes nothing.
            Source::Missing(point) if self.flow.file(sink) != MODELS => (*point, Some(Ty::UNDEFINED)),
            Source::Missing(_) => return Fit::Fits,
            Source::Method(_) | Source::Lost => return Fit::Unknown,
        };
        let Some(ty) = ty.and_then(|ty| self.misfit_type(ty, passage)) else { return Fit::Unknown };
        let (what, is_conditional) = (format!("`{}`", self.flow.checker.display(ty)), origin.is_conditional);
        let mut misfit = Misfit { what, ty, origin: point, is_conditional, has_others: false, is_constant: false };
        if let (Source::Created(_), Some((_, expr))) = (&origin.source, self.flow.expr(point)) {
            // These take their types from where they stand, so their types alone do not tell.
            let what = match expr.kind {
                ExprKind::Object(_) => self.is_other_object(point, misfit.ty).then_some("another kind of object"),
                ExprKind::Array(items) => self.is_other_array(point, items).then_some("another kind of array"),
                ExprKind::Function(_) | ExprKind::Part(_) => None,
                ExprKind::Template(_) if self.flow.checker.has_part(self.allowed, Flags::PATTERN) => None,
                _ => Some(&*misfit.what),
            };
            let Some(what) = what.map(str::to_owned) else { return Fit::Unknown };
            misfit.what = what;
            misfit.is_conditional |= matches!(expr.kind, ExprKind::Object(_)) && self.is_changed_later(point, expr);
            misfit.is_constant = !passage.is_shared
                && is_constant(expr)
                && self.flow.in_user_code(sink).is_some_and(|it| it.frame == point.frame);
        }
        Fit::Misfit(misfit)
    }

    /// Those alternatives of a type that can get to the write or the call, if one of them is certain not to fit.
    fn misfit_type(&mut self, ty: Ty, passage: &Passage) -> Option<Ty> {
        let (checker, allowed) = (&mut *self.flow.checker, self.allowed);
        let bounds = [Some(self.promised), passage.last.filter(|&it| !checker.is(it, Flags::HAS_PARAM))];
        let ty = checker.filter(ty, |checker, it| {
            !(passage.is_present && checker.is(it, Flags::NULLISH))
                && bounds.into_iter().flatten().all(|bound| fits(checker, it, bound, Mode::COMPILER) != Some(false))
        });
        // A type parameter stands for something else at each call.
        let is_misfit = checker.some_alternative(ty, |checker, it| {
            !checker.has_part(it, Flags::PENDING)
                && !is_computed(checker, it)
                && fits(checker, it, allowed, Mode::COMPILER) == Some(false)
        });
        is_misfit.then_some(ty)
    }

    fn is_refused(&mut self, point: Point, allowed: Ty) -> bool {
        let mut inner = Judge { flow: self.flow, allowed, promised: Ty::UNKNOWN, depth: self.depth + 1 };
        inner.depth <= MOST_DEPTH && matches!(inner.fit(point, &[]), Fit::Misfit(it) if !it.is_conditional)
    }

    fn refused_by_all(&mut self, mut refuses: impl FnMut(&mut Self, Ty) -> bool) -> bool {
        let alternatives = self.flow.checker.alternatives(self.allowed);
        alternatives.iter().all(|&it| self.flow.checker.is(it, Flags::PRIMITIVE) || refuses(self, it))
    }

    /// Whether an object literal of type `own` lacks a property that is needed, or has one that does not fit.
    fn is_other_object(&mut self, literal: Point, own: Ty) -> bool {
        let (file, own) = (self.flow.file(literal), self.flow.checker.shape(own));
        let Some(Expr { kind: ExprKind::Object(members), .. }) = self.flow.instruction(literal).expr else {
            return false;
        };
        // A spread value may have more properties than its type says.
        let is_whole = !members.list.iter().any(|it| crate::dataflow::member_name(file, it).is_none());
        self.refused_by_all(|this, ty| {
            this.flow.checker.shape(ty).props().any(|prop| {
                let written = members
                    .list
                    .iter()
                    .rfind(|it| crate::dataflow::member_name(file, it).is_none_or(|it| it == prop.name));
                match written.map(|it| it.kind) {
                    Some(MemberKind::Property { value: Some(value), .. }) if own.get(prop.name).is_some() => {
                        let (allowed, value) =
                            (this.flow.checker.prop_type(prop), this.flow.form_at(literal).value_of(value.id));
                        value.is_some_and(|pc| this.is_refused(literal.at(pc), allowed))
                    }
                    None if is_whole => {
                        !prop.has(Modifiers::OPTIONAL)
                            && this.flow.checker.property(Ty::EMPTY_OBJECT, prop.name).is_none()
                    }
                    _ => false,
                }
            })
        })
    }

    fn is_other_array(&mut self, literal: Point, items: &'a [Expr<'a>]) -> bool {
        let form = self.flow.form_at(literal);
        self.refused_by_all(|this, list| {
            let Some(element) = element_type(this.flow.checker, list) else { return true };
            let mut values = items.iter().filter(|it| !it.is_spread()).filter_map(|it| form.value_of(it.id));
            values.any(|pc| this.is_refused(literal.at(pc), element))
        })
    }

    /// Whether code outside an object literal writes to the object, and so may give it what it lacks.
    fn is_changed_later(&mut self, literal: Point, expr: &Expr) -> bool {
        let uses = self.flow.uses(literal);
        uses.events.iter().any(|&(point, how)| {
            let is_needed = |flow: &mut Dataflow<'_, 'a>, name| {
                flow.checker.some_alternative(self.allowed, |checker, it| checker.outline(it).get(name).is_some())
            };
            let may_matter = match how {
                Act::Written(Key::Name(name), _) => is_needed(self.flow, name),
                _ => matches!(how, Act::Written(..) | Act::Overwritten(_)),
            };
            may_matter && !(point.frame == literal.frame && expr.span.contains(self.flow.instruction(point).span))
        })
    }
}

/// Whether an expression reads no variable, other than a class that it instantiates.
fn is_constant(expr: &Expr) -> bool {
    !limits::stack_is_low()
        && match expr.kind {
            ExprKind::Literal(_) | ExprKind::Null => true,
            ExprKind::New(call) => call.arguments.iter().all(is_constant),
            ExprKind::Array(items) => items.iter().all(is_constant),
            ExprKind::Object(members) => members.list.iter().all(
                |member| matches!(member.kind, MemberKind::Property { value: Some(value), .. } if is_constant(value)),
            ),
            _ => expr.is_name("undefined"),
        }
}
