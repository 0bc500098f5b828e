//! Confidence intervals that hold for any distribution and any number of trials.
//!
//! A gambler bets against a mean m, on observations x that never pass an edge. Each one multiplies
//! its wealth by 1 + λ(x − m)/(m − edge), for a stake λ below 1. If m is right the game is fair, so
//! the wealth ends above 1/α with probability at most α (Markov's inequality). The interval is
//! the set of m against which the gambler has not won that much. A gambler who keeps its stakes may
//! play on for as long as it likes, with the same α for all the intervals on the way (Ville's inequality).

use itertools::Itertools;

use super::sample::{Moment, Sample};
use super::tail::{Reach, Tail};
use crate::order::Ordered;

const HIGHEST_STAKE: f64 = 0.98;
/// An end is found to this share of its distance from the estimate and from the edge, and rounded outwards.
const PRECISION: f64 = 1e-3;
const MAX_HALVINGS: usize = 200;
/// The parts of the mean's interval, on each of which the variance is bounded from below.
const CENTRE_STEPS: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// Each end is wrong with probability at most `risk`.
    pub fn of_mean(sample: &Sample, tail: Tail, risk: f64) -> Self {
        let high = tail.reach(sample).map_or(f64::INFINITY, |reach| {
            let capped = sample.observe(|ttr| ttr.min(reach.cap), reach.cap);
            Game::new(&capped, reach.cap, sample.planned, risk).bound() + reach.excess()
        });
        let low = Game::new(&sample.observe(|ttr| ttr, sample.max_slots), 1.0, sample.planned, risk).bound();
        Self { low, high }
    }

    /// The two ends together are wrong with probability at most twice `risk`.
    pub(super) fn of(moment: Moment, sample: &Sample, tail: Tail, risk: f64) -> Self {
        match moment {
            Moment::Mean => Self::of_mean(sample, tail, risk),
            Moment::Variance => Self::of_variance(sample, tail, risk / 2.0),
        }
    }

    /// The variance is the mean of (T − c)², for a centre c somewhere in the interval of the mean.
    fn of_variance(sample: &Sample, tail: Tail, risk: f64) -> Self {
        let mean = Self::of_mean(sample, tail, risk);
        let lower_between = |least: f64, (first, last): (f64, f64)| {
            let squares = sample.observe(
                |ttr| (first - ttr).max(ttr - last).max(0.0).powi(2),
                (sample.max_slots - last).max(0.0).powi(2),
            );
            let game = Game::new(&squares, 0.0, sample.planned, risk);
            if least == 0.0 || (least < game.estimate && game.refutes(least)) { least } else { least.min(game.bound()) }
        };
        let most_around = |centre: f64, reach: Reach| {
            let edge = (reach.cap - centre).max(centre - 1.0).powi(2);
            let squares = sample.observe(|ttr| (ttr.min(reach.cap) - centre).powi(2), edge);
            Game::new(&squares, edge, sample.planned, risk).bound() + reach.squared_excess(centre)
        };
        // Past the longest trial every square only grows.
        let step = (mean.high.min(sample.longest()) - mean.low) / f64::from(CENTRE_STEPS);
        let centres = (0..=CENTRE_STEPS).map(|steps| mean.low + step * f64::from(steps));
        // The least bound lies near the middle. From there, most parts need no search for theirs.
        let middle = sample.estimate(Moment::Mean).0;
        let parts =
            centres.tuple_windows().ordered_by(|(a, _), (b, _)| (a - middle).abs().total_cmp(&(b - middle).abs()));
        let low = parts.fold(f64::INFINITY, lower_between);
        // Every square is convex in c, so the highest bound lies at an end.
        let high = tail
            .reach(sample)
            .map_or(f64::INFINITY, |reach| most_around(mean.low, reach).max(most_around(mean.high, reach)));
        Self { low, high }
    }
}

/// The bets against means that lie between the estimate and the edge.
struct Game<'a> {
    /// Each with its count.
    observations: &'a [(f64, f64)],
    estimate: f64,
    edge: f64,
    stakes: Vec<f64>,
    risk: f64,
}

impl<'a> Game<'a> {
    fn new(observations: &'a [(f64, f64)], edge: f64, planned: f64, risk: f64) -> Self {
        let trials: f64 = observations.iter().map(|(_, count)| count).sum();
        let estimate = observations.iter().map(|(value, count)| value * count).sum::<f64>() / trials;
        // The best stake is about 4·(m − edge)/(σ·√trials). It is not known, so the wealth is split.
        let stakes = itertools::iterate(HIGHEST_STAKE, |stake| stake / 2.0);
        let stakes = stakes.take_while(|stake| stake * planned.sqrt() > 0.1).collect();
        Self { observations, estimate, edge, stakes, risk }
    }

    fn refutes(&self, mean: f64) -> bool {
        let wealth = |stake: &f64| {
            let gain = |(value, count): &(f64, f64)| count * (stake * (value - mean) / (mean - self.edge)).ln_1p();
            self.observations.iter().map(gain).sum::<f64>().exp()
        };
        self.stakes.iter().map(wealth).sum::<f64>() * self.risk >= self.stakes.len() as f64
    }

    /// The end of the interval on the side of the edge.
    fn bound(&self) -> f64 {
        let mut inside = self.estimate;
        let mut outside = self.edge;
        for _ in 0..MAX_HALVINGS {
            let middle = inside.midpoint(outside);
            let scale = (outside - self.estimate).abs().min((inside - self.edge).abs());
            if (outside - inside).abs() <= PRECISION * scale || [inside, outside].contains(&middle) {
                break;
            }
            *(if self.refutes(middle) { &mut outside } else { &mut inside }) = middle;
        }
        outside
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, Discrete};

    use super::*;

    /// A TTR of 1 or `long` has a binomial count, so the risk can be summed over every outcome.
    #[test]
    fn no_two_point_law_exceeds_the_risk() {
        let trials = 200;
        let risk = 0.01;
        for (long, chance) in [(2, 0.5), (2, 0.002), (1_000, 0.002), (1_000, 0.03), (50, 0.99)] {
            let gap = long as f64 - 1.0;
            let law = Binomial::new(chance, trials).unwrap();
            let truths = [(Moment::Mean, 1.0 + gap * chance), (Moment::Variance, gap * gap * chance * (1.0 - chance))];
            for (moment, truth) in truths {
                let misses = (0..=trials).filter(|&rare| {
                    let sample = Sample::of_counts(&[(1, trials - rare), (long, rare)]);
                    let Interval { low, high } = Interval::of(moment, &sample, Tail::Within(long as f64), risk);
                    !(low..=high).contains(&truth)
                });
                let missed: f64 = misses.map(|rare| law.pmf(rare)).sum();
                assert!(missed <= 2.0 * risk, "{moment:?} of {long} with chance {chance}: {missed}");
            }
        }
    }

    #[test]
    fn a_light_tail_costs_under_six_standard_errors() {
        let sample = Sample::of_counts(&Vec::from_iter((1..=17).map(|ttr| (ttr, 1 << (17 - ttr)))));
        for moment in [Moment::Mean, Moment::Variance] {
            let (value, error) = sample.estimate(moment);
            let Interval { low, high } = Interval::of(moment, &sample, Tail::Geometric(0.5), 5e-4);
            for margin in [value - low, high - value] {
                assert!((3.3..6.0).contains(&(margin / error)), "{moment:?}: {}", margin / error);
            }
        }
    }
}
