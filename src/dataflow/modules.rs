//! Crosses the borders of files: from an import to the variable that it stands for, and from an export to its uses.

use std::rc::Rc;

use super::form::{Op, TOP, Variable, root_of_reference};
use super::{Callee, Dataflow, FrameId, MODELS, Point, first_declaration};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{DEFAULT, DeclId, DeclKind, ScopeKind, Visibility};

/// The steps that it costs to look at one more file.
pub(super) const FILE_STEPS: usize = 16;

impl<'a> Dataflow<'_, 'a> {
    /// The frame in which a variable is declared, and the variable there. They differ from those given for an import.
    pub(super) fn home(&mut self, frame: FrameId, variable: Variable) -> Option<(FrameId, Variable)> {
        let point = Point { frame, pc: 0 };
        let file = self.file(point);
        if let Variable::Declared(id) = variable
            && matches!(self.syntax(file).0.decl(id).kind, DeclKind::Link(_))
        {
            let link = self.checker.binder.symbol_of(DeclRef { file, id });
            let symbol = self.checker.binder.follow(link, Meaning::VALUE)?;
            return self.home_of_symbol(symbol);
        }
        Some((self.frame_seen_from(frame, self.form_at(point).owner(variable)), variable))
    }

    fn home_of_symbol(&mut self, symbol: SymbolId) -> Option<(FrameId, Variable)> {
        let is_value = |kind| matches!(kind, DeclKind::Variable(_) | DeclKind::Function(_) | DeclKind::Class(_));
        let (at, _) = self.checker.binder.declarations(symbol).into_iter().find(|it| is_value(it.1.kind))?;
        self.has_code(at.file).then_some(())?;
        let variable = Variable::Declared(first_declaration(self.checker.binder.tree(at.file), at.id));
        Some((self.intern(Callee { file: at.file, routine: TOP, outer: None }, None), variable))
    }

    /// The variable that a load reads, if it takes a member of a module or a namespace.
    pub(super) fn module_member(&mut self, load: Point) -> Option<(FrameId, Variable)> {
        let symbol = self.member_symbol(load)?;
        self.home_of_symbol(symbol)
    }

    fn member_symbol(&mut self, load: Point) -> Option<SymbolId> {
        let ((file, expr), form) = (self.expr(load)?, self.form_at(load));
        let Some(Variable::Declared(root)) = root_of_reference(form.instructions, load.pc, drop) else { return None };
        let tree = self.checker.binder.tree(file);
        let mut merged = tree.named(tree.decl(root).scope, tree.decl(root).name);
        merged.any(|it| matches!(tree.decl(it).kind, DeclKind::Link(_) | DeclKind::Namespace(..))).then_some(())?;
        self.checker.typer(file).named_value(expr)
    }

    /// Where a top-level variable is read through an import or a namespace. It is `None` if the variable is not
    /// exported, or if the steps run out.
    pub(super) fn references(&mut self, file: FileId, id: DeclId) -> Option<Rc<[Point]>> {
        let tree = self.syntax(file).0;
        let decl = tree.decl(id);
        let is_alias = |&it: &DeclId| match tree.decl(it).kind {
            DeclKind::Link(path) => path.module.is_none() && path.names == [decl.name],
            _ => false,
        };
        if file == MODELS
            || matches!(decl.kind, DeclKind::Link(_))
            || matches!(tree.scope(decl.scope).kind, ScopeKind::Local)
            || (decl.visibility == Visibility::Local
                && !self.forms.index.links_in(&self.checker.binder, file).iter().any(is_alias))
        {
            return None;
        }
        if let Some(known) = self.references.get(&(file, id)) {
            return Some(known.clone());
        }
        let (at, mut points) = (DeclRef { file, id }, Vec::new());
        let (found, symbol) =
            (self.forms.index.imports_of(&mut self.checker.binder, at), self.checker.binder.symbol_of(at));
        self.reading.files.extend(&found.exporters);
        self.reading.has_default |= found.names.contains(&DEFAULT);
        self.reading.names.extend(found.names.iter().map(|it| it.text().to_owned()));
        // Each file is paid for before it is lowered, so that a name which the whole project uses is given up on early.
        for link in &found.links {
            (!self.spend(FILE_STEPS)).then_some(())?;
            let form = self.form(link.file);
            let reads =
                form.mentions(Variable::Declared(link.id)).iter().filter(|&&it| matches!(form.at(it).op, Op::Read(_)));
            points.extend(reads.map(|&it| self.point(link.file, it)));
        }
        for &other in &found.qualifiers {
            (!self.spend(FILE_STEPS)).then_some(())?;
            for (pc, instruction) in (0..).zip(self.form(other).instructions) {
                if matches!(instruction.op, Op::Load { .. })
                    && instruction.op.property().is_some_and(|it| found.names.contains(&it))
                {
                    let point = self.point(other, pc);
                    points.extend((self.member_symbol(point) == Some(symbol)).then_some(point));
                }
            }
        }
        Some(self.references.entry((file, id)).or_insert(points.into()).clone())
    }
}
