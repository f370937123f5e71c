//! Conflict analysis: learns a clause at the first unique implication point, or finds the failed assumptions, and logs
//! the resolution steps.

use std::cmp::Reverse;

use super::assignment::{Antecedent, Assignment};
use super::clauses::ClauseId;
use super::{EntryId, FailedAssumptions, Lit, Propagator, Search, Var};
use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, Options};
use crate::terms::Terms;

#[derive(Clone, Copy, PartialEq, Eq)]
enum VarMark {
    Unseen,
    /// In the clause, or resolved away.
    Seen,
    /// Minimisation has found that it follows from the clause's literals.
    Implied,
    /// Minimisation has failed to show that.
    NotImplied,
}

/// Scratch space. Between conflicts every variable is unseen.
#[derive(Default)]
pub(super) struct Analysis {
    marks: Vec<VarMark>,
    marked: Vec<Var>,
    /// By variable: the number of the last conflict that has involved it, from 1.
    last_conflicts: Vec<u64>,
    /// The resolution steps so far: each pivot, with the entry of its reason.
    links: Vec<(Lit, EntryId)>,
    /// By level: the last count of levels that has met it.
    counted_in: Vec<u64>,
    counts: u64,
}

impl Analysis {
    pub(super) fn add_var(&mut self) {
        self.marks.push(VarMark::Unseen);
        self.last_conflicts.push(0);
    }

    pub(super) fn last_conflict(&self, var: Var) -> u64 {
        self.last_conflicts[var.index()]
    }

    /// The glue of a clause: the number of levels above 0 among its literals, which are assigned.
    pub(super) fn glue(&mut self, lits: &[Lit], assignment: &Assignment) -> u32 {
        self.counts += 1;
        if self.counted_in.len() <= assignment.level() as usize {
            self.counted_in.resize(assignment.level() as usize + 1, 0);
        }
        let mut glue = 0;
        for &lit in lits {
            let level = assignment.level_of(lit) as usize;
            if level > 0 && self.counted_in[level] != self.counts {
                self.counted_in[level] = self.counts;
                glue += 1;
            }
        }
        glue
    }

    fn mark_of(&self, lit: Lit) -> VarMark {
        self.marks[lit.var().index()]
    }

    fn mark(&mut self, lit: Lit, mark: VarMark) {
        self.marks[lit.var().index()] = mark;
        self.marked.push(lit.var());
    }

    fn clear(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var.index()] = VarMark::Unseen;
        }
        self.links.clear();
    }
}

impl<P: Propagator> Search<P> {
    /// The clause that made `lit` true, unless it is a decision.
    fn reason(&mut self, lit: Lit, terms: &Terms) -> Option<ClauseId> {
        match self.assignment.origins[lit.var().index()].antecedent {
            Antecedent::Decision => None,
            Antecedent::Clause(clause) => Some(clause),
            Antecedent::Theory(cause) => {
                let lemma = self.theory.explain(lit, cause, terms);
                let clause = self.store_lemma(lemma);
                self.assignment.origins[lit.var().index()].antecedent = Antecedent::Clause(clause);
                Some(clause)
            }
        }
    }

    /// Gives each literal of level 0 its unit clause in the log. Later entries leave the negations of these out.
    pub(super) fn log_units(&mut self, terms: &Terms) {
        let end = self.assignment.level_starts.first().copied().unwrap_or(self.assignment.trail.len());
        for position in self.heads.log..end {
            let lit = self.assignment.trail[position];
            let reason = self.reason(lit, terms).expect("level 0 has no decision");
            self.log.push_unit(lit, self.clauses.entry(reason));
        }
        self.heads.log = end;
    }

    /// The highest level among assigned literals.
    fn highest_level(&self, lits: &[Lit]) -> u32 {
        lits.iter().map(|&lit| self.assignment.level_of(lit)).max().unwrap_or(0)
    }

    /// Learns a clause, backjumps, and asserts the clause's implied literal. At level 0 it learns the empty clause.
    pub(super) fn learn_from(&mut self, conflict: ClauseId, terms: &Terms, budget: &mut Budget) -> Result<(), Stop> {
        self.log_units(terms);
        let conflict_entry = self.clauses.entry(conflict);
        let level = self.highest_level(self.clauses.lits(conflict));
        if level == 0 {
            self.empty_clause = Some(self.log.resolution(conflict_entry, &[]));
            return Ok(());
        }
        let (implied, mut learned) = self.resolve_to_first_uip(conflict, level, terms);
        if !learned.is_empty() && budget.allows(Heuristic::ClauseMinimisation) {
            self.minimise(&mut learned, terms, budget.options());
        }
        let work = 2 + self.analysis.marked.len() as u64 / 4;
        let entry = self.log.resolution(conflict_entry, &self.analysis.links);
        self.analysis.clear();

        let backjump_level = self.highest_level(&learned);
        learned.push(implied);
        let glue = self.analysis.glue(&learned, &self.assignment);
        self.schedule.note_conflict(glue, budget.options());
        self.backtrack(backjump_level);
        let clause = self.store_clause(&mut learned, entry, glue);
        self.assignment.assign(implied, Antecedent::Clause(clause));
        self.decider.activities().decay(budget.options().ground.activity_decay);
        budget.spend(work)
    }

