//! The values of terms in the model. Each term is evaluated once.

use super::Projector;
use crate::terms::{Linear, Number, Op, TermId};

impl Projector<'_> {
    pub(crate) fn value(&mut self, root: TermId) -> TermId {
        if let Some(value) = self.known_value(root) {
            return value;
        }
        let mut args = Vec::new();
        for term in self.terms().subterms_unless(&[root], |term| self.known_value(term).is_some()) {
            args.clear();
            args.extend(self.terms().args(term).iter().filter_map(|&arg| self.known_value(arg)));
            let value = self.evaluate(term, &args);
            self.set_value(term, value);
        }
        self.known_value(root).expect("the root was evaluated last")
    }

    pub(crate) fn holds(&mut self, formula: TermId) -> bool {
        self.value(formula) == TermId::TRUE
    }

    pub(crate) fn have_same_value(&mut self, a: TermId, b: TermId) -> bool {
        a == b || self.value(a) == self.value(b)
    }

    /// The value of an integer or a real, or the number that a theory's literal is kept as.
    pub(crate) fn number(&mut self, term: TermId) -> Number {
        let value = self.value(term);
        self.terms().number_of_literal(value).expect("the term is a number").clone()
    }

    pub(super) fn value_of_sum(&mut self, form: &Linear) -> Number {
        let mut sum = form.constant.clone();
        for (leaf, coefficient) in &form.monomials {
            sum += &(coefficient * &self.number(*leaf));
        }
        sum
    }

    fn known_value(&self, term: TermId) -> Option<TermId> {
        *self.values.get(term.index())?
    }

    pub(super) fn set_value(&mut self, term: TermId, value: TermId) {
        if self.values.len() <= term.index() {
            self.values.resize(self.terms().len(), None);
        }
        self.values[term.index()] = Some(value);
    }

    /// The value of a term whose arguments have these values. Asking the model costs a copy to its arena and back, so the
    /// most frequent operators are worked out here.
    fn evaluate(&mut self, term: TermId, args: &[TermId]) -> TermId {
        let terms = &mut self.rewriter.terms;
        let op = terms.op(term);
        if op.is_arithmetic() {
            let numbers: Vec<_> = args.iter().filter_map(|&arg| terms.number(arg)).collect();
            if let Some(number) = op.calculate(&numbers) {
                return terms.numeral(number, terms.sort(term));
            }
        }
        match (op, args) {
            _ if op.is_literal() => term,
            (Op::Not, &[a]) => TermId::from_bool(a == TermId::FALSE),
            (Op::And, _) => TermId::from_bool(!args.contains(&TermId::FALSE)),
            (Op::Or, _) => TermId::from_bool(args.contains(&TermId::TRUE)),
            (Op::Implies, &[a, b]) => TermId::from_bool(a == TermId::FALSE || b == TermId::TRUE),
            (Op::Eq, &[a, b]) => TermId::from_bool(a == b),
            (Op::Ite, &[TermId::TRUE, chosen, _] | &[TermId::FALSE, _, chosen]) => chosen,
            (Op::Le, &[a, b]) | (Op::Ge, &[b, a]) => TermId::from_bool(terms.number(a) <= terms.number(b)),
            (Op::Lt, &[a, b]) | (Op::Gt, &[b, a]) => TermId::from_bool(terms.number(a) < terms.number(b)),
            _ => {
                let on_values = terms.with_args(term, args);
                (self.model)(terms, on_values)
            }
        }
    }
}
