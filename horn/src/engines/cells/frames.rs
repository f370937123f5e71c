//! The quantified lemmas, and the queries that use their instances.
//!
//! A lemma of level n holds of all facts with a derivation of height n or less. A query has each lemma at the cells that
//! the clause and the cube in question read.

use std::cmp::Reverse;
use std::sync::Arc;

use super::cube::{Watched, reads};
use super::preimage::with_witnesses;
use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::engines::blocking::{Attempt, Blocked, Cube, INFINITE, includes};
use crate::instantiate::{Effort, instances};
use crate::smt::Smt;
use crate::terms::{Map, Set, Substitution, Term, Terms, substitution};
use crate::witness::{Conjunct, Model};

struct Lemma {
    /// The cube that it excludes, unless another engine has proved it.
    cube: Option<Cube>,
    conjunct: Conjunct,
    level: usize,
    obstacle: Option<Obstacle>,
}

/// The clause that last kept a lemma from rising. It is asked again only when its premise has other lemmas.
#[derive(Clone, Copy)]
struct Obstacle {
    rule: usize,
    /// How many changes those lemmas had seen.
    changes: u64,
}

impl Lemma {
    /// Whether the solvers have it for good.
    fn is_asserted(&self) -> bool {
        self.level == INFINITE && self.conjunct.is_ground()
    }
}

/// The solver of a clause.
pub(super) struct Rule {
    /// With a witness for each disequality of arrays.
    pub(super) constraint: Term,
    pub(super) smt: Smt,
    pub(super) premise: Option<Predicate>,
    /// From the head's parameters to its arguments, and from the watched indexes to their constants.
    head_binding: Substitution,
    /// By the reads of a goal, and then by the formula of a lemma: its instances.
    instances: Map<Vec<Term>, Map<Term, Vec<Term>>>,
}

pub(super) struct Frames {
    system: Arc<System>,
    pub(super) watched: Watched,
    /// By clause.
    pub(super) rules: Vec<Rule>,
    /// By predicate.
    lemmas: Vec<Vec<Lemma>>,
    /// By predicate: how often a lemma has been added or raised.
    changes: Vec<u64>,
}

impl Frames {
    pub(super) fn new(terms: &mut Terms, clock: &Clock, system: &Arc<System>) -> Result<Self, Stop> {
        let watched = Watched::new(terms);
        let mut rules = Vec::new();
        for clause in &system.clauses {
            let mut head_binding = substitution(&watched.indexes, &watched.skolems);
            if let Some(head) = &clause.head {
                head_binding.extend(system.binding(head));
            }
            let constraint = with_witnesses(terms, clause.constraint);
            rules.push(Rule {
                constraint,
                smt: Smt::with(clock, terms, constraint)?,
                premise: clause.body.first().map(|atom| atom.predicate),
                head_binding,
                instances: Map::default(),
            });
        }
        let lemmas = system.predicates().map(|_| Vec::new()).collect();
        Ok(Self { system: Arc::clone(system), watched, rules, lemmas, changes: vec![0; system.parameters.len()] })
    }

    /// The literals of a cube, said of the head of a clause.
    pub(super) fn goal(&mut self, terms: &mut Terms, rule: usize, cube: &[Term]) -> Vec<Term> {
        terms.substitute_all(cube, &mut self.rules[rule].head_binding)
    }

    /// The highest level of a lemma that plainly excludes the cube.
    pub(super) fn excluded_up_to(&self, predicate: Predicate, cube: &[Term]) -> Option<usize> {
        let excludes = |lemma: &&Lemma| lemma.cube.as_ref().is_some_and(|own| includes(cube, own));
        self.lemmas[predicate.0].iter().filter(excludes).map(|lemma| lemma.level).max()
    }

