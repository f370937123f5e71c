//! The ground solver on generated problems, with thresholds so low that small inputs reach every heuristic.

use std::sync::Arc;

use fastrand::Rng;

use super::{GroundSolver, Status};
use crate::budget::Budget;
use crate::options::{GroundOptions, Heuristic, Options};
use crate::proof::{Literal, Rule};
use crate::terms::{Linear, Number, Op, SortId, Symbol, TermId, Terms};

#[derive(Default)]
struct Problem {
    terms: Terms,
    assertions: Vec<TermId>,
}

impl Problem {
    fn constants(&mut self, count: usize, sort: SortId) -> Vec<TermId> {
        let mut constants = Vec::new();
        for _ in 0..count {
            let name = format!("c{}", self.terms.len());
            let symbol = self.terms.declare(Symbol { name, parameters: Vec::new(), result: sort });
            constants.push(self.terms.make(Op::Apply(symbol), &[], sort));
        }
        constants
    }

    fn int(&mut self, value: i64) -> TermId {
        self.terms.numeral(value.into(), SortId::INT)
    }

    fn sum(&mut self, monomials: &[(TermId, i64)], constant: i64) -> TermId {
        let monomials = monomials.iter().map(|&(leaf, factor)| (leaf, factor.into())).collect();
        self.terms.sum(&Linear::collect(monomials, constant.into()), SortId::INT)
    }

    fn assert(&mut self, op: Op, args: &[TermId]) {
        let formula = self.terms.apply(op, args);
        self.assertions.push(formula);
    }

    fn assert_between(&mut self, low: i64, term: TermId, high: i64) {
        let (low, high) = (self.int(low), self.int(high));
        self.assert(Op::Le, &[low, term]);
        self.assert(Op::Le, &[term, high]);
    }

    fn start(&self, budget: &mut Budget) -> GroundSolver<()> {
        let mut solver = GroundSolver::new(self.terms.clone(), false);
        for (position, &formula) in self.assertions.iter().enumerate() {
            solver.assert(position, formula, budget).unwrap();
        }
        solver
    }

    /// Also elaborates any refutation, and checks its Farkas lemmas.
    fn solve(&self, budget: &mut Budget) -> Status {
        let mut solver = self.start(budget);
        let status = solver.solve(budget).unwrap();
        if status == Status::Unsat {
            let proof = solver.refutation::<()>(budget, |_, _, (), _, _| unreachable!("there are no axioms")).unwrap();
            for step in proof {
                if let Rule::Farkas(weights) = step.rule {
                    assert!(is_contradiction(&solver.terms, &weights), "{weights:?}");
                }
            }
        }
        status
    }
}

fn is_contradiction(terms: &Terms, weights: &[(Literal, Number)]) -> bool {
    let (mut sum, mut is_strict) = (Linear::default(), false);
    for (literal, weight) in weights {
        assert!(weight.is_positive() || terms.op(literal.atom()) == Op::Eq);
        let (form, strict) = terms.constraint(!*literal, true);
        sum = sum.plus(weight, &form);
        is_strict |= strict;
    }
    sum.is_constant() && (sum.constant.is_positive() || (sum.constant.is_zero() && is_strict))
}

fn low_thresholds() -> Options {
    let mut options = Options::default();
    options.ground = GroundOptions {
        luby_unit: 8,
        stalling_glue: 0.9,
        shortest_run: 12,
        deletion_interval: 10,
        hard_conflicts_with_proof: 10,
        atoms_before_collection: 0,
        effort_before_collection: 0,
        fewest_lifted_numerals: 2,
        eager_lifts: 1,
        slow_conflicts: 1,
        conflicts_before_splitting: 1,
        conflicts_before_congruent_atoms: 0,
        moves_before_row_sums: 2,
        long_row: 2,
        fill_in_interval: 0,
        tolerated_fill_in: 0,
        branches_before_lattice: 4,
        min_conflicts_disequalities: 1,
        min_conflicts_violations: 1,
        conflicts_before_cutting: 0,
        fewest_probed_sums: 2,
        literals_before_prefixes: 0,
        uses_before_prefixes: 0,
        prefix_interval: 2,
        ..GroundOptions::default()
    };
    options
}

fn budget(options: Options) -> Budget {
    Budget::new(Arc::new(options), None, Some(10_000_000), Arc::default())
}

/// Six pigeons in five holes.
fn pigeonhole() -> Problem {
    let mut problem = Problem::default();
    let pigeons: Vec<_> = (0..6).map(|_| problem.constants(5, SortId::BOOL)).collect();
    for (position, pigeon) in pigeons.iter().enumerate() {
        problem.assert(Op::Or, pigeon);
        for other in &pigeons[..position] {
            for (&own, &others) in pigeon.iter().zip(other) {
                let both = problem.terms.apply(Op::And, &[own, others]);
                problem.assert(Op::Not, &[both]);
            }
        }
    }
    problem
}

