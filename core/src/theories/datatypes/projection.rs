//! Projection of datatypes, after Bjørner and Janota, *Playing with Quantified Satisfaction* (LPAR 2015).
//!
//! A variable becomes the constructor that it has in the model, applied to new variables. A comparison with a constructor's
//! application becomes a tester and comparisons of fields.

use crate::budget::Stop;
use crate::projection::{Equality, Projector, TheoryProjection, VariableKind};
use crate::terms::{Datatype, Op, TermId, Terms};

pub(super) struct DatatypeProjection;

impl TheoryProjection for DatatypeProjection {
    fn simplify(&self, projector: &mut Projector, term: TermId) -> Option<TermId> {
        let terms = projector.terms();
        match (terms.op(term), terms.args(term)) {
            (Op::Tester(_), &[tested]) if terms.datatype_of(tested).constructors.len() == 1 => Some(TermId::TRUE),
            (op @ (Op::Tester(_) | Op::Selector(..)), &[argument]) => terms.fold_data(op, argument),
            _ => None,
        }
    }

    fn decompose(&self, projector: &mut Projector, equality: Equality) -> Result<bool, Stop> {
        for [built, other] in equality.orientations() {
            let terms = projector.terms();
            let Op::Constructor(constructor) = terms.op(built) else { continue };
            if !equality.is_positive && is_built_from(terms, built, other) {
                return Ok(true);
            }
            // A variable can often avoid a term without being taken apart.
            let can_wait = !equality.is_positive && projector.is_variable(other);
            let are_both_built = matches!(terms.op(other), Op::Constructor(_));
            if are_both_built || !(projector.is_ground(built) || can_wait) {
                compare_fields(projector, built, constructor, other, equality.is_positive);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn kind_of(&self, terms: &Terms, variable: TermId) -> Option<VariableKind> {
        terms.is_data(variable).then_some(VariableKind::Compound)
    }

    fn eliminate(&self, projector: &mut Projector, variable: TermId) -> Result<bool, Stop> {
        if !projector.terms().is_data(variable) {
            return Ok(false);
        }
        let datatype = projector.terms().datatype_of(variable);
        let is_recursive = datatype.is_recursive;
        if projector.drop_disequalities(variable, least_value_count(datatype))? {
            return Ok(true);
        }
        // Unless something looks inside it, unfolding a recursive variable would only spell out its value.
        let literals = projector.literals_with(variable)?;
        let looks_inside = |&parent: &TermId| matches!(projector.terms().op(parent), Op::Selector(..) | Op::Tester(_));
        if is_recursive && !projector.parents(variable, &literals).iter().any(looks_inside) {
            return Ok(false);
        }
        let value = projector.value(variable);
        let mut fields = projector.terms().args(value).to_vec();
        for field in &mut fields {
            *field = projector.fresh_like(*field);
        }
        let unfolded = projector.terms_mut().with_args(value, &fields);
        projector.define(variable, unfolded)?;
        Ok(true)
    }
}

/// Requires `other` to be equal to an application of a constructor, or to differ from it, by its tester and its fields.
fn compare_fields(projector: &mut Projector, built: TermId, constructor: u16, other: TermId, are_equal: bool) {
    let tester = projector.apply(Op::Tester(constructor), &[other]);
    if !projector.require_as_in_model(tester) {
        return;
    }
    let rebuilt = projector.terms_mut().rebuilt(other, constructor);
    let [fields, selected] = [built, rebuilt].map(|term| projector.terms().args(term).to_vec());
    if are_equal {
        for (field, selected) in fields.into_iter().zip(selected) {
            projector.require_equal(field, selected);
        }
    } else {
        projector.require_difference(&fields, &selected);
    }
}

/// Whether `part` is reached from `built` through constructors alone. The two then differ.
fn is_built_from(terms: &Terms, built: TermId, part: TermId) -> bool {
    let constructors = terms.subterms_unless(&[built], |term| !matches!(terms.op(term), Op::Constructor(_)));
    constructors.iter().any(|&term| terms.args(term).contains(&part))
}

/// A lower bound on the number of a datatype's values.
fn least_value_count(datatype: &Datatype) -> usize {
    let mut fields = datatype.constructors.iter().flat_map(|constructor| &constructor.fields);
    let is_infinite = datatype.is_recursive || fields.any(|(_, sort)| sort.is_numeric());
    if is_infinite { usize::MAX } else { datatype.constructors.len() }
}