    /// Asks each clause for a fact in the cube, from a premise in the frame below `level` and outside the cube.
    /// The solver prefers the earlier literals of the cube for its refutation.
    pub(super) fn block(
        &mut self,
        terms: &mut Terms,
        head: Option<Predicate>,
        cube: &[Term],
        level: usize,
    ) -> Result<Attempt, Stop> {
        let mut rules: Vec<_> = (0..self.rules.len()).collect();
        rules.retain(|&rule| self.system.clauses[rule].head_predicate() == head);
        // The clauses without a premise come first, and those from the predicate to itself last.
        rules.sort_by_key(|&rule| (self.rules[rule].premise.is_some(), self.rules[rule].premise == head));

        let (mut needed, mut blocked_up_to) = (Set::default(), INFINITE);
        for rule in rules {
            let premise = self.rules[rule].premise;
            if level == 0 && premise.is_some() {
                blocked_up_to = 0;
                continue;
            }
            let goal = self.goal(terms, rule, cube);
            let hypotheses = self.hypotheses(terms, rule, cube, level);
            let instances = self.instances(terms, rule, &goal, &hypotheses);

            let assumptions: Vec<_> = instances.iter().map(|&(formula, _)| formula).chain(goal.clone()).collect();
            let smt = &mut self.rules[rule].smt;
            if smt.is_sat(terms, &assumptions)? {
                return Ok(Attempt::Derived { rule });
            }
            let mut failed: Set<_> = smt.failed_assumptions(terms)?.into_iter().collect();
            for (&literal, of_head) in cube.iter().zip(&goal) {
                if failed.remove(of_head) {
                    needed.insert(literal);
                }
            }
            for (formula, level) in instances {
                if failed.remove(&formula) {
                    blocked_up_to = blocked_up_to.min(level.saturating_add(1));
                }
            }
        }
        let cube = cube.iter().copied().filter(|literal| needed.contains(literal)).collect();
        Ok(Attempt::Blocked(Blocked { cube, level: blocked_up_to }))
    }

    /// What a query at `level` assumes of a clause's premise, beyond what its solver knows: lemmas with their levels, the
    /// highest first. By induction, the negation of the cube is among them if the premise has the head's predicate.
    fn hypotheses(&self, terms: &mut Terms, rule: usize, cube: &[Term], level: usize) -> Vec<(Conjunct, usize)> {
        let Some(premise) = self.rules[rule].premise else { return Vec::new() };
        let mut hypotheses = Vec::new();
        for lemma in &self.lemmas[premise.0] {
            if lemma.level >= level - 1 && !lemma.is_asserted() {
                hypotheses.push((lemma.conjunct.clone(), lemma.level));
            }
        }
        if self.system.clauses[rule].is_loop_of(premise) {
            hypotheses.push((self.watched.lemma(terms, cube), INFINITE));
        }
        hypotheses.sort_by_key(|&(_, level)| Reverse(level));
        hypotheses
    }

    /// The instances of lemmas about the premise of a clause that bear on a goal, each with its lemma's level.
    fn instances(
        &mut self,
        terms: &mut Terms,
        rule: usize,
        goal: &[Term],
        lemmas: &[(Conjunct, usize)],
    ) -> Vec<(Term, usize)> {
        let mut cells = reads(terms, goal);
        cells.sort_unstable();
        let query = [&cells[..], &[self.rules[rule].constraint]].concat();
        let known = self.rules[rule].instances.entry(cells).or_default();
        let mut new = Vec::new();
        for (lemma, _) in lemmas {
            if !lemma.is_ground() && !known.contains_key(&lemma.formula) {
                known.insert(lemma.formula, Vec::new());
                new.push(lemma.clone());
            }
        }
        for instance in instances(terms, &new, &query, &[], Effort::Indexes) {
            known.entry(new[instance.conjunct].formula).or_default().push(instance.formula);
        }

        let mut all = Vec::new();
        for (lemma, level) in lemmas {
            // A ground lemma has no entry, and is its own instance.
            match known.get(&lemma.formula) {
                Some(formulas) => all.extend(formulas.iter().map(|&formula| (formula, *level))),
                None => all.push((lemma.formula, *level)),
            }
        }
        all
    }

