//! Keeps the largest inductive set among many candidates (Flanagan and Leino's Houdini).
//!
//! The goals of a clause that read the same cells are tested together, on one set of instances, so one counterexample
//! refutes many. A proof is repeated only if it has used a candidate that has since been dropped.

use crate::clauses::{Predicate, System};
use crate::clock::{Clock, Stop};
use crate::instantiate::{Effort, instances};
use crate::smt::Smt;
use crate::terms::{Map, Op, Set, Term, Terms};
use crate::witness::{Conjunct, Model};

/// A position among the candidates.
type CandidateId = usize;

/// Properties of one clause that read the same cells.
struct GoalGroup {
    clause: usize,
    goals: Vec<(CandidateId, Term)>,
    /// What stands for the variables of the goals.
    skolems: Vec<Term>,
    /// The candidates that its proof uses, once it has one.
    support: Option<Vec<CandidateId>>,
}

pub(super) struct Pruner<'a> {
    pub(super) system: &'a System,
    pub(super) clock: &'a Clock,
    /// Invariants that may be used.
    pub(super) proved: &'a Model,
    pub(super) effort: Effort,
    /// For each query, in steps.
    pub(super) allowance: u64,
}

/// CandidateList, and which are left.
struct Pool {
    candidates: Vec<(Predicate, Conjunct)>,
    is_alive: Vec<bool>,
}

