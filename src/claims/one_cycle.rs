//! The Π-algorithm of the powers of a one-cycle permutation.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::scope::Scope;
use super::search::{Family, Search};
use crate::Result;
use crate::channel::{Mask, Permutation, SelectionFunction, set_of};
use crate::hop::PiAlgorithm;

pub(super) fn coverage(scope: &Scope, included: fn(&Permutation) -> bool) -> Result<Search> {
    scope.each_size(|channels| {
        let period = channels as usize;
        scope.over(&Permutation::all(channels).filter(included).collect_vec(), |permutation, search| {
            let algorithm = PiAlgorithm::from_powers(permutation.clone());
            for set in (1..1 << channels).map(set_of) {
                let hops = algorithm.sequence(&set)?.take(2 * period).collect_vec();
                let covers =
                    hops.windows(period).all(|window| set.channels().iter().all(|channel| window.contains(channel)));
                search.case(covers && hops[..period] == hops[period..], || {
                    format!("under the powers of {:?}, {set} hops {hops:?}", permutation.images())
                });
            }
            Ok(())
        })
    })
}

/// N − |core| + 1.
pub(super) fn paper_bound(channels: u64, core: u64) -> u64 {
    channels - core + 1
}

/// Users meet on every common channel, within the bound from any start, and some take that long.
pub(super) fn mttr_bound(scope: &Scope, bound: fn(u64, u64) -> u64) -> Result<Search> {
    scope.each_size(|channels| {
        let families = Family::all(channels, scope.three_user_channels())
            .into_iter()
            .filter(|family| family.core != 0)
            .collect_vec();
        let cycles = Permutation::all(channels).filter(Permutation::is_one_cycle).collect_vec();
        scope.over(&cycles, |cycle, search| {
            let algorithm = PiAlgorithm::from_powers(cycle.clone());
            let powers = algorithm.permutations().take(2 * channels as usize);
            let slots = powers.map(|power| SelectionFunction::least_under(&power)).collect_vec();
            let mut worst = BTreeMap::new();
            for family in &families {
                let (mttr, met_on) = play(family, &slots);
                let core = family.core.count_ones().into();
                search.case(met_on == family.core && mttr <= bound(channels, core), || {
                    format!("under the powers of {:?}, {family} have an MTTR of {mttr}", cycle.images())
                });
                worst.entry((family.masks().len(), core)).and_modify(|worst| *worst = mttr.max(*worst)).or_insert(mttr);
            }
            for ((users, core), mttr) in worst {
                search.case(mttr == bound(channels, core), || {
                    format!(
                        "under the powers of {:?}, \
                        {users} users with a core of {core} never need more than {mttr} slots",
                        cycle.images()
                    )
                });
            }
            Ok(())
        })
    })
}

/// The longest wait from any start slot, and the channels met on, over two periods.
fn play(family: &Family, slots: &[SelectionFunction]) -> (u64, Mask) {
    let mut waited = 0;
    let mut longest = 0;
    let mut met_on = 0;
    for function in slots {
        waited += 1;
        longest = waited.max(longest);
        if let Some(channel) = family.meeting(function) {
            waited = 0;
            met_on |= 1 << (channel - 1);
        }
    }
    (longest, met_on)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::search::assert_refuted;

    #[test]
    fn permutations_with_two_cycles_are_refuted() {
        assert_refuted(coverage(&Scope::of(3), |_| true));
    }

    #[test]
    fn a_bound_too_low_or_too_high_is_refuted() {
        assert_refuted(mttr_bound(&Scope::of(3), |channels, core| (channels - core).max(1)));
        assert_refuted(mttr_bound(&Scope::of(3), |channels, _| channels));
    }
}
