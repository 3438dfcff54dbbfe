//! Views a type as an instance of a generic type, and finds the type argument in which two instances differ.

use super::{Explainer, Mention, Path, shortened};
use crate::bind::SymbolId;
use crate::relate::{Mode, Pair};
use crate::types::{Checker, Flags, Kind, Mapper, Ty};
use crate::variance::{Probe, Variance};

const MOST_BASES: usize = 16;

/// A generic alias, class or interface, and an argument for each of its parameters.
#[derive(Copy, Clone)]
pub struct Instance<'a> {
    pub symbol: SymbolId,
    pub arguments: &'a [Ty],
}

impl<'a> Instance<'a> {
    /// Uses the name that the user knows, so an alias is preferred to the type that it stands for.
    pub fn of(checker: &mut Checker<'a>, ty: Ty) -> Option<Self> {
        let (symbol, arguments) = match (checker.alias(ty).filter(|it| !it.arguments.is_empty()), checker.view(ty)) {
            (Some(alias), _) => (alias.symbol, alias.arguments),
            (None, Kind::Instance(symbol, arguments)) => (symbol, arguments),
            _ => return None,
        };
        let arguments = arguments.get(..checker.generic(symbol).parameters.len())?;
        (!arguments.is_empty()).then_some(Self { symbol, arguments })
    }

    /// The arguments with which `ty` is an instance of `symbol`, by its name, by a base type or by its members. Where
    /// it gives no sign of one, that is taken from `fallback`.
    pub fn arguments_as(checker: &mut Checker<'a>, ty: Ty, symbol: SymbolId, fallback: &[Ty]) -> Vec<Ty> {
        let named = [ty].into_iter().chain(base_types(checker, ty));
        if let Some(own) = named.filter_map(|ty| Self::of(checker, ty)).find(|it| it.symbol == symbol) {
            return own.arguments.to_vec();
        }
        let (parameters, declared) = (checker.generic(symbol).parameters, checker.declared_type(symbol));
        let inferred = checker.infer_between(parameters, ty, declared);
        inferred.iter().zip(fallback).map(|(&found, &other)| if found == Ty::UNKNOWN { other } else { found }).collect()
    }
}

/// The classes and interfaces that an instance extends, nearest first, with the type arguments that it gives them.
pub fn base_types(checker: &mut Checker, ty: Ty) -> Vec<Ty> {
    let (mut found, mut next) = (vec![ty], 0);
    while let Some(&heir) = found.get(next).filter(|_| found.len() <= MOST_BASES) {
        next += 1;
        let Kind::Instance(symbol, arguments) = checker.view(heir) else { continue };
        let mapper = Mapper::new(checker.generic(symbol).parameters, arguments);
        for &base in checker.bases(symbol) {
            let base = checker.instantiate(base, mapper);
            found.extend(Some(base).filter(|base| !found.contains(base)));
        }
    }
    found.split_off(1)
}

/// A type as text for a message. The first type argument is always shown, since most messages are about it.
pub fn brief(checker: &mut Checker, ty: Ty) -> String {
    without_defaults(checker, ty, 1)
}

/// A type as its user would write it: without the last type arguments, where those are the defaults. It keeps at least
/// `fewest` of them.
pub fn without_defaults(checker: &mut Checker, ty: Ty, fewest: usize) -> String {
    let Some(Instance { symbol, arguments }) = Instance::of(checker, ty) else { return checker.display(ty) };
    let generic = checker.generic(symbol);
    let Some(count) = checker.count_before_defaults(generic.parameters, arguments, generic.outer + fewest) else {
        return checker.display(ty);
    };
    let written: Vec<String> = arguments[generic.outer..count].iter().map(|&it| checker.display(it)).collect();
    let name = checker.binder.symbol(symbol).name;
    if written.is_empty() { name.to_string() } else { format!("{name}<{}>", written.join(", ")) }
}

