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
    fn weak(form: Linear) -> Self {
        Self { form, strict: false }
    }

    fn add(&mut self, other: &Self) {
        self.form = self.form.plus(&Number::ONE, &other.form);
        self.strict |= other.strict;
    }

    /// Whether adding it changes nothing.
    fn is_neutral(&self) -> bool {
        self.form.is_constant() && self.form.constant.is_zero() && !self.strict
    }
}

/// A premise of a Farkas lemma, times its coefficient, and split among partitions.
struct SplitPremise {
    /// They add up to the premise.
    shares: Vec<(Partition, Inequality)>,
    /// For a mixed premise: the multiple of its variable that joins the sum at a cut which separates the shares. The
    /// first is for a cut with the first share inside, and the second for one with it outside.
    variable: Option<[Linear; 2]>,
}

impl Interpolator<'_> {
    /// At each cut, the sum of the premises and shares that lie inside it.
    pub(super) fn farkas(&mut self, coefficients: &[(Literal, Number)]) -> Result<Vec<TermId>, Stop> {
        let mut premises = Vec::new();
        for (literal, coefficient) in coefficients {
            premises.push(self.split_premise(!*literal, coefficient)?);
        }
        if matches!(self.rewriter.language, Theory::To | Theory::Idl) {
            return self.span.cuts().map(|cut| self.sums_of_paths(&premises, cut)).collect();
        }

        let mut sums = sums_by_partition(&premises);
        // The lemma may have room to spare. Giving it to its first partition weakens every sum that includes that one.
        if self.layout.labelling == Labelling::First {
            let spare = sums.values().fold(Number::ZERO, |total, sum| &total + &sum.form.constant);
            let slack = Inequality { strict: spare.is_positive(), form: Linear::constant(-&spare) };
            sums.entry(Partition::new(self.span.positions().start)).or_default().add(&slack);
        }

        // The cuts are in post-order, so each has got the sums of its children by its turn.
        let mixed: Vec<_> = premises.iter().filter(|premise| premise.variable.is_some()).collect();
        let mut partials = Vec::new();
        for cut in self.span.cuts() {
            let mut sum = sums.remove(&cut).unwrap_or_default();
            if !sum.is_neutral() {
                sums.entry(self.layout.tree.parent(cut)).or_default().add(&sum);
            }
            for variable in mixed.iter().filter_map(|premise| self.variable_at(premise, cut)) {
                sum.form = sum.form.plus(&Number::ONE, variable);
            }
            partials.push(self.normal_literal(sum));
        }
        Ok(partials)
    }

    fn normal_literal(&mut self, sum: Inequality) -> TermId {
        // The sum's leaves are still as they were written.
        let literal = self.rewriter.compare(sum.form, sum.strict);
        self.rewriter.normalise(literal)
    }

    /// What a premise adds to the sum beside its shares, if it is mixed at this cut.
    fn variable_at<'p>(&self, premise: &'p SplitPremise, cut: Partition) -> Option<&'p Linear> {
        let [if_inside, if_outside] = premise.variable.as_ref()?;
        let is_first_inside = self.is_inside(cut, premise.shares[0].0);
        if premise.shares.iter().all(|&(home, _)| self.is_inside(cut, home) == is_first_inside) {
            return None;
        }
        Some(if is_first_inside { if_inside } else { if_outside })
    }

    /// For orders and differences the lemma is a cycle, and the one sum would be no difference. So each path that
    /// runs inside the cut is summed apart, as in the paper's appendix.
    fn sums_of_paths(&mut self, premises: &[SplitPremise], cut: Partition) -> Result<TermId, Stop> {
        let mut paths: Vec<Inequality> = Vec::new();
        for premise in premises {
            let mut path = Inequality::weak(self.variable_at(premise, cut).cloned().unwrap_or_default());
            for (home, share) in &premise.shares {
                if self.is_inside(cut, *home) {
                    path.add(share);
                }
            }
            if path.is_neutral() {
                continue;
            }
            // Paths that meet at a local leaf become one.
            self.budget.spend(paths.len() as u64 / 64)?;
            let local_leaves: Vec<_> = path.form.keys().filter(|&leaf| !self.is_shared(leaf, cut)).collect();
            let meets =
                |other: &mut Inequality| local_leaves.iter().any(|&leaf| other.form.coefficient(leaf).is_some());
            for other in paths.extract_if(.., meets) {
                path.add(&other);
            }
            paths.push(path);
        }
        let literals: Vec<_> = paths.into_iter().map(|path| self.normal_literal(path)).collect();
        Ok(self.rewriter.and(&literals))
    }

    fn split_premise(&mut self, literal: Literal, coefficient: &Number) -> Result<SplitPremise, Stop> {
        let atom = literal.atom();
        let (form, strict) = self.rewriter.terms.constraint(literal, !self.rewriter.language.is_dense());
        Ok(match &*self.place(atom)? {
            Place::Whole(home) => {
                let share = Inequality { form: form.scaled(coefficient), strict };
                SplitPremise { shares: vec![(*home, share)], variable: None }
            }
            // `a - b` is `(a - x) + (x - b)`.
            Place::Sides([first, second]) => {
                let [a, b] = self.rewriter.terms.unpack(atom).map(|side| self.rewriter.terms.linear(side));
                let (a, b) = (a.scaled(coefficient), b.scaled(&-coefficient));
                let x = Linear::leaf(self.value_variable(atom)).scaled(coefficient);
                let shares = vec![(*first, Inequality::weak(a)), (*second, Inequality::weak(b))];
                SplitPremise { shares, variable: Some([x.clone().negated(), x]) }
            }
            // The constant goes where the summands meet, and the variable bounds those that are inside the cut.
            Place::Summands(summands) => {
                let (tree, signed) =
                    (&self.layout.tree, if literal.is_positive() { coefficient.clone() } else { -coefficient });
                let mut shares = Vec::new();
                for (home, summand) in summands {
                    shares.push((*home, Inequality::weak(summand.clone().scaled(&signed))));
                }
                let homes = summands.iter().map(|(home, _)| *home);
                let top = homes.reduce(|a, b| tree.common_ancestor(a, b)).unwrap_or(tree.root());
                shares.push((top, Inequality { form: Linear::constant(&form.constant * coefficient), strict }));
                let (x, scale) = self.sum_variable(atom);
                let x = Linear::leaf(x).scaled(&-&(&scale * &signed));
                SplitPremise { shares, variable: Some([x.clone(), x]) }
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
        let (of_less, scale) = self.sum_variable(less);
        let (of_greater, _) = self.sum_variable(greater);
        // This is negative if there is room for several values, and zero if for one.
        let gap = Linear::leaf(of_less).plus(&Number::ONE, &Linear::leaf(of_greater));
        let bound = Linear::leaf(of_less).scaled(&scale);

        let a_at_bound = self.rewriter.terms.linear(a).plus(&Number::ONE, &bound.minus(&summands[0].1));
        let if_a_is_inside = self.room_or_separated(equality, &gap, &a_at_bound);
        let b_at_bound = self.rewriter.terms.linear(b).minus(&bound.minus(&summands[1].1));
        let if_b_is_inside = self.room_or_separated(equality, &gap, &b_at_bound);
        let partial = |cut| match homes.map(|home| self.is_inside(cut, home)) {
            [true, false] => if_a_is_inside,
            [false, true] => if_b_is_inside,
            [true, true] => TermId::FALSE,
            [false, false] => TermId::TRUE,
        };
        Ok(self.span.cuts().map(partial).collect())
    }

    /// The window `gap < 0 ∨ (gap ≤ 0 ∧ P(value))`, where `P` is the equality's separator.
    fn room_or_separated(&mut self, equality: TermId, gap: &Linear, value: &Linear) -> TermId {
        let terms = &mut self.rewriter.terms;
        let value = terms.sum(value, terms.sort(terms.args(equality)[0]));
        let value = self.rewriter.normalise(value);
        let one_value = [self.rewriter.compare(gap.clone(), false), self.separator(equality, value)];
        let cases = [self.rewriter.compare(gap.clone(), true), self.rewriter.and(&one_value)];
        let formula = self.rewriter.or(&cases);
        self.window(gap, Number::ZERO, formula)
    }
}

fn sums_by_partition(premises: &[SplitPremise]) -> Map<Partition, Inequality> {
    let mut sums: Map<Partition, Inequality> = Map::default();
    // One partition can have thousands of shares, so their monomials are put in order only once.
    for (partition, share) in premises.iter().flat_map(|premise| &premise.shares) {
        let sum = sums.entry(*partition).or_default();
        sum.form.monomials.extend_from_slice(&share.form.monomials);
        sum.form.constant += &share.form.constant;
        sum.strict |= share.strict;
    }
    for Inequality { form, .. } in sums.values_mut() {
        *form = Linear::collect(std::mem::take(&mut form.monomials), form.constant.clone());
    }
    sums
}
