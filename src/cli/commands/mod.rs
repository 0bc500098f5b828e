//! One file for each command: its flags, its example, and how it turns them into rows.

pub mod chain;
pub mod check;
pub mod completions;
pub mod ettr;
pub mod formula;
pub mod generators;
pub mod hop;
pub mod inspect;
pub mod merge;
pub mod probability;
pub mod reproduce;
pub mod simulate;
pub mod verify;
