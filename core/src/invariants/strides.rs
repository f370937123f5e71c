//! Finds counters that move together: where a step adds `a` to `x` and `b` to `y`, it leaves `b·x - a·y` as it is.

use super::Unrolling;
use super::locations::ControlLocation;
use super::state_solver::StateSolver;
use super::vocabulary::Vocabulary;
use crate::budget::{Budget, Stop};
use crate::options::{Heuristic, InterpolationOptions};
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Number, TermId, Theory};

/// A leaf, and what one step adds to it.
type Stride = (TermId, Number);

/// Proposes bounds on such forms at each location, from a few steps that stay there and differ in their strides.
pub(super) fn add_stride_templates(
    rewriter: &mut Rewriter,
    unrolling: &Unrolling,
    theory: Theory,
    locations: &mut [ControlLocation],
    budget: &mut Budget,
) -> Result<(), Stop> {
    let has_pairs = |location: &ControlLocation| location.vocabulary.leaves.len() > 1;
    if !locations.iter().any(has_pairs) || !budget.allows(Heuristic::InvariantStrides) {
        return Ok(());
    }
    let mut step = StateSolver::new(rewriter, unrolling, &unrolling.step, theory, budget)?;
    for ControlLocation { guard, vocabulary, .. } in locations.iter_mut().filter(|location| has_pairs(location)) {
        let mut assumptions = vec![*guard, unrolling.moved(&mut rewriter.terms, *guard, 0, 1, budget)?];
        for _ in 0..budget.options().interpolation.stride_samples {
            if !step.is_consistent_with(rewriter, &assumptions, 0, budget)? {
                break;
            }
            let strides = strides_in_model(rewriter, unrolling, &mut step, &vocabulary.leaves, budget)?;
            assumptions.push(some_stride_differs(rewriter, unrolling, &strides, budget)?);
            add_templates(vocabulary, strides, &budget.options().interpolation);
        }
    }
    Ok(())
}

fn strides_in_model(
    rewriter: &mut Rewriter,
    unrolling: &Unrolling,
    step: &mut StateSolver,
    leaves: &[TermId],
    budget: &mut Budget,
) -> Result<Vec<Stride>, Stop> {
    let mut state = step.state(0);
    let mut strides = Vec::new();
    for &leaf in leaves {
        let next = unrolling.moved(&mut rewriter.terms, leaf, 0, 1, budget)?;
        let before = state.number(rewriter, leaf, budget)?;
        strides.push((leaf, &state.number(rewriter, next, budget)? - &before));
    }
    Ok(strides)
}

/// Says that the step adds something else to one of the leaves.
fn some_stride_differs(
    rewriter: &mut Rewriter,
    unrolling: &Unrolling,
    strides: &[Stride],
    budget: &mut Budget,
) -> Result<TermId, Stop> {
    let mut cases = Vec::new();
    for (leaf, stride) in strides {
        let next = unrolling.moved(&mut rewriter.terms, *leaf, 0, 1, budget)?;
        let same = rewriter.is_zero(rewriter.terms.difference(*leaf, next).shifted(stride));
        cases.push(rewriter.not(same));
    }
    Ok(rewriter.or(&cases))
}

fn add_templates(vocabulary: &mut Vocabulary, mut counters: Vec<Stride>, options: &InterpolationOptions) {
    counters.retain(|(_, stride)| !stride.is_zero() && stride.abs() <= options.longest_stride.into());
    counters.truncate(options.most_counters);
    for (position, (x, a)) in counters.iter().enumerate() {
        for (y, b) in &counters[..position] {
            let gcd = a.gcd(b);
            vocabulary.add_templates(Linear::collect(vec![(*x, b / &gcd), (*y, -&(a / &gcd))], Number::ZERO));
        }
    }
}
