//! Proves the implication at a partition by following the outline that interpolation left, lemma by lemma.
//!
//! The outline is only advice. Each lemma is derived from earlier ones by unit propagation, or else by a search.

use crate::budget::{Budget, Stop};
use crate::ground::{Elaboration, Status};
use crate::interpolation::{Outline, Partition};
use crate::proof::{Literal, Proof, Propagation, Rule, Step, StepId};
use crate::solver::LazySolver;
use crate::terms::{Map, Op, Set, TermId, Terms, Theory};
use crate::theories::{Axiom, Instance};

/// The refutation of which the interpolants were made, and the outline of that.
#[derive(Clone, Copy)]
pub(crate) struct Guide<'a> {
    pub(crate) refutation: &'a Proof<Axiom>,
    pub(crate) outline: &'a Outline,
}

/// Where a claim lies in the tree.
pub(super) struct Site<'a> {
    pub(super) guide: Guide<'a>,
    pub(super) partition: Partition,
    pub(super) children: Vec<Partition>,
    /// By the position of an assertion: that of the claim's premise which stands for it.
    pub(super) premises: Map<usize, usize>,
}

struct Follower<'a> {
    site: &'a Site<'a>,
    /// The claim's premises, and then the negation of its goal if it has one.
    assumed: &'a [TermId],
    procedure: LazySolver,
    elaboration: Elaboration<Instance>,
    propagation: Propagation,
    /// By step of the refutation: its lemma, unless that is trivial or the step has a mixed literal.
    lemmas: Vec<Option<StepId>>,
    /// The steps whose lemmas the search has been given.
    supplied: Set<StepId>,
}

/// The arena and the refutation of `assumed`, unless the outline has a lemma that does not hold.
pub(super) fn follow(
    site: &Site,
    terms: Terms,
    theory: Theory,
    assumed: &[TermId],
    budget: &mut Budget,
) -> Result<Option<(Terms, Proof<Instance>)>, Stop> {
    let (procedure, elaboration) = (LazySolver::new(terms, theory, false), Elaboration::new());
    let (propagation, lemmas, supplied) = Default::default();
    let mut follower = Follower { site, assumed, procedure, elaboration, propagation, lemmas, supplied };
    let empty = follower.run(budget)?;
    Ok(empty.map(|empty| (follower.procedure.into_terms(), follower.elaboration.builder.finish(empty))))
}

