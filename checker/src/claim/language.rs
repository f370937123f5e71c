//! The interpolants have no more arithmetic than the theory or the problem has.

use dashu_ratio::RBig;
use maxdiff_certs::{Op, Theory};

use super::Interpolation;
use crate::error::{Result, require};
use crate::terms::sorts::{INT, REAL};
use crate::terms::{Term, Terms};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Language {
    TotalOrder,
    Differences,
    Linear,
}

pub(crate) fn check(terms: &Terms, claim: &Interpolation) -> Result<()> {
    let declared = match claim.query.theory {
        Theory::MaxdiffTo => Language::TotalOrder,
        Theory::MaxdiffIdl => Language::Differences,
        Theory::SmtLib | Theory::MaxdiffLia | Theory::MaxdiffLra => return Ok(()),
    };
    let used = language(terms, &claim.interpolants)?;
    if used > declared {
        let allowed = declared.max(language(terms, &claim.query.formulas())?);
        let name = if allowed == Language::TotalOrder { "a total order" } else { "difference logic" };
        require!(used <= allowed, Language, "an interpolant has more arithmetic than {name}");
    }
    Ok(())
}

/// The narrowest language that has all of `formulas`.
fn language(terms: &Terms, formulas: &[Term]) -> Result<Language> {
    use Op::*;
    let mut language = Language::TotalOrder;
    let subterms = terms.subterms(formulas)?;
    for &term in &subterms {
        match terms.op(term) {
            RealDiv | Div | Mod | Abs | ToReal | ToInt | IsInt | Divisible => return Ok(Language::Linear),
            _ if terms.sort(term) == REAL || terms.width(term).is_some() || terms.is_nonlinear(term) => {
                return Ok(Language::Linear);
            }
            Int(text) if text == "0" => {}
            Int(_) | Add | Sub | Mul => language = Language::Differences,
            _ => {}
        }
    }
    if language == Language::Differences {
        for term in subterms {
            if !is_in_difference_logic(terms, term)? {
                return Ok(Language::Linear);
            }
        }
    }
    Ok(language)
}

/// Whether the arguments of `term` differ by `x - y + c` if it compares them, and are `x + c` if it passes them on.
fn is_in_difference_logic(terms: &Terms, term: Term) -> Result<bool> {
    let args: Vec<Term> = terms.args(term).iter().copied().filter(|&arg| terms.sort(arg) == INT).collect();
    let signs = |a: Term, b: Option<Term>| -> Result<Option<(usize, usize)>> {
        let leaves = terms.linear(a, b)?.leaves;
        let count = |coefficient: RBig| leaves.iter().filter(|leaf| leaf.1 == coefficient).count();
        Ok(Some((count(RBig::ONE), count(RBig::NEG_ONE))).filter(|(plus, minus)| plus + minus == leaves.len()))
    };
    for (position, &a) in args.iter().enumerate() {
        match terms.op(term) {
            Op::Le | Op::Lt | Op::Ge | Op::Gt | Op::Eq | Op::Distinct => {
                for &b in &args[..position] {
                    let Some((0..=1, 0..=1)) = signs(a, Some(b))? else { return Ok(false) };
                }
            }
            Op::Select | Op::Store | Op::Ite | Op::Apply(_) => {
                let Some((0..=1, 0)) = signs(a, None)? else { return Ok(false) };
            }
            _ => {}
        }
    }
    Ok(true)
}
