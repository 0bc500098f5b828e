//! How long the trials can be that are too rare to have been seen.
//!
//! No sample alone can show that a claimed mean is too high, since one trial in a million may
//! last long enough to make up the difference. That takes a bound on the tail of the TTR.

use dashu_ratio::RBig;
use itertools::Itertools;

use super::sample::Sample;
use crate::hop::Fallback;
use crate::hop::definition::Solver;
use crate::simulate::Tally;
use crate::{Protocol, Scenario};

/// Where nothing is proved, an unseen trial may last this many times the longest that was seen.
const UNSEEN_FACTOR: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tail {
    /// No trial is longer.
    Within(f64),
    /// Each slot succeeds with at least this probability, whatever came before.
    Geometric(f64),
    /// Nothing is proved. The tail is taken to end here, or well past the longest trial if that is later.
    Assumed(f64),
    /// Nothing is proved, but the sets are equal and every trial met at once. All others are taken to.
    /// This may confirm a mean or a variance, but it never refutes one.
    AtOnce,
}

/// A cap on the TTR, and what may lie beyond it.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub cap: f64,
    /// P(TTR > cap), at most.
    beyond: f64,
    /// The mean of a geometric wait that is no shorter than the rest of such a trial.
    wait: f64,
}

impl Tail {
    pub fn of(scenario: &Scenario, protocol: &Protocol) -> Self {
        let core = scenario.core() as f64;
        let channels = scenario.channels() as f64;
        let all_sizes = scenario.sizes().map_or(channels, |sizes| sizes.into_iter().map(|size| size as f64).sum());
        let union = scenario.venn().map_or(channels.min(all_sizes), |venn| venn.union() as f64);
        let setting = protocol.replay();
        if !protocol.has_own_cycles() && setting.is_none() {
            // When a core channel comes first in a shared order, all take it under any strategy.
            let bound = protocol.mttr_bound(scenario.channels(), scenario.users(), scenario.core());
            match protocol.definition().solver() {
                Some(Solver::FreshOrders | Solver::Modulo | Solver::Listed | Solver::Ring) if core == union => {
                    return Self::Within(1.0);
                }
                Some(Solver::FreshOrders) => return Self::Geometric(core / union),
                Some(Solver::Modulo | Solver::Listed | Solver::Ring | Solver::IndependentDraws | Solver::Periodic)
                | None => {}
            }
            if let Some(bound) = bound {
                return Self::Within(bound as f64);
            }
        }
        let falls_back = setting.map_or(1.0, |setting| (RBig::ONE - &setting.p0).to_f64().value());
        let rate = falls_back * falls_back * random_rate(scenario);
        let has_one_choice = union == 1.0 || (falls_back == 0.0 && setting.is_some_and(|setting| setting.t0() == 1));
        if core == union && has_one_choice {
            Self::Within(1.0)
        } else if scenario.users() == 2 && setting.is_some_and(|setting| setting.fallback() == Fallback::Random) {
            Self::Geometric(rate)
        } else {
            Self::assumed(scenario, rate)
        }
    }

    /// For an algorithm of which nothing is known.
    pub(super) fn unknown(scenario: &Scenario) -> Self {
        Self::assumed(scenario, random_rate(scenario))
    }

    /// The slow phases that are known: a period of N slots, and two users who meet only by chance.
    fn assumed(scenario: &Scenario, rate: f64) -> Self {
        Self::Assumed((2.0 / rate).max(scenario.channels() as f64))
    }

    /// The tail that equal sets are taken to have if every trial met at once. It holds only under a common clock:
    /// without one, equal sets may miss each other as rarely as p0 likes.
    pub(super) fn at_once(self, scenario: &Scenario, tally: &Tally) -> Option<Self> {
        let equal = scenario.venn().is_some_and(|venn| venn.core() == venn.union());
        let at_once = equal && tally.finished.get(&1) == Some(&tally.trials());
        (at_once && matches!(self, Self::Assumed(_))).then_some(Self::AtOnce)
    }

    /// A proved bound on the MTTR. No number of trials gives one.
    pub(super) fn end(self) -> f64 {
        match self {
            Self::Within(slots) => slots,
            Self::Geometric(_) | Self::Assumed(_) | Self::AtOnce => f64::INFINITY,
        }
    }

    /// Where the tail is taken to end, if that is not proved.
    pub(super) fn assumption(self, sample: &Sample) -> Option<u64> {
        self.reach(sample).filter(|_| matches!(self, Self::Assumed(_) | Self::AtOnce)).map(|reach| reach.cap as u64)
    }

    /// `None` if the tail may be as long as it likes.
    pub(super) fn reach(self, sample: &Sample) -> Option<Reach> {
        let ending = |cap: f64| Reach { cap, beyond: 0.0, wait: 0.0 };
        let reach = match self {
            Self::Within(cap) => ending(cap),
            Self::AtOnce => ending(1.0),
            // A cap costs about 10·cap/trials, and this one balances that against what lies beyond it.
            Self::Geometric(rate) => {
                let decay = -(-rate).ln_1p();
                let cap = ((sample.planned / 10.0).ln().max(2.0) / decay).ceil().max(1.0);
                Reach { cap, beyond: (-decay * cap).exp(), wait: 1.0 / rate }
            }
            Self::Assumed(_) if sample.is_cut_off() => return None,
            Self::Assumed(least) => ending(least.max(UNSEEN_FACTOR * sample.longest()).ceil()),
        };
        reach.cap.is_finite().then_some(reach)
    }
}

impl Reach {
    /// What capping can take from the mean.
    pub fn excess(self) -> f64 {
        self.beyond * self.wait
    }

    /// What it can take from the mean of (T − centre)².
    pub fn squared_excess(self, centre: f64) -> f64 {
        2.0 * self.excess() * ((self.cap - centre).max(0.0) + self.wait)
    }
}

/// The least chance that two users who choose at random take the same core channel.
fn random_rate(scenario: &Scenario) -> f64 {
    let sizes = scenario.sizes().unwrap_or_else(|| vec![scenario.channels(); 2]);
    scenario.core() as f64 / sizes.into_iter().k_largest(2).map(|size| size as f64).product::<f64>()
}
