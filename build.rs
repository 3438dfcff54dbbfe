//! Embeds the standard library of the pinned `typescript` package: its top-level statements without comments, and
//! an index of them by name. The tables hold offsets, not pointers, so loading the addon does no work for them.

#[path = "src/stdlib/split.rs"]
mod split;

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
    println!("cargo::rerun-if-changed=src/stdlib/split.rs");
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

/// A bit set of the libraries that `text` references, directly or indirectly.
fn closure(text: &str, files: &[&str], texts: &[String]) -> u128 {
    let (mut set, mut pending) = (0, vec![text]);
    while let Some(text) = pending.pop() {
        for name in split::references(text) {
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
    let text = split::as_script(text);
    let statement = |split::Part { name, text: range, line, is_property }| {
        let lines: Vec<String> = without_comments(&text[range]).lines().map(|line| line.trim_end().into()).collect();
        Statement { name: text[name].to_owned(), lib, line, is_property, text: lines.join("\n") }
    };
    split::statements(&text).into_iter().map(statement).collect()
}

/// Blanks comments out, so that what is left keeps its line and column.
fn without_comments(text: &str) -> String {
    let (mut out, mut at) = (String::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let comment = split::comment_end(text, at);
        let end = comment.or_else(|| split::string_end(text, at)).unwrap_or(at + first.len_utf8());
        out.extend(text[at..end].chars().map(|c| if comment.is_some() && c != '\n' { ' ' } else { c }));
        at = end;
    }
    out
}
