//! Divisions by a variable in terms of operators that have circuits, their bounds, and the derivations of both.

use super::rules::BitVectorRule;
use crate::proof::Literal;
use crate::terms::{Linear, Number, Op, SortId, TermId, Terms, View, WordOp};
use crate::theories::derivation::Derivation;
use crate::theories::nonlinear::rules::NonlinearRule;

const UNSIGNED: View = View::Unsigned;

/// A formula that determines a division. It is the same for an unsigned quotient and its remainder.
pub(super) fn definition(terms: &mut Terms, t: TermId) -> TermId {
    let (op, [a, b]) = (terms.bit_vector_op(t).expect("this is a division"), terms.unpack(t));
    if let WordOp::Udiv | WordOp::Urem = op {
        return unsigned_definition(terms, a, b);
    }
    let reduced = by_magnitudes(terms, op, a, b);
    Literal::equal(terms, t, reduced).atom()
}

/// `a = b·q + r` in twice the width. And `r < b`, unless `b` is 0 and `q` is all ones.
fn unsigned_definition(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let width = terms.width(a);
    let [quotient, remainder] = [WordOp::Udiv, WordOp::Urem].map(|op| terms.bit_vector(op, &[a, b]));
    let [wide_a, wide_b, wide_quotient, wide_remainder] =
        [a, b, quotient, remainder].map(|vector| terms.bit_vector(WordOp::ZeroExtend(width as u16), &[vector]));
    let product = terms.bit_vector(WordOp::Mul, &[wide_b, wide_quotient]);
    let sum = terms.bit_vector(WordOp::Add, &[product, wide_remainder]);
    let [zero, ones] = [Number::ZERO, Number::MINUS_ONE].map(|value| terms.bit_vector_literal(&value, width));
    let [adds_up, is_by_zero, is_all_ones] =
        [(wide_a, sum), (b, zero), (quotient, ones)].map(|(left, right)| Literal::equal(terms, left, right).atom());
    let is_below = terms.bit_vector(WordOp::Ult, &[remainder, b]);
    let is_bounded = terms.apply(Op::Ite, &[is_by_zero, is_all_ones, is_below]);
    terms.apply(Op::And, &[adds_up, is_bounded])
}

/// A signed division in terms of the unsigned one of its arguments' magnitudes, as SMT-LIB defines it.
fn by_magnitudes(terms: &mut Terms, op: WordOp, a: TermId, b: TermId) -> TermId {
    let zero = terms.bit_vector_literal(&Number::ZERO, terms.width(a));
    let [a_is_negative, b_is_negative] = [a, b].map(|vector| terms.bit_vector(WordOp::Slt, &[vector, zero]));
    let signs_differ = terms.apply(Op::Xor, &[a_is_negative, b_is_negative]);
    let magnitudes = [magnitude(terms, a), magnitude(terms, b)];
    if op == WordOp::Sdiv {
        let quotient = terms.bit_vector(WordOp::Udiv, &magnitudes);
        return negated_if(terms, signs_differ, quotient);
    }
    let unsigned = terms.bit_vector(WordOp::Urem, &magnitudes);
    let remainder = negated_if(terms, a_is_negative, unsigned);
    if op == WordOp::Srem {
        return remainder;
    }
    let is_inexact = terms.bit_vector(WordOp::Ult, &[zero, unsigned]);
    let needs_divisor = terms.apply(Op::And, &[signs_differ, is_inexact]);
    let with_divisor = terms.bit_vector(WordOp::Add, &[remainder, b]);
    terms.apply(Op::Ite, &[needs_divisor, with_divisor, remainder])
}

fn magnitude(terms: &mut Terms, vector: TermId) -> TermId {
    let zero = terms.bit_vector_literal(&Number::ZERO, terms.width(vector));
    let is_negative = terms.bit_vector(WordOp::Slt, &[vector, zero]);
    negated_if(terms, is_negative, vector)
}

fn negated_if(terms: &mut Terms, condition: TermId, vector: TermId) -> TermId {
    let negated = terms.bit_vector(WordOp::Neg, &[vector]);
    terms.apply(Op::Ite, &[condition, negated, vector])
}

/// The clause that an unsigned quotient or remainder is at most its dividend. A quotient needs a divisor that is not 0.
pub(super) fn below_dividend(terms: &mut Terms, t: TermId) -> Vec<Literal> {
    let [a, b] = terms.unpack(t);
    let [result, dividend, divisor] = [t, a, b].map(|vector| terms.operand(vector, UNSIGNED));
    let mut clause = vec![Literal::new(terms.apply(Op::Le, &[result, dividend]), true)];
    if terms.bit_vector_op(t) == Some(WordOp::Udiv) {
        let zero = terms.numeral(Number::ZERO, SortId::INT);
        clause.push(!Literal::less(terms, zero, divisor));
    }
    clause
}

