//! Lists of candidates, in which equal ones look the same.

use super::memory::reads;
use crate::terms::{Map, Number, Op, Order, Set, Sort, Substitution, Term, Terms, substitution};
use crate::tuning::MOST_VARIABLES;
use crate::witness::Conjunct;

/// The variables that all candidates share: a first and a second one of each sort.
#[derive(Default)]
pub(super) struct SharedVariables(Map<(Sort, usize), Term>);

impl SharedVariables {
    /// Renames `variables` in `formulas` to shared ones, in their order. Returns those of them that occur.
    pub(super) fn adopt(&mut self, terms: &mut Terms, variables: &[Term], formulas: &mut [Term]) -> Vec<Term> {
        let occurring = terms.variables(formulas);
        let own: Vec<_> = variables.iter().copied().filter(|variable| occurring.contains(variable)).collect();
        let mut shared = Vec::new();
        for (position, &variable) in own.iter().enumerate() {
            let sort = terms.sort(variable);
            shared.push(*self.0.entry((sort, position)).or_insert_with(|| terms.variable(sort)));
        }
        let mut images = substitution(&own, &shared);
        for formula in formulas {
            *formula = terms.substitute(*formula, &mut images);
        }
        shared
    }
}

/// The candidates for one location, each once, in the order in which they were proposed.
#[derive(Clone, Default)]
pub(super) struct CandidateList {
    pub(super) list: Vec<Conjunct>,
    formulas: Set<Term>,
}

impl CandidateList {
    pub(super) fn add(&mut self, terms: &mut Terms, shared: &mut SharedVariables, candidate: Conjunct) {
        let mut formulas = [without_offsets(terms, &candidate)];
        let variables = shared.adopt(terms, &candidate.variables, &mut formulas);
        if formulas[0] != Term::TRUE && variables.len() <= MOST_VARIABLES && self.formulas.insert(formulas[0]) {
            self.list.push(Conjunct { variables, formula: formulas[0] });
        }
    }
}

/// Shifts each integer variable so that the greatest index that it is part of has no constant: `a[k]` for `a[k - 1]`.
fn without_offsets(terms: &mut Terms, candidate: &Conjunct) -> Term {
    let indexes: Vec<_> = reads(terms, &[candidate.formula]).into_iter().flat_map(|cell| cell.indexes).collect();
    let mut shifts = Substitution::default();
    for &variable in
        candidate.variables.iter().filter(|&&variable| terms.sort(variable) == Sort::INT).collect::<Vec<_>>()
    {
        let forms = indexes.iter().filter(|&&index| terms.sort(index) == Sort::INT).map(|&index| terms.linear(index));
        let offsets =
            forms.filter(|form| form.coefficient(variable).is_some_and(Number::is_one)).map(|form| form.constant);
        if let Some(offset) = offsets.max() {
            shifts.insert(variable, terms.shift(variable, &-offset));
        }
    }
    terms.substitute(candidate.formula, &mut shifts)
}

/// `∀ variables. guards → fact`
pub(super) fn guarded(terms: &mut Terms, variables: &[Term], guards: &[Term], fact: Term) -> Conjunct {
    let all = terms.and(guards);
    let literals = terms.conjuncts(all);
    let outside = terms.not_all(&literals);
    Conjunct { variables: variables.to_vec(), formula: terms.or(&[outside, fact]) }
}

/// The inequalities that an equality of numbers or bit-vectors implies. Any other literal has none.
pub(super) fn inequalities(terms: &mut Terms, literal: Term) -> Vec<Term> {
    let (Op::Eq, &[a, b]) = (terms.op(literal), terms.args(literal)) else { return Vec::new() };
    let orders = match terms.sort(a) {
        sort if sort.is_numeric() => &[Order::Integer][..],
        sort if terms.width(sort).is_some() => &[Order::Signed, Order::Unsigned],
        _ => &[],
    };
    orders.iter().flat_map(|&order| [terms.at_most_in(order, a, b), terms.at_most_in(order, b, a)]).collect()
}
