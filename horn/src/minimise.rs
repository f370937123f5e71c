//! Drops the conjuncts of a quantified model that its proof can do without, so that a person can read the rest.

use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::heuristics::Heuristic;
use crate::induction::Induction;
use crate::terms::{Term, Terms};
use crate::tuning::WORK_FOR_MINIMISING;
use crate::witness::{Conjunct, Model};

/// A conjunct, by its predicate and its position in the invariant.
type Place = (Predicate, usize);

/// That a clause makes one conjunct of its head true, or that a query is true.
struct Implication {
    clause: usize,
    concludes: Option<Place>,
    goal: Conjunct,
    /// The conjuncts that its proof uses.
    support: Vec<Place>,
}

struct Minimiser<'a> {
    system: &'a System,
    induction: Induction<'a>,
    /// A conjunct that has been dropped is `true` here, so that the others keep their places.
    model: Model,
    implications: Vec<Implication>,
}

/// It has its own allowance of work, and keeps what it has not got to. A model without quantifiers is returned as it is.
pub(crate) fn minimised(terms: &mut Terms, clock: &Clock, system: &System, model: Model) -> Model {
    if model.invariants.iter().flatten().all(Conjunct::is_ground) || !clock.allows(Heuristic::Minimisation) {
        return model;
    }
    let induction = Induction::new(system, &clock.aside(WORK_FOR_MINIMISING));
    let mut minimiser = Minimiser { system, induction, model, implications: Vec::new() };
    // Whatever stops it, the model is still one.
    let _ = minimiser.drop_conjuncts(terms);
    let mut model = minimiser.model;
    model.invariants.iter_mut().for_each(|invariant| invariant.retain(|conjunct| conjunct.formula != Term::TRUE));
    model
}

impl Minimiser<'_> {
    /// Tries the longest first. Dropping one can free another, so this goes on until nothing changes.
    fn drop_conjuncts(&mut self, terms: &mut Terms) -> Result<(), Stop> {
        if !self.prove_all(terms)? {
            return Ok(());
        }
        let mut places = Vec::new();
        for predicate in self.system.predicates() {
            places.extend((0..self.model.invariant(predicate).len()).map(|position| (predicate, position)));
        }
        places.sort_by_cached_key(|&(predicate, position)| {
            terms.size(&[self.model.invariant(predicate)[position].formula])
        });
        loop {
            let count = places.len();
            for position in (0..count).rev() {
                if self.try_to_drop(terms, places[position])? {
                    places.remove(position);
                }
            }
            if places.len() == count {
                return Ok(());
            }
        }
    }

    /// Finds the support of every conjunct in every clause. Returns whether all have one.
    fn prove_all(&mut self, terms: &mut Terms) -> Result<bool, Stop> {
        for (clause, own) in self.system.clauses.iter().enumerate() {
            for (position, goal) in self.induction.goals(terms, clause, &self.model).into_iter().enumerate() {
                let Some(support) = self.support(terms, clause, &goal)? else { return Ok(false) };
                let concludes = own.head_predicate().map(|predicate| (predicate, position));
                self.implications.push(Implication { clause, concludes, goal, support });
            }
        }
        Ok(true)
    }

    /// The conjuncts from which a goal follows, if it does.
    fn support(&mut self, terms: &mut Terms, clause: usize, goal: &Conjunct) -> Result<Option<Vec<Place>>, Stop> {
        let body = &self.system.clauses[clause].body;
        let premises = self.induction.prove(terms, clause, &self.model, goal)?;
        Ok(premises.map(|all| all.iter().map(|premise| (body[premise.atom].predicate, premise.conjunct)).collect()))
    }

    /// Drops a conjunct if all proofs that use it can be found without it.
    fn try_to_drop(&mut self, terms: &mut Terms, place: Place) -> Result<bool, Stop> {
        let (predicate, position) = place;
        let conjunct =
            std::mem::replace(&mut self.model.invariants[predicate.0][position], Conjunct::ground(Term::TRUE));
        let is_dropped = self.prove_without(terms, place);
        if is_dropped == Ok(true) {
            self.implications.retain(|implication| implication.concludes != Some(place));
        } else {
            self.model.invariants[predicate.0][position] = conjunct;
        }
        is_dropped
    }

    /// Proves again whatever has used a conjunct that is now `true`. Returns whether all of it still follows.
    fn prove_without(&mut self, terms: &mut Terms, place: Place) -> Result<bool, Stop> {
        for index in 0..self.implications.len() {
            let Implication { clause, concludes, goal, support } = &self.implications[index];
            if *concludes == Some(place) || !support.contains(&place) {
                continue;
            }
            let Some(support) = self.support(terms, *clause, &goal.clone())? else { return Ok(false) };
            self.implications[index].support = support;
        }
        Ok(true)
    }
}
