//! `ideal-ch` (Chang, Sheu and Lin, arXiv 1908.00198): a perfect difference set says in which slots to sweep.

use crate::hop::definition::Definition;
use crate::hop::{Cycle, Periodic, Start, User};
use crate::parameter::CHANNELS;
use crate::{Error, Result};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&IdealCh);

struct IdealCh;

/// For each prime power L up to 17 for which p = L² + L + 1 is prime, a perfect difference set mod p of L + 1 residues.
/// The results depend on this choice, so it must not change.
const DIFFERENCE_SETS: [&[u64]; 5] = [
    &[0, 1, 3],
    &[0, 1, 3, 9],
    &[0, 1, 3, 8, 12, 18],
    &[0, 1, 3, 7, 15, 31, 36, 54, 63],
    &[0, 1, 3, 30, 37, 50, 55, 76, 98, 117, 129, 133, 157, 189, 199, 222, 293, 299],
];

/// L², which is how many channels the set serves.
fn capacity(differences: &[u64]) -> u64 {
    (differences.len() as u64 - 1).pow(2)
}

fn modulus(differences: &[u64]) -> u64 {
    capacity(differences) + differences.len() as u64
}

fn differences_for(channels: u64) -> Option<&'static [u64]> {
    DIFFERENCE_SETS.into_iter().find(|differences| capacity(differences) >= channels)
}

impl Periodic for IdealCh {
    fn cycle(&self, user: &User, _private: u64) -> Result<Cycle> {
        let differences = differences_for(user.channels).ok_or_else(|| {
            Error::TooLarge(format!(
                "ideal-ch is defined for at most 289 channels, not {}; lower {CHANNELS}",
                user.channels
            ))
        })?;
        let p = modulus(differences);
        Ok(Cycle::from_zero(2 * p * p, move |t| {
            let i = t / (2 * p);
            let j = t % p;
            let v = (i + 1 + j * (j + 1) / 2) % p;
            match differences.binary_search(&v) {
                Ok(_) => j % capacity(differences),
                Err(smaller) => v - smaller as u64,
            }
        }))
    }

    fn ignores_set(&self) -> bool {
        true
    }

    fn prime(&self, channels: u64) -> Option<u64> {
        differences_for(channels).map(modulus)
    }

    fn bound(&self, channels: u64, _core: u64, _start: Option<Start>) -> Option<u64> {
        self.prime(channels).map(|p| 2 * p * p)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::hop::prime::prime_from;

    #[test]
    fn each_difference_set_is_perfect() {
        for set in DIFFERENCE_SETS {
            let p = modulus(set);
            let differences = set.iter().permutations(2).map(|pair| (p + pair[0] - pair[1]) % p);
            assert!(differences.sorted().eq(1..p) && set.is_sorted() && prime_from(p) == p, "{set:?}");
        }
    }
}
