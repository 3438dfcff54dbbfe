//! Writes _trials_: assignments between instances of a subject that this version accepts. One that another version
//! refuses is a witness, whether or not a variance has changed.
//!
//! The types here are made directly, and their texts may stand for slightly different ones. So the caller verifies the
//! text of a trial before it relies on it.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::exports::{Api, is_identifier};
use super::filling::{Filling, bound_at, depends_on, fits};
use super::routes::{Callable, Leg, Way};
use super::samples::{Sample, Samples};
use super::spelling::Side;
use super::subjects::{self, last_call, public_props};
use super::{Files, Package};
use crate::limits;
use crate::project::Program;
use crate::relate::{Marks, Mode};
use crate::types::{Checker, Flags, Ty};

/// Everyday type arguments, each with a wider or an unrelated one. A pair is tried in both directions.
const PAIRS: [[&str; 2]; 13] = [
    ["string", "string | number"],
    ["'a'", "string"],
    ["{ a: string; b: number }", "{ a: string }"],
    ["{ a: 'a' }", "{ a: string }"],
    ["string", "number"],
    ["{ a: string }", "{ b: number }"],
    ["'a'", "'a' | 'b'"],
    ["1", "number"],
    ["1", "2"],
    ["{ a: { b: string; c: number } }", "{ a: { b: string } }"],
    ["[string]", "string[]"],
    ["string[]", "(string | number)[]"],
    ["() => string", "() => string | number"],
];
/// How many legs lead from an instance to a place where one of its type arguments shows.
const MOST_LEGS: usize = 3;
/// How many trials are written for one method, each with another parameter narrowed.
const MOST_NARROWED: usize = 3;

/// A subject, and what to try of it. The form of a named type is always tried.
#[derive(Deserialize)]
pub struct Wanted {
    key: String,
    /// The positions of the type parameters whose arguments are varied.
    parameters: Vec<usize>,
    methods: Vec<String>,
}

/// What a trial is about. The numbers are positions of type parameters.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "kind", content = "about", rename_all = "lowercase")]
enum Topic {
    /// Two instances that differ in one type argument.
    Argument(usize),
    /// One instance, whose type arguments must be accepted.
    Form,
    /// An instance that leaves a type argument to its default, and one that gives it.
    Default(usize),
    /// A part of an instance, and the type argument that is the type of that part.
    Order(usize),
    /// A function with a narrower parameter than a method has, and the type of the method.
    Method(String),
}

/// The text of a type. It may mention the constant `holder`, whose type is then given too.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
struct Instance {
    text: String,
    holder: Option<String>,
}

#[derive(PartialEq, Eq, Serialize)]
struct Trial {
    #[serde(flatten)]
    topic: Topic,
    source: usize,
    target: usize,
}

/// The trials of one subject, the most natural of each topic first. They refer to `instances` by position.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Suite {
    instances: Vec<Instance>,
    trials: Vec<Trial>,
    /// Whether a limit on work has kept some trials from being written.
    is_cut_off: bool,
}

/// The suite of each subject that this program has.
pub fn find_all(
    program: &Program,
    package: &Package,
    asked: &Files,
    wanted: &[Wanted],
    few: bool,
) -> Vec<Option<Suite>> {
    let arena = Bump::new();
    let checker = &mut Checker::new(program, &arena);
    let api = Api::new(checker, package, asked);
    let (samples, subjects) = (&Samples::new(checker, &api), subjects::find_all(checker, &api));
    let ways: FxHashMap<String, &Way> =
        subjects.iter().rev().flat_map(|it| &it.ways).map(|way| (way.key(), way)).collect();
    let write = |wanted: &Wanted| {
        let way = ways.get(&wanted.key)?;
        Some(Writer { checker, samples, way, few, suite: Suite::default(), steps: limits::TRIAL_STEPS }.write(wanted))
    };
    wanted.iter().map(write).collect()
}

impl Instance {
    fn plain(text: String) -> Self {
        Self { text, holder: None }
    }

    /// `None` if the side needs more than one constant.
    fn of(side: &Side) -> Option<Self> {
        let mut holders = Vec::new();
        let text = side.write(|_, ty| {
            holders.push(ty.to_owned());
            "holder".to_owned()
        });
        (holders.len() <= 1).then(|| Self { text, holder: holders.pop() })
    }
}

