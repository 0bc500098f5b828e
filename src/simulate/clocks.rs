//! The seeds and clocks with which users begin a trial.

use crate::Result;
use crate::hop::draw::Stream;
use crate::hop::{CycleShape, MAX_PERIOD, Start};
use crate::strategy::Identity;

/// `shape(user, seed)` is a user's opening and period. Without them, clocks start in 1..=`channels`, or
/// together at 1. No `start` means a common clock.
pub(super) fn draw_identities(
    users: usize,
    channels: u64,
    start: Option<Start>,
    stream: &mut Stream,
    mut shape: impl FnMut(usize, u64) -> Result<Option<CycleShape>>,
) -> Result<Vec<Identity>> {
    let mut identities = Vec::with_capacity(users);
    let mut joint = Some(CycleShape::repeating(1));
    for user in 0..users {
        let seed = stream.bits();
        let shape = shape(user, seed)?;
        joint = joint.zip(shape).map(|(joint, shape)| joint.joint(shape).unwrap_or(CycleShape::repeating(MAX_PERIOD)));
        let shape = shape.unwrap_or(CycleShape::repeating(channels));
        let position = match start {
            None => 0,
            Some(Start::Fresh) => stream.below(shape.positions()),
            Some(Start::Steady) => shape.opening + stream.below(shape.period),
        };
        identities.push(Identity { seed, clock: position + 1 });
    }
    match (start, joint) {
        (Some(Start::Fresh), _) => identities[stream.below(users as u64) as usize].clock = 1,
        (None, Some(joint)) => {
            let clock = 1 + stream.below(joint.positions());
            identities.iter_mut().for_each(|identity| identity.clock = clock);
        }
        (Some(Start::Steady), _) | (None, None) => {}
    }
    Ok(identities)
}
