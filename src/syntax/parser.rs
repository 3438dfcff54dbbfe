//! Runs swc, and makes up for where it is stricter than the compiler.

use std::borrow::Cow;
use std::ops::Range;

use swc_common::{BytePos, Spanned};
use swc_ecma_ast::{EsVersion, ModuleItem};
use swc_ecma_parser::error::{Error, SyntaxError};
use swc_ecma_parser::unstable::Token;
use swc_ecma_parser::{Context, Lexer, Parser, StringInput, Syntax, TsSyntax};

use super::fault::{Certainty, Stop};
use super::{Span, repair};
use crate::limits;
use crate::project::{BoundedLexer, FileKind, tokens};

/// The statements of a file. Each is parsed when it is asked for, so that the next can have its memory.
pub type Items<'p> = &'p mut dyn Iterator<Item = ModuleItem>;

pub struct Parsed<T> {
    /// `None` where the parser could not go on after an error, or may have misread valid code.
    pub lowered: Option<T>,
    pub errors: Vec<(Span, String)>,
    pub certainty: Certainty,
}

#[derive(Copy, Clone, PartialEq, Eq)]
enum Goal {
    Module,
    /// Here `await` may be a name.
    Script,
}

/// `lower` must take all the items, and is called again for each further attempt.
pub fn parse<T>(text: &str, kind: FileKind, lower: impl Fn(Items) -> T) -> Parsed<T> {
    let describe = |error: &Error| (error.span().into(), error.kind().msg().into_owned());
    let (mut text, mut goal) = (Cow::Borrowed(text), Goal::Module);
    let mut fuel = limits::PARSE_PASSES * text.len() + limits::PARSE_SPARE_BYTES;
    let mut has_tried_script = false;
    // Each further turn costs fuel, except the two that change the goal, so this ends.
    loop {
        let (lowered, errors) = attempt(&text, kind, goal, &lower);
        let Some(error) = first_fault(&errors, &text, kind, goal, &mut fuel) else {
            return Parsed { lowered, errors: Vec::new(), certainty: Certainty::Full };
        };
        if !has_tried_script && matches!(error.kind(), SyntaxError::InvalidIdentInAsync) {
            (goal, has_tried_script) = (Goal::Script, true);
            continue;
        }
        // It is no script either, but `await` may also be a name in a module, which a repair can show.
        if goal == Goal::Script {
            goal = Goal::Module;
            continue;
        }
        let at = start_of(&error);
        let stop = Stop::new(&text, tokens(&text, kind).code, at);
        let gets_further = |other: &String, fuel: &mut usize| {
            let errors = attempt(other, kind, goal, |items| items.for_each(drop)).1;
            first_fault(&errors, other, kind, goal, fuel).is_none_or(|next| start_of(&next) > at)
        };
        let repaired = repair::known_forms(&stop, at)
            .filter(|_| fuel > 0)
            .or_else(|| repair::with_plain_names(&stop).find(|other| fuel > 0 && gets_further(other, &mut fuel)));
        match repaired {
            Some(repaired) => text = repaired.into(),
            None => {
                let certainty = match stop.certainty() {
                    _ if is_unclosed(&error) => Certainty::Full,
                    // The compiler parses what only breaks a rule, and a comment may silence what it then says.
                    Certainty::InKnownReleases if breaks_a_rule(&error) => Certainty::None,
                    certainty => certainty,
                };
                let lowered = lowered.filter(|_| certainty > Certainty::None);
                return Parsed { lowered, errors: vec![describe(&error)], certainty };
            }
        }
    }
}

