//! From a refutation to certified interpolants.

use super::strategy::{Solution, Strategy};
use super::{Refutation, language};
use crate::budget::{Budget, Statistics, Stop, timed};
use crate::certify::{Assertion, Query, certificate};
use crate::interpolation::{Labelling, Layout, Part};
use crate::terms::{Op, TermId, Terms};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Strength {
    Strong,
    #[default]
    Small,
    Weak,
}

pub(crate) struct Request<'a> {
    pub(crate) parts: &'a [Part],
    pub(crate) strength: Strength,
    pub(crate) certify: bool,
}

pub(crate) struct Answer {
    /// One for each part but the root, in the caller's arena.
    pub(crate) interpolants: Vec<TermId>,
    pub(crate) certificate: Option<Vec<u8>>,
}

/// Interpolates at every cut of a tree.
pub(crate) fn interpolate(
    terms: &mut Terms,
    refutation: &Refutation,
    request: &Request,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Answer, Stop> {
    let labelling = match request.strength {
        Strength::Strong => Labelling::Last,
        Strength::Small => Labelling::Source,
        Strength::Weak => Labelling::First,
    };
    let Solution { algebra, interpolants, essences } =
        Strategy { labelling, statistics }.solve(refutation, request.parts, budget)?;
    let mut own = algebra.terms;
    if !keeps_vocabulary(&own, refutation, request.parts, &interpolants) {
        return Err(Stop::FAULT);
    }
    statistics.diff_names +=
        own.subterms(&interpolants).into_iter().filter(|&term| own.op(term).is_difference()).count() as u64;
    let certify = || {
        let pairs = refutation.assertions.iter().zip(&refutation.formulas);
        let assertions: Vec<_> =
            pairs.map(|(&formula, &solved)| Assertion { formula, is_rewritten: formula != solved }).collect();
        certificate(
            &mut own,
            &Query::new(refutation.theory, request.parts, &essences),
            &assertions,
            &interpolants,
            budget,
        )
    };
    let certificate = timed(&mut statistics.certification_time, || request.certify.then(certify).transpose())?;
    Ok(Answer { interpolants: terms.import(&own, &interpolants), certificate })
}

/// Whether each interpolant has only symbols that are shared at its cut, and stays within the language. Proving the
/// implications shows neither.
fn keeps_vocabulary(terms: &Terms, refutation: &Refutation, parts: &[Part], interpolants: &[TermId]) -> bool {
    let mut layout = Layout::new(terms, &refutation.assertions, parts, Labelling::Source);
    let is_auxiliary = |&term: &TermId| matches!(terms.op(term), Op::Variable(_) | Op::Separator(_) | Op::Window);
    layout.tree.cuts().all(|cut| layout.is_shared(terms, interpolants[cut.index()], cut))
        && !terms.subterms(interpolants).iter().any(is_auxiliary)
        && language(terms, refutation.language, interpolants) == refutation.language
}
