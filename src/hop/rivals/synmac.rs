//! `synmac` (Kondareddy and Agrawal, 2008), the hopping rule alone: a sweep that needs a common clock.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&Synmac);

struct Synmac;

impl Periodic for Synmac {
    fn cycle(&self, user: &User, _private: u64) -> Result<Cycle> {
        Ok(Cycle::from_zero(user.channels, |t| t))
    }

    fn ignores_set(&self) -> bool {
        true
    }

    fn bound(&self, n: u64, core: u64, start: Option<Start>) -> Option<u64> {
        start.is_none().then(|| n - core + 1)
    }
}
