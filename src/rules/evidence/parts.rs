//! The parts of a widened value that are worth following: those whose two types differ in a way that code can abuse.

use crate::dataflow::Key;
use crate::relate::{Mode, Pair};
use crate::rules::{fits, is_computed};
use crate::types::{Checker, Flags, Kind, Parameters, Prop, Signature, Ty, Usage};
use crate::typing::{Access, accessed_type};

/// Whether something else has a value too.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Ownership {
    Shared,
    /// No other code holds the value, so a write to it is harmless. Its methods and setters still take only what they
    /// declare.
    Fresh,
}

/// The keys that lead from the widened value to a part of it. `None` stands for a call, and leads to its result.
pub type Route<'a> = Vec<Option<Key<'a>>>;

#[derive(Clone)]
pub struct Part<'a> {
    /// The part's own type, and the one under which the code sees it.
    pub types: Pair,
    pub ownership: Ownership,
    pub route: Route<'a>,
    /// The member that it is in its own type.
    pub member: Option<Prop<'a>>,
    /// It is a method that puts its arguments into a collection of the standard library.
    pub stores: bool,
}

/// The type of the part of a value at `key`.
pub fn type_at<'a>(checker: &mut Checker<'a>, holder: Ty, key: Key<'a>, usage: Usage) -> Option<Ty> {
    let access = match key {
        Key::Name(name) | Key::Getter(name) | Key::Setter(name) => Access::Property(name),
        Key::Position(position) => Access::Position(position),
        Key::Item | Key::Element(_) => Access::Element,
    };
    accessed_type(checker, holder, access, usage)
}

/// The type of a value that is there and has been awaited, which is how the analysis sees every value.
pub fn settled(checker: &mut Checker, ty: Ty) -> Ty {
    let ty = checker.without(ty, Flags::NULLISH);
    checker.map_alternatives(ty, promised)
}

/// What a promise resolves to. Any other type is returned as it is.
pub fn promised(checker: &mut Checker, ty: Ty) -> Ty {
    match checker.view(ty) {
        Kind::Instance(symbol, &[inner]) if checker.is_known(symbol, crate::types::Known::Promise) => inner,
        _ => ty,
    }
}

/// Whether the wide type is what lets more through. `any` is the author's way to ask for no checks.
pub fn is_wider(checker: &mut Checker, narrow: Ty, wide: Ty) -> bool {
    narrow != wide && !is_computed(checker, narrow) && fits(checker, wide, narrow, Mode::COMPILER) == Some(false)
}

/// Each signature of a function's own type, with the one that its callers see. Type parameters are erased.
pub fn overloads<'a>(checker: &mut Checker<'a>, types: Pair) -> Vec<Pair<Parameters<'a>>> {
    let Pair { source: own, target: seen } = types.map(|ty| checker.shape(ty).calls);
    let pair = |(index, &taker): (usize, &Signature<'a>)| {
        let giver = *seen.get(if seen.len() == own.len() { index } else { 0 })?;
        Some(Pair::new(taker, giver).map(|it| {
            let erased = checker.apply_signature(it, &[]);
            checker.parameters(erased)
        }))
    };
    own.iter().enumerate().filter_map(pair).collect()
}

/// The positions at which a function takes less than its callers may pass, each with those two types.
pub fn narrow_positions<'a>(checker: &mut Checker<'a>, parameters: &Pair<Parameters<'a>>) -> Vec<(usize, Pair)> {
    let Pair { source: takes, target: gives } = parameters;
    let narrow = |position| {
        let (taken, given) = (checker.argument_type(takes, position)?, checker.argument_type(gives, position)?);
        is_wider(checker, taken, given).then_some((position, Pair::new(taken, given)))
    };
    (0..takes.count().max(gives.count())).filter_map(narrow).collect()
}

fn takes_less(checker: &mut Checker, functions: Pair) -> bool {
    overloads(checker, functions).iter().any(|it| !narrow_positions(checker, it).is_empty())
}

/// What a function or a constructor gives under each of its two types, if they have one signature each.
pub fn results(checker: &mut Checker, functions: Pair) -> Option<Pair> {
    let results = functions.map(|ty| {
        let ty = settled(checker, ty);
        let shape = checker.shape(ty);
        let &[only] = (if shape.calls.is_empty() { shape.constructs } else { shape.calls }) else { return None };
        let erased = checker.apply_signature(only, &[]);
        Some(checker.result(erased))
    });
    Some(Pair::new(results.source?, results.target?))
}

/// Whether code that sees a value under the wider type could break it, by a write or by a call.
pub fn is_breakable(checker: &mut Checker, types: Pair, ownership: Ownership) -> bool {
    let types = types.map(|ty| settled(checker, ty));
    if types.source == types.target
        || !checker.has_part(types.target, Flags::OBJECT)
        || !checker.has_part(types.source, Flags::OBJECT | Flags::PARAM)
    {
        return false;
    }
    if !checker.is(types.target, Flags::UNION) && checker.outline(types.target).is_callable() {
        return takes_less(checker, types)
            || results(checker, types).is_some_and(|it| {
                !it.either(|ty| checker.outline(ty).is_callable()) && is_breakable(checker, it, ownership)
            });
    }
    let mode = match ownership {
        // A new instance of a generic type might as well have been made with the wider argument.
        Ownership::Fresh if checker.have_same_origin(types.source, types.target) => return false,
        Ownership::Fresh if !checker.outline(types.source).props().any(|it| it.has_setter) => {
            Mode::METHODS | Mode::CYCLES
        }
        Ownership::Fresh | Ownership::Shared => Mode::SOUND,
    };
    fits(checker, types.source, types.target, mode) == Some(false)
}

/// Whether a method takes less than one that it overrides or implements, so that `unsound-override` reports it.
pub fn is_narrowed_override<'a>(checker: &mut Checker<'a>, method: Prop<'a>) -> bool {
    let Some(owner) = method.origin.and_then(|it| it.owner).filter(|_| !checker.spend(1)) else { return false };
    let (declared, mut ancestors) = (checker.declared_type(owner), checker.bases(owner).to_vec());
    for (at, decl) in checker.binder.declarations(owner) {
        ancestors.extend(decl.class().iter().flat_map(|class| class.interfaces).map(|it| checker.type_of(at.file, it)));
    }
    ancestors.into_iter().any(|ancestor| {
        let members = Pair::new(declared, ancestor).map(|ty| checker.shape(ty).get(method.name));
        let Some((own, base)) = members.source.zip(members.target).filter(|(own, base)| !own.is_declared_with(*base))
        else {
            return false;
        };
        let types = Pair::new(own, base).map(|prop| checker.prop_type(prop)).map(|ty| settled(checker, ty));
        takes_less(checker, types) || is_narrowed_override(checker, base)
    })
}
