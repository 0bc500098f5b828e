//! The distribution of a slot under `random`, where hoppers choose independently.
//!
//! A partition occurs in as many ways as its blocks can take distinct channels, each from the
//! intersection of its sets. Writing ways(B, R) for a block B and the other blocks R,
//!
//! ways(B, R) = |B|·ways(R) − Σ over the blocks C of R of ways(B ∪ C, R − C),
//!
//! because B's channel either is new or is that of exactly one other block.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::law::{Law, Regions, SlotLaw};
use super::partitions::{PartitionKey, Partitions, Users, blocks_of_key, everyone, key_of_block, subset_sums};
use crate::Progress;
use crate::markov::Weight;

/// Its hoppers must partition the users.
pub(crate) struct Independent<W> {
    regions: Regions<W>,
    block_keys: Vec<PartitionKey>,
    ways: FxHashMap<PartitionKey, W>,
}

impl<W: Weight> Independent<W> {
    /// The counting subtracts, so it is done in integers and then passed through `convert`.
    pub fn new(counts: Regions<UBig>, convert: &dyn Fn(&UBig) -> W, progress: &Progress) -> Self {
        let users = counts.users;
        let blocks = 0..=everyone(counts.users);
        let mut counter = Counter {
            common: blocks.clone().map(|block| counts.common(block)).collect(),
            block_keys: blocks.map(key_of_block).collect(),
            known: FxHashMap::from_iter([(0, UBig::ONE)]),
        };
        let table = Partitions::of(users, progress);
        let ways = table.complete().map(|entry| {
            if entry.is_multiple_of(1 << 12) {
                progress.report("counting the ways to meet", entry as u64, table.entries() as u64);
            }
            let key = table.blocks(entry).map(key_of_block).sum();
            (key, convert(&counter.ways(key)))
        });
        let sizes = counts.sizes.iter().map(|(holders, size)| (*holders, convert(size))).collect();
        Self { regions: Regions { users, sizes }, ways: ways.collect(), block_keys: counter.block_keys }
    }
}

impl<W: Weight> SlotLaw<W> for Independent<W> {
    fn regions(&self) -> &Regions<W> {
        &self.regions
    }

    fn law(&self, hoppers: &[Users], progress: &Progress) -> Law<W> {
        let table = Partitions::of(hoppers.len(), progress);
        let users_of = subset_sums(hoppers.iter().copied());
        let ways = |entry: usize| {
            if entry.is_multiple_of(1 << 15) {
                progress.report("counting the ways to meet", entry as u64, table.entries() as u64);
            }
            let key = table.blocks(entry).map(|block| self.block_keys[users_of[block as usize] as usize]).sum();
            self.ways[&key].clone()
        };
        let total = hoppers.iter().fold(W::count(1), |total, &hopper| total.times(&self.regions.common(hopper)));
        Law { table, weights: table.complete().map(ways).collect(), total }
    }
}

struct Counter {
    common: Vec<UBig>,
    block_keys: Vec<PartitionKey>,
    known: FxHashMap<PartitionKey, UBig>,
}

impl Counter {
    fn ways(&mut self, key: PartitionKey) -> UBig {
        if let Some(ways) = self.known.get(&key) {
            return ways.clone();
        }
        let blocks = blocks_of_key(key);
        let first = blocks[0] as usize;
        let rest = key - self.block_keys[first];
        let mut ways = self.ways(rest) * &self.common[first];
        for other in blocks[1..].iter().map(|&block| block as usize) {
            ways -= self.ways(rest - self.block_keys[other] + self.block_keys[first | other]);
        }
        self.known.insert(key, ways.clone());
        ways
    }
}
