//! Model-based projection, by example. The end-to-end suite tests it on random formulas.

use maxdiff::{ErrorKind, Solver, Status, Term, Theory};

/// The names of constants, by sort.
const CONSTANTS: [(&str, &str); 5] = [
    ("Bool", "p q"),
    ("Int", "i j k x y z"),
    ("Real", "r s t"),
    ("(Array Int Int)", "a b c"),
    ("(Array Int (Array Int Int))", "m n"),
];

/// A solver with those constants, `u` and `v` of a free sort, `l` and `o` of lists, bytes `d` and `e`, and a function `f`.
fn solver(theory: Theory) -> Solver {
    let mut solver = Solver::new(theory);
    solver.declare_sort("U").unwrap();
    solver.declare_datatypes("(declare-datatype List ((nil) (cons (head Int) (tail List))))").unwrap();
    for (sort, names) in CONSTANTS.into_iter().chain([("U", "u v"), ("List", "l o"), ("(_ BitVec 8)", "d e")]) {
        let sort = solver.parse_sort(sort).unwrap();
        for name in names.split(' ') {
            solver.declare_const(name, sort).unwrap();
        }
    }
    solver.declare_function("f", &[solver.int_sort()], solver.int_sort()).unwrap();
    solver
}

fn constants(solver: &mut Solver, names: &str) -> Vec<Term> {
    names.split_whitespace().map(|name| solver.parse_term(name).unwrap()).collect()
}

