//! Guesses invariants from states, as [`Strength::General`](super::Strength::General) does.

use std::fmt;

use super::handles::Owned;
use super::{Solver, Term};
use crate::invariants;
use crate::rewrite::Rewriter;
use crate::script::{Error, fail};
use crate::terms::{SortId, TermId};
use crate::theories::normal_forms;

/// What some states have in common: linear equalities, congruences, bounds and truth values.
///
/// Start with an initial state, and add each state that a step can reach from the guess. That ends in an inductive
/// invariant, since a guess can be weakened only finitely often.
///
/// ```
/// use maxdiff::{Solver, Theory};
///
/// let mut solver = Solver::new(Theory::SmtLib);
/// let int = solver.int_sort();
/// let (i, j) = (solver.declare_const("i", int)?, solver.declare_const("j", int)?);
/// let mut guess = solver.begin_guess(&[i, j], &[])?;
/// let mut facts = Vec::new();
/// for state in [[0, 1], [1, 3], [5, 11]] {
///     let state = state.map(|value| solver.int(value));
///     facts = solver.weaken_guess(&mut guess, &state)?;
/// }
/// let line = solver.parse_term("(= j (+ (* 2 i) 1))")?;
/// assert!(solver.prove(&facts, line)?.is_some());
/// # Ok::<(), maxdiff::Error>(())
/// ```
pub struct Guess(Owned<invariants::Guess>);

/// # Guessing invariants
impl Solver {
    /// A guess about distinct constants of the sorts `Bool`, `Int` and `Real`. The `hints` are comparisons that the program
    /// makes of them, which suggest bounds. Other hints are ignored.
    pub fn begin_guess(&mut self, constants: &[Term], hints: &[Term]) -> Result<Guess, Error> {
        let mut own = Vec::new();
        for (position, constant) in constants.iter().enumerate() {
            let constant = self.claim(constant.0)?;
            let sort = self.arena().sort(constant);
            if !self.arena().is_constant(constant)
                || own.contains(&constant)
                || !(sort.is_numeric() || sort == SortId::BOOL)
            {
                fail!(Sort, "term {} of a state is not a further constant of the sort Bool, Int or Real", position + 1);
            }
            own.push(constant);
        }
        let hints: Vec<_> = hints.iter().map(|hint| self.claim(hint.0)).collect::<Result<_, _>>()?;
        let guess = self.query(|context| {
            let guess = context.with_budget(|context, budget| {
                invariants::Guess::new(&context.scope.builder.terms, own, &hints, budget)
            });
            Ok(guess?)
        })?;
        Ok(Guess(self.own(guess)))
    }

    /// Adds a state, which has a value for each constant of the guess. Returns formulas that hold in all its states.
    pub fn weaken_guess(&mut self, guess: &mut Guess, state: &[Term]) -> Result<Vec<Term>, Error> {
        let guess = self.claim(Owned { solver: guess.0.solver, id: &mut guess.0.id })?;
        let state: Vec<_> = state.iter().map(|value| self.claim(value.0)).collect::<Result<_, _>>()?;
        let terms = self.arena();
        let is_value_of = |(&value, &constant): (&TermId, &TermId)| {
            let is_value = terms.number(value).is_some() || value == TermId::TRUE || value == TermId::FALSE;
            is_value && terms.sort(value) == terms.sort(constant)
        };
        if state.len() != guess.constants().len() || !state.iter().zip(guess.constants()).all(is_value_of) {
            fail!(Sort, "a state has a numeral or a truth value for each constant of the guess, of its sort");
        }
        let facts = self.query(|context| {
            let facts = context.with_budget(|context, budget| {
                let builder = &mut context.scope.builder;
                let mut rewriter =
                    Rewriter::new(std::mem::take(&mut builder.terms), builder.logic.theory, normal_forms());
                let facts = guess.add(&mut rewriter, &state, budget);
                builder.terms = rewriter.terms;
                facts
            });
            Ok(facts?)
        })?;
        Ok(self.terms(&facts))
    }
}

impl fmt::Debug for Guess {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Guess").finish_non_exhaustive()
    }
}
