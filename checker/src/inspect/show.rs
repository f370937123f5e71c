//! A certificate for a person to read.

use std::collections::BTreeMap;

use maxdiff_certs::format2::{self, Implication};
use maxdiff_certs::format3::{Certificate, Claim as Given, Syntax};
use maxdiff_certs::{Op, Step, SymbolId};

use super::evidence::{Evidence, free_symbols};
use super::line::Line;
use super::{axiom, disjunction, theory_name};
use crate::claim::format3::Decision;
use crate::claim::{Claim, Interpolation, Statement, Table, diff_names};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::rules;
use crate::terms::print::{Printer, quote};
use crate::terms::{Kind, Symbol, Term, Terms};

/// The certificate as text for a person or a snapshot test: the problem, the instances of each implication under their
/// axioms, and the answer. That is the interpolants with their diff names, a model in SMT-LIB, or a derivation as a
/// trace. Of a refutation it counts the steps.
///
/// It shows what the certificate claims, and verifies nothing.
///
/// # Errors
///
/// If the bytes cannot be decoded, or the terms, the claim or the instances are not well-formed.
pub fn show(certificate: &[u8]) -> Result<String, Error> {
    let budget = Budget::for_input(certificate.len());
    let document = super::decode(certificate)?;
    let certificate = &document.certificate;
    let mut page = Page { terms: Terms::new(certificate.theory, budget), lines: Vec::new() };
    let claim = Claim::load(&document, &mut page.terms)?;
    page.text(format!("theory: {}", theory_name(certificate.theory)));
    match &claim.statement {
        Statement::Interpolation(interpolation) => page.interpolation(certificate, &claim, interpolation)?,
        Statement::Decision(decision) => page.decision(&certificate.claim, &claim, decision)?,
    }
    let printer = Printer::new(&page.terms);
    page.lines.iter().map(|line| line.render(&printer)).collect()
}

/// The certificate's terms with each diff name as a constant.
fn keep_names(certificate: &Certificate, claim: &Claim, terms: &mut Terms) -> Result<Table> {
    let mut table = Table { symbols: Vec::new(), terms: Vec::new(), datatypes: claim.table.datatypes.clone() };
    for (given, &expanded) in certificate.terms.iter().zip(&claim.table.terms) {
        let op = match given.op {
            format2::Op::Core(Op::Name(position)) => {
                let name = diff_names(certificate)[position as usize].name.clone();
                let result = terms.sort(expanded);
                Op::Apply(terms.declare(Symbol { name, parameters: Vec::new(), result, kind: Kind::Free })?)
            }
            _ => terms.op(expanded).clone(),
        };
        table.terms.push(terms.apply(op, table.terms(&given.args)?)?);
    }
    Ok(table)
}

/// `implication 2: I1 and partition 2 => false`
fn implication_title(claim: &Interpolation, position: usize) -> String {
    let number = position + 1;
    let background = if claim.query.background.is_empty() { "" } else { "background and " };
    let children = claim.query.partitions[position].children.iter().map(|child| format!("I{} and ", child + 1));
    let goal = if position < claim.interpolants.len() { format!("I{number}") } else { "false".to_owned() };
    format!("implication {number}: {background}{}partition {number} => {goal}", children.collect::<String>())
}

fn step_name(step: &Step) -> &'static str {
    match step {
        Step::Assume(_) => "assume",
        Step::NegatedGoal => "negated_goal",
        Step::Instance(_) => "instance",
        Step::Definition(..) => "definition",
        Step::Transitivity(_) => "transitivity",
        Step::Congruence(..) => "congruence",
        Step::Farkas(_) => "farkas",
        Step::Resolution(_) => "resolution",
    }
}

struct Page {
    terms: Terms,
    lines: Vec<Line>,
}

impl Page {
    fn text(&mut self, text: String) {
        self.lines.push(Line::new(text));
    }

    fn heading(&mut self, text: &str) {
        self.text(String::new());
        self.text(text.to_owned());
    }

    fn term(&mut self, before: String, term: Term) {
        self.lines.push(Line::new(before).term(term));
    }

    fn section(&mut self, title: &str, lines: impl IntoIterator<Item = Line>) {
        self.heading(title);
        self.lines.extend(lines.into_iter().map(|line| Line::new("  ").append(line)));
    }

    fn interpolation(&mut self, certificate: &Certificate, claim: &Claim, interpolation: &Interpolation) -> Result<()> {
        self.datatypes(&claim.table)?;
        self.symbols(|_| true)?;
        if !claim.background().is_empty() {
            self.formulas("background", claim.background());
        }
        for (partition, number) in interpolation.query.partitions.iter().zip(1..) {
            let children: Vec<String> = partition.children.iter().map(|child| (child + 1).to_string()).collect();
            let after = if children.is_empty() { String::new() } else { format!(", after {}", children.join(" and ")) };
            self.formulas(&format!("partition {number}{after}"), &partition.formulas);
        }
        let named = keep_names(certificate, claim, &mut self.terms)?;
        self.heading(if diff_names(certificate).is_empty() { "diff names: none" } else { "diff names" });
        for diff in diff_names(certificate) {
            self.term(format!("  {} = ", quote(&diff.name)), named.term(diff.definition)?);
        }
        for (position, obligation) in claim.obligations.iter().enumerate() {
            self.heading(&implication_title(interpolation, position));
            self.implication(&named, obligation.proof).map_err(|error| error.at(claim.place(position)))?;
        }
        if let Given::Interpolants { sub_interpolants, .. } = &certificate.claim {
            self.interpolants("sub-interpolants", &named.terms(sub_interpolants)?);
        }
        self.interpolants("interpolants", &interpolation.interpolants);
        Ok(())
    }

