//! The interpolants bring in no products of variables, and no integers among words.

use maxdiff_certs::Op;
use maxdiff_certs::format2::WordOp;

use super::Interpolation;
use crate::error::{Result, require};
use crate::terms::sorts::INT;
use crate::terms::{Term, Terms};

pub(crate) fn check(terms: &Terms, claim: &Interpolation) -> Result<()> {
    let (problem, interpolants) = (terms.subterms(&claim.query.formulas())?, terms.subterms(&claim.interpolants)?);
    let has_products = |subterms: &[Term]| subterms.iter().any(|&term| terms.is_nonlinear(term));
    require!(!has_products(&interpolants) || has_products(&problem), Language, "only an interpolant is nonlinear");
    if problem.iter().any(|&term| terms.width(term).is_some()) && problem.iter().all(|&term| terms.sort(term) != INT) {
        for term in interpolants {
            let converts =
                matches!(terms.word_op(term), Some(WordOp::IntToBv(_) | WordOp::UbvToInt | WordOp::SbvToInt));
            require!(!converts && !matches!(terms.op(term), Op::Int(_)), Language, "only an interpolant has integers");
        }
    }
    Ok(())
}
