//! Splits a formula into its paths: conjunctions of literals, in which no `ite` is left.

use std::collections::VecDeque;

use super::cubes::solve_locals;
use crate::clock::{Clock, Stop};
use crate::smt::Smt;
use crate::terms::{Op, Set, Sort, Substitution, Term, Terms};
use crate::tuning::{MOST_PATHS, WORK_PER_PATH};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Path {
    pub(super) literals: Vec<Term>,
    /// What some terms come to on this path. For a clause, these are the arguments of its head.
    pub(super) results: Vec<Term>,
}

/// The paths through `formula` that `background` allows. Local variables are substituted for where a path defines them.
pub(super) fn paths(
    terms: &mut Terms,
    clock: &Clock,
    formula: Term,
    background: Term,
    results: &[Term],
    is_local: &impl Fn(Term) -> bool,
) -> Result<Vec<Path>, Stop> {
    let mut smt = Smt::with(clock, terms, background)?;
    smt.assert(terms, formula)?;
    let mut paths = Vec::new();
    for _ in 0..MOST_PATHS {
        if smt.is_sat_within(terms, &[], Some(WORK_PER_PATH))? != Some(true) {
            break;
        }
        let mut path = Implicant::new(terms, &mut smt, formula).path(results)?;
        let other_paths = terms.not_all(&path.literals);
        smt.assert(terms, other_paths)?;
        solve_locals(terms, &mut path.literals, &mut path.results, is_local);
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
    Ok(paths)
}

/// Collects the literals that make a formula true in a solver's model.
struct Implicant<'a> {
    terms: &'a mut Terms,
    smt: &'a mut Smt,
    /// Formulas that are true in the model, and have yet to be explained.
    pending: Vec<Term>,
    /// The arguments of such formulas of which one suffices. They wait, since another formula may need one of them.
    choices: VecDeque<Vec<Term>>,
    explained: Set<Term>,
    literals: Vec<Term>,
}

impl<'a> Implicant<'a> {
    fn new(terms: &'a mut Terms, smt: &'a mut Smt, formula: Term) -> Self {
        let (choices, explained, literals) = (VecDeque::new(), Set::default(), Vec::new());
        Self { terms, smt, pending: vec![formula], choices, explained, literals }
    }

    fn path(mut self, roots: &[Term]) -> Result<Path, Stop> {
        let mut results = Vec::new();
        for &root in roots {
            let is_formula = self.terms.sort(root) == Sort::BOOL && !self.terms.is_variable(root);
            results.push(if is_formula { Term::from_bool(self.decide(root)?) } else { self.without_ite(root)? });
        }
        loop {
            if let Some(formula) = self.pending.pop() {
                self.explain(formula)?;
            } else if let Some(options) = self.choices.pop_front() {
                self.choose(&options)?;
            } else {
                return Ok(Path { literals: self.literals, results });
            }
        }
    }

    /// The truth of a formula, which the path must then imply.
    fn decide(&mut self, formula: Term) -> Result<bool, Stop> {
        let is_true = self.smt.is_true(self.terms, formula)?;
        self.pending.push(if is_true { formula } else { self.terms.not(formula) });
        Ok(is_true)
    }

    fn explain(&mut self, formula: Term) -> Result<(), Stop> {
        if !self.explained.insert(formula) {
            return Ok(());
        }
        let (atom, is_positive) = self.terms.signed_atom(formula);
        let (op, args) = (self.terms.op(atom), self.terms.args(atom).to_vec());
        match op {
            Op::And | Op::Or => {
                let signed = args.iter().map(|&arg| if is_positive { arg } else { self.terms.not(arg) });
                if (op == Op::And) == is_positive {
                    self.pending.extend(signed.rev());
                } else {
                    self.choices.push_back(signed.collect());
                }
            }
            Op::Eq if self.terms.sort(args[0]) == Sort::BOOL => {
                self.decide(args[0])?;
                self.decide(args[1])?;
            }
            _ => {
                let literal = self.without_ite(formula)?;
                self.literals.push(literal);
            }
        }
        Ok(())
    }

    fn choose(&mut self, options: &[Term]) -> Result<(), Stop> {
        if options.iter().any(|option| self.explained.contains(option)) {
            return Ok(());
        }
        for &option in options {
            if self.smt.is_true(self.terms, option)? {
                self.pending.push(option);
                break;
            }
        }
        Ok(())
    }

    /// Replaces each `ite` by the branch that the model takes, from the outside in.
    fn without_ite(&mut self, mut term: Term) -> Result<Term, Stop> {
        loop {
            let mut outermost = Vec::new();
            self.terms.subterms_unless(&[term], |subterm| {
                let is_ite = self.terms.op(subterm) == Op::Ite;
                if is_ite {
                    outermost.push(subterm);
                }
                is_ite
            });
            if outermost.is_empty() {
                return Ok(term);
            }
            let mut branches = Substitution::default();
            for ite in outermost {
                let taken = if self.decide(self.terms.args(ite)[0])? { 1 } else { 2 };
                branches.insert(ite, self.terms.args(ite)[taken]);
            }
            term = self.terms.substitute(term, &mut branches);
        }
    }
}
