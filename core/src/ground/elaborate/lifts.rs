//! Proves the clauses that come from lifting `ite` terms, by their definitions and small Farkas lemmas.

use std::hash::Hash;

use crate::ground::lifting::{LiftStep, Residue, split_on_ite};
use crate::proof::{Literal, ProofBuilder, Rule, StepId, definition};
use crate::terms::{Linear, Map, Number, Op, Terms};

#[derive(Default)]
pub(super) struct LiftProofs {
    /// By unsatisfiable residue: the unit clause of its negation.
    refutations: Map<Literal, StepId>,
}

impl LiftProofs {
    /// Derives the step's clause, or part of it.
    pub(super) fn prove<B: Clone + Eq + Hash>(
        &mut self,
        builder: &mut ProofBuilder<B>,
        terms: &mut Terms,
        step: LiftStep,
    ) -> StepId {
        if let Residue::Unsatisfiable(residue) = step.residue {
            self.refute_in_all_branches(builder, terms, residue);
        }
        self.prove_with_refutations(builder, terms, step)
    }

    /// Refutes a comparison that is false at every value of its tree, from the tips of the tree upwards.
    fn refute_in_all_branches<B: Clone + Eq + Hash>(
        &mut self,
        builder: &mut ProofBuilder<B>,
        terms: &mut Terms,
        root: Literal,
    ) {
        let mut stack = vec![root];
        while let Some(literal) = stack.pop() {
            if self.refutations.contains_key(&literal) {
                continue;
            }
            let mut steps = split_on_ite(terms, literal);
            let mut residues = steps.iter().filter_map(|step| step.conclusion());
            if let Some(unrefuted) = residues.find(|residue| !self.refutations.contains_key(residue)) {
                stack.extend([literal, unrefuted]);
                continue;
            }
            for step in &mut steps {
                if let Residue::Open(residue) = step.residue {
                    step.residue = Residue::Unsatisfiable(residue);
                }
            }
            let then = self.prove_with_refutations(builder, terms, steps[0]);
            let otherwise = self.prove_with_refutations(builder, terms, steps[1]);
            let pivot = !steps[1].branch.expect("a split has branches").condition;
            self.refutations.insert(literal, builder.resolve(then, [(pivot, otherwise)]));
        }
    }

    /// If the step's residue is unsatisfiable, it has been refuted.
    fn prove_with_refutations<B: Clone + Eq + Hash>(
        &self,
        builder: &mut ProofBuilder<B>,
        terms: &mut Terms,
        step: LiftStep,
    ) -> StepId {
        let mut facts = vec![step.from];
        // The condition may be the residue, which must be gone before its negation comes. So this order matters.
        let mut links = Vec::new();
        match step.residue {
            Residue::False => {}
            Residue::Open(residue) => facts.push(!residue),
            Residue::Unsatisfiable(residue) if residue == step.from => return self.refutations[&residue],
            Residue::Unsatisfiable(residue) => {
                facts.push(!residue);
                links.push((!residue, self.refutations[&residue]));
            }
        }
        if let Some(branch) = step.branch {
            let clause = definition(terms, branch.ite).swap_remove(branch.case as usize);
            let equality = clause[1];
            let definition_step = builder.leaf(Rule::Definition(branch.ite, branch.case), clause);
            if equality == !step.from {
                return definition_step;
            }
            facts.push(equality);
            links.push((equality, definition_step));
        }
        let lemma = refute_facts(builder, terms, facts);
        builder.resolve(lemma, links)
    }
}

/// A clause of the negations of the facts. A disequality among them is split into two strict inequalities.
fn refute_facts<B: Clone + Eq + Hash>(
    builder: &mut ProofBuilder<B>,
    terms: &mut Terms,
    mut facts: Vec<Literal>,
) -> StepId {
    let is_disequality = |fact: &Literal| !fact.is_positive() && terms.op(fact.atom()) == Op::Eq;
    let Some(position) = facts.iter().position(is_disequality) else { return farkas_lemma(builder, terms, &facts) };
    let equality = facts[position].atom();
    let trichotomy = definition(terms, equality).swap_remove(0);
    let mut links = Vec::new();
    for &inequality in &trichotomy[1..] {
        facts[position] = inequality;
        links.push((!inequality, farkas_lemma(builder, terms, &facts)));
    }
    let trichotomy = builder.leaf(Rule::Definition(equality, 0), trichotomy);
    builder.resolve(trichotomy, links)
}

/// A Farkas lemma against two or three facts. Each but the last has the weight 1 or -1, so this tries all signs.
fn farkas_lemma<B: Clone + Eq + Hash>(builder: &mut ProofBuilder<B>, terms: &Terms, facts: &[Literal]) -> StepId {
    let constraints: Vec<_> = facts.iter().map(|&fact| terms.constraint(fact, false)).collect();
    let is_allowed = |(fact, weight): (&Literal, &Number)| terms.op(fact.atom()) == Op::Eq || weight.is_positive();
    for signs in 0..1 << (facts.len() - 1) {
        if let Some(weights) = contradicting_weights(&constraints, signs)
            && facts.iter().zip(&weights).all(is_allowed)
        {
            let clause: Vec<_> = facts.iter().map(|&fact| !fact).collect();
            return builder.leaf(Rule::Farkas(clause.iter().copied().zip(weights).collect()), clause);
        }
    }
    unreachable!("the one fact is the other with a value put in")
}

/// The weights, if any, by which the constraints add up to a false one. Bit `i` of `signs` makes weight `i` -1.
fn contradicting_weights(constraints: &[(Linear, bool)], signs: u32) -> Option<Vec<Number>> {
    let ((last, _), others) = constraints.split_last()?;
    let mut weights = Vec::new();
    let mut sum = Linear::default();
    for (position, (form, _)) in others.iter().enumerate() {
        let weight = if signs >> position & 1 == 0 { Number::ONE } else { Number::MINUS_ONE };
        sum = sum.plus(&weight, form);
        weights.push(weight);
    }
    let (leaf, factor) = last.monomials.last()?;
    let last_weight = -&(sum.coefficient(*leaf)? / factor);
    sum = sum.plus(&last_weight, last);
    weights.push(last_weight);
    let is_strict = constraints.iter().any(|&(_, is_strict)| is_strict);
    let is_false = sum.is_constant() && (sum.constant.is_positive() || (sum.constant.is_zero() && is_strict));
    is_false.then_some(weights)
}
