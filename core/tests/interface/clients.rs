//! What verifiers that were written for other solvers send, and how they start and treat the process.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use assert_cmd::Command;
use maxdiff::ErrorKind::{Sort, Unsupported};
use tempfile::tempdir;

use crate::command_line::{BINARY, call, listing, parts, start};
use crate::{PAIR, answers, assert_fails, pigeons, run};

/// Gives one warning.
const NEAR_MISS: &str = "(set-option :timout 1)";

#[test]
fn other_solvers_flags_are_accepted() {
    let here = Path::new(".");
    let get = "(get-option :timeout)";
    let calls: [(&[&str], &str); 7] = [
        (&["-smt2", "-q", "-q"], "0\n"),
        (&["-q", "-t", "2500"], "2500\n"),
        (&["-q", "-t 7"], "7\n"),
        (&["-preprocessor.interpolation_ite_elimination=true", "-theory.bv.eager=false", "-timeout=3000"], "3000\n"),
        (&["-theory.bv.eager=false", "-theory.fp.mode=2"], "0\n"),
        (&["-in", "-smt2"], "0\n"),
        (&["-no-success", "-w", "--quiet"], "0\n"),
    ];
    for (flags, limit) in calls {
        assert_eq!(
            call(here, flags, &format!("{get} {NEAR_MISS}")),
            (0, format!("{limit}unsupported\n"), String::new())
        );
    }
    assert_eq!(call(here, &["-version"], ""), call(here, &["--version"], ""));
    assert_eq!(call(here, &["-theory.bv.div_by_zero_mode=0"], "").0, 2);
    assert!(call(here, &["--", "-smt2"], "").2.contains("cannot read -smt2"));
    let hard = format!("(push) {} (check-sat) (pop) (set-option :timeout 0) (check-sat)", pigeons(14));
    assert_eq!(call(here, &["-t", "20"], &hard).1, "unknown\nsat\n");
}

#[test]
fn smtinterpols_options_succeed() {
    let options = [
        ":interpolant-check-mode true",
        ":simplify-interpolants true",
        ":proof-transformation RPILU",
        ":model-check-mode true",
        ":unsat-core-check-mode true",
        ":unsat-assumptions-check-mode true",
        ":continue-on-error true",
    ];
    let settings: String = options.iter().map(|option| format!("(set-option {option})")).collect();
    assert_eq!(answers(format!("(set-option :print-success true) {settings}")), ["success"; 8]);
    let script =
        "(declare-const m (Array Int Int)) (declare-const p Bool) (assert (! (=> p (< 1 (select m 0) 2)) :named A))
        (check-sat) (check-sat-assuming (p)) (get-unsat-core) (get-unsat-assumptions)";
    assert_eq!(answers(format!("{settings} {script}")), ["sat", "unsat", "(A)", "(p)"]);
}

#[test]
fn lets_can_be_turned_off_unless_the_text_would_explode() {
    let doubled = |times| {
        let body = "(let ((t (+ t t))) ".repeat(times) + "(< t 0)" + &")".repeat(times);
        let script = format!("(declare-const t Int) (assert {body}) (get-assertions)");
        [answers(&script), answers(format!("(set-option :print-terms-cse false) {script}"))].map(|lines| lines.concat())
    };
    assert_eq!(doubled(6).map(|text| text.contains("let")), [true, false]);
    assert_eq!(doubled(100).map(|text| text.contains("let")), [true, true]);
}

#[test]
fn simplify_gives_an_equal_term_that_is_no_larger() {
    let symbols = "(declare-const x Int) (declare-const p Bool) (declare-const m (Array Int Int)) (assert p)";
    for (term, simple) in [
        ("(and p (or p (< x 0)))", "p"),
        ("(or (< x 1) (> x 0))", "true"),
        ("(= (* 2 x) 1)", "false"),
        ("(+ x 1 (- x) 2)", "3"),
        ("(select (store m 1 x) 2)", "(select m 2)"),
        ("m", "m"),
    ] {
        assert_eq!(answers(format!("{symbols} (simplify {term})")), [simple]);
    }
    let kept = format!("{symbols} (check-sat) (simplify (< x x)) (get-value (p))");
    assert_eq!(answers(kept), ["sat", "false", "((p true))"]);
}

#[test]
fn rem_has_the_sign_of_its_divisor() {
    let values = answers("(check-sat) (get-value ((rem 7 3) (rem 7 (- 3)) (rem (- 7) 3) (rem (- 7) (- 3))))");
    assert_eq!(values[1], "(((rem 7 3) 1) ((rem 7 (- 3)) (- 1)) ((rem (- 7) 3) 2) ((rem (- 7) (- 3)) (- 2)))");
    assert_eq!(answers("(declare-fun rem (Int Int) Int) (assert (< 5 (rem 1 2))) (check-sat)"), ["sat"]);
    assert_fails("(define-fun f ((k Int)) Int (rem 1 k))", Unsupported, "must be constant");
    assert_fails("(assert (= 0 (rem 1.0 2)))", Sort, "argument 1 of rem");
}

