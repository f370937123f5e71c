//! Derives a clause from a few others by reverse unit propagation.

use std::hash::Hash;
use std::ops::Range;

use super::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{Op, TermId, Terms};

#[derive(Clone, Copy)]
enum PremiseOrigin {
    Step(StepId),
    /// It becomes a step only if it is used.
    Definition(TermId, u32),
}

struct PremiseClause {
    origin: PremiseOrigin,
    /// Its positions among the occurrences.
    occurrences: Range<usize>,
    /// How many of its literals are not known to be false.
    open_count: usize,
}

/// A literal in a clause. The occurrences of one literal form a linked list.
#[derive(Clone, Copy)]
struct LiteralOccurrence {
    literal: Literal,
    clause: u32,
    previous: Option<u32>,
}

/// The clauses for one derivation, and scratch space that serves the next.
#[derive(Default)]
pub(crate) struct Propagation {
    clauses: Vec<PremiseClause>,
    occurrences: Vec<LiteralOccurrence>,
    /// By literal.
    last_occurrence: Vec<Option<u32>>,
    /// The true literals, each with the clause that made it so.
    trail: Vec<(Literal, Option<usize>)>,
    /// By literal.
    is_true: Vec<bool>,
    /// By literal: whether the conflict depends on its being true.
    is_needed: Vec<bool>,
}

impl Propagation {
    /// Extends the tables to a literal and its negation.
    fn make_room(&mut self, literal: Literal) {
        let length = (literal.index() | 1) + 1;
        if self.is_true.len() < length {
            self.last_occurrence.resize(length, None);
            self.is_true.resize(length, false);
            self.is_needed.resize(length, false);
        }
    }

    fn add(&mut self, origin: PremiseOrigin, literals: &[Literal]) {
        let start = self.occurrences.len();
        let clause = self.clauses.len() as u32;
        for &literal in literals {
            self.make_room(literal);
            let previous = self.last_occurrence[literal.index()];
            let is_repeated = previous.is_some_and(|position| position as usize >= start);
            if !is_repeated {
                self.last_occurrence[literal.index()] = Some(self.occurrences.len() as u32);
                self.occurrences.push(LiteralOccurrence { literal, clause, previous });
            }
        }
        let occurrences = start..self.occurrences.len();
        self.clauses.push(PremiseClause { origin, open_count: occurrences.len(), occurrences });
    }

    pub(crate) fn add_step<A: Clone + Eq + Hash>(&mut self, builder: &ProofBuilder<A>, step: StepId) {
        self.add(PremiseOrigin::Step(step), builder.clause(step));
    }

    /// Adds the clauses that say what it implies that a conjunction or disjunction has this value.
    pub(crate) fn add_junction(&mut self, terms: &mut Terms, junction: TermId, value: bool) {
        let count = terms.args(junction).len();
        let implies_each_part = (terms.op(junction) == Op::And) == value;
        let guard = Literal::new(junction, !value);
        let mut long_clause = vec![guard];
        for position in 0..count {
            let part = Literal::of(terms, terms.args(junction)[position]);
            let part = if value { part } else { !part };
            if implies_each_part {
                self.add(PremiseOrigin::Definition(junction, position as u32), &[guard, part]);
            } else {
                long_clause.push(part);
            }
        }
        if !implies_each_part {
            self.add(PremiseOrigin::Definition(junction, count as u32), &long_clause);
        }
    }

    /// A step whose literals are all in `goal`, if its negation propagates to a conflict. All clauses are forgotten.
    pub(crate) fn derive<A: Clone + Eq + Hash>(
        &mut self,
        builder: &mut ProofBuilder<A>,
        goal: &[Literal],
    ) -> Option<StepId> {
        for &literal in goal {
            self.make_room(literal);
            self.assign(!literal, None);
        }
        let step = match self.propagate() {
            Ok(()) => None,
            Err(conflict) => Some(self.resolve_conflict(builder, conflict)),
        };
        self.clear();
        step
    }

    fn clear(&mut self) {
        for (literal, _) in self.trail.drain(..) {
            self.is_true[literal.index()] = false;
            self.is_needed[literal.index()] = false;
        }
        for occurrence in self.occurrences.drain(..) {
            self.last_occurrence[occurrence.literal.index()] = None;
        }
        self.clauses.clear();
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        if !self.is_true[literal.index()] {
            self.is_true[literal.index()] = true;
            self.trail.push((literal, reason));
        }
    }

    fn literals(&self, clause: usize) -> impl Iterator<Item = Literal> {
        self.occurrences[self.clauses[clause].occurrences.clone()].iter().map(|occurrence| occurrence.literal)
    }

    /// If the clause is down to one literal, makes that true. Fails with the clause if it has none left.
    fn propagate_clause(&mut self, clause: usize) -> Result<(), usize> {
        if self.clauses[clause].open_count < 2 {
            let last = self.literals(clause).find(|&literal| !self.is_true[(!literal).index()]).ok_or(clause)?;
            self.assign(last, Some(clause));
        }
        Ok(())
    }

    /// Fails with a clause that is false.
    fn propagate(&mut self) -> Result<(), usize> {
        for clause in 0..self.clauses.len() {
            self.propagate_clause(clause)?;
        }
        let mut head = 0;
        while let Some(&(literal, _)) = self.trail.get(head) {
            head += 1;
            let mut next = self.last_occurrence[(!literal).index()];
            while let Some(position) = next {
                let occurrence = self.occurrences[position as usize];
                self.clauses[occurrence.clause as usize].open_count -= 1;
                self.propagate_clause(occurrence.clause as usize)?;
                next = occurrence.previous;
            }
        }
        Ok(())
    }

    /// Resolves the conflict with the reasons that it depends on.
    fn resolve_conflict<A: Clone + Eq + Hash>(&mut self, builder: &mut ProofBuilder<A>, conflict: usize) -> StepId {
        let first = self.use_clause(builder, conflict);
        let mut links = Vec::new();
        for position in (0..self.trail.len()).rev() {
            if let (literal, Some(reason)) = self.trail[position]
                && self.is_needed[literal.index()]
            {
                links.push((literal, self.use_clause(builder, reason)));
            }
        }
        builder.resolve(first, links)
    }

    /// The step of a clause, whose false literals now need their reasons.
    fn use_clause<A: Clone + Eq + Hash>(&mut self, builder: &mut ProofBuilder<A>, clause: usize) -> StepId {
        for occurrence in &self.occurrences[self.clauses[clause].occurrences.clone()] {
            let negation = (!occurrence.literal).index();
            self.is_needed[negation] = self.is_true[negation];
        }
        match self.clauses[clause].origin {
            PremiseOrigin::Step(step) => step,
            PremiseOrigin::Definition(term, case) => {
                builder.leaf(Rule::Definition(term, case), self.literals(clause).collect())
            }
        }
    }
}
