//! The bookkeeping of a search: cases, failures, and the first counterexample.

use itertools::Itertools;

use crate::channel::{Mask, SelectionFunction, Venn, set_of};
use crate::{Result, parallel};

#[derive(Debug, Default)]
pub(super) struct Search {
    pub cases: u64,
    pub failures: u64,
    pub counterexample: Option<String>,
    pub function: Option<SelectionFunction>,
}

impl Search {
    /// Searches N = 1, 2, ... in turn, so that the first counterexample is a smallest one.
    pub fn up_to(max_channels: u64, search: impl Fn(u64) -> Result<Self>) -> Result<Self> {
        (1..=max_channels).try_fold(Self::default(), |found, channels| Ok(found.then(search(channels)?)))
    }

    /// Visits the items in parallel. The counterexample is still the first in their order.
    pub fn over<T: Sync>(items: &[T], visit: impl Fn(&T, &mut Self) -> Result<()> + Sync) -> Result<Self> {
        let add = |mut search: Self, item: &T| visit(item, &mut search).map(|()| search);
        let parts = parallel::in_slices(items, |slice| slice.iter().try_fold(Self::default(), add));
        parts.into_iter().try_fold(Self::default(), |found, part| Ok(found.then(part?)))
    }

    /// Visits every Venn profile with a non-empty core, smallest first.
    pub fn over_profiles(
        users: usize,
        max_channels: u64,
        visit: impl Fn(&Venn, &mut Self) -> Result<()> + Sync,
    ) -> Result<Self> {
        Self::up_to(max_channels, |union| {
            let profiles =
                Venn::profiles(users, union).sorted_by_key(|venn| (venn.sizes().iter().sum::<u64>(), venn.sizes()));
            Self::over(profiles.as_slice(), &visit)
        })
    }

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
        let (cases, failures) = (self.cases + later.cases, self.failures + later.failures);
        Self { cases, failures, ..if self.counterexample.is_some() { self } else { later } }
    }
}

/// Three users have far more cases than two, so past 5 their bound stays two behind.
pub(super) fn three_user_channels(max_channels: u64) -> u64 {
    max_channels.min(max_channels.saturating_sub(2).max(5))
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
    pub fn all(channels: u64, max_channels: u64) -> Vec<Self> {
        let most_users = if channels <= three_user_channels(max_channels) { 3 } else { 2 };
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
pub(super) fn assert_refuted(search: Result<Search>) {
    let search = search.unwrap();
    assert!(search.failures > 0 && search.counterexample.is_some(), "{search:?}");
}
