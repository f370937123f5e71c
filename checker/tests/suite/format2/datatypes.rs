//! The rules of datatypes hold for all small trees, and only well-founded datatypes are accepted.

use maxdiff_certs::Theory::MaxdiffLia;
use maxdiff_certs::format2::Op;
use maxdiff_check::ErrorKind::{Dangling, Name, Proof, Term, Theory};
use maxdiff_check::Verdict;

use super::builder::Builder;
use super::values::Value::{self, Bool, Tree};
use super::values::holds;
use crate::builder::{assert_refused, valid};

const TREE: &str = "((leaf) (wrap (inner Tree)) (node (label Bool) (kids (Array Bool Tree))))";

fn builder() -> Builder {
    Builder::new().datatype("Tree", TREE).with("x y", "Tree").with("a", "(Array Bool Tree)")
}

fn arrays(cells: &[Value]) -> Vec<Value> {
    cells.iter().flat_map(|a| cells.iter().map(|b| Tree("array", vec![a.clone(), b.clone()]))).collect()
}

fn trees(depth: u32) -> Vec<Value> {
    let mut all = vec![Tree("leaf", Vec::new())];
    if depth > 0 {
        let lower = trees(depth - 1);
        all.extend(lower.iter().map(|inner| Tree("wrap", vec![inner.clone()])));
        all.extend(arrays(&lower).iter().flat_map(|a| [false, true].map(|p| Tree("node", vec![Bool(p), a.clone()]))));
    }
    all
}

fn always(formula: &str) -> bool {
    let bools = vec![Bool(false), Bool(true)];
    holds(formula, &[("x", trees(2)), ("a", arrays(&trees(1))), ("p", bools.clone()), ("q", bools)])
}

#[test]
fn the_axioms_hold() {
    let mut rules: Vec<String> = "cases t x, test t leaf, test t (wrap x), test t (node p a), field t (wrap x) j 0, \
        field t (node p a) j 0, field t (node p a) j 1, acyclic t x part (inner x), \
        acyclic t x part (inner (inner x)), acyclic t x part (select (kids x) p), \
        acyclic t (inner x) part (inner (inner x)), acyclic t (wrap x) part (inner (wrap x)), \
        acyclic t x part (select (kids (inner (select (kids x) p))) q)"
        .split(", ")
        .map(str::to_owned)
        .collect();
    for k in 0..3 {
        rules.push(format!("rebuild t x k {k}"));
        rules.extend((0..3).filter(|&l| l != k).map(|l| format!("exclusive t x k {k} l {l}")));
    }
    for rule in rules {
        let clause = builder().clause(&format!("(datatype {rule})")).unwrap();
        assert!(always(&clause), "{rule}: {clause}");
        assert!(matches!(builder().using(&format!("(datatype {rule})")), Verdict::Valid(_)), "{rule}");
    }
}

#[test]
fn the_trees_tell_a_wrong_clause() {
    assert!(!always("(not (= (inner x) x))") && !always("(not (= (select (kids x) p) x))"));
    assert!(!always("(or ((_ is leaf) x) ((_ is wrap) x))") && !always("(= x (wrap (inner x)))"));
}

#[test]
fn an_instance_of_another_form_is_refused() {
    for (rule, kind) in [
        ("cases t p", Proof),
        ("exclusive t x k 1 l 1", Proof),
        ("exclusive t x k 1 l 3", Dangling),
        ("rebuild t x k 3", Dangling),
        ("test t x", Proof),
        ("test t (inner x)", Proof),
        ("field t x j 0", Proof),
        ("field t (wrap x) j 1", Dangling),
        ("acyclic t x part x", Proof),
        ("acyclic t x part (inner y)", Proof),
        ("acyclic t x part (wrap (inner x))", Proof),
        ("acyclic t x part (select (store (kids x) p x) p)", Proof),
        ("acyclic t x part (select a (label x))", Proof),
        ("acyclic t x part (label x)", Term),
        ("acyclic t a part (kids (select a p))", Proof),
    ] {
        assert_refused(builder().using(&format!("(datatype {rule})")), kind, "instance 0");
    }
}

