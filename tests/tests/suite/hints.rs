//! The Z3 method ends where Z3's own search for integers does not.

use std::fs;

use crate::support::Interpolation;

#[test]
fn a_real_between_two_integers() {
    let folder = tempfile::tempdir().unwrap();
    let problem = folder.path().join("between.smt2");
    let script = "(set-logic QF_LIRA) (declare-const m Int) (declare-const n Int) (declare-const r Real)
        (assert (! (= r (+ (* 3.0 (to_real m)) 0.25)) :named A))
        (assert (! (< (+ (* 3.0 (to_real n)) 1.0) r (+ (* 3.0 (to_real n)) 3.0)) :named B))
        (check-sat) (get-interpolants A B)";
    fs::write(&problem, script).unwrap();
    let run = Interpolation::of(&problem);
    assert_eq!(run.certificates.len(), 1);
    run.check("z3");
}
