//! Declarations, assertions and the last check: all that a script and the library's `Solver` have in common.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::readback::{self, Values};
use super::stack::{Labels, Stack};
use crate::budget::{Budget, Stop};
use crate::engine::{self, Lasting, Method, Outcome, Part, Refutation, Request, Stacked, Strength, Verdict};
use crate::options::Options;
use crate::progress::{Callback, Progress};
use crate::script::{Error, ErrorKind, Logic, Reason, Result, Scope, ScopeMark, fail};
use crate::statistics::Statistics;
use crate::terms::TermId;

/// Whether the assertions can all hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// They can, and there is a model.
    Sat,
    /// They cannot, and there are interpolants.
    Unsat,
    /// The search was given up.
    Unknown(Reason),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    /// For everything together.
    pub(crate) deadline: Option<Instant>,
    /// For each query.
    pub(crate) timeout: Option<Duration>,
    /// For each query.
    pub(crate) resources: Option<u64>,
    pub(crate) cancelled: Arc<AtomicBool>,
    pub(crate) options: Arc<Options>,
    pub(crate) progress: Option<Callback>,
}

impl Limits {
    /// For a query that starts now.
    pub(crate) fn budget(&self) -> Budget {
        let own = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let mut budget = Budget::new(
            Arc::clone(&self.options),
            own.into_iter().chain(self.deadline).min(),
            self.resources,
            Arc::clone(&self.cancelled),
        );
        budget.progress = Progress::new(self.progress.clone());
        budget
    }

    /// For reading. It lasts a moment longer than the deadline, so that a script can ask why it got `unknown`.
    pub(crate) fn reading_budget(&self) -> Budget {
        let deadline = self.deadline.and_then(|deadline| deadline.checked_add(Duration::from_millis(250)));
        Budget::new(Arc::clone(&self.options), deadline, None, Arc::clone(&self.cancelled))
    }
}

pub(super) enum Evidence {
    Sat(Box<Values>),
    /// From the search that lasts: the first `given` formulas contradict those at the `failed_assumptions` positions.
    Blame {
        given: usize,
        failed_assumptions: Vec<usize>,
    },
    /// `exact` unless the engine was given more than the formulas, to read a model back.
    Unsat {
        refutation: Box<Refutation>,
        exact: bool,
    },
}

pub(crate) struct Interpolation {
    pub(crate) interpolants: Vec<TermId>,
    pub(crate) certificate: Option<Vec<u8>>,
}

pub(crate) struct Context {
    pub(crate) scope: Scope,
    pub(crate) stack: Stack,
    pub(crate) limits: Limits,
    pub(crate) strength: Strength,
    pub(crate) method: Method,
    pub(crate) certify: bool,
    pub(crate) statistics: Statistics,
    /// Of the last check, unless the assertions have changed since.
    pub(super) status: Option<Status>,
    pub(super) assumptions: Vec<TermId>,
    /// What shows `status`, and how many sorts it knows. A refutation cannot follow a declaration, and is found again.
    evidence: Option<(Evidence, usize)>,
    lasting: Option<Lasting>,
    /// Whether the evidence is a model that belongs to the search that lasts.
    is_model_lent: bool,
    /// Whether a refutation has been asked for since the last check. It will then be of the next one too.
    wants_refutations: bool,
    start: ScopeMark,
}

impl Context {
    pub(crate) fn new(logic: Logic, limits: Limits) -> Self {
        let mut scope = Scope::new(logic);
        scope.builder.budget = limits.reading_budget();
        Self {
            start: scope.mark(),
            scope,
            stack: Stack::default(),
            limits,
            strength: Strength::default(),
            method: Method::default(),
            certify: false,
            statistics: Statistics::default(),
            status: None,
            assumptions: Vec::new(),
            evidence: None,
            lasting: None,
            is_model_lent: false,
            wants_refutations: false,
        }
    }

    /// The scope, ready for a declaration.
    pub(crate) fn declarations(&mut self) -> &mut Scope {
        self.evidence.take_if(|evidence| matches!(evidence.0, Evidence::Unsat { .. }));
        &mut self.scope
    }

    fn drop_evidence(&mut self) {
        if let (Some((Evidence::Sat(values), _)), true, Some(lasting)) =
            (self.evidence.take(), std::mem::take(&mut self.is_model_lent), &mut self.lasting)
        {
            lasting.take_back(values.model);
        }
    }

    pub(crate) fn release(&mut self, mark: ScopeMark) {
        self.declarations().release(mark);
    }

    /// Gives back what a request built since `mark` and no longer needs, unless that would cost the last check.
    pub(crate) fn tidy(&mut self, mark: ScopeMark) {
        if self.evidence.is_none() && !self.scope.has_names_since(mark) {
            self.release(mark);
        }
    }

