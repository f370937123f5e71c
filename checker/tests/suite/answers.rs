//! The printed interpolants read back as what was verified.

use maxdiff_certs::Op;
use maxdiff_certs::Theory::{MaxdiffLia, MaxdiffLra, SmtLib};
use maxdiff_check::{Axd, ErrorKind, Problem, Verdict, check};

use crate::builder::{Builder, EXAMPLE, assert_refused, example, strictest, valid};

#[test]
fn terms_are_standard_smt_lib() {
    for (term, text) in [
        ("(< -3 x)", "(< (- 3) x)"),
        ("(distinct 3.0 -10/4 u)", "(distinct 3.0 (- (/ 5.0 2.0)) u)"),
        ("(divisible x 3)", "((_ divisible 3) x)"),
        ("(or (and) (or) (and p) (< (+ x) (* y)))", "(or true false p (< x y))"),
        ("(= a ((as const (Array Int Int)) 0))", "(= a ((as const (Array Int Int)) 0))"),
        ("(< (f (f x)) (+ (f x) x))", "(let ((t!1 (f x))) (< (f t!1) (+ t!1 x)))"),
        ("(< (f t!1) (+ (f t!1) t!2))", "(let ((t!3 (f t!1))) (< t!3 (+ t!3 t!2)))"),
    ] {
        assert_eq!(Builder::new(SmtLib).echoing(term).verdict(), valid(&format!("({text})")));
    }
}

#[test]
fn any_symbol_reads_back() {
    let quoted = ["", "two words", "1st", "-1", "let", "_", "!", "as", "assert", ":key", "a;b", "(", "\"", "é", "a\nb"];
    let quoted = [&quoted[..], &["lambda", "simplify"]].concat();
    let plain = ["x.y", "len", "empty", "@diff", "le", "a-1"];
    for (name, text) in quoted.into_iter().map(|n| (n, format!("|{n}|"))).chain(plain.map(|n| (n, n.to_owned()))) {
        let mut b = Builder::new(SmtLib).echoing("p");
        b.rename("p", name);
        let script = format!("(declare-const {text} Bool) (get-interpolant {text} (not {text}))");
        assert_eq!(b.against(script), valid(&format!("({text})")));
    }
}

#[test]
fn sharing_is_printed_once() {
    let mut b = Builder::new(SmtLib);
    let mut sum = b.term("x");
    for _ in 0..200 {
        sum = b.push(Op::Add, &[sum, sum]);
    }
    let formula = b.push(Op::Lt, &[sum, sum]);
    b.echo(formula);
    let Verdict::Valid(text) = b.replay() else { panic!("refused") };
    assert!(text.len() < 10_000);
    let formula = &text[1..text.len() - 1];
    let problem =
        Problem::read(format!("(declare-const x Int) (get-interpolant {formula} (not {formula}))").as_bytes(), None);
    let options = strictest().method(maxdiff_check::Method::Replay);
    assert_eq!(check(&b.bytes(), &options.problem(&problem.unwrap())), Verdict::Valid(text));
}

#[test]
fn a_users_diff_or_len_does_not_capture_the_theorys() {
    let mut b = Builder::new(MaxdiffLia);
    b.declare("len", &["(Array Int Int)", "Int"]);
    let expected = "((< (len a) ((_ diff 1) a (as empty (Array Int Int)))))";
    assert_eq!(b.echoing("(< (user:len a) (len a))").verdict(), valid(expected));

    let script = EXAMPLE.replace("(check-sat)", "(define-fun diff ((a Int) (b Int)) Int 0)");
    assert_eq!(example().against(script), valid("((< ((_ diff 1) a b) i))"));
}

#[test]
fn an_operator_or_sort_that_the_user_hides_is_refused() {
    for (name, formula) in
        [("+", "(< (+ x x) x)"), ("-", "(< -1 x)"), ("/", "(< 1/2 u)"), ("@diff", "(< (@diff a a) x)")]
    {
        let mut b = Builder::new(SmtLib).echoing(formula);
        b.declare(name, &["Int"]);
        assert_refused(b.verdict(), ErrorKind::Name, "hides the theory's meaning");
    }
    let constant = "(= a ((as const (Array Int Int)) 0))";
    let mut b = Builder::new(SmtLib).echoing(constant);
    let script = format!(
        "(declare-const a (Array Int Int)) (assert (! {constant} :named A)) (assert (! (not A) :named B))
         (declare-sort Int 0) (get-interpolants A B)"
    );
    assert_refused(b.against(script), ErrorKind::Name, "hides the theory's meaning");
    b.sort("user:Int");
    assert_refused(b.verdict(), ErrorKind::Name, "hides the theory's meaning");
}

