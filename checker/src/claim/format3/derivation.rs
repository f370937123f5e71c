//! A derivation of `false` from clauses. Were all clauses true, so would be each fact in turn.

use foldhash::HashSet;
use maxdiff_certs::format3::DerivationStep;

use super::{Loader, Quantified};
use crate::claim::Obligation;
use crate::error::{Result, entry, require};
use crate::terms::{Term, term};

impl Loader<'_> {
    /// For each step, that its fact follows from its clause, its values and earlier facts.
    pub(super) fn derivation<'c>(
        &mut self,
        clauses: &[Quantified],
        steps: &'c [DerivationStep],
    ) -> Result<Vec<Obligation<'c>>> {
        let (terms, table) = (&mut *self.terms, self.table);
        let contradiction = term!(terms, (False));
        let (mut facts, mut all_values, mut obligations) = (Vec::new(), Vec::new(), Vec::new());
        for step in steps {
            let (clause, fact) = (entry(clauses, step.clause, "clause")?, table.term(step.fact)?);
            require!(terms.is_predicate(fact) || fact == contradiction, Shape, "{} is no fact", terms.sketch(fact));
            require!(step.values.len() == clause.variables.len(), Shape, "not one value for each variable");
            let mut premises = vec![clause.formula];
            for (&variable, value) in clause.variables.iter().zip(table.terms(&step.values)?) {
                premises.push(term!(terms, (Eq variable value)));
                all_values.push(value);
            }
            for &earlier in &step.premises {
                premises.push(*entry(&facts, earlier, "the fact of step")?);
            }
            facts.push(fact);
            let goal = (fact != contradiction).then_some(fact);
            obligations.push(Obligation { premises, goal, proof: &step.proof });
        }
        require!(facts.last() == Some(&contradiction), Shape, "the derivation does not end in false");
        let variables: HashSet<&Term> = clauses.iter().flat_map(|clause| &clause.variables).collect();
        for term in terms.applications(&[facts, all_values].concat())? {
            require!(!variables.contains(&term), Name, "a value or a fact has the variable {}", terms.sketch(term));
        }
        Ok(obligations)
    }
}
