//! Reads quantifiers, and moves those of a formula to its front.

use foldhash::HashSet;
use maxdiff_certs::Op;

use crate::claim::format3::lists::canonical;
use crate::error::{Result, require};
use crate::limits::Limit;
use crate::script::reader::Reader;
use crate::script::sexp::Sexp;
use crate::script::term::require_distinct;
use crate::terms::sorts::BOOL;
use crate::terms::{Kind, Symbol, Term, Terms};

/// It keeps the recursion here shallow.
const DEPTH: Limit = Limit(500, "connectives and quantifiers around a quantifier");

impl<'a> Reader<'a> {
    /// The names that a quantifier binds, and a new variable for each.
    pub(in crate::script) fn sorted_variables(&mut self, list: Sexp<'a>) -> Result<(Vec<&'a str>, Vec<Term>)> {
        let (mut names, mut variables) = (Vec::new(), Vec::new());
        for form in list.items()? {
            let (name, sort) = form.pair()?;
            let sort = self.sort(sort)?;
            names.push(name);
            variables.push(self.terms.fresh(sort)?);
        }
        require_distinct(&names).map(|()| (names, variables))
    }

    pub(in crate::script) fn quantifier(&mut self, word: &str, variables: Vec<Term>, body: Term) -> Result<Term> {
        let parameters = variables.iter().map(|&variable| self.terms.sort(variable)).chain([BOOL]).collect();
        let kind = Kind::Quantifier { is_forall: word == "forall" };
        let symbol = Symbol { name: word.to_owned(), parameters, result: BOOL, kind };
        self.terms.call(symbol, [variables, vec![body]].concat())
    }
}

/// A formula as a clause, which binds the variables of its quantifiers and the `declared` ones.
pub(in crate::script) fn clause(terms: &mut Terms, formula: Term, declared: &HashSet<Term>) -> Result<Term> {
    let formula = matrix(terms, formula, true, 0)?;
    canonical(terms, formula, |terms, term| terms.kind(term) == Some(&Kind::Parameter) || declared.contains(&term))
}

/// The formula with the body of each quantifier in its place, at new variables wherever it occurs.
fn matrix(terms: &mut Terms, formula: Term, is_positive: bool, depth: usize) -> Result<Term> {
    if !terms.has_quantifier(formula) {
        return Ok(formula);
    }
    DEPTH.admit(depth)?;
    terms.budget.keep(512)?;
    let (op, mut args) = (terms.op(formula).clone(), terms.args(formula).to_vec());
    if terms.kind(formula) == Some(&Kind::Quantifier { is_forall: is_positive }) {
        let body = args.pop().expect("the last argument of a quantifier is its body");
        let fresh = args.iter().map(|&variable| terms.fresh(terms.sort(variable))).collect::<Result<Vec<_>>>()?;
        let body = terms.substitute(body, &args, &fresh)?;
        return matrix(terms, body, is_positive, depth + 1);
    }
    require!(matches!(op, Op::Not | Op::And | Op::Or | Op::Implies), Script, "a quantifier is not universal in effect");
    for (position, arg) in args.iter_mut().enumerate() {
        let is_negated = op == Op::Not || (op == Op::Implies && position == 0);
        *arg = matrix(terms, *arg, is_positive != is_negated, depth + 1)?;
    }
    terms.apply(op, args)
}
