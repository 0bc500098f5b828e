//! Which chain describes a case, and whether it is within the limits.

use std::rc::Rc;

use dashu_int::UBig;

use super::alike::Alike;
use super::{NamedChain, families, hybrid};
use crate::budget::{Budget, SECOND};
use crate::channel::Venn;
use crate::error::ensure;
use crate::exact::partitions::MAX_USERS;
use crate::hop::Algorithm;
use crate::hop::definition::Solver;
use crate::parameter::{FLOAT, SIMULATE};
use crate::strategy::Strategy;
use crate::{Progress, Result};

/// The most distinct sets for which the rows of `stick` are kept: 188 million transitions.
pub(super) const MAX_STORED_USERS: usize = 11;
/// The most outcomes that `stick` on few channels merges, by [`Reach`]. They are all kept, so this bounds the memory.
const MAX_OUTCOMES: [u64; 3] = [500_000, 30_000_000, 30_000_000];
/// Nanoseconds for a unit of [`Chain::exact_work`](crate::markov::Chain::exact_work).
const SOLVING_WORK: f64 = 90.0;

/// How far the chain of alike users goes, in exact fractions or in floats.
#[derive(Clone, Copy)]
struct Growth {
    /// The most users under the default budget, and the seconds that they take.
    usual: (usize, f64),
    /// The time grows with this power of the users.
    power: f64,
    /// The most users under any budget. They take a few gigabytes.
    most: usize,
}

impl Growth {
    const fn new(users: usize, seconds: f64, power: f64, most: usize) -> Self {
        Self { usual: (users, seconds), power, most }
    }

    fn work(self, users: usize) -> f64 {
        let (usual, seconds) = self.usual;
        seconds * SECOND * (users as f64 / usual as f64).powf(self.power)
    }
}

/// The algorithms whose slots are independent and alike, so that a chain describes them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::exact) enum Hopping {
    /// `pi`.
    Consistent,
    /// `random`.
    Independent,
}

impl Hopping {
    pub fn of(algorithm: Algorithm) -> Option<Self> {
        match algorithm.definition().solver()? {
            Solver::FreshOrders => Some(Self::Consistent),
            Solver::IndependentDraws => Some(Self::Independent),
            Solver::Modulo | Solver::Listed | Solver::Ring | Solver::Periodic => None,
        }
    }

    /// Users with equal sets never part under a consistent algorithm. `spread` needs all three.
    pub fn acting_as_one(self, venn: &Venn, strategy: Strategy) -> Vec<Vec<usize>> {
        if self == Self::Independent || strategy == Strategy::Spread {
            (1..=venn.users()).map(|user| vec![user]).collect()
        } else {
            venn.equal_users()
        }
    }
}

/// How far to go. Each limit is a row of three numbers, in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::exact) enum Reach {
    /// An exact mean in well under a second.
    Cheap,
    Exact,
    Float,
}

/// What a state records.
#[derive(Clone)]
pub(super) enum Shape {
    /// Nothing, since nothing that users learn can matter.
    Geometric,
    /// What each of these classes of users knows.
    General(Vec<Vec<usize>>),
    /// How many of the alike users know what. Under a hybrid, `strict` says whether only those who meet renew.
    Alike { alike: Alike, strict: bool },
    /// The distinct sets in use. Only building this chain tells whether it is within the budget, so here it is.
    Families(Rc<NamedChain<UBig>>),
}

