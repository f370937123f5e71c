//! The binary: flags, exit codes, pipes, signals and certificate files.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{self, Child, Output, Stdio};

use assert_cmd::Command;
use tempfile::tempdir;

use crate::{PAIR, limits, pigeons};

pub const BINARY: &str = env!("CARGO_BIN_EXE_maxdiff");

/// The exit code, standard output and standard error.
pub fn parts(output: Output) -> (i32, String, String) {
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().expect("no signal ends it"), text(output.stdout), text(output.stderr))
}

pub fn call(folder: &Path, arguments: &[&str], input: &str) -> (i32, String, String) {
    parts(Command::new(BINARY).current_dir(folder).args(arguments).write_stdin(input).output().unwrap())
}

/// Runs `command` in the shell, where `$0` is the binary.
#[cfg(target_os = "linux")]
pub fn shell(folder: &Path, command: &str, input: &str) -> (i32, String, String) {
    parts(Command::new("sh").current_dir(folder).args(["-c", command, BINARY]).write_stdin(input).output().unwrap())
}

pub fn start(folder: &Path, arguments: &[&str]) -> Child {
    let mut command = process::Command::new(BINARY);
    command.current_dir(folder).args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn listing(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn it_describes_itself() {
    let here = Path::new(".");
    let (code, help, _) = call(here, &["--help"], "");
    assert!(code == 0 && help.contains("Examples:"));
    let example = help.split_once("A script:").unwrap().1.split_once("Exit code").unwrap().0;
    assert_eq!(call(here, &[], example).0, 0);
    assert_eq!(call(here, &["--version"], "").1, format!("maxdiff {}\n", env!("CARGO_PKG_VERSION")));
    assert!(call(here, &["--completions", "bash"], "").1.contains("--certs"));
}

#[test]
fn exit_codes_tell_a_failed_command_from_a_wrong_call() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("bad.smt2"), "(oops)\n(echo \"on\")").unwrap();
    let expected = "(error \"bad.smt2:1:2: unknown command oops\")\n\"on\"\n";
    assert_eq!(call(folder.path(), &["bad.smt2"], ""), (1, expected.to_owned(), String::new()));
    assert_eq!(call(folder.path(), &["-"], "(get-proof)"), (0, "unsupported\n".to_owned(), String::new()));
    let wrong: [&[&str]; 6] = [
        &["missing.smt2"],
        &["."],
        &["--axd", "QF_BV"],
        &["--timeout", "soon"],
        &["--certs", "bad.smt2/out"],
        &["--x"],
    ];
    for arguments in wrong {
        let (code, output, errors) = call(folder.path(), arguments, "");
        assert!(code == 2 && output.is_empty() && !errors.is_empty(), "{arguments:?}");
    }
}

#[test]
fn flags_reach_the_interpreter() {
    let here = Path::new(".");
    assert_eq!(call(here, &["--strength", "weak"], "(get-option :interpolant-strength)").1, "weak\n");
    assert_eq!(call(here, &["--axd", "QF_UTVPI"], "(assert (= undefinedInt 0)) (assert true)").1, "sat\n");
    let wide = format!("(assert (and{})) (get-assertions)", " true".repeat(30));
    assert_eq!(call(here, &["--pretty"], &wide).1, format!("((and{}))\n", "\n   true".repeat(30)));
    let (_, output, statistics) = call(here, &["--stats"], PAIR);
    assert_eq!(output, call(here, &[], PAIR).1);
    assert!(["search", "certification", "instances used", "diff names"].iter().all(|name| statistics.contains(name)));
}

