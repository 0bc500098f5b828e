//! The paper's formulas for three users. They are kept as text, in `examples/`.

use itertools::Itertools;

use super::scope::Scope;
use super::search::Search;
use crate::algebra::ratio::ratio;
use crate::channel::Venn;
use crate::exact::enumerate::{count_partitions, enumerated_ettr};
use crate::formula::{Formula, Variables, derive};
use crate::{Error, Result, Scenario, Strategy, Value};

pub(super) const STICK: &str = include_str!("../../examples/stick.formula");
pub(super) const STICK_AS_PRINTED: &str = include_str!("../../examples/stick-as-printed.formula");
pub(super) const SPREAD: &str = include_str!("../../examples/spread.formula");

/// The steps that make up Lemma 22, each with its event in words and as a partition.
const EVENTS: [(&str, &str, &[&[usize]]); 5] = [
    ("p12", "only users 1 and 2 meet", &[&[1, 2], &[3]]),
    ("p13", "only users 1 and 3 meet", &[&[1, 3], &[2]]),
    ("p23", "only users 2 and 3 meet", &[&[1], &[2, 3]]),
    ("p123", "all meet", &[&[1, 2, 3]]),
    ("p0", "nobody meets", &[&[1], &[2], &[3]]),
];

pub(super) fn five_events(scope: &Scope, text: &str) -> Result<Search> {
    let formula: Formula = text.parse()?;
    scope.over_profiles(3, scope.max_channels, |venn, search| {
        let counts = count_partitions(venn)?;
        let orders: u64 = counts.values().sum();
        for (step, event, groups) in EVENTS {
            let probability =
                formula.up_to(step).ok_or_else(|| Error::SelfCheck(format!("a formula lacks the step {step}")))?;
            let count = counts.iter().find(|(found, _)| *found == groups).map_or(0, |(_, &count)| count);
            let truth = format!("{event} in {count} of the {orders} orders of the channels");
            compare(&probability, venn, Value::exact(ratio(count, orders)), &truth, search)?;
        }
        Ok(())
    })
}

pub(super) fn closed_form(scope: &Scope, strategy: Strategy, text: &str) -> Result<Search> {
    let formula: Formula = text.parse()?;
    scope.over_profiles(3, scope.max_channels, |venn, search| {
        let ettr = enumerated_ettr(venn, strategy)?.map_or(Value::Infinite, Value::exact);
        compare(&formula, venn, ettr, &format!("the ETTR of {strategy} comes from playing every permutation"), search)
    })
}

fn compare(formula: &Formula, venn: &Venn, expected: Value, truth: &str, search: &mut Search) -> Result<()> {
    let found = formula.evaluate(&Scenario::from_sizes(venn.clone()))?;
    let sets = venn.to_sets()?;
    search.case(found.as_ref() == Some(&expected), || {
        let found = found.as_ref().map_or("a division by zero".into(), Value::to_string);
        format!("for {}, {truth}, which is {expected}; the formula gives {found}", sets.iter().join(", "))
    });
    Ok(())
}

/// The chain, solved with symbols, equals the formula for all sizes.
pub(super) fn identity(strategy: Strategy, text: &str) -> Result<Search> {
    let difference = derive(strategy, 3, Variables::Sizes)?.formula.first_difference(&text.parse()?)?;
    let mut search = Search::default();
    search.case(difference.is_none(), || {
        format!("the step {} is another rational function", difference.iter().format(""))
    });
    Ok(search)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::search::assert_refuted;

    #[test]
    fn planted_formulas_are_refuted() {
        let spread_too_fast = SPREAD.replace("t13_12 = (1 + (n13 + n23 - 2*n123)/n3)", "t13_12 = (1)");
        for (strategy, text) in
            [(Strategy::Stick, STICK_AS_PRINTED), (Strategy::Spread, &spread_too_fast), (Strategy::Spread, STICK)]
        {
            assert_refuted(closed_form(&Scope::of(4), strategy, text));
            assert_refuted(identity(strategy, text));
        }
        assert_refuted(five_events(&Scope::of(3), &STICK.replace("p123 = n123/u", "p123 = n123/n1")));
    }
}
