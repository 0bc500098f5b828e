//! The field's other algorithms: values from an independent implementation, and their known bounds.

use hopcheck::channel::{Channel, ChannelSet};
use hopcheck::check::{self, Options, Quantity};
use hopcheck::exact::{self, Query, Search, WorstCase};
use hopcheck::hop::{Asynchrony, Cycle, Fallback, Hopper, Own, Periodic, Setup, Start, User};
use hopcheck::simulate::{self, Trials};
use hopcheck::{Error, Protocol, Result, Strategy, Value, parse_rational};
use itertools::{Itertools, iproduct};

use crate::{given, protocol, sets, solve, symmetric};

const PERIODIC: [&str; 11] = [
    "jump-stay",
    "enhanced-jump-stay",
    "crseq",
    "drds",
    "ortho-ch",
    "gos",
    "drseq",
    "synmac",
    "wait-for-mommy",
    "drds-listen",
    "ideal-ch",
];
const STARTS: [Option<Start>; 3] = [None, Some(Start::Fresh), Some(Start::Steady)];
const FRESH: Option<Start> = Some(Start::Fresh);

fn started(mut protocol: Protocol, start: Option<Start>) -> Protocol {
    (protocol.asynchrony, protocol.start) = (start.map(|_| Asynchrony::default()), start.unwrap_or_default());
    protocol
}

fn under(algorithm: &str, start: Option<Start>) -> Protocol {
    started(protocol(algorithm, "generic"), start)
}

fn worst(protocol: &Protocol, channels: u64) -> Vec<WorstCase> {
    exact::worst_cases(protocol, channels, &Search::default()).unwrap()
}

/// An algorithm of one's own, from how many private parameters it has and from its cycle.
struct Written<P, C>(P, C);

impl<P: Fn(&User) -> u64 + Send + Sync, C: Fn(&User, u64) -> Result<Cycle> + Send + Sync> Periodic for Written<P, C> {
    fn privates(&self, user: &User) -> Result<u64> {
        Ok(self.0(user))
    }

    fn cycle(&self, user: &User, private: u64) -> Result<Cycle> {
        self.1(user, private)
    }
}

fn own(privates: fn(&User) -> u64, cycle: fn(&User, u64) -> Result<Cycle>) -> Protocol {
    started(Protocol::own(Own::new("mine", Written(privates, cycle)), Strategy::Generic), FRESH)
}

#[test]
fn exact_values_on_four_channels() {
    // {1,2,4} and {2,3} under common, fresh and steady clocks, and then all channels under a fresh start.
    let table = [
        ["8.215754443 250", "7.160386044 245", "", "6493/2000 14"],
        ["553/50 53", "13811/1500 52", "", "13837/4000 19"],
        ["128/35 10", "6.582822911 58", "7.132818871 69", "24/5 28"],
        ["1205569/291600 13", "8.385343308 71", "6.393984115 75", "4.622096572 66"],
        ["5.051946678 50", "5.062797943 54", "5.285621953 55", "5.683371198 47"],
        ["27/10 5", "5.958043653 inf", "6.19343986 inf", "103/20 16"],
        ["17/6 6", "1372934509/249611544 inf", "5.607190329 inf", "63/16 9"],
        ["5/2 4", "139/16 inf", "8.640625 inf", "inf inf"],
        ["11287/2304 16", "6599/1536 14", "4.842447917 16", "43/16 5"],
        ["", "12.53256005 81", "", "151091/43520 12"],
    ];
    let cases = [("1,2,4 2,3", STARTS[0]), ("1,2,4 2,3", STARTS[1]), ("1,2,4 2,3", STARTS[2]), ("1-4 1-4", FRESH)];
    for (algorithm, row) in PERIODIC.into_iter().zip(table) {
        for (expected, (pair, start)) in row.into_iter().zip(cases).filter(|(cell, _)| !cell.is_empty()) {
            let ttr = solve(&given(pair), &under(algorithm, start));
            let places = expected.split([' ', '.']).nth(1).filter(|_| expected.contains('.')).map(str::len);
            let mean = places.map_or(ttr.ettr.to_string(), |places| format!("{:.places$}", ttr.ettr.to_f64()));
            assert_eq!(format!("{mean} {}", ttr.mttr), expected, "{algorithm} {start:?}");
        }
    }
}

