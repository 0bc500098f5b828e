//! Independent sets, compared with every family of sets and with simulation.

use hopcheck::channel::ChannelSet;
use hopcheck::exact::{self, Effort, Query};
use hopcheck::hop::Asynchrony;
use hopcheck::simulate::{self, Trials};
use hopcheck::{Algorithm, BigRational, Error, Protocol, Scenario, Strategy, Value, parse_rational};
use itertools::Itertools;

fn independent(sizes: &[u64], channels: u64) -> Scenario {
    Scenario::from_independent_sizes(sizes.to_vec()).unwrap().with_channels(channels).unwrap()
}

/// All are equally likely.
fn families(sizes: &[u64], channels: u64) -> Vec<Scenario> {
    let sets = |&size: &u64| (1..=channels).combinations(size as usize).map(|set| ChannelSet::new(set).unwrap());
    let all = sizes.iter().map(sets).multi_cartesian_product();
    let all = all.map(|sets| Scenario::from_sets(sets).unwrap().with_channels(channels).unwrap());
    all.filter(|scenario| scenario.core() > 0).collect()
}

fn protocol(algorithm: Algorithm, is_asynchronous: bool) -> Protocol {
    let mut protocol = Protocol::new(algorithm, Strategy::Generic);
    let setting = Asynchrony::new(2, &parse_rational("3/4").unwrap(), "random".parse().unwrap()).unwrap();
    protocol.asynchrony = is_asynchronous.then_some(setting);
    protocol
}

fn protocols() -> Vec<Protocol> {
    use Algorithm::{Crseq, Lsh2, Modulo, Pi, Random};
    let synchronous = [Pi, Random, Lsh2, Modulo, Crseq].map(|algorithm| protocol(algorithm, false));
    synchronous.into_iter().chain([protocol(Pi, true), protocol(Crseq, true)]).collect()
}

fn query(float: bool) -> Query {
    let mut query = Query::default();
    query.variance = Effort::Always;
    query.within = Some(3);
    query.quantile = parse_rational("0.93").ok();
    query.float = float;
    query
}

fn fraction(value: &Value) -> BigRational {
    value.as_rational().unwrap().clone()
}

fn mean(values: impl ExactSizeIterator<Item = BigRational>) -> BigRational {
    let count = BigRational::from_integer(values.len().into());
    values.sum::<BigRational>() / count
}

#[test]
fn exact_values_are_the_mean_over_all_pairs_of_sets() {
    for (protocol, (sizes, channels)) in
        protocols().iter().cartesian_product([([2, 2], 4), ([3, 3], 4), ([2, 3], 5), ([1, 3], 3)])
    {
        let solve = |scenario: &Scenario| exact::ettr(scenario, protocol, &query(false)).unwrap();
        let each = families(&sizes, channels).iter().map(solve).collect_vec();
        let scenario = independent(&sizes, channels);
        let found = solve(&scenario);
        let case = format!("{protocol:?} on {sizes:?} of {channels}");

        let ettr = mean(each.iter().map(|ttr| fraction(&ttr.ettr)));
        let square = mean(each.iter().map(|ttr| fraction(ttr.variance.as_ref().unwrap()) + fraction(&ttr.ettr).pow(2)));
        let within = Value::Exact(mean(each.iter().map(|ttr| fraction(ttr.within.as_ref().unwrap()))));
        assert_eq!(found.variance, Some(Value::Exact(square - ettr.pow(2))), "{case}");
        assert_eq!(found.ettr, Value::Exact(ettr), "{case}");
        assert_eq!(found.within.as_ref(), Some(&within), "{case}");
        assert_eq!(found.mttr.to_f64(), each.iter().map(|ttr| ttr.mttr.to_f64()).fold(0.0, f64::max), "{case}");

        let law = exact::distribution(&scenario, protocol, Some(80), &query(false)).unwrap();
        assert_eq!(Value::Exact(law.probability[..3].iter().map(fraction).sum()), within, "{case}");
        let before = law.within.iter().take_while(|within| within.to_f64() < 0.93).count();
        assert_eq!(found.quantile.unwrap().to_f64(), (before + 1) as f64, "{case}");
    }
}

#[test]
fn floats_are_within_their_stated_error() {
    let scenario = independent(&[12, 17], 25);
    for protocol in
        protocols().iter().filter(|protocol| ![Algorithm::Modulo, Algorithm::Crseq].contains(&protocol.algorithm))
    {
        let [exact, float] = [false, true].map(|float| exact::ettr(&scenario, protocol, &query(float)).unwrap());
        let values = |ttr: &exact::Ttr| {
            [Some(&ttr.ettr), ttr.variance.as_ref(), ttr.within.as_ref(), ttr.quantile.as_ref()]
                .map(|value| value.unwrap().to_f64())
        };
        for (exact, rounded) in values(&exact).into_iter().zip(values(&float)) {
            assert!(
                (rounded / exact - 1.0).abs() <= float.relative_error.unwrap(),
                "{protocol:?}: {rounded} for {exact}"
            );
        }
    }
}

#[track_caller]
fn assert_simulated(scenario: &Scenario, protocol: &Protocol, trials: u64, ettr: f64) {
    let found = simulate::run(scenario, protocol, &Trials::new(trials, 1)).unwrap().estimate();
    assert!((found.mean - ettr).abs() < 4.0 * found.std_error.unwrap(), "{protocol:?}: {found:?} for {ettr}");
}

#[test]
fn every_engine_agrees_with_the_exact_mean_of_two_users() {
    let small = protocols().into_iter().cartesian_product([([2, 2], 5), ([3, 4], 5)]).map(|case| (case, 4000));
    // The engines of pi change with the number of channels in use, and few of the last N are.
    let large =
        [([9, 30], 1_000_000), ([4000, 4100], 4500)].map(|sizes| ((protocol(Algorithm::Pi, false), sizes), 300));
    for ((protocol, (sizes, channels)), trials) in small.chain(large) {
        let scenario = independent(&sizes, channels);
        let ettr = exact::ettr(&scenario, &protocol, &Query::mean_only()).unwrap().ettr.to_f64();
        assert_simulated(&scenario, &protocol, trials, ettr);
    }
}

#[test]
fn more_users_are_simulated_as_the_mean_over_all_families() {
    let all_strategies = Strategy::ALL.iter().map(|&strategy| (Algorithm::Pi, strategy, vec![2, 2, 3], 4));
    let others = [
        (Algorithm::Random, Strategy::Stick, vec![2, 2, 3], 4),
        (Algorithm::Modulo, Strategy::Stick, vec![2, 2, 3], 4),
        (Algorithm::Pi, Strategy::Generic, [vec![2; 5], vec![3; 5]].concat(), 3),
    ];
    for (algorithm, strategy, sizes, channels) in all_strategies.chain(others) {
        let protocol = Protocol::new(algorithm, strategy);
        let ettr = |scenario: &Scenario| fraction(&exact::ettr(scenario, &protocol, &Query::mean_only()).unwrap().ettr);
        let ettr = Value::Exact(mean(families(&sizes, channels).iter().map(ettr)));
        assert_simulated(&independent(&sizes, channels), &protocol, 4000, ettr.to_f64());
    }
}

#[test]
fn too_many_placements_are_refused_before_any_work() {
    let protocol = protocol(Algorithm::Modulo, false);
    assert!(matches!(exact::method(&independent(&[9, 9], 40), &protocol, false), Err(Error::TooLarge(_))));
    assert_eq!(exact::ettr_if_cheap(&independent(&[9, 9], 40), &protocol, &Query::default()), Ok(None));
}
