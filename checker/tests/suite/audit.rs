//! `--strict`, `--problems`, `--report` and `--obligations`.

use std::fs;
use std::process::Command;

use maxdiff_certs::Theory::{MaxdiffLia, SmtLib};
use serde_json::{Value, json};

use crate::builder::{Builder, EXAMPLE, example};
use crate::folder::Folder;

#[test]
fn strict_wants_no_skip_and_one_certificate_for_each_query() {
    let folder = Folder::new();
    for (more, certificates, objection) in [
        ("(get-interpolants (and A B))", "good.cert", ""),
        ("(get-interpolants A B)", "good.cert good.cert", ""),
        ("(set-option :frobnicate 1)", "good.cert", "warning: skipped the command at line 7, column 1"),
        ("(get-interpolants B A)", "good.cert", "the query at line 7, column 1 has no certificate"),
        ("(get-interpolants A B)", "good.cert", "the query at line 7, column 1 has no certificate"),
        ("(get-interpolants A C)", "good.cert", "the query at line 7, column 1 has no certificate"),
        ("", "good.cert good.cert", "good.cert: its query has a certificate already"),
    ] {
        folder.write("more.smt2", format!("{EXAMPLE}{more}"));
        let lenient = folder.run(&format!("{certificates} --problem more.smt2"));
        let (code, output, notes) = folder.run(&format!("{certificates} --problem more.smt2 --strict"));
        assert_eq!((lenient.0, code, output), (0, i32::from(!objection.is_empty()), lenient.1), "{more}");
        assert!(notes.contains(objection), "{more}: {notes}");
        assert!(!objection.starts_with("warning") || lenient.2.contains(objection));
    }
}

#[test]
fn a_suite_is_paired_by_stem() {
    let folder = Folder::new();
    folder.write("suite/a-1.b.smt2", EXAMPLE);
    folder.write("suite/c.smt2", "(declare-const p Bool) (get-interpolant p (not p))");
    folder.write("suite/no-query.smt2", "(check-sat)");
    folder.write("out/a-1.b-001.cert", example().bytes());
    assert_eq!(folder.run("out --problems suite").0, 0);
    let (code, _, notes) = folder.run("out --problems suite --strict");
    assert!(code == 1 && notes.contains("c.smt2: the query at line 1, column 24 has no certificate"), "{notes}");
    folder.write("out/c-001.cert", Builder::new(SmtLib).echoing("p").bytes());
    assert_eq!(folder.run("out --problems suite --strict").0, 0);
    for name in ["c-002.cert", "d-001.cert", "no-query-001.cert", "c.cert"] {
        folder.write(name, example().bytes());
        let (code, output, _) = folder.run(&format!("out {name} --problems suite"));
        assert!(code == 1 && output.lines().last().unwrap().starts_with(&format!("invalid {name}: ")), "{output}");
    }
}

#[test]
fn a_strict_suite_has_no_script_that_cannot_be_read_or_lacks_a_certificate() {
    for (path, text, objection) in [
        ("suite/b.smt2", "(assert true) (get-interpolants A B", "left open"),
        ("suite/b.smt2", "(get-interpolnts A B)", "cannot read the command get-interpolnts"),
        ("suite/b.smt2", "(declare-sort String 0)", "may read the script differently"),
        ("suite/deep/er/b.smt2", EXAMPLE, "b.smt2: the query at line 6, column 1 has no certificate"),
        ("suite/deep/a.smt2", EXAMPLE, "a.smt2: the query at line 6, column 1 has no certificate"),
    ] {
        let folder = Folder::new();
        folder.write("suite/a.smt2", EXAMPLE);
        folder.write("out/a-001.cert", example().bytes());
        folder.write(path, text);
        assert_eq!(folder.run("out --problems suite").0, 0);
        let (code, _, notes) = folder.run("out --problems suite --strict");
        assert!(code == 1 && notes.contains(objection), "{text}: {notes}");
    }
}

/// A script whose queries are about these symbols.
fn asking(names: &[&str]) -> String {
    names.iter().map(|name| format!("(declare-const {name} Bool) (get-interpolant {name} (not {name}))")).collect()
}

fn answering(name: &str) -> Vec<u8> {
    Builder::new(SmtLib).echoing(name).bytes()
}

