//! A certificate for a person to read.

use std::collections::BTreeMap;

use maxdiff_certs::format2::{self, Certificate, Implication};
use maxdiff_certs::{Op, Step};

use super::{axiom, disjunction, theory_name};
use crate::claim::{Claim, Table};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::rules;
use crate::terms::print::{Printer, quote};
use crate::terms::{Kind, Symbol, Term, Terms};

/// The certificate as text for a person or a snapshot test: the problem, the diff names, the instances of each
/// implication under their axioms, the sub-interpolants and the interpolants. Of a refutation it counts the steps.
///
/// It shows what the certificate claims, and verifies nothing.
///
/// # Errors
///
/// If the bytes cannot be decoded, or the terms, the tree or the instances are not well-formed.
pub fn show(certificate: &[u8]) -> Result<String, Error> {
    let budget = Budget::for_input(certificate.len());
    let document = super::decode(certificate)?;
    let certificate = &document.certificate;
    let mut page = Page { terms: Terms::new(certificate.theory, budget), lines: Vec::new() };
    let claim = Claim::load(&document, &mut page.terms)?;
    page.text(format!("theory: {}", theory_name(certificate.theory)));
    page.problem(&claim)?;

    let named = keep_names(certificate, &claim, &mut page.terms)?;
    page.heading(if certificate.names.is_empty() { "diff names: none" } else { "diff names" });
    for diff in &certificate.names {
        page.term(format!("  {} = ", quote(&diff.name)), named.term(diff.definition)?);
    }
    for (position, implication) in certificate.implications.iter().enumerate() {
        page.heading(&implication_title(&claim, position));
        page.implication(&named, implication).map_err(|error| error.at(format_args!("partition {}", position + 1)))?;
    }
    for (title, formulas) in
        [("sub-interpolants", named.terms(&certificate.sub_interpolants)?), ("interpolants", claim.interpolants)]
    {
        page.heading(title);
        for (formula, number) in formulas.into_iter().zip(1..) {
            page.term(format!("  I{number} = "), formula);
        }
    }
    page.render()
}

/// The certificate's terms with each diff name as a constant.
fn keep_names(certificate: &Certificate, claim: &Claim, terms: &mut Terms) -> Result<Table> {
    let mut table = Table { terms: Vec::new(), datatypes: claim.table.datatypes.clone() };
    for (given, &expanded) in certificate.terms.iter().zip(&claim.table.terms) {
        let op = match given.op {
            format2::Op::Core(Op::Name(position)) => {
                let name = certificate.names[position as usize].name.clone();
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
fn implication_title(claim: &Claim, position: usize) -> String {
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

/// Lines that may end in a term. They are printed last, when every name that a `let` must avoid is known.
struct Page {
    terms: Terms,
    lines: Vec<(String, Option<Term>)>,
}

impl Page {
    fn text(&mut self, text: String) {
        self.lines.push((text, None));
    }

    fn heading(&mut self, text: &str) {
        self.text(String::new());
        self.text(text.to_owned());
    }

    fn term(&mut self, before: String, term: Term) {
        self.lines.push((before, Some(term)));
    }

    fn problem(&mut self, claim: &Claim) -> Result<()> {
        if !claim.table.datatypes.is_empty() {
            self.heading("datatypes");
        }
        for datatype in claim.table.datatypes.values() {
            self.text(format!("  {}", super::datatype_line(&self.terms, datatype)?));
        }
        let mut symbols: Vec<&Symbol> = self.terms.symbols.iter().filter(|symbol| symbol.kind == Kind::Free).collect();
        symbols.sort_by_key(|symbol| &symbol.name);
        let mut lines = Vec::new();
        for Symbol { name, parameters, result, .. } in symbols {
            let sorts: Vec<&str> = parameters.iter().chain([result]).map(|&id| self.terms.sorts.text(id)).collect();
            self.terms.budget.keep(sorts.iter().map(|text| 2 * text.len()).sum())?;
            lines.push((format!("  {} : {}", quote(name), sorts.join(" -> ")), None));
        }
        self.heading("symbols");
        self.lines.extend(lines);
        if !claim.query.background.is_empty() {
            self.formulas("background", &claim.query.background);
        }
        for (partition, number) in claim.query.partitions.iter().zip(1..) {
            let children: Vec<String> = partition.children.iter().map(|child| (child + 1).to_string()).collect();
            let after = if children.is_empty() { String::new() } else { format!(", after {}", children.join(" and ")) };
            self.formulas(&format!("partition {number}{after}"), &partition.formulas);
        }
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

    fn render(&self) -> Result<String> {
        let (printer, mut page) = (Printer::new(&self.terms), String::new());
        for (text, term) in &self.lines {
            let term = term.map_or(Ok(String::new()), |term| printer.print(term))?;
            page.extend([&super::escaped(text), &super::escaped(&term), "\n"]);
        }
        Ok(page)
    }
}
