//! JSON with comments and trailing commas, as a tsconfig may have. Objects keep their keys in the order of the text,
//! because the first matching condition in a package's `exports` wins.

use std::borrow::Cow;

use jsonc_parser::errors::ParseError;
use jsonc_parser::{CollectOptions, ParseOptions, ast, parse_to_ast};

use crate::error::Error;

/// Only comments and trailing commas are allowed. By default, the parser would accept most of JSON5.
const DIALECT: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_bare_decimal_point_numbers: false,
    allow_extended_string_escapes: false,
    allow_hexadecimal_numbers: false,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_non_finite_numbers: false,
    allow_single_quoted_strings: false,
    allow_unary_plus_numbers: false,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Json {
    Null,
    Bool(bool),
    /// No setting that is read here is a number, so the value is not kept.
    Number,
    String(String),
    Array(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    /// A text with no value at all is an empty object. The parser refuses more than 512 levels of nesting, which bounds
    /// every recursion over the result.
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        let text = without_lone_surrogates(text);
        let root = parse_to_ast(&text, &CollectOptions::default(), &DIALECT)?.value;
        Ok(root.map_or(Self::Object(Vec::new()), Self::from))
    }

    /// The value of `key`, unless it is null. If the key is repeated, the last value counts.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let entry = self.as_object()?.iter().rfind(|entry| entry.0 == key)?;
        (entry.1 != Self::Null).then_some(&entry.1)
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub fn as_array(&self) -> Option<&[Self]> {
        if let Self::Array(items) = self { Some(items) } else { None }
    }

    pub fn as_object(&self) -> Option<&[(String, Self)]> {
        if let Self::Object(entries) = self { Some(entries) } else { None }
    }

    // The methods below return an error, which names the setting `name`, if the value is of another kind.

    pub fn boolean(&self, name: &str) -> Result<bool, Error> {
        if let Self::Bool(value) = self { Ok(*value) } else { Err(must_be(name, "true or false")) }
    }

    pub fn string(&self, name: &str) -> Result<&str, Error> {
        self.as_str().ok_or_else(|| must_be(name, "a string"))
    }

    pub fn strings(&self, name: &str) -> Result<Vec<String>, Error> {
        let strings =
            self.as_array().and_then(|items| items.iter().map(|item| Some(item.as_str()?.to_owned())).collect());
        strings.ok_or_else(|| must_be(name, "an array of strings"))
    }

    pub fn entries(&self, name: &str) -> Result<&[(String, Self)], Error> {
        self.as_object().ok_or_else(|| must_be(name, "an object"))
    }
}

pub fn must_be(name: &str, kind: &str) -> Error {
    Error::Usage(format!("`{name}` must be {kind}"))
}

impl From<ast::Value<'_>> for Json {
    fn from(value: ast::Value) -> Self {
        match value {
            ast::Value::NullKeyword(_) => Self::Null,
            ast::Value::BooleanLit(literal) => Self::Bool(literal.value),
            ast::Value::NumberLit(_) => Self::Number,
            ast::Value::StringLit(literal) => Self::String(literal.value.into_owned()),
            ast::Value::Array(array) => Self::Array(array.elements.into_iter().map(Self::from).collect()),
            ast::Value::Object(object) => {
                Self::Object(object.properties.into_iter().map(|it| (it.name.into_string(), it.value.into())).collect())
            }
        }
    }
}

/// Replaces each escape of half a surrogate pair with `\ufffd`, which has the same length.
///
/// This is done by hand because jsonc-parser 0.35 and serde_json 1.0 both reject `"\ud83d"`, which Node and the
/// compiler accept. Without it, an emoji cut in half in a package's description would hide that package's `exports`.
fn without_lone_surrogates(text: &str) -> Cow<'_, str> {
    let unit_at = |at: usize| u16::from_str_radix(text.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut escape_end) = (Cow::Borrowed(text), 0);
    for (at, _) in text.match_indices('\\') {
        match (unit_at(at), unit_at(at + 6)) {
            _ if at < escape_end => {}
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => escape_end = at + 12,
            (Some(0xd800..0xe000), _) => mended.to_mut().replace_range(at..at + 6, "\\ufffd"),
            _ => escape_end = at + 2,
        }
    }
    mended
}

#[cfg(test)]
mod tests {
    use super::Json;

    #[test]
    fn comments_and_trailing_commas_change_nothing() {
        let tokens = r#"{ "a//" : [ "/*" , "\\" , "\",]" ~ ] , "b" : { "c" : true ~ } ~ }"#;
        let clean = Json::parse(&tokens.replace('~', "")).unwrap();
        let fillers = ["", " ", "\r\n", "// \"x, }\n", "/* \" , ] é */", "// y\r", "/**/", "\u{a0}"];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut text = String::new();
            for token in tokens.split(' ') {
                text += if token == "~" { ["", ","][random.usize(..2)] } else { token };
                text += fillers[random.usize(..fillers.len())];
            }
            assert_eq!(Json::parse(&text).unwrap(), clean, "{text}");
        }
    }

    #[test]
    fn no_other_extension_is_allowed() {
        for text in
            ["{a:1}", "['a']", "[1 2]", r#"{"a":1 "b":2}"#, "[1,,]", "[0x1]", "[+1]", "# a\n{}", "{} /*", "{}{}"]
        {
            assert!(Json::parse(text).is_err(), "{text}");
        }
        assert_eq!(Json::parse(" // nothing").unwrap(), Json::Object(Vec::new()));
    }

    #[test]
    fn a_lone_surrogate_is_replaced_and_a_pair_is_kept() {
        assert_eq!(Json::parse(r#""\ud83d \ud83d\ude00 \\ud83d""#).unwrap().as_str(), Some("\u{fffd} 😀 \\ud83d"));
    }

    #[test]
    fn an_error_has_its_line_and_depth_is_bounded() {
        assert_eq!(Json::parse("/*\n*/{\n\"a\" 1}").unwrap_err().line_display(), 3);
        assert!(Json::parse(&"[".repeat(100_000)).is_err());
    }
}
