//! Two users with given sets, and the equally likely ways in which they start.

use dashu_base::Gcd;
use rustc_hash::FxHashMap;

use crate::channel::{Channel, ChannelSet};
use crate::exact::track::Track;
use crate::hop::per_user::PerUserSequence;
use crate::hop::{CycleShape, Periodic, Start, User};
use crate::order::Ordered;
use crate::{Progress, Result};

/// In a track, a channel that the other user lacks. A common channel stands as its position in the core.
const ELSEWHERE: u32 = u32::MAX - 1;
const BLANK: u32 = u32::MAX;

/// A track of a user, and how many of its private parameters give it.
struct Counted {
    track: Track,
    times: u64,
}

pub(super) struct Pair {
    /// Every chance of a meeting is a multiple of 1/base.
    pub base: u64,
    /// The hits where only the first user is blank, only the second, or both.
    blank_hits: [u64; 3],
    start: Option<Start>,
    privates: [u64; 2],
    /// For a user at a given clock. Under a steady start nobody is.
    pinned: [Vec<Counted>; 2],
    /// For a user anywhere in its period, one of each set of rotations. Under a common clock nobody is.
    roaming: [Vec<Counted>; 2],
}

/// A track for each user. It has a run for each way to lay one against the other.
pub(super) struct Family<'a> {
    pair: &'a Pair,
    tracks: [&'a Track; 2],
    /// The user whose position tells the runs apart.
    shifted: usize,
    pub runs: u64,
    /// The shape of both tracks side by side.
    pub joint: CycleShape,
    /// Each start has the probability `times` / `cases`.
    pub times: u64,
    pub cases: u128,
}

/// One way to lay two tracks against each other.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// Where each user is in its first slot.
    from: [u64; 2],
    pub shape: CycleShape,
    /// Whether every slot of its period is a start, or only the run's first. Then it has no opening.
    pub starts_anywhere: bool,
}

impl Run {
    /// The slots in which users start.
    pub fn starts(&self) -> u64 {
        if self.starts_anywhere { self.shape.period } else { 1 }
    }
}

impl Pair {
    /// The sets have a channel in common. `admit` is told each period before it is written out, and may refuse.
    pub fn new(
        algorithm: &dyn Periodic,
        channels: u64,
        sets: &[ChannelSet],
        start: Option<Start>,
        progress: &Progress,
        admit: &dyn Fn(u128) -> Result<()>,
    ) -> Result<Self> {
        let core = sets[0].intersection(&sets[1]).expect("an empty core needs no method");
        let [n1, n2, n12] = [&sets[0], &sets[1], &core].map(|set| set.size() as u64);
        let mut privates = [0; 2];
        let mut pinned = [vec![], vec![]];
        let mut roaming = [vec![], vec![]];
        for index in 0..2 {
            let user = PerUserSequence::Periodic(algorithm).user(channels, &sets[index], index);
            privates[index] = algorithm.privates(&user)?;
            let tracks = list(algorithm, &user, privates[index], core.channels(), start, progress, admit)?;
            if start.is_some() {
                roaming[index] = distinct(tracks.iter().map(Track::up_to_rotation));
            }
            if start != Some(Start::Steady) {
                pinned[index] = distinct(tracks.into_iter());
            }
        }
        let has_blanks = pinned.iter().chain(&roaming).flatten().any(|one| one.track.slots.contains(&BLANK));
        let common = n1.gcd(n2).gcd(n12);
        let base = if has_blanks { n1 * n2 / common } else { 1 };
        Ok(Self { base, blank_hits: [n2, n1, n12].map(|hits| hits / common), start, privates, pinned, roaming })
    }

    /// The tracks of both users, for each user who may be the one at a fresh start.
    fn sides(&self) -> impl Iterator<Item = ([&[Counted]; 2], usize)> {
        let pinned = &self.pinned;
        let roaming = &self.roaming;
        let (first, second): ([&[Counted]; 2], Option<[&[Counted]; 2]>) = match self.start {
            None => ([&pinned[0], &pinned[1]], None),
            Some(Start::Fresh) => ([&pinned[0], &roaming[1]], Some([&roaming[0], &pinned[1]])),
            Some(Start::Steady) => ([&roaming[0], &roaming[1]], None),
        };
        [(first, 1)].into_iter().chain(second.map(|tracks| (tracks, 0)))
    }

