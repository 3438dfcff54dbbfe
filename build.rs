//! Embeds the standard library of the pinned `typescript` package: its top-level statements without comments, and
//! an index of them by name. The tables hold offsets, not pointers, so loading the addon does no work for them.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, process};

struct Statement {
    name: String,
    /// Index of the library file, in the compiler's order.
    lib: usize,
    line: usize,
    is_property: bool,
    text: String,
}

fn main() {
    napi_build::setup();
    let folder = Path::new("node_modules/typescript/lib");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-changed=node_modules/typescript/lib/typescript.js");

    let entries = lib_entries(&read(&folder.join("typescript.js")));
    let mut files: Vec<&str> = Vec::new();
    for (name, file) in &entries {
        if *file == format!("lib.{name}.d.ts") {
            files.push(file);
        }
    }
    assert!(files.len() <= 128, "a LibSet has one bit for each library file");
    let texts: Vec<String> = files.iter().map(|file| read(&folder.join(file))).collect();

    let mut code = String::new();
    let paths: Vec<String> = files.iter().map(|file| format!("typescript/lib/{file}")).collect();
    writeln!(code, "static PATHS: &[&str] = &{paths:?};").unwrap();

    let named: Vec<(&str, u128)> = entries
        .iter()
        .map(|(name, file)| (name.as_str(), closure(&format!("/// <reference lib=\"{}\"", stem(file)), &files, &texts)))
        .collect();
    writeln!(code, "static LIBS: &[(&str, u128)] = &{named:?};").unwrap();

    let targets: Vec<(&str, u128)> = entries
        .iter()
        .filter_map(|(name, _)| {
            let file = match name.as_str() {
                "es5" => "lib.d.ts".to_owned(),
                "es6" | "es2015" => "lib.es6.d.ts".to_owned(),
                _ => format!("lib.{name}.full.d.ts"),
            };
            let text = fs::read_to_string(folder.join(file)).ok()?;
            Some((name.as_str(), closure(&text, &files, &texts)))
        })
        .collect();
    writeln!(code, "static TARGETS: &[(&str, u128)] = &{targets:?};").unwrap();

    let mut statements: Vec<Statement> = texts.iter().enumerate().flat_map(|(lib, text)| globals(lib, text)).collect();
    statements.sort_by(|a, b| (&a.name, a.lib, a.line).cmp(&(&b.name, b.lib, b.line)));
    let (mut names, mut text) = (String::new(), String::new());
    writeln!(code, "const COUNT: usize = {};\nstatic STATEMENTS: [Statement; COUNT] = [", statements.len()).unwrap();
    for statement in &statements {
        let name = (names.len(), names.len() + statement.name.len());
        let span = (text.len(), text.len() + statement.text.len());
        let Statement { lib, line, is_property, .. } = statement;
        let facts = format!("lib: {lib}, line: {line}, is_property: {is_property}");
        writeln!(code, "Statement {{ name: {name:?}, text: {span:?}, {facts} }},").unwrap();
        names.push_str(&statement.name);
        text.push_str(&statement.text);
    }
    code.push_str("];\n");

    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (file, content) in [("stdlib.rs", code), ("stdlib-names.txt", names), ("stdlib-text.txt", text)] {
        fs::write(out.join(file), content).expect("OUT_DIR is writable");
    }
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| {
        eprintln!("cannot read {}: {error}", path.display());
        eprintln!("The standard library is embedded from the `typescript` dev dependency. Run `npm install` first.");
        process::exit(1)
    })
}

fn stem(file: &str) -> &str {
    file.trim_start_matches("lib.").trim_end_matches(".d.ts")
}

/// The values of the `lib` option, each with its file, in the order in which the compiler loads them.
fn lib_entries(compiler: &str) -> Vec<(String, String)> {
    let (_, table) = compiler.split_once("var libEntries = [").expect("the compiler has a table of libraries");
    let lines = table.lines().take_while(|line| !line.starts_with("];"));
    lines
        .filter_map(|line| {
            let mut quoted = line.split('"').skip(1).step_by(2);
            Some((quoted.next()?.to_owned(), quoted.next()?.to_owned()))
        })
        .collect()
}

