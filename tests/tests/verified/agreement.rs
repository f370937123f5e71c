//! The proved checker accepts real certificates, and refuses the forgeries that replay refuses.

use std::fs;
use std::process::Command;

use maxdiff_certs::format3::{self, Claim};

use crate::certificates::{BUILT, RANDOM, contents};
use crate::compare::{ACCEPTED, REFUSED, TOO_LARGE, compare};
use crate::support::{Interpolation, binary, files, root, stdout};

#[test]
fn stored_certificates_get_their_stored_verdicts() {
    for folder in contents(&root().join("tests/certificates")) {
        let mut checker = Command::new(binary("maxdiff-check"));
        let verdicts = stdout(checker.current_dir(&folder).args([".", "--method", "verified"]));
        assert_eq!(verdicts, fs::read_to_string(folder.join("verdicts.txt")).unwrap());
    }
}

#[test]
fn the_certificates_of_the_snapshots_and_regressions_are_valid() {
    let problems = [files("problems", "smt2"), files("problems/regressions", "smt2")].concat();
    let runs: Vec<_> = problems.iter().map(|path| Interpolation::of(path)).collect();
    let certified: Vec<_> = runs.iter().filter(|run| !run.certificates.is_empty()).collect();
    assert!(certified.len() >= 20);
    certified.iter().for_each(|run| run.check("verified"));
}

#[test]
fn the_certificates_of_random_problems_are_accepted() {
    assert_eq!(compare("random", RANDOM.iter().cloned())[ACCEPTED], RANDOM.len());
    let claims: Vec<_> = RANDOM.iter().map(|bytes| format3::decode(bytes).unwrap().1.claim).collect();
    assert!(claims.iter().any(|claim| matches!(claim, Claim::Satisfiable { .. })));
    assert!(claims.iter().any(|claim| matches!(claim, Claim::Unsatisfiable { .. })));
}

#[test]
fn the_checkers_forgeries_are_refused_and_its_examples_accepted() {
    let outcomes = compare("built", BUILT.iter().cloned());
    assert!(outcomes[REFUSED] >= 300 && outcomes[ACCEPTED] >= 100);
    assert!(outcomes.contains_key(TOO_LARGE), "no forgery tries the budget");
}
