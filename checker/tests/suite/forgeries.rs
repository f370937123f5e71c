//! For each thing that the checker checks, a certificate with a correct digest that is refused for that reason.

use maxdiff_certs::Theory::{MaxdiffIdl, MaxdiffLia, MaxdiffLra, MaxdiffTo, SmtLib};
use maxdiff_certs::{Instance, Op, Sort, SortId, Step, SymbolId, TermId};
use maxdiff_check::ErrorKind::{self, *};
use maxdiff_check::{Axd, check};

use crate::builder::{Builder, EXAMPLE, assert_refused, example, strictest, valid};

type Forgery = fn(&mut Builder);

#[track_caller]
fn refuses(kind: ErrorKind, rows: &[(&str, Forgery)]) {
    for (reason, forge) in rows {
        let mut b = example();
        forge(&mut b);
        assert_refused(b.verdict(), kind, reason);
    }
}

#[test]
fn the_original_is_valid() {
    assert_eq!(example().against(EXAMPLE), valid("((< (diff a b) i))"));
}

#[test]
fn indexes_point_at_earlier_entries() {
    const FAR: TermId = TermId(u32::MAX);
    refuses(
        Dangling,
        &[
            ("sort 0", |b| b.cert.sorts[0] = Sort::Array(SortId(0), SortId(0))),
            ("sort 999", |b| b.cert.sorts.push(Sort::Free("S".into(), vec![SortId(999)]))),
            ("sort 999", |b| b.cert.symbols[0].result = SortId(999)),
            ("sort 999", |b| b.cert.symbols[0].parameters.push(SortId(999))),
            ("sort 999", |b| _ = b.push(Op::Undef(SortId(999)), &[])),
            ("symbol 999", |b| _ = b.push(Op::Apply(SymbolId(999)), &[])),
            ("diff name 1", |b| _ = b.push(Op::Name(1), &[])),
            ("term 2: term 2", |b| b.cert.terms[2].args[0] = TermId(2)),
            ("term", |b| b.cert.background.push(FAR)),
            ("term", |b| b.cert.partitions[0].formulas.push(FAR)),
            ("term", |b| b.cert.sub_interpolants[0] = FAR),
            ("term", |b| b.cert.names[0].definition = FAR),
            ("instance 0: term", |b| b.cert.implications[0].instances.push(Instance::Length { a: FAR })),
            ("step 0: term", |b| b.cert.implications[0].steps[0] = Step::Assume(FAR)),
            ("instance 0", |b| b.cert.implications[0].steps[0] = Step::Instance(0)),
        ],
    );
}

#[test]
fn terms_are_well_sorted_and_linear() {
    let ill_sorted = "(not x), (not), (not p q), (true p), (and p x), (=> p), (xor p q r), (= x), (= x y z), (= x u), \
        (distinct x), (distinct x y p), (ite x y z), (ite p x u), (+), (+ x u), (+ p), (-), (/ x 2), (div u 2), \
        (mod x), (abs x y), (to_real u), (to_int x), (is_int x), (divisible x y), (divisible x 0), (divisible x -2), \
        (divisible x (+ 2)), (< x u), (<= p q), (< x y z), (select a p), (store a i u), (diff a), (len a b), (f p), \
        (f), (x y), (as empty Int), ((as undef Int) x), ((_ diff 0) a b)";
    for term in ill_sorted.split(", ") {
        assert_refused(Builder::new(MaxdiffLia).echoing(term).verdict(), Term, "does not apply");
    }
    for term in ["(* x y)", "(* 2 x x)", "(div x y)", "(mod 2 y)", "(/ u v)", "(* x (div 1 0))", "(* x (ite p 1 2))"] {
        assert_refused(Builder::new(SmtLib).echoing(&format!("(= {term} {term})")).verdict(), Term, "nonlinear");
    }
    refuses(
        Term,
        &[
            ("not a formula", |b| b.cert.sub_interpolants[0] = b.term("i")),
            ("not a formula", |b| b.cert.partitions[1].formulas = b.terms(&["a"])),
            ("not a formula", |b| b.cert.background = b.terms(&["0"])),
            ("no array sort", |b| _ = b.term("(select i i)")),
            ("not an integer", |b| _ = b.push(Op::Int("1/2".into()), &[])),
            ("not a number", |b| _ = b.push(Op::Int("1) (x".into()), &[])),
            ("not a number", |b| _ = b.push(Op::Real(String::new()), &[])),
            ("takes no arguments", |b| _ = b.term("(1 i)")),
            ("a diff name does not apply", |b| _ = b.term("(d i)")),
        ],
    );
}