/// Each step adds 1 or 2, and yet the last value is below the first.
fn choices_of_increments() -> Problem {
    let mut problem = Problem::default();
    let x = problem.constants(7, SortId::INT);
    for pair in x.windows(2) {
        let cases = [1, 2].map(|increment| {
            let next = problem.sum(&[(pair[0], 1)], increment);
            problem.terms.apply(Op::Eq, &[pair[1], next])
        });
        problem.assert(Op::Or, &cases);
    }
    problem.assert(Op::Lt, &[x[6], x[0]]);
    problem
}

/// Each step copies a value by one of two ways, and yet the last differs from the first.
fn equality_diamonds() -> Problem {
    let mut problem = Problem::default();
    let x = problem.constants(7, SortId::INT);
    for pair in x.windows(2) {
        let mut ways = Vec::new();
        for via in problem.constants(2, SortId::INT) {
            let links = [pair[0], pair[1]].map(|end| problem.terms.apply(Op::Eq, &[end, via]));
            ways.push(problem.terms.apply(Op::And, &links));
        }
        problem.assert(Op::Or, &ways);
    }
    problem.assert(Op::Distinct, &[x[0], x[6]]);
    problem
}

/// A counter that is said to fall below its first value at some step.
fn counter() -> Problem {
    let mut problem = Problem::default();
    let x = problem.constants(12, SortId::INT);
    for pair in x.windows(2) {
        let next = problem.sum(&[(pair[0], 1)], 1);
        problem.assert(Op::Eq, &[pair[1], next]);
    }
    let falls: Vec<_> = x[1..].iter().map(|&later| problem.terms.apply(Op::Lt, &[later, x[0]])).collect();
    problem.assert(Op::Or, &falls);
    problem
}

/// Two counters go up or down together from 0, and yet their sum is odd in the end.
fn twin_walks(steps: usize) -> Problem {
    let mut problem = Problem::default();
    let states: Vec<_> = (0..=steps).map(|_| problem.constants(2, SortId::INT)).collect();
    problem.assert(Op::Eq, &states[0]);
    for pair in states.windows(2) {
        let cases = [1, -1].map(|increment| {
            let moves = [0, 1].map(|counter| {
                let next = problem.sum(&[(pair[0][counter], 1)], increment);
                problem.terms.apply(Op::Eq, &[pair[1][counter], next])
            });
            problem.terms.apply(Op::And, &moves)
        });
        problem.assert(Op::Or, &cases);
    }
    let (sum, odd) = (problem.terms.apply(Op::Add, &states[steps]), problem.int(77));
    problem.assert(Op::Eq, &[sum, odd]);
    problem
}

fn cycle_of_inequalities() -> Problem {
    let mut problem = Problem::default();
    let x = problem.constants(10, SortId::INT);
    for position in 0..10 {
        problem.assert(Op::Lt, &[x[position], x[(position + 1) % 10]]);
    }
    problem
}

fn long_sum() -> Problem {
    let mut problem = Problem::default();
    let x = problem.constants(5, SortId::INT);
    let sum = problem.terms.apply(Op::Add, &x);
    problem.assert_between(3, sum, 4);
    problem
}

/// A parallelogram without an integer point, as in Pugh's *Omega Test*, and stretched.
fn thin_parallelogram() -> Problem {
    let mut problem = Problem::default();
    let x = problem.constants(3, SortId::INT);
    let first = problem.sum(&[(x[0], 11), (x[1], 13), (x[2], -24)], 0);
    let second = problem.sum(&[(x[0], 7), (x[1], -9), (x[2], 2)], 0);
    problem.assert_between(27, first, 45);
    problem.assert_between(-10, second, 4);
    problem.assert_between(0, x[2], 10);
    problem
}

fn permutation() -> Problem {
    let mut problem = Problem::default();
    let x = problem.constants(12, SortId::INT);
    for &value in &x {
        problem.assert_between(1, value, 12);
    }
    problem.assert(Op::Distinct, &x);
    problem
}

