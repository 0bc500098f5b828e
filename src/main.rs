//! The `hopcheck` command: arguments and files in, rows out. The mathematics is in the library.

mod cli;
mod report;

fn main() -> std::process::ExitCode {
    cli::main()
}