/// Each case has a formula, what else its model must meet, the constants to keep, and the literals in alphabetical order.
#[track_caller]
fn expect(theory: Theory, cases: &[[&str; 4]]) {
    let mut faults = String::new();
    for &[text, model, keep, expected] in cases {
        let mut solver = solver(theory);
        let [formula, model] = [text, model].map(|text| solver.parse_term(text).unwrap());
        assert_eq!(solver.check_assuming(&[formula, model]).unwrap(), Status::Sat, "{text}");
        let keep = constants(&mut solver, keep);
        let literals = solver.project(formula, &keep).unwrap();
        let mut printed: Vec<_> = literals.iter().map(|&literal| solver.print(literal).unwrap()).collect();
        printed.sort();
        if printed.join(" ") != expected {
            faults += &format!("{text}\n  gives {}\n  not   {expected}\n", printed.join(" "));
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn the_implicant_follows_the_model_and_leaves_out_what_is_not_needed() {
    expect(
        Theory::SmtLib,
        &[
            ["(or (< x 0) (> y 0))", "(= x 1)", "x y", "(>= y 1)"],
            ["(and (or (< x 0) (> y 0)) (> y 0))", "(< x 0)", "x y", "(>= y 1)"],
            ["(or (< x 0) p)", "(and p (< x 0))", "x", ""],
            ["(= z (ite p x y))", "(not p)", "p x y z", "(= (- y z) 0) (not p)"],
            ["(and (= z (ite p x y)) (= q (< z 3)))", "true", "p x y", ""],
            ["(and (= p (and q (< x 0))) (= q (not p)))", "true", "x", "(>= x 0)"],
            ["(and (<= x 5) (< x 4) (>= x 0) (distinct x 7))", "true", "x", "(<= x 3) (>= x 0)"],
            ["(and (<= x y) (<= y x))", "true", "x y", "(= (- x y) 0)"],
        ],
    );
}

#[test]
fn numbers_are_eliminated_by_equalities_and_bounds() {
    expect(
        Theory::SmtLib,
        &[
            ["(and (= y (+ x 1)) (< y z))", "true", "x z", "(<= (- x z) (- 2))"],
            ["(and (< r s) (<= s t))", "true", "r t", "(< (- r t) 0.0)"],
            ["(and (< x y) (distinct y z))", "true", "x z", ""],
            ["(= x (+ (* 2 y) 1))", "true", "x", "(= (mod x 2) 1)"],
            ["(= (mod (+ x y) 3) 0)", "true", "x", ""],
            ["(= x (mod y 256))", "true", "x", "(<= x 255) (>= x 0)"],
            ["(and (= x (div y 2)) (< y 10))", "true", "x", "(<= x 4)"],
            ["(<= x (* 3 y) z)", "(> z (+ x 5))", "x z", "(<= (- x z) (- 2))"],
            ["(= r (to_real x))", "true", "r", "(= (- r (to_real (to_int r))) 0.0)"],
            ["(< x r y)", "true", "x y", "(<= (- x y) (- 1))"],
        ],
    );
}

#[test]
fn arrays_are_eliminated_by_partial_equalities_and_reads() {
    expect(
        Theory::SmtLib,
        &[
            [
                "(and (= b (store a i x)) (> (select b j) 0))",
                "(distinct i j)",
                "a i j",
                "(>= (select a j) 1) (not (= (- i j) 0))",
            ],
            [
                "(and (= b (store a i x)) (> (select a j) x))",
                "(distinct i j)",
                "b i j",
                "(<= (- (select b i) (select b j)) (- 1)) (not (= (- i j) 0))",
            ],
            ["(< (select a i) x (select a j))", "true", "i j x", "(not (= (- i j) 0))"],
            ["(= b (store a i x))", "true", "a b i", "(= b (store a i (select b i)))"],
            ["(and (distinct a b) (= (select a i) x))", "true", "b i x", ""],
            ["(= n (store m i (store (select m i) j x)))", "true", "n i j x", "(= (- x (select (select n i) j)) 0)"],
            ["(= a ((as const (Array Int Int)) x))", "true", "a", "(= a ((as const (Array Int Int)) (select a 0)))"],
            ["(= (select a (select a i)) x)", "(= (select a i) i)", "i x", "(= (- i x) 0)"],
        ],
    );
}

#[test]
fn an_index_of_a_kept_array_takes_a_bound_that_it_attains_or_else_its_value() {
    let formula = "(and (<= j i k) (> (select a i) 0))";
    expect(
        Theory::SmtLib,
        &[
            [formula, "(= i j)", "a j k", "(<= (- j k) 0) (>= (select a j) 1)"],
            [formula, "(and (= i 7) (< j i k))", "a j k", "(<= j 7) (>= (select a 7) 1) (>= k 7)"],
        ],
    );
}

#[test]
fn datatypes_are_unfolded_only_where_the_formula_looks() {
    expect(
        Theory::SmtLib,
        &[
            ["(and (= l (cons x o)) (> x 0))", "true", "l", "((_ is cons) l) (>= (head l) 1)"],
            ["(and ((_ is cons) l) (< x (head l) y))", "true", "x y", "(<= (- x y) (- 2))"],
            ["(distinct l o)", "(= (tail l) (cons 1 nil))", "o", ""],
        ],
    );
}

#[test]
fn bit_vectors_are_solved_for_or_else_take_their_values() {
    expect(
        Theory::SmtLib,
        &[
            ["(and (= e (bvadd d #x01)) (bvult d #x10))", "true", "e", "(bvult (bvadd e #xff) #x10)"],
            ["(= e (bvmul d #x03))", "true", "e", ""],
            [
                "(= e ((_ zero_extend 4) ((_ extract 3 0) d)))",
                "true",
                "e",
                "(= e ((_ zero_extend 4) ((_ extract 3 0) e)))",
            ],
            ["(bvult e d)", "(= d #x09)", "e", "(bvult e #x09)"],
        ],
    );
}

#[test]
fn functions_stay_and_what_lies_below_them_or_in_a_product_takes_its_value() {
    expect(
        Theory::SmtLib,
        &[
            ["(and (= y (+ x 1)) (> (f y) 0))", "true", "x", "(>= (f (+ x 1)) 1)"],
            ["(> (f y) x)", "(= y 3)", "x", "(<= (- x (f 3)) (- 1))"],
            ["(= z (* x y))", "(= y 3)", "x z", "(= (- (* 3 x) z) 0)"],
        ],
    );
}

#[test]
fn a_free_sort_may_have_one_element_so_a_disequality_names_another() {
    let mut solver = solver(Theory::SmtLib);
    let (formula, keep) = (solver.parse_term("(distinct u v)").unwrap(), constants(&mut solver, "u"));
    assert_eq!(solver.check_assuming(&[formula]).unwrap(), Status::Sat);
    let literals = solver.project(formula, &keep).unwrap();
    assert_eq!(literals.len(), 1);
    assert!(solver.print(literals[0]).unwrap().starts_with("(not (= u (as @"));
    assert_eq!(solver.check_assuming(&literals).unwrap(), Status::Sat);
}

#[test]
fn in_the_maxdiff_theories_a_negative_index_holds_undef() {
    expect(
        Theory::MaxdiffLia,
        &[
            ["(= (select a i) x)", "(< i 0)", "i x", "(<= i (- 1)) (= (- x (as undef Int)) 0)"],
            ["(= (select a i) x)", "(> i 0)", "i x", "(>= i 0)"],
            ["(and (= a b) (< (len a) x))", "true", "b x", "(>= (- x (len b)) 1)"],
        ],
    );
    expect(Theory::MaxdiffTo, &[["(< x y z)", "true", "x z", "(<= (- x z) (- 2))"]]);
}

#[test]
fn a_projection_needs_a_model_of_the_formula_and_constants_to_keep() {
    let mut solver = solver(Theory::SmtLib);
    let [positive, negative, x] = ["(> x 0)", "(< x 0)", "x"].map(|text| solver.parse_term(text).unwrap());
    assert_eq!(solver.project(positive, &[x]).unwrap_err().kind(), ErrorKind::State);
    assert_eq!(solver.check_assuming(&[positive]).unwrap(), Status::Sat);
    let error = solver.project(negative, &[x]).unwrap_err();
    assert!(error.to_string().contains("the formula is false in the model"), "{error}");
    assert_eq!(solver.project(x, &[x]).unwrap_err().kind(), ErrorKind::Sort);
    assert_eq!(solver.project(positive, &[positive]).unwrap_err().kind(), ErrorKind::Sort);
    assert_eq!(solver.project(positive, &[x]).unwrap().len(), 1);
}

#[test]
fn a_long_chain_of_definitions_takes_linear_work() {
    const LENGTH: u64 = 20_000;
    let mut solver = Solver::new(Theory::SmtLib);
    let steps: Vec<_> =
        (0..=LENGTH).map(|n| solver.declare_const(&format!("x{n}"), solver.int_sort()).unwrap()).collect();
    let links: String = (0..LENGTH).map(|n| format!("(= x{} (ite (< x{n} 1) x{n} 1))", n + 1)).collect();
    let formula = solver.parse_term(&format!("(and {links})")).unwrap();
    // Constants that no assertion mentions are 0.
    assert_eq!(solver.check(), Status::Sat);
    solver.set_resource_limit(Some(100 * LENGTH));
    let literals = solver.project(formula, &[steps[0], steps[steps.len() - 1]]).unwrap();
    assert!(literals.contains(&solver.parse_term(&format!("(= (- x0 x{LENGTH}) 0)")).unwrap()));
    solver.set_resource_limit(Some(LENGTH));
    assert!(matches!(solver.project(formula, &[steps[0]]).unwrap_err().kind(), ErrorKind::Stopped(_)));
}

#[test]
fn a_script_asks_for_a_projection_after_sat() {
    let script = "(declare-const x Int) (declare-const y Int) (define-const f Bool (< x y 3)) (assert f)
        (get-projection f (x)) (check-sat) (get-projection f (x)) (get-projection f ()) (get-projection f (x 1))";
    let transcript = crate::run_with(|_| {}, script);
    assert_eq!(transcript.lines[1..4], ["sat", "((<= x 1))", "()"]);
    assert_eq!(Vec::from_iter(transcript.errors.iter().map(|error| error.kind())), [ErrorKind::State, ErrorKind::Sort]);
}

#[test]
fn abstract_values_in_the_assertions_keep_their_meaning() {
    let script = "(declare-sort U 0) (declare-const u U) (declare-const v U) (declare-const x Int)
        (assert (and (= u (as @5 U)) (distinct v (as @3 U) u) (= x 1))) (check-sat)
        (get-projection (= u (as @5 U)) (u)) (get-projection (and (= x 1) (distinct u v)) (u v))";
    let transcript = crate::run_with(|_| {}, script);
    assert_eq!(transcript.lines, ["sat", "((= u (as @5 U)))", "((not (= u v)))"]);
}
