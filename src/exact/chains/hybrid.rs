//! The hybrids: a state is the parity of the slot, and each user's known set c′ and stick set c″.

use itertools::Itertools;

use super::Rules;
use crate::exact::law::{SlotLaw, users_name};
use crate::exact::partitions::{Users, everyone, members, singletons};
use crate::markov::{Moves, Weight};

pub(super) const MAX_USERS: usize = 5;

/// A set is written as all the users who have the whole of it, so equal sets are written alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State {
    odd: bool,
    known: [Users; MAX_USERS],
    stick: [Users; MAX_USERS],
}

pub(super) struct Hybrid<'a, L> {
    law: &'a L,
    users: usize,
    /// Who sets c″ = c′ after an odd slot even when it met nobody else.
    renewing_alone: Users,
    closures: Vec<Users>,
}

impl<'a, L> Hybrid<'a, L> {
    pub fn new<W: Weight>(law: &'a L, renewing_alone: Users) -> Self
    where
        L: SlotLaw<W>,
    {
        let regions = law.regions();
        let closures = (0..=everyone(regions.users)).map(|users| regions.closure(users)).collect();
        Self { law, users: regions.users, renewing_alone, closures }
    }
}

impl<W: Weight, L: SlotLaw<W>> Rules<W> for Hybrid<'_, L> {
    type State = State;

    fn start(&self) -> State {
        let own = std::array::from_fn(|user| self.closures.get(1 << user).copied().unwrap_or(0));
        State { odd: true, known: own, stick: own }
    }

    fn step(&self, state: &State) -> Moves<State, W> {
        let hoppers = if state.odd { state.stick[..self.users].to_vec() } else { singletons(self.users) };
        self.law.law(&hoppers).moves(|groups| {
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
        })
    }

    fn name(state: &State, numbers: &[usize]) -> String {
        let list = |sets: &[Users]| sets[..numbers.len()].iter().map(|&set| users_name(set, numbers)).join(" ");
        let parity = if state.odd { "odd" } else { "even" };
        format!("{parity}; known {}; stick {}", list(&state.known), list(&state.stick))
    }
}