#[test]
fn each_heuristic_for_large_inputs_is_reached_and_can_be_turned_off() {
    use Heuristic::*;
    let table: [(Problem, Status, &[Heuristic]); 8] = [
        (pigeonhole(), Status::Unsat, &[LubyRestarts, GlueRestarts, ClauseDeletion, ConflictDecisions]),
        (choices_of_increments(), Status::Unsat, &[SumCutting, PartialSumProbing]),
        (equality_diamonds(), Status::Unsat, &[PathCutting]),
        (counter(), Status::Unsat, &[SharedPrefixes]),
        (cycle_of_inequalities(), Status::Unsat, &[RowSums, TableauRebuild]),
        (long_sum(), Status::Sat, &[PivotAvoidance]),
        (thin_parallelogram(), Status::Unsat, &[InequalityCuts]),
        (permutation(), Status::Sat, &[MinConflicts]),
    ];
    for (problem, status, heuristics) in table {
        for &heuristic in heuristics {
            assert_switchable(&problem, status, heuristic, low_thresholds());
        }
    }
    let mut options = Options::default();
    options.ground.conflicts_before_splitting = 1;
    assert_switchable(&choices_of_increments(), Status::Unsat, EqualitySplitting, options);
    let mut options = low_thresholds();
    options.ground.branches_before_lattice = 0;
    assert_switchable(&thin_parallelogram(), Status::Unsat, LatticeBranching, options);
}

fn assert_switchable(problem: &Problem, status: Status, heuristic: Heuristic, mut options: Options) {
    assert_eq!(problem.solve(&mut budget(options.clone())), status, "{heuristic:?}");
    assert!(options.used().any(|used| used == heuristic), "{heuristic:?} is not reached");
    options.disable(heuristic.name());
    assert_eq!(problem.solve(&mut budget(options)), status, "without {heuristic:?}");
}

#[test]
fn what_all_cases_have_in_common_spares_the_search_their_paths() {
    assert_switchable(&twin_walks(3), Status::Unsat, Heuristic::AffineHulls, low_thresholds());
    let mut options = Options::default();
    options.ground.slow_conflicts = 50;
    let budget = &mut budget(options);
    assert_eq!(twin_walks(30).solve(budget), Status::Unsat);
    assert!(budget.spent() < 500_000, "{}", budget.spent());
}

/// Random clauses over three integers from -2 to 2, few enough to try all values.
struct RandomProblem {
    problem: Problem,
    leaves: Vec<TermId>,
    rng: Rng,
}

impl RandomProblem {
    /// The first so many assertions bound the integers.
    const BOUNDS: usize = 6;

    fn new(seed: u64) -> Self {
        let mut problem = Problem::default();
        let leaves = problem.constants(3, SortId::INT);
        for &leaf in &leaves {
            problem.assert_between(-2, leaf, 2);
        }
        let mut random = Self { problem, leaves, rng: Rng::with_seed(seed) };
        for _ in 0..random.rng.usize(2..9) {
            let clause = random.clause();
            random.problem.assertions.push(clause);
        }
        random
    }

    fn clause(&mut self) -> TermId {
        let literals: Vec<_> = (0..self.rng.usize(1..4)).map(|_| self.literal(2)).collect();
        if let [only] = literals[..] { only } else { self.problem.terms.apply(Op::Or, &literals) }
    }

    fn literal(&mut self, depth: u32) -> TermId {
        let sides = [self.number(depth), self.number(depth)];
        let atom = self.problem.terms.apply([Op::Eq, Op::Le, Op::Lt][self.rng.usize(..3)], &sides);
        if self.rng.u8(..4) == 0 { self.problem.terms.apply(Op::Not, &[atom]) } else { atom }
    }

    fn number(&mut self, depth: u32) -> TermId {
        match self.rng.u8(..5) {
            0 | 1 if depth > 0 => {
                let args = [self.literal(0), self.number(depth - 1), self.number(depth - 1)];
                self.problem.terms.apply(Op::Ite, &args)
            }
            2 | 3 => self.problem.int(self.rng.i64(-2..3)),
            _ => {
                let monomials: Vec<_> = self.leaves.iter().map(|&leaf| (leaf, self.rng.i64(-2..4))).collect();
                self.problem.sum(&monomials, self.rng.i64(-1..2))
            }
        }
    }

    /// With 1 for true and 0 for false.
    fn evaluate(&self, term: TermId, values: &[Number]) -> Number {
        let terms = &self.problem.terms;
        if let Some(position) = self.leaves.iter().position(|&leaf| leaf == term) {
            return values[position].clone();
        }
        let args: Vec<_> = terms.args(term).iter().map(|&arg| self.evaluate(arg, values)).collect();
        let truth = |holds: bool| Number::from(i64::from(holds));
        match terms.op(term) {
            Op::Numeral(_) => terms.number(term).unwrap().clone(),
            Op::Not => truth(args[0].is_zero()),
            Op::Or => truth(args.iter().any(Number::is_one)),
            Op::Eq => truth(args[0] == args[1]),
            Op::Le => truth(args[0] <= args[1]),
            Op::Lt => truth(args[0] < args[1]),
            Op::Ite => args[if args[0].is_one() { 1 } else { 2 }].clone(),
            op => op.calculate(&args.iter().collect::<Vec<_>>()).unwrap(),
        }
    }

