//! Datatypes: how they are read and printed, what they mean, and their interpolants.

use maxdiff::ErrorKind::{Limit, Redeclared, Sort, Syntax, UnknownName, Unsupported};
use maxdiff::{Op, Solver, SortKind, Status, Theory};

use crate::{answers, assert_fails, interpolant, run};

const LIST: &str = "(declare-datatype List (par (T) ((nil) (cons (hd T) (tl (List T))))))
    (declare-const x (List Int)) (declare-const y (List Int)) (declare-const z (List Int)) (declare-const n Int)";
const COLOUR: &str = "(declare-datatype Colour ((red) (green) (blue)))";
const TREE: &str = "(declare-datatype Tree ((leaf) (node (children (Array Int Tree)))))
    (declare-const s Tree) (declare-const t Tree) (declare-const i Int)";

/// The status of a formula. A model is checked.
#[track_caller]
fn status(declarations: &str, formula: &str) -> String {
    answers(format!("(set-option :model-check-mode true) {declarations} (assert {formula}) (check-sat)")).concat()
}

/// Whether a sort has so many different values.
fn has_values(declarations: &str, sort: &str, count: usize) -> bool {
    let names: Vec<_> = (0..count).map(|n| format!("v{n}")).collect();
    let constants: String = names.iter().map(|name| format!("(declare-const {name} {sort})")).collect();
    status(&format!("{declarations} {constants}"), &format!("(distinct {})", names.join(" "))) == "sat"
}

#[test]
fn each_spelling_has_its_value() {
    for (term, value) in [
        ("(tl x)", "(as nil (List Int))"),
        ("(cons 2.5 (as nil (List Real)))", "((as cons (List Real)) (/ 5.0 2.0) (as nil (List Real)))"),
        ("(hd ((as cons (List Real)) 1 (as nil (List Real))))", "1.0"),
        ("(is-cons x)", "true"),
        ("((_ is nil) x)", "false"),
        ("(match x ((nil 0) ((cons n x) (+ n 1))))", "8"),
        ("(match (tl x) (((cons h t) h) (other 0.5) (nil true)))", "(/ 1.0 2.0)"),
        ("(match x ((whole (hd whole))))", "7"),
        ("(match green ((red blue) (green red) (blue green)))", "red"),
    ] {
        let script =
            format!("{LIST} {COLOUR} (assert (= x (cons 7 (as nil (List Int))))) (check-sat) (get-value ({term}))");
        assert_eq!(answers(script)[1], format!("(({term} {value}))"));
    }
}

#[test]
fn an_error_names_its_cause() {
    for (command, kind, words) in [
        ("(declare-datatype S ((more (rest S))))", Sort, "S has no value"),
        ("(declare-datatype S ())", Sort, "has no constructor"),
        ("(declare-datatype S (one two))", Syntax, "expected a list of a constructor's name and fields, found one"),
        ("(declare-datatype S ((one (f Int)) (two (f Int))))", Redeclared, "f is declared twice"),
        ("(declare-datatype S ((nil)))", Redeclared, "nil is already declared"),
        ("(declare-datatype List ((one)))", Redeclared, "the sort List is already declared"),
        ("(declare-datatypes () ((S one)))", Syntax, "SMT-LIB 2.5"),
        ("(declare-datatypes ((S 1)) (((one))))", Sort, "the arity 1 here, but 0 parameters"),
        ("(declare-datatypes ((S 0) (R 0)) (((one))))", Syntax, "names 2 datatypes, and defines 1"),
        ("(declare-datatype S (par (T) ((one) (two (f (S (List T)))))))", Unsupported, "must be parameters"),
        ("(declare-datatype S ((one) (set (f (Array S Bool)))))", Sort, "in the indexes of an array"),
        ("(assert (= x nil))", Sort, "write (as nil SORT)"),
        ("(assert (= x (cons true x)))", Sort, "argument 2 of cons has the sort (List Int), which does not fit"),
        ("(assert (= x (as nil Int)))", Sort, "nil is a constructor of List, not of Int"),
        ("(assert (= 1 (hd n)))", Sort, "argument 1 of hd has the sort Int, not List"),
        ("(assert (= x (cons 1)))", Sort, "cons takes 2 arguments, not 1"),
        ("(assert ((_ is hd) x))", UnknownName, "hd is not a constructor"),
        ("(assert (match x ((nil true))))", Sort, "no case for cons"),
        ("(assert (match n ((m true))))", Sort, "needs a term of a datatype"),
        ("(assert (match x (((cnos h t) true))))", Sort, "did you mean cons?"),
        ("(assert (match x (((cons h h) true) (nil true))))", Redeclared, "bound twice"),
        ("(assert (match x ((nil true) ((cons h t) h))))", Sort, "case 2 of match has the sort Int, not Bool"),
    ] {
        assert_fails(&format!("{LIST} {command}"), kind, words);
    }
    assert_fails(
        &format!("(set-logic QF_ARDLIA) {}", TREE.lines().next().unwrap()),
        Unsupported,
        "holds itself in an array",
    );
    let nest = |n| format!("(declare-datatype D{} ((c{n} (f{n} D{n}))))", n + 1);
    assert_fails(&format!("(declare-sort D0 0) {}", (0..=1000).map(nest).collect::<String>()), Limit, "1000 sorts");
}

