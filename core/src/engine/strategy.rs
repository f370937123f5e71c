//! Chooses how to get small interpolants from a refutation.
//!
//! One refutation usually serves every cut. Where the partial interpolants grow too large, the tree is cut once in the
//! middle, and each half is refuted anew with that interpolant as its end. For a single cut the paper's loop, which
//! finds a refutation of its own, takes turns with the given one, each with a growing allowance of work.

use super::Refutation;
use super::decide::refute;
use super::shrink::shrink;
use crate::algebra::Algebra;
use crate::axioms::Axiom;
use crate::budget::{Budget, Statistics, Stop, timed};
use crate::certify::Query;
use crate::interpolation::{self, Labelling, Layout, Part, Partition, Tree, count_of_writes, refute_by_naming};
use crate::procedure::Procedure;
use crate::proof::{Proof, Rule};
use crate::simplify::{Usage, present};
use crate::terms::{Op, TermId};

/// The work that a first attempt may cost, beyond what the size of the problem explains.
const FIRST_ALLOWANCE: u64 = 60_000;
const ALLOWANCE_GROWTH: u64 = 3;
/// What shrinking will cost for each unit of an interpolant's size.
const SHRINKING_PER_SIZE: u64 = 8;
/// What confirming a count of writes may cost, for each step of the refutation.
const COUNTING_PER_STEP: u64 = 2000;

pub(super) struct Strategy<'a> {
    pub(super) labelling: Labelling,
    pub(super) statistics: &'a mut Statistics,
}

/// Interpolants, and what they need of the assertions, in a copy of the refutation's arena.
pub(super) struct Solution {
    pub(super) algebra: Algebra,
    pub(super) interpolants: Vec<TermId>,
    pub(super) essences: Vec<TermId>,
}

/// One way to an answer, which may be tried with several allowances until it turns out not to apply.
#[derive(Default)]
struct Method {
    failure: Option<Stop>,
}

impl Method {
    fn attempt<T>(
        &mut self,
        budget: &mut Budget,
        allowance: u64,
        job: impl FnOnce(&mut Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        if self.failure.is_some() {
            return Ok(None);
        }
        match budget.attempt(allowance, job) {
            Err(stop @ Stop::Incomplete(_)) => {
                self.failure = Some(stop);
                Ok(None)
            }
            other => other,
        }
    }
}

impl Refutation {
    fn algebra(&self) -> Algebra {
        Algebra::new(self.terms.clone(), self.language)
    }
}

impl Strategy<'_> {
    pub(super) fn solve(
        &mut self,
        refutation: &Refutation,
        parts: &[Part],
        budget: &mut Budget,
    ) -> Result<Solution, Stop> {
        let Refutation { terms, formulas, proof, .. } = refutation;
        let mut allowance = FIRST_ALLOWANCE + (4 * terms.len() + proof.len() * (4 + parts.len().min(16) / 2)) as u64;
        let (mut direct, mut naming) = (Method::default(), Method::default());
        for round in 0.. {
            let job = |budget: &mut Budget| self.interpolate(refutation.algebra(), formulas, proof, parts, budget);
            if let Some(raw) = direct.attempt(budget, allowance, job)? {
                return self.shrink(refutation, parts, raw, budget);
            }
            if parts.len() > 2 {
                return self.bisect(refutation, parts, budget);
            }
            let job = |budget: &mut Budget| self.by_counting(refutation, parts, budget);
            if round == 0
                && let Some(solution) =
                    Method::default().attempt(budget, COUNTING_PER_STEP * proof.len() as u64, job)?
            {
                return Ok(solution);
            }
            let job = |budget: &mut Budget| self.by_naming(refutation, parts, round, budget);
            if let Some(raw) = naming.attempt(budget, allowance, job)? {
                return self.shrink(refutation, parts, raw, budget);
            }
            if direct.failure.is_some() && naming.failure.is_some() {
                break;
            }
            allowance = allowance.saturating_mul(ALLOWANCE_GROWTH);
        }
        Err(naming.failure.unwrap_or(Stop::FAULT))
    }

    fn interpolate(
        &mut self,
        mut algebra: Algebra,
        formulas: &[TermId],
        proof: &Proof<Axiom>,
        parts: &[Part],
        budget: &mut Budget,
    ) -> Result<Solution, Stop> {
        let labelling = self.labelling;
        timed(&mut self.statistics.interpolation_time, || {
            let mut layout = Layout::new(&algebra.terms, formulas, parts, labelling);
            let interpolants = interpolation::interpolate(&mut algebra, &mut layout, proof, budget)?;
            budget.spend(SHRINKING_PER_SIZE * algebra.terms.size(&interpolants) as u64)?;
            let essences = essences(&mut algebra, formulas, proof, parts, labelling);
            Ok(Solution { algebra, interpolants, essences })
        })
    }

    /// Works on what the given refutation used, and starts from another assertion in each round: how much an
    /// interpolant grows varies widely from one refutation to the next.
    fn by_naming(
        &mut self,
        refutation: &Refutation,
        parts: &[Part],
        round: usize,
        budget: &mut Budget,
    ) -> Result<Solution, Stop> {
        let Refutation { formulas, theory, language, proof, .. } = refutation;
        let mut algebra = refutation.algebra();
        let core = essences(&mut algebra, formulas, proof, parts, self.labelling);
        let mut layout = Layout::new(&algebra.terms, &core, parts, self.labelling);
        let mut order: Vec<_> = (0..core.len()).collect();
        order.rotate_left(round / 2 % core.len());
        if round % 2 == 1 {
            order.reverse();
        }
        let mut procedure = Procedure::new(algebra.terms, *theory, language.is_dense());
        let proof = timed(&mut self.statistics.search_time, || {
            procedure.assert_in_order(&core, order, budget)?;
            refute_by_naming(&mut procedure, &mut layout, *theory, budget)?;
            procedure.refutation(budget)
        });
        procedure.add_statistics(self.statistics);
        self.interpolate(Algebra::new(procedure.into_terms(), *language), &core, &proof?, parts, budget)
    }

