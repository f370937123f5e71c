//! Proves bounds on the partial sums of a long lemma, one stage after the other.
//!
//! Left to itself the search would walk the whole trace once for each choice in it. Here each stage is a small search
//! of its own, which asks how large the sum can get there, given the bound before it.

use super::kernel::Kernel;
use super::search::{Lit, Probe};
use super::sums::Sum;
use crate::budget::{Budget, Stop};
use crate::terms::{Number, Terms};

/// A stage that needs more turns of the search than this, or more bounds, ends the sweep.
const MOST_TURNS: usize = 40;
const MOST_BOUNDS: usize = 6;

/// What a lemma has added up by the end of a stage, and the choices that it made in that stage.
pub(super) struct Station {
    pub(super) sum: Sum,
    pub(super) choices: Vec<Lit>,
}

impl<A> Kernel<A> {
    /// `slack` is the constant that the whole lemma adds up to. Returns whether every stage got a bound that leaves
    /// the lemma a contradiction.
    pub(super) fn sweep(
        &mut self,
        terms: &mut Terms,
        stations: Vec<Station>,
        slack: &Number,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let mut given_up = Number::ZERO;
        'stages: for Station { sum, choices } in stations {
            for _ in 0..MOST_BOUNDS {
                let mut bound = Sum { form: sum.form.clone().shifted(&-&given_up), strict: sum.strict };
                let (literal, _) = bound.literal(self, terms);
                self.search.backtrack(0);
                let goal = self.theory_literal(terms, literal);
                let excess = match self.probe(terms, goal, &choices, budget)? {
                    Some(true) => continue 'stages,
                    Some(false) => self.arithmetic_mut().extreme(terms, !goal, sum.form.clone()),
                    None => None,
                };
                match excess.filter(|excess| given_up < excess.real && excess.real <= *slack) {
                    Some(excess) => given_up = excess.real,
                    None => break,
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Whether the goal holds for good, if a short search can tell. If not, the search stays where it is false.
    fn probe(
        &mut self,
        terms: &mut Terms,
        goal: Lit,
        choices: &[Lit],
        budget: &mut Budget,
    ) -> Result<Option<bool>, Stop> {
        for _ in 0..MOST_TURNS {
            match self.search.probe(goal, choices, terms, budget)? {
                Probe::Proved => return Ok(Some(true)),
                Probe::Open => return Ok(Some(false)),
                Probe::Paused => self.serve_requests(terms),
            }
        }
        Ok(None)
    }
}
