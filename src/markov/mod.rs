//! Absorbing Markov chains over any number type. Nothing here knows of channels.

mod chain;
mod components;
mod horizon;
mod solve;
mod weight;

pub(crate) use chain::{Chain, GOAL, Moves, Row, START};
pub(crate) use solve::Solver;
pub(crate) use weight::{Weight, field_weight};
