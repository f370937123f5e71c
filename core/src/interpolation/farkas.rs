//! Partial interpolants of the lemmas of arithmetic.

use super::layout::{MIXED_TERM, Place};
use super::resolution::Interpolator;
use super::{Labelling, Partition};
use crate::budget::Stop;
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, Op, TermId, Theory};

/// `form ≤ 0`, or `form < 0`.
#[derive(Clone, Default)]
struct Inequality {
    form: Linear,
    strict: bool,
}

impl Inequality {
    fn add(&mut self, other: &Self) {
        self.form = self.form.plus(&Number::ONE, &other.form);
        self.strict |= other.strict;
    }
}

/// A weighted constraint, dealt out among partitions.
struct Constraint {
    shares: Vec<(Partition, Inequality)>,
    /// What joins the sum at a cut that separates the shares: with the first share inside, and with it outside.
    bridge: Option<[Linear; 2]>,
}

impl Interpolator<'_> {
    /// The sum of what lies inside the cut.
    pub(super) fn farkas(&mut self, weights: &[(Literal, Number)]) -> Result<Vec<TermId>, Stop> {
        let constraints = weights.iter().map(|(literal, weight)| self.constraint(!*literal, weight));
        let constraints = constraints.collect::<Result<Vec<_>, _>>()?;
        if matches!(self.rewriter.language, Theory::To | Theory::Idl) {
            return Ok(self.span.cuts().map(|cut| self.paths(&constraints, cut)).collect());
        }
        let mut sums: Map<Partition, Inequality> = Map::default();
        // One partition can have thousands of shares, so they are put in order only once.
        for (partition, share) in constraints.iter().flat_map(|constraint| &constraint.shares) {
            let sum = sums.entry(*partition).or_default();
            sum.form.monomials.extend_from_slice(&share.form.monomials);
            sum.form.constant += &share.form.constant;
            sum.strict |= share.strict;
        }
        for Inequality { form, .. } in sums.values_mut() {
            *form = Linear::collect(std::mem::take(&mut form.monomials), form.constant.clone());
        }
        // The lemma may have room to spare. Giving it to its first partition weakens every sum that includes that one.
        if self.layout.labelling == Labelling::First {
            let spare = sums.values().fold(Number::ZERO, |total, sum| &total + &sum.form.constant);
            let slack = Inequality { strict: spare.is_positive(), form: Linear::constant(-&spare) };
            sums.entry(Partition::new(self.span.positions().start)).or_default().add(&slack);
        }
        let mixed: Vec<_> = constraints.iter().filter(|constraint| constraint.bridge.is_some()).collect();
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let mut sum = sums.remove(&cut).unwrap_or_default();
            if !sum.form.is_constant() || !sum.form.constant.is_zero() || sum.strict {
                sums.entry(self.layout.tree.parent(cut)).or_default().add(&sum);
            }
            for bridge in mixed.iter().filter_map(|constraint| self.bridge(constraint, cut)) {
                sum.form = sum.form.plus(&Number::ONE, bridge);
            }
            partials.push(self.atom(sum));
        }
        Ok(partials)
    }

    /// The sum's leaves are still as they were written.
    fn atom(&mut self, sum: Inequality) -> TermId {
        let atom = self.rewriter.compare(sum.form, sum.strict);
        self.rewriter.normalise(atom)
    }

    fn bridge<'c>(&self, constraint: &'c Constraint, cut: Partition) -> Option<&'c Linear> {
        let inside = |share: &(Partition, _)| self.is_inside(cut, share.0);
        let first = inside(&constraint.shares[0]);
        let bridge =
            constraint.bridge.as_ref().filter(|_| constraint.shares.iter().any(|share| inside(share) != first));
        bridge.map(|bridge| &bridge[usize::from(!first)])
    }

    /// For orders and differences the lemma is a cycle, and the one sum would be no difference. So each path that
    /// runs inside the cut is summed apart, as in the paper's appendix.
    fn paths(&mut self, constraints: &[Constraint], cut: Partition) -> TermId {
        let mut paths: Vec<Inequality> = Vec::new();
        for constraint in constraints {
            let mut path =
                Inequality { form: self.bridge(constraint, cut).cloned().unwrap_or_default(), strict: false };
            constraint.shares.iter().filter(|share| self.is_inside(cut, share.0)).for_each(|share| path.add(&share.1));
            let local: Vec<_> = path.form.keys().filter(|&leaf| !self.is_shared(leaf, cut)).collect();
            let meets = |other: &mut Inequality| local.iter().any(|&leaf| other.form.coefficient(leaf).is_some());
            paths.extract_if(.., meets).for_each(|other| path.add(&other));
            paths.push(path);
        }
        let atoms: Vec<_> = paths.into_iter().map(|path| self.atom(path)).collect();
        self.rewriter.and(&atoms)
    }

    fn constraint(&mut self, literal: Literal, weight: &Number) -> Result<Constraint, Stop> {
        let atom = literal.atom();
        let (form, strict) = self.rewriter.terms.constraint(literal, !self.rewriter.language.is_dense());
        let weak = |form: Linear, weight: &Number| Inequality { form: form.scaled(weight), strict: false };
        Ok(match &*self.place(atom)? {
            Place::Whole(home) => {
                Constraint { shares: vec![(*home, Inequality { form: form.scaled(weight), strict })], bridge: None }
            }
            Place::Sides([first, second]) => {
                let [a, b] = self.rewriter.terms.unpack(atom).map(|side| self.rewriter.terms.linear(side));
                let x = Linear::leaf(self.value_variable(atom)).scaled(weight);
                let shares = vec![(*first, weak(a, weight)), (*second, weak(b, &-weight))];
                Constraint { shares, bridge: Some([x.clone().negated(), x]) }
            }
            Place::Summands(summands) => {
                let signed = if literal.is_positive() { weight.clone() } else { -weight };
                let mut shares: Vec<_> =
                    summands.iter().map(|(home, sum)| (*home, weak(sum.clone(), &signed))).collect();
                let homes = shares.iter().map(|share| share.0);
                let top =
                    homes.reduce(|a, b| self.layout.tree.common_ancestor(a, b)).unwrap_or(self.layout.tree.root());
                shares.push((top, Inequality { form: Linear::constant(&form.constant * weight), strict }));
                let (x, scale) = self.sum_variable(atom);
                let x = Linear::leaf(x).scaled(&-&(&scale * &signed));
                Constraint { shares, bridge: Some([x.clone(), x]) }
            }
        })
    }

    /// `a = b ∨ a < b ∨ b < a` for a mixed equality. The two bounds on the inside's term leave room for it, and if they
    /// leave room for one value only, that value is on the inside's side of the separator.
    pub(super) fn trichotomy(&mut self, equality: TermId) -> Result<Vec<TermId>, Stop> {
        let Place::Sides(homes) = *self.place(equality)? else { return Err(MIXED_TERM) };
        let [a, b] = self.rewriter.terms.unpack(equality);
        let [less, greater] = [[a, b], [b, a]].map(|args| self.rewriter.terms.apply(Op::Lt, &args));
        let Place::Summands(summands) = &*self.place(less)? else { return Err(MIXED_TERM) };
        let ((low, scale), (high, _)) = (self.sum_variable(less), self.sum_variable(greater));
        let room = Linear::leaf(low).plus(&Number::ONE, &Linear::leaf(high));
        let mut windows = Vec::new();
        for (side, summand, sign) in [(a, &summands[0].1, Number::ONE), (b, &summands[1].1, Number::MINUS_ONE)] {
            let value = self.rewriter.terms.linear(side).plus(&sign, &Linear::leaf(low).scaled(&scale).minus(summand));
            let value = self.rewriter.terms.sum(&value, self.rewriter.terms.sort(side));
            let value = self.rewriter.normalise(value);
            let tight = [self.rewriter.compare(room.clone(), false), self.separator(equality, value)];
            let cases = [self.rewriter.compare(room.clone(), true), self.rewriter.and(&tight)];
            let formula = self.rewriter.or(&cases);
            windows.push(self.window(&room, Number::ZERO, formula));
        }
        let partial = |cut| match homes.map(|home| self.is_inside(cut, home)) {
            [true, false] => windows[0],
            [false, true] => windows[1],
            [both, _] => TermId::from_bool(!both),
        };
        Ok(self.span.cuts().map(partial).collect())
    }
}
