//! The parameters and the commands that a message can [mention](crate::mention).

use std::fmt::{self, Display};

pub(crate) use crate::mention::{Mention, spell, verbatim};

/// An input of a question. Formatting it puts its mention into a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parameter(&'static str);

impl Parameter {
    pub const fn name(self) -> &'static str {
        self.0
    }

    /// The mention for the parameter with this value.
    pub fn is(self, value: impl Display) -> String {
        Mention::Parameter(self.0, Some(&value.to_string())).to_string()
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Mention::Parameter(self.0, None).fmt(f)
    }
}

/// The mention for a command.
pub(crate) const fn command(name: &'static str) -> Mention<'static> {
    Mention::Command(name, Vec::new())
}

pub(crate) const COMMAND_NAMES: [&str; 15] = [
    "chain",
    "check",
    "distribution",
    "ettr",
    "formula",
    "generators",
    "hop",
    "inspect",
    "merge",
    "probability",
    "reproduce",
    "sets",
    "simulate",
    "verify",
    "worst",
];

/// The way out of most refusals.
pub(crate) const SIMULATE: Mention = command("simulate");

macro_rules! parameters {
    ($($constant:ident = $name:literal,)+) => {
        $(pub(crate) const $constant: Parameter = Parameter($name);)+

        pub(crate) const PARAMETERS: &[Parameter] = &[$($constant),+];
    };
}

parameters! {
    ALGORITHM = "algorithm",
    ALL = "all",
    ASYNC = "async",
    AT_LEAST = "at-least",
    AT_MOST = "at-most",
    BLANKS = "blanks",
    BY_SIZES = "by-sizes",
    CHANNELS = "channels",
    CHANNEL_COLUMN = "channel-column",
    CLOCKS = "clocks",
    COLUMNS = "columns",
    CORE = "core",
    DIGITS = "digits",
    EVENT = "event",
    EXCLUSIVE = "exclusive",
    FALLBACK = "fallback",
    FILE = "file",
    FILES = "files",
    FIRST_CHANNEL = "first-channel",
    FLOAT = "float",
    FORMAT = "format",
    FORMULA = "formula",
    GENERATOR = "generator",
    HEADER = "header",
    IDS = "ids",
    IGNORE_CASE = "ignore-case",
    KIND = "kind",
    LAYOUT = "layout",
    LIST = "list",
    LOG = "log",
    MAX_CHANNELS = "max-channels",
    MAX_SLOTS = "max-slots",
    METHOD = "method",
    NAMES = "names",
    NETWORK = "network",
    OFFSETS = "offsets",
    ONES = "ones",
    OUT = "out",
    OUTPUT = "output",
    P0 = "p0",
    PADDING = "padding",
    PLOT = "plot",
    PRIMARIES = "primaries",
    PRIVATE = "private",
    PROOF = "proof",
    QUANTILE = "quantile",
    QUANTITY = "quantity",
    QUICK = "quick",
    REACH = "reach",
    REGIONS = "regions",
    SAVE = "save",
    SEED = "seed",
    SEQUENCE = "sequence",
    SET = "set",
    SETS = "sets",
    SHARD = "shard",
    SHEET = "sheet",
    SIDE = "side",
    SIZE = "size",
    SIZES = "sizes",
    SKIP_EMPTY = "skip-empty",
    SKIP_LAST = "skip-last",
    SKIP_LINES = "skip-lines",
    SLOTS = "slots",
    START = "start",
    STATE_COLUMN = "state-column",
    STRATEGY = "strategy",
    T0 = "t0",
    TIME = "time",
    TITLE = "title",
    TOLERANCE = "tolerance",
    TRANSPOSE = "transpose",
    TRIALS = "trials",
    UNSHUFFLED = "unshuffled",
    USERS = "users",
    USER_COLUMN = "user-column",
    VARIABLES = "variables",
    VARIANCE = "variance",
    WIDE = "wide",
    WITHIN = "within",
    X = "x",
    Y = "y",
}
