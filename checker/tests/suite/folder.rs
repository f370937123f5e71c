//! A folder of inputs in which the binary runs.

use std::fs;

use assert_cmd::Command;
use assert_cmd::cargo::cargo_bin;
use tempfile::TempDir;

use crate::builder::{EXAMPLE, example};

pub struct Folder(pub TempDir);

impl Folder {
    /// With `good.cert`, `bad.cert` and `problem.smt2`.
    pub fn new() -> Self {
        let (folder, mut bad) = (Self(TempDir::new().unwrap()), example());
        bad.cert.sub_interpolants[0] = bad.term("(< k i)");
        folder.write("good.cert", example().bytes());
        folder.write("bad.cert", bad.bytes());
        folder.write("problem.smt2", EXAMPLE);
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// The exit code, standard output and standard error.
    pub fn run(&self, arguments: &str) -> (i32, String, String) {
        let mut command = Command::new(cargo_bin!("maxdiff-check"));
        let output = command.current_dir(&self.0).args(arguments.split_whitespace()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }
}
