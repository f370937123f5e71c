//! Operators of other solvers that stand for terms of ours. The checker's reader builds the same terms.

use super::builder::{Builder, wrong_count};
use super::{Result, fail};
use crate::terms::{Number, Op, SortId, TermId, WordOp};

#[derive(Clone, Copy)]
pub(super) enum Abbreviation {
    /// Z3's `rem`, which has the sign of the divisor.
    Remainder,
    /// `(bvite c a b)` is `(ite (= c #b1) a b)`.
    BitVectorIte,
    /// `(bvredor t)` is `(bvnot (bvcomp t #b0…0))`.
    AnyBit,
    /// `(bvredand t)` is `(bvcomp t #b1…1)`.
    AllBits,
}

impl Abbreviation {
    pub(super) const ALL: [Self; 4] = [Self::Remainder, Self::BitVectorIte, Self::AnyBit, Self::AllBits];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|abbreviation| abbreviation.name() == name)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Remainder => "rem",
            Self::BitVectorIte => "bvite",
            Self::AnyBit => "bvredor",
            Self::AllBits => "bvredand",
        }
    }

    fn arity(self) -> usize {
        match self {
            Self::AnyBit | Self::AllBits => 1,
            Self::Remainder => 2,
            Self::BitVectorIte => 3,
        }
    }
}

impl Builder {
    pub(super) fn expand(&mut self, abbreviation: Abbreviation, args: &mut [TermId]) -> Result<TermId> {
        let name = abbreviation.name();
        if args.len() != abbreviation.arity() {
            return Err(wrong_count(name, "", abbreviation.arity(), args.len()));
        }
        match abbreviation {
            Abbreviation::Remainder => self.remainder(args),
            Abbreviation::BitVectorIte => {
                self.expect_bit_vectors(name, args)?;
                let (bit, result) = (SortId::bit_vector(1), self.terms.sort(args[1]));
                self.coerce_all(args, |_, position| if position == 0 { bit } else { result }, |_| name.to_owned())?;
                let one = self.bit_vector_literal(&Number::ONE, bit)?;
                let condition = self.apply(Op::Eq, &[args[0], one])?;
                self.apply(Op::Ite, &[condition, args[1], args[2]])
            }
            Abbreviation::AnyBit => {
                self.expect_bit_vectors(name, args)?;
                let is_zero = self.compare_with_literal(args[0], &Number::ZERO)?;
                self.apply(Op::BitVector(WordOp::Not), &[is_zero])
            }
            Abbreviation::AllBits => {
                self.expect_bit_vectors(name, args)?;
                self.compare_with_literal(args[0], &Number::MINUS_ONE)
            }
        }
    }

    fn remainder(&mut self, args: &mut [TermId]) -> Result<TermId> {
        self.coerce_all(args, |_, _| SortId::INT, |_| "rem".to_owned())?;
        let Some(is_negated) = self.terms.number(args[1]).map(Number::is_negative) else {
            fail!(Unsupported, "the divisor of rem must be constant where it is written");
        };
        let modulus = self.apply(Op::Mod, args)?;
        if is_negated { self.apply(Op::Sub, &[modulus]) } else { Ok(modulus) }
    }

    fn compare_with_literal(&mut self, term: TermId, value: &Number) -> Result<TermId> {
        let literal = self.bit_vector_literal(value, self.terms.sort(term))?;
        self.apply(Op::BitVector(WordOp::Comp), &[term, literal])
    }

    /// cvc5's `((_ update s) t v)`, for field `j` of constructor `k` of the sort of `t`. It is `t` with `v` in that
    /// field if `t` has that constructor, and otherwise `t`.
    pub(super) fn update(&mut self, name: &str, (k, j): (u16, u16), args: &mut [TermId]) -> Result<TermId> {
        let (record, datatype) = (args[0], self.terms.datatype_of(args[0]));
        let sorts = [self.terms.sort(record), datatype.fields(k)[usize::from(j)].1];
        let field_count = datatype.fields(k).len() as u16;
        self.coerce_all(args, |_, position| sorts[position], |_| name.to_owned())?;
        let mut fields = Vec::new();
        for field in 0..field_count {
            fields.push(if field == j { args[1] } else { self.apply_to_data(Op::Selector(k, field), record)? });
        }
        let updated = self.make(Op::Constructor(k), &fields, sorts[0])?;
        let has_constructor = self.apply_to_data(Op::Tester(k), record)?;
        self.make(Op::Ite, &[has_constructor, updated, record], sorts[0])
    }
}
