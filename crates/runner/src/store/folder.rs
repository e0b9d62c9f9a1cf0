//! Finished work, kept as one file for each entry.
//!
//! An entry's name is a hash of all that determines it, and it appears by renaming. So writers need no locks: two
//! that race write the same bytes.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::key::Key;
use crate::{Monitor, RunError};

/// The layout of entries. Each version has a folder of its own, so that versions can share a store.
const FORMAT: u32 = 2;

pub(crate) struct Store<'a> {
    folder: &'a Path,
    monitor: &'a dyn Monitor,
    found_writable: OnceLock<()>,
}

impl<'a> Store<'a> {
    pub(crate) fn new(folder: &'a Path, monitor: &'a dyn Monitor) -> Self {
        Self { folder, monitor, found_writable: OnceLock::new() }
    }

    /// Fails before work is done that could not be kept. A store that has everything may be read-only.
    pub(crate) fn check_writable(&self) -> Result<(), RunError> {
        if self.found_writable.get().is_none() {
            self.scratch_file(&self.entries(FORMAT)).map_err(|cause| self.error(cause))?;
            self.found_writable.get_or_init(|| ());
        }
        Ok(())
    }

    pub(crate) fn read<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        self.read_in(FORMAT, key)
    }

    pub(super) fn read_in<T: DeserializeOwned>(&self, format: u32, key: Key) -> Option<T> {
        let path = self.path(format, key);
        let bytes = match fs::read(&path) {
            Ok(bytes) => bytes,
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => {
                return None;
            }
            Err(error) => {
                self.monitor
                    .warn(&format!("cannot read the store's entry {path:?} ({error}); computing it again"));
                return None;
            }
        };
        let parts = bytes.strip_prefix(header(format).as_bytes()).and_then(<[u8]>::split_first_chunk::<32>);
        let sound = parts.filter(|&(written, payload)| *written == checksum(key, payload));
        let value = sound.and_then(|(_, payload)| postcard::from_bytes(payload).ok());
        if value.is_none() {
            self.monitor.warn(&format!("the store's entry {path:?} is damaged; computing it again"));
        }
        value
    }

    pub(crate) fn write(&self, key: Key, value: &impl Serialize) -> Result<(), RunError> {
        let path = self.path(FORMAT, key);
        let write = || {
            let payload = postcard::to_stdvec(value).map_err(io::Error::other)?;
            let mut file = self.scratch_file(path.parent().unwrap_or(self.folder))?;
            file.write_all(&[header(FORMAT).as_bytes(), &checksum(key, &payload), &payload].concat())?;
            file.persist(&path).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(|cause| self.error(cause))
    }

    /// Drops an entry that a later one has made needless. If it stays, it only takes space.
    pub(crate) fn discard(&self, key: Key) {
        let _ = fs::remove_file(self.path(FORMAT, key));
    }

    fn scratch_file(&self, folder: &Path) -> io::Result<tempfile::NamedTempFile> {
        fs::create_dir_all(folder)?;
        // Unlike the default, this follows the umask, so that a group can share a store.
        let create = |path: &Path| fs::OpenOptions::new().write(true).create_new(true).open(path);
        tempfile::Builder::new().prefix(".unfinished-").rand_bytes(12).make_in(folder, create)
    }

    pub(super) fn entries(&self, format: u32) -> PathBuf {
        self.folder.join(format!("wattq-store-{format}"))
    }

    fn path(&self, format: u32, key: Key) -> PathBuf {
        let name: String = key.0.iter().map(|byte| format!("{byte:02x}")).collect();
        self.entries(format).join(&name[..2]).join(&name[2..])
    }

    fn error(&self, cause: io::Error) -> RunError {
        RunError::Store { path: self.folder.to_owned(), cause }
    }
}

fn checksum(key: Key, payload: &[u8]) -> [u8; 32] {
    Sha256::new().chain_update(key.0).chain_update(payload).finalize().into()
}

fn header(format: u32) -> String {
    format!("wattq store entry, format {format}\n")
}