#[test]
fn each_command_is_answered_before_the_next_arrives() {
    let folder = tempdir().unwrap();
    let mut child = start(folder.path(), &["--certs", "."]);
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (command, answer) in [
        ("(set-option :print-success true)", "success"),
        ("(assert (! false :named A))\r", "success"),
        ("\n(assert (! true :named B))", "success"),
        ("(check-sat)", "unsat"),
        ("(get-interpolants A B)", "(false)"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    assert_eq!(listing(folder.path()), ["stdin-001.cert"]);
    input.write_all(b"(exit)").unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn certificates_replace_those_of_an_earlier_run_and_nothing_else() {
    let folder = tempdir().unwrap();
    let out = folder.path().join("deep/out");
    fs::write(folder.path().join("p.smt2"), format!("{PAIR} (get-interpolants A C) (get-interpolants B A)")).unwrap();
    assert_eq!(call(folder.path(), &["p.smt2", "--certs", "deep/out"], "").0, 1);
    assert_eq!(listing(&out), ["p-001.cert", "p-002.cert"]);

    let others = ["p-001.cert.bak", "p-1.cert", "p-100-001.cert", "pp-001.cert"];
    for name in others.iter().chain(&["p-1234.cert", "p-4321.cert-draft"]) {
        fs::write(out.join(name), "old").unwrap();
    }
    fs::write(folder.path().join("p.smt2"), PAIR).unwrap();
    assert_eq!(call(folder.path(), &["p.smt2", "--certs", "deep/out"], "").0, 0);
    assert_eq!(listing(&out), [&["p-001.cert"], &others[..]].concat());
    assert!(maxdiff_certs::decode(&fs::read(out.join("p-001.cert")).unwrap()).is_ok());
}

#[test]
fn the_time_limit_bounds_the_whole_run() {
    let script = pigeons(14) + "(check-sat) (check-sat)";
    let (_, output, errors) = call(Path::new("."), &["--timeout", "0.5"], &script);
    assert!(output.starts_with("unknown\n") && errors.contains("the time limit was reached"), "{output}");

    let mut waiting = start(Path::new("."), &["--timeout", "0.1"]);
    let _silent = waiting.stdin.take();
    let (code, output, _) = parts(waiting.wait_with_output().unwrap());
    assert!(code == 1 && output.ends_with("the time limit was reached\")\n"), "{output}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(Path::new("."), &[]);
    drop(child.stdout.take());
    // Another test's child may hold the pipe for a moment, between its fork and its exec.
    while child.stdin.as_mut().unwrap().write_all(b"(get-info :name)").is_ok() {}
    assert_eq!(parts(child.wait_with_output().unwrap()), (1, String::new(), String::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_leaves_no_certificate_and_no_interpolant() {
    let folder = tempdir().unwrap();
    let (code, output, _) = shell(folder.path(), "ulimit -f 0; exec \"$0\" --certs .", PAIR);
    assert!(code == 1 && output.lines().count() == 2 && output.contains("cannot write the certificate"), "{output}");
    assert_eq!(listing(folder.path()), [""; 0]);

    let (code, _, errors) = shell(folder.path(), "exec \"$0\" >/dev/full", PAIR);
    assert!(code == 1 && errors.starts_with("maxdiff: cannot write the answer"), "{errors}");
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_leaves_whole_certificates_only() {
    use std::os::unix::process::ExitStatusExt;
    use std::sync::Arc;
    // A background job ignores SIGINT, and so would its children. Once it has a handler, they start with the default.
    signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, Arc::new(true.into())).unwrap();
    for _ in 0..10 {
        let folder = tempdir().unwrap();
        let mut child = start(folder.path(), &["--certs", "."]);
        let script = PAIR.to_owned() + &"(get-interpolants A B)".repeat(2_000);
        let (mut input, mut output) =
            (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
        input.write_all(script.as_bytes()).unwrap();
        output.nth(1).unwrap().unwrap();
        assert_eq!(shell(folder.path(), &format!("kill -INT {}", child.id()), "").0, 0);
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        let names = listing(folder.path());
        assert!(names.len() > output.count(), "each answer has its certificate");
        for name in names {
            let bytes = fs::read(folder.path().join(&name)).unwrap();
            assert!(name.ends_with(".cert") && maxdiff_certs::decode(&bytes).is_ok(), "{name}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn expansion_past_the_limits_is_an_error_within_two_gibibytes() {
    let wide = format!("(define-fun w ((x Int)) Int (+{}))", " x".repeat(100_000));
    let wide = format!("{wide} (assert (< 0 {}x{}))", "(w ".repeat(1_000), ")".repeat(1_000));
    for (script, words) in [(limits::doubling(23), "5000000 distinct terms"), (wide, "256 MiB of terms")] {
        let script = format!("(declare-const x Int) {script} (echo \"on\")");
        let (code, output, _) = shell(Path::new("."), "ulimit -v 2097152; exec \"$0\"", &script);
        assert!(code == 1 && output.contains(words) && output.ends_with("\"on\"\n"), "{output}");
    }
}

#[test]
#[ignore = "needs python3 with pySMT: pip install pysmt"]
fn pysmt_drives_the_binary() {
    let client = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/pysmt_client.py");
    Command::new("python3").args([client, BINARY]).assert().success().stdout("sat, then unsat, then sat\n");
}
