//! Cuts a lemma of the e-graph: each part of a path of equalities that lies within the first stages becomes an atom.

use super::LemmaCutter;
use crate::ground::egraph::{Explanation, ProofEdge};
use crate::options::{Heuristic, Options};
use crate::proof::Rule;
use crate::terms::TermId;

impl<A> LemmaCutter<'_, A> {
    /// Cuts the path between two equal terms, and those between the arguments of its congruences.
    pub(super) fn cut_paths(&mut self, [a, b]: [TermId; 2], edges: &[ProofEdge], options: &Options) {
        let mut pairs = Vec::new();
        for congruence in edges.iter().filter(|edge| edge.equality.is_none()) {
            pairs.extend(self.terms.differing_arguments(congruence.from, congruence.to));
        }
        pairs.push((a, b));
        let explanation = Explanation::new(edges);
        for (a, b) in pairs {
            self.cut_path(explanation.path_between(a, b), &explanation, options);
        }
    }

    fn cut_path(&mut self, mut path: Vec<TermId>, explanation: &Explanation, options: &Options) {
        let mut edge_stages = Vec::new();
        let mut choices = Vec::new();
        for pair in path.windows(2) {
            let edge = explanation.edge_between(pair[0], pair[1]).expect("the path follows edges");
            let stage = self.stage(pair[0]).max(self.stage(pair[1]));
            edge_stages.push(stage);
            if edge.equality.is_none_or(|lit| self.is_choice(lit)) {
                choices.push(stage);
            }
        }
        let Some(mut cuts) = self.state.stages.cut_points(choices, &options.ground) else { return };
        if !options.allows(Heuristic::PathCutting) {
            return;
        }
        // The last round takes in all that is left.
        cuts.stages.pop();
        cuts.stages.push(u32::MAX);
        for stage in cuts.stages {
            // Each run of edges up to this stage becomes one edge.
            let mut start = 0;
            while start < edge_stages.len() {
                let length = edge_stages[start..].iter().take_while(|&&own| own <= stage).count();
                if length > 1 {
                    self.add_transitivity(&path[start..=start + length]);
                    path.drain(start + 1..start + length);
                    edge_stages.drain(start + 1..start + length);
                }
                start += 1;
            }
        }
    }

    /// Adds the clause by which the equalities along a path make its ends equal.
    fn add_transitivity(&mut self, path: &[TermId]) {
        let mut lits: Vec<_> =
            path.windows(2).map(|pair| !self.kernel.equality(self.terms, pair[0], pair[1])).collect();
        lits.push(self.kernel.equality(self.terms, path[0], path[path.len() - 1]));
        if self.record_clause(&mut lits) {
            let entry = self.kernel.log_clause(Rule::Transitivity(path.to_vec()), &lits);
            self.kernel.search.add_clause(&lits, entry);
        }
    }
}
