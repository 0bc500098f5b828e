//! `wait-for-mommy` (folklore): the first user sweeps, and the second waits a whole sweep on each channel.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&WaitForMommy);

struct WaitForMommy;

impl Periodic for WaitForMommy {
    fn cycle(&self, user: &User, _private: u64) -> Result<Cycle> {
        let n = user.channels;
        let waits = user.is_second;
        Ok(Cycle::from_zero(n * n, move |t| if waits { t / n } else { t % n }))
    }

    fn ignores_set(&self) -> bool {
        true
    }

    fn has_roles(&self) -> bool {
        true
    }

    fn bound(&self, n: u64, _core: u64, _start: Option<Start>) -> Option<u64> {
        Some(n * n)
    }
}
