//! Finds the type annotations that take part in an assignment, and decides which of them a cure may change.

use rustc_hash::FxHashSet;

use super::case::Case;
use super::obligations::ancestors;
use super::receiver::{Receiver, Value, signatures};
use super::written::Written;
use super::{Spot, code_at, is_editable, walk, walk_where, whole_file};
use crate::bind::{DeclRef, FileId, Meaning};
use crate::flow::{Parent, Placement, accessed_name, property_named};
use crate::relate::Pair;
use crate::syntax::{
    Binding, DeclId, DeclKind, Expr, ExprId, ExprKind, FileKind, Function, Member, MemberKind, Node, Span, Stmt,
    TypeKind, TypeNode,
};
use crate::types::{Checker, Flags, Prop, Ty};

/// Through how many variables, members and calls a value is traced back to an annotation.
const MOST_HOPS: usize = 8;

/// A list of the user's own annotations, without repeats.
#[derive(Default)]
pub struct Annotations<'a> {
    pub list: Vec<Written<'a>>,
    /// The type arguments of calls among them.
    pub type_arguments: Vec<Written<'a>>,
    traced: FxHashSet<(FileId, ExprId)>,
}

impl<'a> Annotations<'a> {
    /// Those of the code at the finding, and then those of the types that are compared.
    pub fn of_case(checker: &mut Checker<'a>, case: &Case<'a>) -> Self {
        let mut all = Self::at(checker, (case.file, case.refused.value));
        let way = &case.refused.way;
        for (index, pair) in way.iter().enumerate() {
            for ty in [pair.target, pair.source] {
                all.add_parts(checker, ty, way.get(index + 1).copied());
            }
        }
        all
    }

    /// Those that say what a piece of code gives, and what is wanted of it.
    pub fn at(checker: &mut Checker<'a>, (file, span): Spot) -> Self {
        let mut all = Self::default();
        match Value::at(checker, file, span) {
            Some(value) => {
                // Where no overload takes the arguments, it is not known which of them is at fault.
                let arguments = value.expr.call().map_or(&[][..], |call| call.arguments);
                for expr in [value.expr].into_iter().chain(arguments) {
                    if let Some(receiver) = Receiver::of(checker, Value { file, expr }) {
                        all.add(checker, receiver.file, receiver.annotation);
                    }
                    all.add_origins(checker, file, expr, MOST_HOPS);
                }
            }
            None => all.add_declared(checker, file, span),
        }
        all
    }

    /// Those from which an expression has its type.
    pub fn behind(checker: &mut Checker<'a>, file: FileId, expr: &'a Expr<'a>) -> Self {
        let mut all = Self::default();
        all.add_behind(checker, file, expr);
        all
    }

    pub fn add_behind(&mut self, checker: &mut Checker<'a>, file: FileId, expr: &'a Expr<'a>) {
        self.add_origins(checker, file, expr, MOST_HOPS);
    }

    pub fn add(&mut self, checker: &Checker, file: FileId, node: &'a TypeNode<'a>) {
        let written = Written::root(file, node);
        if is_editable(checker, file) && !self.list.iter().any(|it| it.is(&written)) {
            self.list.push(written);
        }
    }

    fn add_member(&mut self, checker: &Checker, file: FileId, member: &'a Member<'a>) {
        types_in_member(member).into_iter().for_each(|node| self.add(checker, file, node));
        if let MemberKind::Property { value: Some(Expr { kind: ExprKind::Function(function), .. }), .. } = member.kind {
            self.add_function(checker, file, function);
        }
    }

    fn add_function(&mut self, checker: &Checker, file: FileId, function: &'a Function<'a>) {
        types_in_function(function).for_each(|node| self.add(checker, file, node));
    }

    pub fn add_prop(&mut self, checker: &Checker, prop: Option<Prop<'a>>) {
        if let Some(origin) = prop.and_then(|it| it.origin) {
            self.add_member(checker, origin.file, origin.member);
        }
    }

