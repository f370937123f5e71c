//! Chooses decisions: by activity, but only among the literals that would satisfy a relevant clause.
//!
//! So the atoms of a disjunct that was not taken get no value, and cost the theories nothing (de Moura and Bjørner,
//! *Relevancy Propagation*, 2007). A hard search does better to stay with its conflicts, so it decides their variables
//! too.

use super::activity::ActivityHeap;
use super::assignment::{Assignment, Lit, Var};
use crate::options::{Heuristic, Options};

/// A clause that a model has to satisfy by one of its choices, if all its guards are false. A guard without a value
/// makes the clause irrelevant: it could be made true.
struct GuardedClause {
    /// The guards, then the choices.
    lits: Box<[Lit]>,
    guard_count: usize,
}

impl GuardedClause {
    fn choices(&self) -> &[Lit] {
        &self.lits[self.guard_count..]
    }

    /// Whether it is relevant and not yet satisfied.
    fn is_open(&self, assignment: &Assignment) -> bool {
        let (guards, choices) = self.lits.split_at(self.guard_count);
        guards.iter().all(|&lit| assignment.is_false(lit)) && !choices.iter().any(|&lit| assignment.is_true(lit))
    }
}

#[derive(Default)]
struct DecisionVar {
    saved_phase: Option<bool>,
    /// It needs a value whatever the clauses say.
    needs_value: bool,
    /// The clauses in which it is a choice.
    clauses: Vec<u32>,
}

/// Invariant: each unassigned choice of an open clause is in the heap, once the whole trail has been seen.
#[derive(Default)]
pub(super) struct Decider {
    vars: Vec<DecisionVar>,
    heap: ActivityHeap,
    clauses: Vec<GuardedClause>,
    /// By literal: the clauses of which it is a guard.
    guarded_by: Vec<Vec<u32>>,
    /// Variables that left the heap without a value, since no clause needed them, each with the level at that time.
    skipped: Vec<(u32, Var)>,
    trail_seen: usize,
    /// Whether the variables of recent conflicts are decided even if no clause needs them.
    decides_conflict_vars: bool,
}

impl Decider {
    pub(super) fn add_var(&mut self) {
        self.vars.push(DecisionVar::default());
        self.heap.add_var();
        self.guarded_by.extend([Vec::new(), Vec::new()]);
    }

    pub(super) fn set_decides_conflict_vars(&mut self, decides: bool) {
        self.decides_conflict_vars = decides;
    }

    pub(super) fn require_value(&mut self, var: Var) {
        self.vars[var.index()].needs_value = true;
        self.heap.insert(var);
    }

    pub(super) fn require_clause(&mut self, lits: &[Lit], guard_count: usize) {
        // Propagation alone satisfies a clause with one choice.
        if lits.len() - guard_count >= 2 {
            self.add_clause(GuardedClause { lits: lits.into(), guard_count });
        }
    }

    fn add_clause(&mut self, clause: GuardedClause) {
        let id = self.clauses.len() as u32;
        for guard in &clause.lits[..clause.guard_count] {
            self.guarded_by[guard.index()].push(id);
        }
        for choice in clause.choices() {
            self.vars[choice.var().index()].clauses.push(id);
            self.heap.insert(choice.var());
        }
        self.clauses.push(clause);
    }

    pub(super) fn remove_clauses_with(&mut self, is_removed: impl Fn(Lit) -> bool) {
        let clauses = std::mem::take(&mut self.clauses);
        for &lit in clauses.iter().flat_map(|clause| &clause.lits) {
            self.vars[lit.var().index()].clauses.clear();
            self.guarded_by[lit.index()].clear();
        }
        for clause in clauses {
            if !clause.lits.iter().any(|&lit| is_removed(lit)) {
                self.add_clause(clause);
            }
        }
    }

    /// The unassigned choices of each open clause.
    pub(super) fn open_choices(&self, assignment: &Assignment) -> Vec<Vec<Lit>> {
        let mut lists = Vec::new();
        for clause in self.clauses.iter().filter(|clause| clause.is_open(assignment)) {
            lists.push(clause.choices().iter().copied().filter(|lit| !assignment.is_assigned(lit.var())).collect());
        }
        lists
    }

