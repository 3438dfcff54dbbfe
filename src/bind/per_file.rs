//! A table indexed by a file and a node's number in it. Unlike a hash table, it keeps nearby nodes close in memory.

use super::FileId;

pub struct PerFile<T>(Vec<Box<[Option<T>]>>);

impl<T> Default for PerFile<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> PerFile<T> {
    #[inline]
    pub fn get(&self, file: FileId, number: u32) -> Option<T> {
        *self.0.get(file.0 as usize)?.get(number as usize)?
    }

    /// Stores a value. `count` is the total number of such nodes in the file.
    pub fn set(&mut self, file: FileId, number: u32, count: usize, value: T) {
        self.0.resize_with(self.0.len().max(file.0 as usize + 1), Box::default);
        let values = &mut self.0[file.0 as usize];
        if values.is_empty() {
            *values = vec![None; count].into();
        }
        values[number as usize] = Some(value);
    }

    /// The value must have been set.
    pub fn remove(&mut self, file: FileId, number: u32) {
        self.0[file.0 as usize][number as usize] = None;
    }
}
