//! Recognises the comments that silence a finding: the compiler's, and `ts-variance-ignore` with or without a list of
//! codes.

use crate::options::Code;
use crate::source::SourceFile;
use crate::syntax::Span;

/// The text of a line that is only a comment, without its opening.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let line = line.strip_prefix('{').filter(|rest| rest.starts_with("/*")).unwrap_or(line);
    let is_comment = ["//", "/*", "*"].iter().any(|opening| line.starts_with(opening));
    is_comment.then(|| line.trim_start_matches(['/', '*', ' ', '\t']))
}

fn silences(comment: &str, code: Code) -> bool {
    if !comment.contains("ts-variance-ignore") {
        return false;
    }
    let before_remark = comment.split("--").next().unwrap_or(comment).split("*/").next().unwrap_or(comment);
    let mut words = before_remark.split([' ', '\t', ',', ':']).filter(|word| !word.is_empty()).peekable();
    words.next() == Some("ts-variance-ignore")
        && (words.peek().is_none() || words.any(|word| Code::from_name(word) == Some(code)))
}

/// Whether the compiler takes a comment for `@ts-expect-error` or `@ts-ignore`. Of a block it reads the last line.
fn is_directive(comment: &str) -> bool {
    let rest = match comment.strip_prefix("//") {
        Some(rest) => rest.strip_prefix('/').unwrap_or(rest),
        None => {
            let last_line = comment.rsplit(['\n', '\r', '\u{2028}', '\u{2029}']).next().unwrap_or(comment);
            last_line.trim_start().trim_start_matches(['/', '*'])
        }
    };
    ["@ts-expect-error", "@ts-ignore"].iter().any(|name| rest.trim_start().starts_with(name))
}

/// A directive may follow code on its line. It reaches the next line over blank lines and `//` comments, and no others.
fn follows_directive(source: &SourceFile, line: u32) -> bool {
    for number in (1..line).rev() {
        let text = source.line_text(number).trim();
        if text.contains("@ts-") && source.comments_ending_on(number).any(is_directive) {
            return true;
        }
        if !text.is_empty() && !text.starts_with("//") {
            break;
        }
    }
    false
}

/// Our own comment has a line to itself, and reaches the next line of code over blank lines and any other comments.
pub fn is_suppressed(source: &SourceFile, code: Code, span: Span) -> bool {
    if matches!(code, Code::Syntax | Code::Limit) {
        return false;
    }
    let (line, _) = source.position(span.start);
    let comments =
        |number| Some(source.line_text(number)).filter(|text| !text.trim().is_empty()).map_or(Some(""), comment);
    (1..line).rev().map_while(comments).any(|text| silences(text, code))
        || follows_directive(source, line)
        || source.is_unchecked_at(span.start)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_codes_narrows_our_own_comment() {
        for (line, silenced) in [
            ("// ts-variance-ignore", true),
            ("/* ts-variance-ignore limit, unresolved */", true),
            ("// ts-variance-ignore unsound-override -- not unresolved", false),
            ("{/* ts-variance-ignore*/}", true),
            ("// ts-variance-ignore -- unsound-override is wrong here", true),
            ("// ts-variance-ignore unresolve", false),
            ("// ts-variance-ignored", false),
        ] {
            assert_eq!(comment(line).is_some_and(|text| silences(text, Code::Unresolved)), silenced, "{line}");
        }
    }
}