    /// Adds the lemma that excludes a blocked cube, and drops those that it plainly implies. Returns the lemma.
    pub(super) fn add_lemma(
        &mut self,
        terms: &mut Terms,
        predicate: Predicate,
        Blocked { mut cube, level }: Blocked,
    ) -> Result<Conjunct, Stop> {
        cube.sort_unstable();
        let conjunct = self.watched.lemma(terms, &cube);
        if self.excluded_up_to(predicate, &cube).is_none_or(|known| known < level) {
            let is_implied =
                |old: &Lemma| old.level <= level && old.cube.as_ref().is_some_and(|it| includes(it, &cube));
            self.lemmas[predicate.0].retain(|old| !is_implied(old));
            self.add(terms, predicate, Lemma { cube: Some(cube), conjunct: conjunct.clone(), level, obstacle: None })?;
        }
        Ok(conjunct)
    }

    /// Takes a conjunct of an invariant that another engine has proved.
    pub(super) fn add_invariant(
        &mut self,
        terms: &Terms,
        predicate: Predicate,
        conjunct: Conjunct,
    ) -> Result<(), Stop> {
        self.add(terms, predicate, Lemma { cube: None, conjunct, level: INFINITE, obstacle: None })
    }

    fn add(&mut self, terms: &Terms, predicate: Predicate, lemma: Lemma) -> Result<(), Stop> {
        if lemma.is_asserted() {
            for rule in self.rules.iter_mut().filter(|rule| rule.premise == Some(predicate)) {
                rule.smt.assert(terms, lemma.conjunct.formula)?;
            }
        }
        self.lemmas[predicate.0].push(lemma);
        self.changes[predicate.0] += 1;
        Ok(())
    }

    /// Raises each lemma as far as it goes, up to `top`. Returns a frame that is inductive, if one below `top` is.
    pub(super) fn propagate(&mut self, terms: &mut Terms, top: usize) -> Result<Option<Model>, Stop> {
        for level in 0..top {
            for predicate in self.system.predicates() {
                let lemmas = self.lemmas[predicate.0].iter().filter(|lemma| lemma.level == level);
                for cube in lemmas.filter_map(|lemma| lemma.cube.clone()).collect::<Vec<_>>() {
                    self.raise(terms, predicate, &cube, level)?;
                }
            }
            if self.lemmas.iter().flatten().all(|lemma| lemma.level != level) {
                return Ok(Some(self.frame(level)));
            }
        }
        Ok(None)
    }

    /// Raises the lemma with this cube and level, if it is still there and holds higher up.
    fn raise(&mut self, terms: &mut Terms, predicate: Predicate, cube: &Cube, level: usize) -> Result<(), Stop> {
        let is_it = |lemma: &Lemma| lemma.level == level && lemma.cube.as_ref() == Some(cube);
        let Some(position) = self.lemmas[predicate.0].iter().position(is_it) else { return Ok(()) };
        if let Some(Obstacle { rule, changes }) = self.lemmas[predicate.0][position].obstacle
            && changes == self.changes_below(rule)
        {
            return Ok(());
        }
        match self.block(terms, Some(predicate), cube, level + 1)? {
            Attempt::Blocked(blocked) => {
                self.add_lemma(terms, predicate, blocked)?;
            }
            Attempt::Derived { rule } => {
                let changes = self.changes_below(rule);
                self.lemmas[predicate.0][position].obstacle = Some(Obstacle { rule, changes });
            }
        }
        Ok(())
    }

    /// How often the lemmas about the premise of a clause have changed.
    fn changes_below(&self, rule: usize) -> u64 {
        self.rules[rule].premise.map_or(0, |premise| self.changes[premise.0])
    }

    /// The lemmas of a level or a higher one.
    fn frame(&self, level: usize) -> Model {
        let mut model = Model::trivial(&self.system);
        for predicate in self.system.predicates() {
            let lemmas = self.lemmas[predicate.0].iter().filter(|lemma| lemma.level >= level);
            model.strengthen(predicate, lemmas.map(|lemma| lemma.conjunct.clone()));
        }
        model
    }
}
