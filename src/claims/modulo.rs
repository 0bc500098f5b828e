//! The modulo algorithm: its virtual clocks, and what a generator does and does not change.

use itertools::Itertools;

use super::scope::Scope;
use super::search::Search;
use crate::Result;
use crate::channel::{Channel, ChannelSet, set_of};
use crate::hop::{Modulo, PiAlgorithm};

/// v ↦ g·v mod P.
pub(super) fn tick(clock: u64, modulo: &Modulo) -> u64 {
    modulo.generator() * clock % modulo.prime()
}

fn with_every_generator(channels: u64) -> Result<Vec<Modulo>> {
    Modulo::new(channels, None)?.primitive_roots().map(|root| Modulo::new(channels, Some(root))).collect()
}

/// The paper's recursion, the Π-algorithm and the vectorised hopper agree, over two periods.
pub(super) fn is_pi(scope: &Scope, tick: fn(u64, &Modulo) -> u64) -> Result<Search> {
    scope.each_size(|channels| {
        scope.over(&with_every_generator(channels)?, |modulo, search| {
            let name = format!("P = {}, g = {}", modulo.prime(), modulo.generator());
            search.case(modulo.permutation()?.is_one_cycle(), || {
                format!("{name}: the permutation has more than one cycle")
            });
            let reference = PiAlgorithm::from_powers(modulo.permutation()?);
            let slots = 2 * modulo.period() as usize;
            for set in (1..1 << channels).map(set_of) {
                let clocks = itertools::iterate(set.channels().to_vec(), |clocks| {
                    clocks.iter().map(|&clock| tick(clock, modulo)).collect()
                });
                let hops = clocks
                    .skip(1)
                    .take(slots)
                    .filter_map(|clocks| clocks.iter().position_min())
                    .map(|index| set.channels()[index])
                    .collect_vec();
                let expected = reference.sequence(&set)?.take(slots).collect_vec();
                search
                    .case(hops == expected && modulo.sequence(&set)?.take(slots).eq(expected.iter().copied()), || {
                        format!("{name}: the clocks of {set} give {hops:?}, and the Π-algorithm {expected:?}")
                    });
            }
            Ok(())
        })
    })
}

/// How often each channel is taken in the first `slots` slots.
fn counts(modulo: &Modulo, set: &ChannelSet, slots: u64) -> Result<Vec<usize>> {
    let hops: Vec<Channel> =
        PiAlgorithm::from_powers(modulo.permutation()?).sequence(set)?.take(slots as usize).collect();
    Ok(set.channels().iter().map(|channel| hops.iter().filter(|hop| *hop == channel).count()).collect())
}

pub(super) fn generator_example(claimed: [usize; 4]) -> Result<Search> {
    let set = ChannelSet::new([1, 3, 9, 27])?;
    let mut search = Search::default();
    let found = counts(&Modulo::new(256, Some(3))?, &set, 256)?;
    search.case(found == claimed, || {
        format!(
            "P = 257, g = 3: over t = 1..256, the least 3^t·x mod 257 falls on the channels of {set} {} times, not {}",
            found.iter().join(", "),
            claimed.iter().join(", ")
        )
    });
    Ok(search)
}

/// Every generator takes each channel equally often in the first `slots(period)` slots.
pub(super) fn generator_counts(scope: &Scope, slots: fn(u64) -> u64) -> Result<Search> {
    let compare = |channels: u64, sets: &[ChannelSet]| {
        let generators = with_every_generator(channels)?;
        let first = &generators[0];
        let slots = slots(generators[0].period());
        scope.over(sets, |set, search| {
            let expected = counts(first, set, slots)?;
            for modulo in &generators {
                let found = counts(modulo, set, slots)?;
                search.case(found == expected, || {
                    let prime = modulo.prime();
                    let g = first.generator();
                    let h = modulo.generator();
                    format!("P = {prime}: {set} has the counts {expected:?} under g = {g}, and {found:?} under g = {h}")
                });
            }
            Ok(())
        })
    };
    let small = scope.each_size(|channels| compare(channels, &(1..1 << channels).map(set_of).collect_vec()))?;
    Ok(small.then(compare(256, &[ChannelSet::new([1, 3, 9, 27])?])?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::search::assert_refuted;

    #[test]
    fn planted_faults_are_refuted() {
        assert_refuted(is_pi(&Scope::of(4), |clock, modulo| (clock + modulo.generator()) % modulo.prime()));
        assert_refuted(generator_counts(&Scope::of(6), |period| period / 2));
    }

    #[test]
    fn the_true_counts_pass() {
        assert_eq!(generator_example([78, 57, 57, 64]).unwrap().failures, 0);
    }
}
