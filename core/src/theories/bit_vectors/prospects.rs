//! Whether some formulas can be searched bit by bit, and what that promises.

use super::circuits::is_about_numbers;
use crate::options::Options;
use crate::terms::{Op, Set, TermId, Terms, WordOp};

#[derive(Default)]
pub(crate) struct Prospects {
    /// Roughly how many gates the circuit has; 0 without bit-vectors.
    pub(crate) gates: u64,
    /// Whether an operator is not linear in the numbers, or cuts a bit-vector.
    pub(crate) has_bit_operators: bool,
    pub(crate) has_arrays: bool,
}

/// `None` if the formulas have too many bits, sorts with cases, products of integers, or conversions that do more than
/// compare bit-vectors.
pub(crate) fn prospects(terms: &Terms, formulas: &[TermId], options: &Options) -> Option<Prospects> {
    use WordOp::*;
    let (mut numbers, mut prospects) = (Set::default(), Prospects::default());
    for term in terms.subterms(formulas) {
        let args = terms.args(term);
        if terms.has_cases(term) || terms.is_nonlinear(term) {
            return None;
        }
        let has_number = args.iter().any(|arg| numbers.contains(arg));
        if terms.bit_vector_of_number(term).is_some() || (has_number && terms.is_sum(term)) {
            numbers.insert(term);
        } else if (has_number && !is_about_numbers(terms, term)) || matches!(terms.op(term), Op::BitVector(IntToBv(_)))
        {
            return None;
        }
        let width = u64::from(args.iter().chain([&term]).map(|&vector| terms.width(vector)).max().unwrap_or(0));
        let literal = args.iter().rev().find_map(|&arg| terms.bits(arg));
        prospects.gates += width
            * match (terms.bit_vector_op(term), literal) {
                (Some(Mul | Udiv | Urem | Sdiv | Srem | Smod), Some(factor)) => {
                    3 + (factor.bits() as u64).min(width / 2)
                }
                (Some(Mul | Shl | Lshr | Ashr), None) => 2 * width,
                (Some(Add | Sub), _) => 3 * (args.len() as u64 - 1),
                _ => 1,
            };
        prospects.has_arrays |= terms.is_array(term);
        prospects.has_bit_operators |= terms.bit_vector_op(term).is_some_and(|op| {
            let is_linear =
                matches!(op, Add | Sub | Neg | ZeroExtend(_) | SignExtend(_)) || (op == Mul && literal.is_some());
            !is_linear && !op.is_linear_predicate() && op.view().is_none()
        });
    }
    (prospects.gates <= options.theories.most_gates).then_some(prospects)
}
