//! Looks for witnesses: modules with one assignment between two instances of a type, which this version refuses.
//!
//! Whether the other version accepts one is not known here, so several are offered, as unlike each other as may be.

use super::Change;
use super::exports::{Api, Import, is_identifier};
use super::routes::{Callable, Leg, Way};
use super::samples::{Sample, Samples, quoted};
use crate::bind::{Meaning, SymbolId};
use crate::relate::Answer;
use crate::types::{Checker, Mapper, Ty};
use crate::variance::Probe;

const MOST_WAYS: usize = 4;
/// How many pairs of type arguments are tried for one way, one filling and one kind of assignment.
const MOST_PAIRS: usize = 10;

/// Names that an import cannot have in a witness: reserved words, and those that the witness needs itself.
const TAKEN: &str = "any await bigint boolean break case catch class const continue debugger default delete do else enum \
    export extends false finally for function if implements import in instanceof interface let never new null number \
    object package private protected public return static string super switch symbol this throw true try typeof \
    undefined unknown var void while with yield value assigned Array ReadonlyArray Awaited ConstructorParameters \
    InstanceType NonNullable Parameters ReturnType";

/// How the type parameters that stay the same get their arguments.
#[derive(Copy, Clone, PartialEq, Eq)]
enum Filling {
    /// Those at the end are left to their defaults, and the others get their default or the plainest type that fits.
    Defaults,
    Plainest,
    /// An object type where one fits, since many types compute nothing from a primitive.
    Objects,
    Any,
}

const FILLINGS: [Filling; 4] = [Filling::Defaults, Filling::Plainest, Filling::Objects, Filling::Any];

/// A way with arguments for its type parameters. Those that are left to their defaults have no text.
struct Side<'w, 'a> {
    way: &'w Way<'a>,
    arguments: Vec<Sample>,
}

pub struct Search<'s, 'a> {
    api: &'s Api<'a>,
    samples: Samples<'a>,
}

/// What the argument at `position` must extend, given those that are chosen so far. The rest count as `any`.
fn bound_at(checker: &mut Checker, parameters: &[Ty], position: usize, chosen: &[Sample]) -> Ty {
    let Some(constraint) = checker.constraint(parameters[position]) else { return Ty::UNKNOWN };
    let types: Vec<Ty> = (0..parameters.len()).map(|at| chosen.get(at).map_or(Ty::ANY, |it| it.ty)).collect();
    checker.subtask(|checker| checker.instantiate(constraint, Mapper::new(parameters, &types)))
}

