//! The files that a run is given, which none of its outputs may replace.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::batch::{Links, search};
use super::io::{Failure, wrong_path};

/// What all the names of one file have in common, links included.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = std::path::PathBuf;

#[derive(Default)]
pub struct Inputs(HashSet<Identity>);

impl Inputs {
    /// Adds a file, or those with this extension in and below a folder. What cannot be read is reported when it is needed.
    pub fn add(&mut self, path: &Path, extension: &str, links: Links) {
        let files = search(path, extension, links).unwrap_or_else(|_| vec![path.to_owned()]);
        self.0.extend(files.iter().filter_map(|file| identity(file)));
    }

    /// Fails if writing or removing `output` would destroy an input.
    pub fn protect(&self, output: &Path) -> Result<(), Failure> {
        match identity(output) {
            Some(file) if self.0.contains(&file) => Err(wrong_path(output, "an output would replace this input")),
            _ => Ok(()),
        }
    }
}

/// Only a regular file has one: a terminal can be both read and written.
fn identity(path: &Path) -> Option<Identity> {
    let metadata = fs::metadata(path).ok()?;
    #[cfg(unix)]
    let identity = (std::os::unix::fs::MetadataExt::dev(&metadata), std::os::unix::fs::MetadataExt::ino(&metadata));
    #[cfg(not(unix))]
    let identity = fs::canonicalize(path).ok()?;
    metadata.is_file().then_some(identity)
}
