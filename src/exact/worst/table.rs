//! The worst cases of an algorithm that ignores the set, without listing any sets.
//!
//! All users follow the cycles of a user who has every channel, so one table of the longest waits serves every core.
//! The sizes of the sets do not matter, except that a user with one channel is always on it.

use std::collections::hash_map::Entry;

use itertools::{Itertools, iproduct};
use rustc_hash::{FxHashMap, FxHashSet};

use super::job::Job;
use super::meetings::{BLOCK, alignments, for_each_meeting, from_any_slot, from_the_start, no_waits};
use super::roster::track;
use super::scan::{Lane, NEVER, Wait};
use super::scope::{Found, Profile, set_of};
use crate::exact::track::Track;
use crate::hop::Start;
use crate::hop::draw::Stream;
use crate::{Result, parallel};

/// A wait, and the private parameters of the two users.
#[derive(Clone, Copy)]
struct Record {
    wait: Wait,
    privates: [u64; 2],
}

/// Entry j is the longest wait of users with j channels outside their core.
pub(super) struct Table(Vec<Record>);

/// One private parameter of one user, and those of the other user to try it with.
struct Pairing {
    role: usize,
    private: u64,
    partners: Vec<u64>,
}

impl Table {
    fn new(channels: u64) -> Self {
        Self(no_waits(channels as usize).into_iter().map(|wait| Record { wait, privates: [0; 2] }).collect())
    }

    /// A tie stays with the earlier record, so the result is the same however the work was split.
    fn absorb(&mut self, later: impl IntoIterator<Item = Record>) {
        for (record, later) in self.0.iter_mut().zip(later) {
            if later.wait.ttr > record.wait.ttr {
                *record = later;
            }
        }
    }

    /// The least number of channels on which two users who have them all are certain to meet.
    pub fn diversity(&self) -> u64 {
        self.0.iter().filter(|record| record.wait.ttr != NEVER).count() as u64
    }
}

