//! E[T] and E[T(T+1)/2] summed over many starts, with the fractions left unreduced until the end.

use dashu_int::UBig;
use dashu_ratio::RBig;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::stretch::{Slot, Stretch};
use crate::algebra::factored::Factored;
use crate::algebra::ratio::ratio;
use crate::order::Ordered;
use crate::{Progress, parallel};

/// Equally likely starts on cycles of slots whose chances are multiples of 1/base.
pub(in crate::exact) struct Sums {
    base: u64,
    /// From cycles with a certain meeting: for m, both numerators over base^m.
    certain: FxHashMap<u64, [UBig; 2]>,
    /// From cycles without one: for d, the numerators over d and d².
    doubtful: FxHashMap<UBig, [UBig; 2]>,
    /// The chance of never meeting, summed over the starts.
    pub hopeless: RBig,
    /// The most slots that were passed on the way to a certain meeting, or to the last chance of one.
    pub longest: u64,
}

impl Sums {
    pub fn new(base: u64) -> Self {
        Self { base, certain: FxHashMap::default(), doubtful: FxHashMap::default(), hopeless: RBig::ZERO, longest: 0 }
    }

    /// Adds one start, `times` over. `hits` goes through an opening of this many slots, and then once round a cycle.
    /// It is read only up to the first certain meeting.
    pub fn add_front(&mut self, hits: impl Iterator<Item = u64>, opening: u64, times: u64) {
        let mut slots = hits.map(|hits| Slot { hits, is_start: false });
        let opening = Stretch::up_to_meeting(self.base, &mut slots.by_ref().take(opening as usize));
        if let Some(opening) = opening.as_ref().filter(|opening| opening.through.is_zero()) {
            return self.add_certain(opening.slots, opening.chances, opening.entering.clone(), times);
        }
        let cycle = Stretch::up_to_meeting(self.base, &mut slots).expect("a cycle has a slot");
        if cycle.through.is_zero() {
            let whole = opening.into_iter().fold(cycle, |cycle, opening| opening.then(cycle));
            self.add_certain(whole.slots, whole.chances, whole.entering, times);
        } else if cycle.chances == 0 {
            self.longest = opening.iter().fold(self.longest, |longest, opening| longest.max(opening.slots));
            self.hopeless += opening.map_or(times.into(), |opening| ratio(opening.through * times, opening.scale));
        } else {
            let (ending, sums) = opening.iter().fold(round_and_round(&cycle), after_an_opening);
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
            self.hopeless += RBig::from(left * times);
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
        self.hopeless += other.hopeless;
        self.longest = self.longest.max(other.longest);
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
        let by_power = self.certain.iter().ordered_by_key(|(power, _)| **power);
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

/// Turns what [`round_and_round`] gives into the same for users who first pass an opening.
fn after_an_opening((ending, [mean, triangular]): (UBig, [UBig; 2]), opening: &Stretch<UBig>) -> (UBig, [UBig; 2]) {
    let [spent, aged] = &opening.entering;
    let later = &opening.through * (triangular + &mean * opening.slots * &ending);
    let sums = [spent * &ending + &opening.through * mean, (aged * ending.sqr() + later) * &opening.scale];
    (ending * &opening.scale, sums)
}
