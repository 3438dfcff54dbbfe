//! Tests which files a path or glob selects.

use super::Folder;
use crate::project::glob::{Glob, alternatives};

#[test]
fn files_folders_and_globs() {
    let names = "a.ts a.d.ts b.js c.mts .h.ts pages/[id].tsx pages/x/é.cts node_modules/p/i.d.ts .git/g.ts";
    let folder = Folder::with(&names.split(' ').map(|name| (name, "")).collect::<Vec<_>>());
    for (files, roots) in [
        (r#"".""#, "a.ts c.mts pages/[id].tsx pages/x/é.cts"),
        (r#""a.d.ts", ".h.ts""#, ".h.ts a.d.ts"),
        (r#""*.{ts,mts}""#, "a.ts c.mts"),
        (r#""**/?.cts""#, "pages/x/é.cts"),
        (r#""pages/[id].tsx""#, "pages/[id].tsx"),
        (r#""pages/**", "!**/x""#, "pages/[id].tsx"),
        (r#""node_modules/p""#, "node_modules/p/i.d.ts"),
    ] {
        assert_eq!(folder.roots(&format!(r#"{{"files":[{files}]}}"#)), roots, "{files}");
    }
    assert_eq!(folder.error(r#"{"files":["z.ts"]}"#), "cannot find the file z.ts");
    assert_eq!(folder.error(r#"{"files":["b.js"]}"#), "b.js is not a TypeScript file");
    assert_eq!(folder.error(r#"{"files":["z*"]}"#), "no TypeScript file matches `z*`");
}

#[cfg(unix)]
#[test]
fn a_loop_of_links_is_entered_once() {
    let folder = Folder::with(&[("src/a.ts", "")]);
    for (target, link) in [("..", "src/up"), (".", "src/here"), ("self.ts", "src/self.ts"), ("src", "alias")] {
        std::os::unix::fs::symlink(target, format!("{}/{link}", folder.path)).unwrap();
    }
    assert_eq!(folder.roots(r#"{"files":["."]}"#), "src/a.ts");
    // Each import gives the file a longer name, under which it imports again. Unchecked, they would double each time.
    folder.write("src/a.ts", "import './here/a'; import './up/src/a'");
    assert!(folder.load(r#"{"files":["."]}"#, |program| program.modules.len()).unwrap() < 100);
}

#[test]
fn matching_agrees_with_trying_every_split() {
    fn name_matches(step: &[u8], name: &[u8]) -> bool {
        match step {
            [] => name.is_empty(),
            [b'*', rest @ ..] => (0..=name.len()).any(|skip| name_matches(rest, &name[skip..])),
            [first, rest @ ..] => {
                name.first().is_some_and(|byte| byte == first || *first == b'?') && name_matches(rest, &name[1..])
            }
        }
    }
    fn covers(steps: &[String], names: &[String]) -> bool {
        match (steps, names) {
            ([], _) => true,
            ([step, rest @ ..], _) if step == "**" => (0..=names.len()).any(|skip| covers(rest, &names[skip..])),
            ([step, rest @ ..], [name, below @ ..]) => {
                name_matches(step.as_bytes(), name.as_bytes()) && covers(rest, below)
            }
            _ => false,
        }
    }
    let mut random = fastrand::Rng::with_seed(6);
    let mut path = |letters: &str| -> Vec<String> {
        let letters: Vec<char> = letters.chars().collect();
        let length = random.usize(1..4);
        (0..length).map(|_| (0..random.usize(1..4)).map(|_| *random.choice(&letters).unwrap()).collect()).collect()
    };
    let mut matched = 0;
    for _ in 0..20_000 {
        let (steps, names) = (path("ab**?"), path("ab"));
        let expected = covers(&steps, &names);
        assert_eq!(Glob::new("/r", &steps.join("/")).covers(&format!("/r/{}", names.join("/"))), expected, "{steps:?}");
        matched += usize::from(expected);
    }
    assert!((2_000..18_000).contains(&matched));
}

#[test]
fn no_pattern_takes_exponential_time() {
    assert!(!Glob::new("/", &("*a".repeat(50) + "b")).covers(&format!("/{}", "a".repeat(200))));
    assert!(!Glob::new("/", &("**/a/".repeat(50) + "b")).covers(&"/a".repeat(200)));
    assert!(alternatives(&"{a,b}".repeat(50)).is_err());
}
