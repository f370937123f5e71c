//! Random terms that move bits, against the `concat` of their wires.

use super::wires::{Wire, Wiring};
use crate::terms::{TermId, Terms, WordOp};
use crate::theories::bit_vectors::bit_lemmas::BitLemma;
use crate::theories::bit_vectors::tests::{assert_derivable, variables};

const WIDTH: u32 = 6;

/// A seeded source of terms of one width.
struct RandomTerms {
    terms: Terms,
    state: u64,
    made: Vec<TermId>,
}

impl RandomTerms {
    fn below(&mut self, bound: u32) -> u32 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as u32 % bound
    }

    fn literal(&mut self, bound: u32) -> TermId {
        let value = i64::from(self.below(bound));
        self.terms.bit_vector_literal(&value.into(), WIDTH)
    }

    fn slice_of(&mut self, op: WordOp, args: &[TermId]) -> TermId {
        let wide = self.terms.bit_vector(op, args);
        let low = self.below(self.terms.width(wide) - WIDTH + 1);
        self.terms.slice(wide, low, low + WIDTH)
    }

    /// Applies an operator to the newest term.
    fn extend(&mut self) {
        use WordOp::*;
        let position = self.below(self.made.len() as u32) as usize;
        let (newest, other) = (self.made[self.made.len() - 1], self.made[position]);
        let (amount, mask, choice) = (self.literal(WIDTH + 2), self.literal(1 << WIDTH), self.below(6));
        let term = match self.below(7) {
            0 => self.terms.bit_vector([Shl, Lshr, Ashr][choice as usize % 3], &[newest, amount]),
            1 => self.terms.bit_vector([And, Or, Xor, Nand, Nor, Xnor][choice as usize], &[mask, newest]),
            2 => self.terms.bit_vector([Or, Add][choice as usize % 2], &[newest, other]),
            3 => self.terms.bit_vector(RotateLeft(choice), &[newest]),
            4 => self.slice_of(Concat, &[newest, other]),
            5 => self.slice_of([SignExtend(3), ZeroExtend(2), Repeat(2)][choice as usize % 3], &[newest]),
            _ => {
                let computed_mask = self.terms.bit_vector(Sub, &[amount, mask]);
                self.terms.bit_vector(And, &[newest, computed_mask])
            }
        };
        self.made.push(term);
    }
}

fn term_of_wire(terms: &mut Terms, wire: Wire) -> TermId {
    match wire {
        Wire::Constant(value) => terms.bit_vector_literal(&i64::from(value).into(), 1),
        Wire::Bit { source, position, is_negated } => {
            let bit = terms.slice(source, position, position + 1);
            if is_negated { terms.bit_vector(WordOp::Not, &[bit]) } else { bit }
        }
    }
}

#[test]
fn a_term_is_proved_equal_to_its_wires() {
    for seed in 0..150 {
        let mut terms = Terms::default();
        let made = variables(&mut terms, ["x", "y"], WIDTH).to_vec();
        let mut random = RandomTerms { terms, state: seed, made };
        for _ in 0..=seed % 4 {
            random.extend();
        }
        let (a, terms) = (random.made[random.made.len() - 1], &mut random.terms);
        let bits: Vec<_> = Wiring::default().of(terms, a).iter().map(|&wire| term_of_wire(terms, wire)).collect();
        let b = bits.into_iter().reduce(|low, high| terms.bit_vector(WordOp::Concat, &[high, low])).unwrap();
        assert_derivable(terms, &BitLemma::SameWires { a, b });
    }
}
