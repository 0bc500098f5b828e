//! `hopcheck completions`.

use clap::Args;
use clap_complete::Shell;

use crate::cli::Outcome;
use crate::cli::failure::Result;
use crate::cli::output::Destination;

/// Print a completion script for a shell
#[derive(Args)]
#[command(after_help = "Example:\n  hopcheck completions bash")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut definition: clap::Command) -> Result<Outcome> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut definition, "hopcheck", &mut script);
        Destination::open(None)?.write(&String::from_utf8_lossy(&script))?;
        Ok(Outcome::Done)
    }
}
