//! Hopping algorithms: which channel a user takes from its set in each slot.

mod asynchronous;
pub(crate) mod draw;
mod lsh2;
mod modulo;
mod pi;
mod random;
mod reference;

pub use asynchronous::{Asynchrony, Fallback};
pub use lsh2::Lsh2;
pub use modulo::{Modulo, ModuloSequence};
pub use pi::Pi;
pub use random::Random;
pub use reference::PiAlgorithm;

use crate::Result;
use crate::channel::{Channel, ChannelSet};
use crate::named::named_enum;

named_enum! {
    /// A built-in hopping algorithm.
    pub enum Algorithm as "algorithm" {
        /// The first channel under a fresh uniform permutation that all users share.
        Pi = "pi",
        /// The least g^t·x mod P.
        Modulo = "modulo",
        /// The least (π1(x) − π2(t)) mod N. In the asynchronous setting the paper calls it LSH4.
        Lsh2 = "lsh2",
        /// A uniform channel, independently of other users.
        Random = "random",
    }
}

impl Algorithm {
    /// Whether the channels must be labelled 1..N.
    pub fn needs_labels(self) -> bool {
        matches!(self, Self::Modulo | Self::Lsh2)
    }
}

/// A hopping algorithm. Implement it to run your own in [`simulate`](crate::simulate) and
/// against [`check`](crate::check); `examples/own_hopper.rs` shows how.
pub trait Hopper {
    /// Begins a trial on the channels 1..=`channels`. Draw all shared randomness from `shared_seed`.
    fn start(&mut self, channels: u64, shared_seed: u64) -> Result<()> {
        let _ = (channels, shared_seed);
        Ok(())
    }

    /// The channel of `set` that a user takes when its clock shows `clock`, counting from 1.
    ///
    /// `seed` is the user's private randomness. Within a trial, equal arguments must give equal
    /// answers: that is how users who have met stay together.
    fn channel(&mut self, set: &ChannelSet, clock: u64, seed: u64) -> Result<Channel>;
}
