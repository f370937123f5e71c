//! The lemmas that give an operator its meaning, a little more of it each time that a model violates it.

use super::bit_lemmas::BitLemma;
use super::rules::BitVectorRule;
use super::slices::Slices;
use super::values::value_of;
use crate::budget::{Budget, Stop};
use crate::options::Heuristic;
use crate::proof::Literal;
use crate::terms::{Interval, Linear, Map, Number, Op, SortId, TermId, Terms, View, WordOp};
use crate::theories::Axiom;
use crate::theories::model::{Candidate, Refinement};
use crate::theories::nonlinear::rules::NonlinearRule;

#[derive(Default)]
pub(super) struct Meanings {
    /// By application: how many models have violated it.
    violations: Map<TermId, u32>,
    /// The terms without symbols, with their literals.
    constants: Map<TermId, TermId>,
    slices: Slices,
}

impl Meanings {
    /// Takes note of a new term, after its arguments.
    pub(super) fn meet(&mut self, terms: &mut Terms, term: TermId) {
        self.slices.note_term(terms, term);
        if terms.is_bit_vector(term)
            && let Some(op) = terms.bit_vector_op(term)
        {
            let args: Vec<_> = terms.args(term).iter().map(|arg| *self.constants.get(arg).unwrap_or(arg)).collect();
            self.constants.extend(terms.fold_bit_vector(op, &args).map(|literal| (term, literal)));
        }
    }

    pub(super) fn has_been_violated(&self, application: TermId) -> bool {
        self.violations.contains_key(&application)
    }

    /// Adds rules that the model violates, or that lead to such, for the applications that it gets wrong.
    pub(super) fn refine(
        &mut self,
        candidate: &mut Candidate,
        violated: &[TermId],
        rules: &mut Vec<BitVectorRule>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for &t in violated {
            let count = self.violations.entry(t).or_default();
            *count += 1;
            let (count, known) = (*count, rules.len());
            if count == 1 {
                self.define(candidate, t, rules, budget);
            }
            if rules[known..].iter().all(|rule| candidate.has(rule.clone())) {
                self.deepen(candidate, t, rules, budget);
            }
        }
        for slice in
            self.slices.carry_out_plans(&mut candidate.ground.terms, &candidate.strategy.views, rules, budget)?
        {
            self.define(candidate, slice, rules, budget);
        }
        Ok(())
    }

    /// The first lemmas of an application.
    fn define(&mut self, candidate: &mut Candidate, t: TermId, rules: &mut Vec<BitVectorRule>, budget: &Budget) {
        use WordOp::*;
        let terms = &mut candidate.ground.terms;
        let Some(op) = terms.bit_vector_op(t) else { return };
        let args = terms.args(t).to_vec();
        let parameters = match op {
            Mul | Umulo | Smulo => 0..2,
            Udiv | Urem | Sdiv | Srem | Smod | Shl | Lshr | Ashr => 1..2,
            _ => 0..0,
        };
        for position in parameters {
            if let Some(&literal) = self.constants.get(&args[position]) {
                return self.pin(candidate, t, position, literal, rules, budget);
            }
        }
        match op {
            Nand | Nor | Xnor | Comp | Repeat(_) | RotateLeft(_) | RotateRight(_) | Shl | Lshr | Ashr => {
                rules.push(BitVectorRule::Expand { t });
            }
            And => rules.extend((0..3).map(|clause| BitVectorRule::Mask { t, clause })),
            Or | Xor => {
                let (both, wraps) = (terms.bit_vector(And, &args), terms.numeral(Number::ZERO, SortId::INT));
                rules.push(BitVectorRule::Value { t, view: View::Unsigned, wraps });
                rules.extend((0..3).map(|clause| BitVectorRule::Mask { t: both, clause }));
            }
            Extract(..) if self.slices.prefers_slices(args[0]) => self.slices.plan_definitions(terms, t),
            _ if varying_argument(terms, t).is_some() => {}
            Umulo | Smulo => rules.extend([true, false].map(|holds| BitVectorRule::Predicate { t, holds })),
            _ => define_by_value(candidate, t, rules, budget),
        }
    }

