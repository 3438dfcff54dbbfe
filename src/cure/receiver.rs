//! Finds the value that the compiler refuses at a place, and the declaration that receives that value.

use super::{is_editable, walk_where, whole_file};
use crate::bind::FileId;
use crate::flow::{Parent, Placement, accessed_name};
use crate::syntax::{
    Call, DeclId, DeclKind, Expr, ExprKind, Function, Member, MemberKind, Name, Node, Span, TypeKind, TypeNode,
    Visibility,
};
use crate::types::{Checker, Flags, Signature, SiteNode, Ty};
use crate::typing::variable_of;

#[derive(Copy, Clone)]
pub struct Value<'a> {
    pub file: FileId,
    /// The value. Where a method of an object literal is refused, this is the whole literal.
    pub expr: &'a Expr<'a>,
}

impl<'a> Value<'a> {
    /// `span` is that of the value, or of the name of a method.
    pub fn at(checker: &Checker<'a>, file: FileId, span: Span) -> Option<Self> {
        let is_method = |member: &Member| member.key_span == span && member.function().is_some();
        let is_it = |expr: &&Expr| {
            expr.span == span || matches!(expr.kind, ExprKind::Object(members) if members.list.iter().any(is_method))
        };
        let mut found = None;
        walk_where(checker, file, whole_file(checker, file), |node| {
            if let Node::Expr(expr) = node {
                found = Some(expr).filter(is_it).or(found);
            }
            !matches!(node, Node::Function(function) if !function.span.contains(span))
        });
        Some(Self { file, expr: found? })
    }
}

/// A type annotation in the user's own code that a value must fit.
pub struct Receiver<'a> {
    pub file: FileId,
    pub annotation: &'a TypeNode<'a>,
    pub role: Role<'a>,
}

#[derive(Copy, Clone)]
pub enum Role<'a> {
    Parameter(Callee<'a>),
    /// A variable, a property or the result of a function.
    Holder,
}

/// A function, and the call in which it receives the value.
#[derive(Copy, Clone)]
pub struct Callee<'a> {
    pub function: &'a Function<'a>,
    pub call: &'a Call<'a>,
    pub is_constructor: bool,
    /// In `const Field: FC<Props> = (props) => …`, the text `: FC<Props>`. The annotation is then its `Props`.
    pub outer_annotation: Option<Span>,
}

impl<'a> Receiver<'a> {
    pub fn of(checker: &mut Checker<'a>, value: Value<'a>) -> Option<Self> {
        let is_own = |checker: &Checker, it: &Self| is_editable(checker, it.file);
        let outermost = Self::around(checker, value).filter(|it| is_own(checker, it));
        outermost.or_else(|| Self::of_member(checker, value).filter(|it| is_own(checker, it)))
    }

    /// Goes outwards through the literals around the value, until it reaches an annotation.
    fn around(checker: &mut Checker<'a>, Value { file, mut expr }: Value<'a>) -> Option<Self> {
        let graph = checker.typer(file).graph();
        loop {
            expr = match graph.parent(expr) {
                Parent::Member(object, _) => object,
                Parent::Variable(id) => return Self::of_variable(checker, file, id),
                Parent::Field(annotation) => return Some(Self::holder(file, annotation)),
                Parent::Return(body) => {
                    let owner = graph.function(body)?;
                    match (owner.function.result, owner.placement) {
                        (Some(annotation), _) => return Some(Self::holder(file, annotation)),
                        (None, Placement::Expr(outer) | Placement::Member(outer, _)) => outer,
                        (None, Placement::Declared) => return None,
                    }
                }
                Parent::Expr(outer) => match outer.kind {
                    _ if let Some(call) = outer.call() => {
                        return Self::of_argument(checker, file, outer, expr.position_in(call.arguments)?);
                    }
                    ExprKind::Assign([target, _]) => return Self::of_target(checker, file, target),
                    ExprKind::Satisfies(_, annotation) => return Some(Self::holder(file, annotation)),
                    ExprKind::Array(_)
                    | ExprKind::Spread(_)
                    | ExprKind::Conditional(_)
                    | ExprKind::Logical(..)
                    | ExprKind::Sequence(_)
                    | ExprKind::AsConst(_)
                    | ExprKind::NonNull(_) => outer,
                    _ => return None,
                },
                _ => return None,
            };
        }
    }

    fn of_variable(checker: &Checker<'a>, file: FileId, id: DeclId) -> Option<Self> {
        let decl = checker.binder.tree(file).decl(id);
        let DeclKind::Variable(variable) = decl.kind else { return None };
        Self::of_declared(file, variable.ty, variable.value)
    }

    /// Without an annotation, the last type argument of a value such as `new Map<string, Item>()` says what is held.
    fn of_declared(file: FileId, ty: Option<&'a TypeNode<'a>>, value: Option<&'a Expr<'a>>) -> Option<Self> {
        let created = value.filter(|it| matches!(it.kind, ExprKind::New(_))).and_then(Expr::call);
        Some(Self::holder(file, ty.or(created.and_then(|it| it.type_arguments.last()))?))
    }

