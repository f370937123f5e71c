//! Bounded model checking: searches all derivations of one height, and then of the next.
//!
//! A derivation is unfolded from the query down. A *place* in it holds at most one fact of each predicate, and has a place
//! below it for each position in a body. All clauses share those, so a linear system has one place for each depth.
//! A simple loop counts as one step, by `acceleration`.

use std::collections::VecDeque;

use super::acceleration::Accelerated;
use crate::clauses::{Predicate, System};
use crate::clock::Stop;
use crate::portfolio::Context;
use crate::smt::Smt;
use crate::terms::{Map, Sort, Substitution, Term, Terms};
use crate::witness::{Derivation, Step, Witness};

/// A fact that a derivation may have at some place.
struct Fact {
    /// `None` for `false`.
    predicate: Option<Predicate>,
    place: usize,
    is_used: Term,
    arguments: Vec<Term>,
    /// Once it is unfolded: each clause that may derive it, whether it does, and the facts that it needs.
    alternatives: Vec<(usize, Term, Vec<usize>)>,
}

struct Unrolling<'a> {
    system: &'a System,
    smt: Smt,
    facts: Vec<Fact>,
    /// By a place and a position in a body: the place below.
    places: Map<(usize, usize), usize>,
    fact_at: Map<(usize, Predicate), usize>,
    /// The facts that have not been unfolded.
    frontier: VecDeque<usize>,
}

pub(super) fn solve(context: &mut Context) -> Result<Witness, Stop> {
    let Context { terms, system, clock, .. } = context;
    let accelerated = Accelerated::new(terms, clock, system);
    let root = Fact { predicate: None, place: 0, is_used: Term::TRUE, arguments: Vec::new(), alternatives: Vec::new() };
    let mut unrolling = Unrolling {
        system: &accelerated.system,
        smt: Smt::new(clock)?,
        facts: vec![root],
        places: Map::default(),
        fact_at: Map::default(),
        frontier: VecDeque::from([0]),
    };
    while !unrolling.frontier.is_empty() {
        for fact in std::mem::take(&mut unrolling.frontier) {
            unrolling.unfold(terms, fact)?;
            clock.spend(terms.take_work())?;
        }
        let unused: Vec<_> = unrolling.frontier.iter().map(|&fact| terms.not(unrolling.facts[fact].is_used)).collect();
        if unrolling.smt.is_sat(terms, &unused)? {
            let derivation = unrolling.derivation(terms)?;
            return Ok(Witness::Unsafe(accelerated.unroll(terms, derivation)));
        }
        if unrolling.smt.failed_assumptions(terms)?.is_empty() {
            break;
        }
    }
    Err(Stop::gave_up("bounded search finds no bug, and gives no model"))
}

impl Unrolling<'_> {
    /// The fact of a predicate at the place for one position in the bodies at `above`.
    fn fact_below(&mut self, terms: &mut Terms, above: usize, position: usize, predicate: Predicate) -> usize {
        let unused_place = self.places.len() + 1;
        let place = *self.places.entry((above, position)).or_insert(unused_place);
        *self.fact_at.entry((place, predicate)).or_insert_with(|| {
            let (is_used, arguments) =
                (terms.variable(Sort::BOOL), terms.variables_like(self.system.parameters(predicate)));
            self.facts.push(Fact { predicate: Some(predicate), place, is_used, arguments, alternatives: Vec::new() });
            self.frontier.push_back(self.facts.len() - 1);
            self.facts.len() - 1
        })
    }

    /// Asserts that, if the fact is used, some clause derives it from facts below.
    fn unfold(&mut self, terms: &mut Terms, fact: usize) -> Result<(), Stop> {
        let Fact { predicate, place, is_used, .. } = self.facts[fact];
        let mut choices = vec![terms.not(is_used)];
        for (position, clause) in self.system.clauses.iter().enumerate() {
            if clause.head_predicate() != predicate {
                continue;
            }
            let atoms = clause.body.iter().enumerate();
            let premises: Vec<_> = atoms.map(|(at, atom)| self.fact_below(terms, place, at, atom.predicate)).collect();
            let body: Vec<_> = premises.iter().map(|&premise| &self.facts[premise].arguments).collect();
            let mut needs =
                vec![clause.relation(terms, &body, &self.facts[fact].arguments, &mut Substitution::default())];
            needs.extend(premises.iter().map(|&premise| self.facts[premise].is_used));

            let (is_chosen, needs) = (terms.variable(Sort::BOOL), terms.and(&needs));
            let meaning = terms.implies(is_chosen, needs);
            self.smt.assert(terms, meaning)?;
            choices.push(is_chosen);
            self.facts[fact].alternatives.push((position, is_chosen, premises));
        }
        let is_derived = terms.or(&choices);
        self.smt.assert(terms, is_derived)
    }

    /// Reads the derivation off the model.
    fn derivation(&mut self, terms: &mut Terms) -> Result<Derivation, Stop> {
        // From the query down, with each premise as the position of its step in this order.
        let mut steps: Vec<Step> = Vec::new();
        let mut facts = vec![0];
        while let Some(&fact) = facts.get(steps.len()) {
            let Fact { arguments, alternatives, .. } = &self.facts[fact];
            let choices: Vec<_> = alternatives.iter().map(|&(_, is_chosen, _)| is_chosen).collect();
            let chosen = self.smt.values(terms, &choices)?.iter().position(|&value| value == Term::TRUE);
            let Some(chosen) = chosen else { return Err(Stop::fault("a used fact has no clause")) };
            let (clause, _, premises) = &alternatives[chosen];
            let positions = (facts.len()..facts.len() + premises.len()).collect();
            facts.extend(premises);
            steps.push(Step { clause: *clause, premises: positions, fact: self.smt.values(terms, arguments)? });
        }
        steps.reverse();
        let last = steps.len() - 1;
        for premise in steps.iter_mut().flat_map(|step| &mut step.premises) {
            *premise = last - *premise;
        }
        Ok(steps)
    }
}
