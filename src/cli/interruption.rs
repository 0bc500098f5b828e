//! Ctrl-C, and the signal that a job scheduler sends at its time limit. Both end the command as they would without a
//! handler, but first the finished points are written.

use std::ffi::c_int;
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{mem, ptr, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::{spelling, terminal};
use crate::parameter::spell;
use crate::study::Rescue;

/// A later signal ends the command at once. An earlier one is a repeat, which programs such as `timeout` send.
const REPEAT: Duration = Duration::from_secs(1);

/// The thread that writes the finished points holds this until the process ends.
static ENDING: Mutex<()> = Mutex::new(());

/// Does the work, which answers the question that `rescue` belongs to.
pub fn guarding<T>(rescue: Rescue, work: impl FnOnce() -> T) -> T {
    if let Ok(signals) = Signals::new([SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal))) {
        thread::spawn(move || listen(signals, rescue));
    }
    let result = work();
    drop(ENDING.lock());
    result
}

fn listen(mut signals: Signals, rescue: Rescue) {
    let Some(signal) = signals.forever().next() else { return };
    let heard = Instant::now();
    thread::spawn(move || {
        let _ending = ENDING.lock();
        write_finished_points(&rescue);
        emulate_default_handler(signal)
    });
    if let Some(signal) = signals.forever().find(|_| heard.elapsed() > REPEAT) {
        _ = emulate_default_handler(signal);
    }
}

fn write_finished_points(rescue: &Rescue) {
    terminal::stop_progress();
    let Some(table) = rescue.interrupt() else { return };
    match rescue.write(&table) {
        Ok(Some(place)) => {
            terminal::tell(&spell(
                &format!("interrupted: the finished points were written to {place}"),
                spelling::as_typed,
            ));
        }
        Ok(None) => {}
        Err(error) => terminal::tell(&format!("error: {}", error.spelled(spelling::as_typed))),
    }
}

/// A shell starts a background job with Ctrl-C ignored, and it must stay so.
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only reads the present one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
