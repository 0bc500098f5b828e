//! Moves a value for each state through the slots, in strides that double where squaring the chain pays.

use super::{Chain, GOAL, Row, START, Weight};
use crate::error::ensure;
use crate::parameter::SIMULATE;
use crate::{Progress, Result, parallel};

/// Nanoseconds for a word operation.
pub(super) const WORD_WORK: f64 = 0.45;
/// A chain with no more states than this is not worth splitting between threads.
const FEW_STATES: usize = 256;
/// A product costs about this many times as much in a squaring as in a step.
const SQUARING_OVERHEAD: u128 = 3;
/// These two bound the memory of the strides: the products in one squaring, and the transitions of all.
const MAX_PRODUCTS: u128 = 1 << 25;
const MAX_STORED: usize = 1 << 23;

impl<W: Weight> Row<W> {
    pub(super) fn average(&self, values: &[W]) -> W {
        W::sum_of_products(self.moves().map(|(target, weight)| (weight, &values[target]))).over(&self.total)
    }
}

impl<W: Weight> Chain<W> {
    /// `at_goal` for the goal, and `elsewhere` for the other states.
    pub(super) fn values(&self, at_goal: W, elsewhere: W) -> Vec<W> {
        let mut values = vec![elsewhere; self.rows.len()];
        values[GOAL] = at_goal;
        values
    }

    /// The expected value one slot later, state by state.
    pub(super) fn advance(&self, values: &[W]) -> Vec<W> {
        match self.rows.len() {
            ..=FEW_STATES => self.rows.iter().map(|row| row.average(values)).collect(),
            _ => parallel::map(&self.rows, |row| row.average(values)),
        }
    }

    pub(super) fn rescaled(&self, total: &W) -> Self {
        let rescale = |row: &Row<W>| {
            Row::new(row.moves().map(|(target, weight)| (target, weight.times(total).over(&row.total))), total.clone())
        };
        Self { rows: parallel::map(&self.rows, rescale) }
    }

    /// Two slots at a time. All rows must have the same total.
    pub(super) fn squared(&self, progress: &Progress) -> Self {
        let count = progress.counter("squaring the chain", 0);
        let square_part = |rows: &[Row<W>]| {
            let mut paths: Vec<Vec<(&W, &W)>> = vec![Vec::new(); self.rows.len()];
            let mut squares = Vec::with_capacity(rows.len());
            for row in rows {
                let mut targets = Vec::new();
                for (middle, first) in row.moves() {
                    for (target, second) in self.rows[middle].moves() {
                        targets.extend(paths[target].is_empty().then_some(target));
                        paths[target].push((first, second));
                    }
                }
                let sum = |(index, target): (usize, usize)| {
                    // Only small chains are squared with long integers, and there each sum takes a while.
                    if index == 0 || self.rows.len() <= FEW_STATES {
                        count(1);
                    }
                    (target, W::sum_of_products(paths[target].drain(..)))
                };
                squares.push(Row::new(targets.into_iter().enumerate().map(sum), row.total.times(&row.total)));
            }
            squares
        };
        Self { rows: parallel::in_slices(&self.rows, square_part).into_iter().flatten().collect() }
    }

    /// The products that [`Self::squared`] takes.
    fn squaring_products(&self) -> u128 {
        let targets = self.rows.iter().flat_map(|row| &row.targets);
        targets.map(|&target| self.rows[target as usize].targets.len() as u128).sum()
    }
}

/// The expected value of the state after some slots, from every state. Products are rounded.
pub(super) struct Walk<'a, W> {
    chain: &'a Chain<W>,
    /// The chain over 2, 4, 8, … slots, with every row rounded to the total `unit`.
    strides: Vec<Chain<W>>,
    unit: W,
    /// What a transition costs in a step, in word operations.
    cost: u128,
    values: Vec<W>,
    slot: u64,
}

impl<'a, W: Weight> Walk<'a, W> {
    pub fn new(chain: &'a Chain<W>, values: Vec<W>, unit: W, cost: u128) -> Self {
        Self { chain, strides: Vec::new(), unit, cost, values, slot: 0 }
    }

    /// The start's value now.
    pub fn value(&self) -> &W {
        &self.values[START]
    }

    /// The start's value one slot on.
    pub fn next_value(&self) -> W {
        self.chain.rows[START].average(&self.values)
    }

    /// Goes to the last slot at which `goes_on(slot, the start's value)` holds. `expected` is about that slot, and
    /// only sizes the work.
    pub fn advance_while(
        &mut self,
        expected: u64,
        progress: &Progress,
        goes_on: impl Fn(u64, &W) -> Result<bool>,
    ) -> Result<()> {
        while self.at_the_longest_stride(expected, progress, &goes_on)? {
            let squared = match self.strides.last() {
                Some(longest) => longest.squared(progress),
                None => self.chain.rescaled(&self.unit).squared(progress),
            };
            self.strides.push(squared.rescaled(&self.unit));
        }
        for doublings in (0..self.strides.len()).rev() {
            self.try_step(doublings, &goes_on)?;
        }
        Ok(())
    }

    /// Steps until `goes_on` fails, or else says that it is time for a longer stride.
    fn at_the_longest_stride(
        &mut self,
        expected: u64,
        progress: &Progress,
        goes_on: &impl Fn(u64, &W) -> Result<bool>,
    ) -> Result<bool> {
        let doublings = self.strides.len();
        let transitions = self.stride(doublings).transitions();
        let products = self.stride(doublings).squaring_products();
        let room = MAX_STORED.saturating_sub(self.strides.iter().map(Chain::transitions).sum()) / transitions;
        let more_doublings = if products > MAX_PRODUCTS { 0 } else { room.min(63 - doublings) };
        let steps_ahead = u128::from(expected.saturating_sub(self.slot) >> doublings);
        let break_even = 2 * SQUARING_OVERHEAD * products / transitions as u128;
        for steps in 0.. {
            let words = (steps_ahead >> more_doublings).max(steps) * transitions as u128 * self.cost;
            if !progress.budget.allows(words as f64 * WORD_WORK) {
                let slots = expected.max(self.slot);
                let job = format!("{slots} slots of a chain with {} transitions", self.chain.transitions());
                return Err(progress.budget.refusal(
                    words as f64 * WORD_WORK,
                    &job,
                    &format!("use a smaller value or {SIMULATE}"),
                ));
            }
            if more_doublings > 0 && steps_ahead.max(steps) > break_even {
                return Ok(true);
            }
            progress.report("stepping through the slots", self.slot, expected.max(self.slot));
            if !self.try_step(doublings, goes_on)? {
                break;
            }
        }
        Ok(false)
    }

    fn stride(&self, doublings: usize) -> &Chain<W> {
        doublings.checked_sub(1).map_or(self.chain, |index| &self.strides[index])
    }

    fn try_step(&mut self, doublings: usize, goes_on: &impl Fn(u64, &W) -> Result<bool>) -> Result<bool> {
        let (stride, Some(later)) = (self.stride(doublings), self.slot.checked_add(1 << doublings)) else {
            return Ok(false);
        };
        let steps = goes_on(later, &stride.rows[START].average(&self.values))?;
        if steps {
            self.values = stride.advance(&self.values);
            self.slot = later;
        }
        Ok(steps)
    }

    /// The slot after this one, as the answer to a search.
    pub fn next_slot(&self) -> Result<u64> {
        ensure!(self.slot < u64::MAX, TooLarge, "the quantile lies beyond 2^64 slots; use a lower level");
        Ok(self.slot + 1)
    }
}