/// Refutes that `x` is its own `inner`, which needs that it is a `wrap`.
pub fn cycle(premise: &str) -> Builder {
    let rule = "(datatype acyclic t x part (inner x))";
    let steps = [rule, "(assume (= x (inner x)))", &format!("(assume {premise})"), "(resolve 0 1 2)"];
    builder().refuting(&["(= x (inner x))", premise], &steps)
}

#[test]
fn a_selector_means_nothing_on_another_constructor() {
    assert_eq!(cycle("(is-wrap x)").verdict(), valid("(false)"));
    assert_refused(cycle("(is-leaf x)").verdict(), Proof, "step 3");
}

fn declaring(builder: Builder, datatypes: &[(&str, &str)]) -> Verdict {
    datatypes.iter().fold(builder, |b, (sort, constructors)| b.datatype(sort, constructors)).echoing("p").verdict()
}

#[test]
fn well_formed_datatypes() {
    for datatypes in [
        &[("A", "((a (f B)))"), ("B", "((b (g A)) (c (h C)))"), ("C", "((d (i (Array Int U))))")][..],
        &[("(List Int)", "((nil) (cons (head Int)))"), ("(List Bool)", "((nil) (cons (head Bool)))")],
        &[("A", "((a) (b (f (Array B A))))"), ("B", "((c) (d (g B)))")],
    ] {
        assert_eq!(declaring(Builder::new(), datatypes), valid("(p)"));
    }
    assert_eq!(declaring(Builder::of(MaxdiffLia), &[("A", "((a (f (Array Int W8))) (b (g A)))")]), valid("(p)"));
}

#[test]
fn ill_formed_datatypes() {
    for (datatypes, kind, reason) in [
        (&[("A", "()")][..], Term, "A has no value"),
        (&[("A", "((a (f A)))")], Term, "A has no value"),
        (&[("A", "((a (f B)))"), ("B", "((b (g (Array Int A))))")], Term, "A has no value"),
        (&[("A", "((a) (b (f (Array A Bool))))")], Theory, "holds itself"),
        (&[("A", "((a) (b (f (Array (Array Int B) Bool))))"), ("B", "((c (g A)))")], Theory, "holds itself"),
        (&[("Int", "((a))")], Term, "cannot be made a datatype"),
        (&[("W1", "((a))")], Term, "cannot be made a datatype"),
        (&[("A", "((a))"), ("A", "((b))")], Term, "cannot be made a datatype"),
        (&[("A", "((a) (a))")], Name, "not fresh"),
        (&[("A", "((a (f Int)) (b (f Int)))")], Name, "not fresh"),
        (&[("A", "((a))"), ("B", "((a))")], Name, "not fresh"),
        (&[("A", "((x))")], Name, "not fresh"),
        (&[("A", "((true))")], Name, "no symbol can be called"),
        (&[("A", "((a (f|g Int)))")], Name, "no symbol can be called"),
    ] {
        assert_refused(declaring(Builder::new().with("x", "Int"), datatypes), kind, reason);
    }
    let through_cells = [("A", "((a) (b (f (Array Int A))))")];
    assert_refused(declaring(Builder::of(MaxdiffLia), &through_cells), Theory, "holds itself");
}

#[test]
fn operators_must_exist_and_fit() {
    for op in [Op::Constructor(1, 0), Op::Tester(0, 3), Op::Selector(0, 0, 0), Op::Selector(0, 3, 0)] {
        assert_refused(builder().operator("o", op).echoing("(= (o x) x)").verdict(), Dangling, "term ");
    }
    for formula in ["(= (wrap p) x)", "(= wrap x)", "(is-leaf p)", "(label x y)"] {
        assert_refused(builder().echoing(formula).verdict(), Term, "does not apply");
    }
}

#[test]
fn an_interpolant_may_use_any_constructor() {
    let formula = "(is-wrap (wrap leaf))";
    let mut b =
        builder().refuting(&["false"], &["(assume false)", "(definition false 0)", "(resolve 0 1)"]).claiming(formula);
    b.old.cert.partitions[1].formulas = b.old.terms(&["false"]);
    assert_eq!(b.verdict(), valid("(((_ is wrap) (wrap leaf)))"));
}
