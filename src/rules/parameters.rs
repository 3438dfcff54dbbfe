//! Finds a parameter whose type is narrower than what callers may pass. Several rules look for this fault.

use super::{Scope, fits, is_computed};
use crate::bind::FileId;
use crate::explain::sentence;
use crate::options::Code;
use crate::relate::{Answer, Mode};
use crate::report::{Finding, NarrowParameter, Refused};
use crate::syntax::{Parameter, Span};
use crate::types::{Checker, Flags, Kind, Parameters, Prop, Signature, Ty};

pub struct TooNarrow<'a> {
    /// What callers may pass, and the part of it that the function takes.
    pub given: Ty,
    pub taken: Ty,
    pub parameter: &'a Parameter<'a>,
    pub file: FileId,
    position: usize,
    /// Callers may leave it out, and that is all that is wrong.
    is_only_required: bool,
    /// The parameter of the wanted signature, which promises to take `given`.
    promise: Option<(FileId, Span)>,
    /// The position of every parameter that is not certain to take what callers may pass, with the type that they may
    /// pass.
    pub suspects: Vec<(u32, Ty)>,
}

/// What a function is used as.
#[derive(Copy, Clone)]
pub enum UsedAs<'l> {
    /// A member, as [`member_label`] names it.
    Member(&'l str),
    /// A value of this type.
    Type(Ty),
}

/// Whether `narrow` is `wide` with a plain object type added, which `wide` does not fit. That holds whatever `wide` is.
pub fn asks_for_more(checker: &mut Checker, narrow: Ty, wide: Ty) -> bool {
    let Kind::Intersection(parts) = checker.kind(narrow) else { return false };
    let is_lacking = |checker: &mut Checker, part| {
        matches!(checker.kind(part), Kind::Object(_))
            && !checker.is(part, Flags::HAS_PARAM)
            && fits(checker, wide, part, Mode::COMPILER) == Some(false)
    };
    !checker.has_part(wide, Flags::CONDITIONAL)
        && parts.iter().any(|&part| is_lacking(checker, part))
        && Scope::Certain.is_narrower(checker, narrow, wide)
}

/// The call signature of a type, leaving `null` and `undefined` aside, if it has exactly one.
pub fn sole_signature<'a>(checker: &mut Checker<'a>, ty: Ty) -> Option<Signature<'a>> {
    let ty = checker.without(ty, Flags::NULLISH);
    if let [only] = *checker.shape(ty).calls { Some(only) } else { None }
}

/// The first parameter of `found` whose written type is narrower than that of `wanted`.
pub fn too_narrow<'a>(checker: &mut Checker<'a>, found: Signature<'a>, wanted: Signature<'a>) -> Option<TooNarrow<'a>> {
    let (wanted, _) = checker.open_signature(wanted);
    let found = match checker.is_generic_signature(found) {
        true => checker.signature_in_context(found, wanted, Checker::is_assignable),
        false => found,
    };
    let (takes, gives) = (checker.parameters(found), checker.parameters(wanted));
    let is_spread = checker.unspread_rest(&takes).or(checker.unspread_rest(&gives)).is_some();
    let count = if is_spread { takes.fixed.len().min(gives.fixed.len()) } else { takes.count().max(gives.count()) };
    (0..count).find_map(|position| {
        let (file, parameter) = takes.written_at(position).filter(|(_, it)| it.ty.is_some())?;
        let (taken, given) = (checker.argument_type(&takes, position)?, checker.argument_type(&gives, position)?);
        if taken == given
            || ((is_computed(checker, taken) || is_computed(checker, given)) && !asks_for_more(checker, taken, given))
            || fits(checker, given, taken, Mode::COMPILER)?
            || !Scope::Certain.is_narrower(checker, taken, given)
        {
            return None;
        }
        let present = checker.without(given, Flags::UNDEFINED);
        let is_only_required = position >= gives.required && checker.is_assignable(present, taken) == Answer::Yes;
        let promise = gives.written_at(position).map(|(file, it)| (file, it.span));
        let suspects = suspect_parameters(checker, &takes, &gives);
        Some(TooNarrow { given, taken, parameter, file, position, is_only_required, promise, suspects })
    })
}