/// The result, unless the parser had to stop, and the faults that count.
fn attempt<T>(text: &str, kind: FileKind, goal: Goal, lower: impl Fn(Items) -> T) -> (Option<T>, Vec<Error>) {
    let syntax = Syntax::Typescript(TsSyntax {
        tsx: kind == FileKind::Tsx,
        decorators: true,
        dts: kind == FileKind::Declaration,
        // With `true`, a missing semicolon or operand would go unreported too.
        no_early_errors: false,
        disallow_ambiguous_jsx_like: false,
    });
    let input = StringInput::new(text, BytePos(1), BytePos(1 + text.len() as u32));
    let mut parser = Parser::new_from(BoundedLexer::new(Lexer::new(syntax, EsVersion::latest(), input, None)));
    let mut failure = None;
    let lowered = match goal {
        Goal::Module => {
            parser.set_ctx((parser.ctx() | Context::Module) - Context::Strict);
            parser.parse_shebang().map(|_| {
                lower(&mut std::iter::from_fn(|| match parser.input().cur() {
                    Token::Eof => None,
                    _ => parser.parse_module_item().map_err(|error| failure = Some(error)).ok(),
                }))
            })
        }
        Goal::Script => parser.parse_script().map(|script| lower(&mut script.body.into_iter().map(ModuleItem::Stmt))),
    };
    match failure.map_or(lowered, Err) {
        Ok(lowered) => (Some(lowered), parser.take_errors().into_iter().filter(is_about_form).collect()),
        Err(error) => (None, vec![error]),
    }
}

/// The fault behind the first of `errors`, found by reading the text again without each `export` that hides it.
fn first_fault(errors: &[Error], text: &str, kind: FileKind, goal: Goal, fuel: &mut usize) -> Option<Error> {
    let (mut error, mut bare) = (errors.iter().min_by_key(|error| start_of(error))?.clone(), Cow::Borrowed(text));
    *fuel = fuel.saturating_sub(text.len());
    while let Some(export) = hiding_export(&bare, start_of(&error)).filter(|_| *fuel > 0) {
        bare.to_mut().replace_range(export, "      ");
        *fuel = fuel.saturating_sub(text.len());
        match attempt(&bare, kind, goal, |items| items.for_each(drop)) {
            (None, mut inner) if start_of(&inner[0]) > start_of(&error) => error = inner.remove(0),
            _ => break,
        }
    }
    Some(error)
}

fn start_of(error: &Error) -> usize {
    Span::from(error.span()).start as usize
}

/// For a fault anywhere in `export interface` and the like, the parser blames the word at `at`, just after the start.
/// Without this `export` it gives the true place.
fn hiding_export(text: &str, at: usize) -> Option<Range<usize>> {
    let (before, rest) = text.split_at_checked(at)?;
    let before = before.trim_end();
    let hides = ["interface", "namespace", "module", "abstract"].iter().any(|word| rest.starts_with(word));
    let before = before.strip_suffix("type").map(str::trim_end).or(hides.then_some(before))?;
    Some(before.strip_suffix("export")?.len()..before.len())
}

/// Whether the fault is in the tokens themselves, or the text ends before something does.
fn is_unclosed(error: &Error) -> bool {
    use SyntaxError::*;
    matches!(
        error.kind(),
        Eof | UnexpectedChar { .. }
            | UnterminatedBlockComment
            | UnterminatedStrLit
            | UnterminatedRegExp
            | UnterminatedTpl
            | UnterminatedJSXContents
            | JSXExpectedClosingTag { .. }
    )
}

/// Whether the parser has read the code, and then objects to it, as to `f() = 1` or `[string?, number]`.
fn breaks_a_rule(error: &Error) -> bool {
    use SyntaxError::*;
    !is_about_form(error)
        && !matches!(error.kind(), ExpectedIdent | ExpectedSemi | UnexpectedTokenWithSuggestions { .. })
}

/// The parser also enforces rules that depend on settings it does not know, or that the compiler does not have.
/// Of the faults that it recovers from, only those count that no setting excuses.
fn is_about_form(error: &Error) -> bool {
    use SyntaxError::*;
    // "Identifier expected" is also said of a name that is there but not allowed.
    let lacks_name = matches!(error.kind(), TS1003) && error.span().lo == error.span().hi;
    lacks_name
        || is_unclosed(error)
        || matches!(
            error.kind(),
            Expected(..) | Unexpected { .. } | ExpectedSemiForExprStmt { .. } | TS1005 | TS1109 | TS1110
        )
}
