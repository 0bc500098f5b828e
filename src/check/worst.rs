//! The MTTR of two users by a search for their worst case, which also gives a witness.

use itertools::Itertools;

use super::Case;
use super::truth::if_solvable;
use crate::exact::{self, Search, WorstCase};
use crate::{Error, Progress, Protocol, Result};

/// Whether the protocol's worst cases can be searched at all.
pub(super) fn is_searched(protocol: &Protocol) -> bool {
    !matches!(exact::check_search(protocol, 1, &Search::default()), Err(Error::NoExactMethod(_)))
}

pub(super) fn whole_search(progress: &Progress) -> Search {
    Search { by_sizes: true, progress: progress.clone(), ..Search::default() }
}

/// The protocols and N with so many cases in a run that one search of all sets is quicker than one for each.
#[derive(Default)]
pub(super) struct Searches(Vec<(Protocol, u64)>);

/// What those searches found.
pub(super) struct Found<'a>(Vec<(&'a (Protocol, u64), Vec<WorstCase>)>);

impl Searches {
    pub fn plan(cases: &[Case], progress: &Progress) -> Result<Self> {
        let sized = cases.iter().filter(|case| case.0.sets().is_none() && own_search(case, progress).is_some());
        let mut whole = Vec::new();
        for (channels, mut protocols) in sized.map(|case| (case.0.channels(), &case.1)).into_group_map() {
            while let Some(&protocol) = protocols.first() {
                let before = protocols.len();
                protocols.retain(|other| *other != protocol);
                // There are about N³/6 profiles in all.
                let many = (before - protocols.len()) as f64 >= (channels as f64).powi(3) / 12.0;
                if many && if_solvable(exact::check_search(protocol, channels, &whole_search(progress)))?.is_some() {
                    whole.push((protocol.clone(), channels));
                }
            }
        }
        Ok(Self(whole.into_iter().sorted_by_key(|(_, channels)| *channels).collect()))
    }

    /// Whether a search will give this case its MTTR.
    pub fn reach(&self, case: &Case, progress: &Progress) -> Result<bool> {
        let Some(search) = own_search(case, progress) else { return Ok(false) };
        Ok(self.0.iter().any(|whole| covers(whole, case))
            || if_solvable(exact::check_search(&case.1, case.0.channels(), &search))?.is_some())
    }

    /// Runs those that these cases need.
    pub fn run(&self, cases: &[&Case], progress: &Progress) -> Result<Found<'_>> {
        let needed = self.0.iter().filter(|whole| cases.iter().any(|case| covers(whole, case)));
        let found = needed.map(|whole| Ok((whole, exact::worst_cases(&whole.0, whole.1, &whole_search(progress))?)));
        found.collect::<Result<_>>().map(Found)
    }
}

impl Found<'_> {
    /// `None` if no search reaches the case.
    pub fn at(&self, case: &Case, progress: &Progress) -> Result<Option<WorstCase>> {
        let Some(search) = own_search(case, progress) else { return Ok(None) };
        let whole = self.0.iter().filter(|(whole, _)| covers(whole, case)).flat_map(|(_, found)| found);
        match whole
            .into_iter()
            .find(|found| Some(found.sizes) == search.sizes && Some(found.core) == case.0.fixed_core())
        {
            Some(found) => Ok(Some(found.clone())),
            None => {
                let each_core = if_solvable(exact::worst_cases(&case.1, case.0.channels(), &search))?;
                Ok(each_core.into_iter().flatten().max_by(|a, b| a.mttr.to_f64().total_cmp(&b.mttr.to_f64())))
            }
        }
    }
}

fn covers((protocol, channels): &(Protocol, u64), case: &Case) -> bool {
    case.0.sets().is_none() && case.0.fixed_core().is_some() && case.0.channels() == *channels && case.1 == *protocol
}

/// The search of this case alone, if it has two users who can meet.
fn own_search((scenario, _): &Case, progress: &Progress) -> Option<Search> {
    let sizes = Some(scenario.sizes().filter(|_| scenario.core() > 0)?.try_into().ok()?);
    let sets = scenario.sets().and_then(|sets| sets.to_vec().try_into().ok());
    let cores = scenario.fixed_core().into_iter().collect();
    Some(Search { cores, sizes, sets, progress: progress.clone(), ..Search::default() })
}
