//! How the text of a term is read.

use maxdiff_certs::Theory::{self, MaxdiffLia, MaxdiffLra, SmtLib};
use maxdiff_check::{ErrorKind, Problem, Verdict};

use crate::builder::{Builder, EXAMPLE, assert_refused, example, valid};

const DECLARATIONS: &str = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
    (declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const u Real) (declare-const v Real)
    (declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-fun f (Int) Int)";

fn script(logic: &str, commands: &str, formula: &str) -> String {
    format!(
        "(set-logic {logic}) {DECLARATIONS} {commands}
         (assert (! {formula} :named A)) (assert (! (not A) :named B)) (get-interpolants A B)"
    )
}

/// Each row is `TEXT -> TERM`, the term as the builder takes it.
#[track_caller]
fn reads(builder: &Builder, logic: &str, commands: &str, rows: &[&str]) {
    for row in rows {
        let (text, term) = row.split_once(" -> ").unwrap();
        let verdict = builder.clone().echoing(term).against(script(logic, commands, text));
        assert!(matches!(verdict, Verdict::Valid(_)), "{row}: {verdict:?}");
    }
}

#[track_caller]
fn reads_in(theory: Theory, logic: &str, rows: &[&str]) {
    reads(&Builder::new(theory), logic, "", rows);
}

#[track_caller]
fn cannot_read(logic: &str, commands: &str, formula: &str, reason: &str) {
    assert_refused(example().against(script(logic, commands, formula)), ErrorKind::Script, reason);
}

#[test]
fn chains_are_split_and_nothing_is_simplified() {
    reads_in(
        SmtLib,
        "ALL",
        &[
            "(and (and) (or p) (not (not true))) -> (and (and) (or p) (not (not true)))",
            "(< (+ x) (- 1) (* 2 3 y)) -> (and (< (+ x) (- 1)) (< (- 1) (* 2 3 y)))",
            "(iff p q r) -> (and (= p q) (= q r))",
            "(distinct x y z) -> (distinct x y z)",
            "(xor p q r) -> (xor (xor p q) r)",
            "(=> p q (implies q r)) -> (=> p (=> q (=> q r)))",
            "(= (div x 2 3) (mod (abs y) 0)) -> (= (div (div x 2) 3) (mod (abs y) 0))",
            "(= (rem x 2) (rem y (- 3))) -> (= (mod x 2) (- (mod y (- 3))))",
            "((_ divisible 3) x) -> (divisible x 3)",
            "(= (as |x| Int) ((as f Int) -1)) -> (= x (f (- 1)))",
            "(= (@diff a ((as const (Array Int Int)) 0)) 007) -> (= (@diff a ((as const (Array Int Int)) 0)) 7)",
        ],
    );
}

#[test]
fn integers_become_reals_where_reals_are_expected() {
    reads_in(
        SmtLib,
        "QF_LIRA",
        &[
            "(< 1 x 2.50) -> (and (< 1.0 (to_real x)) (< (to_real x) 5/2))",
            "(= u (- 1)) -> (= u (to_real (- 1)))",
            "(= (/ x 2 3) -0.5) -> (= (/ (/ (to_real x) 2.0) 3.0) (- 1/2))",
            "(= (ite p 1 u) (to_real 1)) -> (= (ite p 1.0 u) (to_real 1))",
            "(is_int (to_int (to_real u))) -> (is_int (to_real (to_int u)))",
        ],
    );
    for logic in ["QF_LRA", "QF_UFNRA", "QF_RDL"] {
        reads_in(SmtLib, logic, &["(< (- 1) 2) -> (< (- 1.0) 2.0)"]);
    }
    let mut b = Builder::new(SmtLib);
    b.declare("g", &["Real", "Bool"]);
    b.declare("c", &["(Array Real Real)"]);
    let commands = "(declare-fun g (Real) Bool) (declare-const c (Array Real Real)) (define-fun h ((w Real)) Real 1)";
    let rows = [
        "(g (select (store c x 1) (h x))) -> (g (select (store c (to_real x) 1.0) 1.0))",
        "(and (g 1) (= c ((as const (Array Real Real)) 0))) -> (and (g 1.0) (= c ((as const (Array Real Real)) 0.0)))",
    ];
    reads(&b, "ALL", commands, &rows);
}

#[test]
fn binders_and_definitions_are_expanded() {
    let commands = "(define-fun less ((x Int) (y Int)) Bool (< x y))
        (define-fun more ((x Int) (y Int)) Bool (less y x))
        (define-fun same ((x Int) (y Int)) Bool (less x y))
        (define-fun under ((y Int)) Bool (less y x))
        (define-fun scale ((k Int) (n Int)) Int (* k n))
        (define-const two Int 2)
        (define-sort Map (V K) (Array K V))
        (define-sort Table (V) (Map V Int))";
    reads(
        &Builder::new(SmtLib),
        "ALL",
        commands,
        &[
            "(let ((x y) (y x)) (< x y)) -> (< y x)",
            "(and (let ((p q)) (let ((p (not p))) p)) p) -> (and (not q) p)",
            "(and (more x z) (same z y)) -> (and (< z x) (< z y))",
            "(let ((x z)) (under x)) -> (< z x)",
            "(= (scale two x) (scale y 3)) -> (= (* 2 x) (* y 3))",
            "(or (! p :weight 3 :named n :pattern (a b)) (not n)) -> (or p (not p))",
            "(= (as a (Table Int)) b) -> (= a b)",
            "(= (select ((as const (Table Bool)) p) 0) q) -> (= (select ((as const (Array Int Bool)) p) 0) q)",
        ],
    );
    cannot_read("ALL", commands, "(less x)", "takes 2 arguments");
    cannot_read("ALL", commands, "(less x p)", "wrong sort");
}

