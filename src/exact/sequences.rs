//! Periodic hopping sequences from any source.

use std::collections::BTreeSet;

use dashu_base::Gcd;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::histogram::gaps;
use crate::algebra::ratio::ratio;
use crate::budget::Budget;
use crate::channel::{Channel, Venn};
use crate::error::ensure;
use crate::{Progress, Result, Value, parallel};

/// Nanoseconds for comparing a slot.
const COMPARISON_WORK: f64 = 1.3;
/// The most slots that are compared. The sum of their TTRs fits 128 bits.
const MAX_COMPARISONS: u128 = 1 << 60;
const OTHER_WAY: &str = "use shorter sequences, or ones with a common period";

/// The TTR of sequences in one alignment, over all start slots of their joint period.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alignment {
    /// The mean over the start slots.
    pub ettr: Value,
    /// The worst start slot's TTR.
    pub mttr: Value,
    /// The channels on which they meet, ascending.
    pub channels: Vec<Channel>,
}

/// The TTR of two sequences over all clock offsets.
///
/// At offset d, the second user's clock is d slots ahead. Offsets that differ by a multiple of
/// the gcd of the periods are alike, so only those below it are listed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OffsetSummary {
    /// Over all offsets and start slots, with the channels met on at any offset.
    pub overall: Alignment,
    /// The ETTR and MTTR when one user, either of them, starts its period, and the other is anywhere in its own.
    pub fresh: (Value, Value),
    /// The least offset with the largest MTTR.
    pub worst_offset: usize,
    /// The offsets at which they never meet.
    pub never_meeting: Vec<usize>,
    /// The channels on which they meet whatever the offset.
    pub channels_at_every_offset: Vec<Channel>,
    /// The ETTR and MTTR at each offset.
    pub by_offset: Vec<(Value, Value)>,
}

/// The gaps between the meetings of one period. A gap of g slots holds the TTRs 1..=g.
#[derive(Clone, Copy, Default)]
struct Gaps {
    ttr_sum: u128,
    /// 0 if there is no meeting.
    longest: u64,
}

impl Gaps {
    fn between(meetings: impl Iterator<Item = u64>, period: u64) -> Self {
        gaps(meetings, period).fold(Self::default(), |all, gap| Self {
            ttr_sum: all.ttr_sum + u128::from(gap) * u128::from(gap + 1) / 2,
            longest: all.longest.max(gap),
        })
    }

    fn mean_and_worst(self, starts: u64) -> (Value, Value) {
        match self.longest {
            0 => (Value::Infinite, Value::Infinite),
            longest => (Value::exact(ratio(self.ttr_sum, starts)), Value::exact(longest)),
        }
    }
}

/// The TTRs from the slots in which one sequence starts its period.
#[derive(Clone, Copy, Default)]
struct FreshStarts {
    ttr_sum: u128,
    longest: u64,
    /// The next such slot, and the distance between them.
    next: u64,
    period: u64,
}

impl FreshStarts {
    fn of(&(sequence, ahead): &(&[Channel], usize)) -> Self {
        Self {
            next: ((sequence.len() - ahead) % sequence.len()) as u64,
            period: sequence.len() as u64,
            ..Self::default()
        }
    }

    /// Serves the starts up to slot `last` that still wait.
    #[inline]
    fn meet(&mut self, meeting: u64, last: u64) {
        while self.next <= last {
            let ttr = meeting - self.next + 1;
            self.ttr_sum += u128::from(ttr);
            self.longest = self.longest.max(ttr);
            self.next += self.period;
        }
    }
}

/// What some consecutive offsets give.
struct Offsets {
    gaps: Vec<Gaps>,
    fresh: [FreshStarts; 2],
    anywhere: BTreeSet<Channel>,
    everywhere: BTreeSet<Channel>,
}

impl Offsets {
    fn then(mut self, later: Self) -> Self {
        self.gaps.extend(later.gaps);
        for (own, more) in self.fresh.iter_mut().zip(later.fresh) {
            own.ttr_sum += more.ttr_sum;
            own.longest = own.longest.max(more.longest);
        }
        self.anywhere.extend(later.anywhere);
        self.everywhere.retain(|channel| later.everywhere.contains(channel));
        self
    }
}

