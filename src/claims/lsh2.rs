//! LSH2 as a sequence of permutations, and its ETTR in closed form.

use itertools::Itertools;

use super::scope::Scope;
use super::search::Search;
use crate::algebra::ratio::ratio;
use crate::channel::{Permutation, Venn, set_of};
use crate::exact::{Query, ettr};
use crate::hop::{Hopper, Lsh2};
use crate::{Algorithm, Protocol, Result, Scenario, Strategy, Value};

/// LSH2 takes φ^min under rot^−exponent(π2(t)) ∘ π1.
pub(super) fn as_permutations(scope: &Scope, exponent: fn(u64) -> u64) -> Result<Search> {
    scope.each_size(|channels| {
        let rotation_back = Permutation::new((1..=channels).map(|channel| channel % channels + 1))?.inverse();
        scope.over(&Permutation::all(channels).collect_vec(), |first, search| {
            let mut hopper = Lsh2::from_permutations(first.clone(), Permutation::identity(channels))?;
            for point in 1..=channels {
                let claimed =
                    (0..exponent(point)).fold(first.clone(), |permutation, _| rotation_back.after(&permutation));
                for set in (1..1 << channels).map(set_of) {
                    let by_definition = set.first_by(|channel| (first.apply(channel) + channels - point) % channels);
                    let selected = claimed.select(&set)?;
                    search.case(selected == by_definition && selected == hopper.channel(&set, point, 0)?, || {
                        format!(
                            "N = {channels}, π1 = {:?}, π2(t) = {point}: LSH2 takes {by_definition} from {set}, \
                             but π_t = {:?} selects {selected}",
                            first.images(),
                            claimed.images()
                        )
                    });
                }
            }
            Ok(())
        })
    })
}

/// The exact ETTR that the library gives for `algorithm` equals the mean over all π1 and π2.
pub(super) fn closed_form(scope: &Scope, algorithm: Algorithm) -> Result<Search> {
    let with_channels = |channels: u64, users: usize| {
        let permutations = Permutation::all(channels).collect_vec();
        scope.over_profiles(users, channels, |venn, search| {
            let scenario = Scenario::from_sizes(venn.clone()).with_channels(channels)?;
            let claimed = ettr(&scenario, &Protocol::new(algorithm, Strategy::Generic), &Query::mean_only())?.ettr;
            let enumerated = enumerated_ettr(venn, &permutations)?;
            let sets = venn.to_sets()?;
            search.case(claimed == enumerated, || {
                format!("N = {channels}: {} take {enumerated} slots, not {claimed}", sets.iter().join(", "))
            });
            Ok(())
        })
    };
    scope.each_size(|channels| Ok(with_channels(channels, 2)?.then(with_channels(channels, 3)?)))
}

fn enumerated_ettr(venn: &Venn, permutations: &[Permutation]) -> Result<Value> {
    let sets = venn.to_sets()?;
    let channels = permutations[0].channels();
    let mut slots = 0;
    for first in permutations {
        let mut hopper = Lsh2::from_permutations(first.clone(), Permutation::identity(channels))?;
        let meet_at =
            (1..=channels).map(|point| sets.iter().map(|set| hopper.channel(set, point, 0)).all_equal()).collect_vec();
        let ttr = |second: &Permutation| {
            1 + second.images().iter().take_while(|&&point| !meet_at[point as usize - 1]).count()
        };
        slots += permutations.iter().map(ttr).sum::<usize>();
    }
    Ok(Value::exact(ratio(slots, permutations.len().pow(2))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::search::assert_refuted;

    #[test]
    fn planted_faults_are_refuted() {
        assert_refuted(as_permutations(&Scope::of(3), |point| point + 1));
        assert_refuted(closed_form(&Scope::of(3), Algorithm::Pi));
    }
}
