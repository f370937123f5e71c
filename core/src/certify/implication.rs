//! Proves one implication, in an arena of its own, so that the proof does not depend on what else has been done.

use super::conjuncts::prove_conjuncts_in_order;
use super::outlined::{GuideAt, follow};
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::parallel;
use crate::proof::{Proof, Rule, Step};
use crate::solver::{IncrementalSolver, LazySolver, Setup};
use crate::terms::{Op, Set, TermId, Terms, Theory};
use crate::theories::{Axiom, Encoding, Instance, Strategy};

/// Premises that imply a goal or, with no goal, contradict each other.
pub(crate) struct Implication<'a> {
    pub(super) theory: Theory,
    pub(super) strategy: &'a Strategy,
    pub(super) premises: Vec<TermId>,
    pub(super) goal: Option<TermId>,
    /// An outline to follow before a search is tried.
    pub(super) guide: Option<GuideAt<'a>>,
    /// See [`Query::recalled`](super::Query::recalled).
    pub(super) recalled: &'a [Instance],
}

/// The proof of an implication.
pub(crate) struct Proved<A = Instance> {
    pub(crate) terms: Terms,
    /// The premises and then the goal. The proof assumes the goal's negation.
    pub(crate) formulas: Vec<TermId>,
    pub(crate) has_goal: bool,
    pub(crate) proof: Proof<A>,
}

/// A search that has refuted the premises and the goal's negation.
struct Refuted {
    search: LazySolver,
    /// The premises and the goal, in its arena.
    formulas: Vec<TermId>,
}

impl<'a> Implication<'a> {
    pub(crate) fn new(theory: Theory, strategy: &'a Strategy, premises: Vec<TermId>, goal: Option<TermId>) -> Self {
        Self { theory, strategy, premises, goal, guide: None, recalled: &[] }
    }

    /// The premises and then the goal.
    pub(crate) fn formulas(&self) -> Vec<TermId> {
        [&self.premises, self.goal.as_slice()].concat()
    }

    pub(crate) fn holds(&self, terms: &Terms, budget: &mut Budget) -> Result<bool, Stop> {
        let is_trivial = self.goal == Some(TermId::TRUE)
            || self.premises.iter().any(|&premise| premise == TermId::FALSE || Some(premise) == self.goal);
        Ok(is_trivial
            || self.follow_outline(terms, budget)?.is_some()
            || self.search(terms, self.strategy.clone(), budget)?.is_some())
    }

    /// A proof for a certificate, unless the implication does not hold.
    pub(crate) fn prove(&self, terms: &Terms, budget: &mut Budget) -> Result<Option<Proved>, Stop> {
        if let Some(proved) = self.follow_outline(terms, budget)? {
            return Ok(Some(proved));
        }
        // Proofs over integers are far shorter than those over bits, so what an earlier search preferred does not count.
        let strategy = self.strategy.with_encoding(Strategy::initial(budget.options()).encoding);
        let Some(Refuted { mut search, formulas }) = self.search(terms, strategy, budget)? else { return Ok(None) };
        let proof = search.refutation_by_instances(budget)?;
        Ok(Some(self.proved(search.into_terms(), formulas, proof)))
    }

    /// Proves the implication, which must hold, and keeps only the steps that unfold a connective. They show which parts
    /// of the formulas the proof uses.
    pub(crate) fn definitions_used(&self, terms: &Terms, budget: &mut Budget) -> Result<Proved<()>, Stop> {
        let Some(Refuted { mut search, formulas }) = self.search(terms, self.strategy.clone(), budget)? else {
            return Err(Stop::fault());
        };
        // Deriving the lemmas from single instances would take long, and add nothing.
        let proof = search.refutation(budget)?;
        let mut definitions = definitions_in(&proof);
        if search.strategy().encoding == Encoding::Bits {
            definitions.extend(definitions_of_gates(&proof, search.terms()));
        }
        Ok(self.proved(search.into_terms(), formulas, definitions))
    }

    fn proved<A>(&self, terms: Terms, formulas: Vec<TermId>, proof: Proof<A>) -> Proved<A> {
        Proved { terms, formulas, has_goal: self.goal.is_some(), proof }
    }

