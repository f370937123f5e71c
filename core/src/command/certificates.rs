//! Writes certificates whole or not at all: each goes to a draft, which is then renamed.
//!
//! Nothing is synced, which would take longer than most queries. After a power cut the digest shows any damage.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::{fs, io, process};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// Held while a draft exists.
pub static WRITING: Mutex<()> = Mutex::new(());

pub struct Folder {
    path: PathBuf,
    stem: OsString,
    draft: PathBuf,
    written: u64,
    /// While this is set a signal ends the process at once. Otherwise it waits in `signal` until the draft is gone.
    idle: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

impl Folder {
    /// Creates the folder, removes what an earlier run wrote there for `stem`, and makes sure that it can be written.
    pub fn prepare(path: &Path, stem: &OsStr) -> io::Result<Self> {
        fs::create_dir_all(path)?;
        for entry in fs::read_dir(path)? {
            let entry = entry?;
            if is_ours(&entry.file_name(), stem) {
                fs::remove_file(entry.path())?;
            }
        }
        let folder = Self {
            path: path.to_owned(),
            stem: stem.to_owned(),
            draft: numbered(path, stem, process::id().into(), DRAFT),
            written: 0,
            idle: Arc::new(true.into()),
            signal: Arc::default(),
        };
        for signal in [SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
            flag::register_conditional_default(signal, Arc::clone(&folder.idle))?;
            flag::register_usize(signal, Arc::clone(&folder.signal), signal as usize)?;
        }
        // With a handler, a write past the limit on file size fails where it would end the process.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        folder.with_draft(&[], |draft| fs::remove_file(draft))?;
        Ok(folder)
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let target = numbered(&self.path, &self.stem, self.written + 1, CERTIFICATE);
        self.with_draft(bytes, |draft| fs::rename(draft, &target))
            .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", target.display())))?;
        self.written += 1;
        Ok(())
    }

    /// Leaves the next number unused.
    pub fn skip(&mut self) {
        self.written += 1;
    }

    /// Writes the draft and lets `finish` take it away. Whatever fails, no draft is left.
    fn with_draft(&self, bytes: &[u8], finish: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let _writing = WRITING.lock();
        self.idle.store(false, Ordering::SeqCst);
        let outcome = fs::write(&self.draft, bytes).and_then(|()| finish(&self.draft));
        if outcome.is_err() {
            let _ = fs::remove_file(&self.draft);
        }
        self.idle.store(true, Ordering::SeqCst);
        match self.signal.load(Ordering::SeqCst) {
            0 => outcome,
            signal => low_level::emulate_default_handler(signal as i32),
        }
    }
}

/// Whether the parent has left this signal ignored, as a shell does for a job in the background. A handler would undo
/// that. Asking `sigaction` takes `unsafe`, so this is known only where `/proc` tells.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}

const CERTIFICATE: &str = ".cert";
const DRAFT: &str = ".cert-draft";

fn numbered(folder: &Path, stem: &OsStr, number: u64, extension: &str) -> PathBuf {
    let mut name = stem.to_owned();
    name.push(format!("-{number:03}{extension}"));
    folder.join(name)
}

/// Whether `numbered` can give this name for `stem`. A draft outlives only a run that was killed outright.
fn is_ours(name: &OsStr, stem: &OsStr) -> bool {
    let Some(rest) = name.as_encoded_bytes().strip_prefix(stem.as_encoded_bytes()) else { return false };
    let Some(rest) = rest.strip_prefix(b"-") else { return false };
    let number = rest.strip_suffix(CERTIFICATE.as_bytes()).or(rest.strip_suffix(DRAFT.as_bytes()));
    number.is_some_and(|digits| digits.len() >= 3 && digits.iter().all(u8::is_ascii_digit))
}