/// The TTR of two or more sequences that start together. Each lists one period.
///
/// ```
/// let aligned = hopcheck::exact::aligned_sequences(&[vec![1, 2], vec![1, 3, 3]])?;
/// assert_eq!((aligned.ettr.to_string(), aligned.channels), ("7/2".into(), vec![1]));
/// # Ok::<(), hopcheck::Error>(())
/// ```
pub fn aligned_sequences(sequences: &[Vec<Channel>]) -> Result<Alignment> {
    aligned_within(sequences, Budget::default())
}

pub(super) fn aligned_within(sequences: &[Vec<Channel>], budget: Budget) -> Result<Alignment> {
    Venn::check_users(sequences.len())?;
    let period = joint_period(sequences.iter().map(Vec::len), sequences.len(), budget)?;
    let (gaps, _, channels) = scan(&sequences.iter().map(|sequence| (&sequence[..], 0)).collect_vec(), period);
    let (ettr, mttr) = gaps.mean_and_worst(period);
    Ok(Alignment { ettr, mttr, channels: channels.into_iter().collect() })
}

/// The TTR of two sequences over every offset between their clocks. It costs the product of the periods.
pub fn offset_sequences(first: &[Channel], second: &[Channel], progress: &Progress) -> Result<OffsetSummary> {
    let offsets = first.len().max(1).gcd(second.len());
    let period = joint_period([first.len(), second.len()].into_iter(), offsets, progress.budget)?;
    let count = progress.counter("trying every offset", offsets as u64);
    let one_offset = |offset: u64| {
        let (gaps, fresh, channels) = scan(&[(first, 0), (second, offset as usize)], period);
        count(1);
        Offsets { gaps: vec![gaps], fresh, anywhere: channels.clone(), everywhere: channels }
    };
    let parts = parallel::in_parts(offsets as u64, |part| part.map(one_offset).reduce(Offsets::then));
    let Offsets { gaps, fresh, anywhere, everywhere } =
        parts.into_iter().flatten().reduce(Offsets::then).expect("offset 0 always exists");
    // Wrapping ranks "never" above every gap.
    let (worst_offset, worst) =
        gaps.iter().copied().enumerate().rev().max_by_key(|(_, gaps)| gaps.longest.wrapping_sub(1)).unwrap_or_default();
    let all = Gaps { ttr_sum: gaps.iter().map(|gaps| gaps.ttr_sum).sum(), longest: worst.longest };
    let (ettr, mttr) = all.mean_and_worst(period * offsets as u64);
    let fresh_mean = ratio(fresh[0].ttr_sum, 2 * second.len()) + ratio(fresh[1].ttr_sum, 2 * first.len());
    let fresh = (Value::exact(fresh_mean), Value::exact(fresh[0].longest.max(fresh[1].longest)));
    Ok(OffsetSummary {
        fresh: if worst.longest == 0 { (Value::Infinite, Value::Infinite) } else { fresh },
        overall: Alignment { ettr, mttr, channels: anywhere.into_iter().collect() },
        worst_offset,
        never_meeting: gaps.iter().positions(|gaps| gaps.longest == 0).collect(),
        channels_at_every_offset: everywhere.into_iter().collect(),
        by_offset: gaps.iter().map(|gaps| gaps.mean_and_worst(period)).collect(),
    })
}

pub(super) fn joint_period(mut periods: impl Iterator<Item = usize>, passes: usize, budget: Budget) -> Result<u64> {
    let joint = periods.try_fold(1, |joint: u64, period| {
        ensure!(period > 0, Invalid, "a sequence is empty; list one period of channels for each user");
        let joint = u128::from(joint / joint.gcd(period as u64)) * period as u128;
        ensure!(
            joint * passes as u128 <= MAX_COMPARISONS,
            TooLarge,
            "these periods need more than 2^60 comparisons; {OTHER_WAY}"
        );
        Ok(joint as u64)
    })?;
    budget.check(COMPARISON_WORK * joint as f64 * passes as f64, "comparing these sequences", OTHER_WAY).map(|()| joint)
}

