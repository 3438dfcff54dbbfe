//! Drafts the _links_ of a chain: single edits that may mend one fault, without regard to what else they break.

use super::blanks::{self, Blank, Fill, name_of};
use super::fault::Fault;
use super::owners::{Owner, parameters_in_scope};
use super::patch::{Patch, on_one_line, type_text, unused_name};
use super::replace::Replacer;
use super::search::Proposal;
use super::written::Site;
use super::{Spot, code_at, surely_fits};
use crate::bind::{Meaning, SymbolId};
use crate::relate::Mode;
use crate::syntax::Name;
use crate::types::{Checker, Flags, Ty, Types};

/// How many links are tried for one fault.
const MOST_LINKS: usize = 8;

/// The kinds of link, best first.
#[derive(Copy, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It writes type parameters that are in scope already.
    InScope,
    GenericFunction,
    /// It writes `never` for an input, or a base type that only reads.
    Wider,
    GuessInScope,
    GenericType,
    GuessGeneric,
    /// It writes a type that has no type parameter in it.
    Concrete,
    FewerMembers,
}

pub struct Link {
    pub proposal: Proposal,
    /// The name of the class, interface or alias that it makes generic. That alone may change nothing, since the new
    /// parameters have the old types as their defaults.
    pub opens: Option<String>,
}

struct Linker<'l, 'a> {
    checker: &'l mut Checker<'a>,
    is_new: &'l dyn Fn(Spot) -> bool,
    found: Vec<(Rank, Link)>,
}

/// The links for a fault, best first. `is_new` tells the code that earlier links have written. With `opened`, they only
/// give arguments to the type of that name.
pub fn draft<'a>(
    checker: &mut Checker<'a>,
    fault: &Fault<'a>,
    opened: Option<&str>,
    is_new: &dyn Fn(Spot) -> bool,
) -> Vec<Link> {
    let mut blanks = blanks::behind(checker, fault);
    if let Some(name) = opened {
        blanks.retain(|it| code_at(checker, it.file, it.span).split('<').next().is_some_and(|it| it.ends_with(name)));
    }
    let mut linker = Linker { checker, is_new, found: Vec::new() };
    for blank in &blanks {
        if !blank.fills.is_empty() {
            linker.write(blank);
            for owner in Owner::all_for(linker.checker, blank.spot()) {
                linker.generalise(blank, owner);
            }
        }
        blank.refuser.as_ref().filter(|_| opened.is_none()).and_then(|site| linker.widen(site));
    }
    linker.found.sort_by_key(|it| it.0);
    linker.found.into_iter().take(MOST_LINKS).map(|it| it.1).collect()
}

