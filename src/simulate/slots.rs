//! The slots of a trial, which keep the progress listener awake however long the trial is.
//!
//! A slot takes anything from nanoseconds to a second, so no count of slots can stand in for time,
//! and reading the clock would cost more than most slots. Instead a thread raises a flag.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

const BETWEEN_REPORTS: Duration = Duration::from_millis(50);
/// Slots that a search goes through without a look at the flag.
const STRETCH: u64 = 32;

pub(super) struct Pulse<'a> {
    due: AtomicBool,
    report: &'a (dyn Fn() + Sync),
}

impl<'a> Pulse<'a> {
    pub const fn new(report: &'a (dyn Fn() + Sync)) -> Self {
        Self { due: AtomicBool::new(false), report }
    }

    /// Makes a report fall due at intervals while `work` runs.
    pub fn beating<R>(&self, work: impl FnOnce() -> R) -> R {
        thread::scope(|scope| {
            let (_working, finished) = channel::<()>();
            // If no thread can be had, the work still reports after each batch.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while finished.recv_timeout(BETWEEN_REPORTS) == Err(RecvTimeoutError::Timeout) {
                    self.due.store(true, Ordering::Relaxed);
                }
            });
            work()
        })
    }

    pub fn slots(&self, max_slots: u64) -> Slots<'_> {
        Slots { left: 1..max_slots + 1, pulse: self }
    }

    /// A listener that unwinds leaves the flag up, so every other thread reaches it at once too.
    #[cold]
    fn report(&self) {
        (self.report)();
        self.due.store(false, Ordering::Relaxed);
    }
}

/// The slots from 1 to the cut-off.
pub(super) struct Slots<'a> {
    left: Range<u64>,
    pulse: &'a Pulse<'a>,
}

impl Slots<'_> {
    /// Brings the cut-off forward to this slot, unless it is earlier already.
    pub fn end_after(&mut self, slot: u64) {
        self.left.end = self.left.end.min(slot.saturating_add(1));
    }

    #[cfg(test)]
    pub fn up_to(max_slots: u64) -> Self {
        static SILENT: Pulse = Pulse::new(&|| {});
        SILENT.slots(max_slots)
    }
}

impl Iterator for Slots<'_> {
    type Item = u64;

    #[inline(always)]
    fn next(&mut self) -> Option<u64> {
        if self.pulse.due.load(Ordering::Relaxed) {
            self.pulse.report();
        }
        self.left.next()
    }

    /// The tightest loops come here. Looking at the flag in each of their slots would cost a tenth.
    #[inline(always)]
    fn find<P: FnMut(&u64) -> bool>(&mut self, mut wanted: P) -> Option<u64> {
        loop {
            let first = self.next()?;
            self.left.start = self.left.end.min(first + STRETCH);
            if let Some(slot) = (first..self.left.start).find(&mut wanted) {
                self.left.start = slot + 1;
                return Some(slot);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
    use std::sync::atomic::AtomicU64;

    use super::*;
    use crate::channel::Venn;
    use crate::hop::{Asynchrony, Random};
    use crate::simulate::{Trials, run, run_hopper};
    use crate::{Algorithm, Progress, Protocol, Scenario, Strategy};

    /// Trials of up to 10^12 slots, whose listener unwinds at the second report of no new work.
    fn assert_stoppable<R>(simulate: impl Fn(&Trials) -> R) {
        let last = AtomicU64::new(0);
        let idle = AtomicU64::new(0);
        let progress = Progress::new(move |_, done, _| {
            let no_news = u64::from(last.swap(done, Ordering::Relaxed) == done);
            if idle.fetch_add(no_news, Ordering::Relaxed) + no_news >= 2 {
                resume_unwind(Box::new("stopped"));
            }
        });
        let trials = Trials { max_slots: 1_000_000_000_000, progress, ..Trials::new(1_000_000, 1) };
        let stopped = catch_unwind(AssertUnwindSafe(|| drop(simulate(&trials)))).unwrap_err();
        assert_eq!(stopped.downcast_ref(), Some(&"stopped"));
    }

    #[test]
    fn a_search_goes_on_from_where_the_last_one_ended() {
        for step in [1, 7, STRETCH, STRETCH + 1, 200] {
            let mut slots = Slots::up_to(130);
            let found = std::iter::from_fn(|| slots.find(|slot| slot % step == 0));
            assert!(found.eq((1..=130).filter(|slot| slot % step == 0)));
        }
    }

    #[test]
    fn a_listener_can_stop_trials_that_would_take_hours() {
        let scenario = Scenario::from_sizes(Venn::symmetric(10, 60, 1, 0).unwrap());
        let mut protocol = Protocol::new(Algorithm::Random, Strategy::Generic);
        assert_stoppable(|trials| run(&scenario, &protocol, trials));
        assert_stoppable(|trials| run_hopper(&scenario, &Random, Strategy::Generic, None, trials));
        // With a multiset of one channel and no fallback, users who miss each other once always do.
        protocol = Protocol::new(Algorithm::Pi, Strategy::Stick);
        let always = crate::parse_rational("1").unwrap();
        protocol.asynchrony = Asynchrony::new(1, &always, crate::hop::Fallback::Random).ok();
        assert_stoppable(|trials| run(&scenario, &protocol, trials));
    }
}