#[test]
fn a_declaration_binds_all_its_names_or_none_and_ends_with_its_level() {
    let failed = run("(set-option :global-declarations true) (declare-datatype S ((one) (two (f Nat))))
        (declare-datatype S ((two) (one))) (declare-const s S) (assert (not (is-two s))) (check-sat) (get-value (s))");
    assert_eq!((failed.errors.len(), &*failed.lines[2]), (1, "((s one))"));
    let check = "(declare-const a S) (declare-const b S) (assert (distinct a b)) (check-sat)";
    let levels =
        ["((one))", "((one) (two))", "((one))"].map(|body| format!("(push) (declare-datatype S {body}) {check} (pop)"));
    assert_eq!(answers(levels.concat()), ["unsat", "sat", "unsat"]);
}

#[test]
fn a_selector_of_another_constructor_is_some_function() {
    assert_eq!(status(LIST, "(and (is-nil x) (= (hd x) 3) (= (tl x) x))"), "sat");
    assert_eq!(status(LIST, "(and (is-nil x) (is-nil y) (distinct (hd x) (hd y)))"), "unsat");
}

#[test]
fn finite_datatypes_are_counted() {
    let declarations = format!(
        "{COLOUR} (declare-datatype Unit ((unit))) (declare-datatype Pair (par (A B) ((pair (fst A) (snd B)))))
        (declare-datatype Option (par (T) ((none) (some (it T)))))"
    );
    for (sort, count) in [
        ("Colour", 3),
        ("(Option Colour)", 4),
        ("(Pair Bool (Option Unit))", 4),
        ("(Option (_ BitVec 2))", 5),
        ("(Option (Array Bool Bool))", 5),
        ("(Option (Array Int Unit))", 2),
        ("(Array Unit Colour)", 3),
        ("(Array (Option Unit) Bool)", 4),
    ] {
        assert!(has_values(&declarations, sort, count) && !has_values(&declarations, sort, count + 1), "{sort}");
    }
}

#[test]
fn recursive_datatypes_have_values_enough() {
    let declarations = format!(
        "{LIST} {TREE} (declare-datatypes ((Even 0) (Odd 0)) (((next (odd Odd)) (zero)) ((above (even Even)))))"
    );
    for sort in ["Odd", "Tree", "(List Bool)", "(List (Array Int Bool))"] {
        assert!(has_values(&declarations, sort, 30), "{sort}");
    }
    let (mut number, mut others) = ("m".to_owned(), String::new());
    for _ in 0..40 {
        number = format!("(succ {number})");
        others += &format!("(distinct k {number})");
    }
    let numbers = "(declare-datatype Nat ((zero) (succ (pred Nat)))) (declare-const m Nat) (declare-const k Nat)";
    assert_eq!(status(numbers, &format!("(and (distinct m k) {others})")), "sat");
}

#[test]
fn writes_can_cover_every_index() {
    let status = |sort: &str| {
        let array = format!("(as const (Array {sort} Int))");
        let declarations =
            format!("{LIST} {COLOUR} (declare-const i {sort}) (declare-const j {sort}) (declare-const k {sort})");
        status(&declarations, &format!("(= (store (store (store ({array} 0) i 1) j 1) k 1) ({array} 1))"))
    };
    assert_eq!(["Colour", "(List Bool)", "(Array Bool Colour)"].map(status), ["sat", "unsat", "unsat"]);
}

#[test]
fn no_value_is_part_of_itself() {
    assert_eq!(status(LIST, "(and (= x (cons 1 y)) (= (tl y) x))"), "sat");
    assert_eq!(status(LIST, "(and (= x (cons 1 y)) (= (tl y) x) (not (is-nil y)))"), "unsat");
    assert_eq!(status(TREE, "(and (is-node s) (= (select (children s) i) t) (is-node t))"), "sat");
    assert_eq!(status(TREE, "(and (is-node s) (= (select (children s) i) s))"), "unsat");
    assert_eq!(status(TREE, "(= s (node (store ((as const (Array Int Tree)) s) i leaf)))"), "unsat");
    let pairs = "(declare-datatype P ((end) (two (both (Array Bool P))))) (declare-const p P) (declare-const b Bool)";
    assert_eq!(status(pairs, "(= p (two (store (store ((as const (Array Bool P)) p) b end) true end)))"), "sat");
}

#[test]
fn a_long_list_is_no_deep_recursion() {
    let list = "(cons true ".repeat(20_000) + "b" + &")".repeat(20_000);
    let declarations = format!("{LIST} (declare-const a (List Bool)) (declare-const b (List Bool))");
    assert_eq!(status(&declarations, &format!("(= a {list})")), "sat");
}

#[test]
fn interpolants_use_the_constructors_and_selectors() {
    assert_eq!(interpolant(LIST, "(= x (cons n y))", "(is-nil x)"), "(not ((_ is nil) x))");
    assert_eq!(interpolant(LIST, "(and (= x (cons n y)) (> n 0))", "(= x (cons 0 z))"), "(> (hd x) 0)");
    interpolant(LIST, "(= x (cons 1 (cons n y)))", "(and (= y (cons 2 z)) (= z x))");
}

#[test]
fn the_library_builds_and_inspects_datatypes() {
    let mut solver = Solver::new(Theory::SmtLib);
    let int = solver.int_sort();
    assert_eq!(solver.declare_datatypes("(declare-datatype Reply ((no))) (exit)").unwrap_err().kind(), Syntax);
    solver.declare_datatypes("(declare-datatype Reply ((refused) (granted (quota Int))))").unwrap();
    let sort = solver.parse_sort("Reply").unwrap();
    let constructors = vec![("refused".into(), vec![]), ("granted".into(), vec![("quota".into(), int)])];
    assert_eq!(
        solver.sort_kind(sort),
        Ok(SortKind::Datatype { name: "Reply".into(), arguments: vec![], constructors })
    );
    let (reply, five) = (solver.declare_const("reply", sort).unwrap(), solver.int(5));
    let [is_granted, quota] = [Op::Tester(1), Op::Selector(1, 0)].map(|op| solver.apply(op, &[reply]).unwrap());
    assert_eq!([is_granted, quota].map(|term| solver.op(term).unwrap()), [Op::Tester(1), Op::Selector(1, 0)]);
    for (op, arg) in
        [(Op::Tester(2), reply), (Op::Selector(0, 0), reply), (Op::Tester(0), five), (Op::Constructor(sort, 1), reply)]
    {
        assert_eq!(solver.apply(op, &[arg]).unwrap_err().kind(), Sort);
    }
    let is_five = solver.apply(Op::Eq, &[quota, five]).unwrap();
    [is_granted, is_five].into_iter().for_each(|formula| _ = solver.assert(formula).unwrap());
    assert_eq!(solver.check(), Status::Sat);
    assert_eq!(solver.value(reply), solver.apply(Op::Constructor(sort, 1), &[five]));
}
