//! The decision procedure for all theories: formulas go in; a model or a refutation comes out.
//!
//! It solves the ground problem, adds the lemmas that a theory finds its model to violate, and goes on.

use crate::budget::{Budget, Stop};
use crate::ground::{Elaboration, GroundSolver, Status};
use crate::proof::{Literal, Proof, ProofBuilder, Rule, StepId};
use crate::statistics::Statistics;
use crate::terms::{Map, SymbolId, TermId, Terms, Theory};
use crate::theories::model::{Candidate, Model, Refinement};
use crate::theories::{Axiom, Extensions, Instance, PLUGINS, Strategy, TheorySolver};

/// Lemmas on demand.
pub(crate) struct LazySolver {
    pub(crate) candidate: Candidate,
    /// A theory sees only the models that those before it accept.
    theories: Vec<Box<dyn TheorySolver>>,
    /// What the theories have proved so far, in the one proof from single instances.
    proved: Extensions,
}

impl LazySolver {
    /// With `dense`, integers are read as reals: that is for problems that only compare them.
    pub(crate) fn new(terms: Terms, theory: Theory, dense: bool, strategy: Strategy) -> Self {
        Self {
            theories: PLUGINS.iter().map(|plugin| plugin.solver(&strategy)).collect(),
            candidate: Candidate::new(GroundSolver::new(terms, dense), theory, strategy),
            proved: Extensions::default(),
        }
    }

    /// What later searches about the same problem should start from.
    pub(crate) fn strategy(&self) -> Strategy {
        self.candidate.strategy.clone()
    }

    /// A search that an incomplete theory bounds cannot be resumed.
    pub(crate) fn can_pause(&self) -> bool {
        self.theories.iter().all(|theory| theory.can_pause())
    }

    pub(crate) fn terms(&mut self) -> &mut Terms {
        &mut self.candidate.ground.terms
    }

    /// Has the lemmas keep to partitions, given the first and the last of each symbol that is not in all.
    pub(crate) fn keep_to_partitions(&mut self, partitions: Map<SymbolId, (usize, usize)>) {
        for theory in &mut self.theories {
            theory.keep_to_partitions(&partitions);
        }
    }

    pub(crate) fn into_terms(self) -> Terms {
        self.candidate.ground.terms
    }

    /// Only after `solve` has returned `Sat`. The constants in `definitions` get the values of their terms, last first.
    pub(crate) fn into_model(self, definitions: Vec<(TermId, TermId)>) -> Model {
        self.candidate.into_model(definitions)
    }

    pub(crate) fn add_statistics(&self, statistics: &mut Statistics) {
        self.candidate.add_statistics(statistics);
    }

    /// Adds the formulas at the positions in `order`, by which proofs will know them. The search begins with the first.
    pub(crate) fn assert_in_order(
        &mut self,
        formulas: &[TermId],
        order: impl IntoIterator<Item = usize>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut positions: Vec<_> = order.into_iter().collect();
        for &position in &positions {
            self.candidate.ground.assert(position, formulas[position], budget)?;
        }
        positions.sort_unstable();
        let added: Vec<_> = positions.into_iter().map(|position| formulas[position]).collect();
        self.prepare_given(&added, budget)
    }

    /// Has these literals hold until the next call.
    pub(crate) fn assume_literals(&mut self, literals: &[Literal], budget: &mut Budget) -> Result<(), Stop> {
        self.candidate.ground.assume(literals, budget)?;
        self.prepare_given(&literals.iter().map(|literal| literal.atom()).collect::<Vec<_>>(), budget)
    }

    fn prepare_given(&mut self, formulas: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        self.candidate.note_given(formulas);
        self.prepare(formulas, budget)
    }

    /// Adds the instances that these terms and their subterms always need, and those for the terms that this brings in.
    pub(crate) fn prepare(&mut self, roots: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        self.candidate.introduce(roots.iter().copied());
        loop {
            let fresh = self.candidate.take_fresh();
            if fresh.is_empty() {
                return Ok(());
            }
            for theory in &mut self.theories {
                theory.prepare(&mut self.candidate, &fresh, budget)?;
            }
        }
    }

    /// With `derived_rules` the refutation can be much shorter, but cannot be interpolated.
    pub(crate) fn solve(&mut self, derived_rules: bool, budget: &mut Budget) -> Result<Status, Stop> {
        for theory in &mut self.theories {
            theory.begin_search();
        }
        while let Some(mut refinement) = self.next_model(budget)? {
            if refinement.is_empty() {
                return Ok(Status::Sat);
            }
            if derived_rules {
                for theory in &mut self.theories {
                    theory.use_derived_rules(&mut self.candidate, &mut refinement, budget);
                }
            }
            self.supply(refinement, budget)?;
        }
        Ok(Status::Unsat)
    }

