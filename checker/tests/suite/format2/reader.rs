//! How a script writes words, datatypes and products, and that the printed text reads back.

use maxdiff_certs::Theory::MaxdiffLia;
use maxdiff_certs::format2::{Op, WordOp};
use maxdiff_check::ErrorKind::{Limit, Name, OtherProblem, Script};
use maxdiff_check::{Options, Problem, Verdict, examine};

use super::builder::Builder;
use super::words::{ARITHMETIC, EXPANDED, PREDICATES};
use crate::builder::{assert_refused, valid};

const WORDS: &str = "(declare-const x (_ BitVec 4)) (declare-const y (_ BitVec 4)) (declare-const n Int)";
const LISTS: &str = "(declare-datatypes ((List 1) (Color 0)) ((par (T) ((nil) (cons (head T) (tail (List T)))))
    ((red) (green) (blue)))) (declare-const l (List Real)) (declare-const c Color) (declare-const n Int)";
const LIST: &str = "((nil) (cons (head Real) (tail (List Real))))";

fn words() -> Builder {
    Builder::new().with("x y", "W4")
}

fn lists() -> Builder {
    let b = Builder::new().datatype("(List Real)", LIST).datatype("Color", "((red) (green) (blue))");
    b.with("l", "(List Real)").with("c", "Color")
}

fn script(commands: &str, formula: &str) -> String {
    format!("{commands} (assert (! {formula} :named A)) (assert (! (not A) :named B)) (get-interpolants A B)")
}

/// Each row is `TEXT -> TERM`, or one text that is both. What the checker prints must be read as the term too.
#[track_caller]
fn reads(builder: &Builder, commands: &str, rows: &[&str]) {
    for row in rows {
        let (text, term) = row.split_once(" -> ").unwrap_or((row, row));
        let certificate = builder.clone().echoing(term);
        let verdict = certificate.against(&script(commands, text));
        let Verdict::Valid(printed) = &verdict else { panic!("{row}: {verdict:?}") };
        assert_eq!(certificate.against(&script(commands, &printed[1..printed.len() - 1])), verdict, "{row}");
    }
}

#[track_caller]
fn cannot_read(commands: &str, formula: &str, reason: &str) {
    assert_refused(Builder::new().echoing("p").against(&script(commands, formula)), Script, reason);
}

#[test]
fn every_operator_of_words() {
    let functions = [ARITHMETIC, EXPANDED, "bvand concat"].join(" ");
    functions.split(' ').for_each(|op| reads(&words(), WORDS, &[&format!("(= ({op} x y) ({op} y x))")]));
    PREDICATES.split(' ').for_each(|op| reads(&words(), WORDS, &[&format!("({op} x y)")]));
    let unary = "bvnot, bvneg, bvnego, ubv_to_int, sbv_to_int, (_ extract 2 1), (_ zero_extend 0), (_ sign_extend 3), \
        (_ repeat 2), (_ rotate_left 9), (_ rotate_right 1)";
    unary.split(", ").for_each(|op| reads(&words(), WORDS, &[&format!("(= ({op} x) ({op} y))")]));
}

#[test]
fn the_spellings_of_words() {
    let rows = [
        "(distinct x #xA #xa #b1010 (_ bv10 4) (_ bv26 4)) -> (distinct x #b1010 #b1010 #b1010 #b1010 #b1010)",
        "(= (concat x #b0) (_ bv1 5)) -> (= (concat x #b0) #b00001)",
        "(= (concat x y) #x0F) -> (= (concat x y) #b00001111)",
        "(= (bv2nat x) (bv2int y)) -> (= (ubv_to_int x) (ubv_to_int y))",
        "(= ((_ int2bv 4) n) ((_ nat2bv 4) 3)) -> (= ((_ int_to_bv 4) n) ((_ int_to_bv 4) 3))",
        "(= (bvadd x y x) (bvsub x y x)) -> (= (bvadd x y x) (bvsub (bvsub x y) x))",
        "(= (concat x y x) ((_ repeat 3) x)) -> (= (concat (concat x y) x) ((_ repeat 3) x))",
        "(let ((extract x) (bv1 y)) (= ((_ extract 3 0) bv1) (_ bv1 4))) -> (= ((_ extract 3 0) y) #b0001)",
        "(< (* n n 2) (div n n) (mod 1 n)) -> (and (< (* n n 2) (div n n)) (< (div n n) (mod 1 n)))",
    ];
    reads(&words(), WORDS, &rows);
    for (formula, reason) in [
        ("(= x #b)", "not a word"),
        ("(= x #x+1)", "not a word"),
        ("(= x #b1_0)", "not a word"),
        ("(= x #b101)", "= does not apply"),
        ("(= x (_ bv1 0))", "at least one bit"),
        ("(= x ((_ bv1 4) x))", "unknown function"),
        ("(= x ((_ rotate_left 4294967296) x))", "too large"),
        ("(= x (bvnand x y x))", "does not apply"),
        ("(= x (bvconcat x y))", "unknown symbol"),
        ("(= x (bvextract x))", "unknown symbol"),
        ("(let ((bvneg x)) (= x (bvneg y)))", "takes no arguments"),
    ] {
        cannot_read(WORDS, formula, reason);
    }
    assert_refused(words().echoing("p").against(&script("(declare-const w (_ BitVec 16385))", "p")), Limit, "16384");
}

