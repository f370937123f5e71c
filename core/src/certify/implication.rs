//! The implication at each partition, as a problem of its own.

use super::outlined::{Guide, Site, follow};
use crate::budget::{Budget, Stop};
use crate::ground::Status;
use crate::interpolation::{Part, Partition};
use crate::proof::{Proof, Rule, Step};
use crate::solver::LazySolver;
use crate::terms::{Op, Set, TermId, Terms, Theory};
use crate::theories::{Axiom, Instance, ProductRule};

/// Assertions in a tree of partitions.
pub(crate) struct Query<'a> {
    /// As declared.
    pub(crate) theory: Theory,
    pub(crate) parts: &'a [Part],
    /// By assertion: a consequence of it that is all that the implications need; `true` if they need nothing.
    pub(crate) cores: &'a [TermId],
    /// The positions of the assertions that no part lists.
    pub(crate) background: Vec<usize>,
    /// Only if each essence is all that the guide's refutation assumed.
    pub(crate) guide: Option<Guide<'a>>,
    /// The lemmas of products behind the interpolants. A bounded search might not find them again.
    pub(crate) products: &'a [ProductRule],
}

/// Premises that imply a goal or, with no goal, contradict each other.
pub(crate) struct Claim<'a> {
    premises: Vec<TermId>,
    pub(crate) goal: Option<TermId>,
    site: Option<Site<'a>>,
    products: &'a [ProductRule],
}

/// The proof of a claim, in an arena of its own so that it does not depend on what else has been done.
pub(crate) struct Proved<A = Instance> {
    pub(crate) terms: Terms,
    /// The claim's premises and then its goal. The proof assumes the goal's negation.
    pub(crate) formulas: Vec<TermId>,
    pub(crate) proof: Proof<A>,
}

impl<'a> Query<'a> {
    pub(crate) fn new(theory: Theory, parts: &'a [Part], cores: &'a [TermId]) -> Self {
        let mut is_listed = vec![false; cores.len()];
        parts.iter().flat_map(|part| &part.assertions).for_each(|&position| is_listed[position] = true);
        Self {
            theory,
            parts,
            cores,
            background: (0..cores.len()).filter(|&position| !is_listed[position]).collect(),
            guide: None,
            products: &[],
        }
    }

    /// The positions of the assertions that the implication at a partition needs.
    pub(crate) fn needed(&self, partition: usize) -> impl Iterator<Item = usize> {
        let positions = self.background.iter().chain(&self.parts[partition].assertions).copied();
        positions.filter(|&position| self.cores[position] != TermId::TRUE)
    }

    /// The implication at a partition, with `formula` for each assertion.
    pub(crate) fn implication(
        &self,
        partition: usize,
        interpolants: &[TermId],
        formula: impl FnMut(usize) -> TermId,
    ) -> Claim<'a> {
        let children = &self.parts[partition].children;
        let below = children.iter().map(|&child| interpolants[child]);
        let site = |guide| Site {
            guide,
            partition: Partition::new(partition),
            children: children.iter().map(|&child| Partition::new(child)).collect(),
            premises: self.needed(partition).zip(children.len()..).collect(),
        };
        Claim {
            premises: below.chain(self.needed(partition).map(formula)).collect(),
            goal: interpolants.get(partition).copied(),
            site: self.guide.map(site),
            products: self.products,
        }
    }

    pub(crate) fn essential_implication(&self, partition: usize, interpolants: &[TermId]) -> Claim<'a> {
        self.implication(partition, interpolants, |position| self.cores[position])
    }
}