    /// What the theories ask for in the next ground model, unless there is none. If they ask for nothing, it is a model.
    pub(crate) fn next_model(&mut self, budget: &mut Budget) -> Result<Option<Refinement>, Stop> {
        if self.solve_ground(budget)? == Status::Unsat {
            return Ok(None);
        }
        self.candidate.forget_model();
        let mut refinement = Refinement::default();
        for theory in &mut self.theories {
            if refinement.is_empty() {
                theory.check(&mut self.candidate, &mut refinement, budget)?;
            }
        }
        for theory in &mut self.theories {
            if refinement.is_empty() {
                theory.check_values(&mut self.candidate, &mut refinement, budget)?;
            }
        }
        Ok(Some(refinement))
    }

    fn solve_ground(&mut self, budget: &mut Budget) -> Result<Status, Stop> {
        let ground = &mut self.candidate.ground;
        let allowances = self.theories.iter().filter_map(|theory| theory.allowance(budget));
        match allowances.min_by_key(|allowance| allowance.0) {
            Some((work, reason)) => budget.attempt(work, |budget| ground.solve(budget))?.ok_or(reason),
            None => ground.solve(budget),
        }
    }

    /// Gives the ground solver what the theories have asked for. Some of it must be new.
    pub(crate) fn supply(&mut self, refinement: Refinement, budget: &mut Budget) -> Result<(), Stop> {
        let Refinement { chains, derived, instances, comparisons, guesses, trials } = refinement;
        let lemmas_before = self.candidate.lemma_count();
        if !trials.is_empty() {
            // The new atoms that the bounds of level 0 refute then get their values for good.
            self.candidate.ground.restart();
        }
        for &(a, b) in &comparisons {
            self.candidate.ground.compare(a, b);
        }
        for lemma in chains.into_iter().map(Axiom::Chain).chain(derived) {
            self.candidate.add_lemma(lemma, budget)?;
        }
        for instance in instances {
            let theory = self.candidate.theory;
            if let Some(term) = instance.rule().prerequisite(self.terms(), theory) {
                self.prepare(&[term], budget)?;
            }
            self.candidate.add(instance, budget)?;
            self.prepare(&[], budget)?;
        }
        self.prepare(&[], budget)?;
        for guess in guesses {
            self.candidate.ground.prefer(guess);
        }
        if !trials.is_empty() {
            self.candidate.ground.try_refuting(&trials);
        }
        let is_stuck = comparisons.is_empty() && self.candidate.lemma_count() == lemmas_before;
        if is_stuck { Err(Stop::fault()) } else { Ok(()) }
    }

    /// The refutation with each derived lemma as one step, as interpolation needs it.
    pub(crate) fn refutation(&mut self, budget: &mut Budget) -> Result<Proof<Axiom>, Stop> {
        let given = self.candidate.given_terms();
        let is_given = |term: TermId| given.get(term.index()) == Some(&true);
        self.candidate.ground.refutation(budget, |builder, terms, axiom, clause, _| {
            match axiom.lemma().derive_for_interpolation(builder, terms, &is_given) {
                Some(step) => Ok(step),
                None => Ok(builder.leaf(Rule::Axiom(axiom.clone()), clause)),
            }
        })
    }

    /// The refutation from single instances, as a certificate holds it.
    pub(crate) fn refutation_by_instances(&mut self, budget: &mut Budget) -> Result<Proof<Instance>, Stop> {
        self.candidate.ground.refutation(budget, deriver(&mut self.proved, self.candidate.theory))
    }

    /// Derives the clause of a lemma, or part of it, from single instances.
    pub(crate) fn derive(
        &mut self,
        builder: &mut ProofBuilder<Instance>,
        axiom: &Axiom,
        clause: Vec<Literal>,
        budget: &mut Budget,
    ) -> Result<StepId, Stop> {
        axiom.derive(builder, &mut self.candidate.ground.terms, self.candidate.theory, &mut self.proved, clause, budget)
    }

    /// Adds the clause of a step that has been proved.
    pub(crate) fn supply_step(
        &mut self,
        elaboration: &mut Elaboration<Instance>,
        step: StepId,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (rule, clause) = (elaboration.refer_to(step), elaboration.builder.clause(step));
        self.candidate.ground.add_formulas(rule, clause, budget)?;
        self.prepare_given(&clause.iter().map(|literal| literal.atom()).collect::<Vec<_>>(), budget)
    }

    /// After `Unsat`: a step that denies some of the assumptions.
    pub(crate) fn prove_failed_assumptions(
        &mut self,
        elaboration: &mut Elaboration<Instance>,
        budget: &mut Budget,
    ) -> Result<Option<StepId>, Stop> {
        self.candidate.ground.prove_failed_assumptions(
            elaboration,
            budget,
            deriver(&mut self.proved, self.candidate.theory),
        )
    }
}

fn deriver(
    proved: &mut Extensions,
    theory: Theory,
) -> impl FnMut(&mut ProofBuilder<Instance>, &mut Terms, &Axiom, Vec<Literal>, &mut Budget) -> Result<StepId, Stop> {
    move |builder, terms, axiom, clause, budget| axiom.derive(builder, terms, theory, proved, clause, budget)
}
