//! A user's own consistent algorithm, compared with the built-in `modulo` and with a naive player.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use hopcheck::channel::ChannelSet;
use hopcheck::exact::{self, Query, Search};
use hopcheck::hop::{Asynchrony, Consistent, Fallback, Modulo, Orders, Own, Setup};
use hopcheck::simulate::{self, Trials};
use hopcheck::{Algorithm, BigRational, Error, Network, Protocol, Result, Scenario, Strategy, Value, parse_rational};
use itertools::{Itertools, iproduct};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{given, sets, solve, symmetric};

/// For each shared value, the order of each slot.
type Lists = Vec<Vec<Vec<u64>>>;

struct Given(Lists);

impl Consistent for Given {
    fn shared_values(&self) -> u64 {
        self.0.len() as u64
    }

    fn orders(&self, channels: u64, shared: u64) -> Result<Orders> {
        Orders::new(channels, self.0[shared as usize].clone())
    }
}

fn own(lists: &Lists, strategy: Strategy) -> Protocol {
    Protocol::own(Own::consistent("mine", Given(lists.clone())), strategy)
}

fn modulo_as_lists(channels: u64) -> Lists {
    let modulo = Modulo::new(channels, None).unwrap();
    let prime = modulo.prime();
    let powers = itertools::iterate(modulo.generator(), |power| power * modulo.generator() % prime);
    let order = |power: u64| (1..=channels).sorted_by_key(|channel| power * channel % prime).collect();
    vec![powers.take(modulo.period() as usize).map(order).collect()]
}

/// Up to three shared values, with periods of up to `longest` slots that may differ. Users often never meet.
fn scribbled(channels: u64, longest: u64, seed: u64) -> Lists {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let period = |_| {
        let slots = 1 + random.next_u64() % longest;
        (0..slots).map(|_| (1..=channels).sorted_by_cached_key(|_| random.next_u64()).collect()).collect()
    };
    (0..=seed % 3).map(period).collect()
}

fn replaying(mut protocol: Protocol, t0: u64, p0: &str, fallback: Fallback) -> Protocol {
    protocol.asynchrony = Some(Asynchrony::new(t0, &parse_rational(p0).unwrap(), fallback).unwrap());
    protocol
}

fn strategies(users: usize) -> impl Iterator<Item = Strategy> + Clone {
    Strategy::ALL.iter().copied().filter(move |&strategy| strategy != Strategy::Spread || users == 3)
}

/// The rules of `generic`, `stick` and `hybrid`, written again. `None` if 200 slots bring no meeting.
fn naive_ttr(period: &[Vec<u64>], start: usize, sets: &[ChannelSet], strategy: Strategy) -> Option<u64> {
    let mut known = sets.to_vec();
    let mut stick = sets.to_vec();
    for (slot, order) in (1..=200).zip(period.iter().cycle().skip(start)) {
        let in_use = match strategy {
            Strategy::Stick => &known,
            Strategy::Hybrid if slot % 2 == 1 => &stick,
            _ => sets,
        };
        let channels = in_use.iter().map(|set| *order.iter().find(|&&x| set.contains(x)).unwrap()).collect_vec();
        if channels.iter().all_equal() {
            return Some(slot);
        }
        let learn = |channel: &u64| {
            let met = known.iter().zip(&channels).filter(|(_, other)| *other == channel).map(|(set, _)| set.clone());
            met.reduce(|a, b| a.intersection(&b).unwrap()).unwrap()
        };
        known = channels.iter().map(learn).collect();
        if slot % 2 == 1 {
            stick = known.clone();
        }
    }
    None
}

/// Each shared value and start slot: its probability, and its TTR.
fn naive_cases(lists: &Lists, sets: &[ChannelSet], strategy: Strategy) -> Vec<(BigRational, Option<u64>)> {
    let starts = lists.iter().flat_map(|period| (0..period.len()).map(move |start| (period, start)));
    let case = |(period, start): (&Vec<Vec<u64>>, usize)| {
        (BigRational::new(1.into(), (lists.len() * period.len()).into()), naive_ttr(period, start, sets, strategy))
    };
    starts.map(case).collect()
}

fn whole(number: u64) -> BigRational {
    BigRational::from_integer(number.into())
}

fn naive_mttr(lists: &Lists, sets: &[ChannelSet]) -> f64 {
    let waits = naive_cases(lists, sets, Strategy::Generic).into_iter();
    waits.map(|(_, ttr)| ttr.map_or(f64::INFINITY, |ttr| ttr as f64)).fold(0.0, f64::max)
}

