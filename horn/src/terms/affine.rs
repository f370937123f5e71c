//! Arithmetic on indexes, which is the same for integers and for bit-vectors.

use dashu_base::{RemEuclid, Signed};
use dashu_int::IBig;
use maxdiff::WordOp;

use super::{Linear, Number, Op, Sort, Term, Terms, is_unit};

/// A bit-vector sum is opened no further than this many operators, since sharing could make it exponential.
const MOST_OPERATORS: usize = 64;

/// How two indexes are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Order {
    Integer,
    Signed,
    Unsigned,
}

/// What a literal says of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bound {
    Lower,
    Upper,
    Neither,
}

impl Terms {
    /// Whether this is the sort of integers, or one of bit-vectors.
    pub(crate) fn is_integral(&self, sort: Sort) -> bool {
        sort == Sort::INT || self.width(sort).is_some()
    }

    /// A term as a linear form. That of a bit-vector holds modulo 2 to its width, with the numbers that are nearest zero.
    pub(crate) fn affine(&self, term: Term) -> Linear {
        let Some(width) = self.width(self.sort(term)) else { return self.linear(term) };
        let (mut monomials, mut constant) = (Vec::new(), Number::ZERO);
        let (mut pending, mut operators) = (vec![(term, Number::ONE)], 0);
        while let Some((term, factor)) = pending.pop() {
            operators += 1;
            if let Some(value) = self.bits(term) {
                constant += factor * value;
            } else if operators <= MOST_OPERATORS
                && let Some(summands) = self.summands(term, width)
            {
                pending.extend(summands.into_iter().map(|(summand, own)| (summand, own * &factor)));
            } else {
                monomials.push((term, factor));
            }
        }
        nearest_zero(Linear::collect(monomials, constant), width)
    }

    /// The arguments of a linear operator on bit-vectors, with their factors.
    fn summands(&self, term: Term, width: u32) -> Option<Vec<(Term, Number)>> {
        let Op::BitVector(op) = self.op(term) else { return None };
        match (op, self.args(term)) {
            (WordOp::Add, args) => Some(args.iter().map(|&arg| (arg, Number::ONE)).collect()),
            (WordOp::Sub, &[a, b]) => Some(vec![(a, Number::ONE), (b, Number::NEG_ONE)]),
            (WordOp::Neg, &[a]) => Some(vec![(a, Number::NEG_ONE)]),
            (WordOp::Mul, &[a, b]) if self.bits(a).is_some() => Some(vec![(b, self.bits(a)?.clone())]),
            (WordOp::Mul, &[a, b]) => Some(vec![(a, self.bits(b)?.clone())]),
            (WordOp::Shl, &[a, b]) => {
                let places = u32::try_from(self.bits(b)?.numerator()).ok()?.min(width);
                Some(vec![(a, power_of_two(places).into())])
            }
            _ => None,
        }
    }

    /// `left - right`
    pub(crate) fn affine_difference(&self, left: Term, right: Term) -> Linear {
        let form = self.affine(left).minus(self.affine(right));
        match self.width(self.sort(left)) {
            Some(width) => nearest_zero(form, width),
            None => form,
        }
    }

    /// A linear form as a term of a numeric or bit-vector sort.
    pub(crate) fn affine_term(&mut self, form: Linear, sort: Sort) -> Term {
        let Some(width) = self.width(sort) else { return self.sum(form, sort) };
        let Linear { monomials, constant } = nearest_zero(form, width);
        let (mut added, mut subtracted) = (Vec::new(), Vec::new());
        for (leaf, coefficient) in monomials {
            let side = if coefficient.is_negative() { &mut subtracted } else { &mut added };
            let size = magnitude(&coefficient);
            if size.is_one() {
                side.push(leaf);
            } else {
                let factor = self.bit_vector(size, sort);
                side.push(self.apply(Op::BitVector(WordOp::Mul), &[factor, leaf], sort));
            }
        }
        if added.is_empty() {
            let unsigned = constant.numerator().rem_euclid(power_of_two(width));
            added.push(self.bit_vector(unsigned.into(), sort));
        } else if !constant.is_zero() {
            let side = if constant.is_negative() { &mut subtracted } else { &mut added };
            side.push(self.bit_vector(magnitude(&constant), sort));
        }
        let mut sum = added[0];
        for (op, summands) in [(WordOp::Add, &added[1..]), (WordOp::Sub, &subtracted[..])] {
            for &summand in summands {
                sum = self.apply(Op::BitVector(op), &[sum, summand], sort);
            }
        }
        sum
    }

    /// `term + offset`
    pub(crate) fn shift(&mut self, term: Term, offset: &Number) -> Term {
        self.affine_term(self.affine(term).shifted(offset), self.sort(term))
    }

