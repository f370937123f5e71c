//! Proves something by a small search over a few bits, with unit propagation on the clauses of their gates.

use super::facts::{Combination, Fact, Prover};
use super::gates::{constant, is_constant};
use crate::proof::{Literal, StepId};
use crate::terms::{Linear, Set, SortId};

/// The assignments to some bits that satisfy some clauses, and under which the given literals hold.
#[derive(Clone, Copy, Default)]
pub(super) struct Cases<'a> {
    pub(super) bits: &'a [Literal],
    pub(super) clauses: &'a [StepId],
    pub(super) given: &'a [Literal],
}

/// Where unit propagation has ended.
struct Fixpoint {
    /// The propagated literals in order, each with the step whose clause is its reason.
    propagated: Vec<(Literal, StepId)>,
    true_literals: Set<Literal>,
    /// A step whose clause is false.
    conflict: Option<StepId>,
}

impl Prover<'_> {
    /// Proves `form = 0`, unless that says nothing. `reasons` gives the facts for a case, from its true literals.
    pub(super) fn prove_zero_by_cases(
        &mut self,
        form: Linear,
        cases: Cases,
        mut reasons: impl FnMut(&mut Self, &[Literal]) -> Combination,
    ) -> Option<Fact> {
        if form == Linear::default() {
            return None;
        }
        let sides = self.terms.sides(form, SortId::INT);
        let step = self.by_cases(cases, &mut |this, case| {
            let facts = reasons(this, case);
            this.prove_equal(sides, &facts, case).step
        });
        Some(self.equality_fact(sides, step))
    }

    /// Resolves the steps that `conclude` makes of the true literals of each case. It recurses once for each of the bits.
    pub(super) fn by_cases(
        &mut self,
        cases: Cases,
        conclude: &mut dyn FnMut(&mut Self, &[Literal]) -> StepId,
    ) -> StepId {
        let Fixpoint { propagated, true_literals, conflict } = self.propagate(cases);
        let mut trail: Vec<_> = cases.given.iter().copied().filter(|&literal| !is_constant(literal)).collect();
        trail.extend(propagated.iter().map(|&(literal, _)| literal));
        let is_unassigned = |&bit: &Literal| !true_literals.contains(&bit) && !true_literals.contains(&!bit);
        let step = match (conflict, cases.bits.iter().copied().find(is_unassigned)) {
            (Some(step), _) => step,
            (None, None) => conclude(self, &trail),
            (None, Some(bit)) => {
                let [if_set, if_clear] = [bit, !bit].map(|decision| {
                    let given = [&trail[..], &[decision]].concat();
                    self.by_cases(Cases { given: &given, ..cases }, conclude)
                });
                self.builder.resolve(if_set, [(bit, if_clear)])
            }
        };
        self.builder.resolve(step, propagated.into_iter().rev())
    }

    fn propagate(&self, cases: Cases) -> Fixpoint {
        let mut true_literals: Set<_> = cases.given.iter().copied().filter(|&literal| !is_constant(literal)).collect();
        true_literals.insert(constant(true));
        let mut propagated = Vec::new();
        loop {
            let count_before = propagated.len();
            for &step in cases.clauses {
                let mut not_false =
                    self.builder.clause(step).iter().filter(|&&literal| !true_literals.contains(&!literal));
                match (not_false.next().copied(), not_false.next()) {
                    (None, _) => return Fixpoint { propagated, true_literals, conflict: Some(step) },
                    (Some(unit), None) if !true_literals.contains(&unit) => {
                        true_literals.insert(unit);
                        propagated.push((unit, step));
                    }
                    _ => {}
                }
            }
            if propagated.len() == count_before {
                return Fixpoint { propagated, true_literals, conflict: None };
            }
        }
    }
}
