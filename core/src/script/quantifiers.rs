//! Reads quantifiers, for scripts of Horn clauses, and moves them to the front.
//!
//! Terms have no binders. A variable is a constant whose name no script can spell, and a quantifier is a hidden function
//! of its variables and its body. No such function is left in what `prenex` returns.

use super::{Form, Result, Scope, fail};
use crate::terms::{Map, Op, Set, SortId, Symbol, SymbolId, TermId};

/// The variables and the quantifiers that have been read.
#[derive(Default)]
pub(crate) struct Variables {
    /// Whether a quantifier may be read now.
    pub(crate) are_allowed: bool,
    /// The name of each variable as it was written.
    names: Map<TermId, String>,
    /// Those from `declare-var`.
    pub(crate) declared: Set<TermId>,
    /// The predicates from `declare-rel`.
    pub(crate) relations: Set<SymbolId>,
    /// By name and sort. Commands share their variables, which keeps certificates small.
    shared: Map<(String, SortId), SharedVariables>,
    /// The number of the command that is being read, or `None` in a definition, whose variables must be its own.
    pub(crate) command: Option<usize>,
    /// Whether each hidden function stands for `forall`.
    quantifiers: Map<SymbolId, bool>,
}

#[derive(Default)]
struct SharedVariables {
    variables: Vec<TermId>,
    /// The last command that took some of them, and how many.
    command: usize,
    taken: usize,
}

impl Variables {
    /// The name that the script gave a term, if it is a variable.
    pub(crate) fn name(&self, term: TermId) -> Option<&str> {
        self.names.get(&term).map(String::as_str)
    }
}

enum PendingFormula {
    /// A formula, and whether it stands under an even number of negations.
    Enter(TermId, bool),
    /// A connective whose arguments are done.
    Rebuild(TermId),
}

impl Scope {
    /// A variable that no formula has yet.
    pub(crate) fn new_variable(&mut self, name: &str, sort: SortId) -> Result<TermId> {
        let number = self.variables.names.len();
        let symbol = self.declare(&format!("{name}\\{number}"), Vec::new(), sort)?;
        let variable = self.builder.apply(Op::Apply(symbol), &[])?;
        self.variables.names.insert(variable, name.to_owned());
        Ok(variable)
    }

    /// A variable that the current command has not bound yet.
    fn unbound_variable(&mut self, name: &str, sort: SortId) -> Result<TermId> {
        let Some(command) = self.variables.command else { return self.new_variable(name, sort) };
        let shared = self.variables.shared.entry((name.to_owned(), sort)).or_default();
        let position = if shared.command == command { shared.taken } else { 0 };
        (shared.command, shared.taken) = (command, position + 1);
        if let Some(&variable) = shared.variables.get(position) {
            return Ok(variable);
        }
        let variable = self.new_variable(name, sort)?;
        self.variables.shared.entry((name.to_owned(), sort)).or_default().variables.push(variable);
        Ok(variable)
    }

