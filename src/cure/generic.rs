//! Proposes to make the receiving function generic, with a type parameter for each type argument that differs.

use super::patch::{Patch, on_one_line, type_text, unused_name, words};
use super::receiver::{Callee, Role, is_exported, signatures};
use super::written::{Site, Written};
use super::{Case, Proposal, expressions_in, surely_fits};
use crate::bind::{DeclRef, FileId};
use crate::explain::Instance;
use crate::relate::{Mode, Pair};
use crate::syntax::{Decl, DeclKind, Expr, ExprKind, FileKind, Keyword, MemberKind, Node, Span, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Signature, Ty};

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

/// The variants of this cure, from the one that changes most to the one that changes least.
pub fn propose<'a>(checker: &mut Checker<'a>, case: &Case<'_, 'a>) -> Vec<Proposal> {
    let Some(receiver) = &case.receiver else { return Vec::new() };
    let (file, Role::Parameter(callee)) = (receiver.file, receiver.role) else { return Vec::new() };
    // A signature without a body may have implementations anywhere, and those would have to change too.
    let is_declared = |decl: &Decl| matches!(decl.kind, DeclKind::Function(it) if it.span == callee.function.span);
    if callee.is_constructor
        || (callee.function.body.is_none() && !checker.binder.tree(file).declarations.iter().any(is_declared))
    {
        return Vec::new();
    }
    let mut written = Vec::new();
    for (position, parameter) in callee.function.parameters.iter().enumerate() {
        let annotation = parameter.ty.or(callee.outer_annotation.map(|_| receiver.annotation));
        let all = annotation.map(|annotation| Written::all_in(checker, file, annotation)).unwrap_or_default();
        written.extend(all.into_iter().map(|it| (position, it)));
    }
    let mut this = Generaliser { checker, file, caller: case.value.file, callee, written, variables: Vec::new() };
    let needed = match (&case.site, case.mismatch.refused.parameter) {
        (Some(site), _) => this.at_site(site),
        // The annotation is a function type, and the parameter's type in it is among the companions.
        (None, Some(narrow)) => {
            this.variable(Pair { source: narrow.taken, target: narrow.given }, None).map(|_| Vec::new())
        }
        (None, None) => None,
    };
    let Some(needed) = needed else { return Vec::new() };
    let tied = [needed.clone(), this.companions(&needed)].concat();
    let keyed = [tied.clone(), this.keys(&tied)].concat();
    let mut variants = vec![keyed, tied, needed];
    // Each variant includes all the changes of the next, so two variants of the same length are the same.
    variants.dedup_by_key(|changes| changes.len());
    variants.retain(|changes| !changes.is_empty());
    variants.iter().filter_map(|changes| this.proposal(changes, receiver.annotation)).collect()
}

impl<'a> Generaliser<'_, 'a> {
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

    fn at_site(&mut self, site: &Site<'a>) -> Option<Vec<Change<'a>>> {
        (site.written.file == self.file).then_some(())?;
        let mut changed = Vec::new();
        for index in site.differing(self.checker) {
            changed.push((index, self.generalised(site.reference.arguments.get(index), site.arguments[index])?));
        }
        let text = site.rewritten(self.checker, &changed).filter(|_| !changed.is_empty())?;
        Some(vec![(site.written.clone(), text)])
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
    /// with the `columns`.
    fn companions(&mut self, needed: &[Change<'a>]) -> Vec<Change<'a>> {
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
            if self.mentions(passed, types.source, 3) {
                found.push((written, name));
            }
        }
        found
    }

    /// Whether `part`, or some of its cases, is `ty` or is within `depth` levels of it.
    fn mentions(&mut self, ty: Ty, part: Ty, depth: usize) -> bool {
        let ty = self.checker.without(ty, Flags::NULLISH);
        let cases = self.checker.alternatives(part);
        if self.checker.alternatives(ty).iter().all(|it| cases.contains(it)) {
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
        let mut patch = Patch::new(self.file);
        let names = self.variables.iter().map(|it| it.name.as_str()).collect::<Vec<_>>().join(", ");
        let mut passed_through: Vec<DeclRef> = Vec::new();
        for (written, text) in changes {
            patch.replace(written.node.span, text);
            for &(name, at) in &written.route {
                (at.file == self.file).then_some(())?;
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
        patch.redefine(self.checker, passed_through.into_iter());
        let own = self.declared(!self.callee.function.type_parameters.is_empty());
        self.add_to_function(&mut patch, &own, annotation)?;

        let name = on_one_line(self.callee.call.callee.span.of(self.checker.binder.source(self.caller).text()));
        let name = name.rsplit('.').next()?;
        let mut taken: Vec<String> =
            changes.iter().filter(|it| it.1 != names).map(|it| format!("`{}`", on_one_line(&it.1))).collect();
        taken.dedup();
        let taken = if taken.is_empty() { String::new() } else { format!(", and take {}", taken.join(" and ")) };
        let message = format!("make `{name}` generic in `{}`{taken}", on_one_line(&self.declared(false)));
        Proposal::new(self.checker, message, patch, Some((self.file, self.callee.function.span.end)))
    }

    fn add_to_function(&self, patch: &mut Patch, parameters: &str, annotation: &TypeNode) -> Option<()> {
        let (function, source) = (self.callee.function, self.checker.binder.source(self.file));
        if let Some(&last) = function.type_parameters.last() {
            patch.insert(self.checker.binder.tree(self.file).type_parameter(last).span.end, format!(", {parameters}"));
            return self.callee.outer_annotation.is_none().then_some(());
        }
        // Where JSX may be written, `<T>(` would open an element.
        let is_ambiguous = function.body.is_some_and(|body| body.is_arrow)
            && (source.kind() == FileKind::Tsx || [".mts", ".cts"].iter().any(|it| source.path().ends_with(it)))
            && !parameters.contains([' ', ',']);
        let list = format!("<{parameters}{}>", if is_ambiguous { "," } else { "" });
        let first = function.parameters.first()?.span;
        let open =
            self.code(Span { end: function.this.map_or(first.start, |it| it.span.start), ..function.span }).rfind('(');
        match open {
            Some(open) => patch.insert(function.span.start + open as u32, list),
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
