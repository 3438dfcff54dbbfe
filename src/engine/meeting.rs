//! Lets two checkers work through one list from its two ends until they meet, so that neither waits long for the other.
//!
//! A file belongs to the checker that gets to it after less [work](crate::workload), which does not depend on timing.
//! A checker that is ahead in real time cannot know that yet, and checks the file in case it is its own. If it is not,
//! that report is dropped. This does no harm to the checker's other reports, since they were all made earlier.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::workload;

/// The result for each of `items`, in order. `run` must give one for each item that it takes, before it takes the next.
pub fn from_both_ends<T: Send>(items: &[u32], run: impl Fn(&mut dyn Iterator<Item = u32>) -> Vec<T> + Sync) -> Vec<T> {
    // For each item, the work after which each side has got to it. The first side wins a tie.
    let arrivals: Vec<[AtomicU64; 2]> = items.iter().map(|_| [u64::MAX; 2].map(AtomicU64::new)).collect();
    let is_first = |side: usize, index: usize| {
        let [front, back] = arrivals[index].each_ref().map(|it| it.load(Ordering::SeqCst));
        side == usize::from(back < front)
    };
    let work_through = |side: usize| {
        let start = workload::so_far();
        let indexes = (0..items.len()).map(|count| [count, items.len() - 1 - count][side]);
        let taken = indexes.take_while(|&index| {
            arrivals[index][side].store(workload::so_far() - start, Ordering::SeqCst);
            is_first(side, index)
        });
        run(&mut taken.map(|index| items[index]))
    };
    let (mut front, mut back) = rayon::join(|| work_through(0), || work_through(1));
    front.truncate((0..items.len()).take_while(|&index| is_first(0, index)).count());
    back.truncate(items.len() - front.len());
    front.extend(back.into_iter().rev());
    front
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::from_both_ends;
    use crate::workload::{self, Work};

    /// For each item, how many its side had taken before it. The side that starts at `slow_start` takes its time.
    fn turns(costs: &[usize], slow_start: u32) -> Vec<(u32, usize)> {
        let items: Vec<u32> = (0..costs.len() as u32).collect();
        let run = |taken: &mut dyn Iterator<Item = u32>| {
            let mut first = None;
            let work = |(turn, item): (usize, u32)| {
                workload::count(Work::Step, costs[item as usize]);
                std::thread::sleep(Duration::from_micros(if *first.get_or_insert(item) == slow_start {
                    200
                } else {
                    0
                }));
                (item, turn)
            };
            taken.enumerate().map(work).collect()
        };
        crate::pool::install(|| from_both_ends(&items, run))
    }

    #[test]
    fn the_sides_meet_where_their_work_is_even() {
        assert_eq!(turns(&[9, 1, 1, 1, 1], 0), [(0, 0), (1, 3), (2, 2), (3, 1), (4, 0)]);
        assert_eq!(turns(&[1, 1, 1, 1, 9], 0), [(0, 0), (1, 1), (2, 2), (3, 3), (4, 0)]);
    }

    #[test]
    fn it_does_not_matter_which_side_is_slow() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let costs: Vec<usize> = (0..random.usize(..12)).map(|_| random.usize(..4)).collect();
            let expected = turns(&costs, 0);
            assert!(expected.iter().map(|it| it.0).eq(0..costs.len() as u32));
            assert_eq!(turns(&costs, costs.len().saturating_sub(1) as u32), expected);
        }
    }
}
