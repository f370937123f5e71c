//! The command, as a user calls it.
#![cfg(feature = "command")]

mod answers;
mod clients;
mod limits;

use std::fs;
use std::path::Path;

use assert_cmd::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_maxdiff-horn");

const COUNTER: &str = "
    (declare-fun inv (Int) Bool)
    (assert (inv 0))
    (assert (forall ((i Int)) (=> (and (inv i) (< i 2)) (inv (+ i 1)))))";

/// Its bug is too deep for any engine, so the search never ends.
const ENDLESS: &str = "
    (declare-fun far (Int) Bool)
    (assert (far 0))
    (assert (forall ((i Int)) (=> (far i) (far (+ i 1)))))
    (assert (not (far 1000000000000)))";

/// The exit code, standard output and standard error.
fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    outcome(Command::new(PROGRAM).args(arguments).write_stdin(input))
}

fn outcome(command: &mut Command) -> (i32, String, String) {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

/// The names of the files in a folder, in order.
fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The path of a program in the workspace's `tests/horn`.
fn example(name: &str) -> String {
    format!("{}/../tests/horn/{name}.smt2", env!("CARGO_MANIFEST_DIR"))
}
