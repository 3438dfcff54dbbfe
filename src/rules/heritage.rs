//! `variance-mismatch` for an `extends` or `implements` that the compiler refuses because of what a member takes.

use super::heir::{Heir, for_each_heir};
use super::parameters::{UsedAs, member_label, sole_signature, too_narrow};
use super::{Scope, mismatch};
use crate::options::Code;
use crate::relate::{Mode, Pair};
use crate::report::{Finding, Findings};
use crate::syntax::{DeclKind, ExprKind, Member, MemberKind, Modifiers, Span, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Prop, Ty, Types};

pub fn check(checker: &mut Checker, scope: Scope, findings: &mut Findings) {
    if !findings.wants(Code::VarianceMismatch) {
        return;
    }
    for_each_heir(checker, findings.file, |checker, heir| {
        let Heir { decl, class, .. } = heir;
        // The compiler reports each instance member of a class where it stands, and anything else once, at the name.
        let mut is_named = false;
        for member in class.members.iter().filter(|member| scope.is_reported() || may_be_refused(member)) {
            let is_apart = matches!(decl.kind, DeclKind::Class(_)) && !member.modifiers.contains(Modifiers::STATIC);
            let span = if is_apart { member.key_span } else { decl.span };
            if (is_apart || !is_named) && scope.includes(span) {
                let finding = checker.subtask(|checker| heir.check_refused(checker, scope, member, span));
                is_named |= !is_apart && finding.is_some();
                finding.into_iter().for_each(|it| findings.add(it));
            }
        }
        if !is_named && scope.includes(decl.span) && (scope.is_reported() || heir.may_be_refused_whole(checker)) {
            checker.subtask(|checker| heir.check_whole(checker, scope)).into_iter().for_each(|it| findings.add(it));
        }
    });
}

/// Judges from the syntax alone. A method may take less than the one that it overrides, unless that is a property.
pub fn may_be_refused(member: &Member) -> bool {
    let may_be_object =
        |ty: &TypeNode| !matches!(ty.kind, TypeKind::Keyword(_) | TypeKind::Literal(_) | TypeKind::Param(_));
    !member.modifiers.contains(Modifiers::PRIVATE)
        && match member.kind {
            MemberKind::Method(it) | MemberKind::Getter(it) => {
                it.parameters.iter().any(|it| it.ty.is_some())
                    || it.this.is_some()
                    || it.result.is_some_and(may_be_object)
            }
            MemberKind::Property { ty: Some(ty), .. } => may_be_object(ty),
            MemberKind::Property { value: Some(value), .. } => {
                !matches!(value.kind, ExprKind::Literal(_) | ExprKind::Null)
            }
            _ => false,
        }
}

impl<'a> Heir<'a> {
    /// The heir's own type, and those that it must fit, on the side to which a member belongs.
    fn sides(&self, checker: &mut Checker<'a>, member: &Member) -> Option<(Ty, Types)> {
        if member.modifiers.contains(Modifiers::STATIC) {
            let base = checker.typer(self.file).type_of(self.class.base?.0);
            return Some((checker.value_type(self.symbol), [checker.apparent(base)].into_iter().collect()));
        }
        self.instance_side(checker)
    }

    fn instance_side(&self, checker: &mut Checker<'a>) -> Option<(Ty, Types)> {
        let (declared, ancestors) = (checker.declared_type(self.symbol), self.ancestors(checker));
        let mut inside = |ty| self.seen_from_inside(checker, ty);
        (!ancestors.is_empty()).then(|| (inside(declared), ancestors.into_iter().map(inside).collect()))
    }

    /// Whether something other than a named member of its own could be refused: an index signature, or what a class
    /// inherits for an interface that it implements. Of merged declarations, the compiler may report another than this one.
    fn may_be_refused_whole(&self, checker: &Checker) -> bool {
        (self.has_index() || (self.class.base.is_some() && !self.class.interfaces.is_empty()))
            && checker.binder.declarations(self.symbol).len() == 1
    }

