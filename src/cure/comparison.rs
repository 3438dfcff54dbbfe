//! Compares one file before and after the edits of a trial.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code_at;
use super::patch::Patch;
use super::receiver::signatures;
use super::survey::{Digester, Form, Item, Requirement, survey};
use crate::bind::{FileId, Meaning};
use crate::flow::Parent;
use crate::options::{Code, Rules};
use crate::relate::Answer;
use crate::report::{Findings, is_suppressed};
use crate::rules;
use crate::syntax::{Call, Expr, ExprKind, Literal, MemberKind, Span};
use crate::types::{Checker, Flags, Kind, Known, Ty};
use crate::typing::Demand;

/// What some edits do to one file. The places are those before the edits.
#[derive(Default)]
pub struct Effects {
    /// The code that they break, and the code that they may break.
    pub breaks: Vec<Span>,
    pub doubts: Vec<Span>,
    /// Whether a template may use something that they change.
    pub is_blind: bool,
    /// The code that was refused and still is, and the code that is no worse but not certain to compile.
    pub refused: FxHashSet<Span>,
    pub unsettled: FxHashSet<Span>,
    /// For each part that is still refused, the code from the start of its call or assignment to its own start.
    pub standing: Vec<Span>,
    /// The code and the start of each finding that remains. `None` if the comparison has stopped before that.
    pub findings: Option<FxHashSet<(Code, u32)>>,
}

/// What a file was like before any edit. Each part is worked out when it is first needed, which for most code is never.
#[derive(Default)]
pub struct Before<'p> {
    surveyed: Vec<Span>,
    items: FxHashMap<(Span, Form), Item<'p>>,
    digester: Digester<'p>,
    /// The code and the start of each finding in the `checked` statements.
    findings: FxHashSet<(Code, u32)>,
    checked: Vec<Span>,
}

#[derive(Copy, Clone)]
enum Loophole {
    AnyValue,
    UntypedFunction,
}

impl Loophole {
    /// The type that goes unchecked there, as text.
    fn type_at<'a>(self, checker: &mut Checker<'a>, file: FileId, expr: &'a Expr<'a>) -> Option<String> {
        let ty = match self {
            Self::AnyValue => checker.typer(file).contextual_type(expr)?,
            Self::UntypedFunction => checker.typer(file).type_of(expr),
        };
        Some(checker.display(ty))
    }
}

pub struct Comparison<'t, 'p, 'a> {
    pub file: FileId,
    /// The statements of the edited file that can see the edits.
    pub statements: &'t [Span],
    pub patches: &'t [Patch],
    /// The file and the end of each function whose parameters the edits only widen.
    pub widened: &'t [(FileId, u32)],
    /// Whether a file can see the edits.
    pub is_affected: &'t dyn Fn(FileId) -> bool,
    pub surveyor: &'t mut Checker<'p>,
    pub before: &'t mut Before<'p>,
    pub after: &'t mut Checker<'a>,
    pub digester: Digester<'t>,
    /// Whether the file has a `@ts-expect-error`.
    pub has_expectations: bool,
    pub effects: Effects,
}

