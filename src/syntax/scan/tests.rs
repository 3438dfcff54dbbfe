//! Tests that the scanner finds every import, and rejects deep nesting but not long code.

use super::{Code, FileKind, Form, Reference, Scan, scan};
use crate::limits;

fn read(text: &str) -> Scan {
    scan(text, FileKind::Ts).unwrap()
}

fn specifiers(text: &str, kind: FileKind) -> Vec<String> {
    scan(text, kind).unwrap().imports.into_iter().map(|import| import.0.into()).collect()
}

#[test]
fn every_form_of_import_is_found() {
    for text in [
        "import 'x'",
        "import a, { b as c } from \"x\"",
        "import type * as from from /* 'y' */ 'x'",
        "import a = require('x')",
        "import type a = require('x')",
        "import type = require('x')",
        "export import a = require('x')",
        "export * from 'x'",
        "export type { a as 'b' } from\n'x'",
        "type A = Array<import('x').B<typeof import('x')>>",
        "const a = `${import(`x`)}`",
        "import '\\x78'; import '\\u{78}'",
        "export {}; declare module 'x' {}",
        "declare module 'y' { import a from 'x' }",
        "#!/usr/bin/env -S node 'import \"y\"\nimport 'x'",
        "import\u{a0}a\u{2028}from\u{feff}'x'",
    ] {
        assert_eq!(specifiers(text, FileKind::Ts), ["x"], "{text}");
    }
}

#[test]
fn what_only_looks_like_an_import_is_passed_over() {
    for (text, kind) in [
        ("// import 'y'\n/* import 'y' */", FileKind::Ts),
        ("const a = \"import 'y'\", b = `import 'y' ${1} import 'y'`;", FileKind::Ts),
        ("const a = /import 'y'[/]`/g; if (a) /`/.test(b);", FileKind::Ts),
        ("const a = b / 2, c = d! / 2, e = f++ / 2, g = '/';", FileKind::Ts),
        ("a.import('y'); a?.import('y'); Array.from`y`; import(`y${a}`);", FileKind::Ts),
        ("const a = <p title='`'>import 'y' ` // <b>{'`'}</b></p>;", FileKind::Tsx),
        ("const a = <T,>(b: T) => b, c = <T extends D>(d: T) => d;", FileKind::Tsx),
        ("type A = <T>(a: T) => T; interface B { <T>(a: T): T; new <T>(): T }", FileKind::Tsx),
        ("const a = <List<string> of={<></>} />;", FileKind::Tsx),
    ] {
        assert_eq!(specifiers(&format!("{text} import 'x'"), kind), ["x"], "{text}");
    }
}

#[test]
fn the_form_picks_the_condition() {
    for (text, form) in [
        ("import a from 'x'", Form::Usual),
        ("import a = require('x')", Form::Require),
        ("await import('x')", Form::Import),
        ("import type a from 'x' with { 'resolution-mode': 'require' }", Form::Require),
        ("type A = import('x', { with: { 'resolution-mode': 'import' } }).A", Form::Import),
    ] {
        assert_eq!(read(text).imports, [("x".into(), form)], "{text}");
    }
}

#[test]
fn modules_scripts_and_augmentations_are_told_apart() {
    for (text, is_module, augments) in [
        ("interface A {}", false, false),
        ("namespace A { export type B = import('x').B }", false, false),
        ("import A = B.C", false, false),
        ("import 'x'", true, false),
        ("export = a", true, false),
        ("const a = import.meta.url", true, false),
        ("export {}; declare global { interface A {} }", true, true),
        ("export = A; export as namespace A", true, true),
        ("declare module 'x' { export {} }", false, true),
    ] {
        let scan = read(text);
        assert_eq!((scan.is_module, scan.augments), (is_module, augments), "{text}");
    }
}

#[test]
fn references_count_only_before_the_first_token() {
    let text = "/* c */\n/// <reference path='a.ts' />\n///<reference preserve=\"true\" types = \"b\"/>\n\
                // <reference lib='no' />\n/// <reference lib='dom' />\nlet a\n/// <reference lib='no' />";
    let expected =
        [Reference::Path("a.ts".into()), Reference::Types("b".into(), Form::Usual), Reference::Lib("dom".into())];
    assert_eq!(read(text).header.references, expected);
}

