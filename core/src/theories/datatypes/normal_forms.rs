//! Normal forms of datatypes: what is known of a constructor's application is folded.

use crate::rewrite::{Rewriter, TheoryNormalForms};
use crate::terms::{Op, Set, TermId, Terms};

pub(super) struct DatatypeNormalForms;

impl TheoryNormalForms for DatatypeNormalForms {
    fn application(&self, rewriter: &mut Rewriter, term: TermId, args: &[TermId]) -> Option<TermId> {
        let op @ (Op::Selector(..) | Op::Tester(_)) = rewriter.terms.op(term) else { return None };
        Some(member(rewriter, op, args[0]))
    }

    fn equality(&self, rewriter: &mut Rewriter, a: TermId, b: TermId) -> Option<TermId> {
        if rewriter.terms.is_data(a) { Some(equality(rewriter, a, b)) } else { None }
    }
}

/// The normal form of a selector or a tester on a normal argument. It moves into an `ite` if a branch then folds.
fn member(rewriter: &mut Rewriter, op: Op, t: TermId) -> TermId {
    let terms = &mut rewriter.terms;
    let (Op::Ite, &[condition, a, b]) = (terms.op(t), terms.args(t)) else { return folded(terms, op, t) };
    if terms.fold_data(op, a).is_none() && terms.fold_data(op, b).is_none() {
        return folded(terms, op, t);
    }
    match [a, b].map(|branch| folded(terms, op, branch)) {
        [a, TermId::FALSE] => rewriter.and(&[condition, a]),
        [TermId::FALSE, b] => {
            let denied = rewriter.not(condition);
            rewriter.and(&[denied, b])
        }
        [a, b] => rewriter.ite(condition, a, b),
    }
}

fn folded(terms: &mut Terms, op: Op, t: TermId) -> TermId {
    match terms.fold_data(op, t) {
        Some(value) => value,
        None if matches!(op, Op::Tester(_)) && terms.datatype_of(t).constructors.len() == 1 => TermId::TRUE,
        None => terms.apply(op, &[t]),
    }
}

/// The normal form of `a = b`, for two different normal terms.
fn equality(rewriter: &mut Rewriter, a: TermId, b: TermId) -> TermId {
    let (mut pairs, mut parts) = (vec![(a, b)], Vec::new());
    let mut seen = Set::default();
    while let Some((a, b)) = pairs.pop() {
        let (a, b) = (a.min(b), a.max(b));
        if !seen.insert((a, b)) {
            continue;
        }
        let terms = &mut rewriter.terms;
        match (terms.op(a), terms.op(b)) {
            _ if !terms.is_data(a) => parts.push(rewriter.equal(a, b)),
            (Op::Constructor(k), Op::Constructor(l)) if k != l => return TermId::FALSE,
            (Op::Constructor(_), Op::Constructor(_)) => pairs.extend(terms.differing_arguments(a, b)),
            (_, Op::Constructor(k)) if is_rebuilt(terms, b, a) => parts.push(member(rewriter, Op::Tester(k), a)),
            _ => parts.push(terms.apply(Op::Eq, &[a, b])),
        }
    }
    rewriter.and(&parts)
}

/// Whether `built` is a constructor of the fields of `t`, and has some.
fn is_rebuilt(terms: &Terms, built: TermId, t: TermId) -> bool {
    let (Op::Constructor(k), args) = (terms.op(built), terms.args(built)) else { return false };
    let is_field = |(j, &arg)| terms.op(arg) == Op::Selector(k, j) && terms.args(arg) == [t];
    !args.is_empty() && (0..).zip(args).all(is_field)
}
