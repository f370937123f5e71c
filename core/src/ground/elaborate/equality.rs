//! Proves the lemmas of the e-graph, by steps of transitivity and congruence.

use std::hash::Hash;

use crate::ground::egraph::{Explanation, ProofEdge};
use crate::proof::{Literal, ProofBuilder, StepId};
use crate::terms::{Set, TermId, Terms};

enum EqualityGoal {
    Open(TermId, TermId),
    /// The step for this pair. Those of its premises have been found.
    Proved(TermId, TermId, StepId),
}

/// Derives `a = b` from the equalities among `edges`.
pub(super) fn prove_equality<B: Clone + Eq + Hash>(
    builder: &mut ProofBuilder<B>,
    terms: &mut Terms,
    [a, b]: [TermId; 2],
    edges: &[ProofEdge],
) -> StepId {
    let explanation = Explanation::new(edges);
    let mut seen = Set::default();
    // Each equality with its step, after those that the step uses.
    let mut proved = Vec::new();
    let mut stack = vec![EqualityGoal::Open(a, b)];
    while let Some(goal) = stack.pop() {
        let (a, b) = match goal {
            EqualityGoal::Open(a, b) => (a.min(b), a.max(b)),
            EqualityGoal::Proved(a, b, step) => {
                proved.push((Literal::equal(terms, a, b), step));
                continue;
            }
        };
        if !seen.insert((a, b)) {
            continue;
        }
        let (step, premises) = match explanation.edge_between(a, b) {
            Some(edge) if edge.equality.is_some() => continue,
            Some(_) => (builder.congruence(terms, a, b), terms.differing_arguments(a, b)),
            None => {
                let path = explanation.path_between(a, b);
                let premises = path.windows(2).map(|pair| (pair[0], pair[1])).collect();
                (builder.transitivity(terms, path), premises)
            }
        };
        stack.push(EqualityGoal::Proved(a, b, step));
        stack.extend(premises.into_iter().map(|(a, b)| EqualityGoal::Open(a, b)));
    }
    let (_, conclusion) = proved.pop().expect("an equality is not its own explanation");
    builder.resolve(conclusion, proved.into_iter().rev())
}
