//! The solver of one clause, which knows the lemmas and the reached facts of the predicates in its body.

use crate::clauses::{Atom, Clause, System};
use crate::clock::{Clock, Stop};
use crate::engines::blocking::INFINITE;
use crate::smt::Smt;
use crate::terms::{Set, Sort, Substitution, Term, Terms};

/// An atom of the body.
pub(super) struct BodyAtom {
    pub(super) atom: Atom,
    binding: Substitution,
    /// By level: a variable that turns on the lemmas of that level. Each implies the next.
    guards: Vec<Term>,
    /// Implies that the arguments are a reached fact. It is `false` until there is one.
    is_reached: Term,
}

impl BodyAtom {
    /// A formula about the predicate's parameters, said of this atom's arguments.
    pub(super) fn of(&mut self, terms: &mut Terms, formula: Term) -> Term {
        if self.binding.is_empty() { formula } else { terms.substitute(formula, &mut self.binding) }
    }
}

/// Whether a clause can derive a fact in a cube.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) cube: &'a [Term],
    /// The premises satisfy the lemmas from the level below this one on,
    pub(super) level: usize,
    /// except this many of the first, which are reached facts.
    pub(super) reached: usize,
    /// Whether premises of the head's predicate are outside the cube.
    pub(super) is_inductive: bool,
}

pub(super) struct Rule {
    pub(super) clause: Clause,
    pub(super) smt: Smt,
    pub(super) body: Vec<BodyAtom>,
    head_binding: Substitution,
    /// Those of the last check: first the cube's, one for each literal.
    pub(super) assumptions: Vec<Term>,
    /// How many lemmas have been asserted, counting each again when its level has risen.
    pub(super) assertions: usize,
}

impl Rule {
    pub(super) fn new(terms: &Terms, clock: &Clock, system: &System, clause: &Clause) -> Result<Self, Stop> {
        let premise = |atom: &Atom| {
            let mut binding = system.binding(atom);
            binding.retain(|parameter, argument| parameter != argument);
            BodyAtom { atom: atom.clone(), binding, guards: Vec::new(), is_reached: Term::FALSE }
        };
        Ok(Self {
            clause: clause.clone(),
            smt: Smt::with(clock, terms, clause.constraint)?,
            body: clause.body.iter().map(premise).collect(),
            head_binding: clause.head.as_ref().map(|head| system.binding(head)).unwrap_or_default(),
            assumptions: Vec::new(),
            assertions: 0,
        })
    }

    /// Terms over the parameters of the head's predicate, said of its arguments.
    pub(super) fn of_head(&mut self, terms: &mut Terms, list: &[Term]) -> Vec<Term> {
        terms.substitute_all(list, &mut self.head_binding)
    }

    fn guard(&mut self, terms: &mut Terms, position: usize, level: usize) -> Result<Term, Stop> {
        let guards = &mut self.body[position].guards;
        while guards.len() <= level {
            let guard = terms.variable(Sort::BOOL);
            if let Some(&below) = guards.last() {
                let link = terms.implies(below, guard);
                self.smt.assert(terms, link)?;
            }
            guards.push(guard);
        }
        Ok(guards[level])
    }

    /// Has a lemma hold of the premise at `position`, up to `level`.
    pub(super) fn add_lemma(
        &mut self,
        terms: &mut Terms,
        position: usize,
        lemma: Term,
        level: usize,
    ) -> Result<(), Stop> {
        let guard = if level == INFINITE { Term::TRUE } else { self.guard(terms, position, level)? };
        let lemma = self.body[position].of(terms, lemma);
        let guarded = terms.implies(guard, lemma);
        self.assertions += 1;
        self.smt.assert(terms, guarded)
    }

    pub(super) fn add_reached(&mut self, terms: &mut Terms, position: usize, fact: Term) -> Result<(), Stop> {
        let premise = &mut self.body[position];
        let cases = [premise.of(terms, fact), premise.is_reached];
        premise.is_reached = terms.variable(Sort::BOOL);
        let cases = terms.or(&cases);
        let meaning = terms.implies(premise.is_reached, cases);
        self.smt.assert(terms, meaning)
    }

    /// Whether each premise has a reached fact.
    pub(super) fn has_reached_body(&self) -> bool {
        self.body.iter().all(|premise| premise.is_reached != Term::FALSE)
    }

    pub(super) fn can_derive(&mut self, terms: &mut Terms, query: Query) -> Result<bool, Stop> {
        self.assumptions = self.of_head(terms, query.cube);
        for position in 0..self.body.len() {
            let lowest_on = if position < query.reached {
                self.assumptions.push(self.body[position].is_reached);
                self.body[position].guards.len()
            } else {
                let guard = self.guard(terms, position, query.level - 1)?;
                self.assumptions.push(guard);
                query.level - 1
            };
            let premise = &mut self.body[position];
            if lowest_on > 0 {
                self.assumptions.push(terms.not(premise.guards[lowest_on - 1]));
            }
            if query.is_inductive && Some(premise.atom.predicate) == self.clause.head_predicate() {
                let outside = terms.not_all(query.cube);
                self.assumptions.push(premise.of(terms, outside));
            }
        }
        // The guards and the hypothesis change least from one check to the next, and so go first.
        let mut assumptions = self.assumptions.clone();
        assumptions.rotate_left(query.cube.len());
        self.smt.is_sat(terms, &assumptions)
    }

    /// After `can_derive` has said no: marks the literals of the cube that are why. Returns whether a lemma of a finite
    /// level is why too.
    pub(super) fn explain(&mut self, terms: &Terms, query: Query, is_needed: &mut [bool]) -> Result<bool, Stop> {
        let failed: Set<_> = self.smt.failed_assumptions(terms)?.into_iter().collect();
        for (is_needed, assumption) in is_needed.iter_mut().zip(&self.assumptions) {
            *is_needed |= failed.contains(assumption);
        }
        Ok(self.body.iter().any(|premise| failed.contains(&premise.guards[query.level - 1])))
    }
}
