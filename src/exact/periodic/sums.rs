//! E[T] and E[T(T+1)/2] summed over many starts, with the fractions left unreduced until the end.

use dashu_int::UBig;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::stretch::{Slot, Stretch};
use crate::algebra::factored::Factored;
use crate::algebra::ratio::ratio;
use crate::{Progress, parallel};

/// Equally likely starts on cycles of slots whose chances are multiples of 1/base.
pub(in crate::exact) struct Sums {
    base: u64,
    /// From cycles with a certain meeting: for m, both numerators over base^m.
    certain: FxHashMap<u64, [UBig; 2]>,
    /// From cycles without one: for d, the numerators over d and d².
    doubtful: FxHashMap<UBig, [UBig; 2]>,
    /// How many starts lie on a cycle where no meeting is possible.
    pub hopeless: u128,
    /// The most slots that were passed on the way to a certain meeting.
    pub longest: u64,
}

impl Sums {
    pub fn new(base: u64) -> Self {
        Self { base, certain: FxHashMap::default(), doubtful: FxHashMap::default(), hopeless: 0, longest: 0 }
    }

    /// Adds the start at the front of a cycle, `times` over. It reads only up to the first certain meeting.
    pub fn add_front(&mut self, hits: impl Iterator<Item = u64>, times: u64) {
        let mut slots = hits.map(|hits| Slot { hits, is_start: false });
        let stretch = Stretch::up_to_meeting(self.base, &mut slots).expect("a cycle has a slot");
        if stretch.through.is_zero() {
            self.add_certain(stretch.slots, stretch.chances, stretch.entering, times);
        } else if stretch.chances == 0 {
            self.hopeless += u128::from(times);
        } else {
            let (ending, sums) = round_and_round(&stretch);
            add(self.doubtful.entry(ending).or_default(), sums, times);
        }
    }

    /// Adds every start of a cycle, `times` over.
    pub fn add_cycle(&mut self, mut slots: impl Iterator<Item = Slot>, times: u64) {
        let mut first = Stretch::up_to_meeting(self.base, &mut slots).expect("a cycle has a slot");
        if !first.through.is_zero() {
            return self.add_doubtful_cycle(&first, times);
        }
        while let Some(stretch) = Stretch::up_to_meeting(self.base, &mut slots) {
            if stretch.through.is_zero() {
                self.add_certain(stretch.slots, stretch.chances, stretch.inside, times);
            } else {
                first = stretch.then(first);
            }
        }
        self.add_certain(first.slots, first.chances, first.inside, times);
    }

    fn add_doubtful_cycle(&mut self, cycle: &Stretch<UBig>, times: u64) {
        let [left, left_age] = &cycle.leaving;
        let inside = &cycle.inside;
        if cycle.chances == 0 {
            self.hopeless += u128::try_from(left * times).expect("both are words");
            return;
        }
        let (ending, [mean, triangular]) = round_and_round(cycle);
        // Each start has the same denominators as the front, so the scale cancels.
        let sums = [
            &inside[0] * &ending + left * &mean,
            (&inside[1] * &ending + left_age * mean) * &ending + left * triangular,
        ];
        add(self.doubtful.entry(ending).or_default(), sums.map(|sum| sum / &cycle.scale), times);
    }

    fn add_certain(&mut self, slots: u64, chances: u64, mut sums: [UBig; 2], times: u64) {
        // Rounding up to five bits keeps the long denominators few.
        let power = chances.next_multiple_of(1 << chances.ilog2().saturating_sub(4));
        if power > chances {
            let padding = UBig::from(self.base).pow((power - chances) as usize);
            sums = sums.map(|sum| sum * &padding);
        }
        add(self.certain.entry(power).or_default(), sums, times);
        self.longest = self.longest.max(slots);
    }

    pub fn absorb(&mut self, other: Self) {
        other.certain.into_iter().for_each(|(power, sums)| add(self.certain.entry(power).or_default(), sums, 1));
        other.doubtful.into_iter().for_each(|(ending, sums)| add(self.doubtful.entry(ending).or_default(), sums, 1));
        (self.hopeless, self.longest) = (self.hopeless + other.hopeless, self.longest.max(other.longest));
    }

    /// Whether some start may, but need not, lead to a meeting within any number of slots.
    pub fn has_doubt(&self) -> bool {
        !self.doubtful.is_empty()
    }

    /// Roughly the length of the mean's denominator.
    pub fn words(&self) -> f64 {
        let certain = super::stretch::words(self.base, self.certain.keys().copied().max().unwrap_or(0));
        certain + self.doubtful.keys().map(|ending| ending.as_words().len()).sum::<usize>() as f64
    }

    /// The sum of E[T] for `order` 0, or of E[T(T+1)/2] for 1, divided by `starts`. Hopeless starts add nothing.
    pub fn total(&self, order: usize, starts: &UBig, progress: &Progress) -> Factored {
        let base = UBig::from(self.base);
        let by_power = self.certain.iter().sorted_by_key(|(power, _)| **power);
        let (power, certain) = by_power.fold((0, UBig::ZERO), |(lower, sum), (&power, sums)| {
            (power, sum * base.pow((power - lower) as usize) + &sums[order])
        });
        let doubtful = self.doubtful.iter().map(|(ending, sums)| (sums[order].clone(), ending.pow(order + 1)));
        let fractions = doubtful.chain([(certain, base.pow(power as usize))]).collect_vec();
        let count = progress.counter("adding the fractions", 2 * fractions.len() as u64);
        let terms = parallel::map(&fractions, |(numerator, denominator)| {
            let (numerator, denominator) = ratio(numerator.clone(), denominator.clone()).into_parts();
            count(1);
            Factored::from(numerator.into_parts().1).over(&denominator)
        });
        let add = |a: Factored, b: Factored| {
            count(1);
            Factored::sum(&[a, b], &Progress::default())
        };
        terms.into_iter().tree_reduce(add).expect("the certain sum is a term").over(starts)
    }
}

fn add(totals: &mut [UBig; 2], sums: [UBig; 2], times: u64) {
    totals.iter_mut().zip(sums).for_each(|(total, sum)| *total += if times == 1 { sum } else { sum * times });
}

/// For users who enter a cycle that repeats for ever: d, which is the chance that a round brings a meeting
/// times the scale, and the numerators of E[T] over d and of E[T(T+1)/2] over d².
fn round_and_round(cycle: &Stretch<UBig>) -> (UBig, [UBig; 2]) {
    let ending = &cycle.scale - &cycle.through;
    let [spent, aged] = &cycle.entering;
    let triangular = aged * &ending + &cycle.through * cycle.slots * spent;
    (ending, [spent.clone(), triangular])
}