fn pairs(channels: u64) -> impl Iterator<Item = [ChannelSet; 2]> {
    let all = (1..=channels).powerset().skip(1).map(|set| ChannelSet::new(set).unwrap()).collect_vec();
    iproduct!(all.clone(), all).map(<[_; 2]>::from).filter(|[a, b]| a.intersection(b).is_some())
}

#[test]
fn modulo_written_as_orders_has_the_exact_values_of_the_built_in() {
    for (scenario, channels) in [
        (given("1-4 3-5,9"), 10),
        (given("1-4 1,2,5 1,3,5-7"), 8),
        (given("1-4 1,2,5 1,3,5-7 1,4,6"), 30),
        (symmetric(2, 3, 1, 0), 6),
        (symmetric(3, 2, 1, 0), 5),
    ] {
        let scenario = scenario.with_channels(channels).unwrap();
        let lists = modulo_as_lists(channels);
        for strategy in strategies(scenario.users()) {
            let built_in = solve(&scenario, &Protocol::new(Algorithm::Modulo, strategy));
            assert_eq!(solve(&scenario, &own(&lists, strategy)), built_in, "{strategy}");
        }
    }
    let scenario = given("1-4 3-5,9").with_channels(10).unwrap();
    let [mine, built_in] =
        [own(&modulo_as_lists(10), Strategy::Generic), Protocol::new(Algorithm::Modulo, Strategy::Generic)];
    let worst = |protocol: &Protocol| {
        let cases = exact::worst_cases(protocol, 10, &Search::default()).unwrap().into_iter();
        cases.map(|case| (case.mttr, case.bound, case.witness.sets, case.witness.clocks)).collect_vec()
    };
    assert_eq!(worst(&mine), worst(&built_in));
    let [mine, built_in] = [mine, built_in].map(|protocol| replaying(protocol, 14, "3/4", Fallback::Random));
    assert_eq!(solve(&scenario, &mine), solve(&scenario, &built_in));
}

#[test]
fn modulo_written_as_orders_has_the_trials_of_the_built_in() {
    let mut network = Network::new(4);
    network.users = 8;
    let lists = modulo_as_lists(40);
    let trials = Trials::new(100, 5);
    for scenario in [given("1-20 1,2,25 1,3,15-37"), symmetric(3, 12, 3, 2), Scenario::from_network(network).unwrap()] {
        let scenario = scenario.with_channels(40).unwrap();
        for (strategy, setting) in
            iproduct!(strategies(scenario.users()), [None, Some((5, Fallback::Random)), Some((70, Fallback::Clock))])
        {
            let [mine, built_in] = [own(&lists, strategy), Protocol::new(Algorithm::Modulo, strategy)].map(|base| {
                let protocol = setting.iter().fold(base, |base, &(t0, fallback)| replaying(base, t0, "3/4", fallback));
                simulate::run(&scenario, &protocol, &trials).unwrap()
            });
            assert_eq!(mine, built_in, "{strategy}, {setting:?}");
        }
    }
}

#[test]
fn exact_values_are_those_of_playing_every_shared_value_from_every_start() {
    let mut kinds = Vec::new();
    for (seed, text) in iproduct!(0..30, ["1-3 2-5", "1-3 1,2,4 1,3-5", "1,2 1-3 1,3,4 1,4,5"]) {
        let lists = scribbled(5, 7, seed);
        for strategy in [Strategy::Generic, Strategy::Stick, Strategy::Hybrid] {
            let cases = naive_cases(&lists, &sets(text), strategy);
            let mean = |of: &dyn Fn(u64) -> u64| -> BigRational {
                cases.iter().filter_map(|(chance, ttr)| Some(chance * whole(of((*ttr)?)))).sum()
            };
            let protocol = own(&lists, strategy);
            let found = solve(&given(text), &protocol);
            let always_meet = cases.iter().all(|(_, ttr)| ttr.is_some());
            let longest = cases.iter().filter_map(|(_, ttr)| *ttr).max().unwrap_or(0);
            let expected = [mean(&|t| t), mean(&|t| t * t) - mean(&|t| t).pow(2), whole(longest)];
            let expected = expected.map(|value| if always_meet { Value::Exact(value) } else { Value::Infinite });
            assert_eq!([found.ettr, found.variance.unwrap(), found.mttr], expected, "{seed}: {strategy} on {text}");

            let law = exact::distribution(&given(text), &protocol, Some(25), &Query::default()).unwrap();
            assert_eq!(law.within, (1..=25).map(|slots| Value::Exact(mean(&|t| (t <= slots).into()))).collect_vec());
            let mut query = Query::default();
            query.quantile = parse_rational("1/2").ok();
            let median = (1..=longest).find(|&slots| mean(&|t| (t <= slots).into()) * whole(2) >= whole(1));
            assert_eq!(
                exact::ettr(&given(text), &protocol, &query).unwrap().quantile,
                Some(median.map_or(Value::Infinite, |slots| Value::Exact(whole(slots))))
            );
            kinds.push((always_meet, longest > lists.iter().map(Vec::len).max().unwrap() as u64));
        }
    }
    // Some users never meet, and some only after more than a period.
    assert_eq!(kinds.iter().unique().count(), 4);
}

