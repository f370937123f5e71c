//! The numbers that bound the heuristics, each with its unit and its reason. No verdict's truth depends on any.
//!
//! A *step* is the unit of `Options::resource_limit`. The engines' starts and shares are in their table, in `engines`.

use std::time::Duration;

// Reading and printing.

/// How long reading may go on after the time limit. It is less than the command waits before it ends the process.
pub(crate) const READING_GRACE: Duration = Duration::from_millis(250);
/// In clauses for one formula. Disjunctions in a body multiply, so a short formula could otherwise fill the memory.
pub(crate) const MOST_CLAUSES: usize = 10_000;
/// In nodes of a tree. The Solidity compiler expands each `let`, and walks the result recursively.
pub(crate) const LARGEST_SOLIDITY_CONJUNCT: usize = 2_000;
/// In steps. A look at the limits reads the time and takes the race's lock, which would slow a small query down.
pub(crate) const STEPS_BETWEEN_LOOKS: u64 = 200;

// Preprocessing.

/// In fields, counting those of nested records. A larger record stays whole: nesting can double the count with each
/// declaration, and splitting recurses.
pub(crate) const MOST_RECORD_PARTS: usize = 200;
/// In given clauses that one clause is made of. Replaying a step of a bug solves them all in one query.
pub(crate) const MOST_INLINED_PARTS: usize = 300;
/// In subterms that inlining one predicate may copy. Copies of copies grow exponentially along a chain of branches.
pub(crate) const MOST_GROWTH: usize = 10_000;
/// In atoms, up to which inlining may lengthen a body. Property-directed reachability takes up each atom in turn.
pub(crate) const LONGEST_BODY: usize = 6;
/// In subterms. A larger formula could serve as an inlined predicate's invariant too, but would be copied into the
/// invariants before it, so it is interpolated.
pub(crate) const LARGEST_PLAIN_SIDE: usize = 300;

// Property-directed reachability.

/// In counterexamples by which the coefficients of one sum are corrected. Each costs a query to each clause of the head.
pub(crate) const MOST_CORRECTIONS: usize = 3;
/// In passes over the coefficients, for each counterexample. The correction never ends if no sum excludes them all.
pub(crate) const PASSES_PER_COUNTEREXAMPLE: usize = 4;
/// In inequalities of a cube, up to which each pair is tried as a sum. The number of pairs is quadratic.
pub(crate) const FEW_INEQUALITIES: usize = 5;
/// In lemmas. Two points always lie on a line, so it takes a third to show a trend.
pub(crate) const SHORTEST_SERIES: usize = 3;
/// In obligations that one conjecture may lead to. A false conjecture can be as hard to refute as the query.
pub(crate) const OBLIGATIONS_PER_CONJECTURE: usize = 30;

// Guessing.

/// In Boolean parameters that are taken together for a program counter. Each of their valuations gets a guess.
pub(crate) const MOST_CONTROL_BITS: usize = 8;
/// In tests by which a predicate's facts are partitioned, each on its own. Each adds a full set of guesses.
pub(crate) const MOST_SPLITS: usize = 6;
/// In conjuncts of one predicate's guess, past which guessing gives up. Each query of its clauses has them all.
pub(crate) const MOST_CONJUNCTS: usize = 2_000;
/// In cells of arrays that a guess observes. Each is one more dimension, and so more rounds of weakening.
pub(crate) const MOST_CELLS: usize = 8;

// Forward search.

/// In images of one predicate, past which it is taken to be `true`. The images of a counting loop never converge.
pub(crate) const MOST_IMAGES: usize = 12;
/// In subterms of a conjunct that an image keeps. Substitution makes a conjunct grow with each step.
pub(crate) const LARGEST_IMAGE_CONJUNCT: usize = 150;
/// In steps of a derivation, for one accelerated loop or one simulated run. A certificate has a proof for each.
pub(crate) const LONGEST_RUN: usize = 100_000;
/// In steps of work for a run that makes arbitrary choices. It is one of very many, and so unlikely to meet the bug.
pub(crate) const WORK_WITH_CHOICES: u64 = 30_000;

// Invariants about ranges of cells.

/// In quantified variables of one conjunct. Its instances are exponential in their number.
pub(crate) const MOST_VARIABLES: usize = 2;
/// In instances of one conjunct in one query. Two variables and twenty indexes reach it.
pub(crate) const MOST_INSTANCES: usize = 400;
/// In paths through one clause. Independent branches multiply, and later paths seldom bring new candidates.
pub(crate) const MOST_PATHS: usize = 20;
/// In steps for finding one path. Products of variables can make that search endless.
pub(crate) const WORK_PER_PATH: u64 = 3_000;
/// In properties of one location. Each edge multiplies them by its paths.
pub(crate) const MOST_PROPERTIES: usize = 32;
/// In cells of a property that is carried through writes. Each cell and each write give a new one.
pub(crate) const MOST_PROPERTY_CELLS: usize = 4;
/// In candidates of one location. Pruning is quadratic in them, since each is both a goal and a premise.
pub(crate) const MOST_CANDIDATES: usize = 600;
/// In steps for one query about candidates. Then they are tested in halves, and one alone counts as false. Remainders and
/// products of variables can take any amount.
pub(crate) const WORK_PER_CANDIDATE_QUERY: u64 = 6_000;
/// The same where indexes are bit-vectors. A copy between two addresses, either of which may wrap, takes a quarter of it.
pub(crate) const WORK_PER_BIT_VECTOR_QUERY: u64 = 60_000;
/// In sums of a lower and an upper bound on one variable. Beyond that the bounds are dropped, as each variable may square them.
pub(crate) const MOST_COMBINATIONS: usize = 24;
/// In bounds that are tried in place of one variable, such as a counter after its loop.
pub(crate) const MOST_BOUNDS: usize = 2;
/// In restatements of one fact, after which each further variable gets one bound only.
pub(crate) const MOST_RESTATEMENTS: usize = 4;
/// In steps for dropping the conjuncts that a model can do without. The answer waits for it.
pub(crate) const WORK_FOR_MINIMISING: u64 = 50_000;

// Watched cells, and interpolants with `diff`.

/// In indexes of one obligation. The number of a lemma's instances is exponential in them.
pub(crate) const MOST_WATCHED_INDEXES: usize = 4;
/// In remainders by a counter's stride that the distance to a watched index is tested for. A stride may be any number.
pub(crate) const MOST_REMAINDERS: i64 = 8;
/// In passes of a loop that are interpolated. With two, no general interpolant is found for a plain copy.
pub(crate) const UNROLLED_PASSES: usize = 3;
/// In finite arrays of one loop. Each pair of them costs an interpolation.
pub(crate) const MOST_FINITE_ARRAYS: usize = 6;
