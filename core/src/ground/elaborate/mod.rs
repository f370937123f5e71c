//! Elaborates the search's log into a proof.

mod equality;
mod lifts;
mod prefixes;
mod used_assertions;

use std::hash::Hash;

pub(super) use used_assertions::used_assertions;

use self::equality::prove_equality;
use self::lifts::LiftProofs;
use self::prefixes::Prefixes;
use super::arithmetic::Farkas;
use super::kernel::{Justification, Kernel};
use super::search::{EntryId, Lit, LogEntry};
use super::theories::GroundLemma;
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{Map, Terms};

#[derive(Clone, Copy)]
enum EntryProgress {
    Untouched,
    /// The step may still have literals that earlier units refute.
    Derived(StepId),
    Done(StepId),
}

/// A proof in the making, which may take steps from a search several times.
pub(crate) struct Elaboration<B> {
    pub(crate) builder: ProofBuilder<B>,
    /// By entry of the log.
    progress: Vec<EntryProgress>,
    /// The steps that the search has as its assertions. If there are any, it has no others.
    supplied: Vec<StepId>,
    prefixes: Prefixes,
    lifts: LiftProofs,
}

impl<B: Clone + Eq + Hash> Elaboration<B> {
    pub(crate) fn new() -> Self {
        Self {
            builder: ProofBuilder::new(),
            progress: Vec::new(),
            supplied: Vec::new(),
            prefixes: Prefixes::default(),
            lifts: LiftProofs::default(),
        }
    }

    /// The rule under which to give a step's clause to the search.
    pub(crate) fn refer_to<A>(&mut self, step: StepId) -> Rule<A> {
        self.supplied.push(step);
        Rule::Assume(self.supplied.len() - 1)
    }
}

/// The step for an entry of the log. `justify` turns a lemma from outside, with its clause, into steps.
pub(super) fn elaborate<A, B: Clone + Eq + Hash>(
    elaboration: &mut Elaboration<B>,
    kernel: &Kernel<A>,
    terms: &mut Terms,
    goal: EntryId,
    budget: &mut Budget,
    mut justify: impl FnMut(&mut ProofBuilder<B>, &mut Terms, &A, Vec<Literal>, &mut Budget) -> Result<StepId, Stop>,
) -> Result<StepId, Stop> {
    let log = &kernel.search.log;
    elaboration.progress.resize(log.len(), EntryProgress::Untouched);
    let mut walk = LogWalk { elaboration, kernel, terms, stack: vec![goal], links: Vec::new() };
    while let Some(&id) = walk.stack.last() {
        match walk.elaboration.progress[id.index()] {
            EntryProgress::Untouched => {
                let step = match log.entry(id) {
                    LogEntry::Input(justification, lits) => {
                        Some(walk.input(justification, lits, &mut justify, budget)?)
                    }
                    LogEntry::Lemma(GroundLemma::Equality(equality, edges)) => {
                        let sides = walk.terms.unpack(kernel.atom(equality.var()));
                        Some(prove_equality(&mut walk.elaboration.builder, walk.terms, sides, edges))
                    }
                    LogEntry::Lemma(GroundLemma::Farkas(lemma)) => walk.farkas(id, lemma, budget),
                    LogEntry::Resolution(first, links) => walk.resolution(first, links, budget)?,
                };
                if let Some(step) = step {
                    walk.elaboration.progress[id.index()] = EntryProgress::Derived(step);
                }
            }
            EntryProgress::Derived(step) => {
                if let Some(step) = walk.resolve_with_units(id, step, budget)? {
                    walk.elaboration.progress[id.index()] = EntryProgress::Done(step);
                }
            }
            EntryProgress::Done(step) if id == goal => return Ok(step),
            EntryProgress::Done(_) => _ = walk.stack.pop(),
        }
    }
    unreachable!("the goal stays on the stack until it is done")
}

/// A depth-first walk over the log. A method that returns no step has put the premises that it lacks on the stack, and
/// is called again once those are done.
struct LogWalk<'a, A, B> {
    elaboration: &'a mut Elaboration<B>,
    kernel: &'a Kernel<A>,
    terms: &'a mut Terms,
    stack: Vec<EntryId>,
    /// A buffer, kept to save allocations.
    links: Vec<(Literal, StepId)>,
}

