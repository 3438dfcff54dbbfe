//! Template literal types, and the intrinsics that change the case of a string.

use super::{Casing, Checker, Doubt, Flags, Kind, Ty, Types};
use crate::limits;
use crate::relate::Answer;
use crate::syntax::{Name, number_text};

type Fits<'f, 'a> = &'f mut dyn FnMut(&mut Checker<'a>, Ty, Ty) -> bool;

/// The texts of a template, and the types of the placeholders between them.
struct Pieces {
    texts: Vec<String>,
    types: Types,
}

fn recase(casing: Casing, text: &str) -> String {
    let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
    match casing {
        Casing::Uppercase => text.to_uppercase(),
        Casing::Lowercase => text.to_lowercase(),
        Casing::Capitalize => first.to_uppercase() + rest,
        Casing::Uncapitalize => first.to_lowercase() + rest,
    }
}

/// Whether it is an integer in hexadecimal, octal or binary.
fn has_radix(text: &str) -> bool {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => return false,
    };
    !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))
}

/// Whether `Number(text)` is finite. Whitespace alone counts as zero, but the empty string is rejected.
fn reads_as_number(text: &str) -> bool {
    match text.trim() {
        "" => !text.is_empty(),
        text => has_radix(text) || text.parse::<f64>().is_ok_and(f64::is_finite),
    }
}

/// Whether `text` is the canonical decimal form of a bigint.
fn is_printed_bigint(text: &str) -> bool {
    match text.strip_prefix('-').unwrap_or(text).as_bytes() {
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => text == "0",
    }
}

fn reads_as_bigint(text: &str) -> bool {
    is_printed_bigint(text) || text == "-0" || has_radix(text.strip_prefix('-').unwrap_or(text))
}

impl<'a> Checker<'a> {
    pub fn template(&mut self, texts: &[Name<'a>], types: &[Ty]) -> Ty {
        if let Some(unknown) = self.absorbed(types) {
            return unknown;
        }
        if let Some(index) = types.iter().position(|&ty| self.is(ty, Flags::UNION | Flags::NEVER)) {
            let size = types.iter().fold(1usize, |size, &ty| size.saturating_mul(self.alternatives(ty).len()));
            if size >= limits::UNION_MEMBERS {
                return self.opaque(Doubt::Limit, types);
            }
            let mut chosen = Types::from_slice(types);
            return self.map_alternatives(types[index], |this, member| {
                chosen[index] = member;
                this.template(texts, &chosen)
            });
        }
        // The compiler works out the value of a computed enum member, and we do not.
        if types.iter().any(|&ty| matches!(self.kind(ty), Kind::EnumMember(_, _, Ty::NUMBER))) {
            return self.opaque(Doubt::Uninferred, types);
        }
        let mut pieces = Pieces { texts: vec![String::new()], types: Types::new() };
        if !self.add_pieces(&mut pieces, texts, types) {
            return Ty::STRING;
        }
        if self.spend(1 + pieces.types.len() + pieces.texts.iter().map(String::len).sum::<usize>() / 32) {
            return self.opaque(Doubt::Limit, types);
        }
        let is_bare = pieces.texts.iter().all(String::is_empty);
        match pieces.types[..] {
            [] => self.string_literal(&pieces.texts[0]),
            _ if is_bare && pieces.types.iter().all(|&ty| ty == Ty::STRING) => Ty::STRING,
            [only] if is_bare && self.is_pattern(only) => only,
            _ => {
                let texts = self.arena.alloc_slice_fill_iter(pieces.texts.iter().map(|text| self.name(text)));
                self.intern(Kind::Template(texts, self.list(&pieces.types)))
            }
        }
    }

    /// Flattens a template into `pieces`. Returns `false` if one of the types is not valid in a template.
    fn add_pieces(&mut self, pieces: &mut Pieces, texts: &[Name<'a>], types: &[Ty]) -> bool {
        let append =
            |pieces: &mut Pieces, text: &str| pieces.texts.last_mut().into_iter().for_each(|last| last.push_str(text));
        append(pieces, texts[0].text());
        for (&ty, text) in types.iter().zip(&texts[1..]) {
            match self.kind(ty) {
                _ if let Some(literal) = self.literal_text(ty) => append(pieces, &literal),
                Kind::Template(texts, types) if self.add_pieces(pieces, texts, types) => {}
                _ if self.is_generic_index(ty) || self.is_placeholder(ty) => {
                    pieces.types.push(ty);
                    pieces.texts.push(String::new());
                }
                _ => return false,
            }
            append(pieces, text.text());
        }
        true
    }

    pub(super) fn literal_text(&self, ty: Ty) -> Option<String> {
        Some(match self.kind(ty) {
            Kind::StringLiteral(text) | Kind::BigIntLiteral(text) => text.text().to_owned(),
            Kind::NumberLiteral(bits) => number_text(f64::from_bits(bits)),
            Kind::Boolean(value) => value.to_string(),
            Kind::Null => "null".to_owned(),
            Kind::Undefined | Kind::Missing => "undefined".to_owned(),
            Kind::EnumMember(_, _, value) => return self.literal_text(value),
            _ => return None,
        })
    }

    /// The text of a string literal, or of an enum member that is one.
    pub fn string_value(&self, ty: Ty) -> Option<Name<'a>> {
        match self.kind(ty) {
            Kind::StringLiteral(text) => Some(text),
            Kind::EnumMember(_, _, value) => self.string_value(value),
            _ => None,
        }
    }

    /// The template literal type whose only content is the placeholder `ty`.
    pub(super) fn printed(&mut self, ty: Ty) -> Ty {
        self.template(&[Name::new(""); 2], &[ty])
    }

    fn is_placeholder(&self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Intersection(parts) => {
                let is_plain = |&part: &Ty| self.is(part, Flags::UNIT) || self.is_placeholder(part);
                parts.iter().any(is_plain) && parts.iter().all(|part| is_plain(part) || self.is(*part, Flags::OBJECT))
            }
            _ => self.is(ty, Flags::ANY | Flags::STRING | Flags::NUMBER | Flags::BIGINT) || self.is_pattern(ty),
        }
    }

