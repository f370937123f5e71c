//! The axioms of datatypes. Each speaks of one term only, so it never mixes the symbols of two partitions.

use maxdiff_certs::format2;

use crate::proof::Literal;
use crate::terms::{Op, TermId, Terms, Theory};
use crate::theories::{Lemma, Source, TheoryRule};

/// An axiom at some terms. `Ck` is the constructor at position `k` in the datatype of `t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DatatypeRule {
    /// `is-C0(t) ∨ … ∨ is-Cn(t)`
    Cases { t: TermId },
    /// `¬is-Ck(t) ∨ ¬is-Cl(t)`, for `k < l`
    Exclusive { t: TermId, k: u16, l: u16 },
    /// `is-Ck(t) → t = Ck(s0(t), …, sn(t))`
    Rebuild { t: TermId, k: u16 },
    /// `is-C(t)`, where `t` is `C(a0, …, an)`
    Test { t: TermId },
    /// `sj(t) = aj`, where `t` is `C(a0, …, an)`
    Field { t: TermId, j: u16 },
    /// `part ≠ t`, unless one of the selectors that lead from `t` to `part` meets another constructor than its own
    Acyclic { t: TermId, part: TermId },
}

impl DatatypeRule {
    pub(crate) fn exclusive(t: TermId, k: u16, l: u16) -> Self {
        Self::Exclusive { t, k: k.min(l), l: k.max(l) }
    }
}

impl Lemma for DatatypeRule {
    /// Propagation is all that most of these need.
    fn guards(&self) -> Option<usize> {
        match self {
            Self::Test { .. } | Self::Field { .. } => Some(1),
            Self::Exclusive { .. } => Some(2),
            Self::Cases { .. } | Self::Rebuild { .. } | Self::Acyclic { .. } => None,
        }
    }

    fn clause(&self, terms: &mut Terms, _: Theory) -> Vec<Literal> {
        let is = |terms: &mut Terms, k, t| Literal::new(terms.apply(Op::Tester(k), &[t]), true);
        let constructor = |terms: &Terms, t| match terms.op(t) {
            Op::Constructor(k) => k,
            _ => unreachable!("this rule is for the application of a constructor"),
        };
        match *self {
            Self::Cases { t } => terms.datatype_of(t).positions().map(|k| is(terms, k, t)).collect(),
            Self::Exclusive { t, k, l } => vec![!is(terms, k, t), !is(terms, l, t)],
            Self::Rebuild { t, k } => {
                let rebuilt = terms.rebuilt(t, k);
                vec![!is(terms, k, t), Literal::equal(terms, t, rebuilt)]
            }
            Self::Test { t } => vec![is(terms, constructor(terms, t), t)],
            Self::Field { t, j } => {
                let field = terms.apply(Op::Selector(constructor(terms, t), j), &[t]);
                vec![Literal::equal(terms, field, terms.args(t)[usize::from(j)])]
            }
            Self::Acyclic { t, mut part } => {
                let mut clause = vec![!Literal::equal(terms, part, t)];
                while part != t {
                    let whole = terms.args(part)[0];
                    if let Op::Selector(k, _) = terms.op(part) {
                        clause.push(!is(terms, k, whole));
                    }
                    part = whole;
                }
                clause
            }
        }
    }
}

impl TheoryRule for DatatypeRule {
    fn export(&self, source: &mut Source) -> format2::Instance {
        use format2::DatatypeRule::*;
        format2::Instance::Datatype(match *self {
            Self::Cases { t } => Cases { t: source.term(t) },
            Self::Exclusive { t, k, l } => Exclusive { t: source.term(t), k: k.into(), l: l.into() },
            Self::Rebuild { t, k } => Rebuild { t: source.term(t), k: k.into() },
            Self::Test { t } => Test { t: source.term(t) },
            Self::Field { t, j } => Field { t: source.term(t), j: j.into() },
            Self::Acyclic { t, part } => Acyclic { t: source.term(t), part: source.term(part) },
        })
    }
}
