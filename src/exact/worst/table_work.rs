//! How long the table of longest waits will take.

use itertools::Itertools;

use super::job::Job;
use super::meetings::BLOCK;
use super::scope::{check_memory, set_of};
use super::work::{SIZING_WORK, SLOT_BYTES, SLOT_WORK};
use crate::Result;
use crate::hop::draw::Stream;
use crate::hop::{CycleShape, Start};

/// Nanoseconds under a fresh start: for a slot of a block, for a word of offsets in a slot, and for a first meeting.
const BLOCK_SLOT_WORK: f64 = 6.0;
const WORD_WORK: f64 = 1.5;
const MEETING_WORK: f64 = 6.0;
/// Two users who hop at random meet on one channel in N² slots. All 64 offsets of a word take this many times longer.
const WORD_LIFETIME: f64 = 8.0;
/// Nanoseconds under the other clocks: for comparing a slot, and for passing a channel in the list of recent ones.
const COMPARE_WORK: f64 = 0.2;
const RECENT_WORK: f64 = 1.0;
/// Nanoseconds for playing a slot of a witness.
const WITNESS_WORK: f64 = 40.0;
/// So many private parameters are enough to tell roughly how many are rotations of one another.
const SAMPLED_PRIVATES: usize = 32;

impl Job<'_> {
    /// In nanoseconds, with the witnesses.
    pub fn work_by_table(&self) -> Result<f64> {
        self.check_witness_memory()?;
        let table = self.work_on_the_table()?;
        let longest_wait = joint_slots(self.shapes_of_all_channels()?);
        Ok(table + self.search.count_cases(self.channels) as f64 * longest_wait * WITNESS_WORK)
    }

    /// In nanoseconds. It fails past a limit that no time would lift.
    pub fn work_on_the_table(&self) -> Result<f64> {
        let channels = self.channels as f64;
        let shapes = self.shapes_of_all_channels()?;
        let slots = shapes[0].positions().max(shapes[1].positions()) as f64;
        let joint = joint_slots(shapes);
        let is_fresh = self.start == Some(Start::Fresh);
        check_memory(slots * (4.0 * SLOT_BYTES + if is_fresh { channels / 4.0 } else { 0.0 }))?;

        let privates = [self.privates_of_all_channels(0)? as f64, self.privates_of_all_channels(1)? as f64];
        let roles = self.roles();
        let unordered = |[first, second]: [f64; 2]| (first * second * roles / 2.0).max(1.0);
        let pairs = match (self.search.trials, self.start) {
            (Some(trials), _) => (trials as f64).min(privates[0] * privates[1]) * if is_fresh { roles } else { 1.0 },
            (None, None) => unordered(privates),
            (None, Some(start)) => {
                let originals = self.estimate_originals(slots)?;
                check_memory(originals * slots * SLOT_BYTES)?;
                if start == Start::Fresh { roles * privates[0] * originals } else { unordered([originals; 2]) }
            }
        };
        // Two users meet in about one slot of N, and then pass up to N recent channels.
        let two_periods = 2.0 * joint * (COMPARE_WORK + RECENT_WORK);
        let scan = match self.start {
            // Users with the same private parameter meet in every slot.
            None => two_periods * (1.0 + channels / privates[0]),
            // A user with no private parameter and no role needs only half of the alignments with itself.
            Some(Start::Steady) => {
                two_periods * slots * slots / joint / if privates[0] * roles == 1.0 { 2.0 } else { 1.0 }
            }
            Some(Start::Fresh) => {
                let blocks = (slots / BLOCK as f64).ceil() * joint * BLOCK_SLOT_WORK;
                let words = slots / 64.0 * joint.min(WORD_LIFETIME * channels * channels) * WORD_WORK;
                blocks + words + slots * channels.min(joint / channels) * MEETING_WORK
            }
        };
        let listing = if self.search.trials.is_some() { pairs } else { privates[1] };
        Ok((listing + pairs) * slots * SLOT_WORK + pairs * scan)
    }

    /// From the first private parameter alone.
    fn shapes_of_all_channels(&self) -> Result<[CycleShape; 2]> {
        let all = set_of(1..=self.channels);
        let shape = |role: usize| self.algorithm.cycle(&self.user(&all, role), 0).map(|cycle| cycle.shape());
        Ok([shape(0)?, shape(1)?])
    }

    /// If one pair of private parameters in k gives rotations of one period, there are about k different periods.
    fn estimate_originals(&self, slots: f64) -> Result<f64> {
        let privates = self.privates_of_all_channels(1)?;
        let size = SAMPLED_PRIVATES.min(privates as usize);
        if privates == 1 || size as f64 * slots * SLOT_WORK > SIZING_WORK {
            return Ok(privates as f64);
        }
        let mut stream = Stream::new(0, 0);
        let sample = std::iter::repeat_with(|| stream.below(privates)).unique().take(size);
        let periods = sample.map(|private| self.track_of_all_channels(1, private).map(|track| track.up_to_rotation()));
        let counts = periods.process_results(|periods| periods.counts())?;
        // Each period of the sample is a rotation of itself, and stands for this share of the others.
        let others_alike = counts.values().map(|&count| count * (count - 1)).sum::<usize>() as f64;
        let share = others_alike / (size * (size - 1)) as f64;
        Ok(privates as f64 / (1.0 + share * (privates - 1) as f64))
    }
}

fn joint_slots([first, second]: [CycleShape; 2]) -> f64 {
    first.joint(second).map_or(first.period as f64 * second.period as f64, |joint| joint.positions() as f64)
}
