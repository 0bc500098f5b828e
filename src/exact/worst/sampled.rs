//! Lower bounds on the worst cases of a periodic algorithm, from random sets and private parameters.
//!
//! Each choice is scanned at every offset, so it finds the rare starts that a simulation would never draw.

use itertools::Itertools;

use super::job::Job;
use super::roster::track;
use super::scan::{Lane, Scanner, Wait};
use super::scope::{Found, Profile, common, set_of};
use crate::channel::ChannelSet;
use crate::hop::draw::{Stream, keyed};
use crate::{Result, parallel};

/// Two users, and the longest that they can take.
struct Trial {
    sets: [ChannelSet; 2],
    privates: [u64; 2],
    wait: Wait,
}

impl Job<'_> {
    /// The longest wait of each row in this many trials.
    pub fn search_by_trials(&self, trials: u64) -> Result<Vec<Found>> {
        let rows = self.sampled_rows();
        let count = self.search.progress.counter("trying random users", trials.saturating_mul(rows.len() as u64));
        let longest = |&row: &Profile| {
            let parts = parallel::in_parts(trials, |part| {
                part.map(|number| self.trial(row, number, &count)).process_results(|trials| first_longest(trials))
            });
            let trial = parts.into_iter().process_results(|parts| first_longest(parts.flatten()))?;
            let Trial { sets, privates, wait } = trial.expect("a search has at least one trial");
            self.found(sets, privates, wait)
        };
        parallel::try_map(&rows, longest)
    }

    /// Sizes of 0 are drawn anew in each trial.
    pub fn sampled_rows(&self) -> Vec<Profile> {
        self.search.profiles_on(self.channels, |_| [0; 2])
    }

    /// Each trial has a stream of its own, so a row's result does not depend on the other rows or on the threads.
    pub fn stream(&self, row: Profile, number: u64) -> Stream {
        Stream::new(self.search.seed, [row.sizes[0], row.sizes[1], number].into_iter().fold(row.core, keyed))
    }

    pub fn draw_sets(&self, mut row: Profile, stream: &mut Stream) -> [ChannelSet; 2] {
        if let Some(sets) = &self.search.sets {
            return sets.clone();
        }
        if row.sizes == [0; 2] {
            // Large sets are the likeliest to be slow, so half of the pairs leave no channel unused.
            let free = self.channels - row.core;
            let used = if stream.below(2) == 0 { free } else { stream.below(free + 1) };
            let firsts = stream.below(used + 1);
            row.sizes = [row.core + firsts, row.core + used - firsts];
        }
        let labels = stream.labels(row.union(), self.channels);
        row.sets_from(&labels).map(set_of)
    }

    fn trial(&self, row: Profile, number: u64, count: &dyn Fn(u64)) -> Result<Trial> {
        let mut stream = self.stream(row, number);
        let sets = self.draw_sets(row, &mut stream);
        let core = common(&sets);
        let pulse = || count(0);
        let mut privates = [0; 2];
        let mut lanes = Vec::new();
        for role in 0..2 {
            let user = self.user(&sets[role], role);
            privates[role] = stream.below(self.algorithm.privates(&user)?);
            let track = track(self.algorithm, &user, privates[role], &core, self.start, &pulse)?;
            lanes.push(Lane::of_codes(&track, core.len()));
        }
        let lanes = lanes.iter().map(|lanes| lanes.iter().collect_vec()).collect_vec();
        let mut wait = Wait { ttr: 0, from: [0; 2] };
        for lead in 0..self.leads() {
            if let Some(longer) = Scanner::new(&lanes[lead], self.start, &pulse).longest(&lanes[1 - lead], wait.ttr) {
                wait = longer;
                wait.from.rotate_left(lead);
            }
        }
        count(1);
        Ok(Trial { sets, privates, wait })
    }
}

fn first_longest(trials: impl Iterator<Item = Trial>) -> Option<Trial> {
    trials.reduce(|longest, next| if next.wait.ttr > longest.wait.ttr { next } else { longest })
}
