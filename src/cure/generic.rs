//! Proposes to make the receiving function generic, with a type parameter for each type argument that differs.

use super::annotations::is_ambient;
use super::arguments::sites_by_arguments;
use super::case::Case;
use super::inputs::Inputs;
use super::owners::{first_list, opening_bracket};
use super::patch::{Patch, on_one_line, type_text, unused_name, words};
use super::receiver::{Callee, Receiver, Role, Value, is_exported, signatures};
use super::search::Proposal;
use super::written::{Site, Written};
use super::{Spot, expressions_in, surely_fits};
use crate::bind::{DeclRef, FileId};
use crate::explain::Instance;
use crate::relate::{Mode, Pair};
use crate::syntax::{Expr, ExprKind, Keyword, MemberKind, Node, Span, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Signature, Ty};

/// How deep in the type of an argument the value's type is looked for.
const MENTION_DEPTH: usize = 3;

/// A new type parameter: it stands for the value's type, and extends the receiver's.
#[derive(Clone)]
struct Variable {
    name: String,
    types: Pair,
    /// The constraint of the new parameter, which is the receiver's type as source text.
    bound: String,
}

/// A written type, and its new text.
type Change<'a> = (Written<'a>, String);

struct Generaliser<'g, 'a> {
    checker: &'g mut Checker<'a>,
    /// The file of the receiving function, and that of the call.
    file: FileId,
    caller: FileId,
    callee: Callee<'a>,
    /// What is written in the function's parameters, each with the position of its parameter.
    written: Vec<(usize, Written<'a>)>,
    variables: Vec<Variable>,
}

/// A draft that makes a function generic, and then those that it passes the value on to.
pub struct Generalisation {
    proposal: Proposal,
    /// The value's type and the receiver's, where the receiver names a generic type.
    types: Option<Pair>,
}

impl Generalisation {
    pub fn proposal(&self) -> Proposal {
        let mut proposal = self.proposal.clone();
        match proposal.widened.len() - 1 {
            0 => {}
            1 => proposal.message.push_str(", and the function that it is passed on to likewise"),
            count => proposal.message.push_str(&format!(", and {count} more functions likewise")),
        }
        proposal
    }

    /// Where the code at `spot` passes the value on, makes the function that gets it generic too.
    pub fn follow(&mut self, checker: &mut Checker, (file, span): Spot) -> Option<()> {
        let value = Value::at(checker, file, span)?;
        let receiver = Receiver::of(checker, value)?;
        let site = Site::find(checker, Written::root(receiver.file, receiver.annotation), &[self.types?])?;
        let mut this = Generaliser::new(checker, &receiver, file).filter(|it| it.callee.function.body.is_some())?;
        let changes = this.at_site(&site)?;
        let next = this.proposal(&changes, receiver.annotation)?;
        (!self.proposal.widened.contains(&next.widened[0])).then(|| self.proposal.add(&next))
    }
}

/// The variants of this cure, best first. Some may be the same.
pub fn propose<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Vec<Generalisation> {
    let Some(receiver) = &case.receiver else { return Vec::new() };
    let Some(mut this) = Generaliser::new(checker, receiver, case.file) else { return Vec::new() };
    let needed = match &case.site {
        Some(site) => this.at_site(site),
        None => this.for_input(case).or_else(|| {
            let root = Written::root(receiver.file, receiver.annotation);
            sites_by_arguments(this.checker, root, &case.refused.way).first().and_then(|site| this.at_site(site))
        }),
    };
    let Some(needed) = needed else { return Vec::new() };
    let tied = [needed.clone(), this.companions(&needed, true)].concat();
    let all = [needed.clone(), this.companions(&needed, false)].concat();
    let keyed = [tied.clone(), this.keys(&tied)].concat();
    let mut variants = vec![keyed, tied, needed, all];
    variants.retain(|changes| !changes.is_empty());
    let proposals = variants.iter().filter_map(|changes| this.proposal(changes, receiver.annotation));
    proposals.map(|proposal| Generalisation { proposal, types: case.site.as_ref().map(|it| it.types) }).collect()
}

impl<'g, 'a> Generaliser<'g, 'a> {
    fn new(checker: &'g mut Checker<'a>, receiver: &Receiver<'a>, caller: FileId) -> Option<Self> {
        let (file, Role::Parameter(callee)) = (receiver.file, receiver.role) else { return None };
        // The implementations of a method would go on compiling unchanged, since its parameters are compared loosely.
        (!callee.is_constructor && (callee.function.body.is_some() || !callee.function.is_method)).then_some(())?;
        (!is_ambient(checker, (file, callee.function.span))).then_some(())?;
        let mut written = Vec::new();
        for (position, parameter) in callee.function.parameters.iter().enumerate() {
            let annotation = parameter.ty.or(callee.outer_annotation.map(|_| receiver.annotation));
            let all = annotation.map(|node| Written::all_in(checker, Written::root(file, node))).unwrap_or_default();
            written.extend(all.into_iter().map(|it| (position, it)));
        }
        Some(Self { checker, file, caller, callee, written, variables: Vec::new() })
    }

