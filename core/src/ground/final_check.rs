//! The final check of a candidate model: integers are integral, disequalities hold, and functions are functions.
//!
//! The theories are combined through the model (de Moura and Bjørner, *Model-based Theory Combination*, 2008): an
//! equality becomes an atom only where equal values break something, and cannot simply be moved apart.

use super::encode::{Encoder, EncoderState};
use super::kernel::Kernel;
use super::relevancy::Relevancy;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::proof::Literal;
use crate::terms::{Map, Number, Op, SortId, TermId, Terms};

pub(super) struct FinalCheck<'a, A> {
    pub(super) terms: &'a mut Terms,
    pub(super) kernel: &'a mut Kernel<A>,
    pub(super) encoded: &'a mut EncoderState,
    pub(super) relevancy: &'a mut Relevancy,
    /// How often the local search for distinct values has run.
    pub(super) min_conflicts_runs: &'a mut u32,
}

impl<A> FinalCheck<'_, A> {
    /// Whether the model stands. If not, the search has been given something new to do.
    pub(super) fn accepts_model(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        if !self.check_integers(budget)? {
            return Ok(false);
        }
        self.relevancy.update(self.terms, self.kernel, self.encoded);
        let mut disequalities = self.encoded.disequalities(self.kernel, self.terms);
        disequalities.retain(|&[side, _]| self.terms.sort(side).is_numeric());
        self.separate_values(&disequalities, budget)?;
        self.try_min_conflicts(&disequalities, budget)?;
        Ok(self.check_disequalities(&disequalities) && self.check_functions())
    }

    fn class(&self, term: TermId) -> TermId {
        self.kernel.egraph().root(term)
    }

    fn have_equal_numbers(&mut self, [a, b]: [TermId; 2]) -> bool {
        let arithmetic = self.kernel.arithmetic_mut();
        arithmetic.value(self.terms, a) == arithmetic.value(self.terms, b)
    }

    /// Whether all integers have integral values. If not, this adds atoms to branch on.
    fn check_integers(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        let branches = self.kernel.arithmetic_mut().branches(budget)?;
        for branch in &branches {
            let sum = self.terms.sum(&branch.form, SortId::INT);
            let zero = self.terms.numeral(Number::ZERO, SortId::INT);
            let atom = self.terms.apply(Op::Le, &[sum, zero]);
            let first_case = self.kernel.theory_literal(self.terms, Literal::new(atom, branch.prefers_true));
            self.kernel.search.hint(first_case);
        }
        Ok(branches.is_empty())
    }

    /// Moves apart the numbers that are equal by chance, among keys and among the sides of disequalities.
    fn separate_values(&mut self, disequalities: &[[TermId; 2]], budget: &mut Budget) -> Result<(), Stop> {
        let literals = self.encoded.literals_with_applications().len();
        let work = 1 + (self.relevancy.applications().len() + disequalities.len() + literals / 8) as u64 / 4;
        for _ in 0..budget.options().ground.separation_rounds {
            budget.spend(work)?;
            let mut has_moved = false;
            for [a, b] in self.keys_with_equal_numbers().into_iter().chain(disequalities.iter().copied()) {
                if self.have_equal_numbers([a, b]) && budget.allows(Heuristic::ValueSeparation) {
                    has_moved |= self.kernel.arithmetic_mut().separate(self.terms, a, b);
                }
            }
            if !has_moved {
                break;
            }
        }
        Ok(())
    }

    /// Pairs of numeric [keys](Op::key_count) of relevant applications that are in different classes.
    fn keys_with_equal_numbers(&mut self) -> Vec<[TermId; 2]> {
        let mut keys = Vec::new();
        for &application in self.relevancy.applications() {
            let args = self.terms.args(application);
            for &key in &args[..self.terms.op(application).key_count(args.len())] {
                if self.terms.sort(key).is_numeric() {
                    keys.push((self.class(key), key));
                }
            }
        }
        keys.sort_unstable();
        keys.dedup_by_key(|&mut (class, _)| class);
        let arithmetic = self.kernel.arithmetic_mut();
        let mut by_value: Vec<_> = keys.into_iter().map(|(_, key)| (arithmetic.value(self.terms, key), key)).collect();
        by_value.sort_unstable();
        by_value.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1]).collect()
    }

    /// Where many disequalities have little room, a local search does better than splitting each. It gets a few runs.
    fn try_min_conflicts(&mut self, disequalities: &[[TermId; 2]], budget: &mut Budget) -> Result<(), Stop> {
        let limits = &budget.options().ground;
        if disequalities.len() < limits.min_conflicts_disequalities
            || *self.min_conflicts_runs >= limits.min_conflicts_runs
        {
            return Ok(());
        }
        let violated = disequalities.iter().filter(|&&pair| self.have_equal_numbers(pair)).count();
        if violated >= limits.min_conflicts_violations && budget.allows(Heuristic::MinConflicts) {
            *self.min_conflicts_runs += 1;
            let allowance = limits.min_conflicts_work * disequalities.len() as u64;
            let arithmetic = self.kernel.arithmetic_mut();
            budget
                .attempt(allowance, |budget| arithmetic.separate_by_min_conflicts(self.terms, disequalities, budget))?;
        }
        Ok(())
    }

    /// Whether these disequalities of numbers hold. Each that does not is split into `<` and `>`.
    fn check_disequalities(&mut self, disequalities: &[[TermId; 2]]) -> bool {
        let violated: Vec<_> = disequalities.iter().filter(|&&pair| self.have_equal_numbers(pair)).collect();
        for &&[a, b] in &violated {
            let equality = Literal::equal(self.terms, a, b);
            let lit = self.kernel.find(equality).expect("a disequality is an atom");
            self.kernel.add_trichotomy(self.terms, lit.var());
        }
        violated.is_empty()
    }

    /// Whether equal arguments give equal results. Where they do not, the search has to decide if they are equal.
    fn check_functions(&mut self) -> bool {
        let mut by_arguments = Map::default();
        let mut undecided = Vec::new();
        for &application in self.relevancy.applications() {
            let op = self.terms.op(application);
            // Two classes of an injective function's results may have one value. Its theory looks where that matters.
            if op.is_injective() {
                continue;
            }
            let args = self.terms.args(application);
            let values: Vec<_> = args.iter().map(|&arg| self.kernel.value(self.terms, arg)).collect();
            if let Some(other) = by_arguments.insert((op, self.terms.sort(application), values), application)
                && self.kernel.value(self.terms, other) != self.kernel.value(self.terms, application)
            {
                let pairs = self.terms.differing_arguments(other, application).into_iter();
                undecided.extend(pairs.filter(|&(a, b)| self.class(a) != self.class(b)));
            }
        }
        let mut encoder = Encoder { terms: self.terms, kernel: self.kernel, state: self.encoded };
        for &(a, b) in &undecided {
            encoder.compare(a, b);
        }
        undecided.is_empty()
    }
}