fn fits(checker: &mut Checker, source: Ty, target: Ty) -> bool {
    checker.subtask(|checker| checker.is_assignable(source, target)) != Answer::No
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(checker: &mut Checker<'a>, api: &'s Api<'a>) -> Self {
        Self { api, samples: Samples::new(checker, api) }
    }

    pub fn witnesses(
        &self,
        checker: &mut Checker<'a>,
        symbol: SymbolId,
        change: &Change,
        lost: &[Probe],
        most: usize,
    ) -> Vec<String> {
        let is_allowed = |way: &&Way| change.keys.as_ref().is_none_or(|keys| keys.contains(&way.key()));
        let mut ways: Vec<&Way> = self.api.ways_to(symbol).iter().filter(is_allowed).collect();
        // Any one name of the type is enough, and reads better than a route.
        if ways.first().is_some_and(|way| way.is_name()) {
            ways.truncate(1);
        }
        let mut found = Vec::new();
        let mut offer = |checker: &mut Checker<'a>, from: &Side<'_, 'a>, to: &Side<'_, 'a>| {
            let written = from.arguments.iter().filter(|it| !it.text.is_empty()).count();
            if (!from.way.is_name() || written <= change.arity)
                && (!change.is_recorded || follows_from_variance(checker, from, to, change.index))
                && let (Some(source), Some(target)) = (from.ty(checker), to.ty(checker))
                && !fits(checker, source, target)
            {
                let text = write_module(from, to);
                found.extend((!found.contains(&text)).then_some(text));
            }
            found.len() >= most
        };
        let varied = ways.iter().filter_map(|&way| Some((way, deciding_parameter(checker, way, change.index)?)));
        for (way, position) in varied.take(MOST_WAYS).collect::<Vec<_>>() {
            // A route may pass through an input, which reverses the direction, so all three kinds are tried there.
            let is_direct = way.is_name() || change.is_recorded;
            let moves = if is_direct { lost } else { &[Probe::Widen, Probe::Narrow, Probe::Replace] };
            for filling in FILLINGS {
                let start = self.fill(checker, way, filling, vec![Vec::new()], position).swap_remove(0);
                let bound = bound_at(checker, &way.parameters, position, &start);
                for pair in pairs_of(&self.samples.within(checker, bound), checker, moves) {
                    let sides = self.sides_around(checker, way, filling, &start, pair, change.arity);
                    if offer(checker, &sides[0], &sides[1]) {
                        return found;
                    }
                }
            }
        }
        // Where no argument can be chosen, two routes may still hand out two instances.
        let fixed = ways.iter().filter(|way| !way.is_name() && !change.is_recorded).map(|&way| {
            let mut filled = self.fill(checker, way, Filling::Plainest, vec![Vec::new()], way.parameters.len());
            Side { way, arguments: filled.swap_remove(0) }
        });
        let sides: Vec<Side> = fixed.collect();
        for (from, to) in sides.iter().flat_map(|from| sides.iter().map(move |to| (from, to))) {
            if from.way.arguments.get(change.index) != to.way.arguments.get(change.index) && offer(checker, from, to) {
                break;
            }
        }
        found
    }

    /// The source and the target. Each has the arguments of `start`, then its own of the `pair`, and then the rest.
    fn sides_around<'w>(
        &self,
        checker: &mut Checker<'a>,
        way: &'w Way<'a>,
        filling: Filling,
        start: &[Sample],
        pair: [Sample; 2],
        old_arity: usize,
    ) -> Vec<Side<'w, 'a>> {
        let count = way.parameters.len();
        let mut lists = pair.map(|sample| [start, &[sample]].concat()).to_vec();
        if way.is_name() && filling != Filling::Defaults {
            lists = self.fill(checker, way, filling, lists, old_arity.min(count));
        }
        // After a name, the parameters that the old version lacks are left to their defaults.
        let lists = self.fill(checker, way, if way.is_name() { Filling::Defaults } else { filling }, lists, count);
        lists.into_iter().map(|arguments| Side { way, arguments }).collect()
    }

    /// Adds the same arguments to each of the lists, until they have `length`.
    fn fill(
        &self,
        checker: &mut Checker<'a>,
        way: &Way<'a>,
        filling: Filling,
        mut lists: Vec<Vec<Sample>>,
        length: usize,
    ) -> Vec<Vec<Sample>> {
        let parameters = &way.parameters[..];
        for position in lists[0].len()..length {
            let types = |list: &[Sample]| list.iter().map(|it| it.ty).collect::<Vec<_>>();
            let completed = lists.iter().map(|list| checker.complete_arguments(parameters, &types(list)));
            let defaults: Option<Vec<Ty>> = match filling {
                Filling::Defaults => completed.map(|all| Some(all?[position])).collect(),
                _ => None,
            };
            if let Some(defaults) = defaults.as_ref().filter(|_| way.is_name() && length == parameters.len()) {
                lists.iter_mut().zip(defaults).for_each(|(list, &ty)| list.push(Sample { ty, text: String::new() }));
                continue;
            }
            let bounds: Vec<Ty> = lists.iter().map(|list| bound_at(checker, parameters, position, list)).collect();
            let mut samples =
                if filling == Filling::Any { Vec::new() } else { self.samples.within(checker, bounds[0]) };
            if filling == Filling::Objects {
                samples.sort_by_key(|sample| !sample.text.starts_with("{ a: {"));
            }
            let default =
                defaults.and_then(|it| Some(Sample { ty: it[0], text: self.samples.spell(checker, it[0], 0)? }));
            let mut choices = default.into_iter().chain(samples).filter(|sample| sample.ty != Ty::NEVER);
            let sample =
                choices.find(|it| bounds.iter().all(|&bound| fits(checker, it.ty, bound))).unwrap_or_else(Sample::any);
            lists.iter_mut().for_each(|list| list.push(sample.clone()));
        }
        lists
    }
}

