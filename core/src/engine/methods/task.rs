//! What every method is given, and what it gives back.

use crate::budget::{Budget, Stop};
use crate::certify::{Query, confirm};
use crate::engine::Refutation;
use crate::interpolation::{Labelling, Layout, Outline, Part};
use crate::proof::{Proof, Rule, Step};
use crate::rewrite::Rewriter;
use crate::simplify::Usage;
use crate::statistics::Way;
use crate::terms::{TermId, Terms};
use crate::theories::{Axiom, Instance, ProductRule};

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) refutation: &'a Refutation,
    pub(crate) parts: &'a [Part],
    pub(crate) labelling: Labelling,
}

/// Interpolants, and what they need of the assertions, in a copy of the refutation's arena.
pub(crate) struct Solution {
    pub(crate) rewriter: Rewriter,
    pub(crate) interpolants: Vec<TermId>,
    pub(crate) cores: Vec<TermId>,
    /// How to prove the implications from the task's refutation, where a search would take too long.
    pub(crate) outline: Option<Outline>,
    /// The lemmas of products that the interpolants rest on.
    pub(crate) products: Vec<ProductRule>,
    pub(crate) way: Way,
    /// Whether the implications have been proved for these very interpolants.
    pub(crate) is_proved: bool,
}

impl Solution {
    pub(super) fn new(rewriter: Rewriter, interpolants: Vec<TermId>, cores: Vec<TermId>, way: Way) -> Self {
        Self { rewriter, interpolants, cores, outline: None, products: Vec::new(), way, is_proved: false }
    }

    /// For a method that guesses. Fails if an implication does not hold.
    pub(super) fn proved(self, task: Task, budget: &Budget) -> Result<Self, Stop> {
        let query = Query { products: &self.products, ..Query::new(task.refutation.theory, task.parts, &self.cores) };
        confirm(&self.rewriter.terms, &query, &self.interpolants, budget)?;
        Ok(Self { is_proved: true, ..self })
    }
}

impl Task<'_> {
    pub(super) fn rewriter(&self) -> Rewriter {
        Rewriter::new(self.refutation.terms.clone(), self.refutation.language).keeping_nests(&self.refutation.formulas)
    }

    pub(crate) fn layout(&self, terms: &Terms, formulas: &[TermId]) -> Layout {
        Layout::new(terms, formulas, self.parts, self.labelling)
    }

    /// What a proof uses of each formula; `true` for one that it does not use.
    pub(super) fn cores(&self, rewriter: &mut Rewriter, formulas: &[TermId], proof: &Proof<Axiom>) -> Vec<TermId> {
        let mut cores = assumed(formulas, proof);
        // Under another labelling, and from the background, a whole part of a formula may stand in an interpolant.
        if self.labelling == Labelling::Source {
            let usage = Usage::new(&rewriter.terms, formulas, proof, Some);
            for &position in self.parts.iter().flat_map(|part| &part.assertions) {
                if cores[position] == formulas[position] {
                    cores[position] = usage.prune(rewriter, formulas[position], true);
                }
            }
        }
        cores
    }
}

pub(super) fn products_in(proof: &Proof<Axiom>) -> Vec<ProductRule> {
    let product = |step: &Step<Axiom>| match &step.rule {
        Rule::Axiom(Axiom::Instance(Instance::Product(rule))) => Some(rule.clone()),
        _ => None,
    };
    proof.iter().filter_map(product).collect()
}

/// The formulas, with `true` for each that the proof does not assume.
pub(super) fn assumed(formulas: &[TermId], proof: &Proof<Axiom>) -> Vec<TermId> {
    let mut assumed = vec![TermId::TRUE; formulas.len()];
    for step in proof {
        if let Rule::Assume(position) = step.rule {
            assumed[position] = formulas[position];
        }
    }
    assumed
}
