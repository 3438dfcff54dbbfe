//! Chooses the type arguments of a witness. They must meet their constraints, and users must be able to write them.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::exports::{Api, Export, Import, is_identifier};
use super::filling::fits;
use crate::bind::{Meaning, SymbolId};
use crate::source::SourceFile;
use crate::syntax::{DeclKind, Element, FileKind, Modifiers};
use crate::types::{Checker, Flags, KeyKind, Kind, Ty};

/// Everyday types, the plainest first. The last is what is added to a constraint to get a subtype of it.
const STOCK: [&str; 21] = [
    "string",
    "string | number",
    "number",
    "'a'",
    "'a' | 'b'",
    "{ a: string }",
    "{ a: string; b: number }",
    "{ b: number }",
    "{ a: { b: string } }",
    "{ a: { b: string; c: number } }",
    "string[]",
    "(string | number)[]",
    "[string]",
    "[number]",
    "1",
    "2",
    "true",
    "() => string",
    "() => string | number",
    "{ a: 'a' }",
    "{ extra: true }",
];

static STOCK_FILE: LazyLock<SourceFile> = LazyLock::new(|| {
    let aliases = STOCK.iter().enumerate().map(|(index, text)| format!("declare const stock{index}: {text};\n"));
    SourceFile::detached(aliases.collect::<String>() + "export {}", FileKind::Ts)
});

/// How deep a type is spelled out, and how many parts at each level.
const MOST_LEVELS: u32 = 3;
const MOST_PARTS: usize = 12;

/// A type and its text. Where the text has `any` for a part that users cannot write, the two differ, which is one
/// reason why each witness is verified as text.
#[derive(Clone)]
pub struct Sample {
    pub ty: Ty,
    pub text: String,
}

impl Sample {
    pub fn any() -> Self {
        Self { ty: Ty::ANY, text: "any".to_owned() }
    }
}

/// Writes `text` as a string literal.
pub fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    if json.contains(['\\', '\'']) { json } else { format!("'{text}'") }
}

pub struct Samples<'a> {
    stock: Vec<Sample>,
    names: FxHashMap<SymbolId, Rc<Export<'a>>>,
    by_bound: RefCell<FxHashMap<Ty, Rc<[Sample]>>>,
}

impl<'a> Samples<'a> {
    pub fn new(checker: &mut Checker<'a>, api: &Api<'a>) -> Self {
        let file = checker.binder.add_detached(&STOCK_FILE);
        let nodes = checker.binder.tree(file).declarations.iter().filter_map(|decl| match decl.kind {
            DeclKind::Variable(variable) => variable.ty,
            _ => None,
        });
        let stock =
            nodes.zip(STOCK).map(|(node, text)| Sample { ty: checker.type_of(file, node), text: text.to_owned() });
        let named = api.exports.iter().rev().filter(|it| it.meaning == Meaning::TYPE && it.import != Import::Whole);
        let names = named.map(|export| (export.symbol, export.clone())).collect();
        Self { stock: stock.collect(), names, by_bound: RefCell::default() }
    }

    /// Types that are assignable to `bound`, the most natural first. `never` and `any` come last, and always fit.
    pub fn within(&self, checker: &mut Checker<'a>, bound: Ty) -> Rc<[Sample]> {
        self.by_bound.borrow_mut().entry(bound).or_insert_with(|| self.find_within(checker, bound).into()).clone()
    }

    /// Whether the sample is one of the everyday types, and was not made from a constraint.
    pub fn is_stock(&self, sample: &Sample) -> bool {
        STOCK.contains(&&*sample.text)
    }

    fn find_within(&self, checker: &mut Checker<'a>, bound: Ty) -> Vec<Sample> {
        let fitting = self.stock.iter().filter(|it| fits(checker, it.ty, bound));
        let mut samples: Vec<Sample> = fitting.cloned().collect();
        let cases = checker.alternatives(bound).iter().copied().filter(|_| checker.is(bound, Flags::UNION)).take(2);
        for ty in cases.collect::<Vec<_>>().into_iter().chain([bound]) {
            let Some(text) = self.spell(checker, ty, 0).filter(|_| !checker.is(ty, Flags::ANY)) else { continue };
            if let Some(extra) = self.stock.last().filter(|_| checker.is(ty, Flags::OBJECT | Flags::INTERSECTION)) {
                let text = format!("{} & {}", as_operand(&text), extra.text);
                samples.push(Sample { ty: checker.intersection(&[ty, extra.ty]), text });
            }
            if samples.iter().all(|known| known.ty != ty) {
                samples.push(Sample { ty, text });
            }
        }
        samples.extend([Sample { ty: Ty::NEVER, text: "never".to_owned() }, Sample::any()]);
        samples
    }

