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
pub(super) struct Note {
    pub(super) partials: Partials,
    /// The partition of each literal of its clause, unless one of them mixes several.
    pub(super) homes: Option<Vec<Partition>>,
    /// The junctions that were made for it, with their cuts.
    pub(super) junctions: Vec<(Partition, TermId)>,
}

pub(crate) struct Outline {
    pub(super) tree: Tree,
    pub(super) notes: Vec<Note>,
}

impl Outline {
    pub(crate) fn homes(&self, step: StepId) -> Option<&[Partition]> {
        self.notes[step.index()].homes.as_deref()
    }

    /// A step's partial interpolant at the cut above a partition; `false` at the root.
    pub(crate) fn partial(&self, step: StepId, cut: Partition) -> TermId {
        self.notes[step.index()].partials.at(cut, &self.tree)
    }

    /// Each partial interpolant and each junction.
    pub(crate) fn formulas_mut(&mut self) -> impl Iterator<Item = &mut TermId> {
        self.notes.iter_mut().flat_map(|Note { partials, junctions, .. }| {
            partials.values_mut().iter_mut().chain(junctions.iter_mut().map(|junction| &mut junction.1))
        })
    }

    pub(crate) fn junctions(&self, step: StepId) -> &[(Partition, TermId)] {
        &self.notes[step.index()].junctions
    }
}
