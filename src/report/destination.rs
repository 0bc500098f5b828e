//! Where results go. A file is replaced in one step, or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::draft::Draft;
use super::extension::check_extension;
use super::printable;
use crate::parameter::verbatim;
use crate::{Error, Result};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone)]
pub struct Destination {
    /// The path as it was given.
    path: PathBuf,
    name: String,
    place: Place,
}

#[derive(Clone)]
enum Place {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that the caller has open. It is added to.
    Stream(PathBuf),
    /// Where the links end, so that they stay links.
    File(PathBuf),
}

/// Equal for all the names of one regular file, also of one that does not exist yet.
#[derive(PartialEq, Eq, Hash)]
pub enum FileIdentity {
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

impl Destination {
    /// Fails now, before the long run, if the file cannot be written. `-` is standard output.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self { path: path.into(), name: "standard output".into(), place: Place::StandardOutput });
        }
        let name = verbatim(printable(&path.to_string_lossy()));
        check_extension(path)?;
        let place = Place::of(path).and_then(Place::checked).map_err(|error| cannot_write(&name, &error))?;
        Ok(Self { path: path.into(), name, place })
    }

    /// As a message has it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// In place of a file that would be replaced, one that does not exist yet: `rows.word.csv` for `rows.csv`, or else
    /// `rows.word-2.csv`, and so on.
    pub fn beside(self, word: &str) -> Result<Self> {
        if !self.replaces() {
            return Ok(self);
        }
        let named = |word: String| {
            let mut extension = OsString::from(word);
            if let Some(own) = self.path.extension() {
                extension.extend([".".as_ref(), own]);
            }
            self.path.with_extension(extension)
        };
        let words = [word.to_owned()].into_iter().chain((2u64..).map(|number| format!("{word}-{number}")));
        Self::open(&words.map(named).find(|path| path.symlink_metadata().is_err()).expect("the numbers do not end"))
    }

    /// Whether writing does away with what was there.
    pub fn replaces(&self) -> bool {
        matches!(self.place, Place::File(_))
    }

    /// `None` for a terminal, a pipe or a device.
    pub fn identity(&self) -> Option<FileIdentity> {
        match &self.place {
            Place::StandardOutput => FileIdentity::of(Path::new("/dev/stdout")),
            Place::StandardError => FileIdentity::of(Path::new("/dev/stderr")),
            Place::Stream(path) => FileIdentity::of(path),
            Place::File(path) => FileIdentity::of(path).or_else(|| Some(FileIdentity::Path(path.clone()))),
        }
    }

    pub fn write(self, text: &str) -> Result<()> {
        self.write_with(&|out| out.write_all(text.as_bytes()))
    }

    pub fn write_with(self, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let buffered = |out: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(1 << 16, out);
            write(&mut out).and_then(|()| out.flush())
        };
        let written = match &self.place {
            Place::StandardOutput => buffered(&mut io::stdout().lock()),
            Place::StandardError => buffered(&mut io::stderr()),
            Place::Stream(path) => File::options().append(true).open(path).and_then(|mut file| buffered(&mut file)),
            Place::File(path) => {
                Draft::of(path).and_then(|mut draft| buffered(&mut draft.file).and_then(|()| draft.commit()))
            }
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(cannot_write(&self.name, &error)),
            _ => Ok(()),
        }
    }
}

impl Place {
    fn of(path: &Path) -> io::Result<Self> {
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(ErrorKind::IsADirectory.into());
        }
        let mut path = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let (folder, name) = path.parent().zip(path.file_name()).ok_or(ErrorKind::IsADirectory)?;
            let folder = fs::canonicalize(folder)?;
            let name = name.to_owned();
            path = folder.join(&name);
            // These lead to files that a shell has opened, perhaps to add to them.
            if folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd")) {
                let is_own = fs::canonicalize("/dev/fd").is_ok_and(|own| own == folder);
                return Ok(match name.to_str().filter(|_| is_own) {
                    Some("1") => Self::StandardOutput,
                    Some("2") => Self::StandardError,
                    _ => path.metadata().map(|_| Self::Stream(path))?,
                });
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) if path.exists() && !path.is_file() => return Ok(Self::Stream(path)),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its links form a loop"))
    }

    fn checked(self) -> io::Result<Self> {
        if let Self::File(path) = &self {
            match path.metadata() {
                Ok(found) if found.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
                _ => drop(Draft::of(path)?),
            }
        }
        Ok(self)
    }
}

impl FileIdentity {
    /// `None` unless the path leads to a regular file. `-` is standard input.
    pub fn of(path: &Path) -> Option<Self> {
        let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
        let found = path.metadata().ok().filter(fs::Metadata::is_file);
        #[cfg(unix)]
        return found.map(|found| Self::Inode(found.dev(), found.ino()));
        #[cfg(not(unix))]
        return found.and(fs::canonicalize(path).ok()).map(Self::Path);
    }
}

fn cannot_write(name: &str, error: &io::Error) -> Error {
    let cause = if error.kind() == ErrorKind::Other { error.to_string() } else { error.kind().to_string() };
    Error::Invalid(format!("cannot write {name}: {cause}; choose another place"))
}