impl Shape {
    /// The general chain wherever it is quick, since its states name the users. The core is not empty.
    pub fn of(venn: &Venn, hopping: Hopping, strategy: Strategy, reach: Reach, progress: &Progress) -> Result<Self> {
        let is_pi = hopping == Hopping::Consistent;
        let limits = match strategy {
            Strategy::Generic if is_pi => return Ok(Self::Geometric),
            Strategy::Generic => [1000, Venn::MAX_USERS, Venn::MAX_USERS],
            // With nine users the exact ETTR of `stick` has over 300,000 digits.
            Strategy::Stick | Strategy::Spread => [8, 9, if is_pi { MAX_USERS } else { MAX_STORED_USERS }],
            Strategy::Hybrid | Strategy::HybridStrict if is_pi => [4, hybrid::MAX_USERS, hybrid::MAX_USERS],
            Strategy::Hybrid | Strategy::HybridStrict => [3, 4, 4],
        };
        if strategy == Strategy::Generic {
            return within(limits, reach, venn.users(), strategy, "users under random", "").map(|()| Self::Geometric);
        }
        let classes = hopping.acting_as_one(venn, strategy);
        let count = classes.len();
        let (what, higher) = match (is_pi, strategy.is_hybrid()) {
            (false, _) => ("users under random", ""),
            (true, false) => ("distinct sets", " (it is higher for alike users, and on few channels)"),
            (true, true) => ("distinct sets", " (it is higher for alike users who share only the core)"),
        };
        let general = within(limits, reach, count, strategy, what, higher);
        if !is_pi || (general.is_ok() && count <= limits[Reach::Exact as usize]) {
            return general.map(|()| Self::General(classes));
        }
        if let Some(shape) = Self::alike(venn, &classes, strategy, reach, progress.budget)? {
            return Ok(shape);
        }
        // For the largest size it takes minutes and keeps no rows, so there the families are worth a try.
        if general.is_ok() && count <= MAX_STORED_USERS {
            return Ok(Self::General(classes));
        }
        let build = || families::chain(venn, &classes, MAX_OUTCOMES[reach as usize], progress);
        let Some(named) = (strategy == Strategy::Stick).then(build).flatten() else {
            return general.map(|()| Self::General(classes));
        };
        if reach != Reach::Float {
            let job = format_args!("the exact fraction for stick on these {count} distinct sets");
            let work = named.chain.exact_work() as f64 * SOLVING_WORK;
            progress.budget.check(work, job, format_args!("use {FLOAT} or {SIMULATE}"))?;
        }
        Ok(Self::Families(Rc::new(named)))
    }

    fn alike(
        venn: &Venn,
        classes: &[Vec<usize>],
        strategy: Strategy,
        reach: Reach,
        budget: Budget,
    ) -> Result<Option<Self>> {
        let Some(alike) = Alike::recognise(venn, classes) else { return Ok(None) };
        // Twins are never alone, so they always renew their stick sets.
        let twins = classes.iter().filter(|class| class.len() > 1).count();
        let strict = strategy == Strategy::HybridStrict && twins < classes.len();
        let (cheap, exact, float) = match (strategy == Strategy::Stick, alike.exclusive) {
            (true, 0) => (100, Growth::new(300, 4.5, 3.3, 2_000), Growth::new(2_000, 0.5, 2.0, 10_000)),
            (true, _) => (30, Growth::new(60, 22.0, 7.5, 100), Growth::new(150, 2.5, 3.6, 250)),
            (false, 0) if !strict => (50, Growth::new(200, 16.0, 3.6, 1_000), Growth::new(1_000, 24.0, 2.9, 10_000)),
            (false, 0) if twins == 0 => (20, Growth::new(30, 6.0, 7.5, 70), Growth::new(100, 2.0, 3.6, 250)),
            (false, _) => return Ok(None),
        };
        let what = if alike.exclusive == 0 { "alike users" } else { "alike users with exclusive channels" };
        within([cheap, exact.most, float.most], reach, alike.users, strategy, what, "")?;
        let growth = if reach == Reach::Float { float } else { exact };
        let or_float =
            if reach != Reach::Float && alike.users <= float.usual.0 { format!("{FLOAT} or ") } else { String::new() };
        let job = format_args!("{strategy} for {} {what}", alike.users);
        budget.or(growth.work(growth.usual.0)).check(
            growth.work(alike.users),
            job,
            format_args!("use {or_float}{SIMULATE}"),
        )?;
        Ok(Some(Self::Alike { alike, strict }))
    }
}

fn within(limits: [usize; 3], reach: Reach, count: usize, strategy: Strategy, what: &str, higher: &str) -> Result<()> {
    let [limit, float_limit] = [reach, Reach::Float].map(|reach| limits[reach as usize]);
    let or_float = if count <= float_limit { format!("{FLOAT} (up to {float_limit}) or ") } else { String::new() };
    ensure!(
        count <= limit,
        TooLarge,
        "{strategy} is solved for at most {limit} {what}, not {count}, which is a limit of memory{higher}; \
         use {or_float}{SIMULATE}"
    );
    Ok(())
}
