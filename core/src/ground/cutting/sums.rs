//! Cuts a Farkas lemma: adds it up stage by stage, and makes the partial sums atoms.

use super::LemmaCutter;
use super::stages::CutPoints;
use crate::ground::arithmetic::Farkas;
use crate::ground::partial_sums::{PartialSum, equalities_behind};
use crate::ground::search::Lit;
use crate::ground::theories::GroundLemma;
use crate::options::{Heuristic, Options};
use crate::terms::Number;

/// A place at which a lemma has been cut.
pub(super) struct SumCheckpoint {
    /// What the lemma has added up by then.
    pub(super) sum: PartialSum,
    /// Its literals since the checkpoint before.
    pub(super) lits: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct CutSum {
    pub(super) checkpoints: Vec<SumCheckpoint>,
    /// The constant that the whole lemma adds up to: its sums can be so much weaker and still contradict.
    pub(super) slack: Number,
}

struct Summand {
    stage: u32,
    lit: Lit,
    weight: Number,
    /// An eliminated equality counts in the sums, but the search's lemmas leave it out.
    is_eliminated: bool,
}

impl<A> LemmaCutter<'_, A> {
    pub(super) fn cut_sum(&mut self, lemma: &Farkas, options: &Options) -> CutSum {
        let mut choices = Vec::new();
        for &(lit, _) in lemma {
            // What refutes one trial is meant to refute the others, even if it holds at level 0.
            if self.is_choice(lit) || self.kernel.search.is_in_trial() {
                choices.push(self.stage(self.kernel.atom(lit.var())));
            }
        }
        match self.state.stages.cut_points(choices, &options.ground) {
            Some(cuts) if options.allows(Heuristic::SumCutting) => self.cut_sum_at(lemma, &cuts, options),
            _ => CutSum::default(),
        }
    }

    fn cut_sum_at(&mut self, lemma: &Farkas, cuts: &CutPoints, options: &Options) -> CutSum {
        let inner_stages = &cuts.stages[..cuts.stages.len() - 1];
        let mut checkpoints = Vec::new();
        let mut sum = PartialSum::default();
        // The next short lemma: the previous partial sum, and the literals since.
        let mut previous_sum = None;
        let mut since = Farkas::new();
        for group in self.summands_by_stage(lemma, cuts).chunk_by(|a, b| a.stage == b.stage) {
            for summand in group {
                sum.add(self.kernel, self.terms, summand.lit, &summand.weight);
                if !summand.is_eliminated {
                    since.push((summand.lit, summand.weight.clone()));
                }
            }
            let stage = group[0].stage;
            let ends_assertion = self.state.stages.end_of_assertion(stage) == stage;
            let is_narrow = sum.form.monomials.len() <= options.ground.widest_cut_sum;
            if inner_stages.binary_search(&stage).is_err() || sum.form.is_constant() || !(ends_assertion || is_narrow) {
                continue;
            }
            let (literal, weight) = sum.tighten_to_literal(self.kernel, self.terms);
            let lit = self.kernel.theory_literal(self.terms, literal);
            checkpoints.push(SumCheckpoint { sum: sum.clone(), lits: since.iter().map(|&(lit, _)| lit).collect() });
            since.push((!lit, weight.clone()));
            self.add_short_lemma(previous_sum, std::mem::take(&mut since));
            previous_sum = Some((lit, weight));
        }
        if previous_sum.is_some() {
            self.add_short_lemma(previous_sum, since);
        }
        CutSum { checkpoints, slack: sum.form.constant }
    }

    /// The lemma's literals and the eliminated equalities behind it, in the order of their stages.
    fn summands_by_stage(&mut self, lemma: &Farkas, cuts: &CutPoints) -> Vec<Summand> {
        let equalities: Farkas = equalities_behind(self.kernel, self.terms, lemma).collect();
        let mut summands = Vec::new();
        for (position, (lit, weight)) in lemma.iter().cloned().chain(equalities).enumerate() {
            let mut stage = self.stage(self.kernel.atom(lit.var()));
            if cuts.are_between_assertions {
                stage = self.state.stages.end_of_assertion(stage);
            }
            summands.push(Summand { stage, lit, weight, is_eliminated: position >= lemma.len() });
        }
        summands.sort_by_key(|summand| summand.stage);
        summands
    }

    fn add_short_lemma(&mut self, previous_sum: Option<(Lit, Number)>, others: Farkas) {
        let lemma: Farkas = previous_sum.into_iter().chain(others).collect();
        let mut clause = lemma.iter().map(|&(lit, _)| !lit).collect();
        if self.record_clause(&mut clause) {
            self.kernel.search.add_lemma(GroundLemma::Farkas(lemma));
        }
    }
}
