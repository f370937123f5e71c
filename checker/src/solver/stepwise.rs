//! Has Z3 confirm a refutation one small inference at a time, whoever suggested them.
//!
//! Each term is a constant of its own, and Z3 sees inside only those that an inference opens, by the equation between
//! the term's constant and its operator on the constants of its arguments. A model of the premises gives each constant
//! the value of its term, so it satisfies every equation, and then every clause that Z3 confirms.

use std::time::Instant;

use foldhash::{HashMap, HashSet};
use maxdiff_certs::Op;
use z3::ast::{Bool, Dynamic};

use super::encode::{Answer, Encoder, MAX_DEPTH, ask, new_solver};
use crate::error::Result;
use crate::rules::Clause;
use crate::terms::sorts::BOOL;
use crate::terms::{Lit, Term};

/// How many inferences go into one call of Z3. Each call has a fixed cost, and a large one is slow for its size.
const BATCH: usize = 40;

/// A claim that a clause follows from those of earlier inferences and the equations of some terms.
pub(super) struct Inference {
    pub(super) clause: Clause,
    pub(super) earlier: Vec<usize>,
    /// Arguments first.
    pub(super) opened: Vec<Term>,
}

struct Flat<'a, 'b> {
    encoder: &'a mut Encoder<'b>,
    constants: HashMap<Term, Dynamic>,
    /// The equations of conjunctions and disjunctions, which may be opened once for each argument.
    junctions: HashMap<Term, Bool>,
}

/// Whether, for each list of premises, Z3 confirms that the inferences refute them with the background.
pub(super) fn refutes_all(
    encoder: &mut Encoder,
    background: &[Clause],
    queries: &[(Vec<Clause>, Vec<Inference>)],
    deadline: Option<Instant>,
) -> Result<bool> {
    let mut flat = Flat { encoder, constants: HashMap::default(), junctions: HashMap::default() };
    let background: HashSet<&Clause> = background.iter().collect();
    // For each inference that is not confirmed yet, a formula that is satisfiable if it is wrong.
    let mut doubts = Vec::new();
    for (premises, inferences) in queries {
        if !inferences.last().is_some_and(|last| last.clause.is_empty()) {
            return Ok(false);
        }
        let premises: HashSet<Clause> = premises.iter().map(|clause| sorted(clause.clone())).collect();
        let mut known: Vec<Bool> = Vec::new();
        for Inference { clause, earlier, opened } in inferences {
            let lits = clause.iter().map(|&lit| flat.literal(lit)).collect::<Result<Vec<_>>>()?;
            let conclusion = Bool::or(&lits);
            if !premises.contains(clause) && !background.contains(clause) {
                let mut parts = flat.equations(opened)?;
                parts.extend(earlier.iter().filter_map(|&position| known.get(position).cloned()));
                parts.extend(lits.iter().map(Bool::not));
                doubts.push(Bool::and(&parts));
            }
            if doubts.len() == BATCH && !dispel(&mut doubts, deadline) {
                return Ok(false);
            }
            known.push(conclusion);
        }
    }
    Ok(dispel(&mut doubts, deadline))
}

fn sorted(mut clause: Clause) -> Clause {
    clause.sort_unstable();
    clause.dedup();
    clause
}

/// Whether Z3 finds each of the formulas unsatisfiable.
fn dispel(doubts: &mut Vec<Bool>, deadline: Option<Instant>) -> bool {
    let solver = new_solver();
    solver.assert(Bool::or(&std::mem::take(doubts)));
    matches!(ask(&solver, deadline), Answer::Unsatisfiable)
}

impl Flat<'_, '_> {
    fn literal(&mut self, lit: Lit) -> Result<Bool> {
        let atom = self.constant(lit.atom())?.as_bool().expect("a formula");
        Ok(if lit.is_positive() { atom } else { atom.not() })
    }

    /// What stands for a term.
    fn constant(&mut self, term: Term) -> Result<Dynamic> {
        let terms = self.encoder.terms;
        let constant = match self.constants.get(&term) {
            Some(known) => return Ok(known.clone()),
            None if terms.sort(term) == BOOL && terms.lit(term).atom() != term => self.literal(terms.lit(term))?.into(),
            None if terms.value(term).is_some() => self.encoder.constant(term)?,
            None => Dynamic::new_const(term.index() as u32, self.encoder.sort(term)),
        };
        Ok(self.constants.entry(term).or_insert(constant).clone())
    }

    /// The equations of some terms. Linear arithmetic among them is written in place, which spares Z3 a variable each.
    fn equations(&mut self, opened: &[Term]) -> Result<Vec<Bool>> {
        let (terms, mut equations) = (self.encoder.terms, Vec::new());
        let mut in_place: HashMap<Term, (Dynamic, usize)> = HashMap::default();
        let has_nonlinear = opened.iter().any(|&term| terms.is_nonlinear(term));
        for &term in opened {
            if let Some(known) = self.junctions.get(&term) {
                equations.push(known.clone());
                continue;
            }
            let mut args = Vec::new();
            for arg in terms.args(term) {
                args.push(in_place.get(arg).cloned().map_or_else(|| self.constant(*arg).map(|ast| (ast, 0)), Ok)?);
            }
            let depth = args.iter().map(|arg| arg.1 + 1).max().unwrap_or(0);
            let free =
                has_nonlinear.then(|| self.encoder.free(term, &Vec::from_iter(args.iter().map(|arg| arg.0.clone()))));
            let application = self.encoder.apply(term, args);
            // Congruence can tie a nonlinear term to a linear one, of which the free function is the operator too.
            equations.extend(free.map(|free| free.eq(&application)));
            if terms.is_linear_operation(term) && depth < MAX_DEPTH {
                in_place.insert(term, (application, depth));
            } else {
                let equation = self.constant(term)?.eq(application);
                self.junctions.extend(matches!(terms.op(term), Op::And | Op::Or).then(|| (term, equation.clone())));
                equations.push(equation);
            }
        }
        Ok(equations)
    }
}
