//! The sets of one trial, whose memory is reused from trial to trial.

use crate::bits::ones;
use crate::hop::draw::digest;

/// The words of a set's bitmap, with room for one channel past the universe. A set that is so small
/// a part of a large universe that the bitmap would dwarf it has none.
fn bitmap_words(universe: usize, size: usize) -> usize {
    if universe / 64 <= size.max(64) { universe / 64 + 1 } else { 0 }
}

pub(super) type SetId = u32;

#[derive(Clone, Default)]
pub(super) struct Set {
    pub id: SetId,
    /// Ascending.
    pub channels: Vec<u32>,
    /// Of [`bitmap_words`] words.
    bits: Vec<u64>,
    /// Filled by pickers that need it.
    pub digest: u64,
    /// Likewise: the channels φ_1..φ_T0 of the asynchronous setting.
    pub replays: Vec<u32>,
    /// Or, for a large T0, the number after which those are numbered.
    pub replays_before: u64,
}

impl Set {
    #[inline]
    pub fn has(&self, channel: u32) -> bool {
        match self.bits.get(channel as usize / 64) {
            Some(word) => word >> (channel % 64) & 1 == 1,
            None => self.channels.binary_search(&channel).is_ok(),
        }
    }

    pub fn take_digest(&mut self) {
        self.digest = digest(self.channels.iter().map(|&channel| channel.into()));
    }
}

#[derive(Clone)]
pub(super) struct Pool {
    sets: Vec<Set>,
    live: usize,
    universe: usize,
}

impl Pool {
    pub fn new(universe: usize) -> Self {
        Self { sets: Vec::new(), live: 0, universe }
    }

    /// Keeps only the first sets.
    pub fn truncate(&mut self, count: usize) {
        self.live = count;
    }

    pub fn live(&mut self) -> &mut [Set] {
        &mut self.sets[..self.live]
    }

    pub fn add(&mut self, channels: &[u32]) {
        let words = bitmap_words(self.universe, channels.len());
        let set = self.spare();
        set.channels.clear();
        set.channels.extend_from_slice(channels);
        set.bits.clear();
        set.bits.resize(words, 0);
        if words > 0 {
            channels.iter().for_each(|&channel| set.bits[channel as usize / 64] |= 1 << (channel % 64));
        }
        self.live += 1;
    }

    /// One of `ids` if that is already the intersection, and otherwise a new set that `prepare` sees.
    pub fn intersect(&mut self, ids: impl Iterator<Item = SetId> + Clone, prepare: impl FnOnce(&mut Set)) -> SetId {
        self.spare();
        let (live, [common, ..]) = self.sets.split_at_mut(self.live) else { unreachable!("there is a spare set") };
        let smallest =
            ids.clone().min_by_key(|&id| (live[id as usize].channels.len(), id)).expect("a group has a user");
        let base = &live[smallest as usize];
        let sets = ids.map(|id| &live[id as usize]);
        common.channels.clear();
        common.bits.clone_from(&base.bits);
        if base.bits.is_empty() {
            common.channels.extend(base.channels.iter().filter(|&&channel| sets.clone().all(|set| set.has(channel))));
        } else {
            // The other sets are no smaller, so they have bitmaps too.
            sets.for_each(|set| common.bits.iter_mut().zip(&set.bits).for_each(|(kept, word)| *kept &= word));
            if common.bits.iter().eq(&base.bits) {
                return smallest;
            }
            for (first, &word) in (0..).step_by(64).zip(&common.bits) {
                common.channels.extend(ones(word).map(|bit| first + bit as u32));
            }
        }
        if common.channels.len() == base.channels.len() {
            return smallest;
        }
        common.bits.truncate(bitmap_words(self.universe, common.channels.len()));
        prepare(common);
        self.live += 1;
        self.live as SetId - 1
    }

    /// The first set that is not live.
    fn spare(&mut self) -> &mut Set {
        if self.live == self.sets.len() {
            self.sets.push(Set { id: self.live as SetId, ..Set::default() });
        }
        &mut self.sets[self.live]
    }
}

impl std::ops::Index<SetId> for Pool {
    type Output = Set;

    #[inline]
    fn index(&self, id: SetId) -> &Set {
        &self.sets[id as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    #[test]
    fn sets_with_and_without_bitmaps_intersect() {
        let universe = 20_000;
        let multiples = |step: u32| (0..universe).step_by(step as usize).collect_vec();
        let steps = [2, 3, 35, 55, 70, 1001];
        let mut pool = Pool::new(universe as usize);
        steps.iter().for_each(|&step| pool.add(&multiples(step)));
        for ids in (0..steps.len() as SetId).permutations(3) {
            let pair = pool.intersect(ids[..2].iter().copied(), |_| ());
            let all = pool.intersect([ids[2], pair].into_iter(), |_| ());
            let in_all = |channel: &u32| ids.iter().all(|&id| channel.is_multiple_of(steps[id as usize]));
            assert_eq!(pool[all].channels, (0..universe).filter(in_all).collect_vec());
            assert!(
                (0..=universe)
                    .step_by(5)
                    .all(|channel| pool[all].has(channel) == (channel < universe && in_all(&channel)))
            );
        }
    }
}
