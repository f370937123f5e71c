//! Finds the partitions that are one formula under renamings, and the state that they hand on.

use std::ops::Range;

use crate::interpolation::Part;
use crate::terms::{Map, Set, TermId, Terms};

pub(crate) struct Unrolling {
    /// The partitions that repeat each other: at least two.
    pub(crate) steps: Range<usize>,
    /// By step: the constants that hold the state after it, always in the same order.
    pub(super) states: Vec<Vec<TermId>>,
    /// The background with: all up to the first state; the step from there; all after the last state but one.
    pub(super) entry: Vec<TermId>,
    pub(super) step: Vec<TermId>,
    pub(super) exit: Vec<TermId>,
}

/// The constants that turn one list of formulas into the other, if that is all that it takes.
fn renaming(terms: &Terms, from: &[TermId], to: &[TermId]) -> Option<Map<TermId, TermId>> {
    let mut pairs: Vec<_> = from.iter().copied().zip(to.iter().copied()).collect();
    let mut images = Map::default();
    while let Some((a, b)) = pairs.pop() {
        let is_alike = if terms.is_constant(a) { terms.is_constant(b) } else { terms.op(a) == terms.op(b) };
        match images.insert(a, b) {
            Some(known) if known == b => {}
            None if is_alike && terms.sort(a) == terms.sort(b) && terms.args(a).len() == terms.args(b).len() => {
                pairs.extend(terms.args(a).iter().copied().zip(terms.args(b).iter().copied()));
            }
            _ => return None,
        }
    }
    images.retain(|&term, _| terms.is_constant(term));
    (from.len() == to.len()).then_some(images)
}

impl Unrolling {
    /// The longest one among the partitions of a sequence.
    pub(crate) fn find(terms: &Terms, assertions: &[TermId], parts: &[Part], background: &[usize]) -> Option<Self> {
        if parts.iter().enumerate().any(|(position, part)| part.children != position.checked_sub(1).as_slice()) {
            return None;
        }
        let formulas = |own: &[Part]| -> Vec<_> {
            own.iter().flat_map(|part| &part.assertions).map(|&position| assertions[position]).collect()
        };
        let renamings: Vec<_> =
            parts.windows(2).map(|pair| renaming(terms, &formulas(&pair[..1]), &formulas(&pair[1..]))).collect();
        let (mut longest, mut start) = (0..0, 0);
        for run in renamings.split(Option::is_none) {
            longest = if run.len() > longest.len() { start..start + run.len() } else { longest };
            start += run.len() + 1;
        }
        let (first, last) = (longest.start, longest.end);
        let forward = renamings[longest].iter().flatten();
        let second: Set<_> = forward.clone().next()?.values().copied().collect();
        let mut state: Vec<_> = forward.clone().next()?.keys().copied().filter(|own| second.contains(own)).collect();
        state.sort_unstable();
        let mut states = vec![state];
        for images in forward {
            states.push(states[states.len() - 1].iter().map(|own| images.get(own).copied()).collect::<Option<_>>()?);
        }
        let with_background = |own: &[Part]| -> Vec<_> {
            background.iter().map(|&position| assertions[position]).chain(formulas(own)).collect()
        };
        Some(Self {
            steps: first..last + 1,
            states,
            entry: with_background(&parts[..=first]),
            step: with_background(&parts[first + 1..=first + 1]),
            exit: with_background(&parts[last..]),
        })
    }

    /// A term about the state after one step, said of that after another. Both count from the first step.
    pub(crate) fn moved(&self, terms: &mut Terms, term: TermId, from: usize, to: usize) -> TermId {
        let mut images = self.states[from].iter().copied().zip(self.states[to].iter().copied()).collect();
        terms.rewrite(term, &mut images, |terms, term, args| terms.with_args(term, args))
    }

    /// The state from which the exit starts.
    pub(super) fn before_exit(&self) -> usize {
        self.states.len() - 2
    }
}