impl<'t, 'p, 'a> Comparison<'t, 'p, 'a> {
    fn patch(&self) -> Option<&'t Patch> {
        self.patches.iter().find(|patch| patch.file == self.file)
    }

    fn original(&self, span: Span) -> Span {
        self.patch().map_or(span, |patch| patch.original_span(span))
    }

    /// The statement in which `span` starts, as it was before the edits, unless it is among the `known` ones. It adds it
    /// there.
    fn take_missing(&mut self, span: Span, known: for<'b> fn(&'b mut Before<'p>) -> &'b mut Vec<Span>) -> Option<Span> {
        let index = self.statements.partition_point(|it| it.start <= span.start).checked_sub(1)?;
        let (statement, known) = (self.original(self.statements[index]), known(self.before));
        (!known.iter().any(|it| it.contains(statement))).then_some(())?;
        known.push(statement);
        Some(statement)
    }

    /// A name in the new text may mean nothing there, as another function's type parameter does, or another type.
    pub fn check_new_names(&mut self) {
        let Some(patch) = self.patch() else { return };
        let references = self.after.binder.tree(self.file).references.iter();
        for reference in references.filter(|it| patch.original(it.path.span.start + 1).is_err()) {
            let symbol = self.after.binder.resolve(self.file, &reference.path, Meaning::TYPE);
            let generic = symbol.filter(|it| !it.is_unresolved()).map(|it| self.after.generic(it));
            let takes_arguments = generic.is_some_and(|it| {
                let (own, count) = (&it.parameters[it.outer..], reference.arguments.len());
                count <= own.len() && own[count..].iter().all(|&it| self.after.default_of(it).is_some())
            });
            if !takes_arguments {
                self.effects.breaks.push(self.original(reference.path.span));
            }
        }
    }

    /// Judges every item again. With `stops_early`, it stops at the first break, unless that is a member which is
    /// missing, since a draft can add many of those at once.
    pub fn compare_items(&mut self, stops_early: bool) {
        for item in survey(self.after, self.file, self.statements) {
            let now = item.verdict(self.after, self.file);
            self.note_dynamic_import(item);
            let is_plain = !self.is_expected_to_fail(item)
                && !self.is_written_member(item)
                && excess_members(self.after, self.file, item) == 0;
            if now == Answer::Yes && is_plain && self.loophole(item).is_none() {
                continue;
            }
            if let Some(missing) = self.take_missing(item.span, |it| &mut it.surveyed) {
                let items = survey(self.surveyor, self.file, &[missing]);
                self.before.items.extend(items.into_iter().map(|item| ((item.span, item.form), item)));
            }
            self.compare_item(item, now);
            if stops_early && now == Answer::No && !self.effects.breaks.is_empty() {
                return;
            }
        }
    }

    fn is_expected_to_fail(&self, item: Item<'a>) -> bool {
        let source = self.after.binder.source(self.file);
        self.has_expectations && is_suppressed(source, Code::VarianceMismatch, item.span)
    }

    /// Where the answer is unknown both before and after, the code is taken to be as valid as it was if its types have
    /// the same digests.
    fn compare_item(&mut self, item: Item<'a>, now: Answer) {
        let (file, span) = (self.file, self.original(item.span));
        let earlier = self.before.items.get(&(span, item.form)).copied();
        let was = earlier.filter(|_| now != Answer::Yes || self.is_expected_to_fail(item));
        let was = was.map(|it| it.verdict(self.surveyor, file));
        let excess = excess_members(self.after, file, item);
        if excess > 0 && earlier.is_some_and(|it| excess_members(self.surveyor, file, it) < excess) {
            return self.effects.breaks.push(span);
        }
        match (was, now) {
            // An error that a comment expects must stay.
            (Some(Answer::No), Answer::Yes) if self.is_expected_to_fail(item) => self.effects.breaks.push(span),
            (_, Answer::Yes) if self.writes_through_wider_type(item) || self.slips_through(item) => {
                self.effects.breaks.push(span)
            }
            (_, Answer::Yes) => {}
            (_, Answer::No) => {
                let known = earlier.filter(|_| was == Some(Answer::No)).map(|it| it.refused_parts(self.surveyor, file));
                let known = FxHashMap::from_iter(known.into_iter().flatten());
                for (part, plain) in item.refused_parts(self.after, file) {
                    // A new type argument must fit its constraint, even if the old one did not.
                    let is_new = item.expr().is_none() && self.patch().is_some_and(|it| it.has_written(part));
                    match self.original(part) {
                        // An old error must not serve to hide a new one, unless that is an error of variance too.
                        part if known.get(&part).is_some_and(|&was| was == plain || plain.is_none()) && !is_new => {
                            self.effects.refused.insert(part);
                            self.effects.standing.push(Span { end: part.start.max(span.start), ..span });
                        }
                        part => self.effects.breaks.push(part),
                    }
                    // The compiler reports only the first argument that does not fit, so the error would just move on.
                    if item.expr().and_then(Expr::call).is_some_and(|it| it.arguments.iter().any(|it| it.span == part))
                    {
                        self.effects.refused.insert(span);
                    }
                }
            }
            (Some(Answer::No), _) => _ = self.effects.unsettled.insert(span),
            // A member that does not exist has an opaque type.
            (Some(Answer::Yes), _) if self.lacks_member(item) => self.effects.breaks.push(span),
            _ => {
                let old = earlier.map(|it| self.before.digester.of(self.surveyor, file, it));
                match (old, self.digester.of(self.after, file, item)) {
                    (Some(old), new) if old == new && was != Some(Answer::Yes) => {}
                    (Some(old), new)
                        if old.given == new.given && item.expr().is_some_and(|it| self.calls_widened(it)) =>
                    {
                        self.effects.unsettled.insert(span);
                    }
                    _ => self.effects.doubts.push(span),
                }
            }
        }
    }

    /// What `import()` gives has no type here, so its uses cannot be checked.
    fn note_dynamic_import(&mut self, item: Item<'a>) {
        let module = &self.after.binder.program.modules[self.file.0 as usize];
        if let Some(Call { callee, arguments: [first, ..], .. }) = item.expr().and_then(Expr::call)
            && let ExprKind::Literal(Literal::String(specifier)) = first.kind
            && code_at(self.after, self.file, callee.span) == "import"
            && module.resolve(specifier.text()).is_some_and(|it| (self.is_affected)(FileId(it)))
        {
            self.effects.doubts.push(self.original(item.span));
        }
    }

    /// Under edits that make a function take less, the item if it is a way around that: an `any` that is passed or stored, or a
    /// function that becomes a `Function` or an `any`.
    fn loophole(&mut self, item: Item<'a>) -> Option<(&'a Expr<'a>, Loophole)> {
        let Requirement::Demand(Demand::Operands(expr)) = item.requirement else { return None };
        let mut typer = self.patches.iter().any(|it| it.narrows).then(|| self.after.typer(self.file))?;
        let Parent::Expr(outer) = typer.graph().parent(expr) else {
            let is_any = typer.written_slot(expr).is_some() && typer.type_of(expr) == Ty::ANY;
            return is_any.then_some((expr, Loophole::AnyValue));
        };
        let is_argument = outer.call().is_some_and(|call| call.callee.id != expr.id);
        (is_argument || matches!(outer.kind, ExprKind::As(..) | ExprKind::Assign(_))).then_some(())?;
        let own = self.after.typer(self.file).type_of(expr);
        if own == Ty::ANY {
            let is_stored = matches!(outer.kind, ExprKind::Assign([_, value]) if value.id == expr.id);
            return (is_stored || is_argument && !self.calls_widened(outer)).then_some((expr, Loophole::AnyValue));
        }
        (self.after.has_part(own, Flags::OBJECT) && self.after.outline(own).is_callable()).then_some(())?;
        let wanted =
            self.after.typer(self.file).contextual_type(expr).unwrap_or(if is_argument { Ty::ANY } else { own });
        let is_untyped = |checker: &mut Checker, ty| {
            ty == Ty::ANY || matches!(checker.kind(ty), Kind::Instance(it, _) if checker.is_known(it, Known::Function))
        };
        self.after.some_alternative(wanted, is_untyped).then_some((expr, Loophole::UntypedFunction))
    }

    /// Whether the code compiles only through a loophole, at a type that the edits have changed.
    fn slips_through(&mut self, item: Item<'a>) -> bool {
        let (file, Some((expr, loophole))) = (self.file, self.loophole(item)) else { return false };
        let earlier = self.before.items.get(&(self.original(item.span), item.form)).and_then(Item::expr);
        let was = earlier.map(|it| loophole.type_at(self.surveyor, file, it));
        was.is_some_and(|was| was != loophole.type_at(self.after, file, expr))
    }

    fn lacks_member(&mut self, item: Item<'a>) -> bool {
        let Requirement::Demand(Demand::Operands(expr)) = item.requirement else { return false };
        expr.object().is_some_and(|object| {
            let holder = self.after.typer(self.file).type_of(object);
            !self.after.is(holder, Flags::HAS_OPAQUE)
        })
    }

    /// Whether the expression is a call of a function that the edits only widen.
    fn calls_widened(&mut self, call: &'a Expr<'a>) -> bool {
        let &[only] = signatures(self.after, self.file, call) else { return false };
        self.after.declaration_of(only).is_some_and(|(home, function)| {
            let patch = self.patches.iter().find(|patch| patch.file == home);
            patch
                .and_then(|it| it.original(function.span.end).ok())
                .is_some_and(|end| self.widened.contains(&(home, end)))
        })
    }

    /// Whether the item is a member that is assigned to. That of an object with a generic type, such as `this`, does not
    /// count.
    fn is_written_member(&mut self, item: Item<'a>) -> bool {
        let Requirement::Demand(Demand::Operands(member)) = item.requirement else { return false };
        let Some(object) = member.object() else { return false };
        let mut typer = self.after.typer(self.file);
        let parent = typer.graph().parent(member);
        if !matches!(parent, Parent::Expr(Expr { kind: ExprKind::Assign([target, _]), .. }) if target.id == member.id) {
            return false;
        }
        let holder = typer.type_of(object);
        !self.after.is(holder, Flags::HAS_PARAM)
    }

    /// The compiler allows a write to a member of a value whose type has been widened. That is unsound, so it is no cure.
    fn writes_through_wider_type(&mut self, item: Item<'a>) -> bool {
        if !self.is_written_member(item) {
            return false;
        }
        let earlier = self.before.items.get(&(self.original(item.span), item.form)).and_then(Item::expr);
        let Some((old, new)) = earlier.zip(item.expr()) else { return false };
        let ([old_holder, old_slot], [new_holder, new_slot]) =
            (write_as_text(self.surveyor, self.file, old), write_as_text(self.after, self.file, new));
        // Where the member's own type has changed too, the write has been checked against that.
        old_holder != new_holder && old_slot == new_slot
    }

    /// `reported` has the offset and the code of each error that the compiler has reported in the file.
    pub fn compare_findings(&mut self, rules: &Rules, reported: &[(u32, u32)], caches: &mut rules::Caches<'a>) {
        let (file, mut remaining) = (self.file, FxHashSet::default());
        let moved = |&(at, code): &(u32, u32)| (self.patch().map_or(at, |patch| patch.moved(at)), code);
        let moved: Vec<_> = reported.iter().map(moved).collect();
        let now = findings_in(self.after, caches, Findings::new(file, rules).within(self.statements), &moved);
        let mut missing: Vec<Span> =
            now.iter().filter_map(|it| self.take_missing(it.1, |it| &mut it.checked)).collect();
        missing.sort_unstable();
        if !missing.is_empty() {
            let findings = Findings::new(file, rules).within(&missing);
            let all = findings_in(self.surveyor, &mut rules::Caches::default(), findings, reported);
            self.before.findings.extend(all.into_iter().map(|(code, span, _)| (code, span.start)));
        }
        for (code, span, value) in now {
            let key = (code, self.original(span).start);
            remaining.insert(key);
            if !self.before.findings.contains(&key) {
                self.effects.breaks.push(self.original(value));
            }
        }
        self.effects.findings = Some(remaining);
    }
}

