//! Writes a quantified conjunct as people do: its range, from the lower bound to the upper one, implies its fact.

use maxdiff::{Error, Op as SmtOp, Term as SmtTerm, WordOp};

use super::Bridge;
use crate::terms::{Op, Term, Terms};

impl Bridge {
    /// Exports a formula that holds for all values of `variables`. Its disjuncts that read no array become conditions.
    pub(crate) fn export_invariant(
        &mut self,
        terms: &mut Terms,
        variables: &[Term],
        formula: Term,
    ) -> Result<SmtTerm, Error> {
        let violation = terms.not(formula);
        let (denied, mut conditions): (Vec<_>, Vec<_>) =
            terms.conjuncts(violation).into_iter().partition(|&literal| terms.has_read(literal));
        if variables.is_empty() || denied.is_empty() || conditions.is_empty() {
            return self.export(terms, formula);
        }
        conditions.sort_by_cached_key(|&condition| {
            let last = variables.iter().rposition(|&variable| terms.mentions(condition, variable));
            last.map(|position| (position, terms.side_of(condition, variables[position])))
        });
        let mut range = Vec::new();
        for condition in conditions {
            range.push(self.export_condition(terms, condition)?);
        }
        let range = if let [only] = range[..] { only } else { self.solver.apply(SmtOp::And, &range)? };
        let fact = terms.not_all(&denied);
        let fact = self.export(terms, fact)?;
        self.solver.apply(SmtOp::Implies, &[range, fact])
    }

    /// Writes a negated comparison of bit-vectors as a strict one.
    fn export_condition(&mut self, terms: &Terms, condition: Term) -> Result<SmtTerm, Error> {
        let (atom, is_positive) = terms.signed_atom(condition);
        let strict = match (terms.op(atom), is_positive) {
            (Op::BitVector(WordOp::Ule), false) => WordOp::Ult,
            (Op::BitVector(WordOp::Sle), false) => WordOp::Slt,
            _ => return self.export(terms, condition),
        };
        let sides = self.export_all(terms, terms.args(atom))?;
        self.solver.apply(SmtOp::Word(strict), &[sides[1], sides[0]])
    }
}
