//! Where results go. A file is written whole or not at all.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{fs, fs::Metadata};

use clap::{Args, ValueEnum};
use tempfile::NamedTempFile;

use super::failure::{Failure, Result};
use crate::report::{Format, Report};

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// [default: from the extension of --output, or table]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub struct Output {
    pub format: Format,
    pub destination: Destination,
}

impl OutputArgs {
    pub fn open(&self) -> Result<Output> {
        self.open_defaulting_to(Format::Table)
    }

    pub fn open_defaulting_to(&self, default: Format) -> Result<Output> {
        let format = self.format.or_else(|| format_of(self.output.as_deref()?)).unwrap_or(default);
        Ok(Output { format, destination: Destination::open(self.output.as_deref())? })
    }
}

impl Output {
    pub fn write(&self, report: &Report) -> Result<()> {
        self.destination.write(&report.render(self.format))
    }
}

/// The format that a file's extension names.
pub fn format_of<F: ValueEnum>(path: &Path) -> Option<F> {
    F::from_str(path.extension()?.to_str()?, true).ok()
}

/// A file, or standard output.
pub struct Destination(Option<PathBuf>);

impl Destination {
    /// Fails now, before the long run, if the file cannot be written.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        if let Some(path) = path {
            draft_for(path).map_err(|error| cannot_write(path, &error))?;
        }
        Ok(Self(path.map(Path::to_owned)))
    }

    pub fn write(&self, text: &str) -> Result<()> {
        super::progress::clear();
        let (name, written) = match &self.0 {
            Some(path) => (path.as_path(), replace(path, text)),
            None => (
                Path::new("standard output"),
                io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()),
            ),
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(cannot_write(name, &error)),
            _ => Ok(()),
        }
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot write {}: {}; choose another place", path.display(), error.kind()))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let Some((mut draft, target)) = draft_for(path)? else { return fs::write(path, text) };
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

/// A temporary file to rename over the target, or `None` for a device or pipe, which is written directly.
fn draft_for(path: &Path) -> io::Result<Option<(NamedTempFile, PathBuf)>> {
    let existing: Option<Metadata> = fs::metadata(path).ok();
    match &existing {
        Some(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Some(found) if !found.is_file() => return Ok(None),
        Some(found) if found.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    // A symbolic link stays, and what it points to is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    let draft = tempfile::Builder::new().prefix(".hopcheck").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(found) = existing {
        draft.as_file().set_permissions(found.permissions())?;
    }
    Ok(Some((draft, target)))
}

/// Writes a line to standard error, which may be closed.
pub fn tell(kind: &str, message: &str) {
    super::progress::clear();
    _ = writeln!(io::stderr(), "{kind}: {message}");
}

pub fn note(message: &str) {
    tell("note", message);
}
