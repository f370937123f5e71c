//! The binary: its output and its exit codes.

use std::process::Stdio;

use assert_cmd::cargo::cargo_bin;
use maxdiff_certs::Theory::MaxdiffLia;

use crate::builder::{Builder, EXAMPLE, example};
use crate::folder::Folder;

const VALID: &str = "valid good.cert\n((< (diff a b) i))\n";

#[test]
fn a_valid_certificate() {
    let folder = Folder::new();
    for method in ["", "--method replay", "--timeout 60.5"] {
        assert_eq!(folder.run(&format!("good.cert --problem problem.smt2 {method}")), (0, VALID.into(), "".into()));
    }
    let (code, output, notes) = folder.run("good.cert");
    assert_eq!((code, output.as_str()), (0, VALID));
    assert!(notes.contains("no --problem given"));
}

#[test]
fn one_invalid_certificate_fails_the_run() {
    let (code, output, notes) = Folder::new().run("bad.cert good.cert problem.smt2 --problem problem.smt2");
    let bad = "invalid bad.cert: interpolant 1 uses k, which is not shared\n";
    assert_eq!((code, output), (1, format!("{bad}{VALID}invalid problem.smt2: not a maxdiff certificate\n")));
    assert_eq!(notes, "maxdiff-check: 3 certificates: 1 valid, 2 invalid, 0 undecided\n");
}

#[test]
fn a_problem_that_is_refused_fails_the_run() {
    let folder = Folder::new();
    folder.write("typo.smt2", EXAMPLE.replace("(< k i)", "(< k j)"));
    let (code, output, notes) = folder.run("good.cert --problem typo.smt2");
    assert_eq!((code, output.as_str()), (1, ""));
    assert!(notes.contains("typo.smt2") && notes.contains("line 3, column 1: unknown symbol j"), "{notes}");
}

#[test]
fn a_folder_is_reported_in_the_order_of_its_numbers() {
    let folder = Folder::new();
    let mut expected = String::new();
    for n in 950..1050 {
        let path = std::path::Path::new("out").join("deeper").join(format!("run-{n:03}.cert"));
        folder.write(path.to_str().unwrap(), Builder::new(MaxdiffLia).echoing(&format!("(< x {n})")).bytes());
        expected += &format!("valid {}\n((< x {n}))\n", path.display());
    }
    folder.write("out/notes.txt", "not a certificate");
    let (code, output, _) = folder.run("out");
    assert_eq!((code, output), (0, expected));
}

#[test]
fn wrong_calls() {
    let folder = Folder::new();
    folder.write("empty/notes.txt", "");
    let calls = "; missing.cert; empty; good.cert --problem missing.smt2; --problem problem.smt2; --timeout 1; \
        good.cert --method trust; good.cert --axd QF_BV; good.cert --timeout 0; good.cert --timeout nan; \
        good.cert --timeout inf; --show good.cert good.cert; --show good.cert --json good.cert; --show missing.cert; \
        --show good.cert --problem problem.smt2; --diff good.cert; --completions cmd; \
        good.cert --strict; --report bad.cert good.cert; good.cert --problems missing; \
        good.cert --problems . --problem problem.smt2; good.cert --report missing/report.json; \
        good.cert good.cert --obligations out";
    for call in calls.split(';') {
        let (code, output, notes) = folder.run(call);
        assert_eq!((code, output.as_str(), notes.is_empty()), (2, "", false), "{call}");
    }
}

#[test]
fn z3_is_a_method_only_where_it_is_built_in() {
    for method in ["z3", "both"] {
        let (code, output, notes) = Folder::new().run(&format!("good.cert --method {method}"));
        if cfg!(feature = "z3") {
            assert_eq!((code, output.as_str()), (0, VALID));
        } else {
            assert!(code == 2 && notes.contains("built without Z3"), "{notes}");
        }
    }
}

