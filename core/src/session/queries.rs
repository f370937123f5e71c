//! Checks and cores.

use super::context::{Evidence, Status};
use super::run::{Observer, Reply, Session};
use super::stack::Labels;
use crate::budget::Stop;
use crate::engine;
use crate::script::{Elaborator, Error, ErrorKind, Form, Logic, Result, quote_symbol};
use crate::terms::{SortId, TermId, Theory};

impl Session {
    pub(super) fn check(&mut self, assumptions: Vec<TermId>, observer: &mut dyn Observer) -> Result<Status> {
        observer.activity(Some("searching"));
        let mut status = self.context.check(assumptions);
        if status == Status::Sat && self.options.is_on(":model-check-mode") && self.model_holds() != Ok(true) {
            status = Status::Unknown(Stop::fault().reason());
            self.context.status = Some(status);
        }
        let certified = self.certify_check(status, observer);
        observer.activity(None);
        let status = certified?;
        if self.may_widen() {
            self.warn_if_widened(&self.context.checked_formulas(), observer);
        }
        self.warn_if_unknown(status, observer);
        Ok(status)
    }

    /// Hands over the certificate of a check, if those are wanted. A status that cannot be certified within the limits
    /// becomes `unknown`.
    fn certify_check(&mut self, status: Status, observer: &mut dyn Observer) -> Result<Status> {
        if !self.settings.certify_checks || matches!(status, Status::Unknown(_)) {
            return Ok(status);
        }
        observer.activity(Some("certifying"));
        match self.context.certify_check() {
            Ok(bytes) => observer.certificate(&bytes).map_err(|error| Error::io("write the certificate", &error))?,
            Err(error) => {
                let ErrorKind::Stopped(reason) = error.kind() else { return Err(error) };
                self.context.status = Some(Status::Unknown(reason));
                return Ok(Status::Unknown(reason));
            }
        }
        Ok(status)
    }

    pub(super) fn check_assuming(&mut self, [list]: [Form; 1], observer: &mut dyn Observer) -> Result<Reply> {
        let assumptions = self.read_formulas(list.list("assumptions")?, "an assumption")?;
        Ok(self.check(assumptions, observer)?.into())
    }

    pub(super) fn get_unsat_core(&mut self) -> Result<Reply> {
        let (core, _) = self.core(":unsat-core-check-mode", |labels| !labels.names.is_empty())?;
        let names =
            core.into_iter().filter_map(|position| self.context.stack.assertions[position].labels.names.first());
        Reply::list(names.map(|name| Ok(quote_symbol(name).into_owned())))
    }

    pub(super) fn get_unsat_assumptions(&mut self) -> Result<Reply> {
        let (_, assumptions) = self.core(":unsat-assumptions-check-mode", |_| false)?;
        self.print_all(&assumptions)
    }

    pub(super) fn print_all(&self, terms: &[TermId]) -> Result<Reply> {
        Reply::list(terms.iter().map(|&term| self.context.scope.print(term)))
    }

    pub(super) fn read_formulas<'a>(
        &mut self,
        forms: impl IntoIterator<Item = Form<'a>>,
        role: &str,
    ) -> Result<Vec<TermId>> {
        let mut elaborator = Elaborator::new(&mut self.context.scope);
        let formulas =
            forms.into_iter().map(|form| elaborator.term_of(form, SortId::BOOL, role)).collect::<Result<_>>()?;
        elaborator.finish();
        Ok(formulas)
    }

    fn model_holds(&mut self) -> Result<bool> {
        let formulas = self.context.checked_formulas();
        let (model, scope) = self.context.model()?;
        for formula in formulas {
            if model.value(&mut scope.builder.terms, formula)? != TermId::TRUE {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The core, refuted once more by itself if the option `check_mode` is on.
    fn core(&mut self, check_mode: &str, listed: fn(&Labels) -> bool) -> Result<(Vec<usize>, Vec<TermId>)> {
        let positions = self.context.unsat_core(listed)?;
        let assumptions = self.context.failed_assumptions()?;
        if self.options.is_on(check_mode) {
            let asserted = positions.iter().map(|&position| self.context.stack.assertions[position].formula);
            let formulas: Vec<_> = asserted.chain(assumptions.iter().copied()).collect();
            if let Evidence::Sat(_) = self.context.solve(&formulas, &mut self.context.limits.budget())? {
                return Err(Stop::fault().into());
            }
        }
        Ok((positions, assumptions))
    }

    pub(super) fn may_widen(&self) -> bool {
        matches!(self.widened.unwrap_or(self.context.scope.builder.logic.theory), Theory::To | Theory::Idl)
    }

    pub(super) fn warn_if_widened(&mut self, formulas: &[TermId], observer: &mut dyn Observer) {
        let (terms, declared) = (&self.context.scope.builder.terms, self.context.scope.builder.logic.theory);
        let needed = engine::language(terms, declared, formulas);
        if needed > self.widened.unwrap_or(declared) {
            self.widened = Some(needed);
            let (declared, needed) = (Logic::name_of(declared), Logic::name_of(needed));
            self.warn(
                &format!("the formulas need more than {declared}; interpolants may use all of {needed}"),
                observer,
            );
        }
    }

    pub(super) fn warn_if_unknown(&self, status: Status, observer: &mut dyn Observer) {
        if let Status::Unknown(reason) = status {
            self.warn(&format!("the answer is unknown: {reason}"), observer);
        }
    }
}
