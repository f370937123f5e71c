//! Chooses, for each width, whether its words are taken for signed or for unsigned numbers.
//!
//! The other number of a word costs a case split on its sign, so the choice follows the operators that are used most.

use crate::terms::{Map, TermId, Terms, View, WordOp};

/// The word whose number the operator of `term` needs in a certain view, and that view.
fn preference(terms: &Terms, term: TermId) -> Option<(TermId, View)> {
    use WordOp::*;
    let op = terms.bit_vector_op(term)?;
    let view = match op {
        Concat | ZeroExtend(_) | Udiv | Urem | Lshr | Uaddo | Usubo | Umulo => View::Unsigned,
        And | Or | Xor | Nand | Nor | Xnor => View::Unsigned,
        SignExtend(_) | Sdiv | Srem | Smod | Ashr | Nego | Saddo | Ssubo | Smulo | Sdivo => View::Signed,
        _ => op.view().or(op.order().map(|order| order.0))?,
    };
    let word = *terms.args(term).last()?;
    (op != Concat || terms.bits(word).is_none()).then_some((word, view))
}

/// Gives a view to each width among the terms that has none. Where nothing speaks for either, sums are signed, so that
/// they do not wrap around at 0.
pub(super) fn choose_views(terms: &mut Terms, fresh: &[TermId]) {
    let is_open = |word: TermId| terms.is_bit_vector(word) && !terms.has_view(terms.width(word));
    let mut leads: Map<u32, i64> =
        fresh.iter().filter(|&&term| is_open(term)).map(|&term| (terms.width(term), 0)).collect();
    if leads.is_empty() {
        return;
    }
    let mut total = 0;
    for (word, view) in fresh.iter().filter_map(|&term| preference(terms, term)) {
        let vote = if view == View::Signed { 1 } else { -1 };
        leads.entry(terms.width(word)).and_modify(|lead| *lead += vote);
        total += vote;
    }
    let is_sum = |&term: &TermId| matches!(terms.bit_vector_op(term), Some(WordOp::Add | WordOp::Sub | WordOp::Neg));
    let by_default = total > 0 || (total == 0 && fresh.iter().any(is_sum));
    for (width, lead) in leads {
        let is_signed = width > 1 && if lead == 0 { by_default } else { lead > 0 };
        terms.set_view(width, if is_signed { View::Signed } else { View::Unsigned });
    }
}
