//! Writes the type at the end of a way as a user would, with its type arguments and the import that it needs.

use super::exports::{Import, is_identifier};
use super::filling::{bound_at, fits};
use super::routes::{Callable, Leg, Way};
use super::samples::{Sample, quoted};
use crate::bind::Meaning;
use crate::types::{Checker, Mapper, Ty};

/// Names that an import cannot have in a witness: reserved words, and those that the witness needs itself.
const TAKEN: &str = "any await bigint boolean break case catch class const continue debugger default delete do else enum \
    export extends false finally for function if implements import in instanceof interface let never new null number \
    object package private protected public return static string super switch symbol this throw true try typeof \
    undefined unknown var void while with yield value assigned holder source target Array ReadonlyArray Awaited ConstructorParameters \
    InstanceType NonNullable Parameters ReturnType";

/// A way with arguments for its type parameters. Those that are left to their defaults have no text.
pub struct Side<'w, 'a> {
    pub way: &'w Way<'a>,
    pub arguments: Vec<Sample>,
}

/// A type, or a value that `typeof` can be put before.
enum Spelling {
    Type(String),
    Value(String),
}

impl Spelling {
    fn ty(&self) -> String {
        match self {
            Self::Type(text) => text.clone(),
            Self::Value(text) => format!("typeof {text}"),
        }
    }

    /// The type, in parentheses if it needs them before `[`.
    fn operand(&self) -> String {
        let ty = self.ty();
        if ty.starts_with("typeof ") { format!("({ty})") } else { ty }
    }
}

impl Way<'_> {
    /// The name that the export has in a witness, and the statement that imports it.
    pub fn import(&self) -> (String, String) {
        let export = &self.export;
        let (name, from) = (export.names[0], quoted(export.specifier));
        let local = match name {
            _ if export.import == Import::Global => name.to_owned(),
            _ if export.import == Import::Whole || name == "default" => "Exported".to_owned(),
            _ if TAKEN.split(' ').any(|word| word == name) => format!("{name}_"),
            _ => name.to_owned(),
        };
        let statement = match export.import {
            Import::Global => format!("import {from}"),
            Import::Whole => format!("import type {local} = require({from})"),
            Import::Named if local == name => format!("import type {{ {name} }} from {from}"),
            Import::Named => format!("import type {{ {name} as {local} }} from {from}"),
        };
        (local, statement)
    }
}

impl<'a> Side<'_, 'a> {
    /// The instantiated type, or `None` if an argument does not meet its constraint.
    pub fn ty(&self, checker: &mut Checker<'a>) -> Option<Ty> {
        let (parameters, types) = (&self.way.parameters, self.arguments.iter().map(|it| it.ty).collect::<Vec<_>>());
        for (position, &ty) in types.iter().enumerate() {
            let bound = bound_at(checker, parameters, position, &self.arguments);
            fits(checker, ty, bound).then_some(())?;
        }
        Some(checker.subtask(|checker| match self.way.is_name() {
            true => checker.apply(self.way.export.symbol, &types, None),
            false => checker.instantiate(self.way.spelled, Mapper::new(parameters, &types)),
        }))
    }

    /// The type's text. Only a value can be given type arguments, so a generic method needs a constant of its type.
    /// `hold` gets the number of the leg and that type, and gives the name of the constant.
    pub fn write(&self, mut hold: impl FnMut(usize, &str) -> String) -> String {
        let (local, _) = self.way.import();
        let Way { export, legs, parameters, .. } = self.way;
        let mut texts = self.arguments.iter().map(|it| &*it.text);
        let mut arguments = |count| {
            let given: Vec<&str> = texts.by_ref().take(count).filter(|text| !text.is_empty()).collect();
            if given.is_empty() { String::new() } else { format!("<{}>", given.join(", ")) }
        };
        let legs = legs.split(|&leg| leg == Leg::Inside).next().unwrap_or_default();
        let added: usize = legs.iter().map(|leg| if let Leg::Instantiate(more) = leg { more.len() } else { 0 }).sum();
        let path = [&[&*local], &export.names[1..]].concat().join(".");
        let mut at = match export.meaning {
            Meaning::TYPE => Spelling::Type(path + &arguments(parameters.len() - added)),
            _ => Spelling::Value(path),
        };
        for (number, &leg) in (1..).zip(legs) {
            let text = match (leg, &at) {
                (Leg::Property(name), Spelling::Value(value)) if is_identifier(name) => {
                    at = Spelling::Value(format!("{value}.{name}"));
                    continue;
                }
                (Leg::Property(name), _) => format!("{}[{}]", at.operand(), quoted(name)),
                (Leg::Instantiate(more), Spelling::Value(value)) => format!("typeof {value}{}", arguments(more.len())),
                (Leg::Instantiate(more), Spelling::Type(ty)) => {
                    format!("typeof {}{}", hold(number, ty), arguments(more.len()))
                }
                (Leg::Result(Callable::Function), _) => format!("ReturnType<{}>", at.ty()),
                (Leg::Result(Callable::Constructor), _) => format!("InstanceType<{}>", at.ty()),
                (Leg::Parameter(Callable::Function, index), _) => format!("Parameters<{}>[{index}]", at.ty()),
                (Leg::Parameter(Callable::Constructor, index), _) => {
                    format!("ConstructorParameters<{}>[{index}]", at.ty())
                }
                (Leg::Element, _) => format!("{}[number]", at.operand()),
                (Leg::Awaited, _) => format!("Awaited<{}>", at.ty()),
                (Leg::NonNullable, _) => format!("NonNullable<{}>", at.ty()),
                (Leg::Inside, _) => break,
            };
            at = Spelling::Type(text);
        }
        at.ty()
    }
}

pub fn write_module(from: &Side, to: &Side) -> String {
    let mut lines = vec![from.way.import().1, to.way.import().1];
    lines.dedup();
    let [source, target] = [(from, "source"), (to, "target")].map(|(side, prefix)| {
        side.write(|number, ty| {
            lines.push(format!("declare const {prefix}{number}: {ty}"));
            format!("{prefix}{number}")
        })
    });
    format!("{}\ndeclare const value: {source}\nexport const assigned: {target} = value\n", lines.join("\n"))
}