    /// Whether it is a set of strings like `` `a${string}` ``, with nothing left to instantiate.
    pub fn is_pattern(&self, ty: Ty) -> bool {
        match self.kind(ty) {
            Kind::Template(_, types) => types.iter().all(|&ty| self.is_placeholder(ty)),
            Kind::Cased(_, inner) => self.is_placeholder(inner),
            _ => false,
        }
    }

    pub(super) fn cased(&mut self, casing: Casing, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Union(_) => self.map_alternatives(ty, |this, member| this.cased(casing, member)),
            _ if let Some(text) = self.string_value(ty) => self.string_literal(&recase(casing, text.text())),
            Kind::Template(texts, types) => {
                let (mut texts, mut types) = (texts.to_vec(), Types::from_slice(types));
                let (text_count, type_count) = match casing {
                    Casing::Uppercase | Casing::Lowercase => (texts.len(), types.len()),
                    _ => (1, usize::from(texts[0].text().is_empty())),
                };
                texts[..text_count].iter_mut().for_each(|text| *text = self.name(&recase(casing, text.text())));
                types[..type_count].iter_mut().for_each(|ty| *ty = self.cased(casing, *ty));
                self.template(&texts, &types)
            }
            Kind::Cased(inner, _) if inner == casing => ty,
            Kind::Any | Kind::Wildcard | Kind::String | Kind::Cased(..) => self.intern(Kind::Cased(casing, ty)),
            _ if self.is_generic_index(ty) => self.intern(Kind::Cased(casing, ty)),
            _ if self.is_placeholder(ty) => {
                let printed = self.printed(ty);
                self.intern(Kind::Cased(casing, printed))
            }
            _ => ty,
        }
    }

    /// Whether a string type matches a template, or a type such as `Uppercase<string>`.
    pub fn matches_pattern(&mut self, source: Ty, pattern: Ty) -> bool {
        let source = self.regular(source);
        self.matches_pattern_by(source, pattern, &mut Self::fits_placeholder)
    }

    /// A template with a part that is not known is itself opaque, so the parts that get here are known.
    pub fn fits_placeholder(&mut self, part: Ty, placeholder: Ty) -> bool {
        self.is_assignable(part, placeholder) != Answer::No
    }

    /// Like `matches_pattern`, where `fits` says whether a matched part is assignable to its placeholder.
    pub fn matches_pattern_by(&mut self, source: Ty, pattern: Ty, fits: Fits<'_, 'a>) -> bool {
        match self.kind(pattern) {
            Kind::Cased(..) => {
                let (recased, inner) = self.cased_like(pattern, source);
                recased == source
                    && self.is(inner, Flags::ANY | Flags::STRING | Flags::TEMPLATE)
                    && fits(self, source, inner)
            }
            Kind::Template([first, .., last], _)
                if let Kind::StringLiteral(text) = self.kind(source)
                    && !(text.text().starts_with(first.text()) && text.text().ends_with(last.text())) =>
            {
                false
            }
            Kind::Template(_, holes) => self.split_by_template(source, pattern, fits).is_some_and(|fillers| {
                fillers.iter().zip(holes).all(|(&filler, &hole)| self.fills_hole(filler, hole, fits))
            }),
            _ => false,
        }
    }

    /// Returns `ty` with each casing of `pattern` applied, and the innermost operand of `pattern`.
    fn cased_like(&mut self, pattern: Ty, ty: Ty) -> (Ty, Ty) {
        let Kind::Cased(casing, inner) = self.kind(pattern) else { return (ty, pattern) };
        let (ty, innermost) = self.cased_like(inner, ty);
        (self.cased(casing, ty), innermost)
    }

    fn fills_hole(&mut self, filler: Ty, hole: Ty, fits: Fits<'_, 'a>) -> bool {
        match (self.kind(filler), self.kind(hole)) {
            (_, Kind::Intersection(parts)) => {
                parts.iter().all(|&part| part == Ty::EMPTY_OBJECT || self.fills_hole(filler, part, fits))
            }
            (_, Kind::String) => true,
            _ if fits(self, filler, hole) => true,
            (Kind::StringLiteral(text), Kind::Number) => reads_as_number(text.text()),
            (Kind::StringLiteral(text), Kind::BigInt) => reads_as_bigint(text.text()),
            (Kind::Template([before, after], &[inner]), _) => {
                before.text().is_empty() && after.text().is_empty() && fits(self, inner, hole)
            }
            _ => false,
        }
    }

    /// The literal type within `constraint` that prints as `text`. Returns `None` if the constraint allows any string.
    pub fn parse_literal(&mut self, text: Name<'a>, constraint: Ty) -> Option<Ty> {
        let members = self.alternatives(constraint);
        if members.iter().any(|&member| self.is(member, Flags::STRING | Flags::ANY)) {
            return None;
        }
        members.iter().find_map(|&member| match member {
            Ty::NUMBER if text.is_numeric() => Some(self.number_literal(text.text().parse().ok()?)),
            Ty::BIGINT if is_printed_bigint(text.text()) => Some(self.intern(Kind::BigIntLiteral(text))),
            _ => (self.literal_text(member)? == text.text()).then_some(member),
        })
    }

    /// Splits a string literal or template into one part for each placeholder of `template`, matching lazily.
    pub fn split_by_template(&mut self, source: Ty, template: Ty, fits: Fits<'_, 'a>) -> Option<Types> {
        let Kind::Template(delimiters, holes) = self.kind(template) else { return None };
        let (mut texts, types): (Vec<&str>, &[Ty]) = match self.kind(source) {
            _ if let Some(text) = self.string_value(source) => (vec![text.text()], &[]),
            Kind::Template(texts, types) if texts == delimiters => {
                return Some(types.iter().zip(holes).map(|(&ty, &hole)| self.as_filler(ty, hole, fits)).collect());
            }
            Kind::Template(texts, types) => (texts.iter().map(|text| text.text()).collect(), types),
            _ => return None,
        };
        let [first, middle @ .., last] = delimiters else { return None };
        let end = texts.len() - 1;
        texts[0] = texts[0].strip_prefix(first.text())?;
        texts[end] = texts[end].strip_suffix(last.text())?;
        // A position is the index of a text and an offset in that text.
        let (mut fillers, mut from) = (Types::new(), (0, 0));
        for delimiter in middle.iter().map(|delimiter| delimiter.text()) {
            let to = match texts[from.0][from.1..].chars().next() {
                Some(next) if delimiter.is_empty() => (from.0, from.1 + next.len_utf8()),
                None if delimiter.is_empty() => Some((from.0 + 1, 0)).filter(|_| from.0 < end)?,
                _ => (from.0..=end).find_map(|index| {
                    let start = if index == from.0 { from.1 } else { 0 };
                    Some((index, start + texts[index][start..].find(delimiter)?))
                })?,
            };
            fillers.push(self.template_between(&texts, types, from, to));
            from = (to.0, to.1 + delimiter.len());
        }
        fillers.push(self.template_between(&texts, types, from, (end, texts[end].len())));
        Some(fillers)
    }

    fn template_between(&mut self, texts: &[&'a str], types: &[Ty], from: (usize, usize), to: (usize, usize)) -> Ty {
        let mut kept = texts[from.0..=to.0].to_vec();
        kept[to.0 - from.0] = &texts[to.0][..to.1];
        kept[0] = &kept[0][from.1..];
        let kept: Vec<Name> = kept.into_iter().map(Name::new).collect();
        self.template(&kept, &types[from.0..to.0])
    }

    /// Returns `ty` if it fits the placeholder as it is, and otherwise the string type that it prints as.
    fn as_filler(&mut self, ty: Ty, hole: Ty, fits: Fits<'_, 'a>) -> Ty {
        let stays = self.is(ty, Flags::ANY | Flags::STRING_LIKE) || {
            let [base, wanted] = [ty, hole].map(|it| self.base_constraint(it).unwrap_or(it));
            fits(self, base, wanted)
        };
        if stays { ty } else { self.printed(ty) }
    }
}
