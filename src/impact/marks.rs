//! Tracks which statements and names of one file an edit affects. Names are searched for in the text, so one that is
//! only a property, or is in a string or a comment, counts too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bodies::outward_digest;
use super::index::{Index, User};
use super::statements::{declared_in, has_effects};
use crate::project::{Module, Program};
use crate::source::SourceFile;
use crate::syntax::{
    DEFAULT, Decl, DeclId, DeclKind, EXPORT_EQUALS, FileKind, Name, Path, ScopeId, Span, Tree, Visibility,
};

/// Each mark costs a search of the file. With more marks than this, the whole file is marked instead.
const MOST_MARKS: usize = 256;

/// The exports of a module whose meaning may have changed.
#[derive(Clone, Default)]
pub struct Exports {
    names: FxHashSet<u64>,
    is_all: bool,
}

impl Exports {
    pub fn is_empty(&self) -> bool {
        !self.is_all && self.names.is_empty()
    }
}

/// Something that has been marked, but whose mark has not yet been spread to what depends on it.
enum Marked<'p> {
    Statement(usize),
    Local(Name<'p>),
}

pub struct Marks<'p> {
    program: &'p Program,
    module: &'p Module,
    /// Whether the file may declare globals or augment a module.
    is_declaring: bool,
    is_edited: bool,
    is_all: bool,
    /// The marked statements, as indexes into `Tree::top_level`.
    statements: FxHashSet<usize>,
    /// Those of them whose mark goes on to the names that they declare. The others are affected only in sealed bodies.
    opened: FxHashSet<usize>,
    locals: FxHashSet<u64>,
    steps: Vec<Marked<'p>>,
    pub exports: Exports,
}

impl<'p> Marks<'p> {
    pub fn new(program: &'p Program, module: u32) -> Self {
        Self {
            program,
            module: &program.modules[module as usize],
            is_declaring: program.declaring.binary_search(&module).is_ok(),
            is_edited: false,
            is_all: false,
            statements: FxHashSet::default(),
            opened: FxHashSet::default(),
            locals: FxHashSet::default(),
            steps: Vec::new(),
            exports: Exports::default(),
        }
    }

    /// A number that grows with every new mark, so that a caller can tell whether anything was added.
    pub fn count(&self) -> usize {
        let wholes = usize::from(self.is_all) + usize::from(self.exports.is_all);
        wholes + self.statements.len() + self.opened.len() + self.locals.len() + self.exports.names.len()
    }

    pub fn is_affected(&self) -> bool {
        self.is_edited || self.count() > 0
    }

    /// Whether more is affected than its imports and exports.
    pub fn affects_code(&self) -> bool {
        self.is_edited || self.is_all || !self.statements.is_empty()
    }

    /// A `declare global` or `declare module` block declares no name of its file, so a mark on it marks the whole.
    pub fn changes_globals(&self) -> bool {
        self.is_declaring && self.is_all
    }

    /// The marked statements, in order. If the whole file is marked, one span covers it.
    pub fn statements(&self) -> Vec<Span> {
        if self.is_all {
            return vec![Span { start: 0, end: self.module.file.text().len() as u32 }];
        }
        let top_level = &self.module.file.syntax().tree().top_level;
        let mut spans: Vec<Span> = self.statements.iter().map(|&index| top_level[index]).collect();
        spans.sort_unstable();
        spans
    }

    /// Lists the marked exports that the file declares. `None` if another file could use one under any name.
    pub fn add_export_names(&self, names: &mut Vec<String>) -> Option<()> {
        let is_marked = |name: Name| self.exports.names.contains(&name.id());
        (!self.exports.is_all && !is_marked(DEFAULT) && !is_marked(EXPORT_EQUALS)).then_some(())?;
        let tree = self.module.file.syntax().tree();
        let declared = tree.within(ScopeId::FILE).map(|id| tree.decl(id).name);
        names.extend(declared.filter(|&name| is_marked(name)).map(|name| name.to_string()));
        Some(())
    }

