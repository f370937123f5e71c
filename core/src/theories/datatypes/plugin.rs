//! The instances that come with each constructor, and the order in which a model is looked at.

use super::collisions::{Remedy, separate};
use super::cycles::break_cycles;
use crate::budget::{Budget, Stop};
use crate::terms::{Op, TermId};
use crate::theories::DatatypeRule;
use crate::theories::model::{Candidate, Refinement, Shapes, TheorySolver};

/// With no more constructors than this, each application of one is told from the start that it is none of the others.
const FEW_CONSTRUCTORS: usize = 8;
/// How often the free values of one model are chosen anew. Each time they are twice as far apart.
const MOST_SPREADS: usize = 16;

#[derive(Default)]
pub(crate) struct Datatypes {
    is_used: bool,
}

impl TheorySolver for Datatypes {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        if candidate.ground.terms.datatype_count() == 0 {
            return Ok(());
        }
        for &t in fresh {
            let terms = &candidate.ground.terms;
            self.is_used |= terms.has_data(terms.sort(t));
            let Op::Constructor(k) = terms.op(t) else { continue };
            let others = terms.datatype_of(t).positions().filter(|&l| l != k);
            let mut rules: Vec<_> = (0..terms.args(t).len() as u16).map(|j| DatatypeRule::Field { t, j }).collect();
            rules.extend(others.clone().next().map(|_| DatatypeRule::Test { t }));
            if terms.datatype_of(t).constructors.len() <= FEW_CONSTRUCTORS {
                rules.extend(others.map(|l| DatatypeRule::exclusive(t, k, l)));
            }
            rules.into_iter().try_for_each(|rule| candidate.add(rule, budget).map(drop))?;
        }
        Ok(())
    }

    fn check(&mut self, candidate: &mut Candidate, needs: &mut Refinement, budget: &mut Budget) -> Result<(), Stop> {
        if self.is_used {
            budget.spend(candidate.ground.applications().len() as u64 / 8)?;
            needs.instances.extend(Shapes::new(&candidate.ground).faults.into_iter().map(Into::into));
        }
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
        for _ in 0..MOST_SPREADS {
            budget.spend(1 + candidate.ground.applications().len() as u64)?;
            let is_acyclic = break_cycles(candidate, needs)?;
            if !needs.is_empty() {
                return Ok(());
            }
            match separate(candidate, needs) {
                _ if !needs.is_empty() => return Ok(()),
                Remedy::Spread => budget.spend(candidate.valuation().1.spread().into())?,
                Remedy::Arrays => return Ok(()),
                Remedy::None => return if is_acyclic { Ok(()) } else { Err(Stop::fault()) },
            }
        }
        Err(Stop::Incomplete("no distinct values were found for the terms of a recursive datatype"))
    }
}
