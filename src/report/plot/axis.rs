//! An axis that is linear or logarithmic as its data need, with round ticks.

use std::ops::Range;

use itertools::Itertools;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::report::{decimal, grouped};

/// Data whose largest value is this many times the smallest get a logarithmic axis.
const LOG_SPREAD: f64 = 20.0;

#[derive(Clone)]
pub struct Axis {
    pub logarithmic: bool,
    low: f64,
    high: f64,
    whole_numbers: bool,
    /// The names of the positions 0, 1, ..., if the axis is not one of numbers.
    categories: Vec<String>,
}

impl Axis {
    pub fn fitting(values: &[f64], may_be_logarithmic: bool) -> Self {
        let (low, high) = values.iter().copied().minmax().into_option().unwrap_or((0.0, 1.0));
        let whole_numbers = values.iter().all(|value| value.fract() == 0.0);
        if may_be_logarithmic && low > 0.0 && high / low > LOG_SPREAD {
            return Self {
                logarithmic: true,
                low: low / 1.25,
                high: high * 1.25,
                whole_numbers,
                categories: Vec::new(),
            };
        }
        let margin = if high > low { (high - low) * 0.04 } else { 1.0 };
        Self { logarithmic: false, low: low - margin, high: high + margin, whole_numbers, categories: Vec::new() }
    }

    pub fn of_categories(categories: Vec<String>) -> Self {
        Self { logarithmic: false, low: -0.5, high: categories.len() as f64 - 0.5, whole_numbers: true, categories }
    }

    pub fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.low, self.high)
    }

    fn ticks(&self) -> Vec<f64> {
        let round_numbers = |multiples: &'static [f64]| {
            (-20..308).flat_map(move |power| multiples.iter().map(move |multiple| multiple * 10f64.powi(power)))
        };
        let inside = |tick: &f64| (self.low..=self.high).contains(tick);
        if self.logarithmic {
            let ticks = round_numbers(if self.high / self.low < 2000.0 { &[1.0, 2.0, 5.0] } else { &[1.0] })
                .filter(inside)
                .collect_vec();
            return ticks.iter().copied().step_by(ticks.len().div_ceil(12).max(1)).collect();
        }
        let least_step = ((self.high - self.low) / 9.0).max(if self.whole_numbers { 1.0 } else { 0.0 });
        let step = round_numbers(&[1.0, 2.0, 5.0]).find(|&step| step >= least_step).unwrap_or(1.0);
        (0..11).map(|index| ((self.low / step).ceil() + f64::from(index)) * step).filter(inside).collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let [value, low, high] =
            [*value, self.low, self.high].map(|value| if self.logarithmic { value.ln() } else { value });
        first + ((value - low) / (high - low) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        match *value {
            position if !self.categories.is_empty() => self.categories[position as usize].clone(),
            1e9.. => format!("{value:.1e}"),
            1e3.. if value.fract() == 0.0 => grouped(*value as u64),
            _ => decimal(value + 0.0, 6),
        }
    }
}
