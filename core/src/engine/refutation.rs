//! Decides assertions with a fresh solver, which ends in a model or a refutation.

use super::language;
use crate::budget::{Budget, Stop};
use crate::certify::{WrittenAssertion, unsat_certificate};
use crate::ground::Status;
use crate::proof::{Proof, Rule, assumed_positions};
use crate::rewrite::Rewriter;
use crate::simplify::{Substitution, substitute_definitions};
use crate::solver::{IncrementalSolver, Setup};
use crate::statistics::{Statistics, timed};
use crate::terms::{TermId, Terms, Theory};
use crate::theories::model::Model;
use crate::theories::{Axiom, Strategy, normal_forms};

/// Both cases share their sorts and symbols with the caller's arena. A declaration there while one lives copies them all.
pub(crate) enum Outcome {
    Sat(Box<Model>),
    Unsat(Box<Refutation>),
}

/// A refutation does not depend on how the assertions are partitioned, so it serves any number of requests.
pub(crate) struct Refutation {
    pub(super) terms: Terms,
    /// As declared.
    pub(super) theory: Theory,
    /// The theory that interpolants have to stay within.
    pub(super) language: Theory,
    /// As the user wrote them.
    pub(super) assertions: Vec<TermId>,
    /// What the proof assumes in their places: see [`Substitution`].
    pub(super) formulas: Vec<TermId>,
    pub(super) proof: Proof<Axiom>,
    /// That of the search that has found it.
    pub(super) strategy: Strategy,
    /// What finding it cost.
    pub(super) work: u64,
}

impl Refutation {
    /// The positions of the assertions that it uses, ascending.
    pub(crate) fn unsat_core(&self) -> Vec<usize> {
        assumed_positions(&self.proof)
    }

    /// The certificate that the assertions are unsatisfiable.
    pub(crate) fn certificate(&self, budget: &mut Budget) -> Result<Vec<u8>, Stop> {
        unsat_certificate(&self.terms, self.theory, &self.strategy, &self.written_assertions(), &self.proof, budget)
    }

    pub(super) fn written_assertions(&self) -> Vec<WrittenAssertion> {
        let pairs = self.assertions.iter().zip(&self.formulas);
        pairs.map(|(&formula, &rewritten)| WrittenAssertion { formula, rewritten }).collect()
    }

    /// How the searches for further refutations of the same problem begin.
    pub(super) fn fresh_search(&self) -> FreshSearch {
        FreshSearch { theory: self.theory, language: self.language, strategy: self.strategy.clone() }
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
    let strategy = Strategy::initial(budget.options());
    let search = FreshSearch { theory, language: language(terms, theory, assertions), strategy };
    match search.run(terms, assertions, budget, statistics)? {
        // A total order's refutation must not count on successors, but its model needs integers.
        Outcome::Sat(_) if search.language.is_dense() => {
            FreshSearch { language: Theory::Idl, ..search }.run(terms, assertions, budget, statistics)
        }
        outcome => Ok(outcome),
    }
}

/// The settings of a fresh solver. Each field means what it does in a [`Refutation`].
pub(super) struct FreshSearch {
    pub(super) theory: Theory,
    pub(super) language: Theory,
    pub(super) strategy: Strategy,
}

impl FreshSearch {
    pub(super) fn run(
        &self,
        terms: &Terms,
        assertions: &[TermId],
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<Outcome, Stop> {
        let Self { theory, language, .. } = *self;
        let start = budget.spent();
        let mut rewriter = Rewriter::new(terms.sibling(), language, normal_forms());
        let time = &mut statistics.search_time;
        let assertions = timed(time, || rewriter.terms.import(terms, assertions));
        let Substitution { formulas, definitions } = match language {
            // Substitution could lead out of a language of orders or differences.
            Theory::To | Theory::Idl => Substitution { formulas: assertions.clone(), definitions: Vec::new() },
            _ => timed(time, || substitute_definitions(&mut rewriter, &assertions, budget))?,
        };

        let setup = Setup { is_dense: language.is_dense(), ..Setup::with_proofs(theory) };
        let mut solver = IncrementalSolver::new(rewriter.terms, setup, self.strategy.clone());
        solver.assert(&formulas);
        let status = timed(time, || solver.check(&[], budget));
        solver.report(statistics);
        let mut search = solver.into_search();
        if status? == Status::Sat {
            return Ok(Outcome::Sat(Box::new(search.into_model(definitions))));
        }

        let proof = timed(&mut statistics.search_time, || search.refutation(budget))?;
        for step in &proof {
            if let Rule::Axiom(axiom) = &step.rule {
                statistics.instances_used += axiom.instances();
            }
        }
        let (strategy, work) = (search.strategy(), budget.spent() - start);
        let terms = search.into_terms();
        Ok(Outcome::Unsat(Box::new(Refutation {
            terms,
            theory,
            language,
            assertions,
            formulas,
            proof,
            strategy,
            work,
        })))
    }
}
