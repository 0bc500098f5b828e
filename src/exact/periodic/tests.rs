//! The moments and the distribution against plain fractions, start by start and slot by slot.

use std::ops::Range;

use dashu_ratio::RBig;
use itertools::{Itertools, iproduct};

use crate::algebra::ratio::ratio;
use crate::channel::{Channel, ChannelSet, Venn, set_of};
use crate::exact::{Effort, Query, distribution, ettr};
use crate::hop::Start;
use crate::testing::{STARTS, Scribbled, cycles_of, joint_of, periodic_protocols, sets, starts_of, under};
use crate::{Algorithm, Protocol, Scenario, Strategy, Value};

const HORIZON: usize = 70;

#[derive(Debug, PartialEq)]
struct Naive {
    /// E[T] and E[T²], unless they are infinite.
    moments: Option<[RBig; 2]>,
    worst: Option<usize>,
    /// P(T > t) from t = 1.
    waiting: Vec<RBig>,
}

fn naive(protocol: &Protocol, channels: u64, sets: &[ChannelSet; 2]) -> Naive {
    let miss = |first: Option<Channel>, second: Option<Channel>| {
        let options =
            |user: usize, on: Option<Channel>| on.map_or_else(|| sets[user].channels().to_vec(), |on| vec![on]);
        let pairs = options(0, first).into_iter().cartesian_product(options(1, second)).collect_vec();
        ratio(pairs.iter().filter(|(a, b)| a != b).count(), pairs.len())
    };
    let mut all = Naive { moments: Some([RBig::ZERO; 2]), worst: Some(0), waiting: vec![RBig::ZERO; HORIZON] };
    let [firsts, seconds] = cycles_of(protocol, channels, sets);
    for (first, second) in iproduct!(&firsts, &seconds) {
        let shapes = [first.shape, second.shape];
        let (opening, joint) = joint_of(shapes);
        for ([a, b], cases) in starts_of(shapes, protocol.start_in_effect()) {
            let weight = ratio(1u8, cases * firsts.len() * seconds.len());
            let misses = first.from(a).zip(second.from(b)).map(|(first, second)| miss(first, second));
            let waiting = misses.scan(RBig::ONE, |waiting, miss| {
                *waiting *= miss;
                Some(waiting.clone())
            });
            let waiting =
                waiting.take_while(|waiting| !waiting.is_zero()).take((opening + joint).max(HORIZON)).collect_vec();
            all.waiting.iter_mut().zip(&waiting).for_each(|(sum, waiting)| *sum += &weight * waiting);
            let after = |t: usize| t.checked_sub(1).map_or(RBig::ONE, |t| waiting.get(t).cloned().unwrap_or_default());
            let lap = if after(opening).is_zero() { RBig::ZERO } else { after(opening + joint) / after(opening) };
            all.worst = all.worst.filter(|_| lap.is_zero()).map(|worst| worst.max(waiting.len() + 1));
            all.moments = all.moments.filter(|_| !lap.is_one()).map(|[mean, square]| {
                // E[T] = Σ P(T > t) and E[T²] = Σ (2t + 1)·P(T > t), as geometric series over the laps.
                let plain = |slots: Range<usize>| slots.fold(RBig::ZERO, |sum, t| sum + after(t));
                let odd = |slots: Range<usize>| slots.fold(RBig::ZERO, |sum, t| sum + after(t) * RBig::from(2 * t + 1));
                let laps = plain(opening..opening + joint) / (RBig::ONE - &lap);
                let own_square = odd(0..opening)
                    + (odd(opening..opening + joint) + RBig::from(2 * joint) * &lap * &laps) / (RBig::ONE - &lap);
                let own = plain(0..opening) + laps;
                [mean + &weight * own, square + &weight * own_square]
            });
        }
    }
    all
}

