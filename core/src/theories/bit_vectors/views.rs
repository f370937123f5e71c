//! Chooses, for each width, whether its bit-vectors are taken for signed or for unsigned numbers.
//!
//! The other number of a bit-vector costs a case split on its sign, so the choice follows the operators that are used most.

use crate::budget::Budget;
use crate::options::Heuristic;
use crate::terms::{Map, TermId, Terms, View, WordOp};
use crate::theories::model::Candidate;

/// By width: which of their two numbers a search takes bit-vectors for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Views(Map<u32, View>);

impl Views {
    pub(super) fn of(&self, terms: &Terms, term: TermId) -> View {
        self.0.get(&terms.width(term)).copied().unwrap_or(View::Unsigned)
    }
}

impl Candidate {
    pub(super) fn view(&self, term: TermId) -> View {
        self.strategy.views.of(&self.ground.terms, term)
    }
}

/// The bit-vector whose number the operator of `term` needs in a certain view, and that view.
fn preference(terms: &Terms, term: TermId) -> Option<(TermId, View)> {
    use WordOp::*;
    let op = terms.bit_vector_op(term)?;
    let view = match op {
        Concat | ZeroExtend(_) | Udiv | Urem | Lshr | Uaddo | Usubo | Umulo => View::Unsigned,
        And | Or | Xor | Nand | Nor | Xnor => View::Unsigned,
        SignExtend(_) | Sdiv | Srem | Smod | Ashr | Nego | Saddo | Ssubo | Smulo | Sdivo => View::Signed,
        _ => op.view().or(op.order().map(|order| order.0))?,
    };
    let vector = *terms.args(term).last()?;
    (op != Concat || terms.bits(vector).is_none()).then_some((vector, view))
}

/// Gives a view to each width among the terms that has none. Where nothing speaks for either, sums are signed, so that
/// they do not wrap around at 0.
pub(super) fn choose_views(views: &mut Views, terms: &Terms, fresh: &[TermId], budget: &Budget) {
    let is_open = |vector: TermId| terms.is_bit_vector(vector) && !views.0.contains_key(&terms.width(vector));
    // By width: how many more operators are signed than unsigned.
    let mut leads: Map<u32, i64> =
        fresh.iter().filter(|&&term| is_open(term)).map(|&term| (terms.width(term), 0)).collect();
    if leads.is_empty() {
        return;
    }
    let mut total = 0;
    for (vector, view) in fresh.iter().filter_map(|&term| preference(terms, term)) {
        let vote = if view == View::Signed { 1 } else { -1 };
        leads.entry(terms.width(vector)).and_modify(|lead| *lead += vote);
        total += vote;
    }
    let is_sum = |&term: &TermId| matches!(terms.bit_vector_op(term), Some(WordOp::Add | WordOp::Sub | WordOp::Neg));
    let by_default = total > 0 || (total == 0 && fresh.iter().any(is_sum));
    for (width, lead) in leads {
        let is_signed = width > 1 && if lead == 0 { by_default } else { lead > 0 };
        views.0.insert(
            width,
            if is_signed && budget.allows(Heuristic::SignedViews) { View::Signed } else { View::Unsigned },
        );
    }
}