#[test]
fn worst_cases_on_four_channels() {
    let table = [
        "245 185 125 14",
        "94 66 48 19",
        "60 59 58 28",
        "72 71 68 66",
        "54 53 48 47",
        "inf inf 20 16",
        "inf inf inf 9",
        "inf inf inf inf",
        "16 15 10 5",
        "82 81 76 12",
        "88 50 45 22",
    ];
    for (algorithm, expected) in PERIODIC.into_iter().zip(table) {
        assert_eq!(worst(&under(algorithm, FRESH), 4).iter().map(|case| &case.mttr).join(" "), expected, "{algorithm}");
    }
}

fn mttr_by_core(algorithm: &str, channels: u64, cores: &[u64], trials: Option<u64>) -> String {
    let mut search = Search::default();
    search.cores = cores.to_vec();
    search.trials = trials;
    let cases = exact::worst_cases(&under(algorithm, FRESH), channels, &search).unwrap();
    assert!(cases.iter().all(|case| case.lower_bound == trials.is_some()));
    cases.iter().map(|case| &case.mttr).join(" ")
}

/// Gu, Hua, Wang and Lau (SECON 2013) give the values for all channels.
#[test]
fn the_published_worst_cases_are_reproduced() {
    assert_eq!(mttr_by_core("crseq", 20, &[20], None), "1381");
    assert_eq!(mttr_by_core("crseq", 100, &[1, 10, 99, 100], None), "30380 30332 30202 26070");
    for channels in (10..=100).step_by(10) {
        assert_eq!(mttr_by_core("drseq", channels, &[channels], None), (2 * channels + 1).to_string());
    }
}

/// The example for P = 3 in Algorithm 1 of the same paper, whose clocks count from 0.
#[test]
fn drds_has_the_published_sequence() {
    let hops = under("drds", None).sequence(&"1-3".parse().unwrap(), &Setup::new(3)).unwrap();
    let period = hops.take(27).map(|hop| hop.unwrap().channel).collect_vec();
    let clocks_of = |channel: Channel| period.iter().positions(|&taken| taken == channel).join(" ");
    assert_eq!(clocks_of(1), "0 1 2 3 6 13 16 22 25");
    assert_eq!(clocks_of(2), "5 8 9 10 11 12 15 21 24");
}

#[test]
fn the_opening_of_drds_makes_it_fast_on_equal_sets() {
    let on = |algorithm: &str, pair: &str| {
        let ttr = solve(&given(pair), &under(algorithm, FRESH));
        (ttr.ettr.to_f64(), ttr.mttr.to_string())
    };
    for (algorithm, pair, mean, precision, mttr) in [
        ("drds-listen", "1-10 1-10", 8.647381660, 1e-9, "30"),
        ("drds-listen", "1-100 1-100", 86.05, 0.005, "292"),
        ("drds", "1-100 1-100", 355.0, 1.0, "30402"),
    ] {
        let found = on(algorithm, pair);
        assert!((found.0 - mean).abs() < precision && found.1 == mttr, "{algorithm} on {pair}: {found:?}");
    }
    // The bound of 3P is for users with all channels, and not for any equal sets.
    assert_eq!(on("drds-listen", "2,3 2,3").1, "12");
}

#[test]
fn trials_reach_the_worst_case_of_a_whole_search() {
    for algorithm in ["jump-stay", "enhanced-jump-stay", "ortho-ch"] {
        assert_eq!(mttr_by_core(algorithm, 4, &[], Some(2000)), mttr_by_core(algorithm, 4, &[], None), "{algorithm}");
    }
}

#[test]
fn gos_on_all_channels_has_a_closed_form() {
    for n in 1..=9u64 {
        let expected = parse_rational(&format!("{}/{}", n.pow(4) + 2 * n * n + 6 * n - 3, 3 * n * (n + 1))).unwrap();
        assert_eq!(solve(&given(&format!("1-{n} 1-{n}")), &under("gos", FRESH)).ettr, Value::Exact(expected));
    }
}

