//! Writes types as TypeScript, for messages.

use super::{Checker, Closure, Derived, Doubt, Flags, Kind, Signature, SiteNode, Tuple, Ty};
use crate::bind::SymbolId;
use crate::syntax::{Change, Element, Modifiers};

const ELIDED: &str = "...";

/// How much of a type is written before the rest becomes `...`.
#[derive(Copy, Clone, PartialEq, Eq)]
pub struct Detail {
    levels: u32,
    items: usize,
}

impl Detail {
    const FULL: Self = Self::new(4, 6);
    /// The forms for a type that is too long in full, each with less than the one before.
    pub const REDUCED: [Self; 8] = [
        Self::new(3, 4),
        Self::new(2, 4),
        Self::new(2, 3),
        Self::new(1, 3),
        Self::new(1, 2),
        Self::new(0, 2),
        Self::new(0, 1),
        Self::new(0, 0),
    ];

    const fn new(levels: u32, items: usize) -> Self {
        Self { levels, items }
    }

    fn join(self, items: impl IntoIterator<Item = String>, separator: &str) -> String {
        let mut items: Vec<String> = items.into_iter().take(self.items + 1).collect();
        if items.len() > self.items {
            items[self.items] = ELIDED.to_owned();
        }
        while self != Self::FULL && matches!(&items[..], [.., a, b] if a == ELIDED && b == ELIDED) {
            items.pop();
        }
        items.join(separator)
    }

    /// Joins the members of a union or an intersection. One `...` at the end stands for all those that are left out.
    fn join_members(self, mut members: Vec<String>, separator: &str, own: Precedence) -> (String, Precedence) {
        let (count, most) = (members.len(), self.items.max(1));
        members.retain(|it| it != ELIDED);
        // Two members may differ only in what is left out.
        members.dedup_by(|a, b| a == b && a.contains(ELIDED));
        members.truncate(most);
        // Without parentheses, `A & ... | ...` would not show where the first member ends.
        members.iter_mut().filter(|it| it.ends_with(ELIDED)).for_each(|it| *it = format!("({it})"));
        members.extend((members.len() < count).then(|| ELIDED.to_owned()));
        (members.join(separator), if members.len() == 1 { Precedence::BeforeBracket } else { own })
    }
}

/// The context in which a type is written, from the loosest binding to the tightest. It decides on parentheses.
#[derive(Copy, Clone, PartialEq, PartialOrd)]
enum Precedence {
    Alone,
    InUnion,
    InIntersection,
    AfterKeyword,
    BeforeBracket,
}

impl Checker<'_> {
    /// The type as TypeScript, cut short where it is long or deep.
    pub fn display(&mut self, ty: Ty) -> String {
        self.display_in(ty, Detail::FULL)
    }

    pub fn display_in(&mut self, ty: Ty, detail: Detail) -> String {
        Printer { checker: self, detail }.write(ty, 0, Precedence::Alone)
    }
}

/// Writes types. Each method takes the current `level` of nesting.
struct Printer<'p, 'a> {
    checker: &'p mut Checker<'a>,
    detail: Detail,
}

