//! Lets the Farkas lemmas of a proof share the equalities that they begin with.
//!
//! In a trace that counts, the lemma about each step adds up all the steps before it. So once that has begun to cost,
//! a lemma is proved in segments, from the last step backwards, with a partial sum between each two. It stops at a sum
//! that has been proved before.

use std::hash::Hash;

use crate::ground::arithmetic::{BackSubstitution, Farkas};
use crate::ground::kernel::{Kernel, newest_leaf};
use crate::ground::partial_sums::{PartialSum, equalities_behind};
use crate::ground::search::Lit;
use crate::options::{Heuristic, Options};
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{Map, Number, TermId, Terms};

/// A partial sum of the early part of a lemma.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Prefix {
    sum: Literal,
    /// The literals in it, other than eliminated equalities.
    premises: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct Prefixes {
    proved: Map<Prefix, StepId>,
    /// The total length of the Farkas lemmas so far.
    literals_written: usize,
}

struct LemmaSegment {
    /// The literals of its clause.
    weights: Vec<(Literal, Number)>,
    /// The partial sum that it assumes, which the next segment shows or which has been proved.
    assumed: Option<Prefix>,
}

/// How to prove one lemma.
#[derive(Default)]
pub(super) struct LemmaPlan {
    segments: Vec<LemmaSegment>,
    /// The eliminated equalities in all segments but the first.
    pub(super) equalities: Vec<Lit>,
}

/// A lemma's literals, divided at a place in the trace.
struct LemmaDivision {
    early: Farkas,
    late: Farkas,
    /// Of the early literals and the remaining equalities.
    sum: PartialSum,
}

/// Divides the literals into those over leaves up to `limit` and the others, if the sum is narrow.
fn divide<A>(
    kernel: &Kernel<A>,
    terms: &Terms,
    literals: &Farkas,
    equalities: &BackSubstitution,
    limit: Option<TermId>,
    options: &Options,
) -> Option<LemmaDivision> {
    let widest = options.ground.widest_prefix;
    let mut sum = PartialSum { form: equalities.remaining_sum(2 * widest)?, is_strict: false };
    let is_early = |&(lit, _): &(Lit, Number)| {
        let (form, _) = terms.constraint(kernel.literal(lit), false);
        form.keys().all(|leaf| limit.is_some_and(|limit| leaf <= limit) && !equalities.has_passed(leaf))
    };
    let (early, late): (Farkas, Farkas) = literals.iter().cloned().partition(is_early);
    for (lit, weight) in &early {
        sum.add(kernel, terms, *lit, weight);
    }
    (1..=widest).contains(&sum.form.monomials.len()).then_some(LemmaDivision { early, late, sum })
}

impl Prefixes {
    pub(super) fn plan<A>(
        &self,
        kernel: &Kernel<A>,
        terms: &mut Terms,
        lemma: &Farkas,
        options: &Options,
    ) -> LemmaPlan {
        let limits = &options.ground;
        let negated = |(lit, weight): (Lit, Number)| (!kernel.literal(lit), weight);
        let tolerated = limits.uses_before_prefixes * kernel.arithmetic().eliminated_count();
        let is_costly = self.literals_written > tolerated.max(limits.literals_before_prefixes);
        let mut plan = LemmaPlan::default();
        let mut equalities = equalities_behind(kernel, terms, lemma);
        // The lemma's own literals that are in no segment yet, and the present segment so far.
        let mut remaining = lemma.clone();
        let mut weights = Vec::new();
        while let Some((position, equality)) = equalities.peek() {
            weights.extend(equalities.next().map(negated));
            if !plan.segments.is_empty() {
                plan.equalities.push(equality);
            }
            // All lemmas are divided at the same places, so that they meet the same sums.
            let block = |position: usize| position / limits.prefix_interval;
            let is_at_boundary = equalities.peek().is_some_and(|(next, _)| block(next) != block(position));
            if is_costly
                && is_at_boundary
                && let Some(mut division) = divide(
                    kernel,
                    terms,
                    &remaining,
                    &equalities,
                    newest_leaf(terms, kernel.atom(equality.var())),
                    options,
                )
                && options.allows(Heuristic::SharedPrefixes)
            {
                let (sum, weight) = division.sum.tighten_to_literal(kernel, terms);
                let prefix = Prefix { sum, premises: division.early.iter().map(|&(lit, _)| lit).collect() };
                let is_proved = self.proved.contains_key(&prefix);
                weights.extend(division.late.into_iter().map(negated));
                weights.push((!sum, weight.clone()));
                plan.segments.push(LemmaSegment { weights, assumed: Some(prefix) });
                if is_proved {
                    return plan;
                }
                remaining = division.early;
                weights = vec![(sum, weight)];
            }
        }
        let weights = remaining.into_iter().map(negated).chain(weights).collect();
        plan.segments.push(LemmaSegment { weights, assumed: None });
        plan
    }

    /// `units` has the steps that prove the plan's equalities, as far as there are any.
    pub(super) fn prove<B: Clone + Eq + Hash>(
        &mut self,
        builder: &mut ProofBuilder<B>,
        plan: LemmaPlan,
        units: &Map<Literal, StepId>,
    ) -> StepId {
        let mut previous = None;
        for LemmaSegment { weights, assumed } in plan.segments.into_iter().rev() {
            self.literals_written += weights.len();
            let clause: Vec<_> = weights.iter().map(|&(literal, _)| literal).collect();
            let mut links = Vec::new();
            for &literal in &clause {
                if let Some(&unit) = units.get(&!literal) {
                    links.push((!literal, unit));
                }
            }
            if let Some(prefix) = assumed {
                let sum = prefix.sum;
                let step = *self.proved.entry(prefix).or_insert_with(|| previous.expect("a segment has shown it"));
                links.push((sum, step));
            }
            let segment = builder.leaf(Rule::Farkas(weights), clause);
            previous = Some(builder.resolve(segment, links));
        }
        previous.expect("a plan has a segment")
    }
}
