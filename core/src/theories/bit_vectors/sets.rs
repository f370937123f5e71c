//! Merges the formulas that all speak of one sum of bit-vectors into the set of values that they allow it.
//!
//! A proof goes through the ways in which a sum can wrap around, and so does its interpolant: `j − i = 1 ∨ j − i = 1 − 2^w`.
//! Where the values repeat with the period 2^w, one formula in bit-vectors says it all: `j = i + 1`.

use super::exact::{Exact, TooWide, positive_sides};
use super::offsets;
use super::restate::junction;
use crate::terms::{Interval, Linear, Map, Number, Op, TermId, View, WordOp};

/// A sum without a constant, whose first coefficient is positive, and some of the values that it can take.
#[derive(Clone)]
pub(super) struct ValueSet {
    sum: Linear,
    range: Interval,
    /// Ascending, within the range, and with gaps between them.
    runs: Vec<Interval>,
}

/// Whether an operator is the negation of `=`, `<=` or `>=`.
fn is_negation(op: Op) -> bool {
    matches!(op, Op::Distinct | Op::Gt | Op::Lt)
}

fn length(run: &Interval) -> Number {
    &run.high - &run.low
}

impl ValueSet {
    fn empty(exact: &Exact, sum: Linear) -> Self {
        Self { range: exact.interval(&sum), sum, runs: Vec::new() }
    }

    /// The values of the same sum that lie in these intervals, which may overlap or leave the range.
    fn with_runs(&self, mut intervals: Vec<Interval>) -> Self {
        intervals.sort_by(|a, b| a.low.cmp(&b.low));
        let mut runs: Vec<Interval> = Vec::new();
        for Interval { low, high } in intervals {
            let (low, high) = (low.max(self.range.low.clone()), high.min(self.range.high.clone()));
            if low > high {
                continue;
            }
            match runs.last_mut() {
                Some(last) if low <= &last.high + &Number::ONE => last.high = high.max(last.high.clone()),
                _ => runs.push(Interval { low, high }),
            }
        }
        Self { sum: self.sum.clone(), range: self.range.clone(), runs }
    }

    fn complement(&self) -> Self {
        let (mut gaps, mut low) = (Vec::new(), self.range.low.clone());
        for run in &self.runs {
            gaps.push(Interval { low, high: &run.low - &Number::ONE });
            low = &run.high + &Number::ONE;
        }
        gaps.push(Interval { low, high: self.range.high.clone() });
        self.with_runs(gaps)
    }

    /// The union for `or`, and the intersection for `and`.
    fn joined(&self, op: Op, other: &Self) -> Self {
        match op {
            Op::Or => self.with_runs([&self.runs[..], &other.runs].concat()),
            _ => self.complement().joined(Op::Or, &other.complement()).complement(),
        }
    }

    /// The longest run, if the set is just the copies of that run at each multiple of `2^width`.
    fn repeated_run(&self, width: u32) -> Option<&Interval> {
        let run = self.runs.iter().max_by_key(|run| length(run))?;
        // The least and the greatest multiple whose copy may meet the range.
        let first = (&self.range.low - &run.high).high_bits(width).to_i64()?;
        let last = (&self.range.high - &run.low).high_bits(width).to_i64()?;
        if last.saturating_sub(first) > self.runs.len() as i64 + 2 {
            return None;
        }
        let mut copies = Vec::new();
        for multiple in first..=last {
            let offset = &Number::power_of_two(width) * &multiple.into();
            copies.push(Interval { low: &run.low + &offset, high: &run.high + &offset });
        }
        (self.with_runs(copies).runs == self.runs).then_some(run)
    }

