//! Proves that an atom is equivalent to its circuit.

use std::hash::Hash;

use super::facts::{CircuitProofs, Prover, Sum, negated};
use super::gates::{Gates, constant};
use crate::proof::{Literal, ProofBuilder, StepId};
use crate::terms::{Number, Op, TermId, Terms, View, WordOp};
use crate::theories::Instance;
use crate::theories::bit_vectors::bit_lemmas::BitLemma;
use crate::theories::bit_vectors::rules::BitVectorRule;

impl CircuitProofs {
    /// A step with the clause of [`BitLemma::Circuit`], or with part of it.
    pub(crate) fn implies_circuit(
        &mut self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        literal: Literal,
    ) -> StepId {
        Prover { lemmas: self, builder, terms }.implies_circuit(literal)
    }
}

/// Derives [`BitLemma::Slices`] by congruence, which allows for sides in different partitions. `justify` gets for each
/// side the lemma that it is the `concat` of its bits.
pub(crate) fn by_slices<A: Clone + Eq + Hash>(
    builder: &mut ProofBuilder<A>,
    terms: &mut Terms,
    sides: [TermId; 2],
    mut justify: impl FnMut(&mut ProofBuilder<A>, &mut Terms, BitLemma) -> StepId,
) -> StepId {
    let joined = sides.map(|side| terms.joined_bits(side));
    let (mut links, mut pending) = (Vec::new(), vec![joined]);
    while let Some([a, b]) = pending.pop() {
        if terms.bit_vector_op(a) == Some(WordOp::Concat) {
            links.push((Literal::equal(terms, a, b), builder.congruence(terms, a, b)));
            pending.extend([0, 1].map(|position| [a, b].map(|whole| terms.args(whole)[position])));
        }
    }
    for (side, joined) in sides.into_iter().zip(joined) {
        let equality = Literal::equal(terms, side, joined);
        links.push((
            equality,
            justify(builder, terms, BitLemma::Circuit { literal: !equality, circuit: constant(false) }),
        ));
    }
    let path = builder.transitivity(terms, vec![sides[0], joined[0], joined[1], sides[1]]);
    builder.resolve(path, links)
}

impl Prover<'_> {
    /// Proves that a literal implies its circuit.
    fn implies_circuit(&mut self, literal: Literal) -> StepId {
        let atom = literal.atom();
        if let (Op::Eq, &[a, b]) = (self.terms.op(atom), self.terms.args(atom))
            && a == b
        {
            return self.builder.transitivity(self.terms, vec![a]);
        }
        for vector in self.lemmas.circuit.missing(self.terms, atom) {
            self.build(vector);
        }
        // The atom holds if all `parts` do or, for a comparison, unless they all do.
        let is_equality = self.terms.op(atom) == Op::Eq;
        let (parts, mut clauses) = if is_equality { self.equality(literal) } else { self.comparison(literal) };
        let mut gates = Gates::new(self.terms);
        let (all, made) = (gates.all(&parts), gates.made);
        clauses.extend(self.meanings(&made));
        let denial = if literal.is_positive() == is_equality { !all } else { all };
        self.by_cases(&clauses, &[literal, denial], &[], &mut |_, _| unreachable!("the lemmas propagate to a conflict"))
    }

    /// The negations of the bits that make a comparison true, and the lemmas that tie the literal to them.
    fn comparison(&mut self, literal: Literal) -> (Vec<Literal>, Vec<StepId>) {
        let (overflow, identities) = self.lemmas.circuit.comparison(self.terms, literal.atom());
        let (facts, denials) = (self.identities(identities), Vec::from_iter(overflow.iter().map(|&bit| !bit)));
        if literal.is_positive() {
            let lemma = self.farkas(Some(!literal), facts, &denials);
            return (denials, vec![lemma]);
        }
        let lemmas = overflow.iter().map(|&bit| self.farkas(Some(!literal), negated(&facts), &[bit]));
        (denials, lemmas.collect())
    }

    /// Whether the sides agree at each position, and the lemmas that tie the literal to that.
    fn equality(&mut self, literal: Literal) -> (Vec<Literal>, Vec<StepId>) {
        let (t, view) = (literal.atom(), View::Unsigned);
        let sides = self.terms.unpack::<2>(t);
        let numbers = sides.map(|side| self.terms.operand(side, view));
        let (mut gates, mut agreements, mut identities) = (Gates::new(self.terms), Vec::new(), Vec::new());
        let [left, right] = sides.map(|side| &self.lemmas.circuit.bits[&side]);
        for (column, (&a, &b)) in (0..).zip(left.iter().zip(right)) {
            agreements.push(!gates.xor(a, b));
            identities.push(gates.identity(vec![(a, 1), (b, -1)], column));
        }
        let (rule, clause) = self.instance(BitVectorRule::Equality { t, view, holds: literal.is_positive() });
        if !literal.is_positive() {
            let mut facts = Sum::new();
            for (identity, &agreement) in identities.iter().zip(&agreements) {
                facts.extend(
                    self.identity(identity, &[agreement]).map(|fact| (fact, Number::power_of_two(identity.column))),
                );
            }
            let equal = self.equate(numbers, &facts, &[]);
            return (agreements, vec![self.builder.resolve(rule, [(equal.literal, equal.step)])]);
        }
        let equal = self.fact(clause[1], rule);
        let facts = vec![(equal, if numbers[0] < numbers[1] { Number::ONE } else { Number::MINUS_ONE })];
        let pairs: Vec<_> = identities.iter().map(|it| [it.summands[0].0, it.summands[1].0]).collect();
        let differences: Vec<_> = pairs.iter().map(|&[a, b]| self.indicator(a).minus(&self.indicator(b))).collect();
        let mut lemmas = Vec::new();
        for (position, fact) in self.digits_vanish(&differences, facts).into_iter().enumerate() {
            let (Some(fact), [a, b]) = (fact, pairs[position]) else { continue };
            let clauses = self.meanings(&identities[position].gates);
            lemmas.push(self.by_cases(&clauses, &[!agreements[position]], &[a, b], &mut |this, case| {
                let weight = if a == constant(true) || case.contains(&a) { Number::ONE } else { Number::MINUS_ONE };
                this.farkas(None, vec![(fact.clone(), weight)], case)
            }));
        }
        (agreements, lemmas)
    }
}
