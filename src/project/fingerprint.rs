//! Gives each module a digest of its text and of every text that its imports lead to.
//!
//! Modules in a cycle of imports see the same files, so they have one digest. Tarjan's algorithm finds such a strongly
//! connected component after all that it imports. It runs on a stack of its own, since a chain of imports can be long.

use super::program::Module;
use crate::digest::{digest, mix};

const UNSEEN: u32 = u32::MAX;
/// Replaces a module's `order` once its component is complete.
const DONE: u32 = u32::MAX - 1;

pub fn stamp(modules: &mut [Module]) {
    // When each module was first reached, and the earliest open module that it leads to.
    let (mut order, mut low) = (vec![UNSEEN; modules.len()], vec![0; modules.len()]);
    let (mut open, mut count) = (Vec::new(), 0);
    let mut calls: Vec<(usize, usize)> = Vec::new();
    for start in 0..modules.len() {
        calls.extend((order[start] == UNSEEN).then_some((start, 0)));
        while let Some((module, next)) = calls.pop() {
            if order[module] == UNSEEN {
                (order[module], low[module]) = (count, count);
                count += 1;
                open.push(module);
            }
            match modules[module].targets.get(next).map(|target| target.map(|target| target as usize)) {
                Some(Some(target)) if order[target] == UNSEEN => calls.extend([(module, next), (target, 0)]),
                Some(target) => {
                    if let Some(target) = target.filter(|&target| order[target] != DONE) {
                        low[module] = low[module].min(low[target]);
                    }
                    calls.push((module, next + 1));
                }
                None if low[module] == order[module] => {
                    let component = open.split_off(open.partition_point(|&other| order[other] < order[module]));
                    // A sum, because the order of the members depends on where the cycle was entered.
                    let sum = component.iter().map(|&member| own_digest(modules, member)).fold(0, u64::wrapping_add);
                    for member in component {
                        (modules[member].fingerprint, order[member]) = (sum, DONE);
                    }
                }
                None => {}
            }
        }
    }
}

/// The digest of one module. Imports in its own component have no fingerprint yet, so only their versions count.
fn own_digest(modules: &[Module], index: usize) -> u64 {
    let module = &modules[index];
    let own = digest((module.file.version(), module.is_root, module.forces_module(), module.jsx_runtime()));
    module.imports().fold(own, |state, (specifier, target)| {
        let target = target.map(|target| &modules[target as usize]).map(|it| (it.file.version(), it.fingerprint));
        mix(state, digest(target.ok_or_else(|| module.is_untyped(specifier))))
    })
}
