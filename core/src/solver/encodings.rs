//! The rows of the portfolio that decide formulas. Bit-vectors can be searched as integers or as bits, and either search
//! may be far the faster, so they take turns.

use super::incremental::{IncrementalSolver, Setup};
use super::lazy::LazySolver;
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::options::{Heuristic, Options};
use crate::portfolio::{MethodRow, OnExhaustion, Portfolio};
use crate::theories::{Encoding, Prospects, prospects};

/// One check, which the solver's search and a rival compete to decide.
pub(super) struct Race<'a> {
    solver: &'a mut IncrementalSolver,
    /// The search in the other encoding, from its first turn on.
    rival: Option<LazySolver>,
    /// What bit-blasting would take, once the first turn has not been enough.
    circuit: Prospects,
}

impl<'a> Race<'a> {
    fn table() -> [MethodRow<Self, Status>; 2] {
        [
            MethodRow {
                switch: None,
                applies: |_, _| true,
                delay: |_, _| 0,
                allowance: |race, options, turn| match turn.number {
                    0 => options.portfolio.search_head_start,
                    _ => race.preferred_turn(options),
                },
                on_exhaustion: OnExhaustion::Resume,
                run: |race, _, budget| race.solver.setup.resume(&mut race.solver.search, budget),
            },
            MethodRow {
                switch: Some(Heuristic::OtherEncoding),
                applies: |race, options| race.other_encoding_applies(options),
                delay: |race, options| {
                    let setting_up = options.portfolio.work_per_gate * race.circuit.gates;
                    options.portfolio.search_head_start + race.preferred_turn(options) + setting_up
                },
                allowance: |_, options, _| options.portfolio.search_turn,
                on_exhaustion: OnExhaustion::Resume,
                run: |race, _, budget| race.resume_rival(budget),
            },
        ]
    }

    /// Decides the solver's formulas, and leaves it with the search that has won.
    pub(super) fn decide(solver: &'a mut IncrementalSolver, budget: &mut Budget) -> Result<Status, Stop> {
        let mut race = Self { solver, rival: None, circuit: Prospects::default() };
        Portfolio::new(&Self::table()).run(&mut race, budget)
    }

    fn is_bit_blasting(&self) -> bool {
        self.solver.search.strategy().encoding == Encoding::Bits
    }

    /// The work of a turn of the solver's own search. It is the favourite, and gets longer turns than the rival, unless it
    /// takes bitwise operators over integers.
    fn preferred_turn(&self, options: &Options) -> u64 {
        let is_favourite = self.is_bit_blasting() || !self.circuit.has_bit_operators;
        let turns = if is_favourite { options.portfolio.turns_of_favourite } else { 1 };
        turns * options.portfolio.search_turn
    }

    fn other_encoding_applies(&mut self, options: &Options) -> bool {
        if !self.solver.setup.may_change_encoding {
            return false;
        }
        let formulas = self.solver.formulas_from(0);
        let Some(circuit) = prospects(self.solver.terms(), &formulas, options) else { return false };
        // Where linear operators only compute indexes and cells, the arrays are what takes long.
        let is_about_arrays = circuit.has_arrays && !circuit.has_bit_operators;
        self.circuit = circuit;
        self.circuit.gates > 0 && (self.is_bit_blasting() || !is_about_arrays)
    }

    fn resume_rival(&mut self, budget: &mut Budget) -> Result<Status, Stop> {
        let mut rival = match self.rival.take() {
            Some(rival) => rival,
            None => self.start_rival(budget)?,
        };
        let outcome = self.solver.setup.resume(&mut rival, budget);
        match outcome {
            Ok(_) => self.solver.replace_search(rival),
            Err(_) => self.rival = Some(rival),
        }
        outcome
    }

    fn start_rival(&mut self, budget: &mut Budget) -> Result<LazySolver, Stop> {
        let solver = &mut *self.solver;
        let strategy = solver.search.strategy();
        let terms = solver.terms().clone();
        let mut rival = solver.setup.start_search(terms, strategy.with_encoding(strategy.encoding.other()));
        rival.assert_in_order(&solver.assertions, 0..solver.assertions.len(), budget)?;
        if !solver.assumptions.is_empty() {
            rival.assume_literals(&solver.assumptions, budget)?;
        }
        Ok(rival)
    }
}

impl Setup {
    /// Lets a search go on until it ends or its turn does.
    pub(super) fn resume(self, search: &mut LazySolver, budget: &mut Budget) -> Result<Status, Stop> {
        if search.can_pause() {
            search.solve(self.uses_derived_rules, budget)
        } else {
            budget.without_pauses(|budget| search.solve(self.uses_derived_rules, budget))
        }
    }
}
