//! Asynchronous `modulo` for two users with the `random` fallback.
//!
//! Their draws are independent, so a slot succeeds with probability Σ q1(x)·q2(x) over the core,
//! where q(x) = p0·(times x occurs among φ_1..φ_T0) / T0 + (1 − p0) / n.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use dashu_ratio::RBig;
use itertools::Itertools;

use crate::Result;
use crate::algebra::ratio::ratio;
use crate::channel::{Channel, ChannelSet};
use crate::exact::chains::NamedChain;
use crate::hop::{Asynchrony, Modulo};

pub(in crate::exact) fn chain(
    modulo: &Modulo,
    [first, second]: [&ChannelSet; 2],
    setting: &Asynchrony,
) -> Result<NamedChain<UBig>> {
    let q1 = channel_law(modulo, first, setting)?;
    let q2 = channel_law(modulo, second, setting)?;
    let core = first.channels().iter().filter(|&&channel| second.contains(channel));
    let (success, total) = core.fold(RBig::ZERO, |sum, &channel| sum + q1(channel) * q2(channel)).into_parts();
    let success = success.unsigned_abs();
    Ok(NamedChain::geometric(success.clone(), &total - success, total))
}

fn channel_law(modulo: &Modulo, set: &ChannelSet, setting: &Asynchrony) -> Result<impl Fn(Channel) -> RBig> {
    let replays = modulo.sequence(set)?.take(setting.t0() as usize).counts();
    let fallback = (RBig::ONE - &setting.p0) * ratio(1u8, set.size());
    Ok(move |channel| &setting.p0 * ratio(replays.get(&channel).copied().unwrap_or(0), setting.t0()) + &fallback)
}
