//! The derived lemmas of bit-vectors. `circuits`, `apart`, `wiring` and `division` derive them from the rules.

use super::division;
use crate::proof::Literal;
use crate::terms::{Number, TermId, Terms, WordOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BitLemma {
    /// `literal → circuit`
    Circuit { literal: Literal, circuit: Literal },
    /// Two bit-vectors are equal if their slices of one bit are.
    Slices { a: TermId, b: TermId },
    /// `a ≠ b`, where the two have one base and different offsets.
    Apart { a: TermId, b: TermId },
    /// `a = b`, where the operators of both only move the same bits to the same places.
    SameWires { a: TermId, b: TermId },
    /// The definition of a division by a variable.
    Division { t: TermId },
    /// An unsigned quotient or remainder is at most its dividend, unless that is a quotient by 0.
    BelowDividend { t: TermId },
}

impl BitLemma {
    /// Both directions, but for one that says nothing.
    pub(crate) fn equivalence(literal: Literal, circuit: Literal) -> impl Iterator<Item = Self> {
        let directions = [(literal, circuit), (!literal, !circuit)].into_iter();
        let needed = directions.filter(|direction| direction.1 != Literal::new(TermId::TRUE, true));
        needed.map(|(literal, circuit)| Self::Circuit { literal, circuit })
    }

    pub(super) fn literals(self, terms: &mut Terms) -> Vec<Literal> {
        match self {
            Self::Circuit { literal, circuit } if circuit == Literal::new(TermId::TRUE, false) => vec![!literal],
            Self::Circuit { literal, circuit } => vec![!literal, circuit],
            Self::Apart { a, b } => vec![!Literal::equal(terms, a, b)],
            Self::SameWires { a, b } => vec![Literal::equal(terms, a, b)],
            Self::Division { t } => vec![Literal::new(division::definition(terms, t), true)],
            Self::BelowDividend { t } => division::below_dividend(terms, t),
            Self::Slices { a, b } => {
                let mut clause = vec![Literal::equal(terms, a, b)];
                for position in 0..terms.width(a) {
                    let [a, b] = [a, b].map(|vector| terms.slice(vector, position, position + 1));
                    clause.push(!Literal::equal(terms, a, b));
                }
                clause
            }
        }
    }
}

impl Terms {
    /// The atom that a bit of a bit-vector is 1. It has the bit-vector in it even if that is a literal, for congruence to see.
    pub(crate) fn has_bit(&mut self, vector: TermId, position: u32) -> Literal {
        let extract = WordOp::Extract(position as u16, position as u16);
        let slice = if self.width(vector) == 1 { vector } else { self.bit_vector(extract, &[vector]) };
        let one = self.bit_vector_literal(&Number::ONE, 1);
        Literal::equal(self, slice, one)
    }

    /// A balanced `concat` of a bit-vector's slices of one bit.
    pub(crate) fn joined_bits(&mut self, vector: TermId) -> TermId {
        let mut parts: Vec<_> = (0..self.width(vector)).rev().map(|low| self.slice(vector, low, low + 1)).collect();
        while parts.len() > 1 {
            let join = |pair: &[TermId]| if let [only] = *pair { only } else { self.bit_vector(WordOp::Concat, pair) };
            parts = parts.chunks(2).map(join).collect();
        }
        parts[0]
    }
}
