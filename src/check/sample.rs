//! The trials of one case, as the tests see them.

use crate::simulate::Tally;

/// A quantity that is the mean of one observation for each trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Moment {
    Mean,
    Variance,
}

/// Counts are floats, so that a sample can be imagined larger.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    /// Each TTR with its count, ascending.
    finished: Vec<(f64, f64)>,
    pub unfinished: f64,
    pub max_slots: f64,
    /// How many trials the test was designed for. A test that keeps its design may go on to more at no further risk.
    pub(super) planned: f64,
}

impl Sample {
    pub fn of(tally: &Tally) -> Self {
        Self {
            finished: tally.finished.iter().map(|(&ttr, &count)| (ttr as f64, count as f64)).collect(),
            unfinished: tally.unfinished as f64,
            max_slots: tally.max_slots as f64,
            planned: tally.trials() as f64,
        }
    }

    #[cfg(test)]
    pub(super) fn of_counts(counts: &[(u64, u64)]) -> Self {
        let finished = counts.iter().copied().filter(|&(_, count)| count > 0).collect();
        Self::of(&Tally { finished, max_slots: u64::MAX, ..Tally::default() })
    }

    /// The same shares of each TTR, among this many trials.
    pub(super) fn scaled_to(&self, trials: f64) -> Self {
        let factor = trials / self.trials();
        let finished = self.finished.iter().map(|&(ttr, count)| (ttr, count * factor)).collect();
        Self { finished, unfinished: self.unfinished * factor, planned: trials, ..*self }
    }

    pub(super) fn planned_for(self, planned: f64) -> Self {
        Self { planned, ..self }
    }

    pub fn trials(&self) -> f64 {
        self.finished.iter().map(|(_, count)| count).sum::<f64>() + self.unfinished
    }

    pub fn is_cut_off(&self) -> bool {
        self.unfinished > 0.0
    }

    pub fn longest(&self) -> f64 {
        self.finished.last().filter(|_| !self.is_cut_off()).map_or(self.max_slots, |&(ttr, _)| ttr)
    }

    /// Each observation with its count: `of(ttr)`, or `cut_off` for a trial that did not end.
    pub(super) fn observe(&self, of: impl Fn(f64) -> f64, cut_off: f64) -> Vec<(f64, f64)> {
        let finished = self.finished.iter().map(|&(ttr, count)| (of(ttr), count));
        finished.chain(self.is_cut_off().then_some((cut_off, self.unfinished))).collect()
    }

    /// The value and its standard error. A trial that was cut off counts as `max_slots`.
    pub(super) fn estimate(&self, moment: Moment) -> (f64, f64) {
        let trials = self.trials();
        let average = |of: &dyn Fn(f64) -> f64| {
            self.observe(of, of(self.max_slots)).iter().map(|(value, count)| value * count).sum::<f64>() / trials
        };
        let mean = average(&|ttr| ttr);
        let observe = |ttr: f64| match moment {
            Moment::Mean => ttr,
            Moment::Variance => (ttr - mean) * (ttr - mean) * trials / (trials - 1.0),
        };
        let value = average(&observe);
        (value, (average(&|ttr| (observe(ttr) - value) * (observe(ttr) - value)) / (trials - 1.0)).sqrt())
    }
}
