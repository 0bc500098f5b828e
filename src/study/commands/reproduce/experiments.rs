//! The paper's experiments, and their simulated results.
//!
//! The paper fixes N = 256 and sets of 60. It does not list the points on its axes, so those are ours.

use std::collections::HashMap;

use crate::Algorithm::{self, Lsh2, Modulo, Pi, Random};
use crate::Strategy::{self, Generic, Hybrid, Spread, Stick};
use crate::hop::Asynchrony;
use crate::simulate::Trials;
use crate::{Network, Protocol};
use itertools::Itertools;

use crate::Result;
use crate::study::context::{Context, POINTS};
use crate::study::estimate::Simulated;
use crate::study::protocols::Job;
use crate::study::scenarios::Point;

const SIZE: u64 = 60;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sweep {
    TwoUsers,
    /// Three users, exclusive 1.
    Core,
    /// Three users, core 1.
    Exclusive,
    Network,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Experiment {
    pub sweep: Sweep,
    pub asynchronous: bool,
    pub algorithms: &'static [Algorithm],
    pub strategies: &'static [Strategy],
}

const FOUR_STRATEGIES: &[Strategy] = &[Generic, Stick, Spread, Hybrid];

const fn synchronous(sweep: Sweep, strategies: &'static [Strategy]) -> Experiment {
    Experiment { sweep, asynchronous: false, algorithms: &[Pi, Modulo, Lsh2, Random], strategies }
}

const fn asynchronous(sweep: Sweep, strategies: &'static [Strategy]) -> Experiment {
    Experiment { sweep, asynchronous: true, algorithms: &[Modulo, Lsh2, Random], strategies }
}

const fn under_pi(sweep: Sweep, strategies: &'static [Strategy]) -> Experiment {
    Experiment { algorithms: &[Pi], ..synchronous(sweep, strategies) }
}

pub const TWO: Experiment = synchronous(Sweep::TwoUsers, &[Generic]);
pub const TWO_ASYNC: Experiment = asynchronous(Sweep::TwoUsers, &[Generic]);
/// The paper simulates no asynchronous `pi`, which is what `modulo` and LSH4 approximate.
pub const TWO_ASYNC_THEORY: Experiment = Experiment { algorithms: &[Pi], ..TWO_ASYNC };
pub const BY_CORE: Experiment = synchronous(Sweep::Core, FOUR_STRATEGIES);
pub const BY_EXCLUSIVE: Experiment = synchronous(Sweep::Exclusive, FOUR_STRATEGIES);
pub const BY_CORE_ASYNC: Experiment = asynchronous(Sweep::Core, FOUR_STRATEGIES);
pub const BY_EXCLUSIVE_ASYNC: Experiment = asynchronous(Sweep::Exclusive, FOUR_STRATEGIES);
pub const HUNDRED: Experiment = under_pi(Sweep::Network, &[Generic, Stick, Hybrid]);
pub const SPREAD_BY_EXCLUSIVE: Experiment = under_pi(Sweep::Exclusive, &[Spread]);
pub const SPREAD_BY_CORE: Experiment = under_pi(Sweep::Core, &[Spread]);

impl Sweep {
    pub fn values(self) -> &'static [u64] {
        match self {
            Self::TwoUsers => &[1, 2, 3, 5, 10, 15, 20, 24, 28, 35, 40, 45, 50, 55, 60],
            Self::Core => &[1, 2, 3, 6, 10, 20, 30, 40, 50, 58],
            Self::Exclusive => &[1, 3, 6, 10, 15, 20, 25, 29],
            Self::Network => &[1, 2, 5, 10, 20, 30, 40, 50],
        }
    }

    pub fn variable(self) -> &'static str {
        if self == Self::Exclusive { "exclusive" } else { "core" }
    }

    fn point(self, value: u64) -> crate::Result<Point> {
        match self {
            Self::TwoUsers => Point::symmetric(2, SIZE, value, 0, None),
            Self::Core => Point::symmetric(3, SIZE, value, 1, None),
            Self::Exclusive => Point::symmetric(3, SIZE, 1, value, None),
            Self::Network => Point::network(Network::new(value), None),
        }
    }
}

/// One point of one series.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub sweep: Sweep,
    pub asynchronous: bool,
    pub algorithm: Algorithm,
    pub strategy: Strategy,
    pub value: u64,
}

impl Key {
    pub fn job(self) -> Result<Job> {
        let mut protocol = Protocol::new(self.algorithm, self.strategy);
        protocol.asynchrony = self.asynchronous.then(Asynchrony::default);
        Job::new(&self.sweep.point(self.value)?, protocol)
    }
}

impl Experiment {
    pub fn keys(self, values: impl Iterator<Item = u64>) -> impl Iterator<Item = Key> {
        let Self { sweep, asynchronous, algorithms, strategies } = self;
        itertools::iproduct!(values, algorithms, strategies).map(move |(value, &algorithm, &strategy)| Key {
            sweep,
            asynchronous,
            algorithm,
            strategy,
            value,
        })
    }

    fn simulated_keys(self) -> impl Iterator<Item = Key> {
        self.keys(self.sweep.values().iter().copied())
    }
}

pub struct Results(HashMap<Key, Simulated>);

impl Results {
    pub fn simulate(experiments: impl Iterator<Item = Experiment>, trials: &Trials, context: &Context) -> Result<Self> {
        let keys = experiments.flat_map(Experiment::simulated_keys).unique().collect_vec();
        let mut results: HashMap<Key, Simulated> = HashMap::new();
        let keep = context.keeper(keys.len());
        for &key in &keys {
            trials.progress.report(POINTS, results.len() as u64, keys.len() as u64);
            let job = key.job()?;
            // `random` ignores clocks, so its synchronous trials are its asynchronous ones.
            let result = match results.get(&Key { asynchronous: false, ..key }).filter(|_| key.algorithm == Random) {
                Some(same) => Simulated { inputs: job.inputs, ..same.clone() },
                None => Simulated::run(&job, trials)?,
            };
            keep(results.len(), vec![result.row()].into());
            results.insert(key, result);
        }
        Ok(Self(results))
    }

    pub fn at(&self, key: Key) -> &Simulated {
        &self.0[&key]
    }

    pub fn of(&self, experiment: Experiment) -> Vec<&Simulated> {
        experiment.simulated_keys().map(|key| self.at(key)).collect()
    }
}
