//! The terms that the reader builds for what other solvers' scripts abbreviate.

use maxdiff_check::Problem;

use crate::format3::builder::Builder;

const DECLARATIONS: &str =
    "(declare-const bit (_ BitVec 1)) (declare-const x (_ BitVec 2)) (declare-const y (_ BitVec 2))
    (declare-datatype Shape ((dot) (box (width Int) (depth Real)))) (declare-const s Shape)";

fn builder() -> Builder {
    let shape = Builder::new().datatype("Shape", "((dot) (box (width Int) (depth Real)))");
    shape.with("bit", "W1").with("x y", "W2").with("s", "Shape")
}

fn script(commands: &str, assertion: &str) -> String {
    format!("{DECLARATIONS} {commands} (assert {assertion}) (check-sat)")
}

fn skips(script: &str) -> String {
    Problem::survey(script.as_bytes(), None).unwrap().skipped().iter().map(|skip| format!("{skip}\n")).collect()
}

#[test]
fn each_is_read_as_its_expansion() {
    for (written, expansion) in [
        ("(= x (bvite bit x y))", "(= x (ite (= bit #b1) x y))"),
        ("(= bit (bvredor x))", "(= bit (bvnot (bvcomp x #b00)))"),
        ("(= bit (bvredand x))", "(= bit (bvcomp x #b11))"),
        ("(= (bvsdiv_i x y) (bvurem_i x y))", "(= (bvsdiv x y) (bvurem x y))"),
        ("(distinct x)", "true"),
        ("(= s ((_ update width) s 3))", "(= s (ite (is-box s) (box 3 (depth s)) s))"),
        ("(= s ((_ update-field depth) s 3))", "(= s (ite (is-box s) (box (width s) 3.0) s))"),
        ("(match s (((box _ _) true) (_ false)))", "(ite (is-box s) true false)"),
        ("(match s ((dot true) ((box _ d) (< d 1))))", "(ite (is-dot s) true (< (depth s) 1.0))"),
    ] {
        let text = script("", written);
        assert!(builder().unsatisfiable(&[expansion]).is_about(&text), "{written}: {}", skips(&text));
        assert!(Problem::read(text.as_bytes(), None).unwrap().ambiguities().is_empty(), "{written}");
    }
}

#[test]
fn one_that_is_ill_sorted_is_skipped() {
    for written in [
        "(= x (bvite x x y))",
        "(bvite bit true false)",
        "(= bit (bvredor x y))",
        "(= bit (bvredand 1))",
        "(= s ((_ update width) s true))",
        "(= s ((_ update dot) s 1))",
        "(= x ((_ update width) x 1))",
        "(match s (((box _ _) (< _ 1)) (dot true)))",
    ] {
        assert!(!skips(&script("", written)).is_empty(), "{written}");
    }
}

#[test]
fn a_shared_selector_is_that_of_its_argument() {
    let line = "(declare-datatype Line ((line (width Bool)))) (declare-const l Line)";
    let both = || builder().datatype("Line", "((line (width Bool)))").with("l", "Line");
    assert!(both().unsatisfiable(&["(width l)"]).is_about(&script(line, "(width l)")));
    for commands in [line.to_owned(), format!("(push 1) {line} (pop 1)")] {
        assert!(builder().unsatisfiable(&["(< (width s) 0)"]).is_about(&script(&commands, "(< (width s) 0)")));
    }
    for declaration in [
        "(declare-datatype Line ((line (width Int)) (ray (width Int))))",
        "(declare-datatype Line ((width)))",
        "(declare-datatype Line ((line (dot Int))))",
        "(declare-fun width (Int) Int)",
    ] {
        assert!(skips(&script(declaration, "true")).contains("is already declared"), "{declaration}");
    }
}
