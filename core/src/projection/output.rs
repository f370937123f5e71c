//! Writes the ground cube into the caller's arena, in a form that does not depend on how it was found.
//!
//! A literal of arithmetic compares a sum with a numeral. The sum has coprime coefficients, the first of them positive,
//! and its leaves are in the order of the caller's arena. Of the bounds on one sum only the tightest two stay.

use std::collections::BTreeMap;

use super::arithmetic::{Constraint, Relation, reduce_divisibility};
use crate::terms::{Linear, Map, Number, Op, SortId, TermId, Terms};

pub(super) fn write(source: &Terms, literals: &[TermId], target: &mut Terms) -> Vec<TermId> {
    let mut writer = Writer { source, target, copies: Map::default(), ranges: BTreeMap::new() };
    let mut written = Vec::new();
    for &literal in literals {
        match Constraint::of(source, literal) {
            Some(constraint) => writer.note(constraint),
            None => {
                writer.copy_all(&[literal]);
                written.push(writer.copies[&literal]);
            }
        }
    }
    for (sum, range) in writer.ranges {
        range.write(target, sum, &mut written);
    }
    written.sort_unstable();
    written.dedup();
    written
}

struct Writer<'a> {
    source: &'a Terms,
    target: &'a mut Terms,
    /// Of the terms that are not sums.
    copies: Map<TermId, TermId>,
    /// By sum in the target.
    ranges: BTreeMap<TermId, Range>,
}

impl Writer<'_> {
    fn copy_all(&mut self, roots: &[TermId]) {
        let source = self.source;
        for term in source.subterms_unless(roots, |term| self.copies.contains_key(&term)) {
            if source.is_sum(term) {
                continue;
            }
            let mut args: Vec<_> = source.args(term).iter().map(|&arg| self.argument(arg)).collect();
            if source.op(term) == Op::Eq {
                args.sort_unstable();
            }
            let copy = self.target.import_top(source, term, &args);
            self.copies.insert(term, copy);
        }
    }

    fn argument(&mut self, term: TermId) -> TermId {
        if !self.source.is_sum(term) {
            return self.copies[&term];
        }
        let form = self.over_copies(self.source.linear(term));
        self.target.sum(&form, self.source.sort(term))
    }

    fn over_copies(&self, form: Linear) -> Linear {
        let monomials = form.monomials.into_iter().map(|(leaf, coefficient)| (self.copies[&leaf], coefficient));
        Linear::collect(monomials.collect(), form.constant)
    }

    /// Narrows the range of the constraint's sum.
    fn note(&mut self, constraint: Constraint) {
        self.copy_all(&Vec::from_iter(constraint.form.keys()));
        let mut form = self.over_copies(constraint.form);
        if let Relation::MultipleOf(modulus) = &constraint.relation {
            form = self.remainder_form(form, modulus);
        }
        // The leaves can cancel, if two terms have turned out to be the same sum. The constraint is true, so it can go.
        let Some((_, first)) = form.monomials.first() else { return };
        let is_flipped = first.is_negative();
        let content = if is_flipped { -&form.content() } else { form.content() };
        let mut form = form.scaled(&(&Number::ONE / &content));
        let value = -&std::mem::take(&mut form.constant);
        let sort = if self.target.is_integral(&form) { SortId::INT } else { SortId::REAL };

        let range = self.ranges.entry(self.target.sum(&form, sort)).or_default();
        let is_strict = constraint.relation == Relation::Negative;
        match constraint.relation {
            Relation::NotZero if sort == SortId::INT && !value.is_integer() => {}
            Relation::NotZero => range.excluded.push(value),
            Relation::Zero | Relation::MultipleOf(_) => {
                range.bound_below(Limit::new(value.clone(), false, sort));
                range.bound_above(Limit::new(-&value, false, sort));
            }
            _ if is_flipped => range.bound_below(Limit::new(value, is_strict, sort)),
            _ => range.bound_above(Limit::new(-&value, is_strict, sort)),
        }
    }

    /// `mod(sum, k) - r`, which is zero just when the modulus divides the form.
    fn remainder_form(&mut self, form: Linear, modulus: &Number) -> Linear {
        let (mut form, modulus) = reduce_divisibility(form, modulus);
        let remainder = (-&std::mem::take(&mut form.constant)).rem_euclid(&modulus);
        let args = [self.target.sum(&form, SortId::INT), self.target.numeral(modulus, SortId::INT)];
        let term = self.target.apply(Op::Mod, &args);
        self.target.linear(term).shifted(&-&remainder)
    }
}

/// A lower bound. A greater one is tighter.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Limit {
    value: Number,
    is_strict: bool,
}

impl Limit {
    fn new(value: Number, is_strict: bool, sort: SortId) -> Self {
        match (sort, is_strict) {
            (SortId::INT, true) => Self { value: &value.floor() + &Number::ONE, is_strict: false },
            (SortId::INT, false) => Self { value: value.ceil(), is_strict: false },
            _ => Self { value, is_strict },
        }
    }

    fn admits(&self, value: &Number) -> bool {
        if self.is_strict { *value > self.value } else { *value >= self.value }
    }
}

/// The values that the cube allows a sum.
#[derive(Default)]
struct Range {
    of_sum: Option<Limit>,
    /// The upper bound, as a lower bound on the negated sum.
    of_negation: Option<Limit>,
    excluded: Vec<Number>,
}

impl Range {
    fn bound_below(&mut self, limit: Limit) {
        self.of_sum = self.of_sum.take().max(Some(limit));
    }

    fn bound_above(&mut self, limit_of_negation: Limit) {
        self.of_negation = self.of_negation.take().max(Some(limit_of_negation));
    }

    fn admits(&self, value: &Number) -> bool {
        self.of_sum.iter().all(|limit| limit.admits(value))
            && self.of_negation.iter().all(|limit| limit.admits(&-value))
    }

    /// Drops the bounds that every remainder meets.
    fn drop_bounds_of_remainder(&mut self, divisor: &Number) {
        self.of_sum.take_if(|limit| limit.admits(&Number::ZERO));
        self.of_negation.take_if(|limit| limit.admits(&(&Number::ONE - &divisor.abs())));
    }

    fn write(mut self, terms: &mut Terms, sum: TermId, literals: &mut Vec<TermId>) {
        let compare = |terms: &mut Terms, op: Op, value: Number| {
            let numeral = terms.numeral(value, terms.sort(sum));
            terms.apply(op, &[sum, numeral])
        };
        if let (Some(low), Some(high)) = (&self.of_sum, &self.of_negation)
            && low.value == -&high.value
        {
            literals.push(compare(terms, Op::Eq, low.value.clone()));
            return;
        }
        for value in self.excluded.iter().filter(|value| self.admits(value)) {
            let equality = compare(terms, Op::Eq, value.clone());
            literals.push(terms.apply(Op::Not, &[equality]));
        }
        if terms.op(sum) == Op::Mod
            && let Some(divisor) = terms.divisor(sum)
        {
            self.drop_bounds_of_remainder(divisor);
        }
        if let Some(Limit { value, is_strict }) = self.of_sum {
            literals.push(compare(terms, if is_strict { Op::Gt } else { Op::Ge }, value));
        }
        if let Some(Limit { value, is_strict }) = self.of_negation {
            literals.push(compare(terms, if is_strict { Op::Lt } else { Op::Le }, -&value));
        }
    }
}
