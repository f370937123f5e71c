//! Learns a clause from a conflict, at the first unique implication point, and logs the resolution steps.

use std::cmp::Reverse;

use super::assignment::Reason;
use super::clauses::{ClauseId, Tenure};
use super::{EntryId, Lit, Search, Theory, Var};
use crate::budget::{Budget, Stop};
use crate::terms::Terms;

/// How far minimisation follows reasons back from one literal.
const DEEPEST_MINIMISATION: u32 = 48;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// In the clause, or resolved away.
    Seen,
    /// It follows from the clause's literals.
    Implied,
    Needed,
}

/// Scratch space. Between conflicts every variable is unseen.
#[derive(Default)]
pub(super) struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    links: Vec<(Lit, EntryId)>,
}

impl Analysis {
    pub(super) fn add_var(&mut self) {
        self.marks.push(Mark::Unseen);
    }

    fn of(&self, lit: Lit) -> Mark {
        self.marks[lit.var().index()]
    }

    fn mark(&mut self, lit: Lit, mark: Mark) {
        self.marks[lit.var().index()] = mark;
        self.marked.push(lit.var());
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = Mark::Unseen);
        self.links.clear();
    }
}

impl<T: Theory> Search<T> {
    /// The clause that made `lit` true, unless it is a decision.
    fn reason(&mut self, lit: Lit, terms: &Terms) -> Option<ClauseId> {
        let clause = match self.assignment.origins[lit.var().index()].reason {
            Reason::Clause(clause) => return Some(clause),
            Reason::Decision => return None,
            Reason::Theory(cause) => {
                let lemma = self.theory.explain(lit, cause, terms);
                self.keep_lemma(lemma)
            }
        };
        self.assignment.origins[lit.var().index()].reason = Reason::Clause(clause);
        Some(clause)
    }

    /// Gives each literal of level 0 its unit clause in the log. Later entries leave such literals out.
    pub(super) fn log_units(&mut self, terms: &Terms) {
        let end = self.assignment.level_starts.first().copied().unwrap_or(self.assignment.trail.len());
        for position in self.heads.log..end {
            let lit = self.assignment.trail[position];
            let reason = self.reason(lit, terms).expect("level 0 has no decision");
            self.log.push_unit(lit, self.clauses.entry(reason));
        }
        self.heads.log = end;
    }

    pub(super) fn learn_from(&mut self, conflict: ClauseId, terms: &Terms, budget: &mut Budget) -> Result<(), Stop> {
        self.log_units(terms);
        let first = self.clauses.entry(conflict);
        let level = self.clauses.lits(conflict).iter().map(|&lit| self.assignment.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.empty_clause = Some(self.log.resolution(first, &[]));
            return Ok(());
        }
        let mut learned = Vec::new();
        let (mut clause, mut open, mut position) = (conflict, 0, self.assignment.trail.len());
        let implied = loop {
            self.clauses.note_use(clause);
            for &lit in self.clauses.lits(clause) {
                if self.analysis.of(lit) == Mark::Unseen && self.assignment.level_of(lit) > 0 {
                    self.analysis.mark(lit, Mark::Seen);
                    self.decider.bump(lit.var());
                    if self.assignment.level_of(lit) == level { open += 1 } else { learned.push(lit) }
                }
            }
            let is_seen = |&lit: &Lit| self.analysis.of(lit) == Mark::Seen;
            position = self.assignment.trail[..position].iter().rposition(is_seen).expect("an open literal is there");
            let lit = self.assignment.trail[position];
            open -= 1;
            if open == 0 {
                break !lit;
            }
            clause = self.reason(lit, terms).expect("a decision is never resolved");
            self.analysis.links.push((lit, self.clauses.entry(clause)));
        };
        self.minimise(&mut learned, terms);
        let work = self.analysis.marked.len() as u64 / 4;
        let entry = self.log.resolution(first, &self.analysis.links);
        self.analysis.clear();
        let target = learned.iter().map(|&lit| self.assignment.level_of(lit)).max().unwrap_or(0);
        learned.push(implied);
        let glue = self.glue(&learned);
        self.pace.note_conflict(glue);
        self.backtrack(target);
        let clause = self.keep(learned, entry, Tenure::Learned { glue });
        self.assignment.assign(implied, Reason::Clause(clause));
        self.decider.decay();
        budget.spend(2 + work)
    }

