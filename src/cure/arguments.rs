//! Drafts cures that correct a type argument where the value, or the function that takes it, has its type from: the
//! `HTMLElement` of `useRef<HTMLElement>()`, or the one that `props: ListProps` leaves to its default.

use super::annotations::Annotations;
use super::case::Case;
use super::patch::type_text;
use super::receiver::Role;
use super::retyping::{Replacement, Retyping};
use super::written::{Site, Written};
use crate::explain::Instance;
use crate::relate::{Mode, Pair};
use crate::rules::fits;
use crate::types::{Checker, Flags, Ty};

pub fn propose<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Option<Vec<Retyping<'a>>> {
    let (value, differences) = (case.value?, differences(checker, &case.refused.way));

    let mut behind = vec![Annotations::behind(checker, value.file, value.expr)];
    if let Some(Role::Parameter(callee)) = case.receiver.as_ref().map(|it| it.role) {
        behind.push(Annotations::behind(checker, value.file, &callee.call.callee));
    }
    // A type argument of a call such as `fetchJson<Pet>()` is a claim that nothing checks, so it must not get narrower.
    // That of a container which is also written to, such as a ref, says what it will hold.
    let whole = *case.refused.way.first()?;
    let is_container = [whole, Pair::new(whole.target, whole.source)]
        .iter()
        .all(|it| fits(checker, it.source, it.target, Mode::SOUND) == Some(false));
    let mut drafts = Vec::new();
    for annotations in behind {
        for root in annotations.type_arguments.into_iter().filter(|_| is_container) {
            for written in Written::all_in(checker, root).into_iter().filter(|it| it.route.is_empty()) {
                let text =
                    counterpart(&differences, written.ty(checker)).and_then(|ty| type_text(checker, written.file, ty));
                let how = "write the type argument that is needed:";
                drafts.extend(text.and_then(|text| Retyping::new(checker, how, &written, Replacement::Text(text))));
            }
        }
        for root in annotations.list {
            for site in sites_by_arguments(checker, root, &case.refused.way)
                .into_iter()
                .filter(|it| it.written.route.is_empty())
            {
                let changed = site.differing(checker).into_iter().filter_map(|index| {
                    Some((index, type_text(checker, site.written.file, site.arguments[index].source)?))
                });
                let changed: Vec<_> = changed.collect();
                // Whoever chooses a type parameter would lose their say in it.
                let loses_parameter =
                    changed.iter().any(|&(index, _)| checker.is(site.arguments[index].target, Flags::HAS_PARAM));
                // Changing the receiver's own arguments to those of the value is another remedy.
                let is_new = !changed.is_empty()
                    && !loses_parameter
                    && case.site.as_ref().is_none_or(|it| !it.written.is(&site.written));
                let text = site.rewritten(checker, &changed).filter(|_| is_new).map(Replacement::Text);
                let how = "give it the type argument that is needed:";
                drafts.extend(text.and_then(|text| Retyping::new(checker, how, &site.written, text)));
            }
        }
    }
    Some(drafts)
}

/// The generic types in an annotation that have one of the types which differ on the `way` as an argument. It is for a
/// value whose type is computed from such a type, as the rest of some props is, and so does not match it by name.
pub fn sites_by_arguments<'a>(checker: &mut Checker<'a>, root: Written<'a>, way: &[Pair]) -> Vec<Site<'a>> {
    let (differences, mut sites) = (differences(checker, way), Site::all_in(checker, root));
    for pair in sites.iter_mut().flat_map(|site| &mut site.arguments) {
        pair.source = counterpart(&differences, pair.target).unwrap_or(pair.target);
    }
    // Where several arguments have the same type, there is no telling which of them is meant.
    sites.retain(|site| {
        let changed: Vec<&Pair> = site.arguments.iter().filter(|it| it.source != it.target).collect();
        !changed.is_empty() && changed.iter().enumerate().all(|(index, it)| !changed[..index].contains(it))
    });
    sites
}

/// The type that `ty` is paired with, if there is exactly one.
fn counterpart(differences: &[Pair], ty: Ty) -> Option<Ty> {
    let pairs = differences.iter().filter(|it| it.either(|side| side == ty));
    let mut others = pairs.map(|pair| if pair.source == ty { pair.target } else { pair.source });
    others.next().filter(|&first| others.all(|it| it == first))
}

/// The pairs of types that should be the same: the type arguments that differ on the way, and the two at its end.
fn differences(checker: &mut Checker, way: &[Pair]) -> Vec<Pair> {
    let mut all = Vec::new();
    for pair in way {
        if let Some((had, wanted)) = Instance::of(checker, pair.source).zip(Instance::of(checker, pair.target))
            && had.symbol == wanted.symbol
        {
            all.extend(had.arguments.iter().zip(wanted.arguments).map(|(&had, &wanted)| Pair::new(had, wanted)));
        }
    }
    all.extend(way.last());
    all.iter_mut().for_each(|pair| *pair = pair.map(|ty| checker.without(ty, Flags::NULLISH)));
    all.retain(|pair| pair.source != pair.target && !pair.either(|ty| ty == Ty::ANY || ty == Ty::NEVER));
    all
}
