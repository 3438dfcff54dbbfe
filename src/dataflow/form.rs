//! The forward form: the code of one file as a flat list of simple instructions.
//!
//! An instruction that gives a value is also the name of that value, so an operand is the position of an earlier
//! instruction. Only variables change, and [`Form::reach`](super::reach) says which reads see a write. A promise is not
//! told apart from the value that it resolves to, so `await` needs no instruction. The form names no type.

use bumpalo::Bump;
use smallvec::SmallVec;

use crate::digest::{SEED, digest};
use crate::syntax::{Class, DeclId, Expr, ExprId, Function, Member, Name, Span};

/// The position of an instruction in its [`Form`].
pub type Pc = u32;

/// The index of a [`Routine`] in its [`Form`].
pub type RoutineId = u32;

/// The routine that holds the top-level statements of a file.
pub const TOP: RoutineId = 0;

/// One step from a value to a value that it holds.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Key<'a> {
    Name(Name<'a>),
    Position(u32),
    /// Some position in a list, or some entry of a collection. Unlike a computed key, it is never a property name.
    Item,
    /// A computed key, with the digest of its text if it is known to be one string.
    Element(Option<u64>),
    /// The function that an object literal runs when the property is read or written.
    Getter(Name<'a>),
    Setter(Name<'a>),
}

impl Key<'_> {
    pub const ANY: Self = Self::Element(None);

    /// Whether the two keys may name the same part of an object.
    pub fn may_be(self, other: Self) -> bool {
        match (self, other) {
            (Self::Getter(_) | Self::Setter(_), _) | (_, Self::Getter(_) | Self::Setter(_)) => self == other,
            (Self::Item, Self::Name(_)) | (Self::Name(_), Self::Item) => false,
            (Self::ANY | Self::Item, _) | (_, Self::ANY | Self::Item) => true,
            (Self::Name(name), Self::Element(Some(id))) | (Self::Element(Some(id)), Self::Name(name)) => {
                name.id() == id
            }
            _ => self == other,
        }
    }
}

/// The key of a load or a store, as the code gives it.
#[derive(Copy, Clone)]
pub enum Index<'a> {
    Fixed(Key<'a>),
    Computed(Pc),
}

#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    Declared(DeclId),
    /// The `this` of a routine that is not an arrow function.
    This(RoutineId),
    /// What the class with this index extends.
    Base(u32),
}

/// A way in which a value enters a routine.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Input {
    This,
    Position(u32),
    /// The array of all arguments from this position on.
    Rest(u32),
}

#[derive(Copy, Clone)]
pub struct Argument {
    pub value: Pc,
    pub is_spread: bool,
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum CallKind {
    /// An ordinary call, or a JSX element.
    Plain,
    New,
    /// `super(...)`, which runs a constructor on the `this` that already exists.
    Super,
}

#[derive(Copy, Clone)]
pub struct CallOp<'a> {
    pub kind: CallKind,
    pub callee: Pc,
    pub this: Option<Pc>,
    pub arguments: &'a [Argument],
}

