//! What is added up over the runs of a pair: the moments, or the chance of still waiting in each slot.

use std::collections::BTreeMap;
use std::ops::Range;

use dashu_int::UBig;

use super::SLOTS_AT_A_TIME;
use super::pair::{Family, Pair, Run};
use super::stretch::Slot;
use super::sums::Sums;

/// Each pair of sets counts this much in a report of progress.
pub(super) const SHARES_OF_A_PAIR: u64 = 1 << 20;

/// By the number of cases and the base, which give a tally its denominator.
pub(super) type Tallies<T> = BTreeMap<(u128, u64), T>;

pub(super) trait Tally: Send {
    /// `pulse` is called now and then.
    fn add_run(&mut self, base: u64, family: &Family, run: Run, pulse: &dyn Fn());

    fn absorb(&mut self, other: Self);
}

/// The numerators of P(TTR > t) over cases·base^t, from t = 1 on.
pub(super) struct Waiting(pub Vec<UBig>);

/// Each family is cut into `pieces`, and `jobs` numbers them through all families.
pub(super) fn tally_pieces<T: Tally>(
    pair: &Pair,
    pieces: u64,
    jobs: Range<u64>,
    empty: &dyn Fn(u64) -> T,
    count: &dyn Fn(u64),
) -> Tallies<T> {
    let all_jobs = u128::from(pair.families() * pieces);
    let share = |job: u64| (u128::from(job) * u128::from(SHARES_OF_A_PAIR) / all_jobs) as u64;
    let mut tallies = Tallies::new();
    for job in jobs {
        let family = pair.family(job / pieces);
        let piece = job % pieces;
        let tally = tallies.entry((family.cases, pair.base)).or_insert_with(|| empty(pair.base));
        for run in family.runs * piece / pieces..family.runs * (piece + 1) / pieces {
            tally.add_run(pair.base, &family, family.run(run), &|| count(0));
        }
        count(share(job + 1) - share(job));
    }
    tallies
}

impl Tally for Sums {
    fn add_run(&mut self, _: u64, family: &Family, run: Run, pulse: &dyn Fn()) {
        let hits = family.hits(run, 0).zip(1..=run.shape.positions()).map(|(hits, slot)| {
            if slot.is_multiple_of(SLOTS_AT_A_TIME) {
                pulse();
            }
            hits
        });
        if run.starts_anywhere {
            self.add_cycle(hits.map(|hits| Slot { hits, is_start: true }), family.times);
        } else {
            self.add_front(hits, run.shape.opening, family.times);
        }
    }

    fn absorb(&mut self, other: Self) {
        Sums::absorb(self, other);
    }
}

impl Tally for Waiting {
    fn add_run(&mut self, base: u64, family: &Family, run: Run, pulse: &dyn Fn()) {
        let starts_to_a_pulse = SLOTS_AT_A_TIME.div_ceil(self.0.len() as u64);
        for start in 0..run.starts() {
            let mut waiting = UBig::from(family.times);
            for (sum, hits) in self.0.iter_mut().zip(family.hits(run, start).take_while(|&hits| hits < base)) {
                waiting *= base - hits;
                *sum += &waiting;
            }
            if start.is_multiple_of(starts_to_a_pulse) {
                pulse();
            }
        }
    }

    fn absorb(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(sum, more)| *sum += more);
    }
}