    fn has_index(&self) -> bool {
        self.class.members.iter().any(|it| matches!(it.kind, MemberKind::Index { .. }))
    }

    /// The compiler reports a class at its name only if it has none of the class's own members to blame.
    fn check_whole(&self, checker: &mut Checker<'a>, scope: Scope) -> Option<Finding> {
        let (own, ancestors) = self.instance_side(checker)?;
        let inherited = usize::from(self.class.base.is_some() && !self.has_index() && !scope.is_reported());
        ancestors.into_iter().skip(inherited).find_map(|ancestor| {
            scope.refuses(checker, own, ancestor).then_some(())?;
            let is_blameless = |checker: &mut Checker<'a>, found: Prop<'a>| {
                let is_own = found.origin.is_some_and(|it| it.owner == Some(self.symbol));
                checker.shape(ancestor).get(found.name).filter(|_| is_own).is_none_or(|wanted| {
                    let (found, wanted) = (checker.prop_type(found), checker.prop_type(wanted));
                    scope.fits(checker, found, wanted, Mode::COMPILER) == Some(true)
                })
            };
            (scope.is_reported() || checker.shape(own).props().all(|it| is_blameless(checker, it))).then_some(())?;
            mismatch::explain_in(checker, scope, Pair::new(own, ancestor), self.decl.span)
        })
    }

    fn check_refused(
        &self,
        checker: &mut Checker<'a>,
        scope: Scope,
        member: &'a Member<'a>,
        span: Span,
    ) -> Option<Finding> {
        let ((name, _), (own, ancestors)) = (checker.member_name(self.file, member.key)?, self.sides(checker, member)?);
        ancestors.into_iter().find_map(|ancestor| {
            let wanted = checker.shape(ancestor).get(name).filter(|it| !it.has(Modifiers::PRIVATE))?;
            let found = checker.shape(own).get(name)?;
            found.origin.filter(|it| std::ptr::eq(it.member, member))?;
            let mut finding = self.refusal(checker, scope, Pair::new(found, wanted), span)?;
            // Two instances of one type may fit by their arguments, where the members that they are made of would not.
            // The static side is looked at only where the instances fit.
            let is_static = member.modifiers.contains(Modifiers::STATIC);
            let (own, ancestor) =
                if is_static { self.instance_side(checker).map(|(own, all)| (own, all[0]))? } else { (own, ancestor) };
            if !scope.is_reported() && checker.is_assignable(own, ancestor).known()? != is_static {
                return None;
            }
            if span == self.decl.span {
                finding.related.insert(0, (self.file, member.key_span, format!("`{name}` is declared here")));
            }
            Some(finding)
        })
    }

    fn refusal(&self, checker: &mut Checker<'a>, scope: Scope, props: Pair<Prop<'a>>, span: Span) -> Option<Finding> {
        let Pair { source: found, target: wanted } = props;
        let promised = checker.prop_type(wanted);
        let promised =
            Some(checker.without(promised, Flags::NULLISH)).filter(|&it| checker.has_part(it, Flags::OBJECT))?;
        let own = checker.prop_type(found);
        let own = checker.without(own, Flags::NULLISH);
        if scope.fits(checker, own, promised, Mode::COMPILER)? {
            return None;
        }
        let signatures = sole_signature(checker, own).zip(sole_signature(checker, promised));
        let strict = signatures.filter(|&(_, promise)| {
            checker.settings.strict_function_types
                && checker.declaration_of(promise).is_some_and(|(_, it)| !it.is_method)
        });
        match strict.and_then(|(own, promise)| too_narrow(checker, own, promise)) {
            Some(fault) => {
                let (name, slot) = (format!("`{}`", found.name), member_label(checker, wanted));
                Some(fault.finding(checker, Code::VarianceMismatch, span, &name, UsedAs::Member(&slot)))
            }
            None => mismatch::explain_in(checker, scope, Pair::new(own, promised), span),
        }
    }
}
