//! When to restart, and when to reduce the clause database.

/// A run ends early if its clauses have this many times the usual glue (Audemard and Simon, *Refining Restarts
/// Strategies for SAT and UNSAT*, 2012).
const STALLING: f64 = 1.15;
const SHORTEST_RUN: u64 = 20;
/// The most conflicts between restarts, times the Luby sequence.
const RESTART_UNIT: u64 = 100;
const FIRST_REDUCTION: u64 = 2000;
/// A query is hard after this many conflicts. Deciding atoms that no clause asks for makes for proofs that interpolate
/// badly, so where a proof is wanted it takes many more.
const HARD: u64 = 100;
const HARD_TO_PROVE: u64 = 10_000;

pub(super) struct Pace {
    pub(super) conflicts: u64,
    restarts: u64,
    last_restart: u64,
    /// The conflicts before the present query.
    earlier: u64,
    pub(super) wants_proof: bool,
    next_reduction: u64,
    /// Moving averages of the glue of learned clauses: over the last few, and over very many.
    recent_glue: f64,
    usual_glue: f64,
}

fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

impl Pace {
    pub(super) fn new() -> Self {
        Self {
            conflicts: 0,
            restarts: 1,
            last_restart: 0,
            earlier: 0,
            wants_proof: true,
            next_reduction: FIRST_REDUCTION,
            recent_glue: 0.0,
            usual_glue: 0.0,
        }
    }

    pub(super) fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.recent_glue += (f64::from(glue) - self.recent_glue) / self.conflicts.min(32) as f64;
        self.usual_glue += (f64::from(glue) - self.usual_glue) / self.conflicts.min(4096) as f64;
    }

    /// A new query starts with short runs again.
    pub(super) fn begin(&mut self) {
        (self.restarts, self.last_restart, self.earlier) = (1, self.conflicts, self.conflicts);
    }

    pub(super) fn is_hard(&self) -> bool {
        self.conflicts - self.earlier >= if self.wants_proof { HARD_TO_PROVE } else { HARD }
    }

    pub(super) fn take_restart(&mut self) -> bool {
        let run = self.conflicts - self.last_restart;
        let is_stalling = run >= SHORTEST_RUN && self.recent_glue > STALLING * self.usual_glue;
        let is_due = is_stalling || run >= RESTART_UNIT * luby(self.restarts);
        if is_due {
            (self.restarts, self.last_restart) = (self.restarts + 1, self.conflicts);
        }
        is_due
    }

    pub(super) fn take_reduction(&mut self) -> bool {
        let is_due = self.conflicts >= self.next_reduction;
        if is_due {
            self.next_reduction = self.conflicts + FIRST_REDUCTION + self.conflicts.isqrt() * 10;
        }
        is_due
    }
}