#[test]
fn every_known_bound_holds() {
    let prime_from = |least: u64| (least.max(2)..).find(|p| (2..*p).all(|factor| p % factor != 0)).unwrap();
    for (algorithm, n) in iproduct!(PERIODIC, 1..=5) {
        let (above, odd, from) = (prime_from(n + 1), prime_from(n.max(3)), prime_from(n));
        let protocol = under(algorithm, FRESH.filter(|_| algorithm != "synmac"));
        for WorstCase { core, mttr, bound, .. } in worst(&protocol, n) {
            let (prime, expected) = match algorithm {
                "jump-stay" if core == n => (Some(above), Some(3 * above)),
                "jump-stay" => (Some(above), Some(3 * n * above * (above - core) + 3 * above)),
                "enhanced-jump-stay" if core == n => (Some(above), Some(4 * above)),
                "enhanced-jump-stay" => (Some(above), Some(4 * above * (above + 1 - core))),
                "crseq" => (Some(odd), Some(odd * (3 * odd - 1))),
                "drds" => (Some(odd), Some(3 * odd * odd)),
                "drds-listen" if core == n => (Some(odd), Some(3 * odd)),
                "drds-listen" => (Some(odd), Some(3 * odd * odd + 2 * odd)),
                "ideal-ch" if n <= 4 => (Some(7), Some(2 * 7 * 7)),
                "ideal-ch" => (Some(13), Some(2 * 13 * 13)),
                "ortho-ch" => (Some(from), Some(from * (2 * from + 1))),
                "gos" => (None, (core == n).then_some(n * (n + 1))),
                "drseq" => (None, (core == n).then_some(2 * n + 1)),
                "synmac" => (None, Some(n - core + 1)),
                _ => (None, Some(n * n)),
            };
            assert_eq!((protocol.prime(n), bound), (prime, expected), "{algorithm} {n} {core}");
            assert!(bound.is_none_or(|bound| mttr.to_f64() <= bound as f64), "{algorithm} {n} {core}: {mttr}");
        }
    }
}

#[test]
fn a_bound_is_given_only_for_the_clocks_under_which_it_holds() {
    let steady = worst(&under("jump-stay", Some(Start::Steady)), 4).remove(3);
    assert_eq!((steady.mttr.to_string(), steady.bound), ("18".into(), None));
    for (algorithm, start) in iproduct!(PERIODIC, STARTS) {
        let holds = |case: &WorstCase| case.bound.is_none_or(|bound| case.mttr.to_f64() <= bound as f64);
        assert!(worst(&under(algorithm, start), 5).iter().all(holds), "{algorithm} {start:?}");
    }
}

#[test]
fn the_choices_that_the_definitions_make_are_needed() {
    let never_meeting = |first: Vec<Channel>, second: Vec<Channel>| {
        exact::offset_sequences(&first, &second, &Default::default()).unwrap().never_meeting
    };
    let free_step = |set: [u64; 2], r: u64| {
        let wanted = |t: u64| if t % 20 < 15 { (t / 20 + r * (t % 20)) % 5 % 3 } else { r - 1 };
        (0..100).map(wanted).map(|x| if set.contains(&x) { x } else { set[x as usize % 2] }).collect()
    };
    assert!(never_meeting(free_step([0, 2], 2), free_step([0, 1], 2)).contains(&3));

    let crseq_by_two = (0..10).map(|t| if t % 5 < 3 { (t / 5 + t % 5) % 2 } else { t / 5 }).collect_vec();
    assert!(never_meeting(crseq_by_two.clone(), crseq_by_two).contains(&5));

    let jump_stay_by_n = own(
        |user| user.channels.pow(2),
        |user, private| {
            let p = user.channels;
            Ok(Cycle::new(3 * p * p * p, move |t| {
                let (k, s) = (t / (3 * p), t % (3 * p));
                let r = (private + k) % p + 1;
                Some(if s < 2 * p { (private / p + k / p + r * s) % p + 1 } else { r })
            }))
        },
    );
    assert!(worst(&jump_stay_by_n, 5)[4].mttr.to_f64() > 15.0);
}