    /// Reads `((NAME SORT)...)`, and gives each name a variable.
    pub(crate) fn read_variables<'a>(&mut self, list: Form<'a>) -> Result<Vec<(Form<'a>, TermId)>> {
        let mut variables = Vec::new();
        for item in list.list("variables")? {
            let Some([name, sort]) = item.items().exactly() else {
                fail!(Syntax at item, "expected a variable (NAME SORT), found {}", item.brief());
            };
            let sort = self.read_sort(sort)?;
            variables.push((name, self.unbound_variable(name.symbol()?, sort)?));
        }
        Ok(variables)
    }

    /// The quantifier whose variables are all of `parts` but the last, which is its body.
    pub(super) fn quantify(&mut self, is_universal: bool, parts: &[TermId]) -> Result<TermId> {
        let body = *parts.last().expect("a quantifier has a body");
        self.builder.coerce(body, SortId::BOOL, |_| "the body of a quantifier".to_owned())?;
        let parameters = parts.iter().map(|&part| self.builder.terms.sort(part)).collect();
        let name = if is_universal { "forall" } else { "exists" }.to_owned();
        let symbol = self.builder.terms.declare(Symbol { name, parameters, result: SortId::BOOL });
        self.variables.quantifiers.insert(symbol, is_universal);
        self.builder.make(Op::Apply(symbol), parts, SortId::BOOL)
    }

    /// Whether the term is a `forall`, if it is a quantifier at all.
    fn quantifier_kind(&self, term: TermId) -> Option<bool> {
        let Op::Apply(symbol) = self.builder.terms.op(term) else { return None };
        self.variables.quantifiers.get(&symbol).copied()
    }

    /// Adds the subterms of `root` that hold a quantifier.
    fn find_quantifiers(&self, root: TermId, holders: &mut Set<TermId>) {
        for term in self.builder.terms.subterms(&[root]) {
            let is_above_one = self.builder.terms.args(term).iter().any(|arg| holders.contains(arg));
            if is_above_one || self.quantifier_kind(term).is_some() {
                holders.insert(term);
            }
        }
    }

    /// Replaces each quantifier by its body, with variables of its own. Fails unless each is universal in effect.
    pub(crate) fn prenex(&mut self, root: TermId) -> Result<TermId> {
        let mut holders = Set::default();
        self.find_quantifiers(root, &mut holders);
        let mut bound = Set::default();
        let mut done = Vec::new();
        let mut steps = vec![PendingFormula::Enter(root, true)];
        while let Some(step) = steps.pop() {
            match step {
                PendingFormula::Enter(term, _) if !holders.contains(&term) => done.push(term),
                PendingFormula::Enter(term, is_positive) if self.quantifier_kind(term) == Some(is_positive) => {
                    let body = self.body_renamed_apart(term, &mut bound, &mut holders)?;
                    steps.push(PendingFormula::Enter(body, is_positive));
                }
                PendingFormula::Enter(term, is_positive) => {
                    let op = self.builder.terms.op(term);
                    if self.quantifier_kind(term).is_some() {
                        fail!(Unsupported, "it has exists in its head, or forall in its body");
                    }
                    if !matches!(op, Op::Not | Op::And | Op::Or | Op::Implies) {
                        fail!(Unsupported, "a quantifier may stand only under not, and, or, => and other quantifiers");
                    }
                    steps.push(PendingFormula::Rebuild(term));
                    for (position, &arg) in self.builder.terms.args(term).iter().enumerate().rev() {
                        let is_negated = op == Op::Not || (op == Op::Implies && position == 0);
                        steps.push(PendingFormula::Enter(arg, is_positive != is_negated));
                    }
                }
                PendingFormula::Rebuild(term) => {
                    let args = done.split_off(done.len() - self.builder.terms.args(term).len());
                    done.push(self.builder.make(self.builder.terms.op(term), &args, SortId::BOOL)?);
                }
            }
        }
        Ok(done[0])
    }

    /// The body of a quantifier, with a new variable for each that is `bound` already. `let` and `define-fun` can repeat
    /// a quantifier.
    fn body_renamed_apart(
        &mut self,
        quantifier: TermId,
        bound: &mut Set<TermId>,
        holders: &mut Set<TermId>,
    ) -> Result<TermId> {
        let mut variables = self.builder.terms.args(quantifier).to_vec();
        let body = variables.pop().expect("a quantifier has a body");
        let mut renaming = Map::default();
        for variable in variables {
            if !bound.insert(variable) {
                let name = self.variables.names[&variable].clone();
                let other = self.new_variable(&name, self.builder.terms.sort(variable))?;
                bound.insert(other);
                renaming.insert(variable, other);
            }
        }
        if renaming.is_empty() {
            return Ok(body);
        }
        let renamed = self.builder.substitute(body, renaming)?;
        self.find_quantifiers(renamed, holders);
        Ok(renamed)
    }
}
