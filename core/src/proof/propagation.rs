//! Derives a clause from a few others by unit propagation.

use std::hash::Hash;

use super::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{Op, TermId, Terms};

#[derive(Clone, Copy)]
enum Source {
    Step(StepId),
    Definition(TermId, u32),
}

struct Clause {
    source: Source,
    literals: std::ops::Range<usize>,
    /// How many of its literals are not false.
    open: usize,
}

/// The clauses for one derivation, and scratch space that serves the next.
#[derive(Default)]
pub(crate) struct Propagation {
    clauses: Vec<Clause>,
    literals: Vec<Literal>,
    /// By literal: its last position among `literals`, plus one. `occurrences` leads on to the earlier ones.
    heads: Vec<u32>,
    /// By position: the clause, and the position before with the same literal, plus one.
    occurrences: Vec<(u32, u32)>,
    /// The true literals, each with the clause that made it so.
    trail: Vec<(Literal, Option<usize>)>,
    /// By literal.
    is_true: Vec<bool>,
}

impl Propagation {
    fn make_room(&mut self, literal: Literal) {
        if self.heads.len() <= literal.index() | 1 {
            self.heads.resize((literal.index() | 1) + 1, 0);
            self.is_true.resize(self.heads.len(), false);
        }
    }

    fn add(&mut self, source: Source, literals: &[Literal]) {
        let (start, clause) = (self.literals.len(), self.clauses.len() as u32);
        for &literal in literals {
            self.make_room(literal);
            let previous = self.heads[literal.index()];
            if previous as usize <= start {
                self.literals.push(literal);
                self.occurrences.push((clause, previous));
                self.heads[literal.index()] = self.literals.len() as u32;
            }
        }
        self.clauses.push(Clause { source, literals: start..self.literals.len(), open: self.literals.len() - start });
    }

    pub(crate) fn add_step<A: Clone + Eq + Hash>(&mut self, builder: &ProofBuilder<A>, step: StepId) {
        self.add(Source::Step(step), builder.clause(step));
    }

    /// Adds the clauses by which a junction that has this value bears on its arguments.
    pub(crate) fn add_junction(&mut self, terms: &mut Terms, junction: TermId, value: bool) {
        let (is_and, count) = (terms.op(junction) == Op::And, terms.args(junction).len());
        let mut clause = vec![Literal::new(junction, !value)];
        for position in 0..count {
            let part = Literal::of(terms, terms.args(junction)[position]);
            clause.push(if value { part } else { !part });
            if is_and == value {
                self.add(Source::Definition(junction, position as u32), &clause);
                clause.pop();
            }
        }
        if is_and != value {
            self.add(Source::Definition(junction, count as u32), &clause);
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
        let step = self.find_conflict().map(|conflict| self.resolve_back(builder, conflict));
        self.trail.drain(..).for_each(|(literal, _)| self.is_true[literal.index()] = false);
        self.literals.drain(..).for_each(|literal| self.heads[literal.index()] = 0);
        self.clauses.clear();
        self.occurrences.clear();
        step
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        if !std::mem::replace(&mut self.is_true[literal.index()], true) {
            self.trail.push((literal, reason));
        }
    }

    /// Makes the one literal of a clause true that is not false. Returns whether there is one.
    fn force(&mut self, clause: usize) -> bool {
        let literals = &self.literals[self.clauses[clause].literals.clone()];
        let last = literals.iter().copied().find(|&literal| !self.is_true[(!literal).index()]);
        last.map(|last| self.assign(last, Some(clause))).is_some()
    }

    fn find_conflict(&mut self) -> Option<usize> {
        if let Some(conflict) = (0..self.clauses.len()).find(|&at| self.clauses[at].open < 2 && !self.force(at)) {
            return Some(conflict);
        }
        let mut head = 0;
        while let Some(&(literal, _)) = self.trail.get(head) {
            let mut next = self.heads[(!literal).index()];
            while next > 0 {
                let clause;
                (clause, next) = self.occurrences[next as usize - 1];
                self.clauses[clause as usize].open -= 1;
                if self.clauses[clause as usize].open < 2 && !self.force(clause as usize) {
                    return Some(clause as usize);
                }
            }
            head += 1;
        }
        None
    }

    /// Resolves the conflict with the reasons that it depends on. A literal that is needed is marked by making it
    /// untrue.
    fn resolve_back<A: Clone + Eq + Hash>(&mut self, builder: &mut ProofBuilder<A>, conflict: usize) -> StepId {
        let (first, mut links) = (self.use_clause(builder, conflict), Vec::new());
        for position in (0..self.trail.len()).rev() {
            if let (literal, Some(reason)) = self.trail[position]
                && !self.is_true[literal.index()]
            {
                links.push((literal, self.use_clause(builder, reason)));
            }
        }
        builder.resolve(first, links)
    }

    fn use_clause<A: Clone + Eq + Hash>(&mut self, builder: &mut ProofBuilder<A>, clause: usize) -> StepId {
        let literals = &self.literals[self.clauses[clause].literals.clone()];
        literals.iter().for_each(|&literal| self.is_true[(!literal).index()] = false);
        match self.clauses[clause].source {
            Source::Step(step) => step,
            Source::Definition(term, case) => builder.leaf(Rule::Definition(term, case), literals.to_vec()),
        }
    }
}
