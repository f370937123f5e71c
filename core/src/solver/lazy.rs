//! The decision procedure for all theories: formulas go in; a model or a refutation comes out.
//!
//! It solves the ground problem, adds the lemmas that a theory finds its model to violate, and goes on.

use crate::budget::{Budget, Stop};
use crate::ground::{Elaboration, GroundSolver, Status};
use crate::proof::{Literal, Proof, ProofBuilder, Rule, StepId};
use crate::statistics::Statistics;
use crate::terms::{Map, SymbolId, TermId, Terms, Theory};
use crate::theories::arrays::{Arrays, counting_instances};
use crate::theories::bit_vectors::circuits::{Lemmas, by_slices};
use crate::theories::bit_vectors::{Bitwise, Words, equality_by_congruence};
use crate::theories::datatypes::Datatypes;
use crate::theories::model::{Candidate, Model, Refinement, TheorySolver};
use crate::theories::nonlinear::Products;
use crate::theories::{ArrayRule, Axiom, BitLemma, BitVectorRule, Instance};
use crate::theories::{Encoding, Strategy};

#[derive(Default)]
struct Plugins {
    words: Words,
    /// If there is one, it stands in for `words`.
    bitwise: Option<Bitwise>,
    datatypes: Datatypes,
    arrays: Arrays,
    products: Products,
}

impl Plugins {
    /// A theory sees only the models that those before it accept.
    fn in_order(&mut self) -> [&mut dyn TheorySolver; 4] {
        let words: &mut dyn TheorySolver = match &mut self.bitwise {
            Some(bitwise) => bitwise,
            None => &mut self.words,
        };
        [words, &mut self.datatypes, &mut self.arrays, &mut self.products]
    }
}

pub(crate) struct LazySolver {
    pub(crate) candidate: Candidate,
    plugins: Plugins,
    /// What the one proof from single instances has about circuits.
    lemmas: Lemmas,
    strategy: Strategy,
}

impl LazySolver {
    /// With `dense`, integers are read as reals: that is for problems that only compare them.
    pub(crate) fn new(mut terms: Terms, theory: Theory, dense: bool, strategy: Strategy) -> Self {
        let mut plugins = Plugins::default();
        terms.is_bitwise = strategy.encoding == Encoding::Bits;
        if terms.is_bitwise {
            plugins.bitwise = Some(Bitwise::default());
        }
        let candidate = Candidate::new(GroundSolver::new(terms, dense), theory);
        Self { candidate, plugins, lemmas: Lemmas::default(), strategy }
    }

    /// What later searches about the same problem should start from.
    pub(crate) fn strategy(&self) -> Strategy {
        self.strategy.clone()
    }

    /// The search for the values of products has a bound of its own, and cannot be resumed.
    pub(crate) fn can_pause(&self) -> bool {
        self.plugins.products.is_idle()
    }

    pub(crate) fn terms(&mut self) -> &mut Terms {
        &mut self.candidate.ground.terms
    }

