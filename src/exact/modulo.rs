//! Synchronous `modulo`, played out from every start slot of its period.

use std::ops::Range;

use itertools::Itertools;

use super::histogram::Histogram;
use super::placements::{count_placements, placements};
use super::refusal::regions;
use crate::budget::Budget;
use crate::channel::{Channel, ChannelSet, Venn};
use crate::error::ensure;
use crate::hop::Modulo;
use crate::parameter::SIMULATE;
use crate::strategy::{Strategy, Team};
use crate::{Error, Progress, Protocol, Result, Scenario, parallel};

/// The longest period. Its gaps are kept in memory.
const MAX_PERIOD: u64 = 1 << 25;
/// The most start slots over all placements, which are counted in 64 bits.
const MAX_STARTS: u128 = 1 << 62;
/// Nanoseconds for looking at a channel.
const CHANNEL_WORK: f64 = 4.5;
/// What a user's hop costs besides its channels, in channels.
const HOP_CHANNELS: u128 = 30;
/// Likewise for a run that plays no slot.
const RUN_CHANNELS: u128 = 100_000;
/// Writing out a placement costs as much as this many hops of each user.
const PLACING_HOPS: u128 = 40;
const PLACEMENTS_AT_A_TIME: usize = 1 << 10;

/// Refuses if `repeats` runs would be too much work.
pub(super) fn check_size(scenario: &Scenario, protocol: &Protocol, repeats: u64, budget: Budget) -> Result<()> {
    let work = repeats as f64 * CHANNEL_WORK * channels_looked_at(scenario, protocol)?;
    let over = if scenario.sets().is_some() { "these sets" } else { "all placements of these sizes" };
    budget.check(work, format_args!("playing modulo on {over}"), format_args!("use {SIMULATE}"))
}

fn channels_looked_at(scenario: &Scenario, protocol: &Protocol) -> Result<f64> {
    let venn = regions(scenario)?;
    let period = Modulo::new(scenario.channels(), protocol.generator)?.period();
    if venn.core() == venn.union() {
        return Ok(RUN_CHANNELS as f64);
    }
    ensure!(
        period <= MAX_PERIOD,
        TooLarge,
        "the {period} start slots of modulo are past the limit of 2^25, which is a limit of memory; use {SIMULATE}"
    );
    let sizes = venn.sizes();
    let hop: u128 = venn.equal_users().iter().map(|class| u128::from(sizes[class[0] - 1]) + HOP_CHANNELS).sum();
    let slot = match protocol.strategy {
        // One pass of the vector kernel serves all start slots.
        Strategy::Generic => hop / 8,
        // Each start is played on its own, for no longer than generic takes: about 1/J slots.
        Strategy::Stick | Strategy::Spread | Strategy::Hybrid | Strategy::HybridStrict => {
            hop * u128::from(venn.union() / venn.core().max(1))
        }
    };
    let playing = slot as f64 * period as f64;
    if scenario.sets().is_some() {
        return Ok(playing);
    }
    let placing = PLACING_HOPS * sizes.iter().map(|&size| u128::from(size) + HOP_CHANNELS).sum::<u128>();
    Ok(placements_to_play(venn, scenario.channels(), period)? as f64 * (playing + placing as f64))
}

/// How many of the first placements have the same law as all of them.
///
/// Where every remainder is a channel, multiplying all labels by one of them only shifts the start slot. So it is
/// enough to play the placements with channel 1 in the core, which come first.
fn placements_to_play(venn: &Venn, channels: u64, period: u64) -> Result<u64> {
    let (some, all) = if period == channels { (venn.core().max(1).into(), channels.into()) } else { (1, 1) };
    let count = count_placements(venn, channels, MAX_STARTS / u128::from(period) * all / some).ok_or_else(|| {
        Error::TooLarge(format!(
            "these sizes have too many placements on {channels} channels to enumerate for modulo; use {SIMULATE}"
        ))
    })?;
    Ok((count * some / all) as u64)
}

/// The core is not empty.
pub(super) fn histogram(scenario: &Scenario, protocol: &Protocol, progress: &Progress) -> Result<Histogram> {
    let venn = regions(scenario)?;
    let modulo = Modulo::new(scenario.channels(), protocol.generator)?;
    if venn.core() == venn.union() {
        return Ok(Histogram::at_once());
    }
    if let Some(sets) = scenario.sets() {
        return over_start_slots(&modulo, sets, protocol.strategy, progress);
    }
    let all = placements_to_play(venn, scenario.channels(), modulo.period())?;
    let count = progress.counter("trying every placement", all);
    let silent = Progress::default();
    let one_placement = |labels: &Vec<Channel>| {
        over_start_slots(&modulo, &venn.place(labels.iter().copied())?, protocol.strategy, &silent)
    };
    let mut histogram = Histogram::default();
    for batch in &placements(venn, scenario.channels()).take(all as usize).chunks(PLACEMENTS_AT_A_TIME) {
        let histograms = parallel::try_map(&batch.collect_vec(), one_placement)?;
        count(histograms.len() as u64);
        histogram = histograms.into_iter().fold(histogram, Histogram::merged);
    }
    Ok(histogram)
}

