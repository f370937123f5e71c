//! The incremental solver: it keeps its assertions and what it has learned, and decides them under assumptions.

use super::encodings::Race;
use super::lazy::LazySolver;
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::proof::Literal;
use crate::statistics::Statistics;
use crate::terms::{Set, TermId, Terms, Theory};
use crate::theories::model::Model;
use crate::theories::{Encoding, Strategy, prospects};

/// What a solver is for.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub(crate) theory: Theory,
    /// Whether integers are read as reals. That is for problems that only compare them.
    pub(crate) is_dense: bool,
    /// Whether a refutation may be asked for. That costs memory.
    pub(crate) keeps_proofs: bool,
    /// Derived rules can make a refutation much shorter, but it cannot be interpolated then.
    pub(crate) uses_derived_rules: bool,
    /// Whether a search in the other encoding of bit-vectors may take over. It gets the assertions and the assumptions,
    /// but nothing that was given to the first search directly.
    pub(crate) may_change_encoding: bool,
}

impl Setup {
    /// For statuses, models and failed assumptions.
    pub(crate) fn without_proofs(theory: Theory) -> Self {
        Self { theory, is_dense: false, keeps_proofs: false, uses_derived_rules: false, may_change_encoding: true }
    }

    pub(crate) fn with_proofs(theory: Theory) -> Self {
        Self { keeps_proofs: true, ..Self::without_proofs(theory) }
    }

    pub(super) fn start_search(self, terms: Terms, strategy: Strategy) -> LazySolver {
        let mut search = LazySolver::new(terms, self.theory, self.is_dense, strategy);
        if !self.keeps_proofs {
            search.candidate.ground.forgo_proofs();
        }
        search
    }
}

/// Decides assertions under assumptions. Formulas are terms of the solver's own arena. After a [`Stop`] it is of no more use.
pub(crate) struct IncrementalSolver {
    pub(super) setup: Setup,
    /// The search that has decided the last check.
    pub(super) search: LazySolver,
    /// Proofs know them by their positions.
    pub(super) assertions: Vec<TermId>,
    /// How many of the assertions the search has.
    encoded: usize,
    /// Of the last check.
    pub(super) assumptions: Vec<Literal>,
    has_checked: bool,
    /// The counts of the search when they were last reported.
    reported: Statistics,
}

impl IncrementalSolver {
    /// It begins with the strategy's encoding, if the formulas of its first check allow that.
    pub(crate) fn new(terms: Terms, setup: Setup, strategy: Strategy) -> Self {
        Self {
            setup,
            search: setup.start_search(terms, strategy),
            assertions: Vec::new(),
            encoded: 0,
            assumptions: Vec::new(),
            has_checked: false,
            reported: Statistics::default(),
        }
    }

    pub(crate) fn terms(&mut self) -> &mut Terms {
        self.search.terms()
    }

    /// The search that has decided the last check, for its refutation or its strategy.
    pub(crate) fn search(&mut self) -> &mut LazySolver {
        &mut self.search
    }

    pub(crate) fn into_search(self) -> LazySolver {
        self.search
    }

    /// Adds formulas for good.
    pub(crate) fn assert(&mut self, formulas: &[TermId]) {
        self.assertions.extend(formulas);
    }

    /// Decides whether the assertions and these formulas can all hold.
    pub(crate) fn check(&mut self, assumptions: &[TermId], budget: &mut Budget) -> Result<Status, Stop> {
        let literals: Vec<_> = assumptions.iter().map(|&formula| Literal::of(self.terms(), formula)).collect();
        self.check_literals(literals, budget)
    }

    pub(crate) fn check_literals(&mut self, assumptions: Vec<Literal>, budget: &mut Budget) -> Result<Status, Stop> {
        self.encode(assumptions, budget)?;
        Race::decide(self, budget)
    }

    /// Searches under these assumptions for about so much work, only for what that teaches the solver.
    pub(crate) fn explore(&mut self, assumptions: Vec<Literal>, work: u64, budget: &mut Budget) -> Result<(), Stop> {
        self.encode(assumptions, budget)?;
        budget.turn(work, |budget| self.setup.resume(&mut self.search, budget))?;
        Ok(())
    }

    /// After `Unsat`: the positions, ascending, of assumptions that cannot all hold with the assertions.
    pub(crate) fn failed_assumptions(&self) -> Vec<usize> {
        let mut failed: Set<_> = self.search.candidate.ground.failed_assumptions().collect();
        let mut positions = Vec::new();
        for (position, assumption) in self.assumptions.iter().enumerate() {
            if failed.remove(assumption) {
                positions.push(position);
            }
        }
        positions
    }

    /// After `Unsat`: the positions, ascending, of assertions that contradict the failed assumptions. After a very long
    /// search these are all of them.
    pub(crate) fn used_assertions(&self, budget: &mut Budget) -> Result<Vec<usize>, Stop> {
        let used = self.search.candidate.ground.used_assertions(budget)?;
        Ok(used.unwrap_or_else(|| (0..self.assertions.len()).collect()))
    }

    /// After `Sat`. The solver is of no use until it gets the model back.
    pub(crate) fn lend_model(&mut self) -> Model {
        self.search.candidate.lend_model()
    }

    pub(crate) fn take_back(&mut self, model: Model) {
        self.search.candidate.take_back(model);
    }

    /// Adds what the search has counted since the last call.
    pub(crate) fn report(&mut self, statistics: &mut Statistics) {
        let mut totals = Statistics::default();
        self.search.add_statistics(&mut totals);
        statistics.add_counts_between(&self.reported, &totals);
        self.reported = totals;
    }

    /// Goes on with another search, whose arena extends the present one's.
    pub(super) fn replace_search(&mut self, search: LazySolver) {
        self.search = search;
        self.reported = Statistics::default();
    }

    /// The assertions from a position on, and the atoms of the assumptions.
    pub(super) fn formulas_from(&self, position: usize) -> Vec<TermId> {
        let atoms = self.assumptions.iter().map(|literal| literal.atom());
        self.assertions[position..].iter().copied().chain(atoms).collect()
    }

    /// Gives the search the new assertions, and these assumptions in place of the last.
    fn encode(&mut self, assumptions: Vec<Literal>, budget: &mut Budget) -> Result<(), Stop> {
        let had_assumptions = !self.assumptions.is_empty();
        self.assumptions = assumptions;
        let strategy = self.search.strategy();
        if strategy.encoding == Encoding::Bits && !self.suits_bit_blasting(budget) {
            let terms = self.terms().clone();
            self.replace_search(self.setup.start_search(terms, strategy.with_encoding(Encoding::Integers)));
            self.encoded = 0;
        }
        self.search.assert_in_order(&self.assertions, self.encoded..self.assertions.len(), budget)?;
        self.encoded = self.assertions.len();
        self.has_checked = true;
        if had_assumptions || !self.assumptions.is_empty() || !self.setup.keeps_proofs {
            self.search.assume_literals(&self.assumptions, budget)?;
        }
        Ok(())
    }

    /// Whether the formulas that are new to the search can be bit-blasted. At the first check they must also have
    /// bit-vectors.
    fn suits_bit_blasting(&mut self, budget: &Budget) -> bool {
        let formulas = self.formulas_from(self.encoded);
        let has_checked = self.has_checked;
        prospects(self.terms(), &formulas, budget.options()).is_some_and(|circuit| has_checked || circuit.gates > 0)
    }
}
