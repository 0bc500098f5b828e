//! The lower limit on the ETTR of `generic`, for sets that are placed on the channels at random.
//!
//! An algorithm is a sequence of functions, and the search follows all sequences at once. What a sequence can still
//! do depends only on the placements that have not met. So for each such group of placements it keeps the sequence
//! that has cost the fewest slots so far.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::functions::Functions;
use super::scope::Scope;
use super::search::Search;
use crate::Result;
use crate::algebra::ratio::ratio;
use crate::channel::{ChannelSet, Permutation, SelectionFunction, Venn};

/// One bit for each placement. Five channels have at most 120 of them.
type Placements = u128;

/// The first slots of an algorithm.
struct Opening<'a> {
    functions: Vec<&'a SelectionFunction>,
    /// The sum of the TTRs of all placements, if those that still wait were to meet in the next slot.
    total_ttr: u64,
}

/// (u + 1)/(m + 1), as numerator and denominator.
pub(super) fn union_over_core(union: u64, core: u64) -> (u64, u64) {
    (union + 1, core + 1)
}

/// No sequence of the functions has an ETTR below the limit, and one has it when the union is all N channels.
pub(super) fn ettr_limit(scope: &Scope, functions: Functions, limit: fn(u64, u64) -> (u64, u64)) -> Result<Search> {
    let with_channels = |channels: u64, users: usize| {
        scope.over_profiles(users, channels, |venn, search| {
            let placements = placements(venn, channels)?;
            let openings = cheapest_openings(&placements, functions(channels), venn.union() - venn.core());
            let least_ettr = |opening: &Opening| ratio(opening.total_ttr, placements.len());
            let (above, below) = limit(venn.union(), venn.core());
            let limit = ratio(above, below);
            let sets = placements[0].iter().join(", ");
            for (&waiting, opening) in &openings {
                search.case(least_ettr(opening) >= limit, || {
                    let tables = opening.functions.iter().map(|function| function.to_string().lines().join("; "));
                    format!(
                        "N = {channels}: after the slots [{}], {} of the {} placements of {sets} still wait, \
                         and the ETTR can be {}, which is below {limit}",
                        tables.format("], ["),
                        waiting.count_ones(),
                        placements.len(),
                        least_ettr(opening)
                    )
                });
            }
            if venn.union() == channels {
                let can_end = |waiting: Placements| {
                    functions(channels).iter().any(|function| waiting & missed(&placements, function) == 0)
                };
                let attained =
                    openings.iter().any(|(&waiting, opening)| least_ettr(opening) == limit && can_end(waiting));
                search.case(attained, || format!("N = {channels}: no algorithm has an ETTR of {limit} on {sets}"));
            }
            Ok(())
        })
    };
    scope.each_size(|channels| Ok(with_channels(channels, 2)?.then(with_channels(channels, 3)?)))
}

/// Every family of sets with these regions. A uniform permutation gives each of them equally often.
fn placements(venn: &Venn, channels: u64) -> Result<Vec<Vec<ChannelSet>>> {
    let placed = Permutation::all(channels).map(|permutation| venn.place(permutation.images().iter().copied()));
    placed.process_results(|families| families.unique().collect())
}

/// The placements in which the users do not meet under this function.
fn missed(placements: &[Vec<ChannelSet>], function: &SelectionFunction) -> Placements {
    let apart = placements.iter().positions(|sets| !sets.iter().map(|set| function.select(set)).all_equal());
    apart.map(|index| 1 << index).sum()
}

/// For each group of placements that can be left waiting after `slots` slots, the cheapest way to get there.
fn cheapest_openings<'a>(
    placements: &[Vec<ChannelSet>],
    functions: &'a [SelectionFunction],
    slots: u64,
) -> BTreeMap<Placements, Opening<'a>> {
    let mut choices = BTreeMap::new();
    choices.extend(functions.iter().map(|function| (missed(placements, function), function)));
    let start = Opening { functions: Vec::new(), total_ttr: placements.len() as u64 };
    let mut openings = BTreeMap::new();
    openings.insert((1 << placements.len()) - 1, start);
    for _ in 0..slots {
        for (waiting, opening) in std::mem::take(&mut openings) {
            for (missed, &function) in &choices {
                let left: Placements = waiting & missed;
                let total_ttr = opening.total_ttr + u64::from(left.count_ones());
                if openings.get(&left).is_none_or(|known| total_ttr < known.total_ttr) {
                    let functions = [&opening.functions[..], &[function]].concat();
                    openings.insert(left, Opening { functions, total_ttr });
                }
            }
        }
    }
    openings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::functions::{consistent, every};
    use crate::claims::search::assert_refuted;

    #[test]
    fn a_limit_too_high_or_too_low_is_refuted() {
        assert_refuted(ettr_limit(&Scope::of(3), consistent, |union, core| (union, core)));
        assert_refuted(ettr_limit(&Scope::of(3), consistent, |union, core| (union + 2, core + 2)));
    }

    #[test]
    fn inconsistent_functions_can_go_below_the_limit() {
        let placements = placements(&"12=1,1=1,2=2".parse().unwrap(), 4).unwrap();
        let openings = cheapest_openings(&placements, every(4), 3);
        let best = openings[&0].total_ttr;
        assert!(ratio(best, placements.len()) < ratio(5u64, 2u64), "{best}");
    }

    #[test]
    fn a_union_of_three_among_five_channels_cannot_reach_its_limit_of_two() {
        let placements = placements(&"12=1,1=1,2=1".parse().unwrap(), 5).unwrap();
        let openings = cheapest_openings(&placements, consistent(5), 3);
        let best = openings.values().map(|opening| opening.total_ttr).min().unwrap();
        assert_eq!(ratio(best, placements.len()), ratio(61u64, 30u64));
    }

    #[test]
    fn merging_sequences_equals_playing_each_of_them() {
        let placements = placements(&"12=1,1=1,2=1".parse().unwrap(), 4).unwrap();
        let mut naive = BTreeMap::new();
        for sequence in std::iter::repeat_n(consistent(4), 3).multi_cartesian_product() {
            let meeting = |sets: &Vec<ChannelSet>| {
                sequence.iter().position(|function| function.select(&sets[0]) == function.select(&sets[1]))
            };
            let waiting: Placements = placements.iter().positions(|sets| meeting(sets).is_none()).map(|i| 1 << i).sum();
            let total: u64 = placements.iter().map(|sets| meeting(sets).unwrap_or(3) as u64 + 1).sum();
            naive.entry(waiting).and_modify(|least| *least = total.min(*least)).or_insert(total);
        }
        let merged = cheapest_openings(&placements, consistent(4), 3);
        assert!(merged.iter().map(|(&waiting, opening)| (waiting, opening.total_ttr)).eq(naive));
    }
}