    fn code(&self, span: Span) -> &'a str {
        span.of(self.checker.binder.source(self.file).text())
    }

    /// Names the new type parameter for two types that differ. `written` is the receiver's type, if it is written out.
    fn variable(&mut self, types: Pair, written: Option<&TypeNode>) -> Option<String> {
        if let Some(known) = self.variables.iter().find(|it| it.types == types) {
            return Some(known.name.clone());
        }
        surely_fits(self.checker, types.source, types.target, Mode::COMPILER).then_some(())?;
        let bound = match written {
            Some(node) => self.code(node.span).to_owned(),
            None => type_text(self.checker, self.file, types.target)?,
        };
        let declared = self.checker.binder.tree(self.file).declarations.iter().map(|decl| decl.name.text());
        let chosen = self.variables.iter().map(|it| it.name.as_str());
        let taken: Vec<&str> = declared.chain(chosen).chain([self.code(self.callee.function.span)]).collect();
        let name = unused_name(&["T", "U", "V"], &taken.join(" "));
        self.variables.push(Variable { name: name.clone(), types, bound });
        Some(name)
    }

    /// Where the annotation has a function type, nothing has to change but the companions, among which is the type of
    /// that function's parameter.
    fn for_input(&mut self, case: &Case<'a>) -> Option<Vec<Change<'a>>> {
        // Only a body can show that the function is given nothing but the new type.
        let inputs = self.callee.function.body.and_then(|_| Inputs::of(self.checker, case))?;
        let types = Pair::new(inputs.common_part(self.checker), inputs.given);
        let is_written = self.written.iter().any(|(_, it)| it.ty(self.checker) == types.target);
        (is_written && types.source != Ty::NEVER).then_some(())?;
        self.variable(types, None).map(|_| Vec::new())
    }

    fn at_site(&mut self, site: &Site<'a>) -> Option<Vec<Change<'a>>> {
        (site.written.file == self.file).then_some(())?;
        let mut changed = Vec::new();
        for index in site.differing(self.checker) {
            let Pair { source, target } = site.arguments[index];
            // A function type whose parameter somebody chooses would come to ask for a function that takes every type.
            let written = site.reference.arguments.get(index).map(|it| self.checker.type_of(self.file, it));
            (self.callee.function.body.is_some() || written.is_none_or(|it| !self.checker.is(it, Flags::HAS_PARAM)))
                .then_some(())?;
            // A default may be wider than its constraint allows, and the new parameter must not be.
            let parameter = self.checker.generic(site.symbol).parameters[index];
            let bound = self.checker.constraint(parameter).filter(|&it| !self.checker.is(it, Flags::HAS_PARAM));
            let text = match bound.filter(|&it| !surely_fits(self.checker, target, it, Mode::COMPILER)) {
                Some(bound) => self.variable(Pair::new(source, bound), None),
                None => self.generalised(site.reference.arguments.get(index), site.arguments[index]),
            };
            changed.push((index, text?));
        }
        let text = site.rewritten(self.checker, &changed).filter(|_| !changed.is_empty())?;
        // A signature that gives back the type that it takes is meant to keep the value's.
        let result = self.callee.function.result.filter(|_| self.callee.function.body.is_none());
        let result =
            result.map(|it| Written::root(self.file, it)).filter(|it| it.ty(self.checker) == site.types.target);
        Some([site.written.clone()].into_iter().chain(result).map(|it| (it, text.clone())).collect())
    }

    /// Descends into a type argument while both sides have the same form, so `Action<string>` becomes `Action<T>`.
    fn generalised(&mut self, node: Option<&'a TypeNode<'a>>, types: Pair) -> Option<String> {
        let instances = Instance::of(self.checker, types.source).zip(Instance::of(self.checker, types.target));
        if let Some((outer, TypeKind::Reference(reference))) = node.map(|node| (node, node.kind))
            && let Some((had, wanted)) = instances.filter(|(had, wanted)| had.symbol == wanted.symbol)
            && let ([inner], &[source], &[target]) = (reference.arguments, had.arguments, wanted.arguments)
        {
            let (before, after) =
                (Span { end: inner.span.start, ..outer.span }, Span { start: inner.span.end, ..outer.span });
            let inner = self.generalised(Some(inner), Pair { source, target })?;
            return Some([self.code(before), &inner, self.code(after)].concat());
        }
        self.variable(types, node)
    }

    /// What the call passes for a parameter, or for a member of it.
    fn passed(&mut self, position: usize, written: &Written<'a>) -> Option<&'a Expr<'a>> {
        let argument = self.callee.call.arguments.get(position)?;
        let (ExprKind::Object(members), Some(name)) = (argument.kind, written.member) else { return Some(argument) };
        members.list.iter().find_map(|member| match member.kind {
            MemberKind::Property { value, .. } if self.checker.member_name(self.caller, member.key)?.0 == name => value,
            _ => None,
        })
    }

    /// The other places where the function has the receiver's type and the call has the value's: the `data` that goes
    /// with the `columns`. Without `needs_evidence` any place with the receiver's type will do, as for a list of
    /// literals, whose type has been widened to suit it.
    fn companions(&mut self, needed: &[Change<'a>], needs_evidence: bool) -> Vec<Change<'a>> {
        let mut found: Vec<Change> = Vec::new();
        for (position, written) in self.written.clone() {
            let ty = written.ty(self.checker);
            let variable = self.variables.iter().find(|it| it.types.target == ty).cloned();
            let Some(Variable { name, types, .. }) = variable else { continue };
            let is_covered = |(outer, _): &Change| written.is_within(outer);
            if written.file != self.file || needed.iter().chain(&found).any(is_covered) {
                continue;
            }
            let Some(passed) = self.passed(position, &written) else { continue };
            let passed = self.checker.typer(self.caller).type_of(passed);
            if !needs_evidence || self.mentions(passed, types.source, MENTION_DEPTH) {
                found.push((written, name));
            }
        }
        found
    }

    /// Whether `part`, or some of its cases, is `ty` or is within `depth` levels of it. Further down it may be in a union.
    fn mentions(&mut self, ty: Ty, part: Ty, depth: usize) -> bool {
        let ty = self.checker.without(ty, Flags::NULLISH);
        let [own, cases] = [ty, part].map(|it| self.checker.alternatives(it));
        if own.iter().all(|it| cases.contains(it)) || cases.iter().all(|it| own.contains(it)) && depth < MENTION_DEPTH {
            return true;
        }
        let Some(depth) = depth.checked_sub(1) else { return false };
        let mut inner = Instance::of(self.checker, ty).map_or(Vec::new(), |it| it.arguments.to_vec());
        if let Some(signature) = self.checker.only_signature(ty) {
            inner.extend(self.checker.parameters(signature).fixed.iter().chain([&self.checker.result(signature)]));
        }
        inner.into_iter().any(|it| self.mentions(it, part, depth))
    }

    /// The strings that the body passes to a function which wants a key of the new parameter, like the `name` in
    /// `register<Name extends FieldPath<T>>(name: Name)`. They get the type of such a key.
    fn keys(&mut self, changed: &[Change<'a>]) -> Vec<Change<'a>> {
        let Some(variable) = self.variables.first().map(|it| it.name.clone()) else { return Vec::new() };
        let mut found: Vec<Change> = Vec::new();
        for expr in expressions_in(self.checker, self.file, Node::Function(self.callee.function)) {
            let overloads = signatures(self.checker, self.file, expr);
            let Some(key) = overloads.iter().find_map(|&it| self.key_type(it, &variable)) else { continue };
            for (position, written) in &self.written {
                let name = written.member.unwrap_or(self.callee.function.parameters[*position].name);
                if matches!(written.node.kind, TypeKind::Keyword(Keyword::String))
                    && written.file == self.file
                    && self.is_passed_as_key(expr, name.text())
                    && !changed.iter().chain(&found).any(|(outer, _)| written.is_within(outer))
                {
                    found.push((written.clone(), key.clone()));
                }
            }
        }
        found
    }

    /// Whether the name is itself an argument of the call, or the value of a member of one.
    fn is_passed_as_key(&self, whole: &'a Expr<'a>, name: &str) -> bool {
        let is_it =
            |value: &Expr| value.is_name(name) || matches!(value.kind, ExprKind::Member(it) if it.name.text() == name);
        whole.call().into_iter().flat_map(|call| call.arguments).any(|argument| match argument.kind {
            ExprKind::Object(members) => members
                .list
                .iter()
                .any(|it| matches!(it.kind, MemberKind::Property { value: Some(value), .. } if is_it(value))),
            _ => is_it(argument),
        })
    }

    /// The constraint of one of the signature's type parameters that is computed from another, with `variable` for that.
    fn key_type(&mut self, signature: Signature<'a>, variable: &str) -> Option<String> {
        let (file, function) = self.checker.declaration_of(signature)?;
        let tree = self.checker.binder.tree(file);
        function.type_parameters.iter().find_map(|&id| match tree.type_parameter(id).constraint?.kind {
            TypeKind::Keyof(TypeNode { kind: TypeKind::Param(_), .. }) => Some(format!("keyof {variable} & string")),
            TypeKind::Reference(reference)
                if matches!(reference.arguments, [TypeNode { kind: TypeKind::Param(_), .. }]) =>
            {
                Some(format!("{}<{variable}>", reference.path.names.last()?))
            }
            _ => None,
        })
    }

    /// Writes a list such as `T extends Bound, U`. With defaults, code that gives no argument for them still compiles.
    fn declared(&self, has_defaults: bool) -> String {
        let one = |Variable { name, types, bound }: &Variable| {
            let constraint = if types.target == Ty::UNKNOWN { String::new() } else { format!(" extends {bound}") };
            let default = if has_defaults { format!(" = {bound}") } else { String::new() };
            format!("{name}{constraint}{default}")
        };
        self.variables.iter().map(one).collect::<Vec<_>>().join(", ")
    }

    fn proposal(&mut self, changes: &[Change<'a>], annotation: &'a TypeNode<'a>) -> Option<Proposal> {
        let mut patch = Patch { narrows: true, ..Patch::new(self.file) };
        let names = self.variables.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", ");
        let mut passed_through: Vec<DeclRef> = Vec::new();
        for (written, text) in changes {
            patch.replace(written.node.span, text);
            for &(name, at) in &written.route {
                (at.file == self.file
                    && !is_ambient(self.checker, (at.file, self.checker.binder.decl(at).span))
                    && self.checker.binder.decl(at).type_parameters().is_empty())
                .then_some(())?;
                patch.insert(name.span.end, format!("<{names}>"));
                passed_through.extend(Some(at).filter(|at| !passed_through.contains(at)));
            }
        }
        for &at in &passed_through {
            let decl = self.checker.binder.decl(at);
            let uses =
                words(self.checker.binder.source(self.file).text()).filter(|word| *word == decl.name.text()).count();
            let has_other_uses = uses > 2 || is_exported(self.checker, at.file, at.id);
            patch.insert(decl.span.end, format!("<{}>", self.declared(has_other_uses)));
        }
        let own = self.declared(!self.callee.function.type_parameters.is_empty());
        self.add_to_function(&mut patch, &own, annotation)?;

        let callee = self.callee.call.callee.bare();
        let name = on_one_line(callee.span.of(self.checker.binder.source(self.caller).text()));
        let name = match callee.kind {
            ExprKind::Name(..) | ExprKind::Member(_) => format!("`{}`", name.rsplit('.').next()?),
            _ => "the function".to_owned(),
        };
        let mut taken: Vec<String> =
            changes.iter().filter(|it| it.1 != names).map(|it| format!("`{}`", on_one_line(&it.1))).collect();
        taken.dedup();
        let taken = if taken.is_empty() { String::new() } else { format!(", and take {}", taken.join(" and ")) };
        let message = format!("make {name} generic in `{}`{taken}", on_one_line(&self.declared(false)));
        let adds_brackets = patch.edits.iter().any(|(_, text)| text.ends_with('('));
        Some(Proposal {
            widened: vec![(self.file, self.callee.function.span.end)],
            adds_brackets,
            ..Proposal::new(message, vec![patch])
        })
    }

    fn add_to_function(&self, patch: &mut Patch, parameters: &str, annotation: &TypeNode) -> Option<()> {
        let function = self.callee.function;
        if let Some(&last) = function.type_parameters.last() {
            patch.insert(self.checker.binder.tree(self.file).type_parameter(last).span.end, format!(", {parameters}"));
            return self.callee.outer_annotation.is_none().then_some(());
        }
        let list = first_list(self.checker, self.file, function, parameters);
        let first = function.parameters.first()?.span;
        let open = opening_bracket(self.checker, self.file, function);
        match open {
            Some(open) => patch.insert(open, list),
            None => patch.insert(first.start, format!("{list}(")),
        }
        // A type such as `FC<Props>` has no room for a type parameter, so `Props` moves to the function's parameter.
        if let Some(outer) = self.callee.outer_annotation {
            let mut moved = Patch::new(self.file);
            for (span, text) in patch.edits.extract_if(.., |(span, _)| annotation.span.contains(*span)) {
                let offset = annotation.span.start;
                moved.replace(Span { start: span.start - offset, end: span.end - offset }, text);
            }
            moved.edits.sort();
            moved.edits.dedup();
            patch.replace(outer, "");
            let close = if open.is_none() { ")" } else { "" };
            patch.insert(first.end, format!(": {}{close}", moved.apply(self.code(annotation.span))));
        }
        Some(())
    }
}
