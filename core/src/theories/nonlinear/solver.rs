//! Which lemmas a model with a wrong product gets, and when the search gives up.

use super::context::{GivenFormulas, SymbolRange};
use super::lemmas::{Linearizer, Memory, number};
use super::multiples::Boldness;
use super::rules::NonlinearRule;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::terms::{Linear, Map, Op, SymbolId, TermId};
use crate::theories::TheorySolver;
use crate::theories::model::{Candidate, Refinement};

const GIVEN_UP: Stop =
    Stop::Incomplete("a bounded search for the values of nonlinear terms found neither a model nor a contradiction");

#[derive(Default)]
pub(super) struct NonlinearSolver {
    /// Whether a formula or a lemma has a nonlinear term.
    is_used: bool,
    /// Whether a formula has brought one in.
    is_given: bool,
    /// The first and the last partition of each symbol that is not in all, if they are known.
    partitions: Option<Map<SymbolId, SymbolRange>>,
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

impl TheorySolver for NonlinearSolver {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], _: &mut Budget) -> Result<(), Stop> {
        for &term in fresh.iter().filter(|&&term| candidate.ground.terms.is_nonlinear(term)) {
            self.is_used = true;
            self.is_given |= candidate.is_given(term);
        }
        Ok(())
    }

    fn keep_to_partitions(&mut self, partitions: &Map<SymbolId, SymbolRange>) {
        self.partitions = Some(partitions.clone());
    }

    fn begin_search(&mut self) {
        self.effort = Effort::default();
    }

    fn allowance(&self, budget: &Budget) -> Option<(u64, Stop)> {
        Some((self.effort.limit?.saturating_sub(budget.spent()), GIVEN_UP))
    }

    fn can_pause(&self) -> bool {
        !self.is_given
    }

    fn check_values(
        &mut self,
        candidate: &mut Candidate,
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if !self.is_used {
            return Ok(());
        }
        let mut nonlinear = candidate.ground.applications().to_vec();
        nonlinear.retain(|&term| candidate.ground.terms.is_nonlinear(term));
        let wrong: Vec<_> = nonlinear.iter().copied().filter(|&term| is_wrong(candidate, term)).collect();
        budget.spend(2 * nonlinear.len() as u64 + 30 * wrong.len() as u64)?;
        // The terms that only lemmas have are of no concern to the formulas.
        if !wrong.iter().any(|&term| candidate.is_given(term)) {
            return Ok(());
        }
        let Self { memory, effort, partitions, .. } = self;
        let options = &budget.options().theories;
        let earned = budget.spent().saturating_mul(1 + options.nonlinear_patience);
        effort.limit.get_or_insert(options.nonlinear_work.saturating_add(earned));
        effort.rounds += 1;
        if memory.context.formulas != candidate.formulas.len() {
            memory.context = GivenFormulas::new(&mut candidate.ground.terms, &candidate.formulas, partitions.clone());
        }
        nonlinear.retain(|&term| candidate.ground.terms.is_product(term));
        let (mut wrong, divisions): (Vec<_>, Vec<_>) =
            wrong.into_iter().partition(|&term| candidate.ground.terms.is_product(term));
        let mut lemmas = Linearizer { options, candidate, refinement, memory };
        for division in divisions {
            lemmas.define_division(division);
        }
        wrong.retain(|&term| lemmas.has_expansion(term));
        lemmas.refine(&wrong, &nonlinear, effort, budget);
        effort.lemmas += refinement.instances.len();
        let most_lemmas = options.nonlinear_lemmas + options.nonlinear_lemmas_per_atom * memory.context.atom_count;
        if refinement.is_empty() || effort.lemmas > most_lemmas { Err(GIVEN_UP) } else { Ok(()) }
    }
}

/// Whether a nonlinear term has another value in the model than its operator gives. Division by zero gives any.
fn is_wrong(candidate: &mut Candidate, term: TermId) -> bool {
    let args = candidate.ground.terms.args(term).to_vec();
    let values: Vec<_> = args.into_iter().map(|arg| number(candidate, arg)).collect();
    let right = candidate.ground.terms.op(term).calculate(&Vec::from_iter(&values));
    right.is_some_and(|right| right != number(candidate, term))
}

impl Linearizer<'_> {
    /// A product that is too large to multiply out gets no lemma.
    fn has_expansion(&mut self, product: TermId) -> bool {
        self.memory.expansions.of(&self.candidate.ground.terms, &Linear::leaf(product)).is_some()
    }

    /// The definition of a division leaves the rest to a product.
    fn define_division(&mut self, term: TermId) {
        let terms = &mut self.candidate.ground.terms;
        let ([a, b], is_real) = (terms.unpack(term), terms.op(term) == Op::RealDiv);
        let t = if is_real { term } else { terms.apply(Op::Div, &[a, b]) };
        let mut companions = vec![t, terms.apply(Op::Mul, &[b, t])];
        if !is_real {
            companions.push(terms.apply(Op::Mod, &[a, b]));
        }
        for companion in companions {
            self.candidate.ground.add_relevancy_dependency(term, companion);
        }
        for clause in 0..if is_real { 1 } else { 3 } {
            self.offer(NonlinearRule::Division { t, clause });
        }
    }

    /// General lemmas come first, since they make the better interpolants.
    fn refine(&mut self, wrong: &[TermId], products: &[TermId], effort: &mut Effort, budget: &Budget) {
        let factored: Vec<_> = wrong.iter().map(|&t| self.factor(t)).collect();
        if !factored.is_empty() && budget.allows(Heuristic::FactorBounds) {
            factored.iter().for_each(|product| self.bound(product));
        }
        if !wrong.is_empty() && budget.allows(Heuristic::Multiples) {
            let monomials = self.monomials(products);
            wrong.iter().for_each(|&t| self.relate(t, &monomials, Boldness::Equalities));
            if self.refinement.is_empty() {
                let boldness = self.greatest_boldness(effort);
                wrong.iter().for_each(|&t| self.relate(t, &monomials, boldness));
            }
        }
        if self.refinement.is_empty() || effort.rounds.is_multiple_of(self.options.tangent_period) {
            effort.tangent_rounds += 1;
            for product in &factored {
                if self.is_essential(product.t) {
                    self.tangent(product, effort.tangent_rounds % 2);
                }
            }
        }
        if self.refinement.is_empty() {
            factored.iter().for_each(|product| self.tangent(product, effort.tangent_rounds % 2));
        }
    }

    /// It grows as tangent planes fail to end the search.
    fn greatest_boldness(&self, effort: &Effort) -> Boldness {
        match self.memory.context.is_partitioned {
            true if effort.tangent_rounds > 0 => Boldness::Guessed,
            false if effort.tangent_rounds >= self.options.local_tangent_rounds => Boldness::Mixed,
            _ => Boldness::Comparisons,
        }
    }

    /// Whether the formulas have the product, or a division that it defines, or a product that it is the start of.
    fn is_essential(&mut self, t: TermId) -> bool {
        !self.memory.auxiliaries.contains(&t) || self.memory.prefixes.contains(&t) || self.candidate.is_given(t)
    }
}
