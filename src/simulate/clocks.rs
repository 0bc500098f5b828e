//! The seeds and clocks with which users begin a trial.

use dashu_base::Gcd;

use crate::Result;
use crate::hop::MAX_PERIOD;
use crate::hop::Start;
use crate::hop::draw::Stream;
use crate::strategy::Identity;

/// `period(user, seed)` is a user's period. Without one, clocks start in 1..=`channels`, or
/// together at 1. No `start` means a common clock.
pub(super) fn draw_identities(
    users: usize,
    channels: u64,
    start: Option<Start>,
    stream: &mut Stream,
    mut period: impl FnMut(usize, u64) -> Result<Option<u64>>,
) -> Result<Vec<Identity>> {
    let mut identities = Vec::with_capacity(users);
    let mut joint = Some(1);
    for user in 0..users {
        let seed = stream.bits();
        let period = period(user, seed)?;
        joint = joint.zip(period).map(|(joint, period)| joint_period(joint, period).unwrap_or(MAX_PERIOD));
        identities.push(Identity { seed, clock: 1 + start.map_or(0, |_| stream.below(period.unwrap_or(channels))) });
    }
    match (start, joint) {
        (Some(Start::Fresh), _) => identities[stream.below(users as u64) as usize].clock = 1,
        (None, Some(joint)) => {
            let clock = 1 + stream.below(joint);
            identities.iter_mut().for_each(|identity| identity.clock = clock);
        }
        (Some(Start::Steady), _) | (None, None) => {}
    }
    Ok(identities)
}

/// The least common multiple, unless it is longer than any period.
pub(super) fn joint_period(first: u64, second: u64) -> Option<u64> {
    (first / first.gcd(second)).checked_mul(second).filter(|&joint| joint <= MAX_PERIOD)
}
