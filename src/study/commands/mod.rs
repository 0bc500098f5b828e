//! One file for each command: the parameters that it takes, and how it turns them into rows.

mod chain;
mod check;
mod distribution;
mod ettr;
mod formula;
mod generators;
mod hop;
mod inspect;
mod merge;
mod probability;
mod reproduce;
mod sets;
mod simulate;
mod verify;
mod worst;

pub use check::QuantityName;

use super::Table;
use super::context::Context;
use crate::Result;
use crate::parameter::{Parameter, TIME};

pub const STUDIES: &[Study] = &[
    verify::STUDY,
    probability::STUDY,
    ettr::STUDY,
    distribution::STUDY,
    worst::STUDY,
    formula::STUDY,
    chain::STUDY,
    simulate::STUDY,
    check::STUDY,
    hop::STUDY,
    generators::STUDY,
    sets::STUDY,
    inspect::STUDY,
    reproduce::STUDY,
    merge::STUDY,
];

pub struct Study {
    pub name: &'static str,
    /// Its parameters, in groups that studies share. Every study also takes [`TIME`].
    pub(super) takes: &'static [&'static [Parameter]],
    pub(super) run: fn(&mut Context) -> Result<Table>,
}

impl Study {
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        self.takes.iter().copied().flatten().copied().chain([TIME])
    }
}