    /// Takes back a failed request. What is past a limit must go, even if the evidence must then be found again.
    pub(crate) fn undo(&mut self, mark: ScopeMark, error: &Error) {
        if self.evidence.is_none() || error.kind() == ErrorKind::Limit || self.scope.has_names_since(mark) {
            self.release(mark);
        }
    }

    pub(super) fn forget_check(&mut self) {
        self.status = None;
        self.drop_evidence();
        self.assumptions.clear();
    }

    pub(crate) fn assert(&mut self, formula: TermId, labels: Labels) {
        self.forget_check();
        self.stack.assert(formula, labels);
    }

    /// Notes that an assertion could not be read: whatever is unsatisfiable still is, but a model proves nothing,
    /// and the assertion would have ended the assumptions.
    pub(super) fn lose_assertion(&mut self) {
        self.stack.incomplete = true;
        if self.status == Some(Status::Sat) || !self.assumptions.is_empty() {
            self.forget_check();
        }
    }

    pub(crate) fn push(&mut self, levels: u64) -> Result<()> {
        self.stack.push(levels, &self.scope)
    }

    /// Pops assertions. The caller may release the scope to the mark returned.
    pub(crate) fn pop(&mut self, levels: u64) -> Result<Option<ScopeMark>> {
        Ok(self.stack.pop(levels)?.inspect(|_| self.forget_check()))
    }

    pub(super) fn reset_assertions(&mut self) {
        self.forget_check();
        (self.stack, self.lasting) = (Stack::default(), None);
        self.release(self.start);
    }

    pub(super) fn checked_formulas(&self) -> Vec<TermId> {
        let mut formulas = self.stack.formulas();
        formulas.extend(&self.assumptions);
        formulas
    }

    pub(crate) fn check(&mut self, assumptions: Vec<TermId>) -> Status {
        self.forget_check();
        self.assumptions = assumptions;
        let mut budget = self.limits.budget();
        let status = match self.ask_lasting_search(&mut budget).and_then(|()| self.find_evidence(&mut budget)) {
            Ok(Evidence::Unsat { .. } | Evidence::Blame { .. }) => Status::Unsat,
            Ok(Evidence::Sat(_)) => Status::Sat,
            Err(stop) => Status::Unknown(stop.reason()),
        };
        self.statistics.work += budget.spent();
        let doubt = Status::Unknown(Reason::Incomplete("an assertion in scope could not be read"));
        *self.status.insert(if status == Status::Sat && self.stack.incomplete { doubt } else { status })
    }

    /// Gets the evidence from the search that lasts, unless a fresh one is the better choice. It is for the first
    /// check, which is often the only one, and while refutations are asked for.
    fn ask_lasting_search(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(0)?;
        let is_first = !self.stack.has_been_checked();
        if std::mem::take(&mut self.wants_refutations) || readback::may_need_lowering(&self.scope) {
            return Ok(());
        }
        let ((kept, settled), formulas) = (self.stack.note_check(), self.checked_formulas());
        if is_first || self.scope.builder.terms.prefers_bits {
            return Ok(());
        }
        let (terms, theory) = (&mut self.scope.builder.terms, self.scope.builder.logic.theory);
        let lasting = self.lasting.get_or_insert_with(|| Lasting::new(terms, theory));
        if lasting.update(terms, theory, &Stacked { formulas: &formulas, kept }) {
            let evidence = match lasting.check(settled, budget, &mut self.statistics)? {
                Verdict::Sat(model) => Evidence::Sat(Box::new(Values::new(*model, None, terms)?)),
                Verdict::NeedsBits => return Ok(()),
                Verdict::Unsat { given, failed_assumptions } => Evidence::Blame { given, failed_assumptions },
            };
            self.is_model_lent = matches!(evidence, Evidence::Sat(_));
            self.evidence = Some((evidence, self.scope.builder.sort_count()));
        }
        Ok(())
    }

    /// Decides any formulas, and leaves the last check as it is.
    pub(super) fn solve(&mut self, formulas: &[TermId], budget: &mut Budget) -> Result<Evidence, Stop> {
        budget.spend(0)?;
        let lowered = readback::lower(&mut self.scope, formulas);
        let (terms, theory) = (&mut self.scope.builder.terms, self.scope.builder.logic.theory);
        let given = lowered.as_ref().map_or(formulas, |lowered| &lowered.formulas);
        Ok(match engine::check(terms, theory, given, budget, &mut self.statistics)? {
            Outcome::Sat(model) => Evidence::Sat(Box::new(Values::new(*model, lowered, terms)?)),
            Outcome::Unsat(refutation) => Evidence::Unsat { refutation, exact: lowered.is_none() },
        })
    }

