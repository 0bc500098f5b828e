//! The search of one periodic algorithm on N channels, and the choice of its method.

use std::sync::OnceLock;

use super::scan::{NEVER, Wait};
use super::scope::{Found, Search, common};
use crate::Result;
use crate::budget::{Budget, SECOND};
use crate::channel::ChannelSet;
use crate::exact::track::Track;
use crate::hop::per_user::PerUserSequence;
use crate::hop::{NO_PRIVATE, Periodic, Start, User};

/// On fewer channels, every pair with a core of one has a user with a single channel.
const LEAST_TABLED_CHANNELS: u64 = 3;
/// A listing that is this quick is kept even if the table is quicker, so that small searches keep their witnesses.
const QUICK_LISTING: f64 = SECOND;
/// The diversity is left out if it would add more than this share to a long search.
const DIVERSITY_SHARE: f64 = 0.25;

pub(super) struct Job<'a> {
    pub algorithm: &'a dyn Periodic,
    pub channels: u64,
    pub start: Option<Start>,
    pub search: &'a Search,
    /// The method and its work, in nanoseconds.
    plan: OnceLock<Result<(Method, f64)>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// Every set is listed.
    Listing,
    /// One table serves all sets. With trials, its private parameters are random.
    Table,
    /// This many random pairs of users for each row.
    Trials(u64),
}

impl<'a> Job<'a> {
    pub fn new(algorithm: &'a dyn Periodic, channels: u64, start: Option<Start>, search: &'a Search) -> Self {
        Self { algorithm, channels, start, search, plan: OnceLock::new() }
    }

    /// The work is in nanoseconds. It fails past a limit that no time would lift.
    pub fn plan(&self) -> Result<(Method, f64)> {
        self.plan.get_or_init(|| self.choose_method()).clone()
    }

    fn has_table(&self) -> bool {
        self.algorithm.ignores_set() && self.search.sets.is_none() && self.channels >= LEAST_TABLED_CHANNELS
    }

    fn choose_method(&self) -> Result<(Method, f64)> {
        let search = self.search;
        let has_table = self.has_table();
        let table = || self.work_by_table().map(|work| (Method::Table, work));
        let listing = || self.work_by_listing().map(|work| (Method::Listing, work));
        match search.trials {
            Some(trials) if !has_table => Ok((Method::Trials(trials), self.work_by_trials(trials)?)),
            None if !has_table => listing(),
            None if search.profiles.is_empty() => match listing() {
                Ok(listing) if listing.1 <= QUICK_LISTING => Ok(listing),
                Ok(listing) => Ok(table().ok().filter(|table| table.1 < listing.1).unwrap_or(listing)),
                Err(_) => table(),
            },
            Some(_) | None => table(),
        }
    }

    /// The worst case for each core and sizes, in that order, and the diversity.
    pub fn run(&self) -> Result<(Vec<Found>, Option<u64>)> {
        let (method, work) = self.plan()?;
        let (found, mut table) = match method {
            Method::Listing => (self.search_by_listing()?, None),
            Method::Table => self.search_by_table()?,
            Method::Trials(trials) => (self.search_by_trials(trials)?, None),
        };
        if !self.search.has_diversity() {
            return Ok((found, None));
        } else if self.has_table() && self.search.cores.is_empty() {
            // The channels that users with all channels may miss are the largest core that may fail.
            let failing = found.iter().filter(|found| found.ttr == NEVER).map(|found| common(&found.sets).len());
            let diversity = self.channels - failing.max().unwrap_or(0) as u64;
            return Ok((found, Some(diversity)));
        }
        let is_cheap = |more: f64| Budget::CHEAP.allows(more) || more <= DIVERSITY_SHARE * work;
        if table.is_none() && self.work_on_the_table().is_ok_and(is_cheap) {
            table = Some(self.table()?);
        }
        Ok((found, table.map(|table| table.diversity())))
    }

    /// How many users may be the one at the start of its cycle. Only a fresh start tells them apart.
    pub fn leads(&self) -> usize {
        if self.start == Some(Start::Fresh) { 2 } else { 1 }
    }

    pub fn user(&self, set: &ChannelSet, role: usize) -> User {
        PerUserSequence::Periodic(self.algorithm).user(self.channels, set, role)
    }

    /// Gives the wait of two tracks the users' own clocks, and the names of their private parameters.
    pub fn found(&self, sets: [ChannelSet; 2], privates: [u64; 2], wait: Wait) -> Result<Found> {
        let mut clocks = [0; 2];
        let mut names = [const { String::new() }; 2];
        for role in 0..2 {
            let user = self.user(&sets[role], role);
            let skipped = Track::skipped(&self.algorithm.cycle(&user, privates[role])?, self.start);
            clocks[role] = skipped + wait.from[role] as u64 + 1;
            names[role] = self.algorithm.private_name(&user, privates[role])?;
        }
        Ok(Found { ttr: wait.ttr, sets, clocks, private: (names != [NO_PRIVATE; 2]).then_some(names), seed: 1 })
    }
}
