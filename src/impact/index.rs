//! What the spreading of marks needs to know of one file. It is kept with the file, since the trials of cures and the
//! checks after edits ask the same of most files again and again.

use std::sync::{Arc, Mutex};

use memchr::memmem;
use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use super::bodies::sealed_in;
use super::statements::has_effects;
use crate::pool::lock;
use crate::source::SourceFile;
use crate::syntax::{Binding, DeclId, DeclKind, Name, ScopeId, Span, Tree};

/// A top-level statement that mentions a name.
#[derive(Copy, Clone)]
pub struct User {
    /// Its index in `Tree::top_level`.
    pub statement: usize,
    /// Whether it has the name only in [sealed bodies](super::bodies).
    pub is_sealed: bool,
}

#[derive(Default)]
struct Statement {
    has_effects: OnceCell<bool>,
    sealed_bodies: OnceCell<Vec<Span>>,
    variables: OnceCell<Vec<DeclId>>,
}

struct Facts {
    imports: Vec<DeclId>,
    stars: Vec<ScopeId>,
    inline_imports: Vec<(usize, Option<Box<str>>)>,
    /// The top-level variables whose types can depend on other statements.
    variables: Vec<DeclId>,
    /// The offsets of the Unicode escapes, each of which could spell any name.
    escapes: Vec<usize>,
    statements: Vec<Statement>,
    users: Mutex<FxHashMap<u64, Arc<[User]>>>,
}

#[derive(Copy, Clone)]
pub struct Index<'f> {
    pub tree: &'f Tree<'f>,
    text: &'f str,
    facts: &'f Facts,
}

impl Facts {
    fn of(tree: &Tree, text: &str) -> Self {
        let is_import = |kind| matches!(kind, DeclKind::Link(path) if path.module.is_some());
        let is_open = |kind| matches!(kind, DeclKind::Variable(it) if it.binding != Binding::Const || it.evolves());
        let placed = |(at, specifier): (usize, Option<&str>)| Some((statement_at(tree, at)?, specifier.map(Box::from)));
        Self {
            imports: (0..).zip(&tree.declarations).filter(|it| is_import(it.1.kind)).map(|it| DeclId(it.0)).collect(),
            stars: (0..).zip(&tree.scopes).filter(|it| !it.1.stars.is_empty()).map(|it| ScopeId(it.0)).collect(),
            inline_imports: inline_specifiers(text).into_iter().filter_map(placed).collect(),
            variables: tree.within(ScopeId::FILE).filter(|&id| is_open(tree.decl(id).kind)).collect(),
            escapes: escapes(text).collect(),
            statements: tree.top_level.iter().map(|_| Statement::default()).collect(),
            users: Mutex::default(),
        }
    }
}

impl<'f> Index<'f> {
    pub fn of(file: &'f SourceFile) -> Self {
        let (tree, text) = (file.syntax().tree(), file.text());
        Self { tree, text, facts: file.attached(|_| Facts::of(tree, text)) }
    }

    /// The declarations that import or re-export a name.
    pub fn imports(self) -> &'f [DeclId] {
        &self.facts.imports
    }

    /// The scopes that have an `export *`.
    pub fn stars(self) -> &'f [ScopeId] {
        &self.facts.stars
    }

    /// Each statement with an `import("x")` or a `declare module "x"`, and that specifier unless it could be any.
    pub fn inline_imports(self) -> impl Iterator<Item = (usize, Option<&'f str>)> {
        self.facts.inline_imports.iter().map(|(statement, specifier)| (*statement, specifier.as_deref()))
    }

    pub fn has_effects(self, statement: usize) -> bool {
        let find = || has_effects(self.tree, self.tree.top_level[statement], self.text);
        *self.facts.statements[statement].has_effects.get_or_init(find)
    }

    /// The top-level variables that `code` mentions, and whose types it may therefore decide. The type of a `let` or
    /// `var` can depend on any statement that assigns to it, and that of `const list = []` on any that pushes to it.
    pub fn variables_in(self, code: &str) -> Vec<DeclId> {
        let is_mentioned = |&id: &DeclId| mentions(code, self.tree.decl(id).name.text()).next().is_some();
        self.facts.variables.iter().copied().filter(is_mentioned).collect()
    }

    /// As [`Self::variables_in`], for one of the file's own statements.
    pub fn variables_of(self, statement: usize) -> &'f [DeclId] {
        let find = || self.variables_in(self.tree.top_level[statement].of(self.text));
        self.facts.statements[statement].variables.get_or_init(find)
    }

    /// The statements that mention a name, in order.
    pub fn users(self, name: Name) -> Arc<[User]> {
        let find = || {
            let offsets = words(self.text, name.text()).chain(self.facts.escapes.iter().copied());
            let mut uses: Vec<_> = offsets.filter_map(|at| Some((statement_at(self.tree, at)?, at as u32))).collect();
            uses.sort_unstable();
            let user = |uses: &[(usize, u32)]| User {
                statement: uses[0].0,
                is_sealed: uses.iter().all(|&(statement, at)| self.is_sealed(statement, at)),
            };
            uses.chunk_by(|a, b| a.0 == b.0).map(user).collect()
        };
        lock(&self.facts.users).entry(name.id()).or_insert_with(find).clone()
    }

    fn is_sealed(self, statement: usize, offset: u32) -> bool {
        let find = || sealed_in(self.tree, self.tree.top_level[statement]).iter().map(|it| it.body.span).collect();
        let bodies = self.facts.statements[statement].sealed_bodies.get_or_init(find);
        bodies[..bodies.partition_point(|it| it.start <= offset)].last().is_some_and(|it| offset < it.end)
    }
}

/// The offset and the specifier of each `import("x")`, as a type or a call, and of each `declare module "x"`. Behind a
/// comment, or with an escape, it could be any specifier, which is given as `None`.
fn inline_specifiers(text: &str) -> Vec<(usize, Option<&str>)> {
    let (quotes, mut all) = (['"', '\'', '`'], Vec::new());
    for keyword in ["import", "module"] {
        for at in memmem::find_iter(text.as_bytes(), keyword) {
            let rest = text[at + keyword.len()..].trim_start();
            let argument = if keyword == "import" { rest.strip_prefix('(').map(str::trim_start) } else { Some(rest) };
            if rest.starts_with("/*") || argument.is_some_and(|it| it.starts_with("/*") || it.starts_with("//")) {
                all.push((at, None));
            } else if let Some(specifier) = argument.and_then(|it| it.strip_prefix(quotes)?.split(quotes).next()) {
                all.push((at, Some(specifier).filter(|it| !it.contains('\\'))));
            }
        }
    }
    all
}

fn statement_at(tree: &Tree, offset: usize) -> Option<usize> {
    tree.statement_index(Span { start: offset as u32, end: offset as u32 + 1 })
}

/// The offsets at which `name` is a whole word, and those of any Unicode escape, which could spell it.
pub fn mentions<'t>(text: &'t str, name: &'t str) -> impl Iterator<Item = usize> {
    words(text, name).chain(escapes(text))
}

fn words<'t>(text: &'t str, name: &'t str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let is_word = |at: usize| bytes.get(at).is_some_and(|byte| byte.is_ascii_alphanumeric() || b"_$".contains(byte));
    memmem::find_iter(bytes, name).filter(move |&at| !is_word(at.wrapping_sub(1)) && !is_word(at + name.len()))
}

fn escapes(text: &str) -> impl Iterator<Item = usize> {
    memmem::find_iter(text.as_bytes(), "\\u")
}