#[test]
fn exact_means_and_variances_agree_with_simulation() {
    let small = symmetric(2, 2, 1, 0).with_channels(3).unwrap();
    for (algorithm, quantity) in iproduct!(PERIODIC, [Quantity::Ettr, Quantity::Variance]) {
        // This test of a variance needs the fourth moment, which is slow over all offsets of jump-stay.
        let starts = if algorithm == "jump-stay" && quantity == Quantity::Variance { &STARTS[..1] } else { &STARTS };
        let cases = iproduct!([given("1,2,4 2,3"), small.clone()], starts.iter().copied());
        let cases = cases.map(|(scenario, start)| (scenario, under(algorithm, start))).collect_vec();
        let mut options = Options::default();
        options.trials = Some(10_000);
        options.quantity = quantity;
        for (case, result) in cases.iter().zip(check::simulation(&cases, &options).unwrap()) {
            assert!(result.agrees, "{case:?}: {result:?}");
        }
    }
}

#[test]
fn quasi_random_keeps_its_bound() {
    for (channels, symbols, size, core) in [(8, 11, 2, 1), (16, 11, 5, 1), (256, 16, 4, 1), (256, 16, 7, 3)] {
        let scenario = symmetric(2, size, core, 0).with_channels(channels).unwrap();
        let tally = simulate::run(&scenario, &under("quasi-random", FRESH), &Trials::new(2_000, 1)).unwrap();
        assert!(tally.estimate().largest.unwrap() <= 9 * symbols * size * size);
    }
}

#[test]
fn quasi_random_reads_as_its_definition() {
    let (set, protocol) = (sets("3,9,10,14").remove(0), under("quasi-random", None));
    let sequence = protocol.sequence(&set, &Setup::new(16)).unwrap();
    assert_eq!(sequence.period(), Some(11 * 5 * 7));
    let hops = sequence.take(11 * 35).map(|hop| hop.unwrap()).collect_vec();
    let code = [30, 9, 20, 21, 10, 11, 14, 15, 18, 19, 22, 23, 26, 27, 28, 29][hops[0].channel as usize - 1];
    for (s, symbol) in format!("200001{code:05b}").chars().enumerate() {
        let column = hops[s..]
            .iter()
            .step_by(11)
            .map(|hop| set.channels().binary_search(&hop.channel).ok().filter(|_| !hop.blank));
        let column = column.collect_vec();
        let p = if symbol == '0' { 5 } else { 7 };
        let is_line = |(a, b): (usize, usize)| (0..35).all(|q| column[q] == Some((a * q + b) % p).filter(|&k| k < 4));
        assert!(if symbol == '2' { column.iter().all_equal() } else { iproduct!(1..p, 0..p).any(is_line) }, "{s}");
    }
}

#[test]
fn the_modular_clock_reads_as_its_definition() {
    let (set, protocol) = (sets("0,9,10,400").remove(0), under("modular-clock", None));
    let sequence = protocol.sequence(&set, &Setup::new(400)).unwrap();
    assert_eq!(sequence.period(), None);
    let hops = sequence.take(10 * 500).map(|hop| hop.unwrap().channel).collect_vec();
    let rates_from = |first: usize| {
        let rate = |block: &[Channel]| {
            (0..5).find(|rate| (0..10).all(|t| block[t] == set.channels()[(first + rate * t) % 5 % 4]))
        };
        hops.chunks(10).map(rate).collect::<Option<Vec<usize>>>()
    };
    let counts = (0..5).find_map(rates_from).unwrap().into_iter().counts();
    assert!(counts.len() == 5 && counts.values().all(|count| (70..130).contains(count)), "{counts:?}");
}

