//! Chains, and how to find their states.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Weight;
use crate::error::ensure;
use crate::parameter::SIMULATE;
use crate::{Progress, Result, parallel};

/// The absorbing state. Its row is a self-loop.
pub(crate) const GOAL: usize = 0;
pub(crate) const START: usize = 1;

/// Rows built in parallel at a time. It bounds the memory held by unnumbered moves.
const ROWS_AT_A_TIME: usize = 256;

/// The moves out of one state, with distinct targets and non-zero weights.
#[derive(Clone, Debug)]
pub(crate) struct Row<W> {
    pub targets: Vec<u32>,
    pub weights: Vec<W>,
    pub total: W,
}

impl<W: Weight> Row<W> {
    pub fn new(moves: impl IntoIterator<Item = (usize, W)>, total: W) -> Self {
        let moves = moves.into_iter().filter(|(_, weight)| !weight.vanishes());
        let (targets, weights) = moves.map(|(target, weight)| (target as u32, weight)).unzip();
        Self { targets, weights, total }
    }

    /// `positions` says where each target stands in this row, if it is there.
    #[inline(never)]
    fn add(&mut self, target: u32, weight: W, positions: &mut Vec<u32>) {
        positions.resize(positions.len().max(target as usize + 1), 0);
        let position = &mut positions[target as usize];
        if self.targets.get(*position as usize) == Some(&target) {
            self.weights[*position as usize].add(&weight);
        } else {
            *position = self.targets.len() as u32;
            self.targets.push(target);
            self.weights.push(weight);
        }
    }

    pub fn moves(&self) -> impl Iterator<Item = (usize, &W)> + Clone {
        self.targets.iter().map(|&target| target as usize).zip(&self.weights)
    }
}

/// Moves to states that have no number yet. `None` is the goal, and targets may repeat.
pub(crate) struct Moves<S, W> {
    pub to: Vec<(Option<S>, W)>,
    pub total: W,
}

/// The states in the order in which they were found, from [`START`] on.
struct Found<S> {
    numbers: FxHashMap<S, u32>,
    states: Vec<S>,
}

impl<S: Clone + Eq + Hash> Found<S> {
    #[inline(never)]
    fn number(&mut self, state: S) -> u32 {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32
        })
    }
}

/// A chain in which every state but perhaps the goal can be reached from the start.
#[derive(Clone, Debug)]
pub(crate) struct Chain<W> {
    pub rows: Vec<Row<W>>,
}

impl<W: Weight> Chain<W> {
    /// Follows `step` from `start`. Also returns the states, from [`START`] on.
    pub fn explore<S: Clone + Eq + Hash + Send + Sync>(
        start: S,
        max_states: usize,
        progress: &Progress,
        step: &(dyn Fn(&S) -> Moves<S, W> + Sync),
    ) -> Result<(Self, Vec<S>)> {
        let mut found = Found { numbers: FxHashMap::default(), states: Vec::new() };
        found.number(start);
        let mut rows = vec![Row::new([(GOAL, W::count(1))], W::count(1))];
        let mut positions = Vec::new();
        while let waiting @ [_, ..] = &found.states[rows.len() - START..] {
            for Moves { to, total } in parallel::map(&waiting[..waiting.len().min(ROWS_AT_A_TIME)], step) {
                let mut row =
                    Row { targets: Vec::with_capacity(to.len()), weights: Vec::with_capacity(to.len()), total };
                for (state, weight) in to {
                    if !weight.vanishes() {
                        row.add(state.map_or(GOAL as u32, |state| found.number(state)), weight, &mut positions);
                    }
                }
                rows.push(row);
            }
            let states = found.states.len();
            ensure!(states < max_states, TooLarge, "the chain has more than {max_states} states; use {SIMULATE}");
            progress.report("building the chain", rows.len() as u64, states as u64 + 1);
        }
        Ok((Self { rows }, found.states))
    }

    /// Independent slots that each succeed with probability `success / (success + failure)`.
    pub fn geometric(success: W, failure: W, total: W) -> Self {
        let goal = Row::new([(GOAL, W::count(1))], W::count(1));
        Self { rows: vec![goal, Row::new([(GOAL, success), (START, failure)], total)] }
    }

    pub fn transitions(&self) -> usize {
        self.rows.iter().map(|row| row.targets.len()).sum()
    }
}
