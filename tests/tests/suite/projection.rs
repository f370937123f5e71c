//! Model-based projection on random formulas, judged by Z3.
//!
//! That the literals imply the formula's existential closure is decided outright for the reals. In the other logics it is
//! sampled: wherever the literals hold, Z3 must find values for the eliminated constants.

use std::collections::BTreeSet;

use fastrand::Rng;
use maxdiff::{Op, Solver, Status, Term, Theory};
use maxdiff_tests::oracle::satisfiable;
use maxdiff_tests::random::{Problem, generate, generate_with_datatypes, generate_with_products, generate_with_words};
use maxdiff_tests::sexp::{Sexp, atom, call, parse, sexp};
use maxdiff_tests::signature::numeral;
use z3::{SatResult, Tactic};

use crate::support::seeds;

/// At how many points each projection is tested.
const SAMPLES: usize = 3;
/// How many atoms are tried to steer each point.
const STEERING_ATOMS: usize = 8;

#[test]
fn projections_of_random_formulas_imply_their_closures() {
    sample_all(generate);
}

#[test]
fn projections_with_bit_vectors_imply_their_closures() {
    sample_all(generate_with_words);
}

#[test]
fn projections_with_datatypes_imply_their_closures() {
    sample_all(generate_with_datatypes);
}

#[test]
fn projections_with_products_imply_their_closures() {
    sample_all(generate_with_products);
}

fn sample_all(generate: fn(u64) -> Problem) {
    let seeds = seeds("MAXDIFF_PROBLEMS", 100);
    let confirmed: usize = seeds.clone().map(|seed| Case::new(generate(seed), seed).sample()).sum();
    println!("seeds {seeds:?}: Z3 confirmed {confirmed} samples");
    assert!(2 * confirmed >= SAMPLES * seeds.count(), "too few samples have a second opinion");
}

struct Case {
    problem: Problem,
    seed: u64,
    rng: Rng,
    solver: Solver,
}

impl Case {
    fn new(problem: Problem, seed: u64) -> Self {
        let mut solver = Solver::new(match problem.logic {
            "QF_ARDTO" => Theory::MaxdiffTo,
            "QF_ARDIDL" => Theory::MaxdiffIdl,
            "QF_ARDLIA" => Theory::MaxdiffLia,
            "QF_ARDLRA" => Theory::MaxdiffLra,
            _ => Theory::SmtLib,
        });
        for command in parse(&problem.signature.declarations(&problem.formulas())).unwrap() {
            declare(&mut solver, &command);
        }
        solver.set_resource_limit(Some(20_000));
        Self { problem, seed, rng: Rng::with_seed(seed), solver }
    }

    /// Projects a satisfiable part of the problem, and returns at how many points Z3 has confirmed the result.
    fn sample(&mut self) -> usize {
        let texts = self.problem.formulas();
        let all: Vec<_> = texts.iter().map(|text| self.solver.parse_term(&text.to_string()).unwrap()).collect();
        let Some(conjuncts) = self.satisfy(Vec::new(), all.clone()) else { return 0 };
        let formula = self.solver.apply(Op::And, &conjuncts).unwrap();
        let mut keep = self.solver.constants(formula).unwrap();
        let share = self.rng.u8(2..8);
        keep.retain(|_| self.rng.u8(..10) < share);
        let literals = project(&mut self.solver, formula, &keep, self.seed);

        let chosen = texts.into_iter().zip(&all).filter(|(_, term)| conjuncts.contains(term));
        let chosen: Vec<_> = chosen.map(|(text, _)| text).collect();
        let mut confirmed = 0;
        for _ in 0..SAMPLES {
            let steering = self.steering(formula, &keep);
            if self.satisfy(literals.clone(), steering).is_none() {
                continue;
            }
            let Some(point) = self.point(&keep, &literals) else { continue };
            match self.ask_z3([&chosen[..], &point].concat()) {
                Some(true) => confirmed += 1,
                Some(false) => {
                    let [formula, literals, keep] =
                        [&[formula][..], &literals, &keep].map(|it| print(&self.solver, it));
                    let (seed, point) = (self.seed, call("and", point));
                    panic!("seed {seed}: keeping {keep} of\n{formula}\ngives\n{literals}\nwhich fails at\n{point}");
                }
                None => {}
            }
        }
        confirmed
    }

