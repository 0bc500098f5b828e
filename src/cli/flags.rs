//! The flags that several commands share, and the ways to declare one. The library reads their values.

use std::ffi::{OsStr, OsString};
use std::fmt::Display;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgAction, Command, ValueHint};

use crate::hop::{Fallback, Start};
use crate::parameter::*;
use crate::read::{Answer, Layout, Ones};
use crate::report::Format;
use crate::report::plot::Logarithmic;
use crate::{Algorithm, Strategy};

pub const OUTPUT_HEADING: &str = "Output";
pub const SIMULATION_HEADING: &str = "Simulation";

pub fn value(parameter: Parameter, placeholder: &'static str, help: &'static str) -> Arg {
    operand(parameter, placeholder, help).long(parameter.name()).allow_negative_numbers(true)
}

pub fn file(parameter: Parameter, placeholder: &'static str, help: &'static str) -> Arg {
    value(parameter, placeholder, help).value_hint(ValueHint::AnyPath)
}

/// A value without a flag before it.
pub fn operand(parameter: Parameter, placeholder: &'static str, help: &'static str) -> Arg {
    Arg::new(parameter.name()).value_name(placeholder).help(help).value_parser(Offering(Vec::new()))
}

pub fn switch(parameter: Parameter, help: &'static str) -> Arg {
    Arg::new(parameter.name()).long(parameter.name()).help(help).action(ArgAction::SetTrue)
}

pub fn choice(parameter: Parameter, names: &[impl Display], help: &'static str) -> Arg {
    let offering = Offering(names.iter().map(ToString::to_string).collect());
    value(parameter, "NAME", help).value_parser(offering)
}

/// Offers names to `--help` and to completions, and lets any value through.
#[derive(Clone)]
struct Offering(Vec<String>);

impl TypedValueParser for Offering {
    type Value = OsString;

    fn parse_ref(&self, _: &Command, _: Option<&Arg>, value: &OsStr) -> Result<OsString, clap::Error> {
        Ok(value.into())
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(PossibleValue::new)) as _)
    }
}

pub fn shared() -> Vec<Arg> {
    let groups = [
        ("Scenario (sets, regions, sizes or a network)", scenario()),
        ("Reading a file", file_of_sets()),
        ("Hopping", hopping()),
        (SIMULATION_HEADING, simulation()),
        (OUTPUT_HEADING, output()),
    ];
    groups
        .into_iter()
        .flat_map(|(heading, flags)| flags.into_iter().map(move |flag| flag.help_heading(heading)))
        .collect()
}

pub fn set(help: &'static str) -> Arg {
    value(SET, "SET", help).action(ArgAction::Append).allow_hyphen_values(true)
}

fn scenario() -> Vec<Arg> {
    vec![
        set("One user's channels, like 1-4,9 or \"alice: 1 6 11\"; give it once for each user"),
        value(REGIONS, "REGIONS", "How many channels exactly those users have, like 123=1,12=5,1=49,2=49,3=59"),
        value(
            USERS,
            "K",
            "The number of users. Numbers here and under Hopping take lists and ranges, like 1,2,5, 1..60:5 or 0.5..0.9:0.1",
        ),
        value(SIZE, "n", "Channels of each user"),
        value(SIZES, "n1,n2", "Channels of each user in turn, in place of --users and --size"),
        value(CORE, "c", "Channels common to all users"),
        value(EXCLUSIVE, "e", "Further channels of each pair alone [default: 0]"),
        switch(NETWORK, "The paper's primary-user network, with --core and 100 users unless --users says otherwise"),
        value(PRIMARIES, "n", "Primary users in the network [default: 50]"),
        value(SIDE, "LENGTH", "The side of the network's square [default: 1000]"),
        value(REACH, "LENGTH", "How far a primary user interferes [default: 500]"),
        value(
            CHANNELS,
            "N",
            "How many channels exist [default: the largest label; without labels, 256 or the union if larger]",
        ),
        value(FIRST_CHANNEL, "LABEL", "The label of the first channel; labels are shifted so that it becomes 1"),
    ]
}

