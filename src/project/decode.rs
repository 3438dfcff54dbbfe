//! Turns the bytes of a file into its text, and refuses files that are binary or too large.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};

use crate::limits;
use crate::options::Code;
use crate::syntax::Refusal;

/// Decodes UTF-8, or UTF-16 that starts with a byte-order mark. An invalid sequence becomes U+FFFD, as it does in the
/// hosts' `TextDecoder`, so both sides count the same offsets.
pub fn decode(bytes: Vec<u8>) -> Result<String, Refusal> {
    let encoding = Encoding::for_bom(&bytes).map_or(UTF_8, |(encoding, _)| encoding);
    // The compiler ignores an odd byte at the end of UTF-16, such as a line feed that a shell has appended.
    let odd = if encoding == UTF_8 { 0 } else { bytes.len() % 2 };
    accept(match encoding.decode_without_bom_handling(&bytes[..bytes.len() - odd]).0 {
        Cow::Owned(text) => text,
        // The decoder lends its input if that is valid UTF-8 already, and the buffer then serves without a copy.
        Cow::Borrowed(_) => String::from_utf8(bytes).unwrap_or_default(),
    })
}

/// Drops a byte-order mark, and refuses what cannot be source text.
pub fn accept(mut text: String) -> Result<String, Refusal> {
    if text.len() > limits::FILE_BYTES {
        return Err(too_big());
    }
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if is_binary(&text) {
        let message = "the file is binary, or UTF-16 without a byte-order mark".to_owned();
        return Err(Refusal { code: Code::Syntax, offset: 0, message });
    }
    Ok(text)
}

pub fn too_big() -> Refusal {
    let message = format!("the file is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
    Refusal { code: Code::Limit, offset: 0, message }
}

/// Whether more than 4% of the first kilobyte are control characters. A string literal may hold a few, but a file that
/// is full of them is not text. MPEG video streams, for example, also have the extension `.ts`.
fn is_binary(text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(1024)];
    // `|` and `&` do not branch, which lets the compiler vectorise the count.
    let is_control = |byte: u8| (byte < 9) | (byte > 13) & (byte < 32) & (byte != 27);
    let controls = start.bytes().map(|byte| u16::from(is_control(byte))).sum::<u16>();
    controls >= 4 && usize::from(controls) * 25 > start.chars().count()
}

#[cfg(test)]
mod tests {
    use super::{Code, decode};

    #[test]
    fn every_encoding_gives_the_same_text() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..300 {
            let text: String =
                (0..random.usize(..40)).map(|_| random.choice(['a', '\n', 'é', '語', '😀']).unwrap()).collect();
            let marked = format!("\u{feff}{text}");
            let little = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.clone().into_bytes(), marked.into_bytes(), little, big] {
                assert_eq!(decode(bytes).unwrap(), text);
            }
        }
    }

    #[test]
    fn a_stray_byte_is_one_character_and_noise_is_binary() {
        assert_eq!(decode(b"/* caf\xe9 */ '\0'".into()).unwrap(), "/* caf\u{fffd} */ '\0'");
        assert_eq!(decode(b"\xff\xfe\x3d\xd8a\0\n".into()).unwrap(), "\u{fffd}a");
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..100 {
            assert_eq!(decode((0..2000).map(|_| random.u8(..)).collect()).unwrap_err().code, Code::Syntax);
        }
    }
}
