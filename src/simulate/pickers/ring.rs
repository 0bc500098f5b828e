//! `modulo` and `lsh2`. Both put the channels on a ring and walk round it in equal strides, so a
//! large set is served by the first few steps and a small one by ranking its own channels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Hop, Picker, first_by};
use crate::hop::Modulo;
use crate::hop::draw::Stream;
use crate::simulate::placement::Placement;
use crate::simulate::pool::{Set, is_dense};
use crate::simulate::shuffle::{DENSE_CARDS, Deck};

#[derive(Clone)]
struct Ring {
    size: u64,
    /// Each channel's position.
    positions: Vec<u64>,
    /// The channel at each position, or one past the universe. Empty if the ring is too large to walk.
    channels: Vec<u32>,
}

impl Ring {
    fn new(size: u64, universe: usize) -> Self {
        let walkable = if size <= DENSE_CARDS && is_dense(universe) { size as usize } else { 0 };
        Self { size, positions: vec![0; universe], channels: vec![universe as u32; walkable] }
    }

    fn place(&mut self, mut position_of: impl FnMut(usize) -> u64) {
        let (walkable, nobody) = (!self.channels.is_empty(), self.positions.len() as u32);
        if walkable {
            self.positions.iter().for_each(|&position| self.channels[position as usize] = nobody);
        }
        for (channel, position) in self.positions.iter_mut().enumerate() {
            *position = position_of(channel);
            if walkable {
                self.channels[*position as usize] = channel as u32;
            }
        }
    }

    /// The first channel of the set at `start`, `start + stride`, ..., which has the least `rank`.
    #[inline]
    fn first(&self, set: &Set, start: u64, stride: u64, rank: impl Fn(u64) -> u64) -> u32 {
        if self.channels.is_empty() || (set.channels.len() as u64).pow(2) < self.size {
            return first_by(set, |channel| rank(self.positions[channel as usize]));
        }
        let mut position = start;
        while !set.has(self.channels[position as usize]) {
            position += stride;
            position = position.min(position.wrapping_sub(self.size));
        }
        self.channels[position as usize]
    }
}

/// `modulo`. The channel of rank r in slot t has the label r·g^−t.
#[derive(Clone)]
pub(in crate::simulate) struct Multiplying {
    modulo: Modulo,
    ring: Ring,
    /// The labels to deal in each trial, unless they are given.
    labels: Option<Deck>,
    /// g^t and its inverse over a period, if that is short.
    multipliers: Arc<[(u64, u64)]>,
    starts_anywhere: bool,
    slots_before: u64,
}

impl Multiplying {
    pub fn new(modulo: Modulo, placement: &Placement, starts_anywhere: bool) -> Self {
        let mut ring = Ring::new(modulo.prime(), placement.universe());
        if let Some(labels) = placement.given_labels() {
            ring.place(|channel| labels[channel]);
        }
        let labels = placement.given_labels().is_none().then(|| Deck::new(placement.channels()));
        let tabulated = if modulo.period() <= DENSE_CARDS { modulo.period() } else { 0 };
        let multipliers = (0..tabulated).map(|slot| modulo.multipliers(slot)).collect();
        Self { modulo, ring, labels, multipliers, starts_anywhere, slots_before: 0 }
    }
}

impl Picker for Multiplying {
    fn begin_trial(&mut self, stream: &mut Stream) {
        if let Some(deck) = &mut self.labels {
            deck.gather();
            self.ring.place(|_| deck.deal(stream) + 1);
        }
        if self.starts_anywhere {
            self.slots_before = stream.below(self.modulo.period());
        }
    }

    #[inline]
    fn pick(&mut self, hop: Hop) -> u32 {
        let slot = (self.slots_before + hop.clock) % self.modulo.period();
        let (forward, backward) =
            self.multipliers.get(slot as usize).copied().unwrap_or_else(|| self.modulo.multipliers(slot));
        self.ring.first(hop.set, backward, backward, |label| self.modulo.multiply(forward, label))
    }
}

/// `lsh2`. π1 makes the labels irrelevant, and π2 is dealt as slots come up.
#[derive(Clone)]
pub(in crate::simulate) struct Rotating {
    ring: Ring,
    deck: Deck,
    stream: Stream,
    points: FxHashMap<u64, u64>,
}

impl Rotating {
    pub fn new(channels: u64, universe: usize) -> Self {
        Self {
            ring: Ring::new(channels, universe),
            deck: Deck::new(channels),
            stream: Stream::new(0, 0),
            points: FxHashMap::default(),
        }
    }
}

impl Picker for Rotating {
    fn begin_trial(&mut self, stream: &mut Stream) {
        self.deck.gather();
        self.ring.place(|_| self.deck.deal(stream));
        self.deck.gather();
        self.points.clear();
        self.stream = Stream::new(stream.bits(), 0);
    }

    #[inline]
    fn pick(&mut self, hop: Hop) -> u32 {
        let point = *self.points.entry(hop.clock % self.ring.size).or_insert_with(|| self.deck.deal(&mut self.stream));
        self.ring.first(hop.set, point, 1, |position| position.wrapping_sub(point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::simulate::pool::Pool;
    use crate::testing::sets;

    #[test]
    fn walking_and_ranking_both_give_the_modulo_sequence() {
        let sets = sets("1-40,77 5,9,77");
        for channels in [100, 100_000] {
            let scenario = Scenario::from_sets(sets.clone()).unwrap().with_channels(channels).unwrap();
            let (placement, modulo) = (Placement::new(&scenario).unwrap(), Modulo::new(channels, None).unwrap());
            let (mut picker, mut pool) = (Multiplying::new(modulo, &placement, false), Pool::new(placement.universe()));
            for (id, (set, numbered)) in (0..).zip(sets.iter().zip(placement.fixed_sets().unwrap())) {
                pool.add(numbered);
                let picks = (1..=300).map(|clock| picker.pick(Hop { set: &pool[id], clock, seed: 0 }));
                let labels = picks.map(|channel| placement.given_labels().unwrap()[channel as usize]);
                assert!(labels.eq(modulo.sequence(set).unwrap().take(300)));
            }
        }
    }
}
