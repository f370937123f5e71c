//! Which queries a script asks.

use maxdiff_certs::Theory::{self, MaxdiffIdl, SmtLib};
use maxdiff_check::{Axd, ErrorKind, Options, Problem, Verdict, check};

use crate::builder::{Builder, valid};

const DECLARATIONS: &str = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)";
const NAMED: &str = "(assert (! p :named P)) (assert (! q :named Q)) (assert (! r :named R))";

type Tree<'a> = &'a [(&'a [&'a str], &'a [u32])];

/// Whether a certificate for this query gets past the comparison with the problem. It has no proof.
fn has_query(problem: &Problem, theory: Theory, background: &[&str], tree: Tree) -> bool {
    let mut b = Builder::new(theory);
    b.cert.background = b.terms(background);
    for (position, (formulas, children)) in tree.iter().enumerate() {
        b.partition(formulas, children, (position + 1 < tree.len()).then_some("true"), &[]);
    }
    let options = Options::default().method(maxdiff_check::Method::Replay).problem(problem);
    let Verdict::Invalid(error) = check(&b.bytes(), &options) else { panic!("valid without a proof") };
    assert!(matches!(error.kind(), ErrorKind::OtherProblem | ErrorKind::Proof), "{error}");
    error.kind() == ErrorKind::Proof
}

fn asks(commands: &str, background: &[&str], tree: Tree) -> bool {
    let problem = Problem::read(format!("{DECLARATIONS} {commands}").as_bytes(), None);
    problem.is_ok_and(|problem| has_query(&problem, SmtLib, background, tree))
}

fn asks_pair(commands: &str, background: &[&str], a: &[&str], b: &[&str]) -> bool {
    asks(commands, background, &[(a, &[]), (b, &[0])])
}

#[test]
fn sequences_groups_and_trees() {
    let sequence: Tree = &[(&["p"], &[]), (&["q"], &[0]), (&["r"], &[1])];
    let siblings: Tree = &[(&["p"], &[]), (&["q"], &[]), (&["r"], &[0, 1])];
    for (partitions, is_sequence) in [("P Q R", true), ("(P Q) R", true), ("P (Q) R", false), ("((P) (Q)) R", false)] {
        let commands = format!("{NAMED} (get-interpolants {partitions})");
        assert_eq!((asks(&commands, &[], sequence), asks(&commands, &[], siblings)), (is_sequence, !is_sequence));
    }
    let deeper: Tree = &[(&["p"], &[]), (&["q"], &[]), (&["r"], &[1]), (&["p", "q"], &[0, 2])];
    assert!(asks(&format!("{NAMED} (get-interpolants P (Q R) (and P Q))"), &[], deeper));
    assert!(asks_pair(&format!("{NAMED} (get-interpolants (and R P R) |Q|)"), &[], &["r", "p"], &["q"]));
    assert!(!asks_pair(&format!("{NAMED} (get-interpolants (and R P) Q)"), &[], &["p", "r"], &["q"]));
    for partitions in ["P", "P (Q)", "P () Q", "P S", "P p", "P (and Q (and R))"] {
        let script = format!("{DECLARATIONS} {NAMED} (get-interpolants {partitions})");
        assert_eq!(Problem::read(script.as_bytes(), None).unwrap_err().kind(), ErrorKind::Script, "{partitions}");
    }
}

#[test]
fn the_background_is_every_other_assertion_and_the_assumptions() {
    let commands = format!("(assert (not r)) {NAMED} (check-sat-assuming ((not p))) (get-interpolants R P)");
    assert!(asks_pair(&commands, &["(not r)", "q", "(not p)"], &["r"], &["p"]));
    assert!(!asks_pair(&commands, &["(not r)", "q"], &["r"], &["p"]));
    assert!(asks_pair(&commands.replace("(get-", "(check-sat) (get-"), &["(not r)", "q"], &["r"], &["p"]));
}

#[test]
fn only_the_outermost_annotation_names_an_assertion() {
    let commands = "(assert (! (! p :named Inner) :named A :named Alias)) (assert (! q :named B))";
    assert!(asks_pair(&format!("{commands} (get-interpolants (and Alias A) B)"), &[], &["p"], &["q"]));
    assert!(!asks_pair(&format!("{commands} (get-interpolants Inner B)"), &[], &["p"], &["q"]));
}

#[test]
fn each_query_sees_its_own_scope() {
    let commands = "(assert (! p :named A))
        (push 2) (declare-const x Bool) (assert x) (assert (! q :named B)) (pop) (pop 1)
        (push) (declare-const x Int) (assert (! (< x 0) :named B)) (get-interpolants A B) (pop 1)
        (push 1000000000000) (assert (! r :named B)) (get-interpolants B A)
        (exit) (get-interpolants A B)";
    assert!(asks_pair(commands, &[], &["p"], &["(< x 0)"]));
    assert!(asks_pair(commands, &[], &["r"], &["p"]));
    assert!(!asks_pair(commands, &[], &["p"], &["q"]));
    assert!(!asks_pair(commands, &[], &["p"], &["r"]));
}

#[test]
fn global_declarations_outlive_their_level() {
    for forget in ["(pop 1)", "(reset-assertions)"] {
        let commands = format!("(push 1) (declare-const p1 Bool) (assert p1) {forget} (get-interpolant (not p1) p1)");
        let global = format!("(set-option :global-declarations true) {commands}");
        assert!(asks_pair(&global, &[], &["(not p1)"], &["p1"]));
        assert!(!asks_pair(&commands, &[], &["(not p1)"], &["p1"]));
    }
}

#[test]
fn reset_forgets_the_logic_too() {
    let query = format!("{DECLARATIONS} (get-interpolant (not p) p)");
    let script = format!("(set-logic QF_ARDIDL) {query} (reset) {}", query.replace("(not p)", "q"));
    let problem = Problem::read(script.as_bytes(), None).unwrap();
    for (first, theory, other) in [("(not p)", MaxdiffIdl, SmtLib), ("q", SmtLib, MaxdiffIdl)] {
        assert!(has_query(&problem, theory, &[], &[(&[first], &[]), (&["p"], &[0])]));
        assert!(!has_query(&problem, other, &[], &[(&[first], &[]), (&["p"], &[0])]));
    }
}

#[test]
fn each_assertion_is_a_partition_if_none_is_named() {
    let commands = "(assert p) (assert (! q :named Q)) (assert p) (check-sat-assuming (r)) (get-interpolants)";
    assert!(asks(commands, &["r"], &[(&["p"], &[]), (&["q"], &[0]), (&["p"], &[1])]));
}

#[test]
fn one_partition_needs_no_certificate() {
    let commands = "(assert (! p :named P)) (get-interpolants P) (get-interpolants) (compute-interpolant p)";
    let problem = Problem::survey(format!("{DECLARATIONS} {commands}").as_bytes(), None).unwrap();
    assert!(problem.queries().is_empty() && problem.skipped().is_empty());
}

#[test]
fn the_spellings_of_old_z3() {
    for command in ["compute-interpolant", "get-interpolant"] {
        let asks = |args: &str, tree| asks(&format!("(assert (not r)) ({command} {args})"), &[], tree);
        assert!(asks("p q (and r p)", &[(&["p"], &[]), (&["q"], &[0]), (&["(and r p)"], &[1])]));
        assert!(asks("(and (interp (and p q)) (and q r))", &[(&["(and p q)"], &[]), (&["(and q r)"], &[0])]));
        assert!(asks("(interp p) q r", &[(&["p"], &[]), (&["q", "r"], &[0])]));
        assert!(asks("(interp (interp p))", &[(&["p"], &[]), (&[], &[0]), (&[], &[1])]));
        let tree: Tree = &[(&["p"], &[]), (&["q"], &[]), (&["r", "(not q)"], &[1]), (&["q", "(not p)"], &[0, 2])];
        assert!(asks("(and q (interp p) (and (interp (and r (interp q) (not q))) (not p)))", tree));
        assert!(!asks("(or (interp p) q)", &[(&["p"], &[]), (&["q"], &[0])]));
    }
    let own = "(define-fun interp ((x Bool)) Bool (not x)) (compute-interpolant (interp p) q)";
    assert!(asks_pair(own, &[], &["(not p)"], &["q"]));
}

#[test]
fn the_other_spellings_of_the_question() {
    assert!(asks_pair("(assert r) (get-interpolant p (and q r))", &[], &["p"], &["(and q r)"]));
    assert!(asks_pair("(get-interpolant true q)", &[], &["true"], &["q"]));
    assert!(asks_pair("(assert r) (assert q) (get-interpolant I (not p))", &[], &["r", "q"], &["(not (not p))"]));
    let groups = "(assert (! p :interpolation-group g1)) (assert (! q :interpolation-group g2)) (assert (not p))
                  (assert (! r :interpolation-group g3)) (get-interpolant (g3 g1))";
    assert!(asks_pair(groups, &[], &["p", "r"], &["q", "(not p)"]));
    let assuming = "(assert (! p :interpolation-group g)) (assert q) (check-sat-assuming (r)) (get-interpolant (g))";
    assert!(asks_pair(assuming, &["r"], &["p"], &["q"]) && !asks_pair(assuming, &[], &["p"], &["q"]));
}

#[test]
fn the_input_of_axdinterpolator() {
    let formula = "(< (diffE a empty_arrayE) (lengthE (store a different undefinedE)))";
    let script = format!(
        "(set-logic QF_LRA) (declare-sort E 0) (declare-fun diffE ((Array Int E) (Array Int E)) Int)
         (declare-fun undefinedE () E) (declare-const a (Array Int E)) (declare-const different Int)
         (assert {formula}) (assert (not {formula}))"
    );
    let mut b = Builder::new(MaxdiffIdl);
    b.declare("a", &["(Array Int E)"]);
    let b = b.echoing("(< (diff a (as empty (Array Int E))) (len (store a different (as undef E))))");
    for ending in ["", "(check-sat) (assert true)", "(exit)"] {
        let problem = Problem::read(format!("{script} {ending}").as_bytes(), Some(Axd::Idl)).unwrap();
        assert_eq!(check(&b.bytes(), &Options::default().problem(&problem)), valid(&format!("({formula})")));
    }
    for script in [format!("{script} (assert true)"), script.replace("lengthE", "lengthInt")] {
        let error = Problem::read(script.as_bytes(), Some(Axd::Idl)).unwrap_err();
        assert!(error.to_string().contains("exactly two assertions"), "{error}");
    }
}

#[test]
fn ten_thousand_queries() {
    let query = |n| {
        format!(
            "(push 1) (declare-const x Int) (assert (! (< x {n}) :named A)) (assert (! (not A) :named B))
             (check-sat) (get-interpolants A B) (pop 1)"
        )
    };
    let problem = Problem::read((0..10_000).map(query).collect::<String>().as_bytes(), None).unwrap();
    let options = Options::default().method(maxdiff_check::Method::Replay).problem(&problem);
    for n in 0..=10_000 {
        let verdict = check(&Builder::new(SmtLib).echoing(&format!("(< x {n})")).bytes(), &options);
        assert_eq!(verdict == valid(&format!("((< x {n}))")), n < 10_000);
    }
}
