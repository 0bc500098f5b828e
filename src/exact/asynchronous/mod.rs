//! Two users without a common clock, with the `random` fallback. Given their multisets, slots succeed independently.

mod mixture;
pub(super) mod modulo;
mod overlaps;
pub(super) mod pi;
mod rounded;

use crate::hop::{Asynchrony, Fallback};

/// The `clock` fallback ties slots together, unless it is never used.
pub(super) fn has_independent_slots(setting: &Asynchrony) -> bool {
    setting.fallback() == Fallback::Random || setting.p0.is_one()
}
