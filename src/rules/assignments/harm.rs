//! Looks for a write or a call that breaks a widened value, by giving it something that its own type does not allow.

use super::effects::{Act, Effect, Location, Root};
use super::reference::{Accesses, last_access};
use super::verdict::Ownership;
use super::written::{Holding, Invocation};
use super::{Passing, Receiver, Slot, SlotVisitor};
use crate::bind::{FileId, SymbolId};
use crate::options::Code;
use crate::relate::{Mode, Pair};
use crate::report::Finding;
use crate::rules::{excerpt, fits, is_computed};
use crate::syntax::{Binding, Call, Expr, ExprKind, Function, Key, Member, Modifiers, Name, Span};
use crate::types::{Flags, Kind, Ty, Usage};
use crate::typing::{Access, accessed_type, variable_of};

/// How many uses of one widened value are looked at.
const MOST_EFFECTS: usize = 100;

/// The methods that put their arguments into a collection of the standard library. Its others only look.
pub const WRITERS: [&str; 7] = ["push", "unshift", "splice", "fill", "add", "set", "getOrInsert"];

enum Fault {
    /// What is put in, and what is allowed there.
    Holds(String, Ty),
    Takes(String, Ty),
    Needs,
    Deleted,
    ReadOnly,
}

struct Harm<'a> {
    fault: Fault,
    /// From the widened value to the part that is harmed.
    accesses: Accesses<'a>,
    place: (FileId, Span),
    /// The function that does it, if it is not the code that widens.
    callee: Option<Span>,
}

