//! Derives a lemma from instances that are known to imply it, by a search of the ground solver alone.

use super::{Instance, Lemma};
use crate::budget::{Budget, Stop};
use crate::ground::{Elaboration, GroundSolver, Status};
use crate::proof::{Literal, ProofBuilder, Rule, StepId, definition};
use crate::terms::{Set, TermId, Terms, Theory};

/// What a lemma follows from, by congruence and linear arithmetic.
#[derive(Default)]
pub(super) struct Derivation {
    instances: Vec<Instance>,
    known: Set<Instance>,
    /// Equalities of numbers that follow because neither side can be less.
    equalities: Vec<TermId>,
    /// The steps that have been proved already.
    steps: Vec<StepId>,
}

impl Derivation {
    pub(super) fn add(&mut self, instance: impl Into<Instance>) {
        let instance = instance.into();
        if self.known.insert(instance.clone()) {
            self.instances.push(instance);
        }
    }

    pub(super) fn add_step(&mut self, step: StepId) {
        self.steps.push(step);
    }

    /// Has the search split on the order of two numbers from the start. It would else look for integral values first.
    pub(super) fn compare(&mut self, terms: &mut Terms, a: TermId, b: TermId) {
        if a != b {
            self.equalities.push(Literal::equal(terms, a, b).atom());
        }
    }

    /// A step with the lemma's clause, or with part of it.
    pub(super) fn prove(
        self,
        lemma: &dyn Lemma,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<StepId, Stop> {
        let clause = lemma.clause(terms, Theory::SmtLib);
        self.prove_clause(&clause, builder, terms, budget)
    }

    /// The same for any clause. It is a fault if the clause does not follow.
    pub(super) fn prove_clause(
        self,
        goal: &[Literal],
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        budget: &mut Budget,
    ) -> Result<StepId, Stop> {
        let negation: Vec<_> = goal.iter().map(|&literal| !literal).collect();
        let mut elaboration = Elaboration::new();
        std::mem::swap(&mut elaboration.builder, builder);
        let mut clauses = Vec::new();
        for step in self.steps {
            clauses.push((elaboration.refer_to(step), elaboration.builder.clause(step).to_vec()));
        }
        for instance in self.instances {
            let clause = instance.clause(terms, Theory::SmtLib);
            clauses.push((Rule::Axiom(instance), clause));
        }
        for equality in self.equalities {
            clauses.push((Rule::Definition(equality, 0), definition(terms, equality).swap_remove(0)));
        }

        let mut solver = GroundSolver::new(std::mem::replace(terms, terms.sibling()), false);
        let step = budget.without_pauses(|budget| {
            for (rule, clause) in clauses {
                solver.add_formulas(rule, &clause, budget)?;
            }
            solver.assume(&negation, budget)?;
            if solver.solve(budget)? != Status::Unsat {
                return Err(Stop::fault());
            }
            let step =
                solver.prove_failed_assumptions(&mut elaboration, budget, |builder, _, instance, clause, _| {
                    Ok(builder.leaf(Rule::Axiom(instance.clone()), clause))
                })?;
            // No lemma has a literal and its negation.
            step.ok_or_else(|| Stop::fault())
        });
        // The caller gets both back, even after a stop.
        *builder = elaboration.builder;
        *terms = solver.terms;
        step
    }
}
