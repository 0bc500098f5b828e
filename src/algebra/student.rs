//! Quantiles of Student's t distribution.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The quantile has settled by then, and its search gets slow and rough with more.
const MOST_DEGREES_OF_FREEDOM: u64 = 100_000;

/// It has four decimals: beyond them, platforms' logarithms may differ.
pub(crate) fn quantile(level: f64, degrees_of_freedom: u64) -> f64 {
    let capped = degrees_of_freedom.min(MOST_DEGREES_OF_FREEDOM) as f64;
    let quantile = StudentsT::new(0.0, 1.0, capped).expect("the degrees of freedom are positive").inverse_cdf(level);
    (quantile * 1e4).round() / 1e4
}
