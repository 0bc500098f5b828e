//! What the benchmarks share.

use std::path::Path;
use std::time::Duration;

use criterion::Criterion;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Runs the suite several times over. A shared machine has slow spells that last for seconds, so
/// `report.py` takes each benchmark's best round.
pub fn in_rounds(suite: impl Fn(&mut Criterion)) {
    for round in 1..=4 {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("round-{round}"));
        let quick =
            Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(400));
        suite(&mut quick.sample_size(10).output_directory(&folder).configure_from_args());
    }
}

/// `size` distinct channels from `first..=last`.
pub fn random_channels(size: usize, first: u64, last: u64, seed: u64) -> impl Iterator<Item = u64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    itertools::Itertools::unique(std::iter::repeat_with(move || first + random.next_u64() % (last - first + 1)))
        .take(size)
}
