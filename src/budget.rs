//! How much processor time one question may take, and the refusal of one that would take more.
//!
//! A method estimates its work in nanoseconds on one core of the benchmark machine. The estimate is a function of the
//! question alone, so a question that is answered on one machine is answered on every other.
//! `benches/budget.py` compares the estimates with the real times.

use std::fmt::Display;
use std::time::Duration;

use crate::algebra::value::Value;
use crate::parameter::TIME;
use crate::{Error, Result, parse_rational};

/// In nanoseconds, like all work.
pub(crate) const SECOND: f64 = 1e9;
const DEFAULT: f64 = 90.0 * SECOND;
/// A suggested time leaves this much room, since some methods revise their estimate as they go.
const MARGIN: f64 = 1.25;
/// No time past this is suggested. It is thirty million years.
const LONGEST: f64 = 1e15 * SECOND;

/// The letter, the name and the nanoseconds of each unit, from the smallest.
const UNITS: [(&str, &str, f64); 4] = [
    ("s", "second", SECOND),
    ("m", "minute", 60.0 * SECOND),
    ("h", "hour", 3_600.0 * SECOND),
    ("d", "day", 86_400.0 * SECOND),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Budget {
    /// With `None`, the default.
    nanoseconds: Option<f64>,
    /// How many other jobs like this one must fit in it.
    others: usize,
}

impl Budget {
    /// For a value that nobody asked for, and that must take well under a second.
    pub const CHEAP: Self = Self { nanoseconds: Some(DEFAULT / 100.0), others: 0 };

    pub fn of(time: Duration) -> Self {
        Self { nanoseconds: Some(time.as_nanos() as f64), others: 0 }
    }

    /// For a method that has a default of its own.
    pub fn or(self, default: f64) -> Self {
        Self { nanoseconds: self.nanoseconds.or(Some(default)), ..self }
    }

    /// For one of so many like jobs. A refusal speaks of them all.
    pub fn shared_by(self, jobs: usize) -> Self {
        Self { others: (self.others + 1) * jobs - 1, ..self }
    }

    pub fn is_default(self) -> bool {
        self.nanoseconds.is_none()
    }

    pub fn is_cheap(self) -> bool {
        self.nanoseconds == Self::CHEAP.nanoseconds
    }

    pub fn nanoseconds(self) -> f64 {
        self.nanoseconds.unwrap_or(DEFAULT)
    }

    pub fn allows(self, work: f64) -> bool {
        self.of_all_jobs(work) <= self.nanoseconds()
    }

    fn of_all_jobs(self, work: f64) -> f64 {
        work * (self.others + 1) as f64
    }

    /// Refuses more work than it allows. `job` names the work, and `other_way` is advice such as "use fewer users".
    pub fn check(self, work: f64, job: impl Display, other_way: impl Display) -> Result<()> {
        if self.allows(work) { Ok(()) } else { Err(self.refusal(work, &job, &other_way)) }
    }

    pub fn refusal(self, work: f64, job: &dyn Display, other_way: &dyn Display) -> Error {
        let work = self.of_all_jobs(work);
        let limit = in_words(self.nanoseconds());
        Error::TooLarge(if work < LONGEST {
            let (letter, _, unit) = unit_of(work);
            let enough = TIME.is(format!("{}{letter}", (MARGIN * work / unit).ceil()));
            format!(
                "{job} would take about {}, past the limit of {limit}; allow it with {enough}, or {other_way}",
                in_words(work)
            )
        } else {
            format!("{job} would take millions of years; {other_way}")
        })
    }
}

/// Reads `90s`, `10m`, `1.5h` or `2d`. The unit may be written out, and a number alone is seconds.
pub(crate) fn parse_time(text: &str) -> Result<Duration> {
    let text = text.trim();
    let number = text.trim_end_matches(char::is_alphabetic);
    let word = text[number.len()..].to_lowercase();
    let stem = word.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(&word);
    let unit = UNITS.iter().find(|(_, name, _)| name.starts_with(stem));
    let amount = parse_rational(number.trim()).ok().map(|amount| Value::Exact(amount).to_f64());
    let seconds = amount.zip(unit).map(|(amount, (.., unit))| amount * (unit / SECOND));
    let time = seconds.filter(|&seconds| seconds > 0.0).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or_else(|| Error::Invalid(format!("{text:?} is not a time; write one above 0, like 90s, 10m, 2h or 3d")))
}

/// The largest unit of which it is two or more.
fn unit_of(work: f64) -> (&'static str, &'static str, f64) {
    UNITS.into_iter().rfind(|(.., unit)| work >= 2.0 * unit).unwrap_or(UNITS[0])
}

/// To two digits.
fn in_words(work: f64) -> String {
    let (_, name, unit) = unit_of(work);
    let amount: f64 = format!("{:.1e}", work / unit).parse().unwrap_or(work / unit);
    format!("{amount} {name}{}", if amount == 1.0 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_every_unit() {
        for (text, seconds) in
            [("90s", 90), ("90", 90), ("10m", 600), ("10 min", 600), ("1.5H", 5_400), ("2 days", 172_800)]
        {
            assert_eq!(parse_time(text), Ok(Duration::from_secs(seconds)), "{text}");
        }
        for text in ["", "h", "0s", "-1m", "5ms", "1h30m", "1e400s", "inf", "2 months"] {
            assert!(parse_time(text).is_err(), "{text}");
        }
    }

    #[test]
    fn the_suggested_time_is_enough() {
        for work in itertools::iterate(91.0 * SECOND, |work| work * 1.7).take_while(|&work| work < LONGEST) {
            let refusal = Budget::default().refusal(work, &"it", &"stop").to_string();
            let suggested = refusal.split(['=', '`']).nth(2).unwrap();
            assert!(Budget::of(parse_time(suggested).unwrap()).allows(work), "{refusal}");
        }
    }
}
