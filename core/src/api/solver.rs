//! The solver: its settings, its assertions and its queries.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::handles::Owned;
use super::{Assertion, Canceller, Method, Statistics, Strength, Term, Theory};
use crate::budget::Budget;
use crate::engine::Part;
use crate::script::{Error, ErrorKind, Logic, Reason, fail};
use crate::session::{Context, Labels, Limits, Status};
use crate::terms::{Set, SortId, TermId};

/// Builds terms, decides assertions and interpolates between them.
///
/// Solvers share nothing, and each can be sent to another thread. A term, sort, function or assertion of one solver
/// is an error ([`ErrorKind::Foreign`]) in every other. See the [crate's page](crate) for an example.
pub struct Solver {
    serial: u64,
    pub(super) context: Context,
}

/// A node of a tree of partitions, for [`Solver::interpolate_tree`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partition {
    assertions: Vec<Assertion>,
    children: Vec<usize>,
}

impl Partition {
    /// The conjunction of `assertions`, above the partitions at the positions `children`.
    pub fn new(assertions: impl Into<Vec<Assertion>>, children: impl Into<Vec<usize>>) -> Self {
        Self { assertions: assertions.into(), children: children.into() }
    }
}

/// The answer to an interpolation query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interpolants {
    /// One for each partition but the last.
    pub terms: Vec<Term>,
    /// The bytes that `maxdiff-check` verifies, if [`Solver::set_certify`] asked for them.
    pub certificate: Option<Vec<u8>>,
}

impl Solver {
    /// A solver with no assertions and no limits.
    pub fn new(theory: Theory) -> Self {
        static SOLVERS: AtomicU64 = AtomicU64::new(0);
        let mut context = Context::new(Logic::of(theory.inner()), Limits::default());
        // Building a term takes time linear in what the caller gives, so only queries are cancelled.
        context.scope.builder.budget = Budget::default();
        Self { serial: SOLVERS.fetch_add(1, Ordering::Relaxed), context }
    }

    /// Which interpolants later queries prefer.
    pub fn set_strength(&mut self, strength: Strength) {
        self.context.strength = strength.inner();
    }

    /// How interpolants are found.
    pub fn set_method(&mut self, method: Method) {
        self.context.method = method.inner();
    }

    /// Turns off one of the [heuristics](super::heuristics). Returns whether there is one of that name.
    pub fn disable_heuristic(&mut self, name: &str) -> bool {
        Arc::make_mut(&mut self.context.limits.options).disable(name)
    }

    /// Whether later interpolants come with a certificate. At first they do not.
    pub fn set_certify(&mut self, certify: bool) {
        self.context.certify = certify;
    }

