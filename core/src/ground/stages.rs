//! Cuts long theory lemmas into one lemma for each assertion that they cross.
//!
//! In a trace with a choice at each step, a lemma that runs from the first step to the last holds for one path only,
//! and there are exponentially many. What it carries from one step to the next is a partial sum, or an equality. Once
//! that is an atom, the search can learn what holds after a step whatever the choices before it were.

use super::egraph::Edge;
use super::kernel::Kernel;
use super::refutation::{path_between, with_equalities};
use super::search::{Entry, Lit};
use super::theories::Lemma;
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Rule};
use crate::terms::{Linear, Map, Number, Op, Set, SortId, SymbolId, TermId, Terms};

/// Easy problems do not repay the new atoms.
const CONFLICTS_BEFORE_CUTTING: u64 = 50;
/// A lemma is cut if it has choices in at least this many stages.
const FEWEST_STAGES: usize = 3;

#[derive(Default)]
pub(super) struct Stages {
    /// The formulas whose symbols have yet to get their stages, and how many came before them.
    unread: Vec<TermId>,
    read: usize,
    /// By term: the first formula, by position, at which all of its symbols have occurred.
    stages: Map<TermId, u32>,
    symbols: Map<SymbolId, u32>,
    pieces: Set<Vec<Lit>>,
}

impl Stages {
    pub(super) fn add_formula(&mut self, formula: TermId) {
        self.unread.push(formula);
    }

    fn stage(&mut self, terms: &Terms, root: TermId) -> u32 {
        for formula in std::mem::take(&mut self.unread) {
            self.walk(terms, formula, self.read as u32);
            self.read += 1;
        }
        self.stages.get(&root).copied().unwrap_or_else(|| self.walk(terms, root, 0))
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
        if self.kernel.search.conflicts() < CONFLICTS_BEFORE_CUTTING
            || self.stages.read + self.stages.unread.len() <= FEWEST_STAGES
        {
            return Ok(());
        }
        for lemma in lemmas {
            match self.kernel.search.log.entry(lemma) {
                Entry::Lemma(Lemma::Farkas(weights)) if weights.len() >= FEWEST_STAGES => {
                    budget.spend(weights.len() as u64)?;
                    self.cut_sum(&weights.clone());
                }
                Entry::Lemma(Lemma::Equality(equality, edges)) if edges.len() >= FEWEST_STAGES => {
                    budget.spend(edges.len() as u64)?;
                    let [a, b] = self.terms.unpack(self.kernel.atom(equality.var()));
                    self.cut_paths(a, b, &edges.clone());
                }
                _ => {}
            }
        }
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

    /// Adds up a Farkas lemma stage by stage, and makes each partial sum an atom.
    fn cut_sum(&mut self, weights: &[(Lit, Number)]) {
        let mut stages = Set::default();
        for (lit, _) in weights {
            if self.is_choice(*lit) {
                stages.insert(self.stage(self.kernel.atom(lit.var())));
            }
        }
        if stages.len() < FEWEST_STAGES {
            return;
        }
        let mut summands = Vec::new();
        for (position, (lit, weight)) in with_equalities(self.kernel, self.terms, weights).into_iter().enumerate() {
            summands.push((self.stage(self.kernel.atom(lit.var())), position < weights.len(), lit, weight));
        }
        summands.sort_by_key(|summand| summand.0);
        let (mut sum, mut strict, mut piece) = (Linear::default(), false, Vec::new());
        let mut is_whole = true;
        for group in summands.chunk_by(|a, b| a.0 == b.0) {
            for (_, is_own, lit, weight) in group {
                let (form, is_strict) = self.kernel.arithmetic().constraint(self.terms, self.kernel.literal(*lit));
                (sum, strict) = (sum.plus(weight, &form), strict || is_strict);
                piece.extend(is_own.then(|| (*lit, weight.clone())));
            }
            if !stages.remove(&group[0].0) || stages.is_empty() || sum.is_constant() {
                continue;
            }
            let (lit, weight) = self.partial_sum(&mut sum, &mut strict);
            piece.push((!lit, weight.clone()));
            self.add_sum(std::mem::replace(&mut piece, vec![(lit, weight)]));
            is_whole = false;
        }
        if !is_whole {
            self.add_sum(piece);
        }
    }

    /// The literal that says `sum ≤ 0` or `sum < 0`, and the weight that makes its form the sum, which is tightened.
    fn partial_sum(&mut self, sum: &mut Linear, strict: &mut bool) -> (Lit, Number) {
        let is_discrete = self.kernel.arithmetic().is_discrete(self.terms, sum);
        if is_discrete {
            sum.tighten(std::mem::take(strict));
        }
        let (weight, positive) = (sum.content(), sum.monomials[0].1.is_positive());
        let mut form = sum.clone().scaled(&(&Number::ONE / &weight));
        if !positive {
            form = form.negated().shifted(&Number::from(i64::from(is_discrete)));
        }
        let op = if !is_discrete && *strict == positive { Op::Lt } else { Op::Le };
        let is_integral = self.terms.is_integral(&form) && form.constant.is_integer();
        let sides = self.terms.sides(form, if is_integral { SortId::INT } else { SortId::REAL });
        let atom = self.terms.apply(op, &sides);
        (self.kernel.theory_literal(self.terms, Literal::new(atom, positive)), weight)
    }

    fn add_sum(&mut self, weights: Vec<(Lit, Number)>) {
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
        let mut stages: Vec<_> = hops.iter().filter(|hop| hop.1).map(|hop| hop.0).collect();
        stages.sort_unstable();
        stages.dedup();
        if stages.len() < FEWEST_STAGES {
            return;
        }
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
