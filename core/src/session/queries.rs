//! Checks, cores, and the interpolation query in each of its spellings.

use super::context::{Evidence, Interpolation, Status};
use super::partitions::pair;
use super::run::{Observer, Reply, Session};
use crate::engine::{self, Part};
use crate::script::{Elaborator, Error, Form, Items, Logic, Namespace, Result, fail, hint, quote_symbol};
use crate::terms::{Map, Op, SortId, TermId, Terms, Theory};

impl Session {
    pub(super) fn check(&mut self, assumptions: Vec<TermId>, observer: &mut dyn Observer) -> Status {
        observer.activity(Some("searching"));
        let status = self.context.check(assumptions);
        observer.activity(None);
        if self.may_widen() {
            self.warn_if_widened(&self.context.checked_formulas(), observer);
        }
        warn_if_unknown(status, observer);
        status
    }

    pub(super) fn check_assuming(&mut self, [list]: [Form; 1], observer: &mut dyn Observer) -> Result<Reply> {
        let assumptions = self.read_formulas(list.list("assumptions")?, "an assumption")?;
        Ok(self.check(assumptions, observer).into())
    }

    pub(super) fn get_unsat_core(&mut self) -> Result<Reply> {
        let (core, _) = self.context.core()?;
        let names =
            core.into_iter().filter_map(|position| self.context.stack.assertions[position].labels.names.first());
        Reply::list(names.map(|name| Ok(quote_symbol(name).into_owned())))
    }

    /// SMTInterpol's `(get-interpolants A B ...)`.
    pub(super) fn get_interpolants(&mut self, arguments: Items, observer: &mut dyn Observer) -> Result<Reply> {
        for form in arguments.clone().flat_map(Form::subforms) {
            self.check_usable(form)?;
        }
        let parts = self.context.stack.read_tree(arguments)?;
        let interpolation = self.interpolate(&parts, observer)?;
        let reply = self.print_all(&interpolation.interpolants)?;
        certified(reply, &interpolation, observer)
    }

    /// MathSAT's `(get-interpolant (GROUP...))`, cvc5's `(get-interpolant NAME GOAL)` or Z3's `(get-interpolant A B)`.
    pub(super) fn get_interpolant(&mut self, arguments: Items, observer: &mut dyn Observer) -> Result<Reply> {
        if let Some([groups]) = arguments.clone().exactly() {
            let parts = self.context.stack.read_groups(groups)?;
            let interpolation = self.interpolate(&parts, observer)?;
            let text = self.context.scope.print(interpolation.interpolants[0])?;
            return certified(Reply::Terms(text), &interpolation, observer);
        }
        let Some([first, second]) = arguments.exactly() else {
            fail!(
                Syntax,
                "expected (get-interpolant A B), (get-interpolant NAME GOAL) or (get-interpolant (GROUP...))"
            );
        };
        self.check_usable(first)?;
        let mark = self.context.scope.mark();
        let reply = match first.name().filter(|name| self.context.scope.check_unused(name).is_ok()) {
            Some(name) => {
                let goal = self.read_formulas([second], "the goal")?;
                self.warn_if_mistyped(name, second, observer);
                let mut formulas = self.context.stack.formulas();
                formulas.push(self.context.scope.builder.apply(Op::Not, &goal)?);
                let define = |text| format!("(define-fun {} () Bool {text})", quote_symbol(name));
                self.interpolate_afresh(&formulas, define, |_| Reply::text("fail"), observer)?
            }
            None => {
                let formulas = self.read_formulas([first, second], "a formula to interpolate")?;
                self.interpolate_afresh(&formulas, |text| text, Reply::from, observer)?
            }
        };
        self.context.tidy(mark);
        Ok(reply)
    }

    pub(super) fn expect_axd_pair(&self) -> Result<()> {
        let count = self.context.stack.assertions.len();
        if count == 2 && self.context.stack.incomplete {
            fail!(Partition, "AXDInterpolator's input has two assertions, A and B, but there is a third that failed");
        }
        if count != 2 {
            fail!(Partition, "AXDInterpolator's input has two assertions, A and B, but {count} could be read");
        }
        Ok(())
    }

    pub(super) fn axd_interpolant(&mut self, observer: &mut dyn Observer) -> Result<Reply> {
        let interpolation = self.interpolate(&pair(2, |position| position == 0), observer)?;
        let interpolant = expand_iterated_diffs(&mut self.context.scope.builder.terms, interpolation.interpolants[0]);
        certified(self.print_all(&[interpolant])?, &interpolation, observer)
    }

    pub(super) fn print_all(&self, terms: &[TermId]) -> Result<Reply> {
        Reply::list(terms.iter().map(|&term| self.context.scope.print(term)))
    }