fn suspect_parameters<'a>(checker: &mut Checker<'a>, takes: &Parameters<'a>, gives: &Parameters<'a>) -> Vec<(u32, Ty)> {
    let suspect = |position| {
        let (taken, given) = (checker.argument_type(takes, position)?, checker.argument_type(gives, position)?);
        (taken != given && fits(checker, given, taken, Mode::COMPILER) != Some(true))
            .then_some((position as u32, given))
    };
    (0..takes.count().max(gives.count())).filter_map(suspect).collect()
}

/// As `too_narrow`, with the overload that it fails. The compiler compares overloads without their type parameters.
pub fn too_narrow_for_any<'a>(
    checker: &mut Checker<'a>,
    found: Signature<'a>,
    overloads: &[Signature<'a>],
) -> Option<(Signature<'a>, TooNarrow<'a>)> {
    let mut faults = overloads.iter().filter_map(|&wanted| {
        let pair = [found, wanted].map(|it| if overloads.len() > 1 { checker.apply_signature(it, &[]) } else { it });
        Some((wanted, too_narrow(checker, pair[0], pair[1])?))
    });
    let (wanted, mut first) = faults.next()?;
    first.suspects.extend(faults.flat_map(|(_, fault)| fault.suspects));
    Some((wanted, first))
}

/// Names a member for a message, as `Owner.name` in backticks.
pub fn member_label(checker: &Checker, prop: Prop) -> String {
    match prop.origin.and_then(|origin| origin.owner) {
        Some(owner) => format!("`{}.{}`", checker.binder.symbol(owner).name, prop.name),
        None => format!("`{}`", prop.name),
    }
}

impl<'a> TooNarrow<'a> {
    fn name(&self) -> String {
        match self.parameter.name.text() {
            "" => format!("parameter {}", self.position + 1),
            name => format!("`{name}`"),
        }
    }

    pub fn summary(&self) -> NarrowParameter {
        let Self { file, given, taken, is_only_required, .. } = *self;
        NarrowParameter { file, span: self.parameter.span, given, taken, is_only_required }
    }

    /// `function` names the function that is too narrow.
    pub fn finding(&self, checker: &mut Checker<'a>, code: Code, span: Span, function: &str, slot: UsedAs) -> Finding {
        let (name, whole) = (self.name(), if let UsedAs::Type(ty) = slot { ty } else { Ty::NEVER });
        let label =
            |whole: &str| if let UsedAs::Member(label) = slot { label.to_owned() } else { format!("a `{whole}`") };
        let message = sentence(checker, [self.given, self.taken, whole], |[given, taken, whole]| {
            let slot = label(whole);
            match self.is_only_required {
                true => format!("{function} needs {name}, but callers of {slot} may leave it out; make it optional"),
                false if given == taken => format!(
                    "{function} takes a narrower `{taken}` for {name} than the one that callers of {slot} may pass; \
                     give both the same type"
                ),
                false => format!(
                    "{function} takes only `{taken}` for {name}, but callers of {slot} may pass any `{given}`; \
                     accept that, and narrow it inside"
                ),
            }
        });
        let [given, taken] = [self.given, self.taken].map(|ty| sentence(checker, [ty], |[text]| text.to_owned()));
        let mut finding = Finding::new(code, span, message);
        let own = Some((self.file, self.parameter.span)).filter(|&(_, it)| !span.contains(it));
        let is_shown = |&(file, _): &(FileId, Span)| !checker.binder.is_library(file);
        finding.point_at(own.filter(is_shown), format!("it takes `{taken}` here"));
        finding.point_at(self.promise.filter(is_shown), format!("`{given}` is promised here"));
        finding.refused =
            Some(Refused { value: span, way: Vec::new(), parameter: Some(self.summary()), decider: self.promise });
        if let (Code::UnsoundOverride, UsedAs::Member(method)) = (code, slot) {
            finding.cause =
                self.promise.map(|(file, span)| (file, span, broken_promise(checker, file, method, &given)));
        }
        finding
    }
}

/// What the overrides of one method have in common, and the cure if that method is the user's to change.
fn broken_promise(checker: &Checker, file: FileId, method: &str, given: &str) -> String {
    let cure = "; if each override is meant for its own kind, make that a type parameter of the base type";
    let is_editable = checker.binder.program.is_editable(file.0);
    format!("{method} promises to take any `{given}`{}", if is_editable { cure } else { "" })
}