    /// Has the lemmas of products keep to partitions, given the first and the last of each symbol that is not in all.
    pub(crate) fn keep_to_partitions(&mut self, partitions: Map<SymbolId, (usize, usize)>) {
        self.plugins.products.partitions = Some(partitions);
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
            for plugin in self.plugins.in_order() {
                plugin.prepare(&mut self.candidate, &fresh, budget)?;
            }
        }
    }

    /// With `derived_rules` the refutation can be much shorter, but cannot be interpolated.
    pub(crate) fn solve(&mut self, derived_rules: bool, budget: &mut Budget) -> Result<Status, Stop> {
        self.plugins.products.begin();
        while let Some(mut needs) = self.next_model(budget)? {
            if needs.is_empty() {
                return Ok(Status::Sat);
            }
            if derived_rules {
                let mut rules = counting_instances(&mut self.candidate.ground);
                rules.retain(|&rule| !self.candidate.has(rule));
                if !rules.is_empty() {
                    needs = Refinement {
                        instances: rules.into_iter().map(Instance::from).collect(),
                        ..Refinement::default()
                    };
                }
            }
            self.supply(needs, budget)?;
        }
        Ok(Status::Unsat)
    }

    /// What the next ground model needs to be a model of the theories, unless there is no ground model.
    pub(crate) fn next_model(&mut self, budget: &mut Budget) -> Result<Option<Refinement>, Stop> {
        let ground = &mut self.candidate.ground;
        let status = match self.plugins.products.allowance(budget) {
            Some(allowance) => budget.attempt(allowance, |budget| ground.solve(budget))?.ok_or(Products::GIVEN_UP)?,
            None => ground.solve(budget)?,
        };
        if status == Status::Unsat {
            return Ok(None);
        }
        self.candidate.valuation = None;
        self.candidate.closed.clear();
        let mut needs = Refinement::default();
        for plugin in self.plugins.in_order() {
            if needs.is_empty() {
                plugin.check(&mut self.candidate, &mut needs, budget)?;
            }
        }
        for plugin in self.plugins.in_order() {
            if needs.is_empty() {
                plugin.check_values(&mut self.candidate, &mut needs, budget)?;
            }
        }
        Ok(Some(needs))
    }

    pub(crate) fn supply(&mut self, needs: Refinement, budget: &mut Budget) -> Result<(), Stop> {
        let before = (self.candidate.lemma_count(), needs.comparisons.is_empty());
        for (a, b) in needs.comparisons {
            self.candidate.ground.compare(a, b);
        }
        for chain in needs.chains {
            self.candidate.add_chain(chain, budget)?;
        }
        for lemma in needs.bits {
            self.candidate.add_bit_lemma(lemma, budget)?;
        }
        for instance in needs.instances {
            if let Instance::Array(ArrayRule::DifferAtDiff { a, b }) = instance {
                let diff = self.candidate.ground.terms.apply(self.candidate.theory.diff(), &[a, b]);
                self.prepare(&[diff], budget)?;
            }
            self.candidate.add(instance, budget)?;
            self.prepare(&[], budget)?;
        }
        self.prepare(&[], budget)?;
        needs.guesses.into_iter().for_each(|guess| self.candidate.ground.prefer(guess));
        let is_stuck = before == (self.candidate.lemma_count(), true);
        if is_stuck { Err(Stop::fault()) } else { Ok(()) }
    }

    /// The refutation with each chain as one lemma, as interpolation needs it.
    pub(crate) fn refutation(&mut self, budget: &mut Budget) -> Result<Proof<Axiom>, Stop> {
        let given = self.candidate.given_terms();
        self.candidate.ground.refutation(budget, |builder, terms, axiom, clause| match *axiom {
            // Its sides may be in different partitions, which congruence allows for.
            Axiom::Instance(Instance::BitVector(BitVectorRule::Equality { t, view, holds }))
                if (holds || given.get(t.index()) != Some(&true))
                    && terms.args(t).iter().all(|&side| terms.bits(side).is_none()) =>
            {
                equality_by_congruence(builder, terms, t, view, holds)
            }
            Axiom::Bits(BitLemma::Slices { a, b }) => by_slices(builder, terms, [a, b], |builder, terms, lemma| {
                builder.leaf(Rule::Axiom(Axiom::Bits(lemma)), lemma.clause(terms))
            }),
            _ => builder.leaf(Rule::Axiom(axiom.clone()), clause),
        })
    }

    /// The refutation from single instances, as a certificate holds it.
    pub(crate) fn refutation_by_instances(&mut self, budget: &mut Budget) -> Result<Proof<Instance>, Stop> {
        self.candidate.ground.refutation(budget, deriver(&mut self.lemmas, self.candidate.theory))
    }

    /// Derives the clause of a lemma, or part of it, from single instances.
    pub(crate) fn derive(
        &mut self,
        builder: &mut ProofBuilder<Instance>,
        axiom: &Axiom,
        clause: Vec<Literal>,
    ) -> StepId {
        deriver(&mut self.lemmas, self.candidate.theory)(builder, &mut self.candidate.ground.terms, axiom, clause)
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
            deriver(&mut self.lemmas, self.candidate.theory),
        )
    }
}

fn deriver(
    lemmas: &mut Lemmas,
    theory: Theory,
) -> impl FnMut(&mut ProofBuilder<Instance>, &mut Terms, &Axiom, Vec<Literal>) -> StepId {
    move |builder, terms, axiom, clause| match axiom {
        Axiom::Instance(instance) => builder.leaf(Rule::Axiom(instance.clone()), clause),
        Axiom::Chain(chain) => chain.derive(builder, terms, theory),
        Axiom::Bits(lemma) => lemmas.derive(builder, terms, lemma),
    }
}
