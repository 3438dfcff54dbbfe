//! References: a variable or `this`, and the properties and elements that lead from it to a value.

use smallvec::SmallVec;

use crate::bind::{FileId, Meaning, SymbolId};
use crate::syntax::{DeclId, DeclKind, Expr, ExprKind, Literal, MemberAccess, Name, Tree, Variable};
use crate::types::Checker;

/// A longer chain of accesses is not followed.
const MOST_ACCESSES: usize = 16;

#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Access<'a> {
    Property(Name<'a>),
    /// By a number that is written out.
    Position(u32),
    /// By any other index, or by iteration.
    Element,
}

pub type Accesses<'a> = SmallVec<[Access<'a>; 2]>;

pub struct Reference<'a> {
    /// A name, or `this`.
    pub root: &'a Expr<'a>,
    pub accesses: Accesses<'a>,
}

pub fn accessed_name<'a>(file: FileId, access: &MemberAccess<'a>) -> Name<'a> {
    if access.is_private { access.name.salted(file.0.into()) } else { access.name }
}

/// The object that an expression takes a part of, and that part.
pub fn last_access<'a>(file: FileId, expr: &'a Expr<'a>) -> Option<(&'a Expr<'a>, Access<'a>)> {
    Some(match expr.bare().kind {
        ExprKind::Member(access) => (&access.object, Access::Property(accessed_name(file, access))),
        ExprKind::Element(list) => (list, Access::Element),
        ExprKind::Index([object, index]) => match index.kind {
            ExprKind::Literal(Literal::String(name)) => (object, Access::Property(name)),
            ExprKind::Literal(Literal::Number(at)) if f64::from(at as u32) == at => {
                (object, Access::Position(at as u32))
            }
            _ => (object, Access::Element),
        },
        _ => return None,
    })
}

impl<'a> Reference<'a> {
    pub fn of(file: FileId, mut expr: &'a Expr<'a>) -> Option<Self> {
        let mut accesses = Accesses::new();
        while accesses.len() < MOST_ACCESSES
            && let Some((object, access)) = last_access(file, expr)
        {
            accesses.push(access);
            expr = object;
        }
        accesses.reverse();
        let root = expr.bare();
        matches!(root.kind, ExprKind::Name(..) | ExprKind::This(_)).then_some(Self { root, accesses })
    }
}

/// The variable of this file that a name means.
pub fn variable_named<'a>(tree: &Tree<'a>, name: &Expr<'a>) -> Option<(DeclId, &'a Variable<'a>)> {
    let ExprKind::Name(name, scope) = name.kind else { return None };
    let mut scopes = std::iter::successors(Some(scope), |&scope| tree.scope(scope).parent);
    let is_value = |&id: &DeclId| {
        let decl = tree.decl(id);
        !matches!(decl.kind, DeclKind::Interface(_) | DeclKind::Alias(_))
            && decl.visibility != crate::syntax::Visibility::OnlyExported
    };
    let id = scopes.find_map(|scope| tree.named(scope, name).find(is_value))?;
    if let DeclKind::Variable(variable) = tree.decl(id).kind { Some((id, variable)) } else { None }
}

impl<'a> Checker<'a> {
    /// What `name` or `namespace.name` means.
    pub fn named_value(&mut self, file: FileId, expr: &'a Expr<'a>) -> Option<SymbolId> {
        let Reference { root, accesses } = Reference::of(file, expr)?;
        let ExprKind::Name(name, scope) = root.kind else { return None };
        accesses.iter().try_fold(self.binder.lookup(file, scope, name, Meaning::VALUE)?, |space, access| {
            let Access::Property(name) = *access else { return None };
            let member = self.binder.member(space, name)?;
            self.binder.follow(member, Meaning::VALUE)
        })
    }

    /// The declaration of a symbol that is a variable.
    pub fn variable_of(&self, symbol: SymbolId) -> Option<(FileId, &'a Variable<'a>)> {
        self.binder.symbol(symbol).declarations.iter().find_map(|&at| match self.binder.decl(at).kind {
            DeclKind::Variable(variable) => Some((at.file, variable)),
            _ => None,
        })
    }
}
