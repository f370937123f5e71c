//! From a refutation to certified interpolants.

use super::methods::{Solution, Task};
use super::{Refutation, language, schedule, words};
use crate::budget::{Budget, Stop};
use crate::certify::{Assertion, Guide, Query, certificate, confirm};
use crate::interpolation::{Labelling, Layout, Part};
use crate::statistics::{Statistics, timed};
use crate::terms::{Op, TermId, Terms};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Strength {
    Strong,
    #[default]
    Small,
    Weak,
    General,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Automatic,
    Paper,
}

pub(crate) struct Request<'a> {
    pub(crate) parts: &'a [Part],
    pub(crate) strength: Strength,
    pub(crate) method: Method,
    pub(crate) certify: bool,
}

pub(crate) struct Answer {
    /// One for each part but the root, in the caller's arena.
    pub(crate) interpolants: Vec<TermId>,
    pub(crate) certificate: Option<Vec<u8>>,
}

/// Interpolates at every cut of a tree. The final interpolants are proved, whether or not for a certificate.
pub(crate) fn interpolate(
    terms: &mut Terms,
    refutation: &Refutation,
    request: &Request,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Answer, Stop> {
    let labelling = match request.strength {
        Strength::Strong => Labelling::Last,
        Strength::Small | Strength::General => Labelling::Source,
        Strength::Weak => Labelling::First,
    };
    let task = Task { refutation, parts: request.parts, labelling };
    let (solution, other) = match request.method {
        Method::Paper => (schedule::paper_only(task, budget, statistics)?, None),
        Method::Automatic if request.strength == Strength::General => {
            match schedule::general(task, budget, statistics)? {
                Some(solution) => (solution, None),
                None => words::with_either_refutation(task, budget, statistics)?,
            }
        }
        Method::Automatic => words::with_either_refutation(task, budget, statistics)?,
    };
    let Solution { rewriter, interpolants: found, cores, mut outline, products, way, is_proved } = solution;
    let (mut own, refutation) = (rewriter.terms, other.as_deref().unwrap_or(refutation));
    let interpolants = words::in_words(&mut own, &found, outline.as_mut())?;
    if !keeps_vocabulary(&own, refutation, request.parts, &interpolants) {
        return Err(Stop::fault());
    }
    statistics.diff_names +=
        own.subterms(&interpolants).into_iter().filter(|&term| own.op(term).is_difference()).count() as u64;
    let mut query = Query::new(refutation.theory, request.parts, &cores);
    query.products = &products;
    query.guide = outline.as_ref().map(|outline| Guide { refutation: &refutation.proof, outline });
    let certificate = timed(&mut statistics.certification_time, || {
        if !request.certify {
            if !is_proved || interpolants != found {
                confirm(&own, &query, &interpolants, budget)?;
            }
            return Ok(None);
        }
        let pairs = refutation.assertions.iter().zip(&refutation.formulas);
        let assertions: Vec<_> =
            pairs.map(|(&formula, &solved)| Assertion { formula, is_rewritten: formula != solved }).collect();
        certificate(&mut own, &query, &assertions, &interpolants, budget).map(Some)
    })?;
    *statistics.answers.entry(way.name()).or_default() += 1;
    statistics.rounds += way.rounds();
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