    fn add_origins(&mut self, checker: &mut Checker<'a>, file: FileId, expr: &'a Expr<'a>, hops: usize) {
        let (Some(hops), expr) = (hops.checked_sub(1), expr.bare()) else { return };
        if checker.spend(1) || !self.traced.insert((file, expr.id)) {
            return;
        }
        let mut inner: Vec<&Expr> = Vec::new();
        match expr.kind {
            ExprKind::Function(function) => self.add_function(checker, file, function),
            _ if let Some(symbol) = checker.typer(file).named_value(expr) => {
                for (at, decl) in checker.binder.declarations(symbol) {
                    match decl.kind {
                        DeclKind::Function(function) => self.add_function(checker, at.file, function),
                        DeclKind::Variable(it) if let Some(node) = it.ty => self.add(checker, at.file, node),
                        DeclKind::Variable(it) if let Some(value) = it.value => {
                            self.add_origins(checker, at.file, value, hops)
                        }
                        // The parameter of a callback has its type from the function that the callback is passed to.
                        DeclKind::Variable(it) if let Binding::Parameter(body, _) = it.binding => {
                            let graph = checker.typer(at.file).graph();
                            if let Some(Placement::Expr(callback)) = graph.function(body).map(|it| it.placement)
                                && let Parent::Expr(outer) = graph.parent(callback)
                                && let Some(call) = outer.call()
                            {
                                self.add_origins(checker, at.file, &call.callee, hops)
                            }
                        }
                        _ => {}
                    }
                }
            }
            _ if let Some(object) = expr.object() => {
                let holder = checker.typer(file).present_type_of(object);
                let name = if let ExprKind::Member(it) = expr.kind {
                    Some(accessed_name(file, it))
                } else {
                    property_named(expr)
                };
                let prop = name.and_then(|name| checker.apparent_shape(holder).get(name));
                self.add_prop(checker, prop);
                inner.push(object);
            }
            _ if let Some(call) = expr.call() => {
                if is_editable(checker, file) {
                    self.type_arguments.extend(call.type_arguments.iter().map(|node| Written::root(file, node)));
                }
                if let &[only] = signatures(checker, file, expr)
                    && let Some((home, Function { result: Some(result), .. })) = checker.declaration_of(only)
                {
                    self.add(checker, home, result);
                }
                // As in `subjects.get(key)`.
                inner.extend(call.callee.bare().object());
                // What a generic function gives may have its type from the arguments, as with `memo(Component)`.
                if signatures(checker, file, expr).iter().any(|&it| checker.is_generic_signature(it)) {
                    inner.extend(call.arguments);
                }
            }
            ExprKind::Object(members) => inner.extend(members.list.iter().filter_map(|member| match member.kind {
                MemberKind::Spread(value) | MemberKind::Property { value: Some(value), .. } => Some(value),
                _ => None,
            })),
            ExprKind::Logical(_, parts) | ExprKind::Conditional([_, parts @ ..]) => inner.extend(parts),
            ExprKind::Await(value) | ExprKind::Spread(value) | ExprKind::Defaulted([value, _]) => inner.push(value),
            _ => {}
        }
        inner.into_iter().for_each(|it| self.add_origins(checker, file, it, hops));
    }

    /// Adds the alias that `ty` goes by, and the members of `ty` whose type is one of the `next` pair.
    pub fn add_parts(&mut self, checker: &mut Checker<'a>, ty: Ty, next: Option<Pair>) {
        for (at, decl) in checker.alias(ty).map(|it| checker.binder.declarations(it.symbol)).unwrap_or_default() {
            if let DeclKind::Alias(alias) = decl.kind {
                self.add(checker, at.file, &alias.ty);
            }
        }
        let Some(next) = next.filter(|_| checker.is(ty, Flags::OBJECT | Flags::INTERSECTION)) else { return };
        let (next, shape) = (next.map(|ty| checker.without(ty, Flags::NULLISH)), checker.shape(ty));
        let is_next = |checker: &mut Checker<'a>, ty| next.either(|it| it == checker.without(ty, Flags::NULLISH));
        for prop in shape.props() {
            if prop.origin.is_some_and(|it| is_editable(checker, it.file))
                && let own = checker.prop_type(prop)
                && is_next(checker, own)
            {
                self.add_prop(checker, Some(prop));
            }
        }
        for index in shape.indexes {
            if is_next(checker, index.value) {
                self.add_members_at(checker, index.place);
            }
        }
        for &signature in shape.calls {
            if let Some((file, function)) = checker.declaration_of(signature) {
                self.add_function(checker, file, function);
            }
        }
    }

