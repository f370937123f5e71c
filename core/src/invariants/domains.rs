//! The abstract domains in which an invariant is sought, and the regions that each gives a location.

use super::locations::ControlLocation;
use super::region::Region;
use super::vocabulary::Vocabulary;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::rewrite::Rewriter;
use crate::terms::{Linear, Op, TermId};

/// What a domain has beside equalities, bounds and the atoms that keep their truth.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub(super) congruences: bool,
    /// Whether each outcome of a test has a region of its own.
    case_splits: bool,
    /// Whether each pair of arrays has a region in which they differ, with bounds on their `diff`.
    diffs: bool,
}

/// In the order in which they are tried.
pub(super) const DOMAINS: [Domain; 6] = [
    Domain { congruences: false, case_splits: false, diffs: false },
    Domain { congruences: false, case_splits: true, diffs: false },
    Domain { congruences: true, case_splits: false, diffs: false },
    Domain { congruences: true, case_splits: true, diffs: false },
    Domain { congruences: false, case_splits: false, diffs: true },
    Domain { congruences: true, case_splits: true, diffs: true },
];

impl Domain {
    /// Whether the domain can say more about these locations than the simpler ones, and its heuristics are on.
    pub(super) fn applies(self, locations: &[ControlLocation], budget: &Budget) -> bool {
        let has_tests = locations.iter().any(|location| !location.tests.is_empty());
        let has_arrays = locations.iter().any(|location| !location.arrays.is_empty());
        if (self.case_splits && !has_tests) || (self.diffs && !has_arrays) {
            return false;
        }
        (!self.diffs || budget.allows(Heuristic::InvariantDiffs))
            && (!self.case_splits || budget.allows(Heuristic::InvariantCaseSplits))
            && (!self.congruences || budget.allows(Heuristic::InvariantCongruences))
    }

    /// The regions, all still without states.
    pub(super) fn regions(
        self,
        rewriter: &mut Rewriter,
        locations: &[ControlLocation],
        budget: &mut Budget,
    ) -> Result<Vec<Region>, Stop> {
        let mut regions = Vec::new();
        for location in locations {
            regions.push(Region::new(location.guard, &location.vocabulary, budget)?);
            if self.case_splits {
                for &test in location.tests.iter().take(budget.options().interpolation.most_case_splits) {
                    for outcome in outcomes(rewriter, test) {
                        let guard = rewriter.and(&[location.guard, outcome]);
                        regions.push(Region::new(guard, &location.vocabulary, budget)?);
                    }
                }
            }
            if self.diffs {
                add_diff_regions(rewriter, location, &mut regions, budget)?;
            }
        }
        Ok(regions)
    }
}

/// The ways in which a comparison can turn out. An equality has three.
fn outcomes(rewriter: &mut Rewriter, test: TermId) -> Vec<TermId> {
    if rewriter.terms.op(test) != Op::Eq {
        return vec![test, rewriter.not(test)];
    }
    let [a, b] = rewriter.terms.unpack(test);
    vec![test, rewriter.less(a, b), rewriter.less(b, a)]
}

/// Adds a region for each two arrays of one sort. In the paper's theory the empty array is among them.
fn add_diff_regions(
    rewriter: &mut Rewriter,
    location: &ControlLocation,
    regions: &mut Vec<Region>,
    budget: &mut Budget,
) -> Result<(), Stop> {
    for (position, &a) in location.arrays.iter().enumerate() {
        let mut others = location.arrays[position + 1..].to_vec();
        budget.spend(others.len() as u64 / 8)?;
        others.retain(|&b| rewriter.terms.sort(b) == rewriter.terms.sort(a));
        if rewriter.language.is_maxdiff() {
            others.push(rewriter.terms.empty_like(a));
        }
        for b in others {
            let differ = rewriter.unequal(a, b);
            let guard = rewriter.and(&[location.guard, differ]);
            regions.push(Region::new(guard, &diff_vocabulary(rewriter, location, a, b), budget)?);
        }
    }
    Ok(())
}

/// Compares `diff(a, b)` with 0, with each leaf, and with each index that the loop uses. A bound such as
/// `diff(a, b) ≤ i` says that the arrays agree above `i`.
///
/// SMT-LIB's `@diff` is any index at which they differ, so no step keeps a bound on it. What can be found then is that
/// the region is empty: that the arrays are equal.
fn diff_vocabulary(rewriter: &mut Rewriter, location: &ControlLocation, a: TermId, b: TermId) -> Vocabulary {
    if !rewriter.language.is_maxdiff() {
        return Vocabulary::default();
    }
    let diff = rewriter.diff(a, b);
    let terms = &rewriter.terms;
    let mut limits = vec![Linear::default()];
    for &term in location.vocabulary.leaves.iter().chain(&location.indexes) {
        if term != diff && terms.sort(term) == terms.sort(diff) {
            limits.push(terms.linear(term));
        }
    }
    let leaves = limits.iter().flat_map(Linear::keys).chain([diff]).collect();
    let mut vocabulary = Vocabulary::new(leaves, Vec::new());
    for limit in limits {
        vocabulary.add_templates(Linear::leaf(diff).minus(&limit));
    }
    vocabulary
}