#[test]
fn a_declaration_shadows_an_operator_of_words() {
    let own = format!("{WORDS} (declare-fun bvult ((_ BitVec 4) (_ BitVec 4)) Bool)");
    let b = words().echoing("(bvult x y)");
    assert_refused(b.against(&script(&own, "(bvult x y)")), OtherProblem, "no formula");
    let query = |between: &str| script(WORDS, "(bvult x y)").replace("(get-", &format!("{between} (get-"));
    assert_refused(b.against(&query("(declare-const bvult Int)")), Name, "hides the theory's meaning");
    assert_refused(b.against(&query("(declare-const bvult Nothing)")), Script, "bvult is unusable");
}

#[test]
fn bitwuzla_names_the_first_partition() {
    let ask = |commands: &str, names: &str| {
        let assertions = "(assert (! (bvult x y) :named A)) (assert (! (not A) :named B))";
        format!("{WORDS} {assertions} {commands} (check-sat) (get-interpolant ({names}))")
    };
    let b = words().echoing("(bvult x y)");
    assert_eq!(b.against(&ask("", "A")), valid("((bvult x y))"));
    assert_eq!(Problem::read(ask("", "A").as_bytes(), None).unwrap().queries()[0].spelling, "Bitwuzla");
    assert_refused(b.against(&ask("", "B")), OtherProblem, "no query");
    assert_refused(b.against(&ask("", "A x")), Script, "no assertion");
    assert_refused(b.against(&ask("(assert (! true :named A))", "A")), Script, "A is unusable");
    assert_refused(b.against(&ask("(assert (! nothing :interpolation-group A))", "A")), Script, "no assertion");
}

#[test]
fn the_spellings_of_datatypes() {
    let rows = [
        "(= l (cons 1.0 (as nil (List Real)))) -> (= l (cons 1.0 nil))",
        "(= l ((as cons (List Real)) n l)) -> (= l (cons (to_real n) l))",
        "(and ((_ is cons) l) (is-red c) (= c (as blue Color))) -> (and (is-cons l) (is-red c) (= c blue))",
        "(< (head (tail l)) ((as head Real) l)) -> (< (head (tail l)) (head l))",
        "(match l ((nil true) ((cons l t) (< l 0.0)))) -> (ite (is-nil l) true (< (head l) 0.0))",
        "(match l (((cons h t) (= t l)) (other (is-nil other)))) -> (ite (is-cons l) (= (tail l) l) (is-nil l))",
        "(match c ((nil (= nil red)) (red false))) -> (= c red)",
        "(< 0.0 (match c ((red 1) (green 2.0) (blue n)))) -> (< 0.0 (ite (is-red c) 1.0 (ite (is-green c) 2.0 (to_real n))))",
        "(< 0 (match c ((red 1) (rest 2) (blue 0.5)))) -> (< 0 (ite (is-red c) 1 2))",
    ];
    reads(&lists(), LISTS, &rows);
    let printed = "((= l ((as cons (List Real)) 1.0 (as nil (List Real)))))";
    assert_eq!(lists().echoing("(= l (cons 1.0 nil))").verdict(), valid(printed));
    for (formula, reason) in [
        ("(= l nil)", "unclear without `as`"),
        ("(= l (cons 1 l))", "does not apply"),
        ("(= l (as red (List Real)))", "not of sort"),
        ("(= n (head c))", "head"),
        ("((_ is red) l)", "no constructor"),
        ("((_ is head) l)", "no constructor"),
        ("(is-purple c)", "unknown symbol"),
        ("(match c ((red true) (green true)))", "has no case"),
        ("(match c ())", "has no case"),
        ("(match l (((cons h) true) (x true)))", "that many fields"),
        ("(match l (((cons h h) true) (x true)))", "bound twice"),
        ("(match n ((x true)))", "needs a datatype"),
    ] {
        cannot_read(LISTS, formula, reason);
    }
}

