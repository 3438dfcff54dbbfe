//! Finds where tokens and comments end. Each function takes an offset in the text and returns a later one.

/// Any byte of a character beyond ASCII may be part of a name.
pub fn is_word_byte(byte: u8) -> bool {
    static WORD: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0u8);
        while byte < 0x80 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#' | b'\\');
            byte += 1;
        }
        table
    };
    WORD[byte as usize]
}

/// White space beyond ASCII.
#[cold]
fn wide_space(text: &str, at: usize) -> Option<char> {
    text.get(at..)?.chars().next().filter(|&c| c.is_whitespace() || c == '\u{feff}')
}

#[inline]
pub fn word_end(text: &str, mut at: usize) -> usize {
    while text
        .as_bytes()
        .get(at)
        .is_some_and(|&byte| is_word_byte(byte) && (byte < 0x80 || wide_space(text, at).is_none()))
    {
        at += 1;
    }
    at
}

pub fn line_end(bytes: &[u8], from: usize) -> usize {
    let mut ends = memchr::memchr3_iter(b'\n', b'\r', 0xe2, &bytes[from..]).map(|found| from + found);
    ends.find(|&at| matches!(bytes[at..], [b'\n' | b'\r', ..] | [_, 0x80, 0xa8 | 0xa9, ..])).unwrap_or(bytes.len())
}

pub fn block_comment_end(bytes: &[u8], start: usize) -> usize {
    let body = &bytes[start + 2..];
    let slash = memchr::memchr_iter(b'/', body).find(|&at| at > 0 && body[at - 1] == b'*');
    slash.map_or(bytes.len(), |at| start + at + 3)
}

/// Passes over white space and comments, and tells whether a line ended among them.
#[inline(always)]
pub fn skip_trivia(text: &str, mut at: usize) -> (usize, bool) {
    // Most tokens follow the last at once, or after one space.
    at += usize::from(text.as_bytes().get(at) == Some(&b' '));
    match text.as_bytes().get(at) {
        Some(&byte @ b'!'..=b'~') if byte != b'/' => (at, false),
        _ => skip_any_trivia(text, at),
    }
}

fn skip_any_trivia(text: &str, mut at: usize) -> (usize, bool) {
    let bytes = text.as_bytes();
    let mut new_line = false;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b' ' | b'\t' | 0x0b | 0x0c => at += 1,
            b'\n' | b'\r' => (at, new_line) = (at + 1, true),
            b'/' if bytes.get(at + 1) == Some(&b'/') => at = line_end(bytes, at),
            b'/' if bytes.get(at + 1) == Some(&b'*') => {
                let end = block_comment_end(bytes, at);
                new_line = new_line || bytes[at..end].contains(&b'\n');
                at = end;
            }
            0x80.. if let Some(space) = wide_space(text, at) => {
                new_line |= matches!(space, '\u{2028}' | '\u{2029}');
                at += space.len_utf8();
            }
            _ => break,
        }
    }
    (at, new_line)
}

/// The end of the string that starts at `start`. A string that is not closed ends with its line.
pub fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' => at += if bytes[at + 1..].starts_with(b"\r\n") { 3 } else { 2 },
            b'\n' | b'\r' => return at,
            _ if byte == bytes[start] => return at + 1,
            _ => at += 1,
        }
    }
    bytes.len()
}

/// The end of the regular expression whose body starts at `at`. If the line ends first, `Err` has that offset.
pub fn regex_end(bytes: &[u8], mut at: usize) -> Result<usize, usize> {
    let mut in_class = false;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' => at += 1,
            b'[' => in_class = true,
            b']' => in_class = false,
            b'/' if !in_class => return Ok(at + 1),
            b'\n' | b'\r' => break,
            _ => {}
        }
        at += 1;
    }
    Err(at)
}

/// The value of the string that starts at `start`, and its end.
pub fn string_at(text: &str, start: usize) -> Option<(Box<str>, usize)> {
    let bytes = text.as_bytes();
    let quote = *bytes.get(start).filter(|byte| matches!(byte, b'"' | b'\'' | b'`'))?;
    let end = string_end(bytes, start);
    let raw = text.get(start + 1..end)?.strip_suffix(char::from(quote))?;
    if quote == b'`' && raw.contains("${") {
        return None;
    }
    Some((if raw.contains('\\') { unescape(raw)?.into() } else { raw.into() }, end))
}

fn unescape(raw: &str) -> Option<String> {
    let (mut units, mut rest) = (Vec::new(), raw);
    while let Some((plain, escape)) = rest.split_once('\\') {
        units.extend(plain.encode_utf16());
        let first = escape.chars().next()?;
        let (digits, after) = match first {
            'u' if escape[1..].starts_with('{') => escape[2..].split_once('}')?,
            'u' => escape[1..].split_at_checked(4)?,
            'x' => escape[1..].split_at_checked(2)?,
            _ => ("", &escape[first.len_utf8()..]),
        };
        let code = if digits.is_empty() { u32::from(first) } else { u32::from_str_radix(digits, 16).ok()? };
        match u16::try_from(code) {
            Ok(unit) => units.push(unit),
            Err(_) => units.extend_from_slice(char::from_u32(code)?.encode_utf16(&mut [0; 2])),
        }
        rest = after;
    }
    units.extend(rest.encode_utf16());
    String::from_utf16(&units).ok()
}