#[test]
fn sorts_and_operators_belong_to_the_theory() {
    refuses(
        Theory,
        &[
            ("no diff", |b| b.cert.theory = SmtLib),
            ("no arrays indexed by Int", |b| b.cert.theory = MaxdiffLra),
            ("no arrays indexed by Bool", |b| _ = b.sort("(Array Bool Int)")),
            ("no @diff", |b| _ = b.term("(@diff a b)")),
            ("no (as const", |b| _ = b.term("((as const (Array Int Int)) 0)")),
        ],
    );
    for term in ["(len a)", "(as undef Int)", "(as empty (Array Int Int))", "((_ diff 2) a b)"] {
        assert_refused(Builder::new(SmtLib).echoing(term).verdict(), Theory, "this theory has no");
    }
}

#[test]
fn names_are_fresh_and_stand_for_differences() {
    refuses(
        Name,
        &[
            ("k is not fresh", |b| b.cert.names[0].name = "k".into()),
            ("d is not fresh", |b| b.name("d", "(diff b a)")),
            ("i is not fresh", |b| b.rename("k", "i")),
            ("does not stand for a difference", |b| b.name("e", "k")),
            ("does not stand for a difference", |b| b.name("e", "d")),
            ("no symbol can be called", |b| b.rename("i", "i| |j")),
            ("no symbol can be called", |b| b.rename("i", "true")),
            ("no sort can be called", |b| _ = b.sort("user:Bool")),
            ("no sort can be called", |b| _ = b.sort("|0")),
        ],
    );
}

#[test]
fn names_are_acyclic() {
    refuses(
        Dangling,
        &[
            ("not defined before use", |b| b.cert.names[0].definition = b.term("(diff a (store b d 0))")),
            ("not defined before use", |b| {
                b.name("e", "(diff a (store b d 0))");
                b.cert.names[0].definition = b.term("(diff a (store b e 0))");
            }),
        ],
    );
}

#[test]
fn the_partitions_are_one_tree() {
    refuses(
        Shape,
        &[
            ("one tree", |b| b.cert.partitions[1].children.clear()),
            ("one tree", |b| b.cert.partitions.truncate(1)),
            ("one tree", |b| b.cert.partitions.clear()),
            ("post-order", |b| b.cert.partitions[1].children = vec![1]),
            ("post-order", |b| b.cert.partitions[1].children = vec![0, 0]),
            ("post-order", |b| b.cert.partitions[0].children = vec![1]),
            ("post-order", |b| b.partition(&[], &[0, 1], Some("true"), &[])),
            ("one interpolant for each cut", |b| b.cert.sub_interpolants.clear()),
            ("one interpolant for each cut", |b| b.cert.sub_interpolants.push(TermId(0))),
            ("one implication for each", |b| b.cert.implications.truncate(1)),
        ],
    );
}

#[test]
fn interpolants_use_shared_symbols() {
    refuses(
        NotShared,
        &[
            ("uses k", |b| b.cert.sub_interpolants[0] = b.term("(< k i)")),
            ("uses z", |b| b.cert.sub_interpolants[0] = b.term("(< z i)")),
            ("uses f", |b| b.cert.sub_interpolants[0] = b.term("(< (f i) i)")),
            ("uses k", |b| {
                b.name("e", "(diff a (store b k i))");
                b.cert.sub_interpolants[0] = b.term("(< e i)");
            }),
            ("uses j", |b| {
                b.cert.partitions[1].formulas = b.terms(&["(not (= (select a i) (select b i)))", "(= j j)"]);
                b.cert.sub_interpolants[0] = b.term("(< j i)");
            }),
        ],
    );
}

