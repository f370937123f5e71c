//! The interpolation query in each of its spellings.

use super::context::{Evidence, Interpolation, Status};
use super::marks::MarkedFormulas;
use super::partitions::{pair, sequence};
use super::run::{Observer, Reply, Session};
use crate::engine::Part;
use crate::script::{self, Error, Form, Items, Namespace, Result, fail, hint, quote_symbol};
use crate::terms::{Map, Op, TermId, Terms};

impl Session {
    /// SMTInterpol's `(get-interpolants A B ...)`, or Princess's `(get-interpolants)`.
    pub(super) fn get_interpolants(&mut self, arguments: Items, observer: &mut dyn Observer) -> Result<Reply> {
        for form in arguments.clone().flat_map(Form::subforms) {
            self.check_usable(form)?;
        }
        let stack = &self.context.stack;
        let parts = match arguments.clone().next() {
            Some(_) => stack.read_tree(arguments)?,
            None if stack.incomplete => fail!(Partition, "each assertion is a partition, and one could not be read"),
            None => sequence(stack.assertions.len()),
        };
        if parts.len() < 2 {
            return self.context.expect(Status::Unsat, "interpolants").map(|()| Reply::text("()"));
        }
        let interpolation = self.interpolate(&parts, observer)?;
        certified(self.print_all(&interpolation.interpolants)?, &interpolation, observer)
    }

    /// Z3's `(get-interpolant A B ...)`, MathSAT's `(get-interpolant (GROUP...))` or cvc5's `(get-interpolant NAME GOAL)`.
    pub(super) fn get_interpolant(&mut self, arguments: Items, observer: &mut dyn Observer) -> Result<Reply> {
        if let Some(marked) = MarkedFormulas::marked(arguments.clone(), &self.context.scope)? {
            return self.interpolate_marked(marked, None, observer);
        }
        let mut rest = arguments.clone();
        match (rest.next(), rest.next(), rest.next()) {
            (None, ..) => fail!(
                Syntax,
                "expected (get-interpolant A B), (get-interpolant NAME GOAL) or (get-interpolant (GROUP...))"
            ),
            (Some(groups), None, _) => {
                let parts = self.context.stack.read_groups(groups)?;
                let interpolation = self.interpolate(&parts, observer)?;
                let text = self.context.scope.print(interpolation.interpolants[0])?;
                certified(Reply::Terms(text), &interpolation, observer)
            }
            (Some(first), Some(goal), None) if self.is_free_name(first) => {
                self.define_interpolant(first, goal, observer)
            }
            _ => self.interpolate_marked(MarkedFormulas::sequence(arguments), None, observer),
        }
    }

    /// The command of Z3 up to 4.6, which gives the status first.
    pub(super) fn compute_interpolant(&mut self, arguments: Items, observer: &mut dyn Observer) -> Result<Reply> {
        if arguments.clone().next().is_none() {
            fail!(Syntax, "expected (compute-interpolant A B ...)");
        }
        let marked = MarkedFormulas::marked(arguments.clone(), &self.context.scope)?;
        self.interpolate_marked(marked.unwrap_or_else(|| MarkedFormulas::sequence(arguments)), Some("unsat"), observer)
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
        let interpolation = self.interpolate(&sequence(2), observer)?;
        let interpolant = expand_iterated_diffs(&mut self.context.scope.builder.terms, interpolation.interpolants[0]);
        certified(self.print_all(&[interpolant])?, &interpolation, observer)
    }

    /// Answers with a line for each interpolant, after `heading`.
    fn interpolate_marked(
        &mut self,
        marked: MarkedFormulas,
        heading: Option<&str>,
        observer: &mut dyn Observer,
    ) -> Result<Reply> {
        let mark = self.context.scope.mark();
        let formulas = self.read_formulas(marked.formulas, "a formula to interpolate")?;
        let reply = match self.interpolate_afresh(&formulas, &marked.parts, observer)? {
            Ok(interpolation) => {
                let mut lines = Vec::from_iter(heading.map(str::to_owned));
                for &interpolant in &interpolation.interpolants {
                    let text = self.context.scope.print(interpolant)?;
                    lines.push(if self.settings.pretty { script::indent(text) } else { text });
                }
                certified(Reply::Text(lines.join("\n")), &interpolation, observer)?
            }
            Err(status) => status.into(),
        };
        self.context.tidy(mark);
        Ok(reply)
    }

    fn define_interpolant(&mut self, name: Form, goal: Form, observer: &mut dyn Observer) -> Result<Reply> {
        self.check_usable(name)?;
        let (name, mark) = (name.name().expect("it is a free name"), self.context.scope.mark());
        let affirmed = self.read_formulas([goal], "the goal")?;
        self.warn_if_mistyped(name, goal, observer);
        let mut formulas = self.context.stack.formulas();
        formulas.push(self.context.scope.builder.apply(Op::Not, &affirmed)?);
        let parts = pair(formulas.len(), |position| position + 1 < formulas.len());
        let reply = match self.interpolate_afresh(&formulas, &parts, observer)? {
            Ok(interpolation) => {
                let body = self.context.scope.print(interpolation.interpolants[0])?;
                let text = format!("(define-fun {} () Bool {body})", quote_symbol(name));
                certified(Reply::Terms(text), &interpolation, observer)?
            }
            Err(_) => Reply::text("fail"),
        };
        self.context.tidy(mark);
        Ok(reply)
    }

    fn is_free_name(&self, form: Form) -> bool {
        form.name().is_some_and(|name| self.context.scope.check_unused(name).is_ok())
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
            self.warn(
                &format!("{name} is not in scope, so it names the answer, as in cvc5's spelling{hint}"),
                observer,
            );
        }
    }

    fn interpolate(&mut self, parts: &[Part], observer: &mut dyn Observer) -> Result<Interpolation> {
        observer.activity(Some("interpolating"));
        let interpolation = self.context.interpolate(parts);
        observer.activity(None);
        interpolation
    }

    /// Interpolates `formulas` with a check of their own, or gives its status if that is not `Unsat`.
    fn interpolate_afresh(
        &mut self,
        formulas: &[TermId],
        parts: &[Part],
        observer: &mut dyn Observer,
    ) -> Result<Result<Interpolation, Status>> {
        self.context.scope.check_names_differ(formulas)?;
        if self.may_widen() {
            self.warn_if_widened(formulas, observer);
        }
        let mut budget = self.context.limits.budget();
        observer.activity(Some("interpolating"));
        let outcome = match self.context.solve(formulas, &mut budget) {
            Ok(Evidence::Sat(_)) => Ok(Err(Status::Sat)),
            Ok(_) if parts.len() < 2 => Ok(Ok(Interpolation { interpolants: Vec::new(), certificate: None })),
            Ok(refutation) => self.context.interpolate_with(&refutation, parts, &mut budget).map(Ok),
            Err(stop) => Ok(Err(Status::Unknown(stop.reason()))),
        };
        self.context.statistics.work += budget.spent();
        observer.activity(None);
        if let Ok(Err(status)) = outcome {
            self.warn_if_unknown(status, observer);
        }
        outcome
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
