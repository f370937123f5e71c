//! Tests candidate invariants against the clauses: which conjuncts are inductive, and which of them a proof needs.

use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::instantiate::{Effort, instances};
use crate::smt::Smt;
use crate::terms::{Set, Term, Terms};
use crate::witness::{Conjunct, Model};

/// A use of one conjunct of the invariant of an atom in a body.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Premise {
    /// Positions in the body, and in that invariant.
    pub(crate) atom: usize,
    pub(crate) conjunct: usize,
    /// One for each variable of the conjunct.
    pub(crate) values: Vec<Term>,
}

/// A solver for each clause of a system, which need not be canonical.
pub(crate) struct Induction<'a> {
    system: &'a System,
    clock: Clock,
    /// By clause, with its constraint asserted.
    solvers: Vec<Option<Smt>>,
    /// How many instances are tried before a goal counts as false.
    pub(crate) effort: Effort,
}

impl<'a> Induction<'a> {
    pub(crate) fn new(system: &'a System, clock: &Clock) -> Self {
        let solvers = system.clauses.iter().map(|_| None).collect();
        Self { system, clock: clock.clone(), solvers, effort: Effort::Ranges }
    }

    /// The solver of a clause. After a failed `prove` it has the counterexample.
    pub(crate) fn solver(&mut self, terms: &Terms, clause: usize) -> Result<&mut Smt, Stop> {
        Ok(match &mut self.solvers[clause] {
            Some(solver) => solver,
            empty => empty.insert(Smt::with(&self.clock, terms, self.system.clauses[clause].constraint)?),
        })
    }

    /// What of the invariants of a clause's body, with its constraint, implies `goal`. `None` if no proof is found.
    ///
    /// The goal is about the clause's variables. Its own variables are constants here, and no invariant may have them.
    pub(crate) fn prove(
        &mut self,
        terms: &mut Terms,
        clause: usize,
        model: &Model,
        goal: &Conjunct,
    ) -> Result<Option<Vec<Premise>>, Stop> {
        let (mut conjuncts, mut places) = (Vec::new(), Vec::new());
        for (position, atom) in self.system.clauses[clause].body.iter().enumerate() {
            let invariant = model.at(terms, self.system, atom);
            places.extend((0..invariant.len()).map(|conjunct| (position, conjunct)));
            conjuncts.extend(invariant);
        }
        let denial = terms.not(goal.formula);
        let query = [self.system.clauses[clause].constraint, denial];
        let (most_effort, mut tried) = (self.effort, None);
        for effort in Effort::ALL.into_iter().filter(|&effort| effort <= most_effort) {
            let instances = instances(terms, &conjuncts, &query, &goal.variables, effort);
            if tried.replace(instances.len()) == Some(instances.len()) {
                continue;
            }
            let assumptions: Vec<_> = [denial].into_iter().chain(instances.iter().map(|it| it.formula)).collect();
            let solver = self.solver(terms, clause)?;
            if solver.is_sat(terms, &assumptions)? {
                continue;
            }
            let mut failed: Set<_> = solver.failed_assumptions(terms)?.into_iter().collect();
            let mut premises = Vec::new();
            for instance in instances {
                if failed.remove(&instance.formula) {
                    let (atom, conjunct) = places[instance.conjunct];
                    premises.push(Premise { atom, conjunct, values: instance.values });
                }
            }
            return Ok(Some(premises));
        }
        Ok(None)
    }

    /// The conjuncts that the head of a clause must satisfy, with variables that no invariant has. A query has `false`.
    pub(crate) fn goals(&self, terms: &mut Terms, clause: usize, model: &Model) -> Vec<Conjunct> {
        let Some(head) = &self.system.clauses[clause].head else { return vec![Conjunct::ground(Term::FALSE)] };
        let mut goals = model.at(terms, self.system, head);
        for goal in &mut goals {
            let variables: Vec<_> = goal.variables.iter().map(|&variable| terms.copy(variable, 1)).collect();
            *goal = Conjunct { formula: goal.at(terms, &variables), variables };
        }
        goals
    }