    /// Resolves away the literals that the others imply.
    fn minimise(&mut self, learned: &mut Vec<Lit>, terms: &Terms) {
        let levels = learned.iter().fold(0, |levels, &lit| levels | self.level_bit(lit));
        let mut dropped: Vec<_> = learned
            .extract_if(.., |lit| self.follows(!*lit, DEEPEST_MINIMISATION, levels, terms))
            .map(|lit| !lit)
            .collect();
        let mut next = 0;
        while let Some(&lit) = dropped.get(next) {
            let clause = self.reason(lit, terms).expect("it follows from others");
            for &other in self.clauses.lits(clause) {
                if self.analysis.of(other) == Mark::Implied {
                    self.analysis.mark(other, Mark::Seen);
                    dropped.push(!other);
                }
            }
            next += 1;
        }
        dropped.sort_unstable_by_key(|lit| Reverse(self.assignment.origins[lit.var().index()].position));
        for lit in dropped {
            let clause = self.reason(lit, terms).expect("it follows from others");
            self.analysis.links.push((lit, self.clauses.entry(clause)));
        }
    }

    fn level_bit(&self, lit: Lit) -> u64 {
        1 << (self.assignment.level_of(lit) % 64)
    }

    /// Whether the reason for a true literal has only literals that are in the clause, or follow from those.
    fn follows(&mut self, lit: Lit, depth: u32, levels: u64, terms: &Terms) -> bool {
        match self.assignment.origins[lit.var().index()].reason {
            Reason::Clause(clause) => (0..self.clauses.lits(clause).len()).all(|position| {
                let other = self.clauses.lits(clause)[position];
                other == lit || self.is_covered(!other, depth, levels, terms)
            }),
            Reason::Theory(cause) => cause.premise.is_some_and(|by| self.is_covered(by, depth, levels, terms)),
            Reason::Decision => false,
        }
    }

    fn is_covered(&mut self, lit: Lit, depth: u32, levels: u64, terms: &Terms) -> bool {
        match self.analysis.of(lit) {
            Mark::Seen | Mark::Implied => true,
            Mark::Needed => false,
            Mark::Unseen if self.assignment.level_of(lit) == 0 => true,
            Mark::Unseen if depth == 0 || self.level_bit(lit) & levels == 0 => false,
            Mark::Unseen => {
                let follows = self.follows(lit, depth - 1, levels, terms);
                self.analysis.mark(lit, if follows { Mark::Implied } else { Mark::Needed });
                follows
            }
        }
    }

    /// The assumptions that make the assumption `failed` false, itself among them, and the entry of the clause that
    /// denies them all. There is no such entry if it is just that another assumption is its negation.
    pub(super) fn blame(&mut self, failed: Lit, terms: &Terms) -> (Vec<Lit>, Option<EntryId>) {
        self.log_units(terms);
        let mut failed_assumptions = vec![failed];
        if self.assignment.level_of(failed) == 0 {
            return (failed_assumptions, self.log.unit(!failed));
        }
        self.analysis.mark(failed, Mark::Seen);
        for position in (self.assignment.level_starts[0]..self.assignment.trail.len()).rev() {
            let lit = self.assignment.trail[position];
            if self.analysis.of(lit) != Mark::Seen {
                continue;
            }
            let Some(clause) = self.reason(lit, terms) else {
                failed_assumptions.push(lit);
                continue;
            };
            self.analysis.links.push((lit, self.clauses.entry(clause)));
            for &other in self.clauses.lits(clause) {
                if self.analysis.of(other) == Mark::Unseen && self.assignment.level_of(other) > 0 {
                    self.analysis.mark(other, Mark::Seen);
                }
            }
        }
        let entry = self.analysis.links.split_first().map(|(first, links)| self.log.resolution(first.1, links));
        self.analysis.clear();
        (failed_assumptions, entry)
    }
}
