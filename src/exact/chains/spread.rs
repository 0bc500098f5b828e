//! `spread`: the paper's twelve states, for three users.

use super::Rules;
use crate::exact::law::{SlotLaw, users_name};
use crate::exact::partitions::Users;
use crate::markov::{Moves, Weight};

const ALL_THREE: Users = 0b111;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum State {
    Apart,
    /// One pair has met.
    Met(Users),
    /// Then a second pair. Its two users know all three sets, and seek the third user.
    Seeking {
        first: Users,
        informed: Users,
    },
    /// All three know the core.
    Aware,
}

pub(super) struct Spread<'a, W>(pub &'a dyn SlotLaw<W>);

impl<W: Weight> Rules<W> for Spread<'_, W> {
    type State = State;

    fn start(&self) -> State {
        State::Apart
    }

    fn step(&self, &state: &State) -> Moves<State, W> {
        match state {
            State::Apart | State::Met(_) => self.0.law_of_users().moves(|blocks| {
                match (state, blocks.filter(|block| block.count_ones() == 2).last()) {
                    (State::Apart, Some(pair)) => State::Met(pair),
                    (State::Met(first), Some(informed)) if informed != first => State::Seeking { first, informed },
                    _ => state,
                }
            }),
            // The sought user's channel is uniform on its set, and whoever has that channel joins it.
            State::Seeking { informed, .. } => {
                let regions = self.0.regions();
                let sought = ALL_THREE ^ informed;
                let shared_by =
                    |count: u32| regions.count_where(|holders| holders & sought != 0 && holders.count_ones() == count);
                let to = vec![(Some(state), shared_by(1)), (Some(State::Aware), shared_by(2)), (None, shared_by(3))];
                Moves { to, total: regions.common(sought) }
            }
            State::Aware => Moves { to: vec![(None, W::count(1))], total: W::count(1) },
        }
    }

    fn name(state: &State, numbers: &[usize]) -> String {
        match *state {
            State::Apart => "apart".into(),
            State::Met(pair) => users_name(pair, numbers),
            State::Seeking { first, informed } => {
                format!("{} then {}", users_name(first, numbers), users_name(informed, numbers))
            }
            State::Aware => "aware".into(),
        }
    }
}
