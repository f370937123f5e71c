//! The rules and the rewriting of interpolants, against every value of short bit-vectors.

use super::apart::are_apart;
use super::bit_lemmas::BitLemma;
use super::restate::restate;
use super::rules::BitVectorRule;
use crate::budget::Budget;
use crate::proof::ProofBuilder;
use crate::rewrite::Rewriter;
use crate::terms::{Map, Number, Op, SortId, Symbol, TermId, Terms, Theory, View, WordOp};
use crate::theories::Strategy;
use crate::theories::{DerivedLemma, Extensions, Instance, normal_forms};

const VIEWS: [View; 2] = [View::Unsigned, View::Signed];

/// Two variables of one width.
struct Pair {
    rewriter: Rewriter,
    width: u32,
    vectors: [TermId; 2],
}

impl Pair {
    fn new(width: u32) -> Self {
        let mut terms = Terms::default();
        let vectors = variables(&mut terms, ["x", "y"], width);
        Self { rewriter: Rewriter::new(terms, Theory::SmtLib, normal_forms()), width, vectors }
    }

    /// The truth value of each formula, for each pair of values.
    fn table(&mut self, formulas: &[TermId]) -> Vec<Vec<bool>> {
        let mut rows = Vec::new();
        for both in 0..1i64 << (2 * self.width) {
            let values = [both, both >> self.width]
                .map(|value| self.rewriter.terms.bit_vector_literal(&value.into(), self.width));
            let mut images = Map::from_iter(self.vectors.into_iter().zip(values));
            let truth = |&formula: &TermId| {
                let closed =
                    self.rewriter.terms.rewrite(formula, &mut images, |terms, term, args| terms.with_args(term, args));
                let value = self.rewriter.normalise(closed);
                assert!([TermId::TRUE, TermId::FALSE].contains(&value));
                value == TermId::TRUE
            };
            rows.push(formulas.iter().map(truth).collect());
        }
        rows
    }
}

fn operators(width: u16) -> Vec<WordOp> {
    use WordOp::*;
    let mut all: Vec<_> = WordOp::NAMES.iter().filter_map(|name| WordOp::named(name)).collect();
    all.extend((0..width).flat_map(|high| (0..=high).map(move |low| Extract(high, low))));
    all.extend((0..3).flat_map(|n| [ZeroExtend(n), SignExtend(n), Repeat(n + 1)]));
    all.extend((0..=u32::from(width)).flat_map(|n| [RotateLeft(n), RotateRight(n)]));
    all
}

/// Every rule that applies to a term.
fn rules(terms: &mut Terms, t: TermId) -> Vec<BitVectorRule> {
    use WordOp::*;
    let (op, width, mut rules) = (terms.bit_vector_op(t), terms.width(t), Vec::new());
    if op.is_some_and(WordOp::is_predicate) {
        return [true, false].map(|holds| BitVectorRule::Predicate { t, holds }).into();
    }
    let views: &[View] = if width > 0 { &VIEWS } else { &[] };
    for &view in views {
        rules.extend([true, false].map(|upper| BitVectorRule::Range { t, view, upper }));
        rules.push(BitVectorRule::Inverse { t, view });
        rules.extend((1..width).map(|cut| BitVectorRule::Split { t, view, cuts: (cut..width).step_by(2).collect() }));
        for wraps in [-1, 0, 1].map(|wraps| terms.numeral(wraps.into(), SortId::INT)) {
            rules.push(BitVectorRule::Convert { t, view, wraps });
            rules.extend(terms.bit_vector_value(t, view).map(|_| BitVectorRule::Value { t, view, wraps }));
        }
    }
    match op {
        Some(And) => rules.extend((0..3).map(|clause| BitVectorRule::Mask { t, clause })),
        Some(Nand | Nor | Xnor | Comp | Repeat(_) | RotateLeft(_) | RotateRight(_) | Shl | Lshr | Ashr) => {
            rules.push(BitVectorRule::Expand { t });
        }
        _ => {}
    }
    for (high, low) in (0..width as u16).flat_map(|high| (0..=high).map(move |low| (high, low))) {
        let t = terms.bit_vector(Extract(high, low), &[t]);
        rules.extend(terms.moved_inwards(t).map(|_| BitVectorRule::Slice { t }));
    }
    rules
}