/// Runs the sequences, each from its own position, for one joint period. The fresh starts are the first two's.
fn scan(sequences: &[(&[Channel], usize)], period: u64) -> (Gaps, [FreshStarts; 2], BTreeSet<Channel>) {
    let mut fresh = [&sequences[0], &sequences[1]].map(FreshStarts::of);
    let mut first = None;
    let mut channels = FxHashSet::default();
    // Between two points where some sequence wraps round, plain slices can be compared.
    let stretch = |slot: u64| {
        let tails = sequences
            .iter()
            .map(|&(sequence, ahead)| &sequence[((slot + ahead as u64) % sequence.len() as u64) as usize..]);
        let tails = tails.collect_vec();
        let length = tails.iter().map(|tail| tail.len() as u64).fold(period - slot, u64::min);
        (slot, length, tails)
    };
    let stretches = std::iter::successors(Some(stretch(0)), |&(slot, length, _)| {
        (slot + length < period).then(|| stretch(slot + length))
    });
    let meetings = stretches.flat_map(|(slot, length, tails)| {
        let pairs = tails[0][..length as usize].iter().zip(tails[1]).enumerate();
        let together = pairs.filter(move |&(index, (a, b))| a == b && tails[2..].iter().all(|tail| tail[index] == *a));
        together.map(move |(index, (&channel, _))| (slot + index as u64, channel))
    });
    let slots = meetings.map(|(slot, channel)| {
        channels.insert(channel);
        first.get_or_insert(slot);
        fresh.iter_mut().for_each(|starts| starts.meet(slot, slot));
        slot
    });
    let gaps = Gaps::between(slots, period);
    if let Some(first) = first {
        fresh.iter_mut().for_each(|starts| starts.meet(period + first, period - 1));
    }
    (gaps, fresh, channels.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::collection::vec;
    use proptest::prelude::*;

    /// The TTR from each list of start positions, or `None` if one never meets.
    fn naive(sequences: &[Vec<Channel>], starts: impl Iterator<Item = Vec<usize>>) -> (Value, Value) {
        let ttr = |start: Vec<usize>| {
            (0..420).position(|slot| {
                sequences.iter().zip(&start).map(|(hops, at)| hops[(at + slot) % hops.len()]).all_equal()
            })
        };
        match starts.map(|start| ttr(start).map(|slot| slot + 1)).collect::<Option<Vec<usize>>>() {
            Some(ttrs) => {
                (Value::exact(ratio(ttrs.iter().sum::<usize>(), ttrs.len())), Value::exact(*ttrs.iter().max().unwrap()))
            }
            None => (Value::Infinite, Value::Infinite),
        }
    }

    proptest! {
        #![proptest_config(seeded(128))]

        #[test]
        fn aligned_sequences_equal_every_start_slot(sequences in vec(vec(1..3u64, 1..8), 2..5)) {
            let found = aligned_sequences(&sequences).unwrap();
            prop_assert_eq!((found.ettr, found.mttr), naive(&sequences, (0..420).map(|start| vec![start; 4])));
        }

        #[test]
        fn offsets_equal_every_pair_of_positions(sequences in vec(vec(1..4u64, 1..8), 2)) {
            let found = offset_sequences(&sequences[0], &sequences[1], &Progress::default()).unwrap();
            let positions = sequences.iter().map(|hops| 0..hops.len()).multi_cartesian_product();
            prop_assert_eq!(&found.by_offset[found.worst_offset].1, &found.overall.mttr);
            prop_assert_eq!((found.overall.ettr, found.overall.mttr), naive(&sequences, positions));
            for (offset, values) in found.by_offset.into_iter().enumerate() {
                prop_assert_eq!(found.never_meeting.contains(&offset), values.0 == Value::Infinite);
                prop_assert_eq!(values, naive(&sequences, (0..420).map(|start| vec![start, start + offset])));
            }
        }
    }
}
