//! Runs the proved checker and replay on the same certificates.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use maxdiff_check::{ErrorKind, Method, Options, Verdict, check};

pub const ACCEPTED: &str = "both accept";
pub const REFUSED: &str = "both refuse";
pub const TOO_LARGE: &str = "past a limit of both";

/// Both checkers say this of a well-formed claim whose proof is missing.
const UNFINISHED: &str = "do not end in the empty clause";

pub fn replay(certificate: &[u8]) -> Verdict {
    check(certificate, &Options::default().method(Method::Replay))
}

/// What the two checkers make of a certificate, or `None` if they disagree.
fn outcome(replay: &Verdict, proved: &str) -> Option<&'static str> {
    match (replay, proved.split(':').next().unwrap()) {
        (Verdict::Valid(_), "accepted") => Some(ACCEPTED),
        (Verdict::Invalid(error), "refused") if error.to_string().contains(UNFINISHED) => {
            proved.contains(UNFINISHED).then_some(REFUSED)
        }
        (Verdict::Invalid(_), "refused") => Some(REFUSED),
        (Verdict::Invalid(error), "unsupported") if error.kind() == ErrorKind::Limit => Some(TOO_LARGE),
        (Verdict::Invalid(error), "accepted") => match error.kind() {
            ErrorKind::Language => Some("replay refuses the language"),
            ErrorKind::Limit => Some("past a limit of replay"),
            ErrorKind::Name if ["hides", "could pose"].iter().any(|words| error.to_string().contains(words)) => {
                Some("replay cannot print the interpolants")
            }
            _ => None,
        },
        _ => None,
    }
}

/// Requires agreement on each certificate, and counts the outcomes.
pub fn compare(what: &str, certificates: impl Iterator<Item = Vec<u8>>) -> BTreeMap<&'static str, usize> {
    let (folder, mut outcomes) = (tempfile::tempdir().unwrap(), BTreeMap::new());
    let mut certificates = certificates.enumerate().peekable();
    while certificates.peek().is_some() {
        let batch: Vec<_> = certificates.by_ref().take(500).collect();
        let paths: Vec<_> = (0..batch.len()).map(|k| folder.path().join(k.to_string())).collect();
        paths.iter().zip(&batch).for_each(|(path, (_, bytes))| fs::write(path, bytes).unwrap());
        let output = Command::new("maxdiff-verified").args(&paths).output().unwrap();
        let lines = String::from_utf8(output.stdout).unwrap();
        assert_eq!(lines.lines().count(), batch.len(), "{}", String::from_utf8_lossy(&output.stderr));
        for ((number, bytes), proved) in batch.iter().zip(lines.lines()) {
            let replay = replay(bytes);
            let outcome = outcome(&replay, proved).unwrap_or_else(|| {
                let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("disputed-{what}-{number}.cert"));
                fs::write(&saved, bytes).unwrap();
                panic!("{}: replay says {replay:?}, and the proved checker {proved}", saved.display())
            });
            *outcomes.entry(outcome).or_default() += 1;
        }
    }
    println!("{what}: {outcomes:?}");
    outcomes
}