#[test]
fn sizes_stand_for_every_pair_of_sets_with_those_sizes() {
    let scenario = Scenario::from_sizes("12=2,1=1".parse().unwrap()).with_channels(4).unwrap();
    let placed = pairs(4).filter(|[a, b]| (a.size(), b.size()) == (3, 2) && a.intersection(b).as_ref() == Some(b));
    let placed = placed.collect_vec();
    for seed in 0..9 {
        let lists = scribbled(4, 6, seed);
        let cases = placed.iter().flat_map(|pair| naive_cases(&lists, pair, Strategy::Generic));
        let early: BigRational = cases.filter(|(_, ttr)| matches!(ttr, Some(1..=2))).map(|(chance, _)| chance).sum();
        let law = exact::distribution(&scenario, &own(&lists, Strategy::Generic), Some(2), &Query::default()).unwrap();
        assert_eq!(law.within[1], Value::Exact(early / whole(placed.len() as u64)));
    }
}

#[test]
fn trials_follow_the_exact_distribution_and_end_early_where_users_never_meet() {
    let scenario = given("1-3 1,2,4 1,3-5");
    let mut trials = Trials::new(600, 1);
    // Were a hopeless trial played to the end, this test would take days.
    trials.max_slots = 1_000_000_000_000;
    for (seed, strategy) in iproduct!(0..12, strategies(3)) {
        let protocol = own(&scribbled(5, 6, seed), strategy);
        let law = exact::distribution(&scenario, &protocol, Some(60), &Query::default()).unwrap();
        let tally = simulate::run(&scenario, &protocol, &trials).unwrap();
        for slots in [1, 2, 4, 60] {
            let expected = law.within[slots as usize - 1].to_f64();
            let share = tally.finished.range(..=slots).map(|(_, count)| count).sum::<u64>() as f64 / 600.0;
            let error = (expected * (1.0 - expected) / 600.0).sqrt();
            assert!((share - expected).abs() <= 4.0 * error, "{seed}, {strategy}, {slots}: {share} for {expected}");
        }
    }
}

#[test]
fn without_a_common_clock_the_ettr_is_the_mean_over_the_shared_values() {
    let scenario = given("1-3 2-5");
    let lists = scribbled(5, 7, 2);
    let without_clock = |lists: &Lists| replaying(own(lists, Strategy::Generic), 4, "2/3", Fallback::Random);
    let each = lists.iter().map(|period| solve(&scenario, &without_clock(&vec![period.clone()])).ettr).collect_vec();
    let mean = each.iter().map(|ettr| ettr.as_rational().unwrap()).sum::<BigRational>() / whole(3);
    let found = solve(&scenario, &without_clock(&lists)).ettr;
    assert!(!each.iter().all_equal());
    assert_eq!(found, Value::Exact(mean));
    let estimate = simulate::run(&scenario, &without_clock(&lists), &Trials::new(4000, 1)).unwrap().estimate();
    assert!((estimate.mean - found.to_f64()).abs() < 4.0 * estimate.std_error.unwrap());
}