/// One bit for each library that `text` refers to, directly or not.
fn closure(text: &str, files: &[&str], texts: &[String]) -> u128 {
    let (mut set, mut pending) = (0, vec![text]);
    while let Some(text) = pending.pop() {
        let header = text.lines().take_while(|line| !line.starts_with("interface "));
        for name in header.filter_map(|line| line.strip_prefix("/// <reference lib=\"")?.split('"').next()) {
            let lib = files.iter().position(|file| stem(file) == name).expect("a library refers to a library");
            if set & 1 << lib == 0 {
                set |= 1 << lib;
                pending.push(&texts[lib]);
            }
        }
    }
    set
}

/// The statements that a library file adds to the global scope.
fn globals(lib: usize, text: &str) -> Vec<Statement> {
    let (blocks, mut outer): (Vec<_>, Vec<_>) =
        split(lib, 1, &without_comments(text)).into_iter().partition(|statement| statement.name == "global");
    // A library that is a module: its `declare global` is hoisted, and a private name that would clash is renamed.
    for block in blocks {
        let body = &block.text[block.text.find('{').unwrap() + 1..block.text.rfind('}').unwrap()];
        let inner = split(lib, block.line, body);
        let clashes = |name: &String| inner.iter().any(|statement| statement.name == *name);
        let private: Vec<String> = outer.iter().map(|statement| statement.name.clone()).filter(clashes).collect();
        let rename = |text: &str| -> String {
            let words = text.split_inclusive(|c: char| !is_word(c));
            let is_private = |word: &str| private.iter().any(|name| name == word.trim_end_matches(|c| !is_word(c)));
            words.map(|word| if is_private(word) { format!("__{word}") } else { word.to_owned() }).collect()
        };
        for statement in &mut outer {
            (statement.name, statement.text) = (rename(&statement.name), rename(&statement.text));
        }
        outer.extend(inner);
    }
    outer
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// Relies on the library's layout: each statement starts a line, and no string holds an unpaired brace.
fn split(lib: usize, first_line: usize, text: &str) -> Vec<Statement> {
    const KEYWORDS: [&str; 9] =
        ["declare", "abstract", "interface", "type", "var", "const", "function", "class", "namespace"];
    let mut statements: Vec<Statement> = Vec::new();
    let mut depth = 0;
    for (index, line) in text.lines().enumerate().filter(|(_, line)| *line != "export {};") {
        let mut words = line.trim_start().split(|c| !is_word(c)).peekable();
        if depth == 0 && words.peek().is_some_and(|word| KEYWORDS.contains(word)) {
            let name = words.find(|word| !KEYWORDS.contains(word)).expect("a declaration has a name").to_owned();
            let keyword = line.split_whitespace().find(|&word| word != "declare");
            let is_property = matches!(keyword, Some("var" | "function" | "namespace"));
            statements.push(Statement { name, lib, line: first_line + index, is_property, text: String::new() });
        }
        if let Some(statement) = statements.last_mut() {
            statement.text.push_str(line.trim_end());
            statement.text.push('\n');
        }
        depth = depth + line.matches('{').count() - line.matches('}').count();
    }
    assert_eq!(depth, 0, "a library's braces pair up");
    for statement in &mut statements {
        statement.text.truncate(statement.text.trim_end().len());
    }
    statements
}

/// Blanks comments out, so that what is left keeps its line and column.
fn without_comments(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let comment = if rest.starts_with("//") {
            rest.find('\n').unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            rest.find("*/").expect("a comment ends") + 2
        } else {
            0
        };
        let length = match first {
            _ if comment > 0 => comment,
            '"' | '\'' | '`' => rest[1..].find(first).expect("a string ends") + 2,
            _ => first.len_utf8(),
        };
        out.extend(rest[..length].chars().map(|c| if comment > 0 && c != '\n' { ' ' } else { c }));
        rest = &rest[length..];
    }
    out
}
