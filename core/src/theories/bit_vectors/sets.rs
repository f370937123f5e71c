//! Merges the formulas that all speak of one sum of bit-vectors into the set of values that they allow it.
//!
//! A proof goes through the ways in which a sum can wrap around, and so does its interpolant: `j − i = 1 ∨ j − i = 1 − 2^w`.
//! Where the values repeat with the period 2^w, one formula in bit-vectors says it all: `j = i + 1`.

use super::exact::{Exact, TooWide};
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

impl ValueSet {
    fn with_runs(&self, mut runs: Vec<Interval>) -> Self {
        for run in &mut runs {
            (run.low, run.high) = ((&run.low).max(&self.range.low).clone(), (&run.high).min(&self.range.high).clone());
        }
        runs.retain(|run| run.low <= run.high);
        runs.sort_by(|a, b| a.low.cmp(&b.low));
        runs.dedup_by(|next, kept| {
            let touches = next.low <= &kept.high + &Number::ONE;
            if touches && kept.high < next.high {
                kept.high = next.high.clone();
            }
            touches
        });
        Self { sum: self.sum.clone(), range: self.range.clone(), runs }
    }

    fn complement(&self) -> Self {
        let lows = [self.range.low.clone()].into_iter().chain(self.runs.iter().map(|run| &run.high + &Number::ONE));
        let highs = self.runs.iter().map(|run| &run.low - &Number::ONE).chain([self.range.high.clone()]);
        self.with_runs(lows.zip(highs).map(|(low, high)| Interval { low, high }).collect())
    }

    fn joined(&self, op: Op, other: &Self) -> Self {
        match op {
            Op::Or => self.with_runs([&self.runs[..], &other.runs].concat()),
            _ => self.complement().joined(Op::Or, &other.complement()).complement(),
        }
    }

    /// The longest run, if the values are just those that are congruent to one of its own.
    fn period(&self, width: u32) -> Option<&Interval> {
        let modulus = Number::power_of_two(width);
        let run = self.runs.iter().max_by_key(|run| &run.high - &run.low)?;
        let first = (&self.range.low - &run.high).high_bits(width).to_i64()?;
        let last = (&self.range.high - &run.low).high_bits(width).to_i64()?;
        if last.saturating_sub(first) > self.runs.len() as i64 + 2 {
            return None;
        }
        let copy = |turns: i64| {
            let offset = &modulus * &turns.into();
            Interval { low: &run.low + &offset, high: &run.high + &offset }
        };
        (self.with_runs((first..=last).map(copy).collect()).runs == self.runs).then_some(run)
    }

    /// One atom, if the values repeat with the width of the sum's bit-vectors.
    fn modular(&self, exact: &mut Exact) -> Option<TermId> {
        let widths =
            self.sum.keys().filter_map(|leaf| Some(exact.terms.width(exact.terms.bit_vector_of_number(leaf)?.0)));
        let width = widths.max()?;
        if self.sum.monomials.len() == 1 {
            return None;
        }
        let others = self.complement();
        let choices = [(self, Op::Eq, WordOp::Ule), (&others, Op::Distinct, WordOp::Ugt)].into_iter();
        let choices = choices.filter_map(|(values, equality, order)| Some((values.period(width)?, equality, order)));
        let (run, equality, order) = choices.min_by_key(|(run, ..)| &run.high - &run.low)?;
        let (above, length) = (self.sum.clone().shifted(&-&run.low), &run.high - &run.low);
        if !length.is_zero() {
            let sides = [exact.bit_vector(&above, width), exact.terms.bit_vector_literal(&length, width)];
            return (length < View::Unsigned.max(width)).then(|| exact.terms.bit_vector(order, &sides));
        }
        let (left, right) = above.monomials.into_iter().partition(|monomial| monomial.1.is_positive());
        let mut left = Linear { monomials: left, constant: Number::ZERO };
        let mut right = Linear { monomials: right, constant: View::Signed.wrap(&above.constant, width) }.negated();
        if right.constant.is_negative() && !right.is_constant() {
            (left, right) = (right.clone().shifted(&-&right.constant), left.shifted(&-&right.constant));
        }
        let sides = [left, right].map(|side| exact.bit_vector(&side, width));
        Some(exact.terms.apply(equality, &sides))
    }

