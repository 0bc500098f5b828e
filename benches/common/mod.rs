//! What the benchmarks share.

use std::time::Duration;

use criterion::Criterion;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Short runs: only ratios within one run are reported.
pub fn criterion() -> Criterion {
    let quick = Criterion::default().warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    quick.sample_size(10).configure_from_args()
}

/// `size` distinct channels from `first..=last`.
pub fn random_channels(size: usize, first: u64, last: u64, seed: u64) -> impl Iterator<Item = u64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    itertools::Itertools::unique(std::iter::repeat_with(move || first + random.next_u64() % (last - first + 1)))
        .take(size)
}
