//! `jump-stay` (Lin, Liu, Chu and Leung, 2011): each round jumps for 2P slots and stays for P.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::prime::prime_above;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&JumpStay);

struct JumpStay;

/// The first step r0 in 1..=N and the first index i0 in 0..P.
fn parameters(user: &User, private: u64) -> (u64, u64) {
    (private % user.channels + 1, private / user.channels)
}

impl Periodic for JumpStay {
    fn privates(&self, user: &User) -> Result<u64> {
        Ok(user.channels * prime_above(user.channels))
    }

    fn cycle(&self, user: &User, private: u64) -> Result<Cycle> {
        let n = user.channels;
        let p = prime_above(user.channels);
        let (r0, i0) = parameters(user, private);
        // P is at most 2N, so this takes the place of a division.
        let mod_n = move |x: u64| if x < n { x } else { x - n };
        Ok(Cycle::from_zero(3 * n * p * p, move |t| {
            let round = t / (3 * p);
            let s = t % (3 * p);
            let r = mod_n(r0 - 1 + round % n) + 1;
            let i = i0 + round / n;
            if s < 2 * p { mod_n((i + r * s) % p) } else { r - 1 }
        }))
    }

    fn private_name(&self, user: &User, private: u64) -> Result<String> {
        let (r0, i0) = parameters(user, private);
        Ok(format!("r0={r0},i0={i0}"))
    }

    fn private_depends_on_set(&self, _: &User) -> Result<bool> {
        Ok(false)
    }

    fn ignores_set(&self) -> bool {
        true
    }

    fn prime(&self, channels: u64) -> Option<u64> {
        Some(prime_above(channels))
    }

    fn bound(&self, n: u64, core: u64, start: Option<Start>) -> Option<u64> {
        let p = prime_above(n);
        (start == Some(Start::Fresh)).then(|| if core == n { 3 * p } else { 3 * n * p * (p - core) + 3 * p })
    }
}
