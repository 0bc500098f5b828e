//! A comparison as a shard keeps it. This is a stored format.

use std::fmt::Display;
use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Result;
use crate::check::{Comparison, Relation, Sampling, Verdict};
use crate::report::{store_value, stored_value};

#[derive(Serialize, Deserialize)]
#[serde(remote = "Relation", rename_all = "kebab-case")]
pub enum StoredRelation {
    Equal,
    AtMost,
    AtLeast,
}

#[derive(Serialize, Deserialize)]
struct StoredComparison {
    verdict: Text<Verdict>,
    expected: String,
    found: Option<String>,
    relative_error: Text<f64>,
    sampling: Option<StoredSampling>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_far: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredSampling {
    trials: u64,
    unfinished: u64,
    std_error: f64,
    detectable: Text<f64>,
    enough_trials: Option<u64>,
    assumed_longest: Option<u64>,
}

/// Floats are text, since JSON has no infinity.
struct Text<T>(T);

impl<T: Display> Serialize for Text<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Text<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(D::Error::custom)
    }
}

pub fn serialize<S: Serializer>(result: &Comparison, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    let sampling = |&Sampling { trials, unfinished, std_error, detectable, enough_trials, assumed_longest }: &_| {
        StoredSampling { trials, unfinished, std_error, detectable: Text(detectable), enough_trials, assumed_longest }
    };
    let stored = StoredComparison {
        verdict: Text(result.verdict),
        expected: store_value(&result.expected),
        found: result.found.as_ref().map(store_value),
        relative_error: Text(result.relative_error),
        sampling: result.sampling.as_ref().map(sampling),
        is_far: result.is_far,
    };
    stored.serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Comparison, D::Error> {
    StoredComparison::deserialize(deserializer)?.read().map_err(D::Error::custom)
}

impl StoredComparison {
    fn read(self) -> Result<Comparison> {
        let sampling =
            |StoredSampling { trials, unfinished, std_error, detectable, enough_trials, assumed_longest }| Sampling {
                trials,
                unfinished,
                std_error,
                detectable: detectable.0,
                enough_trials,
                assumed_longest,
            };
        let expected = stored_value(&self.expected)?;
        let found = self.found.as_deref().map(stored_value).transpose()?;
        let result = Comparison::new(self.verdict.0, expected, found, self.sampling.map(sampling));
        Ok(Comparison { relative_error: self.relative_error.0, is_far: self.is_far, ..result })
    }
}
