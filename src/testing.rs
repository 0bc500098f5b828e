//! Seeded generators for the unit tests.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::channel::{ChannelSet, set_of};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2506), failure_persistence: None, ..ProptestConfig::default() }
}

pub fn check_law(law: impl quickcheck::Testable) {
    quickcheck::QuickCheck::new().rng(quickcheck::Gen::from_size_and_seed(30, 2506)).quickcheck(law);
}

/// Sets on 1..=channels, perhaps with an empty core.
pub fn any_sets(users: RangeInclusive<usize>, channels: u32) -> impl Strategy<Value = Vec<ChannelSet>> {
    prop::collection::vec((1usize..1 << channels).prop_map(set_of), users)
}

/// Sets on 1..=channels with a channel in common.
pub fn meeting_sets(users: RangeInclusive<usize>, channels: u32) -> impl Strategy<Value = Vec<ChannelSet>> {
    (prop::collection::vec(0usize..1 << channels, users), 0..channels)
        .prop_map(|(masks, common)| masks.into_iter().map(|mask| set_of(mask | 1 << common)).collect())
}

/// Reads sets such as `"1-4 1,2,5"`.
pub fn sets(text: &str) -> Vec<ChannelSet> {
    text.split(' ').map(|set| set.parse().unwrap()).collect()
}
