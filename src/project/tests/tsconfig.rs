//! Tests how tsconfigs are read, including broken ones.

use super::Folder;
use crate::stdlib::{LibSet, Library};

fn project(tsconfig: &str) -> Folder {
    Folder::with(&[("tsconfig.json", tsconfig), ("a.ts", "")])
}

#[test]
fn strictness_defaults_to_that_of_the_installed_compiler() {
    let folder = project("{}");
    assert!(folder.settings("{}").strict_function_types);
    for (version, strict) in [("5.9.2", false), ("6.0.0-beta", true), ("7.1.0", true)] {
        folder.write("node_modules/typescript/package.json", &format!(r#"{{"version":"{version}"}}"#));
        assert_eq!(folder.settings("{}").strict_function_types, strict, "{version}");
    }
}

#[test]
fn a_flag_beats_strict_and_the_call_beats_the_file() {
    let folder = project(r#"{"compilerOptions":{"strict":true,"strictNullChecks":false}}"#);
    let flags = |options| {
        let settings = folder.settings(options);
        (settings.strict_null_checks, settings.strict_function_types)
    };
    assert_eq!(flags("{}"), (false, true));
    assert_eq!(flags(r#"{"compilerOptions":{"strict":false,"strictNullChecks":true}}"#), (true, false));
}

#[test]
fn libraries_come_from_lib_target_and_references() {
    let lib = |name| Library::EMBEDDED.named(name).unwrap();
    let libs = |options: &str| project(&format!(r#"{{"compilerOptions":{options}}}"#)).settings("{}").libs;
    assert_eq!(libs(r#"{"lib":["ES2017","Dom"]}"#), lib("es2017").union(lib("dom")));
    assert_eq!(Some(libs(r#"{"target":"ES2020"}"#)), Library::EMBEDDED.for_target("es2020"));
    assert_eq!(libs(r#"{"target":"es2099"}"#), Library::EMBEDDED.for_target("esnext").unwrap());
    assert_eq!(libs(r#"{"noLib":true}"#), LibSet::default());
    let folder = project(r#"{"compilerOptions":{"lib":["es5"]}}"#);
    folder.write("a.ts", "/// <reference lib='dom' />");
    assert_eq!(folder.settings("{}").libs, lib("es5").union(lib("dom")));
}

#[test]
fn inherited_paths_start_at_the_file_that_has_them() {
    let folder = Folder::with(&[
        ("app/tsconfig.json", r#"{"extends":["base","../shared/list"]}"#),
        ("node_modules/base/tsconfig.json", r#"{"compilerOptions":{"strict":false},"include":["no"]}"#),
        ("shared/list.json", r#"{"include":["types","${configDir}/src"],"exclude":["../**/*.test.ts"]}"#),
        ("shared/types/a.d.ts", ""),
        ("app/src/b.ts", ""),
        ("app/src/b.test.ts", ""),
        ("app/types/c.ts", ""),
    ]);
    assert_eq!(folder.roots(r#"{"project":"app"}"#), "app/src/b.ts shared/types/a.d.ts");
    assert!(!folder.settings(r#"{"project":"app"}"#).strict_function_types);
}

#[test]
fn references_bring_their_files_even_in_a_circle() {
    let folder = Folder::with(&[
        ("tsconfig.json", r#"{"files":[],"references":[{"path":"./a"}]}"#),
        ("a/tsconfig.json", r#"{"compilerOptions":{"strict":false,"outDir":"out"},"references":[{"path":".."}]}"#),
        ("a/a.ts", ""),
        ("a/out/a.d.ts", ""),
        ("stray.ts", ""),
    ]);
    assert_eq!(folder.roots("{}"), "a/a.ts");
    assert!(!folder.settings(r#"{"files":["stray.ts"]}"#).strict_function_types);
}

#[test]
fn a_wrong_tsconfig_is_named_with_the_cause() {
    for (tsconfig, message) in [
        ("[]", "tsconfig.json: a tsconfig must be an object"),
        ("{\n\"a\" 1}", "tsconfig.json: Expected colon after the string or word in object property on line 2 column 5"),
        (r#"{"extends":"./tsconfig"}"#, "`extends` is circular: tsconfig.json -> tsconfig.json"),
        (r#"{"extends":"gone"}"#, "tsconfig.json: cannot find `gone`, which it extends"),
        (r#"{"files":["b.ts"]}"#, "tsconfig.json: cannot find the file b.ts"),
        (r#"{"include":["b"]}"#, "tsconfig.json includes no TypeScript file"),
        (r#"{"include":"a.ts"}"#, "tsconfig.json: `include` must be an array of strings"),
        (r#"{"compilerOptions":{"strict":"yes"}}"#, "tsconfig.json: `strict` must be true or false"),
        (r#"{"compilerOptions":{"lib":["dmo"]}}"#, "tsconfig.json: unknown lib `dmo`; did you mean `dom`?"),
        (
            r#"{"compilerOptions":{"stirct":true}}"#,
            "tsconfig.json: unknown compiler option `stirct`; did you mean `strict`?",
        ),
    ] {
        assert_eq!(project(tsconfig).error("{}"), message);
    }
}

#[test]
fn bases_that_are_reached_along_many_ways_are_read_once() {
    let folder = project(r#"{"extends":"./0"}"#);
    for level in 0..60 {
        folder.write(&format!("{level}.json"), &format!(r#"{{"extends":["./{0}","./{0}"]}}"#, level + 1));
    }
    folder.write("60.json", r#"{"compilerOptions":{"strict":false}}"#);
    assert!(!folder.settings("{}").strict_function_types);
}

#[test]
fn a_mangled_configuration_gives_a_program_or_a_usage_error() {
    const TSCONFIG: &str = r#"{ "extends" : "p" , "include" : [ "**/*" ] , "exclude" : [ "x/*" ] , "files" : [ "a.ts" ] ,
        "references" : [ { "path" : "." } ] , "compilerOptions" : { "baseUrl" : "." , "outDir" : "x" , "rootDirs" : [ "x" ] ,
        "paths" : { "q/*" : [ "./*" ] } , "types" : [ "p" ] , "lib" : [ "es5" ] , "module" : "node16" } }"#;
    const MANIFEST: &str = r##"{ "name" : "p" , "types" : "i" , "typesVersions" : { ">=4" : { "*" : [ "*" ] } } ,
        "imports" : { "#i" : "p" } , "exports" : { "." : { "types" : "./i.d.ts" , "default" : "./t.json" } , "./*" : [ "./*" ] } }"##;
    let strings = ["", "*", "**", "..", "/x", "./", "é*é*", "#i", "p", "${configDir}", "\\\\", "\\u0000", "."];
    let others = ["null", "1", "true", "[]", "{}", "[null]", ",", "/*", "//", "\"", ""];
    let folder = Folder::with(&[
        ("a.ts", "import 'p'; import 'p/i'; import 'q/a'; import ''; import '.'; import '@'"),
        ("node_modules/p/i.d.ts", "import '#i'"),
        ("node_modules/p/t.json", "{}"),
    ]);
    let mut random = fastrand::Rng::with_seed(7);
    let mut loaded = 0;
    for _ in 0..1_000 {
        for (name, text) in [("tsconfig.json", TSCONFIG), ("node_modules/p/package.json", MANIFEST)] {
            let mangle = |token: &str| match random.u8(..100) {
                0..8 if token.starts_with('"') => format!("\"{}\"", random.choice(strings).unwrap()),
                8 => random.choice(others).unwrap().to_owned(),
                _ => token.to_owned(),
            };
            folder.write(name, &text.split_whitespace().map(mangle).collect::<String>());
        }
        match folder.load("{}", |_| ()) {
            Ok(()) => loaded += 1,
            Err(error) => assert!(error.to_string().starts_with("usage: "), "{error}"),
        }
    }
    assert!((100..900).contains(&loaded), "{loaded}");
}
