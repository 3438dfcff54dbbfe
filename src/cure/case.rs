//! Gathers what the search for cures needs to know about one finding.

use super::receiver::{Receiver, Value};
use super::written::{Site, Written};
use crate::bind::FileId;
use crate::flow::Parent;
use crate::options::Code;
use crate::relate::Pair;
use crate::report::{Evidence, Mismatch, Refused};
use crate::syntax::{Expr, Span};
use crate::types::{Checker, Flags};

pub struct Case<'a> {
    pub file: FileId,
    pub code: Code,
    pub span: Span,
    pub evidence: Option<Evidence>,
    /// Its `way` is complete, from the whole value down to the part that decides.
    pub refused: Refused,
    /// `None` where a declaration is at fault, as with an override or a type argument.
    pub value: Option<Value<'a>>,
    pub receiver: Option<Receiver<'a>>,
    /// Where the receiver names the generic type whose arguments do not fit.
    pub site: Option<Site<'a>>,
    /// The spans at which a trial may find this very assignment refused: the value, and the literals and the call that
    /// it is in.
    pub holders: Vec<Span>,
}

impl<'a> Case<'a> {
    pub fn of(checker: &mut Checker<'a>, file: FileId, mismatch: &Mismatch) -> Self {
        let Mismatch { code, span, evidence, .. } = *mismatch;
        let (mut refused, value) = (mismatch.refused.clone(), Value::at(checker, file, mismatch.refused.value));
        let receiver = value.and_then(|value| Receiver::of(checker, value));
        let site =
            receiver.as_ref().and_then(|it| Site::find(checker, Written::root(it.file, it.annotation), &refused.way));
        if let Some(narrow) = refused.parameter.filter(|_| refused.way.is_empty()) {
            refused.way.extend(value.and_then(|value| whole_types(checker, value)));
            refused.way.push(Pair::new(narrow.given, narrow.taken));
        }
        let mut holders = vec![span, refused.value];
        holders.extend(value.into_iter().flat_map(|value| spans_around(checker, value)));
        Self { file, code, span, evidence, refused, value, receiver, site, holders }
    }

    /// Whether the compiler refuses the code. Otherwise it is only unsound.
    pub fn is_refused(&self) -> bool {
        self.code == Code::VarianceMismatch
    }

    /// The files from which the types in a cure may take their names.
    pub fn context(&self) -> Vec<FileId> {
        let others = [
            self.receiver.as_ref().map(|it| it.file),
            self.site.as_ref().map(|it| it.written.file),
            self.refused.parameter.map(|it| it.file),
            self.refused.decider.map(|(file, _)| file),
        ];
        [self.file].into_iter().chain(others.into_iter().flatten()).collect()
    }
}

fn whole_types<'a>(checker: &mut Checker<'a>, Value { file, expr }: Value<'a>) -> Option<Pair> {
    let mut typer = checker.typer(file);
    let types = Pair::new(typer.type_of(expr), typer.contextual_type(expr)?);
    Some(types.map(|ty| checker.without(ty, Flags::NULLISH)))
}

fn spans_around<'a>(checker: &mut Checker<'a>, Value { file, expr }: Value<'a>) -> Vec<Span> {
    let graph = checker.typer(file).graph();
    let outwards = |inner: &&'a Expr<'a>| match graph.parent(inner) {
        Parent::Expr(outer) | Parent::Member(outer, _) if inner.id == expr.id || inner.call().is_none() => Some(outer),
        _ => None,
    };
    std::iter::successors(Some(expr), outwards).map(|it| it.span).collect()
}
