//! The thresholds of rewriting, interpolation, simplification and the search for invariants.

super::thresholds! {
    InterpolationOptions {
        /// In `ite` terms, each in the condition of the one above. With so many, as in a running maximum, the outermost
        /// stays as it is written.
        deep_ite_levels: u32 = 2,

        /// A cut is wide if it shares more than one in this many symbols, as in a circuit that is split at random.
        wide_cut_divisor: usize = 3,
        /// In walks over the assertions, to find the arrays that were once constant. A trace whose steps are asserted
        /// last first takes one for each step.
        sparse_array_passes: usize = 100,
        /// In rounds of the paper's loop that no chain leads. Arrays as arguments of free functions are beyond the
        /// paper's proof of termination.
        most_fair_rounds: u32 = 40,

        /// The work that substituting definitions may cost for each term of an assertion. Values can grow without
        /// bound, as in a long straight-line program.
        substitution_work_per_term: u64 = 100,
        /// How often an assertion has its definitions substituted and is simplified. Each guard around a rule takes
        /// one.
        substitution_rounds: usize = 4,
        /// The most rounds of contextual simplification. Interpolants of traces rarely change after the third.
        simplification_rounds: usize = 6,
        /// The same for a large formula of which a proof will drop most.
        rough_simplification_rounds: usize = 2,
        /// In arguments and leaves. A larger formula, as from bounded model checking, is worth less effort.
        large_formula: usize = 500,
        /// A large formula gets another round only after one that took off one part in this many.
        least_gain_divisor: usize = 20,
        /// In junctions and literals, without sharing: the largest shared parts that the second and the third pass of a
        /// round enter. Resolution makes graphs that are exponentially large as trees.
        entered_shared_sizes: [u64; 2] = [40, 2000],
        /// The work that a pass may cost for each argument and leaf of such a graph.
        pass_work_per_size: u64 = 30,
        /// The work that it may cost on top of that, so that small formulas are always finished.
        least_pass_work: u64 = 2000,

        /// In leaves. A location with no more gets bounds on the sum and the difference of each two. Beyond that the
        /// pairs cost more than they find, as in compiled programs with dozens of variables.
        most_leaves_for_octagons: usize = 7,
        /// In comparisons. If a location makes no more, each of their numerals may bound each leaf, as a loop's limit
        /// bounds a second counter. A table of cases has too many numerals for that.
        most_tests_for_thresholds: usize = 8,
        /// In comparisons: how many of a location's get a region for each outcome. Loops with phases need one or two.
        most_case_splits: usize = 6,
        /// In steps: how many, with different strides, are sampled at a location. Each branch of a body has its own.
        stride_samples: usize = 3,
        /// A leaf that one step moves further is no counter, but has an arbitrary value in the model.
        longest_stride: i64 = 100,
        /// In leaves: how many of a step's counters are paired with each other.
        most_counters: usize = 6,
        /// The largest modulus of a congruence. Two arbitrary states give large ones, which are slow to refute.
        largest_modulus: i64 = 64,
        /// In counterexamples to induction. A candidate that no longer refutes the exit is given up at the next check.
        rounds_between_exit_checks: u32 = 8,
    }
}
