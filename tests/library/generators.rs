//! The ranking of generators on sampled unions, and the limit beside it.

use hopcheck::exact::{Query, estimate_generators, ettr_limit, rank_generators};
use hopcheck::{Progress, Scenario, Strategy};

use crate::{given, symmetric};

/// The expected means and standard errors are from an independent implementation, with 1,000 and 500 unions.
#[test]
fn the_estimates_at_the_papers_sizes_agree_with_an_independent_implementation() {
    for (core, expected) in [
        (5, [(Some(212), 19.855, 0.004), (Some(254), 20.084, 0.004), (None, 30.67, 0.02)]),
        (1, [(Some(28), 79.06, 0.07), (Some(254), 85.03, 0.06), (None, 114.26, 0.04)]),
    ] {
        let scenario = symmetric(2, 60, core, 0).with_channels(256).unwrap();
        let ranked = estimate_generators(&scenario, Strategy::Generic, 50, 1, &Progress::default()).unwrap();
        assert_eq!(ranked.len(), 128);
        for (generator, mean, std_error) in expected {
            let found = ranked.iter().rfind(|found| generator.is_none_or(|root| root == found.generator)).unwrap();
            assert!((found.ettr - mean).abs() < 3.0 * found.std_error.hypot(std_error), "{found:?}, not {mean}");
        }
        let best = ranked.iter().find(|found| Some(found.generator) == expected[0].0).unwrap();
        assert_eq!(*best.ranks.start(), 1);
    }
}

#[test]
fn the_limit_is_given_only_where_it_is_proved() {
    let limit = |scenario: Scenario, strategy| ettr_limit(&scenario, strategy).map(|limit| limit.to_string());
    assert_eq!(limit(symmetric(2, 60, 5, 0), Strategy::Generic).unwrap(), "58/3");
    assert_eq!(limit(symmetric(2, 60, 1, 0), Strategy::Stick).unwrap(), "60");
    assert_eq!(limit(symmetric(3, 60, 1, 5), Strategy::Generic).unwrap(), "82");
    assert_eq!(limit(symmetric(3, 60, 1, 5), Strategy::Stick), None);
    assert_eq!(limit(symmetric(2, 60, 0, 0), Strategy::Generic), None);
    assert_eq!(limit(given("1-4 3-6"), Strategy::Generic), None);
}

#[test]
fn no_generator_is_below_the_limit_and_all_reach_it_when_the_union_is_a_whole_period() {
    for (scenario, channels, reached) in
        [(symmetric(2, 4, 2, 0), 6, true), (symmetric(3, 2, 1, 0), 4, true), (symmetric(2, 3, 2, 0), 10, false)]
    {
        let scenario = scenario.with_channels(channels).unwrap();
        let limit = ettr_limit(&scenario, Strategy::Generic).unwrap();
        for (root, ttr) in rank_generators(&scenario, Strategy::Generic, &Query::default()).unwrap() {
            assert!(ttr.ettr.as_rational() >= limit.as_rational(), "{root}");
            assert_eq!(ttr.ettr == limit, reached, "{root}");
        }
    }
}
