//! `enhanced-jump-stay` (Lin, Liu, Chu and Leung, 2013): one step for good, 3P jumps and P stays a round.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::prime::prime_above;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&EnhancedJumpStay);

struct EnhancedJumpStay;

/// The step r and the first index i0 in 0..P. The user must have channel r − 1, or two users may never meet.
fn parameters(user: &User, private: u64) -> (u64, u64) {
    let size = user.set.size() as u64;
    (user.set.channels()[(private % size) as usize], private / size)
}

impl Periodic for EnhancedJumpStay {
    fn privates(&self, user: &User) -> Result<u64> {
        Ok(user.set.size() as u64 * prime_above(user.channels))
    }

    fn cycle(&self, user: &User, private: u64) -> Result<Cycle> {
        let n = user.channels;
        let p = prime_above(user.channels);
        let set = user.set.clone();
        let (r, i0) = parameters(user, private);
        Ok(Cycle::new(4 * p * p, move |t| {
            let round = t / (4 * p);
            let s = t % (4 * p);
            let x = if s < 3 * p { (i0 + round + r * s) % p % n } else { r - 1 };
            Some(if set.contains(x + 1) { x + 1 } else { set.channels()[x as usize % set.size()] })
        }))
    }

    fn private_name(&self, user: &User, private: u64) -> Result<String> {
        let (r, i0) = parameters(user, private);
        Ok(format!("r={r},i0={i0}"))
    }

    fn prime(&self, channels: u64) -> Option<u64> {
        Some(prime_above(channels))
    }

    fn bound(&self, n: u64, core: u64, start: Option<Start>) -> Option<u64> {
        let p = prime_above(n);
        (start == Some(Start::Fresh)).then(|| if core == n { 4 * p } else { 4 * p * (p + 1 - core) })
    }
}
