//! What changed between two certificates.

use std::collections::BTreeMap;
use std::hash::Hash;

use foldhash::HashSet;
use maxdiff_certs::Theory;
use maxdiff_certs::format3::Syntax;

use super::evidence::Evidence;
use super::line::Line;
use super::{axiom, disjunction, theory_name};
use crate::Options;
use crate::claim::{Claim, Interpolation, Statement, diff_names, names};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::rules;
use crate::terms::datatypes::Datatypes;
use crate::terms::print::{Printer, quote};
use crate::terms::{Term, Terms};

/// What changed from `old` to `new` in the problem, the claim, the instances and the answer, as text for a person; or
/// `None` if nothing did. The answer is the interpolants with their diff names, a model, invariants or a trace. The
/// refutations and the order of tables and instances do not count.
///
/// With Z3 it also says whether a changed interpolant is equivalent, stronger or weaker. Of the options only the time
/// limit applies. Neither certificate is verified.
///
/// # Errors
///
/// If a certificate cannot be decoded, or its terms, claim or instances are not well-formed.
pub fn diff(old: &[u8], new: &[u8], options: &Options) -> Result<Option<String>, Error> {
    // In one table, equal terms of the two certificates are one term.
    let terms = &mut Terms::new(Theory::SmtLib, Budget::for_input(old.len() + new.len()));
    let old = Side::load(old, terms).map_err(|error| error.at("the old certificate"))?;
    let new = Side::load(new, terms).map_err(|error| error.at("the new certificate"))?;
    let strengths = strengths(terms, &old, &new, options);

    let mut report = Report { printer: Printer::new(terms), text: String::new() };
    report.theory(&old, &new)?;
    if old.claim != new.claim {
        report.text += &format!("the claim changed: it was {} and is {}\n", old.claim, new.claim);
    }
    match (&old.statement, &new.statement) {
        (Statement::Interpolation(before), Statement::Interpolation(after)) => {
            report.partitions(before, after)?;
            report.compare("the diff names changed", &old.names, &new.names)?;
            report.instances(&old, &new)?;
            report.interpolants(before, after, &strengths)?;
        }
        (Statement::Decision(before), Statement::Decision(after)) => {
            if before.syntax != after.syntax {
                let form = if after.syntax == Syntax::Rules { "rules and a query" } else { "assertions" };
                report.text += &format!("the problem changed: it is now stated as {form}\n");
            }
            report.sequence(
                "the problem changed: the list of formulas",
                &old.evidence.formulas,
                &new.evidence.formulas,
            )?;
            if old.claim == new.claim {
                report.instances(&old, &new)?;
                report.evidence(&old.evidence, &new.evidence)?;
            }
        }
        _ => {}
    }
    Ok(Some(report.text).filter(|text| !text.is_empty()))
}

/// How each new interpolant compares with the old one, if both are of the same theories and cuts.
#[cfg(feature = "z3")]
fn strengths(terms: &mut Terms, old: &Side, new: &Side, options: &Options) -> Vec<String> {
    let semantics = |theory| (theory == Theory::SmtLib, theory == Theory::MaxdiffLra);
    let (Statement::Interpolation(before), Statement::Interpolation(after)) = (&old.statement, &new.statement) else {
        return Vec::new();
    };
    if semantics(old.theory) != semantics(new.theory) || before.subtree_starts != after.subtree_starts {
        return Vec::new();
    }
    let (mut datatypes, deadline) = (old.datatypes.clone(), options.deadline());
    if new.datatypes.iter().any(|(&sort, new)| datatypes.insert(sort, new.clone()).is_some_and(|old| old != *new)) {
        return Vec::new();
    }
    let pairs = before.interpolants.iter().zip(&after.interpolants);
    pairs.map(|(&old, &new)| super::strength::compare(terms, &datatypes, old, new, deadline)).collect()
}

#[cfg(not(feature = "z3"))]
fn strengths(_: &mut Terms, _: &Side, _: &Side, _: &Options) -> Vec<String> {
    Vec::new()
}

fn unlabelled<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> Vec<Line> {
    formulas.into_iter().map(|&formula| Line::default().term(formula)).collect()
}

struct Side {
    theory: Theory,
    #[cfg_attr(not(feature = "z3"), expect(dead_code, reason = "only Z3 compares interpolants"))]
    datatypes: Datatypes,
    /// The same as text.
    datatype_lines: Vec<Line>,
    /// Its name.
    claim: &'static str,
    statement: Statement,
    names: Vec<Line>,
    evidence: Evidence,
    /// Those of each implication.
    instances: Vec<Vec<Line>>,
}

