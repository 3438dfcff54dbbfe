//! Drafts cures for a function that takes less than it may be given. Either its own parameter gets wider, or the
//! function type that it must fit promises less.

use super::annotations::functions_taking;
use super::case::Case;
use super::patch::{Patch, type_text};
use super::retyping::{Replacement, Retyping};
use super::search::Proposal;
use super::written::Written;
use super::{Spot, code_at, is_editable, surely_fits};
use crate::bind::FileId;
use crate::flow::{property_named, variable_named};
use crate::relate::{Mode, Pair};
use crate::syntax::{DeclKind, ExprKind, Function, Parameter, Stmt, TypeKind, Variable};
use crate::types::{Checker, Flags, Ty};

/// A parameter in the user's own code.
#[derive(Copy, Clone)]
pub struct Input<'a> {
    pub file: FileId,
    pub function: &'a Function<'a>,
    pub parameter: &'a Parameter<'a>,
}

impl<'a> Input<'a> {
    pub fn at(checker: &Checker<'a>, (file, span): Spot) -> Option<Self> {
        let function = is_editable(checker, file).then(|| functions_taking(checker, (file, span)).pop())??;
        Some(Self { file, function, parameter: function.parameters.iter().find(|it| it.span == span)? })
    }

    /// What to call it in a message.
    pub fn label(&self) -> String {
        match self.parameter.name.text() {
            "" => "the parameter".to_owned(),
            name => format!("`{name}`"),
        }
    }

    /// The part of its annotation that has the type `ty`: the whole of it, or the element of a rest parameter. A
    /// parameter whose type is an instance of its annotation has none.
    fn written_as(&self, checker: &mut Checker<'a>, ty: Ty) -> Option<Written<'a>> {
        let node = match self.parameter.ty? {
            node if !self.parameter.rest => node,
            node if let TypeKind::Array(list) = node.kind => list.types.first()?,
            _ => return None,
        };
        let written = Written::root(self.file, node);
        (written.present_type(checker) == checker.without(ty, Flags::NULLISH)).then_some(written)
    }

    /// Whether the function takes the parameter apart, and names a property that `ty` does not have. That cannot compile,
    /// so it needs no trial.
    fn destructures_beyond(&self, checker: &mut Checker<'a>, ty: Ty) -> bool {
        let (tree, shape) = (checker.binder.tree(self.file), checker.apparent_shape(ty));
        let statements = self.function.body.into_iter().flat_map(|body| body.bindings.iter().chain(body.statements));
        let is_lacking = |statement: &Stmt<'a>| {
            let &Stmt::Declaration(id) = statement else { return false };
            let DeclKind::Variable(&Variable { value: Some(value), .. }) = tree.decl(id).kind else { return false };
            let part = if let ExprKind::Defaulted([part, _]) = value.kind { part } else { value };
            part.object().zip(property_named(part)).is_some_and(|(whole, name)| {
                variable_named(tree, whole).is_some_and(|(id, _)| Some(id) == self.parameter.variable)
                    && shape.get(name).is_none()
            })
        };
        // A test or a call may narrow the parameter for all that comes after it.
        let mut first = statements.take_while(|it| matches!(it, Stmt::Declaration(_) | Stmt::Destructure(..)));
        shape.indexes.is_empty() && shape.opaque.is_none() && ty != Ty::ANY && first.any(is_lacking)
    }

    /// A type as text for its annotation, which need not say `undefined` if the parameter is optional.
    fn text_for(&self, checker: &mut Checker<'a>, ty: Ty) -> Option<String> {
        let is_optional = self.parameter.optional || self.parameter.default.is_some();
        let ty = if is_optional { checker.without(ty, Flags::UNDEFINED) } else { ty };
        type_text(checker, self.file, ty)
    }
}

/// The innermost parameter at which two functions disagree.
pub struct Inputs<'a> {
    /// What callers may pass, and what the function takes.
    pub given: Ty,
    taken: Ty,
    own: Option<Input<'a>>,
    /// The parameter of the function type, which promises to take `given`.
    pub promise: Option<Input<'a>>,
    /// The place of that parameter, wherever it is, if its type is the same for all who use the function type.
    pub fixed_promise: Option<Spot>,
}

impl<'a> Inputs<'a> {
    pub fn of(checker: &mut Checker<'a>, case: &Case<'a>) -> Option<Self> {
        let mut steps = case.refused.way.windows(2).rev();
        steps.find_map(|step| Self::between(checker, step[0], step[1])).or_else(|| {
            let narrow = case.refused.parameter?;
            let own = Input::at(checker, (narrow.file, narrow.span));
            let promise = case.refused.decider.and_then(|spot| Input::at(checker, spot));
            Some(Self { given: narrow.given, taken: narrow.taken, own, promise, fixed_promise: None })
        })
    }