    /// One atom in which the sum wraps around, if the values repeat with the width of its bit-vectors.
    fn modular_atom(&self, exact: &mut Exact) -> Option<TermId> {
        if self.sum.monomials.len() == 1 {
            return None;
        }
        let vectors = self.sum.keys().filter_map(|leaf| exact.terms.bit_vector_of_number(leaf));
        let width = vectors.map(|(vector, _)| exact.terms.width(vector)).max()?;
        // The atom says that the sum is in a run, or that it is outside a gap: whichever is shorter.
        let gaps = self.complement();
        let (run, is_inside) = match (self.repeated_run(width), gaps.repeated_run(width)) {
            (Some(run), Some(gap)) if length(gap) < length(run) => (gap, false),
            (Some(run), _) => (run, true),
            (None, gap) => (gap?, false),
        };
        let (mut distance, length) = (self.sum.clone().shifted(&-&run.low), length(run));
        if length.is_zero() {
            distance.constant = View::Signed.wrap(&distance.constant, width);
            let mut sides = positive_sides(&distance);
            // An offset reads better on the right, as in `j = i + 1`.
            if !sides[0].constant.is_zero() {
                sides.reverse();
            }
            let sides = sides.map(|side| exact.bit_vector(&side, width));
            return Some(exact.terms.apply(if is_inside { Op::Eq } else { Op::Distinct }, &sides));
        }
        let sides = [exact.bit_vector(&distance, width), exact.terms.bit_vector_literal(&length, width)];
        if length >= View::Unsigned.max(width) {
            return None;
        }
        Some(exact.terms.bit_vector(if is_inside { WordOp::Ule } else { WordOp::Ugt }, &sides))
    }

    /// The shortest formula that is found for these values.
    fn formula(&self, exact: &mut Exact) -> Result<TermId, TooWide> {
        if let Some(atom) = self.modular_atom(exact) {
            return Ok(atom);
        }
        // Either the sum is in one of the runs, or it is outside each gap.
        let gaps = self.complement();
        let lists_runs = self.atom_count() <= gaps.atom_count();
        let (listed, outer, inner) = if lists_runs { (self, Op::Or, Op::And) } else { (&gaps, Op::And, Op::Or) };
        let mut cases = Vec::new();
        for Interval { low, high } in &listed.runs {
            let atoms = match (low == high, lists_runs) {
                (true, true) => vec![self.atom(exact, Op::Eq, low)?],
                (true, false) => vec![self.atom(exact, Op::Distinct, low)?],
                (false, true) => vec![self.atom(exact, Op::Ge, low)?, self.atom(exact, Op::Le, high)?],
                (false, false) => vec![self.atom(exact, Op::Lt, low)?, self.atom(exact, Op::Gt, high)?],
            };
            cases.push(junction(exact.terms, inner, atoms));
        }
        Ok(junction(exact.terms, outer, cases))
    }

    /// `sum op end`, with 0 for the end where that says the same.
    fn atom(&self, exact: &mut Exact, op: Op, end: &Number) -> Result<TermId, TooWide> {
        let (op, end) = match (op, end.to_i64()) {
            _ if self.sum.monomials.len() == 1 => (op, end),
            (Op::Le, Some(-1)) => (Op::Lt, &Number::ZERO),
            (Op::Gt, Some(-1)) => (Op::Ge, &Number::ZERO),
            (Op::Ge, Some(1)) => (Op::Gt, &Number::ZERO),
            (Op::Lt, Some(1)) => (Op::Le, &Number::ZERO),
            _ => (op, end),
        };
        exact.compare(op, &self.sum.clone().shifted(&-end))
    }

    /// How many atoms its runs take.
    fn atom_count(&self) -> usize {
        let ends = |run: &Interval| usize::from(run.low > self.range.low) + usize::from(run.high < self.range.high);
        self.runs.iter().map(|run| if run.low == run.high { 1 } else { ends(run) }).sum()
    }

    /// If the sum is one leaf: that, and its least and greatest value where the formula has this truth value.
    pub(super) fn bounds(&self, holds: bool) -> Option<(TermId, Interval)> {
        let [(leaf, factor)] = &self.sum.monomials[..] else { return None };
        let runs = if holds { self.runs.clone() } else { self.complement().runs };
        let (low, high) = (runs.first()?.low.clone(), runs.last()?.high.clone());
        factor.is_one().then_some((*leaf, Interval { low, high }))
    }
}

