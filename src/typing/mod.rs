//! Computes the types of expressions, on demand. A type that we cannot compute is opaque, and is never guessed.
//!
//! The expected type is passed down from a variable, parameter or result into its value, and the answers are cached for
//! each file. When an expression is asked about on its own, [`Typer::contextual_type`] first goes up to find the
//! expected type, so that the answer does not depend on where the question started.

mod access;
mod applicability;
mod arguments;
mod calls;
mod context;
mod declarations;
mod demands;
mod expressions;
mod functions;
mod jsx;
mod literals;
mod narrowing;
mod operators;
mod overloads;
mod sensitivity;
mod tables;
mod widening;

pub use access::{Access, accessed_type, element_type};
pub use applicability::Refusal;
pub use calls::{Attempt, Candidate, Resolution};
use context::Expectation;
pub use declarations::{is_new_symbol, variable_of};
pub use demands::Demand;
pub use literals::LiteralMember;
pub use tables::Tables;

use crate::bind::FileId;
use crate::infer::CallInference;
use crate::relate::{Answer, Decision};
use crate::syntax::{Span, Tree};
use crate::types::{Checker, Doubt, Kind, SiteNode, Ty, Types};

/// Types the code of one file. A typer lasts for one question, and caches its answers in the checker's [`Tables`].
pub struct Typer<'t, 'a> {
    checker: &'t mut Checker<'a>,
    file: FileId,
    tree: &'a Tree<'a>,
    /// The inferences of the generic calls whose arguments are being typed, the outermost first.
    inferences: Vec<CallInference<'a>>,
}

/// The opaque type for a result that depends on an unknown answer.
fn in_doubt(doubt: Doubt) -> Ty {
    if doubt == Doubt::Limit { Ty::PAST_LIMIT } else { Ty::UNINFERRED }
}

impl<'a> Checker<'a> {
    pub fn typer(&mut self, file: FileId) -> Typer<'_, 'a> {
        Typer { tree: self.binder.tree(file), checker: self, file, inferences: Vec::new() }
    }
}

impl<'a> Typer<'_, 'a> {
    /// The type parameters that are in scope at `span`.
    pub fn parameters_around(&mut self, span: Span) -> Types {
        self.graph().type_parameters_around(span.start).map(|id| self.checker.parameter(self.file, id)).collect()
    }

    /// A type that is not known, and may depend on any type parameter that is in scope at `span`.
    fn uninferred(&mut self, span: Span) -> Ty {
        let parameters = self.parameters_around(span);
        self.checker.opaque(Doubt::Uninferred, &parameters)
    }

    /// The type that `choose` gives, or an opaque one if it has branched on an answer that is unknown.
    fn decided(&mut self, choose: impl FnOnce(&mut Self, &Decision) -> Ty) -> Ty {
        Decision::make(|decision| choose(self, decision)).unwrap_or_else(in_doubt)
    }

    /// Asks a question about `ty`. The answer is unknown if the type is opaque.
    fn ask(&mut self, ty: Ty, question: impl FnOnce(&mut Self) -> bool) -> Answer {
        if let Kind::Opaque(doubt, _) = self.checker.kind(ty) { Answer::Unknown(doubt) } else { question(self).into() }
    }

    fn is_opaque(&self, ty: Ty) -> bool {
        matches!(self.checker.kind(ty), Kind::Opaque(..))
    }

    /// Whether it is the `typeof` of a declared class, function, enum or namespace.
    fn is_type_of_declaration(&self, ty: Ty) -> bool {
        matches!(self.checker.kind(ty), Kind::Object(it) if matches!(self.checker.site(it.site).node, SiteNode::Value(_)))
    }
}
