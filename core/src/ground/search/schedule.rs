//! When to restart, and when to delete learned clauses.

use crate::options::{Heuristic, Options};

/// All times are numbers of conflicts.
#[derive(Default)]
pub(super) struct Schedule {
    conflicts: u64,
    start_of_query: u64,
    /// The restarts of the present query.
    restarts: u64,
    last_restart: u64,
    last_deletion: u64,
    /// Moving averages of the glue of learned clauses.
    recent_glue: f64,
    usual_glue: f64,
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, …, from position 1.
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

impl Schedule {
    pub(super) fn conflicts(&self) -> u64 {
        self.conflicts
    }

    pub(super) fn conflicts_of_query(&self) -> u64 {
        self.conflicts - self.start_of_query
    }

    pub(super) fn note_conflict(&mut self, glue: u32, options: &Options) {
        self.conflicts += 1;
        self.recent_glue +=
            (f64::from(glue) - self.recent_glue) / self.conflicts.min(options.ground.recent_glue_window) as f64;
        self.usual_glue +=
            (f64::from(glue) - self.usual_glue) / self.conflicts.min(options.ground.usual_glue_window) as f64;
    }

    /// A new query starts with short runs again.
    pub(super) fn begin_query(&mut self) {
        self.restarts = 0;
        self.last_restart = self.conflicts;
        self.start_of_query = self.conflicts;
    }

    /// Whether to restart now. A run ends by the Luby sequence, or earlier if its clauses have more glue than usual
    /// (Audemard and Simon, *Refining Restarts Strategies for SAT and UNSAT*, 2012).
    pub(super) fn take_restart(&mut self, options: &Options) -> bool {
        let limits = &options.ground;
        let run = self.conflicts - self.last_restart;
        let is_long = run >= limits.luby_unit && run >= limits.luby_unit * luby(self.restarts + 1);
        let is_stalling = run >= limits.shortest_run && self.recent_glue > limits.stalling_glue * self.usual_glue;
        let is_due = (is_stalling && options.allows(Heuristic::GlueRestarts))
            || (is_long && options.allows(Heuristic::LubyRestarts));
        if is_due {
            self.restarts += 1;
            self.last_restart = self.conflicts;
        }
        is_due
    }

    /// Whether to delete learned clauses now. The intervals grow slowly, so that the search stays complete.
    pub(super) fn take_deletion(&mut self, options: &Options) -> bool {
        let since = self.conflicts - self.last_deletion;
        let interval = options.ground.deletion_interval;
        let is_due = since >= interval
            && since >= interval + 10 * self.last_deletion.isqrt()
            && options.allows(Heuristic::ClauseDeletion);
        if is_due {
            self.last_deletion = self.conflicts;
        }
        is_due
    }
}