    /// The type as users can write it, with `any` for the parts that they cannot.
    pub fn spell(&self, checker: &mut Checker<'a>, ty: Ty, level: u32) -> Option<String> {
        if level > MOST_LEVELS || checker.is(ty, Flags::HAS_OPAQUE) {
            return None;
        }
        if let Some(text) = checker.alias(ty).and_then(|it| self.spell_named(checker, it.symbol, it.arguments, level)) {
            return Some(text);
        }
        if let Some((element, is_readonly)) = checker.as_array(ty) {
            let name = if is_readonly { "ReadonlyArray" } else { "Array" };
            return Some(format!("{name}<{}>", self.spell_part(checker, element, level)));
        }
        let join = |checker: &mut Checker<'a>, parts: &[Ty], separator| {
            let texts = parts.iter().take(MOST_PARTS).map(|&it| self.spell(checker, it, level + 1));
            let mut texts: Vec<String> = texts.flatten().map(|text| as_operand(&text)).collect();
            texts.sort_unstable();
            (!texts.is_empty()).then(|| texts.join(separator))
        };
        match checker.view(ty) {
            _ if ty == Ty::BOOLEAN => Some("boolean".to_owned()),
            Kind::StringLiteral(text) => Some(quoted(text.text())),
            Kind::EnumMember(symbol, name, _) => Some(format!("{}.{name}", self.name_of(checker, symbol)?)),
            Kind::UniqueSymbol(_) | Kind::Template(..) | Kind::Cased(..) => None,
            Kind::Union(members) => join(checker, members, " | "),
            Kind::Intersection(parts) => join(checker, parts, " & "),
            Kind::Tuple(tuple) => {
                let required = tuple.types.iter().zip(tuple.elements).filter(|(_, it)| **it == Element::Required);
                let texts: Vec<String> = required.map(|(&it, _)| self.spell_part(checker, it, level)).collect();
                Some(format!("[{}]", texts.join(", ")))
            }
            Kind::Instance(symbol, arguments) => {
                self.spell_named(checker, symbol, arguments, level).or_else(|| self.spell_members(checker, ty, level))
            }
            Kind::Object(_) | Kind::Mapped(_) => self.spell_members(checker, ty, level),
            _ => checker
                .is(ty, Flags::PRIMITIVE | Flags::TOP | Flags::NEVER | Flags::NON_PRIMITIVE)
                .then(|| checker.display(ty)),
        }
    }

    fn spell_part(&self, checker: &mut Checker<'a>, ty: Ty, level: u32) -> String {
        self.spell(checker, ty, level + 1).unwrap_or_else(|| "any".to_owned())
    }

    fn name_of(&self, checker: &mut Checker<'a>, symbol: SymbolId) -> Option<String> {
        let Some(export) = self.names.get(&symbol) else {
            let name = checker.binder.symbol(symbol).name;
            let is_global = checker.binder.global(name, Meaning::TYPE) == Some(symbol);
            return (is_global && checker.binder.is_from_library(symbol)).then(|| name.to_string());
        };
        Some(match export.import {
            Import::Global => export.names.join("."),
            _ => format!("import({}).{}", quoted(export.specifier), export.names.join(".")),
        })
    }

    fn spell_named(&self, checker: &mut Checker<'a>, symbol: SymbolId, arguments: &[Ty], level: u32) -> Option<String> {
        let (name, parameters) = (self.name_of(checker, symbol)?, checker.generic(symbol).parameters);
        let arguments = &arguments[..parameters.len().min(arguments.len())];
        let count = checker.count_before_defaults(parameters, arguments, 0).unwrap_or(arguments.len());
        let texts: Vec<String> = arguments[..count].iter().map(|&it| self.spell_part(checker, it, level)).collect();
        Some(if texts.is_empty() { name } else { format!("{name}<{}>", texts.join(", ")) })
    }

    /// An object type with the members that `ty` requires.
    fn spell_members(&self, checker: &mut Checker<'a>, ty: Ty, level: u32) -> Option<String> {
        let (shape, mut members) = (checker.shape(ty), Vec::new());
        if shape.required as usize > MOST_PARTS {
            return None;
        }
        members.extend((!shape.calls.is_empty()).then(|| "(...args: any[]): any".to_owned()));
        members.extend((!shape.constructs.is_empty()).then(|| "new (...args: any[]): any".to_owned()));
        if let Some(index) = shape.index(Ty::STRING) {
            members.push(format!("[key: string]: {}", self.spell_part(checker, index.value, level)));
        }
        // A type whose members are all optional takes only objects that have one of them.
        let is_wanted = |position, modifiers: Modifiers| {
            !modifiers.contains(Modifiers::OPTIONAL) || (shape.required == 0 && position == 0)
        };
        for (_, prop) in shape.props().enumerate().filter(|(position, prop)| is_wanted(*position, prop.modifiers)) {
            if prop.key == KeyKind::Symbol || prop.has(Modifiers::PRIVATE) || prop.has(Modifiers::PROTECTED) {
                return None;
            }
            let (name, ty) = (prop.name.text(), checker.prop_type(prop));
            let name = if is_identifier(name) { name.to_owned() } else { quoted(name) };
            let mark = if prop.has(Modifiers::OPTIONAL) { "?" } else { "" };
            members.push(format!("{name}{mark}: {}", self.spell_part(checker, ty, level)));
        }
        Some(if members.is_empty() { "{}".to_owned() } else { format!("{{ {} }}", members.join("; ")) })
    }
}

/// Puts a type in parentheses if it needs them beside `&` or `|`.
fn as_operand(text: &str) -> String {
    if text.contains(" | ") && !text.starts_with('{') { format!("({text})") } else { text.to_owned() }
}