#[test]
fn the_symbols_of_maxdiff() {
    let rows = [
        "(< (diff a b) ((_ diff 1) a b)) -> (< (diff a b) ((_ diff 1) a b))",
        "(= (len (as empty (Array Int Int))) (as undef Int)) -> (= (len (as empty (Array Int Int))) (as undef Int))",
        "(let ((len x)) (< len (len a))) -> (< x (len a))",
    ];
    reads_in(MaxdiffLia, "QF_ARDLIA", &rows);
    let constants = "(declare-const len Int) (declare-const empty Int) (define-fun diff ((n Int)) Int n)";
    let rows = ["(< (diff len) (len (as empty (Array Int Int))) empty) -> \
                 (and (< user:len (len (as empty (Array Int Int)))) (< (len (as empty (Array Int Int))) empty))"];
    reads(&Builder::new(MaxdiffLia), "QF_ARDLIA", constants, &rows);

    let reals = "(set-logic QF_ARDLRA) (declare-const a (Array Real Int)) (define-const p Bool (< (len a) 1))
                 (get-interpolant p (not p))";
    assert_eq!(Builder::new(MaxdiffLra).echoing("(< (len a) 1.0)").against(reals), valid("((< (len a) 1.0))"));
    cannot_read("QF_ARDLRA", "", "(= a b)", "no arrays indexed by Int");
    cannot_read("QF_ARDLIA", "", "(= (@diff a b) 0)", "no @diff");
    cannot_read("QF_AUFLIA", "", "(= (diff a b) 0)", "no diff");
}

#[test]
fn a_declaration_shadows_only_what_the_logic_lacks() {
    let mut b = Builder::new(SmtLib);
    b.declare("select", &["Int", "Bool"]);
    reads(&b, "QF_LIA", "(declare-fun select (Int) Bool)", &["(select x) -> (user:select x)"]);
    cannot_read("QF_ALIA", "(declare-fun select (Int) Bool)", "(select x)", "select is a symbol of the logic");
    cannot_read("QF_UF", "(declare-fun and (Int) Bool)", "(and x)", "and is a symbol of the logic");

    let mut b = Builder::new(SmtLib);
    b.declare("<=", &["user:Int", "(List user:Int)", "Bool"]);
    b.declare("m", &["user:Int"]);
    b.declare("n", &["(List user:Int)"]);
    let commands = "(declare-sort Int 0) (declare-sort List 1) (declare-fun <= (Int (List Int)) Bool)
                    (declare-const m Int) (declare-const n (List Int))";
    reads(&b, "QF_UF", commands, &["(<= m n) -> (user:<= m n)"]);
}

#[test]
fn a_term_that_cannot_be_read_is_named_with_its_place() {
    for (formula, reason) in [
        ("nothing", "line 4, column 10: unknown symbol nothing"),
        ("x", "not a formula"),
        ("(< x p)", "< does not apply to (Int Bool)"),
        ("(= x)", "= does not apply"),
        ("(=> p)", "=> does not apply"),
        ("(= (rem x y) 0)", "constant divisor"),
        ("(forall ((n Int)) p)", "cannot read this forall"),
        ("(= x #b02)", "not a word"),
        ("(= u 1.)", "expected a symbol"),
        ("(= x \"1\")", "expected a symbol"),
        ("(as x Bool)", "not of sort Bool"),
        ("(as x Natural)", "unknown sort"),
        ("(let ((n p) (n q)) n)", "bound twice"),
        ("(let ((n p)) (n q))", "takes no arguments"),
        ("(! p :named q)", "already declared"),
        ("(! p :named)", "needs a symbol"),
        ("(p)", "needs arguments"),
        ("and", "needs arguments"),
        ("()", "not a term"),
        ("((_ divisible 0) x)", "does not apply"),
        ("((_ to_fp 8 24) x)", "unknown function"),
        ("(not p", "left open"),
        ("|p", "left open"),
    ] {
        cannot_read("ALL", "", formula, reason);
    }
}

#[test]
fn files_as_people_save_them() {
    let mut b = example();
    b.rename("k", "clé\n2");
    let text = format!("; é (\n(echo \"a \"\" ) ;\"){}", EXAMPLE.replace(" k", " |clé\n2|"));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.clone().into_bytes(),
        text.trim_end().into(),
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
    ] {
        assert_eq!(b.against(bytes), valid("((< (diff a b) i))"));
    }
}

#[test]
fn a_script_cut_anywhere_has_no_query() {
    for end in 0..EXAMPLE.trim_end().len() {
        match Problem::read(&EXAMPLE.as_bytes()[..end], None) {
            Ok(problem) => assert!(problem.queries().is_empty() && EXAMPLE[..end].contains("(check-sat)")),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Script),
        }
    }
}
