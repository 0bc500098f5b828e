//! Selection functions, found by searching over tables and never by listing permutations.

use std::sync::OnceLock;

use itertools::Itertools;

use crate::channel::{Channel, Mask, SelectionFunction, has};

/// The functions on N channels that a claim ranges over.
pub(super) type Functions = fn(u64) -> &'static [SelectionFunction];

type Cache = [OnceLock<Vec<SelectionFunction>>; 10];

/// Every table that selects from each set one of its channels.
pub(super) fn every(channels: u64) -> &'static [SelectionFunction] {
    static FOUND: Cache = [const { OnceLock::new() }; 10];
    FOUND[channels as usize].get_or_init(|| tables(channels, &|_, _| true))
}

/// Those in which a set selects a superset's choice whenever it has that channel.
pub(super) fn consistent(channels: u64) -> &'static [SelectionFunction] {
    static FOUND: Cache = [const { OnceLock::new() }; 10];
    let agrees_with_supersets = |choices: &[Channel], set: Mask| {
        let supersets =
            itertools::iterate(set, |superset| (superset + 1) | set).take_while(|&superset| superset < choices.len());
        supersets.map(|superset| choices[superset]).all(|choice| !has(set, choice) || choice == choices[set])
    };
    FOUND[channels as usize].get_or_init(|| tables(channels, &agrees_with_supersets))
}

/// Backtracks over the sets from the largest mask down, so a set's supersets are decided before it.
fn tables(channels: u64, admissible: &dyn Fn(&[Channel], Mask) -> bool) -> Vec<SelectionFunction> {
    fn fill(
        set: Mask,
        choices: &mut [Channel],
        admissible: &dyn Fn(&[Channel], Mask) -> bool,
        found: &mut Vec<SelectionFunction>,
    ) {
        let channels = choices.len().ilog2().into();
        if set == 0 {
            return found.push(SelectionFunction::from_masks(channels, |mask| choices[mask]));
        }
        for channel in (1..=channels).filter(|&channel| has(set, channel)).collect_vec() {
            choices[set] = channel;
            if admissible(choices, set) {
                fill(set - 1, choices, admissible, found);
            }
        }
    }
    let mut found = Vec::new();
    fill((1 << channels) - 1, &mut vec![0; 1 << channels], admissible, &mut found);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pruned_search_equals_filtering_every_function() {
        assert!(every(4).iter().filter(|function| function.inconsistency().is_none()).eq(consistent(4)));
        assert!(every(4).iter().filter(|function| function.permutation().is_some()).eq(consistent(4)));
    }
}
