//! What (1 − J)^T0 is the probability of, in the asynchronous setting.

use dashu_ratio::RBig;
use itertools::Itertools;

use super::scope::Scope;
use super::search::{Family, Search};
use crate::Result;
use crate::algebra::ratio::ratio;
use crate::channel::{Channel, Permutation, SelectionFunction};
use crate::order::Ordered;

const MAX_T0: usize = 3;

/// Whether two users miss each other, given the channel of each under φ_1..φ_T0.
type Miss = fn(&[[Channel; 2]]) -> bool;

pub(super) fn no_index_agrees(slots: &[[Channel; 2]]) -> bool {
    slots.iter().all(|[first, second]| first != second)
}

pub(super) fn no_channel_is_shared(slots: &[[Channel; 2]]) -> bool {
    slots.iter().all(|[first, _]| slots.iter().all(|[_, second]| first != second))
}

pub(super) fn miss_probability(scope: &Scope, miss: Miss) -> Result<Search> {
    scope.each_size(|channels| {
        let functions =
            Permutation::all(channels).map(|permutation| SelectionFunction::least_under(&permutation)).collect_vec();
        let families = Family::of(2, channels)
            .ordered_by_key(|family| family.masks().iter().map(|mask| mask.count_ones()).sum::<u32>());
        scope.over(families.as_slice(), |family, search| {
            let choices =
                functions.iter().map(|function| [0, 1].map(|user| function.choice(family.masks()[user]))).collect_vec();
            let failure = RBig::ONE - ratio(family.core.count_ones(), family.union.count_ones());
            for t0 in 1..=MAX_T0 {
                let misses = count_misses(&choices, t0, &mut Vec::new(), miss);
                let all = functions.len().pow(t0 as u32);
                let found = ratio(misses, all);
                let claimed = failure.pow(t0 as _);
                search.case(found == claimed, || {
                    format!("{family} with T0 = {t0} miss under {misses} of the {all} sequences of permutations, which is {found}, not {claimed}")
                });
            }
            Ok(())
        })
    })
}

fn count_misses(choices: &[[Channel; 2]], t0: usize, slots: &mut Vec<[Channel; 2]>, miss: Miss) -> usize {
    if slots.len() == t0 {
        return miss(slots).into();
    }
    let extend = |&choice: &[Channel; 2]| {
        slots.push(choice);
        let misses = count_misses(choices, t0, slots, miss);
        slots.pop();
        misses
    };
    choices.iter().map(extend).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::search::assert_refuted;

    #[test]
    fn other_events_have_other_probabilities() {
        assert_refuted(miss_probability(&Scope::of(2), |slots| no_index_agrees(&slots[..1])));
        let counterexample = miss_probability(&Scope::of(3), no_channel_is_shared).unwrap().counterexample.unwrap();
        assert!(counterexample.starts_with("{1,2}, {1,3} with T0 = 2") && counterexample.ends_with("7/18, not 4/9"));
    }
}
