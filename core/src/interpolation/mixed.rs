//! Mixed literals: what stands for them in partial interpolants, and how resolution removes it.
//!
//! At a cut that separates `a` (inside) from `b`, with a *variable* `x` and a *separator* `P` of the atom's own:
//!
//! | literal     | inside | outside     |
//! |-------------|--------|-------------|
//! | `a = b`     | `a = x`| `x = b`     |
//! | `a ≠ b`     | `P(a)` | `¬P(b)`     |
//! | `a + b ≤ 0` | `a ≤ x`| `x + b ≤ 0` |
//!
//! Resolution on an equality puts one partial interpolant, as a predicate of `x`, for `P` in the other. On a comparison
//! it gives `∃x. I1 ∧ I2`. That needs no general quantifier elimination, because `x` occurs only in *windows*: a
//! window `(s, k, F)` is a formula `F` that is true if `s < -k`, false if `s > 0`, and monotone in the variables of `s`.

use std::collections::hash_map::Entry;

use super::resolution::Interpolator;
use crate::budget::Stop;
use crate::terms::{Linear, Map, Number, Op, SortId, TermId};

/// By term: a bit for each mixed atom whose variable or separator may occur in it.
#[derive(Default)]
pub(super) struct Masks(Vec<u64>);

fn bit(atom: u32) -> u64 {
    1 << (atom.wrapping_mul(0x9e37_79b9) >> 26)
}

struct Window {
    sum: Linear,
    width: Number,
    formula: TermId,
    /// For a plain comparison of the sum with 0, whether it is strict.
    plain: Option<bool>,
}

