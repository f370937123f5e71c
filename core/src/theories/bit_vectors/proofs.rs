//! The operators and lemmas of bit-vectors in the search, in interpolation and in a certificate.

use maxdiff_certs::format2;

use super::apart::prove_apart;
use super::bit_lemmas::BitLemma;
use super::circuits::{CircuitProofs, by_slices};
use super::equality::equality_by_congruence;
use super::rules::BitVectorRule;
use super::{division, wiring};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{TermId, Terms, Theory, View, WordOp};
use crate::theories::{Axiom, DerivedLemma, Extensions, Instance, Lemma, Source, TheoryRule};

/// The operator of a term, if it is one of bit-vectors.
pub(super) fn exported_operator(terms: &Terms, term: TermId) -> Option<format2::WordOp> {
    macro_rules! alike {
        ($op:expr; $($plain:ident)*; $($indexed:ident($($index:ident),*))*) => {
            match $op {
                $(WordOp::$plain => format2::WordOp::$plain,)*
                $(WordOp::$indexed($($index),*) => format2::WordOp::$indexed($($index.into()),*),)*
            }
        };
    }
    if let Some(value) = terms.bits(term) {
        return Some(format2::WordOp::Literal(terms.width(term), value.to_string()));
    }
    Some(alike! {
        terms.bit_vector_op(term)?;
        Concat UbvToInt SbvToInt Not Neg Add Sub Mul Udiv Urem Sdiv Srem Smod And Or Xor Nand Nor Xnor Shl Lshr Ashr
        Comp Ult Ule Ugt Uge Slt Sle Sgt Sge Nego Uaddo Saddo Usubo Ssubo Umulo Smulo Sdivo;
        Extract(high, low) ZeroExtend(n) SignExtend(n) Repeat(n) RotateLeft(n) RotateRight(n) IntToBv(width)
    })
}

impl TheoryRule for BitVectorRule {
    fn export(&self, source: &mut Source) -> format2::Instance {
        use format2::WordRule::*;
        let is_signed = |view| view == View::Signed;
        format2::Instance::Word(match *self {
            Self::Range { t, view, upper } => Range { t: source.term(t), signed: is_signed(view), upper },
            Self::Inverse { t, view } => Inverse { t: source.term(t), signed: is_signed(view) },
            Self::Value { t, view, wraps } => {
                Value { t: source.term(t), signed: is_signed(view), wraps: source.term(wraps) }
            }
            Self::Convert { t, view, wraps } => {
                Convert { t: source.term(t), signed: is_signed(view), wraps: source.term(wraps) }
            }
            Self::Equality { t, view, holds } => Compare { t: source.term(t), signed: is_signed(view), holds },
            Self::Predicate { t, holds } => Compare { t: source.term(t), signed: false, holds },
            Self::Expand { t } => Expand { t: source.term(t) },
            Self::Split { t, view, ref cuts } => {
                Split { t: source.term(t), signed: is_signed(view), cuts: cuts.to_vec() }
            }
            Self::Slice { t } => Slice { t: source.term(t) },
            Self::Mask { t, clause } => Mask { t: source.term(t), clause },
        })
    }
}

impl Lemma for BitVectorRule {
    fn clause(&self, terms: &mut Terms, _: Theory) -> Vec<Literal> {
        self.literals(terms)
    }

    fn guards(&self) -> Option<usize> {
        match self {
            Self::Range { .. } | Self::Inverse { .. } | Self::Convert { .. } => Some(0),
            Self::Equality { holds, .. } => Some(usize::from(*holds)),
            _ => None,
        }
    }

    /// The sides of an equality may be in different partitions, which congruence allows for.
    fn derive_for_interpolation(
        &self,
        builder: &mut ProofBuilder<Axiom>,
        terms: &mut Terms,
        is_given: &dyn Fn(TermId) -> bool,
    ) -> Option<StepId> {
        let Self::Equality { t, view, holds } = *self else { return None };
        let has_literal = terms.args(t).iter().any(|&side| terms.bits(side).is_some());
        if has_literal || (!holds && is_given(t)) {
            return None;
        }
        Some(equality_by_congruence(builder, terms, t, view, holds))
    }
}

impl Lemma for BitLemma {
    fn clause(&self, terms: &mut Terms, _: Theory) -> Vec<Literal> {
        self.literals(terms)
    }

    fn guards(&self) -> Option<usize> {
        match self {
            Self::Slices { .. } | Self::Apart { .. } | Self::SameWires { .. } => Some(1),
            Self::Circuit { .. } | Self::Division { .. } | Self::BelowDividend { .. } => None,
        }
    }

    fn has_circuits(&self) -> bool {
        true
    }

    fn derive_for_interpolation(
        &self,
        builder: &mut ProofBuilder<Axiom>,
        terms: &mut Terms,
        _: &dyn Fn(TermId) -> bool,
    ) -> Option<StepId> {
        let Self::Slices { a, b } = *self else { return None };
        Some(by_slices(builder, terms, [a, b], |builder, terms, lemma| {
            builder.leaf(Rule::Axiom(Axiom::Bits(lemma)), lemma.literals(terms))
        }))
    }
}

impl DerivedLemma for BitLemma {
    fn derive(
        &self,
        builder: &mut ProofBuilder<Instance>,
        terms: &mut Terms,
        _: Theory,
        proved: &mut Extensions,
        budget: &mut Budget,
    ) -> Result<StepId, Stop> {
        match *self {
            Self::Circuit { literal, .. } => Ok(proved.get::<CircuitProofs>().implies_circuit(builder, terms, literal)),
            Self::Slices { a, b } => Ok(by_slices(builder, terms, [a, b], |builder, terms, is_joined| {
                let Self::Circuit { literal, .. } = is_joined else { unreachable!("a circuit joins the bits") };
                proved.get::<CircuitProofs>().implies_circuit(builder, terms, literal)
            })),
            Self::Apart { a, b } => prove_apart(builder, terms, [a, b], proved, budget),
            Self::SameWires { a, b } => wiring::derivation(terms, a, b).prove(self, builder, terms, budget),
            Self::BelowDividend { t } => division::derivation_of_bound(terms, t).prove(self, builder, terms, budget),
            Self::Division { t } => division::derivation(terms, t).prove(self, builder, terms, budget),
        }
    }
}
