//! The `ite` terms that are not rewritten.
//!
//! An `ite` term is *deep* if its condition has another, as in a running maximum. To a solver the normal form of such a
//! term is another circuit, and finding the two equal can take exponential time.

use super::Rewriter;
use crate::options::{Heuristic, Options};
use crate::terms::{Map, Op, SortId, TermId};

impl Rewriter {
    /// Has the deep `ite` terms of these formulas count as normal.
    pub(crate) fn keeping_deep_ites(mut self, formulas: &[TermId], options: &Options) -> Self {
        // By term: the most `ite` terms in it that lie each in the condition of the one above. Zeros are left out.
        let mut depths: Map<TermId, u32> = Map::default();
        for term in self.terms.subterms(formulas) {
            let depth_of = |arg: &TermId| depths.get(arg).copied().unwrap_or(0);
            let args = self.terms.args(term);
            let mut depth = args.iter().map(depth_of).max().unwrap_or(0);
            if self.terms.op(term) == Op::Ite && self.terms.sort(term) != SortId::BOOL && !self.terms.has_cases(term) {
                depth = depth.max(depth_of(&args[0]) + 1);
                if depth >= options.interpolation.deep_ite_levels && options.allows(Heuristic::KeepDeepItes) {
                    self.deep_ites.insert(term);
                    self.normal_forms.insert(term, term);
                }
            }
            if depth > 0 {
                depths.insert(term, depth);
            }
        }
        self
    }

    /// Whether the term is to stay as it is written.
    pub(crate) fn is_deep_ite(&self, term: TermId) -> bool {
        self.deep_ites.contains(&term)
    }
}
