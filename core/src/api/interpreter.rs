//! Runs SMT-LIB scripts, as the command line does.

use std::fmt;
use std::io::{Read, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::{Canceller, Method, Statistics, Strength, Theory};
use crate::script::Error;
use crate::session::{Observer, Session, Settings};

/// Runs SMT-LIB scripts from a reader to a writer. Each script starts afresh, and may be
/// [given in pieces](Self::resume).
///
/// ```
/// let script = "
///     (declare-const x Int)
///     (assert (! (< x 0) :named A))
///     (assert (! (> x 0) :named B))
///     (check-sat)
///     (get-unsat-core)";
/// let mut answers = Vec::new();
/// let failures = maxdiff::Interpreter::new().run("example", script.as_bytes(), &mut answers, &mut ())?;
/// assert_eq!((failures, &answers[..]), (0, &b"unsat\n(A B)\n"[..]));
/// # Ok::<(), maxdiff::Error>(())
/// ```
#[derive(Default)]
pub struct Interpreter {
    settings: Settings,
    timeout: Option<Duration>,
    /// Of the last script. A process that is about to exit need not wait for it to be freed.
    session: Option<Session>,
}

impl Interpreter {
    /// An interpreter with no limits, which makes no certificates.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads AXDInterpolator's input in the given theory or, with `None`, plain SMT-LIB.
    pub fn set_axd(&mut self, theory: Option<Theory>) {
        self.settings.axd = theory.map(Theory::inner);
    }

    /// The strength of interpolants, until a script sets `:interpolant-strength`.
    pub fn set_strength(&mut self, strength: Strength) {
        self.settings.strength = strength.inner();
    }

    /// How interpolants are found, until a script sets `:interpolant-method`.
    pub fn set_method(&mut self, method: Method) {
        self.settings.method = method.inner();
    }

    /// Whether interpolants do without `bvmul`, `(- x y z)`, `@diff` and the other operators that a client may lack,
    /// until a script sets `:basic-operators`.
    pub fn set_basic_operators(&mut self, basic: bool) {
        Arc::make_mut(&mut self.settings.limits.options).keeps_to_basic_operators = basic;
    }

    /// Whether [`Observer::certificate`] gets a certificate for each answered query.
    pub fn set_certify(&mut self, certify: bool) {
        self.settings.certify = certify;
    }

    /// Whether [`Observer::certificate`] gets a certificate for each check that answers `sat` or `unsat`.
    pub fn set_certify_checks(&mut self, certify: bool) {
        self.settings.certify_checks = certify;
    }

    /// Turns off one of the [heuristics](super::heuristics). Returns whether there is one of that name.
    pub fn disable_heuristic(&mut self, name: &str) -> bool {
        Arc::make_mut(&mut self.settings.limits.options).disable(name)
    }

    /// Whether long answers are broken into indented lines.
    pub fn set_pretty(&mut self, pretty: bool) {
        self.settings.pretty = pretty;
    }

    /// Bounds each whole script, reading included. It cannot interrupt a reader or writer that blocks.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.timeout = timeout;
    }

    /// Bounds each check and interpolation, until a script sets `:timeout`.
    pub fn set_query_timeout(&mut self, timeout: Option<Duration>) {
        self.settings.limits.timeout = timeout;
    }

    /// A handle with which another thread can end the running script.
    pub fn canceller(&self) -> Canceller {
        Canceller(Arc::clone(&self.settings.limits.cancelled))
    }

    /// Runs a script, which errors call `name`, and returns how many of its commands failed. Each answer is written
    /// and flushed before more is read.
    ///
    /// # Errors
    /// Only if `output` fails. Any other failure is answered with `(error "...")`, and the script goes on if it can.
    pub fn run(
        &mut self,
        name: &str,
        input: impl Read,
        output: impl Write,
        observer: &mut impl Observer,
    ) -> Result<u64, Error> {
        self.session = None;
        self.resume(name, input, output, observer)
    }

    /// Like [`run`](Self::run), but goes on from where the last script ended, with its declarations, assertions and
    /// settings. `input` holds whole commands. The time limit and the count of lines start again.
    ///
    /// ```
    /// let (mut interpreter, mut answers) = (maxdiff::Interpreter::new(), Vec::new());
    /// for commands in ["(declare-const p Bool) (assert p)", "(check-sat-assuming ((not p)))"] {
    ///     interpreter.resume("piece", commands.as_bytes(), &mut answers, &mut ())?;
    /// }
    /// assert_eq!(answers, b"unsat\n");
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if `output` fails.
    pub fn resume(
        &mut self,
        name: &str,
        mut input: impl Read,
        mut output: impl Write,
        observer: &mut impl Observer,
    ) -> Result<u64, Error> {
        let session = self.session.get_or_insert_with(|| Session::new(self.settings.clone()));
        session.set_deadline(self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)));
        let failures = session.run(name, &mut input, &mut output, observer);
        self.settings.limits.cancelled.store(false, Ordering::Relaxed);
        failures
    }

    /// The totals of the last script.
    pub fn statistics(&self) -> Statistics {
        self.session.as_ref().map(|session| Statistics::of(&session.context)).unwrap_or_default()
    }
}

impl fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Interpreter").finish_non_exhaustive()
    }
}