    /// Adds each optional formula that can hold with those before it, and leaves the solver with a model of them all.
    fn satisfy(&mut self, mut formulas: Vec<Term>, mut optional: Vec<Term>) -> Option<Vec<Term>> {
        self.rng.shuffle(&mut optional);
        for formula in optional {
            formulas.push(formula);
            if self.solver.check_assuming(&formulas).unwrap() != Status::Sat {
                formulas.pop();
            }
        }
        let status = self.solver.check_assuming(&formulas).unwrap();
        assert_ne!(status, Status::Unsat, "seed {}", self.seed);
        (status == Status::Sat).then_some(formulas)
    }

    /// Literals that lead away from the first model: of the formula's atoms, and of equalities between kept constants.
    fn steering(&mut self, formula: Term, keep: &[Term]) -> Vec<Term> {
        let mut atoms = self.solver.atoms(formula).unwrap();
        for (position, &a) in keep.iter().enumerate() {
            let alike: Vec<_> =
                keep[..position].iter().filter(|&&b| self.solver.sort(a) == self.solver.sort(b)).collect();
            atoms.extend(self.rng.choice(alike).map(|&b| self.solver.apply(Op::Eq, &[a, b]).unwrap()));
        }
        self.rng.shuffle(&mut atoms);
        atoms.truncate(STEERING_ATOMS);
        for atom in &mut atoms {
            if self.rng.bool() {
                *atom = self.solver.apply(Op::Not, &[*atom]).unwrap();
            }
        }
        atoms
    }

    /// Equations that give the kept constants, and all terms of the literals, their values in the model.
    fn point(&mut self, keep: &[Term], literals: &[Term]) -> Option<Vec<Sexp>> {
        let mut terms = BTreeSet::from_iter(keep.iter().copied());
        terms.extend(literals.iter().flat_map(|&literal| self.solver.subterms(literal).unwrap()));
        let mut equations = Vec::new();
        for term in terms {
            let value = self.solver.value(term).unwrap();
            let equation = self.solver.apply(Op::Eq, &[term, value]).unwrap();
            equations.push(sexp(&self.solver.print(equation).unwrap()).without_lets()?);
        }
        Some(equations)
    }

    /// Z3 gets the abstract values as distinct constants.
    fn ask_z3(&self, mut formulas: Vec<Sexp>) -> Option<bool> {
        let is_abstract = |term: &&Sexp| matches!(term.items(), [head, name, _] if *head == atom("as") && name.head().starts_with('@'));
        let values: BTreeSet<_> = formulas.iter().flat_map(Sexp::subterms).filter(is_abstract).cloned().collect();
        let (mut signature, mut constants) = (self.problem.signature.clone(), Vec::new());
        for value in values {
            let constant = signature.fresh("element", Vec::new(), value.items()[2].clone());
            formulas = formulas.iter().map(|formula| formula.replace(&value, &constant)).collect();
            constants.push(constant);
        }
        // The problems have one free sort.
        if constants.len() > 1 {
            formulas.push(call("distinct", constants));
        }
        // Z3 4.8 takes a free sort to be infinite, so that no writes turn one constant array over it into another.
        let is_constant_array =
            |term: &&Sexp| term.head() == "as" && term.to_string().starts_with("((as const (Array U ");
        let constant_arrays: BTreeSet<_> = formulas.iter().flat_map(Sexp::subterms).filter(is_constant_array).collect();
        match satisfiable(&signature, &formulas) {
            Some(false) if constant_arrays.len() > 1 => None,
            opinion => opinion,
        }
    }
}

fn declare(solver: &mut Solver, command: &Sexp) {
    let mut sort = |sort: &Sexp| solver.parse_sort(&sort.to_string()).unwrap();
    match (command.head(), command.args()) {
        ("declare-fun", [name, parameters, result]) => {
            let (parameters, result): (Vec<_>, _) = (parameters.items().iter().map(&mut sort).collect(), sort(result));
            solver.declare_function(name.head(), &parameters, result).unwrap();
        }
        ("declare-sort", [name, _]) => {
            solver.declare_sort(name.head()).unwrap();
        }
        _ => solver.declare_datatypes(&command.to_string()).unwrap(),
    }
}