/// The arguments of a junction that speak of one sum.
struct SameSum {
    /// Of the first of them, among the parts of the junction's image.
    position: usize,
    values: ValueSet,
    count: usize,
}

/// By formula: the values that it allows, if it speaks of one sum.
#[derive(Default)]
pub(super) struct ValueSets(Map<TermId, ValueSet>);

impl ValueSets {
    pub(super) fn of(&self, formula: TermId) -> Option<&ValueSet> {
        self.0.get(&formula)
    }

    /// Notes that the atom says `form op 0`.
    pub(super) fn record(&mut self, exact: &Exact, atom: TermId, op: Op, form: &Linear) {
        let Some((_, first_factor)) = form.monomials.first() else { return };
        let (mut sum, op) =
            if first_factor.is_negative() { (form.clone().negated(), op.mirrored()) } else { (form.clone(), op) };
        let bound = -&std::mem::take(&mut sum.constant);
        let empty = ValueSet::empty(exact, sum);
        // The values for which the atom holds or, if it is a negation, fails.
        let run = match op {
            Op::Eq | Op::Distinct => Interval { low: bound.clone(), high: bound },
            Op::Le | Op::Gt => Interval { low: empty.range.low.clone(), high: bound },
            _ => Interval { low: bound, high: empty.range.high.clone() },
        };
        let values = empty.with_runs(vec![run]);
        self.0.insert(atom, if is_negation(op) { values.complement() } else { values });
    }

    /// If the bit-vectors of `form op 0` are one bit-vector with different offsets, notes the values that the atom allows
    /// that one, and returns their formula.
    pub(super) fn record_offsets(
        &mut self,
        exact: &mut Exact,
        atom: TermId,
        op: Op,
        form: &Linear,
    ) -> Result<Option<TermId>, TooWide> {
        let solution = match op {
            Op::Eq | Op::Distinct => offsets::solve(exact.terms, Op::Eq, form),
            Op::Le | Op::Gt => offsets::solve(exact.terms, Op::Le, form),
            _ => offsets::solve(exact.terms, Op::Le, &form.clone().negated()),
        };
        let Some((vector, view, runs)) = solution else { return Ok(None) };
        let sum = Linear::leaf(exact.terms.number_of_bit_vector(vector, view));
        let values = ValueSet::empty(exact, sum).with_runs(runs);
        let values = if is_negation(op) { values.complement() } else { values };
        let image = values.formula(exact)?;
        self.0.insert(atom, values);
        Ok(Some(image))
    }

    pub(super) fn record_negation(&mut self, negation: TermId, formula: TermId) {
        if let Some(values) = self.of(formula) {
            self.0.insert(negation, values.complement());
        }
    }

    /// The image of an `and` or an `or` whose arguments have these images.
    pub(super) fn join(&mut self, exact: &mut Exact, formula: TermId, images: &[TermId]) -> Result<TermId, TooWide> {
        let (op, mut parts) = (exact.terms.op(formula), Vec::new());
        let mut groups: Vec<SameSum> = Vec::new();
        let mut group_of_sum: Map<&Linear, usize> = Map::default();
        for (arg, &image) in exact.terms.args(formula).iter().zip(images) {
            let Some(values) = self.0.get(arg) else {
                parts.push(image);
                continue;
            };
            if let Some(&known) = group_of_sum.get(&values.sum) {
                groups[known].values = groups[known].values.joined(op, values);
                groups[known].count += 1;
            } else {
                group_of_sum.insert(&values.sum, groups.len());
                groups.push(SameSum { position: parts.len(), values: values.clone(), count: 1 });
                parts.push(image);
            }
        }
        for group in groups.iter().filter(|group| group.count > 1) {
            parts[group.position] = group.values.formula(exact)?;
        }
        // The whole junction then speaks of one sum.
        if parts.len() == 1
            && let Some(group) = groups.pop()
        {
            self.0.insert(formula, group.values);
        }
        Ok(junction(exact.terms, op, parts))
    }
}