struct Writer<'w, 'a> {
    checker: &'w mut Checker<'a>,
    samples: &'w Samples<'a>,
    way: &'w Way<'a>,
    /// Whether to write only a few trials of each topic.
    few: bool,
    suite: Suite,
    /// The steps that are left for the comparisons of the current type parameter.
    steps: u32,
}

fn is_extreme(sample: &Sample) -> bool {
    sample.ty == Ty::NEVER || sample.ty == Ty::ANY
}

impl<'w, 'a> Writer<'w, 'a> {
    fn write(mut self, wanted: &Wanted) -> Suite {
        self.checker.refuel();
        let count = self.way.parameters.len();
        if self.way.is_name() {
            let required = self.way.parameters.iter().take_while(|&&it| self.checker.default_of(it).is_none()).count();
            self.forms(required);
            (required..count).for_each(|position| _ = self.defaults(position));
            self.order();
        }
        wanted.methods.iter().for_each(|name| _ = self.method(name));
        wanted.parameters.iter().filter(|&&it| it < count).for_each(|&position| self.arguments(position));
        self.suite
    }

    /// Whether the trial is new.
    fn add(&mut self, topic: Topic, source: Instance, target: Instance) -> bool {
        let Suite { instances, trials, .. } = &mut self.suite;
        let [source, target] = [source, target].map(|instance| {
            instances.iter().position(|it| *it == instance).unwrap_or_else(|| {
                instances.push(instance);
                instances.len() - 1
            })
        });
        let trial = Some(Trial { topic, source, target }).filter(|it| !trials.contains(it));
        trial.map(|it| trials.push(it)).is_some()
    }

    /// Adds the assignment if it is sure to be accepted, and says whether it did.
    fn offer(&mut self, topic: Topic, from: &Side<'_, 'a>, to: &Side<'_, 'a>) -> bool {
        self.checker.refuel();
        if self.steps > 0
            && let (Some(source), Some(target)) = (from.ty(self.checker), to.ty(self.checker))
        {
            let verdict =
                self.checker.subtask_within(&mut self.steps, |checker| checker.compare(source, target, Mode::COMPILER));
            self.suite.is_cut_off |= verdict.marks.contains(Marks::LIMIT);
            if let (Some(true), Some(source), Some(target)) = (verdict.certain(), Instance::of(from), Instance::of(to))
            {
                return self.add(topic, source, target);
            }
        }
        false
    }

    fn start(&mut self, filling: Filling, length: usize) -> Vec<Sample> {
        self.samples.fill(self.checker, self.way, filling, vec![Vec::new()], length).swap_remove(0)
    }

    /// The side with these first arguments, and the defaults of the others as far as they have any.
    fn completed(&mut self, start: Vec<Sample>) -> Side<'w, 'a> {
        let (way, count) = (self.way, self.way.parameters.len());
        Side {
            way,
            arguments: self.samples.fill(self.checker, way, Filling::Defaults, vec![start], count).swap_remove(0),
        }
    }

    fn add_form(&mut self, start: Vec<Sample>) -> Option<()> {
        let side = self.completed(start);
        let instance = side.ty(self.checker).and_then(|_| Instance::of(&side))?;
        self.add(Topic::Form, instance.clone(), instance);
        Some(())
    }

    /// Instances with the fewest and with the most type arguments, and with the widest ones that the constraints allow.
    fn forms(&mut self, required: usize) {
        let count = self.way.parameters.len();
        let fillings: &[Filling] = match self.few {
            true => &[Filling::Widest, Filling::Plainest, Filling::Objects],
            false => &[Filling::Plainest, Filling::Objects, Filling::Widest, Filling::Any],
        };
        for length in [required, count] {
            for &filling in fillings {
                let start = self.start(filling, length);
                if self.add_form(start).is_some() && self.few {
                    break;
                }
            }
        }
        // A wide argument may leave nothing that fits a later constraint, so each is also widened alone.
        for position in (0..count).filter(|_| count > 1 && !self.few).collect::<Vec<_>>() {
            let start = vec![self.start(Filling::Objects, position)];
            let start = self.samples.fill(self.checker, self.way, Filling::Widest, start, position + 1).swap_remove(0);
            self.add_form(start);
        }
    }