impl Follower<'_> {
    fn run(&mut self, budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        for (id, step) in (0..).map(StepId).zip(self.site.guide.refutation) {
            let Some(goal) = self.statement(id, step) else {
                self.lemmas.push(None);
                continue;
            };
            budget.spend(1 + step.rule.premises().count() as u64 / 8)?;
            let lemma = match step.rule {
                Rule::Resolution(..) => self.resolvent(id, &goal, budget)?,
                _ => self.leaf(id, &goal, budget)?,
            };
            if lemma.is_none_or(|lemma| self.elaboration.builder.clause(lemma).is_empty()) {
                return Ok(lemma);
            }
            self.lemmas.push(lemma);
        }
        let ends = (0..self.site.children.len()).chain([self.assumed.len().saturating_sub(1)]);
        let steps: Vec<_> = ends.take(self.assumed.len()).map(|position| self.assume(position)).collect();
        for step in steps.into_iter().chain(self.lemmas.last().copied().flatten()) {
            self.propagation.add_step(&self.elaboration.builder, step);
        }
        Ok(self.propagation.derive(&mut self.elaboration.builder, &[]))
    }

    /// The clause of a step's lemma, ascending.
    fn statement(&mut self, id: StepId, step: &Step<Axiom>) -> Option<Vec<Literal>> {
        let (Site { guide, partition, children, .. }, terms) = (self.site, self.procedure.terms());
        let (homes, own) = (guide.outline.homes(id)?, guide.outline.partial(id, *partition));
        let below = children.iter().map(|&child| guide.outline.partial(id, child));
        if own == TermId::TRUE || below.clone().any(|partial| partial == TermId::FALSE || partial == own) {
            return None;
        }
        let placed = step.clause.iter().zip(homes).filter(|(_, home)| *home == partition);
        let mut clause: Vec<_> = placed.map(|(&literal, _)| literal).collect();
        clause.extend(below.filter(|&partial| partial != TermId::TRUE).map(|partial| !Literal::of(terms, partial)));
        clause.extend((own != TermId::FALSE).then(|| Literal::of(terms, own)));
        clause.sort_unstable();
        clause.dedup();
        clause.windows(2).all(|pair| pair[0] != !pair[1]).then_some(clause)
    }

    fn assume(&mut self, position: usize) -> StepId {
        let literal = Literal::of(self.procedure.terms(), self.assumed[position]);
        self.elaboration.builder.leaf(Rule::Assume(position), vec![literal])
    }

    fn leaf(&mut self, id: StepId, goal: &[Literal], budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        let step = &self.site.guide.refutation[id.index()];
        let is_enough = step.clause.iter().all(|literal| goal.binary_search(literal).is_ok());
        let is_known_to_search = !matches!(
            step.rule,
            Rule::Assume(_) | Rule::Axiom(Axiom::Instance(_) | Axiom::Bits(_)) | Rule::Definition(..)
        );
        let copy = (is_enough || !is_known_to_search).then(|| self.copy(step)).flatten();
        if let Some(lemma) = if is_enough { copy } else { self.propagate(id, copy, goal) } {
            return Ok(Some(lemma));
        }
        copy.into_iter().try_for_each(|copy| self.procedure.supply_step(&mut self.elaboration, copy, budget))?;
        self.search(goal, budget)
    }

    /// Derives a step's lemma from these others, through the junctions that were made for the step.
    fn propagate(&mut self, id: StepId, known: impl IntoIterator<Item = StepId>, goal: &[Literal]) -> Option<StepId> {
        let Site { guide, partition, children, .. } = self.site;
        known.into_iter().for_each(|lemma| self.propagation.add_step(&self.elaboration.builder, lemma));
        for &(cut, junction) in guide.outline.junctions(id) {
            if cut == *partition || children.contains(&cut) {
                self.propagation.add_junction(self.procedure.terms(), junction, cut != *partition);
            }
        }
        self.propagation.derive(&mut self.elaboration.builder, goal)
    }

    /// A leaf of the refutation as a step of this proof, unless it is another partition's assertion.
    fn copy(&mut self, step: &Step<Axiom>) -> Option<StepId> {
        let rule = match &step.rule {
            Rule::Assume(position) => return Some(self.unwrap(*self.site.premises.get(position)?, step.clause[0])),
            Rule::Axiom(axiom) => {
                return Some(self.procedure.derive(&mut self.elaboration.builder, axiom, step.clause.clone()));
            }
            Rule::Definition(term, case) => Rule::Definition(*term, *case),
            Rule::Transitivity(path) => Rule::Transitivity(path.clone()),
            Rule::Congruence(left, right) => Rule::Congruence(*left, *right),
            Rule::Farkas(weights) => Rule::Farkas(weights.clone()),
            Rule::Resolution(..) => return None,
        };
        Some(self.elaboration.builder.leaf(rule, step.clause.clone()))
    }

    /// Assumes a premise, which is `wanted` under any number of conjunctions of one part.
    fn unwrap(&mut self, position: usize, wanted: Literal) -> StepId {
        let (mut step, mut formula) = (self.assume(position), self.assumed[position]);
        let (terms, builder) = (self.procedure.terms(), &mut self.elaboration.builder);
        while let (Op::And, &[part], false) = (terms.op(formula), terms.args(formula), formula == wanted.atom()) {
            let denial = Literal::new(formula, false);
            let definition = builder.leaf(Rule::Definition(formula, 0), vec![denial, Literal::of(terms, part)]);
            (step, formula) = (builder.resolve(step, [(denial, definition)]), part);
        }
        step
    }

    fn resolvent(&mut self, id: StepId, goal: &[Literal], budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        let guide = self.site.guide;
        let known = guide.refutation[id.index()].rule.premises().filter_map(|premise| self.lemmas[premise.index()]);
        if let Some(lemma) = self.propagate(id, known.collect::<Vec<_>>(), goal) {
            return Ok(Some(lemma));
        }
        // The search gets the nearest lemmas before the steps with mixed literals.
        let mut steps: Vec<_> = guide.refutation[id.index()].rule.premises().collect();
        while let Some(step) = steps.pop() {
            match self.lemmas[step.index()] {
                _ if !self.supplied.insert(step) => {}
                Some(lemma) => self.procedure.supply_step(&mut self.elaboration, lemma, budget)?,
                None if guide.outline.homes(step).is_none() => {
                    steps.extend(guide.refutation[step.index()].rule.premises())
                }
                None => {}
            }
        }
        self.search(goal, budget)
    }

    fn search(&mut self, goal: &[Literal], budget: &mut Budget) -> Result<Option<StepId>, Stop> {
        self.procedure.assume_literals(&goal.iter().map(|&literal| !literal).collect::<Vec<_>>(), budget)?;
        match self.procedure.solve(true, budget)? {
            Status::Sat => Ok(None),
            Status::Unsat => self.procedure.prove_failed_assumptions(&mut self.elaboration, budget),
        }
    }
}
