//! `unsound-override`: a member that takes or holds less than the one that it overrides or implements.

use super::evidence::{Claim, Ownership, Seed, Suspect};
use super::heir::{Heir, for_each_heir};
use super::parameters::{TooNarrow, UsedAs, member_label, sole_signature, too_narrow_for_any};
use super::{fits, is_computed};
use crate::bind::SymbolId;
use crate::dataflow::{Key, member_name};
use crate::explain::sentence;
use crate::options::Code;
use crate::relate::{Answer, Mode, Pair};
use crate::report::{Finding, Findings};
use crate::syntax::{ExprKind, Member, MemberKind, Modifiers, Span};
use crate::types::{Checker, Flags, Mapper, Prop, Signature, Ty, Usage};
use crate::typing::{Access, accessed_type};

pub fn check<'a>(checker: &mut Checker<'a>, findings: &Findings, suspects: &mut Vec<Suspect<'a>>) {
    if !findings.wants(Code::UnsoundOverride) {
        return;
    }
    for_each_heir(checker, findings.file, |checker, heir| {
        for member in heir.class.members.iter().filter(|it| findings.covers(it.span)) {
            let narrowed = may_narrow(member).then(|| checker.subtask(|checker| heir.check_override(checker, member)));
            suspects.extend(narrowed.flatten().or_else(|| heir.check_field(checker, member)));
        }
        if heir.class.base.is_some() && !heir.class.interfaces.is_empty() {
            checker.subtask(|checker| heir.check_inherited(checker, suspects));
        }
    });
}

/// Whether a member could take less than the one that it overrides, judging from the syntax alone.
fn may_narrow(member: &Member) -> bool {
    !member.modifiers.intersects(Modifiers::STATIC | Modifiers::PRIVATE)
        && match member.kind {
            MemberKind::Method(function) | MemberKind::Setter(function) => {
                function.parameters.iter().any(|it| it.ty.is_some())
            }
            MemberKind::Property { ty: Some(ty), .. } => {
                use crate::syntax::TypeKind::*;
                matches!(ty.kind, Object(_) | Reference(_) | Query(_) | Union(_))
            }
            MemberKind::Property { value: Some(value), .. } => {
                matches!(value.kind, ExprKind::Function(_) | ExprKind::Name(..) | ExprKind::Member(_))
            }
            _ => false,
        }
}