    pub fn mark_all(&mut self) {
        (self.is_all, self.exports.is_all) = (true, true);
    }

    /// Marks the statements that differ from those of an earlier version.
    pub fn mark_edits(&mut self, old: &'p SourceFile) {
        let new = &*self.module.file;
        if old.version() == new.version() {
            return;
        }
        self.is_edited = true;
        let (Some(old_tree), Some(tree)) = (divisible_tree(old), divisible_tree(new)) else { return self.mark_all() };
        let facts = Index::of(new);
        let texts = old_tree.top_level.iter().map(|span| span.of(old.text()));
        let indexes: FxHashMap<&str, usize> = texts.zip(0..).collect();
        let kept: FxHashSet<&str> = tree.top_level.iter().map(|span| span.of(new.text())).collect();
        let outward = |tree, span, text| (!has_effects(tree, span, text)).then(|| outward_digest(tree, span, text));
        let changed = old_tree.top_level.iter().zip(0..).filter(|(span, _)| !kept.contains(span.of(old.text())));
        let alike: FxHashMap<u64, usize> =
            changed.filter_map(|(&span, index)| Some((outward(old_tree, span, old.text())?, index))).collect();
        // Only statements that keep their order are matched, since the order of overloads and in unions follows it.
        let (mut next, mut removed) = (0, Vec::new());
        for (index, span) in tree.top_level.iter().enumerate() {
            let same = indexes.get(span.of(new.text()));
            let counterpart = same.or_else(|| alike.get(&outward(tree, *span, new.text())?));
            let Some(&old_index) = counterpart.filter(|&&old_index| old_index >= next) else {
                self.mark_statement(index);
                continue;
            };
            removed.extend(std::mem::replace(&mut next, old_index + 1)..old_index);
            if same.is_none() {
                self.statements.insert(index);
                self.mark_each(tree, facts.variables_of(index));
                self.mark_each(tree, &facts.variables_in(old_tree.top_level[old_index].of(old.text())));
            }
        }
        removed.extend(next..old_tree.top_level.len());
        if removed.len() > MOST_MARKS {
            return self.mark_all();
        }
        for span in removed.into_iter().map(|index| old_tree.top_level[index]) {
            if has_effects(old_tree, span, old.text()) {
                return self.mark_all();
            }
            self.mark_each(tree, &facts.variables_in(span.of(old.text())));
            declared_in(old_tree, span).for_each(|decl| self.mark_declaration(decl));
        }
        self.spread(facts);
    }

    /// Marks what the file takes from the changed exports of `target`.
    pub fn mark_imports(&mut self, target: u32, exports: &Exports) {
        let module = self.module;
        let specifiers: Vec<&str> = module.specifiers_of(target).collect();
        let leads_there = |specifier: &str| specifiers.contains(&specifier);
        let is_divisible = !self.is_all && !module.jsx_runtime().is_some_and(leads_there);
        let Some(tree) = is_divisible.then(|| divisible_tree(&module.file)).flatten() else { return self.mark_all() };
        let is_changed = |path: &Path| match path.names.first() {
            _ if exports.is_all || exports.names.contains(&EXPORT_EQUALS.id()) => true,
            // A default import of a module without a default export gives the whole module.
            Some(&name) if name != DEFAULT || self.has_default_export(target) => exports.names.contains(&name.id()),
            _ => true,
        };
        let facts = Index::of(&module.file);
        let imports = facts.imports().iter().map(|&id| tree.decl(id)).filter(|decl| match decl.kind {
            DeclKind::Link(path) => path.module.is_some_and(leads_there) && is_changed(path),
            _ => false,
        });
        for decl in imports.collect::<Vec<_>>() {
            if decl.scope == ScopeId::FILE { self.mark_declaration(decl) } else { self.mark_all() }
        }
        let with_stars = facts.stars().iter().map(|&id| tree.scope(id));
        for scope in with_stars.filter(|scope| scope.stars.iter().any(|it| leads_there(it))) {
            self.exports.is_all |= exports.is_all;
            self.exports.names.extend(&exports.names);
            if scope.parent.is_some() {
                self.mark_all();
            }
        }
        for (index, _) in facts.inline_imports().filter(|(_, specifier)| specifier.is_none_or(leads_there)) {
            self.mark_statement(index);
        }
        self.spread(facts);
    }

