//! The axioms of arrays in the search, and the axioms and operators in a certificate.

use maxdiff_certs::{self as format, format2};

use crate::proof::Literal;
use crate::terms::{Op, TermId, Terms, Theory};
use crate::theories::{ArrayRule, Lemma, Source, TheoryRule};

/// The operator of a term, if it is one of arrays.
pub(super) fn exported_operator(source: &mut Source, term: TermId) -> Option<format::Op> {
    let sort = source.terms.sort(term);
    Some(match source.terms.op(term) {
        Op::Select => format::Op::Select,
        Op::Store => format::Op::Store,
        Op::Witness => format::Op::Witness,
        Op::Diff => format::Op::Diff,
        Op::Len => format::Op::Len,
        Op::IteratedDiff(n) => format::Op::IteratedDiff(n),
        Op::Const => format::Op::Const(source.sort(sort)),
        Op::Empty => format::Op::Empty(source.sort(sort)),
        Op::Undef => format::Op::Undef(source.sort(sort)),
        _ => return None,
    })
}

impl Lemma for ArrayRule {
    fn clause(&self, terms: &mut Terms, theory: Theory) -> Vec<Literal> {
        self.literals(terms, theory)
    }

    fn guards(&self) -> Option<usize> {
        match self {
            Self::ReadWritten { .. } | Self::BelowZero { .. } => Some(0),
            Self::DiffOfEqual { .. } => Some(1),
            _ => None,
        }
    }
}

impl TheoryRule for ArrayRule {
    fn export(&self, source: &mut Source) -> format2::Instance {
        use format::Instance::*;
        let terms = source.terms;
        let mut t = |term| source.term(term);
        format2::Instance::Array(match *self {
            Self::ReadWritten { store } => {
                let [a, i, e] = terms.unpack(store).map(t);
                ReadWritten { a, i, e }
            }
            Self::ReadUnwritten { store, j } => {
                let [a, i, e] = terms.unpack(store).map(&mut t);
                ReadUnwritten { a, i, e, j: t(j) }
            }
            Self::ReadConstant { a, i } => ReadConstant { a: t(a), i: t(i) },
            Self::DifferAtDiff { a, b } => DifferAtDiff { a: t(a), b: t(b) },
            Self::AboveDiff { a, b, i } => AboveDiff { a: t(a), b: t(b), i: t(i) },
            Self::DiffOfEqual { a, b } => DiffOfEqual { a: t(a), b: t(b) },
            Self::DiffNotNegative { a, b } => DiffNotNegative { a: t(a), b: t(b) },
            Self::BelowZero { a, i } => BelowZero { a: t(a), i: t(i) },
            Self::FewWrites { a, distinct } => FewWrites { a: t(a), distinct: t(distinct) },
            Self::Length { a } => Length { a: t(a) },
            Self::IteratedDiff { n, a, b } => IteratedDiff { n, a: t(a), b: t(b) },
        })
    }

    /// A diff gets all its instances together.
    fn prerequisite(&self, terms: &mut Terms, theory: Theory) -> Option<TermId> {
        let Self::DifferAtDiff { a, b } = *self else { return None };
        Some(terms.apply(theory.diff(), &[a, b]))
    }
}
