//! Drafts the _links_ of a chain: single edits that may mend one fault, without regard to what else they break.

use super::annotations::{annotates_value, may_retype};
use super::blanks::{self, Blank, Fill, name_of};
use super::fault::Fault;
use super::owners::{Owner, parameters_in_scope};
use super::patch::{Patch, argument_text, on_one_line, requote, unused_name, words};
use super::replace::Replacer;
use super::search::Proposal;
use super::written::{Site, Written};
use super::{Spot, code_at, surely_fits};
use crate::bind::{Meaning, SymbolId};
use crate::flow::property_named;
use crate::relate::{Mode, Pair};
use crate::syntax::Name;
use crate::types::{Checker, Flags, Kind, Ty, Types};
use crate::variance::Variance;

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
        blanks.retain(|it| it.name(checker).ends_with(name));
    }
    let mut linker = Linker { checker, is_new, found: Vec::new() };
    for blank in &blanks {
        if !blank.fills.is_empty() {
            linker.write(blank);
            linker.write_never(blank);
            for owner in Owner::all_for(linker.checker, blank.spot()) {
                linker.generalise(blank, owner);
            }
        }
        blank.refuser.as_ref().filter(|_| opened.is_none()).and_then(|site| linker.widen(site));
    }
    for written in fault.annotations.iter().filter(|_| opened.is_none()) {
        linker.declare_as_wanted(fault, written);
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
                true => argument_text(self.checker, blank.file, fill.new)?,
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
            Some(_) => format!("give `{}` the type {}", blank.name(self.checker), listed("argument", &texts)),
            None => format!("write `{}` in place of `{whole}`", texts[0]),
        };
        self.add(rank, self.proposal(message, patch, blank), None);
        Some(())
    }

    /// Writes `never` for type arguments that are only inputs, in a type that is not itself among those that fail.
    fn write_never(&mut self, blank: &Blank<'a>) -> Option<()> {
        let (symbol, mode) = (blank.symbol.filter(|_| blank.is_guess)?, self.checker.deciding_mode());
        let [own, sound] = [mode, Mode::METHODS | Mode::CYCLES].map(|mode| self.checker.measures(symbol, mode));
        let is_input = |it: &Fill| [own, sound].iter().all(|all| all[it.index].variance == Variance::Contravariant);
        blank.fills.iter().all(is_input).then_some(())?;
        let patch = blank.filled(self.checker, &vec!["never".to_owned(); blank.fills.len()])?;
        let message =
            format!("nothing is passed in here, so write `never` for the input of `{}`", blank.name(self.checker));
        self.add(Rank::Concrete, self.proposal(message, patch, blank), None);
        Some(())
    }

    /// The new text may name types that are known where the generic type is declared.
    fn proposal(&self, message: String, patch: Patch, blank: &Blank<'a>) -> Proposal {
        let home = |fill: &Fill| match self.checker.kind(fill.parameter?) {
            Kind::Param(file, _) => Some(file),
            _ => None,
        };
        let context = blank.fills.iter().filter_map(home).chain(blank.definition.map(|it| it.0)).collect();
        Proposal { context, ..Proposal::new(message, vec![patch]) }
    }

    /// Gives `owner` a type parameter for each fill.
    fn generalise(&mut self, blank: &Blank<'a>, owner: Owner<'a>) -> Option<()> {
        let (file, symbol) = (blank.file, owner.symbol(self.checker));
        // A type is not made generic for the sake of one other type, nor an alias whose only purpose is to fix the arguments.
        let is_varied = blank.fills.iter().any(|it| self.checker.is(it.new, Flags::HAS_PARAM));
        (owner.has_body() || is_varied && !owner.is_alias_of(self.checker, blank.span)).then_some(())?;
        // Those who name the type, or give the function its type arguments, must be able to go on as they are.
        let has_defaults = symbol.is_some()
            || owner
                .last_parameter(self.checker)
                .is_some_and(|it| !(self.is_new)((file, it)) || code_at(self.checker, file, it).contains(" = "));
        let (mut taken, mut reusable) = (owner.code(self.checker).to_owned(), Vec::new());
        for parameter in parameters_in_scope(self.checker, blank.spot()) {
            let (name, declarations) =
                (self.checker.display(parameter), self.checker.parameter_declarations(parameter));
            taken = format!("{taken} {name}");
            // A name such as `T` says too little to show that two type parameters are meant to be the same.
            let is_ours = declarations.iter().any(|&(file, it)| (self.is_new)((file, it.span)));
            reusable.extend((is_ours || name.len() > 1).then_some(name));
        }
        let (mut names, mut declared, mut new_names): (Vec<String>, Vec<String>, Vec<String>) = Default::default();
        for (position, fill) in blank.fills.iter().enumerate() {
            let same = blank.fills[..position].iter().position(|it| (it.old, it.new) == (fill.old, fill.new));
            if let Some(same) = same.filter(|_| self.checker.is(fill.new, Flags::PARAM)) {
                names.push(names[same].clone());
                continue;
            }
            let wish = self.name_for(fill);
            if reusable.contains(&wish) && !names.contains(&wish) {
                names.push(wish);
                continue;
            }
            let is_type = self.checker.binder.tree(file).declarations.iter().any(|it| it.name.text() == wish)
                || self.checker.binder.global(Name::new(&wish), Meaning::TYPE).is_some();
            let name = unused_name(&[&wish, "T", "U", "V"][usize::from(is_type)..], &taken);
            let (bound, default) = self.bound_and_default(blank, fill)?;
            let bound = bound.map_or(String::new(), |it| format!(" extends {it}"));
            declared
                .push(format!("{name}{bound}{}", if has_defaults { format!(" = {default}") } else { String::new() }));
            taken = format!("{taken} {name}");
            new_names.push(name.clone());
            names.push(name);
        }
        let mut patch = blank.filled(self.checker, &names).filter(|_| !declared.is_empty())?;
        owner.declare(self.checker, &mut patch, &declared.join(", "))?;

        let message = format!("make {} generic in `{}`", owner.label(self.checker), new_names.join(", "));
        patch.declared = new_names;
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

    /// Where the value is declared with one type and used as another, gives it that other type from the start.
    fn declare_as_wanted(&mut self, fault: &Fault<'a>, written: &Written<'a>) -> Option<()> {
        let Pair { source, target } = fault.pairs[0];
        let (own, span) = (written.ty(self.checker), written.node.span);
        // Only a value that is there to be checked can show that the other type is true of it.
        let is_closed = [source, target].iter().all(|&it| !self.checker.is(it, Flags::HAS_PARAM));
        (own == source && is_closed && annotates_value(self.checker, written) && may_retype(self.checker, written))
            .then_some(())?;
        // The member's own type may be written with names that its package does not export.
        let of_member = fault.member.and_then(|member| {
            let holder = self.checker.typer(fault.file).type_of(member.object()?);
            let key = serde_json::Value::from(property_named(member)?.text()).to_string();
            let name = argument_text(self.checker, written.file, holder).filter(|it| words(it).eq([it.as_str()]))?;
            Some(format!("{name}[{}]", requote(self.checker, written.file, key)))
        });
        for text in [of_member, argument_text(self.checker, written.file, target)].into_iter().flatten() {
            let mut patch = Patch { narrows: true, ..Patch::new(written.file) };
            patch.replace(span, &text);
            let proposal =
                Proposal::new(format!("declare the value with the type that is wanted of it: `{text}`"), vec![patch]);
            self.add(Rank::Concrete, Proposal { context: vec![fault.file], ..proposal }, None);
        }
        Some(())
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