    /// More lemmas, for an application that its first ones do not determine.
    fn deepen(&mut self, candidate: &mut Candidate, t: TermId, rules: &mut Vec<BitVectorRule>, budget: &Budget) {
        if let Some(position) = varying_argument(&candidate.ground.terms, t) {
            let arg = candidate.ground.terms.args(t)[position];
            let width = candidate.ground.terms.width(arg);
            let mut value = value_of(candidate, arg);
            if matches!(candidate.ground.terms.bit_vector_op(t), Some(WordOp::Shl | WordOp::Lshr | WordOp::Ashr)) {
                value = value.min(i64::from(width).into());
            }
            let literal = candidate.ground.terms.bit_vector_literal(&value, width);
            self.pin(candidate, t, position, literal, rules, budget);
        } else if candidate.ground.terms.bit_vector_op(t) == Some(WordOp::And) {
            let cuts = self.cuts_of_mask(candidate, t);
            self.slices.plan_cuts(t, cuts);
        }
    }

    /// Defines `t` for the case that one of its arguments is `literal`. Congruence does the rest.
    fn pin(
        &mut self,
        candidate: &mut Candidate,
        t: TermId,
        position: usize,
        literal: TermId,
        rules: &mut Vec<BitVectorRule>,
        budget: &Budget,
    ) {
        let terms = &mut candidate.ground.terms;
        let mut args = terms.args(t).to_vec();
        let (view, arg) =
            (candidate.strategy.views.of(terms, literal), std::mem::replace(&mut args[position], literal));
        let equality = Literal::equal(terms, arg, literal).atom();
        rules.push(BitVectorRule::Equality { t: equality, view, holds: false });
        let pinned = terms.with_args(t, &args);
        self.define(candidate, pinned, rules, budget);
    }

    /// Where to cut a `bvand`: where a constant mask changes, or else around a bit that the model gets wrong.
    fn cuts_of_mask(&mut self, candidate: &mut Candidate, t: TermId) -> Vec<u32> {
        let (args, width) = (candidate.ground.terms.unpack::<2>(t), candidate.ground.terms.width(t));
        let mut cuts = Vec::new();
        for arg in args {
            match candidate.ground.terms.bits(*self.constants.get(&arg).unwrap_or(&arg)) {
                Some(mask) => cuts.extend((1..width).filter(|&at| mask.bit(at) != mask.bit(at - 1))),
                None => cuts.extend(self.slices.joints(&candidate.ground.terms, arg)),
            }
        }
        if cuts.iter().all(|&at| self.slices.is_cut(t, at)) {
            let [a, b, both] = [args[0], args[1], t].map(|vector| value_of(candidate, vector));
            let wrong = (0..width).rev().find(|&at| both.bit(at) != (a.bit(at) && b.bit(at)));
            cuts.extend(wrong.into_iter().flat_map(|at| [at, at + 1]));
        }
        cuts
    }
}

/// The position of the argument that keeps a product, a division or a shift from being linear.
pub(super) fn varying_argument(terms: &Terms, t: TermId) -> Option<usize> {
    use WordOp::*;
    let varies = |position: usize| terms.bits(terms.args(t)[position]).is_none();
    match terms.bit_vector_op(t)? {
        Mul | Umulo | Smulo => (varies(0) && varies(1)).then_some(1),
        Udiv | Urem | Sdiv | Srem | Smod | Shl | Lshr | Ashr => varies(1).then_some(1),
        _ => None,
    }
}

