//! From a refutation to certified interpolants.

use super::basic_operators::in_basic_operators;
use super::table::{Problem, table};
use super::task::{Role, Solution, Task};
use super::{Refutation, language};
use crate::budget::{Budget, Stop};
use crate::certify::{Guide, Query, implications_hold, interpolation_certificate};
use crate::interpolation::{Labelling, Layout, Outline, Part};
use crate::options::Heuristic;
use crate::portfolio::Portfolio;
use crate::statistics::{Statistics, timed};
use crate::terms::{Map, Op, TermId, Terms};
use crate::theories::{PLUGINS, Strategy};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Strength {
    Strong,
    #[default]
    Small,
    Weak,
    General,
}

/// The user's choice of `--method`: all rows of the table, or only those that run the paper's loop.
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

/// Interpolates at every cut of a tree. The final interpolants are proved, whether or not for a certificate. If that
/// fails, the next method is asked.
pub(crate) fn interpolate(
    terms: &mut Terms,
    refutation: &Refutation,
    request: &Request,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Answer, Stop> {
    let Request { parts, strength, method, certify } = *request;
    let task = Task { refutation, parts, strength, method, role: Role::Query };
    let mut problem = Problem::new(task, budget.options(), statistics);
    let table = table();
    let mut portfolio = Portfolio::new(&table);
    // Why a method's interpolants could not be written in the basic operators. Often no others can be either.
    let mut refusal: Option<Stop> = None;
    loop {
        let solution = match refusal.take() {
            None => portfolio.run(&mut problem, budget)?,
            Some(stop) => {
                let allowance = budget.options().portfolio.work_for_basic_operators;
                budget.attempt(allowance, |budget| portfolio.run(&mut problem, budget))?.ok_or(stop)?
            }
        };
        let stop = match finish(terms, task, solution, certify, budget, problem.statistics) {
            Ok(answer) => return Ok(answer),
            Err(stop) => stop,
        };
        if budget.options().keeps_to_basic_operators && matches!(stop, Stop::Incomplete(_)) {
            refusal = Some(stop.clone());
        }
        portfolio.retire(stop, budget.options())?;
    }
}

/// Brings a method's interpolants into the problem's language, proves them, and copies them to the caller's arena.
fn finish(
    terms: &mut Terms,
    task: Task,
    mut solution: Solution,
    certify: bool,
    budget: &mut Budget,
    statistics: &mut Statistics,
) -> Result<Answer, Stop> {
    let refutation = task.refutation;
    let own = &mut solution.rewriter.terms;
    let interpolants =
        decode(own, &solution.interpolants, solution.outline.as_mut(), &task.refutation.strategy, budget)?;
    if !keeps_vocabulary(own, task, &interpolants) {
        return Err(Stop::fault());
    }

    let guide = solution.outline.as_ref().map(|outline| Guide { refutation: &refutation.proof, outline });
    let query = Query { guide, recalled: &solution.recalled, ..task.query(&solution.cores) };
    let is_proved = solution.is_proved && interpolants == solution.interpolants;
    let certificate = timed(&mut statistics.certification_time, || {
        if certify {
            let assertions = refutation.written_assertions();
            return interpolation_certificate(own, &query, &assertions, &interpolants, budget).map(Some);
        }
        if !is_proved && !implications_hold(own, &query, &interpolants, budget)? {
            return Err(Stop::fault());
        }
        Ok(None)
    })?;

    let differences = own.subterms(&interpolants).into_iter().filter(|&term| own.op(term).is_difference());
    statistics.diff_names += differences.count() as u64;
    // Asked for the paper's loop, the other methods only cut the tree into pairs.
    let method = if task.method == Method::Paper { Heuristic::Paper } else { solution.method };
    *statistics.answers.entry(method.name()).or_default() += 1;
    statistics.rounds += solution.rounds;
    Ok(Answer { interpolants: terms.import(own, &interpolants), certificate })
}

/// The interpolants, without the terms that encode a theory, such as the numbers of bit-vectors. An outline is changed
/// alike, and so still fits them.
fn decode(
    terms: &mut Terms,
    interpolants: &[TermId],
    outline: Option<&mut Outline>,
    strategy: &Strategy,
    budget: &Budget,
) -> Result<Vec<TermId>, Stop> {
    let Some(outline) = outline else {
        let mut decoded = interpolants.to_vec();
        for plugin in PLUGINS {
            decoded = plugin.decode(terms, decoded, strategy, budget)?;
        }
        return for_client(terms, decoded, budget);
    };
    let mut formulas: Vec<_> = outline.formulas_mut().map(|formula| *formula).collect();
    formulas.extend(interpolants);
    let mut decoded = formulas.clone();
    for plugin in PLUGINS {
        decoded = plugin.decode_atoms(terms, decoded, strategy)?;
    }
    let decoded = for_client(terms, decoded, budget)?;
    let images: Map<_, _> = formulas.into_iter().zip(decoded).collect();
    let image = |formula: &TermId| images[formula];
    for formula in outline.formulas_mut() {
        *formula = image(formula);
    }
    Ok(interpolants.iter().map(image).collect())
}

fn for_client(terms: &mut Terms, formulas: Vec<TermId>, budget: &Budget) -> Result<Vec<TermId>, Stop> {
    if budget.options().keeps_to_basic_operators { in_basic_operators(terms, &formulas) } else { Ok(formulas) }
}

/// Whether each interpolant has only symbols that are shared at its cut, and stays within the language. Proving the
/// implications shows neither.
fn keeps_vocabulary(terms: &Terms, task: Task, interpolants: &[TermId]) -> bool {
    let refutation = task.refutation;
    let mut layout = Layout::new(terms, &refutation.assertions, task.parts, Labelling::Source);
    let is_auxiliary = |&term: &TermId| matches!(terms.op(term), Op::Variable(_) | Op::Separator(_) | Op::Window);
    layout.tree.cuts().all(|cut| layout.is_shared(terms, interpolants[cut.index()], cut))
        && !terms.subterms(interpolants).iter().any(is_auxiliary)
        && language(terms, refutation.language, interpolants) == refutation.language
}
