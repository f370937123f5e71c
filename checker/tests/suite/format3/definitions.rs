//! Attempts to pass assertions that have no model for satisfiable, each beside its honest twin.

use maxdiff_certs::format2::{self, Op::Core};
use maxdiff_certs::format3::{Certificate, Claim, Definition};
use maxdiff_certs::{Op, Symbol, SymbolId, TermId, Theory};
use maxdiff_check::ErrorKind::*;

use super::builder::{Builder, Built};

fn sat(assertions: &[&str], definitions: &[(&str, &str)], uses: &[(u32, &str)]) -> Built {
    Builder::new().satisfiable(assertions, definitions, uses)
}

#[test]
fn each_assertion_must_follow() {
    sat(&["(< x 3)", "(< 1 x)"], &[("x", "2")], &[(0, "")]).proves("sat");
    sat(&["(< x 3)", "(< 2 x)"], &[("x", "2")], &[(0, "")]).does_not_follow();
    sat(&[], &[], &[]).proves("sat");
    Builder::new().unsatisfiable(&["(< x 3)", "(< 2 x)"]).proves("unsat");
    Builder::new().unsatisfiable(&["(< x 3)", "(< 1 x)"]).does_not_follow();
    Builder::new().unsatisfiable(&[]).does_not_follow();
}

#[test]
fn an_assertion_has_no_variables() {
    for mut built in [sat(&["true"], &[], &[]), Builder::new().unsatisfiable(&["false"])] {
        if let Claim::Satisfiable { assertions, .. } | Claim::Unsatisfiable { assertions, .. } = &mut built.0.claim {
            assertions[0].variables.push(SymbolId(0));
        }
        built.is_refused(Shape, "an assertion has variables");
    }
}

#[test]
fn each_symbol_is_defined_once() {
    sat(&["false"], &[("x", "1"), ("x", "2")], &[(0, ""), (1, "")]).is_refused(Name, "x is defined twice");
    sat(&["false"], &[("(f x)", "1"), ("(f y)", "2")], &[(0, "0"), (1, "0")]).is_refused(Name, "defined twice");
    sat(&["(= x x)"], &[], &[]).is_refused(Name, "x is not defined");
    sat(&["(= x 1)"], &[("x", "1")], &[(1, "")]).is_refused(Dangling, "definition 1");
}

#[test]
fn a_body_has_no_symbol_but_its_parameters() {
    sat(&["(= (f 1) 2)"], &[("(f x)", "(+ x 1)")], &[(0, "1")]).proves("sat");
    sat(&["false"], &[("x", "(+ x 1)")], &[(0, "")]).is_refused(Name, "mentions x");
    sat(&["false"], &[("x", "(+ y 1)"), ("y", "x")], &[(0, ""), (1, "")]).is_refused(Name, "mentions x");
    sat(&["false"], &[("(f x)", "(+ (f x) 1)")], &[(0, "0")]).is_refused(Name, "mentions (f x)");
}

#[test]
fn parameters_are_distinct_constants() {
    sat(&["false"], &[("(f (* 0 x))", "x")], &[]).is_refused(Name, "not a declared constant");
    sat(&["false"], &[("(f (g x))", "x")], &[]).is_refused(Name, "not a declared constant");
    sat(&["false"], &[("(f 0)", "1")], &[]).is_refused(Name, "not a declared constant");
    sat(&["false"], &[("(div x x)", "1")], &[]).is_refused(Name, "x is bound twice");
}

#[test]
fn values_have_the_right_sorts() {
    sat(&["(< 0 x)", "(< x 1)"], &[("x", "1/2")], &[(0, "")]).is_refused(Term, "does not apply to (Int Real)");
    sat(&["true"], &[("(f x)", "0")], &[(0, "1/2")]).is_refused(Term, "the right sort");
    sat(&["true"], &[("(f x)", "0")], &[(0, "")]).is_refused(Term, "the right sort");
    sat(&["true"], &[("(f x)", "0")], &[(0, "1 2")]).is_refused(Term, "the right sort");
}

