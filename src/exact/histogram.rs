//! The TTR over finitely many equally likely cases.

use dashu_ratio::RBig;

use super::answer::variance;
use super::question::answer;
use super::solution::Solution;
use super::{Method, Query, Ttr};
use crate::algebra::ratio::ratio;
use crate::error::ensure;
use crate::{Result, Value};

/// Entry i counts the cases with a TTR of i + 1.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Histogram(Vec<u64>);

impl Histogram {
    /// For users who meet in the first slot.
    pub fn at_once() -> Self {
        Self(vec![1])
    }

    pub fn add(&mut self, ttr: u64) {
        self.up_to(ttr)[ttr as usize - 1] += 1;
    }

    /// Adds every start slot of a period, `times` over. A gap of g slots between two meetings
    /// holds the TTRs 1..=g, once each.
    pub fn add_period(&mut self, meetings: impl Iterator<Item = u64>, period: u64, times: u64) {
        gaps(meetings, period).for_each(|gap| self.up_to(gap).iter_mut().for_each(|count| *count += times));
    }

    pub fn merged(mut self, other: Self) -> Self {
        self.up_to(other.0.len() as u64).iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
        self
    }

    pub fn ttr(&self, method: Method, query: &Query) -> Result<Ttr> {
        answer(self, method, query)
    }

    fn mean_of(&self, value: impl Fn(u128) -> u128) -> Result<RBig> {
        let cases: u64 = self.0.iter().sum();
        ensure!(cases > 0, SelfCheck, "users with a core never met");
        Ok(ratio((1..).zip(&self.0).map(|(ttr, &count)| value(ttr) * u128::from(count)).sum::<u128>(), cases))
    }

    fn up_to(&mut self, ttr: u64) -> &mut [u64] {
        self.0.resize(self.0.len().max(ttr as usize), 0);
        &mut self.0[..ttr as usize]
    }
}

impl Solution for Histogram {
    fn summary(&self, method: Method, query: &Query) -> Result<Ttr> {
        let mean = self.mean_of(|ttr| ttr)?;
        let triangular = self.mean_of(|ttr| ttr * (ttr + 1) / 2)?;
        Ok(Ttr {
            variance: query.variance.wanted(true).then(|| Value::exact(variance(&mean, &triangular))),
            ..Ttr::new(method, Value::exact(mean), Value::exact(self.0.len()))
        })
    }

    fn within(&self, slots: u64, _: &Query) -> Result<RBig> {
        self.mean_of(|ttr| (ttr <= slots.into()).into())
    }

    fn cumulative(&self, count: u64, _: &Query) -> Result<Vec<RBig>> {
        let cases = self.0.iter().sum::<u64>();
        let mut met = 0;
        let counts = self.0.iter().chain(std::iter::repeat(&0)).take(count as usize);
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
