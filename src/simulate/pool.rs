//! The sets of one trial, whose memory is reused from trial to trial.

use crate::hop::draw::digest;

/// Whether a bitmap over this many channels is small enough to keep for every set.
pub(super) fn is_dense(universe: usize) -> bool {
    universe <= 4096
}

pub(super) type SetId = u32;

#[derive(Clone, Default)]
pub(super) struct Set {
    /// Ascending.
    pub channels: Vec<u32>,
    /// Empty unless the universe is dense. It has room for one channel past the universe.
    bits: Vec<u64>,
    /// Filled by pickers that need it.
    pub digest: u64,
    /// Likewise: the channels φ_1..φ_T0 of the asynchronous setting.
    pub replays: Vec<u32>,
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
    words: usize,
    scratch: Vec<u32>,
}

impl Pool {
    pub fn new(universe: usize) -> Self {
        let words = if is_dense(universe) { universe / 64 + 1 } else { 0 };
        Self { sets: Vec::new(), live: 0, words, scratch: Vec::new() }
    }

    /// Keeps only the first sets.
    pub fn truncate(&mut self, count: usize) {
        self.live = count;
    }

    pub fn live(&mut self) -> &mut [Set] {
        &mut self.sets[..self.live]
    }

    pub fn add(&mut self, channels: &[u32]) -> SetId {
        if self.live == self.sets.len() {
            self.sets.push(Set::default());
        }
        let set = &mut self.sets[self.live];
        set.channels.clear();
        set.channels.extend_from_slice(channels);
        set.bits.clear();
        set.bits.resize(self.words, 0);
        if self.words > 0 {
            channels.iter().for_each(|&channel| set.bits[channel as usize / 64] |= 1 << (channel % 64));
        }
        self.live += 1;
        self.live as SetId - 1
    }

    /// One of `ids` if that is already the intersection, and otherwise a new set that `prepare` sees.
    pub fn intersect(&mut self, ids: impl Iterator<Item = SetId> + Clone, prepare: impl FnOnce(&mut Set)) -> SetId {
        let smallest = ids.clone().min_by_key(|&id| (self[id].channels.len(), id)).expect("a group has a user");
        let mut common = std::mem::take(&mut self.scratch);
        common.clone_from(&self[smallest].channels);
        for other in ids.filter(|&id| id != smallest) {
            let (other, mut kept) = (&self[other], 0);
            for index in 0..common.len() {
                common[kept] = common[index];
                kept += usize::from(other.has(common[index]));
            }
            common.truncate(kept);
        }
        let id = if common.len() == self[smallest].channels.len() {
            smallest
        } else {
            let id = self.add(&common);
            prepare(&mut self.sets[id as usize]);
            id
        };
        self.scratch = common;
        id
    }
}

impl std::ops::Index<SetId> for Pool {
    type Output = Set;

    #[inline]
    fn index(&self, id: SetId) -> &Set {
        &self.sets[id as usize]
    }
}
