//! Puts the context's assertions to the engine: checks, and the models, cores, interpolants and certificates of one.

use super::context::{Context, Core, Evidence, Interpolation, Status};
use super::readback::{self, UserModel, has_elements};
use super::stack::Labels;
use crate::budget::{Budget, Stop};
use crate::certify::sat_certificate;
use crate::engine::{self, Outcome, Part, Request, StackOutcome, StackSolver};
use crate::options::Heuristic;
use crate::script::{Reason, Result, Scope, fail};
use crate::statistics::timed;
use crate::terms::TermId;

impl Context {
    /// Runs one query within the limits, and counts its work.
    pub(crate) fn with_budget<T>(&mut self, query: impl FnOnce(&mut Self, &mut Budget) -> T) -> T {
        let mut budget = self.limits.budget();
        let outcome = query(self, &mut budget);
        self.statistics.work += budget.spent();
        outcome
    }

    pub(crate) fn check(&mut self, assumptions: Vec<TermId>) -> Status {
        self.forget_check();
        self.assumptions = assumptions;
        let status = match self.with_budget(Self::decide) {
            Ok(Status::Sat) if self.stack.incomplete => {
                Status::Unknown(Reason::Incomplete("an assertion in scope could not be read"))
            }
            Ok(status) => status,
            Err(stop) => Status::Unknown(stop.reason()),
        };
        self.status = Some(status);
        status
    }

    fn decide(&mut self, budget: &mut Budget) -> Result<Status, Stop> {
        budget.spend(0)?;
        if let Some(status) = self.decide_incrementally(budget)? {
            return Ok(status);
        }
        self.find_evidence(budget)?;
        let Some(Evidence::Unsat { refutation, .. }) = &self.evidence else { return Ok(Status::Sat) };
        self.core = Some(Core { permanent: 0, positions: refutation.unsat_core() });
        Ok(Status::Unsat)
    }

    /// `None` if a fresh solver is the better choice. That is so for the first check, which is often the only one, and
    /// while each check is followed by an interpolation, which needs a fresh solver's refutation anyway.
    fn decide_incrementally(&mut self, budget: &mut Budget) -> Result<Option<Status>, Stop> {
        if std::mem::take(&mut self.expects_interpolation) || readback::may_need_lowering(&self.scope) {
            return Ok(None);
        }
        let is_first = !self.stack.has_been_checked();
        let (kept, settled) = self.stack.note_check();
        if is_first || !budget.allows(Heuristic::Incremental) {
            return Ok(None);
        }

        let (terms, theory) = (&mut self.scope.builder.terms, self.scope.builder.logic.theory);
        let (assertions, assumptions) = (&self.stack.assertions, &self.assumptions);
        let count = assertions.len() + assumptions.len();
        let formula_at = |position: usize| match assertions.get(position) {
            Some(assertion) => assertion.formula,
            None => assumptions[position - assertions.len()],
        };
        let solver = self.incremental.get_or_insert_with(|| StackSolver::new(terms, theory, budget.options()));
        if !solver.update(terms, theory, (count, kept), formula_at, budget.options()) {
            return Ok(None);
        }
        match solver.check(settled, budget, &mut self.statistics)? {
            StackOutcome::Sat(model) => {
                self.evidence = Some(Evidence::Sat(Box::new(UserModel::new(*model, None, terms)?)));
                self.is_model_lent = true;
                Ok(Some(Status::Sat))
            }
            StackOutcome::Unsat { permanent, failed } => {
                self.core = Some(Core { permanent, positions: failed });
                Ok(Some(Status::Unsat))
            }
        }
    }

    /// Decides any formulas with a fresh solver, and leaves the last check as it is.
    pub(super) fn solve(&mut self, formulas: &[TermId], budget: &mut Budget) -> Result<Evidence, Stop> {
        budget.spend(0)?;
        let lowered = readback::lower(&mut self.scope, formulas);
        let (terms, theory) = (&mut self.scope.builder.terms, self.scope.builder.logic.theory);
        let given = lowered.as_ref().map_or(formulas, |lowered| &lowered.formulas);
        Ok(match engine::check(terms, theory, given, budget, &mut self.statistics)? {
            Outcome::Sat(model) => Evidence::Sat(Box::new(UserModel::new(*model, lowered, terms)?)),
            Outcome::Unsat(refutation) => Evidence::Unsat { refutation, is_exact: lowered.is_none() },
        })
    }

    /// Makes sure that there is evidence about the formulas of the last check, which fits the present declarations.
    fn find_evidence(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let sorts = self.scope.builder.sort_count();
        let is_current = match &mut self.evidence {
            Some(Evidence::Sat(values)) => values.model.follow(&self.scope.builder.terms),
            Some(Evidence::Unsat { .. }) => self.sorts_of_evidence == sorts,
            None => false,
        };
        if !is_current {
            self.drop_evidence();
            self.evidence = Some(self.solve(&self.checked_formulas(), budget)?);
            self.sorts_of_evidence = sorts;
        }
        Ok(())
    }

    /// The same after the check. Evidence that has to be found again can contradict the status, because a definition of
    /// division by zero has come or gone meanwhile. The check then no longer counts.
    fn recover_evidence(&mut self, what: &str, budget: &mut Budget) -> Result<()> {
        self.find_evidence(budget)?;
        if matches!(self.evidence, Some(Evidence::Sat(_))) != (self.status == Some(Status::Sat)) {
            self.forget_check();
            fail!(State, "no {what}: a definition since the last check changes its answer; use check-sat again");
        }
        Ok(())
    }