impl<'a> Heir<'a> {
    fn own_property(&self, checker: &mut Checker<'a>, name: crate::syntax::Name) -> Option<Prop<'a>> {
        let declared = checker.declared_type(self.symbol);
        let inside = self.seen_from_inside(checker, declared);
        checker.shape(inside).get(name)
    }

    fn check_override(&self, checker: &mut Checker<'a>, member: &'a Member<'a>) -> Option<Suspect<'a>> {
        let (name, _) = checker.member_name(self.file, member.key)?;
        self.ancestors(checker).into_iter().find_map(|ancestor| {
            let inside = self.seen_from_inside(checker, ancestor);
            let wanted = checker.shape(inside).get(name).filter(|it| !it.has(Modifiers::PRIVATE))?;
            let found = self.own_property(checker, name)?;
            let slot = member_label(checker, wanted);
            if let MemberKind::Setter(function) = member.kind {
                let given = accessed_type(checker, inside, Access::Property(name), Usage::Write)?;
                let span = function.parameters.first().filter(|_| wanted.is_writable())?.span;
                let finding = narrowed_setter(checker, (found, given), span, &slot)?;
                let claim = Claim::Narrow { finding, given: vec![(0, given)] };
                return self.suspect(checker, ancestor, Key::Setter(name), span, claim);
            }
            let fault = self.compare(checker, member, found, wanted)?;
            // The compiler points at the name, and that is where its comments are put.
            let finding = fault.finding(
                checker,
                Code::UnsoundOverride,
                member.key_span,
                &format!("`{name}`"),
                UsedAs::Member(&slot),
            );
            let claim = Claim::Narrow { finding, given: fault.suspects };
            self.suspect(checker, ancestor, Key::Name(name), member.key_span, claim)
        })
    }

    /// A class may give a field a narrower type than its base does, whose methods can then write too wide a value to
    /// it. That is common and mostly harmless, so it is reported only where such a write is reached.
    fn check_field(&self, checker: &mut Checker<'a>, member: &'a Member<'a>) -> Option<Suspect<'a>> {
        let is_field = matches!(member.kind, MemberKind::Property { .. })
            && !member.modifiers.intersects(Modifiers::STATIC | Modifiers::PRIVATE);
        let name = member_name(self.file, member).filter(|_| is_field && self.class.base.is_some())?;
        checker.subtask(|checker| {
            let base = *checker.bases(self.symbol).first()?;
            let inside = self.seen_from_inside(checker, base);
            let wanted = checker.shape(inside).get(name).filter(|it| it.is_writable())?;
            // This quick test of the text spares the search for most fields.
            let text = checker.binder.source(wanted.origin?.file).text();
            text.contains(&format!("this.{name} =")).then_some(())?;
            let found = self.own_property(checker, name)?;
            let (held, given) = (checker.write_type(found), checker.write_type(wanted));
            (!fits(checker, given, held, Mode::COMPILER)? && fits(checker, held, given, Mode::COMPILER)?)
                .then_some(())?;
            let slot = member_label(checker, wanted);
            let message = sentence(checker, [held, given], |[held, given]| {
                format!(
                    "`{name}` holds only `{held}`, but any `{given}` may be written to {slot}; \
                     keep that type, or override the methods that write to it"
                )
            });
            let mut finding = Finding::new(Code::UnsoundOverride, member.key_span, message);
            finding.point_at(wanted.place, sentence(checker, [given], |[given]| format!("`{given}` is allowed here")));
            self.suspect(checker, base, Key::Name(name), member.key_span, Claim::IfReached(finding))
        })
    }

    /// The suspect for a member of this heir, as callers see it through `ancestor`. The instances may have any type
    /// arguments, so the type parameters are erased.
    fn suspect(
        &self,
        checker: &mut Checker<'a>,
        ancestor: Ty,
        key: Key<'a>,
        span: Span,
        claim: Claim,
    ) -> Option<Suspect<'a>> {
        let (Key::Name(name) | Key::Setter(name)) = key else { return None };
        let (parameters, declared) = (checker.generic(self.symbol).parameters, checker.declared_type(self.symbol));
        let erased = checker.list(&vec![Ty::ANY; parameters.len()]);
        let types = Pair::new(declared, ancestor).map(|ty| checker.instantiate(ty, Mapper::new(parameters, erased)));
        let seed = Seed::Member(self.id, self.own_property(checker, name)?, key);
        Some(Suspect { seed, span, types, ownership: Ownership::Shared, claim })
    }

    /// A method of the base class may be all that implements an interface.
    fn check_inherited(&self, checker: &mut Checker<'a>, suspects: &mut Vec<Suspect<'a>>) {
        for written in self.class.interfaces {
            let interface = checker.type_of(self.file, written);
            let inside = self.seen_from_inside(checker, interface);
            for wanted in checker.shape(inside).props() {
                if let Some(found) = self.own_property(checker, wanted.name)
                    && let Some((owner, member)) = found.origin.and_then(|it| Some((it.owner?, it.member)))
                    && owner != self.symbol
                    && may_narrow(member)
                    && !has_heritage(checker, owner)
                    && let Some(fault) = self.compare(checker, member, found, wanted)
                {
                    let [function, slot] = [found, wanted].map(|prop| member_label(checker, prop));
                    let finding =
                        fault.finding(checker, Code::UnsoundOverride, written.span, &function, UsedAs::Member(&slot));
                    let claim = Claim::Narrow { finding, given: fault.suspects };
                    suspects.extend(self.suspect(checker, interface, Key::Name(wanted.name), written.span, claim));
                }
            }
        }
    }

    fn compare(
        &self,
        checker: &mut Checker<'a>,
        member: &'a Member<'a>,
        found: Prop<'a>,
        wanted: Prop<'a>,
    ) -> Option<TooNarrow<'a>> {
        let promised = checker.prop_type(wanted);
        let promised = checker.without(promised, Flags::NULLISH);
        // Asking for the shape of a type that cannot be called is wasted, and may be costly.
        if !checker.is(promised, Flags::OBJECT) || found.is_declared_with(wanted) {
            return None;
        }
        let own = checker.prop_type(found);
        let own = checker.without(own, Flags::NULLISH);
        let promises = checker.shape(promised).calls;
        let signature = if promises.is_empty() { None } else { self.deciding_signature(checker, member, found, own) }?;
        let (promise, fault) = too_narrow_for_any(checker, signature, promises)?;
        let is_method = checker.declaration_of(promise).is_some_and(|(_, function)| function.is_method);
        // A property whose type is taken from a method is bivariant on purpose.
        (is_method && wanted.role != crate::types::Role::Data && checker.is_assignable(own, promised) != Answer::No)
            .then_some(fault)
    }

    /// Behind overloads, it is the implementation that gets the arguments.
    fn deciding_signature(
        &self,
        checker: &mut Checker<'a>,
        member: &'a Member<'a>,
        found: Prop<'a>,
        own: Ty,
    ) -> Option<Signature<'a>> {
        match member.kind {
            MemberKind::Method(function) if !found.origin.is_some_and(|it| std::ptr::eq(it.member, member)) => {
                function.body.map(|_| checker.signature(self.file, function))
            }
            MemberKind::Method(function) if function.body.is_none() && self.has_implementation(member) => None,
            _ => sole_signature(checker, own),
        }
    }

    /// Whether the member right after a method without a body has its name.
    fn has_implementation(&self, member: &Member) -> bool {
        let members = self.class.members;
        let next = members.get(members.partition_point(|it| it.span.start <= member.span.start));
        let name = |it: &Member| if let crate::syntax::Key::String(name) = it.key { Some(name.id()) } else { None };
        next.is_some_and(|next| name(next).is_some() && name(next) == name(member))
    }
}

/// Whether a type extends or implements another. If so, its members are checked where they are written.
fn has_heritage(checker: &Checker, symbol: SymbolId) -> bool {
    let declarations = checker.binder.declarations(symbol);
    declarations.iter().filter_map(|(_, decl)| decl.class()).any(|class| class.has_ancestors())
}

/// Reports a setter that takes less than the one that it overrides. The compiler compares only the getters.
fn narrowed_setter<'a>(
    checker: &mut Checker<'a>,
    (found, given): (Prop<'a>, Ty),
    span: Span,
    slot: &str,
) -> Option<Finding> {
    let taken = checker.write_type(found);
    if is_computed(checker, given)
        || is_computed(checker, taken)
        || fits(checker, given, taken, Mode::COMPILER)?
        || !fits(checker, taken, given, Mode::COMPILER)?
    {
        return None;
    }
    let name = found.name;
    let message = sentence(checker, [taken, given], |[taken, given]| {
        format!(
            "the setter of `{name}` takes only `{taken}`, but any `{given}` may be written to {slot}; \
             accept that, and narrow it inside"
        )
    });
    Some(Finding::new(Code::UnsoundOverride, span, message))
}
