//! Two users of a periodic algorithm, over all private parameters, starts and fills.
//!
//! Once both have a private parameter and a position, their slots form a cycle in which each slot brings a
//! meeting with a known chance: 1 or 0 where both are on a channel, and otherwise that of the fills.
//! [`sums`] adds up the moments on such cycles, and the law of the first slots is multiplied out start by start.

mod pair;
pub(super) mod stretch;
pub(super) mod sums;
#[cfg(test)]
mod tests;
mod work;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use dashu_int::UBig;
use dashu_ratio::RBig;
use itertools::Itertools;

use super::placements::{count_placements, placements};
use super::refusal::regions;
use super::solution::Solution;
use super::{Method, Query, Ttr};
use crate::algebra::factored::Factored;
use crate::algebra::ratio::ratio;
use crate::channel::ChannelSet;
use crate::error::ensure;
use crate::markov::MAX_LAW_BITS;
use crate::parameter::{SIMULATE, verbatim};
use crate::{Error, Progress, Protocol, Result, Scenario, Value, parallel};
use pair::{Family, Pair};
use stretch::Slot;
use sums::Sums;
use work::Sample;

/// Nanoseconds on one core.
pub(super) const MAX_WORK: f64 = 9e10;
/// The length of the mean's denominator, in words: about 600,000 digits.
pub(super) const MAX_WORDS: f64 = 32_000.0;
/// Up to this length the variance costs no noticeable time.
const CHEAP_WORDS: f64 = 2_000.0;
/// The slots of all private parameters of one user, which are kept in memory.
const MAX_LISTED: u128 = 1 << 24;
/// Nanoseconds for writing out one of them, and for setting up a pair of sets.
const LISTING_WORK: (f64, f64) = (40.0, 20_000.0);
const MAX_PLACEMENTS: u128 = 1 << 20;
/// Slots between two reports of progress, and in the least piece of parallel work.
pub(super) const SLOTS_AT_A_TIME: u64 = 1 << 16;
/// The law is never worked out for fewer slots, since a search for a quantile will ask for more.
const LEAST_HORIZON: u64 = 64;

/// Roughly how many nanoseconds the mean and variance of one pair of the scenario's sets take.
pub(crate) fn periodic_work(scenario: &Scenario, protocol: &Protocol) -> Result<f64> {
    let samples = Pairs::new(scenario, protocol)?.sample(1.0, &Progress::default())?;
    Ok(samples.iter().map(Sample::moments).fold(0.0, f64::max))
}

/// The pairs of sets that a scenario stands for, under a periodic algorithm. The core is not empty.
pub(super) struct Pairs<'a> {
    protocol: Protocol,
    scenario: &'a Scenario,
    count: u64,
}

impl<'a> Pairs<'a> {
    pub fn new(scenario: &'a Scenario, protocol: &Protocol) -> Result<Self> {
        let (name, channels) = (verbatim(protocol.name()), scenario.channels());
        let count = match scenario.sets() {
            Some(_) => Some(1),
            None => count_placements(regions(scenario)?, channels, MAX_PLACEMENTS),
        };
        let count = count.ok_or_else(|| {
            Error::TooLarge(format!(
                "these sizes have too many placements on {channels} channels to enumerate for {name}; \
                 give the sets themselves, or use {SIMULATE}"
            ))
        })?;
        Ok(Self { protocol: protocol.clone(), scenario, count: count as u64 })
    }

    fn pair(&self, sets: &[ChannelSet], progress: &Progress, admit: &dyn Fn(u128) -> Result<()>) -> Result<Pair> {
        let algorithm = self.protocol.periodic().expect("the method is chosen for periodic algorithms");
        Pair::new(algorithm, self.scenario.channels(), sets, self.protocol.start_in_effect(), progress, admit)
    }

    /// Refuses if `repeats` runs would be too much work.
    pub fn check_size(&self, repeats: u32, progress: &Progress) -> Result<()> {
        self.sample(repeats.into(), progress).map(drop)
    }

    /// Samples of a few pairs of sets, if the whole job is within the limits.
    fn sample(&self, repeats: f64, progress: &Progress) -> Result<Vec<Sample>> {
        let (budget, listed) = (MAX_WORK / repeats / self.count as f64, std::cell::Cell::new(0));
        let listing = || 2.0 * LISTING_WORK.0 * listed.get() as f64 + LISTING_WORK.1;
        let admit = |slots: u128| {
            listed.set(listed.get().max(slots));
            if slots <= MAX_LISTED && listing() <= budget { Ok(()) } else { Err(self.too_large()) }
        };
        let mut samples = Vec::new();
        for sets in self.sets()?.step_by(self.count.div_ceil(3).min(1000) as usize).take(3) {
            let sample = Sample::of(&self.pair(&sets?, progress, &admit)?);
            if listing() + sample.moments() > budget
                || sample.words() * (repeats * self.count as f64).sqrt() > MAX_WORDS
            {
                return Err(self.too_large());
            }
            samples.push(sample);
        }
        Ok(samples)
    }