    pub fn add_members_at(&mut self, checker: &Checker<'a>, place: Option<Spot>) {
        let Some((file, span)) = place.filter(|&(file, _)| is_editable(checker, file)) else { return };
        for decl in &checker.binder.tree(file).declarations {
            let members = members_of(decl.kind).iter().filter(|it| it.span.contains(span));
            members.for_each(|member| self.add_member(checker, file, member));
        }
    }

    /// For a member of a type: its own annotations, those of the members that it overrides, and the index signatures.
    /// For a type argument: the argument, and the constraint that it must fit.
    fn add_declared(&mut self, checker: &mut Checker<'a>, file: FileId, span: Span) {
        let tree = checker.binder.tree(file);
        for (id, decl) in (0..).map(DeclId).zip(&tree.declarations) {
            for member in members_of(decl.kind).iter().filter(|it| it.key_span == span || decl.span == span) {
                let symbol = checker.binder.symbol_of(DeclRef { file, id });
                let declared = checker.declared_type(symbol);
                for index in checker.shape(declared).indexes {
                    self.add_members_at(checker, index.place);
                }
                let name = checker.member_name(file, member.key).map(|(name, _)| name);
                for ancestor in ancestors(checker, DeclRef { file, id }) {
                    let overridden = name.and_then(|name| checker.shape(ancestor).get(name));
                    self.add_prop(checker, overridden);
                }
                self.add_member(checker, file, member);
            }
        }
        for reference in &tree.references {
            let Some(position) = reference.arguments.iter().position(|it| it.span == span) else { continue };
            let symbol = checker.binder.resolve(file, &reference.path, Meaning::TYPE);
            for (at, decl) in symbol.map(|it| checker.binder.declarations(it)).unwrap_or_default() {
                let parameter = decl.type_parameters().get(position);
                if let Some(bound) =
                    parameter.and_then(|&id| checker.binder.tree(at.file).type_parameter(id).constraint)
                {
                    self.add(checker, at.file, bound);
                }
            }
            self.add(checker, file, &reference.arguments[position]);
        }
    }
}

/// The members of a class, an interface, or an alias of a type literal.
pub fn members_of<'a>(kind: DeclKind<'a>) -> &'a [Member<'a>] {
    match kind {
        DeclKind::Class(class) | DeclKind::Interface(class) => class.members,
        DeclKind::Alias(alias) if let TypeKind::Object(members) = alias.ty.kind => members.list,
        _ => &[],
    }
}

pub fn types_in_function<'a>(function: &'a Function<'a>) -> impl Iterator<Item = &'a TypeNode<'a>> {
    function.parameters.iter().filter_map(|it| it.ty).chain(function.this).chain(function.result)
}

pub fn types_in_member<'a>(member: &Member<'a>) -> Vec<&'a TypeNode<'a>> {
    match (member.kind, member.function()) {
        (MemberKind::Property { ty, .. }, _) => Vec::from_iter(ty),
        (MemberKind::Index { value, .. }, _) => vec![value],
        (_, function) => function.into_iter().flat_map(types_in_function).collect(),
    }
}

