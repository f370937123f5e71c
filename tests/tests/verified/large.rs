//! Terms that are 100,000 deep or wide need no stack to match.

use std::fs;

use crate::support::Interpolation;

const SIZE: usize = 100_000;

fn verify(a: &str, b: &str) {
    let folder = tempfile::tempdir().unwrap();
    let problem = folder.path().join("large.smt2");
    let script = format!(
        "(declare-const p Bool) (declare-const q Bool) (declare-const x Int) (declare-const y Int)
         (declare-fun f (Int) Int) (declare-const a (Array Int Int)) (declare-const b (Array Int Int))
         (assert (! {a} :named A)) (assert (! {b} :named B)) (check-sat) (get-interpolants A B)"
    );
    fs::write(&problem, script).unwrap();
    let run = Interpolation::of(&problem);
    assert_eq!(run.certificates.len(), 1);
    run.check("verified");
}

fn nest(open: &str, innermost: &str, close: &str) -> String {
    [&open.repeat(SIZE), innermost, &close.repeat(SIZE)].concat()
}

#[test]
fn nested_negations() {
    verify(&nest("(not ", "p", ")"), "(not p)");
}

#[test]
fn nested_connectives() {
    verify(&nest("(and q (or p ", "p", "))"), "(not p)");
}

#[test]
fn nested_sums() {
    verify(&format!("(< {} y)", nest("(+ 1 ", "x", ")")), "(< y x)");
}

#[test]
fn nested_applications_in_the_interpolant() {
    let term = nest("(f ", "x", ")");
    verify(&format!("(< {term} 0)"), &format!("(> {term} 0)"));
}

#[test]
fn nested_writes() {
    verify(&format!("(= b (store {} x 1))", nest("(store ", "a", " y 0)")), "(= (select b x) 2)");
}

#[test]
fn a_wide_disjunction() {
    let cases: String = (0..SIZE).map(|k| format!(" (and p (< x {k}))")).collect();
    verify(&format!("(or{cases})"), "(not p)");
}
