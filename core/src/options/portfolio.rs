//! The thresholds of the portfolio, the incremental solver and the final proofs. Work is in the budget's steps.

super::thresholds! {
    PortfolioOptions {
        /// The work for which the search in the preferred encoding of bit-vectors runs alone. Program arithmetic is
        /// decided over integers within it, which gives the more readable interpolants.
        search_head_start: u64 = 400_000,
        /// The work of setting up one gate. The preferred search also runs alone for as long as the circuit would take.
        work_per_gate: u64 = 8,
        /// The work of one turn of a search, once two compete.
        search_turn: u64 = 20_000,
        /// How many turns the encoding that usually wins on such operators gets for each of the other's.
        turns_of_favourite: u64 = 8,

        /// The work that the next method gets, when the basic operators cannot state an answer. The paper's loop
        /// sometimes does without the `@diff` of a chain, but on constant arrays it can run very long.
        work_for_basic_operators: u64 = 300_000,
        /// The work that interpolating a refutation may cost at first, beyond what its size explains. Past that, the
        /// partial interpolants of array chains are usually exploding.
        first_allowance: u64 = 60_000,
        /// The work that each term and each step of a refutation explain.
        work_per_node: usize = 4,
        /// A step has a partial interpolant that is not trivial at no more than about this many cuts.
        most_busy_cuts: usize = 16,
        /// The factor by which a method's allowance grows from one turn to the next.
        allowance_growth: u64 = 3,
        /// Shrinking makes the interpolants of a trace ten to a hundred times smaller. It may cost this many times the
        /// search before they are taken as they come,
        shrinking_patience: u64 = 25,
        /// but no more than this work, which is some seconds, unless the search took as long.
        longest_shrinking: u64 = 12_000_000,
        /// The steps of a refutation beyond which shrinking gains little, if the partitions share most of their symbols.
        /// That is so in SMT-LIB benchmarks that are cut at random.
        long_proof: usize = 200,
        /// If such a refutation has also cost this work, `outlined` does not wait for the patience to run out. Each proof
        /// that shrinking needs would be as hard as the search.
        long_search: u64 = 5000,
        /// The work of shrinking for each unit of an interpolant's size.
        shrinking_work_per_size: u64 = 8,
        /// Where a trace can be executed symbolically, shrinking may cost only this many times the search before that is
        /// done. Swaps within an array give each cut many diffs, over which every proof is slow.
        patience_before_postconditions: u64 = 3,
        /// No longer trace is executed so, since each postcondition holds all steps before it.
        most_executed_partitions: usize = 64,
        /// The work that confirming a count of writes may cost, for each step of the refutation.
        counting_work_per_step: u64 = 2000,
        /// How many times the search `cellwise` may cost, for each partition.
        cellwise_patience: u64 = 5,
        /// With fewer reads of a table at later indexes than this, the other methods do well.
        cellwise_least_reads: usize = 4,
        /// The work that the methods get on the given refutation before projections are enumerated,
        enumeration_delay: u64 = 1_500_000,
        /// beyond this many times what that refutation has cost.
        enumeration_patience: u64 = 10,
        /// The work that the search for an invariant may cost.
        invariant_allowance: u64 = 400_000,
        /// A model checker asks again at each depth, and has converged by this many steps if there is an invariant. Beyond
        /// them the allowance falls, down to what the refutation cost.
        steps_to_converge: u64 = 5,

        /// The loss in size after which the implications around an interpolant are worth a second proof,
        great_gain: usize = 60,
        /// unless the first cost more than this work for each unit of size that is left.
        second_pruning_work_per_size: u64 = 600,
        /// The most rounds of pruning. From the third on, each needs the last to have taken off a part of the size,
        pruning_rounds: usize = 4,
        /// namely one in this many.
        pruning_gain_divisor: usize = 4,
        /// Only answers up to this size are worth a proof for each write that they might do without.
        largest_polished: usize = 60,
        /// The work that those proofs may cost for each such write.
        work_per_dropped_write: u64 = 3000,
        /// The work that a final proof may spend on each conjunct of a goal that counts writes, before it takes the whole.
        work_per_conjunct: u64 = 400_000,
        /// In a partition with this many rewritten assertions, the final proof is much shorter on their cores.
        rewritten_worth_lemmas: usize = 3,

        /// Below this number of terms in a query, starting threads for its final proofs costs more than it saves.
        terms_worth_threads: usize = 6000,
        /// The same for the halves of a tree, by the work of its refutation.
        work_worth_threads: u64 = 2000,

        /// So many terms of popped assertions may stay in the incremental solver, however little is in scope.
        tolerated_dead_terms: usize = 4000,
        /// A check with more new terms than this, and more new than old, gains more from a fresh search's preprocessing.
        many_new_terms: usize = 500,
    }
}
