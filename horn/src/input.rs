//! Splits the formulas of a script into Horn clauses, and remembers them as they were written.

use maxdiff::{Error, Function, Quantified, Sort as SmtSort};

use crate::clauses::{Atom, Clause, Predicate, System};
use crate::smt::Bridge;
use crate::terms::{Map, Op, Set, Sort, Term, Terms};

/// No formula may stand for more clauses than this.
const MOST_CLAUSES: usize = 10_000;

/// An assertion, rule or query.
#[derive(Clone)]
pub(crate) struct Formula {
    pub(crate) written: Quantified,
    /// One for each variable of `written`.
    pub(crate) variables: Vec<Term>,
    /// Their conjunction is equivalent to it.
    pub(crate) clauses: Vec<Clause>,
}

/// What a script has declared.
pub(crate) struct Input {
    pub(crate) terms: Terms,
    /// Its solver holds the script's own terms.
    pub(crate) bridge: Bridge,
    /// By predicate.
    pub(crate) functions: Vec<Function>,
    parameters: Vec<Vec<Term>>,
    /// The name of each variable of a formula, as written.
    pub(crate) names: Map<Term, String>,
}

/// The clauses of one question.
pub(crate) struct Problem {
    pub(crate) formulas: Vec<Formula>,
    pub(crate) system: System,
    /// By clause: the position of its formula.
    pub(crate) sources: Vec<usize>,
}

impl Input {
    pub(crate) fn new() -> Self {
        let mut bridge = Bridge::new();
        bridge.is_for_people = true;
        Self { terms: Terms::default(), bridge, functions: Vec::new(), parameters: Vec::new(), names: Map::default() }
    }

    pub(crate) fn declare(&mut self, function: Function, sorts: &[SmtSort]) -> Result<(), Error> {
        let mut parameters = Vec::new();
        for &sort in sorts {
            let sort = self.bridge.import_sort(&mut self.terms, sort)?;
            parameters.push(self.terms.variable(sort));
        }
        self.bridge.bind_predicate(function, self.functions.len() as u32);
        self.functions.push(function);
        self.parameters.push(parameters);
        Ok(())
    }

    /// The variables of a formula, and the formula.
    pub(crate) fn import(&mut self, written: &Quantified) -> Result<(Vec<Term>, Term), Error> {
        let mut variables = Vec::new();
        for (theirs, name) in &written.variables {
            let variable = self.bridge.import(&mut self.terms, *theirs)?;
            self.names.entry(variable).or_insert_with(|| name.clone());
            variables.push(variable);
        }
        Ok((variables, self.bridge.import(&mut self.terms, written.formula)?))
    }

    pub(crate) fn problem(&self, formulas: Vec<Formula>) -> Problem {
        let mut system = System { parameters: self.parameters.clone(), clauses: Vec::new() };
        let mut sources = Vec::new();
        for (position, formula) in formulas.iter().enumerate() {
            system.clauses.extend_from_slice(&formula.clauses);
            sources.resize(system.clauses.len(), position);
        }
        Problem { formulas, system, sources }
    }
}

/// One way in which a formula can be false.
#[derive(Clone, Default)]
struct Case {
    /// Formulas that hold in this case, and have yet to be taken apart.
    pending: Vec<Term>,
    body: Vec<Term>,
    constraints: Vec<Term>,
    head: Option<Term>,
}

/// The clauses of a formula, or why it is not a conjunction of Horn clauses.
pub(crate) fn clauses(terms: &mut Terms, formula: Term) -> Result<Vec<Clause>, &'static str> {
    let with_predicates = subterms_with_predicates(terms, formula)?;
    let mut clauses = Vec::new();
    let mut cases = vec![Case { pending: vec![terms.not(formula)], ..Case::default() }];
    while let Some(mut case) = cases.pop() {
        if clauses.len() + cases.len() > MOST_CLAUSES {
            return Err("it stands for too many clauses");
        }
        let Some(next) = case.pending.pop() else {
            clauses.extend(case.into_clause(terms));
            continue;
        };
        let (atom, is_positive) = terms.signed_atom(next);
        let mut args = terms.args(atom).to_vec();
        match (terms.op(atom), is_positive) {
            _ if !with_predicates.contains(&atom) => case.constraints.push(next),
            (Op::Predicate(_), true) if case.body.contains(&atom) => {}
            (Op::Predicate(_), true) => case.body.push(atom),
            (Op::Predicate(_), false) if case.head.is_none_or(|head| head == atom) => case.head = Some(atom),
            (Op::Predicate(_), false) => return Err("it has two predicates in its head, or a negated one in its body"),
            (Op::And, true) | (Op::Or, false) => case.pending.extend(terms.conjuncts(next).into_iter().rev()),
            (op, _) => {
                if op == Op::Eq {
                    let second = if is_positive { args[1] } else { terms.not(args[1]) };
                    let negations = [terms.not(args[0]), terms.not(second)];
                    cases.push(case.with(&[args[0], second]));
                    cases.push(case.with(&negations));
                    continue;
                }
                let is_constraint = |arg: &mut Term| !with_predicates.contains(arg);
                let constraints: Vec<_> = args.extract_if(.., is_constraint).collect();
                args.push(terms.apply(op, &constraints, Sort::BOOL));
                for alternative in args.into_iter().rev() {
                    let alternative = if is_positive { alternative } else { terms.not(alternative) };
                    if alternative != Term::FALSE {
                        cases.push(case.with(&[alternative]));
                    }
                }
                continue;
            }
        }
        cases.push(case);
    }
    Ok(clauses)
}

/// The subterms of a formula that hold a predicate. All are predicates or connectives.
fn subterms_with_predicates(terms: &Terms, formula: Term) -> Result<Set<Term>, &'static str> {
    let mut found = Set::default();
    for term in terms.subterms(&[formula]) {
        let is_above_one = terms.args(term).iter().any(|arg| found.contains(arg));
        if is_above_one && !matches!(terms.op(term), Op::Not | Op::And | Op::Or | Op::Eq) {
            return Err("a predicate stands inside a term");
        }
        if is_above_one || matches!(terms.op(term), Op::Predicate(_)) {
            found.insert(term);
        }
    }
    Ok(found)
}

impl Case {
    fn with(&self, formulas: &[Term]) -> Self {
        let mut case = self.clone();
        case.pending.extend(formulas);
        case
    }

    /// The clause that excludes this case, unless it is plainly impossible.
    fn into_clause(self, terms: &mut Terms) -> Option<Clause> {
        let constraint = terms.and(&self.constraints);
        if constraint == Term::FALSE || self.head.is_some_and(|head| self.body.contains(&head)) {
            return None;
        }
        let atom = |application: Term| {
            let Op::Predicate(number) = terms.op(application) else { unreachable!("only predicates are collected") };
            Atom { predicate: Predicate(number as usize), arguments: terms.args(application).to_vec() }
        };
        Some(Clause { body: self.body.iter().copied().map(atom).collect(), constraint, head: self.head.map(atom) })
    }
}
