//! The instances that come with each operator of arrays.

use super::pigeonhole::is_deep_name;
use super::steps::Steps;
use crate::budget::{Budget, Stop};
use crate::terms::{Op, Set, TermId};
use crate::theories::model::{Candidate, Refinement, TheorySolver};
use crate::theories::{ArrayRule, Instance};

#[derive(Default)]
pub(crate) struct Arrays {
    /// The terms that have their instances. Those of an unfolded `len` or `(_ diff n)` get them out of turn.
    prepared: Set<TermId>,
    /// The instances of deeply iterated diffs, which wait for a model that needs nothing else. They make the diffs
    /// distinct, and so every search for a model a pigeonhole problem.
    postponed: Vec<ArrayRule>,
    steps: Steps,
}

impl TheorySolver for Arrays {
    fn prepare(&mut self, candidate: &mut Candidate, terms: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        let mut pending: Vec<_> = terms.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            let rules = match (candidate.ground.terms.op(term), candidate.ground.terms.args(term)) {
                (Op::Store, _) => vec![ArrayRule::ReadWritten { store: term }],
                (Op::Witness, &[a, b]) if candidate.is_given(term) && is_deep_name(&candidate.ground.terms, term) => {
                    self.postponed.push(ArrayRule::DifferAtDiff { a, b });
                    continue;
                }
                (Op::Witness, &[a, b]) => vec![ArrayRule::DifferAtDiff { a, b }],
                (Op::Diff, &[a, b]) => vec![
                    ArrayRule::DiffNotNegative { a, b },
                    ArrayRule::DifferAtDiff { a, b },
                    ArrayRule::DiffOfEqual { a, b },
                ],
                (Op::Len, &[a]) => vec![ArrayRule::Length { a }],
                (Op::IteratedDiff(n), &[a, b]) => vec![ArrayRule::IteratedDiff { n, a, b }],
                _ => continue,
            };
            if !self.prepared.insert(term) {
                continue;
            }
            for rule in rules {
                let clause = candidate.add(rule, budget)?;
                let ground = &mut candidate.ground;
                match rule {
                    ArrayRule::ReadWritten { store } => {
                        let read = ground.terms.select(store, ground.terms.args(store)[1]);
                        ground.add_relevancy_dependency(store, read);
                    }
                    ArrayRule::Length { .. } | ArrayRule::IteratedDiff { .. } => {
                        pending
                            .extend(ground.terms.subterms_unless(&[clause[0].atom()], |t| self.prepared.contains(&t)));
                    }
                    _ => {}
                }
            }
        }
        if !candidate.ground.keeps_proofs() {
            for chain in self.steps.chains(&candidate.ground.terms, terms) {
                candidate.add_chain(chain, budget)?;
            }
        }
        Ok(())
    }

    fn check(&mut self, candidate: &mut Candidate, needs: &mut Refinement, budget: &mut Budget) -> Result<(), Stop> {
        candidate.check_arrays(needs, budget)
    }

    fn check_values(&mut self, candidate: &mut Candidate, needs: &mut Refinement, _: &mut Budget) -> Result<(), Stop> {
        self.postponed.retain(|&rule| !candidate.has(rule));
        needs.instances.extend(self.postponed.iter().map(|&rule| Instance::from(rule)));
        candidate.check_array_values(needs);
        Ok(())
    }
}