#[test]
fn a_certificate_finds_its_script_in_a_subfolder() {
    let folder = Folder::new();
    for (script, certificate, name) in [("a", "a", "p"), ("one/a", "one/a", "q"), ("two/one/a", "two/one/a", "r")] {
        folder.write(&format!("suite/{script}.smt2"), asking(&[name]));
        folder.write(&format!("out/{certificate}-001.cert"), answering(name));
    }
    folder.write("suite/one/b.smt2", asking(&["p"]));
    folder.write("out/b-001.cert", answering("p"));
    assert_eq!(folder.run("out --problems suite --strict").0, 0);
    folder.write("suite/two/b.smt2", asking(&["p"]));
    assert!(folder.run("out --problems suite").1.contains("b-001.cert: several scripts have its stem"));
}

#[test]
fn strict_wants_each_certificate_under_the_number_of_its_query() {
    let folder = Folder::new();
    folder.write("suite/a.smt2", asking(&["p", "q"]));
    for (names, code) in [(["p", "q"], 0), (["q", "p"], 1)] {
        folder.write("out/a-001.cert", answering(names[0]));
        folder.write("out/a-002.cert", answering(names[1]));
        for scripts in ["--problems suite", "--problem suite/a.smt2"] {
            assert_eq!(folder.run(&format!("out {scripts}")).0, 0);
            let (found, _, notes) = folder.run(&format!("out {scripts} --strict"));
            assert_eq!((found, notes.contains("named after query 1, but answers query 2")), (code, code == 1));
        }
    }
}

#[cfg(unix)]
#[test]
fn a_suite_includes_the_folders_that_it_links_to() {
    let folder = Folder::new();
    folder.write("suite/a.smt2", EXAMPLE);
    folder.write("out/a-001.cert", example().bytes());
    folder.write("elsewhere/b.smt2", EXAMPLE);
    std::os::unix::fs::symlink(".", folder.0.path().join("suite/cycle")).unwrap();
    assert_eq!(folder.run("out --problems suite --strict").0, 0);
    std::os::unix::fs::symlink("../elsewhere", folder.0.path().join("suite/more")).unwrap();
    assert!(folder.run("out --problems suite --strict").2.contains("more/b.smt2: the query at line 6"));
}

#[cfg(unix)]
#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    let path = |name: &str| folder.0.path().join(name);
    folder.write("good.json", folder.run("--json good.cert").1);
    folder.write("out/a-001.cert", example().bytes());
    for name in ["script.txt", "suite/a.smt2", "first/good-1.smt2", "stale/good-3.smt2"] {
        folder.write(name, EXAMPLE);
    }
    std::os::unix::fs::symlink("suite/a.smt2", path("soft.json")).unwrap();
    fs::hard_link(path("out/a-001.cert"), path("hard.json")).unwrap();
    for (call, input) in [
        ("good.json --report good.json", "good.json"),
        ("missing.cert good.json --report out/../good.json", "good.json"),
        ("good.cert --problem script.txt --report script.txt", "script.txt"),
        ("out --problems suite --report soft.json", "suite/a.smt2"),
        ("out --report hard.json", "out/a-001.cert"),
        ("good.cert --problem first/good-1.smt2 --obligations first", "first/good-1.smt2"),
        ("good.cert --problems stale --obligations stale", "stale/good-3.smt2"),
    ] {
        let before = fs::read(path(input)).unwrap();
        let (code, _, notes) = folder.run(call);
        assert!(code == 2 && notes.contains("an output would replace this input"), "{call}: {notes}");
        assert_eq!(fs::read(path(input)).unwrap(), before, "{call}");
    }
}

#[test]
fn the_report_says_what_checked() {
    let folder = Folder::new();
    let report = |method: &str| -> Value {
        folder.run(&format!("good.cert --method {method} --report report.json"));
        serde_json::from_slice(&fs::read(folder.0.path().join("report.json")).unwrap()).unwrap()
    };
    let replay = report("replay");
    let commit = replay["commit"].as_str().unwrap().trim_end_matches("-modified");
    assert!(commit == "unknown" || (commit.len() >= 40 && commit.chars().all(|c| c.is_ascii_hexdigit())), "{commit}");
    assert!(replay["compiler"].as_str().unwrap().starts_with("rustc 1."));
    assert!(replay["method"] == "replay" && replay["z3_version"].is_null() && replay["verified_version"].is_null());
    if cfg!(feature = "z3") {
        assert!(report("both")["z3_version"].as_str().unwrap().contains('.'));
    }
}

