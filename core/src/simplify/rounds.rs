//! Repeats the passes of simplification for as long as they gain.

use std::sync::Arc;

use super::context::Pass;
use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, InterpolationOptions};
use crate::rewrite::Rewriter;
use crate::terms::TermId;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Thoroughness {
    Full,
    /// Fewer rounds, and the largest shared parts are not entered.
    Rough,
}

/// An equivalent normal formula that is no larger.
pub(crate) fn simplify(rewriter: &mut Rewriter, formula: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    simplify_in_rounds(rewriter, formula, Thoroughness::Full, budget)
}

/// The same with less effort while the formula is large, for one of which a proof will drop most.
pub(crate) fn simplify_roughly(rewriter: &mut Rewriter, formula: TermId, budget: &mut Budget) -> Result<TermId, Stop> {
    simplify_in_rounds(rewriter, formula, Thoroughness::Rough, budget)
}

fn simplify_in_rounds(
    rewriter: &mut Rewriter,
    formula: TermId,
    effort_if_large: Thoroughness,
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    if !rewriter.terms.is_junction(formula) || !budget.allows(Heuristic::ContextualSimplification) {
        return Ok(formula);
    }
    let options = Arc::clone(budget.options());
    let options = &options.interpolation;
    let mut best = Smallest { formula, size: rewriter.terms.size(&[formula]) };
    for round in 0..options.simplification_rounds {
        let effort = if best.size > options.large_formula { effort_if_large } else { Thoroughness::Full };
        if effort == Thoroughness::Rough && round >= options.rough_simplification_rounds {
            break;
        }
        let before = best;
        best.run_round(rewriter, effort, options, budget)?;
        let has_gained_little = (before.size - best.size) * options.least_gain_divisor < best.size;
        if best.formula == before.formula || (best.size > options.large_formula && has_gained_little) {
            break;
        }
    }
    Ok(best.formula)
}

/// The smallest of the equivalent formulas so far.
#[derive(Clone, Copy)]
struct Smallest {
    formula: TermId,
    size: usize,
}

impl Smallest {
    fn run_round(
        &mut self,
        rewriter: &mut Rewriter,
        effort: Thoroughness,
        options: &InterpolationOptions,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let [small, large] = options.entered_shared_sizes;
        let limits: &[u64] = if effort == Thoroughness::Rough { &[0, small] } else { &[0, small, large] };
        for &largest_entered in limits {
            if largest_entered > 0 && !budget.allows(Heuristic::EnterSharedParts) {
                break;
            }
            let allowance = options.least_pass_work + options.pass_work_per_size * self.size as u64;
            let pass = |budget: &mut Budget| Pass::new(rewriter, largest_entered, budget).run(self.formula);
            let Some(simplified) = budget.attempt(allowance, pass)? else { break };
            self.offer(rewriter, simplified.formula);
            if !simplified.had_shared_parts {
                break;
            }
        }
        Ok(())
    }

    fn offer(&mut self, rewriter: &Rewriter, formula: TermId) {
        let size = rewriter.terms.size(&[formula]);
        if size <= self.size {
            *self = Self { formula, size };
        }
    }
}