    fn interpolants(&mut self, title: &str, formulas: &[Term]) {
        let numbered = formulas.iter().zip(1..);
        self.section(title, numbered.map(|(&formula, number)| Line::new(format!("I{number} = ")).term(formula)));
    }

    fn decision(&mut self, given: &Given, claim: &Claim, decision: &Decision) -> Result<()> {
        let meaning = match (given, decision.syntax, decision.has_model) {
            (Given::Satisfiable { .. }, ..) => "the assertions have a model",
            (Given::Unsatisfiable { .. }, ..) => "the assertions have no model",
            (_, Syntax::Assertions, true) => "the clauses have a model, so the program is safe",
            (_, Syntax::Assertions, false) => "the clauses derive false, so the program has a bug",
            (_, Syntax::Rules, true) => "the query cannot be reached, so the program is safe",
            (_, Syntax::Rules, false) => "the query can be reached, so the program has a bug",
        };
        self.text(format!("answer: {}; {meaning}", decision.answer()));
        self.datatypes(&claim.table)?;
        let free = free_symbols(&self.terms, decision)?;
        self.symbols(|op| free.contains(&op))?;

        let evidence = Evidence::new(&mut self.terms, &claim.table, given, decision)?;
        let numbered = |(line, number): (Line, usize)| Line::new(format!("{number}. ")).append(line);
        match given {
            Given::Satisfiable { .. } | Given::Unsatisfiable { .. } => self.section("assertions", evidence.formulas),
            _ => self.section("clauses", evidence.formulas.into_iter().zip(1..).map(numbered)),
        }
        match given {
            Given::Satisfiable { .. } => self.section("model", evidence.definitions),
            Given::Model { .. } => self.section("invariants", evidence.invariants.iter().flat_map(|each| each.lines())),
            Given::Derivation { .. } => self.trace(evidence.trace),
            _ => {}
        }
        for (position, obligation) in claim.obligations.iter().enumerate() {
            let number = position + 1;
            let title = match given {
                Given::Satisfiable { .. } => "the model => the assertions".to_owned(),
                Given::Model { .. } => format!("the invariants => clause {number}"),
                Given::Derivation { steps, .. } => format!("clause {} => fact {number}", steps[position].clause + 1),
                _ => "the assertions => false".to_owned(),
            };
            self.heading(&format!("implication {number}: {title}"));
            if decision.has_model && !obligation.premises.is_empty() {
                self.text("  premises".to_owned());
                obligation.premises.iter().for_each(|&premise| self.term("    ".to_owned(), premise));
            }
            self.implication(&claim.table, obligation.proof).map_err(|error| error.at(claim.place(position)))?;
        }
        Ok(())
    }

    fn trace(&mut self, steps: Vec<(Line, Line)>) {
        self.heading("trace");
        for ((fact, reason), number) in steps.into_iter().zip(1..) {
            let label = format!("  {number}. ");
            let indent = " ".repeat(label.len());
            self.lines.extend([Line::new(label).append(fact), Line::new(indent).append(reason)]);
        }
    }

    fn datatypes(&mut self, table: &Table) -> Result<()> {
        if !table.datatypes.is_empty() {
            self.heading("datatypes");
        }
        for datatype in table.datatypes.values() {
            self.text(format!("  {}", super::datatype_line(&self.terms, datatype)?));
        }
        Ok(())
    }

    fn symbols(&mut self, is_listed: impl Fn(Op) -> bool) -> Result<()> {
        let mut symbols: Vec<&Symbol> = Vec::new();
        for (symbol, id) in self.terms.symbols.iter().zip(0..) {
            if symbol.kind == Kind::Free && is_listed(Op::Apply(SymbolId(id))) {
                symbols.push(symbol);
            }
        }
        symbols.sort_by_key(|symbol| &symbol.name);
        let mut lines = Vec::new();
        for Symbol { name, parameters, result, .. } in symbols {
            let sorts: Vec<&str> = parameters.iter().chain([result]).map(|&id| self.terms.sorts.text(id)).collect();
            self.terms.budget.keep(sorts.iter().map(|text| 2 * text.len()).sum())?;
            lines.push(Line::new(format!("{} : {}", quote(name), sorts.join(" -> "))));
        }
        self.section("symbols", lines);
        Ok(())
    }

    fn formulas(&mut self, title: &str, formulas: &[Term]) {
        self.heading(title);
        formulas.iter().for_each(|&formula| self.term("  ".to_owned(), formula));
    }

    fn implication(&mut self, table: &Table, implication: &Implication) -> Result<()> {
        let clauses = rules::instances(&mut self.terms, table, &implication.instances)?;
        let mut by_axiom: BTreeMap<_, Vec<Term>> = BTreeMap::new();
        for (instance, clause) in implication.instances.iter().zip(&clauses) {
            let formula = disjunction(&mut self.terms, clause)?;
            by_axiom.entry(axiom(instance, self.terms.theory)).or_default().push(formula);
        }
        if by_axiom.is_empty() {
            self.text("  no instances".to_owned());
        }
        for ((rule, axiom), formulas) in by_axiom {
            self.text(format!("  {rule}: {axiom}"));
            formulas.into_iter().for_each(|formula| self.term("    ".to_owned(), formula));
        }
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        implication.steps.iter().for_each(|step| *counts.entry(step_name(step)).or_default() += 1);
        let counts: Vec<String> = counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
        self.text(match implication.steps.len() {
            0 => "  steps: none".to_owned(),
            total => format!("  steps: {total} ({})", counts.join(", ")),
        });
        Ok(())
    }
}
