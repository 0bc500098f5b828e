//! The refusals that all methods share.

use crate::channel::Venn;
use crate::parameter::SIMULATE;
use crate::{Error, Result, Scenario};

pub(super) fn regions(scenario: &Scenario) -> Result<&Venn> {
    scenario.venn().ok_or_else(|| no_method(scenario.drawn_as()))
}

pub(super) fn no_method(case: &str) -> Error {
    Error::NoExactMethod(format!("there is no exact method for {case}; use {SIMULATE}"))
}
