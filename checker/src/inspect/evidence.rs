//! The formulas of a decision, and its definitions, invariants or derivation, as lines for a person to read.

use foldhash::HashSet;
use maxdiff_certs::Op;
use maxdiff_certs::format3::{self, Claim, Definition, DerivationStep};

use super::line::Line;
use crate::claim::Table;
use crate::claim::format3::{Decision, Loader, Quantified};
use crate::error::Result;
use crate::terms::print::quote;
use crate::terms::{Kind, Term, Terms, term};

/// The parts of a claim that has been loaded. It has at most one of the last three.
#[derive(Default)]
pub(super) struct Evidence {
    pub(super) formulas: Vec<Line>,
    pub(super) definitions: Vec<Line>,
    pub(super) invariants: Vec<Invariant>,
    /// For each step its fact, and how that is derived.
    pub(super) trace: Vec<(Line, Line)>,
}

pub(super) struct Invariant {
    /// The predicate's name, as SMT-LIB writes it.
    pub(super) name: String,
    /// `(define-fun P ((x Int)) Bool`
    pub(super) opening: Line,
    pub(super) conjuncts: Vec<Line>,
}

impl Evidence {
    pub(super) fn new(terms: &mut Terms, table: &Table, claim: &Claim, decision: &Decision) -> Result<Self> {
        let mut evidence = Self::default();
        for formula in &decision.formulas {
            evidence.formulas.push(quantified(terms, formula)?);
        }
        match claim {
            Claim::Satisfiable { definitions, .. } => {
                for given in definitions {
                    evidence.definitions.push(definition(terms, table, given)?);
                }
            }
            Claim::Model { invariants, .. } => {
                for given in invariants {
                    evidence.invariants.push(invariant(terms, table, given)?);
                }
            }
            Claim::Derivation { steps, .. } => {
                for step in steps {
                    let fact = Line::default().term(table.term(step.fact)?);
                    evidence.trace.push((fact, reason(table, &decision.formulas, step)?));
                }
            }
            _ => {}
        }
        Ok(evidence)
    }
}

impl Invariant {
    /// The whole `define-fun`, with a line for each conjunct.
    pub(super) fn lines(&self) -> Vec<Line> {
        let indented = |indent: &str, line: &Line| Line::new(indent).append(line.clone());
        match &self.conjuncts[..] {
            [] => vec![self.opening.clone().text(" true)")],
            [only] => vec![self.opening.clone(), indented("  ", only).text(")")],
            [others @ .., last] => {
                let mut lines = vec![self.opening.clone(), Line::new("  (and")];
                lines.extend(others.iter().map(|conjunct| indented("    ", conjunct)));
                lines.push(indented("    ", last).text("))"));
                lines
            }
        }
    }
}

/// The symbols that occur in a decision's formulas without being bound there.
pub(super) fn free_symbols(terms: &Terms, decision: &Decision) -> Result<HashSet<Op>> {
    let (ground, quantified): (Vec<_>, Vec<_>) = decision.formulas.iter().partition(|each| each.variables.is_empty());
    // Assertions can share most of their subterms, so they get one walk.
    let mut free = terms.applications(&Vec::from_iter(ground.iter().map(|each| each.formula)))?;
    for Quantified { variables, formula } in quantified {
        let bound: HashSet<&Term> = variables.iter().collect();
        free.extend(terms.applications(&[*formula])?.into_iter().filter(|term| !bound.contains(term)));
    }
    Ok(free.into_iter().map(|term| terms.op(term).clone()).collect())
}

/// The same term without the junctions, sums and products of fewer than two arguments, which SMT-LIB lacks.
pub(super) fn standard(terms: &mut Terms, root: Term) -> Result<Term> {
    let build = |terms: &mut Terms, term, args: Vec<Term>| match (terms.op(term), &args[..]) {
        (Op::And, []) => Ok(term!(terms, (True))),
        (Op::Or, []) => Ok(term!(terms, (False))),
        (Op::And | Op::Or | Op::Add | Op::Mul, &[only]) => Ok(only),
        (op, _) => terms.apply(op.clone(), args),
    };
    terms.rebuild(root, |_, _| true, build)
}

/// `((x Int) (y Bool))`
fn sorted_variables(terms: &Terms, variables: &[Term]) -> Result<String> {
    let mut pairs = Vec::new();
    for &variable in variables {
        let pair = format!("({} {})", terms.head(terms.op(variable)), terms.sorts.text(terms.sort(variable)));
        terms.budget.keep(2 * pair.len())?;
        pairs.push(pair);
    }
    Ok(format!("({})", pairs.join(" ")))
}

fn quantified(terms: &Terms, &Quantified { ref variables, formula }: &Quantified) -> Result<Line> {
    if variables.is_empty() {
        return Ok(Line::default().term(formula));
    }
    Ok(Line::new(format!("(forall {} ", sorted_variables(terms, variables)?)).term(formula).text(")"))
}

/// A `define-fun` up to its body.
fn opening(terms: &Terms, head: Term) -> Result<Line> {
    let (name, sort) = (terms.head(terms.op(head)), terms.sorts.text(terms.sort(head)));
    Ok(Line::new(format!("(define-fun {name} {} {sort}", sorted_variables(terms, terms.args(head))?)))
}

fn definition(terms: &mut Terms, table: &Table, given: &Definition) -> Result<Line> {
    let (head, body) = (table.term(given.head)?, standard(terms, table.term(given.body)?)?);
    let equation = Line::default().term(head).text(" = ").term(body);
    Ok(match (terms.op(head), terms.kind(head), terms.args(head)) {
        (_, Some(Kind::Free), _) => opening(terms, head)?.text(" ").term(body).text(")"),
        (_, Some(&Kind::Selector(k)), &[whole]) => {
            let constructor = quote(&table.datatypes[&terms.sort(whole)].constructors[k as usize].name);
            equation.text(", unless ").term(whole).text(format!(" is made by {constructor}"))
        }
        (Op::Witness, ..) => equation.text(", if the arrays differ there or are equal"),
        (_, _, &[_, divisor]) => equation.text(", if ").term(divisor).text(" is zero"),
        _ => equation,
    })
}

fn invariant(terms: &mut Terms, table: &Table, given: &format3::Invariant) -> Result<Invariant> {
    let head = table.term(given.head)?;
    let mut conjuncts = Vec::new();
    for mut conjunct in (Loader { terms, table }).quantified(&given.conjuncts)? {
        conjunct.formula = standard(terms, conjunct.formula)?;
        conjuncts.push(quantified(terms, &conjunct)?);
    }
    Ok(Invariant { name: terms.head(terms.op(head)).into_owned(), opening: opening(terms, head)?, conjuncts })
}

/// `by clause 2 from 1 and 3, with x = 0, y = 2`
fn reason(table: &Table, clauses: &[Quantified], step: &DerivationStep) -> Result<Line> {
    let mut line = Line::new(format!("by clause {}", step.clause + 1));
    for (position, premise) in step.premises.iter().enumerate() {
        line = line.text(format!(" {} {}", if position == 0 { "from" } else { "and" }, premise + 1));
    }
    let assignments = clauses[step.clause as usize].variables.iter().zip(table.terms(&step.values)?);
    for (position, (&variable, value)) in assignments.enumerate() {
        line = line.text(if position == 0 { ", with " } else { ", " }).term(variable).text(" = ").term(value);
    }
    Ok(line)
}
