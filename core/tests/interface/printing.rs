//! Whatever is printed reads back as the same term.

use maxdiff::{ErrorKind, Op, Solver, Term, Theory};

use crate::{answers, assert_fails, run_with};

#[track_caller]
fn read_back(solver: &mut Solver, term: Term) -> String {
    let text = solver.print(term).unwrap();
    assert_eq!(solver.parse_term(&text), Ok(term), "{text}");
    assert_eq!(solver.parse_term(&solver.print_pretty(term).unwrap()), Ok(term));
    text
}

#[test]
fn symbols_are_quoted_where_they_must_be() {
    let mut solver = Solver::new(Theory::SmtLib);
    let quoted = ["", "a b", "1x", "-2", "x#", ":k", "let", "_", "assert", "(", ";", "\"", "é", "a\nb", "#b1"];
    for (name, bar) in quoted.map(|name| (name, "|")).into_iter().chain([("a.b~!", ""), ("-x", "")]) {
        let constant = solver.declare_const(name, solver.bool_sort()).unwrap();
        assert_eq!(read_back(&mut solver, constant), format!("{bar}{name}{bar}"));
    }
    assert_eq!(solver.declare_const("a|b", solver.int_sort()).unwrap_err().kind(), ErrorKind::Syntax);
}

#[test]
fn numerals_show_their_sort() {
    let mut solver = Solver::new(Theory::SmtLib);
    let (int, real) = (solver.int_sort(), solver.real_sort());
    for (text, sort, printed) in
        [("-7", int, "(- 7)"), ("1", real, "1.0"), ("2/6", real, "(/ 1.0 3.0)"), ("-0.5", real, "(- (/ 1.0 2.0))")]
    {
        let number = solver.number(text, sort).unwrap();
        assert_eq!(solver.print(number).unwrap(), printed);
    }
    // Where a bare numeral is a Real.
    let mut solver = Solver::new(Theory::MaxdiffLra);
    let two = solver.int(2);
    assert_eq!(solver.print(two).unwrap(), "(to_int 2)");
}

#[test]
fn let_is_used_where_it_shortens_and_captures_nothing() {
    let mut solver = Solver::new(Theory::SmtLib);
    solver.declare_const(".t1", solver.int_sort()).unwrap();
    for text in
        ["(< (- .t1) (- .t1))", "(let ((..t1 (+ .t1 1000000000 2000000000 3000000000))) (distinct ..t1 ..t1 .t1))"]
    {
        let term = solver.parse_term(text).unwrap();
        assert_eq!(read_back(&mut solver, term), text);
    }
}

#[test]
fn sharing_is_never_unfolded() {
    let mut solver = Solver::new(Theory::SmtLib);
    let mut term = solver.declare_const("x", solver.int_sort()).unwrap();
    for _ in 0..50_000 {
        term = solver.apply(Op::Add, &[term, term]).unwrap();
    }
    assert!(read_back(&mut solver, term).len() < 50_000 * 40);
}

#[test]
fn theory_symbols_stay_the_theorys_beside_users_of_the_same_name() {
    let arrays = "(set-logic QF_ARDLIA) (declare-const a (Array Int Int))";
    let constants = "(declare-const len Int) (declare-const diff Int) (declare-const empty (Array Int Int))";
    let formula = "(= (+ len (len empty)) (+ diff (diff a (as empty (Array Int Int)))))";
    assert_eq!(answers(format!("{arrays} {constants} (assert {formula}) (get-assertions)")), [format!("({formula})")]);

    let functions = "(declare-fun len (Int) Int) (declare-fun diff (Int) Int)";
    assert_eq!(
        answers(format!("{arrays} (assert (= (len a) (diff a a))) {functions} (get-assertions)")),
        ["((= ((_ diff 1) a (as empty (Array Int Int))) ((_ diff 1) a a)))"]
    );

    let hidden = "(declare-const a (Array Int Int)) (assert (= 0 (@diff a a))) (declare-const @diff Int)";
    assert_fails(&format!("{hidden} (get-assertions)"), ErrorKind::Redeclared, "rename it");
}

#[test]
fn axd_spelling_is_read_and_printed() {
    let first = "(= (diffInt a empty_arrayInt) (+ (lengthArrayIntInt m) undefinedInt lengthy))";
    let script = format!(
        "(set-logic ALL) (declare-fun diffInt ((Array Int Int) (Array Int Int)) Int) (declare-fun lengthy () Int)
        (declare-const a (Array Int Int)) (declare-const m (Array Int (Array Int Int)))
        (assert {first}) (assert (= (len a) 0)) (get-assertions) (assert (= (lengthInt m) 0))"
    );
    let transcript = run_with(|interpreter| interpreter.set_axd(Some(Theory::MaxdiffLia)), script);
    assert_eq!(transcript.lines[0], format!("({first} (= (lengthInt a) 0))"));
    assert_eq!(
        transcript.errors.iter().map(|error| error.kind()).collect::<Vec<_>>(),
        [ErrorKind::Sort, ErrorKind::Partition]
    );
}

/// In any other form a nest is a second circuit, which the proof of the interpolant has to find equal to the first.
#[test]
fn nests_of_ite_terms_stay_as_written() {
    let nest = "(ite (= z (ite (= x y) w x)) (+ 1.0 w) (+ (- 1.0) w))";
    let declarations = ["x", "y", "z", "w", "v"].map(|name| format!("(declare-const {name} Real)")).concat();
    let script = format!(
        "(set-logic QF_LRA) {declarations} (assert (! (< {nest} v 0.0) :named A)) (assert (! (> {nest} 0.0) :named B))
        (check-sat) (get-interpolants A B)"
    );
    assert_eq!(answers(&script), ["unsat".to_owned(), format!("((< {nest} 0.0))")]);
}

/// With `--without keep-deep-ites` the proof of this interpolant passes the limit.
#[test]
fn a_deep_nest_of_ite_terms_is_proved_within_a_limit() {
    let mut script = "(set-option :reproducible-resource-limit 100000) (declare-const m0 Int)".to_owned();
    for n in 1..30 {
        let (m, x) = (format!("m{}", n - 1), format!("x{n}"));
        script += &format!("(declare-const {x} Int) (define-fun m{n} () Int (ite (> {m} {x}) (- {m} {x}) (+ {m} 1)))");
    }
    script += "(declare-const p Int) (declare-const q Int) (declare-const r Int)
        (assert (! (and (= p m29) (= r (+ p 1))) :named A)) (assert (! (and (= q m29) (<= r q)) :named B))
        (check-sat) (get-interpolants A B)";
    let answers = answers(&script);
    assert_eq!(answers[0], "unsat");
    assert_eq!(answers[1].matches("(ite ").count(), 29);
}
