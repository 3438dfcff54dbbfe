//! Finds the functions, classes, interfaces and aliases around a written type, and gives one of them type parameters.

use super::annotations::{functions_taking, is_ambient, members_of};
use super::patch::Patch;
use super::{Spot, code_at};
use crate::bind::{DeclRef, FileId, SymbolId};
use crate::syntax::{DeclId, DeclKind, FileKind, Function, Key, MemberKind, Modifiers, ParamId, Span};
use crate::types::{Checker, Ty};

/// Something that can declare type parameters.
#[derive(Copy, Clone)]
pub enum Owner<'a> {
    Function(FileId, &'a Function<'a>),
    Type(DeclRef),
}

/// The classes, interfaces and aliases whose type parameters can be named at a spot, innermost first.
fn types_around(checker: &Checker, (file, span): Spot) -> Vec<DeclRef> {
    let has_it = |kind: DeclKind| match kind {
        DeclKind::Alias(alias) => alias.ty.span.contains(span),
        DeclKind::Class(class) | DeclKind::Interface(class) => {
            class.members.iter().any(|it| it.span.contains(span) && !it.modifiers.contains(Modifiers::STATIC))
                || class.interfaces.iter().any(|it| it.span.contains(span))
                || class.base.is_some_and(|(base, _)| base.span == span)
        }
        _ => false,
    };
    let declarations = (0..).map(DeclId).zip(&checker.binder.tree(file).declarations);
    let mut all: Vec<_> = declarations.filter(|(_, it)| has_it(it.kind)).map(|(id, _)| DeclRef { file, id }).collect();
    all.sort_by_key(|&at| std::cmp::Reverse(checker.binder.decl(at).span.start));
    all
}

/// The type parameters that can be named at a spot.
pub fn parameters_in_scope(checker: &mut Checker, (file, span): Spot) -> Vec<Ty> {
    let of_functions = functions_taking(checker, (file, span)).into_iter().map(|it| it.type_parameters);
    let of_types = types_around(checker, (file, span)).into_iter().map(|at| checker.binder.decl(at).type_parameters());
    let declared: Vec<ParamId> = of_functions.chain(of_types).flatten().copied().collect();
    let mut all = checker.typer(file).parameters_around(span).to_vec();
    all.extend(declared.into_iter().map(|id| checker.parameter(file, id)));
    all
}

impl<'a> Owner<'a> {
    /// Those that could let their users choose the type at a spot, best first.
    pub fn all_for(checker: &mut Checker<'a>, (file, span): Spot) -> Vec<Self> {
        let holder = types_around(checker, (file, span)).first().copied();
        let members = holder.map_or(&[][..], |at| members_of(checker.binder.decl(at).kind));
        let member = members.iter().find(|it| it.function().is_some_and(|it| it.span.contains(span)));
        let functions = functions_taking(checker, (file, span));
        let is_own = |it: &Function| member.and_then(|it| it.function()).is_some_and(|own| std::ptr::eq(own, it));
        let is_special = |it: &Function| {
            is_own(it) && member.is_some_and(|it| matches!(it.kind, MemberKind::Constructor(_) | MemberKind::Setter(_)))
        };
        let mut all = Vec::new();
        match functions.iter().rfind(|it| it.body.is_some()).filter(|it| !is_special(it)) {
            Some(function) => all.push(Self::Function(file, function)),
            None => {
                // A local variable is nobody else's business.
                let statements = member.and_then(|it| it.function()?.body).filter(|_| functions.is_empty());
                all.extend(holder.filter(|&at| statements.is_none() && is_whole(checker, at)).map(Self::Type));
                let signature = functions.first().filter(|it| it.body.is_none() && !it.is_method);
                all.extend(signature.map(|it| Self::Function(file, it)));
            }
        }
        all.retain(|_| !is_ambient(checker, (file, span)));
        all
    }

    pub fn symbol(self, checker: &mut Checker) -> Option<SymbolId> {
        if let Self::Type(at) = self { Some(checker.binder.symbol_of(at)) } else { None }
    }

    pub fn has_body(self) -> bool {
        matches!(self, Self::Function(_, it) if it.body.is_some())
    }

