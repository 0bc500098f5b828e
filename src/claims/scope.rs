//! How far a search goes, and the loops that cover that range.

use super::search::Search;
use crate::channel::Venn;
use crate::order::Ordered;
use crate::{Progress, Result, parallel};

pub(super) struct Scope {
    pub max_channels: u64,
    pub progress: Progress,
}

impl Scope {
    #[cfg(test)]
    pub fn of(max_channels: u64) -> Self {
        Self { max_channels, progress: Progress::default() }
    }

    /// Three users have far more cases than two, so past 5 their bound stays two behind.
    pub fn three_user_channels(&self) -> u64 {
        self.max_channels.min(self.max_channels.saturating_sub(2).max(5))
    }

    /// Searches N = 1, 2, ... in turn, so that the first counterexample is a smallest one.
    pub fn each_size(&self, search: impl Fn(u64) -> Result<Search>) -> Result<Search> {
        up_to(self.max_channels, &search)
    }

    /// Visits the items in parallel. The counterexample is still the first in their order.
    pub fn over<T: Sync>(&self, items: &[T], visit: impl Fn(&T, &mut Search) -> Result<()> + Sync) -> Result<Search> {
        self.over_indices(items.len() as u64, &|index, search| visit(&items[index as usize], search))
    }

    fn over_indices(&self, items: u64, visit: &(dyn Fn(u64, &mut Search) -> Result<()> + Sync)) -> Result<Search> {
        let count = self.progress.counter("searching a claim's cases", items);
        let add = |mut search: Search, index: u64| {
            count(1);
            visit(index, &mut search).map(|()| search)
        };
        let parts = parallel::in_parts(items, |mut part| part.try_fold(Search::default(), add));
        parts.into_iter().try_fold(Search::default(), |found, part| Ok(found.then(part?)))
    }

    /// Visits every Venn profile with a non-empty core and at most this union, smallest first.
    pub fn over_profiles(
        &self,
        users: usize,
        max_union: u64,
        visit: impl Fn(&Venn, &mut Search) -> Result<()> + Sync,
    ) -> Result<Search> {
        up_to(max_union, &|union| {
            let profiles =
                Venn::profiles(users, union).ordered_by_key(|venn| (venn.sizes().iter().sum::<u64>(), venn.sizes()));
            self.over(profiles.as_slice(), &visit)
        })
    }
}

fn up_to(last: u64, search: &dyn Fn(u64) -> Result<Search>) -> Result<Search> {
    (1..=last).try_fold(Search::default(), |found, size| Ok(found.then(search(size)?)))
}
