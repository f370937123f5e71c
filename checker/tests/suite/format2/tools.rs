//! The views of a certificate of format 2, and the Z3 method on its own.

use maxdiff_check::{ErrorKind, Options, check, diff, obligations, show, to_json};

use super::builder::Builder;
use super::datatypes::cycle;
use super::products::substitution;
use super::words::below_zero;
use crate::builder::{assert_refused, strictest, valid};

#[test]
fn json_is_the_same_certificate() {
    for b in [below_zero(8, "bvult", false), cycle("(is-wrap x)"), substitution("*")] {
        let json = to_json(&b.bytes()).unwrap();
        assert!(json.starts_with(r#"{"format":2,"#) && to_json(json.as_bytes()).unwrap() == json);
        assert_eq!(check(json.as_bytes(), &strictest()), valid("(false)"));
        let relabelled = json.replacen(":2,", ":1,", 1);
        assert_refused(check(relabelled.as_bytes(), &strictest()), ErrorKind::Encoding, "malformed");
    }
}

#[test]
fn datatypes_and_their_instances_are_shown() {
    let text = show(&cycle("(is-wrap x)").bytes()).unwrap();
    let datatypes = "datatypes\n  Tree = leaf | (wrap (inner Tree)) | (node (label Bool) (kids (Array Bool Tree)))\n";
    let instance =
        "  acyclic: no value is a proper part of itself\n    (or (not (= x (inner x))) (not ((_ is wrap) x)))\n";
    assert!(text.contains(datatypes) && text.contains(instance) && !text.contains("  wrap :"), "{text}");
}

#[test]
fn a_changed_datatype_is_a_change() {
    let [old, new] = ["((a))", "((a) (b (f W8)))"].map(|each| Builder::new().datatype("D", each).echoing("p").bytes());
    let expected = "the problem changed: the datatypes\n  - D = a\n  + D = a | (b (f (_ BitVec 8)))\n";
    assert_eq!(diff(&old, &new, &Options::default()).unwrap().unwrap(), expected);
}

#[test]
fn obligations_have_free_functions_only() {
    let script = &obligations(&substitution("*").bytes()).unwrap()[0];
    assert!(
        script.contains("(set-logic QF_UFLIA)") && script.contains("(assert (= (_!2 y!1 2) (* y!1 2)))"),
        "{script}"
    );
    let script = &obligations(&below_zero(8, "bvult", false).bytes()).unwrap()[0];
    assert!(script.contains("(declare-sort BitVec_8!") && !script.contains("(_ ") && !script.contains('#'), "{script}");
}

#[cfg(feature = "z3")]
#[test]
fn z3_knows_only_the_instances() {
    let verdict = |b: Builder| check(&b.bytes(), &Options::default().method(maxdiff_check::Method::Z3));
    let without_steps = |mut b: Builder| {
        b.old.cert.implications[0].steps.clear();
        b
    };
    assert_eq!(verdict(without_steps(below_zero(8, "bvult", false))), valid("(false)"));
    let b = || Builder::new().with("s", "W4").datatype("D", "((a) (b))");
    let unproved =
        ["(bvult s s)", "(= #b0 #b1)", "(= a b)", "(< (* x x) 0)"].map(|formula| b().refuting(&[formula], &[]));
    for forged in unproved.into_iter().chain([below_zero(8, "bvslt", true), cycle("(is-leaf x)")]) {
        assert_refused(verdict(forged), ErrorKind::Counterexample, "partition 1");
    }
}

#[cfg(feature = "z3")]
#[test]
fn strength_is_judged_in_the_new_theories() {
    let b = Builder::new().with("s t", "W4").with("l", "List").with("k", "Box").with("e", "(Array W4 List)");
    let b =
        b.datatype("Box", "((box (cells (Array W4 List))))").datatype("List", "((nil) (cons (head W4) (tail List)))");
    for (old, new, judgement) in [
        ("(bvule s t)", "(bvult s t)", "is stronger"),
        ("(bvslt s t)", "(bvult s t)", "neither implies the other"),
        ("(bvuaddo s t)", "(bvult (bvadd s t) s)", "is equivalent"),
        ("(bvsdivo s t)", "(and (bvnego s) (= t #b1111))", "is equivalent"),
        ("(= (bvudiv s #b0000) t)", "(= (bvnot t) #b0000)", "is equivalent"),
        ("(= ((_ rotate_left 5) s) t)", "(= ((_ rotate_right 3) s) t)", "is equivalent"),
        ("(= l (cons s nil))", "(is-cons l)", "is weaker"),
        ("(= l nil)", "(not (is-cons l))", "is equivalent"),
        ("(= k (box e))", "(= (cells k) e)", "is equivalent"),
        ("(< 0 x)", "(< 0 (* x x))", "is weaker"),
        ("(= y 0)", "(and (= y 0) (= (div x y) (div x 0)))", "is equivalent"),
    ] {
        let [before, after] = [old, new].map(|formula| b.clone().echoing(formula).bytes());
        let text = diff(&before, &after, &Options::default()).unwrap().unwrap();
        assert!(text.contains(judgement), "{text}");
    }
}
