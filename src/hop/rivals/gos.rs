//! `gos` (DaSilva and Guerreiro, 2008), with the identity as the shared order: round k visits k, then sweeps.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&Gos);

struct Gos;

impl Periodic for Gos {
    fn cycle(&self, user: &User, _private: u64) -> Result<Cycle> {
        let n = user.channels;
        Ok(Cycle::from_zero(n * (n + 1), move |t| {
            let k = t / (n + 1);
            let s = t % (n + 1);
            if s == 0 { k } else { s - 1 }
        }))
    }

    fn ignores_set(&self) -> bool {
        true
    }

    fn bound(&self, n: u64, core: u64, _start: Option<Start>) -> Option<u64> {
        (core == n).then(|| n * (n + 1))
    }
}
