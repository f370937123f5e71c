//! Evaluates Boolean and linear terms at a point, without a solver.

use super::{Map, Number, Op, Term, Terms};

/// Values of some terms, with 1 for a true formula and 0 for a false one. It remembers what it has evaluated.
#[derive(Clone, Debug, Default)]
pub(crate) struct Valuation {
    values: Map<Term, Option<Number>>,
}

fn truth_value(truth: bool) -> Number {
    if truth { Number::ONE } else { Number::ZERO }
}

impl Valuation {
    /// Gives each variable its value. A value that is no truth value, numeral or bit-vector literal stays unknown.
    pub(crate) fn new(terms: &Terms, variables: &[Term], values: &[Term]) -> Self {
        let empty = Self::default();
        let known = variables.iter().zip(values).map(|(&variable, &value)| (variable, empty.evaluate(terms, value)));
        Self { values: known.collect() }
    }

    /// `None` if the value depends on something unknown.
    pub(crate) fn number(&mut self, terms: &Terms, root: Term) -> Option<Number> {
        for term in terms.subterms_unless(&[root], |term| self.values.contains_key(&term)) {
            self.values.insert(term, self.evaluate(terms, term));
        }
        self.values[&root].clone()
    }

    pub(crate) fn truth(&mut self, terms: &Terms, formula: Term) -> Option<bool> {
        self.number(terms, formula).map(|value| value.is_one())
    }

    /// The value of a term whose arguments have been evaluated.
    fn evaluate(&self, terms: &Terms, term: Term) -> Option<Number> {
        let value = |arg: &Term| self.values.get(arg)?.as_ref();
        match (terms.op(term), terms.args(term)) {
            (op @ (Op::True | Op::False), _) => Some(truth_value(op == Op::True)),
            (Op::Numeral(_), _) => terms.number(term).cloned(),
            (Op::Bits(_), _) => terms.bits(term).cloned(),
            (Op::Not, [formula]) => Some(truth_value(value(formula)?.is_zero())),
            (op @ (Op::And | Op::Or), args) => {
                let absorbing = truth_value(op == Op::Or);
                if args.iter().any(|arg| value(arg) == Some(&absorbing)) {
                    return Some(absorbing);
                }
                args.iter().all(|arg| value(arg).is_some()).then(|| truth_value(op == Op::And))
            }
            (Op::Ite, [condition, a, b]) => value(if value(condition)?.is_one() { a } else { b }).cloned(),
            (Op::Eq, [a, b]) => Some(truth_value(value(a)? == value(b)?)),
            (Op::Le, [a, b]) => Some(truth_value(value(a)? <= value(b)?)),
            (Op::Lt, [a, b]) => Some(truth_value(value(a)? < value(b)?)),
            (Op::Add, args) => args.iter().try_fold(Number::ZERO, |sum, arg| Some(sum + value(arg)?)),
            (Op::Scale | Op::Mul, [a, b]) => Some(value(a)? * value(b)?),
            (Op::ToReal, [term]) => value(term).cloned(),
            _ => None,
        }
    }
}