fn file_of_sets() -> Vec<Arg> {
    vec![
        file(SETS, "FILE", "A file of sets (text, CSV, JSON, xlsx or ods), or - for standard input"),
        choice(
            LAYOUT,
            Layout::ALL,
            "A row holds a user's channels (lines), one user and channel (long), a 0 or 1 for each channel (matrix), \
             or a hex mask whose bit i is channel i (masks) [default: detected]",
        ),
        choice(ONES, Ones::ALL, "What a 1 in a matrix or mask means [default: free]"),
        value(SHEET, "NAME", "The sheet of a workbook, by name or number, or the variable or field with the table"),
        switch(TRANSPOSE, "Each column is a user"),
        choice(HEADER, Answer::ALL, "Whether the first row names the columns [default: detected]"),
        choice(NAMES, Answer::ALL, "Whether the first column names the users [default: detected]"),
        value(USER_COLUMN, "COLUMN", "The column or JSON field with the users, by name or number"),
        value(CHANNEL_COLUMN, "COLUMN", "The columns or JSON field with the channels, by name or number")
            .action(ArgAction::Append),
        value(STATE_COLUMN, "COLUMN", "The yes/no column that says whether a row's channel is free, or none"),
        value(SKIP_LINES, "n", "Ignore this many lines at the top"),
        value(SKIP_LAST, "n", "Ignore this many rows at the bottom"),
        value(PADDING, "VALUE", "What fills up short rows, such as 0 or -1, or none").allow_negative_numbers(true),
        choice(IGNORE_CASE, Answer::ALL, "Whether names that differ only in case are one user [default: no]"),
        switch(SKIP_EMPTY, "Leave out users who have no channel"),
    ]
}

fn hopping() -> Vec<Arg> {
    vec![
        choice(ALGORITHM, Algorithm::ALL, "One or more algorithms [default: pi]").short('a').action(ArgAction::Append),
        choice(STRATEGY, Strategy::ALL, "One or more strategies [default: all that apply]")
            .short('s')
            .action(ArgAction::Append),
        value(GENERATOR, "g", "The primitive root of modulo [default: 254 at N = 256, else the first from 0.618·P up]"),
        switch(ASYNC, "Users have no common clock"),
        value(T0, "T0", "With --async, how many slots users replay [default: 20]"),
        value(P0, "P0", "With --async, the probability of a replay [default: 0.75]"),
        choice(FALLBACK, Fallback::ALL, "With --async, what users do otherwise [default: random]"),
        choice(
            START,
            Start::ALL,
            "With --async and an algorithm that is not the paper's: one user starts its period (fresh), \
             or all are anywhere in theirs (steady) [default: fresh]",
        )
        .action(ArgAction::Append),
    ]
}

fn simulation() -> Vec<Arg> {
    vec![
        value(TRIALS, "n", "Trials for each row [default: 10000]"),
        value(SEED, "SEED", "One seed gives the same result at any thread count and on any machine [default: 1]"),
        value(MAX_SLOTS, "m", "Cut a trial off after this many slots [default: 1000000]"),
    ]
}

fn output() -> Vec<Arg> {
    vec![
        value(TIME, "TIME", "The processor time that each exact value or search may take, like 2h [default: 90s]"),
        choice(FORMAT, Format::ALL, "[default: from the extension of --output, or table]"),
        file(OUTPUT, "FILE", "Write to this file instead of standard output").short('o'),
        value(SHARD, "i/n", "Run only part i of n, and write JSON for `hopcheck merge`"),
        switch(WIDE, "One row for each point, and a column for each algorithm and strategy"),
        value(COLUMNS, "FIELDS", "Only these fields, like core,ettr; with --wide, the results to spread")
            .action(ArgAction::Append),
        value(DIGITS, "n", "Significant digits of each decimal result"),
        file(PLOT, "FILE", "Also draw the rows: FILE.svg, or FILE.tex for pgfplots"),
        value(X, "FIELD", "The plot's horizontal axis [default: the input with the most values]"),
        value(Y, "FIELD", "The fields that the plot draws [default: the main result]").action(ArgAction::Append),
        value(TITLE, "TEXT", "The plot's title; '' for none"),
        choice(LOG, Logarithmic::ALL, "Which axes of the plot are logarithmic [default: as the values need]"),
    ]
}