#[test]
fn only_what_the_theory_leaves_open_is_defined() {
    let option = || Builder::new().datatype("Option", "((none) (some (value Int)))").with("o", "Option");
    let heads = [("(+ x y)", "0"), ("(select a x)", "0"), ("1", "0"), ("true", "false"), ("#b0", "#b1")];
    for definition in heads.into_iter().chain([("none", "(some 1)"), ("(some x)", "none"), ("(is-none o)", "true")]) {
        option().satisfiable(&["false"], &[definition], &[]).is_refused(Name, "does not leave");
    }
    let claim = |assertion, argument| option().satisfiable(&[assertion], &[("(value o)", "5")], &[(0, argument)]);
    claim("(or (is-some none) (= (value none) 5))", "none").proves("sat");
    claim("(= (value (some 1)) 5)", "(some 1)").does_not_follow();
    let claim =
        |assertion| sat(&[assertion], &[("(@diff a b)", "4"), ("c", "((as const (Array Int Int)) 0)")], &[(0, "c c")]);
    claim("(= (@diff c c) 4)").proves("sat");
    let arrays = "((as const (Array Int Int)) 0) (store ((as const (Array Int Int)) 0) 1 1)";
    sat(&[&format!("(= (@diff {arrays}) 4)")], &[("(@diff a b)", "4")], &[(0, arrays)]).does_not_follow();
}

#[test]
fn division_is_defined_at_zero_only_and_is_a_function_there() {
    let claim = |assertion, uses| sat(&[assertion], &[("(div x y)", "7")], uses);
    claim("(= (div 1 0) 7)", &[(0, "1 0")]).proves("sat");
    claim("(= (div 1 1) 7)", &[(0, "1 1")]).does_not_follow();
    claim("(= (mod 1 0) 7)", &[(0, "1 0")]).does_not_follow();
    sat(&["(= (div 1 0) 0)"], &[], &[]).does_not_follow();
    sat(&["(distinct (div 1 0) (div 1 (- 1 1)))"], &[("(div x y)", "7")], &[(0, "1 0")]).does_not_follow();
    sat(&["false"], &[("(div x y)", "1"), ("(div y x)", "2")], &[]).is_refused(Name, "defined twice");
}

#[test]
fn no_operator_is_defined_through_itself() {
    let circular = |built: Built| built.is_refused(Name, "uses itself or a later definition");
    circular(sat(&["false"], &[("(div x y)", "(+ (div x y) 1)")], &[(0, "0 0")]));
    circular(sat(&["false"], &[("(div x y)", "(+ (div x 0) 1)")], &[(0, "0 0")]));
    circular(sat(&["false"], &[("(div x y)", "(+ (mod x y) 1)"), ("(mod x y)", "(div x y)")], &[]));
    circular(sat(&["false"], &[("(@diff a b)", "(+ (@diff a b) 1)")], &[]));
    sat(&["(= (mod 1 0) 3)"], &[("(div x y)", "3"), ("(mod x y)", "(div x y)")], &[(0, "1 0"), (1, "1 0")])
        .proves("sat");

    let undef = |body| Builder::of(Theory::MaxdiffLia).satisfiable(&["true"], &[("(as undef Int)", body)], &[(0, "")]);
    undef("5").proves("sat");
    circular(undef("(+ (as undef Int) 1)"));
    circular(undef("(+ (select (as empty (Array Int Int)) 0) 1)"));
    circular(undef("(ite (= (store (as empty (Array Int Int)) 0 1) (as empty (Array Int Int))) 0 1)"));
    circular(undef("((_ diff 2) (as empty (Array Int Int)) (as empty (Array Int Int)))"));
}

#[test]
fn values_that_share_a_long_chain_are_walked_once() {
    let mut built = sat(&[], &[("x", "(div 1 0)")], &[]);
    let Certificate { symbols, terms, claim: Claim::Satisfiable { definitions, .. }, .. } = &mut built.0 else {
        unreachable!("the builder made this claim")
    };
    let x = symbols.last().unwrap().clone();
    for number in 0..20_000 {
        let (previous, head) = (definitions[number].body, TermId(terms.len() as u32));
        terms.push(format2::Term { op: Core(Op::Apply(SymbolId(symbols.len() as u32))), args: Vec::new() });
        terms.push(format2::Term { op: Core(Op::Abs), args: vec![previous] });
        symbols.push(Symbol { name: format!("x{number}"), ..x.clone() });
        definitions.push(Definition { head, body: TermId(head.0 + 1) });
    }
    built.proves("sat");
}

#[test]
fn only_selectors_share_a_name() {
    let both = |first, second| Builder::new().datatype("A", first).datatype("B", second).unsatisfiable(&["false"]);
    both("((a1 (size Int)))", "((b1 (size Bool)))").proves("unsat");
    both("((a1 (size Int)))", "((a1 (weight Int)))").is_refused(Name, "a1 is not fresh");
    both("((a1 (size Int)))", "((size))").is_refused(Name, "size is not fresh");
    both("((a1 (size Int)) (a2 (size Int)))", "((b1))").is_refused(Name, "size is not fresh");
    both("((a1 (P Int)))", "((b1))").is_refused(Name, "P is not fresh");
}
