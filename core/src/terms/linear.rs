//! Linear forms, and the linear form of a term.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::{Number, Op, SortId, TermId, Terms};

/// `c1·k1 + … + cn·kn + constant`, with ascending keys and no coefficient zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Linear<K = TermId> {
    pub(crate) monomials: Vec<(K, Number)>,
    pub(crate) constant: Number,
}

impl<K> Default for Linear<K> {
    fn default() -> Self {
        Self { monomials: Vec::new(), constant: Number::ZERO }
    }
}

impl<K: Copy + Ord> Linear<K> {
    pub(crate) fn constant(constant: Number) -> Self {
        Self { monomials: Vec::new(), constant }
    }

    pub(crate) fn leaf(key: K) -> Self {
        Self { monomials: vec![(key, Number::ONE)], constant: Number::ZERO }
    }

    /// The sum of monomials given in any order.
    pub(crate) fn collect(mut monomials: Vec<(K, Number)>, constant: Number) -> Self {
        monomials.sort_unstable_by_key(|monomial| monomial.0);
        monomials.dedup_by(|next, kept| {
            let is_same_key = next.0 == kept.0;
            if is_same_key {
                kept.1 += &next.1;
            }
            is_same_key
        });
        monomials.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { monomials, constant }
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.monomials.is_empty()
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = K> {
        self.monomials.iter().map(|monomial| monomial.0)
    }

    pub(crate) fn coefficient(&self, key: K) -> Option<&Number> {
        Some(&self.monomials[self.position(key)?].1)
    }

    fn position(&self, key: K) -> Option<usize> {
        self.monomials.binary_search_by_key(&key, |monomial| monomial.0).ok()
    }

    /// Takes the monomial of `key` out, and returns its coefficient.
    pub(crate) fn remove(&mut self, key: K) -> Option<Number> {
        let (_, coefficient) = self.monomials.remove(self.position(key)?);
        Some(coefficient)
    }

    /// The positive gcd of the coefficients; zero for a constant.
    pub(crate) fn content(&self) -> Number {
        self.monomials.iter().fold(Number::ZERO, |gcd, (_, coefficient)| gcd.gcd(coefficient))
    }

    /// Multiplies by a factor that is not zero.
    pub(crate) fn scaled(mut self, factor: &Number) -> Self {
        debug_assert!(!factor.is_zero());
        if !factor.is_one() {
            for (_, coefficient) in &mut self.monomials {
                *coefficient = &*coefficient * factor;
            }
            self.constant = &self.constant * factor;
        }
        self
    }

    pub(crate) fn negated(self) -> Self {
        self.scaled(&Number::MINUS_ONE)
    }

    pub(crate) fn shifted(mut self, offset: &Number) -> Self {
        self.constant += offset;
        self
    }

    /// `self + factor·other`
    pub(crate) fn plus(&self, factor: &Number, other: &Self) -> Self {
        if factor.is_zero() {
            return self.clone();
        }
        let mut monomials = Vec::with_capacity(self.monomials.len() + other.monomials.len());
        let (mut left, mut right) = (&self.monomials[..], &other.monomials[..]);
        while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
            let monomial;
            (monomial, left, right) = match a.0.cmp(&b.0) {
                Ordering::Less => (a.clone(), left_rest, right),
                Ordering::Greater => ((b.0, factor * &b.1), left, right_rest),
                Ordering::Equal => ((a.0, &a.1 + &(factor * &b.1)), left_rest, right_rest),
            };
            if !monomial.1.is_zero() {
                monomials.push(monomial);
            }
        }
        monomials.extend_from_slice(left);
        monomials.extend(right.iter().map(|(key, coefficient)| (*key, factor * coefficient)));
        Self { monomials, constant: &self.constant + &(factor * &other.constant) }
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.plus(&Number::MINUS_ONE, other)
    }

    /// For integer keys: raises the constant as far as `self ≤ 0` (or `self < 0`) allows, so that it reads `self ≤ 0`.
    pub(crate) fn tighten(&mut self, strict: bool) {
        let content = self.content();
        let steps = &self.constant / &content;
        let whole_steps = if strict { &steps.floor() + &Number::ONE } else { steps.ceil() };
        self.constant = &content * &whole_steps;
    }
}

impl Terms {
    /// Whether the linear form of `term` looks inside it. Every other numeric term is a leaf.
    pub(crate) fn is_sum(&self, term: TermId) -> bool {
        match self.op(term) {
            Op::Add | Op::Sub | Op::ToReal => true,
            Op::Mul => !self.is_nonlinear(term),
            Op::RealDiv => self.divisor(term).is_some(),
            _ => self.number(term).is_some(),
        }
    }

    /// Whether the term multiplies two variables, or divides by one.
    pub(crate) fn is_nonlinear(&self, term: TermId) -> bool {
        let varies = |arg: &&TermId| self.number(**arg).is_none();
        match self.op(term) {
            Op::Mul => self.args(term).iter().filter(varies).count() > 1,
            Op::RealDiv | Op::Div | Op::Mod => self.number(self.args(term)[1]).is_none(),
            _ => false,
        }
    }

