//! Sequences from any source with blank slots, each filled uniformly from its own sequence's channels.
//!
//! Worst cases and channels count only the certain meetings, as [`sequences`](super::sequences) finds them when no
//! blank matches anything. The means count the fills too.

use dashu_base::Gcd;
use dashu_int::UBig;
use itertools::Itertools;

use super::periodic::stretch::{MAX_BASE, Slot, cost};
use super::periodic::sums::Sums;
use super::periodic::{MAX_WORDS, SLOTS_AT_A_TIME};
use super::sequences::{Alignment, OffsetSummary, aligned_within, joint_period, offset_sequences};
use crate::algebra::factored::Factored;
use crate::channel::{Channel, ChannelSet};
use crate::{Error, Progress, Result, Value, parallel};

/// `None` is a blank slot.
type Hops = Vec<Option<Channel>>;

/// As [`aligned_sequences`](super::aligned_sequences).
pub(crate) fn aligned_with_blanks(sequences: &[Hops], progress: &Progress) -> Result<Alignment> {
    let fills = Fills::new(sequences)?;
    let period = joint_period(sequences.iter().map(Vec::len), sequences.len(), progress.budget)?;
    fills.check_size(period, 1, &Value::exact(1), progress)?;
    let certain = aligned_within(&fills.certain(), progress.budget)?;
    if fills.base == 1 {
        return Ok(certain);
    }
    fills.check_size(period, 1, &certain.mttr, progress)?;
    let sums = fills.sums(0, period, |_| true, &progress.counter("filling the blanks", period));
    Ok(Alignment { ettr: mean(&[(&sums, period)], progress)?, ..certain })
}

/// As [`offset_sequences`], but `by_offset` may be empty unless `with_each`. Users never meet at an offset only if no
/// fills can make them.
pub(crate) fn offsets_with_blanks(
    sequences: &[Hops; 2],
    with_each: bool,
    progress: &Progress,
) -> Result<OffsetSummary> {
    let fills = Fills::new(sequences)?;
    let periods = sequences.each_ref().map(|hops| hops.len() as u64);
    let offsets = periods[0].gcd(periods[1]);
    let period = joint_period(sequences.iter().map(Vec::len), offsets as usize, progress.budget)?;
    let passes = if with_each { 5 } else { 3 } * offsets;
    fills.check_size(period, passes, &Value::exact(1), progress)?;
    let certain = fills.certain();
    let mut summary = offset_sequences(&certain[0], &certain[1], progress)?;
    if fills.base == 1 {
        return Ok(summary);
    }
    fills.check_size(period, passes, &summary.overall.mttr, progress)?;
    let count = progress.counter("filling the blanks", 3 * offsets * period);
    let silent = Progress::default();
    let empty = || [(); 3].map(|()| Sums::new(fills.base));
    let parts = parallel::in_parts(offsets, |part| {
        let mut all = empty();
        let mut each = Vec::new();
        for offset in part {
            let begins = |user: usize| move |slot: u64| (slot + offset * user as u64).is_multiple_of(periods[user]);
            let anywhere = fills.sums(offset, period, |_| true, &count);
            let own = if with_each { mean(&[(&anywhere, period)], &silent)? } else { Value::Infinite };
            each.push((!anywhere.hopeless.is_zero(), own));
            let fresh = [0, 1].map(|user| fills.sums(offset, period, begins(user), &count));
            all.iter_mut().zip([anywhere].into_iter().chain(fresh)).for_each(|(all, sums)| all.absorb(sums));
        }
        Ok((all, each))
    });
    let mut all = empty();
    let mut each = Vec::new();
    for part in parts {
        let (sums, more) = (part as Result<_>)?;
        all.iter_mut().zip(sums).for_each(|(all, sums)| all.absorb(sums));
        each.extend(more);
    }
    summary.overall.ettr = mean(&[(&all[0], period * offsets)], progress)?;
    summary.fresh.0 = mean(&[(&all[1], 2 * periods[1]), (&all[2], 2 * periods[0])], progress)?;
    summary.never_meeting = each.iter().positions(|(is_hopeless, _)| *is_hopeless).collect();
    let worst_cases = summary.by_offset.into_iter().map(|(_, worst)| worst);
    summary.by_offset = each.into_iter().map(|(_, mean)| mean).zip(worst_cases).filter(|_| with_each).collect();
    Ok(summary)
}

