//! Relates call and construct signatures.

use std::cell::RefCell;

use super::context::Context;
use super::ternary::Ternary::{self, No, Yes};
use super::ternary::require;
use super::{Hole, Marks, Mode, Pair, Relater, Step, StepKind, note_doubt};
use crate::syntax::{Element, Modifiers, Name};
use crate::types::{Flags, Kind, Mentions, Mutability, Parameters, Signature, Tuple, Ty, Types};

/// Whether a signature is compared directly, or as a callback parameter of another signature.
#[derive(Copy, Clone, PartialEq, Eq)]
enum CheckMode {
    Plain,
    /// Holds the leniency of the enclosing signature's parameters.
    Callback(Leniency),
}

/// Whether parameters are compared bivariantly, so that one may also be narrower than the target's.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Leniency {
    Strict,
    Lenient,
    /// The compiler would be lenient here, but the mode forbids it.
    Closed,
}

impl<'a> Relater<'_, 'a> {
    pub(super) fn relate_calls(&mut self, source: Ty, target: Ty, cx: Context) -> Ternary {
        let (from, to) = (self.checker.shape(source), self.checker.shape(target));
        if let ([first, ..], [wanted, ..]) = (from.constructs, to.constructs)
            && let Some(fault) = self.constructor_fault(*first, *wanted)
        {
            return self.refuse(StepKind::Refusal(fault));
        }
        let have_one_declaration = match (self.checker.kind(source), self.checker.kind(target)) {
            (Kind::Object(a), Kind::Object(b)) => a.site == b.site,
            (Kind::Instance(a, _), Kind::Instance(b, _)) => a == b,
            _ => false,
        };
        self.require_all([(from.calls, to.calls), (from.constructs, to.constructs)], |this, lists| match lists {
            (found, wanted) if have_one_declaration => {
                this.require_all(found.iter().zip(wanted), |this, (&a, &b)| this.relate_erased(a, b, cx))
            }
            (&[source], &[target]) if !cx.mode.contains(Mode::COMPARABLE) => {
                this.relate_signatures(source, target, CheckMode::Plain, cx)
            }
            (found, wanted) => this.require_all(wanted, |this, &target| this.relate_overloads(found, target, cx)),
        })
    }

    /// The reason, if any, why `new` is not allowed on `found` everywhere that it is allowed on `wanted`.
    fn constructor_fault(&mut self, found: Signature<'a>, wanted: Signature<'a>) -> Option<&'static str> {
        if self.checker.is_abstract(found) && !self.checker.is_abstract(wanted) {
            return Some("its constructor is abstract");
        }
        // The compiler skips this check if either class declares no constructor.
        let (found, wanted) =
            (self.checker.declaration_of(found)?.1.modifiers, self.checker.declaration_of(wanted)?.1.modifiers);
        if wanted.contains(Modifiers::PRIVATE) {
            None
        } else if found.contains(Modifiers::PRIVATE) {
            Some("its constructor is private")
        } else {
            (found - wanted).contains(Modifiers::PROTECTED).then_some("its constructor is protected")
        }
    }

    /// Relates two instances of one function type, overload by overload. It gives `None` for any other types.
    pub(super) fn relate_instances_of_function(&mut self, source: Ty, target: Ty, cx: Context) -> Option<Ternary> {
        let (Kind::Object(from), Kind::Object(to)) = (self.checker.kind(source), self.checker.kind(target)) else {
            return None;
        };
        let calls = self.checker.declared_calls(from).filter(|_| from.site == to.site)?;
        Some(self.require_all(calls, |this, &call| {
            let [source, target] =
                [from, to].map(|closure| this.checker.instantiate_signature(call, this.checker.mapper(closure)));
            this.relate_erased(source, target, cx)
        }))
    }

    fn relate_overloads(&mut self, overloads: &[Signature<'a>], target: Signature<'a>, cx: Context) -> Ternary {
        let fitting = self
            .untraced(|this| overloads.iter().find_map(|&source| this.relate_erased(source, target, cx).if_holds()));
        match (fitting, overloads.iter().find(|it| it.0.site == target.0.site).or(overloads.first())) {
            (Some(answer), _) => answer,
            (None, Some(&nearest)) if self.is_tracing() => self.relate_erased(nearest, target, cx),
            (None, _) => self.refuse(StepKind::Refusal("it has no such signature")),
        }
    }

    /// Relates two signatures with `any` for their own type parameters.
    fn relate_erased(&mut self, source: Signature<'a>, target: Signature<'a>, cx: Context) -> Ternary {
        if source == target {
            return Yes;
        }
        let is_generic = self.checker.is_generic_signature(source) || self.checker.is_generic_signature(target);
        let (source, target) = (self.checker.apply_signature(source, &[]), self.checker.apply_signature(target, &[]));
        let cx = if is_generic { cx.leaving_open(Mode::ANY) } else { cx };
        self.relate_signatures(source, target, CheckMode::Plain, cx)
    }

    fn relate_signatures(
        &mut self,
        mut source: Signature<'a>,
        target: Signature<'a>,
        check_mode: CheckMode,
        cx: Context,
    ) -> Ternary {
        if source == target {
            return Yes;
        }
        let is_generic = self.checker.is_generic_signature(target);
        let target = match is_generic && self.checker.is_generic_signature(source) {
            true => self.checker.open_as_declared(target),
            false => self.checker.open_signature(target).0,
        };
        let differences = if is_generic { Mentions::ALL } else { self.checker.signature_differences(source, target) };
        let wanted = self.checker.parameters_with(target, differences);
        if !is_generic && self.takes_every_function(target, &wanted, cx) {
            return Yes;
        }
        let is_strict = cx.mode.contains(Mode::STRICT) && check_mode == CheckMode::Plain;
        let (opened, _) = self.checker.open_signature(source);
        let mut found = self.checker.parameters_with(opened, differences);
        let takes_more = is_strict && (found.has_rest() || found.count() > wanted.count());
        if !wanted.has_rest() && (found.required > wanted.count() || takes_more) {
            return self.refuse(StepKind::Refusal("it needs more arguments than it gets"));
        }
        // The top signature is a subtype of no other.
        if cx.mode.contains(Mode::SUBTYPE) && opened == source && self.takes_every_function(source, &found, cx) {
            return No;
        }
        if opened != source {
            let walk = RefCell::new(&mut *self.walk);
            source = self.checker.signature_in_context(source, target, |checker, a, b| {
                let cx = cx.mode_only().as_compiler();
                Relater { checker, walk: &mut walk.borrow_mut() }.relate(a, b, cx).holds().into()
            });
            found = self.checker.parameters(source);
        }
        let is_method = self.checker.declaration_of(target).is_some_and(|(_, function)| function.is_method);
        let is_lenient = !self.checker.settings.strict_function_types || cx.mode.contains(Mode::LENIENT);
        let leniency = match is_method || is_lenient {
            _ if check_mode != CheckMode::Plain => Leniency::Strict,
            true if cx.closes(Mode::METHODS) => Leniency::Closed,
            true => Leniency::Lenient,
            false => Leniency::Strict,
        };
        let mut all = Yes;
        if let Some((this, _)) = self.checker.this_parameter(source).filter(|this| this.0 != Ty::VOID)
            && let Some((given, place)) = self.checker.this_parameter(target)
        {
            let leniency =
                if check_mode != CheckMode::Plain && !cx.closes(Mode::METHODS) { Leniency::Lenient } else { leniency };
            require!(self, all, self.relate_input(given, this, leniency, cx, Step::new(StepKind::This, Some(place))));
        }
        let (signatures, lists) = (Pair::new(source, target), Pair::new(&found, &wanted));
        require!(self, all, self.relate_parameters(signatures, lists, check_mode, leniency, cx));
        if self.checker.result_mentions(target, differences) {
            all & self.relate_results(source, target, check_mode, cx)
        } else {
            all
        }
    }

    /// Whether it is a top signature, such as `(...args: any[]) => unknown`.
    fn takes_every_function(&mut self, signature: Signature<'a>, list: &Parameters<'a>, cx: Context) -> bool {
        if !list.has_rest() || !list.fixed.is_empty() {
            return false;
        }
        let rest = self.checker.arguments_from(list, 0);
        let element = self.checker.as_array(rest).map_or(rest, |(element, _)| element);
        (element == Ty::NEVER || (element == Ty::ANY && !cx.closes(Mode::ANY)))
            && self.checker.this_parameter(signature).is_none_or(|(this, _)| this == Ty::ANY)
            && matches!(self.checker.result(signature), Ty::ANY | Ty::UNKNOWN)
    }

    fn relate_parameters(
        &mut self,
        signatures: Pair<Signature<'a>>,
        Pair { source: found, target: wanted }: Pair<&Parameters<'a>>,
        check_mode: CheckMode,
        leniency: Leniency,
        cx: Context,
    ) -> Ternary {
        let spread = self.checker.unspread_rest(found).or_else(|| self.checker.unspread_rest(wanted));
        spread.into_iter().for_each(|rest| self.mark_if_measured(rest, Marks::UNRELIABLE));
        let count =
            if spread.is_some() { found.count().min(wanted.count()) } else { found.count().max(wanted.count()) };
        let mut all = Yes;
        for position in 0..count {
            let is_rest = spread.is_some() && position + 1 == count;
            let types = [found, wanted].map(|list| match is_rest {
                true => Some(self.rest_or_any(list, position)),
                false => self.checker.argument_type(list, position),
            });
            let [Some(taken), Some(given)] = types else { continue };
            // If the types match, a function whose parameter is optional is not a strict subtype of one that needs it.
            let is_more_optional = position >= found.required && position < wanted.required;
            if is_more_optional && cx.mode.contains(Mode::STRICT) && self.relate(taken, given, cx).holds() {
                return No;
            }
            if taken == given {
                continue;
            }
            let written = wanted.written_at(position);
            let what = StepKind::Parameter(written.map_or(Name::new(""), |(_, it)| it.name), position);
            let step = Step::new(what, written.map(|(file, it)| (file, it.span)));
            let callbacks = match check_mode {
                CheckMode::Plain => self.as_callbacks(signatures, position, Pair::new(taken, given)),
                CheckMode::Callback(_) => None,
            };
            let answer = match callbacks {
                Some(Pair { source: taken, target: given }) => self
                    .within(|_| step, |this| this.relate_signatures(given, taken, CheckMode::Callback(leniency), cx)),
                None if is_rest && cx.closes(Mode::WRITES) => {
                    // A call copies the argument list, so only writes to the arguments themselves count.
                    match [given, taken].map(|list| self.as_read_only_lists(list)) {
                        [Some(given), Some(taken)] => self.relate_input(given, taken, leniency, cx, step),
                        _ => self.relate_input(given, taken, leniency, cx.leaving_open(Mode::WRITES), step),
                    }
                }
                None => self.relate_input(given, taken, leniency, cx, step),
            };
            require!(self, all, answer);
        }
        all
    }

    fn rest_or_any(&mut self, list: &Parameters<'a>, position: usize) -> Ty {
        let rest = self.checker.arguments_from(list, position);
        if matches!(self.checker.as_array(rest), Some((Ty::ANY, _))) { Ty::ANY } else { rest }
    }

    /// The type of a rest parameter as read-only tuples. Returns `None` if part of it is still generic, because a write
    /// to the list then cannot be told from a write to an argument.
    fn as_read_only_lists(&mut self, lists: Ty) -> Option<Ty> {
        let mut read_only = Types::new();
        for &list in self.checker.alternatives(lists) {
            let Tuple { types, elements, .. } = self.checker.as_sequence(list)?;
            let mut spreads = types.iter().zip(elements).filter(|(_, it)| **it == Element::Variadic);
            if spreads.any(|(&ty, _)| !self.checker.is(ty, Flags::PARAM)) {
                return None;
            }
            read_only.push(self.checker.tuple(types, elements, Mutability::Readonly));
        }
        Some(self.checker.union(&read_only))
    }

    /// Two parameters that are written as functions are compared as signatures, which is stricter than as types.
    fn as_callbacks(
        &mut self,
        signatures: Pair<Signature<'a>>,
        position: usize,
        types: Pair,
    ) -> Option<Pair<Signature<'a>>> {
        let mut callback = |signature, ty| {
            let defined = self.checker.without(ty, Flags::NULLISH);
            let callback = self.checker.only_signature(defined)?;
            (self.checker.predicate(callback).is_none() && !self.checker.was_generic_parameter(signature, position))
                .then_some(callback)
        };
        let callbacks =
            Pair::new(callback(signatures.source, types.source)?, callback(signatures.target, types.target)?);
        let agrees = |flag| self.checker.has_part(types.source, flag) == self.checker.has_part(types.target, flag);
        (agrees(Flags::UNDEFINED) && agrees(Flags::NULL)).then_some(callbacks)
    }

    /// Relates `given` to `taken`. If the comparison is lenient, the reverse direction is enough.
    fn relate_input(&mut self, given: Ty, taken: Ty, leniency: Leniency, cx: Context, step: Step<'a>) -> Ternary {
        // The reverse direction models what the compiler overlooks, so it uses the compiler's mode.
        let backwards = |this: &mut Self| this.relate(taken, given, cx.as_compiler());
        if leniency == Leniency::Lenient {
            let is_forwards = cx != cx.as_compiler() && self.relate(given, taken, cx.as_compiler()).holds();
            if !is_forwards && let Some(answer) = backwards(self).if_holds() {
                return answer;
            }
        }
        self.relate_part(given, taken, cx, |this| {
            let is_hidden = leniency == Leniency::Closed
                && this.relate(given, taken, cx.as_compiler()) == No
                && backwards(this).holds();
            Step { hole: is_hidden.then_some(Hole::Method), ..step }
        })
    }

    fn relate_results(
        &mut self,
        source: Signature<'a>,
        target: Signature<'a>,
        check_mode: CheckMode,
        cx: Context,
    ) -> Ternary {
        let wanted = self.checker.result(target);
        let predicate = self.checker.predicate(target);
        if wanted == Ty::VOID || wanted == Ty::ANY {
            return Yes;
        }
        let declaration = self.checker.declaration_of(target);
        let place = declaration.map(|(file, function)| (file, function.result.map_or(function.span, |it| it.span)));
        let step = Step::new(StepKind::Result, place);
        match (predicate, predicate.and_then(|_| self.checker.predicate(source))) {
            (None, _) => {
                let found = self.checker.result(source);
                let leniency = if let CheckMode::Callback(it) = check_mode { it } else { Leniency::Strict };
                self.relate_input(found, wanted, leniency, cx, step)
            }
            (Some((to, Some(wanted))), Some((from, Some(found))))
                if (from.asserts, from.subject) == (to.asserts, to.subject) =>
            {
                self.relate_part(found, wanted, cx, |_| step)
            }
            (Some((_, guarded)), _) => {
                // If we could not infer the guarded type, the target may not be a type guard at all.
                guarded.into_iter().for_each(|ty| note_doubt(self.checker, ty));
                self.refuse(StepKind::Refusal("it is not the same kind of type guard"))
            }
        }
    }
}
