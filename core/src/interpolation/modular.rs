//! Partial interpolants of linear combinations of bit-vector equalities. As for a Farkas lemma, the inside's part of the sum
//! has only shared leaves, since the outside's part cancels it.

use super::Partition;
use super::equality::PlacedEquality;
use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::proof::Literal;
use crate::terms::{Linear, Number, TermId};
use crate::theories::{LinearCombination, equation, linear_form, term_of};

/// An equality of a linear combination. With its weight, the conclusion cancels the premises.
struct WeightedEquality {
    equality: PlacedEquality,
    sides: [Linear; 2],
    weight: Number,
    is_premise: bool,
}

impl Interpolator<'_> {
    pub(super) fn linear_combination(&mut self, lemma: &LinearCombination) -> Result<Vec<TermId>, Stop> {
        let mut equalities = Vec::new();
        for (atom, weight) in lemma.premises.iter().chain([&(lemma.conclusion, Number::MINUS_ONE)]) {
            let [a, b] = self.rewriter.terms.unpack(*atom);
            equalities.push(WeightedEquality {
                equality: self.equality(a, b)?,
                sides: [a, b].map(|side| linear_form(&self.rewriter.terms, side)),
                weight: weight.clone(),
                is_premise: *atom != lemma.conclusion,
            });
        }
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            self.budget.spend(equalities.len() as u64)?;
            let partial = match self.lone_literal(&equalities, cut) {
                Some(literal) => self.rewriter.literal(literal),
                None => self.inside_sum(&equalities, cut),
            };
            partials.push(partial);
        }
        Ok(partials)
    }

    /// If one side of the cut has a single equality, and that is shared, it serves as it was written.
    fn lone_literal(&mut self, equalities: &[WeightedEquality], cut: Partition) -> Option<Literal> {
        for is_inside in [false, true] {
            let mut on_this_side = equalities.iter().filter(|it| self.side_of(it.equality, cut) != Some(!is_inside));
            if let (Some(only), None) = (on_this_side.next(), on_this_side.next())
                && self.is_shared(only.equality.atom, cut)
            {
                return Some(Literal::new(only.equality.atom, only.is_premise == is_inside));
            }
        }
        None
    }

    /// That the inside's part of the sum is zero or, if the inside denies the conclusion, that it is not.
    fn inside_sum(&mut self, equalities: &[WeightedEquality], cut: Partition) -> TermId {
        let mut sum = Linear::default();
        for WeightedEquality { equality, sides, weight, is_premise } in equalities {
            let is_mixed_premise = *is_premise && self.side_of(*equality, cut).is_none();
            for (position, weight) in [weight.clone(), -weight].iter().enumerate() {
                if self.is_inside(cut, equality.homes[position]) {
                    sum = sum.plus(weight, &sides[position]);
                } else if is_mixed_premise {
                    sum = sum.plus(weight, &Linear::leaf(self.value_variable(equality.atom)));
                }
            }
        }

        let conclusion = equalities[equalities.len() - 1].equality;
        let width = self.rewriter.terms.width(self.rewriter.terms.args(conclusion.atom)[0]);
        if let Some(is_inside) = self.side_of(conclusion, cut) {
            let is_zero = equation(&mut self.rewriter.terms, sum, width);
            let is_zero = self.rewriter.normalise(is_zero);
            return self.rewriter.signed(is_zero, !is_inside);
        }
        // The sum is then a shared term for the conclusion's inner side, with the sign of that side's weight.
        let inner_side = if self.is_inside(cut, conclusion.homes[0]) { sum.negated() } else { sum };
        let shared = term_of(&mut self.rewriter.terms, inner_side, width);
        let shared = self.rewriter.normalise(shared);
        self.separator(conclusion.atom, shared)
    }
}
