//! Lets the Farkas lemmas of a proof share the equalities that they begin with.
//!
//! In a trace that counts, the lemma about each step adds up all the steps before it. So once that has begun to cost,
//! a lemma is proved in pieces, with a partial sum between them, and stops at a sum that has been proved before.

use std::hash::Hash;

use super::arithmetic::Farkas;
use super::kernel::Kernel;
use super::search::Lit;
use super::sums::{Sum, equalities_behind};
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{Map, Number, Terms};

/// A piece ends where the position of an eliminated equality passes a multiple of this.
const PIECE: usize = 16;
/// Lemmas stay whole until the average equality has been used this often, and all together so often.
const TOLERATED_USES: (usize, usize) = (8, 4000);
/// A partial sum with more leaves is unlikely to be met again.
const WIDEST_SUM: usize = 3;

/// A partial sum, and the literals other than eliminated equalities that it rests on.
type Prefix = (Literal, Vec<Lit>);

#[derive(Default)]
pub(super) struct Prefixes {
    proved: Map<Prefix, StepId>,
    uses: usize,
}

struct Piece {
    /// The literals of its clause.
    weights: Vec<(Literal, Number)>,
    /// The partial sum that it assumes, which the next piece shows or which has been proved.
    assumed: Option<Prefix>,
}

/// How to prove one lemma.
pub(super) struct Plan {
    pieces: Vec<Piece>,
    /// The eliminated equalities in all pieces but the first.
    pub(super) equalities: Vec<Lit>,
}

impl Prefixes {
    pub(super) fn plan<A>(&self, kernel: &Kernel<A>, terms: &mut Terms, lemma: &Farkas) -> Plan {
        let denied = |(lit, weight): (Lit, Number)| (!kernel.literal(lit), weight);
        let may_cut = self.uses > TOLERATED_USES.1.max(TOLERATED_USES.0 * kernel.arithmetic().eliminated_count());
        let (mut descent, mut own) = (equalities_behind(kernel, terms, lemma), lemma.clone());
        let (mut plan, mut weights) = (Plan { pieces: Vec::new(), equalities: Vec::new() }, Vec::new());
        while let Some((position, equality)) = descent.peek() {
            plan.equalities.extend((!plan.pieces.is_empty()).then_some(equality));
            weights.extend(descent.next().map(denied));
            if !may_cut || descent.peek().is_none_or(|next| next.0 / PIECE == position / PIECE) {
                continue;
            }
            let Some(form) = descent.rest(2 * WIDEST_SUM) else { continue };
            let is_early = |entry: &(Lit, Number)| {
                let (form, _) = terms.constraint(kernel.literal(entry.0), false);
                form.keys().all(|leaf| leaf < kernel.atom(equality.var()))
            };
            let (early, late): (Farkas, Farkas) = own.iter().cloned().partition(is_early);
            let mut sum = Sum { form, strict: false };
            early.iter().for_each(|entry| sum.add(kernel, terms, entry));
            if !(1..=WIDEST_SUM).contains(&sum.form.monomials.len()) {
                continue;
            }
            let (literal, weight) = sum.literal(kernel, terms);
            let prefix = (literal, early.iter().map(|entry| entry.0).collect());
            let is_proved = self.proved.contains_key(&prefix);
            weights.extend(late.into_iter().map(denied).chain([(!literal, weight.clone())]));
            plan.pieces.push(Piece { weights, assumed: Some(prefix) });
            if is_proved {
                return plan;
            }
            (own, weights) = (early, vec![(literal, weight)]);
        }
        plan.pieces.push(Piece { weights: own.into_iter().map(denied).chain(weights).collect(), assumed: None });
        plan
    }

    /// `units` has the steps that prove the plan's equalities, as far as there are any.
    pub(super) fn prove<B: Clone + Eq + Hash>(
        &mut self,
        builder: &mut ProofBuilder<B>,
        plan: Plan,
        units: &Map<Literal, StepId>,
    ) -> StepId {
        let mut last = None;
        for Piece { weights, assumed } in plan.pieces.into_iter().rev() {
            self.uses += weights.len();
            let clause: Vec<_> = weights.iter().map(|entry| entry.0).collect();
            let mut links: Vec<_> = clause.iter().filter_map(|&own| Some((!own, *units.get(&!own)?))).collect();
            if let Some(prefix) = assumed {
                let literal = prefix.0;
                links.push((literal, *self.proved.entry(prefix).or_insert_with(|| last.expect("a piece shows it"))));
            }
            let piece = builder.leaf(Rule::Farkas(weights), clause);
            last = Some(builder.resolve(piece, links));
        }
        last.expect("a plan has a piece")
    }
}
