//! The facts that are known to have derivations, and how those are found again.

use super::frames::Frames;
use super::rule::Rule;
use crate::clauses::Predicate;
use crate::clock::Stop;
use crate::terms::{Map, Term, Terms, substitution};
use crate::witness::{Derivation, Step};

/// A set of facts, each of which one clause derives from facts of earlier sets.
struct Summary {
    /// Over the parameters of the clause's head.
    formula: Term,
    rule: usize,
    /// For each atom of the body, the position of a summary.
    premises: Vec<usize>,
}

pub(super) struct Reached {
    summaries: Vec<Summary>,
    /// By predicate: the positions of its summaries.
    by_predicate: Vec<Vec<usize>>,
    /// In a linear system the first fact that is reached leads to the bug, so single facts are enough.
    keeps_single_facts: bool,
}

impl Reached {
    pub(super) fn new(frames: &Frames) -> Self {
        let by_predicate = vec![Vec::new(); frames.system.parameters.len()];
        Self { summaries: Vec::new(), by_predicate, keeps_single_facts: frames.system.is_linear() }
    }

    /// For as many of the first premises as have one, a summary that they satisfy in the model of the clause's solver.
    pub(super) fn cover(&self, terms: &mut Terms, rule: &mut Rule) -> Result<Vec<usize>, Stop> {
        let mut covering = Vec::new();
        'premises: for premise in &mut rule.body {
            for &summary in self.by_predicate[premise.atom.predicate.0].iter().rev() {
                let formula = premise.of(terms, self.summaries[summary].formula);
                if rule.smt.is_true(terms, formula)? {
                    covering.push(summary);
                    continue 'premises;
                }
            }
            break;
        }
        Ok(covering)
    }

    /// What these summaries say of the first premises of a clause.
    pub(super) fn formulas(&self, terms: &mut Terms, rule: &mut Rule, summaries: &[usize]) -> Vec<Term> {
        let pairs = rule.body.iter_mut().zip(summaries);
        pairs.map(|(premise, &summary)| premise.of(terms, self.summaries[summary].formula)).collect()
    }

    /// Notes the fact that a clause derives in the model of its solver, whose premises satisfy these summaries.
    pub(super) fn add(
        &mut self,
        terms: &mut Terms,
        frames: &mut Frames,
        rule: usize,
        premises: Vec<usize>,
    ) -> Result<(), Stop> {
        let Some(head) = frames.rules[rule].clause.head.clone() else {
            self.summaries.push(Summary { formula: Term::TRUE, rule, premises });
            return Ok(());
        };
        let parameters = frames.system.parameters(head.predicate);
        let literals = if self.keeps_single_facts {
            let values = frames.rules[rule].smt.values(terms, &head.arguments)?;
            terms.equalities(parameters, &values)
        } else {
            self.project_on_head(terms, &mut frames.rules[rule], &premises, parameters)?
        };
        let formula = terms.and(&literals);
        self.by_predicate[head.predicate.0].push(self.summaries.len());
        self.summaries.push(Summary { formula, rule, premises });
        for &(user, position) in &frames.uses[head.predicate.0] {
            frames.rules[user].add_reached(terms, position, formula)?;
        }
        Ok(())
    }

    /// Literals over `parameters` whose facts all follow from the summaries, and of which one is in the last query's cube.
    fn project_on_head(
        &self,
        terms: &mut Terms,
        rule: &mut Rule,
        premises: &[usize],
        parameters: &[Term],
    ) -> Result<Vec<Term>, Stop> {
        let results: Vec<_> = parameters.iter().map(|&parameter| terms.copy(parameter, usize::MAX)).collect();
        let mut parts = terms.equalities(&results, rule.clause.head_arguments());
        parts.extend(self.formulas(terms, rule, premises));
        if !rule.smt.is_sat(terms, &[&rule.assumptions[..], &parts].concat())? {
            return Err(Stop::fault("a reached fact is lost"));
        }
        parts.push(rule.clause.constraint);
        let formula = terms.and(&parts);
        let literals = rule.smt.project(terms, formula, &results)?;
        Ok(terms.substitute_all(&literals, &mut substitution(&results, parameters)))
    }

    /// The derivation of the last summary, which is that of a query.
    pub(super) fn derivation(&self, terms: &mut Terms, frames: &mut Frames) -> Result<Derivation, Stop> {
        /// A fact of a summary, and once they have been found, the facts of its premises.
        struct Goal {
            summary: usize,
            fact: Vec<Term>,
            premises: Option<Vec<(Predicate, Vec<Term>)>>,
        }
        let mut steps = Derivation::new();
        let mut derived_by: Map<(Predicate, Vec<Term>), usize> = Map::default();
        let mut goals = vec![Goal { summary: self.summaries.len() - 1, fact: Vec::new(), premises: None }];
        while let Some(Goal { summary: position, fact, premises }) = goals.pop() {
            let summary = &self.summaries[position];
            let rule = &mut frames.rules[summary.rule];
            let key = rule.clause.head_predicate().map(|predicate| (predicate, fact.clone()));
            if key.as_ref().is_some_and(|key| derived_by.contains_key(key)) {
                continue;
            }
            if let Some(premises) = premises {
                let premises = premises.iter().map(|premise| derived_by[premise]).collect();
                derived_by.extend(key.map(|key| (key, steps.len())));
                steps.push(Step { clause: summary.rule, premises, fact });
                continue;
            }
            let mut assumptions = terms.equalities(rule.clause.head_arguments(), &fact);
            assumptions.extend(self.formulas(terms, rule, &summary.premises));
            if !rule.smt.is_sat(terms, &assumptions)? {
                return Err(Stop::gave_up("a step of the derivation depends on what the theory leaves open"));
            }
            let mut premises = Vec::new();
            for atom in &rule.clause.body {
                premises.push((atom.predicate, rule.smt.values(terms, &atom.arguments)?));
            }
            goals.push(Goal { summary: position, fact, premises: Some(premises.clone()) });
            for ((_, fact), &summary) in premises.into_iter().zip(&summary.premises).rev() {
                goals.push(Goal { summary, fact, premises: None });
            }
        }
        Ok(steps)
    }
}