fn print(solver: &Solver, terms: &[Term]) -> String {
    terms.iter().map(|&term| solver.print(term).unwrap() + " ").collect()
}

/// The projection, which must consist of literals over the kept constants that are true in the model.
fn project(solver: &mut Solver, formula: Term, keep: &[Term], seed: u64) -> Vec<Term> {
    let literals = solver.project(formula, keep).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    for &literal in &literals {
        let is_negation = solver.op(literal) == Ok(Op::Not);
        let atom = if is_negation { solver.args(literal).unwrap()[0] } else { literal };
        let context = format!("seed {seed}: {}", solver.print(literal).unwrap());
        assert_eq!(solver.atoms(atom).unwrap().last(), Some(&atom), "{context}");
        assert!(solver.constants(literal).unwrap().iter().all(|constant| keep.contains(constant)), "{context}");
        assert_eq!(solver.value(literal).unwrap(), solver.bool(true), "{context}");
    }
    literals
}

/// The projections, each in a model of no earlier one, until the formula has no further model.
fn all_projections(solver: &mut Solver, formula: Term, keep: &[Term], seed: u64) -> Vec<Term> {
    const MOST_PROJECTIONS: usize = 500;
    let mut cubes = Vec::new();
    solver.set_resource_limit(Some(20_000_000));
    solver.assert(formula).unwrap();
    while solver.check() == Status::Sat {
        let literals = project(solver, formula, keep, seed);
        let cube = solver.apply(Op::And, &[&[solver.bool(true); 2], &literals[..]].concat()).unwrap();
        let outside = solver.apply(Op::Not, &[cube]).unwrap();
        solver.assert(outside).unwrap();
        cubes.push(cube);
        assert!(cubes.len() < MOST_PROJECTIONS, "seed {seed}: no end for {}", solver.print(formula).unwrap());
    }
    assert_eq!(solver.check(), Status::Unsat, "seed {seed}: {}", solver.print(formula).unwrap());
    cubes
}

/// A formula of linear arithmetic over `x0` to `x4`, with small coefficients.
fn linear_formula(rng: &mut Rng, is_integral: bool) -> String {
    let sum = |rng: &mut Rng| {
        let monomials = (0..rng.u8(1..4)).map(|_| {
            let factor = ["1", "1", "(- 1)", "(- 1)", "2", "(- 2)", "3", "(- 3)"][rng.usize(..8)];
            format!("(* {factor} x{}) ", rng.u8(..5))
        });
        format!("(+ {}{})", monomials.collect::<String>(), rng.u8(..5))
    };
    let literal = |rng: &mut Rng| {
        let term = match rng.u8(..16) {
            0 if is_integral => format!("(div {} {})", sum(rng), ["2", "3", "(- 2)"][rng.usize(..3)]),
            1 if is_integral => format!("(mod {} {})", sum(rng), rng.u8(2..5)),
            2 => format!("(ite (< {} 0) {} 1)", sum(rng), sum(rng)),
            _ => sum(rng),
        };
        format!("({} {term} {})", ["<=", ">=", "<", ">", "<=", ">=", "=", "distinct"][rng.usize(..8)], rng.u8(..3))
    };
    let clause =
        |rng: &mut Rng| if rng.u8(..5) == 0 { format!("(or {} {})", literal(rng), literal(rng)) } else { literal(rng) };
    format!("(and {})", (0..rng.u8(3..7)).map(|_| clause(rng)).collect::<String>())
}

/// All projections onto `x0`, `x1` and `x2` of a random formula of this sort. Returns their disjunction and the formula.
fn eliminate_two_of_five(sort_name: &str, seed: u64) -> [String; 2] {
    let mut solver = Solver::new(Theory::SmtLib);
    let sort = solver.parse_sort(sort_name).unwrap();
    let constants: Vec<_> = (0..5).map(|n| solver.declare_const(&format!("x{n}"), sort).unwrap()).collect();
    let formula = solver.parse_term(&linear_formula(&mut Rng::with_seed(seed), sort_name == "Int")).unwrap();
    let cubes = all_projections(&mut solver, formula, &constants[..3], seed);
    [format!("(or false false {})", print(&solver, &cubes)), print(&solver, &[formula])]
}

