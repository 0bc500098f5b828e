//! How many selection functions there are, and what the consistent ones look like.

use itertools::Itertools;

use super::functions::Functions;
use super::scope::Scope;
use super::search::{Family, Search};
use crate::Result;
use crate::channel::{Permutation, SelectionFunction, has, set_of};

/// ∏ k^C(N,k).
pub(super) fn product_of_powers(channels: u64) -> u64 {
    (2..=channels).map(|size| size.pow((1..=channels).combinations(size as usize).count() as u32)).product()
}

pub(super) fn factorial(channels: u64) -> u64 {
    (1..=channels).product()
}

/// The cases are the functions found.
pub(super) fn count(scope: &Scope, functions: Functions, claimed: fn(u64) -> u64) -> Result<Search> {
    scope.each_size(|channels| {
        let found = functions(channels).iter().unique().count() as u64;
        let mut search = Search::default();
        search.case(found == claimed(channels), || {
            format!("N = {channels}: the search finds {found}, not {}", claimed(channels))
        });
        Ok(Search { cases: found, ..search })
    })
}

pub(super) fn relabeling(scope: &Scope, functions: Functions) -> Result<Search> {
    scope.each_size(|channels| {
        let permutations = Permutation::all(channels).collect_vec();
        scope.over(functions(channels), |function, search| {
            for permutation in &permutations {
                let broken = function.relabeled(permutation).inconsistency();
                search.function_case(function, broken.is_none(), || {
                    format!("relabeled by {:?}, {}", permutation.images(), broken.iter().format(""))
                });
            }
            Ok(())
        })
    })
}

pub(super) fn representation(scope: &Scope, functions: Functions) -> Result<Search> {
    scope.each_size(|channels| {
        let least = SelectionFunction::least_under(&Permutation::identity(channels));
        let relabelings = Permutation::all(channels).counts_by(|permutation| least.relabeled(&permutation));
        scope.over(functions(channels), |function, search| {
            let count = relabelings.get(function).copied().unwrap_or(0);
            search.function_case(function, count == 1, || {
                format!("{count} relabelings of the least-channel function give it")
            });
            Ok(())
        })
    })
}

pub(super) fn fictitious_user(scope: &Scope, functions: Functions) -> Result<Search> {
    scope.each_size(|channels| {
        let families = Family::all(channels, scope.three_user_channels());
        scope.over(functions(channels), |function, search| {
            for family in &families {
                let fictitious = function.choice(family.union);
                let predicted = has(family.core, fictitious).then_some(fictitious);
                search.function_case(function, family.meeting(function) == predicted, || {
                    let choices = family.masks().iter().map(|&mask| function.choice(mask)).join(", ");
                    format!("{family} select {choices}, but their union {} selects {fictitious}", set_of(family.union))
                });
            }
            Ok(())
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::functions::{consistent, every};
    use crate::claims::search::assert_refuted;

    #[test]
    fn wrong_counts_are_refuted() {
        assert_refuted(count(&Scope::of(3), every, factorial));
        assert_refuted(count(&Scope::of(4), consistent, |channels| 1 << (channels - 1)));
    }

    #[test]
    fn inconsistent_functions_are_refuted() {
        assert_refuted(relabeling(&Scope::of(3), every));
        assert_refuted(representation(&Scope::of(3), every));
        assert_refuted(fictitious_user(&Scope::of(3), every));
    }
}
