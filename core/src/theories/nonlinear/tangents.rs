//! The lemmas about one product `t = a·b`. Each is `±(a - p) ≥ 0 ∧ ±(b - q) ≥ 0 → ±(a - p)(b - q) ≥ 0` for two numbers,
//! whose conclusion is linear in t, a and b. With 0 for both, these are the rules of signs.

use super::lemmas::{Linearizer, SignCondition, number};
use crate::terms::{Linear, Number, Op, TermId};

/// `sign·(factor - point) ≥ 0`, or `> 0`.
#[derive(Clone, PartialEq)]
struct FactorBound {
    point: Number,
    sign: Number,
    strict: bool,
}

impl FactorBound {
    fn new(point: &Number, is_above: bool) -> Self {
        Self { point: point.clone(), sign: if is_above { Number::ONE } else { Number::MINUS_ONE }, strict: false }
    }

    fn bound(&self, factor: &Linear) -> SignCondition {
        SignCondition { form: factor.clone().shifted(&-&self.point).scaled(&self.sign), strict: self.strict }
    }
}

/// A product, with its last variable factor and the product of all the others.
pub(super) struct Factored {
    pub(super) t: TermId,
    factors: [Linear; 2],
}

impl Factored {
    /// The product of the forms of two sides.
    fn plane(&self, [first, second]: [&FactorBound; 2]) -> SignCondition {
        let ([a, b], p, q) = (&self.factors, &first.point, &second.point);
        let form = Linear::leaf(self.t).plus(&-q, a).plus(&-p, b).shifted(&(p * q));
        SignCondition { form: form.scaled(&(&first.sign * &second.sign)), strict: first.strict && second.strict }
    }
}

impl Linearizer<'_> {
    pub(super) fn factor(&mut self, t: TermId) -> Factored {
        let terms = self.terms();
        let mut others = terms.args(t).to_vec();
        let last = others.remove(others.iter().rposition(|&arg| terms.number(arg).is_none()).expect("it is nonlinear"));
        let rest = if let [only] = others[..] { only } else { terms.apply(Op::Mul, &others) };
        let factors = [terms.linear(rest), terms.linear(last)];
        if others.len() > 1 && self.terms().is_product(rest) {
            self.memory.prefixes.insert(rest);
            self.adopt(t, &factors[0]);
        }
        Factored { t, factors }
    }

    fn offer_plane(&mut self, product: &Factored, sides: [&FactorBound; 2]) -> bool {
        let bounds = [0, 1].map(|position| sides[position].bound(&product.factors[position]));
        self.offer_product(bounds.each_ref(), product.plane(sides).form)
    }

    /// The four planes through a point, of which the two `below` the product or the two above it, or all.
    fn offer_point(&mut self, product: &Factored, [p, q]: [&Number; 2], below: Option<bool>) -> bool {
        let mut is_new = false;
        for (first, second) in [(true, true), (false, false), (true, false), (false, true)] {
            if below.is_none_or(|below| below == (first == second)) {
                is_new |= self.offer_plane(product, [&FactorBound::new(p, first), &FactorBound::new(q, second)]);
            }
        }
        is_new
    }

    /// The first violated lemma at a sign of each factor, or at a bound that the formulas give it.
    pub(super) fn bound(&mut self, product: &Factored) {
        if !self.new_products(&product.factors[0]).is_empty() {
            self.offer_point(product, [&Number::ZERO; 2], None);
            return;
        }
        let [first, second] = product.factors.each_ref().map(|factor| self.sides_of(factor));
        let mut pairs: Vec<_> = (0..first.len()).flat_map(|i| (0..second.len()).map(move |j| (i, j))).collect();
        pairs.sort_by_key(|&(i, j)| (i.max(j), i + j));
        for sides in pairs.into_iter().map(|(i, j)| [&first[i], &second[j]]) {
            if !self.holds(&product.plane(sides)) && self.offer_plane(product, sides) {
                return;
            }
        }
    }

    /// What is true of a factor in the model, the most general first.
    fn sides_of(&mut self, factor: &Linear) -> Vec<FactorBound> {
        let signs = [factor.clone(), factor.clone().negated()];
        let mut bounds = Vec::from(signs.clone().map(SignCondition::weak));
        bounds.extend(signs.map(|form| SignCondition::positive(self.terms(), form)));
        let Some((leaf, coefficient)) = factor.monomials.first() else {
            return [true, false].map(|it| FactorBound::new(&factor.constant, it)).into();
        };
        for fact in self.facts_about(*leaf) {
            let bound = SignCondition::of(self.terms(), fact);
            if self.terms().op(fact.atom()) == Op::Eq {
                bounds.push(SignCondition::weak(bound.form.clone().negated()));
            }
            bounds.push(bound);
        }
        let mut sides = Vec::new();
        for bound in bounds {
            let Some(scale) = bound.form.coefficient(*leaf).map(|own| own / coefficient) else { continue };
            let offset = bound.form.plus(&-&scale, factor);
            let side = FactorBound {
                strict: bound.strict,
                ..FactorBound::new(&-&(&offset.constant / &scale), scale.is_positive())
            };
            if offset.is_constant()
                && sides.len() < self.options.most_factor_bounds
                && !sides.contains(&side)
                && self.holds(&bound)
            {
                sides.push(side);
            }
        }
        sides
    }

    /// The planes that exclude the model, at the simplest point near it that does so. The search is then asked to try
    /// one factor at that point, where they make the product linear.
    pub(super) fn tangent(&mut self, product: &Factored, pinned: usize) {
        let values = product.factors.each_ref().map(|factor| self.value(factor));
        let error = &(&values[0] * &values[1]) - &number(self.candidate, product.t);
        if error.is_zero() || values.iter().any(|value| value.floor().bits() > self.options.most_point_bits) {
            return;
        }
        let mut step = Number::ONE;
        let point = loop {
            let round = |value: &Number, is_up: bool| match &(value / &step) {
                _ if value.denominator().bits() <= self.options.simple_fraction_bits => value.clone(),
                steps => &step * &if is_up { steps.ceil() } else { steps.floor() },
            };
            let point = [round(&values[0], false), round(&values[1], error.is_negative())];
            if (&(&values[0] - &point[0]) * &(&values[1] - &point[1])).abs() < error.abs() {
                break point;
            }
            step = &step / &Number::from(2);
            if step.denominator().bits() > self.options.most_fraction_bits {
                return;
            }
        };
        self.offer_point(product, point.each_ref(), None);
        // Above a square, the planes through one point say nothing of any other. Its chords do.
        if error.is_negative() && product.factors[0] == product.factors[1] {
            for neighbour in [&point[0] + &step, &point[0] - &step] {
                self.offer_point(product, [&point[0], &neighbour], Some(false));
            }
        }
        for is_above in [true, false] {
            let guess =
                FactorBound::new(&point[pinned], is_above).bound(&product.factors[pinned]).literal(self.terms());
            self.refinement.guesses.push(guess);
        }
    }
}
