//! Finds and runs the programs and the problems, and reads the variables that scale the seeded tests.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::{env, fs};

use assert_cmd::assert::OutputAssertExt;

/// The root of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// `maxdiff` or `maxdiff-check`. Cargo builds no other package's binary for a test, so the first call does.
pub fn binary(name: &str) -> PathBuf {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let folder = FOLDER.get_or_init(|| {
        let folder = env::current_exe().unwrap().ancestors().nth(2).unwrap().to_owned();
        let profile = folder.file_name().unwrap().to_str().unwrap().replace("debug", "dev");
        let mut cargo = Command::new(env!("CARGO"));
        // The packages must be those that the tests were built with, or features differ and all is built again.
        cargo.args(["build", "--quiet", "--bins", "--profile", &profile]).current_dir(root());
        cargo.args(env::var_os("MAXDIFF_WORKSPACE").map(|_| "--workspace"));
        assert!(cargo.arg("--target-dir").arg(folder.parent().unwrap()).status().unwrap().success());
        folder
    });
    folder.join(name)
}

/// The seeds to run: from `MAXDIFF_SEED` or 0, as many as the variable `count` says or else `quick`.
pub fn seeds(count: &str, quick: u64) -> Range<u64> {
    let read = |name| env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is no number")));
    let first: u64 = read("MAXDIFF_SEED").unwrap_or(0);
    first..first + read(count).unwrap_or(quick)
}

/// The files with this extension in a folder of `tests`, in order. There must be one.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let files = files_in(&root().join("tests").join(folder), extension);
    assert!(!files.is_empty(), "tests/{folder} has no .{extension} file");
    files
}

/// The `STEM.smt2` beside a `STEM-NNN.cert`.
pub fn script_of(certificate: &Path) -> PathBuf {
    let (stem, _number) = certificate.file_stem().unwrap().to_str().unwrap().rsplit_once('-').unwrap();
    certificate.with_file_name(format!("{stem}.smt2"))
}

fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect();
    files.sort();
    files
}

/// The standard output of a command, which must succeed.
pub fn stdout(command: &mut Command) -> String {
    let call = format!("{command:?}");
    let assert = command.output().unwrap().assert().append_context("command", call).success();
    String::from_utf8(assert.get_output().stdout.clone()).unwrap()
}

/// A successful run of the interpolator.
pub struct Interpolation {
    pub output: String,
    pub certificates: Vec<PathBuf>,
    problem: PathBuf,
    _folder: tempfile::TempDir,
}

impl Interpolation {
    pub fn of(problem: &Path) -> Self {
        Self::with(Command::new(binary("maxdiff")), problem)
    }

    pub fn with(mut maxdiff: Command, problem: &Path) -> Self {
        let folder = tempfile::tempdir().unwrap();
        // The limit turns a search that never ends into a failure.
        let output = stdout(maxdiff.arg(problem).args(["--timeout", "600", "--certs"]).arg(folder.path()));
        Self { output, certificates: files_in(folder.path(), "cert"), problem: problem.to_owned(), _folder: folder }
    }

    /// Requires that the checker, given the problem, accepts every certificate by this method.
    pub fn check(&self, method: &str) {
        let mut checker = Command::new(binary("maxdiff-check"));
        checker.args(&self.certificates).args(["--timeout", "600", "--method", method, "--problem"]).arg(&self.problem);
        let valid = stdout(&mut checker).lines().filter(|line| line.starts_with("valid ")).count();
        assert_eq!(valid, self.certificates.len());
    }

    pub fn bytes(&self) -> Vec<Vec<u8>> {
        self.certificates.iter().map(|path| fs::read(path).unwrap()).collect()
    }
}