#[derive(Copy, Clone)]
pub enum Op<'a> {
    /// Does nothing. It starts a routine, ends one, or is the target of a jump.
    Label,
    Jump(Pc),
    /// Either jumps or goes on to the next instruction.
    Branch(Pc),
    /// Ends the routine with an exception.
    Stop,
    Return(Pc),
    Input(Input),
    Read(Variable),
    Write(Variable, Pc),
    /// A value that holds no other, such as a literal or the result of a test.
    Constant,
    /// A value that we cannot follow back, such as a global or the result of `yield`.
    Unknown,
    /// A new, empty object or array. The members of a literal are stored into it afterwards.
    Object,
    Function(RoutineId),
    Class(u32),
    /// `is_optional` is set for `object?.key`.
    Load {
        object: Pc,
        index: Index<'a>,
        is_optional: bool,
    },
    Store {
        object: Pc,
        index: Index<'a>,
        value: Pc,
    },
    Delete {
        object: Pc,
        index: Index<'a>,
    },
    /// Stores each property of `source` into `object`, apart from those in `except`.
    Copy {
        object: Pc,
        source: Pc,
        except: &'a [Name<'a>],
    },
    Call(CallOp<'a>),
    /// The method of this name in the class that the operand gives, as in `super.name`.
    Inherited(Pc, Name<'a>),
    /// The same value under another type, as after `as` or `!`.
    Cast(Pc),
    /// One of the two values.
    Either([Pc; 2]),
    /// The first value, or the second if the first is missing: `a ?? b`, `a || b`, or a default.
    Fallback([Pc; 2]),
    /// A primitive that is computed from the operands, as by arithmetic.
    Compute(&'a [Pc]),
    /// The operand goes where we cannot follow it.
    Escape(Pc),
}

impl<'a> Op<'a> {
    /// The property that a load or a store names.
    pub fn property(self) -> Option<Name<'a>> {
        match self {
            Self::Load { index: Index::Fixed(Key::Name(name)), .. }
            | Self::Store { index: Index::Fixed(Key::Name(name)), .. } => Some(name),
            _ => None,
        }
    }

    /// Calls `visit` with each operand whose value the instruction uses.
    pub fn each_operand(self, mut visit: impl FnMut(Pc)) {
        match self {
            Self::Return(it) | Self::Write(_, it) | Self::Cast(it) | Self::Escape(it) => visit(it),
            Self::Load { object, index: Index::Computed(key), .. } => [object, key].into_iter().for_each(visit),
            Self::Load { object, .. } | Self::Delete { object, .. } => visit(object),
            Self::Store { object, value: other, .. } | Self::Copy { object, source: other, .. } => {
                [object, other].into_iter().for_each(visit)
            }
            Self::Call(call) => {
                let arguments = call.arguments.iter().map(|it| it.value);
                std::iter::once(call.callee).chain(call.this).chain(arguments).for_each(visit)
            }
            Self::Either(pair) | Self::Fallback(pair) => pair.into_iter().for_each(visit),
            Self::Compute(operands) => operands.iter().copied().for_each(visit),
            _ => {}
        }
    }
}

#[derive(Copy, Clone)]
pub struct Instruction<'a> {
    pub op: Op<'a>,
    pub routine: RoutineId,
    pub span: Span,
    /// The expression whose value this is, or whose effect it has. It is `None` for code that is only implied.
    pub expr: Option<&'a Expr<'a>>,
}

/// What a routine is to the code around it.
#[derive(Copy, Clone)]
pub enum RoutineRole<'a> {
    Top,
    Function,
    /// The constructor of the class with this index, together with the initializers of its fields.
    Constructor(u32),
    /// A method or an accessor of the class with this index.
    Member(u32, &'a Member<'a>),
}

/// A function body, a constructor, or the top level of a file. Its instructions are contiguous.
#[derive(Copy, Clone)]
pub struct Routine<'a> {
    pub role: RoutineRole<'a>,
    pub function: Option<&'a Function<'a>>,
    pub parent: RoutineId,
    /// The instruction in the parent that creates the function or the class.
    pub created: Pc,
    /// A function declaration can be called before the place where it is written.
    pub is_hoisted: bool,
    /// It reads its arguments through `arguments`.
    pub uses_arguments: bool,
    /// Its first instruction, which its inputs follow, and its last, to which every `return` jumps.
    pub entry: Pc,
    pub exit: Pc,
}

impl Routine<'_> {
    /// Whether it has several `return`s with a value, so that its arguments may decide which one runs.
    pub fn has_several_results(&self) -> bool {
        self.function.and_then(|it| it.body).is_some_and(|it| it.returns.len() > 1)
    }
}

#[derive(Copy, Clone)]
pub struct ClassForm<'a> {
    pub id: DeclId,
    pub class: &'a Class<'a>,
    pub created: Pc,
    /// The value of what it extends.
    pub base: Option<Pc>,
    /// The constructor, which the routines of the other members follow up to `end`.
    pub constructor: RoutineId,
    pub end: RoutineId,
}

