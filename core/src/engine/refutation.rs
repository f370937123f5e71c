//! A fresh search, which ends in a model or a refutation.

use super::language;
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::proof::{Proof, Rule};
use crate::rewrite::Rewriter;
use crate::simplify::{Substitution, substitute_definitions};
use crate::solver::LazySolver;
use crate::statistics::{Statistics, timed};
use crate::terms::{TermId, Terms, Theory};
use crate::theories::Axiom;
use crate::theories::model::Model;

/// Either holds a sibling of the caller's arena: drop it before declaring or releasing anything.
pub(crate) enum Outcome {
    Sat(Box<Model>),
    Unsat(Box<Refutation>),
}

/// A refutation does not depend on how the assertions are partitioned, so it serves any number of requests.
pub(crate) struct Refutation {
    pub(super) terms: Terms,
    pub(super) theory: Theory,
    pub(super) language: Theory,
    pub(super) assertions: Vec<TermId>,
    /// What the proof assumes in their places: see [`Substitution`].
    pub(super) formulas: Vec<TermId>,
    pub(super) proof: Proof<Axiom>,
    /// What finding it cost.
    pub(super) work: u64,
}

impl Refutation {
    /// The positions of the assertions that it uses, ascending.
    pub(crate) fn core(&self) -> Vec<usize> {
        let assumed = self
            .proof
            .iter()
            .filter_map(|step| if let Rule::Assume(position) = step.rule { Some(position) } else { None });
        let mut core: Vec<_> = assumed.collect();
        core.sort_unstable();
        core
    }
}

/// Decides the conjunction of the assertions. `theory` is the declared one.
pub(crate) fn check(
    terms: &Terms,
    theory: Theory,
    assertions: &[TermId],
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Outcome, Stop> {
    let language = language(terms, theory, assertions);
    match search(terms, theory, language, assertions, budget, statistics)? {
        // A total order's refutation must not count on successors, but its model needs integers.
        Outcome::Sat(_) if language.is_dense() => search(terms, theory, Theory::Idl, assertions, budget, statistics),
        outcome => Ok(outcome),
    }
}

/// For assertions that are known to be unsatisfiable.
pub(super) fn refute(
    terms: &Terms,
    theory: Theory,
    language: Theory,
    assertions: &[TermId],
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Box<Refutation>, Stop> {
    match search(terms, theory, language, assertions, budget, statistics)? {
        Outcome::Unsat(refutation) => Ok(refutation),
        Outcome::Sat(_) => Err(Stop::fault()),
    }
}

fn search(
    terms: &Terms,
    theory: Theory,
    language: Theory,
    assertions: &[TermId],
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Outcome, Stop> {
    let (mut time, start) = (statistics.search_time, budget.spent());
    let outcome = timed(&mut time, || {
        let mut rewriter = Rewriter::new(terms.sibling(), language);
        let assertions = rewriter.terms.import(terms, assertions);
        // Substitution could lead out of a language of orders or differences.
        let Substitution { formulas, definitions } = match language {
            Theory::To | Theory::Idl => Substitution { formulas: assertions.clone(), definitions: Vec::new() },
            _ => substitute_definitions(&mut rewriter, &assertions, budget)?,
        };
        let mut procedure = LazySolver::new(rewriter.terms, theory, language.is_dense());
        let status = procedure.decide(&formulas, false, budget);
        procedure.add_statistics(statistics);
        if status? == Status::Sat {
            return Ok(Outcome::Sat(Box::new(procedure.into_model(definitions))));
        }
        let proof = procedure.refutation(budget)?;
        let axioms =
            proof.iter().filter_map(|step| if let Rule::Axiom(axiom) = &step.rule { Some(axiom) } else { None });
        statistics.instances_used += axioms.map(Axiom::instances).sum::<u64>();
        Ok(Outcome::Unsat(Box::new(Refutation {
            terms: procedure.into_terms(),
            theory,
            language,
            assertions,
            formulas,
            proof,
            work: budget.spent() - start,
        })))
    });
    statistics.search_time = time;
    outcome
}