    /// Guesses the interpolant and proves both implications, each a pigeonhole argument, on a core of its own.
    fn by_counting(&mut self, refutation: &Refutation, parts: &[Part], budget: &mut Budget) -> Result<Solution, Stop> {
        let Refutation { terms, formulas, theory, proof, .. } = refutation;
        let (mut algebra, mut layout) = (refutation.algebra(), Layout::new(terms, formulas, parts, self.labelling));
        let (guess, first_writes) =
            count_of_writes(&mut algebra, &mut layout, proof).ok_or(Stop::Incomplete("no side has many writes"))?;
        let (interpolants, query) = (present(&mut algebra, &[guess]), Query::new(*theory, parts, formulas));
        let prove = |partition, budget: &mut Budget| {
            query.essential_implication(partition, &interpolants).prove(&algebra.terms, *theory, budget).map(drop)
        };
        timed(&mut self.statistics.interpolation_time, || {
            // A wrong guess shows soonest on the side that does not write.
            budget.attempt(FIRST_ALLOWANCE, |budget| prove(usize::from(first_writes), budget))?;
            let (first, second) = rayon::join(|| prove(0, &mut budget.clone()), || prove(1, &mut budget.clone()));
            first.and(second)
        })?;
        Ok(Solution { algebra, interpolants, essences: formulas.clone() })
    }

    fn shrink(
        &mut self,
        refutation: &Refutation,
        parts: &[Part],
        raw: Solution,
        budget: &mut Budget,
    ) -> Result<Solution, Stop> {
        let Solution { mut algebra, interpolants, essences } = raw;
        timed(&mut self.statistics.simplification_time, || {
            let small = shrink(
                &mut algebra,
                &Query::new(refutation.theory, parts, &essences),
                interpolants,
                self.labelling,
                budget,
            )?;
            Ok(Solution { interpolants: present(&mut algebra, &small), algebra, essences })
        })
    }

    fn bisect(&mut self, refutation: &Refutation, parts: &[Part], budget: &mut Budget) -> Result<Solution, Stop> {
        let tree = Tree::new(parts);
        let cut =
            tree.cuts().min_by_key(|&cut| (2 * tree.subtree(cut).len()).abs_diff(parts.len())).expect("there are cuts");
        let (inside, outside): (Vec<_>, Vec<_>) =
            (0..parts.len()).partition(|&part| tree.is_inside(cut, Partition::new(part)));
        let merged = |side: &[usize], children| Part {
            assertions: side.iter().flat_map(|&part| parts[part].assertions.clone()).collect(),
            children,
        };
        let mut solution = self.solve(refutation, &[merged(&inside, Vec::new()), merged(&outside, vec![0])], budget)?;
        let (terms, middle) = (&mut solution.algebra.terms, solution.interpolants[0]);
        solution.interpolants = vec![middle; parts.len() - 1];
        let background = Query::new(refutation.theory, parts, &solution.essences).background;
        for (side, end, holder) in [(inside, terms.apply(Op::Not, &[middle]), cut), (outside, middle, tree.parent(cut))]
        {
            if side.len() == 1 {
                continue;
            }
            let mut formulas: Vec<_> = background.iter().map(|&position| refutation.formulas[position]).collect();
            let mut half = Vec::new();
            for &part in &side {
                let first = formulas.len();
                formulas.extend(parts[part].assertions.iter().map(|&position| solution.essences[position]));
                if part == holder.index() {
                    formulas.insert(if holder == cut { formulas.len() } else { first }, end);
                }
                let children = parts[part].children.iter().filter_map(|child| side.binary_search(child).ok()).collect();
                half.push(Part { assertions: (first..formulas.len()).collect(), children });
            }
            let own = refute(terms, refutation.theory, refutation.language, &formulas, budget, self.statistics)?;
            let own = self.solve(&own, &half, budget)?;
            for (&part, interpolant) in side.iter().zip(terms.import(&own.algebra.terms, &own.interpolants)) {
                solution.interpolants[part] = interpolant;
            }
        }
        Ok(solution)
    }
}

/// What the proof uses of each formula; `true` for one that it does not use.
fn essences(
    algebra: &mut Algebra,
    formulas: &[TermId],
    proof: &Proof<Axiom>,
    parts: &[Part],
    labelling: Labelling,
) -> Vec<TermId> {
    let (usage, mut essences) = (Usage::new(&algebra.terms, formulas, proof, Some), vec![TermId::TRUE; formulas.len()]);
    for step in proof {
        if let Rule::Assume(position) = step.rule {
            essences[position] = formulas[position];
        }
    }
    // Under another labelling, and from the background, a whole part of a formula may stand in an interpolant.
    for &position in parts.iter().flat_map(|part| &part.assertions).filter(|_| labelling == Labelling::Source) {
        if essences[position] == formulas[position] {
            essences[position] = usage.prune(algebra, formulas[position], true);
        }
    }
    essences
}
