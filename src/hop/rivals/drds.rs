//! `drds` (Gu, Hua, Wang and Lau, 2013), without its opening wait: disjoint relaxed difference sets.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::prime::prime_from;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&Drds);

pub(super) struct Drds;

/// The sweep steps by 2, so P must be odd.
pub(super) fn prime(channels: u64) -> u64 {
    prime_from(channels.max(3))
}

pub(super) fn period(p: u64) -> u64 {
    3 * p * p
}

impl Periodic for Drds {
    fn cycle(&self, user: &User, _private: u64) -> Result<Cycle> {
        let p = prime(user.channels);
        Ok(Cycle::from_zero(period(p), move |t| {
            let j = t / (3 * p);
            let s = t % (3 * p);
            if s < p { j } else { (2 * s + j * j) % p }
        }))
    }

    fn ignores_set(&self) -> bool {
        true
    }

    fn prime(&self, channels: u64) -> Option<u64> {
        Some(prime(channels))
    }

    fn bound(&self, channels: u64, _core: u64, _start: Option<Start>) -> Option<u64> {
        Some(period(prime(channels)))
    }
}
