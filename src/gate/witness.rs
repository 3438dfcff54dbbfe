//! Looks for witnesses: modules with one assignment between two instances of a type, which this version refuses.
//!
//! Whether the other version accepts one is not known here, so several are offered, as unlike each other as may be.

use super::Change;
use super::exports::Api;
use super::filling::{Filling, bound_at, depends_on, fits};
use super::routes::{Leg, Way};
use super::samples::{Sample, Samples};
use super::spelling::{Side, write_module};
use crate::bind::SymbolId;
use crate::types::{Checker, Mapper, Ty};
use crate::variance::Probe;

const MOST_WAYS: usize = 4;
/// How many pairs of type arguments are tried for one way, one filling and one kind of assignment.
const MOST_PAIRS: usize = 10;

const FILLINGS: [Filling; 4] = [Filling::Defaults, Filling::Plainest, Filling::Objects, Filling::Any];

pub struct Search<'s, 'a> {
    api: &'s Api<'a>,
    samples: Samples<'a>,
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
                let start = self.samples.fill(checker, way, filling, vec![Vec::new()], position).swap_remove(0);
                let bound = bound_at(checker, &way.parameters, position, &start);
                for pair in pairs_of(&self.samples.within(checker, bound), checker, moves) {
                    let sides = self.samples.sides_around(checker, way, filling, &start, pair, change.arity);
                    if offer(checker, &sides[0], &sides[1]) {
                        return found;
                    }
                }
            }
        }
        // Where no argument can be chosen, two routes may still hand out two instances.
        let fixed = ways.iter().filter(|way| !way.is_name() && !change.is_recorded).map(|&way| {
            let mut filled = self.samples.fill(checker, way, Filling::Plainest, vec![Vec::new()], way.parameters.len());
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
    let is_mentioned = |&it: &Ty| depends_on(checker, argument, it);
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
