//! Tests that a workspace stays correct as its files change.

use std::collections::BTreeMap;

use super::{Folder, Subject};
use crate::error::Error;
use crate::pool;
use crate::project::Workspace;

/// All that the engine can see.
fn describe(workspace: &mut Workspace) -> Result<String, Error> {
    let plan = workspace.plan(Subject::Report, true)?;
    let mut text = format!("{:?}", plan.skipped);
    for program in &plan.programs {
        text += &format!("\n{:?} {:?} {:?}", program.settings, program.reported, program.declaring);
        for module in program.modules.iter() {
            let (file, imports) = (&module.file, module.imports().collect::<Vec<_>>());
            let flags = (module.is_root, module.forces_module());
            text += &format!("\n{} {:?} {:?} {flags:?} {imports:?}", file.path(), file.text(), file.refusal());
        }
    }
    Ok(text)
}

#[test]
fn after_any_edits_the_program_is_that_of_a_cold_start() {
    let sources = ["", "import './a'", "import './b'", "import './d'", "import 'p'", "/// <reference lib='dom' />"];
    let configs = [
        "{}",
        "{",
        r#"{"include":["a.ts"]}"#,
        r#"{"compilerOptions":{"module":"node16","lib":["es5"]}}"#,
        r#"{"compilerOptions":{"paths":{"p":["./b"]},"strict":false}}"#,
    ];
    let manifests = ["{}", r#"{"type":"module"}"#, r#"{"types":"other.d.ts"}"#];
    let names = "a.ts b.ts b.d.ts d.ts d/index.ts d/tsconfig.json tsconfig.json package.json \
                 node_modules/p/package.json node_modules/p/index.d.ts node_modules/p/other.d.ts";
    let names: Vec<&str> = names.split(' ').collect();
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let folder = Folder::with(&[("tsconfig.json", "{}"), ("a.ts", "import 'p'; import './d'")]);
        let options = ["{}", r#"{"files":["a.ts"],"follow":true}"#][seed as usize % 2];
        let (mut warm, mut unsaved) = (folder.open(options).unwrap(), BTreeMap::new());
        for step in 0..60 {
            let name = *random.choice(&names).unwrap();
            let texts: &[&str] = match name {
                _ if name.ends_with("tsconfig.json") => &configs,
                _ if name.ends_with(".json") => &manifests,
                _ => &sources,
            };
            let text = random.choice(texts).filter(|_| random.u8(..4) > 0).map(|text| (*text).to_owned());
            match (random.u8(..3), text) {
                (0, text) => {
                    warm.set_text(name, text.clone());
                    unsaved.insert(name, text);
                }
                (_, Some(text)) => folder.write(name, &text),
                (_, None) => drop(std::fs::remove_file(format!("{}/{name}", folder.path))),
            }
            if random.bool() {
                let mut cold = folder.open(options).unwrap();
                unsaved.iter().for_each(|(name, text)| cold.set_text(name, text.clone()));
                pool::install(|| assert_eq!(describe(&mut warm), describe(&mut cold), "seed {seed}, step {step}"));
            }
        }
    }
}

#[test]
fn only_the_edited_file_is_read_again() {
    let folder = Folder::with(&[("tsconfig.json", "{}"), ("a.ts", "import './b'"), ("b.ts", "")]);
    let mut workspace = folder.open("{}").unwrap();
    let mut versions = || -> Vec<u64> {
        pool::install(|| {
            workspace.program(Subject::Report).unwrap().modules.iter().map(|module| module.file.version()).collect()
        })
    };
    let before = versions();
    folder.write("b.ts", "export {}");
    folder.write("c.ts", "");
    let after = versions();
    assert_eq!(after.len(), 3);
    assert_eq!(after[0], before[0], "a.ts");
    assert_ne!(after[1], before[1], "b.ts");
}

#[test]
fn files_that_are_asked_about_one_by_one_resolve_under_their_own_tsconfig() {
    let folder = Folder::with(&[
        ("a.ts", "import './p/b'"),
        ("c.ts", "import 'x'"),
        ("p/tsconfig.json", r#"{"compilerOptions":{"paths":{"x":["../c"]}}}"#),
        ("p/b.ts", "import 'x'"),
    ]);
    let mut workspace = folder.open(r#"{"files":[]}"#).unwrap();
    // Only p/tsconfig.json says what `x` is, and it governs p/b.ts whoever imports that, but c.ts only in its program.
    for (root, files_that_find_x) in [("c.ts", 0), ("a.ts", 1), ("p/b.ts", 2), ("c.ts", 0)] {
        pool::install(|| {
            let program = workspace.plan(Subject::Files(&[root.into()]), false).unwrap().scoped().unwrap();
            let found = program.modules.iter().filter(|module| module.resolve("x").is_some());
            assert_eq!(found.count(), files_that_find_x, "after {root}");
        });
    }
}
