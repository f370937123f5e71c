//! What interpolation knows about why its interpolants are right.
//!
//! For each clause of the refutation and each partition, the partial interpolants of the partition's children imply its
//! own or one of the clause's literals that are placed there. Each such *lemma* follows from those of the clause's
//! premises by unit propagation, so the implications can be proved with no search, in the time of the refutation.

use super::partials::Partials;
use super::{Partition, Tree};
use crate::proof::StepId;
use crate::terms::TermId;

/// What is known of one step of the refutation.
pub(super) struct StepOutline {
    pub(super) partials: Partials,
    /// The partition of each literal of its clause, unless one of them mixes several.
    pub(super) homes: Option<Vec<Partition>>,
    /// The junctions that were made for it, with their cuts.
    pub(super) junctions: Vec<(Partition, TermId)>,
}

pub(crate) struct Outline {
    pub(super) tree: Tree,
    pub(super) steps: Vec<StepOutline>,
}

impl Outline {
    pub(crate) fn homes(&self, step: StepId) -> Option<&[Partition]> {
        self.steps[step.index()].homes.as_deref()
    }

    /// A step's partial interpolant at the cut above a partition; `false` at the root.
    pub(crate) fn partial(&self, step: StepId, cut: Partition) -> TermId {
        self.steps[step.index()].partials.at(cut, &self.tree)
    }

    /// Each partial interpolant and each junction.
    pub(crate) fn formulas_mut(&mut self) -> impl Iterator<Item = &mut TermId> {
        self.steps.iter_mut().flat_map(|step| {
            let junctions = step.junctions.iter_mut().map(|(_, junction)| junction);
            step.partials.values_mut().iter_mut().chain(junctions)
        })
    }

    pub(crate) fn junctions(&self, step: StepId) -> &[(Partition, TermId)] {
        &self.steps[step.index()].junctions
    }
}
