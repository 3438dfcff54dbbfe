//! Finds the end of an expression in Svelte's markup, without parsing it.

/// The blocks that `{/name}` closes.
const BLOCKS: [&[u8]; 5] = [b"if", b"each", b"await", b"key", b"snippet"];
/// After these words, a slash starts a regular expression.
const OPERATORS: [&[u8]; 10] =
    [b"#if", b"#each", b"#await", b"#key", b"@html", b"if", b"return", b"typeof", b"case", b"in"];

/// The length of the `{…}` that `code` starts with, ignoring braces in strings, templates, comments and regular
/// expressions. `None` if it is not closed before the next script or the end of the file.
pub fn braced_length(code: &[u8]) -> Option<usize> {
    // For each open brace, whether it is the `${` of a template.
    let mut open = Vec::new();
    let mut at = 0;
    loop {
        let rest = &code[at.min(code.len())..];
        let mut is_in_template = false;
        match rest {
            [] => return None,
            [b'{', ..] => open.push(false),
            [b'}', ..] if open.len() == 1 => return Some(at + 1),
            [b'}', ..] => is_in_template = open.pop()?,
            [b'`', ..] => is_in_template = true,
            [b'\\', ..] => at += 1,
            [b'<', ..] if rest.starts_with(b"<script ") || rest.starts_with(b"<script\n") => return None,
            [b'/', b'*', body @ ..] => at += memchr::memmem::find(body, b"*/")? + 3,
            [b'/', b'/', ..] => at += memchr::memchr(b'\n', rest)?,
            [b'/', ..] if starts_regex(&code[..at], rest) => at += closing_delimiter(rest)?,
            [b'"' | b'\'', ..] => at += closing_delimiter(rest)?,
            _ => {}
        }
        at += 1;
        if is_in_template {
            at += template_text_length(code.get(at..)?)?;
            open.extend((code[at - 1] == b'{').then_some(true));
        }
    }
}

/// Whether the slash at the start of `rest` is in the position of a value, and so starts a regular expression.
fn starts_regex(before: &[u8], rest: &[u8]) -> bool {
    let before = before.trim_ascii_end();
    let is_word = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_$.#@".contains(byte) || !byte.is_ascii();
    match before {
        b"{" => {
            let closes =
                |name: &&[u8]| rest[1..].strip_prefix(*name).is_some_and(|it| it.trim_ascii_start().starts_with(b"}"));
            !BLOCKS.iter().any(closes)
        }
        [.., b'+', b'+'] | [.., b'-', b'-'] | [.., b')' | b']' | b'}' | b'"' | b'\'' | b'`'] => false,
        // After a value, `!` asserts that it is not null.
        [.., value, b'!'] if is_word(&value) || b")]".contains(value) => false,
        _ => match before.iter().rev().take_while(is_word).count() {
            0 => true,
            length => OPERATORS.contains(&&before[before.len() - length..]),
        },
    }
}

/// The offset of the quote or slash that ends a string or a regular expression, which must be on the same line.
fn closing_delimiter(literal: &[u8]) -> Option<usize> {
    let (mut at, mut is_in_class) = (1, false);
    loop {
        match *literal.get(at)? {
            b'\\' => at += if literal[at + 1..].starts_with(b"\r\n") { 2 } else { 1 },
            b'\n' => return None,
            b'[' if literal[0] == b'/' => is_in_class = true,
            b']' => is_in_class = false,
            byte if byte == literal[0] && !is_in_class => return Some(at),
            _ => {}
        }
        at += 1;
    }
}

/// The length of the text of a template, with the backtick or the `${` that ends it.
fn template_text_length(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        match text.get(at..)? {
            [] => return None,
            [b'`', ..] => return Some(at + 1),
            [b'$', b'{', ..] => return Some(at + 2),
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}
