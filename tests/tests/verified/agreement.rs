//! The proved checker and replay give the same verdicts.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use maxdiff_certs::{decode, encode};
use maxdiff_check::{ErrorKind, Method, Options, Verdict, check};
use maxdiff_tests::mutation::Mutator;

use crate::support::{Interpolation, binary, files, root, seeds, stdout};

const ACCEPTED: &str = "both accept";
const REFUSED: &str = "both refuse";

/// What the two checkers make of a certificate, or `None` if they disagree.
fn outcome(replay: &Verdict, proved: &str) -> Option<&'static str> {
    match (replay, proved.split(':').next().unwrap()) {
        (Verdict::Valid(_), "accepted") => Some(ACCEPTED),
        (Verdict::Invalid(_), "refused") => Some(REFUSED),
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
fn compare(what: &str, certificates: impl Iterator<Item = Vec<u8>>) -> BTreeMap<&'static str, usize> {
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
            let replay = check(bytes, &Options::default().method(Method::Replay));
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

fn contents(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The certificates of the snapshots.
fn originals() -> Vec<Vec<u8>> {
    files("problems", "smt2").iter().flat_map(|path| Interpolation::of(path).bytes()).collect()
}

/// The certificates that the checker's own tests build: their forgeries, and the examples of each rule.
fn built_by_the_checkers_tests() -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--quiet", "--package", "maxdiff-check", "--test", "suite"]).current_dir(root());
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    stdout(cargo.env("MAXDIFF_SAVE_CERTIFICATES", folder.path()));
    contents(folder.path()).iter().map(|path| fs::read(path).unwrap()).collect()
}

/// The certificate with one byte of its body changed, removed or doubled, and with a digest to match.
fn damaged(certificate: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = certificate[..certificate.len() - blake3::OUT_LEN].to_vec();
    let place = rng.usize(12..bytes.len());
    match rng.u8(..8) {
        0 => drop(bytes.remove(place)),
        1 => bytes.insert(place, bytes[place]),
        2 => bytes[place] = rng.u8(..),
        3 | 4 => bytes[place] = rng.u8(..48),
        _ => bytes[place] = bytes[place].wrapping_add_signed(if rng.bool() { 1 } else { -1 }),
    }
    let digest = blake3::hash(&bytes);
    [&bytes[..], digest.as_bytes()].concat()
}

#[test]
fn stored_certificates_get_their_stored_verdicts() {
    for folder in contents(&root().join("tests/certificates")) {
        let mut checker = Command::new(binary("maxdiff-check"));
        let verdicts = stdout(checker.current_dir(&folder).args([".", "--method", "verified"]));
        assert_eq!(verdicts, fs::read_to_string(folder.join("verdicts.txt")).unwrap());
    }
}

#[test]
fn the_certificates_of_the_snapshots_and_regressions_are_valid() {
    let problems = [files("problems", "smt2"), files("problems/regressions", "smt2")].concat();
    let runs: Vec<_> = problems.iter().map(|path| Interpolation::of(path)).collect();
    let certified: Vec<_> = runs.iter().filter(|run| !run.certificates.is_empty()).collect();
    assert!(certified.len() >= 20);
    certified.iter().for_each(|run| run.check("verified"));
}

#[test]
fn the_checkers_forgeries_are_refused_and_its_examples_accepted() {
    let built = built_by_the_checkers_tests();
    let outcomes = compare("built", built.iter().cloned());
    assert!(outcomes[REFUSED] >= 300 && outcomes[ACCEPTED] >= 100);

    let small: Vec<_> = built.iter().filter(|bytes| bytes.len() < 4000).collect();
    let is_valid =
        |bytes: &&Vec<u8>| matches!(check(bytes, &Options::default().method(Method::Replay)), Verdict::Valid(_));
    let examples: Vec<_> = small.into_iter().filter(is_valid).collect();
    let edits = seeds("MAXDIFF_MUTANTS", 10_000)
        .map(|seed| damaged(examples[seed as usize % examples.len()], &mut Rng::with_seed(seed)));
    compare("built-bytes", edits);
}

#[test]
fn mutants_get_the_same_verdicts() {
    let originals: Vec<_> = originals().iter().filter_map(|bytes| decode(bytes).ok()).collect();
    let mutator = Mutator::new(&originals);
    let (kinds, seeds) = (mutator.kinds(), seeds("MAXDIFF_MUTANTS", 10_000));
    let mutant = |seed| encode(&mutator.mutate(kinds[seed as usize % kinds.len()], &mut Rng::with_seed(seed)).1);
    let outcomes = compare("mutants", seeds.map(mutant));
    assert!(outcomes[ACCEPTED] > 0 && outcomes[REFUSED] > 0, "the edits are too blunt or too mild");
}

#[test]
fn edited_bytes_get_the_same_verdicts() {
    let originals = originals();
    let edit = |seed| damaged(&originals[seed as usize % originals.len()], &mut Rng::with_seed(seed));
    let outcomes = compare("bytes", seeds("MAXDIFF_MUTANTS", 10_000).map(edit));
    assert!(outcomes[ACCEPTED] > 0 && outcomes[REFUSED] > 0, "the edits are too blunt or too mild");
}