/// The start, what opens a level, the core, and what closes a level.
const DEEP: [(&str, &str, &str, &str); 26] = [
    ("type A = ", "Array<", "1", ">"),
    ("type A = ", "(", "1", ")"),
    ("type A = ", "[", "1", "]"),
    ("type A = ", "{ a: ", "1", " }"),
    ("type A = ", "() => ", "1", ""),
    ("type A = ", "keyof ", "B", ""),
    ("type A = ", "B extends 1 ? 1 :\n", "1", ""),
    ("type A = ", "", "B", "[]"),
    ("type A = ", "", "B", ".C"),
    ("a = ", "`${", "1", "}`"),
    ("a = ", "!", "1", ""),
    ("a = ", "b < ", "1", ""),
    ("type A = ", "Map<1, ", "1", ">"),
    ("a = ", "b = ", "1", ""),
    ("a = ", "new ", "B", ""),
    ("a = ", "void ", "0", ""),
    ("a = ", "", "b", "\n.c()"),
    ("a = ", "", "b", " + 1"),
    ("a = ", "", "b", "\nas C"),
    ("a = ", "", "b", "``"),
    ("a = ", "<b>", "", "</b>"),
    ("a = ", "<b c={", "1", "} />"),
    ("", "if (a) b; else ", "c", ""),
    ("", "while (a) ", "b", ""),
    ("", "do ", "b;", " while (a);"),
    ("", "a: ", "b", ""),
];

#[test]
fn every_way_to_nest_has_a_limit_far_above_real_code() {
    for (start, open, core, close) in DEEP {
        let text = |levels: usize| format!("{start}{}{core}{}", open.repeat(levels), close.repeat(levels));
        assert!(scan(&text(400), FileKind::Tsx).is_ok(), "{}", text(2));
        let refusal = scan(&text(limits::CHAIN as usize + 1), FileKind::Tsx).err();
        assert_eq!(refusal.map(|refusal| refusal.code), Some(Code::Limit), "{}", text(2));
    }
}

#[test]
fn the_refusal_is_at_the_bracket_that_is_one_too_many() {
    let text = |levels| format!("type A = {}1{}", "(".repeat(levels), ")".repeat(levels));
    assert!(scan(&text(limits::NESTING), FileKind::Ts).is_ok());
    let refusal = scan(&text(limits::NESTING + 5), FileKind::Ts).unwrap_err();
    assert_eq!(refusal.offset as usize, "type A = ".len() + limits::NESTING);
}

#[test]
fn long_is_not_deep() {
    for (start, item, end) in [
        ("", "a.b(c)\n", ""),
        ("", "if (a < b) c()\n", ""),
        ("", "if (a) { b } else { c }\n", ""),
        ("", "for (const a of b) c(a);", ""),
        ("", "type A = B<C>\n", ""),
        ("", "declare function f(): void\n", ""),
        ("", "export default class {}\n", ""),
        ("", "let a = b < c\n", ""),
        ("", "i++\n", ""),
        ("type A = ", "| 'a'\n", ""),
        ("type A = ", "| { a: B.C<D>[] }", ""),
        ("interface A {", "a?: () => void\n", "}"),
        ("interface A {", "(a: 1): B;\n", "}"),
        ("interface A {", "<T>(a: T): B<T>;", "}"),
        ("interface A {", "[a.b]: C;", "}"),
        ("interface A {", "readonly 'a': 1; ", "}"),
        ("class A {", "@b() c = 1\n", "}"),
        ("switch (a) {", "case 1: ", "}"),
        ("a = {", "b: c ? 1 : -1, ", "}"),
        ("a = [", "b < c, ", "]"),
        ("a = {", "b: (c: D) => c < 1, ", "}"),
        ("a(", "b < c.d, e<F>(), ", ")"),
        ("a = `", "${b.c}", "`"),
        ("a = <p>", "<b c='d'>{e}</b>", "</p>"),
    ] {
        let text = format!("{start}{}{end}", item.repeat(limits::CHAIN as usize * 3));
        assert_eq!(scan(&text, FileKind::Tsx).err(), None, "{start}{item}{end}");
    }
}

#[test]
fn any_text_gives_an_answer_with_a_valid_place() {
    let pieces: Vec<&str> =
        "import from export require module global ( ) [ ] { } < > </ /> << ${ ` ' \" \\ / // /* */ /// <reference \
         path= = , ; . ? : ! @ #! a é 😀 \u{a0} \u{2028} \n \r \0 1 \\u \\x if else void extends with"
            .split(' ')
            .chain([" "])
            .collect();
    let mut random = fastrand::Rng::with_seed(5);
    for round in 0..30_000 {
        let text: String = (0..random.usize(..16)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let text = if round % 200 == 0 { text.repeat(3_000) } else { text };
        for kind in [FileKind::Ts, FileKind::Tsx] {
            match scan(&text, kind) {
                Ok(scan) => assert!(scan.imports.is_sorted_by(|a, b| a.0 < b.0), "{text:?}"),
                Err(refusal) => assert!(text.len() > limits::NESTING && text.is_char_boundary(refusal.offset as usize)),
            }
        }
    }
}
