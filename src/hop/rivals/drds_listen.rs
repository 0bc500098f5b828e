//! `drds-listen` (Gu, Hua, Wang and Lau, 2013, Algorithm 2): wait for 2P slots on the lowest channel, then follow `drds`.

use super::drds::{Drds, period, prime};
use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&DrdsListen);

struct DrdsListen;

impl Periodic for DrdsListen {
    fn cycle(&self, user: &User, private: u64) -> Result<Cycle> {
        let lowest = user.set.channels()[0];
        let opening = Cycle::new(2 * prime(user.channels), move |_| Some(lowest));
        Ok(Drds.cycle(user, private)?.with_opening(opening))
    }

    fn prime(&self, channels: u64) -> Option<u64> {
        Some(prime(channels))
    }

    fn bound(&self, channels: u64, core: u64, start: Option<Start>) -> Option<u64> {
        let p = prime(channels);
        // The short bound needs a user who plays the whole opening.
        Some(if core == channels && start == Some(Start::Fresh) { 3 * p } else { period(p) + 2 * p })
    }
}
