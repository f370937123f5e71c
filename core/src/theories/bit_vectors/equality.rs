//! That bit-vectors are equal just if their numbers are, by rules that interpolation can take across a cut.

use super::rules::BitVectorRule;
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{TermId, Terms, View};
use crate::theories::Axiom;

/// Derives the clause of [`BitVectorRule::Equality`]. Neither side of `equality` is a literal.
pub(super) fn equality_by_congruence(
    builder: &mut ProofBuilder<Axiom>,
    terms: &mut Terms,
    equality: TermId,
    view: View,
    holds: bool,
) -> StepId {
    let [a, b] = terms.unpack(equality);
    if holds {
        let [left, right] = [a, b].map(|side| terms.number_of_bit_vector(side, view));
        return builder.congruence(terms, left, right);
    }
    let [left, right] = [a, b].map(|side| terms.inverse(side, view));
    let mut links = vec![(Literal::equal(terms, left, right), builder.congruence(terms, left, right))];
    for t in [a, b] {
        let rule = BitVectorRule::Inverse { t, view };
        let inverse = terms.inverse(t, view);
        let literal = Literal::equal(terms, t, inverse);
        links.push((literal, builder.leaf(Rule::Axiom(Axiom::Instance(rule.into())), vec![literal])));
    }
    let path = builder.transitivity(terms, vec![a, left, right, b]);
    builder.resolve(path, links)
}