/// The type argument in which two types differ, against the variance of its parameter.
pub struct Difference {
    pub symbol: SymbolId,
    pub index: usize,
    pub arguments: Pair,
    /// The direction in which the argument changes.
    probe: Probe,
    /// Whether the two instances are in an input position, where the target's is assigned to the source's.
    is_behind_input: bool,
}

impl Difference {
    /// Finds the difference in the outermost generic type on the `way`. An array or a promise only passes a difference
    /// on, so it is named only if there is no other. `are_swapped` says for each pair whether an input has reversed it.
    pub fn on(checker: &mut Checker, way: &[Pair], are_swapped: &[bool]) -> Option<Self> {
        let pairs = way.iter().zip(are_swapped);
        let all: Vec<Self> = pairs.filter_map(|(&pair, &swapped)| Self::between(checker, pair, swapped)).collect();
        all.into_iter().min_by_key(|it| checker.binder.is_from_library(it.symbol))
    }

    fn between(checker: &mut Checker, Pair { source, target }: Pair, is_behind_input: bool) -> Option<Self> {
        let Instance { symbol, arguments: wanted } = Instance::of(checker, target)?;
        let source = checker.without(source, Flags::NULLISH);
        let had = Instance::arguments_as(checker, source, symbol, wanted);
        let measures = checker.measures(symbol, checker.deciding_mode());
        (0..wanted.len()).find_map(|index| {
            let (source, target) = (had[index], wanted[index]);
            let [own, other] = [source, target].map(|ty| Instance::of(checker, ty).map(|it| it.symbol));
            let mut directions =
                |mode| [(source, target), (target, source)].map(|(a, b)| checker.is_related(a, b, mode).known());
            let found = match directions(Mode::COMPILER) {
                // A subclass may fail to fit its base for the very variance that is being explained.
                [Some(false), Some(false)] if own.is_none() || own != other => directions(Mode::LENIENT),
                found => found,
            };
            let probe = match found {
                [Some(true), Some(false)] => Probe::Widen,
                [Some(false), Some(true)] => Probe::Narrow,
                _ => return None,
            };
            let is_refused = !measures[index].variance.allows(probe.direction());
            is_refused.then_some(Self { symbol, index, arguments: Pair { source, target }, probe, is_behind_input })
        })
    }

    /// Which argument differs, and why that matters.
    pub fn describe(&self, checker: &mut Checker) -> String {
        let (name, parameter) =
            (checker.binder.symbol(self.symbol).name, checker.generic(self.symbol).parameters[self.index]);
        let variance = checker.measures(self.symbol, checker.deciding_mode())[self.index].variance;
        let Pair { source, target } = self.arguments;
        let (had, wanted) = if self.is_behind_input { (target, source) } else { (source, target) };
        let (parameter, sides) = (checker.display(parameter), [had, wanted].map(|ty| Mention::brief(checker, ty)));
        let change = if self.is_widened() != self.is_behind_input { "wider" } else { "narrower" };
        let reversal = match self.is_behind_input && variance != Variance::Invariant {
            true => format!("; this `{name}` is an input, which reverses the direction"),
            false => String::new(),
        };
        shortened(checker, sides, |[had, wanted]| {
            format!(
                "`{name}` is {variance} in `{parameter}`, which is `{had}` in the value and the {change} `{wanted}` \
                 where it goes{reversal}"
            )
        })
    }

    /// Whether the argument gets wider. If so, an input forbids the change. Otherwise an output does.
    pub fn is_widened(&self) -> bool {
        matches!(self.probe, Probe::Widen)
    }

    /// The paths to the uses of the parameter that forbid the change, shortest first.
    pub fn deciding_uses<'a>(&self, checker: &mut Checker<'a>) -> Vec<Path<'a>> {
        let run = checker.probe_run(self.symbol, self.index, self.probe, checker.deciding_mode());
        Explainer::default().first_failures(checker, run)
    }
}