/// Asserts that the derivation of a lemma proves its clause, or part of it.
pub(super) fn assert_derivable(terms: &mut Terms, lemma: &dyn DerivedLemma) {
    let mut builder = ProofBuilder::new();
    let step =
        lemma.derive(&mut builder, terms, Theory::SmtLib, &mut Extensions::default(), &mut Budget::default()).unwrap();
    let clause = lemma.clause(terms, Theory::SmtLib);
    assert!(builder.clause(step).iter().all(|literal| clause.contains(literal)));
}

/// Variables of one width.
pub(super) fn variables<const N: usize>(terms: &mut Terms, names: [&str; N], width: u32) -> [TermId; N] {
    names.map(|name| {
        let symbol =
            terms.declare(Symbol { name: name.into(), parameters: Vec::new(), result: SortId::bit_vector(width) });
        terms.apply(Op::Apply(symbol), &[])
    })
}

const DIVISIONS: [WordOp; 5] = [WordOp::Udiv, WordOp::Urem, WordOp::Sdiv, WordOp::Srem, WordOp::Smod];

#[test]
fn the_definition_of_each_division_holds_for_every_value_at_widths_1_to_4() {
    for width in 1..=4 {
        let mut pair = Pair::new(width);
        let (terms, vectors) = (&mut pair.rewriter.terms, pair.vectors);
        let definitions = DIVISIONS.map(|op| {
            let t = terms.bit_vector(op, &vectors);
            super::division::definition(terms, t)
        });
        assert!(pair.table(&definitions).concat().into_iter().all(|holds| holds), "at width {width}");
    }
}

#[test]
fn the_lemmas_of_each_division_can_be_derived() {
    for width in [1, 2, 5, 16] {
        let mut terms = Terms::default();
        let [x, y] = variables(&mut terms, ["x", "y"], width);
        let literal = terms.bit_vector_literal(&Number::MINUS_ONE, width);
        for (op, dividend) in DIVISIONS.into_iter().flat_map(|op| [x, y, literal].map(|dividend| (op, dividend))) {
            let t = terms.bit_vector(op, &[dividend, y]);
            assert_derivable(&mut terms, &BitLemma::Division { t });
            if let WordOp::Udiv | WordOp::Urem = op {
                assert_derivable(&mut terms, &BitLemma::BelowDividend { t });
            }
        }
    }
}

#[test]
fn nested_offsets_from_one_base_are_proved_apart() {
    let mut terms = Terms::default();
    let [base] = variables(&mut terms, ["base"], 8);
    let [one, eight] = [1, 8].map(|offset| terms.bit_vector_literal(&offset.into(), 8));
    let below = terms.bit_vector(WordOp::Sub, &[base, eight]);
    let [next, back] = [one, eight].map(|offset| terms.bit_vector(WordOp::Add, &[below, offset]));
    assert!(!are_apart(&terms, base, back));
    for (a, b) in [(base, next), (below, next), (next, back)] {
        assert!(are_apart(&terms, a, b));
        assert_derivable(&mut terms, &BitLemma::Apart { a, b });
    }
}