#[cfg(feature = "z3")]
#[test]
fn running_out_of_time_is_undecided() {
    let pigeons: Vec<String> = (0..25).map(|n| format!("x{n}")).collect();
    let mut formulas: Vec<String> = pigeons.iter().map(|x| format!("(and (< 0 {x}) (< {x} 25))")).collect();
    formulas.push(format!("(distinct {})", pigeons.join(" ")));
    let formulas: Vec<&str> = formulas.iter().map(String::as_str).collect();
    let folder = Folder::new();
    folder.write("hard.cert", Builder::new(MaxdiffLia).refuting(&formulas, &[]).bytes());
    let (code, output, _) = folder.run("hard.cert --timeout 0.3");
    assert_eq!((code, output.as_str()), (3, "undecided hard.cert: partition 1: Z3 ran out of time\n"));
    assert_eq!(folder.run("hard.cert bad.cert --timeout 0.3").0, 1);
}

#[test]
fn axd_input() {
    let folder = Folder::new();
    folder.write("axd.cert", Builder::new(MaxdiffLia).echoing("(< (len a) 3)").bytes());
    folder.write(
        "axd.smt2",
        "(declare-const a (Array Int Int)) (assert (< (lengthInt a) 3)) (assert (not (< (lengthInt a) 3)))",
    );
    for theory in ["QF_LIA", "QF_UTVPI"] {
        let (code, output, _) = folder.run(&format!("--axd {theory} --problem axd.smt2 axd.cert"));
        assert_eq!((code, output.as_str()), (0, "valid axd.cert\n((< (lengthInt a) 3))\n"));
    }
    assert_eq!(folder.run("--axd QF_IDL --problem axd.smt2 axd.cert").0, 1);
}

#[test]
fn show_json_and_diff() {
    let folder = Folder::new();
    assert_eq!(folder.run("--show good.cert"), (0, maxdiff_check::show(&example().bytes()).unwrap(), "".into()));
    assert_eq!(folder.run("--show problem.smt2").0, 1);
    folder.write("good.json", folder.run("--json good.cert").1);
    assert_eq!(folder.run("good.json --problem problem.smt2").1, VALID.replace(".cert", ".json"));
    assert_eq!(folder.run("--diff good.cert good.json"), (0, "no change\n".into(), "".into()));
    let (code, output, _) = folder.run("--diff good.cert bad.cert --timeout 60");
    assert!(code == 1 && output.starts_with("interpolant 1 changed"), "{output}");
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::new();
    for (call, text) in
        [("--help", "Examples:"), ("--version", env!("CARGO_PKG_VERSION")), ("--completions bash", "--problem")]
    {
        let (code, output, _) = folder.run(call);
        assert!(code == 0 && output.contains(text), "{call}");
    }
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_its_meaning() {
    let folder = Folder::new();
    for (arguments, code) in
        [(["good.cert", "good.cert"], 0), (["good.cert", "bad.cert"], 1), (["--json", "good.cert"], 0)]
    {
        let (_, writer) = std::io::pipe().unwrap();
        let mut command = std::process::Command::new(cargo_bin!("maxdiff-check"));
        command.current_dir(&folder.0).args(arguments).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.stdin(Stdio::null()).status().unwrap().code(), Some(code));
    }
}

#[cfg(all(unix, feature = "z3"))]
#[test]
fn ctrl_c_ends_a_batch_and_changes_no_verdict() {
    use std::io::{BufRead, BufReader};
    use std::os::unix::process::ExitStatusExt;

    let folder = Folder::new();
    for _ in 0..5 {
        let mut command = std::process::Command::new(cargo_bin!("maxdiff-check"));
        command.current_dir(&folder.0).args(["good.cert"; 3_000]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap(), "valid good.cert");
        let kill = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
        assert!(kill.unwrap().success());
        assert!(lines.all(|line| VALID.contains(&line)));
        // A shell starts its background jobs with the signal ignored, and then the batch must finish.
        let status = child.wait().unwrap();
        assert!(status.signal() == Some(2) || status.success(), "{status}");
    }
}
