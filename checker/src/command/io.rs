//! Files, the two output streams and the exit codes.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use maxdiff_check::{Error, MAX_BYTES};

pub const SUCCESS: u8 = 0;
pub const INVALID: u8 = 1;
pub const WRONG_CALL: u8 = 2;
pub const UNDECIDED: u8 = 3;

/// An exit code, and the message for standard error.
pub struct Failure(pub u8, pub String);

/// A path as text that cannot start a line of its own.
pub fn shown(path: &Path) -> String {
    path.display().to_string().replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), "?")
}

pub fn wrong_path(path: &Path, why: impl Display) -> Failure {
    Failure(WRONG_CALL, format!("{}: {why}", shown(path)))
}

/// Reads at most one byte more than the library accepts, so that an endless file is refused too.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let result = File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    result.map(|_| bytes).map_err(|error| wrong_path(path, error))
}

pub fn load<T>(path: &Path, interpret: impl FnOnce(&[u8]) -> Result<T, Error>) -> Result<T, Failure> {
    interpret(&read(path)?).map_err(|error| Failure(INVALID, format!("{}: {error}", shown(path))))
}

/// A closed pipe is no failure: the work goes on, so the exit code keeps its meaning.
pub fn print(text: impl AsRef<str>) -> Result<(), Failure> {
    match io::stdout().write_all(text.as_ref().as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure(WRONG_CALL, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn note(message: impl Display) {
    _ = writeln!(io::stderr(), "maxdiff-check: {message}");
}
