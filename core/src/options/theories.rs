//! The thresholds of the theories.

super::thresholds! {
    TheoryOptions {
        /// The links of a chain that ties a new read to an earlier one. Clients that check a cell after each step of a
        /// trace showed the need.
        longest_step_chain: usize = 16,
        /// From so many assertions on, the chains across their writes are cut at the copies of their index, and the last
        /// write is tried first. Below that, lemmas as long as the trace cost little.
        long_trace: usize = 24,
        /// The cells of the largest array that is written out as a table. Register files and sets of flags showed the need.
        most_table_cells: u32 = 256,
        /// From so many writes on, the rule that they cannot make more differences is used. Fewer make a pigeonhole
        /// argument that is short enough.
        many_writes: usize = 4,
        /// With so many writes at unknown indexes between two constant arrays, trying numerals is a pigeonhole problem.
        many_unknown_indexes: usize = 8,
        /// The work that confirming a count of such writes may cost at least. At bit-vector indexes it takes that long.
        counting_work_for_constants: u64 = 1_000_000,

        /// How often the free values of recursive sorts are chosen anew in one model, each time twice as far apart.
        most_spreads: usize = 16,
        /// In an index sort of no more values, a lemma against a cycle names the index by its value, which any
        /// partition can state.
        few_indexes: u32 = 16,

        /// A bit-vector operator that can wrap around in at most so many ways gets a lemma for each. Any other gets one
        /// for not wrapping, and one with a quotient. Sums in programs are decided faster by cases.
        most_wrap_cases: i64 = 3,
        /// Assertions with so many private constants that are each an offset from another have them substituted. A
        /// counter of bit-vectors that runs for hundreds of steps fills the simplex tableau. It is also the most
        /// links that one lemma of a final proof adds up.
        long_chain: usize = 16,
        /// A certificate proves the core of a rewritten assertion as a lemma if it is so many times smaller, as that of
        /// such a chain is.
        shrinkage_worth_lemma: usize = 20,
        /// From this magnitude on, a literal factor has equations solved modulo 2^w. Smaller ones wrap around in few
        /// ways. Random generators and hashes showed the need.
        large_factor: i64 = 5,
        /// The widest division by a variable that is bit-blasted. Its multiplier grows with the square of the width.
        widest_divider: u32 = 16,
        /// No circuit is built that would have more gates. Products of wide bit-vectors would fill the memory.
        most_gates: u64 = 1_000_000,
        /// An interpolant of at most so many subterms has `restated_junctions` of its junctions restated under the
        /// bounds around them. A larger one has only the top one, since that undoes sharing.
        small_restated_formula: usize = 400,
        /// See `small_restated_formula`. It also bounds the depth of a recursion.
        restated_junctions: u32 = 40,

        /// The work that a search may cost from its first nonlinear lemma on, beyond `nonlinear_patience`. Equations
        /// such as `x·x = 2·y·y` would never end.
        nonlinear_work: u64 = 2_000_000,
        /// It may also cost this many times what it had cost until then.
        nonlinear_patience: u64 = 20,
        /// The nonlinear lemmas of one search, beyond `nonlinear_lemmas_per_atom`. Each one slows the simplex.
        nonlinear_lemmas: usize = 1200,
        /// For each arithmetic atom of the formulas. Long traces need more.
        nonlinear_lemmas_per_atom: usize = 10,
        /// After so many rounds of tangent planes, nonlinear lemmas may mix partitions.
        local_tangent_rounds: usize = 24,
        /// Tangent planes come at least once in so many rounds, even while there are more general lemmas. Satisfiable
        /// problems need them.
        tangent_period: usize = 12,
        /// The monomials of the longest expansion of a product that is worth its terms.
        longest_expansion: usize = 48,
        /// How many other monomials with a common factor one is compared with. Traces scale many values by one factor.
        most_neighbours: usize = 32,
        /// The products that lemmas may bring in, beyond two for each atom of the formulas.
        auxiliary_products: usize = 40,
        /// How many of the formulas' bounds on one factor are tried.
        most_factor_bounds: usize = 8,
        /// The bits before the point of a value that has run away. Tangent planes there would only slow the search.
        most_point_bits: usize = 72,
        /// The same after the point.
        most_fraction_bits: usize = 24,
        /// A fraction whose denominator has no more bits is taken for a tangent point as it is.
        simple_fraction_bits: usize = 6,
    }
}
