//! The TTR over finitely many equally likely cases.

use dashu_ratio::RBig;

use super::answer::variance;
use super::question::answer;
use super::solution::Solution;
use super::{Method, Query, Ttr};
use crate::algebra::ratio::ratio;
use crate::error::ensure;
use crate::{Result, Value};

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Histogram {
    /// Entry i counts the cases with a TTR of i + 1.
    counts: Vec<u64>,
    /// The cases in which the users never meet.
    never: u64,
}

impl Histogram {
    /// For users who meet in the first slot.
    pub fn at_once() -> Self {
        Self { counts: vec![1], never: 0 }
    }

    pub fn add(&mut self, ttr: u64) {
        self.up_to(ttr)[ttr as usize - 1] += 1;
    }

    pub fn add_never(&mut self) {
        self.never += 1;
    }

    /// Adds every start slot of a period, `times` over. A gap of g slots between two meetings
    /// holds the TTRs 1..=g, once each.
    pub fn add_period(&mut self, meetings: impl Iterator<Item = u64>, period: u64, times: u64) {
        let mut gaps = gaps(meetings, period).peekable();
        if gaps.peek().is_none() {
            self.never += period * times;
        }
        gaps.for_each(|gap| self.up_to(gap).iter_mut().for_each(|count| *count += times));
    }

    pub fn merged(mut self, other: Self) -> Self {
        self.up_to(other.counts.len() as u64).iter_mut().zip(other.counts).for_each(|(count, more)| *count += more);
        self.never += other.never;
        self
    }

    pub fn ttr(&self, method: Method, query: &Query) -> Result<Ttr> {
        answer(self, method, query)
    }

    fn cases(&self) -> u64 {
        self.counts.iter().sum::<u64>() + self.never
    }

    /// A case that never ends counts as 0.
    fn mean_of(&self, value: impl Fn(u128) -> u128) -> Result<RBig> {
        let cases = self.cases();
        ensure!(cases > 0, SelfCheck, "no case was played");
        Ok(ratio((1..).zip(&self.counts).map(|(ttr, &count)| value(ttr) * u128::from(count)).sum::<u128>(), cases))
    }

    fn up_to(&mut self, ttr: u64) -> &mut [u64] {
        if self.counts.len() < ttr as usize {
            self.counts.resize(ttr as usize, 0);
        }
        &mut self.counts[..ttr as usize]
    }
}

impl Solution for Histogram {
    fn summary(&self, method: Method, query: &Query) -> Result<Ttr> {
        if self.never > 0 {
            return Ok(Ttr::never(method, query));
        }
        let mean = self.mean_of(|ttr| ttr)?;
        let triangular = self.mean_of(|ttr| ttr * (ttr + 1) / 2)?;
        Ok(Ttr {
            variance: query.variance.wanted(true).then(|| Value::exact(variance(&mean, &triangular))),
            ..Ttr::new(method, Value::exact(mean), Value::exact(self.counts.len()))
        })
    }

    fn within(&self, slots: u64, _: &Query) -> Result<RBig> {
        self.mean_of(|ttr| (ttr <= slots.into()).into())
    }

    fn ever(&self) -> RBig {
        RBig::ONE - ratio(self.never, self.cases().max(1))
    }

    fn cumulative(&self, count: u64, _: &Query) -> Result<Vec<RBig>> {
        let cases = self.cases();
        let mut met = 0;
        let counts = self.counts.iter().chain(std::iter::repeat(&0)).take(count as usize);
        let add = |count: &u64| {
            met += count;
            ratio(met, cases)
        };
        Ok(counts.map(add).collect())
    }
}

/// The distances between the meetings of a period, the one that wraps round included.
pub(super) fn gaps(mut meetings: impl Iterator<Item = u64>, period: u64) -> impl Iterator<Item = u64> {
    let first = meetings.next();
    let mut previous = first.unwrap_or(0);
    meetings.chain(first.map(|first| first + period)).map(move |slot| slot - std::mem::replace(&mut previous, slot))
}
