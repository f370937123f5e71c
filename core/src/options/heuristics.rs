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
    /// Interpolates the one refutation at all cuts.
    Direct = "direct",
}
