//! Lowers the syntax tree of a file to its [`Form`], one routine after another.

mod conditions;
mod expressions;
mod routines;
mod statements;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::form::{
    ClassForm, Form, Groups, Index, Instruction, Op, Pc, Routine, RoutineId, RoutineRole, TOP, Variable,
    root_of_reference,
};
use crate::bind::FileId;
use crate::syntax::{DeclId, Expr, Function, Name, Span, Tree};
use statements::Target;

struct Lower<'a, 't> {
    arena: &'a Bump,
    file: FileId,
    tree: &'a Tree<'a>,
    text: &'t str,
    instructions: Vec<Instruction<'a>>,
    routines: Vec<Routine<'a>>,
    classes: Vec<ClassForm<'a>>,
    accessors: Vec<Name<'a>>,
    owners: Vec<RoutineId>,
    values: Vec<Option<Pc>>,
    bodies: Vec<Option<RoutineId>>,
    tests: Vec<(u64, Pc)>,
    current: Current<'a>,
}

/// What is known while one routine is lowered.
#[derive(Default)]
struct Current<'a> {
    routine: RoutineId,
    /// The jumps that `return` makes, whose target is not known until the routine ends.
    returns: Vec<Pc>,
    /// The statements that `break` and `continue` can leave, the innermost last.
    targets: Vec<Target<'a>>,
    /// For each `try` around the code, the jumps to its `catch` or `finally` block.
    handlers: Vec<Vec<Pc>>,
    /// The object that a generator returns. Each yielded value is stored in it as an element.
    yielded: Option<Pc>,
}

pub fn lower<'a>(arena: &'a Bump, file: FileId, tree: &'a Tree<'a>, text: &str) -> Form<'a> {
    let mut lower = Lower {
        arena,
        file,
        tree,
        text,
        instructions: Vec::with_capacity(2 * tree.expression_count as usize),
        routines: Vec::new(),
        classes: Vec::new(),
        accessors: Vec::new(),
        owners: vec![TOP; tree.declarations.len()],
        values: vec![None; tree.expression_count as usize],
        bodies: vec![None; tree.body_count as usize],
        tests: Vec::new(),
        current: Current::default(),
    };
    lower.add_routine(RoutineRole::Top, None, 0);
    // Lowering a routine adds those that are written inside it to the list.
    let mut next = 0;
    while next < lower.routines.len() {
        lower.routine(next as RoutineId);
        next += 1;
    }
    lower.finish()
}

/// Whether `?.` follows an expression. The syntax tree marks every link of an optional chain alike, so the text tells.
pub fn is_optional_link(text: &str, subject: &Expr) -> bool {
    let after = text.get(subject.span.end as usize..).unwrap_or_default();
    after.trim_start_matches(|c: char| c == ')' || c.is_whitespace()).starts_with("?.")
}

impl<'a> Lower<'a, '_> {
    fn next_pc(&self) -> Pc {
        self.instructions.len() as Pc
    }

    /// Adds an instruction that the code implies, without an expression of its own.
    fn imply(&mut self, op: Op<'a>, span: Span) -> Pc {
        self.instructions.push(Instruction { op, routine: self.current.routine, span, expr: None });
        self.next_pc() - 1
    }

    fn emit(&mut self, op: Op<'a>, expr: &'a Expr<'a>) -> Pc {
        self.instructions.push(Instruction { op, routine: self.current.routine, span: expr.span, expr: Some(expr) });
        self.next_pc() - 1
    }

    fn label(&mut self) -> Pc {
        self.imply(Op::Label, Span::default())
    }

    /// Adds a jump or a branch whose target [`Self::land`] sets later.
    fn leap(&mut self, op: fn(Pc) -> Op<'a>) -> Pc {
        self.imply(op(0), Span::default())
    }

    /// Makes the jumps and branches go to this point.
    fn land(&mut self, leaps: impl IntoIterator<Item = Pc>) -> Pc {
        let here = self.label();
        for leap in leaps {
            if let Op::Jump(target) | Op::Branch(target) = &mut self.instructions[leap as usize].op {
                *target = here;
            }
        }
        here
    }

    fn add_routine(&mut self, role: RoutineRole<'a>, function: Option<&'a Function<'a>>, created: Pc) -> RoutineId {
        let (id, parent) = (self.routines.len() as RoutineId, self.current.routine);
        let (is_hoisted, uses_arguments) = (false, false);
        self.routines.push(Routine { role, function, parent, created, is_hoisted, uses_arguments, entry: 0, exit: 0 });
        if let Some(body) = function.and_then(|it| it.body) {
            self.bodies[body.id.0 as usize] = Some(id);
        }
        id
    }

    /// The variable of a declaration, which from now on belongs to the current routine.
    fn declare(&mut self, id: DeclId) -> Variable {
        let id = super::first_declaration(self.tree, id);
        self.owners[id.0 as usize] = self.current.routine;
        Variable::Declared(id)
    }

    fn finish(mut self) -> Form<'a> {
        let (mut users, mut jumps) = (Vec::with_capacity(self.instructions.len()), Vec::new());
        for (pc, instruction) in (0..).zip(&self.instructions) {
            instruction.op.each_operand(|value| users.push((value, pc)));
            jumps.extend(matches!(instruction.op, Op::Jump(_) | Op::Branch(_) | Op::Stop).then_some(pc));
        }
        self.tests.sort_unstable();
        let form = Form {
            instructions: self.arena.alloc_slice_copy(&self.instructions),
            routines: self.arena.alloc_slice_copy(&self.routines),
            classes: self.arena.alloc_slice_copy(&self.classes),
            accessors: self.arena.alloc_slice_copy(&self.accessors),
            owners: self.arena.alloc_slice_copy(&self.owners),
            values: self.arena.alloc_slice_copy(&self.values),
            bodies: self.arena.alloc_slice_copy(&self.bodies),
            jumps: self.arena.alloc_slice_copy(&jumps),
            users: Groups::new(self.arena, self.instructions.len(), &users),
            tests: self.arena.alloc_slice_copy(&self.tests),
            mentions: Groups::default(),
        };
        let count = form.number_of(Variable::Base(form.classes.len() as u32)) as usize;
        Form { mentions: Groups::new(self.arena, count, &mentions(&form)), ..form }
    }
}

/// The number of each variable with each instruction that mentions it, once.
fn mentions(form: &Form) -> Vec<(u32, Pc)> {
    let (mut mentions, mut captures) = (Vec::with_capacity(form.instructions.len() / 2), FxHashSet::default());
    for (pc, instruction) in (0..).zip(form.instructions) {
        match instruction.op {
            Op::Read(variable) | Op::Write(variable, _) => {
                let number = form.number_of(variable);
                mentions.push((number, pc));
                // Each function between this one and the one that declares the variable captures it.
                let (mut routine, owner) = (instruction.routine, form.owner(variable));
                while routine != owner && routine != TOP && captures.insert((number, form.routine(routine).created)) {
                    mentions.push((number, form.routine(routine).created));
                    routine = form.routine(routine).parent;
                }
            }
            Op::Store { object, index: Index::Fixed(_), .. } | Op::Delete { object, index: Index::Fixed(_) } => {
                mentions.extend(root_of_reference(form.instructions, object, drop).map(|it| (form.number_of(it), pc)));
            }
            _ => {}
        }
    }
    mentions
}