#[test]
fn each_rule_holds_for_every_value_at_widths_1_to_4() {
    for width in 1..=4 {
        let mut pair = Pair::new(width);
        let (terms, [x, y]) = (&mut pair.rewriter.terms, pair.vectors);
        let equality = terms.apply(Op::Eq, &[x, y]);
        let mut all: Vec<_> = VIEWS
            .iter()
            .flat_map(|&view| [true, false].map(|holds| BitVectorRule::Equality { t: equality, view, holds }))
            .collect();
        let number = terms.number_of_bit_vector(x, View::Signed);
        let mut applications = vec![terms.bit_vector(WordOp::IntToBv(2), &[number])];
        for op in operators(width as u16) {
            let is_unary =
                op.name().is_none() || op.view().is_some() || matches!(op, WordOp::Not | WordOp::Neg | WordOp::Nego);
            applications.push(terms.bit_vector(op, &[x, y][..2 - usize::from(is_unary)]));
            if !matches!(op, WordOp::Shl | WordOp::Lshr | WordOp::Ashr) {
                continue;
            }
            for amount in 0..=i64::from(width) {
                let amount = terms.bit_vector_literal(&amount.into(), width);
                applications.push(terms.bit_vector(op, &[x, amount]));
            }
        }
        all.extend(applications.into_iter().flat_map(|t| rules(terms, t)).collect::<Vec<_>>());
        let formula = |rule: &BitVectorRule| {
            let clause = Instance::BitVector(rule.clone()).clause(terms, Theory::SmtLib).into_iter();
            let literals: Vec<_> = clause
                .map(|it| if it.is_positive() { it.atom() } else { terms.apply(Op::Not, &[it.atom()]) })
                .collect();
            terms.apply(Op::Or, &literals)
        };
        let formulas: Vec<_> = all.iter().map(formula).collect();
        for (values, row) in pair.table(&formulas).into_iter().enumerate() {
            let failed = row.iter().position(|holds| !holds).map(|position| &all[position]);
            assert_eq!(failed, None, "at width {width}, with the bits {values:b}");
        }
    }
}

/// Draws formulas about the numbers of a pair.
struct Draw<'a> {
    pair: &'a mut Pair,
    state: u64,
    /// Whether the atoms are about single bits instead.
    has_bits: bool,
}

impl Draw<'_> {
    fn below(&mut self, bound: u64) -> u64 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) % bound
    }

    fn numeral(&mut self, reach: u64) -> TermId {
        let value = self.below(2 * reach + 1) as i64 - reach as i64;
        self.pair.rewriter.terms.numeral(if value == 0 { Number::ONE } else { value.into() }, SortId::INT)
    }

    fn bit_vector(&mut self) -> TermId {
        let vector = self.pair.vectors[self.below(2) as usize];
        let (op, args) = match self.below(12) {
            kind @ 0..3 => {
                let (base, offset) = (self.bit_vector(), self.below(8) as i64);
                let terms = &mut self.pair.rewriter.terms;
                let offset = terms.bit_vector_literal(&offset.into(), terms.width(base));
                (
                    if kind == 0 { WordOp::Add } else { WordOp::Sub },
                    if kind == 2 { vec![offset, base] } else { vec![base, offset] },
                )
            }
            3 => (WordOp::Not, vec![self.bit_vector()]),
            4 => {
                let (width, cut) = (self.pair.width, self.below(self.pair.width.into()) as u32);
                let (low, end) = if self.below(2) == 0 { (0, cut + 1) } else { (cut, width) };
                return self.pair.rewriter.terms.slice(vector, low, end);
            }
            _ => return vector,
        };
        self.pair.rewriter.terms.bit_vector(op, &args)
    }

    fn number(&mut self, depth: u32) -> TermId {
        let (vector, view) = (self.bit_vector(), VIEWS[usize::from(self.below(4) == 0)]);
        let (op, args) = match if depth == 0 { 0 } else { self.below(12) } {
            0..3 => return self.pair.rewriter.terms.number_of_bit_vector(vector, view),
            3..6 => (Op::Sub, vec![self.number(depth - 1), self.number(depth - 1)]),
            6 => (Op::Add, vec![self.number(depth - 1), self.numeral(9)]),
            7 => (Op::Mul, vec![self.numeral(5), self.number(depth - 1)]),
            8 => (Op::Div, vec![self.number(depth - 1), self.numeral(8)]),
            9 => (Op::Mod, vec![self.number(depth - 1), self.numeral(8)]),
            10 => (Op::Abs, vec![self.number(depth - 1)]),
            _ => (Op::Ite, vec![self.formula(0), self.number(depth - 1), self.numeral(9)]),
        };
        self.pair.rewriter.terms.apply(op, &args)
    }

    fn bit(&mut self) -> TermId {
        let (vector, position) = (self.pair.vectors[self.below(2) as usize], self.below(self.pair.width.into()));
        self.pair.rewriter.terms.has_bit(vector, position as u32).atom()
    }

    fn formula(&mut self, depth: u32) -> TermId {
        let (op, args) = match if depth == 0 { 0 } else { self.below(6) } {
            0 if self.has_bits => match self.below(3) {
                0 => return self.bit(),
                1 => (Op::Not, vec![self.bit()]),
                _ => (Op::Eq, vec![self.bit(), self.bit()]),
            },
            0 => {
                let depth = self.below(3) as u32;
                let sides = vec![self.number(depth), self.numeral(1 << self.pair.width)];
                ([Op::Le, Op::Lt, Op::Ge, Op::Gt, Op::Eq, Op::Distinct][self.below(6) as usize], sides)
            }
            1 => (Op::Not, vec![self.formula(depth - 1)]),
            kind => ([Op::And, Op::Or][kind as usize % 2], (0..3).map(|_| self.formula(depth - 1)).collect()),
        };
        self.pair.rewriter.terms.apply(op, &args)
    }
}

