//! How often a right value raises an alarm and a wrong one agrees, on the heaviest tails that the algorithms have.
//!
//! `cargo test --lib alarms -- --ignored --nocapture` prints the table behind docs/simulation.md.

use itertools::Itertools;

use super::evidence::Evidence;
use super::interval::Interval;
use super::judge::Judge;
use super::sample::{Moment, Sample};
use super::tail::Tail;
use super::{Case, Options, Verdict, truth};
use crate::hop::{Asynchrony, Fallback};
use crate::simulate::{self, Trials};
use crate::{Progress, Protocol, Scenario, Value, parallel, parse_rational};

const SEEDS: u64 = 2_000;

fn case(regions: &str, channels: u64, algorithm: &str, strategy: &str) -> Case {
    let scenario = Scenario::from_sizes(regions.parse().unwrap()).with_channels(channels).unwrap();
    (scenario, Protocol::new(algorithm.parse().unwrap(), strategy.parse().unwrap()))
}

fn without_clock((scenario, protocol): Case, t0: u64, p0: &str) -> Case {
    let setting = Asynchrony::new(t0, &parse_rational(p0).unwrap(), Fallback::Random).unwrap();
    (scenario, Protocol { asynchrony: Some(setting), ..protocol })
}

/// How many seeds raise an alarm: for the mean and then the variance, under the exact distribution, the
/// case's own tail and that of an unknown hopper.
fn alarms(case: &Case, trials: u64, seeds: u64) -> Vec<usize> {
    let (scenario, protocol) = case;
    let options = Options::default();
    let risk = Judge::new(&options, 1, 1).unwrap().risk;
    let laws = [Moment::Mean, Moment::Variance].map(|moment| {
        let (exact, _, spread) = truth::law(case, moment, &Progress::default()).unwrap();
        (moment, exact.to_f64(), spread.unwrap())
    });
    let tails = [Tail::of(scenario, protocol), Tail::unknown(scenario)];
    let raised = parallel::map(&Vec::from_iter(0..seeds), |&seed| {
        let sample = Sample::of(&simulate::run(scenario, protocol, &Trials::new(trials, seed)).unwrap());
        let tests = laws.iter().flat_map(|&(moment, exact, spread)| {
            let intervals = tails.map(|tail| Interval::of(moment, &sample, tail, risk));
            let [own, unknown] = intervals.map(|Interval { low, high }| !(low..=high).contains(&exact));
            [spread.refutes(&sample, risk), own, unknown]
        });
        tests.collect_vec()
    });
    (0..6).map(|test| raised.iter().filter(|row| row[test]).count()).collect()
}

/// How many seeds give each verdict to a claimed mean that is off by this many true standard errors.
fn verdicts(case: &Case, trials: u64, seeds: u64, errors: [f64; 3]) -> [[usize; 3]; 3] {
    let (scenario, protocol) = case;
    let options = Options::default();
    let judge = Judge::new(&options, 1, 1).unwrap();
    let [mean, variance] = [Moment::Mean, Moment::Variance]
        .map(|moment| truth::law(case, moment, &Progress::default()).unwrap().0.to_f64());
    let found = parallel::map(&Vec::from_iter(0..seeds), |&seed| {
        let tally = &simulate::run(scenario, protocol, &Trials::new(trials, seed)).unwrap();
        let evidence = Evidence { tally, planned: trials, tail: Tail::of(scenario, protocol), at_once: None };
        errors.map(|errors| {
            let claim = Value::Approximate(mean + errors * (variance / trials as f64).sqrt());
            judge.against_evidence(Some(claim), &evidence).unwrap().verdict
        })
    });
    let count = |claim: usize, verdict: Verdict| found.iter().filter(|row| row[claim] == verdict).count();
    [0, 1, 2].map(|claim| [Verdict::Agrees, Verdict::Undecided, Verdict::Differs].map(|verdict| count(claim, verdict)))
}

#[test]
fn a_mean_that_is_off_by_eight_standard_errors_never_agrees() {
    let [right, low, high] = verdicts(&case("12=3,1=3", 2_000, "lsh2", "generic"), 20_000, 10, [0.0, -8.0, 8.0]);
    assert_eq!((right[0], low[0], high[0]), (10, 0, 0));
}

#[test]
fn heavy_tails_raise_no_alarms() {
    assert_eq!(alarms(&case("12=1,1=1", 1_000, "lsh2", "generic"), 1_000, 60), [0; 6]);
}

#[test]
#[ignore = "takes minutes"]
fn the_rate_over_thousands_of_seeds() {
    let cases = [
        (case("12=1,1=1", 4_000, "lsh2", "generic"), 1_000),
        (case("12=1,1=1", 1_000, "lsh2", "generic"), 1_000),
        (case("12=2,1=1", 1_000, "lsh2", "generic"), 1_000),
        (case("12=1,1=2", 3, "pi", "generic"), 1_000),
        (without_clock(case("12=2,1=1,2=1", 4, "pi", "generic"), 6, "0.95"), 1_000),
        (without_clock(case("12=3,1=1", 4, "pi", "generic"), 8, "0.98"), 1_000),
        (case("12=300,1=1", 301, "pi", "generic"), 1_000),
        (case("123=1,12=20,13=20,23=20", 61, "pi", "spread"), 1_000),
        (case("123=1,12=1,3=6", 8, "random", "stick"), 1_000),
        (case("12=1,1=1", 40, "modulo", "generic"), 1_000),
        (without_clock(case("12=1,1=2,2=1", 5, "enhanced-jump-stay", "generic"), 1, "0"), 1_000),
    ];
    println!("alarms in {SEEDS} seeds: the mean by law, by its tail and as a hopper, then the variance");
    for (case, trials) in cases {
        let alarms = alarms(&case, trials, SEEDS);
        let (scenario, protocol) = &case;
        let regions = scenario.venn().unwrap();
        let channels = scenario.channels();
        println!("{} {}, {regions} of {channels}, {trials} trials: {alarms:?}", protocol.name(), protocol.strategy);
        let verdicts = verdicts(&case, trials, SEEDS, [0.0, -8.0, 8.0]);
        println!("  agrees, undecided, differs for a mean that is off by 0, -8 and 8 standard errors: {verdicts:?}");
    }
}
