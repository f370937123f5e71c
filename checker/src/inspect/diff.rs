//! What changed between two certificates.

use std::hash::Hash;

use foldhash::HashSet;
use maxdiff_certs::Theory;
use maxdiff_certs::format2::Certificate;

use super::{axiom, disjunction, theory_name};
use crate::Options;
use crate::claim::Claim;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::rules;
use crate::terms::print::{Printer, quote};
use crate::terms::{Term, Terms};

/// What changed from `old` to `new` in the problem, the diff names, the instances and the interpolants, as text for a
/// person; or `None` if nothing did. The refutations and the order of tables and instances do not count.
///
/// With Z3 it also says whether a changed interpolant is equivalent, stronger or weaker. Of the options only the time
/// limit applies. Neither certificate is verified.
///
/// # Errors
///
/// If a certificate cannot be decoded, or its terms, tree or instances are not well-formed.
pub fn diff(old: &[u8], new: &[u8], options: &Options) -> Result<Option<String>, Error> {
    // In one table, equal terms of the two certificates are one term.
    let terms = &mut Terms::new(Theory::SmtLib, Budget::for_input(old.len() + new.len()));
    let old = Side::load(old, terms).map_err(|error| error.at("the old certificate"))?;
    let new = Side::load(new, terms).map_err(|error| error.at("the new certificate"))?;
    let strengths = strengths(terms, &old, &new, options);

    let mut report = Report { printer: Printer::new(terms), text: String::new() };
    report.problem(&old, &new)?;
    report.compare("the diff names changed", &old.names, &new.names)?;
    for position in 0..old.instances.len().max(new.instances.len()) {
        let [before, after] = [&old, &new].map(|side| side.instances.get(position).map_or(&[][..], Vec::as_slice));
        report.compare(&format!("the instances of implication {} changed", position + 1), before, after)?;
    }
    for position in 0..old.claim.interpolants.len().max(new.claim.interpolants.len()) {
        let [before, after] = [&old, &new].map(|side| unlabelled(side.claim.interpolants.get(position)));
        let strength = strengths.get(position).map(|strength| format!(": {strength}")).unwrap_or_default();
        report.compare(&format!("interpolant {} changed{strength}", position + 1), &before, &after)?;
    }
    Ok(Some(report.text).filter(|text| !text.is_empty()))
}

/// How each new interpolant compares with the old one, if both are of the same theories and cuts.
#[cfg(feature = "z3")]
fn strengths(terms: &mut Terms, old: &Side, new: &Side, options: &Options) -> Vec<String> {
    let semantics = |theory| (theory == Theory::SmtLib, theory == Theory::MaxdiffLra);
    let (old, new, deadline) = (&old.claim, &new.claim, options.deadline());
    if semantics(old.query.theory) != semantics(new.query.theory) || old.subtree_starts != new.subtree_starts {
        return Vec::new();
    }
    let mut datatypes = old.table.datatypes.clone();
    if new.table.datatypes.iter().any(|(&sort, new)| datatypes.insert(sort, new.clone()).is_some_and(|old| old != *new))
    {
        return Vec::new();
    }
    let pairs = old.interpolants.iter().zip(&new.interpolants);
    pairs.map(|(&old, &new)| super::strength::compare(terms, &datatypes, old, new, deadline)).collect()
}

#[cfg(not(feature = "z3"))]
fn strengths(_: &mut Terms, _: &Side, _: &Side, _: &Options) -> Vec<String> {
    Vec::new()
}

/// A term, and the text to print before it.
#[derive(PartialEq, Eq, Hash)]
struct Line(String, Term);

fn unlabelled<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> Vec<Line> {
    formulas.into_iter().map(|&formula| Line(String::new(), formula)).collect()
}

struct Side {
    claim: Claim,
    /// Each as a line of text.
    datatypes: Vec<String>,
    names: Vec<Line>,
    /// Those of each implication.
    instances: Vec<Vec<Line>>,
}