#[test]
fn a_restated_formula_has_no_integer_and_the_same_truth_values() {
    for seed in 0..1200 {
        let mut pair = Pair::new(1 + seed % 3);
        let formula = Draw { pair: &mut pair, state: seed.into(), has_bits: seed >= 600 }.formula(seed / 3 % 3);
        let terms = &mut pair.rewriter.terms;
        let restated = restate(terms, &[formula], &Strategy::default(), &Budget::default()).unwrap()[0];
        assert!(terms.subterms(&[restated]).into_iter().all(|term| terms.sort(term) != SortId::INT), "seed {seed}");
        assert!(pair.table(&[formula, restated]).iter().all(|row| row[0] == row[1]), "seed {seed}");
    }
}

#[test]
fn the_cases_of_a_sum_that_wraps_around_become_one_equation() {
    let mut pair = Pair::new(8);
    let (terms, [x, y]) = (&mut pair.rewriter.terms, pair.vectors);
    let numbers = [y, x].map(|vector| terms.number_of_bit_vector(vector, View::Unsigned));
    let difference = terms.apply(Op::Sub, &numbers);
    let cases = [1, -255].map(|value| {
        let value = terms.numeral(value.into(), SortId::INT);
        terms.apply(Op::Eq, &[difference, value])
    });
    let (formula, one) = (terms.apply(Op::Or, &cases), terms.bit_vector_literal(&Number::ONE, 8));
    let next = terms.bit_vector(WordOp::Add, &[x, one]);
    assert_eq!(
        restate(terms, &[formula], &Strategy::default(), &Budget::default()),
        Ok(vec![terms.apply(Op::Eq, &[y, next])])
    );
}

#[test]
fn that_a_successor_wraps_around_is_said_of_the_bit_vector_itself() {
    let mut pair = Pair::new(8);
    let (terms, [x, _]) = (&mut pair.rewriter.terms, pair.vectors);
    let [one, last] = [1, 255].map(|value| terms.bit_vector_literal(&value.into(), 8));
    let next = terms.bit_vector(WordOp::Add, &[x, one]);
    let numbers = [next, x].map(|vector| terms.number_of_bit_vector(vector, View::Unsigned));
    let formula = terms.apply(Op::Lt, &numbers);
    assert_eq!(
        restate(terms, &[formula], &Strategy::default(), &Budget::default()),
        Ok(vec![terms.apply(Op::Eq, &[x, last])])
    );
}
