//! Gives advice on the variance of a type parameter: how to make it sound, and how to accept every instance.

use rustc_hash::FxHashSet;

use super::{Explainer, base_types};
use crate::bind::SymbolId;
use crate::relate::{Hole, Mode, Step, StepKind};
use crate::types::{Checker, Flags, Role, Ty};
use crate::variance::{Probe, Variance};

/// How many names a sentence lists.
const MOST_NAMES: usize = 5;
/// A type that lacks more members than this is no longer one that code written for the whole type would take.
const MOST_OMITTED: usize = 3;

fn listed(mut names: Vec<String>) -> Option<String> {
    let mut seen = FxHashSet::default();
    names.retain(|name| seen.insert(name.clone()));
    let more = names.len().saturating_sub(MOST_NAMES);
    let mut items: Vec<String> = names.iter().take(MOST_NAMES).map(|name| format!("`{name}`")).collect();
    items.extend((more > 0).then(|| format!("{more} more")));
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) })
}

impl<'a> Explainer<'a> {
    pub fn advice(&mut self, checker: &mut Checker<'a>, symbol: SymbolId, index: usize) -> Vec<String> {
        let is_library = checker.library_role(symbol).is_some();
        let mut advice = if is_library { Vec::new() } else { self.how_to_close_holes(checker, symbol, index) };
        advice.extend(self.how_to_accept_all(checker, symbol, index));
        advice
    }

    fn how_to_close_holes(&mut self, checker: &mut Checker<'a>, symbol: SymbolId, index: usize) -> Vec<String> {
        let variance = checker.measures(symbol, Mode::COMPILER)[index].variance;
        let declared = checker.declared_type(symbol);
        let (mut properties, mut collections, mut methods) = (Vec::new(), Vec::new(), Vec::new());
        for probe in [Probe::Widen, Probe::Narrow].into_iter().filter(|probe| variance.allows(probe.direction())) {
            let run = checker.probe_run(symbol, index, probe, Mode::SOUND);
            for path in self.failures(checker, run) {
                let [Step { what: StepKind::Property(name), hole, .. }, rest @ ..] = &path.steps[..] else { continue };
                let is_method = checker.shape(declared).get(*name).is_some_and(|prop| prop.role == Role::Method);
                match (hole, rest.first().map(|step| (step.what, step.hole))) {
                    (Some(Hole::Write), _) => properties.push(name.to_string()),
                    (_, Some((StepKind::Argument(..) | StepKind::Element(_), Some(Hole::Write)))) => {
                        collections.push(name.to_string())
                    }
                    (_, Some((_, Some(Hole::Method)))) if is_method => methods.push(name.to_string()),
                    _ => {}
                }
            }
        }
        let sentences = [
            listed(properties)
                .map(|names| format!("mark {names} `readonly`, so that nothing is written through another type")),
            listed(collections)
                .map(|names| format!("give {names} a read-only type, such as `readonly T[]` or `ReadonlyMap`")),
            listed(methods.clone()).zip(methods.first()).map(|(names, first)| {
                format!(
                    "write {names} in property form, `readonly {first}: (…) => …`, whose parameters the compiler checks"
                )
            }),
        ];
        sentences.into_iter().flatten().collect()
    }

    /// Says how to accept every instance of the type, where its widest type argument is not enough for that.
    fn how_to_accept_all(&mut self, checker: &mut Checker<'a>, symbol: SymbolId, index: usize) -> Option<String> {
        let (name, generic) = (checker.binder.symbol(symbol).name, checker.generic(symbol));
        let written = |checker: &mut Checker<'a>, argument: Ty| {
            let shown = (generic.outer..generic.parameters.len())
                .map(|at| if at == index { argument } else { generic.parameters[at] });
            format!("{name}<{}>", shown.map(|ty| checker.display(ty)).collect::<Vec<_>>().join(", "))
        };
        let any_instance = written(checker, generic.parameters[index]);
        match checker.measures(symbol, Mode::COMPILER)[index].variance {
            Variance::Contravariant => Some(format!(
                "the widest argument of an input is `never`: every `{any_instance}` is a `{}`",
                written(checker, Ty::NEVER)
            )),
            Variance::Invariant => {
                let parameter = checker.display(generic.parameters[index]);
                let widest = checker.constraint(generic.parameters[index]).unwrap_or(Ty::UNKNOWN);
                let reader =
                    reading_base(checker, symbol, index, widest).map(|base| checker.display(base)).or_else(|| {
                        let keys = self.input_keys(checker, symbol, index)?;
                        Some(format!("Omit<{}, {keys}>", written(checker, widest)))
                    });
                let other_way =
                    reader.map_or(String::new(), |reader| format!(", or, if it only reads, take `{reader}`"));
                Some(format!(
                    "to accept every `{any_instance}`, make the function that receives it generic in `{parameter}`{other_way}"
                ))
            }
            _ => None,
        }
    }

    /// The members that take the parameter in, as a union of keys, if they are few. Methods count too: the compiler
    /// would accept a type that kept them, but a call of one could then go wrong.
    fn input_keys(&mut self, checker: &mut Checker<'a>, symbol: SymbolId, index: usize) -> Option<String> {
        let (declared, mut keys) = (checker.declared_type(symbol), Vec::new());
        let run = checker.probe_run(symbol, index, Probe::Widen, Mode::METHODS);
        for member in self.failing_members(checker, run) {
            let StepKind::Property(name) = member.steps.first()?.what else { return None };
            let key = checker.shape(declared).get(name).and_then(|prop| checker.key_of(&prop));
            keys.extend(key.map(|key| checker.display(key)).filter(|key| !keys.contains(key)));
        }
        // `Omit` keeps only the members that a union has in common.
        ((1..=MOST_OMITTED).contains(&keys.len()) && !checker.is(declared, Flags::UNION)).then(|| keys.join(" | "))
    }
}

/// The nearest base type that gives the parameter out and takes it in nowhere, with `widest` in its place.
fn reading_base(checker: &mut Checker, symbol: SymbolId, index: usize, widest: Ty) -> Option<Ty> {
    let (own, wide) = (checker.declared_type(symbol), checker.instance_with(symbol, index, widest));
    let pairs = base_types(checker, own).into_iter().zip(base_types(checker, wide));
    pairs.filter(|(own, wide)| own != wide).find_map(|(own, wide)| {
        let verdict = checker.subtask(|checker| checker.compare(own, wide, Mode::METHODS));
        (verdict.certain() == Some(true)).then_some(wide)
    })
}