    /// Bounds the time of each later check or interpolation.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.context.limits.timeout = timeout;
    }

    /// Bounds the work of each later check or interpolation, in steps that are the same on every run and machine and
    /// take very roughly a microsecond.
    pub fn set_resource_limit(&mut self, steps: Option<u64>) {
        self.context.limits.resources = steps;
    }

    /// A handle with which another thread can stop a check or an interpolation.
    pub fn canceller(&self) -> Canceller {
        Canceller(Arc::clone(&self.context.limits.cancelled))
    }

    /// The totals over all queries so far.
    pub fn statistics(&self) -> Statistics {
        Statistics::of(&self.context)
    }

    /// Asserts a formula, and returns the handle by which a partition names it.
    pub fn assert(&mut self, formula: Term) -> Result<Assertion, Error> {
        let formula = self.formula(formula, "the assertion")?;
        self.context.assert(formula, Labels::default());
        Ok(self.assertion(self.context.stack.assertions.len() - 1))
    }

    /// Opens a level of assertions.
    pub fn push(&mut self) {
        self.context.push(1).expect("nobody pushes 2^64 times");
    }

    /// Removes the assertions since the matching [`push`](Self::push). Terms and declarations stay, so interpolants
    /// outlive the assertions that they came from.
    pub fn pop(&mut self) -> Result<(), Error> {
        self.context.pop(1).map(drop)
    }

    /// Decides whether the assertions can all hold.
    pub fn check(&mut self) -> Status {
        self.check_with(Vec::new())
    }

    /// Decides whether the assertions and `assumptions` can all hold. To interpolation the assumptions are background.
    pub fn check_assuming(&mut self, assumptions: &[Term]) -> Result<Status, Error> {
        let assumptions =
            assumptions.iter().map(|&term| self.formula(term, "an assumption")).collect::<Result<_, _>>()?;
        Ok(self.check_with(assumptions))
    }

    /// After [`Status::Sat`], the value of any term: `true`, `false`, a numeral, an element of a declared sort, or
    /// stores over a constant or empty array.
    ///
    /// ```
    /// use maxdiff::{Solver, Status, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// let x = solver.declare_const("x", solver.int_sort())?;
    /// let formula = solver.parse_term("(= (* 3 x) (- 12))")?;
    /// solver.assert(formula)?;
    /// assert_eq!(solver.check(), Status::Sat);
    /// let value = solver.value(x)?;
    /// assert_eq!(solver.to_number::<i64>(value)?, Some(-4));
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn value(&mut self, term: Term) -> Result<Term, Error> {
        let term = self.claim(term.0)?;
        let value = self.query(|context| context.value(term))?;
        Ok(self.term(value))
    }

    /// After [`Status::Unsat`], assertions that cannot all hold with the assumptions. They need not be the fewest.
    pub fn unsat_core(&mut self) -> Result<Vec<Assertion>, Error> {
        let core = self.query(|context| context.unsat_core(|_| true))?;
        Ok(core.into_iter().map(|position| self.assertion(position)).collect())
    }

    /// After [`Status::Unsat`], one formula that `a` implies, that contradicts `b`, and whose symbols are in both.
    ///
    /// In every kind of query, assertions that no partition names are background: they may be used in each implication,
    /// and their symbols count as shared. One check serves any number of queries.
    pub fn interpolate(&mut self, a: &[Assertion], b: &[Assertion]) -> Result<Interpolants, Error> {
        self.interpolate_sequence(&[a, b])
    }

    /// After [`Status::Unsat`], a formula for each cut of a sequence. Each, with the next partition, implies the next
    /// formula; the last contradicts the last partition.
    pub fn interpolate_sequence(&mut self, partitions: &[impl AsRef<[Assertion]>]) -> Result<Interpolants, Error> {
        let link = |(position, assertions): (usize, _)| Partition::new(assertions, position.checked_sub(1).as_slice());
        let chain: Vec<_> = partitions.iter().map(AsRef::as_ref).enumerate().map(link).collect();
        self.interpolate_tree(&chain)
    }

    /// After [`Status::Unsat`], a formula for each partition of a tree but its root. A partition and the formulas of
    /// its children imply its own; at the root they are contradictory.
    ///
    /// The tree is in post-order: each subtree is contiguous and ends with its root.
    ///
    /// ```
    /// use maxdiff::{Partition, Solver, Status, Theory};
    ///
    /// let mut solver = Solver::new(Theory::SmtLib);
    /// solver.declare_const("x", solver.int_sort())?;
    /// solver.declare_const("y", solver.int_sort())?;
    /// let mut assert = |text| solver.parse_term(text).and_then(|formula| solver.assert(formula));
    /// let (left, right, root) = (assert("(> x 0)")?, assert("(> y 0)")?, assert("(< (+ x y) 0)")?);
    /// assert_eq!(solver.check(), Status::Unsat);
    ///
    /// let tree = [Partition::new([left], []), Partition::new([right], []), Partition::new([root], [0, 1])];
    /// assert_eq!(solver.interpolate_tree(&tree)?.terms.len(), 2);
    /// # Ok::<(), maxdiff::Error>(())
    /// ```
    pub fn interpolate_tree(&mut self, partitions: &[Partition]) -> Result<Interpolants, Error> {
        let (mut parts, mut roots) = (Vec::new(), Vec::new());
        for (position, partition) in partitions.iter().enumerate() {
            let mut children = partition.children.clone();
            children.sort_unstable();
            if !roots.ends_with(&children) {
                fail!(Partition, "the children of partition {position} are not the subtrees just before it");
            }
            roots.truncate(roots.len() - children.len());
            roots.push(position);
            let mut seen = Set::default();
            let assertions = partition.assertions.iter().filter(|&assertion| seen.insert(assertion));
            let assertions = assertions.map(|&assertion| self.position(assertion)).collect::<Result<_, _>>()?;
            parts.push(Part { assertions, children });
        }
        if parts.len() < 2 || roots.len() > 1 {
            fail!(Partition, "interpolation needs one tree of at least two partitions");
        }
        let answer = self.query(|context| context.interpolate(&parts))?;
        Ok(Interpolants { terms: self.terms(&answer.interpolants), certificate: answer.certificate })
    }

    /// After [`Status::Unsat`], assumptions of that check that cannot all hold with the assertions. They are in the
    /// order given, and need not be the fewest. This costs no further search.
    pub fn failed_assumptions(&mut self) -> Result<Vec<Term>, Error> {
        Ok(self.terms(&self.context.failed_assumptions()?))
    }

    /// After [`Status::Sat`] or [`Status::Unsat`], the certificate of that answer, for `maxdiff-check`. It is about the
    /// assertions and then the assumptions.
    pub fn certify_check(&mut self) -> Result<Vec<u8>, Error> {
        self.query(Context::certify_check)
    }

    /// The work of all queries so far, in the steps of [`set_resource_limit`](Self::set_resource_limit).
    pub fn work(&self) -> u64 {
        self.context.statistics.work
    }

    fn check_with(&mut self, assumptions: Vec<TermId>) -> Status {
        let status = self.context.check(assumptions);
        if status == Status::Unknown(Reason::Cancelled) {
            self.context.limits.cancelled.store(false, Ordering::Relaxed);
        }
        status
    }

    /// Runs a query, which uses up a cancellation that stops it.
    pub(super) fn query<T>(&mut self, query: impl FnOnce(&mut Context) -> Result<T, Error>) -> Result<T, Error> {
        query(&mut self.context).inspect_err(|error| {
            if error.kind() == ErrorKind::Stopped(Reason::Cancelled) {
                self.context.limits.cancelled.store(false, Ordering::Relaxed);
            }
        })
    }

    pub(super) fn formula(&mut self, term: Term, role: &str) -> Result<TermId, Error> {
        let term = self.claim(term.0)?;
        self.context.note_formula(term);
        self.context.scope.builder.coerce(term, SortId::BOOL, |_| role.to_owned())
    }

    fn assertion(&self, position: usize) -> Assertion {
        Assertion(self.own(self.context.stack.assertions[position].serial))
    }

    fn position(&self, assertion: Assertion) -> Result<usize, Error> {
        let serial = self.claim(assertion.0)?;
        match self.context.stack.assertions.binary_search_by_key(&serial, |assertion| assertion.serial) {
            Ok(position) => Ok(position),
            Err(_) => fail!(Partition, "a partition names an assertion that has been popped"),
        }
    }

    pub(super) fn own<T>(&self, id: T) -> Owned<T> {
        Owned { solver: self.serial, id }
    }

    pub(super) fn claim<T>(&self, handle: Owned<T>) -> Result<T, Error> {
        if handle.solver != self.serial {
            fail!(Foreign, "a term, sort, function or assertion of another solver was given");
        }
        Ok(handle.id)
    }

    pub(super) fn term(&self, id: TermId) -> Term {
        Term(self.own(id))
    }

    pub(super) fn terms(&self, ids: &[TermId]) -> Vec<Term> {
        ids.iter().map(|&id| self.term(id)).collect()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("assertions", &self.context.stack.assertions.len()).finish_non_exhaustive()
    }
}