    fn between(checker: &mut Checker<'a>, functions: Pair, inner: Pair) -> Option<Self> {
        let signatures = functions.map(|ty| checker.outline(ty).is_callable().then(|| checker.shape(ty).calls));
        let (&[taker], &[giver]) = (signatures.source?, signatures.target?) else { return None };
        let (takes, gives) = (checker.parameters(taker), checker.parameters(giver));
        let wanted = inner.map(|ty| checker.without(ty, Flags::NULLISH));
        (0..takes.count().max(gives.count())).find_map(|position| {
            let types = Pair::new(checker.argument_type(&gives, position)?, checker.argument_type(&takes, position)?);
            (types.map(|ty| checker.without(ty, Flags::NULLISH)) == wanted).then_some(())?;
            let [own, promise] = [&takes, &gives]
                .map(|list| list.written_at(position).and_then(|(file, it)| Input::at(checker, (file, it.span))));
            let is_fixed = |&(file, parameter): &(FileId, &'a Parameter<'a>)| {
                let declared = checker.declared_parameter(file, parameter);
                !checker.is(declared, Flags::HAS_PARAM)
            };
            let fixed_promise = gives.written_at(position).filter(is_fixed).map(|(file, it)| (file, it.span));
            Some(Self { given: types.source, taken: types.target, own, promise, fixed_promise })
        })
    }

    /// The part of what may be passed that the function takes. A state setter takes more than that: also a function.
    pub fn common_part(&self, checker: &mut Checker<'a>) -> Ty {
        checker.filter(self.taken, |checker, it| surely_fits(checker, it, self.given, Mode::COMPILER))
    }

    pub fn widened(&self, checker: &mut Checker<'a>) -> Option<Retyping<'a>> {
        let own = self.own?;
        let written = own.written_as(checker, self.taken)?;
        (!own.destructures_beyond(checker, self.given)).then_some(())?;
        let is_part = surely_fits(checker, self.taken, self.given, Mode::COMPILER);
        let wider = if is_part { self.given } else { checker.union(&[self.taken, self.given]) };
        let text = Replacement::Text(own.text_for(checker, wider)?);
        Some(Retyping::new(checker, &format!("widen {} to", own.label()), &written, text)?.wider())
    }

    /// The function type promises only what the function takes, or else nothing at all.
    pub fn narrowed(&self, checker: &mut Checker<'a>) -> Option<Vec<Retyping<'a>>> {
        let promise = self.promise.filter(|it| it.function.body.is_none())?;
        let written = promise.written_as(checker, self.given)?;
        let part = self.common_part(checker);
        let mut drafts = Vec::new();
        for (ty, how) in [(part, "promise only what is passed for"), (Ty::NEVER, "nothing is passed for")] {
            let how = format!("{how} {}, and write", promise.label());
            let text =
                promise.text_for(checker, ty).filter(|_| ty != Ty::NEVER || drafts.len() == usize::from(part != ty));
            drafts.extend(text.and_then(|text| Retyping::new(checker, &how, &written, Replacement::Text(text))));
        }
        Some(drafts)
    }
}

/// Makes a parameter optional, where callers may leave it out.
pub fn optional<'a>(checker: &Checker<'a>, case: &Case<'a>) -> Option<Proposal> {
    let narrow = case.refused.parameter.filter(|it| it.is_only_required)?;
    let own = Input::at(checker, (narrow.file, narrow.span)).filter(|it| it.function.body.is_some())?;
    let mut patch = Patch::new(own.file);
    // A required parameter may not follow an optional one.
    let later = own.function.parameters.iter().filter(|it| it.span.start >= own.parameter.span.start);
    for parameter in later.filter(|it| !it.optional && !it.rest && it.default.is_none()) {
        let (name, code) = (parameter.name.text(), code_at(checker, own.file, parameter.span));
        (!name.is_empty() && code.starts_with(name)).then_some(())?;
        patch.insert(parameter.span.start + name.len() as u32, "?");
    }
    Some(Proposal::new(format!("make {} optional", own.label()), vec![patch]))
}

/// Where the member that decides takes a type parameter, and its body may need no more than the constraint, taking
/// that instead ends the errors of all instances at once.
pub fn bound<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Option<Retyping<'a>> {
    let input = Input::at(checker, case.refused.decider?).filter(|it| it.function.body.is_some())?;
    let written = Written::root(input.file, input.parameter.ty?);
    let TypeKind::Param(id) = written.node.kind else { return None };
    let declared = checker.binder.tree(input.file).type_parameter(id);
    let is_written = code_at(checker, input.file, written.node.span) != "this";
    let text = is_written.then(|| declared.constraint.map_or("unknown", |it| code_at(checker, input.file, it.span)))?;
    let how = format!("the body needs no `{}`, so widen {} to", declared.name, input.label());
    Some(Retyping::new(checker, &how, &written, Replacement::Text(text.to_owned()))?.wider())
}
