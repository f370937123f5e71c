//! Arrays behind the interface of the theories.

use maxdiff_certs::{self as format, format2};

use super::projection::ArrayProjection;
use super::solver::ArraySolver;
use super::{evaluation, layouts, pigeonhole, proofs, values};
use crate::budget::Stop;
use crate::options::Options;
use crate::projection::TheoryProjection;
use crate::terms::{Op, Sort, SortId, TermId, Terms};
use crate::theories::model::{Component, Ground, Model, Valuation, Values};
use crate::theories::{PLUGINS, Source, Strategy, TheoryPlugin, TheorySolver};

pub(crate) struct Arrays;

impl TheoryPlugin for Arrays {
    fn solver(&self, _: &Strategy) -> Box<dyn TheorySolver> {
        Box::new(ArraySolver::default())
    }

    fn owns(&self, sort: &Sort) -> bool {
        matches!(sort, Sort::Array { .. })
    }

    fn cardinality(&self, values: &mut Values, sort: SortId) -> Option<u32> {
        values::cardinality(values, sort)
    }

    fn listed_count(&self, values: &mut Values, sort: SortId) -> Option<u32> {
        values::listed_count(values, sort)
    }

    fn nth_value(&self, values: &mut Values, sort: SortId, n: u32) -> TermId {
        values::nth_array(values, sort, n)
    }

    fn components(&self, valuation: &mut Valuation, ground: &mut Ground, array: TermId) -> Vec<Component> {
        layouts::components(valuation, ground, array)
    }

    fn assemble(&self, valuation: &mut Valuation, ground: &mut Ground, array: TermId) -> TermId {
        layouts::assemble(valuation, ground, array)
    }

    fn accessors(&self, terms: &mut Terms, array: TermId) -> Vec<TermId> {
        let anywhere = terms.apply(Op::Witness, &[array, array]);
        vec![anywhere, terms.select(array, anywhere)]
    }

    fn evaluate(&self, model: &mut Model, term: TermId, args: &[TermId]) -> Option<TermId> {
        evaluation::evaluate(model, term, args)
    }

    fn in_basic_operators(&self, terms: &mut Terms, term: TermId) -> Result<TermId, Stop> {
        if terms.op(term) == Op::Witness {
            return Err(Stop::Incomplete("the basic operators cannot name an index at which two arrays differ"));
        }
        Ok(term)
    }

    /// The proof of a count of writes makes the diffs distinct, and after that each search for a model is a pigeonhole
    /// problem.
    fn is_proved_last(&self, terms: &Terms, conjunct: TermId, options: &Options) -> bool {
        pigeonhole::is_count(terms, conjunct, options)
    }

    fn export_sort(&self, source: &mut Source, sort: SortId) -> format2::Sort {
        let (index, element) = source.terms.array_parts(sort).expect("it owns the sort");
        format2::Sort::Core(format::Sort::Array(source.name_sort(index), source.name_sort(element)))
    }

    fn export_operator(&self, source: &mut Source, term: TermId) -> Option<format2::Op> {
        proofs::exported_operator(source, term).map(format2::Op::Core)
    }

    fn projection(&self) -> Option<&'static dyn TheoryProjection> {
        Some(&ArrayProjection)
    }
}

/// Whether the classes of a sort count as different until another theory finds that they cannot be.
pub(super) fn is_separated_lazily(terms: &Terms, sort: SortId) -> bool {
    PLUGINS.iter().any(|plugin| plugin.separates_lazily(terms, sort))
}

/// Whether a sort is one of arrays that are the same index if they are equal cell by cell.
pub(super) fn is_compared_by_cells(terms: &Terms, sort: SortId) -> bool {
    terms.array_parts(sort).is_some() && !is_separated_lazily(terms, sort)
}