    /// The shortest formula that is found for these values.
    fn formula(&self, exact: &mut Exact) -> Result<TermId, TooWide> {
        if let Some(atom) = self.modular(exact) {
            return Ok(atom);
        }
        let others = self.complement();
        let is_direct = self.atoms() <= others.atoms();
        let (values, outer, inner) = if is_direct { (self, Op::Or, Op::And) } else { (&others, Op::And, Op::Or) };
        let mut cases = Vec::new();
        for Interval { low, high } in &values.runs {
            let ends = match (low == high, is_direct) {
                (true, true) => vec![(Op::Eq, low)],
                (true, false) => vec![(Op::Distinct, low)],
                (false, true) => vec![(Op::Ge, low), (Op::Le, high)],
                (false, false) => vec![(Op::Lt, low), (Op::Gt, high)],
            };
            let atoms = ends.into_iter().map(|(op, end)| self.atom(exact, op, end)).collect::<Result<_, _>>()?;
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
    fn atoms(&self) -> usize {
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

/// By formula: the values that it allows, if it speaks of one sum.
#[derive(Default)]
pub(super) struct Sets(Map<TermId, ValueSet>);

impl Sets {
    pub(super) fn of(&self, formula: TermId) -> Option<&ValueSet> {
        self.0.get(&formula)
    }

    /// Notes that the atom says `form op 0`.
    pub(super) fn record(&mut self, exact: &Exact, atom: TermId, op: Op, form: &Linear) {
        let Some((_, first)) = form.monomials.first() else { return };
        let is_mirrored = first.is_negative();
        let mut sum = if is_mirrored { form.clone().negated() } else { form.clone() };
        let end = -&std::mem::take(&mut sum.constant);
        let none = ValueSet { range: exact.interval(&sum), sum, runs: Vec::new() };
        let is_downward = matches!(op, Op::Le | Op::Gt) != is_mirrored;
        let run = match op {
            Op::Eq | Op::Distinct => Interval { low: end.clone(), high: end },
            _ if is_downward => Interval { low: none.range.low.clone(), high: end },
            _ => Interval { low: end, high: none.range.high.clone() },
        };
        let values = none.with_runs(vec![run]);
        self.0.insert(atom, if matches!(op, Op::Distinct | Op::Lt | Op::Gt) { values.complement() } else { values });
    }

    /// The same, and the atom's image, if its bit-vectors are one bit-vector with different offsets.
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
        let values = ValueSet { range: exact.interval(&sum), sum, runs: Vec::new() }.with_runs(runs);
        let values = if matches!(op, Op::Distinct | Op::Lt | Op::Gt) { values.complement() } else { values };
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
        // For each sum: the position of its part, its values, and whether several arguments speak of it.
        let (mut groups, mut positions) = (Vec::<(usize, ValueSet, bool)>::new(), Map::default());
        for (arg, &image) in exact.terms.args(formula).iter().zip(images) {
            if let Some(values) = self.0.get(arg) {
                let position = *positions.entry(&values.sum).or_insert(groups.len());
                if let Some(group) = groups.get_mut(position) {
                    (group.1, group.2) = (group.1.joined(op, values), true);
                    continue;
                }
                groups.push((parts.len(), values.clone(), false));
            }
            parts.push(image);
        }
        for (position, values, _) in groups.iter().filter(|group| group.2) {
            parts[*position] = values.formula(exact)?;
        }
        if let (1, Some((_, values, _))) = (parts.len(), groups.pop()) {
            self.0.insert(formula, values);
        }
        Ok(junction(exact.terms, op, parts))
    }
}
