//! From our instances to those of a certificate.

use maxdiff_certs::{self as format, format2};

use super::tables::Source;
use crate::axioms::{ArrayRule, Instance};

impl Source<'_> {
    pub(super) fn instance(&mut self, instance: &Instance) -> format2::Instance {
        match instance {
            Instance::Array(rule) => format2::Instance::Array(self.array_rule(*rule)),
            Instance::Word(rule) => format2::Instance::Word(self.word_rule(rule)),
        }
    }

    fn array_rule(&mut self, rule: ArrayRule) -> format::Instance {
        let terms = self.terms;
        let mut t = |term| self.term(term);
        match rule {
            ArrayRule::ReadWritten { store } => {
                let [a, i, e] = terms.unpack(store).map(t);
                format::Instance::ReadWritten { a, i, e }
            }
            ArrayRule::ReadUnwritten { store, j } => {
                let [a, i, e] = terms.unpack(store).map(&mut t);
                format::Instance::ReadUnwritten { a, i, e, j: t(j) }
            }
            ArrayRule::ReadConstant { a, i } => format::Instance::ReadConstant { a: t(a), i: t(i) },
            ArrayRule::DifferAtDiff { a, b } => format::Instance::DifferAtDiff { a: t(a), b: t(b) },
            ArrayRule::AboveDiff { a, b, i } => format::Instance::AboveDiff { a: t(a), b: t(b), i: t(i) },
            ArrayRule::DiffOfEqual { a, b } => format::Instance::DiffOfEqual { a: t(a), b: t(b) },
            ArrayRule::DiffNotNegative { a, b } => format::Instance::DiffNotNegative { a: t(a), b: t(b) },
            ArrayRule::BelowZero { a, i } => format::Instance::BelowZero { a: t(a), i: t(i) },
            ArrayRule::FewWrites { a, distinct } => format::Instance::FewWrites { a: t(a), distinct: t(distinct) },
            ArrayRule::Length { a } => format::Instance::Length { a: t(a) },
            ArrayRule::IteratedDiff { n, a, b } => format::Instance::IteratedDiff { n, a: t(a), b: t(b) },
        }
    }
}