/// `p (q) (not (and p q))`, with `r` in the background.
fn tree(left: &str, right: &str) -> Builder {
    let mut b = Builder::new(SmtLib);
    b.cert.background = b.terms(&["r"]);
    b.partition(&["p"], &[], Some(left), &[&format!("(assume {left})"), "goal", "(resolve 0 1)"]);
    b.partition(&["q"], &[], Some(right), &[&format!("(assume {right})"), "goal", "(resolve 0 1)"]);
    let steps =
        ["(definition (and p q) 2)", "(assume p)", "(assume q)", "(assume (not (and p q)))", "(resolve 0 1 2 3)"];
    b.partition(&["(not (and p q))"], &[0, 1], None, &steps);
    b
}

#[test]
fn sharing_follows_the_tree_and_the_background() {
    assert_eq!(tree("p", "q").verdict(), valid("(p q)"));
    assert_refused(tree("p", "p").verdict(), NotShared, "interpolant 2 uses p");
    // `r` is shared and may be assumed, so only the root fails.
    assert_refused(tree("p", "r").verdict(), Proof, "partition 3: step 2: q is not a premise");

    let mut sequence = Builder::new(SmtLib);
    sequence.partition(&["p"], &[], Some("p"), &[]);
    sequence.partition(&["(=> p q)"], &[0], Some("p"), &[]);
    sequence.partition(&["(not q)"], &[1], None, &[]);
    assert_refused(sequence.verdict(), NotShared, "interpolant 2 uses p");
}

#[test]
fn an_implication_assumes_only_its_own_premises() {
    refuses(
        Proof,
        &[
            ("not a premise", |b| b.cert.implications[0] = b.proof(&["(assume (< d i))"])),
            ("not a premise", |b| b.cert.implications[1].steps[0] = Step::Assume(b.cert.partitions[0].formulas[0])),
            ("not a premise", |b| b.cert.implications[0].steps[0] = Step::Assume(b.cert.partitions[1].formulas[0])),
            ("none to negate", |b| b.cert.implications[1].steps[0] = Step::NegatedGoal),
            ("do not end in the empty clause", |b| b.cert.implications[1].steps.clear()),
        ],
    );
    let mut sequence = Builder::new(SmtLib);
    sequence.partition(&["p"], &[], Some("p"), &["(assume p)", "goal", "(resolve 0 1)"]);
    sequence.partition(&[], &[0], Some("true"), &["(definition true 0)", "goal", "(resolve 0 1)"]);
    sequence.partition(&["(not p)"], &[1], None, &["(assume p)", "(assume (not p))", "(resolve 0 1)"]);
    assert_refused(sequence.verdict(), Proof, "partition 3: step 0: p is not a premise");
}

