//! From our instances to those of a certificate.

use maxdiff_certs::{self as format, format2};

use super::tables::Source;
use crate::proof::Literal;
use crate::theories::{ArrayRule, DatatypeRule, Instance, ProductRule};

impl Source<'_> {
    pub(super) fn instance(&mut self, instance: &Instance) -> format2::Instance {
        match instance {
            Instance::Array(rule) => format2::Instance::Array(self.array_rule(*rule)),
            Instance::BitVector(rule) => format2::Instance::Word(self.word_rule(rule)),
            Instance::Datatype(rule) => format2::Instance::Datatype(self.datatype_rule(*rule)),
            Instance::Product(rule) => format2::Instance::Product(self.product_rule(rule)),
        }
    }

    pub(super) fn literal(&mut self, literal: Literal) -> format::Literal {
        format::Literal { term: self.term(literal.atom()), positive: literal.is_positive() }
    }

    fn datatype_rule(&mut self, rule: DatatypeRule) -> format2::DatatypeRule {
        use format2::DatatypeRule::*;
        match rule {
            DatatypeRule::Cases { t } => Cases { t: self.term(t) },
            DatatypeRule::Exclusive { t, k, l } => Exclusive { t: self.term(t), k: k.into(), l: l.into() },
            DatatypeRule::Rebuild { t, k } => Rebuild { t: self.term(t), k: k.into() },
            DatatypeRule::Test { t } => Test { t: self.term(t) },
            DatatypeRule::Field { t, j } => Field { t: self.term(t), j: j.into() },
            DatatypeRule::Acyclic { t, part } => Acyclic { t: self.term(t), part: self.term(part) },
        }
    }

    fn product_rule(&mut self, rule: &ProductRule) -> format2::ProductRule {
        match *rule {
            ProductRule::Polynomial { ref premises, factor, conclusion } => {
                let mut summands =
                    vec![format2::Summand { literals: vec![self.literal(conclusion)], factor: self.one() }];
                if !premises.is_empty() {
                    let literals = premises.iter().map(|&premise| self.literal(!premise)).collect();
                    summands.insert(0, format2::Summand { literals, factor: self.term(factor) });
                }
                format2::ProductRule::Polynomial { summands }
            }
            ProductRule::Division { t, clause } => format2::ProductRule::Division { t: self.term(t), clause },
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
