//! What a set of normal formulas plainly says: the range of each sum, and the truth of everything else.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use crate::rewrite::Rewriter;
use crate::terms::{Map, Number, Op, SortId, TermId};

/// A bound: a number, and -1, 0 or 1 for just below it, at it, or just above it.
type Point = (Number, i8);

/// The values that a sum may take.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Range {
    low: Option<Point>,
    high: Option<Point>,
    holes: Vec<Number>,
}

/// A literal of arithmetic as its sum and the values that it allows.
pub(super) fn constraint(rewriter: &Rewriter, literal: TermId, holds: bool) -> Option<(TermId, Range)> {
    let (terms, literal) = (&rewriter.terms, rewriter.terms.signed_atom(literal));
    if !terms.is_numeric_atom(literal.atom()) {
        return None;
    }
    let [sum, bound] = terms.unpack(literal.atom());
    let at = |offset| Some((terms.number(bound).cloned().unwrap_or_default(), offset));
    let mut range = match (terms.op(literal.atom()), literal.is_positive() == holds) {
        (Op::Eq, true) => Range { low: at(0), high: at(0), holes: Vec::new() },
        (Op::Eq, false) => Range { holes: vec![at(0)?.0], ..Range::default() },
        (op, true) => Range { high: at(-i8::from(op == Op::Lt)), ..Range::default() },
        (op, false) => Range { low: at(i8::from(op == Op::Le)), ..Range::default() },
    };
    range.settle(is_discrete(rewriter, sum));
    Some((sum, range))
}

fn is_discrete(rewriter: &Rewriter, sum: TermId) -> bool {
    !rewriter.language.is_dense() && rewriter.terms.sort(sum) == SortId::INT
}

/// The normal atom that compares the sum of a normal atom with a value that it can take.
fn compare(rewriter: &mut Rewriter, op: Op, sum: TermId, value: &Number) -> TermId {
    let (op, value) =
        if op == Op::Lt && is_discrete(rewriter, sum) { (Op::Le, value - &Number::ONE) } else { (op, value.clone()) };
    let bound = rewriter.terms.numeral(value, rewriter.terms.sort(sum));
    rewriter.terms.apply(op, &[sum, bound])
}

impl Range {
    fn has_between_bounds(&self, value: &Number) -> bool {
        let point = (value.clone(), 0);
        self.low.as_ref().is_none_or(|low| *low <= point) && self.high.as_ref().is_none_or(|high| point <= *high)
    }

    /// Whether the sum compares so with a value, if that is the same in all of the range.
    fn decides(&self, op: Op, value: &Number) -> Option<bool> {
        let limit = (value, -i8::from(op == Op::Lt));
        let [low, high] = [&self.low, &self.high].map(|bound| bound.as_ref().map(|own| (&own.0, own.1).cmp(&limit)));
        match op {
            _ if low == Some(Greater) => Some(false),
            Op::Eq if high == Some(Less) || self.holes.contains(value) => Some(false),
            Op::Eq => (low == Some(Equal) && high == Some(Equal)).then_some(true),
            _ => high.is_some_and(Ordering::is_le).then_some(true),
        }
    }

    /// Moves the bounds past holes and, for integers, to integers.
    fn settle(&mut self, discrete: bool) {
        for (bound, inwards) in [(&mut self.low, 1), (&mut self.high, -1)] {
            while let Some((value, offset)) = bound
                .as_mut()
                .filter(|(value, offset)| if *offset == 0 { self.holes.contains(value) } else { discrete })
            {
                if discrete { (*value, *offset) = (&*value + &i64::from(inwards).into(), 0) } else { *offset = inwards }
            }
        }
        if !self.holes.is_empty() {
            let mut holes = std::mem::take(&mut self.holes);
            holes.retain(|hole| self.has_between_bounds(hole));
            self.holes = holes;
        }
    }

    fn meet(&self, other: &Self, discrete: bool) -> Self {
        let mut holes = [&self.holes[..], &other.holes].concat();
        holes.sort_unstable();
        holes.dedup();
        let high = self.high.iter().chain(&other.high).min().cloned();
        let mut both = Self { low: self.low.clone().max(other.low.clone()), high, holes };
        both.settle(discrete);
        both
    }
}

#[derive(Default)]
pub(super) struct Facts {
    ranges: Map<TermId, Range>,
    truths: Map<TermId, bool>,
    /// Each key that was set, with its range before if it is a sum.
    changes: Vec<(TermId, Option<Range>)>,
}

impl Facts {
    pub(super) fn mark(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for (key, before) in self.changes.drain(mark..).rev() {
            match before {
                Some(range) => _ = self.ranges.insert(key, range),
                None => _ = self.truths.remove(&key),
            }
        }
    }

    pub(super) fn range(&self, sum: TermId) -> Range {
        self.ranges.get(&sum).cloned().unwrap_or_default()
    }

    pub(super) fn truth(&self, rewriter: &Rewriter, formula: TermId) -> Option<bool> {
        let (terms, literal) = (&rewriter.terms, rewriter.terms.signed_atom(formula));
        if terms.is_numeric_atom(literal.atom()) {
            let [sum, bound] = terms.unpack(literal.atom());
            let truth = self.ranges.get(&sum)?.decides(terms.op(literal.atom()), terms.number(bound)?)?;
            return Some(truth == literal.is_positive());
        }
        match formula {
            TermId::TRUE | TermId::FALSE => Some(formula == TermId::TRUE),
            _ => self.truths.get(&literal.atom()).map(|&truth| truth == literal.is_positive()),
        }
    }

    /// Takes in a formula whose truth is not yet known.
    pub(super) fn assume(&mut self, rewriter: &Rewriter, formula: TermId, holds: bool) {
        if let Some((sum, range)) = constraint(rewriter, formula, holds) {
            let known = self.ranges.entry(sum).or_default();
            let both = known.meet(&range, is_discrete(rewriter, sum));
            self.changes.push((sum, Some(std::mem::replace(known, both))));
        } else {
            let literal = rewriter.terms.signed_atom(formula);
            if self.truths.insert(literal.atom(), holds == literal.is_positive()).is_none() {
                self.changes.push((literal.atom(), None));
            }
        }
    }

    /// The fewest literals that narrow the range of `sum` from `before` to what it is now.
    pub(super) fn narrowing(&self, rewriter: &mut Rewriter, sum: TermId, before: &Range) -> Vec<TermId> {
        let (now, mut literals) = (&self.ranges[&sum], Vec::new());
        let is_new = [now.low != before.low, now.high != before.high];
        if let (Some((value, _)), [true, true]) = (now.low.as_ref().filter(|_| now.low == now.high), is_new) {
            return vec![compare(rewriter, Op::Eq, sum, value)];
        }
        if let Some((value, offset)) = now.low.as_ref().filter(|_| is_new[0]) {
            let below = compare(rewriter, if *offset == 0 { Op::Lt } else { Op::Le }, sum, value);
            literals.push(rewriter.not(below));
        }
        if let Some((value, offset)) = now.high.as_ref().filter(|_| is_new[1]) {
            literals.push(compare(rewriter, if *offset == 0 { Op::Le } else { Op::Lt }, sum, value));
        }
        for hole in now.holes.iter().filter(|hole| !before.holes.contains(hole)) {
            let hit = compare(rewriter, Op::Eq, sum, hole);
            literals.push(rewriter.not(hit));
        }
        literals
    }
}