    fn all_hold(&self, formulas: &[TermId], values: &[Number]) -> bool {
        formulas.iter().all(|&formula| self.evaluate(formula, values).is_one())
    }

    fn status_by_enumeration(&self, formulas: &[TermId]) -> Status {
        let mut points = (0..125).map(|code| [code % 5, code / 5 % 5, code / 25].map(|digit| Number::from(digit - 2)));
        if points.any(|values| self.all_hold(formulas, &values)) { Status::Sat } else { Status::Unsat }
    }
}

#[test]
fn statuses_agree_with_enumeration_with_and_without_heuristics() {
    let mut without_any = Options::default();
    for heuristic in Heuristic::ALL {
        without_any.disable(heuristic.name());
    }
    for seed in 0..300 {
        let random = RandomProblem::new(seed);
        let expected = random.status_by_enumeration(&random.problem.assertions);
        for options in [Options::default(), low_thresholds(), without_any.clone()] {
            assert_eq!(random.problem.solve(&mut budget(options)), expected, "seed {seed}");
        }
    }
}

#[test]
fn incremental_checks_give_models_and_unsatisfiable_cores() {
    let mut proper_cores = 0;
    let eager = low_thresholds();
    for seed in 0..200 {
        let mut random = RandomProblem::new(seed);
        let mut rounds: Vec<_> = (0..4).map(|_| [random.clause(), random.clause(), random.clause()]).collect();
        // The first assumptions come back after their garbage has been collected.
        rounds.push([rounds[1][1], rounds[0][1], rounds[0][2]]);
        let budget = &mut budget(if seed % 2 == 0 { eager.clone() } else { Options::default() });
        let mut solver = random.problem.start(budget);
        solver.forgo_proofs();
        let mut assertions = random.problem.assertions.clone();
        for [added, first, second] in rounds {
            let assumptions = [first, second].map(|formula| Literal::of(&mut solver.terms, formula));
            solver.assume(&assumptions, budget).unwrap();
            if solver.solve(budget).unwrap() == Status::Sat {
                let values: Vec<_> = random.leaves.iter().map(|&leaf| solver.numeric_value(leaf).real).collect();
                assert!(random.all_hold(&[&assertions[..], &[first, second]].concat(), &values), "seed {seed}");
            } else {
                let used = solver.used_assertions(budget).unwrap().unwrap();
                let mut core: Vec<_> = used.iter().map(|&position| assertions[position]).collect();
                for failed in solver.failed_assumptions() {
                    core.push(if failed == assumptions[0] { first } else { second });
                }
                assert_eq!(random.status_by_enumeration(&core), Status::Unsat, "seed {seed}");
                proper_cores += usize::from(used.len() < assertions.len() - RandomProblem::BOUNDS);
            }
            solver.assert(assertions.len(), added, budget).unwrap();
            assertions.push(added);
        }
    }
    assert!(proper_cores > 100, "{proper_cores}");
    for heuristic in [Heuristic::GarbageCollection, Heuristic::LazyLifting] {
        assert!(eager.used().any(|used| used == heuristic), "{heuristic:?} is not reached");
    }
}

#[test]
fn earlier_assumptions_do_not_slow_later_checks() {
    let mut problem = Problem::default();
    let x = problem.constants(1, SortId::INT)[0];
    let budget = &mut budget(Options::default());
    let mut solver = problem.start(budget);
    solver.forgo_proofs();
    let mut spent = Vec::new();
    for round in 0..4000 {
        let [low, high] = [-round, round].map(|bound| solver.terms.numeral(bound.into(), SortId::INT));
        let cases = [[x, low], [high, x]].map(|sides| solver.terms.apply(Op::Le, &sides));
        let outside = solver.terms.apply(Op::Or, &cases);
        solver.assume(&[Literal::new(outside, true)], budget).unwrap();
        assert_eq!(solver.solve(budget), Ok(Status::Sat));
        spent.push(budget.spent());
    }
    let (early, late) = (spent[499], spent[3999] - spent[3499]);
    assert!(2 * late < 3 * early, "{early}, then {late}");
}

#[test]
fn a_dropped_log_names_no_assertions() {
    let mut options = Options::default();
    options.ground.largest_log_for_cores = 10;
    let budget = &mut budget(options);
    let mut solver = pigeonhole().start(budget);
    solver.forgo_proofs();
    assert_eq!(solver.solve(budget), Ok(Status::Unsat));
    assert_eq!(solver.used_assertions(budget), Ok(None));
}
