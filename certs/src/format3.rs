//! Format 3: the tables of format 2, and one of five claims about them. `docs/format-3.md` is its specification.
//!
//! The evidence for every claim is a list of ground implications, as in format 2.

use serde::{Deserialize, Serialize};

use crate::format2::{self, Datatype, Implication, Sort, Term, Versioned};
use crate::{DecodeError, DiffName, Partition, Symbol, SymbolId, TermId, Theory};

/// The format that [`encode`] writes.
pub const FORMAT_VERSION: u32 = 3;

/// One problem, its answer, and the evidence.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(missing_docs, reason = "the tables are those of format 2")]
pub struct Certificate {
    pub theory: Theory,
    pub sorts: Vec<Sort>,
    pub datatypes: Vec<Datatype>,
    pub symbols: Vec<Symbol>,
    pub terms: Vec<Term>,
    /// What is claimed, and why it holds.
    pub claim: Claim,
}

/// An answer with its evidence. A later format adds variants at the end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each claim's sentence explains its fields")]
pub enum Claim {
    /// These are interpolants. The fields are those of [`crate::Certificate`].
    Interpolants {
        background: Vec<TermId>,
        partitions: Vec<Partition>,
        names: Vec<DiffName>,
        sub_interpolants: Vec<TermId>,
        implications: Vec<Implication>,
    },
    /// The assertions imply `false`.
    Unsatisfiable { assertions: Vec<Quantified>, proof: Implication },
    /// The listed uses of the definitions imply the assertions.
    Satisfiable { assertions: Vec<Quantified>, definitions: Vec<Definition>, uses: Vec<Use>, proof: Implication },
    /// The invariants make each clause true, so the program is safe. There is one proof for each clause.
    Model { syntax: Syntax, clauses: Vec<Quantified>, invariants: Vec<Invariant>, proofs: Vec<ClauseProof> },
    /// The clauses derive `false`, which is the last step's fact, so the program has a bug.
    Derivation { syntax: Syntax, clauses: Vec<Quantified>, steps: Vec<DerivationStep> },
}

/// How a script states Horn clauses, which decides what `sat` means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Syntax {
    /// `assert` and `check-sat`: a model is `sat`.
    Assertions,
    /// Z3's `rule` and `query`: a model is `unsat`, since the query cannot be reached.
    Rules,
}

/// A formula that holds for all values of its variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Quantified {
    /// Distinct constants, which are bound here.
    pub variables: Vec<SymbolId>,
    /// A formula without quantifiers.
    pub formula: TermId,
}

/// The value of a symbol, or of an operator where the theory leaves it open.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    /// The symbol or operator, applied to distinct constants: the parameters.
    pub head: TermId,
    /// A term with no symbols but the parameters.
    pub body: TermId,
}

/// A definition or an invariant at some arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Use {
    /// A position among the claim's definitions or invariants.
    pub of: u32,
    /// One for each parameter.
    pub arguments: Vec<TermId>,
}

/// The definition of a predicate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    /// The predicate, applied to distinct constants: the parameters.
    pub head: TermId,
    /// The predicate holds if and only if all of these do.
    pub conjuncts: Vec<Quantified>,
}

/// Why the invariants make one clause true.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClauseProof {
    /// What is used of the predicates in the body.
    pub unfolded: Vec<Unfolding>,
    /// The predicate in the head, if there is one.
    pub folded: Vec<Folding>,
    /// Those imply the clause's formula.
    pub proof: Implication,
}

/// A predicate implies one conjunct of its invariant, at any terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Unfolding {
    /// The invariant, and the predicate's arguments.
    pub predicate: Use,
    /// A position among the invariant's conjuncts.
    pub conjunct: u32,
    /// One for each variable of that conjunct.
    pub terms: Vec<TermId>,
}

/// A predicate follows from all conjuncts of its invariant, at fresh constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Folding {
    /// The invariant, and the predicate's arguments.
    pub predicate: Use,
    /// For each conjunct, a fresh constant for each of its variables.
    pub constants: Vec<Vec<SymbolId>>,
}

/// One application of a clause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DerivationStep {
    /// A position among the clauses.
    pub clause: u32,
    /// One for each variable of that clause.
    pub values: Vec<TermId>,
    /// The positions of earlier steps, whose facts the clause's body needs.
    pub premises: Vec<u32>,
    /// A predicate applied to values, or `false`.
    pub fact: TermId,
    /// The clause, its values and the premises' facts imply the fact.
    pub proof: Implication,
}

impl From<format2::Certificate> for Certificate {
    fn from(old: format2::Certificate) -> Self {
        let format2::Certificate { background, partitions, names, sub_interpolants, implications, .. } = old;
        let claim = Claim::Interpolants { background, partitions, names, sub_interpolants, implications };
        let format2::Certificate { theory, sorts, datatypes, symbols, terms, .. } = old;
        Self { theory, sorts, datatypes, symbols, terms, claim }
    }
}

/// The bytes of `certificate`.
pub fn encode(certificate: &Certificate) -> Vec<u8> {
    crate::encoding::seal(FORMAT_VERSION, certificate)
}

/// The format of `bytes`, and the certificate in them as one of format 3. The digest detects damage and says nothing
/// about validity.
pub fn decode(bytes: &[u8]) -> Result<(u32, Certificate), DecodeError> {
    match format2::decode(bytes) {
        Ok(Versioned::One(old)) => Ok((crate::FORMAT_VERSION, format2::Certificate::from(old).into())),
        Ok(Versioned::Two(old)) => Ok((format2::FORMAT_VERSION, old.into())),
        Err(DecodeError::UnknownVersion(FORMAT_VERSION)) => {
            Ok((FORMAT_VERSION, crate::encoding::open(FORMAT_VERSION, bytes)?))
        }
        Err(error) => Err(error),
    }
}