impl<'a> Printer<'_, 'a> {
    fn write_named(&mut self, symbol: SymbolId, arguments: &[Ty], level: u32) -> String {
        let (name, generic) = (self.checker.binder.symbol(symbol).name, self.checker.generic(symbol));
        let count = match self.detail {
            Detail::FULL => None,
            _ => self.checker.count_before_defaults(generic.parameters, arguments, generic.outer + 1),
        };
        match arguments.get(generic.outer..count.unwrap_or(generic.parameters.len())) {
            None | Some([]) => name.to_string(),
            Some(own) => format!("{name}<{}>", self.write_all(own, level)),
        }
    }

    fn write_all(&mut self, types: &[Ty], level: u32) -> String {
        self.detail.join(types.iter().map(|&ty| self.write(ty, level, Precedence::Alone)), ", ")
    }

    /// Whether the type is written however deep it lies. A short form keeps plain names, since they say most for their
    /// length.
    fn is_always_written(&mut self, ty: Ty) -> bool {
        self.checker.is(ty, Flags::PRIMITIVE | Flags::PARAM | Flags::TOP)
            || (self.detail != Detail::FULL
                && match self.checker.alias(ty) {
                    Some(alias) => alias.arguments.is_empty(),
                    None => matches!(self.checker.kind(ty), Kind::Instance(_, []) | Kind::Never),
                })
    }

    fn write(&mut self, ty: Ty, level: u32, place: Precedence) -> String {
        if level > self.detail.levels && !self.is_always_written(ty) {
            return ELIDED.to_owned();
        }
        let (text, own) = match self.checker.alias(ty) {
            Some(alias) => (self.write_named(alias.symbol, alias.arguments, level + 1), Precedence::BeforeBracket),
            None => self.write_kind(ty, level + 1),
        };
        if own < place { format!("({text})") } else { text }
    }

    /// Returns the text, and the tightest context in which it needs no parentheses.
    fn write_kind(&mut self, ty: Ty, level: u32) -> (String, Precedence) {
        use Precedence::*;
        // In a short form, the members of a union or an intersection are as deep as the whole, or nothing would be left.
        let of_members = if self.detail == Detail::FULL { level } else { level.saturating_sub(1) };
        let text = match self.checker.view(ty) {
            Kind::Union(_) => {
                let regular = self.checker.regular(ty);
                return self.write_union(self.checker.alternatives(regular), of_members);
            }
            Kind::Intersection(parts) => {
                let written =
                    parts.iter().take(self.detail.items + 2).map(|&it| self.write(it, of_members, InIntersection));
                let written = written.collect();
                return self.detail.join_members(written, " & ", InIntersection);
            }
            Kind::Keyof(operand) => {
                return (format!("keyof {}", self.write(operand, level, AfterKeyword)), AfterKeyword);
            }
            Kind::Conditional(_) => {
                let mut write = |part, place| {
                    let part = self.checker.conditional_part(ty, part);
                    self.write(part, level + 1, place)
                };
                let [check, extends] = [Derived::Check, Derived::Extends].map(|part| write(part, InUnion));
                let [yes, no] = [Derived::Yes, Derived::No].map(|part| write(part, Alone));
                return (format!("{check} extends {extends} ? {yes} : {no}"), Alone);
            }
            Kind::Substitution(inner, _) | Kind::Unconstrained(inner) => return self.write_kind(inner, level),
            Kind::ClonedParam(closure, index) => {
                return self.write_kind(self.checker.site(closure.site).own()[index as usize], level);
            }
            Kind::Object(closure) => return self.write_object(ty, closure, level),
            _ if let Some(sequence) = self.checker.as_sequence(ty) => return self.write_sequence(sequence, level),
            Kind::Instance(symbol, arguments) => self.write_named(symbol, arguments, level),
            Kind::Mapped(closure) => self.write_mapped(ty, closure, level),
            Kind::Access(object, index) => {
                format!("{}[{}]", self.write(object, level, BeforeBracket), self.write(index, level, Alone))
            }
            Kind::Template(texts, types) => {
                let span = |(&ty, text)| format!("${{{}}}{text}", self.write(ty, level, Alone));
                let spans = types.iter().zip(&texts[1..]).map(span);
                format!("`{}{}`", texts[0], spans.collect::<String>())
            }
            Kind::Cased(casing, inner) => format!("{casing:?}<{}>", self.write(inner, level, Alone)),
            Kind::StringLiteral(text) => serde_json::Value::from(text.text()).to_string(),
            Kind::BigIntLiteral(text) => format!("{text}n"),
            Kind::UniqueSymbol(name) => {
                return (format!("typeof {}", name.text().trim_matches(['[', ']'])), AfterKeyword);
            }
            Kind::EnumMember(symbol, name, _) => format!("{}.{name}", self.checker.binder.symbol(symbol).name),
            Kind::Param(file, id) => self.checker.binder.tree(file).type_parameter(id).name.to_string(),
            Kind::Marker(marker) => format!("{marker:?}"),
            // We have not computed this type, and writing `any` would be misleading.
            Kind::Opaque(Doubt::Uninferred | Doubt::Limit | Doubt::Skipped, _) => ELIDED.to_owned(),
            Kind::NonPrimitive => "object".to_owned(),
            kind @ (Kind::Unknown
            | Kind::Never
            | Kind::Void
            | Kind::String
            | Kind::Number
            | Kind::BigInt
            | Kind::Symbol) => format!("{kind:?}").to_lowercase(),
            _ => self.checker.literal_text(ty).unwrap_or_else(|| "any".to_owned()),
        };
        (text, BeforeBracket)
    }

    /// Whether a member of a union adds no value to it: it is an intersection that nothing can be, or that narrows
    /// another member.
    fn adds_nothing(&mut self, member: Ty, all: &[Ty]) -> bool {
        let Kind::Intersection(parts) = self.checker.kind(member) else { return false };
        let is_primitive = parts.iter().any(|&part| self.checker.is(part, Flags::PRIMITIVE));
        parts.iter().any(|&part| {
            self.checker.is_among(part, all)
                || (is_primitive && self.checker.is(part, Flags::OBJECT) && self.checker.outline(part).is_callable())
        }) || self.checker.reduced(member) == Ty::NEVER
    }

    /// Writes the members in alphabetical order, with `null` and `undefined` last.
    fn write_union(&mut self, members: &[Ty], level: u32) -> (String, Precedence) {
        let members: Vec<Ty> = members.iter().copied().filter(|&it| !self.adds_nothing(it, members)).collect();
        match members[..] {
            [] => return ("never".to_owned(), Precedence::BeforeBracket),
            [only] => return (self.write(only, level, Precedence::InIntersection), Precedence::BeforeBracket),
            _ => {}
        }
        let is_boolean = members.contains(&Ty::TRUE) && members.contains(&Ty::FALSE);
        let written =
            members.iter().filter(|&&member| !(is_boolean && member == Ty::TRUE)).map(|&member| match member {
                Ty::FALSE if is_boolean => (false, "boolean".to_owned()),
                _ => (self.checker.is(member, Flags::NULLISH), self.write(member, level, Precedence::InUnion)),
            });
        let mut texts: Vec<(bool, String)> = written.collect();
        texts.sort_unstable();
        self.detail.join_members(texts.into_iter().map(|entry| entry.1).collect(), " | ", Precedence::InUnion)
    }

    fn write_sequence(&mut self, tuple: Tuple<'a>, level: u32) -> (String, Precedence) {
        let detail = self.detail;
        let text = match tuple.elements {
            [Element::Rest] => format!("{}[]", self.write(tuple.types[0], level, Precedence::BeforeBracket)),
            elements => {
                let items = tuple.types.iter().zip(elements).map(|(&ty, element)| match element {
                    Element::Required => self.write(ty, level, Precedence::Alone),
                    Element::Optional => format!("{}?", self.write_present(ty, level, Precedence::BeforeBracket)),
                    Element::Rest => format!("...{}[]", self.write(ty, level, Precedence::BeforeBracket)),
                    Element::Variadic => format!("...{}", self.write(ty, level, Precedence::Alone)),
                });
                format!("[{}]", detail.join(items, ", "))
            }
        };
        if tuple.readonly {
            (format!("readonly {text}"), Precedence::AfterKeyword)
        } else {
            (text, Precedence::BeforeBracket)
        }
    }

    /// Writes the type of something marked with `?`, without the `undefined` that this implies.
    fn write_present(&mut self, ty: Ty, level: u32, place: Precedence) -> String {
        let present = self.checker.required(ty);
        self.write(if present == Ty::NEVER { ty } else { present }, level, place)
    }

    fn write_mapped(&mut self, ty: Ty, closure: Closure<'a>, level: u32) -> String {
        let node = self.checker.mapped_node(closure);
        let parts =
            [self.checker.mapped_parameter(closure), self.checker.mapped_keys(ty), self.checker.mapped_value(ty)];
        let [key, keys, value] = parts.map(|part| self.write(part, level, Precedence::Alone));
        let sign = |change, word: &str| match change {
            Change::Keep => String::new(),
            Change::Add => word.to_owned(),
            Change::Remove => format!("-{word}"),
        };
        format!("{{ {}[{key} in {keys}]{}: {value} }}", sign(node.readonly, "readonly "), sign(node.optional, "?"))
    }

    fn write_object(&mut self, ty: Ty, closure: Closure<'a>, level: u32) -> (String, Precedence) {
        if let Some(signature) = self.checker.only_signature(ty) {
            return (self.write_signature(signature, " =>", level), Precedence::Alone);
        }
        if let SiteNode::Value(symbol) = self.checker.site(closure.site).node {
            return (format!("typeof {}", self.checker.binder.symbol(symbol).name), Precedence::AfterKeyword);
        }
        let shape = self.checker.shape(ty);
        let mut members = Vec::new();
        for (prefix, signatures) in [("", shape.calls), ("new ", shape.constructs)] {
            for &signature in signatures.iter().take(self.detail.items + 1) {
                members.push(format!("{prefix}{}", self.write_signature(signature, ":", level + 1)));
            }
        }
        for index in shape.indexes {
            let [key, value] = [index.key, index.value].map(|part| self.write(part, level + 1, Precedence::Alone));
            members.push(format!("[key: {key}]: {value}"));
        }
        for prop in shape.props().take(self.detail.items + 1) {
            let (readonly, ty) =
                (if prop.has(Modifiers::READONLY) { "readonly " } else { "" }, self.checker.prop_type(prop));
            members.push(match prop.has(Modifiers::OPTIONAL) {
                true => format!("{readonly}{}?: {}", prop.name, self.write_present(ty, level + 1, Precedence::Alone)),
                false => format!("{readonly}{}: {}", prop.name, self.write(ty, level + 1, Precedence::Alone)),
            });
        }
        let text =
            if members.is_empty() { "{}".to_owned() } else { format!("{{ {} }}", self.detail.join(members, "; ")) };
        (text, Precedence::BeforeBracket)
    }

    fn write_signature(&mut self, signature: Signature<'a>, arrow: &str, level: u32) -> String {
        let (signature, type_parameters) = self.checker.open_signature(signature);
        let generic = match type_parameters {
            [] => String::new(),
            _ => format!("<{}>", self.write_all(type_parameters, level)),
        };
        let (list, detail) = (self.checker.parameters(signature), self.detail);
        let items = (0..list.count()).map(|position| {
            let written = list.written_at(position).map(|(_, it)| it).filter(|it| !it.name.text().is_empty());
            let name = written
                .filter(|it| !it.rest || position == list.fixed.len())
                .map_or(format!("arg{position}"), |it| it.name.to_string());
            match list.fixed.get(position) {
                Some(&ty) if position < list.required => {
                    format!("{name}: {}", self.write(ty, level, Precedence::Alone))
                }
                Some(&ty) => format!("{name}?: {}", self.write_present(ty, level, Precedence::Alone)),
                None => {
                    let rest = self.checker.arguments_from(&list, position);
                    format!("...{name}: {}", self.write(rest, level, Precedence::Alone))
                }
            }
        });
        let (items, result) = (detail.join(items, ", "), self.checker.result(signature));
        format!("{generic}({items}){arrow} {}", self.write(result, level, Precedence::Alone))
    }
}
