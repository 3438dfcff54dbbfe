//! Checks in the background the files that a linter is likely to ask about next.

use std::path::Path;
use std::sync::mpsc::{self, Receiver};

use super::{FileReport, Memory, Part, check_files, shares};
use crate::options::Options;
use crate::pool;
use crate::project::Program;

/// A project with more roots is checked ahead by folder, since the run may be about only a part of it.
const SMALL_PROJECT: usize = 500;

pub struct Ahead(Receiver<Memory<FileReport>>);

impl Ahead {
    /// It takes one thread, which leaves the others to the host and its requests. They may change the program meanwhile.
    pub fn start(program: &Program, options: &Options, files: Vec<u32>) -> Self {
        let (program, options, (sender, receiver)) = (program.clone(), options.clone(), mpsc::channel());
        pool::detach(move || {
            let mut memory = Memory::default();
            memory.forget_outdated(&program);
            files.iter().for_each(|&file| _ = program.source(file).syntax());
            for run in shares::share_out(&program, &files).runs {
                // Whatever fails here fails again in the request that needs the answer, and is reported there.
                for (&file, report) in
                    run.iter().zip(check_files(&program, &options, run, Part::All).unwrap_or_default())
                {
                    memory.keep(program.source(file), report);
                }
            }
            let _ = sender.send(memory);
        });
        Self(receiver)
    }

    /// Waits for the results, and gives those that are still true of `program`. Call it outside the pool.
    pub fn finish(self, program: &Program) -> Memory<FileReport> {
        let mut memory = self.0.recv().unwrap_or_default();
        memory.forget_outdated(program);
        memory
    }
}

/// The roots that go with those that are reported.
pub fn neighbours(program: &Program) -> impl Iterator<Item = u32> {
    let folder = |file: u32| Path::new(program.source(file).path()).parent();
    let is_small = program.roots().count() <= SMALL_PROJECT;
    program.roots().filter(move |&root| is_small || program.reported.iter().any(|&file| folder(file) == folder(root)))
}