    pub fn is_alias_of(self, checker: &Checker, span: Span) -> bool {
        matches!(self, Self::Type(at) if matches!(checker.binder.decl(at).kind, DeclKind::Alias(it) if it.ty.span == span))
    }

    /// The text in which a new name must not occur yet.
    pub fn code(self, checker: &Checker<'a>) -> &'a str {
        let (file, span) = match self {
            Self::Function(file, function) => (file, function.span),
            Self::Type(at) => (at.file, checker.binder.decl(at).span),
        };
        let statement = checker.binder.tree(file).statement_around(span);
        code_at(checker, file, statement.filter(|_| matches!(self, Self::Type(_))).unwrap_or(span))
    }

    /// What to call it in a message.
    pub fn label(self, checker: &Checker<'a>) -> String {
        let (file, function) = match self {
            Self::Function(file, function) => (file, function),
            Self::Type(at) => return format!("`{}`", checker.binder.decl(at).name),
        };
        let is_it = |it: &Function| std::ptr::eq(it, function);
        let name = checker.binder.tree(file).declarations.iter().find_map(|decl| match decl.kind {
            DeclKind::Function(it) if is_it(it) => Some(decl.span),
            DeclKind::Variable(it) if it.value.is_some_and(|it| it.span == function.span) => Some(decl.span),
            kind => members_of(kind)
                .iter()
                .find(|it| !matches!(it.key, Key::None | Key::Computed(_)) && it.function().is_some_and(is_it))
                .map(|it| it.key_span),
        });
        name.map_or("the function".to_owned(), |it| format!("`{}`", code_at(checker, file, it)))
    }

    /// The span of the last type parameter that it has.
    pub fn last_parameter(self, checker: &Checker<'a>) -> Option<Span> {
        let (file, list) = match self {
            Self::Function(file, function) => (file, function.type_parameters),
            Self::Type(at) => (at.file, checker.binder.decl(at).type_parameters()),
        };
        Some(checker.binder.tree(file).type_parameter(*list.last()?).span)
    }

    /// Declares more type parameters, whose text is `list`.
    pub fn declare(self, checker: &Checker<'a>, patch: &mut Patch, list: &str) -> Option<()> {
        match (self.last_parameter(checker), self) {
            (Some(last), _) => patch.insert(last.end, format!(", {list}")),
            (None, Self::Type(at)) => patch.insert(checker.binder.decl(at).span.end, format!("<{list}>")),
            (None, Self::Function(file, function)) => {
                patch.insert(opening_bracket(checker, file, function)?, first_list(checker, file, function, list))
            }
        }
        Some(())
    }
}

/// Whether this is the only declaration of its type. Merged ones would all have to change alike.
fn is_whole(checker: &mut Checker, at: DeclRef) -> bool {
    let symbol = checker.binder.symbol_of(at);
    let is_type = |kind| matches!(kind, DeclKind::Class(_) | DeclKind::Interface(_) | DeclKind::Alias(_));
    let name = checker.binder.decl(at).name.text();
    code_at(checker, at.file, checker.binder.decl(at).span) == name
        && checker.binder.declarations(symbol).iter().filter(|(_, it)| is_type(it.kind)).count() == 1
}

/// The offset of the bracket before the parameters, which an arrow function may lack.
pub fn opening_bracket(checker: &Checker, file: FileId, function: &Function) -> Option<u32> {
    let first = function.this.map(|it| it.span).or(function.parameters.first().map(|it| it.span))?;
    let open = code_at(checker, file, Span { end: first.start, ..function.span }).rfind('(')?;
    Some(function.span.start + open as u32)
}

/// The type parameters in angle brackets, for a function that has none yet.
pub fn first_list(checker: &Checker, file: FileId, function: &Function, parameters: &str) -> String {
    let source = checker.binder.source(file);
    // Where JSX may be written, `<T>(` would open an element.
    let is_ambiguous = function.body.is_some_and(|body| body.is_arrow)
        && (source.kind() == FileKind::Tsx || [".mts", ".cts"].iter().any(|it| source.path().ends_with(it)))
        && !parameters.contains([' ', ',']);
    format!("<{parameters}{}>", if is_ambiguous { "," } else { "" })
}