impl<'a> Linker<'_, 'a> {
    fn add(&mut self, rank: Rank, mut proposal: Proposal, opens: Option<SymbolId>) {
        proposal.widened.clear();
        if !self.found.iter().any(|(_, it)| it.proposal.patches == proposal.patches) {
            let opens = opens.map(|it| self.checker.binder.symbol(it).name.to_string());
            self.found.push((rank, Link { proposal, opens }));
        }
    }

    /// The name for a new type parameter: that of the one which it stands for, or of the one that it is passed to.
    fn name_for(&mut self, fill: &Fill) -> String {
        let name = name_of(self.checker, fill.new).or_else(|| name_of(self.checker, fill.parameter?));
        name.unwrap_or_else(|| "T".to_owned())
    }

    /// Writes the other side's types. A type parameter of the other side is matched by name, since a function that has
    /// been made generic has copies of its caller's.
    fn write(&mut self, blank: &Blank<'a>) -> Option<()> {
        let in_scope = parameters_in_scope(self.checker, blank.spot());
        let names: Vec<String> = in_scope.into_iter().filter_map(|it| name_of(self.checker, it)).collect();
        let (mut texts, mut is_concrete) = (Vec::new(), false);
        for fill in &blank.fills {
            let (mut needed, name) = (Types::new(), self.name_for(fill));
            self.checker.collect_parameters(fill.new, &mut needed);
            let is_writable = needed.iter().all(|&it| name_of(self.checker, it).is_some_and(|it| names.contains(&it)));
            is_concrete |= needed.is_empty();
            texts.push(match is_writable {
                true => type_text(self.checker, blank.file, fill.new)?,
                false => names.contains(&name).then_some(name)?,
            });
        }
        let rank = match (is_concrete, blank.is_guess) {
            (true, _) => Rank::Concrete,
            (false, true) => Rank::GuessInScope,
            (false, false) => Rank::InScope,
        };
        let patch = blank.filled(self.checker, &texts)?;
        let whole = on_one_line(code_at(self.checker, blank.file, blank.span));
        let message = match blank.fills[0].parameter {
            Some(_) => format!("give `{}` the type {}", whole.split('<').next()?, listed("argument", &texts)),
            None => format!("write `{}` in place of `{whole}`", texts[0]),
        };
        self.add(rank, self.proposal(message, patch, blank), None);
        Some(())
    }

    /// The new text may name types that are known where the generic type is declared.
    fn proposal(&self, message: String, patch: Patch, blank: &Blank<'a>) -> Proposal {
        let home = |fill: &Fill| match self.checker.kind(fill.parameter?) {
            crate::types::Kind::Param(file, _) => Some(file),
            _ => None,
        };
        Proposal { context: blank.fills.iter().filter_map(home).collect(), ..Proposal::new(message, vec![patch]) }
    }

    /// Gives `owner` a type parameter for each fill.
    fn generalise(&mut self, blank: &Blank<'a>, owner: Owner<'a>) -> Option<()> {
        let (file, symbol) = (blank.file, owner.symbol(self.checker));
        // Those who name the type, or give the function its type arguments, must be able to go on as they are.
        let has_defaults = symbol.is_some()
            || owner
                .last_parameter(self.checker)
                .is_some_and(|it| !(self.is_new)((file, it)) || code_at(self.checker, file, it).contains(" = "));
        let mut taken = owner.code(self.checker).to_owned();
        for parameter in parameters_in_scope(self.checker, blank.spot()) {
            taken = format!("{taken} {}", self.checker.display(parameter));
        }
        let (mut names, mut declared): (Vec<String>, Vec<String>) = Default::default();
        for (position, fill) in blank.fills.iter().enumerate() {
            let same = blank.fills[..position].iter().position(|it| (it.old, it.new) == (fill.old, fill.new));
            if let Some(same) = same.filter(|_| self.checker.is(fill.new, Flags::PARAM)) {
                names.push(names[same].clone());
                continue;
            }
            let wish = self.name_for(fill);
            let is_type = self.checker.binder.tree(file).declarations.iter().any(|it| it.name.text() == wish)
                || self.checker.binder.global(Name::new(&wish), Meaning::TYPE).is_some();
            let name = unused_name(&[&wish, "T", "U", "V"][usize::from(is_type)..], &taken);
            let (bound, default) = self.bound_and_default(blank, fill)?;
            let bound = bound.map_or(String::new(), |it| format!(" extends {it}"));
            declared
                .push(format!("{name}{bound}{}", if has_defaults { format!(" = {default}") } else { String::new() }));
            taken = format!("{taken} {name}");
            names.push(name);
        }
        let mut patch = blank.filled(self.checker, &names)?;
        owner.declare(self.checker, &mut patch, &declared.join(", "))?;
        names.dedup();
        let message = format!("make {} generic in `{}`", owner.label(self.checker), names.join(", "));
        patch.declared = names;
        let rank = match (blank.is_guess, symbol) {
            (true, _) => Rank::GuessGeneric,
            (false, Some(_)) => Rank::GenericType,
            (false, None) => Rank::GenericFunction,
        };
        self.add(rank, self.proposal(message, patch, blank), symbol);
        Some(())
    }

    /// The old type serves as both, unless it breaks the constraint of the parameter that it is an argument for.
    fn bound_and_default(&mut self, blank: &Blank<'a>, fill: &Fill) -> Option<(Option<String>, String)> {
        let old = on_one_line(&blank.old_text(self.checker, fill.index)?);
        let declarations = fill.parameter.map(|it| self.checker.parameter_declarations(it)).unwrap_or_default();
        let constraint = declarations.iter().find_map(|&(file, it)| Some((file, it.constraint?)));
        let required = constraint.map(|(file, node)| on_one_line(code_at(self.checker, file, node.span)));
        let limit = constraint.map_or(Ty::UNKNOWN, |(file, node)| self.checker.type_of(file, node));
        if !surely_fits(self.checker, fill.old, limit, Mode::COMPILER) {
            return Some((required.clone(), required?));
        }
        let is_bound = fill.old != Ty::UNKNOWN && surely_fits(self.checker, fill.new, fill.old, Mode::COMPILER);
        Some((if is_bound { Some(old.clone()) } else { required }, old))
    }

    /// Where values of many types are kept together, no type parameter can stand for them, but a wider type may.
    fn widen(&mut self, site: &Site<'a>) -> Option<()> {
        let mut replacer = Replacer::new(self.checker, site)?;
        let wider =
            replacer.bases().into_iter().chain(replacer.with_never().unwrap_or_default()).map(|it| (Rank::Wider, it));
        let all: Vec<_> = wider.chain(replacer.members().into_iter().map(|it| (Rank::FewerMembers, it))).collect();
        for (rank, draft) in all {
            self.add(rank, draft.proposal(self.checker), None);
        }
        Some(())
    }
}

fn listed(noun: &str, texts: &[String]) -> String {
    format!("{noun}{} `{}`", if texts.len() == 1 { "" } else { "s" }, texts.join(", "))
}
