//! The cost of a hop: `modulo` against a plain loop, and every algorithm against N.

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt::Write;
use std::hint::black_box;
use std::sync::atomic::{AtomicIsize, Ordering};

use criterion::{BenchmarkId, Criterion, SamplingMode};
use hopcheck::channel::{Channel, ChannelSet};
use hopcheck::hop::{Hopper, Lsh2, Modulo, Pi, PiAlgorithm};

/// Counts the bytes in use, so that memory is measured and not worked out.
struct Counting;

static BYTES: AtomicIsize = AtomicIsize::new(0);

// SAFETY: every call goes unchanged to the system allocator.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.fetch_add(layout.size() as isize, Ordering::Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        BYTES.fetch_sub(layout.size() as isize, Ordering::Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn random_set(size: usize, channels: u64) -> ChannelSet {
    ChannelSet::new(common::random_channels(size, 1, channels, 1)).unwrap()
}

/// The paper's virtual clocks, with a division for each channel.
fn plain_hop(set: &ChannelSet, clocks: &mut [u64], generator: u64, prime: u64) -> Channel {
    let mut least = (u64::MAX, 0);
    for (clock, &channel) in clocks.iter_mut().zip(set.channels()) {
        *clock = generator.wrapping_mul(*clock) % prime;
        if *clock < least.0 {
            least = (*clock, channel);
        }
    }
    least.1
}

fn against_a_plain_loop(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("modulo");
    let modulo = Modulo::new(1 << 16, None).unwrap();
    for size in [60, 1024] {
        let set = random_set(size, 1 << 16);
        let mut sequence = modulo.sequence(&set).unwrap();
        let mut clocks = set.channels().to_vec();
        let mut plain = || plain_hop(&set, &mut clocks, black_box(modulo.generator()), black_box(modulo.prime()));
        assert!(sequence.by_ref().take(100).all(|channel| channel == plain()));
        group.bench_function(BenchmarkId::new("vector", size), |bencher| bencher.iter(|| sequence.next()));
        group.bench_function(BenchmarkId::new("plain", size), |bencher| bencher.iter(&mut plain));
    }
}

/// Benchmarks the set-up and the hops of one algorithm, and returns the bytes that it holds.
fn measure<S>(
    criterion: &mut Criterion,
    name: &str,
    channels: u64,
    set_up: impl Fn() -> S,
    hop: impl Fn(&mut S, u64) -> Channel,
) -> isize {
    let id = BenchmarkId::new(name, channels);
    criterion
        .benchmark_group("set-up")
        .sampling_mode(SamplingMode::Flat)
        .bench_function(id.clone(), |bencher| bencher.iter(&set_up));
    let before = BYTES.load(Ordering::Relaxed);
    let mut state = set_up();
    let mut slot = 0;
    let held = BYTES.load(Ordering::Relaxed) - before + size_of::<S>() as isize;
    criterion.benchmark_group("hop").sampling_mode(SamplingMode::Flat).bench_function(id, |bencher| {
        bencher.iter(|| {
            slot += 1;
            hop(&mut state, slot)
        });
    });
    held
}

fn against_the_number_of_channels(criterion: &mut Criterion) {
    let mut memory = String::new();
    for channels in [8, 12, 16, 20, 24].map(|bits| 1 << bits) {
        let set = random_set(60, channels);
        let modulo = || Modulo::new(channels, None).unwrap();
        let reference = PiAlgorithm::from_powers(modulo().permutation().unwrap());
        let reference_set_up =
            || (PiAlgorithm::from_powers(modulo().permutation().unwrap()), reference.sequence(&set).unwrap());
        let held = [
            (
                "modulo",
                measure(
                    criterion,
                    "modulo",
                    channels,
                    || modulo().sequence(&set).unwrap(),
                    |sequence, _| sequence.next().unwrap(),
                ),
            ),
            (
                "pi",
                measure(
                    criterion,
                    "pi",
                    channels,
                    || Pi::new(black_box(1)),
                    |pi, slot| pi.channel(&set, slot, 0).unwrap(),
                ),
            ),
            (
                "lsh2",
                measure(
                    criterion,
                    "lsh2",
                    channels,
                    || Lsh2::new(channels, 1).unwrap(),
                    |lsh2, slot| lsh2.channel(&set, slot, 0).unwrap(),
                ),
            ),
            (
                "reference",
                measure(criterion, "reference", channels, reference_set_up, |(_, sequence), _| {
                    sequence.next().unwrap()
                }),
            ),
        ];
        held.iter().for_each(|(name, bytes)| writeln!(memory, "{name},{channels},{bytes}").unwrap());
    }
    std::fs::write(concat!(env!("CARGO_TARGET_TMPDIR"), "/hop-memory.csv"), memory).unwrap();
}

fn main() {
    common::in_rounds(|criterion| {
        against_a_plain_loop(criterion);
        against_the_number_of_channels(criterion);
    });
}
