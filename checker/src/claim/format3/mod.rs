//! The claims that answer a check or a query: formulas and evidence go in, and ground implications come out.

mod definitions;
mod derivation;
mod invariants;
pub(crate) mod lists;

use foldhash::HashSet;
use maxdiff_certs::format3::{self, Claim, Syntax};
use maxdiff_certs::{Op, SymbolId, TermId};

use super::{Obligation, Table};
use crate::error::{Result, entry, refuse, require};
use crate::terms::{Kind, Term, Terms};

/// A formula that holds for all values of its variables.
pub(crate) struct Quantified {
    pub(crate) variables: Vec<Term>,
    pub(crate) formula: Term,
}

/// That some assertions or clauses have a model, or that they have none.
pub(crate) struct Decision {
    pub(crate) syntax: Syntax,
    pub(crate) formulas: Vec<Quantified>,
    pub(crate) has_model: bool,
    /// Whether the model says what the free sorts are, by making them datatypes.
    pub(crate) chooses_sorts: bool,
}

impl Decision {
    /// Rules have a model if their query cannot be reached, which Z3 calls `unsat`.
    pub(crate) fn answer(&self) -> &'static str {
        if self.has_model == (self.syntax == Syntax::Assertions) { "sat" } else { "unsat" }
    }
}

/// Reads the parts of a claim, whose tables are loaded.
pub(crate) struct Loader<'a> {
    pub(crate) terms: &'a mut Terms,
    pub(crate) table: &'a Table,
}

impl Loader<'_> {
    pub(super) fn decision<'c>(&mut self, claim: &'c Claim) -> Result<(Decision, Vec<Obligation<'c>>)> {
        let (syntax, formulas) = match claim {
            Claim::Unsatisfiable { assertions, .. } | Claim::Satisfiable { assertions, .. } => {
                require!(assertions.iter().all(|each| each.variables.is_empty()), Shape, "an assertion has variables");
                (Syntax::Assertions, self.quantified(assertions)?)
            }
            Claim::Model { syntax, clauses, .. } | Claim::Derivation { syntax, clauses, .. } => {
                require!(!self.terms.is_maxdiff(), Theory, "clauses need SMT-LIB's arrays");
                (*syntax, self.quantified(clauses)?)
            }
            _ => refuse!(Version, "a claim that this release does not know"),
        };
        let bodies = Vec::from_iter(formulas.iter().map(|each| each.formula));
        let (has_model, obligations) = match claim {
            Claim::Unsatisfiable { proof, .. } => (false, vec![Obligation { premises: bodies, goal: None, proof }]),
            Claim::Satisfiable { definitions, uses, proof, .. } => {
                let premises = self.uses_of_definitions(&bodies, definitions, uses)?;
                (true, vec![Obligation { premises, goal: Some(self.terms.apply(Op::And, bodies)?), proof }])
            }
            Claim::Model { invariants, proofs, .. } => (true, self.model(&formulas, invariants, proofs)?),
            Claim::Derivation { steps, .. } => (false, self.derivation(&formulas, steps)?),
            _ => unreachable!("any other claim was refused above"),
        };
        let chooses_sorts = matches!(claim, Claim::Satisfiable { .. });
        Ok((Decision { syntax, formulas, has_model, chooses_sorts }, obligations))
    }

    pub(crate) fn quantified(&mut self, given: &[format3::Quantified]) -> Result<Vec<Quantified>> {
        let mut loaded = Vec::new();
        for format3::Quantified { variables, formula } in given {
            let formula = self.table.formula(self.terms, *formula)?;
            loaded.push(Quantified { variables: self.constants(variables)?, formula });
        }
        Ok(loaded)
    }

    /// The terms of some symbols, which must be distinct constants.
    fn constants(&mut self, symbols: &[SymbolId]) -> Result<Vec<Term>> {
        let mut constants = Vec::new();
        for id in symbols {
            constants.push(self.terms.apply(Op::Apply(*entry(&self.table.symbols, id.0, "symbol")?), Vec::new())?);
        }
        self.require_distinct_constants(&constants).map(|()| constants)
    }

    /// The head of a definition or an invariant, and its parameters.
    fn head(&self, id: TermId) -> Result<(Term, Vec<Term>)> {
        let head = self.table.term(id)?;
        let parameters = self.terms.args(head).to_vec();
        self.require_distinct_constants(&parameters).map(|()| (head, parameters))
    }

    fn require_distinct_constants(&self, variables: &[Term]) -> Result<()> {
        let (terms, mut seen) = (&*self.terms, HashSet::default());
        for &variable in variables {
            let is_constant = terms.kind(variable) == Some(&Kind::Free) && terms.args(variable).is_empty();
            require!(is_constant, Name, "{} is bound, and is not a declared constant", terms.sketch(variable));
            require!(seen.insert(variable), Name, "{} is bound twice", terms.sketch(variable));
        }
        terms.budget.keep(size_of_val(variables))
    }

    /// Requires that some bodies have no symbols but the `bound` ones.
    fn require_closed(&self, bodies: &[Term], bound: &[Term]) -> Result<()> {
        let bound: HashSet<&Term> = bound.iter().collect();
        for term in self.terms.applications(bodies)? {
            require!(bound.contains(&term), Name, "a definition mentions {}", self.terms.sketch(term));
        }
        Ok(())
    }
}