    /// The formulas, which may be copies, with the goal negated.
    fn with_negated_goal(&self, terms: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
        let mut assumed = formulas.to_vec();
        if let Some(goal) = assumed.get_mut(self.premises.len()) {
            *goal = terms.apply(Op::Not, &[*goal]);
        }
        assumed
    }

    /// `None` if the implication does not hold.
    fn search(&self, terms: &Terms, strategy: Strategy, budget: &mut Budget) -> Result<Option<Refuted>, Stop> {
        let mut own = terms.sibling();
        let formulas = own.import(terms, &self.formulas());
        let assumed = self.with_negated_goal(&mut own, &formulas);
        let setup = Setup { uses_derived_rules: true, ..Setup::with_proofs(self.theory) };
        let mut solver = IncrementalSolver::new(own, setup, strategy);
        self.recall_instances(terms, solver.search(), budget)?;
        solver.assert(&assumed);
        if let Some(&goal) = formulas.get(self.premises.len()) {
            prove_conjuncts_in_order(&mut solver, goal, budget)?;
        }
        Ok(match solver.check(&[], budget)? {
            Status::Unsat => Some(Refuted { search: solver.into_search(), formulas }),
            Status::Sat => None,
        })
    }

    /// Gives the search those instances of incomplete theories that have only the implication's symbols.
    fn recall_instances(&self, terms: &Terms, search: &mut LazySolver, budget: &mut Budget) -> Result<(), Stop> {
        if self.recalled.is_empty() {
            return Ok(());
        }
        let symbols = |roots: &[TermId]| -> Set<Op> {
            let operators = terms.subterms(roots).into_iter().map(|term| terms.op(term));
            operators.filter(|op| matches!(op, Op::Apply(_))).collect()
        };
        let own = symbols(&self.formulas());
        for rule in self.recalled.iter().map(Instance::rule) {
            if !symbols(&rule.terms_to_recall().unwrap_or_default()).is_subset(&own) {
                continue;
            }
            let copy = rule.import(search.terms(), terms);
            search.candidate.add_relevant(copy, budget)?;
        }
        Ok(())
    }

    fn follow_outline(&self, terms: &Terms, budget: &mut Budget) -> Result<Option<Proved>, Stop> {
        let Some(guide) = &self.guide else { return Ok(None) };
        let (mut own, formulas) = (terms.clone(), self.formulas());
        let assumed = self.with_negated_goal(&mut own, &formulas);
        let followed = follow(guide, own, self.theory, self.strategy, &assumed, budget)?;
        Ok(followed.map(|(terms, proof)| self.proved(terms, formulas, proof)))
    }
}

/// Proves implications that must hold, on all cores.
pub(super) fn prove_all(terms: &Terms, implications: &[Implication], budget: &mut Budget) -> Result<Vec<Proved>, Stop> {
    parallel::map(implications, is_worth_threads(terms, budget), budget, |implication, budget| {
        match implication.prove(terms, budget)? {
            Some(proved) => Ok(proved),
            None => Err(Stop::fault()),
        }
    })
}

pub(super) fn is_worth_threads(terms: &Terms, budget: &Budget) -> bool {
    terms.len() >= budget.options().portfolio.terms_worth_threads
}

fn definitions_in<A>(proof: &Proof<A>) -> Proof<()> {
    let mut definitions = Vec::new();
    for step in proof {
        if let Rule::Definition(term, case) = step.rule {
            definitions.push(Step { rule: Rule::Definition(term, case), clause: step.clause.clone() });
        }
    }
    definitions
}

/// A junction of a formula can also be a gate of a circuit, and then serve as it is. So each clause of a gate counts as
/// used.
fn definitions_of_gates(proof: &Proof<Axiom>, terms: &Terms) -> Proof<()> {
    let lemmas = proof.iter().filter(|step| matches!(&step.rule, Rule::Axiom(axiom) if axiom.lemma().has_circuits()));
    let atoms: Vec<_> = lemmas.flat_map(|step| &step.clause).map(|literal| literal.atom()).collect();
    let mut definitions = Vec::new();
    for gate in terms.subterms(&atoms).into_iter().filter(|&term| terms.is_junction(term)) {
        for case in 0..=terms.args(gate).len() as u32 {
            definitions.push(Step { rule: Rule::Definition(gate, case), clause: Vec::new() });
        }
    }
    definitions
}
