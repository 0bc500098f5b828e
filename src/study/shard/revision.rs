//! Shards whose results depend on a correction, so that those from before and after it must not be mixed.
//!
//! Such a shard has a `revision`. All others are the same before and after, and have none.

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Algorithm;

/// The revision of the shards that are written now. Shards without one have revision 0.
pub const REVISION: u64 = 1;

/// The built-in algorithms whose private parameters depend on the set.
const DRAWN_FOR_EACH_SET: [Algorithm; 4] =
    [Algorithm::EnhancedJumpStay, Algorithm::OrthoCh, Algorithm::ModularClock, Algorithm::QuasiRandom];

#[derive(Deserialize)]
struct Outline {
    command: String,
    rows: Vec<Point>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Point {
    algorithm: Option<String>,
    strategy: Option<String>,
    users: Option<u64>,
    core: Option<u64>,
    union: Option<u64>,
    r#async: Option<bool>,
    trials: Option<u64>,
}

#[derive(Deserialize)]
struct CheckOutline {
    shard: Cases,
}

#[derive(Deserialize)]
struct Cases {
    points: Vec<(IgnoredAny, Case)>,
}

#[derive(Deserialize)]
struct Case {
    result: Outcome,
}

#[derive(Deserialize)]
struct Outcome {
    sampling: Option<IgnoredAny>,
}

impl Point {
    /// Whether users with different sets came to share a seed, under an algorithm that draws from its set.
    fn was_coupled(&self) -> bool {
        let is_built_in = |name: &str| name.parse::<Algorithm>().ok();
        let draws_from_set = |name: &str| is_built_in(name).is_none_or(|known| DRAWN_FOR_EACH_SET.contains(&known));
        let shares_seeds = self.r#async == Some(true) || self.strategy.as_deref() != Some("generic");
        self.trials.is_some()
            && self.users > Some(2)
            && self.core != self.union
            && shares_seeds
            && self.algorithm.as_deref().is_some_and(draws_from_set)
    }
}

/// What revision 0 may have got wrong in the shard with this text, if anything.
pub fn fault_of_revision_0(text: &str) -> Option<&'static str> {
    let Outline { command, rows } = serde_json::from_str(text).ok()?;
    if command == "check" {
        let CheckOutline { shard } = serde_json::from_str(text).ok()?;
        let simulates = shard.points.iter().any(|(_, case)| case.result.sampling.is_some());
        return simulates.then_some("could confirm a claim that its own trials contradicted");
    }
    let was_coupled = rows.iter().any(Point::was_coupled);
    was_coupled.then_some("gave users with different sets related private parameters after they had met")
}