#[test]
fn a_qualified_operator_that_the_users_function_would_capture_is_refused() {
    let declarations = "(declare-const a (Array Int Int)) (declare-const x Int)";
    let constant = "(= a ((as const (Array Int Int)) 0))";
    for (name, text, term) in [("const", constant, constant), ("divisible", "((_ divisible 3) x)", "(divisible x 3)")] {
        let b = Builder::new(SmtLib).echoing(term);
        let against = |own: String| b.against(format!("{declarations} {own} (get-interpolant {text} (not {text}))"));
        assert_eq!(against(format!("(declare-const {name} Int)")), valid(&format!("({text})")));
        for own in [format!("(declare-fun {name} (Int) Bool)"), format!("(define-fun {name} ((n Int)) Bool true)")] {
            assert_refused(against(own), ErrorKind::Name, "hides the theory's meaning");
        }
    }
}

#[test]
fn axd_spelling() {
    for (term, text) in [
        ("(< (diff a b) (len a))", "(< (diffInt a b) (lengthInt a))"),
        ("(= (select (as empty (Array Int Int)) i) (as undef Int))", "(= (select empty_arrayInt i) undefinedInt)"),
        ("(< ((_ diff 2) a b) i)", "(let ((t!1 (diffInt a b))) (< (diffInt a (store b t!1 (select a t!1))) i))"),
    ] {
        let b = Builder::new(MaxdiffLia).echoing(term);
        assert_eq!(check(&b.bytes(), &strictest().axd(Axd::Lia)), valid(&format!("({text})")));
    }
    let clash = Builder::new(MaxdiffLia).echoing("(< (as undef Int) (to_int undefinedInt))");
    assert_refused(check(&clash.bytes(), &strictest().axd(Axd::Lia)), ErrorKind::Name, "undefinedInt hides");
}

#[test]
fn an_int_stays_an_int_where_numerals_are_real() {
    let text = "(and (= (mod n (to_int 2.0)) (to_int 1.0)) ((_ divisible 3) n) (< u 2.0))";
    for (theory, logic) in [(MaxdiffLra, "QF_ARDLRA"), (SmtLib, "QF_LRA")] {
        let mut b = Builder::new(theory).echoing("(and (= (mod n 2) 1) (divisible n 3) (< u 2.0))");
        let declarations = format!("(set-logic {logic}) (declare-const n Int) (declare-const u Real)");
        if theory == MaxdiffLra {
            assert_eq!(b.verdict(), valid(&format!("({text})")));
        }
        // The script asks with that text, and the interpolant is the same formula with Int numerals.
        let formula = b.term(text.replace("((_ divisible 3) n)", "(divisible n 3)").as_str());
        (b.cert.partitions[0].formulas, b.cert.partitions[1].formulas) =
            (vec![formula], vec![b.push(Op::Not, &[formula])]);
        let problem = Problem::read(format!("{declarations} (get-interpolant {text} (not {text}))").as_bytes(), None);
        let verdict = check(&b.bytes(), &maxdiff_check::Options::default().problem(&problem.unwrap()));
        assert!(!cfg!(feature = "z3") || verdict == valid(&format!("({text})")), "{verdict:?}");
    }
}

#[test]
fn a_printed_sort_must_be_declared_at_the_query() {
    let constant = "((as const (Array U Bool)) p)";
    let mut b = Builder::new(SmtLib);
    let interpolant = format!("(and p (= {constant} {constant}))");
    let first = [
        "(assume p)",
        "goal",
        &format!("(definition {interpolant} 2)"),
        &format!("(transitivity {constant})"),
        "(resolve 2 0 1 3)",
    ];
    b.partition(&["p"], &[], Some(&interpolant), &first);
    let second = [
        &format!("(assume {interpolant})"),
        "(assume (not p))",
        &format!("(definition {interpolant} 0)"),
        "(resolve 2 0 1)",
    ];
    b.partition(&["(not p)"], &[0], None, &second);
    let against = |commands| b.against(format!("(declare-const p Bool) {commands} (get-interpolant p (not p))"));
    assert!(matches!(against("(declare-sort U 0)"), Verdict::Valid(_)));
    for commands in ["", "(push 1) (declare-sort U 0) (pop 1)", "(declare-sort U 1)", "(define-sort U () Int)"] {
        assert_refused(against(commands), ErrorKind::Name, "does not declare the sort U");
    }
}

#[test]
fn no_name_poses_as_a_line_of_output() {
    for name in ["a\nvalid b.cert\n", "a\u{2028}valid b.cert", "a\n(false)"] {
        let mut b = Builder::new(SmtLib).echoing("p");
        b.rename("p", name);
        assert_refused(b.verdict(), ErrorKind::Name, "pose as a line");
        let script = format!("(declare-const |{name}| Bool) (get-interpolant |{name}| (not |{name}|))");
        assert_refused(b.against(script), ErrorKind::Name, "pose as a line");
        let changes = maxdiff_check::diff(&example().bytes(), &b.bytes(), &strictest()).unwrap().unwrap();
        assert!(!changes.contains(name) && !maxdiff_check::show(&b.bytes()).unwrap().contains(name));
    }
}