impl<A, B: Clone + Eq + Hash> LogWalk<'_, A, B> {
    /// The step of an entry that is done. Any other entry goes on the stack.
    fn premise(&mut self, id: EntryId) -> Option<StepId> {
        if let EntryProgress::Done(step) = self.elaboration.progress[id.index()] {
            return Some(step);
        }
        self.stack.push(id);
        None
    }

    fn input(
        &mut self,
        justification: u32,
        lits: &[Lit],
        justify: &mut impl FnMut(&mut ProofBuilder<B>, &mut Terms, &A, Vec<Literal>, &mut Budget) -> Result<StepId, Stop>,
        budget: &mut Budget,
    ) -> Result<StepId, Stop> {
        let Elaboration { builder, supplied, lifts, .. } = self.elaboration;
        let rule = match self.kernel.justification(justification) {
            Justification::Lift(step) => return Ok(lifts.prove(builder, self.terms, *step)),
            Justification::Rule(rule) => rule,
        };
        let clause = lits.iter().map(|&lit| self.kernel.literal(lit)).collect();
        Ok(match *rule {
            Rule::Axiom(ref axiom) => justify(builder, self.terms, axiom, clause, budget)?,
            Rule::Assume(position) if !supplied.is_empty() => supplied[position],
            Rule::Assume(position) => builder.leaf(Rule::Assume(position), clause),
            Rule::Definition(term, case) => builder.leaf(Rule::Definition(term, case), clause),
            Rule::Transitivity(ref path) => builder.leaf(Rule::Transitivity(path.clone()), clause),
            Rule::Congruence(left, right) => builder.leaf(Rule::Congruence(left, right), clause),
            _ => unreachable!("no other rule justifies an input clause"),
        })
    }

    fn farkas(&mut self, id: EntryId, lemma: &Farkas, budget: &Budget) -> Option<StepId> {
        let plan = self.elaboration.prefixes.plan(self.kernel, self.terms, lemma, budget.options());
        let height = self.stack.len();
        let mut units = Map::default();
        for &equality in &plan.equalities {
            if let Some(unit) = self.kernel.search.log.unit_before(equality, id)
                && let Some(step) = self.premise(unit)
            {
                units.insert(self.kernel.literal(equality), step);
            }
        }
        if self.stack.len() > height {
            return None;
        }
        Some(self.elaboration.prefixes.prove(&mut self.elaboration.builder, plan, &units))
    }

    fn resolution(
        &mut self,
        first: EntryId,
        links: &[(Lit, EntryId)],
        budget: &mut Budget,
    ) -> Result<Option<StepId>, Stop> {
        budget.spend(1 + links.len() as u64 / 4)?;
        let first = self.premise(first);
        let has_links = self.find_links(links);
        Ok(match first {
            Some(first) if has_links => Some(self.resolve_with_links(first)),
            _ => None,
        })
    }

    /// Resolves away the literals of an entry's step that the units before that entry refute.
    fn resolve_with_units(&mut self, id: EntryId, step: StepId, budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        let mut units = Vec::new();
        for &literal in self.elaboration.builder.clause(step) {
            if let Some(lit) = self.kernel.find(!literal)
                && let Some(unit) = self.kernel.search.log.unit_before(lit, id)
            {
                units.push((lit, unit));
            }
        }
        budget.spend(1 + units.len() as u64 / 4)?;
        Ok(if self.find_links(&units) { Some(self.resolve_with_links(step)) } else { None })
    }

    /// Puts the steps of these premises into `links`. Returns whether all are done.
    fn find_links(&mut self, premises: &[(Lit, EntryId)]) -> bool {
        self.links.clear();
        for &(pivot, premise) in premises {
            if let Some(step) = self.premise(premise) {
                self.links.push((self.kernel.literal(pivot), step));
            }
        }
        self.links.len() == premises.len()
    }

    fn resolve_with_links(&mut self, first: StepId) -> StepId {
        if self.links.is_empty() { first } else { self.elaboration.builder.resolve(first, self.links.iter().copied()) }
    }
}
