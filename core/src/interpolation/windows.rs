//! Resolution on a mixed comparison, which gives `∃x. I1 ∧ I2` for the comparison's variable `x`.
//!
//! That needs no general quantifier elimination, because `x` occurs only in *windows*. The window `(s, k, F)`, which
//! Christ, Hoenicke and Nutz write `LA(s, k, F)`, is a formula `F` that is true if `s < -k`, false if `s > 0`, and
//! monotone in the variables of `s`. So `F` matters only within the `k` values of `s` below 0.

use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::terms::{Linear, Number, Op, SortId, TermId};

struct Window {
    sum: Linear,
    width: Number,
    formula: TermId,
    /// `Le` or `Lt`, if the formula just compares the sum with 0.
    comparison: Option<Op>,
}

impl Window {
    /// The coefficient of a variable that the sum has.
    fn slope(&self, x: TermId) -> &Number {
        self.sum.coefficient(x).expect("it is a window of x")
    }

    /// The value of `±x` at which the sum is 0. The sign is that of the slope, so this is an upper bound.
    fn edge(&self, x: TermId) -> Linear {
        let mut rest = self.sum.clone();
        rest.remove(x);
        rest.scaled(&(&Number::MINUS_ONE / &self.slope(x).abs()))
    }
}

impl Interpolator<'_> {
    /// The term for a window. That is just the formula if it is constant, or if the sum has no variable left.
    pub(super) fn window(&mut self, sum: &Linear, width: Number, formula: TermId) -> TermId {
        let terms = &mut self.rewriter.terms;
        let is_of_comparison = |leaf| matches!(terms.op(leaf), Op::Variable(atom) if terms.op(TermId(atom)) != Op::Eq);
        let is_trivial = terms.args(formula).is_empty() && !terms.is_constant(formula);
        if is_trivial || !sum.keys().any(is_of_comparison) {
            return formula;
        }
        let args = [terms.sum(sum, SortId::REAL), terms.numeral(width, SortId::REAL), formula];
        terms.apply(Op::Window, &args)
    }

    /// Puts for each window of `positive` all of `negative`, and there for each window the overlap of the two.
    pub(super) fn eliminate_comparison(
        &mut self,
        atom: TermId,
        positive: TermId,
        negative: TermId,
    ) -> Result<TermId, Stop> {
        let (x, _) = self.sum_variable(atom);
        self.replace(positive, atom, |this, outer| {
            let Some(outer) = this.as_window(outer, x) else { return Ok(None) };
            let overlaps = this.replace(negative, atom, |this, inner| {
                let Some(inner) = this.as_window(inner, x) else { return Ok(None) };
                Ok(Some(this.overlap(atom, x, &outer, &inner)?))
            })?;
            Ok(Some(overlaps))
        })
    }

    /// The formula as a window, if it is one whose sum has `x`.
    fn as_window(&self, formula: TermId, x: TermId) -> Option<Window> {
        let terms = &self.rewriter.terms;
        let literal = terms.signed_atom(formula);
        let window = match terms.op(literal.atom()) {
            Op::Window => {
                let [sum, width, formula] = terms.unpack(formula);
                Window { sum: terms.linear(sum), width: terms.linear(width).constant, formula, comparison: None }
            }
            Op::Le | Op::Lt => {
                let (sum, strict) = terms.constraint(literal, !self.rewriter.language.is_dense());
                Window { sum, width: Number::ZERO, formula, comparison: Some(if strict { Op::Lt } else { Op::Le }) }
            }
            _ => return None,
        };
        window.sum.coefficient(x).is_some().then_some(window)
    }

    fn has_integer_edge(&self, window: &Window, x: TermId) -> bool {
        window.slope(x).is_unit() && self.rewriter.is_discrete(&window.sum)
    }

    /// `∃x. a ∧ b`, where one window bounds `x` from above and the other from below.
    fn overlap(&mut self, atom: TermId, x: TermId, a: &Window, b: &Window) -> Result<TermId, Stop> {
        // The values at the edge of `a` are tried for `x`, so let it be the simpler one.
        let cost = |window: &Window| {
            let values_inside = &window.width / &window.slope(x).abs();
            (window.comparison.is_none(), !self.has_integer_edge(window, x), values_inside)
        };
        let (a, b) = if cost(a) <= cost(b) { (a, b) } else { (b, a) };
        let is_discrete = self.rewriter.is_discrete(&Linear::leaf(x));
        let are_opposite = a.slope(x).is_positive() != b.slope(x).is_positive();
        let has_width = !a.width.is_zero() || !b.width.is_zero();
        if !are_opposite || (has_width && !is_discrete) {
            return Err(Stop::Incomplete("a cut mixes integers and reals across partitions"));
        }

        // A step of Fourier-Motzkin elimination. For two comparisons it is exact, unless `x` has to be rounded.
        let (slope_a, slope_b) = (a.slope(x).abs(), b.slope(x).abs());
        let sum = a.sum.clone().scaled(&slope_b).plus(&slope_a, &b.sum);
        let is_exact = !is_discrete || (a.comparison.is_some() && self.has_integer_edge(a, x));
        if is_exact && let (Some(op_a), Some(op_b)) = (a.comparison, b.comparison) {
            return Ok(self.rewriter.compare(sum, op_a == Op::Lt || op_b == Op::Lt));
        }

        let mut width = &(&a.width * &slope_b) + &(&b.width * &slope_a);
        if !is_exact {
            width += &(&slope_a * &slope_b);
        }
        let cases = if is_discrete {
            self.integer_cases(atom, x, a, b)?
        } else {
            // Either the windows leave an open interval, or both hold at the edge.
            let has_room = self.rewriter.compare(sum.clone(), true);
            let value = self.value_of(x, a, a.edge(x));
            vec![has_room, self.both_at(atom, [a.formula, b.formula], value)?]
        };
        let formula = self.rewriter.or(&cases);
        Ok(self.window(&sum, width, formula))
    }

    /// That both windows hold, for each integer from the edge of `a` down to the first at which `a` is sure to hold.
    fn integer_cases(&mut self, atom: TermId, x: TermId, a: &Window, b: &Window) -> Result<Vec<TermId>, Stop> {
        let greatest = if a.comparison == Some(Op::Lt) {
            let ceiling = self.rewriter.floor(&a.edge(x).negated()).negated();
            ceiling.shifted(&Number::MINUS_ONE)
        } else {
            self.rewriter.floor(&a.edge(x))
        };
        // A comparison holds at the greatest value already.
        let (formula_a, last_step) = match a.comparison {
            Some(_) => (TermId::TRUE, Number::ZERO),
            None => (a.formula, &(&a.width / &a.slope(x).abs()).floor() + &Number::ONE),
        };
        let mut cases = Vec::new();
        for step in 0..=last_step.to_i64().unwrap_or(i64::MAX) {
            let value = self.value_of(x, a, greatest.clone().shifted(&Number::from(-step)));
            cases.push(self.both_at(atom, [formula_a, b.formula], value)?);
        }
        Ok(cases)
    }

    /// The term for `x`, given the value of `±x` with the sign of the window's slope.
    fn value_of(&mut self, x: TermId, window: &Window, signed_value: Linear) -> TermId {
        let value = if window.slope(x).is_positive() { signed_value } else { signed_value.negated() };
        self.rewriter.terms.sum(&value, self.rewriter.terms.sort(x))
    }

    fn both_at(&mut self, atom: TermId, [a, b]: [TermId; 2], value: TermId) -> Result<TermId, Stop> {
        self.budget.spend(4)?;
        let parts = [self.substitute(a, atom, value)?, self.substitute(b, atom, value)?];
        Ok(self.rewriter.and(&parts))
    }
}
