//! Cuts long theory lemmas into one lemma for each stage of a trace that they cross.
//!
//! In a trace with a choice at each step, a lemma that runs from the first step to the last holds for one path only,
//! and there are exponentially many. What it carries from one step to the next is a partial sum, or an equality. Once
//! that is an atom, the search can learn what holds after a step whatever the choices before it were. A *choice* is a
//! literal that does not hold at level 0.

mod paths;
mod probing;
mod stages;
mod sums;

use self::stages::Stages;
use self::sums::CutSum;
use super::kernel::{Kernel, normalise_clause};
use super::search::{Lit, LogEntry};
use super::theories::GroundLemma;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::terms::{Set, TermId, Terms};

#[derive(Default)]
pub(super) struct CutterState {
    stages: Stages,
    /// The short lemmas that have been added.
    added: Set<Vec<Lit>>,
    /// How often in a row probing has failed.
    probing_failures: u32,
    /// How many of its next chances it lets pass.
    probing_delay: u64,
}

impl CutterState {
    pub(super) fn add_assertion(&mut self, formula: TermId) {
        self.stages.add_assertion(formula);
    }

    /// The last stage of the assertion to which the term's own stage belongs.
    pub(super) fn first_assertion(&mut self, terms: &Terms, term: TermId) -> u32 {
        let stage = self.stages.stage(terms, term);
        self.stages.end_of_assertion(stage)
    }
}

pub(super) struct LemmaCutter<'a, A> {
    pub(super) terms: &'a mut Terms,
    pub(super) kernel: &'a mut Kernel<A>,
    pub(super) state: &'a mut CutterState,
}

impl<A> LemmaCutter<'_, A> {
    /// Cuts the lemmas that conflicts have used since the last call.
    pub(super) fn cut_lemmas(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let limits = &budget.options().ground;
        let is_easy = self.kernel.search.conflicts() < limits.conflicts_before_cutting;
        let shortest =
            if is_easy && !self.kernel.search.is_in_trial() { limits.long_lemma } else { limits.fewest_cut_assertions };
        let mut longest = CutSum::default();
        for entry in self.kernel.search.take_used_lemmas() {
            match self.kernel.search.log.entry(entry) {
                LogEntry::Lemma(GroundLemma::Farkas(lemma)) if lemma.len() >= shortest => {
                    budget.spend(lemma.len() as u64)?;
                    let cut = self.cut_sum(&lemma.clone(), budget.options());
                    if cut.checkpoints.len() > longest.checkpoints.len() {
                        longest = cut;
                    }
                }
                LogEntry::Lemma(GroundLemma::Equality(equality, edges)) if edges.len() >= shortest => {
                    budget.spend(edges.len() as u64)?;
                    let sides = self.terms.unpack(self.kernel.atom(equality.var()));
                    self.cut_paths(sides, &edges.clone(), budget.options());
                }
                _ => {}
            }
        }
        if longest.checkpoints.len() >= budget.options().ground.fewest_probed_sums
            && budget.allows(Heuristic::PartialSumProbing)
        {
            self.probe_with_backoff(longest, budget)?;
        }
        Ok(())
    }

    fn is_choice(&self, lit: Lit) -> bool {
        let assignment = &self.kernel.search.assignment;
        !assignment.is_assigned(lit.var()) || assignment.level_of(lit) > 0
    }

    fn stage(&mut self, term: TermId) -> u32 {
        self.state.stages.stage(self.terms, term)
    }

    /// Normalises a clause and records it. Returns whether it is new, and no tautology.
    fn record_clause(&mut self, lits: &mut Vec<Lit>) -> bool {
        normalise_clause(lits) && self.state.added.insert(lits.clone())
    }
}