    fn check_usable(&self, form: Form) -> Result<()> {
        let Some(name) = form.name() else { return Ok(()) };
        self.context.scope.check_usable(Namespace::Function, name).map_err(|error| error.at(form))
    }

    /// A slip in the first name of Z3's spelling makes it cvc5's.
    fn warn_if_mistyped(&self, name: &str, goal: Form, observer: &mut dyn Observer) {
        let hint = hint(name, self.context.scope.formula_names());
        let is_asserted = goal.name().is_some_and(|goal| self.context.stack.position(goal).is_some());
        if !hint.is_empty() || is_asserted {
            let name = quote_symbol(name);
            observer.warning(&format!("{name} is not in scope, so it names the answer, as in cvc5's spelling{hint}"));
        }
    }

    fn read_formulas<'a>(&mut self, forms: impl IntoIterator<Item = Form<'a>>, role: &str) -> Result<Vec<TermId>> {
        let mut elaborator = Elaborator::new(&mut self.context.scope);
        let formulas =
            forms.into_iter().map(|form| elaborator.term_of(form, SortId::BOOL, role)).collect::<Result<_>>()?;
        elaborator.finish();
        Ok(formulas)
    }

    fn interpolate(&mut self, parts: &[Part], observer: &mut dyn Observer) -> Result<Interpolation> {
        observer.activity(Some("interpolating"));
        let interpolation = self.context.interpolate(parts);
        observer.activity(None);
        interpolation
    }

    /// Interpolates between all of `formulas` but the last, and the last, with a check of their own.
    fn interpolate_afresh(
        &mut self,
        formulas: &[TermId],
        shape: impl FnOnce(String) -> String,
        otherwise: impl FnOnce(Status) -> Reply,
        observer: &mut dyn Observer,
    ) -> Result<Reply> {
        self.context.scope.check_names_differ(formulas)?;
        if self.may_widen() {
            self.warn_if_widened(formulas, observer);
        }
        let parts = pair(formulas.len(), |position| position + 1 < formulas.len());
        let mut budget = self.context.limits.budget();
        observer.activity(Some("interpolating"));
        let outcome = match self.context.solve(formulas, &mut budget) {
            Ok(Evidence::Sat(_)) => Err(Status::Sat),
            Ok(refutation) => Ok(self.context.interpolate_with(&refutation, &parts, &mut budget)),
            Err(stop) => Err(Status::Unknown(stop.reason())),
        };
        observer.activity(None);
        let interpolation = match outcome {
            Ok(interpolation) => interpolation?,
            Err(status) => {
                warn_if_unknown(status, observer);
                return Ok(otherwise(status));
            }
        };
        let text = shape(self.context.scope.print(interpolation.interpolants[0])?);
        certified(Reply::Terms(text), &interpolation, observer)
    }

    fn may_widen(&self) -> bool {
        matches!(self.widened.unwrap_or(self.context.scope.builder.logic.theory), Theory::To | Theory::Idl)
    }

    fn warn_if_widened(&mut self, formulas: &[TermId], observer: &mut dyn Observer) {
        let (terms, declared) = (&self.context.scope.builder.terms, self.context.scope.builder.logic.theory);
        let needed = engine::language(terms, declared, formulas);
        if needed > self.widened.unwrap_or(declared) {
            self.widened = Some(needed);
            let (declared, needed) = (Logic::name_of(declared), Logic::name_of(needed));
            observer.warning(&format!("the formulas need more than {declared}; interpolants may use all of {needed}"));
        }
    }
}

fn warn_if_unknown(status: Status, observer: &mut dyn Observer) {
    if let Status::Unknown(reason) = status {
        observer.warning(&format!("the answer is unknown: {reason}"));
    }
}

/// Hands the certificate over, as the last thing that can fail before `reply` is written.
fn certified(reply: Reply, interpolation: &Interpolation, observer: &mut dyn Observer) -> Result<Reply> {
    if let Some(bytes) = &interpolation.certificate {
        observer.certificate(bytes).map_err(|error| Error::io("write the certificate", &error))?;
    }
    Ok(reply)
}

/// AXDInterpolator has no `(_ diff n)`: diff_{k+1}(a, b) is diff_k(a, b') with b' = b[d := a[d]] and d = diff(a, b).
fn expand_iterated_diffs(terms: &mut Terms, root: TermId) -> TermId {
    terms.rewrite(root, &mut Map::default(), |terms, term, args| {
        let (Op::IteratedDiff(n), &[a, mut b]) = (terms.op(term), args) else { return terms.with_args(term, args) };
        for _ in 1..n {
            let index = terms.apply(Op::Diff, &[a, b]);
            let cell = terms.apply(Op::Select, &[a, index]);
            b = terms.apply(Op::Store, &[b, index, cell]);
        }
        terms.apply(Op::Diff, &[a, b])
    })
}
