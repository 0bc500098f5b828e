//! Trials of `pi` against the naive twin, and two threads against one.

mod common;
#[path = "../tests/library/naive.rs"]
mod naive;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use hopcheck::channel::ChannelSet;
use hopcheck::simulate::{self, Trials};
use hopcheck::{Algorithm, Protocol, Scenario, Strategy};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Sets of 60 among 256 channels: 3 common ones, and 57 drawn from the rest.
fn scenario(users: u64) -> Scenario {
    let set = |user: u64| ChannelSet::new((1..=3).chain(common::random_channels(57, 4, 256, user))).unwrap();
    Scenario::from_sets((0..users).map(set).collect()).unwrap().with_channels(256).unwrap()
}

fn threads(count: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(count).build().unwrap()
}

fn against_the_naive_twin(criterion: &mut Criterion) {
    use Strategy::{Generic, Hybrid, Spread, Stick};

    let (mut group, pool, trials) = (criterion.benchmark_group("trials"), threads(1), Trials::new(1_000, 1));
    group.sampling_mode(SamplingMode::Flat);
    for (users, strategy) in
        [(2, Generic), (3, Generic), (3, Stick), (3, Spread), (3, Hybrid), (100, Generic), (100, Stick), (100, Hybrid)]
    {
        let (scenario, protocol, case) =
            (scenario(users), Protocol::new(Algorithm::Pi, strategy), format!("{users} {strategy}"));
        group.bench_function(BenchmarkId::new("fast", &case), |bencher| {
            bencher.iter(|| pool.install(|| simulate::run(&scenario, &protocol, &trials).unwrap()));
        });
        group.bench_function(BenchmarkId::new("naive", &case), |bencher| {
            let hopper = naive::ShuffleAll::default();
            bencher
                .iter(|| pool.install(|| simulate::run_hopper(&scenario, &hopper, strategy, None, &trials).unwrap()));
        });
    }
}

fn on_two_threads(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("threads");
    group.sampling_mode(SamplingMode::Flat);
    let (scenario, protocol, trials) =
        (scenario(3), Protocol::new(Algorithm::Pi, Strategy::Hybrid), Trials::new(1_000_000, 1));
    for count in [1, 2] {
        let pool = threads(count);
        group.bench_function(BenchmarkId::new("simulate", count), |bencher| {
            bencher.iter(|| pool.install(|| simulate::run(&scenario, &protocol, &trials).unwrap()));
        });
    }
}

fn main() {
    common::in_rounds(|criterion| {
        against_the_naive_twin(criterion);
        on_two_threads(criterion);
    });
}