/// The rest of `accesses` after `start`, or `None` if it does not begin with that. A computed index matches any number.
pub fn beyond<'p, 'a>(accesses: &'p [Access<'a>], start: &[Access<'a>]) -> Option<&'p [Access<'a>]> {
    let agree = |(a, b): (&Access, &Access)| a == b || matches!((a, b), (Access::Position(_), Access::Element));
    accesses.get(start.len()..).filter(|_| accesses.iter().zip(start).all(agree))
}

impl<'a> SlotVisitor<'_, '_, 'a> {
    /// `types` are the value's own and the slot's.
    pub(super) fn harm(
        &mut self,
        value: &'a Expr<'a>,
        types: Pair,
        ownership: Ownership,
        slot: &Slot<'a>,
    ) -> Option<Finding> {
        let effects = self.effects;
        let holding = |file, holder| Holding { effects, file, holder, invocation: None, ownership };
        let harm = match slot.receiver {
            Receiver::Parameter(passing) => self.harm_in_callee(passing, &slot.accesses, types, ownership, self.member),
            Receiver::Declared(id) => {
                let holder = Location { root: Root::Variable(id), accesses: slot.accesses.clone() };
                self.harm_in(&holding(self.file, holder), value.span.end, types)
            }
            Receiver::Assigned(target, end) => {
                let mut holder = self.effects.of(self.checker, self.file).locate(target, self.member)?;
                // A computed index does not tell which element holds the value.
                if holder.accesses.contains(&Access::Element) {
                    return None;
                }
                holder.accesses.extend_from_slice(&slot.accesses);
                self.harm_in(&holding(self.file, holder), end, types)
            }
            _ => None,
        }?;
        Some(self.describe(harm, value, types))
    }

    fn harm_in_callee(
        &mut self,
        passing: Passing<'a>,
        inner: &[Access<'a>],
        types: Pair,
        ownership: Ownership,
        member: u32,
    ) -> Option<Harm<'a>> {
        let (file, function, holder) = self.parameter_of(self.file, passing, inner)?;
        let key = (file, holder.clone(), types);
        if self.harmless.contains(&key) {
            return None;
        }
        let invocation =
            Invocation { file: self.file, member, call: passing.call, function, was_consulted: false.into() };
        let holding = Holding { effects: self.effects, file, holder, invocation: Some(&invocation), ownership };
        let harm = self.harm_in(&holding, 0, types).or_else(|| self.harm_once_kept(&holding, function, types));
        if harm.is_none() && !invocation.was_consulted.get() && ownership == Ownership::Shared {
            self.harmless.insert(key);
        }
        harm.map(|harm| Harm { callee: Some(passing.call.callee.span), ..harm })
    }

    /// A constructor or a method may keep its argument in a property, where every member of its class can use it.
    fn harm_once_kept(
        &mut self,
        holding: &Holding<'_, 'a>,
        function: &'a Function<'a>,
        types: Pair,
    ) -> Option<Harm<'a>> {
        function.is_method.then_some(())?;
        let class = self.checker.typer(holding.file).graph().class_around(function.span.start)?;
        let own = class.members.iter().find(|it| it.function().is_some_and(|it| std::ptr::eq(it, function)))?;
        let effects = self.effects.of(self.checker, holding.file);
        let parameter =
            function.parameters.iter().find(|it| it.variable.map(Root::Variable) == Some(holding.holder.root))?;
        let is_parameter =
            |it: &&Member| it.modifiers.contains(Modifiers::PARAMETER) && function.span.contains(it.span);
        let declared = class.members.iter().filter(is_parameter).filter_map(|it| match it.key {
            Key::String(name) if name == parameter.name => {
                Some((0, [&[Access::Property(name)], &holding.holder.accesses[..]].concat()))
            }
            _ => None,
        });
        let assigned = effects.on(Root::This(own.span.start), 0).iter().take(MOST_EFFECTS).filter_map(|effect| {
            let Act::Write(Some(value)) = effect.act else { return None };
            let kept = effects.locate(value, effect.member).filter(|it| it.root == holding.holder.root)?;
            let inner = beyond(&holding.holder.accesses, &kept.accesses)?;
            Some((effect.whole.span.end, [&effect.accesses[..], inner].concat()))
        });
        let methods =
            || class.members.iter().filter(|it| it.function().is_some() && !it.modifiers.contains(Modifiers::STATIC));
        declared.chain(assigned).filter(|(_, way)| !way.contains(&Access::Element)).find_map(|(kept_at, way)| {
            methods().find_map(|method| {
                let holder = Location { root: Root::This(method.span.start), accesses: Accesses::from_slice(&way) };
                let after = if std::ptr::eq(method, own) { kept_at } else { 0 };
                self.harm_in(&Holding { holder, ..*holding }, after, types)
            })
        })
    }

    /// The function that gets an argument, and where the part of it at `inner` is to be found there.
    pub(super) fn parameter_of(
        &mut self,
        caller: FileId,
        Passing { call, signature, position }: Passing<'a>,
        inner: &[Access<'a>],
    ) -> Option<(FileId, &'a Function<'a>, Location<'a>)> {
        let (file, function) = self.body_of(caller, call, signature)?;
        let parameter = function.parameters.get(position).or(function.parameters.last().filter(|it| it.rest))?;
        let mut accesses = Accesses::from_slice(inner);
        accesses.insert_many(0, parameter.rest.then_some(Access::Element));
        Some((file, function, Location { root: Root::Variable(parameter.variable?), accesses }))
    }

    /// The code that a call runs: that of the signature, or of the function that a constant is given.
    fn body_of(
        &mut self,
        caller: FileId,
        call: &'a Call<'a>,
        signature: crate::types::Signature<'a>,
    ) -> Option<(FileId, &'a Function<'a>)> {
        self.checker.declaration_of(signature).filter(|(_, it)| it.body.is_some()).or_else(|| {
            let symbol = self.checker.typer(caller).named_value(&call.callee)?;
            let (file, _, variable) = variable_of(self.checker, symbol)?;
            let ExprKind::Function(function) = variable.value?.bare().kind else { return None };
            (variable.binding == Binding::Const).then_some((file, function))
        })
    }

    fn harm_in(&mut self, holding: &Holding<'_, 'a>, after: u32, types: Pair) -> Option<Harm<'a>> {
        let effects = self.effects.of(self.checker, holding.file);
        for effect in effects.on(holding.holder.root, after).iter().take(MOST_EFFECTS) {
            // The variable has been reassigned, so from here on it holds another value.
            if matches!(effect.act, Act::Write(_)) && beyond(&holding.holder.accesses, &effect.accesses).is_some() {
                return None;
            }
            let Some(accesses) = beyond(&effect.accesses, &holding.holder.accesses) else { continue };
            if let Some(harm) = self.harm_of(holding, effect, accesses, types) {
                return Some(harm);
            }
        }
        None
    }

    fn harm_of(
        &mut self,
        holding: &Holding<'_, 'a>,
        effect: &Effect<'a>,
        accesses: &[Access<'a>],
        types: Pair,
    ) -> Option<Harm<'a>> {
        if let Act::Pass(position) = effect.act {
            // A value is followed into one callee, and no further.
            let call = effect.whole.call().filter(|_| holding.invocation.is_none())?;
            let types = self.follow(types, accesses)?;
            let signature = self.typer().resolve(effect.whole).chosen()?.signature;
            let passing = Passing { call, signature, position };
            let harm = self.harm_in_callee(passing, &[], types, holding.ownership, effect.member)?;
            let accesses = accesses.iter().chain(&harm.accesses).copied().collect();
            return (!self.is_guarded(holding.file, effect.subject)).then_some(Harm { accesses, ..harm });
        }
        let (&last, way) = accesses.split_last()?;
        let Pair { source: narrow, target: wide } = self.follow(types, way)?;
        let mut alternatives = self.checker.alternatives(narrow).iter();
        let fault = alternatives.find_map(|&narrow| match (effect.act, last) {
            (Act::Write(_) | Act::Delete, _) if holding.ownership == Ownership::Fresh => None,
            (Act::Write(_), Access::Property(name))
                if holding.invocation.is_some() && self.loses_readonly(Pair::new(narrow, wide), name) =>
            {
                Some(Fault::ReadOnly)
            }
            (Act::Write(value), _) => self.bad_write(holding, effect, Pair::new(narrow, wide), last, value?),
            (Act::Delete, Access::Property(name)) => {
                let prop = self.checker.shape(narrow).get(name)?;
                let ty = self.checker.prop_type(prop);
                let is_needed = fits(self.checker, Ty::UNDEFINED, ty, Mode::COMPILER) == Some(false);
                is_needed.then_some(Fault::Deleted)
            }
            (Act::Call(call), Access::Property(name)) => {
                self.bad_call(holding, effect, Pair::new(narrow, wide), name, call)
            }
            _ => None,
        })?;
        // If the code has narrowed the value, it may have made sure that this is safe.
        if self.is_guarded(holding.file, last_access(holding.file, effect.subject).map_or(effect.subject, |it| it.0)) {
            return None;
        }
        let is_stored = matches!((&fault, effect.act), (Fault::Holds(..), Act::Call(_)));
        let accesses = Accesses::from_slice(if is_stored { way } else { accesses });
        Some(Harm { fault, accesses, place: (holding.file, effect.whole.span), callee: None })
    }

    fn is_guarded(&mut self, file: FileId, expr: &'a Expr<'a>) -> bool {
        std::iter::successors(Some(expr), |&it| Some(last_access(file, it)?.0))
            .any(|it| self.checker.typer(file).is_narrowed(it))
    }

    fn loses_readonly(&mut self, types: Pair, name: Name<'a>) -> bool {
        let Pair { source: own, target: wide } = types.map(|ty| self.checker.shape(ty).get(name));
        own.is_some_and(|it| it.has(Modifiers::READONLY)) && wide.is_some_and(|it| it.is_writable())
    }

    /// The two types of a part of the value, if they still differ there. It stops at a union, which the code would
    /// narrow.
    pub(super) fn follow(&mut self, mut types: Pair, accesses: &[Access<'a>]) -> Option<Pair> {
        let mut accesses = accesses.iter();
        loop {
            types = types.map(|ty| self.checker.without(ty, Flags::NULLISH));
            if types.source == types.target || !self.checker.is(types.target, Flags::OBJECT | Flags::INTERSECTION) {
                return None;
            }
            let Some(&access) = accesses.next() else { return Some(types) };
            let parts = types.map(|ty| accessed_type(self.checker, ty, access, Usage::Read));
            types = Pair::new(parts.source?, parts.target?);
        }
    }

    /// Whether the wide type is what lets more through. `any` is the author's way to ask for no checks.
    fn is_wider(&mut self, narrow: Ty, wide: Ty) -> bool {
        !is_computed(self.checker, narrow) && fits(self.checker, wide, narrow, Mode::COMPILER) == Some(false)
    }

    fn bad_write(
        &mut self,
        holding: &Holding<'_, 'a>,
        effect: &Effect<'a>,
        types: Pair,
        access: Access<'a>,
        value: &'a Expr<'a>,
    ) -> Option<Fault> {
        let Pair { source: allowed, target: promised } =
            types.map(|ty| accessed_type(self.checker, ty, access, Usage::Write));
        let allowed = allowed.filter(|&it| promised.is_some_and(|promised| self.is_wider(it, promised)))?;
        Some(Fault::Holds(holding.misfit(self.checker, value, allowed, effect.member)?, allowed))
    }

    fn bad_call(
        &mut self,
        holding: &Holding<'_, 'a>,
        effect: &Effect<'a>,
        types: Pair,
        name: Name<'a>,
        call: &'a Call<'a>,
    ) -> Option<Fault> {
        let Pair { source: found, target: wanted } = types.map(|ty| self.checker.apparent_shape(ty).get(name));
        let (found, wanted) = found.zip(wanted)?;
        let [owner, base] = [found, wanted].map(|prop| prop.origin.and_then(|origin| origin.owner));
        let is_collection = [owner, base].iter().flatten().any(|&it| self.checker.library_role(it).is_some());
        // A new instance of a generic type might as well have been made with the wider argument.
        if (holding.ownership == Ownership::Fresh && (is_collection || found.is_declared_with(wanted)))
            || (is_collection && !WRITERS.contains(&name.text()))
            || owner.zip(base).is_some_and(|(owner, base)| owner != base && self.overrides(owner, base))
        {
            return None;
        }
        let [takers, givers] = [found, wanted].map(|prop| {
            let ty = self.checker.prop_type(prop);
            let ty = self.checker.without(ty, Flags::NULLISH);
            self.checker.shape(ty).calls
        });
        // Every overload must refuse it.
        let mut first = None;
        for (index, &taker) in takers.iter().enumerate() {
            let giver = *givers.get(if givers.len() == takers.len() { index } else { 0 })?;
            let [takes, gives] = [taker, giver].map(|it| {
                let erased = self.checker.apply_signature(it, &[]);
                self.checker.parameters(erased)
            });
            if !takes.has_rest() && takers.len() > 1 && call.arguments.len() > takes.count() {
                continue;
            }
            let bad_argument = call.arguments.iter().enumerate().find_map(|(position, argument)| {
                let taken = self.checker.argument_type(&takes, position)?;
                let given = self.checker.argument_type(&gives, position)?;
                let is_placed =
                    position >= takes.fixed.len() || !call.arguments[..=position].iter().any(Expr::is_spread);
                if !is_placed || !self.is_wider(taken, given) {
                    return None;
                }
                let misfit = holding.misfit(self.checker, argument, taken, effect.member)?;
                Some(if is_collection { Fault::Holds(misfit, taken) } else { Fault::Takes(misfit, taken) })
            });
            let count = call.arguments.len();
            let lacks = count < takes.required
                && count >= gives.required
                && !call.arguments.iter().any(Expr::is_spread)
                && fits(self.checker, Ty::UNDEFINED, takes.fixed[count], Mode::COMPILER) == Some(false);
            first = first.or(Some(bad_argument.or(lacks.then_some(Fault::Needs))?));
        }
        first
    }

    /// A narrowed override is reported once, where it is written.
    fn overrides(&mut self, owner: SymbolId, base: SymbolId) -> bool {
        self.checker.derives_from(owner, base)
            || self.checker.binder.declarations(owner).iter().any(|(at, decl)| {
                decl.class().iter().flat_map(|class| class.interfaces).any(|written| {
                    let ty = self.checker.type_of(at.file, written);
                    matches!(self.checker.view(ty), Kind::Instance(it, _) if self.checker.derives_from(it, base))
                })
            })
    }

    fn describe(&mut self, harm: Harm<'a>, value: &'a Expr<'a>, types: Pair) -> Finding {
        let mut part = excerpt(self.checker, self.file, value.span).unwrap_or("value").to_owned();
        for access in &harm.accesses {
            part += &match access {
                Access::Property(name) => format!(".{name}"),
                Access::Position(position) => format!("[{position}]"),
                Access::Element => "[…]".to_owned(),
            };
        }
        let actor = match harm.callee.map(|span| excerpt(self.checker, self.file, span)) {
            Some(Some(name)) => format!("`{name}`"),
            Some(None) => "the callee".to_owned(),
            None => "later code".to_owned(),
        };
        let Pair { source: narrow, target: wide } = types.map(|ty| self.checker.display(ty));
        let (copy, declare) = ("use a copy, or declare it as", "declare it as");
        let (deed, note, way_out) = match harm.fault {
            Fault::Holds(what, ty) => {
                (format!("puts {what} in `{part}`, which holds only `{}`", self.checker.display(ty)), "written", copy)
            }
            Fault::Takes(what, ty) => {
                (format!("passes {what} to `{part}`, which takes only `{}`", self.checker.display(ty)), "fed", declare)
            }
            Fault::Needs => (format!("calls `{part}` without an argument that it needs"), "called", declare),
            Fault::ReadOnly => (format!("writes to `{part}`, which is read-only"), "written", copy),
            Fault::Deleted => (format!("deletes `{part}`, which must be there"), "written", copy),
        };
        let message = format!("{actor} {deed}: `{narrow}` is widened here; {way_out} `{wide}`");
        let mut finding = Finding::new(Code::UnsoundAssignment, value.span, message);
        finding.related.push((harm.place.0, harm.place.1, format!("it is {note} here, as `{wide}`")));
        finding
    }
}