#[test]
fn worst_cases_are_the_longest_waits_of_all_pairs_of_sets() {
    let mut search = Search::default();
    search.by_sizes = true;
    let mut bounds = 0;
    for seed in 0..12 {
        let lists = scribbled(4, 14, seed);
        let protocol = own(&lists, Strategy::Generic);
        let waits = pairs(4).map(|pair| {
            let core = pair[0].intersection(&pair[1]).unwrap().size() as u64;
            ((core, pair.each_ref().map(|set| set.size() as u64)), naive_mttr(&lists, &pair))
        });
        let longest = waits.into_grouping_map().reduce(|a, _, b| a.max(b));
        let cases = exact::worst_cases(&protocol, 4, &search).unwrap();
        assert_eq!(cases.len(), longest.len());
        for case in cases {
            assert_eq!(case.mttr.to_f64(), longest[&(case.core, case.sizes)], "{seed}: {case:?}");
            assert!(case.bound.is_none_or(|bound| case.mttr.to_f64() <= bound as f64));
            bounds += case.bound.iter().count();
            let shared: usize = case.witness.shared.map_or(1, |name| name.parse().unwrap());
            assert_eq!(naive_mttr(&vec![lists[shared - 1].clone()], &case.witness.sets), case.mttr.to_f64());

            let mut of_sets = Search::default();
            of_sets.sets = Some(case.witness.sets);
            assert_eq!(exact::worst_cases(&protocol, 4, &of_sets).unwrap()[0].mttr, case.mttr);
        }
    }
    assert!(bounds > 0);
}

#[test]
fn the_seed_of_a_sequence_chooses_the_shared_value() {
    let protocol = own(&vec![vec![vec![1, 2, 3], vec![3, 1, 2]], vec![vec![2, 3, 1]]], Strategy::Generic);
    for (seed, expected) in [(0, [2, 2, 2]), (1, [1, 3, 1]), (2, [2, 2, 2]), (u64::MAX, [1, 3, 1])] {
        let mut setup = Setup::new(3);
        setup.seed = seed;
        setup.user = 2;
        let hops = protocol.sequence(&sets("1-3")[0], &setup).unwrap().map(|hop| hop.unwrap().channel);
        assert_eq!(hops.take(3).collect_vec(), expected);
    }
}

#[test]
fn a_slot_that_is_no_permutation_is_refused() {
    for (slot, fault) in [
        (vec![1, 2, 2], "2 twice"),
        (vec![3, 1], "lacks channel 2"),
        (vec![0, 1, 2], "has 0"),
        (vec![1, 2, 3, 4], "has 4"),
    ] {
        let protocol = own(&vec![vec![vec![1, 2, 3]], vec![vec![3, 2, 1], slot]], Strategy::Generic);
        let error = simulate::run(&given("1-3 1-3"), &protocol, &Trials::default()).unwrap_err();
        assert!(matches!(&error, Error::Invalid(text) if text.contains("slot 2") && text.contains(fault)), "{error}");
        assert_eq!(exact::ettr(&given("1-3 1-3"), &protocol, &Query::default()), Err(error));
    }
    for lists in [vec![], vec![vec![]]] {
        let refusal = exact::worst_cases(&own(&lists, Strategy::Generic), 3, &Search::default());
        assert!(matches!(refusal, Err(Error::Invalid(_))));
    }
}

struct Counted {
    values: u64,
    calls: Arc<AtomicU64>,
}

impl Consistent for Counted {
    fn shared_values(&self) -> u64 {
        self.values
    }

    fn orders(&self, channels: u64, _: u64) -> Result<Orders> {
        self.calls.fetch_add(1, Ordering::Relaxed);
        Orders::new(channels, (0..channels).map(|turn| (0..channels).map(move |place| (turn + place) % channels + 1)))
    }
}

#[test]
fn each_shared_value_is_asked_for_once_and_too_many_are_refused_at_once() {
    let calls = Arc::new(AtomicU64::new(0));
    let counted =
        |values| Protocol::own(Own::consistent("ring", Counted { values, calls: calls.clone() }), Strategy::Stick);
    let protocol = counted(7);
    simulate::run(&given("1-3 2-6"), &protocol, &Trials::new(500, 1)).unwrap();
    solve(&given("1-3 2-6"), &protocol);
    exact::worst_cases(&protocol, 6, &Search::default()).unwrap();
    assert_eq!(calls.swap(0, Ordering::Relaxed), 7);

    for (values, channels, asked) in [(2049, 256, 1), (u64::MAX, 2, 0), (1, 65_536, 0)] {
        let scenario = given("1 1,2").with_channels(channels).unwrap();
        let refusal = simulate::run(&scenario, &counted(values), &Trials::default());
        assert!(matches!(refusal, Err(Error::TooLarge(_))));
        assert_eq!(calls.swap(0, Ordering::Relaxed), asked);
    }
}