#[test]
fn a_declared_name_comes_before_a_tester() {
    let own = format!("{LISTS} (declare-fun is-red (Color) Bool)");
    assert_refused(lists().echoing("(is-red c)").against(&script(&own, "(is-red c)")), OtherProblem, "no formula");
}

#[test]
fn a_declaration_that_fails_binds_nothing() {
    for (declaration, reason) in [
        ("(declare-datatype D ((a (f D))))", "has no value"),
        ("(declare-datatype D ((a) (a)))", "already declared"),
        ("(declare-datatype D ((a) (n)))", "already declared"),
        ("(declare-datatype D (a b))", "expected a list"),
        ("(declare-datatype D ((a) (b (f (Array D Int)))))", "holds itself"),
        ("(declare-datatype D ((a) (b (f (Array (List D) Int)))))", "holds itself"),
        ("(declare-datatype P (par (T) ((mk (get T))))) (declare-datatype D ((a (f (P D)))))", "has no value"),
        ("(declare-datatype D (par (T) ((a) (b (f (D (List T)))))))", "must be parameters"),
        ("(declare-datatypes ((D 1)) (((a))))", "takes 1 arguments"),
        ("(declare-datatypes ((D 0) (E 0)) (((a))))", "one declaration for each"),
    ] {
        cannot_read(&format!("{LISTS} {declaration}"), "(= a a)", reason);
    }
    let nested = format!("{LISTS} (declare-datatype D ((a (f (List D)) (g (Array Color (List D))))))");
    assert!(Problem::read(script(&(nested + "(declare-const d D)"), "(is-nil (f d))").as_bytes(), None).is_ok());
}

#[test]
fn a_certificate_must_have_the_datatypes_of_its_query() {
    let claim = |sort: &str, constructors: &str| {
        Builder::new().datatype(sort, constructors).echoing("(= n 0)").against(&script(LISTS, "(= n 0)"))
    };
    assert_eq!(claim("(List Bool)", "((nil) (cons (head Bool) (tail (List Bool))))"), valid("((= n 0))"));
    for (sort, constructors) in [
        ("Color", "((red) (green))"),
        ("Color", "((green) (red) (blue))"),
        ("Color", "((red) (green) (blue (shade Int)))"),
        ("(Color Int)", "((red) (green) (blue))"),
        ("Other", "((red) (green) (blue))"),
        ("(List Int)", "((nil) (cons (head Bool) (tail (List Int))))"),
        ("(List Int)", "((nil) (cons (head Int) (tail (List Bool))))"),
        ("(List Int)", "((nil) (cons (first Int) (tail (List Int))))"),
    ] {
        assert_refused(claim(sort, constructors), OtherProblem, "no such datatype");
    }
}

#[test]
fn a_sort_that_is_declared_anew_is_another_datatype() {
    let declarations = ["(declare-datatype D ((a)))", "(declare-sort D 0)", "(declare-datatype D ((a) (b)))"];
    let level = |declaration| {
        let commands = format!("(push 1) {declaration} (declare-const x D) (declare-const y D)");
        script(&commands, "(= x y)") + "(pop 1)"
    };
    let problem = Problem::read(declarations.map(level).concat().as_bytes(), None).unwrap();
    let answered = |b: Builder| {
        examine(&b.with("x y", "D").echoing("(= x y)").bytes(), &Options::default().problem(&problem)).queries
    };
    assert_eq!(answered(Builder::new().datatype("D", "((a))")), [0]);
    assert_eq!(answered(Builder::new().datatype("D", "((a) (b))")), [2]);
    assert_eq!(answered(Builder::new()), [0, 1, 2]);
}

#[test]
fn a_global_datatype_ends_with_the_sorts_of_its_fields() {
    let commands = "(push 1) (declare-sort U 0) (set-option :global-declarations true)
        (declare-datatype D ((a) (b (f U)))) (pop 1) (declare-const x D)";
    cannot_read(commands, "(= x x)", "unusable");
}

#[test]
fn a_constructor_that_would_read_back_as_something_else_is_refused() {
    let b = Builder::of(MaxdiffLia).datatype("(Option Int)", "((undef) (some (value Int)))").with("o", "(Option Int)");
    assert_refused(b.echoing("(= o undef)").verdict(), Name, "hides");
    let b = Builder::new().datatype("D", "((t!1) (bvneg))").with("x", "W4").with("d", "D");
    assert_refused(
        b.clone().operator("minus", Op::Word(WordOp::Neg)).echoing("(= x (minus x))").verdict(),
        Name,
        "hides",
    );
    assert_eq!(b.echoing("(= (is-t!1 d) (is-t!1 d))").verdict(), valid("((let ((t!2 ((_ is t!1) d))) (= t!2 t!2)))"));
}
