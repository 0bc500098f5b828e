//! `drseq` (Yang, Shin and Kim, 2010): up the channels, one blank, and down again.

use std::cmp::Ordering;

use crate::Result;
use crate::hop::definition::Definition;
use crate::hop::{Cycle, Periodic, Start, User};

pub(in crate::hop) const DEFINITION: Definition = Definition::periodic(&Drseq);

struct Drseq;

impl Periodic for Drseq {
    fn cycle(&self, user: &User, _private: u64) -> Result<Cycle> {
        let n = user.channels;
        Ok(Cycle::new(2 * n + 1, move |t| match t.cmp(&n) {
            Ordering::Less => Some(t + 1),
            Ordering::Equal => None,
            Ordering::Greater => Some(2 * n - t + 1),
        }))
    }

    fn ignores_set(&self) -> bool {
        true
    }

    fn bound(&self, n: u64, core: u64, _start: Option<Start>) -> Option<u64> {
        (core == n).then(|| 2 * n + 1)
    }
}
