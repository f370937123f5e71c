//! Deep input works, on a test thread's small stack, and input past a limit is refused.

use maxdiff_certs::Theory::SmtLib;
use maxdiff_certs::{Literal, Op, Sort, Step, StepId};
use maxdiff_check::ErrorKind::{Encoding, Limit, Version};
use maxdiff_check::{MAX_BYTES, Options, Verdict, check};

use crate::builder::{Builder, assert_refused, example, valid};

const DEPTH: usize = 100_000;

#[test]
fn deep_terms_lets_and_definitions() {
    let mut b = Builder::new(SmtLib);
    let (x, f) = (b.term("x"), b.declare("f", &["Int", "Int"]));
    let deep = (0..DEPTH).fold(x, |term, _| b.push(Op::Apply(f), &[term]));
    let formula = b.push(Op::Lt, &[deep, x]);
    b.echo(formula);

    let nested = format!("{}x{}", "(f ".repeat(DEPTH), ")".repeat(DEPTH));
    let lets = format!("(let ((y x)) {}y{})", "(let ((y (f y))) ".repeat(DEPTH), ")".repeat(DEPTH));
    let define = |n| format!("(define-fun g{} ((y Int)) Int (f (g{n} y)))", n + 1);
    let chain = format!("(define-fun g0 ((y Int)) Int y) {}", (0..DEPTH).map(define).collect::<String>());
    for (commands, term) in [("", &nested), ("", &lets), (&chain, &format!("(g{DEPTH} x)"))] {
        let script = format!(
            "(declare-const x Int) (declare-fun f (Int) Int) {commands} (assert (! (< {term} x) :named A))
             (assert (! (not A) :named B)) (get-interpolants {}A{} B)",
            "(".repeat(DEPTH),
            ")".repeat(DEPTH)
        );
        assert!(b.against(script) == valid(&format!("((< {nested} x))")));
    }
    assert!(maxdiff_check::show(&b.bytes()).unwrap().contains(&nested));
}

#[test]
fn deep_connectives() {
    let nested = |depth| {
        let mut b = Builder::new(SmtLib);
        let (p, q) = (b.term("p"), b.term("q"));
        let formula = [Op::And, Op::Or].into_iter().cycle().take(depth).fold(p, |formula, op| {
            let negation = b.push(Op::Not, &[formula]);
            b.push(op, &[negation, q])
        });
        b.echo(formula);
        b
    };
    assert!(matches!(nested(DEPTH).replay(), Verdict::Valid(_)));
    // Z3 4.8.12 takes minutes at the full depth.
    assert!(matches!(nested(DEPTH / 20).verdict(), Verdict::Valid(_)));
}

#[test]
fn millions_of_resolution_premises() {
    const LINKS: u32 = 2_000;
    let mut b = Builder::new(SmtLib).refuting(&[], &[]);
    let (x, f, zero) = (b.term("x"), b.declare("f", &["Int", "Int"]), b.term("0"));
    let (mut term, mut formulas, mut steps) = (x, vec![b.push(Op::Lt, &[x, zero])], Vec::new());
    let mut atom = formulas[0];
    steps.push(Step::Assume(atom));
    for _ in 0..LINKS {
        term = b.push(Op::Apply(f), &[term]);
        let next = b.push(Op::Lt, &[term, zero]);
        let link = b.push(Op::Implies, &[std::mem::replace(&mut atom, next), next]);
        formulas.push(link);
        steps.extend([Step::Definition(link, 2), Step::Assume(link)]);
    }
    formulas.push(b.push(Op::Not, &[atom]));
    steps.extend(formulas.last().copied().map(Step::Assume));
    let chain = Step::Resolution((0..steps.len() as u32).map(StepId).collect());
    steps.extend(vec![chain; 750]);
    (b.cert.partitions[0].formulas, b.cert.implications[0].steps) = (formulas, steps);
    assert_eq!(b.replay(), valid("(false)"));
}

#[test]
fn a_deep_sum_of_distinct_leaves() {
    let mut b = Builder::new(SmtLib).refuting(&[], &[]);
    let (one, f) = (b.term("1"), b.declare("f", &["Int", "Int"]));
    let (mut leaf, mut left, mut right) = (one, one, one);
    for _ in 0..DEPTH {
        leaf = b.push(Op::Apply(f), &[leaf]);
        (left, right) = (b.push(Op::Add, &[left, leaf]), b.push(Op::Add, &[leaf, right]));
    }
    let term = b.push(Op::Lt, &[left, right]);
    b.cert.partitions[0].formulas = vec![term];
    let farkas = Step::Farkas(vec![(Literal { term, positive: false }, "1".to_owned())]);
    b.cert.implications[0].steps = vec![Step::Assume(term), farkas, Step::Resolution(vec![StepId(0), StepId(1)])];
    assert_eq!(b.replay(), valid("(false)"));
}

#[test]
fn a_long_sequence() {
    let mut b = Builder::new(SmtLib);
    let pass_on = ["(assume p)", "goal", "(resolve 0 1)"];
    b.partition(&["p"], &[], Some("p"), &pass_on);
    (0..DEPTH as u32).for_each(|child| b.partition(&[], &[child], Some("p"), &pass_on));
    b.partition(&["(not p)"], &[DEPTH as u32], None, &["(assume p)", "(assume (not p))", "(resolve 0 1)"]);
    assert!(b.replay() == valid(&format!("(p{})", " p".repeat(DEPTH))));
}

