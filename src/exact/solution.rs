//! Answers a query from a chain.

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::answer::{float_variance, variance};
use super::{Method, Query, Ttr};
use crate::algebra::ratio::from_public;
use crate::markov::{Chain, START, Solver};
use crate::{Result, Value};

/// Up to this many states the variance costs no noticeable time.
const CHEAP_STATES: usize = 300;
/// Above the roundings in any weight: peeling 11 users takes under 150.
const WEIGHT_ROUNDINGS: usize = 200;

pub(super) fn exactly(chain: &Chain<UBig>, method: Method, query: &Query) -> Result<Ttr> {
    let Some(solver) = Solver::new(chain)? else { return Ok(Ttr::never(method, query)) };
    let progress = &query.progress;
    // First, so that a horizon past the limit is refused before the long solve.
    let within = query.within.map(|slots| within(chain, slots, query)).transpose()?;
    let times = solver.mean(progress);
    let mean = times.of(START).reduced();
    let mut ttr = Ttr::new(method, Value::Exact(mean.clone()), worst_case(&solver));
    (ttr.states, ttr.within) = (Some(chain.rows.len()), within);
    if query.variance.wanted(chain.rows.len() <= CHEAP_STATES) {
        let triangular = solver.triangular_moment(&times, progress);
        ttr.variance = Some(variance(&from_public(&mean), &triangular.of(START).to_ratio()));
    }
    ttr.quantile = quantile(&ttr, query, |level, guess| chain.quantile(level, guess, progress))?;
    Ok(ttr)
}

pub(super) fn in_floats(chain: &Chain<f64>, query: &Query) -> Result<Ttr> {
    let Some(solver) = Solver::new(chain)? else { return Ok(Ttr::never(Method::Chain, query)) };
    let progress = &query.progress;
    let times = solver.mean(progress);
    let mean = *times.of(START);
    let mut ttr = Ttr::new(Method::Chain, Value::Approximate(mean), worst_case(&solver));
    (ttr.states, ttr.relative_error) = (Some(chain.rows.len()), Some(solver.relative_error(WEIGHT_ROUNDINGS)));
    if query.variance.wanted(true) {
        let triangular = *solver.triangular_moment(&times, progress).of(START);
        ttr.variance = Some(float_variance(mean, triangular));
    }
    ttr.within = query.within.map(|slots| chain.within(slots, progress)).transpose()?.map(Value::Approximate);
    ttr.quantile = quantile(&ttr, query, |level, guess| chain.quantile(level.to_f64().value(), guess, progress))?;
    Ok(ttr)
}

fn within(chain: &Chain<UBig>, slots: u64, query: &Query) -> Result<Value> {
    if query.float {
        chain.to_floats().within(slots, &query.progress).map(Value::Approximate)
    } else {
        chain.within(slots, &query.progress).map(Value::exact)
    }
}

fn worst_case<W: crate::markov::Weight>(solver: &Solver<W>) -> Value {
    solver.longest_path().map_or(Value::Infinite, Value::exact)
}

/// `search(level, guess)` handles levels below 1. The guess only sizes the work.
fn quantile(ttr: &Ttr, query: &Query, search: impl Fn(&RBig, u128) -> Result<u64>) -> Result<Option<Value>> {
    let Some(level) = query.level()? else { return Ok(None) };
    if level.is_one() {
        return Ok(Some(ttr.mttr.clone()));
    }
    let as_if_geometric = ttr.ettr.to_f64() * -(RBig::ONE - &level).to_f64().value().ln();
    Ok(Some(Value::exact(search(&level, as_if_geometric as u128)?)))
}