/// The instances that imply [`below_dividend`].
pub(super) fn derivation_of_bound(terms: &mut Terms, t: TermId) -> Derivation {
    let (mut derivation, [a, b]) = (Derivation::default(), terms.unpack(t));
    derivation.add_range(a, UNSIGNED);
    derivation.add_range(b, UNSIGNED);
    add_unsigned_division(&mut derivation, terms, a, b);
    derivation
}

/// The terms and atoms that the definition of a division adds to its arguments.
pub(super) fn parts_of_definition(terms: &mut Terms, t: TermId) -> Vec<TermId> {
    let (formula, args) = (definition(terms, t), terms.unpack::<2>(t));
    terms.subterms_unless(&[formula], |term| args.contains(&term))
}

/// The instances that imply the definition of a division.
pub(super) fn derivation(terms: &mut Terms, t: TermId) -> Derivation {
    let mut derivation = Derivation::default();
    for part in parts_of_definition(terms, t) {
        add_numbers(&mut derivation, terms, part);
    }
    let [a, b] = terms.unpack(t);
    derivation.add_range(a, UNSIGNED);
    derivation.add_range(b, UNSIGNED);
    if let Some(WordOp::Udiv | WordOp::Urem) = terms.bit_vector_op(t) {
        add_unsigned_division(&mut derivation, terms, a, b);
        add_wide_product(&mut derivation, terms, a, b);
    } else {
        add_signed_division(&mut derivation, terms, t);
    }
    derivation
}

/// Ties a part of a definition to the unsigned numbers of its arguments.
fn add_numbers(derivation: &mut Derivation, terms: &mut Terms, part: TermId) {
    use WordOp::*;
    if terms.is_bit_vector(part) {
        derivation.add_range(part, UNSIGNED);
    }
    let wrap_cases: &[i64] = match (terms.op(part), terms.args(part)) {
        (Op::Eq, &[a, b]) => {
            derivation.add_equal_numbers(terms, a, b);
            return derivation.add_equal_vectors(terms, a, b);
        }
        (Op::Ite, &[_, then, otherwise]) if terms.is_bit_vector(part) => {
            derivation.add_equal_numbers(terms, part, then);
            return derivation.add_equal_numbers(terms, part, otherwise);
        }
        (Op::BitVector(ZeroExtend(_) | Mul), _) => &[0],
        (Op::BitVector(Neg), _) => &[0, -1],
        (Op::BitVector(Add), _) => &[0, 1],
        _ => &[],
    };
    for &wraps in wrap_cases {
        derivation.add_value(terms, part, UNSIGNED, wraps);
    }
}

/// A product of two integers, each as a linear form.
struct Product {
    factors: [Linear; 2],
    result: Linear,
}

impl Product {
    /// Each factor is a sum of leaves.
    fn new(terms: &mut Terms, factors: [Linear; 2]) -> Self {
        let mut monomials = Vec::new();
        for (x, x_coefficient) in &factors[0].monomials {
            for (y, y_coefficient) in &factors[1].monomials {
                monomials.push((terms.apply(Op::Mul, &[*x, *y]), x_coefficient * y_coefficient));
            }
        }
        Self { factors, result: Linear::collect(monomials, Number::ZERO) }
    }

    /// Adds that `(x − x0)·(y − y0)` has the sign that its factors give it, where the product is `x·y`.
    fn add_signs_around(&self, derivation: &mut Derivation, terms: &mut Terms, [x0, y0]: [i64; 2]) {
        let ([x, y], [x0, y0]) = (&self.factors, [x0, y0].map(Number::from));
        let shifted = [x.clone().shifted(&-&x0), y.clone().shifted(&-&y0)];
        let expanded = self.result.plus(&-&y0, x).plus(&-&x0, y).shifted(&(&x0 * &y0));
        let factor = terms.numeral(Number::ONE, SortId::INT);
        for [x_sign, y_sign] in [[1, 1], [1, -1], [-1, 1], [-1, -1]] {
            let premises = vec![has_sign(terms, &shifted[0], x_sign), has_sign(terms, &shifted[1], y_sign)];
            let conclusion = has_sign(terms, &expanded, x_sign * y_sign);
            derivation.add(NonlinearRule::Polynomial { premises, factor, conclusion });
        }
    }
}

