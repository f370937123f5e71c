//! The solver's method for watching a query while it runs.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::Solver;
use crate::progress::Callback;

/// # Watching a query
impl Solver {
    /// Has each later query call `callback` every few hundred steps, with the steps since its last call. The calls are
    /// the same on every run. The callback may wait, to let other solvers catch up, or break, which cancels the query.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use maxdiff::{Reason, Solver, Status, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// for name in ["a", "b", "c", "d", "e", "f"] {
    ///     solver.declare_const(name, solver.int_sort())?;
    ///     let in_range = solver.parse_term(&format!("(<= 1 {name} 5)"))?;
    ///     solver.assert(in_range)?;
    /// }
    /// let pigeons = solver.parse_term("(distinct a b c d e f)")?;
    /// solver.set_progress_callback(|_steps| ControlFlow::Break(()));
    /// assert_eq!(solver.check_assuming(&[pigeons])?, Status::Unknown(Reason::Cancelled));
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn set_progress_callback(&mut self, callback: impl Fn(u64) -> ControlFlow<()> + Send + Sync + 'static) {
        self.context.limits.progress = Some(Callback(Arc::new(callback)));
    }
}