pub struct Form<'a> {
    pub instructions: &'a [Instruction<'a>],
    pub routines: &'a [Routine<'a>],
    pub classes: &'a [ClassForm<'a>],
    /// The names of the members in the file that run without a call: getters, setters and iterators.
    pub accessors: &'a [Name<'a>],
    /// The routine that declares each variable, by `DeclId`.
    pub(super) owners: &'a [RoutineId],
    /// The instruction that gives the value of each expression, by `ExprId`.
    pub(super) values: &'a [Option<Pc>],
    /// The routine of each function body, by `BodyId`.
    pub(super) bodies: &'a [Option<RoutineId>],
    /// The jumps, branches and stops, in order.
    pub(super) jumps: &'a [Pc],
    /// For each value, the instructions that use it.
    pub(super) users: Groups<'a>,
    /// For each variable, by [`Self::number_of`], the instructions that mention it.
    pub(super) mentions: Groups<'a>,
    /// Each reference, by its digest, with a condition that looks into it. The list is sorted.
    pub(super) tests: &'a [(u64, Pc)],
}

/// For each number, a sorted list of instructions.
#[derive(Default)]
pub(super) struct Groups<'a> {
    /// Where the list of each number starts in `all`, and where the last one ends.
    starts: &'a [u32],
    all: &'a [Pc],
}

impl<'a> Groups<'a> {
    /// Groups `pairs` by their numbers, which are below `count`. This is a counting sort.
    pub fn new(arena: &'a Bump, count: usize, pairs: &[(u32, Pc)]) -> Self {
        let (starts, all) = (arena.alloc_slice_fill_copy(count + 1, 0), arena.alloc_slice_fill_copy(pairs.len(), 0));
        pairs.iter().for_each(|&(number, _)| starts[number as usize] += 1);
        (1..=count).for_each(|number| starts[number] += starts[number - 1]);
        for &(number, pc) in pairs.iter().rev() {
            starts[number as usize] -= 1;
            all[starts[number as usize] as usize] = pc;
        }
        for bounds in starts.windows(2).filter(|it| it[1] - it[0] > 1) {
            all[bounds[0] as usize..bounds[1] as usize].sort_unstable();
        }
        Self { starts, all }
    }

    fn get(&self, number: u32) -> &'a [Pc] {
        &self.all[self.starts[number as usize] as usize..self.starts[number as usize + 1] as usize]
    }
}

/// The entries of a sorted list that have this key.
fn entries<K: Ord + Copy>(list: &[(K, Pc)], key: K) -> &[(K, Pc)] {
    let rest = &list[list.partition_point(|it| it.0 < key)..];
    &rest[..rest.partition_point(|it| it.0 == key)]
}

impl<'a> Form<'a> {
    pub fn at(&self, pc: Pc) -> &'a Instruction<'a> {
        &self.instructions[pc as usize]
    }

    pub fn routine(&self, id: RoutineId) -> &'a Routine<'a> {
        &self.routines[id as usize]
    }

    pub fn class(&self, index: u32) -> &'a ClassForm<'a> {
        &self.classes[index as usize]
    }

    /// It is `None` for code that is never lowered, such as a computed key in a class.
    pub fn value_of(&self, expr: ExprId) -> Option<Pc> {
        self.values[expr.0 as usize]
    }

    pub fn routine_of(&self, function: &Function) -> Option<RoutineId> {
        self.bodies[function.body?.id.0 as usize]
    }

