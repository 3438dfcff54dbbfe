//! The solver for one routine: which instructions can see a variable after it has been given a value.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::form::{Form, Index, Key, Op, Pc, Routine, RoutineId, Variable, reference};

/// A variable with more writes than this is taken to have rival ones, without a look at each.
const MOST_RIVALS: usize = 4;

/// Where a value in a variable is seen before it is replaced.
#[derive(Default)]
pub struct Reach {
    pub reads: SmallVec<[Pc; 8]>,
    /// The instructions that create a function or a class which captures the variable.
    pub closures: SmallVec<[Pc; 4]>,
    /// Whether the value may still be there when the routine returns.
    pub lasts: bool,
    /// How many steps of work it took to find this out.
    pub steps: usize,
}

impl<'a> Form<'a> {
    /// Follows the control flow forwards from the instruction `after`. The value of interest is the part of the
    /// variable at `keys`, so a store to that part, or to one that holds it, replaces the value as a write to the
    /// variable does.
    pub fn reach(&self, variable: Variable, keys: &[Key<'a>], after: Pc) -> Reach {
        let routine = self.at(after).routine;
        let mentions = self.mentions_in(variable, routine);
        let mut reach = Reach::default();
        if self.is_final(variable, keys, after, mentions) {
            mentions.iter().for_each(|&pc| self.note(pc, &mut reach));
            return Reach { lasts: true, steps: mentions.len(), ..reach };
        }
        let mut steps = 0;
        reach.lasts = self.walk(after, |start, end| {
            let inside = mentions[mentions.partition_point(|&it| it < start)..].iter().take_while(|&&it| it <= end);
            steps += 1;
            inside.into_iter().all(|&pc| {
                steps += 1;
                if !self.is_hoisted(pc) {
                    self.note(pc, &mut reach);
                }
                !self.replaces(pc, keys)
            })
        });
        // A function that exists already may be called later. It is taken to see the value if that stays to the end.
        let earlier = mentions.iter().copied().filter(|&pc| pc < after || self.is_hoisted(pc));
        reach.closures.extend(earlier.filter(|&pc| reach.lasts && !self.created_by(pc).is_empty()));
        Reach { steps, ..reach }
    }

    /// Whether some read that sees a write may see another write to the same variable instead.
    pub fn has_rival(&self, variable: Variable, write: Pc) -> bool {
        let mut others = self.writes(variable).map(|it| it.0).filter(|&it| it != write).peekable();
        let own: FxHashSet<Pc> =
            others.peek().into_iter().flat_map(|_| self.reach(variable, &[], write).reads).collect();
        others.enumerate().any(|(count, other)| {
            count >= MOST_RIVALS
                || self.at(other).routine != self.at(write).routine
                || self.reach(variable, &[], other).reads.iter().any(|it| own.contains(it))
        })
    }

    /// Whether a routine can end other than by throwing.
    pub fn can_return(&self, routine: RoutineId) -> bool {
        self.walk(self.routine(routine).entry, |_, _| true)
    }

    pub fn mentions_in(&self, variable: Variable, routine: RoutineId) -> &'a [Pc] {
        let (all, routine) = (self.mentions(variable), self.routine(routine));
        &all[all.partition_point(|&it| it < routine.entry)..all.partition_point(|&it| it <= routine.exit)]
    }

    /// Whether `after` is the first mention of a variable in the routine that declares it, and nothing replaces the
    /// value. Every mention then sees it, which spares the walk for most variables.
    fn is_final(&self, variable: Variable, keys: &[Key<'a>], after: Pc, mentions: &[Pc]) -> bool {
        self.owner(variable) == self.at(after).routine
            && matches!(self.at(after).op, Op::Write(..))
            && mentions.iter().all(|&pc| match self.at(pc).op {
                Op::Read(_) => pc > after,
                _ => pc == after || !self.replaces(pc, keys),
            })
    }

    fn is_hoisted(&self, pc: Pc) -> bool {
        matches!(self.at(pc).op, Op::Function(routine) if self.routine(routine).is_hoisted)
    }

    fn note(&self, mention: Pc, reach: &mut Reach) {
        match self.at(mention).op {
            Op::Read(_) => reach.reads.push(mention),
            Op::Function(_) | Op::Class(_) => reach.closures.push(mention),
            _ => {}
        }
    }

    /// Whether a mention of a variable certainly replaces the part of it at `keys`.
    fn replaces(&self, mention: Pc, keys: &[Key<'a>]) -> bool {
        match self.at(mention).op {
            Op::Write(..) => true,
            Op::Store { object, index: Index::Fixed(last), .. } | Op::Delete { object, index: Index::Fixed(last) }
                if keys.contains(&last) =>
            {
                reference(self.instructions, object).is_some_and(|(_, mut stored)| {
                    stored.push(last);
                    keys.starts_with(&stored) && !stored.contains(&Key::ANY) && last != Key::Item
                })
            }
            _ => false,
        }
    }

    /// Calls `passes` with the first and last instruction of each straight run of code that can follow `after`. The
    /// walk goes on beyond a run only if that returns true. The result is whether it gets to the end of the routine.
    /// Each run is visited once, so this ends.
    fn walk(&self, after: Pc, mut passes: impl FnMut(Pc, Pc) -> bool) -> bool {
        let &Routine { entry, exit, .. } = self.routine(self.at(after).routine);
        let jumps =
            &self.jumps[self.jumps.partition_point(|&it| it < entry)..self.jumps.partition_point(|&it| it < exit)];
        let (mut pending, mut gets_to_end): (SmallVec<[Pc; 16]>, _) = (smallvec![after + 1], false);
        // It has a bit for each instruction of the routine.
        let mut seen: SmallVec<[u64; 8]> = smallvec![0; (exit + 1 - entry) as usize / 64 + 1];
        while let Some(start) = pending.pop() {
            let (word, bit) = (&mut seen[(start - entry) as usize / 64], 1 << ((start - entry) % 64));
            if std::mem::replace(word, *word | bit) & bit != 0 {
                continue;
            }
            let end = jumps.get(jumps.partition_point(|&it| it < start)).copied().unwrap_or(exit);
            if passes(start, end) {
                match self.at(end).op {
                    Op::Jump(target) => pending.push(target),
                    Op::Branch(target) => pending.extend([target, end + 1]),
                    Op::Stop => {}
                    _ => gets_to_end = true,
                }
            }
        }
        gets_to_end
    }
}
