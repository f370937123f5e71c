//! The lemma that an equality of bit-vectors is a linear combination of others, and its derivation.

use super::forms::{left_shift, linear_applications};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, ProofBuilder, StepId};
use crate::terms::{Linear, Number, Op, SortId, TermId, Terms, Theory, View};
use crate::theories::bit_vectors::rules::BitVectorRule;
use crate::theories::derivation::Derivation;
use crate::theories::{DerivedLemma, Extensions, Instance, Lemma};

const VIEW: View = View::Unsigned;

/// The premises imply the conclusion. All are equalities, and each stands for its left side less its right. Modulo 2^w,
/// the conclusion is the weighted sum of the premises.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LinearCombination {
    pub(crate) premises: Vec<(TermId, Number)>,
    pub(crate) conclusion: TermId,
}

impl LinearCombination {
    /// The lemma that `a = b`, where `a − b` is the sum of the differences of the premises' sides.
    pub(in crate::theories::bit_vectors) fn sum(
        terms: &mut Terms,
        premises: &[[TermId; 2]],
        [a, b]: [TermId; 2],
    ) -> Self {
        let mut weighted = Vec::new();
        for &[left, right] in premises {
            // An atom has its older side first.
            let weight = if (left < right) == (a < b) { Number::ONE } else { Number::MINUS_ONE };
            weighted.push((Literal::equal(terms, left, right).atom(), weight));
        }
        Self { premises: weighted, conclusion: Literal::equal(terms, a, b).atom() }
    }
}

impl Lemma for LinearCombination {
    fn clause(&self, _: &mut Terms, _: Theory) -> Vec<Literal> {
        let conditions = self.premises.iter().map(|&(premise, _)| Literal::new(premise, false));
        conditions.chain([Literal::new(self.conclusion, true)]).collect()
    }

    fn guards(&self) -> Option<usize> {
        Some(self.premises.len() + 1)
    }
}

impl DerivedLemma for LinearCombination {
    /// Over integers, the numbers of the conclusion's sides differ by a multiple of 2^w. An instance names that multiple,
    /// so that no checker has to branch on it.
    fn derive(
        &self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        _: Theory,
        _: &mut Extensions,
        budget: &mut Budget,
    ) -> Result<StepId, Stop> {
        let mut derivation = Derivation::default();
        let [a, b] = terms.unpack(self.conclusion);
        let mut sides = vec![a, b];
        let mut distance = difference(terms, a, b);
        for (premise, weight) in &self.premises {
            let [left, right] = terms.unpack(*premise);
            derivation.add_equal_numbers(terms, left, right);
            distance = distance.plus(&-weight, &difference(terms, left, right));
            sides.extend([left, right]);
        }
        for application in linear_applications(terms, &sides).into_iter().rev() {
            let number = terms.number_of_bit_vector(application, VIEW);
            if let Some(factor) = distance.remove(number) {
                distance = distance.plus(&factor, &exact_value(&mut derivation, terms, application));
            }
        }

        let modulus = Number::power_of_two(terms.width(a));
        let wraps = terms.sum(&distance.scaled(&(&Number::ONE / &modulus)), SortId::INT);
        let copy = terms.inverse(a, VIEW);
        derivation.add(BitVectorRule::Inverse { t: a, view: VIEW });
        derivation.add_equal_numbers(terms, a, copy);
        derivation.add(BitVectorRule::Value { t: copy, view: VIEW, wraps });
        if terms.bits(a).is_some() {
            derivation.add_value(terms, a, VIEW, 0);
        }
        derivation.add_range(b, VIEW);
        derivation.add_equal_vectors(terms, a, b);
        derivation.prove(self, builder, terms, budget)
    }
}

fn difference(terms: &mut Terms, a: TermId, b: TermId) -> Linear {
    let [left, right] = [a, b].map(|side| terms.operand(side, VIEW));
    terms.difference(left, right)
}

/// The number of a linear application, in terms of those of its arguments and of how often it wraps around.
fn exact_value(derivation: &mut Derivation, terms: &mut Terms, t: TermId) -> Linear {
    let width = terms.width(t);
    let modulus = Number::power_of_two(width);
    if let Some(amount) = left_shift(terms, t) {
        let shifted = terms.args(t)[0];
        let expanded = derivation.add_expansion(terms, t);
        derivation.add_value(terms, expanded, VIEW, 0);
        let slices = derivation.add_split(terms, shifted, &[width - amount]);
        derivation.add_range(slices[0], VIEW);
        let [whole, lost] = [shifted, slices[1]].map(|vector| terms.operand(vector, VIEW));
        return terms.linear(whole).scaled(&Number::power_of_two(amount)).plus(&-&modulus, &terms.linear(lost));
    }
    let value = terms.bit_vector_value(t, VIEW).expect("a linear operator has a value");
    let divisor = terms.numeral(modulus.clone(), SortId::INT);
    let wraps = terms.apply(Op::Div, &[value, divisor]);
    derivation.add(BitVectorRule::Value { t, view: VIEW, wraps });
    terms.linear(value).plus(&-&modulus, &terms.linear(wraps))
}
