//! Trees that are wide, so that no cut is near their middle.

use std::fs;
use std::process::Command;

use crate::support::{Interpolation, binary};

/// Each leaf bounds a summand, and the root says that the sum is above all bounds together.
fn star(leaves: usize) -> String {
    let mut script = String::from("(set-logic QF_LIA)\n");
    let (mut sum, mut tree) = (String::new(), String::from("L0"));
    for k in 0..leaves {
        script += &format!("(declare-const x{k} Int) (declare-const y{k} Int)\n");
        script += &format!("(assert (! (<= x{k} y{k} 1) :named L{k}))\n");
        sum += &format!(" x{k}");
        if k > 0 {
            tree += &format!(" (L{k})");
        }
    }
    format!("{script}(assert (! (> (+{sum}) {leaves}) :named root)) (check-sat) (get-interpolants {tree} root)")
}

#[test]
fn hundreds_of_leaves_under_one_root_are_cut_in_halves() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("star.smt2");
    for (leaves, flags) in [(400, ["--method", "paper"]), (7, ["--method", "paper"]), (100, ["--without", "direct"])] {
        fs::write(&path, star(leaves)).unwrap();
        let mut maxdiff = Command::new(binary("maxdiff"));
        maxdiff.args(flags);
        let run = Interpolation::with(maxdiff, &path);
        assert_eq!(run.output.matches("(<= x").count(), leaves, "{}", run.output);
        run.check("replay");
    }
}
