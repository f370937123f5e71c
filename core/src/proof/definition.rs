//! The clauses that give an operator its meaning, numbered as in the certificate format.

use super::Literal;
use crate::terms::{Number, Op, SortId, TermId, Terms};

/// The clauses that define the top operator of `term`; none for a free one. `term` is no `not`.
pub(crate) fn definition(terms: &mut Terms, term: TermId) -> Vec<Vec<Literal>> {
    if terms.sort(term) == SortId::BOOL { connective(terms, term) } else { function(terms, term) }
}

/// `whole ↔ part1 ∧ … ∧ partn`: a clause for each part, and then the converse.
fn conjunction(whole: Literal, parts: Vec<Literal>) -> Vec<Vec<Literal>> {
    let mut clauses: Vec<_> = parts.iter().map(|&part| vec![!whole, part]).collect();
    let mut converse = vec![whole];
    converse.extend(parts.iter().map(|&part| !part));
    clauses.push(converse);
    clauses
}

/// `t ↔ (a ↔ b)`
fn equivalence(t: Literal, a: Literal, b: Literal) -> Vec<Vec<Literal>> {
    vec![vec![!t, !a, b], vec![!t, a, !b], vec![t, a, b], vec![t, !a, !b]]
}

fn connective(terms: &mut Terms, term: TermId) -> Vec<Vec<Literal>> {
    let t = Literal::new(term, true);
    let args = terms.args(term).to_vec();
    let parts = |terms: &mut Terms| args.iter().map(|&arg| Literal::of(terms, arg)).collect::<Vec<_>>();
    match (terms.op(term), &args[..]) {
        (Op::True, _) => vec![vec![t]],
        (Op::False, _) => vec![vec![!t]],
        (Op::And, _) => conjunction(t, parts(terms)),
        (Op::Or, _) => conjunction(!t, parts(terms).into_iter().map(|part| !part).collect()),
        (Op::Implies, &[a, b]) => conjunction(!t, vec![Literal::of(terms, a), !Literal::of(terms, b)]),
        (Op::Distinct, _) => {
            let mut disequalities = Vec::new();
            for (position, &a) in args.iter().enumerate() {
                disequalities.extend(args[position + 1..].iter().map(|&b| !Literal::equal(terms, a, b)));
            }
            conjunction(t, disequalities)
        }
        (Op::Xor, &[a, b]) => equivalence(!t, Literal::of(terms, a), Literal::of(terms, b)),
        (Op::Eq, &[a, b]) if terms.sort(a) == SortId::BOOL => {
            equivalence(t, Literal::of(terms, a), Literal::of(terms, b))
        }
        (Op::Eq, &[a, b]) if terms.sort(a).is_numeric() => {
            vec![vec![t, Literal::less(terms, a, b), Literal::less(terms, b, a)]]
        }
        (Op::Ite, &[c, a, b]) => {
            let [c, a, b] = [c, a, b].map(|arg| Literal::of(terms, arg));
            vec![vec![!t, !c, a], vec![!t, c, b], vec![t, !c, !a], vec![t, c, !b]]
        }
        (Op::IsInt, &[a]) => {
            let floor = terms.apply(Op::ToInt, &[a]);
            let floor = terms.apply(Op::ToReal, &[floor]);
            conjunction(t, vec![Literal::equal(terms, a, floor)])
        }
        (Op::Divisible, &[a, k]) => {
            let (remainder, zero) = (terms.apply(Op::Mod, &[a, k]), terms.numeral(Number::ZERO, SortId::INT));
            conjunction(t, vec![Literal::equal(terms, remainder, zero)])
        }
        _ => match terms.defining_condition(term) {
            Some(condition) => conjunction(t, vec![Literal::of(terms, condition)]),
            None => Vec::new(),
        },
    }
}

/// `low ≤ a < low + width`
fn between(terms: &mut Terms, a: TermId, low: TermId, width: TermId) -> Vec<Vec<Literal>> {
    let high = terms.apply(Op::Add, &[low, width]);
    vec![vec![Literal::new(terms.apply(Op::Le, &[low, a]), true)], vec![Literal::less(terms, a, high)]]
}

fn function(terms: &mut Terms, t: TermId) -> Vec<Vec<Literal>> {
    match (terms.op(t), terms.args(t)) {
        (Op::Ite, &[c, a, b]) => {
            let c = Literal::of(terms, c);
            vec![vec![!c, Literal::equal(terms, t, a)], vec![c, Literal::equal(terms, t, b)]]
        }
        (Op::Div, &[a, k]) if terms.divisor(t).is_some() => {
            let (low, width) = (terms.apply(Op::Mul, &[k, t]), terms.apply(Op::Abs, &[k]));
            between(terms, a, low, width)
        }
        (Op::Mod, &[a, k]) if terms.divisor(t).is_some() => {
            let quotient = terms.apply(Op::Div, &[a, k]);
            let multiple = terms.apply(Op::Mul, &[k, quotient]);
            let sum = terms.apply(Op::Add, &[multiple, t]);
            vec![vec![Literal::equal(terms, a, sum)]]
        }
        (Op::Abs, &[a]) => {
            let (zero, negated) = (terms.numeral(Number::ZERO, terms.sort(a)), terms.apply(Op::Sub, &[a]));
            let negative = Literal::less(terms, a, zero);
            vec![vec![negative, Literal::equal(terms, t, a)], vec![!negative, Literal::equal(terms, t, negated)]]
        }
        (Op::ToInt, &[a]) => {
            let (low, one) = (terms.apply(Op::ToReal, &[t]), terms.numeral(Number::ONE, SortId::REAL));
            between(terms, a, low, one)
        }
        _ => Vec::new(),
    }
}