/// For an object literal, how many of its members the type that is wanted of it lacks. The compiler refuses those.
fn excess_members<'a>(checker: &mut Checker<'a>, file: FileId, item: Item<'a>) -> usize {
    let Requirement::Demand(Demand::Operands(literal)) = item.requirement else { return 0 };
    let (ExprKind::Object(members), mut typer) = (literal.kind, checker.typer(file)) else { return 0 };
    let wanted = typer.contextual_type(literal);
    let Some(wanted) = wanted.filter(|&it| checker.has_part(it, Flags::OBJECT | Flags::INTERSECTION)) else { return 0 };
    let mut typer = checker.typer(file);
    let holder = typer.literal_context(wanted, members.list);
    let named = members.list.iter().filter(|it| !matches!(it.kind, MemberKind::Spread(_)));
    named.filter(|it| typer.context_of_member(holder, it).is_none()).count()
}

/// The type of the object that is written to, and that of its member.
fn write_as_text<'a>(checker: &mut Checker<'a>, file: FileId, member: &'a Expr<'a>) -> [Option<String>; 2] {
    let mut typer = checker.typer(file);
    let types = [member.object().map(|it| typer.type_of(it)), typer.declared_type_of(member)];
    types.map(|ty| Some(checker.display(ty?)))
}

/// The code of each finding, its span, and the span of the value that it is about.
fn findings_in<'a>(
    checker: &mut Checker<'a>,
    caches: &mut rules::Caches<'a>,
    mut findings: Findings,
    reported: &[(u32, u32)],
) -> Vec<(Code, Span, Span)> {
    let declared = checker.declared_in(findings.file);
    rules::check(checker, caches, &declared, &mut findings);
    let defaults = Rules::default();
    let mut all = Vec::new();
    for &(at, code) in reported.iter().filter(|(at, _)| findings.covers(Span { start: *at, end: *at })) {
        let mut own = Findings::new(findings.file, &defaults);
        rules::explain_reported(checker, at, code, &mut own);
        all.push(own);
    }
    let all = all.iter().flat_map(Findings::iter).chain(findings.iter());
    all.map(|it| (it.code, it.span, it.refused.as_ref().map_or(it.span, |it| it.value))).collect()
}