/// Whether the two sides spell the type itself, and differ only in the argument at `index`, which is given as it is.
fn follows_from_variance(checker: &mut Checker, from: &Side, to: &Side, index: usize) -> bool {
    let Way { legs, parameters, arguments, .. } = from.way;
    let [source, target] = [from, to].map(|side| side.arguments.iter().map(|it| it.ty).collect::<Vec<_>>());
    !legs.contains(&Leg::Inside)
        && arguments.iter().enumerate().all(|(position, &argument)| match position == index {
            true => parameters.contains(&argument),
            false => {
                let [a, b] =
                    [&source, &target].map(|types| checker.instantiate(argument, Mapper::new(parameters, types)));
                a == b
            }
        })
}

/// The position of the way's type parameter on which the type's argument at `index` depends.
fn deciding_parameter(checker: &mut Checker, way: &Way, index: usize) -> Option<usize> {
    let argument = *way.arguments.get(index)?;
    let is_mentioned = |&it: &Ty| checker.instantiate(argument, Mapper::new(&[it], &[Ty::OTHER])) != argument;
    way.parameters.iter().position(|&it| it == argument).or_else(|| way.parameters.iter().rposition(is_mentioned))
}

/// The arguments of the source and of the target, for each of the moves.
fn pairs_of(samples: &[Sample], checker: &mut Checker, moves: &[Probe]) -> Vec<[Sample; 2]> {
    let mut pairs = Vec::new();
    for &wanted in moves {
        let all =
            (0..samples.len()).flat_map(|later| (0..later).map(move |earlier| (&samples[earlier], &samples[later])));
        let mut found = Vec::new();
        for (a, b) in all {
            // The everyday pairs are limited in number, so that the pairs with `never` are tried too.
            let is_last_resort = a.ty == Ty::NEVER || (b.ty == Ty::NEVER && std::ptr::eq(a, &samples[0]));
            if found.len() >= MOST_PAIRS && !is_last_resort {
                continue;
            }
            found.extend(match (wanted, fits(checker, a.ty, b.ty), fits(checker, b.ty, a.ty)) {
                (Probe::Widen, true, false) | (Probe::Narrow, false, true) | (Probe::Replace, false, false) => {
                    Some([a.clone(), b.clone()])
                }
                (Probe::Widen, false, true) | (Probe::Narrow, true, false) => Some([b.clone(), a.clone()]),
                _ => None,
            });
        }
        pairs.append(&mut found);
    }
    pairs
}

/// A type, or a value that `typeof` can be put before.
enum Spelling {
    Type(String),
    Value(String),
}

impl Spelling {
    fn ty(&self) -> String {
        match self {
            Self::Type(text) => text.clone(),
            Self::Value(text) => format!("typeof {text}"),
        }
    }

    /// The type, in parentheses if it needs them before `[`.
    fn operand(&self) -> String {
        let ty = self.ty();
        if ty.starts_with("typeof ") { format!("({ty})") } else { ty }
    }
}

