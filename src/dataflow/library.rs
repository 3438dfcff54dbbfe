//! Finds the model that stands for a function of the standard library. `models.ts` has the models.

use once_cell::sync::Lazy;
use rustc_hash::FxHashSet;

use super::form::{CallOp, Form, Op, RoutineId, RoutineRole, TOP, Variable};
use super::{Dataflow, Point};
use crate::bind::{FileId, SymbolId};
use crate::syntax::{self, DeclKind, ExprKind, FileKind, Name, Syntax};
use crate::types::{Doubt, Flags, Ty};

/// The file of the models. It is in no program, so nothing in it has a type or a place that can be shown.
pub const MODELS: FileId = FileId(u32::MAX);

pub(super) const TEXT: &str = include_str!("models.ts");
pub(super) static SYNTAX: Lazy<Syntax> = Lazy::new(|| syntax::parse(TEXT, FileKind::Ts, None));

/// The class in the models that stands for an interface of the library.
fn model_class(interface: &str) -> &str {
    match interface.strip_prefix("Readonly").unwrap_or(interface) {
        "WeakMap" => "Map",
        "WeakSet" => "Set",
        "PromiseLike" => "Promise",
        "CallableFunction" => "Function",
        name if name.contains("Iterator") || name.contains("Generator") => "Iterator",
        name => name,
    }
}

/// The models of the methods that have this name, with the index of each one's class.
fn methods_named<'a>(models: &Form<'a>, name: &str, count: usize) -> impl Iterator<Item = (u32, RoutineId)> {
    static NAMES: Lazy<FxHashSet<&str>> = Lazy::new(|| {
        let members = SYNTAX.tree().declarations.iter().filter_map(|it| it.class()).flat_map(|it| it.members);
        members.filter_map(|member| member.key_span.of(TEXT).split('$').next()).collect()
    });
    let routines = if NAMES.contains(name) { models.routines } else { &[] };
    (0..).zip(routines).filter_map(move |(id, routine)| {
        let RoutineRole::Member(class, member) = routine.role else { return None };
        let rest = member.key_span.of(TEXT).strip_prefix(name)?;
        (rest.is_empty() || rest.strip_prefix('$')?.parse() == Ok(count)).then_some((class, id))
    })
}

impl<'a> Dataflow<'_, 'a> {
    /// The model of the function that a call runs, if it is one of the standard library.
    pub fn model_for(&mut self, point: Point, call: CallOp<'a>) -> Option<RoutineId> {
        (self.file(point) != MODELS).then_some(())?;
        let (callee, models) = (self.instruction(point.at(call.callee)), self.form(MODELS));
        match callee.expr?.kind {
            // Such a name is not declared in its file, so it is a global.
            ExprKind::Name(name, _) if matches!(callee.op, Op::Unknown) => self.global_model(name),
            ExprKind::Member(access) => {
                // Most methods have no model, and are ruled out by their name before any type is needed.
                methods_named(models, access.name.text(), call.arguments.len()).next()?;
                let holder = self.collection_type(point.at(call.this?))?;
                let holder =
                    self.checker.alternatives(holder).first().filter(|&&it| !self.checker.is(it, Flags::ANY))?;
                let owner = self.checker.property(*holder, access.name)?.origin?.owner?;
                self.model_method(owner, access.name, call.arguments.len())
            }
            _ => None,
        }
    }

    /// The type of the object of a method call. Where that is not inferred, as for the `this` of an object literal, it
    /// is the first type that is known on the way back to where the object comes from.
    fn collection_type(&mut self, object: Point) -> Option<Ty> {
        let (file, expr) = self.expr(object)?;
        let mut ty = self.checker.typer(file).present_type_of(expr);
        if self.checker.doubt_of(ty) == Some(Doubt::Uninferred) {
            self.watched_origins(object, &[], &mut |flow, point, keys| {
                if flow.checker.is(ty, Flags::ANY) && keys.is_empty() {
                    ty = flow.holder_type(point).filter(|&it| flow.checker.has_part(it, Flags::OBJECT)).unwrap_or(ty);
                }
                flow.checker.is(ty, Flags::ANY)
            });
        }
        Some(self.checker.apparent(ty))
    }

    pub(super) fn global_model(&mut self, name: Name) -> Option<RoutineId> {
        let models = self.form(MODELS);
        SYNTAX.tree().declarations.iter().filter(|it| it.name == name).find_map(|decl| match decl.kind {
            DeclKind::Function(function) => models.routine_of(function),
            _ => None,
        })
    }

    fn model_method(&mut self, owner: SymbolId, name: Name, count: usize) -> Option<RoutineId> {
        self.checker.binder.is_from_library(owner).then_some(())?;
        let (wanted, models) = (model_class(self.checker.binder.symbol(owner).name.text()), self.form(MODELS));
        let is_wanted = |class| SYNTAX.tree().decl(models.class(class).id).name.text() == wanted;
        methods_named(models, name.text(), count).find(|&(class, _)| is_wanted(class)).map(|it| it.1)
    }

    /// Whether a method of the standard library puts its arguments into the collection that it is called on.
    pub fn stores_arguments(&mut self, owner: SymbolId, name: Name) -> bool {
        let (method, models) = (self.model_method(owner, name, 0).unwrap_or(TOP), self.form(MODELS));
        let routine = models.routine(method);
        let is_this = |pc| matches!(models.at(pc).op, Op::Read(Variable::This(_)));
        (routine.entry..routine.exit).any(|pc| matches!(models.at(pc).op, Op::Store { object, .. } if is_this(object)))
    }
}