#[test]
fn every_algorithm_runs_on_many_channels_under_every_strategy() {
    for (algorithm, &strategy) in
        iproduct!(PERIODIC.into_iter().chain(["modular-clock", "quasi-random"]), Strategy::ALL)
    {
        let channels = if algorithm == "ideal-ch" { 289 } else { 1_000_000 };
        let scenario = symmetric(3, 4, 2, 1).with_channels(channels).unwrap();
        let protocol = started(protocol(algorithm, strategy.name()), FRESH);
        let mut trials = Trials::new(10, 1);
        trials.max_slots = 2_000;
        match simulate::run(&scenario, &protocol, &trials) {
            Ok(tally) => assert!(tally.unfinished < 10, "{algorithm} {strategy}"),
            Err(error) => assert!(algorithm == "wait-for-mommy" && error.to_string().contains("two users"), "{error}"),
        }
    }
}

#[test]
fn a_hopper_that_states_its_period_starts_anywhere_in_it() {
    /// Stays on each channel for ten slots.
    #[derive(Clone)]
    struct Slow(Option<u64>);

    impl Hopper for Slow {
        fn clock_period(&mut self, _: &ChannelSet, _: u64) -> Result<Option<u64>> {
            Ok(self.0)
        }

        fn channel(&mut self, set: &ChannelSet, clock: u64, _: u64) -> Result<Channel> {
            Ok(set.channels()[(clock - 1) as usize / 10 % 2])
        }
    }

    let offsets = Asynchrony::new(1, &parse_rational("0").unwrap(), Fallback::Clock).unwrap();
    let mut trials = Trials::new(4_000, 1);
    trials.max_slots = 30;
    let run =
        |period| simulate::run_hopper(&given("1,2 1,2"), &Slow(period), Strategy::Generic, Some(&offsets), &trials);
    // Only offset 10 of the 20 never meets.
    assert_eq!(run(None).unwrap().unfinished, 0);
    assert!((150..250).contains(&run(Some(20)).unwrap().unfinished));
    assert!(matches!(run(Some(0)), Err(Error::Invalid(_))));
}

#[test]
fn an_own_algorithm_gives_what_the_built_in_one_does() {
    let listed = own(
        |_| 1,
        |user, _| {
            let sweep = (1..=user.channels).flat_map(|first| [first].into_iter().chain(1..=user.channels));
            Ok(Cycle::listed(sweep.map(|channel| user.set.contains(channel).then_some(channel)).collect()))
        },
    );
    let (gos, scenario) = (under("gos", FRESH), given("1,2,4 2,3"));
    assert_eq!((listed.name(), solve(&scenario, &listed)), ("mine", solve(&scenario, &gos)));
    assert_eq!(
        simulate::run(&scenario, &listed, &Trials::new(500, 1)),
        simulate::run(&scenario, &gos, &Trials::new(500, 1))
    );
    let found =
        |protocol: &Protocol| worst(protocol, 5).into_iter().map(|case| (case.mttr, case.witness.sets)).collect_vec();
    assert_eq!(found(&listed), found(&gos));
}

#[test]
fn the_faults_of_an_own_algorithm_come_back_from_every_call() {
    for (protocol, words) in [
        (own(|_| 1, |_, _| Err(Error::Invalid("my own words".into()))), "my own words"),
        (own(|_| 2, |_, _| Ok(Cycle::listed(vec![None, Some(9)]))), "mine takes channel 9 in slot 2"),
        (own(|_| 1, |_, _| Ok(Cycle::listed(Vec::new()))), "mine has no slots"),
        (own(|_| 0, |_, _| Ok(Cycle::new(1, |_| None))), "no private parameter"),
        (Protocol::new(hopcheck::Algorithm::Own, Strategy::Generic), "Protocol::own"),
    ] {
        let scenario = given("1,2 2,3");
        for error in [
            exact::ettr(&scenario, &protocol, &Query::default()).err(),
            exact::worst_cases(&protocol, 3, &Search::default()).err(),
            simulate::run(&scenario, &protocol, &Trials::new(1, 1)).err(),
            protocol.sequence(&sets("1,2")[0], &Setup::new(3)).err(),
        ] {
            assert!(error.as_ref().is_some_and(|error| error.to_string().contains(words)), "{words}: {error:?}");
        }
    }
}