impl Pruner<'_> {
    /// The candidates that are inductive together.
    pub(super) fn prune(
        &self,
        terms: &mut Terms,
        candidates: Vec<(Predicate, Conjunct)>,
    ) -> Result<Vec<(Predicate, Conjunct)>, Stop> {
        let mut pool = Pool { is_alive: vec![true; candidates.len()], candidates };
        let mut groups = self.groups(terms, &pool);
        loop {
            let mut is_stable = true;
            for group in &mut groups {
                group.goals.retain(|&(id, _)| pool.is_alive[id]);
                let is_proved = group.support.as_ref().is_some_and(|used| used.iter().all(|&id| pool.is_alive[id]));
                if !is_proved && !group.goals.is_empty() {
                    group.support = Some(self.discharge(terms, &mut pool, group)?);
                    is_stable = false;
                }
            }
            if is_stable {
                let survivors = pool.candidates.into_iter().zip(pool.is_alive).filter(|&(_, is_alive)| is_alive);
                return Ok(survivors.map(|(candidate, _)| candidate).collect());
            }
        }
    }

    /// Those that depend on no candidate come first, and goals without variables before the others.
    fn groups(&self, terms: &mut Terms, pool: &Pool) -> Vec<GoalGroup> {
        let mut groups: Vec<GoalGroup> = Vec::new();
        for (clause, own) in self.system.clauses.iter().enumerate() {
            let Some(head) = &own.head else { continue };
            let mut binding = self.system.binding(head);
            let mut positions: Map<(Vec<Term>, Vec<Term>), usize> = Map::default();
            for (id, (_, candidate)) in pool.candidates.iter().enumerate().filter(|(_, it)| it.0 == head.predicate) {
                let skolems: Vec<_> = candidate.variables.iter().map(|&variable| terms.copy(variable, 1)).collect();
                let formula = candidate.at(terms, &skolems);
                let key = (skolems.clone(), cells_of(terms, formula));
                let position = *positions.entry(key).or_insert_with(|| {
                    groups.push(GoalGroup { clause, goals: Vec::new(), skolems, support: None });
                    groups.len() - 1
                });
                groups[position].goals.push((id, terms.substitute(formula, &mut binding)));
            }
        }
        let has_candidates: Set<_> = pool.candidates.iter().map(|&(predicate, _)| predicate).collect();
        groups.sort_by_key(|group| {
            let body = &self.system.clauses[group.clause].body;
            (body.iter().any(|atom| has_candidates.contains(&atom.predicate)), group.skolems.len())
        });
        groups
    }

    /// Drops goals until the rest follow. Returns the candidates that they follow from.
    fn discharge(&self, terms: &mut Terms, pool: &mut Pool, group: &GoalGroup) -> Result<Vec<CandidateId>, Stop> {
        let constraint = self.system.clauses[group.clause].constraint;
        let (given, mut assumed) = self.premises(terms, pool, group);
        let mut smt = Smt::with(self.clock, terms, constraint)?;
        smt.assert(terms, given)?;
        let mut batches = vec![group.goals.clone()];
        let mut support = Vec::new();
        while let Some(mut goals) = batches.pop() {
            assumed.retain(|&(id, _)| pool.is_alive[id]);
            let formulas: Vec<_> = goals.iter().map(|&(_, goal)| goal).collect();
            let mut assumptions = vec![terms.not_all(&formulas)];
            assumptions.extend(assumed.iter().map(|&(_, instances)| instances));
            match smt.is_sat_within(terms, &assumptions, Some(self.allowance))? {
                Some(false) => {
                    let failed: Set<_> = smt.failed_assumptions(terms)?.into_iter().collect();
                    support
                        .extend(assumed.iter().filter(|(_, instances)| failed.contains(instances)).map(|&(id, _)| id));
                    continue;
                }
                Some(true) => {
                    for (&(id, _), value) in goals.iter().zip(smt.values(terms, &formulas)?) {
                        pool.is_alive[id] = value == Term::TRUE;
                    }
                    if goals.iter().all(|&(id, _)| pool.is_alive[id]) {
                        return Err(Stop::fault("a counterexample refutes no candidate"));
                    }
                    goals.retain(|&(id, _)| pool.is_alive[id]);
                }
                None if goals.len() == 1 => pool.is_alive[goals.remove(0).0] = false,
                None => batches.push(goals.split_off(goals.len() / 2)),
            }
            if !goals.is_empty() {
                batches.push(goals);
            }
        }
        Ok(support)
    }

    /// The instances of what is proved of a clause's body, and those of each candidate for it.
    fn premises(&self, terms: &mut Terms, pool: &Pool, group: &GoalGroup) -> (Term, Vec<(CandidateId, Term)>) {
        let clause = &self.system.clauses[group.clause];
        let (mut conjuncts, mut ids) = (Vec::new(), Vec::new());
        for atom in &clause.body {
            conjuncts.extend(self.proved.at(terms, self.system, atom));
            ids.resize(conjuncts.len(), None);
            let mut binding = self.system.binding(atom);
            binding.retain(|parameter, argument| parameter != argument);
            for (id, (predicate, candidate)) in pool.candidates.iter().enumerate() {
                if *predicate == atom.predicate && pool.is_alive[id] {
                    conjuncts.push(candidate.substituted(terms, &mut binding));
                    ids.push(Some(id));
                }
            }
        }
        let mut query = vec![clause.constraint];
        query.extend(group.goals.iter().map(|&(_, goal)| goal));
        let mut by_conjunct = vec![Vec::new(); conjuncts.len()];
        for instance in instances(terms, &conjuncts, &query, &group.skolems, self.effort) {
            by_conjunct[instance.conjunct].push(instance.formula);
        }
        let (mut given, mut assumed) = (Vec::new(), Vec::new());
        for (id, instances) in ids.into_iter().zip(by_conjunct).filter(|(_, instances)| !instances.is_empty()) {
            match id {
                Some(id) => assumed.push((id, terms.and(&instances))),
                None => given.extend(instances),
            }
        }
        (terms.and(&given), assumed)
    }

    /// The conjuncts that follow neither from each other nor from what is proved of numbers. Longer ones are dropped first.
    pub(super) fn irredundant(
        &self,
        terms: &mut Terms,
        predicate: Predicate,
        mut conjuncts: Vec<Conjunct>,
    ) -> Result<Vec<Conjunct>, Stop> {
        conjuncts.sort_by_cached_key(|conjunct| (conjunct.variables.len(), terms.size(&[conjunct.formula])));
        let mut smt = Smt::new(self.clock)?;
        for known in self.proved.invariant(predicate).iter().filter(|known| known.is_ground()) {
            if !terms.has_read(known.formula) {
                smt.assert(terms, known.formula)?;
            }
        }
        // The candidates share their variables, so each serves as its own instance.
        for position in (0..conjuncts.len()).rev() {
            let own = &conjuncts[position];
            // A range is better left whole than split into a single cell and the rest.
            let is_single_cell = |other: &Conjunct| other.is_ground() && terms.has_read(other.formula);
            let others = conjuncts.iter().filter(|&other| other != own && (own.is_ground() || !is_single_cell(other)));
            let mut assumptions: Vec<_> = others.map(|other| other.formula).collect();
            assumptions.push(terms.not(own.formula));
            if smt.is_sat_within(terms, &assumptions, Some(self.allowance))? == Some(false) {
                conjuncts.remove(position);
            }
        }
        Ok(conjuncts)
    }
}

/// The reads in a formula, in a fixed order.
fn cells_of(terms: &Terms, formula: Term) -> Vec<Term> {
    let mut cells = terms.subterms(&[formula]);
    cells.retain(|&term| terms.op(term) == Op::Select);
    cells.sort_unstable();
    cells
}
