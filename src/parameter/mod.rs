//! What is declared of a parameter, and the names of the commands. A message can [mention](crate::mention) both.
//!
//! The flags of the command line, their help and Python's keywords are all made from these declarations.

mod list;

use std::fmt::{self, Display};

pub(crate) use crate::mention::{Mention, spell, verbatim};
pub(crate) use list::*;

/// Passes the modules of `study::commands` to a macro, in the order in which the help lists them.
macro_rules! with_commands {
    ($receiver:ident) => {
        $receiver! {
            verify probability ettr distribution worst formula chain simulate check hop generators sets inspect
            reproduce merge
        }
    };
}
pub(crate) use with_commands;

macro_rules! command_names {
    ($($command:ident)+) => { &[$(stringify!($command)),+] };
}
pub(crate) const COMMAND_NAMES: &[&str] = with_commands!(command_names);

/// The mention for a command.
pub(crate) const fn command(name: &'static str) -> Mention<'static> {
    Mention::Command(name, Vec::new())
}

/// The way out of most refusals.
pub(crate) const SIMULATE: Mention = command("simulate");

/// What kind of value a parameter takes. It decides whether its flag may be repeated, and its type in Python.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    Nothing,
    /// One number, or a name that can stand in its place.
    Number,
    /// Lists and ranges of numbers, each of which gives a point of a sweep.
    Sweep,
    /// Several numbers that belong together, or names in their place.
    Numbers,
    Text,
    Texts,
    YesOrNo,
    Path,
    Paths,
    /// A file to read. In Python it may also be the data itself.
    Data,
    Formula,
    Algorithms,
    /// Text for groups of users. In Python it may also be a list or a dict.
    Groups,
    /// One value for each user.
    ForEachUser,
}

/// An input of a question. Formatting it puts its mention into a message.
///
/// A command may adapt a parameter for itself, as in `SLOTS.help("…")`. The result still equals the original.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    name: &'static str,
    pub takes: Takes,
    /// What stands for the value in the help.
    pub placeholder: &'static str,
    /// Whole sentences. The first is the short help, which must fit the rest of a line.
    pub help: &'static str,
    /// The section of the long help. The parameters of single commands have none.
    pub heading: Option<&'static str>,
    pub letter: Option<char>,
    /// A default that depends on other inputs is described in `help` instead.
    pub default: Option<fn() -> String>,
    pub choices: fn() -> Vec<&'static str>,
    /// Whether the short help lists it.
    pub is_common: bool,
    pub is_required: bool,
    /// Whether it is written without a flag before it.
    pub is_operand: bool,
}

impl Parameter {
    const fn new(name: &'static str, takes: Takes, placeholder: &'static str) -> Self {
        Self {
            name,
            takes,
            placeholder,
            help: "",
            heading: None,
            letter: None,
            default: None,
            choices: Vec::new,
            is_common: false,
            is_required: false,
            is_operand: false,
        }
    }

    /// The same name for another kind of value, without the default and the choices.
    pub const fn taking(self, takes: Takes, placeholder: &'static str) -> Self {
        Self { takes, placeholder, default: None, choices: Vec::new, ..self }
    }

    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn default(self, default: fn() -> String) -> Self {
        Self { default: Some(default), ..self }
    }

    pub const fn among(self, choices: fn() -> Vec<&'static str>) -> Self {
        Self { choices, ..self }
    }

    pub const fn common(self) -> Self {
        Self { is_common: true, ..self }
    }

    pub const fn required(self) -> Self {
        Self { is_required: true, default: None, ..self.common() }
    }

    const fn operand(self) -> Self {
        Self { is_operand: true, ..self.common() }
    }

    const fn letter(self, letter: char) -> Self {
        Self { letter: Some(letter), ..self.common() }
    }

    pub const fn name(self) -> &'static str {
        self.name
    }

    /// The mention for the parameter with this value.
    pub fn is(self, value: impl Display) -> String {
        Mention::Parameter(self.name, Some(&value.to_string())).to_string()
    }
}

impl PartialEq for Parameter {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Parameter {}

impl Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Mention::Parameter(self.name, None).fmt(f)
    }
}

/// The names in a `named_enum`, for [`Parameter::among`]. Some of those types exist only with the feature `study`.
macro_rules! names {
    ($type:ty) => {
        || {
            #[cfg(feature = "study")]
            return <$type>::ALL.iter().map(|choice| choice.name()).collect();
            #[cfg(not(feature = "study"))]
            Vec::new()
        }
    };
}
pub(crate) use names;
