//! Runs the swc parser, and retries with a repaired text where swc is stricter than the compiler.

use std::borrow::Cow;
use std::ops::Range;

use swc_common::{BytePos, Spanned};
use swc_ecma_ast::{EsVersion, ModuleItem};
use swc_ecma_parser::error::{Error, SyntaxError};
use swc_ecma_parser::unstable::Token;
use swc_ecma_parser::{Context, Lexer, Parser, StringInput, Syntax, TsSyntax};

use super::fault::{Certainty, Stop};
use super::guard::BoundedLexer;
use super::scan::tokens;
use super::{FileKind, Span, repair};
use crate::limits;

/// The top-level statements of a file. They are parsed one at a time, so that each can reuse the memory of the last.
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
    /// In a script, `await` may be an ordinary name.
    Script,
}

/// Parses `text` and passes its statements to `lower`, which must consume them all. It is called again on each retry.
pub fn parse<T>(text: &str, kind: FileKind, lower: impl Fn(Items) -> T) -> Parsed<T> {
    let (mut text, mut goal) = (Cow::Borrowed(text), Goal::Module);
    let mut fuel = limits::PARSE_PASSES * text.len() + limits::PARSE_SPARE_BYTES;
    let mut has_tried_script = false;
    // Each retry costs fuel, except the two that change the goal, so the loop ends.
    loop {
        let (lowered, errors) = attempt(&text, kind, goal, &lower);
        let Some(error) = first_fault(&errors, &text, kind, goal, &mut fuel) else {
            return Parsed { lowered, errors: Vec::new(), certainty: Certainty::Full };
        };
        if !has_tried_script && matches!(error.kind(), SyntaxError::InvalidIdentInAsync) {
            (goal, has_tried_script) = (Goal::Script, true);
            continue;
        }
        // It does not parse as a script either. Go back to a module, where a repair may still make `await` a name.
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
                    // The compiler parses such code and only then objects, so `@ts-expect-error` may silence it.
                    Certainty::InKnownReleases if breaks_a_rule(&error) => Certainty::None,
                    certainty => certainty,
                };
                let lowered = lowered.filter(|_| certainty > Certainty::None);
                let errors = vec![(error.span().into(), error.kind().msg().into_owned())];
                return Parsed { lowered, errors, certainty };
            }
        }
    }
}

/// Parses once. Returns the lowered result, unless the parser had to stop, and the errors that we treat as real.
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

/// The true cause of the first error. If an `export` hides it, the text is parsed again without that keyword.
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

/// The `export` keyword that hides an error's true position, if there is one. For an error anywhere in
/// `export interface` and the like, the parser blames the word at `at`, just after the `export`.
fn hiding_export(text: &str, at: usize) -> Option<Range<usize>> {
    let (before, rest) = text.split_at_checked(at)?;
    let before = before.trim_end();
    let hides = ["interface", "namespace", "module", "abstract"].iter().any(|word| rest.starts_with(word));
    let before = before.strip_suffix("type").map(str::trim_end).or(hides.then_some(before))?;
    Some(before.strip_suffix("export")?.len()..before.len())
}

/// Whether the error is an invalid token, or something that is still open when the text ends.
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

/// Whether the code parsed, but is not allowed, as with `f() = 1` or `[string?, number]`.
fn breaks_a_rule(error: &Error) -> bool {
    use SyntaxError::*;
    !is_about_form(error)
        && !matches!(error.kind(), ExpectedIdent | ExpectedSemi | UnexpectedTokenWithSuggestions { .. })
}

/// Whether an error is a syntax error under any settings. Other errors that the parser recovers from are ignored, since
/// it also enforces rules that depend on settings it does not know, or that the compiler does not have.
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
