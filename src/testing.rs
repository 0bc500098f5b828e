//! Seeded generators for the unit tests.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::channel::{ChannelSet, set_of};
use crate::hop::draw::{Stream, digest};
use crate::hop::{Asynchrony, Cycle, Own, Periodic, Start, User};
use crate::{Algorithm, Protocol, Result};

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

/// A common clock, and the two starts without one.
pub const STARTS: [Option<Start>; 3] = [None, Some(Start::Fresh), Some(Start::Steady)];

pub fn under(protocol: Protocol, start: Option<Start>) -> Protocol {
    Protocol { asynchrony: start.map(|_| Asynchrony::default()), start: start.unwrap_or_default(), ..protocol }
}

/// Every built-in periodic algorithm under all three clocks.
pub fn periodic_protocols() -> impl Iterator<Item = Protocol> {
    let all = Algorithm::ALL.iter().map(|&algorithm| Protocol::new(algorithm, crate::Strategy::Generic));
    all.filter(|protocol| protocol.periodic().is_some())
        .flat_map(|protocol| STARTS.map(|start| under(protocol.clone(), start)))
}

/// For each user, a period for each private parameter. A slot is `None` where a fill has a choice.
pub fn periods_of(protocol: &Protocol, channels: u64, sets: &[ChannelSet; 2]) -> [Vec<Vec<Option<u64>>>; 2] {
    let algorithm = protocol.periodic().unwrap();
    [0, 1].map(|index| {
        let user = User { channels, set: sets[index].clone(), is_second: index == 1 && algorithm.has_roles() };
        let cycles = (0..algorithm.privates(&user).unwrap()).map(|private| algorithm.cycle(&user, private).unwrap());
        cycles.map(|cycle| (0..cycle.period()).map(|t| user.certain(cycle.wanted(t))).collect()).collect()
    })
}

/// The positions at which two users start, each with one over its probability.
pub fn starts_of([first, second]: [usize; 2], start: Option<Start>) -> Vec<([usize; 2], usize)> {
    let joint = (1..).map(|laps| laps * first).find(|slots| slots % second == 0).unwrap();
    match start {
        None => (0..joint).map(|t| ([t % first, t % second], joint)).collect(),
        Some(Start::Fresh) => {
            (0..second).map(|t| ([0, t], 2 * second)).chain((0..first).map(|t| ([t, 0], 2 * first))).collect()
        }
        Some(Start::Steady) => (0..first * second).map(|t| ([t % first, t / first], first * second)).collect(),
    }
}

/// A periodic algorithm without any pattern: its periods, blanks and private parameters differ from user to user.
pub struct Scribbled(u64);

impl Scribbled {
    pub fn protocol(seed: u64) -> Protocol {
        Protocol::own(Own::new(format!("scribbled {seed}"), Self(seed)), crate::Strategy::Generic)
    }

    fn stream(&self, user: &User, number: u64) -> Stream {
        Stream::new(self.0 ^ digest(user.set.channels().iter().copied()), 2 * number + u64::from(user.is_second))
    }
}

impl Periodic for Scribbled {
    fn privates(&self, user: &User) -> Result<u64> {
        Ok(1 + self.stream(user, 9).below(3))
    }

    fn cycle(&self, user: &User, private: u64) -> Result<Cycle> {
        let mut stream = self.stream(user, private);
        let set = user.set.channels();
        let period = [4, 6, 7, 9, 11][stream.below(5) as usize];
        Ok(Cycle::listed((0..period).map(|_| set.get(stream.below(set.len() as u64 + 1) as usize).copied()).collect()))
    }

    fn has_roles(&self) -> bool {
        self.0 % 2 == 1
    }
}
