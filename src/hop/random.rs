//! `random`: a uniform channel in every slot.

use super::Hopper;
use super::definition::{Built, Definition, FastEngine, HopperDefinition, Labels, Solver};
use super::draw::{digest, keyed, scale};
use crate::Result;
use crate::channel::{Channel, ChannelSet};

pub(super) const DEFINITION: Definition = Definition::Hopper(HopperDefinition {
    build: |_| Ok(Built { hopper: Box::new(Random), period: None }),
    check_channels: |_| Ok(()),
    labels: Labels::Any,
    prime: |_| None,
    bound: |_, _| None,
    solver: Some(Solver::IndependentDraws),
    replays: false,
    engine: Some(FastEngine::Independent),
});

/// Users with the same seed, clock and set hop together. All others are independent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Random;

impl Random {
    /// The position in a set with this digest and size.
    #[inline]
    pub(crate) fn position(digest: u64, size: usize, clock: u64, seed: u64) -> usize {
        scale(keyed(seed ^ digest, clock), size as u64) as usize
    }
}

impl Hopper for Random {
    fn channel(&mut self, set: &ChannelSet, clock: u64, seed: u64) -> Result<Channel> {
        let channels = set.channels();
        Ok(channels[Self::position(digest(channels.iter().copied()), channels.len(), clock, seed)])
    }
}
