//! The invariants that make each clause true. Every premise built here holds once the predicates are their
//! invariants, and the fresh constants are given values at which a conjunct fails.

use foldhash::HashSet;
use maxdiff_certs::Op;
use maxdiff_certs::format3::{self, ClauseProof, Folding, Unfolding, Use};

use super::{Loader, Quantified};
use crate::claim::Obligation;
use crate::error::{Result, entry, require};
use crate::terms::{Term, term};

struct Invariant {
    head: Term,
    parameters: Vec<Term>,
    /// The variables of each are the parameters, and then its own.
    conjuncts: Vec<Quantified>,
}

impl Loader<'_> {
    /// For each clause, that it follows from what its proof lists of the invariants.
    pub(super) fn model<'c>(
        &mut self,
        clauses: &[Quantified],
        invariants: &[format3::Invariant],
        proofs: &'c [ClauseProof],
    ) -> Result<Vec<Obligation<'c>>> {
        require!(proofs.len() == clauses.len(), Shape, "not one proof for each clause");
        let invariants = invariants.iter().map(|given| self.invariant(given)).collect::<Result<Vec<_>>>()?;
        let predicates: HashSet<Op> = invariants.iter().map(|each| self.terms.op(each.head).clone()).collect();
        require!(predicates.len() == invariants.len(), Name, "a predicate is defined twice");
        let mut obligations = Vec::new();
        for (clause, ClauseProof { unfolded, folded, proof }) in clauses.iter().zip(proofs) {
            self.require_defined(clause, &predicates)?;
            self.require_fresh(folded, clause.formula, &predicates)?;
            let mut premises = Vec::new();
            for unfolding in unfolded {
                premises.push(self.unfold(&invariants, unfolding)?);
            }
            for folding in folded {
                premises.push(self.fold(&invariants, folding)?);
            }
            obligations.push(Obligation { premises, goal: Some(clause.formula), proof });
        }
        Ok(obligations)
    }

    fn invariant(&mut self, given: &format3::Invariant) -> Result<Invariant> {
        let ((head, parameters), mut conjuncts) = (self.head(given.head)?, self.quantified(&given.conjuncts)?);
        require!(self.terms.is_predicate(head), Name, "{} is not a predicate", self.terms.sketch(head));
        for Quantified { variables, formula } in &mut conjuncts {
            *variables = [&parameters[..], variables].concat();
            self.require_distinct_constants(variables)?;
            self.require_closed(&[*formula], variables)?;
        }
        Ok(Invariant { head, parameters, conjuncts })
    }

    /// Requires that a clause binds no predicate, and that each Boolean symbol which it does not bind is one.
    fn require_defined(&self, clause: &Quantified, predicates: &HashSet<Op>) -> Result<()> {
        let (terms, variables) = (&*self.terms, HashSet::from_iter(&clause.variables));
        for term in terms.applications(&[&clause.variables[..], &[clause.formula]].concat())? {
            let name = terms.head(terms.op(term));
            let (is_bound, is_defined) = (variables.contains(&term), predicates.contains(terms.op(term)));
            require!(!is_bound || !is_defined, Name, "a clause binds {name}");
            require!(is_bound || is_defined || !terms.is_predicate(term), Name, "{name} has no invariant");
        }
        Ok(())
    }

    /// Requires that each folding's constants can be given any values, with no effect on the clause or another folding.
    fn require_fresh(&mut self, foldings: &[Folding], clause: Term, predicates: &HashSet<Op>) -> Result<()> {
        let arguments = Vec::from_iter(foldings.iter().flat_map(|folding| &folding.predicate.arguments).copied());
        let roots = [self.table.terms(&arguments)?, vec![clause]].concat();
        let mut taken = HashSet::from_iter(self.terms.applications(&roots)?);
        for folding in foldings {
            let own = folding.constants.iter().map(|list| self.constants(list)).collect::<Result<Vec<_>>>()?.concat();
            for &constant in &own {
                let is_fresh = !taken.contains(&constant) && !predicates.contains(self.terms.op(constant));
                require!(is_fresh, Name, "the constant {} is not fresh", self.terms.sketch(constant));
            }
            taken.extend(own);
        }
        Ok(())
    }

    /// The invariant of a use, its arguments t, and `P(t)`.
    fn atom<'i>(&mut self, invariants: &'i [Invariant], used: &Use) -> Result<(&'i Invariant, Vec<Term>, Term)> {
        let (invariant, arguments) = (entry(invariants, used.of, "invariant")?, self.table.terms(&used.arguments)?);
        let atom = self.terms.substitute(invariant.head, &invariant.parameters, &arguments)?;
        Ok((invariant, arguments, atom))
    }

    /// `P(t) → Fj[x, kj := t, u]`
    fn unfold(&mut self, invariants: &[Invariant], unfolding: &Unfolding) -> Result<Term> {
        let (invariant, arguments, atom) = self.atom(invariants, &unfolding.predicate)?;
        let Quantified { variables, formula } = entry(&invariant.conjuncts, unfolding.conjunct, "conjunct")?;
        let (terms, values) = (&mut *self.terms, [arguments, self.table.terms(&unfolding.terms)?].concat());
        Ok(term!(terms, (Implies atom { terms.substitute(*formula, variables, &values)? })))
    }

    /// `F1[x, k1 := t, c1] ∧ … ∧ Fn[x, kn := t, cn] → P(t)`
    fn fold(&mut self, invariants: &[Invariant], folding: &Folding) -> Result<Term> {
        let (invariant, arguments, atom) = self.atom(invariants, &folding.predicate)?;
        require!(folding.constants.len() == invariant.conjuncts.len(), Shape, "a folding must have each conjunct");
        let mut conjuncts = Vec::new();
        for (Quantified { variables, formula }, constants) in invariant.conjuncts.iter().zip(&folding.constants) {
            let values = [&arguments[..], &self.constants(constants)?].concat();
            conjuncts.push(self.terms.substitute(*formula, variables, &values)?);
        }
        let terms = &mut *self.terms;
        Ok(term!(terms, (Implies { terms.apply(Op::And, conjuncts)? } atom)))
    }
}
