//! The `hopcheck` command. All of it is in the library, so that the Python package can offer it too.

use std::{env, panic, process};

/// Rust's own exit code for a panic.
const PANICKED: i32 = 101;

fn main() -> process::ExitCode {
    // The release profile would otherwise end a panic with a signal and a core dump.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |fault| {
        report(fault);
        process::exit(PANICKED)
    }));
    hopcheck::cli::run(env::args_os()).into()
}
