//! Bit-vectors behind the interface of the theories.

use maxdiff_certs::format2;

use super::blasting::BitBlaster;
use super::integers::IntegerEncoder;
use super::normal_forms::BitVectorNormalForms;
use super::projection::BitVectorProjection;
use super::restate::{restate, restate_atoms};
use super::values::bit_vector_value;
use super::{basic_operators, proofs};
use crate::budget::{Budget, Stop};
use crate::projection::TheoryProjection;
use crate::rewrite::TheoryNormalForms;
use crate::terms::{Op, Sort, SortId, TermId, Terms};
use crate::theories::model::{Ground, Model, Valuation, Values};
use crate::theories::{Encoding, Source, Strategy, TheoryPlugin, TheorySolver};

pub(crate) struct BitVectors;

impl TheoryPlugin for BitVectors {
    fn solver(&self, strategy: &Strategy) -> Box<dyn TheorySolver> {
        match strategy.encoding {
            Encoding::Integers => Box::new(IntegerEncoder::default()),
            Encoding::Bits => Box::new(BitBlaster::default()),
        }
    }

    fn owns(&self, sort: &Sort) -> bool {
        matches!(sort, Sort::BitVector { .. })
    }

    fn cardinality(&self, _: &mut Values, sort: SortId) -> Option<u32> {
        1u32.checked_shl(sort.width()?)
    }

    fn nth_value(&self, values: &mut Values, sort: SortId, n: u32) -> TermId {
        values.terms.bit_vector_literal(&i64::from(n).into(), sort.width().expect("it owns the sort"))
    }

    fn atomic_value(&self, valuation: &mut Valuation, ground: &mut Ground, term: TermId) -> Option<TermId> {
        let value = bit_vector_value(ground, &valuation.strategy, term);
        Some(valuation.values.terms.bit_vector_literal(&value, ground.terms.width(term)))
    }

    fn evaluate(&self, model: &mut Model, term: TermId, args: &[TermId]) -> Option<TermId> {
        let terms = &mut model.valuation.values.terms;
        match terms.op(term) {
            Op::Bits(_) => Some(term),
            Op::BitVector(op) => terms.fold_bit_vector(op, args),
            _ => None,
        }
    }

    fn normal_forms(&self) -> Option<&'static dyn TheoryNormalForms> {
        Some(&BitVectorNormalForms)
    }

    fn decode(
        &self,
        terms: &mut Terms,
        formulas: Vec<TermId>,
        strategy: &Strategy,
        budget: &Budget,
    ) -> Result<Vec<TermId>, Stop> {
        restate(terms, &formulas, strategy, budget)
    }

    fn decode_atoms(&self, terms: &mut Terms, formulas: Vec<TermId>, strategy: &Strategy) -> Result<Vec<TermId>, Stop> {
        let images = restate_atoms(terms, &formulas, strategy)?;
        Ok(formulas.iter().map(|formula| *images.get(formula).unwrap_or(formula)).collect())
    }

    fn in_basic_operators(&self, terms: &mut Terms, term: TermId) -> Result<TermId, Stop> {
        basic_operators::rewrite_top(terms, term)
    }

    fn export_sort(&self, _: &mut Source, sort: SortId) -> format2::Sort {
        format2::Sort::Word(sort.width().expect("it owns the sort"))
    }

    fn export_operator(&self, source: &mut Source, term: TermId) -> Option<format2::Op> {
        proofs::exported_operator(source.terms, term).map(format2::Op::Word)
    }

    /// A comparison is defined by that of the numbers.
    fn export_definition(&self, source: &mut Source, term: TermId, case: u32) -> Option<format2::Instance> {
        source.terms.bit_vector_op(term)?;
        let rule = format2::WordRule::Compare { t: source.term(term), signed: false, holds: case == 0 };
        Some(format2::Instance::Word(rule))
    }

    fn projection(&self) -> Option<&'static dyn TheoryProjection> {
        Some(&BitVectorProjection)
    }
}
