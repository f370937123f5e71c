//! The lemmas, and the solvers that know them.
//!
//! A lemma of level n says that no fact in its cube has a derivation of height n or less, where a clause without a body has
//! height 0. The *frame* n is the conjunction of the lemmas of level n or more.

use std::sync::Arc;

use super::rule::{Query, Rule};
use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::engines::blocking::{Attempt, Blocked, Cube, INFINITE, includes};
use crate::heuristics::Heuristic;
use crate::instantiate::{Effort, instances};
use crate::terms::{Term, Terms, Valuation};
use crate::witness::{Conjunct, Model};

struct Lemma {
    cube: Cube,
    /// The negation of the cube.
    formula: Term,
    level: usize,
    /// When it got that level, on a count of all such changes.
    changed: u64,
    obstacle: Option<Obstacle>,
}

/// Premises from which a clause derives a fact in a lemma's cube. While they satisfy the frame, the lemma cannot rise.
struct Obstacle {
    premises: Vec<(Predicate, Valuation)>,
    /// They satisfy the lemmas that have not changed since.
    seen: u64,
}

pub(super) struct Frames {
    pub(super) system: Arc<System>,
    /// By clause.
    pub(super) rules: Vec<Rule>,
    /// By predicate, and last for the queries: the clauses with that head.
    definitions: Vec<Vec<usize>>,
    /// By predicate: each clause that has it in the body, and where.
    pub(super) uses: Vec<Vec<(usize, usize)>>,
    /// By predicate.
    lemmas: Vec<Vec<Lemma>>,
    changes: u64,
    keeps_obstacles: bool,
}

impl Frames {
    pub(super) fn new(terms: &Terms, clock: &Clock, system: &Arc<System>) -> Result<Self, Stop> {
        let count = system.parameters.len();
        let (mut rules, mut definitions, mut uses) = (Vec::new(), vec![Vec::new(); count + 1], vec![Vec::new(); count]);
        for (position, clause) in system.clauses.iter().enumerate() {
            rules.push(Rule::new(terms, clock, system, clause)?);
            definitions[clause.head_predicate().map_or(count, |predicate| predicate.0)].push(position);
            for (at, atom) in clause.body.iter().enumerate() {
                uses[atom.predicate.0].push((position, at));
            }
        }
        for own in &mut definitions {
            own.sort_by_key(|&position| system.clauses[position].body.len());
        }
        let lemmas = (0..count).map(|_| Vec::new()).collect();
        Ok(Self {
            system: Arc::clone(system),
            rules,
            definitions,
            uses,
            lemmas,
            changes: 0,
            keeps_obstacles: clock.allows(Heuristic::Obstacles),
        })
    }

    /// The clauses that can derive a fact of a predicate, or `false`, at a level. Those with shorter bodies come first.
    pub(super) fn definitions(&self, head: Option<Predicate>, level: usize) -> Vec<usize> {
        let all = &self.definitions[head.map_or(self.lemmas.len(), |predicate| predicate.0)];
        all.iter().copied().filter(|&rule| level > 0 || self.rules[rule].body.is_empty()).collect()
    }

    /// The lemmas of a frame.
    pub(super) fn frame(&self, predicate: Predicate, level: usize) -> impl Iterator<Item = Term> {
        self.lemmas[predicate.0].iter().filter(move |lemma| lemma.level >= level).map(|lemma| lemma.formula)
    }

    /// The highest level of a lemma that plainly excludes the cube.
    pub(super) fn excluded_up_to(&self, predicate: Predicate, cube: &[Term]) -> Option<usize> {
        self.lemmas[predicate.0].iter().filter(|lemma| includes(cube, &lemma.cube)).map(|lemma| lemma.level).max()
    }

    /// Asks each clause for a fact in the cube, relative to the frame below and, if `is_inductive`, to the cube's negation.
    pub(super) fn block(
        &mut self,
        terms: &mut Terms,
        head: Option<Predicate>,
        cube: &[Term],
        level: usize,
        is_inductive: bool,
    ) -> Result<Attempt, Stop> {
        let query = Query { cube, level, reached: 0, is_inductive };
        let mut is_needed = vec![false; cube.len()];
        let mut needs_frame = level == 0;
        for position in self.definitions(head, level) {
            let rule = &mut self.rules[position];
            if rule.can_derive(terms, query)? {
                return Ok(Attempt::Derived { rule: position });
            }
            needs_frame |= rule.explain(terms, query, &mut is_needed)?;
        }
        let cube =
            cube.iter().zip(is_needed).filter(|&(_, is_needed)| is_needed).map(|(&literal, _)| literal).collect();
        Ok(Attempt::Blocked(Blocked { cube, level: if needs_frame { level } else { INFINITE } }))
    }

