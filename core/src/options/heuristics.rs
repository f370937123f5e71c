//! The name of each method and heuristic. The engine is sound without any of them.

macro_rules! heuristics {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// Something that `--without` can turn off.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Heuristic {
            $($(#[$doc])* $variant,)*
        }

        impl Heuristic {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

heuristics! {
    // The ground solver.

    // The theories.

    // Rewriting, interpolation, simplification and invariants.

    // The portfolio, the incremental solver and the final proofs.
    /// Keeps one solver from each check to the next.
    Incremental = "incremental",
    /// Lets a search in the other encoding of bit-vectors take turns with the preferred one.
    OtherEncoding = "other-encoding",
    /// Gives each cut of an unrolled loop one invariant.
    Inductive = "inductive",
    /// Interpolates the one refutation at all cuts.
    Direct = "direct",
    /// Interpolates a refutation in the other encoding of bit-vectors.
    OtherRefutation = "other-refutation",
    /// Takes the interpolants as they come, and proves them along the refutation.
    Outlined = "outlined",
    /// Outlines under each labelling, and keeps the smallest interpolants.
    AllLabellings = "all-labellings",
    /// States a fact about every cell of an array at its diffs.
    Cellwise = "cellwise",
    /// Guesses that two arrays differ in at most so many cells.
    Counting = "counting",
    /// Cuts a tree in the middle, and solves each half anew.
    Halves = "halves",
    /// Runs the paper's loop.
    Paper = "paper",
    /// Keeps of each interpolant what the proofs of its implications use.
    Pruning = "pruning",
    /// Prunes again around an interpolant that has lost much.
    SecondPruning = "second-pruning",
    /// Leaves out the writes that a small interpolant can do without.
    DropWrites = "drop-writes",
    /// Proves the cores of rewritten assertions as lemmas of a certificate.
    CoreLemmas = "core-lemmas",
    /// Proves the other conjuncts of a goal before its count of writes.
    CountsLast = "counts-last",
}
