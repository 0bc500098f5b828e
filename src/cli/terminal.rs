//! Standard error: messages, and a progress bar that shows only on a terminal, once a run has proved slow.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};

use crate::Progress;
use crate::report::printable_lines;
use crate::study::{FINISHED, POINTS};

const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(80);

struct Display {
    bar: Option<ProgressBar>,
    /// In a sweep of several points: when it began, how many are done, and how many there are.
    sweep: Option<(Instant, u64, u64)>,
    /// When the bar is next drawn.
    due: Option<Instant>,
    is_stopped: bool,
}

static DISPLAY: Mutex<Display> = Mutex::new(Display { bar: None, sweep: None, due: None, is_stopped: false });

/// Writes a line to standard error, which may be closed.
pub fn tell(message: &str) {
    DISPLAY.lock().into_iter().for_each(|mut display| display.clear());
    _ = writeln!(io::stderr(), "{}", printable_lines(message));
}

/// Removes the bar for good, although the work goes on.
#[cfg(unix)]
pub fn stop_progress() {
    if let Ok(mut display) = DISPLAY.lock() {
        display.is_stopped = true;
        display.clear();
    }
}

pub fn progress() -> Progress {
    if !io::stderr().is_terminal() {
        return Progress::default();
    }
    let first_due = Instant::now() + PATIENCE;
    Progress::new(move |stage, done, total| {
        // Workers never wait to report a stage, but no point may go uncounted.
        let display = if [POINTS, FINISHED].contains(&stage) { DISPLAY.lock().ok() } else { DISPLAY.try_lock().ok() };
        let Some(mut display) = display.filter(|display| !display.is_stopped) else { return };
        let now = Instant::now();
        if stage == FINISHED {
            return display.clear();
        } else if stage == POINTS {
            let began = display.sweep.filter(|_| done > 0).map_or(now, |(began, ..)| began);
            display.sweep = (done < total && total > 1).then_some((began, done, total));
        }
        if now >= display.due.unwrap_or(first_due) {
            display.due = Some(now + REDRAW);
            display.draw(stage, done, total);
        }
    })
}

impl Display {
    fn clear(&mut self) {
        self.bar.take().into_iter().for_each(|bar| bar.finish_and_clear());
    }

    fn draw(&mut self, stage: &str, done: u64, total: u64) {
        let within = match total {
            _ if stage == POINTS => String::new(),
            0 => format!("{stage}: {}", HumanCount(done)),
            _ => format!("{stage}: {} of {}", HumanCount(done), HumanCount(total)),
        };
        let (message, done, total) = match self.sweep {
            Some((began, points, all)) => {
                let left = (points > 0).then(|| began.elapsed().mul_f64((all - points) as f64 / points as f64));
                let left = left
                    .filter(|left| left.as_secs() > 0)
                    .map_or(String::new(), |left| format!(", about {} left", HumanDuration(left)));
                (format!("{} of {} points{left}  {within}", HumanCount(points), HumanCount(all)), points, all)
            }
            None => (within, done, total),
        };
        let bar = self.bar.get_or_insert_with(|| {
            let style =
                ProgressStyle::with_template("{bar:20} {elapsed:>3} {wide_msg}").expect("the template is valid");
            ProgressBar::new(total).with_style(style)
        });
        bar.set_length(total.max(1));
        bar.set_position(done.min(total));
        bar.set_message(message);
    }
}