impl Side {
    fn load(bytes: &[u8], terms: &mut Terms) -> Result<Self> {
        let document = super::decode(bytes)?;
        let (certificate, theory) = (&document.certificate, document.certificate.theory);
        terms.theory = theory;
        let Claim { table, statement, obligations, .. } = Claim::load(&document, terms)?;
        let evidence = match &statement {
            Statement::Decision(decision) => Evidence::new(terms, &table, &certificate.claim, decision)?,
            Statement::Interpolation(_) => Evidence::default(),
        };
        let (mut datatype_lines, mut name_lines, mut instances) = (Vec::new(), Vec::new(), Vec::new());
        for datatype in table.datatypes.values() {
            datatype_lines.push(Line::new(super::datatype_line(terms, datatype)?));
        }
        for diff in diff_names(certificate) {
            name_lines.push(Line::new(format!("{} = ", quote(&diff.name))).term(table.term(diff.definition)?));
        }
        for obligation in obligations {
            let clauses = rules::instances(terms, &table, &obligation.proof.instances)?;
            let mut lines = Vec::new();
            for (instance, clause) in obligation.proof.instances.iter().zip(&clauses) {
                lines.push(Line::new(format!("{}: ", axiom(instance, theory).0)).term(disjunction(terms, clause)?));
            }
            instances.push(lines);
        }
        let (claim, datatypes) = (names(&certificate.claim).0, table.datatypes);
        Ok(Self { theory, datatypes, datatype_lines, claim, statement, names: name_lines, evidence, instances })
    }
}

struct Report<'a> {
    printer: Printer<'a>,
    text: String,
}

impl Report<'_> {
    fn theory(&mut self, old: &Side, new: &Side) -> Result<()> {
        self.compare("the problem changed: the datatypes", &old.datatype_lines, &new.datatype_lines)?;
        if old.theory != new.theory {
            let (old, new) = (theory_name(old.theory), theory_name(new.theory));
            self.text += &format!("the problem changed: the theory was {old} and is {new}\n");
        }
        Ok(())
    }

    fn partitions(&mut self, old: &Interpolation, new: &Interpolation) -> Result<()> {
        let (old, new) = (&old.query, &new.query);
        if !old.partitions.iter().map(|p| &p.children).eq(new.partitions.iter().map(|p| &p.children)) {
            let (old, new) = (old.partitions.len(), new.partitions.len());
            self.text += &format!("the problem changed: another tree, of {new} partitions in place of {old}\n");
        }
        self.sequence(
            "the problem changed: the background",
            &unlabelled(&old.background),
            &unlabelled(&new.background),
        )?;
        for position in 0..old.partitions.len().max(new.partitions.len()) {
            let [old, new] = [old, new].map(|query| query.partitions.get(position).map_or(&[][..], |p| &p.formulas));
            let title = format!("the problem changed: partition {}", position + 1);
            self.sequence(&title, &unlabelled(old), &unlabelled(new))?;
        }
        Ok(())
    }

    fn instances(&mut self, old: &Side, new: &Side) -> Result<()> {
        for position in 0..old.instances.len().max(new.instances.len()) {
            let [before, after] = [old, new].map(|side| side.instances.get(position).map_or(&[][..], Vec::as_slice));
            self.compare(&format!("the instances of implication {} changed", position + 1), before, after)?;
        }
        Ok(())
    }

    fn interpolants(&mut self, old: &Interpolation, new: &Interpolation, strengths: &[String]) -> Result<()> {
        for position in 0..old.interpolants.len().max(new.interpolants.len()) {
            let [before, after] = [old, new].map(|side| unlabelled(side.interpolants.get(position)));
            let strength = strengths.get(position).map(|strength| format!(": {strength}")).unwrap_or_default();
            self.compare(&format!("interpolant {} changed{strength}", position + 1), &before, &after)?;
        }
        Ok(())
    }

    fn evidence(&mut self, old: &Evidence, new: &Evidence) -> Result<()> {
        self.compare("the model changed", &old.definitions, &new.definitions)?;
        // For each predicate's name, the lines of the old invariant and of the new one.
        let mut invariants: BTreeMap<&str, [Vec<Line>; 2]> = BTreeMap::new();
        for (side, evidence) in [old, new].into_iter().enumerate() {
            for invariant in &evidence.invariants {
                let opening = invariant.opening.clone().text(" ...)");
                invariants.entry(&invariant.name).or_default()[side] = [&[opening], &invariant.conjuncts[..]].concat();
            }
        }
        for (name, [before, after]) in invariants {
            self.compare(&format!("the invariant of {name} changed"), &before, &after)?;
        }
        let step = |(fact, reason): &(Line, Line)| fact.clone().text(" ").append(reason.clone());
        let [before, after] = [old, new].map(|evidence| Vec::from_iter(evidence.trace.iter().map(step)));
        self.compare("the trace changed", &before, &after).map(drop)
    }

    /// Compares formulas whose order counts.
    fn sequence(&mut self, title: &str, old: &[Line], new: &[Line]) -> Result<()> {
        if !self.compare(title, old, new)? && old != new {
            self.text += &format!("{title} has the same formulas in another order or number\n");
        }
        Ok(())
    }

    /// Lists the lines that only one side has, and returns whether there are any.
    fn compare(&mut self, title: &str, old: &[Line], new: &[Line]) -> Result<bool> {
        let changes: Vec<_> =
            missing(old, new).map(|line| ('-', line)).chain(missing(new, old).map(|line| ('+', line))).collect();
        if !changes.is_empty() {
            self.text += &Line::new(title).render(&self.printer)?;
        }
        for (sign, line) in &changes {
            self.text += &format!("  {sign} {}", line.render(&self.printer)?);
        }
        Ok(!changes.is_empty())
    }
}

/// The distinct items of `these` that are not among `those`, in order.
fn missing<'a, T: Eq + Hash>(these: &'a [T], those: &'a [T]) -> impl Iterator<Item = &'a T> {
    let mut seen: HashSet<&T> = those.iter().collect();
    these.iter().filter(move |&item| seen.insert(item))
}
