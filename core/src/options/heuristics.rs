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
    /// Restarts by the Luby sequence.
    LubyRestarts = "luby-restarts",
    /// Restarts when learned clauses have more glue than usual.
    GlueRestarts = "glue-restarts",
    /// Deletes the less useful half of the learned clauses from time to time.
    ClauseDeletion = "clause-deletion",
    /// Drops the literals of a learned clause that its others imply.
    ClauseMinimisation = "clause-minimisation",
    /// In a hard search, decides the atoms of recent conflicts even if no clause needs them.
    ConflictDecisions = "conflict-decisions",
    /// Decides an atom of arithmetic as the simplex's present values have it.
    ModelPhase = "model-phase",
    /// In an incremental search, decides the newest atoms first.
    NewAtomsFirst = "new-atoms-first",
    /// In an incremental search, removes the clauses and atoms that only earlier checks needed.
    GarbageCollection = "garbage-collection",
    /// In a hard search, makes an equality false whose sides equal those of a false one.
    CongruentAtoms = "congruent-atoms",
    /// In a hard search, has each of several equalities on one sum assert its bounds through two comparisons.
    EqualitySplitting = "equality-splitting",
    /// Makes comparisons of `ite` trees over numerals propositional.
    IteLifting = "ite-lifting",
    /// After very many of those, lifts only the ones that the search makes true.
    LazyLifting = "lazy-lifting",
    /// Bounds an `ite` of two numerals by them.
    IteBounds = "ite-bounds",
    /// Solves the linear equalities that hold at level 0, and keeps them out of the simplex.
    EqualityElimination = "equality-elimination",
    /// Learns the linear equalities that hold in every case of a disjunction.
    AffineHulls = "affine-hulls",
    /// Looks for a conflict by adding up rows when the simplex takes many steps.
    RowSums = "row-sums",
    /// Repairs a long row by moving one variable, without a pivot.
    PivotAvoidance = "pivot-avoidance",
    /// Rebuilds a tableau that pivots have filled in.
    TableauRebuild = "tableau-rebuild",
    /// Makes a fractional value integral by moving one variable.
    IntegerPatching = "integer-patching",
    /// Takes cuts from the tightest inequalities too, not only from equalities.
    InequalityCuts = "inequality-cuts",
    /// Branches along the thin directions of a reduced lattice basis.
    LatticeBranching = "lattice-branching",
    /// Moves apart numbers that are equal by chance, before any case split on them.
    ValueSeparation = "value-separation",
    /// Satisfies many disequalities at once by a local search.
    MinConflicts = "min-conflicts",
    /// Cuts a long Farkas lemma at its partial sums.
    SumCutting = "sum-cutting",
    /// Cuts a long path of equalities into short ones.
    PathCutting = "path-cutting",
    /// Gives an atom to a congruence that rests on many others, at which explanations then stop.
    CongruenceCutting = "congruence-cutting",
    /// Proves bounds on the partial sums of a very long lemma, one after the other.
    PartialSumProbing = "partial-sum-probing",
    /// Lets the Farkas lemmas of a proof share their early parts.
    SharedPrefixes = "shared-prefixes",

    // The theories.
    /// In an incremental search, ties each new read to an earlier one a few writes below it.
    StepChains = "step-chains",
    /// Cuts a long chain whose index each step copies into one for each step.
    ChainCutting = "chain-cutting",
    /// Asks first whether the last write of a long trace hits a cell, and keeps the partial sums of the reason.
    LastWriteFirst = "last-write-first",
    /// Holds back the instances of deeply iterated diffs until a model needs nothing else.
    PostponedDiffs = "postponed-diffs",
    /// In the final proofs, uses the rule that n writes cannot make n + 1 differences.
    FewWrites = "few-writes",
    /// Compares arrays of different sides, over a small index sort, with the table of their cells in shared terms.
    FiniteTables = "finite-tables",
    /// Reads two constant arrays that many writes connect at an index that differs from theirs by construction.
    UnwrittenIndex = "unwritten-index",
    /// Takes the bit-vectors of a width for signed numbers, if most of their operators do.
    SignedViews = "signed-views",
    /// Gives a bit-vector operator a lemma for each of the few ways in which it can wrap around.
    WrapCases = "wrap-cases",
    /// Takes it as a lemma that one bit-vector with two different offsets gives two different ones.
    DistinctOffsets = "distinct-offsets",
    /// Substitutes long chains of private constants that are each an offset from the last.
    CollapseChains = "collapse-chains",
    /// In the final proofs, states each term of a long chain of offsets as one offset from its start.
    MergeOffsets = "merge-offsets",
    /// Takes it as a lemma that the slices of a stored value, joined as a load joins them, are that value.
    RejoinSlices = "rejoin-slices",
    /// Gives a division of bit-vectors by a variable the bounds of its result before any divisor is tried.
    DivisionBounds = "division-bounds",
    /// Solves linear equations modulo 2^w, before a product with a large factor gets its meaning in integers.
    ModularEquations = "modular-equations",
    /// Takes it as a lemma that two terms are equal if, for the model's amounts, their shifts put the same bits in each place.
    SameWires = "same-wires",
    /// Bit-blasts a division of narrow bit-vectors by a variable, in place of trying each divisor.
    Dividers = "dividers",
    /// Restates an interpolant in bit-vectors under the bounds that its junctions give.
    RestateInContext = "restate-in-context",
    /// Bounds a product by the signs and the given bounds of its factors.
    FactorBounds = "factor-bounds",
    /// Multiplies the given equalities and comparisons by monomials.
    Multiples = "multiples",

    // Rewriting, interpolation, simplification and invariants.
    /// Eliminates, before the search, the constants that one rule of a transition relation uses and defines.
    SubstituteDefinitions = "substitute-definitions",
    /// Leaves an `ite` term with another in its condition as it is written.
    KeepDeepItes = "keep-deep-ites",
    /// Simplifies each part of a formula given its siblings.
    ContextualSimplification = "contextual-simplification",
    /// Simplifies a shared part again in each of its contexts, where that makes the formula smaller.
    EnterSharedParts = "enter-shared-parts",
    /// Takes out of a junction what its parts have in common.
    Factoring = "factoring",
    /// Takes each Boolean that a loop's step sets for a place in the program, with an invariant of its own.
    InvariantLocations = "invariant-locations",
    /// Proposes bounds on the combinations of two counters that a step leaves as they are.
    InvariantStrides = "invariant-strides",
    /// Seeks an invariant for each outcome of a test.
    InvariantCaseSplits = "invariant-case-splits",
    /// Seeks congruences, such as that a variable stays even.
    InvariantCongruences = "invariant-congruences",
    /// Seeks that two arrays are equal, or else that their `diff` is bounded.
    InvariantDiffs = "invariant-diffs",

    // The portfolio, the incremental solver and the final proofs.
    /// Keeps one solver from each check to the next.
    Incremental = "incremental",
    /// Lets a search in the other encoding of bit-vectors take turns with the preferred one.
    OtherEncoding = "other-encoding",
    /// Gives each cut of an unrolled loop one invariant.
    Inductive = "inductive",
    /// Interpolates the one refutation at all cuts.
    Direct = "direct",
    /// Executes a short straight-line trace symbolically, if the interpolants of its refutation are slow to shrink.
    Postconditions = "postconditions",
    /// Takes the interpolants as they come, and proves them along the refutation.
    Outlined = "outlined",
    /// Outlines as soon as `direct` has failed once, after a long search over partitions that share many symbols.
    EarlyOutline = "early-outline",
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
    /// Enumerates the projections of one side of a pair.
    Enumeration = "enumeration",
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
