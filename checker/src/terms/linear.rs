//! The linear form of an arithmetic term.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use maxdiff_certs::Op;

use super::{Term, Terms};
use crate::error::Result;

/// `constant + Σ coefficient · leaf`, with distinct leaves and no coefficient zero.
pub(crate) struct Linear {
    pub(crate) constant: RBig,
    pub(crate) leaves: Vec<(Term, RBig)>,
}

impl Terms {
    /// Whether this is arithmetic that counts as a free function: it is nonlinear, or divides by zero.
    pub(crate) fn is_opaque(&self, term: Term) -> bool {
        let is_division = matches!(self.op(term), Op::RealDiv | Op::Div | Op::Mod);
        self.is_nonlinear(term) || (is_division && self.value(self.args(term)[1]).is_some_and(RBig::is_zero))
    }

    /// Whether a linear form goes through this term.
    pub(crate) fn is_linear_operation(&self, term: Term) -> bool {
        let is_scaling = matches!(self.op(term), Op::Add | Op::Sub | Op::Mul | Op::RealDiv | Op::ToReal);
        is_scaling && self.value(term).is_none() && !self.is_opaque(term)
    }

    /// The linear form of `term - subtracted`.
    ///
    /// Weights flow from terms down to their arguments. Taking the latest term first visits each one once, with its
    /// whole weight, and builds no form for the sums on the way.
    pub(crate) fn linear(&self, term: Term, subtracted: Option<Term>) -> Result<Linear> {
        let budget = &self.budget;
        let add = |weights: &mut BTreeMap<Term, RBig>, term: Term, weight: &RBig| {
            let total = weights.entry(term).or_default();
            budget.sum(total, weight).map(|sum| *total = sum)
        };
        let mut weights = BTreeMap::from([(term, RBig::ONE)]);
        if let Some(subtracted) = subtracted {
            add(&mut weights, subtracted, &RBig::NEG_ONE)?;
        }
        let mut form = Linear { constant: RBig::ZERO, leaves: Vec::new() };
        while let Some((term, weight)) = weights.pop_last() {
            if let Some(value) = self.value(term) {
                form.constant = budget.sum(&form.constant, &budget.product(&weight, value)?)?;
                continue;
            }
            match (self.op(term), self.args(term)) {
                _ if weight.is_zero() => {}
                _ if !self.is_linear_operation(term) => form.leaves.push((term, weight)),
                (Op::Add | Op::ToReal, args) => args.iter().try_for_each(|&arg| add(&mut weights, arg, &weight))?,
                (Op::Sub, &[arg]) => add(&mut weights, arg, &-weight)?,
                (Op::Sub, [first, rest @ ..]) => {
                    add(&mut weights, *first, &weight)?;
                    rest.iter().try_for_each(|&arg| add(&mut weights, arg, &-&weight))?;
                }
                (Op::Mul, args) => {
                    let mut constants = args.iter().filter_map(|&arg| self.value(arg));
                    let weight = constants.try_fold(weight, |weight, factor| budget.product(&weight, factor))?;
                    let mut the_other_factor = args.iter().filter(|&&arg| self.value(arg).is_none());
                    the_other_factor.try_for_each(|&arg| add(&mut weights, arg, &weight))?;
                }
                (_, quotient) => {
                    let divisor = self.value(quotient[1]).expect("a division by a constant");
                    add(&mut weights, quotient[0], &budget.product(&weight, &(RBig::ONE / divisor))?)?;
                }
            }
        }
        Ok(form)
    }
}
