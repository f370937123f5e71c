//! The last resort for a pair: enumerates the projections of one side onto the shared symbols.
//!
//! Each model of that side which the interpolant does not cover yet is projected to a cube. The cube contradicts the other
//! side, and the literals that this takes become a disjunct. Bit-vectors, finite sorts and linear arithmetic have finitely
//! many projections, so on them this ends, whatever the refutation was like.

use crate::budget::{Budget, Stop};
use crate::engine::Refutation;
use crate::engine::task::{Solution, Task};
use crate::ground::Status;
use crate::options::Heuristic;
use crate::projection::{Projection, project};
use crate::solver::{IncrementalSolver, Setup};
use crate::statistics::{Statistics, timed};
use crate::terms::{Op, Set, SymbolId, TermId, Terms, Theory};
use crate::theories::projection_rules;

/// A projection could leave a language of orders or differences, and need not end on nonlinear terms.
pub(in crate::engine) fn applies(task: Task) -> bool {
    let Refutation { terms, formulas, language, .. } = task.refutation;
    !matches!(language, Theory::To | Theory::Idl)
        && !terms.subterms(formulas).into_iter().any(|term| terms.is_nonlinear(term))
}

/// Either side may have far fewer projections, so the turns alternate. The interpolant has yet to be shrunk.
pub(in crate::engine) fn solve(
    task: Task,
    turn: u32,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Solution, Stop> {
    let Refutation { formulas, proof, .. } = task.refutation;
    let mut rewriter = task.rewriter(budget.options());
    let cores = task.cores(&mut rewriter, formulas, proof);
    let background = task.query(&cores).background;
    let side = |part: usize| -> Vec<TermId> {
        background.iter().chain(&task.parts[part].assertions).map(|&position| cores[position]).collect()
    };
    let covers_first = turn.is_multiple_of(2);
    let (covered, other) = if covers_first { (side(0), side(1)) } else { (side(1), side(0)) };
    let cover =
        timed(&mut statistics.interpolation_time, || cover(task, &mut rewriter.terms, &covered, &other, budget))?;
    let cover = rewriter.normalise(cover);
    let interpolant = if covers_first { cover } else { rewriter.not(cover) };
    Ok(Solution::new(rewriter, vec![interpolant], cores, Heuristic::Enumeration))
}

/// A disjunction of cubes over the shared symbols that the `covered` formulas imply, and that contradicts the others.
fn cover(
    task: Task,
    terms: &mut Terms,
    covered: &[TermId],
    other: &[TermId],
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    let shared = symbols(terms, other);
    let projection = Projection {
        formula: terms.apply(Op::And, covered),
        is_kept: &|_, symbol| shared.contains(&symbol),
        theory: task.refutation.theory,
        rules: &projection_rules(),
    };
    let mut uncovered = solver_for(task, terms, covered);
    let mut refuter = solver_for(task, terms, other);
    let mut disjuncts = Vec::new();
    while uncovered.check(&[], budget)? == Status::Sat {
        let mut model = uncovered.lend_model();
        let cube = project(terms, projection, &mut |terms, term| model.value(terms, term), budget)?;
        uncovered.take_back(model);
        let Some(cube) = cube else { return Err(Stop::fault()) };
        if terms.subterms(&cube).into_iter().any(|term| matches!(terms.op(term), Op::Element(_))) {
            return Err(Stop::NotApplicable);
        }

        let assumptions = refuter.terms().import(terms, &cube);
        if refuter.check(&assumptions, budget)? == Status::Sat {
            // The cube rests on what this model has chosen where the theory is open, such as a division by zero.
            return Err(Stop::NotApplicable);
        }
        let needed: Vec<_> = refuter.failed_assumptions().into_iter().map(|position| cube[position]).collect();
        let disjunct = terms.apply(Op::And, &needed);
        disjuncts.push(disjunct);

        let negation = terms.apply(Op::Not, &[disjunct]);
        let blocking_clause = uncovered.terms().import(terms, &[negation]);
        uncovered.assert(&blocking_clause);
    }
    Ok(terms.apply(Op::Or, &disjuncts))
}

fn solver_for(task: Task, terms: &Terms, formulas: &[TermId]) -> IncrementalSolver {
    let Refutation { theory, strategy, .. } = task.refutation;
    let mut solver = IncrementalSolver::new(terms.sibling(), Setup::without_proofs(*theory), strategy.clone());
    let copies = solver.terms().import(terms, formulas);
    solver.assert(&copies);
    solver
}

fn symbols(terms: &Terms, formulas: &[TermId]) -> Set<SymbolId> {
    let mut symbols = Set::default();
    for term in terms.subterms(formulas) {
        if let Op::Apply(symbol) = terms.op(term) {
            symbols.insert(symbol);
        }
    }
    symbols
}