    fn find_evidence(&mut self, budget: &mut Budget) -> Result<&Evidence, Stop> {
        let sorts = self.scope.builder.sort_count();
        let is_current = match &mut self.evidence {
            Some((Evidence::Sat(values), _)) => values.model.follow(&self.scope.builder.terms),
            Some((Evidence::Unsat { .. }, known)) => *known == sorts,
            other => other.is_some(),
        };
        if !is_current {
            self.drop_evidence();
            self.evidence = Some((self.solve(&self.checked_formulas(), budget)?, sorts));
        }
        Ok(&self.evidence.as_ref().expect("it was just found").0)
    }

    /// Makes the evidence a refutation, which does not depend on earlier checks.
    fn find_refutation(&mut self, budget: &mut Budget) -> Result<&Evidence, Stop> {
        self.wants_refutations = true;
        self.evidence.take_if(|evidence| matches!(evidence.0, Evidence::Blame { .. }));
        self.find_evidence(budget)
    }

    /// Fails unless the last check had the given result, which `what` needs.
    pub(super) fn expect(&self, wanted: Status, what: &str) -> Result<()> {
        match self.status {
            Some(status) if status == wanted => Ok(()),
            Some(Status::Sat) => fail!(State, "no {what}: the assertions are satisfiable"),
            Some(Status::Unsat) => fail!(State, "no {what}: the assertions are unsatisfiable"),
            Some(Status::Unknown(reason)) => fail!(State, "no {what}: the last check gave unknown, because {reason}"),
            None => fail!(State, "no {what}: the current assertions have not been checked; use check-sat first"),
        }
    }

    /// The model of the last check.
    pub(crate) fn model(&mut self) -> Result<(&mut Values, &mut Scope)> {
        self.expect(Status::Sat, "model")?;
        self.find_evidence(&mut self.limits.budget())?;
        match &mut self.evidence {
            Some((Evidence::Sat(values), _)) => Ok((values, &mut self.scope)),
            _ => unreachable!("the same formulas have the same status"),
        }
    }

    /// The positions of the assertions that the last check refuted, and the assumptions that it used. Assertions
    /// that are not `listed` in the answer may be among them without need.
    pub(crate) fn core(&mut self, listed: impl Fn(&Labels) -> bool) -> Result<(Vec<usize>, Vec<TermId>)> {
        self.expect(Status::Unsat, "unsatisfiable core")?;
        let is_listed = |given: usize| self.stack.assertions[..given].iter().any(|assertion| listed(&assertion.labels));
        let core = match &self.evidence {
            Some((Evidence::Blame { given, failed_assumptions }, _)) if !is_listed(*given) => {
                (0..*given).chain(failed_assumptions.iter().copied()).collect()
            }
            _ => match self.find_refutation(&mut self.limits.budget())? {
                Evidence::Unsat { refutation, .. } => refutation.core(),
                _ => unreachable!("the same formulas have the same status"),
            },
        };
        let count = self.stack.assertions.len();
        let (assertions, rest) = core.split_at(core.partition_point(|&position| position < count));
        let assumptions = rest.iter().filter_map(|position| self.assumptions.get(position - count).copied());
        Ok((assertions.to_vec(), assumptions.collect()))
    }

    /// Interpolates the last check.
    pub(crate) fn interpolate(&mut self, parts: &[Part]) -> Result<Interpolation> {
        self.expect(Status::Unsat, "interpolants")?;
        self.scope.check_names_differ(&self.checked_formulas())?;
        let mut budget = self.limits.budget();
        self.find_refutation(&mut budget)?;
        let (evidence, sorts) = self.evidence.take().expect("it was just found");
        let interpolation = self.interpolate_with(&evidence, parts, &mut budget);
        self.evidence = Some((evidence, sorts));
        self.statistics.work += budget.spent();
        interpolation
    }

    pub(super) fn interpolate_with(
        &mut self,
        evidence: &Evidence,
        parts: &[Part],
        budget: &mut Budget,
    ) -> Result<Interpolation> {
        let Evidence::Unsat { refutation, exact: true } = evidence else {
            fail!(Unsupported, "no interpolants: the formulas use a model's abstract values or its division by zero");
        };
        budget.spend(0)?;
        let request = Request { parts, strength: self.strength, method: self.method, certify: self.certify };
        let terms = &mut self.scope.builder.terms;
        let answer = engine::interpolate(terms, refutation, &request, budget, &mut self.statistics)?;
        Ok(Interpolation { interpolants: answer.interpolants, certificate: answer.certificate })
    }
}
