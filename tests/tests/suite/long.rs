//! Long traces take work in proportion to their length. Work is counted in the resource limit's steps, not timed.

use std::fs;

use maxdiff_tests::traces::{Loop, write_loop};
use maxdiff_tests::transcript;

use crate::support::Interpolation;

const STEPS: usize = 400;
const WORK_PER_STEP: usize = 1000;

#[test]
fn loops_are_solved_within_a_linear_budget() {
    let folder = tempfile::tempdir().unwrap();
    for kind in Loop::ALL {
        let path = folder.path().join(format!("{kind:?}.smt2"));
        let mut script = format!("(set-option :reproducible-resource-limit {})\n", STEPS * WORK_PER_STEP).into_bytes();
        write_loop(&mut script, kind, STEPS).unwrap();
        fs::write(&path, &script).unwrap();
        let run = Interpolation::of(&path);
        let checks = transcript::read(&String::from_utf8(script).unwrap(), &run.output).unwrap();
        assert!(!checks.is_empty() && checks.iter().all(|check| check.status == "unsat"), "{kind:?}");
        if !run.certificates.is_empty() {
            run.check("replay");
        }
    }
}