impl Side {
    fn load(bytes: &[u8], terms: &mut Terms) -> Result<Self> {
        let document = super::decode(bytes)?;
        let Certificate { theory, names, implications, .. } = &document.certificate;
        terms.theory = *theory;
        let claim = Claim::load(&document, terms)?;
        let datatypes = claim.table.datatypes.values().map(|datatype| super::datatype_line(terms, datatype));
        let mut side =
            Self { datatypes: datatypes.collect::<Result<_>>()?, claim, names: Vec::new(), instances: Vec::new() };
        for diff in names {
            side.names.push(Line(format!("{} = ", quote(&diff.name)), side.claim.table.term(diff.definition)?));
        }
        for implication in implications {
            let clauses = rules::instances(terms, &side.claim.table, &implication.instances)?;
            let mut lines = Vec::new();
            for (instance, clause) in implication.instances.iter().zip(&clauses) {
                lines.push(Line(format!("{}: ", axiom(instance, *theory).0), disjunction(terms, clause)?));
            }
            side.instances.push(lines);
        }
        Ok(side)
    }
}

struct Report<'a> {
    printer: Printer<'a>,
    text: String,
}

impl Report<'_> {
    fn problem(&mut self, old: &Side, new: &Side) -> Result<()> {
        if missing(&old.datatypes, &new.datatypes).chain(missing(&new.datatypes, &old.datatypes)).next().is_some() {
            self.text += "the problem changed: the datatypes\n";
        }
        for (sign, these, those) in [('-', old, new), ('+', new, old)] {
            for line in missing(&these.datatypes, &those.datatypes) {
                self.text += &(super::escaped(&format!("  {sign} {line}")) + "\n");
            }
        }
        let (old, new) = (&old.claim.query, &new.claim.query);
        if old.theory != new.theory {
            let (old, new) = (theory_name(old.theory), theory_name(new.theory));
            self.text += &format!("the problem changed: the theory was {old} and is {new}\n");
        }
        if !old.partitions.iter().map(|p| &p.children).eq(new.partitions.iter().map(|p| &p.children)) {
            let (old, new) = (old.partitions.len(), new.partitions.len());
            self.text += &format!("the problem changed: another tree, of {new} partitions in place of {old}\n");
        }
        self.formulas("the background", &old.background, &new.background)?;
        for position in 0..old.partitions.len().max(new.partitions.len()) {
            let [old, new] = [old, new].map(|query| query.partitions.get(position).map_or(&[][..], |p| &p.formulas));
            self.formulas(&format!("partition {}", position + 1), old, new)?;
        }
        Ok(())
    }

    fn formulas(&mut self, place: &str, old: &[Term], new: &[Term]) -> Result<()> {
        let title = format!("the problem changed: {place}");
        if !self.compare(&title, &unlabelled(old), &unlabelled(new))? && old != new {
            self.text += &format!("{title} has the same formulas in another order or number\n");
        }
        Ok(())
    }

    /// Lists the lines that only one side has, and returns whether there are any.
    fn compare(&mut self, title: &str, old: &[Line], new: &[Line]) -> Result<bool> {
        let changes: Vec<_> =
            missing(old, new).map(|line| ('-', line)).chain(missing(new, old).map(|line| ('+', line))).collect();
        if !changes.is_empty() {
            self.text += &format!("{title}\n");
        }
        for (sign, Line(label, term)) in &changes {
            self.text += &(super::escaped(&format!("  {sign} {label}{}", self.printer.print(*term)?)) + "\n");
        }
        Ok(!changes.is_empty())
    }
}

/// The distinct items of `these` that are not among `those`, in order.
fn missing<'a, T: Eq + Hash>(these: &'a [T], those: &'a [T]) -> impl Iterator<Item = &'a T> {
    let mut seen: HashSet<&T> = those.iter().collect();
    these.iter().filter(move |&item| seen.insert(item))
}
