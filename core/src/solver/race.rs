//! Words can be searched as numbers or as bits. The two searches take turns, and the first to end is kept.

use super::LazySolver;
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::terms::TermId;
use crate::theories::bit_vectors::{Bitwise, Prospects, prospects};

/// The work for which the preferred search runs alone. Numbers give the more readable interpolants.
pub(super) const HEAD_START: u64 = 400_000;
/// It also runs alone until it has cost as much as setting up the gates would.
const WORK_PER_GATE: u64 = 8;
const TURN: u64 = 20_000;
/// Where all operators are linear, bits seldom win, and get one turn in so many.
const RARELY: u64 = 8;

impl LazySolver {
    /// Asserts the formulas and solves them, as the first thing that the procedure does.
    pub(crate) fn decide(
        &mut self,
        formulas: &[TermId],
        derived_rules: bool,
        budget: &mut Budget,
    ) -> Result<Status, Stop> {
        if self.prefers_bits && prospects(self.terms(), formulas).is_some() {
            self.take_bits();
        }
        self.assert(formulas, budget)?;
        let turn = |side: &mut Self, length, budget: &mut Budget| side.turn(length, derived_rules, budget);
        if derived_rules {
            self.prove_around_counts(formulas, budget)?;
        }
        if let Some(status) = turn(self, HEAD_START, budget)? {
            return Ok(status);
        }
        // Where linear operators only compute indexes and cells, the arrays are what takes long.
        let is_open = |it: &Prospects| self.prefers_bits || it.has_bit_operators || !it.has_arrays;
        let terms = &self.candidate.ground.terms;
        let Some(Prospects { gates, has_bit_operators, .. }) = prospects(terms, formulas).filter(is_open) else {
            return self.solve(derived_rules, budget);
        };
        let own_turn = if has_bit_operators && !self.prefers_bits { TURN } else { RARELY * TURN };
        if let Some(status) = turn(self, own_turn + WORK_PER_GATE * gates, budget)? {
            return Ok(status);
        }
        let mut rival = Self::new(self.terms().clone(), self.candidate.theory, false);
        if !self.terms().is_bitwise {
            rival.take_bits();
        }
        rival.assert(formulas, budget)?;
        loop {
            if let Some(status) = turn(&mut rival, TURN, budget)? {
                *self = rival;
                return Ok(status);
            }
            if let Some(status) = turn(self, own_turn, budget)? {
                return Ok(status);
            }
        }
    }

    /// Solves what has been given, unless that takes long and the bits of the `formulas` promise more.
    pub(crate) fn solve_as_numbers(
        &mut self,
        formulas: &[TermId],
        budget: &mut Budget,
    ) -> Result<Option<Status>, Stop> {
        if let Some(status) = self.turn(HEAD_START, false, budget)? {
            return Ok(Some(status));
        }
        match prospects(self.terms(), formulas) {
            Some(Prospects { gates, has_bit_operators: true, .. }) => self.turn(RARELY * (TURN + gates), false, budget),
            _ => self.solve(false, budget).map(Some),
        }
    }

    /// The search for the values of products has a bound of its own, and does not pause.
    pub(super) fn turn(
        &mut self,
        length: u64,
        derived_rules: bool,
        budget: &mut Budget,
    ) -> Result<Option<Status>, Stop> {
        match self.plugins.products.is_idle() {
            true => budget.turn(length, |budget| self.solve(derived_rules, budget)),
            false => self.solve(derived_rules, budget).map(Some),
        }
    }

    /// Has a procedure that has not begun take words for their bits.
    fn take_bits(&mut self) {
        self.plugins.bitwise = Some(Bitwise::default());
        self.terms().is_bitwise = true;
    }
}