/// `0 ≤ sign·form`
fn has_sign(terms: &mut Terms, form: &Linear, sign: i64) -> Literal {
    let sides = [terms.numeral(Number::ZERO, SortId::INT), terms.sum(&form.clone().scaled(&sign.into()), SortId::INT)];
    Literal::new(terms.apply(Op::Le, &sides), true)
}

/// Adds the axioms of a division of integers, and returns its quotient.
fn add_integer_division(derivation: &mut Derivation, terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let t = terms.apply(Op::Div, &[a, b]);
    for clause in 0..3 {
        derivation.add(NonlinearRule::Division { t, clause });
    }
    t
}

/// The numbers of `bvudiv` and `bvurem` are the quotient and the remainder of those of their arguments. Returns the former.
fn add_unsigned_division(derivation: &mut Derivation, terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    for (op, wraps) in [(WordOp::Udiv, 0), (WordOp::Udiv, -1), (WordOp::Urem, 0)] {
        let t = terms.bit_vector(op, &[a, b]);
        derivation.add_value(terms, t, UNSIGNED, wraps);
    }
    let [dividend, divisor] = [a, b].map(|vector| terms.operand(vector, UNSIGNED));
    let quotient = add_integer_division(derivation, terms, dividend, divisor);
    // The quotient lies between 0 and the dividend, and so does not wrap around.
    let product = Product::new(terms, [divisor, quotient].map(Linear::leaf));
    product.add_signs_around(derivation, terms, [1, 0]);
    product.add_signs_around(derivation, terms, [1, -1]);
    quotient
}

/// The product of the extended divisor and quotient is that of the integers, by congruence, or else is 0.
fn add_wide_product(derivation: &mut Derivation, terms: &mut Terms, a: TermId, b: TermId) {
    let (extension, quotient) = (WordOp::ZeroExtend(terms.width(a) as u16), terms.bit_vector(WordOp::Udiv, &[a, b]));
    let factors = [b, quotient].map(|vector| {
        let wide = terms.bit_vector(extension, &[vector]);
        Linear::leaf(terms.number_of_bit_vector(wide, UNSIGNED))
    });
    Product::new(terms, factors).add_signs_around(derivation, terms, [0, 0]);
}

/// The value of a signed division is made of the quotients of `a` and of `−a` by `b`. Each differs by at most 1 from that
/// of the magnitudes, or from its negation, since no remainder reaches the divisor.
fn add_signed_division(derivation: &mut Derivation, terms: &mut Terms, t: TermId) {
    let args = terms.unpack::<2>(t);
    for vector in [args[0], args[1], t] {
        for wraps in [0, 1] {
            let wraps = terms.numeral(Number::from(wraps), SortId::INT);
            derivation.add(BitVectorRule::Convert { t: vector, view: View::Signed, wraps });
        }
    }
    for wraps in [0, 1] {
        derivation.add_value(terms, t, View::Signed, wraps);
    }

    let magnitudes = args.map(|arg| magnitude(terms, arg));
    // One argument may be the negation or the magnitude of the other, and then has not counted as a part.
    for (arg, magnitude) in args.into_iter().zip(magnitudes) {
        let negation = terms.bit_vector(WordOp::Neg, &[arg]);
        add_numbers(derivation, terms, negation);
        add_numbers(derivation, terms, magnitude);
    }
    let unsigned_quotient = Linear::leaf(add_unsigned_division(derivation, terms, magnitudes[0], magnitudes[1]));
    let unsigned_divisor = Linear::leaf(terms.number_of_bit_vector(magnitudes[1], UNSIGNED));
    let [a, b] = args.map(|arg| terms.operand(arg, View::Signed));
    let dividends = [a, terms.apply(Op::Sub, &[a])];
    let quotients = dividends.map(|dividend| add_integer_division(derivation, terms, dividend, b));
    for sign in [Number::ONE, Number::MINUS_ONE] {
        let factors = [unsigned_divisor.plus(&sign, &Linear::leaf(b)), unsigned_quotient.clone()];
        Product::new(terms, factors).add_signs_around(derivation, terms, [0, 0]);
        for quotient in quotients {
            let product =
                Product::new(terms, [Linear::leaf(b), Linear::leaf(quotient).plus(&sign, &unsigned_quotient)]);
            for distance in -2..=2 {
                product.add_signs_around(derivation, terms, [1, distance]);
                product.add_signs_around(derivation, terms, [-1, distance]);
            }
        }
    }
}
