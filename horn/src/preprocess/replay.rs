//! Turns a derivation of the reduced system into one of the given clauses, with a value for each of their variables.
//!
//! Each step is solved again, from the first to the last, as the given clauses that its clause was made of. Its premises
//! are known in full by then, and its own fact as far as the reduced system speaks of it.

use std::collections::hash_map::Entry;

use super::records::unknown;
use super::{Origin, Trail};
use crate::clauses::Predicate;
use crate::clock::{Clock, Stop};
use crate::smt::Smt;
use crate::terms::{Map, Set, Sort, Substitution, Term, Terms, substitution};
use crate::witness::{Derivation, Step};

/// A derivation of the given system.
#[derive(Default)]
pub(crate) struct Replay {
    pub(crate) steps: Derivation,
    /// By step: the value of each variable of its clause.
    pub(crate) values: Vec<Substitution>,
}

/// A fact within an expansion, by its position.
type Slot = usize;

/// A given clause within an expansion.
struct Part {
    clause: usize,
    /// Whether it is applied.
    guard: Term,
    /// The clause's variables, and what each is here.
    variables: Vec<Term>,
    images: Vec<Term>,
    premises: Vec<Slot>,
    conclusion: Slot,
}

/// A clause of the reduced system, written out as the given clauses that it was made of.
struct Expansion {
    smt: Smt,
    /// By slot: the arguments of a given predicate. The atoms of the reduced clause come first, the head last of them.
    slots: Vec<Vec<Term>>,
    /// The arguments of the reduced clause's head.
    head: Vec<Term>,
    /// Each after those that derive its premises.
    parts: Vec<Part>,
}

impl Trail {
    pub(crate) fn replay(&self, terms: &mut Terms, clock: &Clock, reduced: &[Step]) -> Result<Replay, Stop> {
        let mut replay = Replay::default();
        let mut expansions: Map<usize, Expansion> = Map::default();
        // By step of the reduced derivation: the step that derives the same fact.
        let mut counterparts = Vec::new();
        for step in reduced {
            let expansion = match expansions.entry(step.clause) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => place.insert(self.expand(terms, clock, step.clause)?),
            };
            let premises: Vec<_> = step.premises.iter().map(|&premise| counterparts[premise]).collect();
            expansion.apply(terms, &premises, &step.fact, &mut replay)?;
            counterparts.push(replay.steps.len() - 1);
        }
        Ok(replay)
    }

    /// New arguments for the given predicate that `predicate` is a view of.
    fn new_slot(&self, terms: &mut Terms, predicate: Predicate) -> Vec<Term> {
        let parameters = self.given.parameters(self.views[predicate.0].given);
        parameters.iter().map(|&parameter| unknown(terms, terms.sort(parameter))).collect()
    }

    fn expand(&self, terms: &mut Terms, clock: &Clock, position: usize) -> Result<Expansion, Stop> {
        let entry = &self.entries[position];
        let atoms = entry.clause.body.len();
        let mut slots: Vec<_> = entry.clause.atoms().map(|atom| self.new_slot(terms, atom.predicate)).collect();
        slots.resize(atoms + 1, Vec::new());

        let (mut parts, mut conjuncts) = (Vec::new(), Vec::new());
        let mut pending = vec![(&*entry.origin, Term::TRUE, (0..atoms).collect::<Vec<Slot>>(), atoms)];
        while let Some((origin, guard, mut premises, conclusion)) = pending.pop() {
            match origin {
                &Origin::Given(clause) => {
                    let body: Vec<_> = premises.iter().map(|&slot| &slots[slot]).collect();
                    let (relation, variables, images) = self.instance(terms, clause, &body, &slots[conclusion]);
                    conjuncts.push(terms.implies(guard, relation));
                    parts.push(Part { clause, guard, variables, images, premises, conclusion });
                }
                &Origin::Resolved { ref outer, position, predicate, ref inner, atoms } => {
                    let link = slots.len();
                    slots.push(self.new_slot(terms, predicate));
                    let inner_premises = premises.splice(position..position + atoms, [link]).collect();
                    pending.push((outer, guard, premises, conclusion));
                    pending.push((inner, guard, inner_premises, link));
                }
                Origin::Merged(first, second) => {
                    let is_first = terms.variable(Sort::BOOL);
                    let is_second = terms.not(is_first);
                    pending.push((second, terms.and(&[guard, is_second]), premises.clone(), conclusion));
                    pending.push((first, terms.and(&[guard, is_first]), premises, conclusion));
                }
            }
        }

        let mut head = Vec::new();
        if let Some(predicate) = entry.clause.head_predicate() {
            let view = &self.views[predicate.0];
            let mut binding = substitution(self.given.parameters(view.given), &slots[atoms]);
            head = terms.substitute_all(&view.arguments, &mut binding);
        }
        let in_body: Set<_> = terms.variables(&slots[..atoms].concat()).into_iter().collect();
        let mut observed: Vec<_> = slots[atoms..].iter_mut().flatten().chain(&mut head).collect();
        observed.extend(parts.iter_mut().flat_map(|part| part.images.iter_mut().chain([&mut part.guard])));
        let mut simplified: Vec<_> = observed.iter().map(|term| **term).collect();
        let formula = terms.and(&conjuncts);
        let formula = terms.eliminate(formula, |variable| !in_body.contains(&variable), &mut simplified);
        for (term, simplified) in observed.into_iter().zip(simplified) {
            *term = simplified;
        }
        Ok(Expansion { smt: Smt::with(clock, terms, formula)?, slots, head, parts })
    }

    /// What a given clause says of these arguments, its variables, and what they have become.
    fn instance(
        &self,
        terms: &mut Terms,
        clause: usize,
        body: &[&Vec<Term>],
        head: &[Term],
    ) -> (Term, Vec<Term>, Vec<Term>) {
        let clause = &self.given.clauses[clause];
        let variables = terms.variables(&clause.roots());
        let arguments: Set<_> = clause.atoms().flat_map(|atom| &atom.arguments).collect();
        let mut images = Substitution::default();
        for variable in variables.iter().filter(|variable| !arguments.contains(variable)) {
            images.insert(*variable, unknown(terms, terms.sort(*variable)));
        }
        let relation = clause.relation(terms, body, head, &mut images);
        let images = variables.iter().map(|variable| images[variable]).collect();
        (relation, variables, images)
    }
}

impl Expansion {
    /// Appends the steps that lead from the `premises`, which are earlier steps, to a fact that agrees with `fact`.
    fn apply(&mut self, terms: &mut Terms, premises: &[usize], fact: &[Term], replay: &mut Replay) -> Result<(), Stop> {
        let mut assumptions = terms.equalities(&self.head, fact);
        for (slot, &premise) in self.slots.iter().zip(premises) {
            assumptions.extend(terms.equalities(slot, &replay.steps[premise].fact));
        }
        if !self.smt.is_sat(terms, &assumptions)? {
            return Err(Stop::gave_up("a step of the derivation depends on what the theory leaves open"));
        }
        let mut derived_by: Map<Slot, usize> = premises.iter().copied().enumerate().collect();
        for part in &self.parts {
            if !self.smt.is_true(terms, part.guard)? {
                continue;
            }
            let premises = part.premises.iter().map(|slot| derived_by[slot]).collect();
            let fact = self.smt.values(terms, &self.slots[part.conclusion])?;
            derived_by.insert(part.conclusion, replay.steps.len());
            replay.steps.push(Step { clause: part.clause, premises, fact });
            replay.values.push(substitution(&part.variables, &self.smt.values(terms, &part.images)?));
        }
        Ok(())
    }
}