fn z3_with(tactic: &str, sort: &str, formula: &str) -> z3::Solver {
    let z3 = Tactic::new("simplify").and_then(&Tactic::new(tactic)).solver();
    let declarations: String = (0..5).map(|n| format!("(declare-const x{n} {sort})")).collect();
    z3.from_string(format!("{declarations} (assert {formula})"));
    assert_eq!(z3.get_assertions().len(), 1, "Z3 cannot read {formula}");
    z3
}

#[test]
fn finitely_many_projections_eliminate_quantifiers_over_the_reals() {
    for seed in seeds("MAXDIFF_PROBLEMS", 100) {
        let [cubes, formula] = eliminate_two_of_five("Real", seed);
        let differ = format!("(xor {cubes} (exists ((x3 Real) (x4 Real)) {formula}))");
        assert_eq!(z3_with("qsat", "Real", &differ).check(), SatResult::Unsat, "seed {seed}: {differ}");
    }
}

/// Z3 often fails to eliminate these quantifiers, so the two formulas are compared at points.
#[test]
fn finitely_many_projections_eliminate_quantifiers_over_the_integers() {
    for seed in seeds("MAXDIFF_PROBLEMS", 100) {
        let (formulas, mut rng) = (eliminate_two_of_five("Int", seed), Rng::with_seed(seed));
        for _ in 0..10 {
            let point = [(); 3].map(|()| numeral(rng.i64(-4..5), &atom("Int")));
            let bindings = format!("((x0 {}) (x1 {}) (x2 {}))", point[0], point[1], point[2]);
            let [in_cubes, in_closure] = formulas
                .each_ref()
                .map(|formula| z3_with("smt", "Int", &format!("(let {bindings} {formula})")).check());
            assert_eq!(in_cubes, in_closure, "seed {seed}: {formulas:?} at {bindings}");
        }
    }
}

/// A term over arrays, a nested array and lists. Only the kept `i` and `j` are indexes, so no value is ever needed.
fn structured_term(rng: &mut Rng, sort: &str, depth: u8) -> String {
    let mut term = |sort| structured_term(&mut rng.fork(), sort, depth.saturating_sub(1));
    let choices = match sort {
        "Index" => vec!["i".to_owned(), "j".to_owned()],
        _ if depth == 0 => (0..3).map(|n| format!("{}{n}", sort.to_lowercase())).collect(),
        "Int" => vec![term("Int"), format!("(select {} {})", term("Row"), term("Index"))],
        "Row" => vec![
            term("Row"),
            format!("(store {} {} {})", term("Row"), term("Index"), term("Int")),
            format!("(select {} {})", term("Table"), term("Index")),
        ],
        "Table" => vec![term("Table"), format!("(store {} {} {})", term("Table"), term("Index"), term("Row"))],
        _ => vec![term("Rows"), format!("(push {} {})", term("Row"), term("Rows")), "none".to_owned()],
    };
    rng.choice(choices).unwrap()
}

#[test]
fn finitely_many_projections_eliminate_arrays_and_datatypes() {
    let row = "(Array Int Int)";
    let sorts = [("Int", "Int"), ("Row", row), ("Table", "(Array Int (Array Int Int))"), ("Rows", "Rows")];
    for seed in seeds("MAXDIFF_PROBLEMS", 100) {
        let (mut rng, mut solver) = (Rng::with_seed(seed), Solver::new(Theory::SmtLib));
        solver.declare_datatypes(&format!("(declare-datatype Rows ((none) (push (top {row}) (rest Rows))))")).unwrap();
        let mut keep = ["i", "j"].map(|name| solver.declare_const(name, solver.int_sort()).unwrap()).to_vec();
        for (name, sort) in sorts {
            let sort = solver.parse_sort(sort).unwrap();
            let constants =
                [0, 1, 2].map(|n| solver.declare_const(&format!("{}{n}", name.to_lowercase()), sort).unwrap());
            keep.push(constants[0]);
        }
        let mut literals = String::new();
        for _ in 0..rng.u8(2..5) {
            let sort = sorts[rng.usize(..sorts.len())].0;
            let relation = if sort == "Int" { "<" } else { "=" };
            let [left, right] = [(); 2].map(|()| structured_term(&mut rng, sort, 2));
            literals += &format!("({relation} {left} {right})");
        }
        let formula = solver.parse_term(&format!("(and {literals})")).unwrap();
        all_projections(&mut solver, formula, &keep, seed);
    }
}
