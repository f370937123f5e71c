//! The values that some literals of arithmetic leave to one sum.

use std::cmp::Ordering;

use crate::rewrite::Rewriter;
use crate::terms::{Number, Op, SortId, TermId};

/// Where a bound lies in relation to its number. `x < 3` has the upper bound just below 3.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Offset {
    JustBelow,
    At,
    JustAbove,
}

type Endpoint = (Number, Offset);

/// The values between two bounds, both included, but for some holes.
#[derive(Clone, Default, PartialEq)]
pub(super) struct ValueRange {
    low: Option<Endpoint>,
    high: Option<Endpoint>,
    /// Ascending, and between the bounds.
    holes: Vec<Number>,
}

/// Whether the sum takes integer values only, and may be treated so.
pub(super) fn is_discrete(rewriter: &Rewriter, sum: TermId) -> bool {
    !rewriter.language.is_dense() && rewriter.terms.sort(sum) == SortId::INT
}

impl ValueRange {
    /// For a normal literal of arithmetic: its sum, and the values of that for which the literal has this truth.
    pub(super) fn of_literal(rewriter: &Rewriter, literal: TermId, truth: bool) -> Option<(TermId, Self)> {
        let (terms, literal) = (&rewriter.terms, rewriter.terms.signed_atom(literal));
        if !terms.is_numeric_atom(literal.atom()) {
            return None;
        }
        let [sum, numeral] = terms.unpack(literal.atom());
        let value = terms.number(numeral)?.clone();
        let mut range = Self::default();
        match (terms.op(literal.atom()), literal.is_positive() == truth) {
            (Op::Eq, true) => {
                range.low = Some((value, Offset::At));
                range.high = range.low.clone();
            }
            (Op::Eq, false) => range.holes.push(value),
            (Op::Lt, true) => range.high = Some((value, Offset::JustBelow)),
            (Op::Lt, false) => range.low = Some((value, Offset::At)),
            (_, true) => range.high = Some((value, Offset::At)),
            (_, false) => range.low = Some((value, Offset::JustAbove)),
        }
        range.tighten(is_discrete(rewriter, sum));
        Some((sum, range))
    }

    /// The truth of `sum op value`, for `=`, `<=` or `<`, if that is the same in all of the range.
    pub(super) fn decides(&self, op: Op, value: &Number) -> Option<bool> {
        let limit = (value, if op == Op::Lt { Offset::JustBelow } else { Offset::At });
        let against_limit =
            |bound: &Option<Endpoint>| bound.as_ref().map(|(number, offset)| (number, *offset).cmp(&limit));
        match (op, against_limit(&self.low), against_limit(&self.high)) {
            (_, Some(Ordering::Greater), _) | (Op::Eq, _, Some(Ordering::Less)) => Some(false),
            (Op::Eq, ..) if self.has_hole(value) => Some(false),
            (Op::Eq, Some(Ordering::Equal), Some(Ordering::Equal)) => Some(true),
            (Op::Eq, ..) => None,
            (_, _, Some(Ordering::Less | Ordering::Equal)) => Some(true),
            _ => None,
        }
    }

    pub(super) fn intersection(&self, other: &Self, is_discrete: bool) -> Self {
        let mut holes = [&self.holes[..], &other.holes].concat();
        holes.sort();
        holes.dedup();
        let low = self.low.iter().chain(&other.low).max().cloned();
        let high = self.high.iter().chain(&other.high).min().cloned();
        let mut both = Self { low, high, holes };
        both.tighten(is_discrete);
        both
    }

    /// What it costs to copy the range.
    pub(super) fn size(&self) -> usize {
        self.holes.len()
    }

    /// The fewest literals about `sum` that narrow a wider range to this one.
    pub(super) fn literals(&self, rewriter: &mut Rewriter, sum: TermId, wider: &Self) -> Vec<TermId> {
        let new_low = if self.low == wider.low { None } else { self.low.as_ref() };
        let new_high = if self.high == wider.high { None } else { self.high.as_ref() };
        if let Some((value, _)) = new_low
            && new_low == new_high
        {
            return vec![atom(rewriter, Op::Eq, sum, value)];
        }
        let mut literals = Vec::new();
        if let Some((value, offset)) = new_low {
            let is_below = atom(rewriter, if *offset == Offset::At { Op::Lt } else { Op::Le }, sum, value);
            literals.push(rewriter.not(is_below));
        }
        if let Some((value, offset)) = new_high {
            literals.push(atom(rewriter, if *offset == Offset::At { Op::Le } else { Op::Lt }, sum, value));
        }
        for hole in self.holes.iter().filter(|hole| !wider.has_hole(hole)) {
            let is_in_hole = atom(rewriter, Op::Eq, sum, hole);
            literals.push(rewriter.not(is_in_hole));
        }
        literals
    }

    fn has_hole(&self, value: &Number) -> bool {
        self.holes.binary_search(value).is_ok()
    }

    /// Moves the bounds past holes and, for integers, to integers. Drops the holes that are then outside.
    fn tighten(&mut self, is_discrete: bool) {
        self.low = self.low.take().map(|low| self.tightened(low, Offset::JustAbove, is_discrete));
        self.high = self.high.take().map(|high| self.tightened(high, Offset::JustBelow, is_discrete));
        let (low, high) = (&self.low, &self.high);
        self.holes.retain(|hole| {
            let point = (hole.clone(), Offset::At);
            low.as_ref().is_none_or(|low| *low <= point) && high.as_ref().is_none_or(|high| point <= *high)
        });
    }

    fn tightened(&self, (mut value, mut offset): Endpoint, inwards: Offset, is_discrete: bool) -> Endpoint {
        loop {
            if offset == Offset::At && self.has_hole(&value) {
                offset = inwards;
            }
            if offset == Offset::At || !is_discrete {
                return (value, offset);
            }
            value += if inwards == Offset::JustAbove { &Number::ONE } else { &Number::MINUS_ONE };
            offset = Offset::At;
        }
    }
}

/// The normal atom that compares the sum of a normal atom with a value that it can take.
fn atom(rewriter: &mut Rewriter, op: Op, sum: TermId, value: &Number) -> TermId {
    let (op, value) =
        if op == Op::Lt && is_discrete(rewriter, sum) { (Op::Le, value - &Number::ONE) } else { (op, value.clone()) };
    let bound = rewriter.terms.numeral(value, rewriter.terms.sort(sum));
    rewriter.terms.apply(op, &[sum, bound])
}
