//! `stick`: a state is the partition of the users into groups that have met.

use super::Rules;
use crate::Progress;
use crate::exact::law::{SlotLaw, partition_name};
use crate::exact::partitions::Partitions;
use crate::markov::{GOAL, Moves, Row, Unstored, Weight};

/// A partition's number counts down from the end of the users' table, where the goal stands.
pub(super) struct Stick<'a, W> {
    law: &'a dyn SlotLaw<W>,
    table: &'static Partitions,
    progress: &'a Progress,
}

impl<'a, W: Weight> Stick<'a, W> {
    pub fn new(law: &'a dyn SlotLaw<W>, progress: &'a Progress) -> Self {
        Self { law, table: Partitions::of(law.regions().users, progress), progress }
    }

    fn row(&self, state: usize) -> Row<W> {
        let groups = Vec::from_iter(self.table.blocks(self.table.entries() - 1 - state));
        let law = self.law.law(&groups, self.progress);
        let last = self.table.complete().len() as u32 - 1;
        let mut targets = self.table.mergers(&groups);
        let mut weights = law.weights;
        let mut kept = 0;
        // Without a branch, since which outcomes can occur follows no pattern.
        for index in 0..targets.len() {
            let can_occur = !weights[index].vanishes();
            targets[kept] = last - targets[index];
            weights.swap(kept, index);
            kept += usize::from(can_occur);
        }
        targets.truncate(kept);
        weights.truncate(kept);
        Row { targets, weights, total: law.total }
    }

    /// Solves it without keeping the rows: eleven users have 188 million transitions.
    pub fn unstored<R>(&self, solve: impl FnOnce(Unstored<W>) -> R) -> R {
        let groups = |state: usize| self.table.blocks(self.table.entries() - 1 - state).len();
        solve(Unstored { states: self.table.complete().len(), row: &|state| self.row(state), wave: &groups })
    }
}

impl<W: Weight> Rules<W> for Stick<'_, W> {
    type State = u32;

    fn start(&self) -> u32 {
        self.table.complete().len() as u32 - 1
    }

    fn step(&self, &state: &u32) -> Moves<u32, W> {
        let Row { targets, weights, total } = self.row(state as usize);
        let targets = targets.into_iter().map(|target| (target as usize != GOAL).then_some(target));
        Moves { to: targets.zip(weights).collect(), total }
    }

    fn name(&state: &u32, numbers: &[usize]) -> String {
        let table = Partitions::of(numbers.len(), &Progress::default());
        partition_name(table.blocks(table.entries() - 1 - state as usize), numbers)
    }
}