impl Job<'_> {
    /// The worst case of each profile, and the table if one of them needed it.
    pub fn search_by_table(&self) -> Result<(Vec<Found>, Option<Table>)> {
        let profiles = self.tabled_profiles();
        let table = profiles.iter().any(|profile| !profile.sizes.contains(&1)).then(|| self.table()).transpose()?;
        let mut parked = [None; 2];
        for (role, record) in parked.iter_mut().enumerate() {
            if profiles.iter().any(|profile| profile.sizes[role] == 1 && profile.sizes[1 - role] > 1) {
                *record = Some(self.wait_for_a_parked_user(role)?);
            }
        }
        let count = self.search.progress.counter("finding the witnesses", profiles.len() as u64);
        let mut tracks = FxHashMap::default();
        let mut witness = |&profile: &Profile| {
            count(1);
            let record = match (profile.sizes.map(|size| size == 1), &table) {
                ([false, false], Some(table)) => table.0[(self.channels - profile.core) as usize],
                ([first, _], _) => parked[usize::from(!first)].filter(|_| profile.sizes != [1, 1]).unwrap_or(AT_ONCE),
            };
            // A parked user meets the other whenever that one asks for its channel.
            let keys = [0, 1].map(|role| if profile.sizes[role] == 1 { 1 - role } else { role });
            let from = keys.map(|role| record.wait.from[role]);
            let keys = keys.map(|role| (role, record.privates[role]));
            tracks.retain(|key, _| keys.contains(key));
            for key in keys {
                if let Entry::Vacant(entry) = tracks.entry(key) {
                    entry.insert(self.track_of_all_channels(key.0, key.1)?);
                }
            }
            let sets =
                self.sets_that_miss(keys.each_ref().map(|key| &tracks[key]), Wait { from, ..record.wait }, profile);
            self.found(sets.map(set_of), record.privates, record.wait)
        };
        Ok((profiles.iter().map(&mut witness).try_collect()?, table))
    }

    /// Where the sizes are free, the smallest that are as bad as any.
    fn tabled_profiles(&self) -> Vec<Profile> {
        self.search.profiles_on(self.channels, |core| [core.max(2); 2])
    }

    /// For two users who have all channels, over all private parameters or over the search's random ones.
    pub fn table(&self) -> Result<Table> {
        let pairings = self.pairings()?;
        let total = pairings.iter().map(|pairing| pairing.partners.len() as u64).sum();
        let count = self.search.progress.counter("trying the private parameters", total);
        let mut table = Table::new(self.channels);
        for Pairing { role, private, partners } in pairings {
            let own = self.track_of_all_channels(role, private)?;
            let lanes = (self.start == Some(Start::Fresh)).then(|| Lane::of_codes(&own, self.channels as usize));
            let with_partner = |&partner: &u64| {
                let lead = self.track_of_all_channels(1 - role, partner)?;
                let mut of_pair = Table::new(self.channels);
                for waits in self.scan([&lead, &own], lanes.as_deref(), &|| count(0)) {
                    of_pair.absorb(waits.into_iter().map(|wait| {
                        let mut record = Record { wait, privates: [partner, private] };
                        record.wait.from.rotate_left(1 - role);
                        record.privates.rotate_left(1 - role);
                        record
                    }));
                }
                count(1);
                Ok(of_pair)
            };
            parallel::try_map(&partners, with_partner)?.into_iter().for_each(|part| table.absorb(part.0));
        }
        Ok(table)
    }

    /// The longest waits of two tracks, in parts. A fresh start needs the lanes of the second.
    fn scan(&self, tracks: [&Track; 2], lanes: Option<&[Lane]>, pulse: &(dyn Fn() + Sync)) -> Vec<Vec<Wait>> {
        if let Some(lanes) = lanes {
            let offsets = tracks[1].slots.len();
            let blocks = (0..offsets).step_by(BLOCK).map(|first| first..offsets.min(first + BLOCK)).collect_vec();
            return parallel::map(&blocks, |block| from_the_start(tracks[0], lanes, block.clone(), pulse));
        }
        let alignments = if self.start.is_some() { alignments(tracks) } else { 1 };
        parallel::in_parts(alignments as u64, |part| {
            let mut waits = no_waits(self.channels as usize);
            for ahead in part {
                pulse();
                from_any_slot(tracks, ahead as usize, &mut waits, pulse);
            }
            waits
        })
    }

    /// Under a fresh start, the partners are the ones who have just begun.
    fn pairings(&self) -> Result<Vec<Pairing>> {
        let is_fresh = self.start == Some(Start::Fresh);
        let has_roles = self.algorithm.has_roles();
        let roles = if is_fresh && has_roles { &[1, 0][..] } else { &[1] };
        let mut pairings = Vec::new();
        if let Some(drawn) = self.drawn_privates()? {
            for (privates, &role) in iproduct!(drawn, roles) {
                pairings.push(Pairing { role, private: privates[role], partners: vec![privates[1 - role]] });
            }
            return Ok(pairings);
        }
        for &role in roles {
            let own = self.originals(role)?;
            let partners = match self.start {
                Some(Start::Steady) if has_roles => self.originals(1 - role)?,
                Some(Start::Steady) => own.clone(),
                Some(Start::Fresh) | None => (0..self.privates_of_all_channels(1 - role)?).collect(),
            };
            for private in own {
                let is_needed = |&partner: &u64| is_fresh || has_roles || partner <= private;
                pairings.push(Pairing {
                    role,
                    private,
                    partners: partners.iter().copied().filter(is_needed).collect(),
                });
            }
        }
        Ok(pairings)
    }

    /// The different pairs of private parameters that the search's trials draw, if it has trials.
    fn drawn_privates(&self) -> Result<Option<Vec<[u64; 2]>>> {
        let Some(trials) = self.search.trials else { return Ok(None) };
        let counts = [self.privates_of_all_channels(0)?, self.privates_of_all_channels(1)?];
        let pairs = usize::try_from(counts[0].saturating_mul(counts[1])).unwrap_or(usize::MAX);
        let mut stream = Stream::new(self.search.seed, 0);
        Ok(Some((0..trials).map(|_| counts.map(|count| stream.below(count))).unique().take(pairs).collect()))
    }

    /// The private parameters that give no rotation of an earlier one. Only they need a look where a user is anywhere
    /// in its period. Under a common clock all do.
    fn originals(&self, role: usize) -> Result<Vec<u64>> {
        let privates = self.privates_of_all_channels(role)?;
        if self.start.is_none() || privates == 1 {
            return Ok((0..privates).collect());
        }
        let mut rotations = FxHashSet::default();
        let mut originals = Vec::new();
        for private in 0..privates {
            self.search.progress.report("listing the periods", private, privates);
            if rotations.insert(self.track_of_all_channels(role, private)?.up_to_rotation()) {
                originals.push(private);
            }
        }
        Ok(originals)
    }

    /// The user in this role has one channel, so the wait is the other's longest time between two visits to a channel.
    fn wait_for_a_parked_user(&self, parked: usize) -> Result<Record> {
        let role = 1 - parked;
        let privates = match self.drawn_privates()? {
            Some(drawn) => drawn.into_iter().map(|privates| privates[role]).collect(),
            None => self.originals(role)?,
        };
        let mut longest = AT_ONCE;
        for private in privates {
            let track = self.track_of_all_channels(role, private)?;
            let mut waits = no_waits(self.channels as usize);
            from_any_slot([&track; 2], 0, &mut waits, &|| self.search.progress.report("finding the gaps", 0, 0));
            let mut record = Record { wait: waits[waits.len() - 1], privates: [0; 2] };
            record.privates[role] = private;
            if self.start.is_some() {
                record.wait.from[parked] = 0;
            }
            if record.wait.ttr > longest.wait.ttr {
                longest = record;
            }
        }
        Ok(longest)
    }

    /// Sets of this profile whose common channels are not met before the wait ends.
    fn sets_that_miss(&self, tracks: [&Track; 2], wait: Wait, profile: Profile) -> [Vec<u64>; 2] {
        let slots = if wait.ttr == NEVER { tracks[0].joint_shape(tracks[1]).positions() } else { wait.ttr - 1 };
        let mut is_met = vec![false; self.channels as usize];
        for_each_meeting(tracks, wait.from, slots, &|| (), |_, code| is_met[code as usize] = true);
        let (missed, met): (Vec<u64>, Vec<u64>) = (1..=self.channels).partition(|&label| !is_met[label as usize - 1]);
        profile.sets_from(&[missed, met].concat())
    }

    pub fn privates_of_all_channels(&self, role: usize) -> Result<u64> {
        self.algorithm.privates(&self.user(&set_of(1..=self.channels), role))
    }

    /// The code of a channel is its label less one.
    pub fn track_of_all_channels(&self, role: usize, private: u64) -> Result<Track> {
        let all = set_of(1..=self.channels);
        let pulse = || self.search.progress.report("listing the periods", 0, 0);
        track(self.algorithm, &self.user(&all, role), private, all.channels(), self.start, &pulse)
    }
}

/// Two users who have the same single channel.
const AT_ONCE: Record = Record { wait: Wait { ttr: 1, from: [0; 2] }, privates: [0; 2] };