    pub fn families(&self) -> u64 {
        self.sides().map(|([first, second], _)| first.len() as u64 * second.len() as u64).sum()
    }

    pub fn family(&self, index: u64) -> Family<'_> {
        let (first, second, shifted) = self.tracks_of_family(index as usize);
        let tracks = [&first.track, &second.track];
        let joint = first.track.joint_shape(&second.track);
        let offsets = tracks[0].shape.period.gcd(tracks[1].shape.period);
        let positions = tracks[shifted].shape.positions();
        let (runs, starts) = match self.start {
            None => (1 + joint.opening, joint.positions()),
            Some(Start::Fresh) => (positions, 2 * positions),
            Some(Start::Steady) => (offsets, offsets * joint.period),
        };
        Family {
            pair: self,
            tracks,
            shifted,
            runs,
            joint,
            times: first.times * second.times,
            cases: u128::from(starts) * u128::from(self.privates[0] * self.privates[1]),
        }
    }

    /// The two tracks of a family, and the user who is shifted.
    fn tracks_of_family(&self, mut index: usize) -> (&Counted, &Counted, usize) {
        for ([firsts, seconds], shifted) in self.sides() {
            if index < firsts.len() * seconds.len() {
                return (&firsts[index / seconds.len()], &seconds[index % seconds.len()], shifted);
            }
            index -= firsts.len() * seconds.len();
        }
        unreachable!("the index is below the number of families")
    }

    pub fn longest_period(&self) -> u64 {
        self.pinned.iter().chain(&self.roaming).flatten().map(|one| one.track.shape.positions()).fold(1, u64::max)
    }
}

impl Family<'_> {
    /// Under a common clock each slot of an opening begins a run, and the last run is the period.
    pub fn run(&self, index: u64) -> Run {
        let from = [0, 1].map(|user| if user == self.shifted || self.pair.start.is_none() { index } else { 0 });
        let left = |user: usize| self.tracks[user].shape.opening.saturating_sub(from[user]);
        let shape = CycleShape { opening: left(0).max(left(1)), ..self.joint };
        Run { from, shape, starts_anywhere: self.pair.start != Some(Start::Fresh) && shape.opening == 0 }
    }

    /// The chance of a meeting times the base, in each slot of a run after its first `skipped`, for ever.
    pub fn hits(&self, run: Run, skipped: u64) -> impl Iterator<Item = u64> {
        let base = self.pair.base;
        let [first_blank, second_blank, both_blank] = self.pair.blank_hits;
        let [first, second] = [0, 1].map(|user| self.tracks[user].after(run.from[user] + skipped));
        first.zip(second).map(move |channels| match channels {
            (ELSEWHERE, _) | (_, ELSEWHERE) => 0,
            (BLANK, BLANK) => both_blank,
            (BLANK, _) => first_blank,
            (_, BLANK) => second_blank,
            (first, second) => u64::from(first == second) * base,
        })
    }
}

/// One track for each private parameter. `admit` gets the slots of all, as far as they can be foreseen.
fn list(
    algorithm: &dyn Periodic,
    user: &User,
    privates: u64,
    core: &[Channel],
    start: Option<Start>,
    progress: &Progress,
    admit: &dyn Fn(u128) -> Result<()>,
) -> Result<Vec<Track>> {
    let code = |channel: Channel| core.binary_search(&channel).map_or(ELSEWHERE, |position| position as u32);
    let mut listed = 0;
    let track = |private: u64| {
        progress.report("listing the periods", private, privates);
        let cycle = algorithm.cycle(user, private)?;
        admit(listed + u128::from(privates - private) * u128::from(cycle.shape().positions()))?;
        listed += u128::from(cycle.shape().positions());
        Ok(Track::new(&cycle, start, |wanted| user.certain(wanted).map_or(BLANK, code)))
    };
    (0..privates).map(track).collect()
}

/// In order of first appearance.
fn distinct(tracks: impl Iterator<Item = Track>) -> Vec<Counted> {
    let mut seen: FxHashMap<Track, (usize, u64)> = FxHashMap::default();
    for (index, track) in tracks.enumerate() {
        seen.entry(track).or_insert((index, 0)).1 += 1;
    }
    seen.into_iter()
        .ordered_by_key(|(_, (index, _))| *index)
        .map(|(track, (_, times))| Counted { track, times })
        .collect()
}
