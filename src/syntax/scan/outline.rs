//! An outline lists the globals and ambient modules of a declaration file, read from its tokens. With it, the binder
//! can leave the file unparsed until one of its names is looked up. Most of `@types/node` is never parsed.

use super::Scanner;
use crate::syntax::Name;

#[derive(Debug, Default, PartialEq)]
pub struct Outline {
    /// Every global that the file declares, and perhaps other names.
    pub globals: Vec<Box<str>>,
    /// The globals that are properties of `globalThis`: each `var` and `function`. It is `None` if only parsing can
    /// tell, since a namespace may have no values, and a comma may or may not separate variables.
    pub properties: Option<Vec<Box<str>>>,
    /// The specifier of each `declare module "x"`.
    pub modules: Vec<Box<str>>,
    /// The `X` of `export as namespace X`.
    pub global_name: Option<Box<str>>,
}

impl Outline {
    /// The ids of all its names.
    pub fn ids(&self) -> impl Iterator<Item = u64> {
        self.globals.iter().chain(&self.modules).map(|name| Name::new(name).id())
    }
}

/// An outline under construction. The scanner discards it on meeting anything that an outline cannot express.
pub struct OutlineBuilder {
    outline: Outline,
    /// The bracket depth of the statements of the `global` block that the scanner is in.
    global_block: Option<usize>,
}

impl OutlineBuilder {
    pub fn new() -> Self {
        Self { outline: Outline { properties: Some(Vec::new()), ..Outline::default() }, global_block: None }
    }

    /// Call it when a brace has been closed, with the depth outside it.
    pub fn leave_braces(&mut self, depth: usize) {
        self.global_block = self.global_block.filter(|&block| block <= depth);
    }

    /// Returns `None` for a module with `declare module "x"`. That is an augmentation, which cannot wait for a lookup.
    pub fn finish(self, is_module: bool) -> Option<Outline> {
        (!is_module || self.outline.modules.is_empty()).then_some(self.outline)
    }
}

impl<'a> Scanner<'a> {
    /// Call it after a word that may be a keyword, or after a comma, which may separate variables.
    pub(super) fn extend_outline(&mut self, token: &[u8]) {
        if self.outline.is_some() && self.try_extend_outline(token).is_none() {
            self.outline = None;
        }
    }

    /// The next word, unless it has an escape.
    fn plain_word_after(&self, at: usize) -> Option<&'a str> {
        str::from_utf8(self.word_after(at).0).ok().filter(|name| !name.contains('\\'))
    }

    fn try_extend_outline(&mut self, token: &[u8]) -> Option<()> {
        let depth = self.depth.open_brackets();
        let is_global_scope =
            (depth == 0 && !self.scan.is_module) || self.outline.as_ref()?.global_block == Some(depth);
        match token {
            b"global" if self.past(self.at, b'{').is_some() => {
                let outer_block = self.outline.as_mut()?.global_block.replace(depth + 1);
                outer_block.is_none().then_some(())
            }
            b"module" if let Some((specifier, _)) = self.string_after(self.at) => {
                let is_plain = depth == 0 && !specifier.contains('*');
                self.outline.as_mut()?.outline.modules.push(specifier);
                is_plain.then_some(())
            }
            b"export" if let (b"as", end) = self.word_after(self.at) => {
                let (b"namespace", end) = self.word_after(end) else { return None };
                self.outline.as_mut()?.outline.global_name = Some(self.plain_word_after(end)?.into());
                (depth == 0).then_some(())
            }
            _ if !is_global_scope => Some(()),
            // Anything but a name here is a pattern, a generator or a list of exports.
            b"," | b"var" | b"let" | b"const" | b"function" | b"export" if self.word_after(self.at).0.is_empty() => {
                None
            }
            b"," | b"var" | b"let" | b"const" | b"function" | b"class" | b"interface" | b"type" | b"enum"
            | b"namespace" | b"module" | b"import" => {
                let name = self.plain_word_after(self.at)?;
                let outline = &mut self.outline.as_mut()?.outline;
                outline.globals.push(name.into());
                match token {
                    b"var" | b"function" => outline.properties.iter_mut().for_each(|it| it.push(name.into())),
                    b"," | b"namespace" | b"module" => outline.properties = None,
                    _ => {}
                }
                Some(())
            }
            _ => Some(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::FileKind;
    use crate::syntax::scan::scan;

    fn outline(text: &str) -> Option<String> {
        let outline = scan(text, FileKind::Declaration).unwrap().outline?;
        Some(format!("{}; {}", outline.globals.join(" "), outline.modules.join(" ")))
    }

    #[test]
    fn it_has_the_names_of_the_global_scope_only() {
        for (text, expected) in [
            ("declare var a: Map<1, 2>, b: { c: 1, d: 2 }; declare function e(f: 1, g: 2): void", "a b e; "),
            ("declare namespace a.b { interface C {} } type D = 1; declare abstract class E {}", "a D E; "),
            ("declare module 'a' { class B {} global { var c: B } class D {} } declare module 'e';", "c; a e"),
            ("import a, { b } from 'c'; interface D {} declare global { interface E {} } type F = 1", "E; "),
        ] {
            assert_eq!(outline(text).as_deref(), Some(expected), "{text}");
        }
    }

    #[test]
    fn it_lists_the_properties_of_the_global_object_where_tokens_can_tell() {
        for (text, expected) in [
            ("declare var a: 1; declare let b: 2; declare function c(): void; declare class D {}", Some("a c")),
            ("declare module 'a' { var b: 1; global { var c: 2 } }", Some("c")),
            ("declare var a: 1, b: 2", None),
            ("declare var a: 1; declare namespace b {}", None),
        ] {
            let outline = scan(text, FileKind::Declaration).unwrap().outline.unwrap();
            assert_eq!(outline.properties.as_ref().map(|names| names.join(" ")).as_deref(), expected, "{text}");
        }
    }

    #[test]
    fn it_has_the_name_under_which_a_module_is_global() {
        let outline = scan("export = A; export as namespace B; declare namespace A {}", FileKind::Declaration);
        let outline = outline.unwrap().outline.unwrap();
        assert_eq!((outline.global_name.as_deref(), outline.globals.len()), (Some("B"), 0));
    }

    #[test]
    fn a_file_that_must_be_parsed_at_once_has_none() {
        for text in [
            "declare module 'a' {} export {}",
            "declare module 'a' { module 'b' {} }",
            "declare module '*.css' {}",
            "declare module 'a' { export as namespace A }",
            "declare const { a }: B",
            "declare const a: 1, [b]: C",
            "interface \\u0041 {}",
        ] {
            assert_eq!(outline(text), None, "{text}");
        }
    }
}
