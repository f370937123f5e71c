//! Cuts long theory lemmas into one lemma for each stage that they cross.
//!
//! In a trace with a choice at each step, a lemma that runs from the first step to the last holds for one path only,
//! and there are exponentially many. What it carries from one step to the next is a partial sum, or an equality. Once
//! that is an atom, the search can learn what holds after a step whatever the choices before it were.

use super::arithmetic::Farkas;
use super::egraph::Edge;
use super::kernel::Kernel;
use super::refutation::path_between;
use super::search::{Entry, Lit};
use super::sums::{Sum, equalities_behind};
use super::sweep::Station;
use super::theories::Lemma;
use crate::budget::{Budget, Stop};
use crate::proof::Rule;
use crate::terms::{Map, Op, Set, SymbolId, TermId, Terms};

/// Easy problems do not repay the new atoms: those with fewer conflicts than this, and no lemma as long.
const CONFLICTS_BEFORE_CUTTING: u64 = 50;
const LONG_LEMMA: usize = 150;
/// A lemma is cut between assertions if it has choices in at least this many.
const FEWEST_ASSERTIONS: usize = 3;
/// Otherwise it is cut between conjuncts if it has choices in this many, and only where its sum has few leaves.
const FEWEST_CONJUNCTS: usize = 12;
const WIDEST_SUM: usize = 2;
/// A lemma that is cut in this many places is worth a sweep.
const FEWEST_STATIONS: usize = 80;

/// A stage is a conjunct of an assertion, by its position among all of them.
#[derive(Default)]
pub(super) struct Stages {
    /// The formulas whose symbols have yet to get their stages.
    unread: Vec<TermId>,
    /// By stage: the last stage of the same assertion.
    ends: Vec<u32>,
    /// By term: the first stage at which all of its symbols have occurred.
    stages: Map<TermId, u32>,
    symbols: Map<SymbolId, u32>,
    pieces: Set<Vec<Lit>>,
    /// How many sweeps have failed in a row, and how many chances of one are to pass.
    failed_sweeps: u32,
    sweeps_to_skip: u64,
}

impl Stages {
    pub(super) fn add_formula(&mut self, formula: TermId) {
        self.unread.push(formula);
    }

    fn stage(&mut self, terms: &Terms, root: TermId) -> u32 {
        for formula in std::mem::take(&mut self.unread) {
            let (mut conjuncts, mut seen, mut next) = (vec![formula], Set::default(), self.ends.len() as u32);
            while let Some(conjunct) = conjuncts.pop() {
                if terms.op(conjunct) != Op::And {
                    self.walk(terms, conjunct, next);
                    next += 1;
                } else if seen.insert(conjunct) {
                    conjuncts.extend(terms.args(conjunct).iter().rev());
                }
            }
            self.ends.resize(next as usize, next.saturating_sub(1));
        }
        self.stages.get(&root).copied().unwrap_or_else(|| self.walk(terms, root, 0))
    }

    fn end(&self, stage: u32) -> u32 {
        self.ends.get(stage as usize).copied().unwrap_or(stage)
    }

    /// From the stages of a lemma's choices: those after which to cut, ascending, and whether they end assertions.
    fn cuts(&self, mut choices: Vec<u32>) -> Option<(Vec<u32>, bool)> {
        choices.sort_unstable();
        choices.dedup();
        let mut ends: Vec<_> = choices.iter().map(|&stage| self.end(stage)).collect();
        ends.dedup();
        if ends.len() >= FEWEST_ASSERTIONS {
            return Some((ends, true));
        }
        (choices.len() >= FEWEST_CONJUNCTS).then_some((choices, false))
    }

    /// The stage of a term, whose symbols get the stage `fresh` if they have none.
    fn walk(&mut self, terms: &Terms, root: TermId, fresh: u32) -> u32 {
        for term in terms.subterms_unless(&[root], |term| self.stages.contains_key(&term)) {
            let own =
                if let Op::Apply(symbol) = terms.op(term) { *self.symbols.entry(symbol).or_insert(fresh) } else { 0 };
            let stage = terms.args(term).iter().map(|arg| self.stages[arg]).fold(own, u32::max);
            self.stages.insert(term, stage);
        }
        self.stages[&root]
    }
}

