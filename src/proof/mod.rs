//! A Coq proof of one ETTR, as a folder that needs nothing but Coq.
//!
//! The folder states the sets, the strategy and the fraction. Coq works the value out again with a
//! checker that is itself proved there, so a wrong fraction from this crate would be rejected.

mod folder;
mod library;
mod statement;

use std::path::Path;

use crate::error::ensure;
use crate::exact::{self, Query};
use crate::parameter::verbatim;
use crate::{Algorithm, Error, Protocol, Result, Scenario, Strategy, Value};
use statement::Statement;

const COVERED: &str = "proofs cover synchronous pi on given sets or sizes with a core: generic, spread, \
                       stick for up to 5 distinct sets, and the hybrids for up to 3 users";
const MAX_STICK_SETS: usize = 5;
const MAX_HYBRID_USERS: usize = 3;
/// Coq's time grows almost with the square of the digits. At this many it is about a minute.
const MAX_DIGITS: usize = 1_500;

/// The proof that a strategy has its ETTR.
///
/// ```
/// use hopcheck::{Algorithm, Protocol, Scenario, Strategy, proof::Proof};
///
/// let scenario = Scenario::from_sets(vec!["1-4".parse()?, "1,2,5".parse()?, "1,3,5-7".parse()?])?;
/// let proof = Proof::of(&scenario, &Protocol::new(Algorithm::Pi, Strategy::Stick))?;
/// assert!(proof.statement().contains("ettr_is stick (users 7 sets) (61 // 11)"));
/// # Ok::<(), hopcheck::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Proof {
    statement: String,
}

impl Proof {
    /// Computes the ETTR and states it. What no checker covers is refused.
    pub fn of(scenario: &Scenario, protocol: &Protocol) -> Result<Self> {
        let not_covered = |what: &str| Error::Invalid(format!("there is no proof for {what}; {COVERED}"));
        let strategy = protocol.strategy;
        let users = scenario.users();
        if protocol.algorithm != Algorithm::Pi {
            return Err(not_covered(&verbatim(protocol.name())));
        }
        if protocol.asynchrony.is_some() {
            return Err(not_covered("the asynchronous setting"));
        }
        let venn = scenario.venn().ok_or_else(|| not_covered(scenario.drawn_as()))?;
        strategy.check_users(users)?;
        if venn.core() == 0 {
            return Err(not_covered("users with no common channel, whose ETTR is infinite"));
        }
        if strategy.is_hybrid() && users > MAX_HYBRID_USERS {
            return Err(not_covered(&format!("{strategy} with {users} users")));
        }
        let statement = Statement::about(scenario, venn, strategy)?;
        let distinct = statement.distinct_sets();
        if strategy == Strategy::Stick && distinct > MAX_STICK_SETS {
            return Err(not_covered(&format!("stick with {distinct} distinct sets")));
        }
        let Value::Exact(ettr) = exact::ettr(scenario, protocol, &Query::mean_only())?.ettr else {
            return Err(Error::SelfCheck("users with a common channel have no exact ETTR".into()));
        };
        let digits = ettr.numer().to_string().len();
        ensure!(
            digits <= MAX_DIGITS,
            TooLarge,
            "this ETTR has a numerator of {digits} digits, and a proof takes at most {MAX_DIGITS}; use smaller sets"
        );
        Ok(Self { statement: statement.with_value(&ettr) })
    }

    /// The text of `Result.v`.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// Writes `Result.v`, all that it depends on, and the script `check`.
    ///
    /// The folder must be new or empty, or hold only files of this very proof. Nothing is ever replaced.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        folder::write(folder.as_ref(), &self.files())
    }

    /// Each file's name and text.
    pub(crate) fn files(&self) -> Vec<(&str, &str)> {
        let mut files = library::needed_by(&self.statement);
        files.extend([("Result.v", self.statement.as_str()), (folder::SCRIPT, include_str!("check.sh"))]);
        files
    }
}
