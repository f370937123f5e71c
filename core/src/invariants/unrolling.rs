//! Finds the partitions that are one formula under renamings, and the state that they hand on.

use std::ops::Range;

use crate::budget::{Budget, Stop};
use crate::interpolation::Part;
use crate::terms::{Map, Set, TermId, Terms};

/// For each constant of one partition, the constant in its place in the next.
type Renaming = Map<TermId, TermId>;

/// A *time* counts steps: the state at time 0 is that after the first step.
pub(crate) struct Unrolling {
    /// The partitions that repeat each other: at least two.
    pub(crate) steps: Range<usize>,
    /// By time: the constants that hold the state, always in the same order.
    pub(super) states: Vec<Vec<TermId>>,
    /// By time: the position of each constant in the state.
    positions: Vec<Map<TermId, usize>>,
    /// The background, and all partitions up to time 0.
    pub(super) entry: Vec<TermId>,
    /// The background, and the step from time 0 to time 1.
    pub(super) step: Vec<TermId>,
    /// The background, the last step, and all partitions after it.
    pub(super) exit: Vec<TermId>,
}

impl Unrolling {
    /// The longest one among the partitions of a sequence.
    pub(crate) fn find(terms: &Terms, assertions: &[TermId], parts: &[Part], background: &[usize]) -> Option<Self> {
        if !is_sequence(parts) {
            return None;
        }
        let formulas = |parts: &[Part]| -> Vec<_> {
            parts.iter().flat_map(|part| &part.assertions).map(|&position| assertions[position]).collect()
        };
        let renamings: Vec<_> =
            parts.windows(2).map(|pair| renaming(terms, &formulas(&pair[..1]), &formulas(&pair[1..]))).collect();
        let run = longest_run(&renamings);
        let (first, last) = (run.start, run.end);
        let renamings: Vec<_> = renamings[run].iter().flatten().collect();
        let states = states(&renamings)?;

        let positions = states.iter().map(|state| state.iter().copied().zip(0..).collect()).collect();
        let with_background = |parts: &[Part]| -> Vec<_> {
            background.iter().map(|&position| assertions[position]).chain(formulas(parts)).collect()
        };
        Some(Self {
            steps: first..last + 1,
            states,
            positions,
            entry: with_background(&parts[..=first]),
            step: with_background(&parts[first + 1..=first + 1]),
            exit: with_background(&parts[last..]),
        })
    }

    /// A term about the state at one time, said of that at another.
    pub(crate) fn moved(
        &self,
        terms: &mut Terms,
        term: TermId,
        from: usize,
        to: usize,
        budget: &mut Budget,
    ) -> Result<TermId, Stop> {
        if from == to {
            return Ok(term);
        }
        let mut images = Map::default();
        let image = terms.rewrite(term, &mut images, |terms, term, args| {
            self.counterpart(term, from, to).unwrap_or_else(|| terms.with_args(term, args))
        });
        budget.spend(images.len() as u64 / 8)?;
        Ok(image)
    }

    /// If the term is a constant of the state at one time: the constant in its place at another.
    pub(super) fn counterpart(&self, term: TermId, from: usize, to: usize) -> Option<TermId> {
        self.positions[from].get(&term).map(|&position| self.states[to][position])
    }

    pub(super) fn is_in_state(&self, term: TermId, time: usize) -> bool {
        self.positions[time].contains_key(&term)
    }

    /// The time at which the exit starts.
    pub(super) fn exit_time(&self) -> usize {
        self.states.len() - 2
    }
}

fn is_sequence(parts: &[Part]) -> bool {
    parts.iter().enumerate().all(|(position, part)| part.children == position.checked_sub(1).as_slice())
}

/// The renaming that turns one list of formulas into the other, if there is one.
fn renaming(terms: &Terms, from: &[TermId], to: &[TermId]) -> Option<Renaming> {
    if from.len() != to.len() {
        return None;
    }
    let mut pairs: Vec<_> = from.iter().copied().zip(to.iter().copied()).collect();
    let mut images = Map::default();
    while let Some((a, b)) = pairs.pop() {
        match images.insert(a, b) {
            Some(known) if known == b => {}
            None if are_alike(terms, a, b) => {
                pairs.extend(terms.args(a).iter().copied().zip(terms.args(b).iter().copied()));
            }
            _ => return None,
        }
    }
    images.retain(|&term, _| terms.is_constant(term));
    Some(images)
}

/// Whether two terms are constants of one sort, or apply one operator to equally many arguments.
fn are_alike(terms: &Terms, a: TermId, b: TermId) -> bool {
    let has_same_head = if terms.is_constant(a) { terms.is_constant(b) } else { terms.op(a) == terms.op(b) };
    has_same_head && terms.sort(a) == terms.sort(b) && terms.args(a).len() == terms.args(b).len()
}

/// The first of the longest ranges in which no renaming is missing.
fn longest_run(renamings: &[Option<Renaming>]) -> Range<usize> {
    let (mut longest, mut start) = (0..0, 0);
    for run in renamings.split(Option::is_none) {
        if run.len() > longest.len() {
            longest = start..start + run.len();
        }
        start += run.len() + 1;
    }
    longest
}

/// The state at each time. At time 0 it is what the first two steps share, and each renaming leads to the next.
fn states(renamings: &[&Renaming]) -> Option<Vec<Vec<TermId>>> {
    let first = renamings.first()?;
    let in_second_step: Set<_> = first.values().collect();
    let mut state: Vec<_> = first.keys().copied().filter(|constant| in_second_step.contains(constant)).collect();
    state.sort_unstable();
    let mut states = Vec::new();
    for renaming in renamings {
        let next = state.iter().map(|constant| renaming.get(constant).copied()).collect::<Option<_>>()?;
        states.push(std::mem::replace(&mut state, next));
    }
    states.push(state);
    Some(states)
}
