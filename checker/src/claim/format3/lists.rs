//! A list of clauses as one term, so that a certificate's can be looked up among those of a script. Two lists are the
//! same term if they have the same syntax, and the same formulas up to the names of their variables.

use foldhash::HashSet;
use maxdiff_certs::format3::Syntax;
use maxdiff_certs::{Op, Theory};

use super::{Decision, Quantified};
use crate::error::Result;
use crate::terms::{Term, Terms};

/// A formula with its variables numbered in the order in which a walk meets them.
pub(crate) fn canonical(terms: &mut Terms, formula: Term, is_variable: impl Fn(&Terms, Term) -> bool) -> Result<Term> {
    let (mut variables, mut numbered) = (terms.walk(&[formula], |_, _| true)?, Vec::new());
    variables.retain(|&term| is_variable(terms, term));
    for (position, &variable) in variables.iter().enumerate() {
        numbered.push(terms.parameter(position.to_string(), terms.sort(variable))?);
    }
    terms.substitute(formula, &variables, &numbered)
}

/// A list, or else the empty one, with some canonical formulas after it.
pub(crate) fn append(terms: &mut Terms, syntax: Syntax, list: Option<Term>, formulas: &[Term]) -> Result<Term> {
    let empty = terms.apply(if syntax == Syntax::Rules { Op::False } else { Op::True }, Vec::new())?;
    formulas.iter().try_fold(list.unwrap_or(empty), |list, &formula| terms.apply(Op::And, vec![list, formula]))
}

/// It is shorter than the key of any interpolation query.
pub(crate) fn key(theory: Theory, list: Term) -> (Theory, Vec<u32>) {
    (theory, vec![list.index() as u32])
}

impl Decision {
    /// The canonical formulas.
    pub(crate) fn canonical(&self, terms: &mut Terms) -> Result<Vec<Term>> {
        let renamed = |&Quantified { ref variables, formula }: &Quantified| {
            let variables: HashSet<&Term> = variables.iter().collect();
            if variables.is_empty() { Ok(formula) } else { canonical(terms, formula, |_, t| variables.contains(&t)) }
        };
        self.formulas.iter().map(renamed).collect()
    }
}
