//! The instances that come with each constructor, and the order in which a model is looked at.

use super::collisions::{Remedy, separate};
use super::cycles::break_cycles;
use super::rules::DatatypeRule;
use super::shapes::Shapes;
use super::values::spread;
use crate::budget::{Budget, Stop};
use crate::terms::{Op, TermId};
use crate::theories::TheorySolver;
use crate::theories::model::{Candidate, Refinement};

#[derive(Default)]
pub(super) struct DatatypeSolver {
    is_used: bool,
}

impl TheorySolver for DatatypeSolver {
    fn prepare(&mut self, candidate: &mut Candidate, fresh: &[TermId], budget: &mut Budget) -> Result<(), Stop> {
        if candidate.ground.terms.datatype_count() == 0 {
            return Ok(());
        }
        for &t in fresh {
            let terms = &candidate.ground.terms;
            self.is_used |= terms.has_data(terms.sort(t));
            let Op::Constructor(_) = terms.op(t) else { continue };
            let datatype = terms.datatype_of(t);
            let mut rules: Vec<_> = (0..terms.args(t).len() as u16).map(|j| DatatypeRule::Field { t, j }).collect();
            if datatype.constructors.len() > 1 {
                rules.push(DatatypeRule::Test { t });
            }
            for rule in rules {
                candidate.add(rule, budget)?;
            }
        }
        Ok(())
    }

    fn check(
        &mut self,
        candidate: &mut Candidate,
        refinement: &mut Refinement,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if self.is_used {
            budget.spend(candidate.ground.applications().len() as u64 / 8)?;
            refinement.instances.extend(Shapes::new(&candidate.ground).violated.into_iter().map(Into::into));
        }
        Ok(())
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
        for _ in 0..budget.options().theories.most_spreads {
            budget.spend(1 + candidate.ground.applications().len() as u64)?;
            let is_acyclic = break_cycles(candidate, refinement, budget)?;
            if !refinement.is_empty() {
                return Ok(());
            }
            match separate(candidate, refinement) {
                _ if !refinement.is_empty() => return Ok(()),
                Remedy::Spread => budget.spend(spread(candidate.valuation().1).into())?,
                Remedy::Arrays => return Ok(()),
                Remedy::None => return if is_acyclic { Ok(()) } else { Err(Stop::fault()) },
            }
        }
        Err(Stop::Incomplete("no distinct values were found for the terms of a recursive datatype"))
    }
}
