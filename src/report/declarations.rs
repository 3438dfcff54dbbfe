//! Lists the generic types that a file declares, and describes their variances for the report.

use rustc_hash::FxHashSet;

use super::{Declaration, TypeParameter};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::relate::{Marks, Mode};
use crate::syntax::{Decl, DeclKind, FileKind, ScopeId, ScopeKind, Visibility};
use crate::types::Checker;
use crate::variance::Variance;

/// A generic class, interface or alias, at one of its declarations.
#[derive(Copy, Clone)]
pub struct Declared<'a> {
    pub symbol: SymbolId,
    pub file: FileId,
    pub decl: &'a Decl<'a>,
    pub is_exported: bool,
}

pub(super) const CUT_OFF: &str = "it was cut off by a limit on depth or work";

fn reason(marks: Marks) -> Option<&'static str> {
    let reasons = [
        (Marks::LIMIT, CUT_OFF),
        (Marks::UNRESOLVED, "it depends on a type that was not resolved"),
        (Marks::UNINFERRED, "it depends on a type that is not written and could not be inferred"),
        (Marks::ENTRY, "it depends on the type at which the compiler enters a cycle of types"),
        (Marks::UNMEASURABLE, "the compiler finds it unmeasurable, and compares the members of each two instances"),
        (Marks::UNRELIABLE, "the compiler finds it unreliable, and compares members where the arguments do not fit"),
    ];
    reasons.into_iter().find(|(mark, _)| marks.contains(*mark)).map(|(_, reason)| reason)
}

impl<'a> Checker<'a> {
    /// The generic types of a file, in order. A merged type is listed only at its first declaration in a root file.
    pub fn declared_in(&mut self, file: FileId) -> Vec<Declared<'a>> {
        let tree = self.binder.tree(file);
        let generics = (0..)
            .zip(&tree.declarations)
            .filter(|(_, decl)| !decl.type_parameters().is_empty() && !decl.name.text().is_empty());
        let (mut list, mut linked, mut seen) = (Vec::new(), None, FxHashSet::default());
        for (id, decl) in generics {
            let at = DeclRef { file, id: crate::syntax::DeclId(id) };
            let symbol = self.binder.symbol_of(at);
            if !seen.insert(symbol) {
                continue;
            }
            let is_root =
                |file: FileId| self.binder.program.modules.get(file.0 as usize).is_some_and(|module| module.is_root);
            let is_listed = |(other, decl): &(DeclRef, &Decl)| {
                (other.file == file || is_root(other.file)) && !decl.type_parameters().is_empty()
            };
            if self.binder.declarations(symbol).into_iter().filter(is_listed).map(|(at, _)| at).min() == Some(at) {
                list.push(Declared { symbol, file, decl, is_exported: self.is_exported(at, &mut linked) });
            }
        }
        list.sort_by_key(|declared| declared.decl.span);
        list
    }

    /// Whether other files can name a declaration. `linked` caches what its file exports by a list or an assignment.
    pub fn is_exported(&mut self, mut at: DeclRef, linked: &mut Option<FxHashSet<SymbolId>>) -> bool {
        let tree = self.binder.tree(at.file);
        loop {
            let decl = tree.decl(at.id);
            let is_global = match tree.scope(decl.scope).kind {
                ScopeKind::Global => true,
                ScopeKind::File => {
                    !self.binder.is_module(at.file) && self.binder.source(at.file).kind() == FileKind::Declaration
                }
                _ => false,
            };
            if decl.visibility == Visibility::Local && !is_global {
                let symbol = self.binder.symbol_of(at);
                if !linked.get_or_insert_with(|| self.linked_exports(at.file)).contains(&symbol) {
                    return false;
                }
            }
            let ScopeKind::Namespace(id) = tree.scope(decl.scope).kind else { return true };
            at.id = id;
        }
    }

    fn linked_exports(&mut self, file: FileId) -> FxHashSet<SymbolId> {
        let mut symbols = FxHashSet::default();
        for decl in self.binder.tree(file).declarations.iter().filter(|decl| decl.visibility != Visibility::Local) {
            if let DeclKind::Link(path) = decl.kind
                && path.module.is_none()
            {
                let meanings = [Meaning::TYPE, Meaning::NAMESPACE];
                symbols.extend(meanings.into_iter().filter_map(|it| self.binder.resolve(file, path, it)));
            }
        }
        symbols
    }

    /// The name with the namespaces around it, as in `Outer.Inner`.
    pub fn qualified_name(&self, file: FileId, decl: &Decl<'a>) -> String {
        let tree = self.binder.tree(file);
        let around = |scope: ScopeId| {
            if let ScopeKind::Namespace(id) = tree.scope(scope).kind { Some(tree.decl(id)) } else { None }
        };
        let mut names: Vec<&str> =
            std::iter::successors(Some(decl), |inner| around(inner.scope)).map(|it| it.name.text()).collect();
        names.reverse();
        names.join(".")
    }

    /// The report's entry for a type, without the uses of its parameters.
    pub fn describe(&mut self, declared: Declared<'a>) -> Declaration {
        let Declared { symbol, file, decl, is_exported } = declared;
        let (generic, tree) = (self.generic(symbol), self.binder.tree(file));
        let (compiler, sound) = (self.measures(symbol, Mode::COMPILER), self.measures(symbol, Mode::SOUND));
        let type_parameters = (generic.outer..compiler.len()).zip(decl.type_parameters()).map(|(index, &id)| {
            let approximate_reason = reason(compiler[index].marks | (sound[index].marks & Marks::DOUBTS));
            TypeParameter {
                name: tree.type_parameter(id).name.text().to_owned(),
                variance: compiler[index].variance,
                sound_variance: sound[index].variance,
                annotation: self.annotation(generic.parameters[index]).and_then(Variance::annotation),
                approximate: approximate_reason.is_some(),
                approximate_reason,
                uses: None,
            }
        });
        let type_parameters = type_parameters.collect();
        let is_class = self.binder.declarations(symbol).iter().any(|(_, decl)| matches!(decl.kind, DeclKind::Class(_)));
        let kind = match (generic.is_alias, is_class) {
            (true, _) => "alias",
            (false, true) => "class",
            (false, false) => "interface",
        };
        let (name, place) = (self.qualified_name(file, decl), self.place(file, decl.span));
        Declaration { name, kind, exported: is_exported, place, type_parameters }
    }
}
