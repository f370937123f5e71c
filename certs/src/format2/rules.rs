//! The evidence for one implication, and the rules of datatypes and of products.

use serde::{Deserialize, Serialize};

use super::WordRule;
use crate::{Literal, Step, TermId};

/// As [`crate::Implication`], with the instances of every theory.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Implication {
    /// The axioms that the refutation uses.
    pub instances: Vec<Instance>,
    /// The last step's clause is empty.
    pub steps: Vec<Step>,
}

/// An axiom at some terms. It stands for one clause, which the checker builds.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Instance {
    /// An instance of format 1.
    Array(crate::Instance),
    /// An axiom of words.
    Word(WordRule),
    /// An axiom of datatypes.
    Datatype(DatatypeRule),
    /// An axiom of products and of division by a variable.
    Product(ProductRule),
}

/// An axiom of datatypes. `Ck` is the constructor at position `k` in the datatype of `t`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each rule's formula explains its fields")]
pub enum DatatypeRule {
    /// `is-C0(t) ∨ … ∨ is-Cn(t)`
    Cases { t: TermId },
    /// `¬is-Ck(t) ∨ ¬is-Cl(t)`, for `k ≠ l`
    Exclusive { t: TermId, k: u32, l: u32 },
    /// `¬is-Ck(t) ∨ t = Ck(s0(t), …, sn(t))`, with the selectors of `Ck`
    Rebuild { t: TermId, k: u32 },
    /// `is-C(t)`, where `t` is `C(a0, …, an)`
    Test { t: TermId },
    /// `sj(t) = aj`, where `t` is `C(a0, …, an)` and `sj` is a selector of `C`
    Field { t: TermId, j: u32 },
    /// `part ≠ t`, unless one of the selectors that lead from `t` to `part` meets another constructor than its own
    Acyclic { t: TermId, part: TermId },
}

/// An axiom of nonlinear arithmetic.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each rule's formula explains its fields")]
pub enum ProductRule {
    /// The literals of all the summands. Were they false, the sum would contradict their signs.
    Polynomial { summands: Vec<Summand> },
    /// The clause with this number among those that define `t`, a `div` or a `/`, where its divisor is not zero.
    Division { t: TermId, clause: u32 },
}

/// A factor, times the polynomials that the negations of some literals compare with zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Summand {
    /// Comparisons and negated equalities.
    pub literals: Vec<Literal>,
    /// A positive constant; any number if one of the literals is a negated equality.
    pub factor: TermId,
}
