//! The longest wait of two given periods, with all offsets advanced at once as bits.
//!
//! Fills may always go wrong, so only slots in which both users are certain to be on one common channel count.

use dashu_base::Gcd;
use itertools::Itertools;

use crate::bits::ones;
use crate::hop::Start;

/// The wait of users who may never meet.
pub(super) const NEVER: u64 = u64::MAX;
pub(super) const NOWHERE: u32 = u32::MAX;
/// Words looked at between two reports of progress.
const WORDS_AT_A_TIME: usize = 1 << 22;

/// The slots in which a user is certain to be on one channel, as bits. They go on past the period, so that
/// nothing that is read from them has to wrap round.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lane {
    period: usize,
    words: Box<[u64]>,
}

impl Lane {
    pub fn empty(period: usize) -> Self {
        Self { period, words: vec![0; Self::words(period)].into() }
    }

    pub fn words(period: usize) -> usize {
        2 * period / 64 + 3
    }

    pub fn set(&mut self, slot: usize) {
        let end = self.period + self.period.max(64);
        (slot..end).step_by(self.period).for_each(|bit| self.words[bit / 64] |= 1 << (bit % 64));
    }

    /// The 64 slots from this one on.
    #[inline]
    fn window(&self, slot: usize) -> u64 {
        let [low, high] = [0, 1].map(|next| u128::from(self.words[slot / 64 + next]));
        ((high << 64 | low) >> (slot % 64)) as u64
    }

    fn slots(&self) -> impl Iterator<Item = usize> {
        let all =
            self.words.iter().zip((0..).step_by(64)).flat_map(|(&word, first)| ones(word).map(move |bit| first + bit));
        all.take_while(|&slot| slot < self.period)
    }
}

/// A TTR, and the two positions from which it is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Wait {
    pub ttr: u64,
    pub from: [usize; 2],
}

/// One user's period, to be laid against many others. Each is a lane for every common channel.
/// Under a fresh start this is the user at the start of its period.
pub(super) struct Scanner<'a> {
    start: Option<Start>,
    lanes: &'a [&'a Lane],
    period: usize,
    /// For each slot, the number of its lane.
    slots: Vec<u32>,
    /// The slots that are in a lane, each with that lane's number.
    visits: Vec<(u32, u32)>,
    /// The other user's positions from which they have not met yet: a first position, and bits for the 64 from there.
    waiting: Vec<(usize, u64)>,
    pace: Pace<'a>,
}

/// Calls `pulse` now and then, so that a long scan shows progress and can be stopped.
struct Pace<'a> {
    words: usize,
    pulse: &'a dyn Fn(),
}

impl Pace<'_> {
    #[inline]
    fn add(&mut self, words: usize) {
        self.words += words;
        if self.words >= WORDS_AT_A_TIME {
            self.words = 0;
            (self.pulse)();
        }
    }
}

