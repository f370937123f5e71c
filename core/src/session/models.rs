//! `get-model`, `get-value` and `get-assignment`.

use super::context::Status;
use super::readback::{BY_ZERO, divisions_by_zero, unary_definition};
use super::run::{Reply, Session};
use crate::script::{self, Binding, Elaborator, Form, Result, Scope, fail, quote_symbol};
use crate::terms::{Number, Op, Set, SortId, TermId};

impl Session {
    pub(super) fn get_value(&mut self, [list]: [Form; 1]) -> Result<Reply> {
        let forms = list.list("terms")?;
        self.context.expect(Status::Sat, "model")?;
        let mut elaborator = Elaborator::new(&mut self.context.scope);
        let terms: Vec<_> = forms.clone().map(|form| elaborator.term(form)).collect::<Result<_>>()?;
        if terms.is_empty() {
            fail!(Syntax at list, "get-value needs at least one term");
        }
        let (model, scope) = self.context.model()?;
        Reply::list(forms.zip(terms).map(|(form, term)| {
            let value = model.value(&mut scope.builder.terms, term)?;
            Ok(format!("({form} {})", scope.print(value)?))
        }))
    }

    pub(super) fn get_assignment(&mut self) -> Result<Reply> {
        let (model, scope) = self.context.model()?;
        let mut named = Vec::new();
        for (name, binding) in scope.bindings() {
            if let Binding::Named(term) = *binding
                && scope.builder.terms.sort(term) == SortId::BOOL
            {
                named.push((quote_symbol(name).into_owned(), term));
            }
        }
        named.sort_unstable();
        Reply::list(named.into_iter().map(|(name, term)| {
            Ok(format!("({name} {})", model.value(&mut scope.builder.terms, term)? == TermId::TRUE))
        }))
    }

    pub(super) fn get_model(&mut self) -> Result<Reply> {
        let formulas = self.context.checked_formulas();
        let (model, scope) = self.context.model()?;
        let declared = |(_, binding): (_, &Binding)| match *binding {
            Binding::Declared(id, constant) => Some((id, constant)),
            _ => None,
        };
        let mut symbols: Vec<_> = scope.bindings().filter_map(declared).collect();
        symbols.sort_unstable();

        let mut definitions = Vec::new();
        for (id, constant) in symbols {
            let terms = &mut scope.builder.terms;
            let symbol = terms.symbol(id).clone();
            let (points, default) = match constant {
                Some(constant) => (Vec::new(), model.value(terms, constant)?),
                None => model.function(terms, id),
            };
            definitions.push(definition(scope, &symbol.name, &symbol.parameters, &points, default)?);
        }

        let subterms = scope.builder.terms.subterms(&formulas);
        for (op, name, sort) in BY_ZERO {
            let terms = &mut scope.builder.terms;
            let (mut points, mut seen) = (Vec::new(), Set::default());
            for division in divisions_by_zero(terms, &subterms, op) {
                let [dividend, divisor] = terms.unpack(division);
                let (dividend, divisor) = (model.value(terms, dividend)?, model.value(terms, divisor)?);
                if terms.number(divisor).is_some_and(Number::is_zero) && seen.insert(dividend) {
                    points.push((vec![dividend], model.value(terms, division)?));
                }
            }
            if !points.is_empty() && unary_definition(scope, name, sort).is_none() {
                let (name, zero) = (scope.unused_name(name.to_owned()), scope.builder.numeral(Number::ZERO, sort)?);
                definitions.push(definition(scope, &name, &[sort], &points, zero)?);
            }
        }

        let lay_out = |text| if self.settings.pretty { script::indent(text) } else { text };
        let lines: String = definitions.into_iter().map(|text| format!("{}\n", lay_out(text))).collect();
        Ok(Reply::Text(format!("(\n{lines})")))
    }
}

/// The `define-fun` of a function with these values at some arguments, and `default` everywhere else.
fn definition(
    scope: &mut Scope,
    name: &str,
    parameters: &[SortId],
    points: &[(Vec<TermId>, TermId)],
    default: TermId,
) -> Result<String> {
    let builder = &mut scope.builder;
    let mut body = default;
    for (args, value) in points.iter().rev().filter(|point| point.1 != default) {
        let mut tests = Vec::new();
        for (position, (&arg, &sort)) in args.iter().zip(parameters).enumerate() {
            let parameter = builder.parameter(position, sort)?;
            tests.push(builder.apply(Op::Eq, &[parameter, arg])?);
        }
        let test = if let [only] = *tests { only } else { builder.apply(Op::And, &tests)? };
        body = builder.apply(Op::Ite, &[test, *value, body])?;
    }
    let declare = |(position, &sort)| Ok(format!("({} {})", scope.parameter_name(position), scope.print_sort(sort)?));
    let parameters: Vec<_> = parameters.iter().enumerate().map(declare).collect::<Result<_>>()?;
    let result = scope.print_sort(scope.builder.terms.sort(body))?;
    Ok(format!("(define-fun {} ({}) {result} {})", quote_symbol(name), parameters.join(" "), scope.print(body)?))
}
