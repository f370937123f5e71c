//! Saves the input as it arrives, so that a run over a pipe leaves a script to audit.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// A reader that gives nothing which is not in the transcript yet. So the transcript has each query before its
/// certificate exists, however the process ends.
pub struct Recorder<R> {
    input: R,
    copy: File,
    path: PathBuf,
}

impl<R> Recorder<R> {
    /// Creates the transcript, and its folder. `source` is where `input` comes from, if not from standard input.
    pub fn create(path: &Path, input: R, source: Option<&Path>) -> io::Result<Self> {
        if is_same_file(path, source.unwrap_or(Path::new("/dev/stdin"))) {
            return Err(io::Error::other("it is the input"));
        }
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        Ok(Self { input, copy: File::create(path)?, path: path.to_owned() })
    }
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.copy.write_all(&buffer[..count]).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write the transcript {}: {error}", self.path.display()))
        })?;
        Ok(count)
    }
}

#[cfg(unix)]
fn is_same_file(first: &Path, second: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path| fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
    identity(first).is_some() && identity(first) == identity(second)
}

#[cfg(not(unix))]
fn is_same_file(first: &Path, second: &Path) -> bool {
    matches!((fs::canonicalize(first), fs::canonicalize(second)), (Ok(first), Ok(second)) if first == second)
}