    /// Adds a lemma unless a known one plainly implies it, and drops those that it implies.
    pub(super) fn add_lemma(&mut self, terms: &mut Terms, predicate: Predicate, blocked: Blocked) -> Result<(), Stop> {
        let Blocked { cube, level } = blocked;
        if self.excluded_up_to(predicate, &cube).is_some_and(|known| known >= level) {
            return Ok(());
        }
        let formula = terms.not_all(&cube);
        self.changes += 1;
        let lemmas = &mut self.lemmas[predicate.0];
        lemmas.retain(|lemma| lemma.level > level || !includes(&lemma.cube, &cube));
        lemmas.push(Lemma { cube, formula, level, changed: self.changes, obstacle: None });
        for &(rule, position) in &self.uses[predicate.0] {
            self.rules[rule].add_lemma(terms, position, formula, level)?;
        }
        Ok(())
    }

    /// Takes invariants that another engine has proved. Quantified ones are used at the cells that each clause names.
    pub(super) fn add_invariants(&mut self, terms: &mut Terms, invariants: &Model) -> Result<(), Stop> {
        for predicate in self.system.predicates() {
            for conjunct in invariants.invariant(predicate).iter().filter(|conjunct| conjunct.is_ground()) {
                let denial = terms.not(conjunct.formula);
                let mut cube = terms.conjuncts(denial);
                cube.sort_unstable();
                self.add_lemma(terms, predicate, Blocked { cube, level: INFINITE })?;
            }
        }
        for rule in &mut self.rules {
            let mut universals: Vec<_> =
                rule.clause.body.iter().flat_map(|atom| invariants.at(terms, &self.system, atom)).collect();
            universals.retain(|conjunct| !conjunct.is_ground());
            for instance in instances(terms, &universals, &rule.clause.roots(), &[], Effort::Indexes) {
                rule.smt.assert(terms, instance.formula)?;
            }
        }
        Ok(())
    }

    /// Raises each lemma as far as it goes, up to `top`. Returns a frame that is inductive, if one below `top` is.
    pub(super) fn propagate(&mut self, terms: &mut Terms, top: usize) -> Result<Option<Model>, Stop> {
        for level in 0..top {
            for predicate in self.system.predicates() {
                let lemmas = self.lemmas[predicate.0].iter().filter(|lemma| lemma.level == level);
                for formula in lemmas.map(|lemma| lemma.formula).collect::<Vec<_>>() {
                    let is_it = |lemma: &Lemma| lemma.formula == formula && lemma.level == level;
                    if let Some(position) = self.lemmas[predicate.0].iter().position(is_it) {
                        self.raise(terms, predicate, position)?;
                    }
                }
            }
            if self.lemmas.iter().flatten().all(|lemma| lemma.level != level) {
                let invariant = |predicate| self.frame(predicate, level).map(Conjunct::ground).collect();
                return Ok(Some(Model { invariants: self.system.predicates().map(invariant).collect() }));
            }
        }
        Ok(None)
    }

    /// Raises a lemma by one level, if it holds there.
    fn raise(&mut self, terms: &mut Terms, predicate: Predicate, position: usize) -> Result<(), Stop> {
        let lemma = &mut self.lemmas[predicate.0][position];
        let (cube, level) = (lemma.cube.clone(), lemma.level);
        let mut obstacle = lemma.obstacle.take();
        if !obstacle.as_mut().is_some_and(|obstacle| self.still_holds(terms, obstacle, level)) {
            match self.block(terms, Some(predicate), &cube, level + 1, false)? {
                Attempt::Blocked(blocked) => return self.add_lemma(terms, predicate, blocked),
                Attempt::Derived { rule } if self.keeps_obstacles => obstacle = Some(self.obstacle(terms, rule)?),
                Attempt::Derived { .. } => {}
            }
        }
        self.lemmas[predicate.0][position].obstacle = obstacle;
        Ok(())
    }

    /// The premises in the model of a clause's solver.
    fn obstacle(&mut self, terms: &mut Terms, rule: usize) -> Result<Obstacle, Stop> {
        let Rule { clause, smt, .. } = &mut self.rules[rule];
        let mut premises = Vec::new();
        for atom in &clause.body {
            let pairs = self.system.parameters(atom.predicate).iter().zip(&atom.arguments);
            let (parameters, arguments): (Vec<_>, Vec<_>) = pairs.filter(|pair| !terms.is_array(*pair.0)).unzip();
            let values = smt.values(terms, &arguments)?;
            premises.push((atom.predicate, Valuation::new(terms, &parameters, &values)));
        }
        Ok(Obstacle { premises, seen: self.changes })
    }

    fn still_holds(&self, terms: &Terms, obstacle: &mut Obstacle, level: usize) -> bool {
        let seen = std::mem::replace(&mut obstacle.seen, self.changes);
        obstacle.premises.iter_mut().all(|(predicate, valuation)| {
            let mut news = self.lemmas[predicate.0].iter().filter(|lemma| lemma.changed > seen && lemma.level >= level);
            news.all(|lemma| valuation.truth(terms, lemma.formula) == Some(true))
        })
    }
}
