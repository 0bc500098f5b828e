//! The hopping algorithms again, arranged to look at as few channels as they can.

mod asynchronous;
mod contested;
mod listed;
mod ring;
mod shuffled;

pub(super) use asynchronous::Asynchronous;
pub(super) use contested::Contested;
pub(super) use listed::Listed;
pub(super) use ring::{Multiplying, Rotating};
pub(super) use shuffled::LazyShuffle;

use super::pool::{Pool, Set, SetId};
use crate::hop::draw::Stream;
use crate::hop::{Pi, Random};

/// What a user brings to a slot.
#[derive(Clone, Copy)]
pub(super) struct Hop<'a> {
    pub set: &'a Set,
    pub clock: u64,
    pub seed: u64,
}

pub(super) trait Picker: Clone + Sync {
    /// Draws what the users share in one trial.
    fn begin_trial(&mut self, stream: &mut Stream);

    /// Sees each set of a trial before anyone hops on it.
    fn prepare(&mut self, _set: &mut Set) {}

    /// Sees the sets for odd clocks, when a trial begins and whenever they may have changed.
    fn survey(&mut self, _pool: &Pool, _sets: impl Iterator<Item = SetId>) {}

    fn pick(&mut self, hop: Hop) -> u32;

    /// The period of this trial's orders, if all users share a clock and might never meet.
    fn common_period(&self) -> Option<u64> {
        None
    }

    /// Whether all users are on one channel. Mostly the first two settle it.
    #[inline(always)]
    fn all_meet<'p>(&mut self, [first, second]: [Hop; 2], mut others: impl Iterator<Item = Hop<'p>>) -> bool {
        let channel = self.pick(first);
        self.pick(second) == channel && others.all(|hop| self.pick(hop) == channel)
    }
}

/// `pi` for any clock and any universe, at O(n) a hop. Labels make no difference to it.
impl Picker for Pi {
    fn begin_trial(&mut self, stream: &mut Stream) {
        *self = Self::new(stream.bits());
    }

    fn pick(&mut self, hop: Hop) -> u32 {
        let ranks = self.ranks(hop.clock);
        first_by(hop.set, |channel| ranks(channel.into()))
    }
}

/// `random`.
#[derive(Clone)]
pub(super) struct Independent;

impl Picker for Independent {
    fn begin_trial(&mut self, _stream: &mut Stream) {}

    fn prepare(&mut self, set: &mut Set) {
        set.take_digest();
    }

    #[inline]
    fn pick(&mut self, Hop { set, clock, seed }: Hop) -> u32 {
        set.channels[Random::position(set.digest, set.channels.len(), clock, seed)]
    }
}

#[inline]
fn first_by(set: &Set, rank: impl Fn(u32) -> u64) -> u32 {
    set.channels.iter().copied().min_by_key(|&channel| rank(channel)).expect("every set holds the core")
}