impl Interpolator<'_> {
    /// The variable of a mixed equality.
    pub(super) fn value_variable(&mut self, atom: TermId) -> TermId {
        let sort = self.rewriter.terms.sort(self.rewriter.terms.args(atom)[0]);
        self.rewriter.terms.make(Op::Variable(atom.0), &[], sort)
    }

    /// The variable of a mixed comparison, and a scale: the inside's summands are bounded by their product.
    pub(super) fn sum_variable(&mut self, atom: TermId) -> (TermId, Number) {
        let (form, _) = self.rewriter.terms.inequality(atom, true);
        let sort = if self.rewriter.terms.is_integral(&form) { SortId::INT } else { SortId::REAL };
        (
            self.rewriter.terms.make(Op::Variable(atom.0), &[], sort),
            if form.is_constant() { Number::ONE } else { form.content() },
        )
    }

    pub(super) fn separator(&mut self, atom: TermId, term: TermId) -> TermId {
        let term = self.rewriter.argument(term);
        self.rewriter.terms.apply(Op::Separator(atom.0), &[term])
    }

    pub(super) fn window(&mut self, sum: &Linear, width: Number, formula: TermId) -> TermId {
        let terms = &mut self.rewriter.terms;
        let is_bound = |leaf| matches!(terms.op(leaf), Op::Variable(atom) if terms.op(TermId(atom)) != Op::Eq);
        if !sum.keys().any(is_bound) || terms.args(formula).is_empty() && !matches!(terms.op(formula), Op::Apply(_)) {
            return formula;
        }
        let args = [terms.sum(sum, SortId::REAL), terms.numeral(width, SortId::REAL), formula];
        terms.apply(Op::Window, &args)
    }

    fn may_mention(&mut self, term: TermId, atom: TermId) -> bool {
        let (terms, masks) = (&self.rewriter.terms, &mut self.masks.0);
        for new in (masks.len()..=term.index()).map(TermId::new) {
            let own = if let Op::Variable(atom) | Op::Separator(atom) = terms.op(new) { bit(atom) } else { 0 };
            masks.push(terms.args(new).iter().fold(own, |mask, arg| mask | masks[arg.index()]));
        }
        masks[term.index()] & bit(atom.0) != 0
    }

    /// Rebuilds `root`, with `image` in place of each outermost subterm for which it gives one. Only subterms that may
    /// mention the atom's variable or separator are looked at.
    fn replace(
        &mut self,
        root: TermId,
        atom: TermId,
        mut image: impl FnMut(&mut Self, TermId) -> Result<Option<TermId>, Stop>,
    ) -> Result<TermId, Stop> {
        if !self.may_mention(root, atom) {
            return Ok(root);
        }
        let (mut done, mut stack) = (Map::default(), vec![(root, false)]);
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                let old = self.rewriter.terms.args(term);
                let args: Vec<_> = old.iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
                self.budget.spend(1 + args.len() as u64 / 8)?;
                let new = match self.rewriter.terms.op(term) {
                    _ if args == old => term,
                    Op::Window => {
                        let width = self.rewriter.terms.linear(args[1]).constant;
                        self.window(&self.rewriter.terms.linear(args[0]), width, args[2])
                    }
                    _ => self.rewriter.rebuild(term, &args),
                };
                done.insert(term, new);
            } else if let Entry::Vacant(entry) = done.entry(term) {
                if let Some(new) = image(self, term)? {
                    entry.insert(new);
                } else {
                    stack.push((term, true));
                    let args = self
                        .rewriter
                        .terms
                        .args(term)
                        .iter()
                        .filter(|arg| self.masks.0[arg.index()] & bit(atom.0) != 0);
                    stack.extend(args.map(|&arg| (arg, false)));
                }
            }
        }
        Ok(done[&root])
    }

    fn substitute(&mut self, root: TermId, atom: TermId, value: TermId) -> Result<TermId, Stop> {
        self.replace(root, atom, |this, term| {
            Ok((this.rewriter.terms.op(term) == Op::Variable(atom.0)).then_some(value))
        })
    }

    /// The partial interpolant of the resolvent of a clause with the mixed atom and a clause with its negation.
    pub(super) fn eliminate(&mut self, atom: TermId, positive: TermId, negative: TermId) -> Result<TermId, Stop> {
        if self.rewriter.terms.op(atom) == Op::Eq {
            return self.replace(positive, atom, |this, term| match this.rewriter.terms.op(term) {
                Op::Separator(own) if own == atom.0 => {
                    this.substitute(negative, atom, this.rewriter.terms.args(term)[0]).map(Some)
                }
                _ => Ok(None),
            });
        }
        let (x, _) = self.sum_variable(atom);
        self.replace(positive, atom, |this, outer| {
            let Some(outer) = this.as_window(outer, x) else { return Ok(None) };
            let replaced = this.replace(negative, atom, |this, inner| {
                this.as_window(inner, x).map(|inner| this.overlap(atom, x, &outer, &inner)).transpose()
            });
            replaced.map(Some)
        })
    }

    fn as_window(&self, formula: TermId, x: TermId) -> Option<Window> {
        let terms = &self.rewriter.terms;
        let literal = terms.signed_atom(formula);
        let window = match terms.op(literal.atom()) {
            Op::Window => {
                let [sum, width, formula] = terms.unpack(formula);
                Window { sum: terms.linear(sum), width: terms.linear(width).constant, formula, plain: None }
            }
            Op::Le | Op::Lt => {
                let (sum, strict) = terms.constraint(literal, !self.rewriter.language.is_dense());
                Window { sum, width: Number::ZERO, formula, plain: Some(strict) }
            }
            _ => return None,
        };
        window.sum.coefficient(x).is_some().then_some(window)
    }

    /// `∃x. a ∧ b`, where one window bounds `x` from above and the other from below.
    fn overlap(&mut self, atom: TermId, x: TermId, a: &Window, b: &Window) -> Result<TermId, Stop> {
        let slope = |window: &Window| window.sum.coefficient(x).expect("it is a window of x").clone();
        let is_discrete = self.rewriter.is_discrete(&Linear::leaf(x));
        let is_exact = |window: &Window| slope(window).is_unit() && self.rewriter.is_discrete(&window.sum);
        // The edge of `a` is where `x` is tried, so let it be the simpler one.
        let cost = |window: &Window| (window.plain.is_none(), !is_exact(window), &window.width / &slope(window).abs());
        let (a, b) = if cost(a) <= cost(b) { (a, b) } else { (b, a) };
        if slope(a).is_positive() == slope(b).is_positive() || !(is_discrete || a.width.is_zero() && b.width.is_zero())
        {
            return Err(Stop::Incomplete("a cut mixes integers and reals across partitions"));
        }
        let (slope_a, slope_b) = (slope(a).abs(), slope(b).abs());
        let sum = a.sum.clone().scaled(&slope_b).plus(&slope_a, &b.sum);
        if let (Some(strict_a), Some(strict_b)) = (a.plain, b.plain)
            && (!is_discrete || is_exact(a))
        {
            return Ok(self.rewriter.compare(sum, strict_a || strict_b));
        }
        // With `y = ±x`, the window `a` ends at `y = edge`.
        let sign = &slope(a) / &slope_a;
        let edge = Linear::leaf(x).scaled(&sign).plus(&(&Number::MINUS_ONE / &slope_a), &a.sum);
        let (mut cases, mut width) = (Vec::new(), &(&a.width * &slope_b) + &(&b.width * &slope_a));
        let (last, tries) = if is_discrete {
            if a.plain.is_none() || !is_exact(a) {
                width += &(&slope_a * &slope_b);
            }
            let last = match a.plain {
                Some(true) => self.rewriter.floor(&edge.negated()).negated().shifted(&Number::MINUS_ONE),
                _ => self.rewriter.floor(&edge),
            };
            let depth = if a.plain.is_some() { Number::ZERO } else { &(&a.width / &slope_a).floor() + &Number::ONE };
            (last, depth.to_i64().unwrap_or(i64::MAX))
        } else {
            cases.push(self.rewriter.compare(sum.clone(), true));
            (edge, 0)
        };
        for step in 0..=tries {
            self.budget.spend(4)?;
            let value = last.clone().shifted(&Number::from(-step)).scaled(&sign);
            let value = self.rewriter.terms.sum(&value, self.rewriter.terms.sort(x));
            let own =
                if is_discrete && a.plain.is_some() { TermId::TRUE } else { self.substitute(a.formula, atom, value)? };
            let other = self.substitute(b.formula, atom, value)?;
            cases.push(self.rewriter.and(&[own, other]));
        }
        let formula = self.rewriter.or(&cases);
        Ok(self.window(&sum, width, formula))
    }
}