impl Claim<'_> {
    pub(super) fn lemma(premise: TermId, goal: TermId) -> Self {
        Self { premises: vec![premise], goal: Some(goal), site: None, products: &[] }
    }

    pub(crate) fn formulas(&self) -> Vec<TermId> {
        [&self.premises, self.goal.as_slice()].concat()
    }

    /// The formulas, which may be copies, with the goal negated.
    fn assumed(&self, terms: &mut Terms, formulas: &[TermId]) -> Vec<TermId> {
        let mut assumed = formulas.to_vec();
        if let Some(goal) = assumed.get_mut(self.premises.len()) {
            *goal = terms.apply(Op::Not, &[*goal]);
        }
        assumed
    }

    /// The procedure after its search, the claim's formulas in its arena, and whether the claim holds.
    fn search(
        &self,
        terms: &Terms,
        theory: Theory,
        is_for_certificate: bool,
        budget: &mut Budget,
    ) -> Result<(LazySolver, Vec<TermId>, bool), Stop> {
        let mut own = terms.sibling();
        // The proofs over the numbers of words are far shorter than those over bits.
        own.is_bitwise &= !is_for_certificate;
        let formulas = own.import(terms, &self.formulas());
        let assumed = self.assumed(&mut own, &formulas);
        let mut procedure = LazySolver::new(own, theory, false);
        self.recall_products(terms, &mut procedure, budget)?;
        let holds = procedure.decide(&assumed, true, budget)? == Status::Unsat;
        Ok((procedure, formulas, holds))
    }

    /// Gives the search those lemmas of products that have only the claim's symbols.
    fn recall_products(&self, terms: &Terms, procedure: &mut LazySolver, budget: &mut Budget) -> Result<(), Stop> {
        if self.products.is_empty() {
            return Ok(());
        }
        let symbols = |roots: &[TermId]| -> Set<Op> {
            terms
                .subterms(roots)
                .into_iter()
                .map(|term| terms.op(term))
                .filter(|op| matches!(op, Op::Apply(_)))
                .collect()
        };
        let own = symbols(&self.formulas());
        for rule in self.products.iter().filter(|rule| symbols(&rule.terms()).is_subset(&own)) {
            let copy = rule.import(procedure.terms(), terms);
            procedure.candidate.add_relevant(copy.into(), budget)?;
        }
        Ok(())
    }

    fn follow_outline(&self, terms: &Terms, theory: Theory, budget: &mut Budget) -> Result<Option<Proved>, Stop> {
        let Some(site) = &self.site else { return Ok(None) };
        let (mut own, formulas) = (terms.clone(), self.formulas());
        let assumed = self.assumed(&mut own, &formulas);
        Ok(follow(site, own, theory, &assumed, budget)?.map(|(terms, proof)| Proved { terms, formulas, proof }))
    }

    pub(crate) fn holds(&self, terms: &Terms, theory: Theory, budget: &mut Budget) -> Result<bool, Stop> {
        let is_plain = self.goal == Some(TermId::TRUE)
            || self.premises.iter().any(|&premise| premise == TermId::FALSE || Some(premise) == self.goal);
        Ok(is_plain
            || self.follow_outline(terms, theory, budget)?.is_some()
            || self.search(terms, theory, false, budget)?.2)
    }

    /// The steps of a proof that define its formulas. The lemmas about circuits are not derived for that.
    pub(crate) fn definitions(&self, terms: &Terms, theory: Theory, budget: &mut Budget) -> Result<Proved<()>, Stop> {
        fn kept<A>(proof: Proof<A>) -> Proof<()> {
            let definition = |Step { rule, clause }| match rule {
                Rule::<A>::Definition(term, case) => Some(Step { rule: Rule::Definition(term, case), clause }),
                _ => None,
            };
            proof.into_iter().filter_map(definition).collect()
        }
        let (mut procedure, formulas, true) = self.search(terms, theory, false, budget)? else {
            return Err(Stop::fault());
        };
        let proof = match procedure.terms().is_bitwise {
            true => kept(with_whole_gates(procedure.refutation(budget)?, procedure.terms())),
            false => kept(procedure.refutation_by_instances(budget)?),
        };
        Ok(Proved { terms: procedure.into_terms(), formulas, proof })
    }

    /// Fails if the claim does not hold.
    pub(crate) fn prove(&self, terms: &Terms, theory: Theory, budget: &mut Budget) -> Result<Proved, Stop> {
        if let Some(proved) = self.follow_outline(terms, theory, budget)? {
            return Ok(proved);
        }
        let (mut procedure, formulas, true) = self.search(terms, theory, true, budget)? else {
            return Err(Stop::Incomplete("an implication does not hold"));
        };
        let proof = procedure.refutation_by_instances(budget)?;
        Ok(Proved { terms: procedure.into_terms(), formulas, proof })
    }
}

/// A junction of a formula can also be a gate, and then serve as it is. So each clause of a gate counts as used.
fn with_whole_gates(mut proof: Proof<Axiom>, terms: &Terms) -> Proof<Axiom> {
    let lemmas = proof.iter().filter(|step| matches!(step.rule, Rule::Axiom(Axiom::Bits(_))));
    let atoms: Vec<_> = lemmas.flat_map(|step| &step.clause).map(|literal| literal.atom()).collect();
    for gate in terms.subterms(&atoms).into_iter().filter(|&term| terms.is_junction(term)) {
        let cases = 0..=terms.args(gate).len() as u32;
        proof.extend(cases.map(|case| Step { rule: Rule::Definition(gate, case), clause: Vec::new() }));
    }
    proof
}
