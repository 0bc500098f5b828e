//! Exact values against simulation, and the power of that check.

use hopcheck::check::{self, Function, Options, Quantity, Relation, Verdict};
use hopcheck::exact::{self, Method};
use hopcheck::formula::Formula;
use hopcheck::hop::Lsh2;
use hopcheck::{BigRational, Error, Scenario, Strategy, Value};

use crate::naive::ShuffleAll;
use crate::{given, protocol, symmetric};

fn options(trials: u64) -> Options {
    let mut options = Options::default();
    options.trials = Some(trials);
    options
}

#[test]
fn every_exact_mean_and_variance_agrees_with_simulation() {
    let grid = check::grid();
    let methods: Vec<Method> =
        grid.iter().map(|(scenario, protocol)| exact::method(scenario, protocol, false).unwrap()).collect();
    assert!(Method::ALL.iter().all(|method| methods.contains(method)));
    for quantity in [Quantity::Ettr, Quantity::Variance] {
        let mut options = options(20_000);
        options.quantity = quantity;
        for (case, result) in grid.iter().zip(check::simulation(&grid, &options).unwrap()) {
            assert!(result.agrees, "{case:?}: {result:?}");
        }
    }
}

#[test]
fn a_two_percent_error_is_caught() {
    // With p0 = 0 this is `random` in disguise, and no exact method takes `lsh2` without a common clock.
    let mut case = (symmetric(2, 6, 3, 0), protocol("lsh2", "generic"));
    let never = hopcheck::parse_rational("0").unwrap();
    case.1.asynchrony = Some(hopcheck::hop::Asynchrony::new(1, &never, hopcheck::hop::Fallback::Random).unwrap());
    for (formula, agrees) in [("n1*n2/n12", true), ("1.02*n1*n2/n12", false), ("0.98*n1*n2/n12", false)] {
        let result = check::formula(&formula.parse().unwrap(), &[case.clone()], &Options::default()).unwrap().remove(0);
        assert!(result.agrees == agrees && result.sampling.unwrap().detectable < 0.02, "{formula}");
    }
}

#[test]
fn simulation_alone_catches_the_printed_lemma() {
    let lopsided = [given("1 1-9 1-9,10").with_channels(10).unwrap()];
    for (text, agrees) in [
        (include_str!("../../examples/stick.formula"), true),
        (include_str!("../../examples/stick-as-printed.formula"), false),
    ] {
        let results =
            check::hopper(&text.parse().unwrap(), &ShuffleAll::default(), Strategy::Stick, &lopsided, &options(5_000));
        assert_eq!(results.unwrap()[0].agrees, agrees);
    }
}

#[test]
fn correct_values_raise_no_more_false_alarms_than_promised() {
    // Skewed, with the fewest trials allowed: 2,000 runs may expect two alarms.
    let cases = [(given("1 1-3"), protocol("pi", "generic"))];
    let alarms = (0..2_000).filter(|&seed| {
        let mut options = options(1_000);
        options.simulation.seed = seed;
        !check::simulation(&cases, &options).unwrap()[0].agrees
    });
    assert!(alarms.count() <= 4);
}

#[test]
fn trials_that_were_cut_off_decide_nothing() {
    let mut options = options(1_000);
    options.simulation.max_slots = 5;
    assert!(matches!(
        check::simulation(&[(given("1 1-9"), protocol("pi", "generic"))], &options),
        Err(Error::TooLarge(_))
    ));
}

#[test]
fn a_formula_that_needs_symmetry_says_so() {
    let formula: Formula = "n/c".parse().unwrap();
    assert!(matches!(formula.evaluate(&Scenario::from_sizes("12=1,2=1".parse().unwrap())), Err(Error::Invalid(_))));
}

#[test]
fn a_function_is_a_formula_or_a_bound_and_may_fail() {
    let cases = [(given("1-4 3-5,9"), protocol("pi", "generic")), (given("1 1-3"), protocol("pi", "generic"))];
    let agrees = |relation: Relation, apply: fn(f64, f64) -> f64| {
        let float = |size: &BigRational| Value::Exact(size.clone()).to_f64();
        let function = move |sizes: &[BigRational]| Ok(Value::Approximate(apply(float(&sizes[0]), float(&sizes[1]))));
        let mut options = Options::default();
        options.relation = relation;
        let results = check::function(&Function::new(["n1", "J"], function).unwrap(), &cases, &options).unwrap();
        results.iter().map(|result| result.agrees).collect::<Vec<_>>()
    };
    assert_eq!(agrees(Relation::Equal, |_, jaccard| (1.0 + 1e-15) / jaccard), [true, true]);
    assert_eq!(agrees(Relation::AtMost, |size, _| size), [true, false]);
    assert_eq!(agrees(Relation::AtLeast, |size, _| size), [false, true]);
    assert_eq!(agrees(Relation::AtMost, |_, _| f64::INFINITY), [true, true]);
    assert_eq!(agrees(Relation::AtMost, |_, _| f64::NAN), [false, false]);

    let failing = Function::new(["N"], |_| Err(Error::Invalid("no".into()))).unwrap();
    assert_eq!(check::function(&failing, &cases, &Options::default()), Err(Error::Invalid("no".into())));
    assert!(Function::new(["size"], |_| Ok(Value::Infinite)).unwrap_err().to_string().contains("no variable"));
}

#[test]
fn a_hopper_with_a_heavy_tail_is_undecided_and_not_accused() {
    // The distribution of `lsh2` on these sets is close to Pareto's.
    let (scenarios, hopper) = ([given("1 1,2").with_channels(200).unwrap()], Lsh2::new(200, 0).unwrap());
    let variance = crate::solve(&scenarios[0], &protocol("lsh2", "generic")).variance.unwrap();
    let verdict = |formula: String, longest: Option<u64>| {
        let mut options = options(1_000);
        (options.quantity, options.longest) = (Quantity::Variance, longest);
        let results = check::hopper(&formula.parse().unwrap(), &hopper, Strategy::Generic, &scenarios, &options);
        results.map(|results| results[0].verdict).map_err(|error| error.to_string().contains("would do"))
    };
    assert_eq!(verdict(variance.to_f64().to_string(), None), Err(true));
    assert_eq!(verdict("0".into(), None), Ok(Verdict::Differs));
    // Only a known bound on the TTR rules out a far higher variance.
    assert_eq!([None, Some(200)].map(|longest| verdict("2000".into(), longest)), [Err(true), Ok(Verdict::Differs)]);
}