fn assert_equals_naive(protocol: &Protocol, scenario: &Scenario, Naive { moments, worst, waiting }: Naive) {
    let what = format!("{} {:?} on {scenario:?}", protocol.name(), protocol.start_in_effect());
    let found = ettr(scenario, protocol, &Query { variance: Effort::Always, ..Query::default() }).unwrap();
    let (mean, variance) = moments.map(|[mean, square]| (mean.clone(), square - mean.sqr())).unzip();
    let expected = [mean, variance, worst.map(RBig::from)].map(|value| value.map_or(Value::Infinite, Value::exact));
    assert_eq!([found.ettr, found.variance.unwrap(), found.mttr], expected, "{what}");
    let law = distribution(scenario, protocol, Some(HORIZON as u64), &Query::default()).unwrap();
    assert_eq!(
        law.within,
        waiting.into_iter().map(|waiting| Value::exact(RBig::ONE - waiting)).collect_vec(),
        "{what}"
    );
}

fn assert_pair(protocol: &Protocol, channels: u64, pair: &str) {
    let scenario = Scenario::from_sets(sets(pair)).and_then(|sets| sets.with_channels(channels)).unwrap();
    assert_equals_naive(protocol, &scenario, naive(protocol, channels, &sets(pair).try_into().unwrap()));
}

#[test]
fn built_in_algorithms_equal_plain_fractions() {
    for protocol in periodic_protocols() {
        match (protocol.algorithm, protocol.start_in_effect()) {
            (Algorithm::JumpStay, Some(Start::Steady)) => {}
            (Algorithm::JumpStay | Algorithm::EnhancedJumpStay, _) => assert_pair(&protocol, 2, "1,2 2"),
            (Algorithm::IdealCh, Some(Start::Steady)) => assert_pair(&protocol, 2, "1,2 1,2"),
            _ => assert_pair(&protocol, 3, "1,3 2,3"),
        }
    }
}

#[test]
fn algorithms_with_roles_and_uneven_periods_equal_plain_fractions() {
    let pairs = ["1,2,4 2,3", "1-4 1-4", "2 1-3", "1-3 2-4"];
    for (seed, start) in iproduct!(0..30, STARTS) {
        assert_pair(&under(Scribbled::protocol(seed), start), 4, pairs[seed as usize / 3 % 4]);
    }
}

#[test]
fn long_stretches_of_blanks_equal_plain_fractions() {
    assert_pair(&Protocol::new(Algorithm::Drds, Strategy::Generic), 11, "1,5,9 2,5,7,10,11");
    assert_pair(&under(Protocol::new(Algorithm::Gos, Strategy::Generic), Some(Start::Fresh)), 8, "1,5,8 2,5,6,7");
    assert_pair(&under(Protocol::new(Algorithm::Synmac, Strategy::Generic), Some(Start::Steady)), 20, "1,5,9 2,5");
}

#[test]
fn sizes_average_over_their_placements() {
    let venn: Venn = "12=1,1=1,2=1".parse().unwrap();
    let protocol = under(Protocol::new(Algorithm::WaitForMommy, Strategy::Generic), Some(Start::Fresh));
    let pairs =
        iproduct!(1..16, 1..16).map(|(a, b)| [a, b].map(set_of)).filter(|pair| Venn::from_sets(pair).unwrap() == venn);
    let each = pairs.map(|pair| naive(&protocol, 4, &pair)).collect_vec();
    let mean =
        |part: &dyn Fn(&Naive) -> RBig| each.iter().map(part).fold(RBig::ZERO, |a, b| a + b) / RBig::from(each.len());
    let expected = Naive {
        moments: Some([0, 1].map(|order| mean(&|one| one.moments.clone().unwrap()[order].clone()))),
        worst: each.iter().map(|one| one.worst.unwrap()).max(),
        waiting: (0..HORIZON).map(|slot| mean(&|one| one.waiting[slot].clone())).collect(),
    };
    assert_equals_naive(&protocol, &Scenario::from_sizes(venn).with_channels(4).unwrap(), expected);
}