/// The sum of each one's total, divided by its number.
fn mean(parts: &[(&Sums, u64)], progress: &Progress) -> Result<Value> {
    if parts.iter().any(|(sums, _)| !sums.hopeless.is_zero()) {
        return Ok(Value::Infinite);
    } else if parts.iter().any(|(sums, _)| sums.words() > MAX_WORDS) {
        return Err(Error::TooLarge(
            "the exact means of these sequences have too many digits; use shorter ones".into(),
        ));
    }
    let totals = parts.iter().map(|(sums, starts)| sums.total(0, &UBig::from(*starts), progress)).collect_vec();
    Ok(Value::Exact(Factored::sum(&totals, &crate::Progress::default()).reduced()))
}

struct Fills<'a> {
    sequences: &'a [Hops],
    sets: Vec<ChannelSet>,
    core: u64,
    /// The product of the sizes of the sets that fill blanks.
    base: u64,
}

impl<'a> Fills<'a> {
    fn new(sequences: &'a [Hops]) -> Result<Self> {
        let set = |hops: &Hops| ChannelSet::new(hops.iter().flatten().copied().unique());
        let has_blanks = sequences.iter().flatten().any(Option::is_none);
        let sets: Vec<ChannelSet> = sequences.iter().filter(|_| has_blanks).map(set).try_collect()?;
        let core = sets.iter().cloned().map(Some).reduce(|a, b| a?.intersection(&b?)).flatten();
        let mut filling = sequences.iter().zip(&sets).filter(|(hops, _)| hops.contains(&None));
        let base = filling
            .try_fold(1u64, |base, (_, set)| base.checked_mul(set.size() as u64))
            .filter(|&base| base <= MAX_BASE);
        let base = base.ok_or_else(|| {
            Error::TooLarge("one slot has more than 2^48 ways to fill its blanks; use fewer sequences".into())
        })?;
        Ok(Self { sequences, core: core.map_or(0, |core| core.size() as u64), sets, base })
    }

    /// For so many passes over the joint period, with no gap between certain meetings longer than `longest`.
    fn check_size(&self, period: u64, passes: u64, longest: &Value, progress: &Progress) -> Result<()> {
        let longest = (longest.to_f64() as u64).min(period);
        let slot =
            cost(self.base, longest, longest, true) / longest.max(10) as f64 + 10.0 * self.sequences.len() as f64;
        let work = if self.base == 1 { 0.0 } else { slot * period as f64 * passes as f64 };
        progress.budget.check(work, "the exact means of these sequences with their blanks", "use shorter ones")
    }

    /// The sequences with a label of their own for their blanks, or with the only channel that they can take.
    fn certain(&self) -> Vec<Vec<Channel>> {
        let mut unused = (0..=Channel::MAX).rev().filter(|&label| !self.sets.iter().any(|set| set.contains(label)));
        let filled = |(user, hops): (usize, &Hops)| {
            let blank = match self.sets.get(user).map(ChannelSet::channels) {
                Some(&[only]) => only,
                _ => unused.next().expect("the sets cannot hold every label"),
            };
            hops.iter().map(|hop| hop.unwrap_or(blank)).collect()
        };
        self.sequences.iter().enumerate().map(filled).collect()
    }

    /// Over one joint period, with the second user `offset` slots ahead.
    fn sums(&self, offset: u64, period: u64, is_start: impl Fn(u64) -> bool, count: &dyn Fn(u64)) -> Sums {
        let mut hops = Vec::with_capacity(self.sequences.len());
        let slot = |slot: u64| {
            let at = |(user, hops): (usize, &Hops)| {
                hops[((slot + if user == 1 { offset } else { 0 }) % hops.len() as u64) as usize]
            };
            hops.clear();
            hops.extend(self.sequences.iter().enumerate().map(at));
            if (slot + 1).is_multiple_of(SLOTS_AT_A_TIME) {
                count(SLOTS_AT_A_TIME);
            }
            Slot { hits: self.hits(&hops), is_start: is_start(slot) }
        };
        let mut sums = Sums::new(self.base);
        sums.add_cycle((0..period).map(slot), 1);
        count(period % SLOTS_AT_A_TIME);
        sums
    }