/// `N(t)` is its value, less as many times 2^w as it has to be.
fn define_by_value(candidate: &mut Candidate, t: TermId, rules: &mut Vec<BitVectorRule>, budget: &Budget) {
    let terms = &mut candidate.ground.terms;
    let is_extract = matches!(terms.bit_vector_op(t), Some(WordOp::Extract(..)));
    let (view, width) =
        (candidate.strategy.views.of(terms, if is_extract { terms.args(t)[0] } else { t }), terms.width(t));
    let Some(value) = terms.bit_vector_value(t, view) else { return };
    let (modulus, half) = (Number::power_of_two(width), Number::power_of_two(width - 1));
    // A factor such as 2^w − 1 is better taken for −1.
    let form = terms.linear(value);
    let multiple = |(leaf, factor): &(TermId, Number)| (*leaf, (&(factor + &half) - &Number::ONE).high_bits(width));
    let whole = Linear::collect(form.monomials.iter().map(multiple).collect(), Number::ZERO);
    let above_min = form.plus(&-&modulus, &whole).shifted(&-&view.min(width));
    let mut wraps = Vec::new();
    if let Some(cases) = quotients(terms, &above_min, width)
        && cases.end().saturating_sub(*cases.start()) < budget.options().theories.most_wrap_cases
        && budget.allows(Heuristic::WrapCases)
    {
        wraps.extend(cases.map(|case| whole.clone().shifted(&case.into())));
    }
    if wraps.is_empty() {
        let args = [terms.sum(&above_min, SortId::INT), terms.numeral(modulus, SortId::INT)];
        wraps = vec![whole.plus(&Number::ONE, &Linear::leaf(terms.apply(Op::Div, &args))), whole];
    }
    rules.extend(wraps.iter().map(|wraps| BitVectorRule::Value { t, view, wraps: terms.sum(wraps, SortId::INT) }));
}

/// What the form, divided by 2^width and rounded down, can be.
fn quotients(terms: &Terms, form: &Linear, width: u32) -> Option<std::ops::RangeInclusive<i64>> {
    let Interval { low, high } = Interval::of_sum(form, |leaf| interval(terms, leaf))?;
    Some(low.high_bits(width).to_i64()?..=high.high_bits(width).to_i64()?)
}

/// Bounds a division by a variable by its dividend, and a remainder by its divisor too. Trying each divisor in turn would
/// show that, but a width has too many.
pub(super) fn bound_division(terms: &mut Terms, t: TermId, refinement: &mut Refinement, budget: &Budget) {
    use WordOp::*;
    let Some(op @ (Udiv | Urem | Srem | Smod)) = terms.bit_vector_op(t) else { return };
    if varying_argument(terms, t).is_none() || !budget.allows(Heuristic::DivisionBounds) {
        return;
    }
    if let Udiv | Urem = op {
        refinement.derived.push(Axiom::Bits(BitLemma::BelowDividend { t }));
    }
    if op != Udiv {
        bound_by_divisor(terms, t, if op == Urem { View::Unsigned } else { View::Signed }, refinement);
    }
}

/// Ties a remainder to `mod` of the numbers, of which arithmetic learns only that it is below the divisor.
fn bound_by_divisor(terms: &mut Terms, t: TermId, view: View, refinement: &mut Refinement) {
    let value = terms.bit_vector_value(t, view).expect("a remainder has a value");
    let wraps = terms.numeral(Number::ZERO, SortId::INT);
    refinement.add(BitVectorRule::Value { t, view, wraps });
    for remainder in terms.subterms_unless(&[value], |term| terms.is_bit_vector(term)) {
        if terms.op(remainder) == Op::Mod {
            let quotient = terms.apply(Op::Div, &terms.unpack::<2>(remainder));
            refinement.add(NonlinearRule::Division { t: quotient, clause: 1 });
            refinement.add(NonlinearRule::Division { t: quotient, clause: 2 });
        }
    }
}

/// The values of a leaf in the value of an operator, as far as the widths of bit-vectors bound them.
fn interval(terms: &Terms, leaf: TermId) -> Option<Interval> {
    let of = |term| terms.bit_vector_interval(&terms.linear(term));
    match (terms.op(leaf), terms.args(leaf)) {
        (Op::Div, &[dividend, _]) => {
            let (divisor, Interval { low, high }) = (terms.divisor(leaf).filter(|it| it.is_positive())?, of(dividend)?);
            Some(Interval { low: low.div_euclid(divisor), high: high.div_euclid(divisor) })
        }
        _ => of(leaf),
    }
}
