//! How long the exact values of a pair will take, judged from a sample of its starts.

use itertools::Itertools;

use super::pair::Pair;
use super::stretch::{cost, words};
use crate::hop::draw::Stream;

const SAMPLED_STARTS: usize = 48;
/// A sampled start is followed no further. From there on it is taken to go round its whole cycle.
const FOLLOWED_SLOTS: u64 = 1 << 19;

pub(super) struct Sample {
    base: u64,
    starts: Vec<SampledStart>,
}

struct SampledStart {
    /// How many starts of the pair this one stands for.
    weight: f64,
    /// The slots up to a certain meeting, or those of the whole cycle if it has none.
    slots: u64,
    /// How many of them can bring a meeting, and the sum of their hits, which tells cycles apart.
    chances: (u64, u128),
    is_certain: bool,
    shares_its_run: bool,
}

impl Sample {
    pub fn of(pair: &Pair) -> Self {
        let mut stream = Stream::new(0, 0);
        let families = pair.families();
        let draw = || {
            let family = pair.family(stream.below(families));
            let run = family.run(stream.below(family.runs));
            let hits = family.hits(run, stream.below(run.starts()));
            let mut slots = 0;
            let mut chances = (0, 0);
            let mut is_certain = false;
            for hits in hits
                .take(run.shape.positions().min(FOLLOWED_SLOTS) as usize)
                .take_while_inclusive(|&hits| hits < pair.base)
            {
                slots += 1;
                is_certain = hits == pair.base;
                chances = (chances.0 + u64::from(hits > 0), chances.1 + u128::from(hits));
            }
            if !is_certain {
                (slots, chances.0) = (
                    run.shape.positions(),
                    (u128::from(chances.0) * u128::from(run.shape.positions()) / u128::from(slots)) as u64,
                );
            }
            let weight = families as f64 * family.runs as f64 * run.starts() as f64 / SAMPLED_STARTS as f64;
            SampledStart { weight, slots, chances, is_certain, shares_its_run: run.starts_anywhere }
        };
        Self { base: pair.base, starts: std::iter::repeat_with(draw).take(SAMPLED_STARTS).collect() }
    }

    /// Nanoseconds for the mean and the variance, before their fractions are added.
    pub fn moments(&self) -> f64 {
        let work = |start: &SampledStart| {
            // The starts of a stretch share its cost, and on average half of it lies ahead.
            let whole = if start.shares_its_run && start.is_certain { 2 } else { 1 };
            let stretch = cost(self.base, whole * start.slots, whole * start.chances.0, start.shares_its_run);
            start.weight * stretch / if start.shares_its_run { (whole * start.slots) as f64 } else { 1.0 }
        };
        self.starts.iter().map(work).sum()
    }

    /// The length of the mean's denominator: each kind of cycle without a certain meeting adds a factor.
    pub fn words(&self) -> f64 {
        let (certain, doubtful): (Vec<_>, Vec<_>) = self.starts.iter().partition(|start| start.is_certain);
        let kinds = doubtful.into_iter().into_group_map_by(|start| start.chances);
        let of_kind = |((chances, _), starts): ((u64, u128), Vec<&SampledStart>)| {
            // A kind that was drawn only once stands for others that were not drawn, but kinds repeat a lot.
            let unseen = match starts[..] {
                [only] => only.weight / if only.shares_its_run { only.slots as f64 } else { 2.0 },
                _ => 1.0,
            };
            (words(self.base, chances) * unseen.max(1.0).sqrt().sqrt()) as u64
        };
        let longest = certain.iter().map(|start| start.chances.0).max().unwrap_or(0);
        words(self.base, 2 * longest) + kinds.into_iter().map(of_kind).fold(0, u64::saturating_add) as f64
    }

    /// Nanoseconds for the distribution of the first `horizon` slots.
    pub fn law(&self, horizon: u64) -> f64 {
        let work = |start: &SampledStart| {
            let slots = if start.is_certain { start.slots.min(horizon) } else { horizon };
            start.weight * (50.0 + slots as f64 * (15.0 + words(self.base, slots)))
        };
        self.starts.iter().map(work).sum()
    }
}
