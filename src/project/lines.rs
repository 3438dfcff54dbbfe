//! From byte offsets to the lines and UTF-16 columns that editors count.

const BLOCK: usize = 128;

pub struct Lines {
    starts: Vec<u32>,
    /// UTF-16 units before each block of bytes, so that no line is too long to count in. Empty for ASCII.
    units: Vec<u32>,
}

fn count_units(bytes: &[u8]) -> u32 {
    bytes.iter().map(|&byte| u32::from(byte & 0xc0 != 0x80) + u32::from(byte >= 0xf0)).sum()
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr3_iter(b'\n', b'\r', 0xe2, bytes).filter_map(|at| match bytes[at..] {
            [0xe2, 0x80, 0xa8 | 0xa9, ..] => Some(at as u32 + 3),
            [0xe2, ..] | [b'\r', b'\n', ..] => None,
            _ => Some(at as u32 + 1),
        });
        let mut units = Vec::new();
        if !text.is_ascii() {
            units.push(0);
            for block in bytes.chunks(BLOCK) {
                units.push(units[units.len() - 1] + count_units(block));
            }
        }
        Self { starts: std::iter::once(0).chain(ends).collect(), units }
    }

    pub fn utf16_offset(&self, text: &str, offset: u32) -> u32 {
        let offset = text.len().min(offset as usize);
        match self.units.get(offset / BLOCK) {
            Some(before) => before + count_units(&text.as_bytes()[offset / BLOCK * BLOCK..offset]),
            None => offset as u32,
        }
    }

    /// Line and column, both from 0.
    pub fn position(&self, text: &str, offset: u32) -> (u32, u32) {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        (line as u32, self.utf16_offset(text, offset) - self.utf16_offset(text, self.starts[line]))
    }

    /// A line, counted from 0, without its end.
    pub fn line<'a>(&self, text: &'a str, line: usize) -> Option<&'a str> {
        let start = *self.starts.get(line)? as usize;
        let end = self.starts.get(line + 1).map_or(text.len(), |&next| next as usize);
        Some(text[start..end].trim_end_matches(['\n', '\r', '\u{2028}', '\u{2029}']))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_counting_from_the_start() {
        let mut random = fastrand::Rng::with_seed(4);
        let (within, ends) = (["a", "bc", "é", "€", "😀"], ["\n", "\r\n", "\r", "\u{2028}"]);
        for _ in 0..50 {
            let (mut text, mut places, mut contents) = (String::new(), Vec::new(), Vec::new());
            for line in 0..8 {
                let mut content = String::new();
                for _ in 0..random.usize(1..100) {
                    places.push((text.len() + content.len(), (line, content.encode_utf16().count() as u32)));
                    content += random.choice(within).unwrap();
                }
                text = text + &content + random.choice(ends).unwrap();
                contents.push(content);
            }
            let lines = Lines::new(&text);
            for (offset, position) in places {
                assert_eq!(lines.position(&text, offset as u32), position);
                assert_eq!(lines.utf16_offset(&text, offset as u32) as usize, text[..offset].encode_utf16().count());
                assert_eq!(lines.line(&text, position.0 as usize).unwrap(), contents[position.0 as usize]);
            }
        }
    }
}