#[test]
fn interpolants_stay_in_the_language() {
    // The background makes every symbol shared, and an interpolant in the language gets as far as its missing proof.
    let is_within = |theory, problem: &str, interpolant: &str| {
        let mut b = Builder::new(theory);
        b.cert.background = b.terms(&["(< (f x) (select a y))", "(< z z)", "p", problem]);
        b.partition(&[], &[], Some(interpolant), &[]);
        b.partition(&[], &[0], None, &[]);
        let maxdiff_check::Verdict::Invalid(error) = b.verdict() else { panic!("valid without a proof") };
        assert!(matches!(error.kind(), Language | Proof), "{error}");
        error.kind() == Proof
    };
    let orders = "(<= 0 (diff a a)), (distinct x y (f z)), (= (ite p x 0) (len a))";
    let differences = "(< x 1), (< (+ x 1) y), (= (- x y) 3), (< (select a (+ x 1)) 0), (< (- (* 2 x) x) y), \
        (distinct x (+ y 1) z), (< (- x) 0), (< (+ x z) (+ y z))";
    let sums = "(< (+ x y) z), (< (+ x y) 0), (< (* 2 x) y), (= (mod x 2) 0), (< (select a (- x)) 0), \
        (< (f (+ x y)) 0), (distinct x 0 (- y)), (< (ite p (- x y) 0) 0), (< 0.0 1.0), (< (abs x) y)";
    for (formulas, needs) in [(orders, 0), (differences, 1), (sums, 2)] {
        for formula in formulas.split(", ") {
            for (theory, has) in [(MaxdiffTo, 0), (MaxdiffIdl, 1), (MaxdiffLia, 2)] {
                assert_eq!(is_within(theory, "true", formula), needs <= has, "{formula} in {theory:?}");
            }
            for (problem, has) in [("(< x 5)", 1), ("(< (* 3 x) 5)", 2)] {
                assert_eq!(is_within(MaxdiffTo, problem, formula), needs <= has, "{formula} for {problem}");
            }
        }
    }
}

#[test]
fn the_certificate_is_about_the_problem() {
    for (from, to) in [
        ("QF_ARDTO", "QF_ARDIDL"),
        ("(< k i)", "(<= k i)"),
        ("(= (select a i) (select b i))", "(= (select b i) (select a i))"),
        ("(Array Int Int)", "(Array Int Real)"),
        ("A B)", "B A)"),
        ("A B)", "A B B)"),
        ("(check-sat)", "(assert (= i i))"),
        ("(check-sat)", "(check-sat-assuming (true))"),
    ] {
        assert_refused(example().against(EXAMPLE.replace(from, to)), OtherProblem, "problem");
    }
    let mut stronger = example();
    stronger.cert.background = stronger.terms(&["(< k i)"]);
    assert_refused(stronger.against(EXAMPLE), OtherProblem, "no query");
    assert_refused(check(&example().bytes(), &strictest().axd(Axd::Lia)), OtherProblem, "another theory");
}

#[cfg(feature = "z3")]
mod z3 {
    use maxdiff_check::{Method, Options, Verdict};

    use super::*;

    fn decide(b: &Builder) -> Verdict {
        check(&b.bytes(), &Options::default().method(Method::Z3))
    }

    #[test]
    fn both_implications_are_decided() {
        for (interpolant, reason) in [("(< i d)", "partition 1"), ("(<= d i)", "partition 2")] {
            let mut b = example();
            b.cert.sub_interpolants[0] = b.term(interpolant);
            assert_refused(decide(&b), Counterexample, reason);
        }
    }

    #[test]
    fn it_needs_the_instances_and_not_the_steps() {
        let mut b = example();
        b.cert.implications.iter_mut().for_each(|implication| implication.steps.clear());
        assert_eq!(decide(&b), valid("((< (diff a b) i))"));
        assert_refused(b.verdict(), Proof, "empty clause");
        b.cert.implications[1].instances.clear();
        assert_refused(decide(&b), Counterexample, "partition 2");
    }

    #[test]
    fn it_knows_nothing_of_arrays_or_of_division_by_zero() {
        for formula in [
            "(distinct (select (store a i x) i) x)",
            "(distinct (select ((as const (Array Int Int)) x) i) x)",
            "(distinct (mod x 0) x)",
            "(distinct (div x 0) 0)",
            "(distinct (div x 0) (mod x 0))",
            "(distinct (div x (- 2 2)) (div y (- 2 2)))",
            "(< (mod x 0) 0)",
            "(distinct (/ 0.0 0.0) 0.0 1.0)",
        ] {
            assert_refused(decide(&Builder::new(SmtLib).refuting(&[formula], &[])), Counterexample, "partition 1");
        }
    }

    #[test]
    fn a_rule_of_the_other_theory_is_refused() {
        let b = Builder::new(SmtLib).refuting(&["false"], &["(below_zero a i)"]);
        assert_refused(decide(&b), Theory, "maxdiff theories only");
    }
}
