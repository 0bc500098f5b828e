//! `ortho-ch` (Chang, Sheu and Lin, arXiv 1908.00198): round i visits the ID channel r, then sweeps twice from r·i.

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::prime::prime_from;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&OrthoCh);

struct OrthoCh;

/// The labels that r + 1 may be. Channel 0 is no ID, unless it is the only channel.
fn ids(user: &User) -> &[u64] {
    match user.set.channels() {
        [1, others @ ..] if !others.is_empty() => others,
        all => all,
    }
}

fn period(p: u64) -> u64 {
    p * (2 * p + 1)
}

impl Periodic for OrthoCh {
    fn privates(&self, user: &User) -> Result<u64> {
        Ok(ids(user).len() as u64)
    }

    fn cycle(&self, user: &User, private: u64) -> Result<Cycle> {
        let p = prime_from(user.channels);
        let r = ids(user)[private as usize] - 1;
        Ok(Cycle::from_zero(period(p), move |t| {
            let i = t / (2 * p + 1);
            let s = t % (2 * p + 1);
            if s == 0 { r } else { (r * i + s - 1) % p }
        }))
    }

    fn private_name(&self, user: &User, private: u64) -> Result<String> {
        Ok(format!("r={}", ids(user)[private as usize] - 1))
    }

    fn prime(&self, channels: u64) -> Option<u64> {
        Some(prime_from(channels))
    }

    fn bound(&self, channels: u64, _core: u64, _start: Option<Start>) -> Option<u64> {
        Some(period(prime_from(channels)))
    }
}
