//! Datatypes behind the interface of the theories.

use maxdiff_certs::format2;

use super::enumeration::{self, Counted};
use super::normal_forms::DatatypeNormalForms;
use super::projection::DatatypeProjection;
use super::rules::DatatypeRule;
use super::solver::DatatypeSolver;
use super::{export, values};
use crate::budget::Stop;
use crate::projection::TheoryProjection;
use crate::rewrite::TheoryNormalForms;
use crate::terms::{Op, Sort, SortId, TermId, Terms};
use crate::theories::model::{Component, Ground, Model, Valuation, Values};
use crate::theories::{Instance, Source, Strategy, TheoryPlugin, TheorySolver};

pub(crate) struct Datatypes;

impl TheoryPlugin for Datatypes {
    fn solver(&self, _: &Strategy) -> Box<dyn TheorySolver> {
        Box::new(DatatypeSolver::default())
    }

    fn owns(&self, sort: &Sort) -> bool {
        matches!(sort, Sort::Data { .. })
    }

    fn cardinality(&self, values: &mut Values, sort: SortId) -> Option<u32> {
        enumeration::count(values, sort, Counted::All)
    }

    fn listed_count(&self, values: &mut Values, sort: SortId) -> Option<u32> {
        enumeration::count(values, sort, Counted::Listed)
    }

    fn nth_value(&self, values: &mut Values, sort: SortId, n: u32) -> TermId {
        enumeration::nth_value(values, sort, n)
    }

    fn fresh_value(&self, valuation: &mut Valuation, sort: SortId) -> TermId {
        values::fresh_value(valuation, sort)
    }

    fn components(&self, valuation: &mut Valuation, ground: &mut Ground, term: TermId) -> Vec<Component> {
        values::components(valuation, ground, term)
    }

    fn assemble(&self, valuation: &mut Valuation, ground: &mut Ground, term: TermId) -> TermId {
        values::assemble(valuation, ground, term)
    }

    fn accessors(&self, terms: &mut Terms, term: TermId) -> Vec<TermId> {
        let mut fields = Vec::new();
        for k in terms.datatype_of(term).positions() {
            for j in 0..terms.datatype_of(term).fields(k).len() as u16 {
                fields.push(terms.apply(Op::Selector(k, j), &[term]));
            }
        }
        fields
    }

    fn separates_lazily(&self, terms: &Terms, sort: SortId) -> bool {
        terms.has_data(sort)
    }

    fn is_underspecified(&self, terms: &Terms, application: TermId) -> bool {
        matches!(terms.op(application), Op::Selector(..))
    }

    fn evaluate(&self, model: &mut Model, term: TermId, args: &[TermId]) -> Option<TermId> {
        let terms = &mut model.valuation.values.terms;
        match terms.op(term) {
            Op::Constructor(_) => Some(terms.with_args(term, args)),
            op => terms.fold_data(op, *args.first()?),
        }
    }

    fn normal_forms(&self) -> Option<&'static dyn TheoryNormalForms> {
        Some(&DatatypeNormalForms)
    }

    /// A tester becomes an equality, which for an enumeration is one with a constant.
    fn in_basic_operators(&self, terms: &mut Terms, term: TermId) -> Result<TermId, Stop> {
        let (Op::Tester(k), &[tested]) = (terms.op(term), terms.args(term)) else { return Ok(term) };
        let rebuilt = terms.rebuilt(tested, k);
        Ok(terms.apply(Op::Eq, &[tested, rebuilt]))
    }

    /// A term is split into the cases of its datatype, which brings in its fields.
    fn expose_components(&self, terms: &Terms, t: TermId, sort: SortId) -> Vec<Instance> {
        let is_opaque = terms.is_data(t) && !matches!(terms.op(t), Op::Constructor(_));
        if !is_opaque || !terms.held_sorts(terms.sort(t)).contains(&sort) {
            return Vec::new();
        }
        let rebuilds = terms.datatype_of(t).positions().map(|k| DatatypeRule::Rebuild { t, k });
        rebuilds.chain([DatatypeRule::Cases { t }]).map(Instance::from).collect()
    }

    fn export_sort(&self, source: &mut Source, sort: SortId) -> format2::Sort {
        let Sort::Data { name, arguments, .. } = source.terms.sort_kind(sort) else { unreachable!("it owns the sort") };
        source.named_sort(name, arguments)
    }

    fn export_sort_definition(&self, source: &mut Source, sort: SortId) {
        export::define(source, sort);
    }

    fn export_operator(&self, source: &mut Source, term: TermId) -> Option<format2::Op> {
        export::operator(source, term)
    }

    fn projection(&self) -> Option<&'static dyn TheoryProjection> {
        Some(&DatatypeProjection)
    }
}