#[test]
fn scripts_past_a_limit() {
    let doubling = |first: &str, next: fn(usize) -> String| first.to_owned() + &(0..60).map(next).collect::<String>();
    for (script, reason) in [
        ("(".repeat(1_000_001), "1000000 nested parentheses"),
        (format!("(assert (< 0 {}))", "9".repeat(10_001)), "10000 digits in a numeral"),
        (format!("(assert (distinct {}))", "0 ".repeat(2_001)), "2000 arguments of distinct"),
        (format!("(declare-const a {}Int{})", "(Array Int ".repeat(101), ")".repeat(101)), "100 nested sorts"),
        (
            "(set-logic QF_ARDLIA) (declare-const a (Array Int Int)) (assert (< 0 ((_ diff 1001) a a)))".to_owned(),
            "1000 iterations of diff",
        ),
        (
            doubling("(define-const n0 Int 2)", |n| format!("(define-const n{} Int (* n{n} n{n}))", n + 1)),
            "100000 digits in a number",
        ),
        (
            doubling("(define-sort S0 () Int)", |n| format!("(define-sort S{} () (Array S{n} S{n}))", n + 1)),
            "10000 nodes in a sort",
        ),
        (
            doubling("(define-fun g0 ((p Bool)) Bool (not p))", |n| {
                format!("(define-fun g{} ((p Bool)) Bool (g{n} (g{n} p)))", n + 1)
            }),
            "5000000 distinct terms",
        ),
    ] {
        assert_refused(example().against(script), Limit, reason);
    }
    assert_refused(example().against(vec![0; MAX_BYTES + 1]), Limit, "bytes in a file");
}

#[test]
fn scripts_at_a_limit() {
    let formula = format!("(distinct {} {})", "9".repeat(10_000), "x ".repeat(1_999));
    let script = format!(
        "(declare-const x Int) (declare-const a {}Int{}) (get-interpolant {formula} (not {formula}))",
        "(Array Int ".repeat(100),
        ")".repeat(100)
    );
    let problem = maxdiff_check::Problem::read(script.as_bytes(), None).unwrap();
    let options = Options::default().method(maxdiff_check::Method::Replay).problem(&problem);
    assert!(matches!(check(&Builder::new(SmtLib).echoing(&formula).bytes(), &options), Verdict::Valid(_)));
}

#[test]
fn small_certificates_that_stand_for_huge_things() {
    let mut squares = example();
    (0..60).fold(squares.term("3"), |n, _| squares.push(Op::Mul, &[n, n]));
    assert_refused(squares.replay(), Limit, "digits in a number");

    let mut sorts = Builder::new(SmtLib).echoing("p");
    for _ in 0..60 {
        let last = maxdiff_certs::SortId(sorts.cert.sorts.len() as u32 - 1);
        sorts.cert.sorts.push(Sort::Array(last, last));
    }
    assert_refused(sorts.replay(), Limit, "nodes in a sort");

    let mut weights = Builder::new(SmtLib).refuting(&[], &[]);
    let (x, factor) = (weights.term("x"), weights.term(&"9".repeat(9_000)));
    let product = (0..10_000).fold(x, |product, _| weights.push(Op::Mul, &[factor, product]));
    let term = weights.push(Op::Lt, &[product, x]);
    weights.cert.implications[0].steps = vec![Step::Farkas(vec![(Literal { term, positive: false }, "1".to_owned())])];
    assert_refused(weights.replay(), Limit, "digits in a number");

    let mut copies = Builder::new(SmtLib).refuting(&[], &[]);
    let p = copies.term("p");
    let wide = copies.push(Op::And, &vec![p; DEPTH]);
    copies.cert.implications[0].steps = vec![Step::Definition(wide, DEPTH as u32); DEPTH];
    assert_refused(copies.replay(), Limit, "512 MiB of clauses");

    let mut pairs = Builder::new(SmtLib).refuting(&[], &[]);
    let x = pairs.term("x");
    let distinct = pairs.push(Op::Distinct, &[x; 2_000]);
    pairs.cert.implications[0].steps = vec![Step::Definition(distinct, 1_999_000); 1_000];
    assert_refused(pairs.replay(), Limit, "work for input of this size");
}

#[cfg(feature = "z3")]
#[test]
fn steps_past_a_limit_are_only_lost_hints_to_z3() {
    let mut b = Builder::new(SmtLib).echoing("p");
    let x = b.term("x");
    let distinct = b.push(Op::Distinct, &[x; 2_000]);
    b.cert.implications[0].steps = vec![Step::Definition(distinct, 1_999_000); 1_000];
    assert_eq!(check(&b.bytes(), &Options::default()), valid("(p)"));
}

#[test]
fn bytes_that_are_no_certificate() {
    let (bytes, options) = (example().bytes(), Options::default());
    assert_refused(check(b"", &options), Encoding, "not a maxdiff certificate");
    assert_refused(check(&bytes[..bytes.len() - 1], &options), Encoding, "damaged");
    assert_refused(check(&[&bytes[..8], &[4], &bytes[9..]].concat(), &options), Version, "version 4 is newer");
    assert_refused(check(br#"{"format": 7, "proof": {}}"#, &options), Version, "version 7 is newer");
    assert_refused(check(br#"{"format": 1, "certificate": {}}"#, &options), Encoding, "missing field `theory`");
    assert_refused(check(format!("{{\"a\": {}", "[".repeat(DEPTH)).as_bytes(), &options), Encoding, "malformed");
    assert_refused(check(&vec![0; MAX_BYTES + 1], &options), Limit, "bytes in a file");
}

#[test]
fn a_reason_is_one_short_line() {
    let mut b = example();
    b.cert.sub_interpolants[0] = b.term("(< k i)");
    b.rename("k", &"k\nvalid other.cert\n".repeat(1_000));
    let Verdict::Invalid(error) = b.replay() else { panic!("accepted") };
    assert!(!error.to_string().contains('\n') && error.to_string().len() <= 1_000);
}