    /// The model of the last check.
    pub(crate) fn model(&mut self) -> Result<(&mut UserModel, &mut Scope)> {
        self.expect(Status::Sat, "model")?;
        self.with_budget(|context, budget| context.recover_evidence("model", budget))?;
        match &mut self.evidence {
            Some(Evidence::Sat(values)) => Ok((values, &mut self.scope)),
            _ => unreachable!("the evidence agrees with the status"),
        }
    }

    /// The value of a term in the model of the last check.
    pub(crate) fn value(&mut self, term: TermId) -> Result<TermId> {
        let (model, scope) = self.model()?;
        let value = model.value(&mut scope.builder.terms, term)?;
        self.has_given_elements |= has_elements(&self.scope.builder.terms, &[value]);
        Ok(value)
    }

    /// Takes note of a formula that was not read from text. If it has abstract values, later checks must keep them apart.
    pub(crate) fn note_formula(&mut self, formula: TermId) {
        let builder = &mut self.scope.builder;
        if self.has_given_elements && !builder.has_elements {
            builder.has_elements = has_elements(&builder.terms, &[formula]);
        }
    }

    /// The assumptions that the last check has refuted, in their order.
    pub(crate) fn failed_assumptions(&self) -> Result<Vec<TermId>> {
        self.expect(Status::Unsat, "unsatisfiable core")?;
        let count = self.stack.assertions.len();
        let positions = self.core.iter().flat_map(|core| &core.positions);
        // Formulas after the assumptions serve to read a model back.
        Ok(positions.filter_map(|position| self.assumptions.get(position.checked_sub(count)?).copied()).collect())
    }

    /// The positions of the assertions that the last check has refuted, together with its failed assumptions. Assertions
    /// that are not `listed` in the answer may be among them without need.
    pub(crate) fn unsat_core(&mut self, listed: impl Fn(&Labels) -> bool) -> Result<Vec<usize>> {
        self.expect(Status::Unsat, "unsatisfiable core")?;
        let permanent = self.core.as_ref().map_or(0, |core| core.permanent);
        let mut used: Vec<_> = (0..permanent).collect();
        if self.stack.assertions[..permanent].iter().any(|assertion| listed(&assertion.labels)) {
            used = self.with_budget(|context, budget| {
                context.incremental.as_ref().expect("only it has permanent assertions").used_permanent(budget)
            })?;
        }
        let core = self.core.as_ref().expect("an unsatisfiable check leaves its core");
        used.extend(core.positions.iter().filter(|&&position| position < self.stack.assertions.len()));
        Ok(used)
    }

    /// Interpolates the last check.
    pub(crate) fn interpolate(&mut self, parts: &[Part]) -> Result<Interpolation> {
        self.expect(Status::Unsat, "interpolants")?;
        self.scope.check_names_differ(&self.checked_formulas())?;
        self.expects_interpolation = true;
        self.with_budget(|context, budget| {
            context.recover_evidence("interpolants", budget)?;
            let evidence = context.evidence.take().expect("it was just found");
            let interpolation = context.interpolate_with(&evidence, parts, budget);
            context.evidence = Some(evidence);
            interpolation
        })
    }

    pub(super) fn interpolate_with(
        &mut self,
        evidence: &Evidence,
        parts: &[Part],
        budget: &mut Budget,
    ) -> Result<Interpolation> {
        let Evidence::Unsat { refutation, is_exact: true } = evidence else {
            fail!(Unsupported, "no interpolants: the formulas use a model's abstract values or its division by zero");
        };
        budget.spend(0)?;
        let request = Request { parts, strength: self.strength, method: self.method, certify: self.certify };
        let terms = &mut self.scope.builder.terms;
        let answer = engine::interpolate(terms, refutation, &request, budget, &mut self.statistics)?;
        Ok(Interpolation { interpolants: answer.interpolants, certificate: answer.certificate })
    }

    /// Fails if a certificate cannot state these terms.
    pub(crate) fn require_certifiable(&self, roots: &[TermId]) -> Result<()> {
        let builder = &self.scope.builder;
        if (builder.has_elements || self.has_given_elements) && has_elements(&builder.terms, roots) {
            fail!(Unsupported, "no certificate: the formulas use a model's abstract values");
        }
        Ok(())
    }

    /// The certificate of the last check's answer.
    pub(crate) fn certify_check(&mut self) -> Result<Vec<u8>> {
        if self.status != Some(Status::Sat) {
            self.expect(Status::Unsat, "certificate")?;
        }
        let formulas = self.checked_formulas();
        self.scope.check_names_differ(&formulas)?;
        self.require_certifiable(&formulas)?;
        self.with_budget(|context, budget| {
            context.recover_evidence("certificate", budget)?;
            timed(&mut context.statistics.certification_time, || match &mut context.evidence {
                Some(Evidence::Unsat { refutation, is_exact: true }) => {
                    Ok(refutation.certificate(budget).inspect_err(|stop| budget.note(stop))?)
                }
                Some(Evidence::Sat(values)) => {
                    let builder = &context.scope.builder;
                    let certificate =
                        sat_certificate(&builder.terms, builder.logic.theory, &formulas, &mut values.model, budget);
                    Ok(certificate.inspect_err(|stop| budget.note(stop))?)
                }
                _ => fail!(Unsupported, "no certificate: the answer rests on a definition of division by zero"),
            })
        })
    }
}
