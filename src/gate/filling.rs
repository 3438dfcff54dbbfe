//! Completes a list of type arguments around the one that a witness varies.

use super::routes::Way;
use super::samples::{Sample, Samples};
use super::spelling::Side;
use crate::relate::Answer;
use crate::types::{Checker, Mapper, Ty};

/// How the type parameters that stay the same get their arguments.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Filling {
    /// Those at the end are left to their defaults, and the others get their default or the plainest type that fits.
    Defaults,
    Plainest,
    /// An object type where one fits, since many types compute nothing from a primitive.
    Objects,
    /// The constraint itself, or `unknown`.
    Widest,
    Any,
}

/// What the argument at `position` must extend, given those that are chosen so far. The rest count as `any`.
pub fn bound_at(checker: &mut Checker, parameters: &[Ty], position: usize, chosen: &[Sample]) -> Ty {
    let Some(constraint) = checker.constraint(parameters[position]) else { return Ty::UNKNOWN };
    let types: Vec<Ty> = (0..parameters.len()).map(|at| chosen.get(at).map_or(Ty::ANY, |it| it.ty)).collect();
    checker.subtask(|checker| checker.instantiate(constraint, Mapper::new(parameters, &types)))
}

fn is_in_later_constraint(checker: &mut Checker, parameters: &[Ty], position: usize) -> bool {
    let mut later = parameters[position + 1..].iter();
    later.any(|&later| checker.constraint(later).is_some_and(|it| depends_on(checker, it, parameters[position])))
}

pub fn depends_on(checker: &mut Checker, ty: Ty, parameter: Ty) -> bool {
    checker.subtask(|checker| checker.instantiate(ty, Mapper::new(&[parameter], &[Ty::OTHER]))) != ty
}

pub fn fits(checker: &mut Checker, source: Ty, target: Ty) -> bool {
    checker.subtask(|checker| checker.is_assignable(source, target)) != Answer::No
}

impl<'a> Samples<'a> {
    /// The source and the target. Each has the arguments of `start`, then its own of the `pair`, and then the rest.
    pub fn sides_around<'w>(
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
    pub fn fill(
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
                if filling == Filling::Any { Vec::new() } else { self.within(checker, bounds[0]).to_vec() };
            match filling {
                Filling::Objects => samples.sort_by_key(|sample| !sample.text.starts_with("{ a: {")),
                Filling::Widest => samples.sort_by_key(|sample| sample.ty != bounds[0]),
                // The keys of a primitive are the names of its methods, which make a poor example.
                _ if is_in_later_constraint(checker, parameters, position) => {
                    samples.sort_by_key(|sample| sample.text != "{ a: string; b: number }");
                }
                _ => {}
            }
            let default = defaults.and_then(|it| Some(Sample { ty: it[0], text: self.spell(checker, it[0], 0)? }));
            let mut choices = default.into_iter().chain(samples).filter(|sample| sample.ty != Ty::NEVER);
            let sample =
                choices.find(|it| bounds.iter().all(|&bound| fits(checker, it.ty, bound))).unwrap_or_else(Sample::any);
            lists.iter_mut().for_each(|list| list.push(sample.clone()));
        }
        lists
    }
}
