//! A file to be written: checked before the work starts, and replaced whole or not at all.

use std::fs::{self, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use tempfile::NamedTempFile;

use crate::command::interrupt;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub struct Destination {
    flag: &'static str,
    /// With links resolved, so that a link is written through and not replaced.
    path: PathBuf,
}

/// The next contents of a destination. It vanishes unless it is kept.
struct Draft<'a> {
    destination: &'a Destination,
    file: NamedTempFile,
}

impl Destination {
    /// Fails unless the path can be written, and is none of the inputs. `flag` is the option that names it.
    pub fn check(flag: &'static str, given: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let (name, destination) = (given.display(), Self { flag, path: through_links(given) });
        // Opening a pipe to compare it would wait for its writer.
        let is_input = given.is_file()
            && inputs
                .iter()
                .any(|input| input.is_file() && same_file::is_same_file(input, given).unwrap_or(false));
        ensure!(!is_input, "{flag} {name} would overwrite an input; choose another name");
        let names_folder = [given, &destination.path]
            .iter()
            .any(|path| path.to_string_lossy().ends_with(std::path::is_separator));
        let existing = fs::metadata(given);
        ensure!(
            !names_folder && existing.as_ref().map_or(true, |existing| existing.is_file()),
            "{flag} {name} is not a plain file; choose another name"
        );
        match existing {
            Ok(file) if file.permissions().readonly() => {
                bail!("{flag} {name} is read-only; choose another name")
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(destination.unwritable(&error));
            }
            _ => {}
        }
        destination.draft().map(drop)?;
        Ok(destination)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether both are one file, though it may not exist yet.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let place = |path: &Path| {
            Some((Path::new(".").join(path).parent()?.canonicalize().ok()?, path.file_name()?.to_owned()))
        };
        place(&self.path) == place(&other.path)
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        self.stream(|file| file.write_all(bytes).map_err(|error| self.unwritable(&error)))
    }

    /// Replaces the file with what `fill` writes. That must soon give up after a signal, which waits for it.
    pub fn stream(&self, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let _leave_no_draft = interrupt::postpone();
        let mut draft = self.draft()?;
        fill(draft.file.as_file_mut())?;
        draft.keep()
    }

    fn draft(&self) -> Result<Draft<'_>> {
        let folder = self.path.parent().unwrap_or(Path::new("."));
        // Made this way it gets the user's usual permissions, not a temporary file's private ones.
        let file =
            tempfile::Builder::new().prefix(".wattq-").make_in(folder, |draft| fs::File::create_new(draft));
        Ok(Draft { destination: self, file: file.map_err(|error| self.unwritable(&error))? })
    }

    pub fn unwritable(&self, error: &io::Error) -> anyhow::Error {
        let (cause, remedy) = match error.kind() {
            io::ErrorKind::NotFound => {
                ("its folder does not exist".to_owned(), "create it, or choose another path".to_owned())
            }
            kind => (kind.to_string(), format!("choose another path for {}", self.flag)),
        };
        anyhow!("cannot write {}: {cause}; {remedy}", self.path.display())
    }
}

impl Draft<'_> {
    fn keep(self) -> Result<()> {
        let (path, file) = (&self.destination.path, self.file);
        let keep = || {
            file.as_file().sync_all()?;
            if let Ok(existing) = fs::metadata(path) {
                if !can_stand_for(file.as_file(), &existing) {
                    // The draft has shown that there is room, so this is all but sure to finish too.
                    let mut target = fs::File::create(path)?;
                    io::copy(&mut file.reopen()?, &mut target)?;
                    return target.sync_all();
                }
                file.as_file().set_permissions(existing.permissions())?;
            }
            file.persist(path).map(drop).map_err(io::Error::from)
        };
        keep().map_err(|error| self.destination.unwritable(&error))
    }
}

/// Where a path leads, even if its last link points to nothing yet.
fn through_links(given: &Path) -> PathBuf {
    let mut path = given.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = path.parent().unwrap_or(Path::new("")).join(target);
    }
    path
}

/// Gives a draft the owner and group of a file, and tells whether it can then take its place unnoticed.
#[cfg(unix)]
fn can_stand_for(draft: &fs::File, existing: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    existing.nlink() == 1 && fchown(draft, Some(existing.uid()), Some(existing.gid())).is_ok()
}

#[cfg(not(unix))]
fn can_stand_for(_: &fs::File, _: &Metadata) -> bool {
    true
}