    fn too_large(&self) -> Error {
        let (name, channels) = (verbatim(self.protocol.name()), self.scenario.channels());
        Error::TooLarge(format!(
            "the exact values of {name} for these users on {channels} channels are past the limit of about a minute; \
             use {SIMULATE}"
        ))
    }

    fn sets(&self) -> Result<Box<dyn Iterator<Item = Result<Vec<ChannelSet>>> + 'a>> {
        if let Some(sets) = self.scenario.sets() {
            return Ok(Box::new([Ok(sets.to_vec())].into_iter()));
        }
        let venn = regions(self.scenario)?;
        Ok(Box::new(placements(venn, self.scenario.channels()).map(|labels| venn.place(labels.into_iter()))))
    }

    /// Lets `visit` add each run to a tally, of which there is one for each number of cases.
    fn tally<T: Send>(
        &self,
        progress: &Progress,
        empty: impl Fn(u64) -> T + Sync,
        visit: impl Fn(&mut T, u64, &Family, u64, &dyn Fn()) + Sync,
        absorb: impl Fn(&mut T, T) + Sync,
    ) -> Result<BTreeMap<(u128, u64), T>> {
        const SHARES: u64 = 1 << 20;
        let (tallies, silent) = (Mutex::new(BTreeMap::new()), Progress::default());
        let count = progress.counter("playing every start", self.count * SHARES);
        let pulse = || count(0);
        let one_pair = |sets: &Vec<ChannelSet>| {
            let admit = |slots: u128| {
                pulse();
                if slots <= MAX_LISTED { Ok(()) } else { Err(self.too_large()) }
            };
            let pair = self.pair(sets, &silent, &admit)?;
            let period = pair.longest_period();
            let pieces = if self.protocol.asynchrony.is_some() {
                (period * period).div_ceil(SLOTS_AT_A_TIME).min(period)
            } else {
                1
            };
            let jobs = pair.families() * pieces;
            let share = |job: u64| (u128::from(job) * u128::from(SHARES) / u128::from(jobs)) as u64;
            parallel::in_parts(jobs, |part| {
                let mut own = BTreeMap::new();
                for job in part {
                    let (family, piece) = (pair.family(job / pieces), job % pieces);
                    let tally = own.entry((family.cases, pair.base)).or_insert_with(|| empty(pair.base));
                    for run in family.runs * piece / pieces..family.runs * (piece + 1) / pieces {
                        visit(tally, pair.base, &family, run, &pulse);
                    }
                    count(share(job + 1) - share(job));
                }
                let mut all = tallies.lock().unwrap_or_else(PoisonError::into_inner);
                for (key, tally) in own {
                    absorb(all.entry(key).or_insert_with(|| empty(pair.base)), tally);
                }
            });
            Ok(())
        };
        for batch in &self.sets()?.chunks(1 << 10) {
            parallel::try_map(&batch.collect::<Result<Vec<_>>>()?, one_pair)?;
        }
        Ok(tallies.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn solve(self, progress: &Progress) -> Result<Solved<'a>> {
        let add_run = |sums: &mut Sums, _, family: &Family, run: u64, pulse: &dyn Fn()| {
            let hits = family.hits(run, 0).zip(1..=family.joint_period).map(|(hits, slot)| {
                if slot.is_multiple_of(SLOTS_AT_A_TIME) {
                    pulse();
                }
                hits
            });
            if family.starts_anywhere {
                sums.add_cycle(hits.map(|hits| Slot { hits, is_start: true }), family.times);
            } else {
                sums.add_front(hits, family.times);
            }
        };
        let sums = self.tally(progress, Sums::new, add_run, Sums::absorb)?;
        let sums = sums.into_iter().map(|((cases, _), sums)| (UBig::from(cases) * self.count, sums)).collect();
        Ok(Solved { pairs: self, sums, waiting: RefCell::default() })
    }

    /// P(TTR > t) for t = 1..=`horizon`.
    fn waiting(&self, horizon: u64, progress: &Progress) -> Result<Waiting> {
        // A search for a quantile has been through the shorter horizons too.
        let fits = |sample: &Sample| 2.0 * sample.law(horizon) * self.count as f64 <= MAX_WORK;
        let most_base = regions(self.scenario)?.sizes().into_iter().product();
        ensure!(
            self.sample(1.0, progress)?.iter().all(fits)
                && 32.0 * stretch::words(most_base, horizon) * horizon as f64 <= MAX_LAW_BITS as f64,
            TooLarge,
            "the exact law of {} over {horizon} slots is past the limit; ask for fewer slots or use {SIMULATE}",
            verbatim(self.protocol.name())
        );
        let add_run = |sums: &mut Vec<UBig>, base: u64, family: &Family, run: u64, pulse: &dyn Fn()| {
            for start in 0..family.starts_in_a_run() {
                let mut waiting = UBig::from(family.times);
                for (sum, hits) in sums.iter_mut().zip(family.hits(run, start).take_while(|&hits| hits < base)) {
                    waiting *= base - hits;
                    *sum += &waiting;
                }
                if start.is_multiple_of(SLOTS_AT_A_TIME.div_ceil(horizon)) {
                    pulse();
                }
            }
        };
        let absorb =
            |sums: &mut Vec<UBig>, more: Vec<UBig>| sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        self.tally(progress, |_| vec![UBig::ZERO; horizon as usize], add_run, absorb)
    }
}