    pub(super) fn activities(&mut self) -> &mut ActivityHeap {
        &mut self.heap
    }

    /// Call this before the assignment returns to `level`.
    pub(super) fn backtrack(&mut self, assignment: &Assignment, level: u32) {
        let undone = assignment.trail_above(level);
        for &lit in undone {
            self.vars[lit.var().index()].saved_phase = Some(lit.is_positive());
            self.insert_if_decidable(lit.var());
        }
        while let Some((_, var)) = self.skipped.pop_if(|(skipped_at, _)| *skipped_at > level) {
            self.insert_if_decidable(var);
        }
        self.trail_seen = self.trail_seen.min(assignment.trail.len() - undone.len());
    }

    fn insert_if_decidable(&mut self, var: Var) {
        let state = &self.vars[var.index()];
        if state.needs_value || !state.clauses.is_empty() || self.decides_conflict_vars {
            self.heap.insert(var);
        }
    }

    /// The next decision, unless every relevant clause is satisfied. `model` gives an atom's value in the theories'
    /// current model.
    pub(super) fn decide(
        &mut self,
        assignment: &Assignment,
        options: &Options,
        model: impl Fn(Var) -> Option<bool>,
    ) -> Option<Lit> {
        self.insert_choices_of_opened_clauses(assignment);
        while let Some(var) = self.heap.first() {
            if !assignment.is_assigned(var) {
                if let Some(lit) = self.decision_for(var, assignment, options, &model) {
                    return Some(lit);
                }
                self.skipped.push((assignment.level(), var));
            }
            self.heap.remove_first();
        }
        None
    }

    /// Restores the invariant for the clauses whose guards have become false.
    fn insert_choices_of_opened_clauses(&mut self, assignment: &Assignment) {
        for &lit in &assignment.trail[self.trail_seen..] {
            for &id in &self.guarded_by[(!lit).index()] {
                let clause = &self.clauses[id as usize];
                if clause.is_open(assignment) {
                    for choice in clause.choices() {
                        self.heap.insert(choice.var());
                    }
                }
            }
        }
        self.trail_seen = assignment.trail.len();
    }

    /// The decision that an unassigned variable calls for: its own value, or a choice of an open clause that has it.
    fn decision_for(
        &self,
        var: Var,
        assignment: &Assignment,
        options: &Options,
        model: impl Fn(Var) -> Option<bool>,
    ) -> Option<Lit> {
        let phase = |var: Var| match model(var) {
            Some(value) if options.allows(Heuristic::ModelPhase) => Some(value),
            _ => self.vars[var.index()].saved_phase,
        };
        let state = &self.vars[var.index()];
        let is_conflict_var = self.decides_conflict_vars && self.heap.exceeds(var, options.ground.recent_activity);
        if state.needs_value || is_conflict_var {
            return Some(Lit::new(var, phase(var).unwrap_or(false)));
        }
        let clause = self.first_open(&state.clauses, assignment)?;
        let agrees_with_phase = |lit: Lit| phase(lit.var()) != Some(!lit.is_positive());
        let own = *clause.choices().iter().find(|lit| lit.var() == var).expect("the clause is listed for its choices");
        if agrees_with_phase(own) {
            return Some(own);
        }
        let is_better = |&&lit: &&Lit| !assignment.is_assigned(lit.var()) && agrees_with_phase(lit);
        Some(*clause.choices().iter().find(is_better).unwrap_or(&own))
    }

    fn first_open(&self, ids: &[u32], assignment: &Assignment) -> Option<&GuardedClause> {
        ids.iter().map(|&id| &self.clauses[id as usize]).find(|clause| clause.is_open(assignment))
    }

    /// A choice of an open clause that has lost a choice, or become relevant, above level 0.
    pub(super) fn decide_near_trail(&self, assignment: &Assignment) -> Option<Lit> {
        if assignment.level() == 0 {
            return None;
        }
        for &lit in assignment.trail_above(0) {
            for ids in [&self.vars[lit.var().index()].clauses, &self.guarded_by[(!lit).index()]] {
                if let Some(clause) = self.first_open(ids, assignment) {
                    return clause.choices().iter().copied().find(|choice| !assignment.is_assigned(choice.var()));
                }
            }
        }
        None
    }
}