impl<'a> Side<'_, 'a> {
    /// The instantiated type, or `None` if an argument does not meet its constraint.
    fn ty(&self, checker: &mut Checker<'a>) -> Option<Ty> {
        let (parameters, types) = (&self.way.parameters, self.arguments.iter().map(|it| it.ty).collect::<Vec<_>>());
        for (position, &ty) in types.iter().enumerate() {
            let bound = bound_at(checker, parameters, position, &self.arguments);
            fits(checker, ty, bound).then_some(())?;
        }
        Some(checker.subtask(|checker| match self.way.is_name() {
            true => checker.apply(self.way.export.symbol, &types, None),
            false => checker.instantiate(self.way.spelled, Mapper::new(parameters, &types)),
        }))
    }

    /// The name that the export has in the witness, and the statement that imports it.
    fn import(&self) -> (String, String) {
        let export = &self.way.export;
        let (name, from) = (export.names[0], quoted(export.specifier));
        let local = match name {
            _ if export.import == Import::Global => name.to_owned(),
            _ if export.import == Import::Whole || name == "default" => "Exported".to_owned(),
            _ if TAKEN.split(' ').any(|word| word == name) => format!("{name}_"),
            _ => name.to_owned(),
        };
        let statement = match export.import {
            Import::Global => format!("import {from}"),
            Import::Whole => format!("import type {local} = require({from})"),
            Import::Named if local == name => format!("import type {{ {name} }} from {from}"),
            Import::Named => format!("import type {{ {name} as {local} }} from {from}"),
        };
        (local, statement)
    }

    /// The type's text. The constants that it needs are added to `lines`, with names that start with `prefix`.
    fn write(&self, local: &str, prefix: &str, lines: &mut Vec<String>) -> String {
        let Way { export, legs, parameters, .. } = self.way;
        let mut texts = self.arguments.iter().map(|it| &*it.text);
        let mut arguments = |count| {
            let given: Vec<&str> = texts.by_ref().take(count).filter(|text| !text.is_empty()).collect();
            if given.is_empty() { String::new() } else { format!("<{}>", given.join(", ")) }
        };
        let legs = legs.split(|&leg| leg == Leg::Inside).next().unwrap_or_default();
        let added: usize = legs.iter().map(|leg| if let Leg::Instantiate(more) = leg { more.len() } else { 0 }).sum();
        let path = [&[local], &export.names[1..]].concat().join(".");
        let mut at = match export.meaning {
            Meaning::TYPE => Spelling::Type(path + &arguments(parameters.len() - added)),
            _ => Spelling::Value(path),
        };
        for (number, &leg) in (1..).zip(legs) {
            let text = match (leg, &at) {
                (Leg::Property(name), Spelling::Value(value)) if is_identifier(name) => {
                    at = Spelling::Value(format!("{value}.{name}"));
                    continue;
                }
                (Leg::Property(name), _) => format!("{}[{}]", at.operand(), quoted(name)),
                (Leg::Instantiate(more), Spelling::Value(value)) => format!("typeof {value}{}", arguments(more.len())),
                (Leg::Instantiate(more), Spelling::Type(ty)) => {
                    lines.push(format!("declare const {prefix}{number}: {ty}"));
                    format!("typeof {prefix}{number}{}", arguments(more.len()))
                }
                (Leg::Result(Callable::Function), _) => format!("ReturnType<{}>", at.ty()),
                (Leg::Result(Callable::Constructor), _) => format!("InstanceType<{}>", at.ty()),
                (Leg::Parameter(Callable::Function, index), _) => format!("Parameters<{}>[{index}]", at.ty()),
                (Leg::Parameter(Callable::Constructor, index), _) => {
                    format!("ConstructorParameters<{}>[{index}]", at.ty())
                }
                (Leg::Element, _) => format!("{}[number]", at.operand()),
                (Leg::Awaited, _) => format!("Awaited<{}>", at.ty()),
                (Leg::NonNullable, _) => format!("NonNullable<{}>", at.ty()),
                (Leg::Inside, _) => break,
            };
            at = Spelling::Type(text);
        }
        at.ty()
    }
}

fn write_module(from: &Side, to: &Side) -> String {
    let [(from_name, from_import), (to_name, to_import)] = [from, to].map(Side::import);
    let mut lines = vec![from_import, to_import];
    lines.dedup();
    let (source, target) = (from.write(&from_name, "source", &mut lines), to.write(&to_name, "target", &mut lines));
    format!("{}\ndeclare const value: {source}\nexport const assigned: {target} = value\n", lines.join("\n"))
}