    /// The value of the second argument of a division, unless it is zero.
    pub(crate) fn divisor(&self, division: TermId) -> Option<&Number> {
        self.number(self.args(division)[1]).filter(|divisor| !divisor.is_zero())
    }

    pub(crate) fn linear(&self, term: TermId) -> Linear {
        if self.is_sum(term) { self.linear_sum([(term, Number::ONE)]) } else { Linear::leaf(term) }
    }

    /// The linear form of `left - right`.
    pub(crate) fn difference(&self, left: TermId, right: TermId) -> Linear {
        self.linear_sum([(left, Number::ONE), (right, Number::MINUS_ONE)])
    }

    /// Opens the largest term first, so that each shared subterm is opened once.
    fn linear_sum<const N: usize>(&self, roots: [(TermId, Number); N]) -> Linear {
        let (mut leaves, mut constant) = (Vec::new(), Number::ZERO);
        let mut open = BinaryHeap::new();
        let mut add = |open: &mut BinaryHeap<(TermId, Number)>, term, weight: Number| match self.number(term) {
            Some(value) => constant += &(value * &weight),
            None if self.is_sum(term) => open.push((term, weight)),
            None => leaves.push((term, weight)),
        };
        for (root, weight) in roots {
            add(&mut open, root, weight);
        }
        while let Some((term, mut weight)) = open.pop() {
            while let Some(again) = open.peek_mut().filter(|again| again.0 == term) {
                weight += &PeekMut::pop(again).1;
            }
            match (self.op(term), self.args(term)) {
                (Op::Sub, &[only]) => add(&mut open, only, -&weight),
                (Op::Sub, [first, rest @ ..]) => {
                    for &arg in rest {
                        add(&mut open, arg, -&weight);
                    }
                    add(&mut open, *first, weight);
                }
                (Op::Mul, args) => {
                    let factor = args.iter().filter_map(|&arg| self.number(arg)).fold(weight, |all, one| &all * one);
                    let variable = args.iter().find(|&&arg| self.number(arg).is_none());
                    add(&mut open, *variable.expect("a product of constants is a constant"), factor);
                }
                (Op::RealDiv, args) => add(&mut open, args[0], &weight / self.divisor(term).expect("this is a sum")),
                (_, args) => {
                    for &arg in args {
                        add(&mut open, arg, weight.clone());
                    }
                }
            }
        }
        Linear::collect(leaves, constant)
    }

    /// A comparison, or its negation, as `form ≤ 0`, or as `form < 0` if the flag is set. Nothing is tightened.
    pub(crate) fn inequality(&self, comparison: TermId, positive: bool) -> (Linear, bool) {
        let [left, right] = self.unpack(comparison);
        let op = self.op(comparison);
        debug_assert!(op.is_comparison());
        let ascending = matches!(op, Op::Le | Op::Lt) == positive;
        let form = if ascending { self.difference(left, right) } else { self.difference(right, left) };
        (form, matches!(op, Op::Lt | Op::Gt) == positive)
    }

    /// Whether every leaf is an integer.
    pub(crate) fn is_integral(&self, form: &Linear) -> bool {
        form.keys().all(|leaf| self.sort(leaf) == SortId::INT)
    }

    /// Two sums whose difference is `form`, with no coefficient negative.
    pub(crate) fn sides(&mut self, form: Linear, sort: SortId) -> [TermId; 2] {
        let (left, right) = form.monomials.into_iter().partition(|monomial| monomial.1.is_positive());
        let right = Linear { monomials: right, constant: form.constant }.negated();
        [Linear { monomials: left, constant: Number::ZERO }, right].map(|side| self.sum(&side, sort))
    }

    /// A term of the given sort with this linear form, written as a person would: `(- (+ x (* 2 y)) z 1)`.
    pub(crate) fn sum(&mut self, form: &Linear, sort: SortId) -> TermId {
        let (mut added, mut subtracted) = (Vec::new(), Vec::new());
        for (leaf, coefficient) in &form.monomials {
            let mut term = if self.sort(*leaf) == sort { *leaf } else { self.apply(Op::ToReal, &[*leaf]) };
            if !coefficient.is_unit() {
                let factor = self.numeral(coefficient.abs(), sort);
                term = self.apply(Op::Mul, &[factor, term]);
            }
            if coefficient.is_positive() {
                added.push(term);
            } else {
                subtracted.push(term);
            }
        }
        // A subtraction needs something to subtract from, unless it is a negation: `(- x)`, but `(- 0 x y)`.
        let is_negation = form.constant.is_zero() && subtracted.len() == 1;
        if form.constant.is_positive() || (added.is_empty() && !is_negation) {
            added.push(self.numeral(form.constant.clone(), sort));
        } else if form.constant.is_negative() {
            subtracted.push(self.numeral(form.constant.abs(), sort));
        }
        if added.len() > 1 {
            added = vec![self.apply(Op::Add, &added)];
        }
        if subtracted.is_empty() { added[0] } else { self.apply(Op::Sub, &[added, subtracted].concat()) }
    }
}
