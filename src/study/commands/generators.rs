//! `generators`: the primitive roots of `modulo`, ranked.

use super::Study;
use crate::error::refuse;
use crate::exact::{Query, Ttr, rank_generators};
use crate::hop::Modulo;
use crate::parameter::{ALGORITHM, CHANNELS, SET, SHARD, STRATEGY, Takes};
use crate::report::{Row, Rows, Table, field};
use crate::study::context::{Context, POINTS};
use crate::study::delivery::TABLE;
use crate::study::numbers::counts;
use crate::study::plotting::PLOTTING;
use crate::study::reading::FILE_OF_SETS;
use crate::study::scenarios::{self, Point, SCENARIO};
use crate::{Algorithm, Error, Mention, Result, Scenario, Strategy};

const MAX_LISTED_CHANNELS: u64 = 1 << 20;

pub const STUDY: Study = Study {
    name: "generators",
    help: "Rank the generators of modulo by their expected time to rendezvous (ETTR). The generators are the \
           primitive roots of its prime. They are ranked on one scenario. Without a scenario, one user has the \
           channel x and the other has x and y, and the mean is taken over all x ≠ y.",
    examples: &["hopcheck generators --channels 256", "hopcheck generators --channels 10 --set 1-4 --set 3-5,9"],
    takes: &[
        &[
            STRATEGY.default(|| Strategy::Generic.to_string()).help("Choose what users do after they meet."),
            ALGORITHM
                .taking(Takes::Text, "NAME")
                .help("This may only be modulo, since no other algorithm has generators."),
        ],
        SCENARIO,
        FILE_OF_SETS,
        TABLE,
        &[SHARD],
        PLOTTING,
    ],
    run,
};

fn run(context: &mut Context) -> Result<Table> {
    let strategy = context.value_or_default(STRATEGY, str::parse)?;
    if context.value(ALGORITHM, str::parse::<Algorithm>)?.is_some_and(|algorithm| algorithm != Algorithm::Modulo) {
        refuse!("only modulo has generators; leave {ALGORITHM} out");
    }
    let query = Query { progress: context.progress.clone(), ..Query::mean_only() };
    if scenarios::is_given(context)? {
        let [point] = &scenarios::points(context)?[..] else {
            refuse!("generators are ranked on one scenario; give single values, not lists or ranges");
        };
        let ranked =
            |point: Point| rows(point.inputs.channels, Some(rank_generators(&*point.scenario()?, strategy, &query)?));
        let rows = context.share(vec![point.clone()]).into_iter().map(ranked).collect::<Result<_>>()?;
        return Ok(context.table_of_points(rows));
    }
    let Some(all) = context.value(CHANNELS, counts)? else { refuse!("give {CHANNELS}, a scenario, or both") };
    if all.iter().fold(0u64, |sum, &channels| sum.saturating_add(channels)) > MAX_LISTED_CHANNELS {
        refuse!(
            "primitive roots are listed for at most {MAX_LISTED_CHANNELS} channels in all; {} prints the default one",
            Mention::Command(
                "hop",
                vec![(ALGORITHM.name(), Some("modulo")), (SET.name(), Some("1")), (CHANNELS.name(), Some("N"))]
            )
        );
    }
    let own = context.share(all);
    let mut finished = Vec::new();
    for (index, &channels) in own.iter().enumerate() {
        context.progress.report(POINTS, index as u64, own.len() as u64);
        let rows = rows(channels, rank_on_pairs(channels, strategy, &query, context)?)?;
        context.heading.dedup();
        // A point may add a note or a heading, so each takes a new keeper.
        context.keeper(own.len())(index, rows.clone());
        finished.push(rows);
    }
    Ok(context.table_of_points(finished))
}

/// Without a ranking, the roots are only listed.
fn rows(channels: u64, ranked: Option<Vec<(u64, Ttr)>>) -> Result<Rows> {
    let modulo = Modulo::new(channels, None)?;
    let row = move |root: u64, ranking: Option<(usize, &Ttr)>| {
        let (rank, ttr) = ranking.unzip();
        Row::default()
            .setting(field::CHANNELS, channels)
            .setting(field::PRIME, modulo.prime())
            .shown(field::RANK, rank)
            .shown(field::GENERATOR, root)
            .shown(field::ETTR, ttr.map(|ttr| ttr.ettr.clone()))
            .shown(field::MTTR, ttr.map(|ttr| ttr.mttr.clone()))
            .shown(field::DEFAULT, root == modulo.generator())
    };
    Ok(match ranked {
        Some(ranked) => Rows::new(ranked.len(), move |index| row(ranked[index].0, Some((index + 1, &ranked[index].1)))),
        None => {
            let roots: Vec<u64> = modulo.primitive_roots().collect();
            Rows::new(roots.len(), move |index| row(roots[index], None))
        }
    })
}

/// `None` where the roots can only be listed.
fn rank_on_pairs(
    channels: u64,
    strategy: Strategy,
    query: &Query,
    context: &mut Context,
) -> Result<Option<Vec<(u64, Ttr)>>> {
    if channels < 2 {
        return Ok(None);
    }
    match rank_generators(&Scenario::from_sizes("12=1,2=1".parse()?).with_channels(channels)?, strategy, query) {
        Err(Error::TooLarge(why)) => {
            context.note(&format!("the roots for N = {channels} are listed, not ranked: {why}"));
            Ok(None)
        }
        ranked => {
            context.heading.push("Ranked on one user with {x} and one with {x, y}, over all x ≠ y; 1/J = 2".into());
            Ok(Some(ranked?))
        }
    }
}