    fn defaults(&mut self, position: usize) -> Option<()> {
        let start = self.start(Filling::Defaults, position);
        let omitted = self.completed(start.clone());
        let default = omitted.arguments[position].ty;
        // `any` matches every default, so it could not show that this one has changed.
        let given = match default == Ty::ANY {
            true => {
                let bound = bound_at(self.checker, &self.way.parameters, position, &start);
                self.samples.within(self.checker, bound)[0].clone()
            }
            false => Sample { ty: default, text: self.samples.spell(self.checker, default, 0)? },
        };
        let given = self.completed([start, vec![given]].concat());
        self.offer(Topic::Default(position), &given, &omitted);
        self.offer(Topic::Default(position), &omitted, &given);
        Some(())
    }

    /// For each type parameter, an assignment that shows which argument it has got.
    fn order(&mut self) -> Option<()> {
        let (checker, parameters) = (&mut *self.checker, &self.way.parameters);
        let mut arguments: Vec<Sample> = Vec::new();
        for position in 0..parameters.len() {
            let bound = bound_at(checker, parameters, position, &arguments);
            let samples = self.samples.within(checker, bound);
            let mut is_distinct = |sample: &&Sample| {
                arguments.iter().all(|it| !fits(checker, it.ty, sample.ty) && !fits(checker, sample.ty, it.ty))
            };
            let sample = samples.iter().find(&mut is_distinct).or(samples.first())?.clone();
            arguments.push(sample);
        }
        Side { way: self.way, arguments: arguments.clone() }.ty(checker)?;
        // A parameter that is put before the only one makes another trial fail, unless it has a default.
        for (position, sample) in
            arguments.iter().enumerate().filter(|_| parameters.len() > 1 || !self.few).collect::<Vec<_>>()
        {
            let Some(legs) = legs_to(self.checker, self.way.spelled, parameters[position]) else { continue };
            let part = Instance::of(&Side { way: &Way { legs, ..self.way.clone() }, arguments: arguments.clone() })?;
            self.add(Topic::Order(position), part, Instance::plain(sample.text.clone()));
        }
        Some(())
    }

    fn method(&mut self, name: &str) -> Option<()> {
        self.checker.refuel();
        let side = self.completed(Vec::new());
        let ty = side.ty(self.checker)?;
        let prop = public_props(self.checker, ty).into_iter().find(|it| it.name.text() == name)?;
        let way = Way { legs: [&self.way.legs[..], &[Leg::Property(prop.name.text())]].concat(), ..self.way.clone() };
        let (target, ty) = (Instance::of(&Side { way: &way, ..side })?, self.checker.prop_type(prop));
        let signature = last_call(self.checker, ty)?;
        let (signature, _) = self.checker.open_signature(signature);
        let (list, mut before, mut room) =
            (self.checker.parameters(signature), String::new(), if self.few { 1 } else { MOST_NARROWED });
        for position in 0..list.count() {
            let written = list.written_at(position).filter(|(_, it)| !it.rest).map(|(_, it)| it.name.text());
            let label = written.filter(|it| is_identifier(it)).map_or_else(|| format!("_{position}"), str::to_owned);
            let given = self.checker.argument_type(&list, position)?;
            let given = self.checker.without(given, Flags::NULLISH);
            // The parameters of a callback are compared alike for a method and for a property.
            if room > 0
                && !self.checker.is(given, Flags::ANY | Flags::HAS_PARAM)
                && last_call(self.checker, given).is_none()
            {
                let samples = self.samples.within(self.checker, given);
                let narrower = samples.iter().find(|it| !is_extreme(it) && !fits(self.checker, given, it.ty));
                let derived = || format!("Parameters<NonNullable<{}>>[{position}] & {{ extra: true }}", target.text);
                let narrower = narrower.map(|it| it.text.clone()).or_else(|| target.holder.is_none().then(derived))?;
                let source = Instance::plain(format!("({before}{label}: {narrower}) => any"));
                self.add(Topic::Method(name.to_owned()), source, target.clone());
                room -= 1;
            }
            before += &format!("{label}: any, ");
        }
        Some(())
    }

