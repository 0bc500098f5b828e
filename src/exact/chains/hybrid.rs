//! The hybrids: a state is the parity of the slot, and each user's known set c′ and stick set c″.

use itertools::Itertools;

use super::Rules;
use crate::Progress;
use crate::exact::law::{Regions, SlotLaw, users_name};
use crate::exact::partitions::{Users, everyone, members};
use crate::markov::{Moves, Weight};

pub(super) const MAX_USERS: usize = 5;

/// A set is written as all the users who have the whole of it, so equal sets are written alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State {
    odd: bool,
    known: [Users; MAX_USERS],
    stick: [Users; MAX_USERS],
}

impl State {
    pub fn name(&self, numbers: &[usize]) -> String {
        let list = |sets: &[Users]| sets[..numbers.len()].iter().map(|&set| users_name(set, numbers)).join(" ");
        let parity = if self.odd { "odd" } else { "even" };
        format!("{parity}; known {}; stick {}", list(&self.known), list(&self.stick))
    }
}

/// What a slot does to the users' sets, under any algorithm.
pub(super) struct Learning {
    users: usize,
    /// Who sets c″ = c′ after an odd slot even when it met nobody else.
    renewing_alone: Users,
    closures: Vec<Users>,
}

impl Learning {
    pub fn new<W: Weight>(regions: &Regions<W>, renewing_alone: Users) -> Self {
        let closures = (0..=everyone(regions.users)).map(|users| regions.closure(users)).collect();
        Self { users: regions.users, renewing_alone, closures }
    }

    pub fn start(&self) -> State {
        let own = std::array::from_fn(|user| self.closures.get(1 << user).copied().unwrap_or(0));
        State { odd: true, known: own, stick: own }
    }

    /// The set that each user hops on.
    pub fn hoppers(&self, state: &State) -> Vec<Users> {
        let sets = if state.odd { state.stick } else { self.start().stick };
        sets[..self.users].to_vec()
    }

    pub fn after(&self, state: &State, groups: impl IntoIterator<Item = Users>) -> State {
        let mut next = State { odd: !state.odd, ..*state };
        for group in groups {
            let known = self.closures[members(group).fold(0, |known, user| known | state.known[user]) as usize];
            let renews = state.odd && (group.count_ones() > 1 || group & self.renewing_alone != 0);
            for user in members(group) {
                next.known[user] = known;
                if renews {
                    next.stick[user] = known;
                }
            }
        }
        next
    }
}

/// Under a consistent algorithm.
pub(super) struct Hybrid<'a, W>(pub &'a dyn SlotLaw<W>, pub Learning);

impl<W: Weight> Rules<W> for Hybrid<'_, W> {
    type State = State;

    fn start(&self) -> State {
        self.1.start()
    }

    fn step(&self, state: &State) -> Moves<State, W> {
        let Self(law, learning) = self;
        law.law(&learning.hoppers(state), &Progress::default()).moves(|groups| learning.after(state, groups))
    }

    fn name(state: &State, numbers: &[usize]) -> String {
        state.name(numbers)
    }
}
