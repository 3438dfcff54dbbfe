//! Lists the keywords, and disguises one so that swc parses it as a plain name. Lowering restores the true name.

/// The reserved words. They can be names only after a dot, or as the name of a member.
const RESERVED: &str = "break case catch class const continue debugger default delete do else enum export extends false \
    finally for function if import in instanceof new null return super switch this throw true try typeof var void while with";

/// The contextual keywords, which have a meaning in some places and are plain names in others.
const CONTEXTUAL: &str = "abstract accessor any as assert asserts async await bigint boolean constructor declare defer from \
    get global implements infer interface intrinsic is keyof let module namespace never number object of out override \
    package private protected public readonly require satisfies set source static string symbol type undefined unique \
    unknown using yield";

/// The first code points of two ranges of rare two-byte letters. A disguise replaces the first two bytes of a keyword
/// or private name with one of those letters, so that no offset moves.
const FOR_KEYWORDS: u32 = 0x48a;
const FOR_PRIVATE_NAMES: u32 = 0x74d;

fn keywords() -> impl Iterator<Item = &'static str> {
    RESERVED.split(' ').chain(CONTEXTUAL.split(' '))
}

pub fn is_reserved(word: &str) -> bool {
    RESERVED.split(' ').any(|it| it == word)
}

pub fn is_contextual(word: &str) -> bool {
    CONTEXTUAL.split(' ').any(|it| it == word)
}

/// A plain name of the same length, for a keyword or for a private name such as `#items`.
pub fn disguise(word: &str) -> Option<String> {
    let letter = match word.as_bytes() {
        [b'#', first @ b'$'..=b'z', ..] => FOR_PRIVATE_NAMES + u32::from(first - b'$'),
        _ => FOR_KEYWORDS + keywords().position(|it| it == word)? as u32,
    };
    Some(format!("{}{}", char::from_u32(letter)?, &word[2..]))
}

/// The keyword that `name` is a disguise of, or else `name`.
#[inline]
pub fn true_name(name: &str) -> &str {
    if name.as_bytes().first().is_none_or(u8::is_ascii) { name } else { disguised_keyword(name).unwrap_or(name) }
}

#[cold]
fn disguised_keyword(name: &str) -> Option<&'static str> {
    let index = u32::from(name.chars().next()?).checked_sub(FOR_KEYWORDS)?;
    keywords().nth(index as usize).filter(|keyword| name.get(2..) == Some(&keyword[2..]))
}

/// The private name that `name` is a disguise of, without its `#`.
pub fn disguised_private_name(name: &str) -> Option<String> {
    let offset = u8::try_from(u32::from(name.chars().next()?).checked_sub(FOR_PRIVATE_NAMES)?).ok()?;
    (offset <= b'z' - b'$').then(|| format!("{}{}", char::from(b'$' + offset), &name[2..]))
}
