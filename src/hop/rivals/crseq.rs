//! `crseq` (Shin, Yang and Kim, 2010): round j sweeps from the triangular number of j, then stays on j.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::prime::prime_from;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&Crseq);

struct Crseq;

/// With P = 2, users five slots apart would never meet.
fn prime(channels: u64) -> u64 {
    prime_from(channels.max(3))
}

fn period(p: u64) -> u64 {
    p * (3 * p - 1)
}

impl Periodic for Crseq {
    fn cycle(&self, user: &User, _private: u64) -> Result<Cycle> {
        let n = user.channels;
        let p = prime(user.channels);
        Ok(Cycle::from_zero(period(p), move |t| {
            let j = t / (3 * p - 1);
            let s = t % (3 * p - 1);
            if s < 2 * p - 1 { (j * (j + 1) / 2 + s) % p % n } else { j % n }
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