#[test]
fn the_report_says_what_each_verdict_is_about() {
    let folder = Folder::new();
    let report = |arguments: &str| -> Value {
        folder.run(&format!("{arguments} --method replay --report report.json"));
        serde_json::from_slice(&fs::read(folder.0.path().join("report.json")).unwrap()).unwrap()
    };
    let first = report("good.cert bad.cert --problem problem.smt2");
    let expected = json!({
        "certificate": "good.cert", "certificate_blake3": blake3::hash(&example().bytes()).to_string(),
        "script": "problem.smt2", "script_blake3": blake3::hash(EXAMPLE.as_bytes()).to_string(),
        "verdict": "valid", "reason": null, "theory": "QF_ARDTO", "method": "replay",
        "query": {"number": 1, "line": 6, "column": 1, "spelling": "SMTInterpol"},
        "interpolants": ["(< (diff a b) i)"],
    });
    assert_eq!(first["certificates"][0], expected);
    assert_eq!((&first["version"], &first["exit_code"]), (&json!(env!("CARGO_PKG_VERSION")), &json!(1)));
    let bad = &first["certificates"][1];
    assert_eq!((&bad["verdict"], &bad["interpolants"]), (&json!("invalid"), &json!([])));
    folder.write("empty.smt2", "");
    assert_eq!(report("good.cert --problem empty.smt2")["certificates"][0]["verdict"], "invalid");
}

#[test]
fn obligations_have_the_instances_and_no_array_theory() {
    let folder = Folder::new();
    assert_eq!(folder.run("good.cert --obligations out").0, 0);
    let script = fs::read_to_string(folder.0.path().join("out/good-2.smt2")).unwrap();
    assert!(script.contains("; instances of the array axioms\n(assert (or (not (< (diff!"), "{script}");
    assert!(!script.contains("(Array ") && !script.contains("(select ") && script.ends_with("(check-sat)\n"));
    folder.write("good.cert", "damaged");
    assert_eq!(folder.run("good.cert --obligations out").0, 1);
    assert_eq!(fs::read_dir(folder.0.path().join("out")).unwrap().count(), 0);
}

/// Prints cvc5's answer to each script.
const CVC5: &str = "
import sys, cvc5
for path in sys.argv[1:]:
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    while not (command := parser.nextCommand()).isNull():
        print(command.invoke(solver, parser.getSymbolManager()), end='')
";

#[test]
#[ignore = "needs cvc5 from PyPI, which `make test` installs"]
fn cvc5_refutes_the_obligations_and_satisfies_a_forged_one() {
    let (folder, mut forged) = (Folder::new(), example());
    forged.cert.implications[1].instances.clear();
    let arithmetic = "(and (divisible x 3) (< (abs u) (/ u 0.0) ) (= (div x 0) (* (- 1 3) (mod y 2))) (is_int v) (or))";
    let mut names =
        Builder::new(SmtLib).echoing("(distinct (f x) (select a y) (@diff a ((as const (Array Int Int)) 0)))");
    [("f", "exp"), ("x", "1 \"("), ("y", "")].iter().for_each(|(old, new)| names.rename(old, new));
    for (certificate, answers) in [
        (example(), "unsat\nunsat\n"),
        (Builder::new(MaxdiffLia).echoing(arithmetic), "unsat\nunsat\n"),
        (
            Builder::new(MaxdiffLia).echoing("(< ((_ diff 2) a (as empty (Array Int Int))) (as undef Int))"),
            "unsat\nunsat\n",
        ),
        (names, "unsat\nunsat\n"),
        (forged, "unsat\nsat\n"),
    ] {
        folder.write("c.cert", certificate.bytes());
        folder.run("c.cert --obligations out");
        let mut python = Command::new("python3");
        let output = python.current_dir(&folder.0).args(["-c", CVC5, "out/c-1.smt2", "out/c-2.smt2"]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), answers, "{}", String::from_utf8_lossy(&output.stderr));
    }
}