    /// The positions of some of the goals of a clause that cannot be proved, or none if all can. The clause's solver is
    /// left with a counterexample to them.
    pub(crate) fn broken_goals(&mut self, terms: &mut Terms, clause: usize, model: &Model) -> Result<Vec<usize>, Stop> {
        let goals = self.goals(terms, clause, model);
        let ground: Vec<_> = (0..goals.len()).filter(|&position| goals[position].is_ground()).collect();
        let formulas: Vec<_> = ground.iter().map(|&position| goals[position].formula).collect();
        let all = Conjunct::ground(terms.and(&formulas));
        if all.formula != Term::TRUE && self.prove(terms, clause, model, &all)?.is_none() {
            let values = self.solver(terms, clause)?.values(terms, &formulas)?;
            return Ok(ground
                .into_iter()
                .zip(values)
                .filter(|&(_, value)| value == Term::FALSE)
                .map(|it| it.0)
                .collect());
        }
        for (position, goal) in goals.iter().enumerate().filter(|(_, goal)| !goal.is_ground()) {
            if self.prove(terms, clause, model, goal)?.is_none() {
                return Ok(vec![position]);
            }
        }
        Ok(Vec::new())
    }

    /// Drops conjuncts until every clause with a head is true (Flanagan and Leino's Houdini).
    pub(crate) fn weaken(&mut self, terms: &mut Terms, model: &mut Model) -> Result<(), Stop> {
        let clauses = &self.system.clauses;
        let mut is_doubtful: Vec<_> = clauses.iter().map(|clause| clause.head.is_some()).collect();
        while let Some(clause) = is_doubtful.iter().position(|&is_doubtful| is_doubtful) {
            let broken = self.broken_goals(terms, clause, model)?;
            let Some(predicate) = clauses[clause].head_predicate().filter(|_| !broken.is_empty()) else {
                is_doubtful[clause] = false;
                continue;
            };
            for position in broken.into_iter().rev() {
                model.invariants[predicate.0].remove(position);
            }
            for (other, is_doubtful) in clauses.iter().zip(&mut is_doubtful) {
                *is_doubtful |= other.head.is_some() && other.body.iter().any(|atom| atom.predicate == predicate);
            }
        }
        Ok(())
    }

    /// The conjuncts of an inductive model that it takes to make the queries true, or `None` if it does not.
    pub(crate) fn needed(&mut self, terms: &mut Terms, model: &Model) -> Result<Option<Model>, Stop> {
        let clauses = &self.system.clauses;
        let mut needed: Set<(Predicate, usize)> = Set::default();
        // The goals that are yet to be proved: a query's, and those that a proof has used.
        let mut pending: Vec<(Option<Predicate>, Vec<usize>)> = vec![(None, vec![0])];
        while let Some((head, positions)) = pending.pop() {
            for clause in (0..clauses.len()).filter(|&clause| clauses[clause].head_predicate() == head) {
                let goals = self.goals(terms, clause, model);
                for goal in join_ground(terms, positions.iter().map(|&position| goals[position].clone())) {
                    let Some(premises) = self.prove(terms, clause, model, &goal)? else { return Ok(None) };
                    for Premise { atom, conjunct, .. } in premises {
                        let predicate = clauses[clause].body[atom].predicate;
                        if !needed.insert((predicate, conjunct)) {
                            continue;
                        }
                        match pending.iter_mut().find(|(own, _)| *own == Some(predicate)) {
                            Some((_, positions)) => positions.push(conjunct),
                            None => pending.push((Some(predicate), vec![conjunct])),
                        }
                    }
                }
            }
        }
        let mut trimmed = Model::trivial(self.system);
        for predicate in self.system.predicates() {
            for (position, conjunct) in model.invariant(predicate).iter().enumerate() {
                if needed.contains(&(predicate, position)) {
                    trimmed.invariants[predicate.0].push(conjunct.clone());
                }
            }
        }
        Ok(Some(trimmed))
    }
}

/// The same conjuncts, with the ground ones as one.
pub(crate) fn join_ground(terms: &mut Terms, conjuncts: impl IntoIterator<Item = Conjunct>) -> Vec<Conjunct> {
    let (ground, mut joined): (Vec<_>, Vec<_>) = conjuncts.into_iter().partition(Conjunct::is_ground);
    let all = terms.and(&ground.iter().map(|conjunct| conjunct.formula).collect::<Vec<_>>());
    if all != Term::TRUE {
        joined.insert(0, Conjunct::ground(all));
    }
    joined
}
