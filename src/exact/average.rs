//! The TTR when one of several distributions is drawn first.

use dashu_ratio::RBig;

use super::solution::Solution;
use super::{Effort, Method, Query, Ttr};
use crate::algebra::ratio::{from_public, ratio};
use crate::{Result, Value};

/// Exact distributions, each with a weight that is not zero. A part has no MTTR only if it may never end.
pub(super) struct Average<S>(pub Vec<(u64, S)>);

impl<S> Average<S> {
    /// Each part with its probability.
    fn parts(&self) -> impl Iterator<Item = (RBig, &S)> {
        let total: u64 = self.0.iter().map(|(weight, _)| weight).sum();
        self.0.iter().map(move |(weight, part)| (ratio(*weight, total), part))
    }
}

impl<S: Solution> Solution for Average<S> {
    fn summary(&self, method: Method, query: &Query) -> Result<Ttr> {
        let with_variance = Query { variance: Effort::Always, ..query.clone() };
        let mut mean = RBig::ZERO;
        let mut mean_square = RBig::ZERO;
        let mut longest = RBig::ZERO;
        for (chance, part) in self.parts() {
            let Ttr { ettr, variance, mttr, .. } = part.summary(method, &with_variance)?;
            let finite = [Some(ettr), variance, Some(mttr)].map(|value| value?.as_rational().map(from_public));
            let [Some(ettr), Some(variance), Some(mttr)] = finite else { return Ok(Ttr::never(method, query)) };
            mean_square += &chance * (variance + ettr.sqr());
            mean += chance * ettr;
            longest = longest.max(mttr);
        }
        Ok(Ttr {
            variance: query.variance.wanted(true).then(|| Value::exact(mean_square - mean.sqr())),
            ..Ttr::new(method, Value::exact(mean), Value::exact(longest))
        })
    }

    fn within(&self, slots: u64, query: &Query) -> Result<RBig> {
        self.parts().try_fold(RBig::ZERO, |sum, (chance, part)| Ok(sum + chance * part.within(slots, query)?))
    }

    fn ever(&self) -> RBig {
        self.parts().fold(RBig::ZERO, |sum, (chance, part)| sum + chance * part.ever())
    }

    fn cumulative(&self, count: u64, query: &Query) -> Result<Vec<RBig>> {
        let mut sums = vec![RBig::ZERO; count as usize];
        for (chance, part) in self.parts() {
            sums.iter_mut().zip(part.cumulative(count, query)?).for_each(|(sum, within)| *sum += &chance * within);
        }
        Ok(sums)
    }
}