pub(super) struct Cutter<'a, A> {
    pub(super) terms: &'a mut Terms,
    pub(super) kernel: &'a mut Kernel<A>,
    pub(super) stages: &'a mut Stages,
}

impl<A> Cutter<'_, A> {
    /// Cuts the lemmas that conflicts have used since the last call.
    pub(super) fn cut_lemmas(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let lemmas = self.kernel.search.take_used_lemmas();
        let is_easy = self.kernel.search.conflicts() < CONFLICTS_BEFORE_CUTTING;
        let shortest = if is_easy { LONG_LEMMA } else { FEWEST_ASSERTIONS };
        let mut longest = (Vec::new(), Sum::default());
        for lemma in lemmas {
            match self.kernel.search.log.entry(lemma) {
                Entry::Lemma(Lemma::Farkas(weights)) if weights.len() >= shortest => {
                    budget.spend(weights.len() as u64)?;
                    let cut = self.cut_sum(&weights.clone());
                    longest = if cut.0.len() > longest.0.len() { cut } else { longest };
                }
                Entry::Lemma(Lemma::Equality(equality, edges)) if edges.len() >= shortest => {
                    budget.spend(edges.len() as u64)?;
                    let [a, b] = self.terms.unpack(self.kernel.atom(equality.var()));
                    self.cut_paths(a, b, &edges.clone());
                }
                _ => {}
            }
        }
        if longest.0.len() >= FEWEST_STATIONS { self.sweep(longest.0, &longest.1, budget) } else { Ok(()) }
    }

    /// After a failure, lets twice as many chances pass as after the one before.
    fn sweep(&mut self, stations: Vec<Station>, total: &Sum, budget: &mut Budget) -> Result<(), Stop> {
        if let Some(fewer) = self.stages.sweeps_to_skip.checked_sub(1) {
            self.stages.sweeps_to_skip = fewer;
            return Ok(());
        }
        let is_whole = self.kernel.sweep(self.terms, stations, &total.form.constant, budget)?;
        self.kernel.search.backtrack(0);
        self.kernel.search.take_used_lemmas();
        self.stages.failed_sweeps = if is_whole { 0 } else { self.stages.failed_sweeps + 1 };
        self.stages.sweeps_to_skip = 2_u64.saturating_pow(self.stages.failed_sweeps) - 1;
        Ok(())
    }

    fn is_choice(&self, lit: Lit) -> bool {
        let assignment = &self.kernel.search.assignment;
        !assignment.is_assigned(lit.var()) || assignment.level_of(lit) > 0
    }

    fn stage(&mut self, term: TermId) -> u32 {
        self.stages.stage(self.terms, term)
    }

    /// The clause in order, unless it is a tautology or has been added before.
    fn new_piece(&mut self, mut lits: Vec<Lit>) -> Option<Vec<Lit>> {
        lits.sort_unstable();
        lits.dedup();
        (lits.windows(2).all(|pair| pair[0] != !pair[1]) && self.stages.pieces.insert(lits.clone())).then_some(lits)
    }

    /// Adds up a Farkas lemma stage by stage, and makes each partial sum an atom. Returns those sums, and the total.
    fn cut_sum(&mut self, weights: &Farkas) -> (Vec<Station>, Sum) {
        let (mut stations, mut sum, mut choices) = (Vec::new(), Sum::default(), Vec::new());
        for &(lit, _) in weights {
            if self.is_choice(lit) {
                choices.push(self.stage(self.kernel.atom(lit.var())));
            }
        }
        let Some((mut cuts, is_coarse)) = self.stages.cuts(choices) else { return (stations, sum) };
        let equalities: Farkas = equalities_behind(self.kernel, self.terms, weights).collect();
        let mut summands = Vec::new();
        for (position, summand) in weights.iter().cloned().chain(equalities).enumerate() {
            let stage = self.stage(self.kernel.atom(summand.0.var()));
            summands.push((if is_coarse { self.stages.end(stage) } else { stage }, position < weights.len(), summand));
        }
        summands.sort_by_key(|summand| summand.0);
        cuts.pop();
        let mut piece = Vec::new();
        for group in summands.chunk_by(|a, b| a.0 == b.0) {
            for (_, is_own, summand) in group {
                sum.add(self.kernel, self.terms, summand);
                piece.extend(is_own.then(|| summand.clone()));
            }
            let stage = group[0].0;
            let is_fit = is_coarse || self.stages.end(stage) == stage || sum.form.monomials.len() <= WIDEST_SUM;
            if cuts.binary_search(&stage).is_err() || sum.form.is_constant() || !is_fit {
                continue;
            }
            let (literal, weight) = sum.literal(self.kernel, self.terms);
            let lit = self.kernel.theory_literal(self.terms, literal);
            let choices = piece[usize::from(!stations.is_empty())..].iter().map(|entry| entry.0).collect();
            stations.push(Station { sum: sum.clone(), choices });
            piece.push((!lit, weight.clone()));
            self.add_sum(std::mem::replace(&mut piece, vec![(lit, weight)]));
        }
        if !stations.is_empty() {
            self.add_sum(piece);
        }
        (stations, sum)
    }

    fn add_sum(&mut self, weights: Farkas) {
        if self.new_piece(weights.iter().map(|entry| !entry.0).collect()).is_some() {
            self.kernel.search.add_lemma(Lemma::Farkas(weights));
        }
    }

    /// Cuts the path between two equal terms, and those between the arguments of its congruences.
    fn cut_paths(&mut self, a: TermId, b: TermId, edges: &[Edge]) {
        let forest: Map<TermId, Edge> = edges.iter().map(|edge| (edge.from, *edge)).collect();
        let congruences = edges.iter().filter(|edge| edge.equality.is_none());
        let mut pairs: Vec<_> =
            congruences.flat_map(|edge| self.terms.differing_arguments(edge.from, edge.to)).collect();
        pairs.push((a, b));
        for (a, b) in pairs {
            let path = path_between(&forest, a, b);
            let hops = path.windows(2).map(|pair| {
                let edge = forest.get(&pair[0]).filter(|edge| edge.to == pair[1]).unwrap_or_else(|| &forest[&pair[1]]);
                (self.stage(pair[0]).max(self.stage(pair[1])), edge.equality.is_none_or(|lit| self.is_choice(lit)))
            });
            let hops: Vec<_> = hops.collect();
            self.cut_path(path, &hops);
        }
    }

    /// Stage by stage, replaces each run of the hops so far by one hop. Each hop comes with its stage, and with
    /// whether it is a choice.
    fn cut_path(&mut self, mut path: Vec<TermId>, hops: &[(u32, bool)]) {
        let choices = hops.iter().filter(|hop| hop.1).map(|hop| hop.0).collect();
        let Some((mut stages, _)) = self.stages.cuts(choices) else { return };
        let (mut hops, last): (Vec<_>, _) = (hops.iter().map(|hop| hop.0).collect(), stages.len() - 1);
        stages[last] = u32::MAX;
        for stage in stages {
            let mut start = 0;
            while start < hops.len() {
                let length = hops[start..].iter().take_while(|&&hop| hop <= stage).count();
                if length > 1 {
                    let run = path[start..=start + length].to_vec();
                    let mut lits: Vec<_> =
                        run.windows(2).map(|pair| !self.kernel.equality(self.terms, pair[0], pair[1])).collect();
                    lits.push(self.kernel.equality(self.terms, run[0], run[length]));
                    if let Some(lits) = self.new_piece(lits) {
                        let entry = self.kernel.log_clause(Rule::Transitivity(run), &lits);
                        self.kernel.search.add_clause(&lits, entry);
                    }
                    path.drain(start + 1..start + length);
                    hops.drain(start + 1..start + length);
                }
                start += 1;
            }
        }
    }
}