/// For each number of cases and base, the numerators of P(TTR > t) over cases·base^t, from t = 1 on.
type Waiting = BTreeMap<(u128, u64), Vec<UBig>>;

pub(super) struct Solved<'a> {
    pairs: Pairs<'a>,
    /// Each with the number by which to divide it.
    sums: Vec<(UBig, Sums)>,
    /// As far as it has been asked for.
    waiting: RefCell<Waiting>,
}

impl Solved<'_> {
    fn has_doubt(&self) -> bool {
        self.sums.iter().any(|(_, sums)| sums.has_doubt())
    }

    fn longest(&self) -> u64 {
        self.sums.iter().map(|(_, sums)| sums.longest).fold(0, u64::max)
    }

    fn work_out(&self, slots: u64, progress: &Progress) -> Result<()> {
        if self.waiting.borrow().values().all(|sums| (sums.len() as u64) < slots) {
            self.waiting.replace(self.pairs.waiting(slots.max(LEAST_HORIZON), progress)?);
        }
        Ok(())
    }
}

impl Solution for Solved<'_> {
    fn summary(&self, method: Method, query: &Query) -> Result<Ttr> {
        if !self.ever().is_one() {
            return Ok(Ttr::never(method, query));
        }
        let words: f64 = self.sums.iter().map(|(_, sums)| sums.words()).sum();
        // The sample may have missed how many kinds of cycles there are.
        if words > 2.0 * MAX_WORDS {
            return Err(self.pairs.too_large());
        }
        let moment = |order: usize| {
            let totals = self.sums.iter().map(|(starts, sums)| sums.total(order, starts, &query.progress));
            Factored::sum(&totals.collect_vec(), &Progress::default())
        };
        let mean = moment(0);
        let variance = query
            .variance
            .wanted(words <= CHEAP_WORDS)
            .then(|| Value::Exact(Factored::variance(&mean, &moment(1)).reduced()));
        let worst = if self.has_doubt() { Value::Infinite } else { Value::exact(self.longest()) };
        Ok(Ttr { variance, ..Ttr::new(method, Value::Exact(mean.reduced()), worst) })
    }

    fn within(&self, slots: u64, query: &Query) -> Result<RBig> {
        if slots == 0 {
            return Ok(RBig::ZERO);
        } else if slots >= self.longest() && !self.has_doubt() {
            return Ok(self.ever());
        }
        self.work_out(slots, &query.progress)?;
        let waiting = |(&(cases, base), sums): (&(u128, u64), &Vec<UBig>)| {
            ratio(sums[slots as usize - 1].clone(), UBig::from(base).pow(slots as usize) * cases * self.pairs.count)
        };
        Ok(self.waiting.borrow().iter().map(waiting).fold(RBig::ONE, |met, waiting| met - waiting))
    }

    fn ever(&self) -> RBig {
        self.sums.iter().fold(RBig::ONE, |ever, (starts, sums)| ever - ratio(sums.hopeless, starts.clone()))
    }

    fn cumulative(&self, count: u64, query: &Query) -> Result<Vec<RBig>> {
        self.work_out(if self.has_doubt() { count } else { count.min(self.longest()) }, &query.progress)?;
        let within = |slots: u64| {
            query.progress.report("stepping through the slots", slots, count);
            self.within(slots, query)
        };
        (1..=count).map(within).collect()
    }
}
