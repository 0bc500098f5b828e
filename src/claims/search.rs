//! The bookkeeping of a search: cases, failures, and the first counterexample.

use itertools::Itertools;

use crate::channel::{Mask, SelectionFunction, set_of};

#[derive(Debug, Default)]
pub(super) struct Search {
    pub cases: u64,
    pub failures: u64,
    pub counterexample: Option<String>,
    pub function: Option<SelectionFunction>,
}

impl Search {
    #[inline]
    pub fn case(&mut self, holds: bool, describe: impl FnOnce() -> String) {
        self.cases += 1;
        if !holds {
            self.failures += 1;
            self.counterexample.get_or_insert_with(describe);
        }
    }

    /// A case about a selection function, whose table is added to the counterexample.
    #[inline]
    pub fn function_case(&mut self, function: &SelectionFunction, holds: bool, describe: impl FnOnce() -> String) {
        if !holds && self.counterexample.is_none() {
            self.function = Some(function.clone());
        }
        self.case(holds, || {
            format!(
                "N = {}: {}. The function: {}",
                function.channels(),
                describe(),
                function.to_string().lines().join("; ")
            )
        });
    }

    pub fn then(self, later: Self) -> Self {
        let cases = self.cases + later.cases;
        let failures = self.failures + later.failures;
        Self { cases, failures, ..if self.counterexample.is_some() { self } else { later } }
    }
}

/// A few small sets.
#[derive(Clone, Copy)]
pub(super) struct Family {
    masks: [Mask; 3],
    users: usize,
    pub core: Mask,
    pub union: Mask,
}

impl Family {
    /// Every ordered pair of non-empty subsets of 1..N, and every triple if N is small enough.
    pub fn all(channels: u64, three_user_channels: u64) -> Vec<Self> {
        let most_users = if channels <= three_user_channels { 3 } else { 2 };
        (2..=most_users).flat_map(|users| Self::of(users, channels)).collect()
    }

    pub fn of(users: usize, channels: u64) -> impl Iterator<Item = Self> {
        std::iter::repeat_n(1..1 << channels, users).multi_cartesian_product().map(move |sets: Vec<Mask>| {
            // Repeating the last set of a pair changes neither who meets, the core nor the union.
            let masks = [sets[0], sets[1], sets[users - 1]];
            Self { masks, users, core: masks[0] & masks[1] & masks[2], union: masks[0] | masks[1] | masks[2] }
        })
    }

    pub fn masks(&self) -> &[Mask] {
        &self.masks[..self.users]
    }

    /// The channel that all select, if there is one.
    #[inline]
    pub fn meeting(&self, function: &SelectionFunction) -> Option<u64> {
        let [a, b, c] = self.masks.map(|mask| function.choice(mask));
        (a == b && b == c).then_some(a)
    }
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.masks().iter().map(|&mask| set_of(mask)).format(", "))
    }
}

/// Asserts that a search with something wrong planted in it is refuted.
#[cfg(test)]
pub(super) fn assert_refuted(search: crate::Result<Search>) {
    let search = search.unwrap();
    assert!(search.failures > 0 && search.counterexample.is_some(), "{search:?}");
}