    /// The value of `variable` at which `pattern` is `target`, if a term says it exactly. `target` may have the variable.
    pub(crate) fn solve_for(&mut self, variable: Term, mut pattern: Term, mut target: Term) -> Option<Term> {
        loop {
            let sort = self.sort(pattern);
            if pattern == variable && !self.mentions(target, variable) {
                return Some(target);
            }
            if !self.is_integral(sort) && sort != Sort::REAL {
                return None;
            }
            let difference = self.affine_difference(pattern, target);
            let is_hidden = difference.leaves().any(|leaf| leaf != variable && self.mentions(leaf, variable));
            if !is_hidden {
                let value = difference.solved_for(variable)?;
                let is_whole = value.constant.is_int() && value.monomials.iter().all(|(_, factor)| factor.is_int());
                return (is_whole || sort == Sort::REAL).then(|| self.affine_term(value, sort));
            }
            (pattern, target) = self.below_extensions(variable, &difference)?;
        }
    }

    /// If a form is the difference of two bit-vectors that are extended alike: the one with the variable, and the other.
    fn below_extensions(&self, variable: Term, difference: &Linear) -> Option<(Term, Term)> {
        let [(a, a_factor), (b, b_factor)] = &difference.monomials[..] else { return None };
        let cancel = difference.constant.is_zero() && (a_factor + b_factor).is_zero();
        if !cancel || self.op(*a) != self.op(*b) {
            return None;
        }
        let (a, b) = (self.extended(*a)?, self.extended(*b)?);
        if self.sort(a) != self.sort(b) {
            return None;
        }
        Some(if self.mentions(a, variable) { (a, b) } else { (b, a) })
    }

    /// The bit-vector that a term widens, to more bits or to an integer.
    pub(crate) fn extended(&self, term: Term) -> Option<Term> {
        use WordOp::{SbvToInt, SignExtend, UbvToInt, ZeroExtend};
        matches!(self.op(term), Op::BitVector(ZeroExtend(_) | SignExtend(_) | UbvToInt | SbvToInt))
            .then(|| self.args(term)[0])
    }

    /// `a ≤ b`
    pub(crate) fn at_most_in(&mut self, order: Order, a: Term, b: Term) -> Term {
        match order {
            Order::Integer => self.at_most(a, b),
            Order::Signed => self.apply(Op::BitVector(WordOp::Sle), &[a, b], Sort::BOOL),
            Order::Unsigned if self.bits(a).is_some_and(Number::is_zero) => Term::TRUE,
            Order::Unsigned => self.apply(Op::BitVector(WordOp::Ule), &[a, b], Sort::BOOL),
        }
    }

    /// `a < b`
    pub(crate) fn less_in(&mut self, order: Order, a: Term, b: Term) -> Term {
        let opposite = self.at_most_in(order, b, a);
        self.not(opposite)
    }

    /// That `a` and `b` differ by a multiple of `period`.
    pub(crate) fn congruent(&mut self, a: Term, b: Term, period: &Number) -> Term {
        if is_unit(period) {
            return Term::TRUE;
        }
        let sort = self.sort(a);
        let difference = self.affine_term(self.affine_difference(a, b), sort);
        let divisor = self.affine_term(Linear::default().shifted(&magnitude(period)), sort);
        let op = if sort == Sort::INT { Op::Mod } else { Op::BitVector(WordOp::Urem) };
        let (remainder, zero) =
            (self.apply(op, &[difference, divisor], sort), self.affine_term(Linear::default(), sort));
        self.equal(remainder, zero)
    }

    /// From which side a literal bounds a variable.
    pub(crate) fn side_of(&self, literal: Term, variable: Term) -> Bound {
        let (atom, is_positive) = self.signed_atom(literal);
        let (Op::Le | Op::BitVector(WordOp::Ule | WordOp::Sle), &[a, b]) = (self.op(atom), self.args(atom)) else {
            return Bound::Neither;
        };
        match self.affine_difference(a, b).coefficient(variable) {
            Some(coefficient) if coefficient.is_negative() == is_positive => Bound::Lower,
            Some(_) => Bound::Upper,
            None => Bound::Neither,
        }
    }

    /// The two sides of a literal that compares integers or bit-vectors, such that equal sides just make it true.
    pub(crate) fn boundary(&mut self, literal: Term) -> Option<(Term, Term)> {
        let (atom, is_positive) = self.signed_atom(literal);
        let (Op::Le | Op::BitVector(WordOp::Ule | WordOp::Sle), &[a, b]) = (self.op(atom), self.args(atom)) else {
            return None;
        };
        Some((a, if is_positive { b } else { self.shift(b, &Number::ONE) }))
    }
}

fn power_of_two(exponent: u32) -> IBig {
    IBig::ONE << exponent as usize
}

fn magnitude(number: &Number) -> Number {
    if number.is_negative() { -number } else { number.clone() }
}

/// Takes each number of a form modulo 2 to the width.
fn nearest_zero(form: Linear, width: u32) -> Linear {
    let half = power_of_two(width - 1);
    let reduced = |number: &Number| {
        let above_least = (number.numerator() + &half).rem_euclid(power_of_two(width));
        Number::from(IBig::from(above_least) - &half)
    };
    let monomials = form.monomials.iter().map(|(leaf, coefficient)| (*leaf, reduced(coefficient))).collect();
    Linear::collect(monomials, reduced(&form.constant))
}