impl<'a> Scanner<'a> {
    pub fn new(lanes: &'a [&'a Lane], start: Option<Start>, pulse: &'a dyn Fn()) -> Self {
        let period = lanes[0].period;
        let mut slots = Vec::new();
        if start.is_some() {
            slots.resize(period, NOWHERE);
            (0..).zip(lanes).for_each(|(number, lane)| lane.slots().for_each(|slot| slots[slot] = number));
        }
        let visits = (0..).zip(slots.iter().copied()).filter(|&(_, lane)| lane != NOWHERE).collect_vec();
        Self { start, lanes, period, slots, visits, waiting: Vec::new(), pace: Pace { words: 0, pulse } }
    }

    /// The longest wait over all starts, if it is longer than `floor`.
    pub fn longest(&mut self, other: &[&Lane], floor: u64) -> Option<Wait> {
        let wait = match self.start {
            None => self.side_by_side(other, floor),
            Some(Start::Fresh) => self.against_every_offset(other, 0),
            Some(Start::Steady) => self.anywhere_in_both(other, floor),
        };
        (wait.ttr > floor).then_some(wait)
    }

    fn joint_period(&self, other: &[&Lane]) -> usize {
        let period = other[0].period;
        if period == self.period { period } else { period / period.gcd(self.period) * self.period }
    }

    /// From this user's slot `from`, with the other anywhere.
    fn against_every_offset(&mut self, other: &[&Lane], from: usize) -> Wait {
        let period = other[0].period;
        let joint = self.joint_period(other);
        self.waiting.clear();
        self.waiting
            .extend((0..period).step_by(64).map(|first| (first, u64::MAX >> (first + 64).saturating_sub(period))));
        let waiting = &mut self.waiting[..];
        let mut count = period.div_ceil(64);
        let wait =
            |ttr: u64, (first, bits): (usize, u64)| Wait { ttr, from: [from, first + bits.trailing_zeros() as usize] };
        let mut skipped = self.visits.partition_point(|&(slot, _)| (slot as usize) < from);
        for lap in (0..=joint).step_by(self.period) {
            for &(slot, lane) in &self.visits[std::mem::take(&mut skipped)..] {
                let elapsed = lap + slot as usize - from;
                if elapsed >= joint {
                    break;
                }
                let lane = other[lane as usize];
                let ahead = if elapsed < period { elapsed } else { elapsed % period };
                let one_of_the_last = waiting[0];
                let mut kept = 0;
                for index in 0..count {
                    let (first, bits) = waiting[index];
                    let left = bits & !lane.window(first + ahead);
                    // Counting instead of branching: which words run empty cannot be foreseen.
                    waiting[kept] = (first, left);
                    kept += usize::from(left != 0);
                }
                self.pace.add(count);
                if kept == 0 {
                    return wait(elapsed as u64 + 1, one_of_the_last);
                }
                count = kept;
            }
        }
        wait(NEVER, waiting[0])
    }

    /// Starting j slots earlier adds at most j to a wait, so most slots need not be started from.
    fn anywhere_in_both(&mut self, other: &[&Lane], floor: u64) -> Wait {
        let mut longest = Wait { ttr: floor, from: [0; 2] };
        let mut next = Some(self.period - 1);
        while let Some(from) = next {
            let wait = self.against_every_offset(other, from);
            if wait.ttr == NEVER {
                return wait;
            } else if wait.ttr > longest.ttr {
                longest = self.begun_earlier(wait, other);
            }
            next = usize::try_from(longest.ttr - wait.ttr + 1).ok().and_then(|skip| from.checked_sub(skip));
        }
        longest
    }

    /// Moves the start of a finite wait back to just after the meeting before it.
    fn begun_earlier(&self, mut wait: Wait, other: &[&Lane]) -> Wait {
        let periods = [self.period, other[0].period];
        loop {
            let from = [0, 1].map(|user| wait.from[user].checked_sub(1).unwrap_or(periods[user] - 1));
            if other.get(self.slots[from[0]] as usize).is_some_and(|lane| lane.window(from[1]) & 1 == 1) {
                return wait;
            }
            wait = Wait { ttr: wait.ttr + 1, from };
        }
    }

    /// Both at one clock. Gaps that cannot exceed `floor` may be passed over.
    fn side_by_side(&mut self, other: &[&Lane], floor: u64) -> Wait {
        let periods = [self.period, other[0].period];
        let joint = self.joint_period(other);
        // The longest gap so far, as its length and the meeting before it.
        let mut longest = (0, 0);
        let mut first_and_last = None;
        for slot in (0..joint).step_by(64) {
            self.pace.add(other.len());
            let [own, others] = periods.map(|period| if slot < period { slot } else { slot % period });
            let on_one_lane =
                self.lanes.iter().zip(other).fold(0, |all, (a, b)| all | a.window(own) & b.window(others));
            let meetings = on_one_lane & u64::MAX >> (slot + 64).saturating_sub(joint);
            if meetings == 0 {
                continue;
            }
            let earliest = slot + meetings.trailing_zeros() as usize;
            let (first, mut last) = first_and_last.unwrap_or((earliest, earliest));
            let needed = if floor.max(longest.0 as u64) < 64 { 64 } else { 1 };
            for meeting in ones(meetings).take(needed).map(|bit| slot + bit) {
                if meeting - last > longest.0 {
                    longest = (meeting - last, last);
                }
                last = meeting;
            }
            first_and_last = Some((first, slot + meetings.ilog2() as usize));
        }
        let Some((first, last)) = first_and_last else { return Wait { ttr: NEVER, from: [0; 2] } };
        let (ttr, before) = longest.max((first + joint - last, last));
        Wait { ttr: ttr as u64, from: [(before + 1) % joint; 2] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::collection::vec;
    use proptest::prelude::{Strategy, prop_assert_eq, proptest};

    /// Channels 0 and 1 are common. Most slots are on neither, so that waits get long.
    fn period() -> impl Strategy<Value = Vec<u32>> {
        (2..24u32, proptest::sample::select(vec![1, 3, 7, 63, 64, 65, 96, 128, 130]))
            .prop_flat_map(|(channels, length)| vec(0..channels, length))
    }

    fn lanes(slots: &[u32]) -> [Lane; 2] {
        [0, 1].map(|channel| {
            let mut lane = Lane::empty(slots.len());
            slots.iter().positions(|&on| on == channel).for_each(|slot| lane.set(slot));
            lane
        })
    }

    proptest! {
            #![proptest_config(seeded(96))]

            #[test]
            fn bits_equal_playing_slot_by_slot(first in period(), second in period(), floor in 0..200u64) {
                let joint = first.len() / first.len().gcd(second.len()) * second.len();
                let play = |[a, b]: [usize; 2]| {
                    let meet = |t: usize| first[(a + t) % first.len()] == second[(b + t) % second.len()] && first[(a + t) % first.len()] < 2;
                    (0..joint).position(meet).map_or(NEVER, |slot| slot as u64 + 1)
                };
    let own = lanes(&first);
    let other = lanes(&second);
    let own = own.each_ref();
    let other = other.each_ref();
                for start in [None, Some(Start::Fresh), Some(Start::Steady)] {
                    let starts = (0..first.len()).cartesian_product(0..second.len()).map(<[_; 2]>::from);
                    let offsets = first.len().gcd(second.len());
                    let starts = starts.filter(|[a, b]| match start {
                        None => a % offsets == b % offsets,
                        Some(Start::Fresh) => *a == 0,
                        Some(Start::Steady) => true,
                    });
                    let mut waits = starts.map(play);
                    let longest = waits.try_fold(0, |most, ttr| (ttr != NEVER).then(|| ttr.max(most))).unwrap_or(NEVER);
                    for floor in [0, floor, longest - 1, longest.min(NEVER - 1)] {
                        let found = Scanner::new(&own, start, &|| ()).longest(&other, floor);
                        prop_assert_eq!(found.map(|wait| (wait.ttr, play(wait.from))), (longest > floor).then_some((longest, longest)));
                    }
                }
            }
        }
}