#[test]
fn a_script_can_silence_the_warnings() {
    for (setting, warnings) in [
        (":verbosity 0", 0),
        (":verbosity 2", 1),
        (":diagnostic-output-channel \"stdout\"", 0),
        (":diagnostic-output-channel \"/dev/null\"", 0),
        (":diagnostic-output-channel \"stderr\"", 1),
    ] {
        let transcript = run(format!("(set-option {setting}) {NEAR_MISS}"));
        assert_eq!((transcript.lines, transcript.warnings.len()), (vec!["unsupported".to_owned()], warnings));
    }
}

#[test]
fn warnings_that_nobody_reads_block_no_answer() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("noisy.smt2"), NEAR_MISS.repeat(20_000) + "(check-sat)").unwrap();
    let mut child = start(folder.path(), &["noisy.smt2"]);
    let last = BufReader::new(child.stdout.take().unwrap()).lines().last();
    assert_eq!(last.unwrap().unwrap(), "sat");
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_interrupt_stays_ignored() {
    let folder = tempdir().unwrap();
    // The file appears once the handlers are in place, and the interrupt comes before the last command.
    let feed = format!(
        "echo '{PAIR}'; until [ -e stdin-001.cert ]; do sleep 0.01; done; kill -INT $(cat pid); echo '(check-sat)'"
    );
    let command = format!("trap '' INT; {{ {feed}; }} | sh -c 'echo $$ >pid; exec \"$0\" --certs .' \"$0\"");
    let (code, output, _) = crate::command_line::shell(folder.path(), &command, "");
    assert_eq!((code, output.lines().count()), (0, 3));
}

#[test]
fn the_transcript_has_each_command_before_it_is_answered() {
    let folder = tempdir().unwrap();
    let mut child = start(folder.path(), &["--certs", "out", "--transcript", "out/run.smt2"]);
    child.stdin.as_mut().unwrap().write_all(PAIR.as_bytes()).unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(listing(&folder.path().join("out")), ["run-001.cert", "run.smt2"]);

    let (code, _, errors) = call(folder.path(), &["out/run.smt2", "--transcript", "./out/run.smt2"], "");
    assert!(code == 2 && errors.contains("it is the input"), "{errors}");
    assert_eq!(fs::read_to_string(folder.path().join("out/run.smt2")).unwrap(), PAIR);
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_is_answered_that_the_transcript_lacks() {
    let (code, output, _) = call(Path::new("."), &["--transcript", "/dev/full"], PAIR);
    assert!(code == 1 && output.lines().count() == 1 && output.contains("cannot write the transcript"), "{output}");
}

#[test]
fn the_environment_gives_each_process_a_stem_of_its_own() {
    let folder = tempdir().unwrap();
    for _ in 0..2 {
        let mut command = Command::new(BINARY);
        command.env("MAXDIFF_CERTS", folder.path()).env("MAXDIFF_TRANSCRIPT", folder.path());
        assert_eq!(parts(command.write_stdin(PAIR).output().unwrap()).0, 0);
    }
    let names = listing(folder.path());
    assert_eq!(names.len(), 4);
    for pair in names.chunks(2) {
        assert_eq!(pair[0].strip_suffix("-001.cert").unwrap(), pair[1].strip_suffix(".smt2").unwrap());
    }
}

#[test]
fn basic_operators_take_the_place_of_the_others() {
    let symbols = "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const r Real)
        (declare-fun f (Int) Int) (declare-fun g (Bool) Int) (declare-const v (_ BitVec 8)) (declare-const w (_ BitVec 8))
        (declare-fun p ((_ BitVec 8)) Bool) (declare-datatype Light ((red) (amber) (green))) (declare-const l Light)";
    let answer = |formula: &str, option: bool| {
        let pair = format!("(assert (! {formula} :named A)) (assert (! (not {formula}) :named B))");
        let query = "(check-sat) (get-interpolants A B)";
        run(format!("(set-option :basic-operators {option}) {symbols} {pair} {query}")).lines.remove(1)
    };
    for (formula, operator) in [
        ("(< (f (- x y z)) 0)", "(- x y z)"),
        ("(< (f (abs x)) y)", "abs"),
        ("(< (g (is_int r)) y)", "is_int"),
        ("(< (g ((_ divisible 3) x)) y)", "divisible"),
        ("(p (bvmul #x07 v))", "bvmul"),
        ("((_ is red) l)", "(_ is"),
    ] {
        assert!(answer(formula, false).contains(operator), "{formula}");
        let basic = answer(formula, true);
        assert!(!basic.contains(operator) && !basic.starts_with("(error"), "{basic}");
    }
    assert!(answer("(p (bvmul v w))", true).contains("cannot state a product of two unknown bit-vectors"));
    assert_eq!(call(Path::new("."), &["--basic-operators"], "(get-option :basic-operators)").1, "true\n");
}