    fn holder(file: FileId, annotation: &'a TypeNode<'a>) -> Self {
        Self { file, annotation, role: Role::Holder }
    }

    fn of_target(checker: &mut Checker<'a>, file: FileId, target: &'a Expr<'a>) -> Option<Self> {
        match target.kind {
            ExprKind::Member(access) => {
                let holder = checker.typer(file).type_of(&access.object);
                // A member of a dictionary has no declaration of its own.
                Self::of_property(checker, holder, accessed_name(file, access))
                    .or_else(|| (!checker.spend(1)).then(|| Self::of_target(checker, file, &access.object))?)
            }
            ExprKind::Index([list, _]) if !checker.spend(1) => Self::of_target(checker, file, list),
            _ => {
                let symbol = checker.typer(file).named_value(target)?;
                let (file, id, _) = variable_of(checker, symbol)?;
                Self::of_variable(checker, file, id)
            }
        }
    }

    fn of_property(checker: &mut Checker<'a>, holder: Ty, name: Name<'a>) -> Option<Self> {
        let holder = checker.without(holder, Flags::NULLISH);
        let holder = checker.apparent(holder);
        let origin = checker.property(holder, name)?.origin?;
        let MemberKind::Property { ty, value } = origin.member.kind else { return None };
        Self::of_declared(origin.file, ty, value)
    }

    /// A library's function, such as a wrapper of components, may take an object whose type is the user's.
    fn of_member(checker: &mut Checker<'a>, Value { file, expr }: Value<'a>) -> Option<Self> {
        let Parent::Member(object, member) = checker.typer(file).graph().parent(expr) else { return None };
        let (name, _) = checker.member_name(file, member.key)?;
        let holder = checker.typer(file).contextual_type(object)?;
        Self::of_property(checker, holder, name)
    }

    fn of_argument(checker: &mut Checker<'a>, caller: FileId, whole: &'a Expr<'a>, position: usize) -> Option<Self> {
        let call = whole.call()?;
        let signature = only_signature(checker, caller, whole)?;
        let (file, function) = checker.declaration_of(signature)?;
        if is_editable(checker, file) {
            let parameter = function.parameters.get(position).or(function.parameters.last().filter(|it| it.rest))?;
            let is_constructor = matches!(checker.site(signature.0.site).node, SiteNode::Constructor(..));
            let role = Role::Parameter(Callee { function, call, is_constructor, outer_annotation: None });
            return Some(Self { file, annotation: parameter.ty?, role });
        }
        // The signature is a library's. The function that has it may be the user's, and so may its type argument.
        let symbol = checker.typer(caller).named_value(&call.callee).filter(|_| position == 0);
        let Some((file, id, variable)) = symbol.and_then(|symbol| variable_of(checker, symbol)) else {
            // As in `subjects.push(names)`.
            return Self::of_target(checker, caller, call.callee.bare().object()?);
        };
        let (ty, ExprKind::Function(function)) = (variable.ty?, variable.value?.kind) else { return None };
        let (TypeKind::Reference(reference), [only]) = (ty.kind, function.parameters) else { return None };
        let ([annotation], None) = (reference.arguments, only.ty) else { return None };
        let outer_annotation = Some(Span { start: checker.binder.tree(file).decl(id).span.end, end: ty.span.end });
        let role = Role::Parameter(Callee { function, call, is_constructor: false, outer_annotation });
        Some(Self { file, annotation, role })
    }
}

/// The signatures among which a call chooses.
pub fn signatures<'a>(checker: &mut Checker<'a>, file: FileId, whole: &'a Expr<'a>) -> &'a [Signature<'a>] {
    let Some(call) = whole.call() else { return &[] };
    let callee = checker.typer(file).type_of(&call.callee);
    let callee = checker.without(callee, Flags::NULLISH);
    let shape = checker.shape(callee);
    if matches!(whole.kind, ExprKind::New(_)) { shape.constructs } else { shape.calls }
}

/// The signature of a call. The user's own overloads give `None`, since one of them cannot be changed alone.
fn only_signature<'a>(checker: &mut Checker<'a>, file: FileId, whole: &'a Expr<'a>) -> Option<Signature<'a>> {
    let all = signatures(checker, file, whole);
    let first = *all.first()?;
    let (home, _) = checker.declaration_of(first)?;
    (all.len() == 1 || !is_editable(checker, home)).then_some(first)
}

/// Whether other files can name the declaration.
pub fn is_exported(checker: &Checker, file: FileId, id: DeclId) -> bool {
    let tree = checker.binder.tree(file);
    let name = tree.decl(id).name;
    let exports_it = |kind| matches!(kind, DeclKind::Link(path) if path.module.is_none() && path.names == [name]);
    tree.decl(id).visibility != Visibility::Local || tree.declarations.iter().any(|it| exports_it(it.kind))
}
