//! The naive twin of the simulator's `pi`, for tests and benchmarks.

use hopcheck::channel::{Channel, ChannelSet};
use hopcheck::hop::Hopper;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Shuffles all N channels in every slot. It needs a common clock.
#[derive(Clone)]
pub struct ShuffleAll {
    ranks: Vec<u32>,
    slot: u64,
    random: Xoshiro256PlusPlus,
}

impl Default for ShuffleAll {
    fn default() -> Self {
        Self { ranks: Vec::new(), slot: 0, random: Xoshiro256PlusPlus::seed_from_u64(0) }
    }
}

impl Hopper for ShuffleAll {
    fn start(&mut self, channels: u64, shared_seed: u64) -> hopcheck::Result<()> {
        *self = Self {
            ranks: (0..channels as u32).collect(),
            slot: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(shared_seed),
        };
        Ok(())
    }

    fn channel(&mut self, set: &ChannelSet, clock: u64, _seed: u64) -> hopcheck::Result<Channel> {
        if std::mem::replace(&mut self.slot, clock) != clock {
            for last in 1..self.ranks.len() {
                let other = (u128::from(self.random.next_u64()) * (last as u128 + 1)) >> 64;
                self.ranks.swap(last, other as usize);
            }
        }
        Ok(set.first_by(|channel| self.ranks[channel as usize - 1]))
    }
}
