//! `--method verified`, with a stand-in for the program that is proved sound.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use assert_cmd::cargo::cargo_bin;
use tempfile::TempDir;

use crate::builder::{EXAMPLE, example};

/// A folder with the checker, its inputs, and the stand-in at `place`.
fn folder(place: Option<&str>) -> TempDir {
    let folder = TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::hard_link(cargo_bin!("maxdiff-check"), path("maxdiff-check")).unwrap();
    fs::create_dir(path("bin")).unwrap();
    fs::write(path("good.cert"), example().bytes()).unwrap();
    fs::write(path("good.json"), maxdiff_check::to_json(&example().bytes()).unwrap()).unwrap();
    fs::write(path("problem.smt2"), EXAMPLE).unwrap();
    fs::write(path("other.smt2"), EXAMPLE.replace("(< k i)", "(<= k i)")).unwrap();
    if let Some(place) = place {
        let mock = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mock-verified");
        symlink(mock, path(place).join("maxdiff-verified")).unwrap();
    }
    folder
}

/// The exit code and the output, when the stand-in ends by running `answer`.
fn run(folder: &TempDir, arguments: &str, answer: &str) -> (i32, String) {
    let mut command = Command::new(folder.path().join("maxdiff-check"));
    command.current_dir(folder).env("PATH", folder.path().join("bin")).env("ANSWER", answer);
    let output = command.args(["--method", "verified"]).args(arguments.split(' ')).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn the_program_gets_the_binary_certificate() {
    for (place, name) in [(".", "good.cert"), ("bin", "good.json")] {
        let folder = folder(Some(place));
        let verdict = run(&folder, &format!("{name} --problem problem.smt2"), "echo accepted");
        assert_eq!(verdict, (0, format!("valid {name}\n((< (diff a b) i))\n")));
        assert_eq!(fs::read(folder.path().join("received")).unwrap(), example().bytes());
        assert_eq!(run(&folder, &format!("{name} --problem other.smt2"), "echo accepted").0, 1);
    }
}

#[test]
fn only_a_clear_acceptance_is_valid() {
    let folder = folder(Some("."));
    for (answer, code, text) in [
        ("echo 'refused: step 3'; exit 1", 1, "invalid good.cert: maxdiff-verified refuses it: step 3"),
        ("echo 'unsupported: format 2'; exit 1", 3, "undecided good.cert: maxdiff-verified does not cover it"),
        ("echo accepted; exit 1", 3, "undecided"),
        ("echo accepted; echo refused", 3, "undecided"),
        ("echo accepted?", 3, "undecided"),
        ("echo refused", 3, "undecided"),
        ("true", 3, "undecided"),
        ("echo accepted; kill -9 $$", 3, "undecided"),
        ("printf 'a\\nvalid b' >&2; exit 2", 3, "undecided"),
    ] {
        let (status, output) = run(&folder, "good.cert", answer);
        assert!(status == code && output.starts_with(text) && output.lines().count() == 1, "{answer}: {output}");
    }
}

#[test]
fn the_report_has_the_version_of_the_program() {
    for (place, version) in [(Some("bin"), "mock 1.0"), (None, "unknown")] {
        let folder = folder(place);
        run(&folder, "good.cert --report report.json", "echo accepted");
        let report = fs::read_to_string(folder.path().join("report.json")).unwrap();
        assert!(report.contains(&format!(r#""verified_version": "{version}""#)), "{report}");
    }
}

#[test]
fn a_missing_program_is_undecided_and_says_how_to_build_it() {
    let (code, output) = run(&folder(None), "good.cert", "");
    assert!(code == 3 && output.contains("make verified"), "{output}");
}
