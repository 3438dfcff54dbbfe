//! Vue and Svelte components. A component is read as one module: its text, with all but the scripts blanked out, so
//! that every offset in the syntax tree is an offset in the file.

mod expression;
mod markup;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::options::Code;
use crate::syntax::{FileKind, Refusal, guard, scan};
use crate::{pool, syntax};
use markup::{Markup, Script};

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum Framework {
    Vue,
    Svelte,
}

impl Framework {
    pub fn of(path: &str) -> Option<Self> {
        match path {
            _ if path.ends_with(".vue") => Some(Self::Vue),
            _ if path.ends_with(".svelte") => Some(Self::Svelte),
            _ => None,
        }
    }
}

pub struct Component {
    /// The contents of its scripts, in order.
    pub scripts: Vec<Range<usize>>,
    /// `None` unless a script is TypeScript. Both frameworks then take all scripts for TypeScript.
    pub code: Option<String>,
    pub kind: FileKind,
    /// In Vue that is a `<template>` block. In Svelte it is all the markup, so every component counts as having one.
    pub has_template: bool,
    /// The types that are in scope without a declaration in the code.
    pub implicit_types: Vec<String>,
    /// The offset and the `lang` of each script that is neither TypeScript nor JavaScript.
    pub foreign: Vec<(u32, String)>,
    /// Set where faulty markup may hide a script in TypeScript.
    pub refusal: Option<Refusal>,
}

impl Component {
    pub fn read(text: &str, framework: Framework) -> Self {
        let Markup { mut scripts, doubtful } = markup::read(text, framework);
        let refusal = doubtful.iter().find(|script| is_typescript(script)).map(|script| {
            let message = "this script cannot be read, since a comment, a quote or an element before it is not closed";
            Refusal { code: Code::Syntax, offset: script.start() as u32, message: message.to_owned() }
        });
        let foreign =
            scripts.iter().filter(|script| script.is_top_level && !is_typescript(script) && !is_javascript(script));
        let foreign = foreign.filter_map(|it| Some((it.start() as u32, it.attribute("lang")?.to_owned()))).collect();
        // A nested script goes to the browser uncompiled, so one in TypeScript must be due to an unclosed element.
        scripts.retain(|script| is_typescript(script) || (script.is_top_level && is_javascript(script)));
        let has_jsx = scripts.iter().any(|script| language(script).ends_with("sx"));
        let (attribute, macro_type) = match framework {
            Framework::Vue => ("generic", None),
            Framework::Svelte => ("generics", Some("$$Generic".to_owned())),
        };
        let generics = scripts.iter().filter_map(|script| script.attribute(attribute));
        Self {
            code: scripts.iter().any(is_typescript).then(|| blank_out(text, &scripts)),
            kind: if has_jsx { FileKind::Tsx } else { FileKind::Ts },
            has_template: framework == Framework::Svelte || text.contains("<template"),
            implicit_types: generics.flat_map(parameter_names).chain(macro_type).collect(),
            scripts: scripts.into_iter().map(|script| script.content).collect(),
            foreign,
            refusal,
        }
    }
}

/// A script's language in lower case, from `lang`, or a `type` that names TypeScript, or the extension of `src`.
fn language(script: &Script) -> String {
    let by_type =
        || script.attribute("type")?.rsplit(['/', '-']).next().filter(|it| matches!(*it, "ts" | "typescript"));
    let by_extension = || script.attribute("src")?.rsplit('.').next();
    let lang = script.attribute("lang").map(str::trim).filter(|lang| !lang.is_empty());
    lang.or_else(by_type).or_else(by_extension).unwrap_or("js").to_ascii_lowercase()
}

fn is_typescript(script: &Script) -> bool {
    matches!(&*language(script), "ts" | "tsx" | "mts" | "cts" | "mtsx" | "ctsx" | "typescript")
}

fn is_javascript(script: &Script) -> bool {
    matches!(&*language(script), "js" | "jsx" | "mjs" | "cjs" | "javascript" | "babel")
}

/// The text with everything but the scripts replaced by spaces.
fn blank_out(text: &str, scripts: &[Script]) -> String {
    let mut code = String::new();
    let mut separator = "";
    for script in scripts {
        code.push_str(separator);
        // This ends the last statement of the script, and fits where its closing tag was.
        separator = if script.content.is_empty() { "" } else { "\n;" };
        // `<script src="./a.ts">` becomes `export*from"./a.ts"`, which fits in front of the same quotes.
        if let Some(quoted) = script.quoted("src") {
            const KEYWORDS: &str = "export*from";
            pad(&mut code, quoted.start - KEYWORDS.len());
            code.extend([KEYWORDS, &text[quoted], ";"]);
        }
        pad(&mut code, script.content.start);
        code.push_str(&text[script.content.clone()]);
    }
    code
}

fn pad(code: &mut String, length: usize) {
    code.extend(std::iter::repeat_n(' ', length.saturating_sub(code.len())));
}

/// The names that a list of type parameters declares. If the list does not parse, all its words are returned.
fn parameter_names(list: &str) -> Vec<String> {
    let class = format!("class _<{list}\n>{{}}");
    let parse = || guard::catch(|| syntax::parse(&class, FileKind::Ts, None));
    if scan::scan(&class, FileKind::Ts).is_ok()
        && let Ok(syntax) = pool::with_room(class.len() * guard::STACK_PER_BYTE, parse)
    {
        let tree = syntax.tree();
        if let Some(class) = tree.declarations.first().filter(|_| tree.errors.is_empty()) {
            return class.type_parameters().iter().map(|&id| tree.type_parameter(id).name.to_string()).collect();
        }
    }
    list.split(|c| !syntax::is_name_part(c)).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
