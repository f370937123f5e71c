//! The scripts that `--query` prints.

use std::fs;
use std::process::Command;

use maxdiff_check::{Problem, Verdict, check, query};
use maxdiff_tests::scripts::solvers::Solver;

use super::{answers, replaying};
use crate::support::{binary, files, stdout};

/// The certificate of the query that ends this script, which has a command on each line.
fn certificate(script: &str) -> Vec<u8> {
    let answer = answers(&script.lines().map(str::to_owned).collect::<Vec<_>>()).pop().unwrap();
    answer.certificate.unwrap_or_else(|| panic!("{}", answer.text))
}

fn stored() -> impl Iterator<Item = Vec<u8>> {
    let paths = ["certificates/format-1", "certificates/format-2"].into_iter().flat_map(|folder| files(folder, "cert"));
    paths.map(|path| fs::read(path).unwrap())
}

const TREE: &str = "(declare-const u Real)
    (declare-const p Bool)
    (assert (< u 0.125))
    (assert (! p :named A))
    (assert (! (< 2.5 u) :named B))
    (assert (! (< 1.0 u) :named C))
    (assert (! (not p) :named D))
    (assert (! true :named E))
    (check-sat)
    (get-interpolants A (B (C) (and D E)) (and))";

const GENERIC: &str = "(declare-datatype Seq2 (par (X) ((end) (link (item X) (rest (Seq2 X))))))
    (declare-datatypes ((Even 0) (Odd 0)) (((zero) (even (odd-part Odd))) ((odd (even-part Even) (tags (Seq2 Bool))))))
    (declare-const numbers (Seq2 Int))
    (declare-const o Odd)
    (get-interpolant (and (= (rest numbers) (link 1 numbers)) (item (tags o))) (not (item (tags o))))";

const ODD_NAMES: &str = r"(set-logic QF_UF)
    (declare-sort Int 0)
    (declare-fun select (Int) Bool)
    (declare-const |a\b| Int)
    (declare-const f!1 Bool)
    (get-interpolant (and f!1 (select |a\b|)) (not f!1))";

#[test]
fn a_certificate_is_about_its_own_query() {
    for certificate in stored().chain([TREE, GENERIC].map(certificate)) {
        let script = query(&certificate).unwrap();
        let problem = Problem::read(script.as_bytes(), None).unwrap();
        assert!(problem.skipped().is_empty() && problem.ambiguities().is_empty(), "{script}");
        let verdict = check(&certificate, &replaying(&problem));
        assert!(matches!(verdict, Verdict::Valid(_)), "{script}\n{verdict:?}");
    }
}

#[test]
fn the_command_replaces_names_that_a_solver_could_misread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, certificate(ODD_NAMES)).unwrap();
    let script = stdout(Command::new(binary("maxdiff-check")).arg("--query").arg(file.path()));
    let (comments, commands) = script.split_once("(set-option").unwrap();
    for (old, what) in [("Int", "sort"), ("select", "symbol"), (r"|a\b|", "symbol")] {
        assert!(comments.contains(&format!(" is the {what} {old}\n")) && !commands.contains(old), "{script}");
    }
    let problem = Problem::read(script.as_bytes(), None).unwrap();
    assert!(problem.skipped().is_empty() && problem.ambiguities().is_empty(), "{script}");
}

#[test]
fn shared_terms_are_written_once() {
    let doubled = (0..100).map(|n| format!("(define-const x{} Int (f x{n} x{n}))\n", n + 1)).collect::<String>();
    let start = "(declare-fun f (Int Int) Int)\n(declare-const x0 Int)";
    let script = query(&certificate(&format!("{start}\n{doubled}(get-interpolant (= x100 x0) false)"))).unwrap();
    assert!(script.len() < 5_000, "{script}");
}

#[test]
#[ignore = "needs the z3 command and cvc5 from PyPI, which `make test` installs"]
fn z3_and_cvc5_refute_the_printed_queries() {
    let scripts = stored().chain([TREE, GENERIC, ODD_NAMES].map(certificate)).map(|bytes| query(&bytes).unwrap());
    // cvc5 has constant arrays of values only.
    let has_extension = |script: &str| ["QF_ARD", "(@diff ", "(as const "].iter().any(|word| script.contains(word));
    let up_to_the_check = |script: String| {
        script[script.find("(set-logic").unwrap()..script.find("(get-interpolants").unwrap()].to_owned()
    };
    let scripts: Vec<String> = scripts.filter(|script| !has_extension(script)).map(up_to_the_check).collect();
    assert!(scripts.len() > 20);
    let bytes: Vec<Vec<u8>> = scripts.iter().map(|script| script.clone().into_bytes()).collect();
    for solver in [Solver::Z3, Solver::Cvc5] {
        for (script, output) in scripts.iter().zip(solver.run(&bytes)) {
            assert!(matches!(output.trim_end(), "unsat" | "unknown"), "{solver:?}: {output}\n{script}");
        }
    }
}
