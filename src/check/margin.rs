//! Simulation against an exact distribution, which says how far a sample may stray.
//!
//! Catoni's influence function ψ(y) = ±ln(1 + |y| + y²/2) has E exp(±ψ(λ(X − m))) ≤ exp(λ²v/2) for
//! any X with mean m and variance v. So the sum of ψ over the trials has normal tails, however
//! heavy those of X are, and a margin of √(2·ln(1/α)) standard errors is never too narrow.

use statrs::distribution::{ContinuousCDF, Normal};

use super::sample::{Moment, Sample};

/// An error this many standard errors past the margin is caught 95 times in 100.
pub(super) const POWER: f64 = 1.645;
/// A comparison that could miss this relative error is undecided.
pub(crate) const BLUNT: f64 = 0.5;
/// Keeps the rounding of an observation that never varies from raising an alarm.
const LEAST_DEVIATION: f64 = 1e-9;

/// How many standard errors a normal estimate exceeds with probability `risk`.
pub(super) fn standard_errors(risk: f64) -> f64 {
    -Normal::standard().inverse_cdf(risk)
}

/// The exact mean and variance of one observation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub(super) moment: Moment,
    ettr: f64,
    value: f64,
    deviation: f64,
}

impl Spread {
    pub fn of_mean(ettr: f64, variance: f64) -> Self {
        Self::new(Moment::Mean, ettr, ettr, variance)
    }

    /// `fourth` is E[(T − ETTR)⁴].
    pub(super) fn of_variance(ettr: f64, variance: f64, fourth: f64) -> Self {
        Self::new(Moment::Variance, ettr, variance, fourth - variance * variance)
    }

    fn new(moment: Moment, ettr: f64, value: f64, variance: f64) -> Self {
        Self { moment, ettr, value, deviation: variance.max(0.0).sqrt().max(LEAST_DEVIATION * value) }
    }

    /// Whether the sample is too far from the distribution. On each side that has probability at most `risk`.
    pub fn refutes(&self, sample: &Sample, risk: f64) -> bool {
        let observations = match self.moment {
            Moment::Mean => sample.observe(|ttr| ttr, sample.max_slots),
            Moment::Variance => {
                sample.observe(|ttr| (ttr - self.ettr).powi(2), (sample.max_slots - self.ettr).max(0.0).powi(2))
            }
        };
        if self.deviation == 0.0 {
            return observations.iter().any(|&(observed, _)| observed > self.value);
        }
        let stake = (-2.0 * risk.ln() / sample.trials()).sqrt() / self.deviation;
        let influence = |y: f64| (y.abs() + y * y / 2.0).ln_1p().copysign(y);
        let sum: f64 =
            observations.iter().map(|(observed, count)| count * influence(stake * (observed - self.value))).sum();
        // A trial that was cut off counts as little as it can, so it shows nothing on the low side.
        (if sample.is_cut_off() { sum } else { sum.abs() }) >= -2.0 * risk.ln()
    }

    /// The margin after this many trials, as a share of the value.
    pub(super) fn margin(&self, trials: f64, risk: f64) -> f64 {
        (-2.0 * risk.ln()).sqrt() * self.relative_error(trials)
    }

    /// The relative error that this many trials catch 95 times in 100.
    pub fn detectable(&self, trials: f64, risk: f64) -> f64 {
        self.margin(trials, risk) + POWER * self.relative_error(trials)
    }

    fn relative_error(&self, trials: f64) -> f64 {
        if self.deviation == 0.0 { 0.0 } else { self.deviation / self.value / trials.sqrt() }
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, Discrete};

    use super::*;

    #[test]
    fn no_two_point_law_exceeds_the_risk_and_a_wrong_one_is_refuted() {
        let trials = 1_000;
        let risk = 0.01;
        for (long, chance) in [(2, 0.5), (2, 1e-5), (1_000, 3e-4), (1_000, 0.01), (50, 0.999)] {
            let gap = long as f64 - 1.0;
            let central =
                |power: i32| (1.0 - chance) * (-gap * chance).powi(power) + chance * (gap * (1.0 - chance)).powi(power);
            let ettr = 1.0 + gap * chance;
            for spread in [Spread::of_mean(ettr, central(2)), Spread::of_variance(ettr, central(2), central(4))] {
                let refutes = |rare: u64| spread.refutes(&Sample::of_counts(&[(1, trials - rare), (long, rare)]), risk);
                let law = Binomial::new(chance, trials).unwrap();
                let alarms: f64 = (0..=trials).filter(|&rare| refutes(rare)).map(|rare| law.pmf(rare)).sum();
                assert!(alarms <= 2.0 * risk, "{spread:?}: {alarms}");
                assert!(refutes(300) || (chance, spread.moment) == (0.5, Moment::Variance), "{spread:?}");
            }
        }
    }
}
