//! Weakens a candidate by each state that escapes it, until it is inductive or no longer refutes the exit.

use super::Unrolling;
use super::domains::{DOMAINS, Domain};
use super::locations::{ControlLocation, locations};
use super::region::Region;
use super::state_solver::{State, StateSolver};
use super::strides::add_stride_templates;
use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::terms::{Set, TermId, Theory};

/// An inductive invariant that refutes the exit, about the state at time 0.
pub(crate) fn invariant(
    rewriter: &mut Rewriter,
    unrolling: &Unrolling,
    theory: Theory,
    budget: &mut Budget,
) -> Result<Option<TermId>, Stop> {
    let mut locations = locations(rewriter, unrolling, budget)?;
    add_stride_templates(rewriter, unrolling, theory, &mut locations, budget)?;
    for domain in DOMAINS {
        if !domain.applies(&locations, budget) {
            continue;
        }
        let mut search = Fixpoint::new(rewriter, unrolling, theory, &locations, domain, budget)?;
        if search.weaken_until_it_holds(Condition::Initiation)?
            && search.weaken_until_it_holds(Condition::Consecution)?
        {
            let conjuncts = search.needed_conjuncts()?;
            return Ok(Some(rewriter.and(&conjuncts)));
        }
    }
    Ok(None)
}

/// What makes a candidate an inductive invariant.
#[derive(Clone, Copy)]
enum Condition {
    /// The entry implies it.
    Initiation,
    /// The step keeps it.
    Consecution,
}

/// The search in one domain.
struct Fixpoint<'a> {
    rewriter: &'a mut Rewriter,
    budget: &'a mut Budget,
    domain: Domain,
    regions: Vec<Region>,
    /// By region: its conjuncts. Together they are the candidate.
    conjuncts: Vec<Vec<TermId>>,
    entry: StateSolver<'a>,
    step: StateSolver<'a>,
    exit: StateSolver<'a>,
    exit_time: usize,
}

impl<'a> Fixpoint<'a> {
    /// Begins with the candidate that says that every region is empty.
    fn new(
        rewriter: &'a mut Rewriter,
        unrolling: &'a Unrolling,
        theory: Theory,
        locations: &[ControlLocation],
        domain: Domain,
        budget: &'a mut Budget,
    ) -> Result<Self, Stop> {
        let regions = domain.regions(rewriter, locations, budget)?;
        let mut conjuncts = Vec::new();
        for region in &regions {
            conjuncts.push(region.conjuncts(rewriter, domain.congruences, budget)?);
        }
        let entry = StateSolver::new(rewriter, unrolling, &unrolling.entry, theory, budget)?;
        let step = StateSolver::new(rewriter, unrolling, &unrolling.step, theory, budget)?;
        let exit = StateSolver::new(rewriter, unrolling, &unrolling.exit, theory, budget)?;
        Ok(Self { rewriter, budget, domain, regions, conjuncts, entry, step, exit, exit_time: unrolling.exit_time() })
    }

    /// Returns whether the candidate then still refutes the exit. It gives up early if it finds that it does not.
    fn weaken_until_it_holds(&mut self, condition: Condition) -> Result<bool, Stop> {
        let mut round = 0;
        loop {
            round += 1;
            let candidate = self.conjuncts.concat();
            let (solver, premises, time) = match condition {
                Condition::Initiation => (&mut self.entry, &[][..], 0),
                Condition::Consecution => (&mut self.step, &candidate[..], 1),
            };
            if solver.entails(self.rewriter, premises, &candidate, time, self.budget)? {
                return self.refutes_exit(&candidate);
            }
            if round % self.budget.options().interpolation.rounds_between_exit_checks == 0
                && !self.refutes_exit(&candidate)?
            {
                return Ok(false);
            }
            self.add_counterexample(condition)?;
        }
    }

    fn refutes_exit(&mut self, candidate: &[TermId]) -> Result<bool, Stop> {
        Ok(!self.exit.is_consistent_with(self.rewriter, candidate, self.exit_time, self.budget)?)
    }

    /// Adds the state that has just violated a condition to each region that it lies in.
    fn add_counterexample(&mut self, condition: Condition) -> Result<(), Stop> {
        let mut state: State = match condition {
            Condition::Initiation => self.entry.state(0),
            Condition::Consecution => self.step.state(1),
        };
        for (region, conjuncts) in self.regions.iter_mut().zip(&mut self.conjuncts) {
            if state.truth(self.rewriter, region.guard, self.budget)? {
                region.add(self.rewriter, &mut state, self.budget)?;
                *conjuncts = region.conjuncts(self.rewriter, self.domain.congruences, self.budget)?;
            }
        }
        Ok(())
    }

    /// Of a candidate that is inductive and has just refuted the exit: the conjuncts that this took, and those that it
    /// takes to keep them.
    fn needed_conjuncts(mut self) -> Result<Vec<TermId>, Stop> {
        let candidate = self.conjuncts.concat();
        let mut needed = self.exit.failed_assumptions(&candidate, self.exit_time);
        // The step keeps so many of the first of the needed conjuncts.
        let mut kept = 0;
        while !self.step.entails(self.rewriter, &needed, &needed[kept..], 1, self.budget)? {
            let is_needed: Set<_> = needed.iter().copied().collect();
            let others: Vec<_> = candidate.iter().copied().filter(|conjunct| !is_needed.contains(conjunct)).collect();
            // The needed ones come first, so that the solver prefers them.
            let premises = [&needed[..], &others].concat();
            if !self.step.entails(self.rewriter, &premises, &needed[kept..], 1, self.budget)? {
                return Err(Stop::fault());
            }
            kept = needed.len();
            needed.extend(self.step.failed_assumptions(&others, 0));
        }
        Ok(needed)
    }
}
