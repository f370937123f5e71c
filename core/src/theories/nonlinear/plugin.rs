//! Which lemmas a model with a wrong product gets, and when the search gives up.

use super::context::{self, Context};
use super::lemmas::{Lemmas, Memory, number};
use super::multiples::Reach;
use crate::budget::{Budget, Stop};
use crate::terms::{Linear, Map, Op, SymbolId, TermId};
use crate::theories::ProductRule;
use crate::theories::model::{Candidate, Refinement, TheorySolver};

/// From the first lemma on, a search may cost this much work, and this many times what it had cost until then.
const LEAST_WORK: u64 = 2_000_000;
const PATIENCE: u64 = 20;
/// It may add this many lemmas, and this many for each atom of the formulas. Each one slows the simplex.
const FEWEST_LEMMAS: usize = 1200;
const LEMMAS_PER_ATOM: usize = 10;
/// After so many models have been excluded by their values alone, lemmas may mix partitions.
const LOCAL_TANGENT_ROUNDS: usize = 24;
/// Values are tried at least once in so many rounds, even while there are more general lemmas.
const TANGENT_PERIOD: usize = 12;

#[derive(Default)]
pub(crate) struct Products {
    is_used: bool,
    /// The first and the last partition of each symbol that is not in all, if they are known.
    pub(crate) partitions: Option<Map<SymbolId, context::Reach>>,
    memory: Memory,
    effort: Effort,
}

/// What the present search has had.
#[derive(Default)]
struct Effort {
    rounds: usize,
    tangent_rounds: usize,
    lemmas: usize,
    /// The work at which it ends.
    limit: Option<u64>,
}

impl Products {
    pub(crate) const GIVEN_UP: Stop = Stop::Incomplete(
        "a bounded search for the values of nonlinear terms found neither a model nor a contradiction",
    );

    /// Whether there is no nonlinear term.
    pub(crate) fn is_idle(&self) -> bool {
        !self.is_used
    }

    /// Starts a search, which has its own bound.
    pub(crate) fn begin(&mut self) {
        self.effort = Effort::default();
    }

    /// The work that the search has left, once it is bounded.
    pub(crate) fn allowance(&self, budget: &Budget) -> Option<u64> {
        self.effort.limit.map(|limit| limit.saturating_sub(budget.spent()))
    }
}

impl TheorySolver for Products {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], _: &mut Budget) -> Result<(), Stop> {
        self.is_used = self.is_used || fresh.iter().any(|&term| candidate.ground.terms.is_nonlinear(term));
        Ok(())
    }

    fn check_values(
        &mut self,
        candidate: &mut Candidate,
        needs: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if !self.is_used {
            return Ok(());
        }
        let mut nonlinear = candidate.ground.applications().to_vec();
        nonlinear.retain(|&term| candidate.ground.terms.is_nonlinear(term));
        let mut wrong: Vec<_> = nonlinear.iter().copied().filter(|&term| is_wrong(candidate, term)).collect();
        budget.spend(2 * nonlinear.len() as u64 + 30 * wrong.len() as u64)?;
        // The terms that only lemmas have are of no concern to the formulas.
        if !wrong.iter().any(|&term| candidate.is_given(term)) {
            return Ok(());
        }
        let Self { memory, effort, partitions, .. } = self;
        effort.limit.get_or_insert(LEAST_WORK.saturating_add(budget.spent().saturating_mul(1 + PATIENCE)));
        effort.rounds += 1;
        if memory.context.formulas != candidate.formulas.len() {
            memory.context = Context::new(&mut candidate.ground.terms, &candidate.formulas, partitions.clone());
        }
        let mut lemmas = Lemmas { candidate, needs, memory };
        wrong.retain(|&term| lemmas.is_product_with_lemmas(term));
        nonlinear.retain(|&term| lemmas.terms().is_product(term));
        lemmas.refine(&wrong, &nonlinear, effort);
        effort.lemmas += needs.instances.len();
        if needs.is_empty() || effort.lemmas > FEWEST_LEMMAS + LEMMAS_PER_ATOM * memory.context.atom_count {
            Err(Self::GIVEN_UP)
        } else {
            Ok(())
        }
    }
}

/// Whether a nonlinear term has another value in the model than its operator gives. Division by zero gives any.
fn is_wrong(candidate: &mut Candidate, term: TermId) -> bool {
    let args = candidate.ground.terms.args(term).to_vec();
    let values: Vec<_> = args.into_iter().map(|arg| number(candidate, arg)).collect();
    let right = candidate.ground.terms.op(term).calculate(&Vec::from_iter(&values));
    right.is_some_and(|right| right != number(candidate, term))
}

impl Lemmas<'_> {
    /// A division gets its definition here, which leaves the rest to a product.
    fn is_product_with_lemmas(&mut self, term: TermId) -> bool {
        let terms = &mut self.candidate.ground.terms;
        if terms.op(term) == Op::Mul {
            return self.memory.expansions.of(terms, &Linear::leaf(term)).is_some();
        }
        let ([a, b], is_real) = (terms.unpack(term), terms.op(term) == Op::RealDiv);
        let t = if is_real { term } else { terms.apply(Op::Div, &[a, b]) };
        let mut companions = vec![t, terms.apply(Op::Mul, &[b, t])];
        companions.extend((!is_real).then(|| terms.apply(Op::Mod, &[a, b])));
        companions.into_iter().for_each(|companion| self.candidate.ground.add_relevancy_dependency(term, companion));
        for clause in 0..if is_real { 1 } else { 3 } {
            self.offer(ProductRule::Division { t, clause });
        }
        false
    }

    /// General lemmas come first, since they make the better interpolants.
    fn refine(&mut self, wrong: &[TermId], products: &[TermId], effort: &mut Effort) {
        let factored: Vec<_> = wrong.iter().map(|&t| self.factor(t)).collect();
        factored.iter().for_each(|product| self.bound(product));
        let monomials = self.monomials(products);
        let farthest = match self.memory.context.is_partitioned {
            true if effort.tangent_rounds > 0 => Reach::Guessed,
            false if effort.tangent_rounds >= LOCAL_TANGENT_ROUNDS => Reach::Mixed,
            _ => Reach::Comparisons,
        };
        for reach in [Reach::Equalities, farthest] {
            if reach == Reach::Equalities || self.needs.is_empty() {
                wrong.iter().for_each(|&t| self.relate(t, &monomials, reach));
            }
        }
        if self.needs.is_empty() || effort.rounds.is_multiple_of(TANGENT_PERIOD) {
            effort.tangent_rounds += 1;
            for product in &factored {
                if self.is_essential(product.t) {
                    self.tangent(product, effort.tangent_rounds % 2);
                }
            }
        }
        if self.needs.is_empty() {
            factored.iter().for_each(|product| self.tangent(product, effort.tangent_rounds % 2));
        }
    }

    /// Whether the formulas have the product, or a division that it defines, or a product that it is the start of.
    fn is_essential(&mut self, t: TermId) -> bool {
        !self.memory.auxiliaries.contains(&t) || self.memory.prefixes.contains(&t) || self.candidate.is_given(t)
    }
}
