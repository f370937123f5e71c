//! A region on its own, for a caller who finds the counterexamples to induction.

use super::hull::Point;
use super::region::Region;
use super::vocabulary::Vocabulary;
use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::terms::{Map, SortId, TermId, Terms};

/// What some states have in common. A state gives a value to each of a list of Boolean and numeric constants.
pub(crate) struct Guess {
    constants: Vec<TermId>,
    region: Region,
}

impl Guess {
    /// One without states. Those of the `hints` that compare linear forms over the constants suggest bounds.
    pub(crate) fn new(
        terms: &Terms,
        constants: Vec<TermId>,
        hints: &[TermId],
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let (atoms, leaves) = constants.iter().partition(|&&constant| terms.sort(constant) == SortId::BOOL);
        let mut vocabulary = Vocabulary::new(leaves, atoms);
        let mut compared = Vec::new();
        for &hint in hints.iter().filter(|&&hint| terms.is_numeric_atom(hint)) {
            let [left, right] = terms.unpack(hint);
            let form = terms.difference(left, right);
            if !form.is_constant() && form.keys().all(|leaf| vocabulary.leaves.binary_search(&leaf).is_ok()) {
                compared.push(form);
            }
        }
        vocabulary.add_usual_templates(&compared, budget)?;
        Ok(Self { constants, region: Region::new(TermId::TRUE, &vocabulary, budget)? })
    }

    pub(crate) fn constants(&self) -> &[TermId] {
        &self.constants
    }

    /// Takes in a state, which has a numeral or a truth value for each constant. Returns what holds in all states so far.
    pub(crate) fn add(
        &mut self,
        rewriter: &mut Rewriter,
        state: &[TermId],
        budget: &mut Budget,
    ) -> Result<Vec<TermId>, Stop> {
        let (mut point, mut truths) = (Point::default(), Map::default());
        for (&constant, &value) in self.constants.iter().zip(state) {
            match rewriter.terms.number(value) {
                Some(number) => drop(point.insert(constant, number.clone())),
                None => drop(truths.insert(constant, value == TermId::TRUE)),
            }
        }
        self.region.add_point(&point, &truths, budget)?;
        self.region.conjuncts(rewriter, true, budget)
    }
}
