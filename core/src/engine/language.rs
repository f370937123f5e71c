//! Which of the paper's index theories a problem needs.

use crate::terms::{Linear, Op, SortId, TermId, Terms, Theory};

/// The narrowest theory at least as wide as `declared` that can state the formulas.
pub(crate) fn language(terms: &Terms, declared: Theory, formulas: &[TermId]) -> Theory {
    if !matches!(declared, Theory::To | Theory::Idl) {
        return declared;
    }
    terms.subterms(formulas).into_iter().map(|term| needed_by(terms, term)).fold(declared, Theory::max)
}

fn is_difference(form: &Linear) -> bool {
    match &form.monomials[..] {
        [] => true,
        [(_, only)] => only.is_unit(),
        [(_, first), (_, second)] => first.is_unit() && (first + second).is_zero(),
        _ => false,
    }
}

/// What the top operator of a term needs.
fn needed_by(terms: &Terms, term: TermId) -> Theory {
    let integers: Vec<_> = terms.args(term).iter().copied().filter(|&arg| terms.sort(arg) == SortId::INT).collect();
    let is_offset = |&arg: &TermId| {
        let form = terms.linear(arg);
        form.monomials.len() < 2 && form.monomials.iter().all(|monomial| monomial.1.is_one())
    };
    let fits = match terms.op(term) {
        _ if terms.sort(term) == SortId::REAL || terms.is_bit_vector(term) || terms.is_nonlinear(term) => false,
        Op::Add | Op::Sub | Op::Mul => return Theory::Idl,
        Op::Numeral(_) if !terms.linear(term).constant.is_zero() => return Theory::Idl,
        Op::Div | Op::Mod | Op::Abs | Op::ToInt | Op::IsInt | Op::Divisible => false,
        Op::Select | Op::Store | Op::Ite | Op::Apply(_) => integers.iter().all(is_offset),
        op if op.is_injective() => integers.iter().all(is_offset),
        _ => (0..integers.len())
            .all(|n| integers[..n].iter().all(|&other| is_difference(&terms.difference(integers[n], other)))),
    };
    if fits { Theory::To } else { Theory::Lia }
}