    pub fn users(&self, value: Pc) -> impl Iterator<Item = Pc> + use<'a> {
        // An instruction that uses the value twice is listed twice.
        self.users.get(value).chunk_by(Pc::eq).map(|it| it[0])
    }

    /// The reads and writes of a variable, the stores through it, and the creation of each closure that captures it.
    pub fn mentions(&self, variable: Variable) -> &'a [Pc] {
        self.mentions.get(self.number_of(variable))
    }

    /// Numbers the variables of all kinds without gaps.
    pub(super) fn number_of(&self, variable: Variable) -> u32 {
        match variable {
            Variable::Declared(id) => id.0,
            Variable::This(routine) => self.owners.len() as u32 + routine,
            Variable::Base(class) => (self.owners.len() + self.routines.len()) as u32 + class,
        }
    }

    /// The instructions that write to a variable, each with the value that it writes.
    pub fn writes(&self, variable: Variable) -> impl Iterator<Item = (Pc, Pc)> + use<'a> {
        let instructions = self.instructions;
        self.mentions(variable).iter().filter_map(move |&pc| match instructions[pc as usize].op {
            Op::Write(_, value) => Some((pc, value)),
            _ => None,
        })
    }

    pub fn owner(&self, variable: Variable) -> RoutineId {
        match variable {
            Variable::Declared(id) => self.owners[id.0 as usize],
            Variable::This(routine) => routine,
            Variable::Base(class) => self.at(self.class(class).created).routine,
        }
    }

    /// The inputs of a routine, each with its instruction.
    pub fn inputs(&self, routine: RoutineId) -> impl Iterator<Item = (Input, Pc)> + use<'a> {
        let instructions = self.instructions;
        (self.routine(routine).entry + 1..).map_while(move |pc| match instructions[pc as usize].op {
            Op::Input(input) => Some((input, pc)),
            _ => None,
        })
    }

    /// The routines that an instruction creates: that of a function, or all those of a class.
    pub fn created_by(&self, pc: Pc) -> std::ops::Range<RoutineId> {
        match self.at(pc).op {
            Op::Function(routine) => routine..routine + 1,
            Op::Class(class) => self.class(class).constructor..self.class(class).end,
            _ => 0..0,
        }
    }

    /// Whether a condition earlier in the same routine, or in one around it, has looked into the reference whose value
    /// is at `pc`. A test of whether the value is there at all does not count.
    pub fn is_tested(&self, pc: Pc) -> bool {
        let Some(digest) = reference_digest(self.instructions, pc) else { return false };
        let tests = entries(self.tests, digest);
        let mut at = pc;
        loop {
            let routine = self.at(at).routine;
            let earlier = &tests[..tests.partition_point(|it| it.1 < at)];
            if earlier.last().is_some_and(|it| it.1 >= self.routine(routine).entry) {
                return true;
            }
            if routine == TOP {
                return false;
            }
            at = self.routine(routine).created;
        }
    }
}

/// How many keys a reference may have. Longer ones are not recognised as references.
const MOST_KEYS: usize = 8;

/// The variable at which a chain of loads with fixed keys starts. `note` gets those keys, the last one first.
pub fn root_of_reference<'a>(
    instructions: &[Instruction<'a>],
    mut pc: Pc,
    mut note: impl FnMut(Key<'a>),
) -> Option<Variable> {
    let mut count = 0;
    while count <= MOST_KEYS {
        pc = match instructions[pc as usize].op {
            Op::Read(variable) => return Some(variable),
            Op::Cast(inner) => inner,
            Op::Load { object, index: Index::Fixed(key), .. } => {
                note(key);
                count += 1;
                object
            }
            _ => return None,
        };
    }
    None
}

/// As [`root_of_reference`], with the keys in order.
pub fn reference<'a>(instructions: &[Instruction<'a>], pc: Pc) -> Option<(Variable, SmallVec<[Key<'a>; 4]>)> {
    let mut keys = SmallVec::new();
    let variable = root_of_reference(instructions, pc, |key| keys.push(key))?;
    keys.reverse();
    Some((variable, keys))
}

pub(super) fn reference_digest(instructions: &[Instruction], pc: Pc) -> Option<u64> {
    let mut keys = SEED;
    let variable = root_of_reference(instructions, pc, |key| keys = digest((keys, key)))?;
    Some(digest((keys, variable)))
}
