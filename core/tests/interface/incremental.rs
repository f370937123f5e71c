//! Checks under assumptions, and what they leave for later queries.

use maxdiff::{ErrorKind, Reason, Solver, Status, Theory};

use crate::run;

fn solver_with(names: &[&str]) -> Solver {
    let mut solver = Solver::new(Theory::SmtLib);
    for name in names {
        solver.declare_const(name, solver.int_sort()).unwrap();
    }
    solver
}

#[test]
fn failed_assumptions_cost_no_second_search() {
    let mut solver = solver_with(&["x", "y", "z"]);
    let assertion = solver.parse_term("(< x y)").unwrap();
    solver.assert(assertion).unwrap();
    let assumptions = ["(< y 0)", "(< z 0)", "(< 0 x)"].map(|text| solver.parse_term(text).unwrap());
    // The first check has a fresh solver, and the others the incremental one.
    for round in 0..3 {
        assert_eq!(solver.check_assuming(&assumptions).unwrap(), Status::Unsat);
        let (work, conflicts) = (solver.work(), solver.statistics().conflicts);
        solver.declare_const(&format!("later{round}"), solver.int_sort()).unwrap();
        assert_eq!(solver.failed_assumptions().unwrap(), [assumptions[0], assumptions[2]]);
        assert_eq!((solver.work(), solver.statistics().conflicts), (work, conflicts));
    }
    assert_eq!(solver.check_assuming(&assumptions[..2]).unwrap(), Status::Sat);
    assert_eq!(solver.failed_assumptions().unwrap_err().kind(), ErrorKind::State);
}

#[test]
fn a_definition_that_contradicts_the_last_model_ends_it() {
    // The failed declaration releases a sort that the model knows, so the model has to be found again.
    let transcript = run("(declare-const x Int) (assert (= (div x 0) 1)) (check-sat)
        (declare-const a (Array Int Real)) (define-fun @div0 ((n Int)) Int 2)
        (declare-datatype D ((c (s (Array Int Int)) (t Unknown))))
        (get-value (x)) (check-sat)");
    assert_eq!([&transcript.lines[0], &transcript.lines[3]], ["sat", "unsat"]);
    assert_eq!(transcript.errors[1].kind(), ErrorKind::State);
    assert!(transcript.lines[2].contains("use check-sat again"), "{:?}", transcript.lines);
}

#[test]
fn the_final_proofs_count_against_the_resource_limit() {
    let mut solver = solver_with(&["x0"]);
    let mut partitions = Vec::new();
    for k in 0..=200 {
        solver.declare_const(&format!("x{}", k + 1), solver.int_sort()).unwrap();
        let text = match k {
            0 => "(= x1 0)".to_owned(),
            200 => "(< x200 0)".to_owned(),
            _ => format!("(= x{} (+ x{k} 1))", k + 1),
        };
        let formula = solver.parse_term(&text).unwrap();
        partitions.push([solver.assert(formula).unwrap()]);
    }
    assert_eq!(solver.check(), Status::Unsat);
    let start = solver.work();
    solver.interpolate_sequence(&partitions).unwrap();
    let needed = solver.work() - start;
    // The last of that work is that of the last implication's proof.
    solver.set_resource_limit(Some(needed - 1));
    assert_eq!(solver.interpolate_sequence(&partitions).unwrap_err().kind(), ErrorKind::Stopped(Reason::ResourceLimit));
    solver.set_resource_limit(Some(needed));
    assert_eq!(solver.interpolate_sequence(&partitions).unwrap().terms.len(), 200);
}

#[test]
fn a_proof_names_the_premises_that_it_uses_and_leaves_the_last_check() {
    let mut solver = solver_with(&["x", "y", "z"]);
    let [first, idle, second, goal] =
        ["(< x y)", "(< 0 z)", "(< y 0)", "(< x 0)"].map(|text| solver.parse_term(text).unwrap());
    assert_eq!(solver.check_assuming(&[idle]).unwrap(), Status::Sat);
    assert_eq!(solver.prove(&[first, idle, second], goal).unwrap().unwrap().premises(), [0, 2]);
    assert!(solver.prove(&[first, idle], goal).unwrap().is_none());
    assert_eq!(solver.value(idle).unwrap(), solver.bool(true));
}
