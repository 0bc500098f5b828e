//! `stick`: a state is the partition of the users into groups that have met.

use super::Rules;
use crate::exact::law::{SlotLaw, partition_name};
use crate::exact::partitions::{PartitionKey, blocks_of_key, everyone, key_of_block, singletons, subset_sums};
use crate::markov::{Moves, Weight};

pub(super) struct Stick<'a, L> {
    law: &'a L,
    block_keys: Vec<PartitionKey>,
}

impl<'a, L> Stick<'a, L> {
    pub fn new<W: Weight>(law: &'a L) -> Self
    where
        L: SlotLaw<W>,
    {
        Self { law, block_keys: (0..=everyone(law.regions().users)).map(key_of_block).collect() }
    }
}

impl<W: Weight, L: SlotLaw<W>> Rules<W> for Stick<'_, L> {
    type State = PartitionKey;

    fn start(&self) -> PartitionKey {
        singletons(self.law.regions().users).into_iter().map(key_of_block).sum()
    }

    fn step(&self, &state: &PartitionKey) -> Moves<PartitionKey, W> {
        let groups = blocks_of_key(state);
        let users_of = subset_sums(groups.iter().copied());
        self.law
            .law(&groups)
            .moves(|blocks| blocks.map(|block| self.block_keys[users_of[block as usize] as usize]).sum())
    }

    fn name(&state: &PartitionKey, numbers: &[usize]) -> String {
        partition_name(blocks_of_key(state).into_iter(), numbers)
    }
}
