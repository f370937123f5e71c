//! Proves the implication at a partition by following the outline that interpolation has left.
//!
//! Each step of the refutation has a partial interpolant at every cut. For one partition that gives a *lemma*: the
//! children's partial interpolants imply the partition's own, or one of the step's literals that belong to the partition.
//! The last step's lemma is the implication. The outline is only advice: each lemma is derived from earlier ones by unit
//! propagation, or else by a search.

use super::steps::assume_unwrapped;
use super::unsat::copy_tautology;
use crate::budget::{Budget, Stop};
use crate::ground::{Elaboration, Status};
use crate::interpolation::{Outline, Partition};
use crate::proof::{Literal, Proof, Propagation, Rule, Step, StepId};
use crate::solver::{IncrementalSolver, Setup};
use crate::terms::{Map, Set, TermId, Terms, Theory};
use crate::theories::{Axiom, Encoding, Instance, Strategy};

/// The refutation of which the interpolants were made, and the outline of that.
#[derive(Clone, Copy)]
pub(crate) struct Guide<'a> {
    pub(crate) refutation: &'a Proof<Axiom>,
    pub(crate) outline: &'a Outline,
}

/// A guide, and where an implication lies in its tree.
pub(super) struct GuideAt<'a> {
    pub(super) guide: Guide<'a>,
    pub(super) partition: Partition,
    pub(super) children: Vec<Partition>,
    /// By the position of an assertion: that of the implication's premise which stands for it.
    pub(super) premises: Map<usize, usize>,
}

struct Follower<'a> {
    at: &'a GuideAt<'a>,
    /// The implication's premises, and then the negation of its goal if it has one.
    assumed: &'a [TermId],
    solver: IncrementalSolver,
    elaboration: Elaboration<Instance>,
    propagation: Propagation,
    /// By step of the refutation: the proof of its lemma, unless that is trivial or the step has a mixed literal.
    lemmas: Vec<Option<StepId>>,
    /// The steps whose lemmas the solver has been given.
    supplied: Set<StepId>,
}

/// The arena and the refutation of `assumed`, unless the outline has a lemma that does not hold.
pub(super) fn follow(
    at: &GuideAt,
    terms: Terms,
    theory: Theory,
    strategy: &Strategy,
    assumed: &[TermId],
    budget: &mut Budget,
) -> Result<Option<(Terms, Proof<Instance>)>, Stop> {
    // The steps of all checks go into one proof, so they must come from one search.
    let setup = Setup { uses_derived_rules: true, may_change_encoding: false, ..Setup::with_proofs(theory) };
    let mut follower = Follower {
        at,
        assumed,
        solver: IncrementalSolver::new(terms, setup, strategy.with_encoding(Encoding::Integers)),
        elaboration: Elaboration::new(),
        propagation: Propagation::default(),
        lemmas: Vec::new(),
        supplied: Set::default(),
    };
    let Some(empty_clause) = follower.run(budget)? else { return Ok(None) };
    Ok(Some((follower.solver.into_search().into_terms(), follower.elaboration.builder.finish(empty_clause))))
}

