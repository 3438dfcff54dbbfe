//! Rewrites code that the compiler accepts and swc does not. A rewrite changes neither types nor offsets.

use std::ops::Range;

use super::fault::{Stop, TOKENS_BEFORE};
use super::is_name_part;
use super::words::{disguise, is_contextual, is_reserved};

/// How many later names are tried when the parser has blamed an error on the start of the construct that contains it.
const NAMES_AFTER: usize = 6;

/// The text with the forms that are known to stop the parser rewritten, or `None` if it has no such form.
pub fn known_forms(stop: &Stop, offset: usize) -> Option<String> {
    if let Some(modifier) = misplaced_modifier(stop.text, offset) {
        return Some(without_modifiers(stop.text, modifier));
    }
    let mut text = stop.text.to_owned();
    for (index, token) in stop.tokens.iter().enumerate() {
        // A `*` in a pattern stands for a string.
        let follows = |pattern: &[&str]| {
            pattern.iter().zip(index..).all(|(&wanted, at)| match wanted {
                "*" => stop.token(at).starts_with(['"', '\'']),
                _ => stop.token(at) == wanted,
            })
        };
        if follows(&["import", "(", "*", ",", "{", "assert", ":"]) {
            text.replace_range(stop.tokens[index + 5].clone(), "with  ");
        } else if matches!(stop.token(index), "module" | "namespace") && stop.starts_line(index + 1) {
            // With no name on the same line, this word is an identifier and not the start of a declaration.
            text.replace_range(token.clone(), &disguise(stop.token(index))?);
        } else if follows(&["declare", "module", "*", "with", "{"])
            && let Some(attributes) = closing_brace(stop, index + 4)
        {
            // This declaration applies only to imports with those attributes, which we leave untyped, so it is blanked.
            let whole = token.start..stop.tokens[closing_brace(stop, attributes + 1).unwrap_or(attributes)].end;
            text.replace_range(whole.clone(), &format!("{:<1$}", ";", whole.len()));
        }
    }
    (text != stop.text).then_some(text)
}

/// The token that closes the one at `start`, if that is an opening brace.
fn closing_brace(stop: &Stop, start: usize) -> Option<usize> {
    let mut depth = 0_isize;
    (start..stop.tokens.len()).take_while(|_| stop.token(start) == "{").find(|&index| {
        depth += isize::from(stop.token(index).ends_with('{')) - isize::from(stop.token(index).starts_with('}'));
        depth == 0
    })
}

/// Candidate repairs, likeliest first. Each disguises as a plain name one keyword or private name that may have stopped
/// the parser. The caller must parse them to find out which one did.
pub fn with_plain_names(stop: &Stop) -> impl Iterator<Item = String> {
    let may_be_name = |&index: &usize| match (stop.before(index), stop.token(index)) {
        (".", word) => word.starts_with('#') || is_reserved(word) || is_contextual(word),
        (_, word) => is_contextual(word),
    };
    let looks_like_name = |&index: &usize| match stop.token(index).starts_with('#') {
        true => stop.before(index.saturating_sub(2)) == "typeof",
        false => {
            matches!(stop.token(index + 1), "?" | ":" | "=>") && !matches!(stop.before(index), ":" | "." | "extends")
        }
    };
    let near = (stop.index.saturating_sub(TOKENS_BEFORE)..=stop.index).rev().filter(may_be_name);
    let end = if stop.may_start_generic_arrow() { stop.tokens.len() } else { 0 };
    let later = (stop.index + 1..end).filter(looks_like_name).filter(may_be_name).take(NAMES_AFTER);
    near.chain(later).filter_map(|index| {
        let (Range { start, end }, name) = (stop.tokens[index].clone(), disguise(stop.token(index))?);
        Some([&stop.text[..start], &name, &stop.text[end..]].concat())
    })
}

/// The modifier that stopped the parser at `at`, if the compiler parses it there: `static declare a`,
/// `export @sealed abstract class` or `...rest?: T`. None bears on a variance, so the text is read again without it.
fn misplaced_modifier(text: &str, at: usize) -> Option<Range<usize>> {
    let (before, rest) = text.split_at_checked(at)?;
    if rest.strip_prefix("abstract ").is_some_and(|rest| rest.trim_start().starts_with("class ")) {
        let statement = &before[before.rfind("export")? + "export".len()..];
        return statement.trim_start().starts_with('@').then_some(at..at + "abstract".len());
    }
    if let Some(name) = before.strip_suffix('?').filter(|_| rest.starts_with(':')) {
        return name.trim_end_matches(is_name_part).ends_with("...").then_some(at - 1..at);
    }
    let before = before.trim_end_matches([' ', '\t']).strip_suffix("declare")?;
    let follows_modifier = ["static", "readonly", "abstract"].iter().any(|it| before.trim_end().ends_with(it));
    follows_modifier.then_some(before.len()..before.len() + "declare".len())
}

/// Blanks out `first`. To avoid a retry for each, it also blanks any later `declare` among a line's leading modifiers.
fn without_modifiers(text: &str, first: Range<usize>) -> String {
    const MODIFIERS: [&str; 6] = ["public", "protected", "private", "static", "abstract", "readonly"];
    let mut out = [&text[..first.start], &" ".repeat(first.len())].concat();
    for line in text[first.end..].split_inclusive('\n') {
        let is_modifiers =
            |start: &str| !start.trim().is_empty() && start.split_whitespace().all(|word| MODIFIERS.contains(&word));
        match line.split_once(" declare ") {
            Some((start, rest)) if is_modifiers(start) && rest.starts_with(char::is_alphabetic) => {
                out.extend([start, "         ", rest]);
            }
            _ => out.push_str(line),
        }
    }
    out
}
