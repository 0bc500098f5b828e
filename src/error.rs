//! The one error type of the library.

/// The result of anything that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a request was refused. Each message is one line that names the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A channel set with no channel.
    #[error("a channel set is empty; give each user at least one channel")]
    EmptySet,
    /// A channel label outside 1..N.
    #[error("channel {label} is outside 1..{channels}; {}", label_fix(*label))]
    LabelOutOfRange {
        /// The label.
        label: u64,
        /// N.
        channels: u64,
    },
    /// A generator that does not generate the group modulo P.
    #[error("{generator} is not a primitive root modulo {prime}; try --generator {suggestion}")]
    NotPrimitiveRoot {
        /// The number that was given.
        generator: u64,
        /// P.
        prime: u64,
        /// A primitive root of P.
        suggestion: u64,
    },
    /// Sizes that no family of sets has.
    #[error("{0}")]
    ImpossibleSizes(String),
    /// Any other input that makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// A request past a stated limit.
    #[error("{0}")]
    TooLarge(String),
    /// An algorithm and strategy for which no exact method is known.
    #[error("{0}")]
    NoExactMethod(String),
    /// A formula that cannot be read.
    #[error("line {line}, column {column}: {message}")]
    Syntax {
        /// The line, from 1.
        line: usize,
        /// The column in characters, from 1.
        column: usize,
        /// What was expected there.
        message: String,
    },
    /// A self-check failed, so no result is given. This is a bug in hopcheck.
    #[error("a self-check failed, which is a bug in hopcheck: {0}")]
    SelfCheck(String),
}

fn label_fix(label: u64) -> &'static str {
    match label {
        0 => "pass --first-channel 0 if your labels start at 0",
        _ => "raise --channels or correct the label",
    }
}

/// Returns early with `Error::$kind(format!(...))` unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $kind:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::$kind(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;
