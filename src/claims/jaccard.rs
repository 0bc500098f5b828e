//! The probability of meeting in one slot, against the Jaccard index.

use std::cmp::Ordering;

use itertools::Itertools;

use super::functions::{Functions, every};
use super::scope::Scope;
use super::search::{Family, Search};
use crate::algebra::ratio::ratio;
use crate::channel::{MeetingProbability, Permutation, SelectionFunction, channels_of, set_of};
use crate::order::Order;
use crate::{Result, parallel};

/// A probability in terms of n1, n2 and n12, as numerator and denominator.
type Bound = fn([u64; 3]) -> (u64, u64);

pub(super) fn jaccard([n1, n2, n12]: [u64; 3]) -> (u64, u64) {
    (n12, n1 + n2 - n12)
}

pub(super) fn over_larger_size([n1, n2, n12]: [u64; 3]) -> (u64, u64) {
    (n12, n1.max(n2))
}

fn compare(meeting: &MeetingProbability, bound: Bound) -> Ordering {
    let (above, below) = bound(meeting.sizes);
    (meeting.meetings * below).cmp(&(above * meeting.pairs))
}

fn describe(meeting: &MeetingProbability, bound: Bound) -> String {
    let [n1, n2, n12] = meeting.sizes;
    let (above, below) = bound(meeting.sizes);
    format!(
        "{} of the {} pairs of sets with n1 = {n1}, n2 = {n2} and n12 = {n12} meet, which is {} against {}",
        meeting.meetings,
        meeting.pairs,
        meeting.probability(),
        ratio(above, below)
    )
}

/// Each channel of a set of size n is selected under one in `one_in(n)` relabelings.
pub(super) fn uniform_choice(scope: &Scope, one_in: fn(usize) -> usize) -> Result<Search> {
    scope.each_size(|channels| {
        let permutations = Permutation::all(channels).collect_vec();
        scope.over(every(channels), |function, search| {
            let relabeled = permutations.iter().map(|permutation| function.relabeled(permutation)).collect_vec();
            for set in function.masks() {
                for channel in channels_of(set) {
                    let count = relabeled.iter().filter(|function| function.choice(set) == channel).count();
                    search.function_case(
                        function,
                        count * one_in(set.count_ones() as usize) == permutations.len(),
                        || {
                            format!(
                                "{} selects {channel} under {count} of {} relabelings",
                                set_of(set),
                                permutations.len()
                            )
                        },
                    );
                }
            }
            Ok(())
        })
    })
}

/// Slots are independent, so an ETTR of 1/J is a probability of J in each.
pub(super) fn ettr_jaccard(scope: &Scope, functions: Functions) -> Result<Search> {
    scope.each_size(|channels| {
        let slots =
            Permutation::all(channels).map(|permutation| SelectionFunction::least_under(&permutation)).collect_vec();
        let under_random_permutations =
            scope.over(&Family::all(channels, scope.three_user_channels()), |family, search| {
                let meetings = slots.iter().filter(|slot| family.meeting(slot).is_some()).count();
                let core = family.core.count_ones() as usize;
                let union = family.union.count_ones() as usize;
                search.case(meetings * union == core * slots.len(), || {
                    format!("{family} meet under {meetings} of {} permutations, but J = {core}/{union}", slots.len())
                });
                Ok(())
            })?;
        Ok(under_random_permutations.then(against_bound(scope, channels, functions, jaccard, Ordering::is_eq)?))
    })
}

pub(super) fn never_above(scope: &Scope, bound: Bound) -> Result<Search> {
    scope.each_size(|channels| against_bound(scope, channels, every, bound, Ordering::is_le))
}

/// One case for each function. The one that goes furthest above the bound is tried first.
fn against_bound(
    scope: &Scope,
    channels: u64,
    functions: Functions,
    bound: Bound,
    allowed: fn(Ordering) -> bool,
) -> Result<Search> {
    let excess = |meeting: &MeetingProbability| {
        let (above, below) = bound(meeting.sizes);
        ratio(meeting.meetings, meeting.pairs) - ratio(above, below)
    };
    let worst = |function: &SelectionFunction| {
        let breaches = function.meeting_probabilities().into_iter().filter(|meeting| !allowed(compare(meeting, bound)));
        breaches.max_by_key(excess)
    };
    let mut results = functions(channels).iter().zip(parallel::map(functions(channels), worst)).collect_vec();
    results.order_by_key(|(_, breach)| std::cmp::Reverse(breach.as_ref().map(excess)));
    scope.over(&results, |(function, breach), search| {
        search.function_case(function, breach.is_none(), || {
            breach.iter().map(|meeting| describe(meeting, bound)).join("")
        });
        Ok(())
    })
}

pub(super) fn characterisation(scope: &Scope, bound: Bound) -> Result<Search> {
    scope.each_size(|channels| {
        scope.over(every(channels), |function, search| {
            let shortfall =
                function.meeting_probabilities().into_iter().find(|meeting| compare(meeting, bound).is_lt());
            search.function_case(function, shortfall.is_none() == function.inconsistency().is_none(), || {
                match &shortfall {
                    Some(meeting) => format!("it is consistent, yet {}", describe(meeting, bound)),
                    None => "it is not consistent, yet it reaches J for all sizes".into(),
                }
            });
            Ok(())
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::search::assert_refuted;

    #[test]
    fn planted_faults_are_refuted() {
        assert_refuted(uniform_choice(&Scope::of(3), |size| size + 1));
        assert_refuted(ettr_jaccard(&Scope::of(3), every));
        assert_refuted(characterisation(&Scope::of(3), over_larger_size));
        assert_refuted(characterisation(&Scope::of(3), |_| (0, 1)));
        assert_refuted(never_above(&Scope::of(3), |[n1, n2, n12]| (n12, n1 + n2)));
    }

    #[test]
    fn at_four_channels_480_functions_beat_jaccard() {
        let search = never_above(&Scope::of(4), jaccard).unwrap();
        assert_eq!(search.failures, 480);
        assert!(search.counterexample.unwrap().contains("n1 = 2, n2 = 3 and n12 = 1 meet, which is 1/3 against 1/4"));
    }

    #[test]
    fn counting_pairs_equals_averaging_over_relabelings() {
        for function in every(4).iter().step_by(97) {
            let meetings = function.meeting_probabilities();
            let relabeled = Permutation::all(4).map(|permutation| function.relabeled(&permutation)).collect_vec();
            for family in Family::of(2, 4).filter(|family| family.core != 0) {
                let sizes = family
                    .masks()
                    .iter()
                    .map(|mask| u64::from(mask.count_ones()))
                    .sorted()
                    .chain([family.core.count_ones().into()])
                    .collect_vec();
                let meeting = meetings.iter().find(|meeting| meeting.sizes[..] == sizes).unwrap();
                let count = relabeled.iter().filter(|function| family.meeting(function).is_some()).count() as u64;
                assert_eq!(count * meeting.pairs, meeting.meetings * 24);
            }
        }
    }
}