    /// The chance that all meet, times the base.
    fn hits(&self, hops: &[Option<Channel>]) -> u64 {
        let filling = || hops.iter().zip(&self.sets).filter(|(hop, _)| hop.is_none()).map(|(_, set)| set);
        let channels = match hops.iter().flatten().all_equal_value() {
            Ok(&channel) => filling().all(|set| set.contains(channel)).into(),
            Err(_) if hops.iter().all(Option::is_none) => self.core,
            Err(_) => 0,
        };
        if channels == 0 { 0 } else { self.base / filling().map(|set| set.size() as u64).product::<u64>() * channels }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::{Query, ettr};
    use crate::hop::{Cycle, Own, Periodic, User};
    use crate::testing::{STARTS, seeded, under};
    use crate::{Protocol, Scenario, Strategy};
    use proptest::collection::vec;
    use proptest::option::weighted;
    use proptest::prelude::{prop_assert_eq, prop_assume, proptest};

    struct Given([Hops; 2]);

    impl Periodic for Given {
        fn cycle(&self, user: &User, _: u64) -> Result<Cycle> {
            Ok(Cycle::listed(self.0[usize::from(user.is_second)].clone()))
        }

        fn has_roles(&self) -> bool {
            true
        }
    }

    fn as_an_algorithm(pair: &[Hops; 2]) -> [(Value, Value); 3] {
        let sets = pair.iter().map(|hops| ChannelSet::new(hops.iter().flatten().copied()).unwrap());
        let scenario = Scenario::from_sets(sets.collect()).unwrap();
        let protocol = Protocol::own(Own::new("given", Given(pair.clone())), Strategy::Generic);
        let ttrs = STARTS.map(|start| ettr(&scenario, &under(protocol.clone(), start), &Query::mean_only()).unwrap());
        ttrs.map(|ttr| (ttr.ettr, ttr.mttr))
    }

    proptest! {
            #![proptest_config(seeded(128))]

            #[test]
            fn two_sequences_equal_the_algorithm_that_gives_them(pair in vec(vec(weighted(0.8, 1..4u64), 1..7), 2)) {
                prop_assume!(pair.iter().all(|hops| hops.iter().any(Option::is_some)));
    let pair = <[Hops; 2]>::try_from(pair).unwrap();
    let silent = Progress::default();
    let aligned = aligned_with_blanks(&pair, &silent).unwrap();
    let all = offsets_with_blanks(&pair, true, &silent).unwrap();
                prop_assert_eq!([(aligned.ettr, aligned.mttr), all.fresh, (all.overall.ettr, all.overall.mttr)], as_an_algorithm(&pair));
                for (offset, values) in all.by_offset.into_iter().enumerate() {
                    let mut shifted = pair.clone();
                    shifted[1].rotate_left(offset);
                    prop_assert_eq!(all.never_meeting.contains(&offset), values.0 == Value::Infinite);
                    prop_assert_eq!(&values, &as_an_algorithm(&shifted)[0]);
                }
            }
        }

    #[test]
    fn three_users_meet_by_their_fills() {
        let sequences = [
            vec![Some(1), Some(2), None],
            vec![Some(1), Some(2), None],
            vec![None, Some(3), None, None, Some(1), None, None, Some(2), None],
        ];
        let found = aligned_with_blanks(&sequences, &Progress::default()).unwrap();
        assert_eq!((found.mttr.to_string(), found.channels), ("9".into(), vec![2]));
        let misses = [2.0 / 3.0, 1.0, 5.0 / 6.0, 2.0 / 3.0, 1.0, 5.0 / 6.0, 2.0 / 3.0, 0.0, 5.0 / 6.0];
        let from = |start: usize| (0..9).rev().fold(0.0, |later, slot| 1.0 + misses[(start + slot) % 9] * later);
        assert!((found.ettr.to_f64() - (0..9).map(from).sum::<f64>() / 9.0).abs() < 1e-12);
    }
}
