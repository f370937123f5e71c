//! What other solvers' scripts use beyond SMT-LIB 2.6, and the terms that it stands for.

use maxdiff::ErrorKind::{Redeclared, Sort, Syntax, UnknownName};

use crate::{answers, assert_fails, inside, interpolant, run};

const DECLARATIONS: &str =
    "(declare-const c (_ BitVec 1)) (declare-const u (_ BitVec 4)) (declare-const v (_ BitVec 4))
    (declare-datatype Shape ((dot) (box (width Int) (height Real)))) (declare-const s Shape) (declare-const n Int)";

const BOXES: &str = "(declare-datatype A ((a (key Bool) (value Int)))) (declare-const x A)";

#[test]
fn abbreviations_are_expanded() {
    for (written, expanded) in [
        ("(= u (bvite c u v))", "(= u (ite (= c #b1) u v))"),
        ("(= c (bvredor u))", "(= c (bvnot (bvcomp u #x0)))"),
        ("(= c (bvredand u))", "(= c (bvcomp u #xf))"),
        ("(= s ((_ update width) s 3))", "(= s (ite ((_ is box) s) (box 3 (height s)) s))"),
        ("(= s ((_ update-field height) s n))", "(= s (ite ((_ is box) s) (box (width s) (to_real n)) s))"),
        ("(distinct n)", "true"),
        ("(match s (((box _ _) true) (_ false)))", "(ite ((_ is box) s) true false)"),
        ("(match s (((box w _) (< w n)) (dot true)))", "(ite ((_ is box) s) (< (width s) n) true)"),
    ] {
        assert_eq!(inside(&answers(format!("{DECLARATIONS} (assert {written}) (get-assertions)"))[0]), expanded);
    }
}

#[test]
fn wrong_uses_are_refused() {
    for (term, kind, words) in [
        ("(bvite u u v)", Sort, "argument 1 of bvite has the sort (_ BitVec 4), not (_ BitVec 1)"),
        ("(bvite c u c)", Sort, "argument 3 of bvite"),
        ("(bvite c n n)", Sort, "argument 2 of bvite has the sort Int, not that of a bit-vector"),
        ("(bvredor n)", Sort, "not that of a bit-vector"),
        ("(bvredand u v)", Sort, "bvredand takes 1 argument, not 2"),
        ("((_ update box) s 1)", UnknownName, "box is not a selector"),
        ("((_ update width) s)", Sort, "(_ update width) takes 2 arguments, not 1"),
        ("((_ update width) n 1)", Sort, "argument 1 of width has the sort Int, not Shape"),
        ("((_ update width) s true)", Sort, "argument 2 of (_ update width) has the sort Bool, not Int"),
        ("(match s (((_ w h) 1)))", Syntax, "reserved word"),
        ("(match s ((_ _)))", UnknownName, "unknown symbol |_|"),
    ] {
        assert_fails(&format!("{DECLARATIONS} (assert (distinct {term}))"), kind, words);
    }
}

#[test]
fn a_declared_name_hides_an_abbreviation() {
    let script = "(declare-fun bvredor (Int) Bool) (assert (bvredor 1)) (get-assertions)";
    assert_eq!(answers(script), ["((bvredor 1))"]);
}

#[test]
fn the_argument_tells_selectors_of_one_name_apart() {
    let declarations =
        format!("{BOXES} (declare-datatype B ((b (value Int)))) (declare-const y B) (declare-const n Int)");
    assert_eq!(
        interpolant(&declarations, "(< (value x) n (value y))", "(< (value y) (value x))"),
        "(<= (value x) (- (value y) 2))"
    );
    let together = "(declare-datatypes ((A 0) (B 0)) (((a (value Int))) ((b (value Bool)))))";
    assert_eq!(answers(format!("{together} (assert (value (b (< (value (a 1)) 1)))) (check-sat)")), ["unsat"]);
    assert_fails(&format!("{together} (assert (value 1))"), Sort, "argument 1 of value has the sort Int, not A or B");
}

#[test]
fn only_selectors_of_different_datatypes_share_a_name() {
    assert_fails("(declare-datatype A ((a (value Int)) (b (value Int))))", Redeclared, "declared twice");
    assert_fails(&format!("{BOXES} (declare-datatype B ((value)))"), Redeclared, "already declared");
    assert_fails(&format!("{BOXES} (declare-datatype B ((b (a Int))))"), Redeclared, "already declared");
    assert_fails(&format!("{BOXES} (declare-const value Int)"), Redeclared, "already declared");
}

#[test]
fn a_pop_takes_away_only_its_own_selector() {
    let other = "(declare-datatype B ((b (value Bool))))";
    let uses = "(assert (= (value x) 1)) (get-assertions)";
    assert_eq!(answers(format!("{BOXES} (push) {other} (pop) {uses}")), ["((= (value x) 1))"]);
    let global = "(set-option :global-declarations true)";
    assert_eq!(answers(format!("(push) {other} {global} {BOXES} (pop) {uses}")), ["((= (value x) 1))"]);
    assert_eq!(answers(format!("(push) {BOXES} {other} (pop) (declare-const value Int) (check-sat)")), ["sat"]);
}

#[test]
fn a_shared_selector_name_takes_format_3() {
    let format = |selector: &str| {
        let script = format!(
            "{BOXES} (declare-datatype B ((b ({selector} Int)))) (declare-const y B)
            (assert (! (< (value x) ({selector} y)) :named P)) (assert (! (> (value x) ({selector} y)) :named Q))
            (check-sat) (get-interpolants P Q)"
        );
        maxdiff_certs::format3::decode(&run(script).certificates[0]).unwrap().0
    };
    assert_eq!([format("other"), format("value")], [2, 3]);
}
