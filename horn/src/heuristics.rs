//! The name of each heuristic. The solver is sound without any of them.

macro_rules! heuristics {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// Something that `--without` can turn off. Its code is guarded by `Clock::allows`.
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
    // Preprocessing.
    /// Splits records into their fields.
    RecordSplitting = "record-splitting",
    /// Drops the arguments that no constraint depends on.
    Slicing = "slicing",
    /// Resolves predicates away.
    Inlining = "inlining",
    /// Joins clauses with the same predicates, so that more can be inlined.
    ClauseMerging = "clause-merging",
    /// Eliminates the local variables of a clause, where that is cheap.
    VariableElimination = "variable-elimination",

    // Property-directed reachability.
    /// Drops each literal of a cube that is blocked without it, by induction.
    LiteralDropping = "literal-dropping",
    /// Replaces the inequalities of a lemma by their sums.
    Sums = "sums",
    /// Conjectures a lemma that would end a series of like ones.
    Conjectures = "conjectures",
    /// Splits the equalities of an obligation into two bounds each.
    EqualitySplitting = "equality-splitting",
    /// Keeps the premises that stop a lemma from rising, and asks no solver while the frame admits them.
    Obstacles = "obstacles",

    // Guessing.
    /// Guesses separately for each case of the Boolean parameters and of the tests.
    GuessCases = "guess-cases",

    // Ranges.
    /// Proposes what each pass of a loop establishes.
    PassFacts = "pass-facts",
    /// Proposes what the queries need, for the cells that a loop has passed.
    QueryFacts = "query-facts",
    /// Takes a cell to which a loop adds a constant for a counter.
    StoredCounters = "stored-counters",
    /// Tries again with more candidates and more instances.
    WideRound = "wide-round",
    /// Drops each conjunct of a quantified model that the proof can do without.
    Minimisation = "minimisation",

    // Watched cells.
    /// Widens an obligation once the search has gone round a loop.
    Widening = "widening",
    /// Notes which literals of an obligation a pass of a loop has made true, and by what change.
    TurningLiterals = "turning-literals",
    /// Orders an obligation's cells and those that a loop tests, as a model does.
    ReadOrder = "read-order",

    // Bounded search.
    /// Takes many turns of a loop that only adds constants in one step.
    Acceleration = "acceleration",
}