    /// This is asked only of a module whose exports are not all marked, so that module has been parsed already.
    fn has_default_export(&self, module: u32) -> bool {
        self.program.source(module).syntax().tree().named(ScopeId::FILE, DEFAULT).next().is_some()
    }

    fn mark_statement(&mut self, index: usize) {
        self.statements.insert(index);
        self.steps.extend(self.opened.insert(index).then_some(Marked::Statement(index)));
    }

    fn mark_local(&mut self, name: Name<'p>) {
        self.steps.extend(self.locals.insert(name.id()).then_some(Marked::Local(name)));
    }

    fn mark_declaration(&mut self, decl: &Decl<'p>) {
        self.exports.names.extend((decl.visibility != Visibility::Local).then_some(decl.name.id()));
        if decl.visibility != Visibility::OnlyExported {
            self.mark_local(decl.name);
        }
    }

    fn mark_each(&mut self, tree: &Tree<'p>, declarations: &[DeclId]) {
        declarations.iter().for_each(|&id| self.mark_declaration(tree.decl(id)));
    }

    fn spread(&mut self, facts: Index<'p>) {
        let (file, tree) = (&*self.module.file, facts.tree);
        let jsx_factory = self.module.jsx_factory_root().unwrap_or(&self.program.settings.jsx_factory_root);
        while let Some(step) = self.steps.pop().filter(|_| !self.is_all) {
            match step {
                _ if self.statements.len() + self.locals.len() > MOST_MARKS => self.mark_all(),
                Marked::Statement(index) if facts.has_effects(index) => self.mark_all(),
                Marked::Statement(index) => {
                    declared_in(tree, tree.top_level[index]).for_each(|decl| self.mark_declaration(decl));
                    self.mark_each(tree, facts.variables_of(index));
                }
                Marked::Local(name) if file.kind() == FileKind::Tsx && name.text() == jsx_factory => self.mark_all(),
                Marked::Local(name) => self.mark_users(facts, name),
            }
        }
    }

    fn mark_users(&mut self, facts: Index<'p>, name: Name) {
        let (tree, users) = (facts.tree, facts.users(name));
        if users.len() > MOST_MARKS {
            return self.mark_all();
        }
        for &User { statement: index, is_sealed } in users.iter() {
            if self.opened.contains(&index) {
                continue;
            }
            if is_sealed {
                self.statements.insert(index);
                continue;
            }
            let declared: Vec<&Decl> = declared_in(tree, tree.top_level[index]).collect();
            if declared.is_empty() || !declared.iter().all(|decl| matches!(decl.kind, DeclKind::Link(_))) {
                self.mark_statement(index);
                continue;
            }
            // The names in a list of imports or exports have nothing to do with each other.
            for decl in declared {
                if matches!(decl.kind, DeclKind::Link(path) if path.module.is_none() && path.names.first() == Some(&name))
                {
                    self.mark_declaration(decl);
                }
            }
        }
    }
}

/// The tree of a file whose statements can be judged one by one. In a script all are global, in a declaration file one
/// statement can change what the others export, and a component has names that are in no statement.
fn divisible_tree(file: &SourceFile) -> Option<&Tree<'_>> {
    let tree = (file.kind() != FileKind::Declaration && !file.is_component()).then(|| file.syntax().tree())?;
    (tree.is_module && !tree.is_unknown && tree.errors.is_empty()).then_some(tree)
}