impl Follower<'_> {
    /// The step with the empty clause.
    fn run(&mut self, budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        for (id, step) in (0..).map(StepId).zip(self.at.guide.refutation) {
            let Some(clause) = self.lemma_of(id, step) else {
                self.lemmas.push(None);
                continue;
            };
            budget.spend(1 + step.rule.premises().count() as u64 / 8)?;
            let proved = match step.rule {
                Rule::Resolution(..) => self.prove_resolvent(id, &clause, budget)?,
                _ => self.prove_leaf(id, &clause, budget)?,
            };
            let Some(lemma) = proved else { return Ok(None) };
            if self.elaboration.builder.clause(lemma).is_empty() {
                return Ok(Some(lemma));
            }
            self.lemmas.push(Some(lemma));
        }
        Ok(self.conclude())
    }

    /// Resolves the last lemma with the children's interpolants and the negated goal.
    fn conclude(&mut self) -> Option<StepId> {
        let mut positions: Vec<_> = (0..self.at.children.len()).collect();
        if self.assumed.len() > positions.len() {
            positions.push(self.assumed.len() - 1);
        }
        let mut steps = Vec::new();
        for position in positions {
            let literal = Literal::of(self.solver.terms(), self.assumed[position]);
            steps.push(self.elaboration.builder.leaf(Rule::Assume(position), vec![literal]));
        }
        if let Some(&Some(last_lemma)) = self.lemmas.last() {
            steps.push(last_lemma);
        }
        for step in steps {
            self.propagation.add_step(&self.elaboration.builder, step);
        }
        self.propagation.derive(&mut self.elaboration.builder, &[])
    }

    /// The clause of a step's lemma, ascending, unless it is trivial or the step has a mixed literal.
    fn lemma_of(&mut self, id: StepId, step: &Step<Axiom>) -> Option<Vec<Literal>> {
        let GuideAt { guide, partition, children, .. } = self.at;
        let terms = self.solver.terms();
        let homes = guide.outline.homes(id)?;
        let own = guide.outline.partial(id, *partition);
        let below = children.iter().map(|&child| guide.outline.partial(id, child));
        if own == TermId::TRUE || below.clone().any(|partial| partial == TermId::FALSE || partial == own) {
            return None;
        }
        let at_home = step.clause.iter().zip(homes).filter(|(_, home)| *home == partition);
        let mut clause: Vec<_> = at_home.map(|(&literal, _)| literal).collect();
        clause.extend(below.filter(|&partial| partial != TermId::TRUE).map(|partial| !Literal::of(terms, partial)));
        if own != TermId::FALSE {
            clause.push(Literal::of(terms, own));
        }
        clause.sort_unstable();
        clause.dedup();
        let is_tautology = clause.windows(2).any(|pair| pair[0] == !pair[1]);
        if is_tautology { None } else { Some(clause) }
    }

    fn prove_leaf(&mut self, id: StepId, lemma: &[Literal], budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        let step = &self.at.guide.refutation[id.index()];
        let subsumes_lemma = step.clause.iter().all(|literal| lemma.binary_search(literal).is_ok());
        // The solver finds the lemmas of arithmetic, of equality and of chains by itself.
        let is_news_to_solver = match &step.rule {
            Rule::Assume(_) | Rule::Definition(..) | Rule::Axiom(Axiom::Instance(_)) => true,
            Rule::Axiom(derived) => derived.lemma().has_circuits(),
            _ => false,
        };
        let copy = if subsumes_lemma || is_news_to_solver { self.copy_leaf(step, budget)? } else { None };
        let proved = if subsumes_lemma { copy } else { self.propagate(id, copy.as_slice(), lemma) };
        if proved.is_some() {
            return Ok(proved);
        }
        if let Some(copy) = copy {
            self.solver.search().supply_step(&mut self.elaboration, copy, budget)?;
        }
        self.search(lemma, budget)
    }

    /// A leaf of the refutation as a step of this proof, unless it is another partition's assertion.
    fn copy_leaf(&mut self, step: &Step<Axiom>, budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        let builder = &mut self.elaboration.builder;
        let Rule::Assume(assertion) = step.rule else {
            return copy_tautology(builder, self.solver.search(), step, budget).map(Some);
        };
        let Some(&position) = self.at.premises.get(&assertion) else { return Ok(None) };
        Ok(Some(assume_unwrapped(builder, self.solver.terms(), (position, self.assumed[position]), step.clause[0])))
    }

    fn prove_resolvent(&mut self, id: StepId, lemma: &[Literal], budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        let guide = self.at.guide;
        let mut premises: Vec<_> = guide.refutation[id.index()].rule.premises().collect();
        let known: Vec<_> = premises.iter().filter_map(|premise| self.lemmas[premise.index()]).collect();
        if let Some(proved) = self.propagate(id, &known, lemma) {
            return Ok(Some(proved));
        }
        // A step with a mixed literal has no lemma, so the solver gets those of the nearest steps before it.
        while let Some(premise) = premises.pop() {
            if !self.supplied.insert(premise) {
                continue;
            }
            if let Some(proved) = self.lemmas[premise.index()] {
                self.solver.search().supply_step(&mut self.elaboration, proved, budget)?;
            } else if guide.outline.homes(premise).is_none() {
                premises.extend(guide.refutation[premise.index()].rule.premises());
            }
        }
        self.search(lemma, budget)
    }

    /// Derives a step's lemma from the known ones, through the junctions that were made for the step.
    fn propagate(&mut self, id: StepId, known: &[StepId], lemma: &[Literal]) -> Option<StepId> {
        let GuideAt { guide, partition, children, .. } = self.at;
        for &step in known {
            self.propagation.add_step(&self.elaboration.builder, step);
        }
        for &(cut, junction) in guide.outline.junctions(id) {
            if cut == *partition || children.contains(&cut) {
                self.propagation.add_junction(self.solver.terms(), junction, cut != *partition);
            }
        }
        self.propagation.derive(&mut self.elaboration.builder, lemma)
    }

    fn search(&mut self, lemma: &[Literal], budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        let negation = lemma.iter().map(|&literal| !literal).collect();
        match self.solver.check_literals(negation, budget)? {
            Status::Sat => Ok(None),
            Status::Unsat => self.solver.search().prove_failed_assumptions(&mut self.elaboration, budget),
        }
    }
}
