//! Tests that certain costly kinds of type stay within a number of steps.

use bumpalo::Bump;

use super::Checker;
use crate::bind::FileId;
use crate::options::Options;
use crate::pool;
use crate::project::{Subject, Workspace};
use crate::relate::Mode;

/// The steps that it takes to measure all the generic types of a module.
fn steps(source: &str) -> usize {
    let options = Options::from_json(&serde_json::json!({ "source": source }).to_string()).unwrap();
    pool::install(|| {
        let (mut workspace, arena) = (Workspace::new(&options).unwrap(), Bump::new());
        let program = workspace.program(Subject::Roots).unwrap();
        let mut checker = Checker::new(program, &arena);
        let before = checker.budget.reserve;
        for declared in checker.declared_in(FileId(program.reported[0])) {
            checker.measures(declared.symbol, Mode::SOUND);
        }
        before - checker.budget.reserve
    })
}

#[test]
fn the_constraint_of_a_type_that_forks_at_each_turn_is_not_followed_far() {
    let spent = steps(
        "export type Fork<T> = T extends object ? Fork<T['l' & keyof T]> & Fork<T['r' & keyof T]> : string
         export interface Labelled<T, V> { readonly label: { value: V } & Fork<T> & { value: unknown } }",
    );
    assert!((1..20_000).contains(&spent), "{spent}");
}

#[test]
fn a_wide_intersection_of_optional_members_is_not_merged_to_look_for_conflicts() {
    let members: String = (0..400).map(|index| format!("m{index}?: T; ")).collect();
    let parts: String = (0..50).map(|index| format!("Wide<{index}> & ")).collect();
    let spent = steps(&format!(
        "type Wide<T> = {{ {members} }}
         export type Chooses<T> = {parts} {{ last?: 1 }} extends T ? 1 : 2"
    ));
    assert!((1..5_000).contains(&spent), "{spent}");
}

#[test]
fn a_wide_intersection_of_optional_members_is_not_merged_to_look_for_a_shared_one() {
    let members: String = (0..400).map(|index| format!("m{index}?: T; ")).collect();
    let parts: String = (0..50).map(|index| format!("Wide<{index}> & ")).collect();
    let spent = steps(&format!(
        "interface Wide<T> {{ {members} }}
         export type Chooses<T> = {{ m0: 'none' }} extends {parts} {{ last?: 1 }} ? T : T[]"
    ));
    assert!((1..5_000).contains(&spent), "{spent}");
}