    /// Pairs of arguments within a bound: first everyday ones, and then those with `never` and `any`.
    fn pairs(&mut self, bound: Ty) -> [Vec<[Sample; 2]>; 2] {
        let samples = self.samples.within(self.checker, bound);
        let find = |text| samples.iter().find(|it| it.text == text).cloned();
        let mut plain: Vec<_> = PAIRS.iter().filter_map(|&[a, b]| Some([find(a)?, find(b)?])).collect();
        let derived: Vec<&Sample> = samples.iter().filter(|it| !self.samples.is_stock(it) && !is_extreme(it)).collect();
        plain.extend(derived.windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]));
        let first = &samples[0];
        plain.extend(derived.last().filter(|it| it.ty != first.ty).map(|&widest| [first.clone(), widest.clone()]));
        let (never, any) = (Sample { ty: Ty::NEVER, text: "never".to_owned() }, Sample::any());
        let extremes = [[&never, first], [first, &any], [&never, &any]].into_iter().filter(|[a, b]| a.ty != b.ty);
        [plain, extremes.map(|pair| pair.map(Sample::clone)).collect()]
    }

    fn arguments(&mut self, position: usize) {
        let count = self.way.parameters.len();
        // Each callback of a long pipeline would otherwise get a trial for each type parameter of the whole function.
        if self.few && !self.way.is_name() && !depends_on(self.checker, self.way.spelled, self.way.parameters[position])
        {
            return;
        }
        self.steps = limits::TRIAL_STEPS;
        let fillings = [Filling::Defaults, Filling::Objects, Filling::Any];
        let starts = fillings[..if count == 1 { 1 } else { 3 }].iter().map(|&filling| {
            let start = self.start(filling, position);
            let bound = bound_at(self.checker, &self.way.parameters, position, &start);
            (filling, start, self.pairs(bound))
        });
        let starts: Vec<_> = starts.collect();
        for tier in 0..2 {
            // Of a few, an unnamed subject gets one pair. A named one gets two, and one with `never` or `any`.
            let mut room = match (self.few, self.way.is_name(), tier) {
                (false, ..) => usize::MAX,
                (true, true, 0) => 2,
                (true, false, 1) => 0,
                _ => 1,
            };
            for (filling, start, pairs) in &starts {
                for pair in &pairs[tier] {
                    if room == 0 || self.steps == 0 {
                        break;
                    }
                    let sides = self.samples.sides_around(self.checker, self.way, *filling, start, pair.clone(), count);
                    let added =
                        [(0, 1), (1, 0)].map(|(a, b)| self.offer(Topic::Argument(position), &sides[a], &sides[b]));
                    room -= usize::from(added.contains(&true));
                }
            }
        }
    }
}

/// The shortest legs from a type to a part of it that is the type parameter itself.
fn legs_to<'a>(checker: &mut Checker<'a>, ty: Ty, parameter: Ty) -> Option<Vec<Leg<'a>>> {
    checker.refuel();
    let mut level = vec![(Vec::new(), ty)];
    for _ in 0..MOST_LEGS {
        let mut next = Vec::new();
        for (legs, ty) in level {
            let mut parts = Vec::from_iter(checker.as_array(ty).map(|(element, _)| (Leg::Element, element)));
            let present = checker.without(ty, Flags::NULLISH);
            if present != ty {
                parts.push((Leg::NonNullable, present));
            } else if let Some(signature) = last_call(checker, ty).filter(|&it| !checker.is_generic_signature(it)) {
                parts.push((Leg::Result(Callable::Function), checker.result(signature)));
                let parameters = checker.parameters(signature).fixed.into_iter().enumerate();
                parts.extend(parameters.map(|(position, ty)| (Leg::Parameter(Callable::Function, position), ty)));
            } else if legs.is_empty() {
                let props = public_props(checker, ty).into_iter();
                parts.extend(props.map(|prop| (Leg::Property(prop.name.text()), checker.prop_type(prop))));
            }
            for (leg, part) in parts {
                let legs = [&legs[..], &[leg]].concat();
                if part == parameter {
                    return Some(legs);
                }
                next.extend(checker.is(part, Flags::HAS_PARAM).then_some((legs, part)));
            }
        }
        level = next;
    }
    None
}
