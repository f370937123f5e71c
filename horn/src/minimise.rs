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
struct Obligation {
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
    obligations: Vec<Obligation>,
}

/// A model without quantifiers, or one whose proof is not found again, is returned as it is.
pub(crate) fn minimised(terms: &mut Terms, clock: &Clock, system: &System, model: Model) -> Result<Model, Stop> {
    if model.invariants.iter().flatten().all(Conjunct::is_ground) || !clock.allows(Heuristic::Minimisation) {
        return Ok(model);
    }
    let mut minimiser = Minimiser { system, induction: Induction::new(system, clock), model, obligations: Vec::new() };
    if !minimiser.prove_all(terms)? {
        return Ok(minimiser.model);
    }
    let mut places = Vec::new();
    for predicate in system.predicates() {
        places.extend((0..minimiser.model.invariant(predicate).len()).map(|position| (predicate, position)));
    }
    places.sort_by_cached_key(|&(predicate, position)| {
        terms.size(&[minimiser.model.invariant(predicate)[position].formula])
    });

    // Dropping a conjunct can free one that only it has needed, so this goes on until nothing changes.
    let deadline = clock.work() + WORK_FOR_MINIMISING;
    loop {
        let count = places.len();
        for position in (0..count).rev() {
            if clock.work() < deadline && minimiser.try_to_drop(terms, places[position])? {
                places.remove(position);
            }
        }
        if places.len() == count {
            break;
        }
    }
    let mut model = minimiser.model;
    model.invariants.iter_mut().for_each(|invariant| invariant.retain(|conjunct| conjunct.formula != Term::TRUE));
    Ok(model)
}

impl Minimiser<'_> {
    fn prove_all(&mut self, terms: &mut Terms) -> Result<bool, Stop> {
        for (clause, own) in self.system.clauses.iter().enumerate() {
            for (position, goal) in self.induction.goals(terms, clause, &self.model).into_iter().enumerate() {
                let Some(support) = self.support(terms, clause, &goal)? else { return Ok(false) };
                let concludes = own.head_predicate().map(|predicate| (predicate, position));
                self.obligations.push(Obligation { clause, concludes, goal, support });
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
        for index in 0..self.obligations.len() {
            let Obligation { clause, concludes, goal, support } = &self.obligations[index];
            if *concludes == Some(place) || !support.contains(&place) {
                continue;
            }
            let Some(support) = self.support(terms, *clause, &goal.clone())? else {
                self.model.invariants[predicate.0][position] = conjunct;
                return Ok(false);
            };
            self.obligations[index].support = support;
        }
        self.obligations.retain(|obligation| obligation.concludes != Some(place));
        Ok(true)
    }
}
