//! The asynchronous setting around any consistent picker.

use super::{Hop, Independent, Picker};
use crate::hop::draw::Stream;
use crate::hop::{Asynchrony, Fallback};
use crate::simulate::pool::Set;

/// Up to this T0, each set's replays are worked out in advance.
const TABULATED_REPLAYS: u64 = 64;

#[derive(Clone)]
pub(in crate::simulate) struct Asynchronous<'a, P> {
    inner: P,
    setting: &'a Asynchrony,
}

impl<'a, P> Asynchronous<'a, P> {
    pub fn new(inner: P, setting: &'a Asynchrony) -> Self {
        Self { inner, setting }
    }
}

impl<P: Picker> Picker for Asynchronous<'_, P> {
    fn begin_trial(&mut self, stream: &mut Stream) {
        self.inner.begin_trial(stream);
    }

    fn prepare(&mut self, set: &mut Set) {
        set.take_digest();
        if self.setting.t0() <= TABULATED_REPLAYS {
            let mut replays = std::mem::take(&mut set.replays);
            replays.clear();
            replays.extend((1..=self.setting.t0()).map(|clock| self.inner.pick(Hop { set, clock, seed: 0 })));
            set.replays = replays;
        }
    }

    #[inline(always)]
    fn pick(&mut self, hop: Hop) -> u32 {
        let step = self.setting.step(hop.clock, hop.seed);
        match (hop.set.replays.get(step.slot as usize - 1), self.setting.fallback()) {
            // Working out both costs less than mispredicting the coin.
            (Some(&replay), Fallback::Random) => {
                std::hint::select_unpredictable(step.replays, replay, Independent.pick(hop))
            }
            (Some(&replay), _) if step.replays => replay,
            (None, _) if step.replays => self.inner.pick(Hop { clock: step.slot, ..hop }),
            (_, Fallback::Clock) => self.inner.pick(hop),
            (_, Fallback::Random) => Independent.pick(hop),
        }
    }
}
