//! Splits the formulas of a script into Horn clauses, and remembers them as they were written.

use maxdiff::{Error, Function, Quantified, Reason, Sort as SmtSort};

use crate::clauses::{Atom, Clause, Predicate, System};
use crate::clock::Limits;
use crate::smt::Bridge;
use crate::terms::{Map, Op, Set, Sort, Term, Terms};
use crate::tuning::MOST_CLAUSES;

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
    /// What `some_element` has returned.
    elements: Map<Sort, Term>,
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
        Self {
            terms: Terms::default(),
            bridge,
            functions: Vec::new(),
            parameters: Vec::new(),
            names: Map::default(),
            elements: Map::default(),
        }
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

    /// A constant of a free sort that is no variable of any clause. It is the same each time.
    pub(crate) fn some_element(&mut self, sort: Sort) -> Result<Term, Error> {
        if let Some(&known) = self.elements.get(&sort) {
            return Ok(known);
        }
        let theirs = self.bridge.export_sort(&self.terms, sort)?;
        // No script can spell a name with a backslash.
        let constant = self.bridge.solver.declare_const(&format!("\\element{}", self.elements.len()), theirs)?;
        let element = self.bridge.import(&mut self.terms, constant)?;
        self.elements.insert(sort, element);
        Ok(element)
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

/// Why a formula has not been split into clauses.
pub(crate) enum SplitError {
    NotHorn(&'static str),
    Stopped(Reason),
}

/// The clauses whose conjunction is equivalent to a formula.
pub(crate) fn clauses(terms: &mut Terms, formula: Term, limits: &Limits) -> Result<Vec<Clause>, SplitError> {
    let with_predicates = subterms_with_predicates(terms, formula).map_err(SplitError::NotHorn)?;
    let mut clauses = Vec::new();
    let mut cases = vec![Case { pending: vec![terms.not(formula)], ..Case::default() }];
    while let Some(mut case) = cases.pop() {
        if clauses.len() + cases.len() > MOST_CLAUSES {
            return Err(SplitError::NotHorn("it stands for too many clauses"));
        }
        let Some(next) = case.pending.pop() else {
            clauses.extend(case.into_clause(terms));
            continue;
        };
        let (atom, is_positive) = terms.signed_atom(next);
        if !with_predicates.contains(&atom) {
            case.constraints.push(next);
            cases.push(case);
            continue;
        }
        if let Some(reason) = limits.reached() {
            return Err(SplitError::Stopped(reason));
        }
        match (terms.op(atom), is_positive) {
            (Op::Predicate(_), _) => {
                case.add_predicate(atom, is_positive)?;
                cases.push(case);
            }
            (Op::And, true) | (Op::Or, false) => {
                case.pending.extend(terms.conjuncts(next).into_iter().rev());
                cases.push(case);
            }
            (Op::Or, true) | (Op::And, false) => {
                let disjuncts = disjuncts(terms, next, &with_predicates);
                cases.extend(disjuncts.into_iter().rev().map(|disjunct| case.with(&[disjunct])));
            }
            (Op::Eq, _) => {
                let (left, right) = (terms.args(atom)[0], terms.args(atom)[1]);
                let right = if is_positive { right } else { terms.not(right) };
                cases.push(case.with(&[left, right]));
                cases.push(case.with(&[terms.not(left), terms.not(right)]));
            }
            _ => unreachable!("only connectives hold a predicate"),
        }
    }
    Ok(clauses)
}

/// The parts of a disjunction, or of a negated conjunction. Those without a predicate stay together, as the last.
fn disjuncts(terms: &mut Terms, formula: Term, with_predicates: &Set<Term>) -> Vec<Term> {
    let (junction, is_positive) = terms.signed_atom(formula);
    let (mut parts, constraints): (Vec<_>, Vec<_>) =
        terms.args(junction).iter().partition(|arg| with_predicates.contains(arg));
    parts.push(terms.apply(terms.op(junction), &constraints, Sort::BOOL));
    if !is_positive {
        parts = parts.into_iter().map(|part| terms.not(part)).collect();
    }
    parts.retain(|&part| part != Term::FALSE);
    parts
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

    /// A predicate that holds in this case goes to the body, and one that fails is the head.
    fn add_predicate(&mut self, application: Term, holds: bool) -> Result<(), SplitError> {
        if holds {
            if !self.body.contains(&application) {
                self.body.push(application);
            }
        } else if *self.head.get_or_insert(application) != application {
            return Err(SplitError::NotHorn("it has two predicates in its head, or a negated one in its body"));
        }
        Ok(())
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
