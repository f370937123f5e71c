//! Proves that an atom is equivalent to its circuit.

use std::hash::Hash;

use super::cases::Cases;
use super::facts::{CircuitProofs, Combination, Fact, Prover, negated};
use super::gates::{Gates, Identity, constant};
use crate::proof::{Literal, ProofBuilder, StepId};
use crate::terms::{Number, Op, TermId, Terms, View, WordOp};
use crate::theories::Instance;
use crate::theories::bit_vectors::bit_lemmas::BitLemma;
use crate::theories::bit_vectors::rules::BitVectorRule;

/// The bits of the two sides of an equality at one position.
struct BitPair {
    bits: [Literal; 2],
    /// The gate that says that they are the same.
    agreement: Literal,
    /// That their difference is 0, which holds if they agree.
    identity: Identity,
}

impl CircuitProofs {
    /// A step with the clause of [`BitLemma::Circuit`], or with part of it.
    pub(crate) fn implies_circuit(
        &mut self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        literal: Literal,
    ) -> StepId {
        Prover { proved: self, builder, terms }.implies_circuit(literal)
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
        let is_joined = BitLemma::Circuit { literal: !equality, circuit: constant(false) };
        links.push((equality, justify(builder, terms, is_joined)));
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
        for vector in self.proved.circuit.missing(self.terms, atom) {
            self.build(vector);
        }
        // The atom holds if all `parts` do or, for a comparison, unless they all do.
        let is_equality = self.terms.op(atom) == Op::Eq;
        let (parts, mut clauses) = if is_equality { self.equality(literal) } else { self.comparison(literal) };
        let mut gates = Gates::new(self.terms);
        let (all, made) = (gates.all(&parts), gates.made);
        clauses.extend(self.defining_clauses(&made));
        let negated_circuit = if literal.is_positive() == is_equality { !all } else { all };
        let cases = Cases { bits: &[], clauses: &clauses, given: &[literal, negated_circuit] };
        self.by_cases(cases, &mut |_, _| unreachable!("the lemmas propagate to a conflict"))
    }

    /// The negations of the bits that make a comparison true, and the lemmas that tie the literal to them.
    fn comparison(&mut self, literal: Literal) -> (Vec<Literal>, Vec<StepId>) {
        let (overflow, identities) = self.proved.circuit.comparison(self.terms, literal.atom());
        let facts = self.identities(identities);
        let clear_bits: Vec<_> = overflow.iter().map(|&bit| !bit).collect();
        let lemmas = if literal.is_positive() {
            // If the comparison holds, the bits are not all clear.
            vec![self.farkas(Some(!literal), facts, &clear_bits)]
        } else {
            // If it fails, none of them is set.
            overflow.iter().map(|&bit| self.farkas(Some(!literal), negated(&facts), &[bit])).collect()
        };
        (clear_bits, lemmas)
    }

    /// Whether the sides agree at each position, and the lemmas that tie the literal to that.
    fn equality(&mut self, literal: Literal) -> (Vec<Literal>, Vec<StepId>) {
        let (t, view) = (literal.atom(), View::Unsigned);
        let sides = self.terms.unpack::<2>(t);
        let numbers = sides.map(|side| self.terms.operand(side, view));
        let [left, right] = sides.map(|side| &self.proved.circuit.bits[&side]);
        let (mut gates, mut pairs) = (Gates::new(self.terms), Vec::new());
        for (column, (&a, &b)) in (0..).zip(left.iter().zip(right)) {
            let agreement = !gates.xor(a, b);
            pairs.push(BitPair { bits: [a, b], agreement, identity: gates.identity(vec![(a, 1), (b, -1)], column) });
        }
        let (rule, clause) = self.instance(BitVectorRule::Equality { t, view, holds: literal.is_positive() });
        let lemmas = if literal.is_positive() {
            let are_equal = self.fact(clause[1], rule);
            let weight = if numbers[0] < numbers[1] { Number::ONE } else { Number::MINUS_ONE };
            self.bits_agree(&pairs, vec![(are_equal, weight)])
        } else {
            let are_equal = self.numbers_agree(&pairs, numbers);
            vec![self.builder.resolve(rule, [(are_equal.literal, are_equal.step)])]
        };
        (pairs.iter().map(|pair| pair.agreement).collect(), lemmas)
    }

    /// Proves that two numbers are equal if all their bits agree.
    fn numbers_agree(&mut self, pairs: &[BitPair], numbers: [TermId; 2]) -> Fact {
        let mut facts = Combination::new();
        for BitPair { agreement, identity, .. } in pairs {
            facts.extend(self.weighted_identity(identity, &[*agreement]));
        }
        self.prove_equal(numbers, &facts, &[])
    }

    /// Proves that each two bits agree, from facts that add up to the difference of the numbers.
    fn bits_agree(&mut self, pairs: &[BitPair], facts: Combination) -> Vec<StepId> {
        let mut differences = Vec::new();
        for &BitPair { bits: [a, b], .. } in pairs {
            differences.push(self.indicator(a).minus(&self.indicator(b)));
        }
        let mut lemmas = Vec::new();
        for (pair, is_zero) in pairs.iter().zip(self.prove_digits_zero(&differences, facts)) {
            let Some(is_zero) = is_zero else { continue };
            let clauses = self.defining_clauses(&pair.identity.gates);
            let disagreements = Cases { bits: &pair.bits, clauses: &clauses, given: &[!pair.agreement] };
            lemmas.push(self.by_cases(disagreements, &mut |this, case| {
                let is_first_set = pair.bits[0] == constant(true) || case.contains(&pair.bits[0]);
                let weight = if is_first_set { Number::ONE } else { Number::MINUS_ONE };
                this.farkas(None, vec![(is_zero.clone(), weight)], case)
            }));
        }
        lemmas
    }
}
