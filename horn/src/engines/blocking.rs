//! What the engines `pdr` and `cells` have in common: cubes, and the outcome of an attempt to block one.

use crate::terms::Term;

/// The level of a lemma that holds of every fact.
pub(super) const INFINITE: usize = usize::MAX;

/// Literals about a predicate's parameters, in ascending order.
pub(super) type Cube = Vec<Term>;

/// Why no clause derives a fact in a cube.
pub(super) struct Blocked {
    /// The literals that matter.
    pub(super) cube: Cube,
    /// Up to which that is so: at least the level asked for.
    pub(super) level: usize,
}

/// How an attempt to block a cube ends.
pub(super) enum Attempt {
    Blocked(Blocked),
    /// This clause derives a fact in the cube, and its solver has the model.
    Derived {
        rule: usize,
    },
}

/// Whether one cube has all the literals of another.
pub(super) fn includes(large: &[Term], small: &[Term]) -> bool {
    small.len() <= large.len() && small.iter().all(|literal| large.binary_search(literal).is_ok())
}