fn over_start_slots(
    modulo: &Modulo,
    sets: &[ChannelSet],
    strategy: Strategy,
    progress: &Progress,
) -> Result<Histogram> {
    if strategy == Strategy::Generic {
        return from_gaps(modulo, sets);
    }
    // A third user with the same set adds nothing. The second keeps the first from being alone.
    let sets = match strategy {
        Strategy::Spread => sets.to_vec(),
        Strategy::Generic | Strategy::Stick | Strategy::Hybrid | Strategy::HybridStrict => {
            sets.iter().sorted().dedup_with_count().flat_map(|(count, set)| vec![set.clone(); count.min(2)]).collect()
        }
    };
    let team = Team::synchronous(&sets, strategy);
    let period = modulo.period();
    let count = progress.counter("playing every start slot", period);
    let play_part = |starts: Range<u64>| {
        let mut histogram = Histogram::default();
        for start in starts.clone() {
            histogram.add(play_from(modulo, team.clone(), start)?);
        }
        count(starts.end - starts.start);
        Ok(histogram)
    };
    // Placements come by the thousand, each with a short period, and are already spread over the threads.
    if period < PLACEMENTS_AT_A_TIME as u64 {
        return play_part(0..period);
    }
    parallel::in_parts(period, play_part).into_iter().try_fold(Histogram::default(), |all, part| Ok(all.merged(part?)))
}

fn play_from(modulo: &Modulo, mut team: Team, start: u64) -> Result<u64> {
    let mut multiplier = modulo.multipliers(start).0;
    for ttr in 1..=modulo.period() {
        if team.play(|set, _| Ok(set.first_by(|channel| modulo.multiply(multiplier, channel))))? {
            return Ok(ttr);
        }
        multiplier = modulo.multiply(multiplier, modulo.generator());
    }
    Err(Error::SelfCheck("users with a core did not meet within a period".into()))
}

/// With fixed sets, one pass finds the slots that succeed for every start at once.
fn from_gaps(modulo: &Modulo, sets: &[ChannelSet]) -> Result<Histogram> {
    let mut sequences: Vec<_> = sets.iter().unique().map(|set| modulo.sequence(set)).try_collect()?;
    let meetings = (0..modulo.period()).filter(|_| sequences.iter_mut().map(Iterator::next).dedup().count() == 1);
    let mut histogram = Histogram::default();
    histogram.add_period(meetings, modulo.period(), 1);
    Ok(histogram)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::{Method, Query};
    use crate::hop::Algorithm;
    use crate::testing::{meeting_sets, seeded};
    use proptest::prelude::{prop_assert_eq, proptest};

    proptest! {
        #![proptest_config(seeded(48))]

        #[test]
        fn the_shortcuts_equal_playing_every_user_from_every_start(
            sets in meeting_sets(2..=3, 12),
            copies in 1..4usize,
        ) {
            let sets = [vec![sets[0].clone(); copies - 1], sets].concat();
            let modulo = Modulo::new(14, None).unwrap();
            for &strategy in Strategy::ALL.iter().filter(|strategy| strategy.applies_to(sets.len())) {
                let mut naive = Histogram::default();
                (1..=16).for_each(|start| {
                    naive.add(play_from(&modulo, Team::synchronous(&sets, strategy), start).unwrap())
                });
                prop_assert_eq!(over_start_slots(&modulo, &sets, strategy, &Progress::default()).unwrap(), naive);
            }
        }
    }

    #[test]
    fn placements_with_channel_one_in_the_core_stand_for_all() {
        let modulo = Modulo::new(6, None).unwrap();
        for (regions, strategy) in [
            ("12=1,1=2,2=1", Strategy::Generic),
            ("12=3,1=1", Strategy::Generic),
            ("123=2,12=1,3=1", Strategy::Stick),
            ("123=1,23=1,1=1,3=1", Strategy::Hybrid),
        ] {
            let venn: Venn = regions.parse().unwrap();
            let play = |labels: Vec<Channel>| {
                over_start_slots(&modulo, &venn.place(labels.into_iter()).unwrap(), strategy, &Progress::default())
                    .unwrap()
            };
            let naive = placements(&venn, 6).map(play).fold(Histogram::default(), Histogram::merged);
            let scenario = Scenario::from_sizes(venn).with_channels(6).unwrap();
            let query = Query::default();
            let found = crate::exact::ettr(&scenario, &Protocol::new(Algorithm::Modulo, strategy), &query);
            assert_eq!(found, naive.ttr(Method::Placements, &query), "{regions}");
        }
    }

    #[test]
    fn equal_sets_meet_at_once_however_many_placements_and_slots_there_are() {
        let sizes = Scenario::from_sizes(Venn::symmetric(5, 60, 60, 0).unwrap());
        let given = Scenario::from_sets(crate::testing::sets("1,4000000000 1,4000000000")).unwrap();
        for scenario in [sizes, given] {
            let protocol = Protocol::new(Algorithm::Modulo, Strategy::Stick);
            let ttr = crate::exact::ettr_if_cheap(&scenario, &protocol, &Query::default()).unwrap().unwrap();
            assert_eq!([ttr.ettr.to_string(), ttr.mttr.to_string()], ["1", "1"]);
        }
    }

    #[test]
    fn placements_are_all_pairs_of_sets_with_those_sizes() {
        let (venn, modulo): (Venn, _) = ("12=1,1=2,2=1".parse().unwrap(), Modulo::new(5, None).unwrap());
        let subsets = || (1..32).map(crate::channel::set_of);
        let pairs = subsets()
            .cartesian_product(subsets())
            .map(<[_; 2]>::from)
            .filter(|pair| Venn::from_sets(pair).unwrap() == venn)
            .collect_vec();
        assert_eq!(count_placements(&venn, 5, MAX_STARTS), Some(pairs.len() as u128));
        let naive =
            pairs.iter().map(|pair| from_gaps(&modulo, pair).unwrap()).fold(Histogram::default(), Histogram::merged);
        let scenario = Scenario::from_sizes(venn).with_channels(5).unwrap();
        let found =
            crate::exact::ettr(&scenario, &Protocol::new(Algorithm::Modulo, Strategy::Generic), &Query::default());
        assert_eq!(found, naive.ttr(Method::Placements, &Query::default()));
    }
}
