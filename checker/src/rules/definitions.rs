//! The numbered clauses that give each operator its meaning.

use dashu_ratio::RBig;
use maxdiff_certs::Op;

use super::{Clause, clause, literal};
use crate::error::{Result, refuse, require};
use crate::terms::sorts::{BOOL, INT, REAL};
use crate::terms::{Lit, Term, Terms, term};

pub(crate) fn definition(terms: &mut Terms, t: Term, case: usize) -> Result<Clause> {
    let (count, first_is_formula) = (terms.args(t).len(), terms.args(t).first().map(|&a| terms.sort(a)) == Some(BOOL));
    let argument = |terms: &Terms, k: usize| terms.lit(terms.args(t)[k]);
    let clause = match terms.op(t) {
        Op::And => conjunction(terms.lit(t), count, case, |k| Ok(argument(terms, k)))?,
        Op::Or => conjunction(!terms.lit(t), count, case, |k| Ok(!argument(terms, k)))?,
        Op::Implies => conjunction(!terms.lit(t), 2, case, |k| Ok([argument(terms, 0), !argument(terms, 1)][k]))?,
        Op::Distinct => conjunction(terms.lit(t), count * (count - 1) / 2, case, |k| unequal_pair(terms, t, k))?,
        Op::IsInt | Op::Divisible => conjunction(terms.lit(t), 1, case, |_| integrality(terms, t))?,
        Op::Eq if first_is_formula => equivalence(terms.lit(t), argument(terms, 0), argument(terms, 1), case),
        Op::Xor => equivalence(!terms.lit(t), argument(terms, 0), argument(terms, 1), case),
        _ => other(terms, t, case)?,
    };
    let Some(clause) = clause else { refuse!(Proof, "{} has no defining clause {case}", terms.sketch(t)) };
    Ok(clause)
}

/// `t ↔ c0 ∧ … ∧ cn-1`: first `¬t ∨ ck` for each k, then `t ∨ ¬c0 ∨ … ∨ ¬cn-1`
fn conjunction(t: Lit, n: usize, case: usize, mut c: impl FnMut(usize) -> Result<Lit>) -> Result<Option<Clause>> {
    Ok(match case {
        _ if case < n => Some(vec![!t, c(case)?]),
        _ if case == n => Some((0..n).map(|k| Ok(!c(k)?)).chain([Ok(t)]).collect::<Result<_>>()?),
        _ => None,
    })
}

/// `t ↔ (a ↔ b)`
fn equivalence(t: Lit, a: Lit, b: Lit, case: usize) -> Option<Clause> {
    [[!t, !a, b], [!t, a, !b], [t, a, b], [t, !a, !b]].get(case).map(Clause::from)
}

/// `ti ≠ tj` for the k-th pair i < j of the arguments, in lexicographic order
fn unequal_pair(terms: &mut Terms, distinct: Term, mut k: usize) -> Result<Lit> {
    let mut rest = terms.args(distinct);
    while k >= rest.len() - 1 {
        k -= rest.len() - 1;
        rest = &rest[1..];
    }
    terms.budget.spend((terms.args(distinct).len() - rest.len()) / 32)?;
    let (a, b) = (rest[0], rest[k + 1]);
    Ok(literal!(terms, (Not (Eq a b))))
}

/// `a = to_real(to_int(a))` for `is_int(a)`, and `a mod k = 0` for `divisible(a, k)`
fn integrality(terms: &mut Terms, t: Term) -> Result<Lit> {
    let a = terms.args(t)[0];
    Ok(match terms.args(t).get(1) {
        None => literal!(terms, (Eq a (ToReal (ToInt a)))),
        Some(&k) => literal!(terms, (Eq (Mod a k) { terms.numeral(&RBig::ZERO, INT)? })),
    })
}

fn other(terms: &mut Terms, t: Term, case: usize) -> Result<Option<Clause>> {
    require!(!terms.is_opaque(t), Proof, "a nonlinear term or a division by zero has no definition");
    let (sort, op, args) = (terms.sort(t), terms.op(t).clone(), terms.args(t).to_vec());
    Ok(Some(match (op, &args[..], case) {
        (Op::True, [], 0) => clause!(terms, t),
        (Op::False, [], 0) => clause!(terms, (Not t)),
        (Op::Eq, &[a, b], 0) if matches!(terms.sort(a), INT | REAL) => clause!(terms, t or (Lt a b) or (Lt b a)),
        (Op::Ite, &[c, a, _], 0) if sort == BOOL => clause!(terms, (Not t) or (Not c) or a),
        (Op::Ite, &[c, _, b], 1) if sort == BOOL => clause!(terms, (Not t) or c or b),
        (Op::Ite, &[c, a, _], 2) if sort == BOOL => clause!(terms, t or (Not c) or (Not a)),
        (Op::Ite, &[c, _, b], 3) if sort == BOOL => clause!(terms, t or c or (Not b)),
        (Op::Ite, &[c, a, _], 0) => clause!(terms, (Not c) or (Eq t a)),
        (Op::Ite, &[c, _, b], 1) => clause!(terms, c or (Eq t b)),
        (Op::Div, &[a, k], 0) => clause!(terms, (Le (Mul k t) a)),
        (Op::Div, &[a, k], 1) => clause!(terms, (Lt a (Add (Mul k t) (Abs k)))),
        (Op::Mod, &[a, k], 0) => clause!(terms, (Eq a (Add (Mul k (Div a k)) t))),
        (Op::Abs, &[a], 0) => clause!(terms, (Lt a { terms.numeral(&RBig::ZERO, sort)? }) or (Eq t a)),
        (Op::Abs, &[a], 1) => clause!(terms, (Not (Lt a { terms.numeral(&RBig::ZERO, sort)? })) or (Eq t (Sub a))),
        (Op::ToInt, &[a], 0) => clause!(terms, (Le (ToReal t) a)),
        (Op::ToInt, &[a], 1) => clause!(terms, (Lt a (Add (ToReal t) { terms.numeral(&RBig::ONE, REAL)? }))),
        _ => return Ok(None),
    }))
}
