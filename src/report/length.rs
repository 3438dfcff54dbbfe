//! The limit on the length of a message. The rules keep to it by shortening types, and `clipped` deals with long names.

/// In UTF-16 code units, which is how JavaScript counts.
const LONGEST_MESSAGE: usize = 240;
/// How much of each end of a quotation is always kept, in characters.
const SHORTEST_END: usize = 8;

fn length(text: &str) -> usize {
    text.chars().map(char::len_utf16).sum()
}

pub fn is_short(message: &str) -> bool {
    length(message) <= LONGEST_MESSAGE
}

/// The text with `...` in place of all but `end` characters at each end, unless that saves nothing.
fn without_middle(text: &str, end: usize) -> String {
    let count = text.chars().count();
    if count <= 2 * end + "...".len() {
        return text.to_owned();
    }
    text.chars().take(end).chain("...".chars()).chain(text.chars().skip(count - end)).collect()
}

/// A message within the limit. The longest quotations in backticks lose their middles, or else the whole message does.
pub fn clipped(message: &str) -> String {
    let with_short_quotations = |end| {
        let pieces = message.split('`').enumerate();
        let pieces = pieces.map(|(index, it)| if index % 2 == 1 { without_middle(it, end) } else { it.to_owned() });
        pieces.collect::<Vec<_>>().join("`")
    };
    let ends = || (SHORTEST_END..LONGEST_MESSAGE / 2).rev();
    let attempts = ends().map(with_short_quotations).chain(ends().map(|end| without_middle(message, end)));
    attempts.into_iter().find(|it| is_short(it)).unwrap_or_default()
}
