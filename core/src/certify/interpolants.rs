//! Proves the implications between the final interpolants, for a certificate or in place of one.

use maxdiff_certs::{self as format, format2};

use super::Query;
use super::implication::{Implication, is_worth_threads, prove_all};
use super::names::name_differences;
use super::steps::{Export, lemma_goal, theory_in_format};
use super::version::encode;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::parallel;
use crate::terms::{TermId, Terms};
use crate::theories::Tables;

pub(crate) struct WrittenAssertion {
    /// As the user wrote it.
    pub(crate) formula: TermId,
    /// The consequence of it that the search was given.
    pub(crate) rewritten: TermId,
}

impl WrittenAssertion {
    pub(super) fn is_rewritten(&self) -> bool {
        self.formula != self.rewritten
    }
}

/// Whether every implication follows from the cores. No proof is kept.
pub(crate) fn implications_hold(
    terms: &Terms,
    query: &Query,
    interpolants: &[TermId],
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let partitions: Vec<_> = (0..query.parts.len()).collect();
    let outcome = parallel::map(&partitions, is_worth_threads(terms, budget), budget, |&partition, budget| {
        let holds = query.implication_of_cores(partition, interpolants).holds(terms, budget)?;
        // As a failure, this spares the implications after it.
        if holds { Ok(()) } else { Err(Stop::NotApplicable) }
    });
    match outcome {
        Ok(_) => Ok(true),
        Err(Stop::NotApplicable) => Ok(false),
        Err(stop) => Err(stop),
    }
}

/// Proves every implication from the assertions as they were written, and returns the bytes of the certificate.
pub(crate) fn interpolation_certificate(
    terms: &mut Terms,
    query: &Query,
    assertions: &[WrittenAssertion],
    interpolants: &[TermId],
    budget: &mut Budget,
) -> Result<Vec<u8>, Stop> {
    // Each partition has a range of the implications: its own, and then its lemmas.
    let (mut implications, mut ranges) = (Vec::new(), Vec::new());
    for partition in 0..query.parts.len() {
        let start = implications.len();
        implications.extend(with_lemmas(terms, query, partition, assertions, interpolants, budget));
        ranges.push(start..implications.len());
    }
    let proofs = prove_all(terms, &implications, budget)?;

    let mut export = Export::default();
    let mut source = export.tables.source(terms);
    let mut formulas = |positions: &[usize]| -> Vec<format::TermId> {
        positions.iter().map(|&position| source.term(assertions[position].formula)).collect()
    };
    let background = formulas(&query.background);
    let mut partitions = Vec::new();
    for part in query.parts {
        let children = part.children.iter().map(|&child| child as u32).collect();
        partitions.push(format::Partition { formulas: formulas(&part.assertions), children });
    }
    let (names, sub_interpolants) = name_differences(&mut source, interpolants);
    let implications =
        ranges.into_iter().map(|range| export.implication(&proofs[range.start], &proofs[range][1..])).collect();

    let Tables { sorts, datatypes, symbols, terms, is_nonlinear, .. } = export.tables;
    let certificate = format2::Certificate {
        theory: theory_in_format(query.theory),
        sorts,
        datatypes,
        symbols,
        terms,
        background,
        partitions,
        names,
        sub_interpolants,
        implications,
    };
    Ok(encode(certificate, is_nonlinear))
}

/// The implication at a partition, and then the lemmas that prove those of its premises that are cores.
fn with_lemmas<'a>(
    terms: &mut Terms,
    query: &Query<'a>,
    partition: usize,
    assertions: &[WrittenAssertion],
    interpolants: &[TermId],
    budget: &Budget,
) -> Vec<Implication<'a>> {
    let rewritten = query.needed(partition).filter(|&position| assertions[position].is_rewritten()).count();
    let is_worth_lemmas = rewritten >= budget.options().portfolio.rewritten_worth_lemmas;
    // An outline speaks of the rewritten assertions only.
    let uses_lemmas = query.guide.is_some() || (is_worth_lemmas && budget.allows(Heuristic::CoreLemmas));
    let (mut premises, mut lemmas) = (Vec::new(), Vec::new());
    for position in query.needed(partition) {
        let assertion = &assertions[position];
        let has_collapsed = |terms: &Terms| {
            let shrinkage = budget.options().theories.shrinkage_worth_lemma;
            terms.size(&[assertion.formula]) >= shrinkage * terms.size(&[query.cores[position]])
                && budget.allows(Heuristic::CoreLemmas)
        };
        if assertion.is_rewritten() && (uses_lemmas || has_collapsed(terms)) {
            let core = lemma_goal(terms, query.cores[position]);
            lemmas.push(Implication::new(query.theory, query.strategy, vec![assertion.formula], Some(core)));
            premises.push(core);
        } else {
            premises.push(assertion.formula);
        }
    }
    lemmas.insert(0, query.implication(partition, interpolants, &premises));
    lemmas
}
