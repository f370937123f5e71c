//! Where a run's certificates and transcript go, from the command line or else from the environment.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, process};

pub struct Records {
    pub certificates: Option<PathBuf>,
    pub transcript: Option<PathBuf>,
    /// Of the certificates' names: that of the script which the checker is to be given.
    pub stem: OsString,
}

impl Records {
    /// `certs` and `transcript` are the values of those flags.
    pub fn new(certs: &Option<PathBuf>, transcript: &Option<PathBuf>, file: Option<&Path>) -> Self {
        let inherited = |flag: &Option<PathBuf>, variable| {
            if flag.is_some() {
                return None;
            }
            env::var_os(variable).filter(|folder| !folder.is_empty()).map(PathBuf::from)
        };
        let certificates = inherited(certs, "MAXDIFF_CERTS");
        let transcripts = inherited(transcript, "MAXDIFF_TRANSCRIPT");
        let script = file.or(transcript.as_deref());
        let mut stem = script.and_then(Path::file_stem).unwrap_or("stdin".as_ref()).to_owned();
        // Many processes share an environment. The clock tells apart those that are given one number in turn.
        if certificates.is_some() || transcripts.is_some() {
            let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
            stem.push(format!("-{}-{}", now.as_micros(), process::id()));
        }
        let inherited_transcript = transcripts.map(|folder| {
            let mut name = stem.clone();
            name.push(".smt2");
            folder.join(name)
        });
        Self {
            certificates: certs.clone().or(certificates),
            transcript: transcript.clone().or(inherited_transcript),
            stem,
        }
    }
}
