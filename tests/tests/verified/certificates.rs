//! The certificates that the tests start from. Each set is made once.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use maxdiff_check::Verdict;
use maxdiff_tests::random::{Problem, generate, generate_with_datatypes, generate_with_products, generate_with_words};

use crate::compare::replay;
use crate::support::{Interpolation, binary, files, seeds};

type Certificates = LazyLock<Vec<Vec<u8>>>;

/// Those of the snapshots.
pub static SNAPSHOTS: Certificates =
    LazyLock::new(|| files("problems", "smt2").iter().flat_map(|path| Interpolation::of(path).bytes()).collect());

/// The stored ones of format 3, among which is each claim.
pub static CLAIMS: Certificates =
    LazyLock::new(|| files("certificates/format-3", "cert").iter().map(|path| fs::read(path).unwrap()).collect());

/// Those that the checker's own tests build: their forgeries, and the examples of each rule.
pub static BUILT: Certificates = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("built");
    assert!(folder.is_dir(), "{} is missing; `make verified` fills it", folder.display());
    read_all(&folder)
});

/// The interpolator's, for random problems of every theory.
pub static RANDOM: Certificates = LazyLock::new(|| {
    let generators = [generate, generate_with_words, generate_with_datatypes, generate_with_products];
    seeds("MAXDIFF_PROBLEMS", 100).flat_map(|seed| generators.map(|make| make(seed))).flat_map(certify).collect()
});

/// The valid ones of all these sets that are small enough to be checked thousands of times.
pub static ORIGINALS: Certificates = LazyLock::new(|| {
    let is_fit = |bytes: &&Vec<u8>| bytes.len() < 4000 && matches!(replay(bytes), Verdict::Valid(_));
    [&SNAPSHOTS, &CLAIMS, &BUILT, &RANDOM].into_iter().flat_map(|set| set.iter()).filter(is_fit).cloned().collect()
});

/// What is in a folder, in order.
pub fn contents(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn read_all(folder: &Path) -> Vec<Vec<u8>> {
    contents(folder).iter().map(|path| fs::read(path).unwrap()).collect()
}

/// That of the check, and that of the interpolants if there are any. The main suite judges the answers.
fn certify(problem: Problem) -> Vec<Vec<u8>> {
    let (script, folder) = (tempfile::NamedTempFile::new().unwrap(), tempfile::tempdir().unwrap());
    fs::write(&script, problem.script()).unwrap();
    let mut maxdiff = Command::new(binary("maxdiff"));
    maxdiff
        .arg(script.path())
        .args(["--timeout", "600", "--certify-checks", "--certs"])
        .arg(folder.path())
        .output()
        .unwrap();
    read_all(folder.path())
}
