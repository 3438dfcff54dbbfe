//! Divides files among checkers. The division depends only on the files, never on timing or the number of cores.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::project::Program;
use crate::source::SourceFile;
use crate::syntax::Owner;

/// Less work than this is not worth a checker of its own.
const SMALLEST_SHARE: usize = 100;
/// Each checker repeats the work on common types, so a share is halved again only if it has more text than this.
const LARGE_SHARE_BYTES: usize = 3 << 20;
const MOST_HALVINGS: u32 = 3;

#[derive(Copy, Clone)]
struct Size {
    work: usize,
    bytes: usize,
}

impl Size {
    /// Estimates the work from the numbers of type parameters, of references to types and of expressions.
    fn of(file: &SourceFile) -> Self {
        let (tree, bytes) = (file.syntax().tree(), file.text().len());
        let of_types = tree.type_parameters.iter().filter(|it| !matches!(it.owner, Owner::This(_) | Owner::Signature));
        let code = tree.references.len() / 16 + tree.expression_count as usize / 8;
        Self { work: 1 + of_types.count() + code, bytes }
    }
}

/// The files of each checker. They are neighbours by path, since those tend to use the same types.
pub fn share_out<'f>(program: &Program, files: &'f [u32]) -> Vec<&'f [u32]> {
    let sizes: Vec<Size> = files.par_iter().map(|&file| Size::of(program.source(file))).collect();
    if files.is_empty() { Vec::new() } else { halve(files, &sizes, 0) }
}

/// The files of two checkers that start at the two ends of this list. Each takes its large files first, since those may
/// take long, and more so if they have findings to cure. The small ones in the middle then even out the work.
pub fn largest_outermost(program: &Program, front: &[u32], back: &[u32]) -> Vec<u32> {
    let (mut order, work) = ([front, back].concat(), |&file: &u32| Size::of(program.source(file)).work);
    let (front, back) = order.split_at_mut(front.len());
    front.sort_by_cached_key(|file| Reverse(work(file)));
    back.sort_by_cached_key(work);
    order
}

fn halve<'f>(files: &'f [u32], sizes: &[Size], halvings: u32) -> Vec<&'f [u32]> {
    let is_large = || sizes.iter().map(|size| size.bytes).sum::<usize>() > LARGE_SHARE_BYTES;
    match middle(sizes).filter(|_| halvings == 0 || (halvings < MOST_HALVINGS && is_large())) {
        Some(count) => {
            [0..count, count..files.len()].map(|half| halve(&files[half.clone()], &sizes[half], halvings + 1)).concat()
        }
        None => vec![files],
    }
}

/// The number of files that make up nearest to half of the work. `None` if one side would have too little.
fn middle(sizes: &[Size]) -> Option<usize> {
    let (total, mut before): (usize, usize) = (sizes.iter().map(|size| size.work).sum(), 0);
    let smaller_sides = sizes.iter().map(|size| {
        before += size.work;
        before.min(total - before)
    });
    let (count, smaller) = (1..).zip(smaller_sides).max_by_key(|&(_, smaller)| smaller)?;
    (smaller >= SMALLEST_SHARE.max(total / 5)).then_some(count)
}

#[cfg(test)]
mod tests {
    use super::{Size, halve};

    fn lengths(sizes: &[(usize, usize)]) -> Vec<usize> {
        let files: Vec<u32> = (0..sizes.len() as u32).collect();
        let sizes: Vec<Size> = sizes.iter().map(|&(work, bytes)| Size { work, bytes }).collect();
        let runs = halve(&files, &sizes, 0);
        assert_eq!(runs.concat(), files);
        runs.iter().map(|run| run.len()).collect()
    }

    #[test]
    fn only_much_work_is_halved_and_only_much_text_again() {
        assert_eq!(lengths(&[(10, 1_000); 16]), [16]);
        assert_eq!(lengths(&[(5_000, 1_000), (200, 1_000)]), [2]);
        assert_eq!(lengths(&[(500, 1_000); 16]), [8, 8]);
        assert_eq!(lengths(&[(500, 1 << 19); 16]), [4; 4]);
        assert_eq!(lengths(&[(500, 1 << 25); 16]), [2; 8]);
    }
}
