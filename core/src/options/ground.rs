//! The thresholds of the ground solver.

super::thresholds! {
    GroundOptions {
        /// The congruences at level 0 that may rest on each other before one gets an atom. A cycle through a list of
        /// thousands of cells showed the need.
        deepest_congruence: u32 = 16,
        // The search. The values are the usual ones of SAT solvers, unless a reason is given.

        /// The factor by which the activities of variables decay at each conflict.
        activity_decay: f64 = 0.93,
        /// The conflicts between restarts, times the Luby sequence.
        luby_unit: u64 = 100,
        /// The number of conflicts over which the recent glue is averaged,
        recent_glue_window: u64 = 32,
        /// and that for the usual glue.
        usual_glue_window: u64 = 4096,
        /// A run ends early if its learned clauses have this many times the usual glue,
        stalling_glue: f64 = 1.15,
        /// but not before this many conflicts.
        shortest_run: u64 = 20,
        /// The least number of conflicts between two deletions of learned clauses.
        deletion_interval: u64 = 2000,
        /// Learned clauses of at most this glue are never deleted.
        permanent_glue: u32 = 2,
        /// Those of at most this glue stay for as long as conflicts use them.
        useful_glue: u32 = 6,
        /// How many reasons deep the minimisation of a learned clause looks. This bounds its recursion.
        minimisation_depth: u32 = 48,
        /// After so many conflicts a query propagates between congruent equalities. On the short searches of array traces
        /// that costs more than it saves.
        conflicts_before_congruent_atoms: u64 = 1000,
        /// After so many conflicts a query is hard, and decides the atoms of its recent conflicts whether or not a
        /// clause needs them. Combinatorial problems need that.
        hard_conflicts: u64 = 100,
        /// The same where a proof is wanted. On unrolled programs such decisions give proofs that interpolate badly.
        hard_conflicts_with_proof: u64 = 10_000,
        /// After so many conflicts a query learns affine hulls. Easy problems would only get larger interpolants by that.
        slow_conflicts: u64 = 1000,
        /// After so many conflicts a query splits its equalities of numbers. Counting over many choices needs that.
        conflicts_before_splitting: u64 = 1000,
        /// The activity, in present bumps, from which a variable counts as one of a recent conflict.
        recent_activity: f64 = 0.001,

        // Incremental searches, as of IC3.

        /// Garbage is collected once there are so many new atoms,
        atoms_before_collection: usize = 32,
        /// and propagation has taken so many steps for each atom and each literal of a clause.
        effort_before_collection: u64 = 8,
        /// Without proofs the log serves only for cores, and is dropped at this many entries and resolution steps. That
        /// bounds the memory of a long incremental run.
        largest_log_for_cores: usize = 500_000,

        // Encoding.

        /// An atom that holds makes the conditions of up to so many `ite` terms in it relevant. Where there are more,
        /// as in a long sum, every model decides them.
        most_tracked_conditions: usize = 8,
        /// An `ite` tree is lifted if it ends in at least so many numerals, as a program counter does.
        fewest_lifted_numerals: u32 = 8,
        /// The most trees in one lifted comparison. The cases multiply.
        most_lifted_trees: usize = 4,
        /// The most values of a tree that are kept to decide comparisons with it at once.
        most_ite_values: usize = 500,
        /// So many comparisons may be lifted for each `ite` term, which keeps the encoding linear in the input.
        lifts_per_ite: usize = 200,
        /// The comparisons that are lifted before the search asks for them. Unrolled programs with a deep
        /// program counter would spend longer on lifting than on the search.
        eager_lifts: usize = 2000,

        // Affine hulls, for traces in which variables move together.

        /// The work that learning them may take.
        affine_hull_work: u64 = 50_000,
        /// The most cases of a disjunction,
        most_hull_cases: usize = 8,
        /// and the most equalities that are taken from each.
        most_hull_equalities: usize = 50,

        // The simplex.

        /// An equation with more leaves is not eliminated, or a running total would grow by a leaf at each step.
        longest_eliminated_equation: usize = 100,
        /// Bland's rule takes over once variables have left the basis a second time so often in one check. A long chain
        /// takes many pivots without any repetition, and that rule would fill its tableau in.
        pivots_before_bland: u32 = 200,
        /// After so many moves in one check, and each time that they have doubled, rows are added up in search of a
        /// conflict. Long chains of difference constraints need that.
        moves_before_row_sums: u64 = 64,
        /// A pivot on a row with more entries is avoided where moving one variable does as well. Sums over a whole
        /// trace would fill the tableau in.
        long_row: usize = 24,
        /// The fill-in is measured once so many entries have been written for each variable,
        fill_in_interval: usize = 8,
        /// and the tableau is rebuilt if it has this many times the entries of its definitions.
        tolerated_fill_in: usize = 4,
        /// The most steps of the simplex towards an optimum.
        optimisation_steps: u32 = 100,

        // Integers.

        /// The longest step of a variable that patches a fractional value.
        longest_patch: i64 = 16,
        /// The most inequalities that a cut is taken from.
        most_cut_rows: usize = 200,
        /// A cut from inequalities is dropped if a coefficient has more bits. Such cuts breed ever larger ones.
        most_cut_bits: usize = 24,
        /// The branches after which lattices are reduced. Thin unbounded regions of a few variables need that.
        branches_before_lattice: u64 = 200,
        /// The work that each further branch earns lattice reduction.
        lattice_work_per_branch: u64 = 300,
        /// The most leaves of a lattice that is reduced,
        most_lattice_leaves: usize = 16,
        /// and the most bounded variables over them.
        most_lattice_rows: usize = 120,

        // Disequalities.

        /// How often one final check may move values apart and look again.
        separation_rounds: usize = 3,
        /// The local search for distinct values runs among at least so many disequalities, as of a large `distinct`,
        min_conflicts_disequalities: usize = 200,
        /// if at least so many of them are violated.
        min_conflicts_violations: usize = 8,
        /// How often it may run in one solver.
        min_conflicts_runs: u32 = 2,
        /// Its work for each disequality.
        min_conflicts_work: u64 = 100,
        /// The longest step that it gives a variable.
        min_conflicts_longest_step: i64 = 128,
        /// One of so many of its steps is random.
        min_conflicts_noise: usize = 50,

        // Cutting lemmas, for traces with a choice at each step.

        /// Easy problems do not repay the new atoms, so before this many conflicts only long lemmas are cut:
        conflicts_before_cutting: u64 = 50,
        /// those with at least so many literals.
        long_lemma: usize = 150,
        /// A lemma is cut between assertions if it has choices in at least so many.
        fewest_cut_assertions: usize = 3,
        /// Otherwise it is cut between conjuncts if it has choices in at least so many,
        fewest_cut_conjuncts: usize = 12,
        /// and only where its partial sum has at most so many leaves.
        widest_cut_sum: usize = 2,
        /// The partial sums of a lemma are probed if it has at least so many, as in a trace of hundreds of steps.
        fewest_probed_sums: usize = 80,
        /// The most bounds that are tried for one sum.
        bounds_per_probed_sum: usize = 6,
        /// The most conflicts of one probe.
        probe_conflicts: usize = 40,
        /// The most decisions in a row of one probe.
        probe_depth: u32 = 16,

        // Sharing prefixes of Farkas lemmas, for long traces that count.

        /// Lemmas stay whole until they have so many literals in all,
        literals_before_prefixes: usize = 4000,
        /// and so many for each eliminated equality.
        uses_before_prefixes: usize = 8,
        /// The eliminated equalities from one shared prefix to the next.
        prefix_interval: usize = 16,
        /// The most leaves of a prefix. A wider one is unlikely to be met again.
        widest_prefix: usize = 3,
    }
}
