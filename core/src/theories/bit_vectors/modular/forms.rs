//! Bit-vectors as linear forms modulo 2^w. The leaves of such a form are bit-vectors too.

use crate::terms::{Linear, Map, Number, Op, TermId, Terms, View, WordOp};

/// The form with each coefficient, and the constant, in the range of unsigned numbers.
pub(super) fn reduced<K: Copy + Ord>(mut form: Linear<K>, width: u32) -> Linear<K> {
    for (_, coefficient) in &mut form.monomials {
        *coefficient = coefficient.low_bits(width);
    }
    form.monomials.retain(|(_, coefficient)| !coefficient.is_zero());
    form.constant = form.constant.low_bits(width);
    form
}

/// The amount of a shift to the left by a literal, unless it shifts by nothing or by everything.
pub(super) fn left_shift(terms: &Terms, term: TermId) -> Option<u32> {
    if terms.bit_vector_op(term) != Some(WordOp::Shl) {
        return None;
    }
    let amount = u32::try_from(terms.bits(terms.args(term)[1])?.to_i64()?).ok()?;
    (0 < amount && amount < terms.width(term)).then_some(amount)
}

/// A linear application as a form over its arguments.
fn over_arguments(terms: &Terms, term: TermId) -> Option<Linear> {
    let args = terms.args(term);
    let multiple = |leaf, factor| Linear::collect(vec![(leaf, factor)], Number::ZERO);
    Some(match terms.bit_vector_op(term)? {
        WordOp::Add => Linear::collect(args.iter().map(|&arg| (arg, Number::ONE)).collect(), Number::ZERO),
        WordOp::Sub => Linear::leaf(args[0]).minus(&Linear::leaf(args[1])),
        WordOp::Neg => multiple(args[0], Number::MINUS_ONE),
        WordOp::Not => multiple(args[0], Number::MINUS_ONE).shifted(&Number::MINUS_ONE),
        WordOp::Shl => multiple(args[0], Number::power_of_two(left_shift(terms, term)?)),
        WordOp::Mul => match terms.bits(args[0]) {
            Some(factor) => multiple(args[1], factor.clone()),
            None => multiple(args[0], terms.bits(args[1])?.clone()),
        },
        _ => return None,
    })
}

pub(super) fn is_linear(terms: &Terms, term: TermId) -> bool {
    over_arguments(terms, term).is_some()
}

/// The linear applications at the top of some terms, each after those below it.
pub(super) fn linear_applications(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    terms.subterms_unless(roots, |term| !is_linear(terms, term))
}

/// The forms of some bit-vectors, and of the terms that those look into.
pub(super) struct Forms(Map<TermId, Linear>);

impl Forms {
    pub(super) fn of(terms: &Terms, roots: &[TermId]) -> Self {
        let mut forms = Self(Map::default());
        for application in linear_applications(terms, roots) {
            let shallow = over_arguments(terms, application).expect("the application is linear");
            let mut form = Linear::constant(shallow.constant);
            for (arg, factor) in shallow.monomials {
                form = form.plus(&factor, forms.get_or_add_leaf(terms, arg));
            }
            forms.0.insert(application, reduced(form, terms.width(application)));
        }
        for &root in roots {
            forms.get_or_add_leaf(terms, root);
        }
        forms
    }

    fn get_or_add_leaf(&mut self, terms: &Terms, term: TermId) -> &Linear {
        self.0.entry(term).or_insert_with(|| match terms.bits(term) {
            Some(value) => Linear::constant(value.clone()),
            None => Linear::leaf(term),
        })
    }

    pub(super) fn get(&self, root: TermId) -> &Linear {
        &self.0[&root]
    }

    /// The monomials and constants of all forms.
    pub(super) fn size(&self) -> u64 {
        self.0.values().map(|form| 1 + form.monomials.len() as u64).sum()
    }
}

pub(crate) fn linear_form(terms: &Terms, vector: TermId) -> Linear {
    Forms::of(terms, &[vector]).get(vector).clone()
}

/// A bit-vector with this form.
pub(crate) fn term_of(terms: &mut Terms, form: Linear, width: u32) -> TermId {
    let (form, mut summands) = (reduced(form, width), Vec::new());
    for (leaf, factor) in form.monomials {
        if factor.is_one() {
            summands.push(leaf);
        } else {
            let factor = terms.bit_vector_literal(&factor, width);
            summands.push(terms.bit_vector(WordOp::Mul, &[factor, leaf]));
        }
    }
    if summands.is_empty() || !form.constant.is_zero() {
        summands.push(terms.bit_vector_literal(&form.constant, width));
    }
    if let [only] = summands[..] { only } else { terms.bit_vector(WordOp::Add, &summands) }
}

/// The formula `form = 0`, with each monomial on the side where its factor is smaller.
pub(crate) fn equation(terms: &mut Terms, form: Linear, width: u32) -> TermId {
    let Linear { monomials, constant } = reduced(form, width);
    let (left, right) = monomials.into_iter().partition(|(_, factor)| View::Signed.wrap(factor, width).is_positive());
    let left = Linear { monomials: left, constant: Number::ZERO };
    let right = Linear { monomials: right, constant }.negated();
    let sides = [left, right].map(|side| term_of(terms, side, width));
    terms.apply(Op::Eq, &sides)
}

/// The inverse of an odd number modulo `2^width`. Each step of Newton's method doubles the bits that are right.
pub(in crate::theories::bit_vectors) fn odd_inverse(odd: &Number, width: u32) -> Number {
    let (mut inverse, two) = (Number::ONE, Number::from(2));
    for _ in 0..=width.ilog2() {
        inverse = (&inverse * &(&two - &(odd * &inverse))).low_bits(width);
    }
    inverse
}