/// The functions and the function types that have `span` in their list of parameters, from the outermost.
pub fn functions_taking<'a>(checker: &Checker<'a>, (file, span): Spot) -> Vec<&'a Function<'a>> {
    let (mut functions, mut types) = (Vec::new(), Vec::new());
    let add_members = |members: &'a [Member<'a>], functions: &mut Vec<_>, types: &mut Vec<_>| {
        for member in members.iter().filter(|it| it.span.contains(span)) {
            functions.extend(member.function());
            types.extend(types_in_member(member));
        }
    };
    walk_where(checker, file, whole_file(checker, file), |node| match node {
        Node::Function(function) if function.span.contains(span) => {
            functions.push(function);
            types.extend(types_in_function(function));
            true
        }
        Node::Function(_) => false,
        _ => true,
    });
    for decl in &checker.binder.tree(file).declarations {
        match decl.kind {
            DeclKind::Alias(alias) => types.push(&alias.ty),
            DeclKind::Variable(variable) => types.extend(variable.ty),
            kind => add_members(members_of(kind), &mut functions, &mut types),
        }
    }
    while let Some(node) = types.pop() {
        match node.kind {
            _ if !node.span.contains(span) => {}
            TypeKind::Union(nodes) | TypeKind::Intersection(nodes) => types.extend(nodes),
            TypeKind::Array(list) | TypeKind::Tuple(list) => types.extend(list.types),
            TypeKind::Reference(reference) => types.extend(reference.arguments),
            TypeKind::Mapped(mapped) => types.push(mapped.value),
            TypeKind::Object(members) => add_members(members.list, &mut functions, &mut types),
            _ => {}
        }
    }
    let takes_it = |function: &&Function| {
        function.parameters.iter().any(|it| it.span.contains(span) || it.ty.is_some_and(|ty| ty.span.contains(span)))
    };
    functions.retain(takes_it);
    functions.sort_by_key(|it| it.span.start);
    functions.dedup_by_key(|it| it.span);
    functions
}

/// Whether it is the whole type of a variable with an initializer, or of the result of a function with a body.
pub fn annotates_value<'a>(checker: &Checker<'a>, written: &Written<'a>) -> bool {
    let (file, mut found) = (written.file, false);
    let is_it = |node: Option<&TypeNode>| node.is_some_and(|it| it.span == written.node.span);
    walk(checker, file, whole_file(checker, file), |node| {
        found |= match node {
            Node::Function(function) => function.body.is_some() && is_it(function.result),
            Node::Stmt(Stmt::Declaration(id))
                if let DeclKind::Variable(it) = checker.binder.tree(file).decl(id).kind =>
            {
                it.value.is_some() && !matches!(it.binding, Binding::Parameter(..)) && is_it(it.ty)
            }
            _ => false,
        }
    });
    found
}

/// Whether it is a part of the type of a function's result.
pub fn is_in_result<'a>(checker: &Checker<'a>, Written { file, node, .. }: &Written<'a>) -> bool {
    let mut found = false;
    walk(checker, *file, whole_file(checker, *file), |it| {
        found |= matches!(it, Node::Function(Function { result: Some(result), .. }) if result.span.contains(node.span))
    });
    found
}

/// Whether a place is in a declaration file or after `declare`, and so describes code that no trial sees.
pub fn is_ambient(checker: &Checker, (file, span): Spot) -> bool {
    let tree = checker.binder.tree(file);
    let statement = tree.statement_around(span).map_or("", |it| code_at(checker, file, it));
    let mut words = statement.split_whitespace().skip_while(|&word| word == "export");
    checker.binder.source(file).kind() == FileKind::Declaration
        || (words.next() == Some("declare") && !matches!(words.next(), Some("type" | "interface")))
}

/// Whether a trial can vouch for another type in this place. It cannot where the annotation is ambient, or is among the
/// parameters of a method or a function that has no body.
pub fn may_retype(checker: &Checker, written: &Written) -> bool {
    let (file, span) = (written.file, written.node.span);
    let tree = checker.binder.tree(file);
    let is_signature = |function: &&Function| {
        let declares_it = |kind| matches!(kind, DeclKind::Function(it) if std::ptr::eq(it, *function));
        function.body.is_none() && (function.is_method || tree.declarations.iter().any(|it| declares_it(it.kind)))
    };
    let functions = functions_taking(checker, (file, span));
    // What a function type does with a callback that it takes is up to implementations, which may be anywhere.
    let is_in_callback = functions.iter().rev().skip(1).any(|it| it.body.is_none());
    is_editable(checker, file)
        && !is_ambient(checker, (file, span))
        && !is_in_callback
        && !functions.iter().any(is_signature)
}
