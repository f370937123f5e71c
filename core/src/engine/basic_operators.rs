//! Writes interpolants with the basic operators: those that even Theta's reader takes in their true meaning.
//!
//! This comes before the final proofs, so a certificate is about the formulas as they are printed.

use crate::budget::Stop;
use crate::terms::{Map, Number, Op, TermId, Terms};
use crate::theories::PLUGINS;

/// Equivalent formulas. Only atoms and terms change, so a proof about the connectives still fits them.
pub(super) fn in_basic_operators(terms: &mut Terms, formulas: &[TermId]) -> Result<Vec<TermId>, Stop> {
    let mut images: Map<TermId, TermId> = Map::default();
    for term in terms.subterms(formulas) {
        let args: Vec<_> = terms.args(term).iter().map(|arg| images[arg]).collect();
        let rebuilt = terms.with_args(term, &args);
        let mut image = rewrite_top(terms, rebuilt);
        for plugin in PLUGINS {
            image = plugin.in_basic_operators(terms, image)?;
        }
        images.insert(term, image);
    }
    Ok(formulas.iter().map(|formula| images[formula]).collect())
}

/// For the operators of the core theory and of arithmetic.
fn rewrite_top(terms: &mut Terms, term: TermId) -> TermId {
    let args = terms.args(term).to_vec();
    match (terms.op(term), &args[..]) {
        (Op::Sub, [first, subtracted @ ..]) if subtracted.len() > 1 => {
            let sum = terms.apply(Op::Add, subtracted);
            terms.apply(Op::Sub, &[*first, sum])
        }
        (Op::Distinct, _) => disequalities(terms, &args),
        (Op::Abs, &[number]) => {
            let zero = terms.numeral(Number::ZERO, terms.sort(number));
            let (is_negative, negation) = (terms.apply(Op::Lt, &[number, zero]), terms.apply(Op::Sub, &[number]));
            terms.apply(Op::Ite, &[is_negative, negation, number])
        }
        (Op::Divisible, &[number, _]) => {
            let (remainder, zero) = (terms.apply(Op::Mod, &args), terms.numeral(Number::ZERO, terms.sort(number)));
            terms.apply(Op::Eq, &[remainder, zero])
        }
        (Op::IsInt, &[number]) => {
            let floor = terms.apply(Op::ToInt, &[number]);
            let floor = terms.apply(Op::ToReal, &[floor]);
            terms.apply(Op::Eq, &[floor, number])
        }
        _ => term,
    }
}

fn disequalities(terms: &mut Terms, args: &[TermId]) -> TermId {
    let mut literals = Vec::new();
    for (position, &later) in args.iter().enumerate() {
        for &earlier in &args[..position] {
            let equality = terms.apply(Op::Eq, &[earlier, later]);
            literals.push(terms.apply(Op::Not, &[equality]));
        }
    }
    if let [only] = literals[..] { only } else { terms.apply(Op::And, &literals) }
}