    /// Resolves until one literal of the conflict's `level` is left. Returns it, and the literals of lower levels.
    fn resolve_to_first_uip(&mut self, conflict: ClauseId, level: u32, terms: &Terms) -> (Lit, Vec<Lit>) {
        let mut lower = Vec::new();
        let mut unresolved = 0;
        let mut clause = conflict;
        let mut position = self.assignment.trail.len();
        loop {
            self.clauses.note_use(clause);
            for &lit in self.clauses.lits(clause) {
                if self.analysis.mark_of(lit) == VarMark::Unseen && self.assignment.level_of(lit) > 0 {
                    self.analysis.mark(lit, VarMark::Seen);
                    self.decider.activities().bump(lit.var());
                    self.analysis.last_conflicts[lit.var().index()] = self.schedule.conflicts() + 1;
                    if self.assignment.level_of(lit) == level {
                        unresolved += 1;
                    } else {
                        lower.push(lit);
                    }
                }
            }
            let is_seen = |&lit: &Lit| self.analysis.mark_of(lit) == VarMark::Seen;
            position = self.assignment.trail[..position].iter().rposition(is_seen).expect("a literal is unresolved");
            let pivot = self.assignment.trail[position];
            unresolved -= 1;
            if unresolved == 0 {
                return (!pivot, lower);
            }
            clause = self.reason(pivot, terms).expect("a decision is never resolved");
            self.analysis.links.push((pivot, self.clauses.entry(clause)));
        }
    }

    /// Resolves away the literals that the others imply (Sörensson and Biere, *Minimizing Learned Clauses*, 2009).
    fn minimise(&mut self, learned: &mut Vec<Lit>, terms: &Terms, options: &Options) {
        let levels = learned.iter().fold(0, |levels, &lit| levels | self.level_bit(lit));
        let mut pivots = Vec::new();
        learned.retain(|&lit| {
            let is_redundant = self.has_implied_reason(!lit, options.ground.minimisation_depth, levels);
            if is_redundant {
                pivots.push(!lit);
            }
            !is_redundant
        });
        // Their reasons bring in further implied literals, which have to be resolved away too.
        let mut next = 0;
        while let Some(&pivot) = pivots.get(next) {
            let clause = self.reason(pivot, terms).expect("it follows from others");
            for &other in self.clauses.lits(clause) {
                if self.analysis.mark_of(other) == VarMark::Implied {
                    self.analysis.mark(other, VarMark::Seen);
                    pivots.push(!other);
                }
            }
            next += 1;
        }
        pivots.sort_unstable_by_key(|pivot| Reverse(self.assignment.origins[pivot.var().index()].position));
        for pivot in pivots {
            let clause = self.reason(pivot, terms).expect("it follows from others");
            self.analysis.links.push((pivot, self.clauses.entry(clause)));
        }
    }

    /// The literal's level as a bit of a hashed set of levels.
    fn level_bit(&self, lit: Lit) -> u64 {
        1 << (self.assignment.level_of(lit) % 64)
    }

    /// Whether a true literal's reason has only literals that are in the learned clause, or follow from those. This
    /// recurses at most `depth` times. `levels` are those of the clause.
    fn has_implied_reason(&mut self, lit: Lit, depth: u32, levels: u64) -> bool {
        match self.assignment.origins[lit.var().index()].antecedent {
            Antecedent::Decision => false,
            Antecedent::Theory(cause) => cause.premise.is_some_and(|premise| self.is_implied(premise, depth, levels)),
            Antecedent::Clause(clause) => {
                for position in 0..self.clauses.lits(clause).len() {
                    let other = self.clauses.lits(clause)[position];
                    if other != lit && !self.is_implied(!other, depth, levels) {
                        return false;
                    }
                }
                true
            }
        }
    }

    fn is_implied(&mut self, lit: Lit, depth: u32, levels: u64) -> bool {
        match self.analysis.mark_of(lit) {
            VarMark::Seen | VarMark::Implied => true,
            VarMark::NotImplied => false,
            VarMark::Unseen if self.assignment.level_of(lit) == 0 => true,
            VarMark::Unseen if depth == 0 || self.level_bit(lit) & levels == 0 => false,
            VarMark::Unseen => {
                let is_implied = self.has_implied_reason(lit, depth - 1, levels);
                self.analysis.mark(lit, if is_implied { VarMark::Implied } else { VarMark::NotImplied });
                is_implied
            }
        }
    }

    /// The assumptions that make the assumption `falsified` false, and that one itself.
    pub(super) fn analyze_final(&mut self, falsified: Lit, terms: &Terms) -> FailedAssumptions {
        self.log_units(terms);
        let mut lits = vec![falsified];
        if self.assignment.level_of(falsified) == 0 {
            return FailedAssumptions { lits, entry: self.log.unit(!falsified) };
        }
        self.analysis.mark(falsified, VarMark::Seen);
        let last = self.assignment.origins[falsified.var().index()].position as usize;
        for position in (self.assignment.level_starts[0]..=last).rev() {
            let lit = self.assignment.trail[position];
            if self.analysis.mark_of(lit) != VarMark::Seen {
                continue;
            }
            // Every decision so far is an assumption.
            let Some(clause) = self.reason(lit, terms) else {
                lits.push(lit);
                continue;
            };
            self.analysis.links.push((lit, self.clauses.entry(clause)));
            for &other in self.clauses.lits(clause) {
                if self.analysis.mark_of(other) == VarMark::Unseen && self.assignment.level_of(other) > 0 {
                    self.analysis.mark(other, VarMark::Seen);
                }
            }
        }
        let entry = match &self.analysis.links[..] {
            [] => None,
            [(_, first), rest @ ..] => Some(self.log.resolution(*first, rest)),
        };
        self.analysis.clear();
        FailedAssumptions { lits, entry }
    }
}
