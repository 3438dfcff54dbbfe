//! Converts byte offsets to the lines and UTF-16 columns that editors use.

/// Bytes in a block: few enough for its counts to fit in a `u8`.
const BLOCK: usize = 112;

/// Few positions in a file are ever needed, so counts are stored only per block, and the rest is counted on demand.
pub struct Lines {
    /// The totals of the text before each block, and then those of the whole text.
    counts: Vec<Count>,
}

#[derive(Copy, Clone, Default)]
struct Count {
    line_ends: u32,
    units: u32,
}

/// Whether a line ends with this byte.
fn ends_line(bytes: &[u8], at: usize) -> bool {
    match bytes[at] {
        b'\n' => true,
        b'\r' => bytes.get(at + 1) != Some(&b'\n'),
        0xa8 | 0xa9 => bytes[..at].ends_with(&[0xe2, 0x80]),
        _ => false,
    }
}

/// Sums the weights of at most a block of bytes. It has no branch, so the compiler vectorises it.
#[inline]
fn tally(bytes: &[u8], weigh: impl Fn(u8) -> u8) -> u32 {
    bytes.iter().fold(0u8, |sum, &byte| sum.wrapping_add(weigh(byte))).into()
}

impl Count {
    /// This count plus that of the bytes from `start` to `end`, which lie in one block.
    #[inline]
    fn and(self, bytes: &[u8], start: usize, end: usize) -> Self {
        let part = &bytes[start..end];
        let (line_ends, units) = if tally(part, |byte| u8::from((byte == b'\r') | (byte >= 0x80))) == 0 {
            (tally(part, |byte| u8::from(byte == b'\n')), part.len() as u32)
        } else {
            let units = tally(part, |byte| u8::from(byte & 0xc0 != 0x80) + u8::from(byte >= 0xf0));
            ((start..end).filter(|&at| ends_line(bytes, at)).count() as u32, units)
        };
        Self { line_ends: self.line_ends + line_ends, units: self.units + units }
    }
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let (bytes, mut count) = (text.as_bytes(), Count::default());
        let mut counts = Vec::with_capacity(bytes.len() / BLOCK + 2);
        for start in (0..bytes.len() / BLOCK).map(|block| block * BLOCK) {
            counts.push(count);
            count = count.and(bytes, start, start + BLOCK);
        }
        counts.extend([count, count.and(bytes, bytes.len() / BLOCK * BLOCK, bytes.len())]);
        Self { counts }
    }

    fn before(&self, text: &str, offset: usize) -> Count {
        let offset = text.len().min(offset);
        self.counts[offset / BLOCK].and(text.as_bytes(), offset / BLOCK * BLOCK, offset)
    }

    fn start_of(&self, text: &str, line: u32) -> Option<usize> {
        let Some(block) = self.counts.partition_point(|count| count.line_ends < line).checked_sub(1) else {
            return Some(0);
        };
        let mut ends = (block * BLOCK..text.len()).filter(|&at| ends_line(text.as_bytes(), at));
        ends.nth((line - self.counts[block].line_ends - 1) as usize).map(|at| at + 1)
    }

    pub fn utf16_offset(&self, text: &str, offset: u32) -> u32 {
        self.before(text, offset as usize).units
    }

    /// Line and column, both from 0.
    pub fn position(&self, text: &str, offset: u32) -> (u32, u32) {
        let Count { line_ends, units } = self.before(text, offset as usize);
        let start = self.start_of(text, line_ends).unwrap_or(0);
        (line_ends, units - self.before(text, start).units)
    }

    /// A line, counted from 0, without its end.
    pub fn line<'a>(&self, text: &'a str, line: u32) -> Option<&'a str> {
        let (start, end) = (self.start_of(text, line)?, self.start_of(text, line + 1).unwrap_or(text.len()));
        Some(text[start..end].trim_end_matches(['\n', '\r', '\u{2028}', '\u{2029}']))
    }
}

#[cfg(test)]
mod tests {
    use super::Lines;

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
                assert_eq!(lines.line(&text, position.0).unwrap(), contents[position.0 as usize]);
            }
        }
    }
}
