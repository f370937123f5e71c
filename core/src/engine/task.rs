//! What every method is given, and what it gives back.

use super::{Method, Refutation, Strength};
use crate::budget::{Budget, Stop};
use crate::certify::{Query, implications_hold};
use crate::interpolation::{Labelling, Layout, Outline, Part};
use crate::options::{Heuristic, Options};
use crate::proof::{Proof, Rule, assumed_positions};
use crate::rewrite::Rewriter;
use crate::simplify::Usage;
use crate::terms::{TermId, Terms};
use crate::theories::{Axiom, Instance, normal_forms};

/// Where a task comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It is the user's query.
    Query,
    /// A method needs its interpolants as formulas of a further problem, so they must be small.
    Subproblem,
}

/// A refutation to interpolate at every cut of a tree.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) refutation: &'a Refutation,
    pub(super) parts: &'a [Part],
    pub(super) strength: Strength,
    pub(super) method: Method,
    pub(super) role: Role,
}

/// Interpolants, in a copy of the refutation's arena, and what helps to prove them.
pub(super) struct Solution {
    pub(super) rewriter: Rewriter,
    pub(super) interpolants: Vec<TermId>,
    /// By assertion: its core, a consequence of it that is all that the implications need. `true` if they need nothing.
    pub(super) cores: Vec<TermId>,
    /// How to prove the implications along the refutation, where a search would take too long.
    pub(super) outline: Option<Outline>,
    /// The instances of incomplete theories that the interpolants rest on.
    pub(super) recalled: Vec<Instance>,
    /// The method that has found them.
    pub(super) method: Heuristic,
    /// The rounds of the paper's loop that this took.
    pub(super) rounds: u64,
    /// Whether the implications have been proved for these very interpolants.
    pub(super) is_proved: bool,
}

impl Solution {
    pub(super) fn new(rewriter: Rewriter, interpolants: Vec<TermId>, cores: Vec<TermId>, method: Heuristic) -> Self {
        Self { rewriter, interpolants, cores, outline: None, recalled: Vec::new(), method, rounds: 0, is_proved: false }
    }

    /// Proves the implications of a guess. If one does not hold, the method does not apply.
    pub(super) fn confirm_guess(self, task: Task, budget: &mut Budget) -> Result<Self, Stop> {
        let query = Query { recalled: &self.recalled, ..task.query(&self.cores) };
        if !implications_hold(&self.rewriter.terms, &query, &self.interpolants, budget)? {
            return Err(Stop::NotApplicable);
        }
        Ok(Self { is_proved: true, ..self })
    }
}

impl<'a> Task<'a> {
    /// A task with the same preferences, whose interpolants this one needs.
    pub(super) fn subproblem<'b>(self, refutation: &'b Refutation, parts: &'b [Part]) -> Task<'b> {
        Task { refutation, parts, strength: self.strength, method: self.method, role: Role::Subproblem }
    }

    pub(super) fn labelling(self) -> Labelling {
        match self.strength {
            Strength::Strong => Labelling::Last,
            Strength::Small | Strength::General => Labelling::Source,
            Strength::Weak => Labelling::First,
        }
    }

    /// A copy of the refutation's arena, in which to build interpolants.
    pub(super) fn rewriter(self, options: &Options) -> Rewriter {
        let Refutation { terms, language, formulas, .. } = self.refutation;
        Rewriter::new(terms.clone(), *language, normal_forms()).keeping_deep_ites(formulas, options)
    }

    pub(super) fn layout(self, terms: &Terms, formulas: &[TermId]) -> Layout {
        Layout::new(terms, formulas, self.parts, self.labelling())
    }

    /// The tree with these cores for its assertions.
    pub(super) fn query(self, cores: &'a [TermId]) -> Query<'a> {
        Query::new(self.refutation.theory, &self.refutation.strategy, self.parts, cores)
    }

    /// What a proof uses of each formula; `true` for one that it does not use.
    pub(super) fn cores(self, rewriter: &mut Rewriter, formulas: &[TermId], proof: &Proof<Axiom>) -> Vec<TermId> {
        let mut cores = assumed(formulas, proof);
        // Under another labelling an interpolant may repeat a subformula whole, with parts that the proof does not use.
        // So it may from the background. Such formulas are not pruned.
        if self.labelling() == Labelling::Source {
            let usage = Usage::new(&rewriter.terms, formulas, proof, Some);
            for &position in self.parts.iter().flat_map(|part| &part.assertions) {
                let is_assumed = cores[position] == formulas[position];
                if is_assumed {
                    cores[position] = usage.prune(rewriter, formulas[position], true);
                }
            }
        }
        cores
    }
}

/// The instances of incomplete theories in a proof.
pub(super) fn instances_to_recall(proof: &Proof<Axiom>) -> Vec<Instance> {
    let mut recalled = Vec::new();
    for step in proof {
        if let Rule::Axiom(Axiom::Instance(instance)) = &step.rule
            && instance.rule().terms_to_recall().is_some()
        {
            recalled.push(instance.clone());
        }
    }
    recalled
}

/// The formulas, with `true` for each that the proof does not assume.
pub(super) fn assumed(formulas: &[TermId], proof: &Proof<Axiom>) -> Vec<TermId> {
    let mut assumed = vec![TermId::TRUE; formulas.len()];
    for position in assumed_positions(proof) {
        assumed[position] = formulas[position];
    }
    assumed
}
