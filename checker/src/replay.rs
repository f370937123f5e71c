//! Replays the refutation of each implication, without search.

use foldhash::HashSet;
use maxdiff_certs::{Step, StepId};

use crate::claim::{Claim, Obligation};
use crate::error::{Result, entry, refuse, require};
use crate::rules::farkas::Farkas;
use crate::rules::{self, Clause, definitions, equality};
use crate::terms::{Lit, Term, Terms};

pub(crate) struct Replay<'a> {
    pub(crate) terms: &'a mut Terms,
    claim: &'a Claim<'a>,
    background: HashSet<Term>,
    farkas: Farkas,
    /// Which literals the resolvent under construction has. All false between steps.
    present: Vec<bool>,
}

pub(crate) fn check(terms: &mut Terms, claim: &Claim) -> Result<()> {
    let mut replay = Replay::new(terms, claim);
    for (position, obligation) in claim.obligations.iter().enumerate() {
        replay.refute(obligation).map_err(|error| error.at(claim.place(position)))?;
    }
    Ok(())
}

impl<'a> Replay<'a> {
    pub(crate) fn new(terms: &'a mut Terms, claim: &'a Claim) -> Self {
        let background = claim.background().iter().copied().collect();
        Self { terms, claim, background, farkas: Farkas::default(), present: Vec::new() }
    }

    /// The clause of each step, sorted.
    pub(crate) fn refute(&mut self, Obligation { premises, goal, proof }: &Obligation) -> Result<Vec<Clause>> {
        let premises: HashSet<Term> = premises.iter().copied().collect();
        let instances = rules::instances(self.terms, &self.claim.table, &proof.instances)?;
        let mut clauses: Vec<Clause> = Vec::with_capacity(proof.steps.len());
        for (number, step) in proof.steps.iter().enumerate() {
            let (terms, table) = (&mut *self.terms, &self.claim.table);
            let mut derive = || match step {
                Step::Assume(id) => {
                    let formula = table.term(*id)?;
                    let given = premises.contains(&formula) || self.background.contains(&formula);
                    require!(given, Proof, "{} is not a premise of this implication", terms.sketch(formula));
                    Ok(vec![terms.lit(formula)])
                }
                Step::NegatedGoal => match *goal {
                    Some(goal) => Ok(vec![!terms.lit(goal)]),
                    None => refuse!(Proof, "the goal is false, so there is none to negate"),
                },
                Step::Instance(number) => entry(&instances, *number, "instance").cloned(),
                Step::Definition(id, case) => definitions::definition(terms, table.term(*id)?, *case as usize),
                Step::Transitivity(chain) => equality::transitivity(terms, &table.terms(chain)?),
                Step::Congruence(left, right) => equality::congruence(terms, table.term(*left)?, table.term(*right)?),
                Step::Farkas(entries) => self.farkas.clause(terms, table, entries),
                Step::Resolution(chain) => resolve(terms, &mut self.present, chain, &clauses),
            };
            let mut clause = derive().map_err(|error| error.at(format_args!("step {number}")))?;
            self.terms.budget.keep(size_of_val(&clause[..]))?;
            clause.sort_unstable();
            clause.dedup();
            clause.shrink_to_fit();
            clauses.push(clause);
        }
        require!(clauses.last().is_some_and(Vec::is_empty), Proof, "the steps do not end in the empty clause");
        Ok(clauses)
    }
}

/// From `C ∨ ¬p` and `D ∨ p` follows `C ∨ D`, along the chain.
fn resolve(terms: &Terms, present: &mut Vec<bool>, chain: &[StepId], earlier: &[Clause]) -> Result<Clause> {
    require!(!chain.is_empty(), Proof, "a resolution of no clauses");
    present.resize(2 * terms.len(), false);
    // Every literal that was ever present. Those resolved away are dropped at the end.
    let mut resolvent: Vec<Lit> = Vec::new();
    for (position, id) in chain.iter().enumerate() {
        let clause = entry(earlier, id.0, "step")?;
        terms.budget.spend(clause.len())?;
        let mut clashes = clause.iter().filter(|&&lit| present[(!lit).index()]);
        let pivot = match (clashes.next(), clashes.next()) {
            (None, _) if position == 0 => None,
            (Some(&pivot), None) => Some(pivot),
            (None, _) => refuse!(Proof, "step {} clashes on no literal", id.0),
            (Some(_), Some(_)) => refuse!(Proof, "step {} clashes on more than one literal", id.0),
        };
        if let Some(pivot) = pivot {
            present[(!pivot).index()] = false;
        }
        for &lit in clause {
            if Some(lit) != pivot && !std::mem::replace(&mut present[lit.index()], true) {
                resolvent.push(lit);
            }
        }
    }
    resolvent.retain(|lit| std::mem::take(&mut present[lit.index()]));
    Ok(resolvent)
}
