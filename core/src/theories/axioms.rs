//! What the theories know beyond the ground solver: a rule and its terms go in, and a clause comes out.
//!
//! There is a file for each theory's rules. They are those of the certificate formats.

use super::{ArrayRule, BitLemma, BitVectorRule, Chain, ChainEnd, DatatypeRule, LinkKind, ProductRule};
use crate::proof::Literal;
use crate::terms::{Terms, Theory};

/// An axiom at some terms, as a certificate holds it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Instance {
    Array(ArrayRule),
    BitVector(BitVectorRule),
    Datatype(DatatypeRule),
    Product(ProductRule),
}

impl From<ArrayRule> for Instance {
    fn from(rule: ArrayRule) -> Self {
        Self::Array(rule)
    }
}

impl From<BitVectorRule> for Instance {
    fn from(rule: BitVectorRule) -> Self {
        Self::BitVector(rule)
    }
}

impl From<DatatypeRule> for Instance {
    fn from(rule: DatatypeRule) -> Self {
        Self::Datatype(rule)
    }
}

impl From<ProductRule> for Instance {
    fn from(rule: ProductRule) -> Self {
        Self::Product(rule)
    }
}

impl Instance {
    pub(crate) fn clause(&self, terms: &mut Terms, theory: Theory) -> Vec<Literal> {
        match self {
            Self::Array(rule) => rule.clause(terms, theory),
            Self::BitVector(rule) => rule.clause(terms),
            Self::Datatype(rule) => rule.clause(terms),
            Self::Product(rule) => rule.clause(terms),
        }
    }

    /// `Some(n)` for a clause of equalities, comparisons and testers that makes no term relevant, and that the search
    /// satisfies only while its first `n` literals are false. `None` for one that is taken like an assertion.
    pub(crate) fn guards(&self) -> Option<usize> {
        match self {
            Self::Array(rule) => rule.guards(),
            Self::BitVector(rule) => rule.guards(),
            Self::Datatype(rule) => rule.guards(),
            Self::Product(_) => Some(0),
        }
    }
}

/// A lemma of one of the theories.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Axiom {
    Instance(Instance),
    Chain(Chain),
    Bits(BitLemma),
}

impl Axiom {
    /// How many instances it stands for.
    pub(crate) fn instances(&self) -> u64 {
        let Self::Chain(chain) = self else { return 1 };
        let links = chain.links.iter().filter(|link| link.kind != LinkKind::Equality);
        links.count() as u64 + u64::from(matches!(chain.end, ChainEnd::Constant(_)))
    }
}
