//! Bit-vectors that differ by their form, such as one base with two different offsets, and sums of offsets.
//!
//! A memory of bytes compares each address `p + i` with each `p + j`. Arithmetic would go through the ways in which the
//! two can wrap around, for each pair, in every search. As a lemma that costs nothing until a certificate needs it.

use super::modular::LinearCombination;
use super::rules::BitVectorRule;
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::terms::{Linear, Map, Number, SortId, TermId, Terms, Theory, View, WordOp};
use crate::theories::{DerivedLemma, Extensions, Instance};

const VIEW: View = View::Unsigned;

/// The base and the offset, if the term adds a literal to something else, or subtracts one from it.
pub(super) fn split_offset(terms: &Terms, term: TermId) -> Option<(TermId, Number)> {
    let (op, &[a, b]) = (terms.bit_vector_op(term)?, terms.args(term)) else { return None };
    match (op, terms.bits(a), terms.bits(b)) {
        (WordOp::Add, None, Some(offset)) => Some((a, offset.clone())),
        (WordOp::Add, Some(offset), None) => Some((b, offset.clone())),
        (WordOp::Sub, None, Some(offset)) => Some((a, (-offset).low_bits(terms.width(term)))),
        _ => None,
    }
}

/// Any other term has the offset 0.
pub(super) fn base_and_offset(terms: &Terms, term: TermId) -> (TermId, Number) {
    split_offset(terms, term).unwrap_or((term, Number::ZERO))
}

impl Terms {
    /// The base of `inner`, plus the offsets of both sums.
    pub(super) fn merged_offsets(&mut self, outer: TermId, inner: TermId) -> TermId {
        let ((_, first), (base, second)) = (base_and_offset(self, outer), base_and_offset(self, inner));
        let offset = self.bit_vector_literal(&(&first + &second), self.width(base));
        self.bit_vector(WordOp::Add, &[base, offset])
    }
}

/// The base below a nest of offsets, and their sum.
fn innermost_base(terms: &Terms, term: TermId) -> (TermId, Number) {
    let (mut base, mut sum) = (term, Number::ZERO);
    while let Some((inner, offset)) = split_offset(terms, base) {
        (base, sum) = (inner, &sum + &offset);
    }
    (base, sum.low_bits(terms.width(term)))
}

/// Whether two terms have one base and different offsets.
pub(super) fn are_apart(terms: &Terms, a: TermId, b: TermId) -> bool {
    let [(a_base, a_offset), (b_base, b_offset)] = [a, b].map(|term| innermost_base(terms, term));
    a_base == b_base && a_offset != b_offset
}

/// By nest of offsets: the step that equates it with its base under one offset.
#[derive(Default)]
struct FlattenedNests(Map<TermId, StepId>);

/// Proves `a ≠ b`, for terms that [`are_apart`].
pub(super) fn prove_apart(
    builder: &mut ProofBuilder<Instance>,
    terms: &mut Terms,
    [a, b]: [TermId; 2],
    proved: &mut Extensions,
    budget: &mut Budget,
) -> Result<StepId, Stop> {
    if base_and_offset(terms, a).0 == base_and_offset(terms, b).0 {
        return Ok(OffsetProver { cases: proved.get(), builder, terms }.apart(a, b));
    }
    let mut links = Vec::new();
    let mut flatten = |side| -> Result<TermId, Stop> {
        let (base, offset) = innermost_base(terms, side);
        if base_and_offset(terms, side).0 == base {
            return Ok(side);
        }
        let offset = terms.bit_vector_literal(&offset, terms.width(side));
        let flat = terms.bit_vector(WordOp::Add, &[base, offset]);
        let equality = Literal::equal(terms, side, flat);
        if !proved.get::<FlattenedNests>().0.contains_key(&side) {
            let lemma = LinearCombination { premises: Vec::new(), conclusion: equality.atom() };
            let step = lemma.derive(builder, terms, Theory::SmtLib, proved, budget)?;
            proved.get::<FlattenedNests>().0.insert(side, step);
        }
        links.push((equality, proved.get::<FlattenedNests>().0[&side]));
        Ok(flat)
    };
    let (flat_a, flat_b) = (flatten(a)?, flatten(b)?);
    let differ = OffsetProver { cases: proved.get(), builder, terms }.apart(flat_a, flat_b);
    links.push((!Literal::equal(terms, flat_a, flat_b), differ));
    let mut path = vec![flat_a, a, b, flat_b];
    path.dedup();
    let transitivity = builder.transitivity(terms, path);
    Ok(builder.resolve(transitivity, links))
}

/// By sum: the equations for its number if it does not wrap around and if it does, and a step that proves one of them.
#[derive(Default)]
struct WrapCases(Map<TermId, ([Literal; 2], StepId)>);

struct OffsetProver<'a> {
    cases: &'a mut WrapCases,
    builder: &'a mut ProofBuilder<Instance>,
    terms: &'a mut Terms,
}

impl OffsetProver<'_> {
    /// Proves `a ≠ b`, for different offsets that are directly on one base.
    fn apart(&mut self, a: TermId, b: TermId) -> StepId {
        let t = Literal::equal(self.terms, a, b).atom();
        let (numbers_are_equal, clause) = self.instance(BitVectorRule::Equality { t, view: VIEW, holds: true });
        let same_number = clause[1];
        let (base, _) = base_and_offset(self.terms, a);
        let (a, b) = if b == base { (b, a) } else { (a, b) };
        let differ = if a == base {
            self.in_each_case(b, |this, equation| this.contradiction(&[same_number], &[(b, equation)]))
        } else {
            self.in_each_case(a, |this, first| {
                this.in_each_case(b, |this, second| this.contradiction(&[same_number], &[(a, first), (b, second)]))
            })
        };
        self.builder.resolve(differ, [(same_number, numbers_are_equal)])
    }

    fn instance(&mut self, rule: BitVectorRule) -> (StepId, Vec<Literal>) {
        let clause = rule.literals(self.terms);
        (self.builder.leaf(Rule::Axiom(rule.into()), clause.clone()), clause)
    }

    /// Joins the steps with which `deny` denies the two equations for the number of a sum.
    fn in_each_case(&mut self, sum: TermId, mut deny: impl FnMut(&mut Self, Literal) -> StepId) -> StepId {
        let (equations, step) = self.wrap_cases(sum);
        let denials = equations.map(|equation| (!equation, deny(self, equation)));
        self.builder.resolve(step, denials)
    }

    fn wrap_cases(&mut self, sum: TermId) -> ([Literal; 2], StepId) {
        if let Some(&known) = self.cases.0.get(&sum) {
            return known;
        }
        let least_wraps: i64 = if self.terms.bit_vector_op(sum) == Some(WordOp::Sub) { -1 } else { 0 };
        let [(plain, plain_clause), (wrapped, wrapped_clause)] = [least_wraps, least_wraps + 1].map(|wraps| {
            let wraps = self.terms.numeral(Number::from(wraps), SortId::INT);
            self.instance(BitVectorRule::Value { t: sum, view: VIEW, wraps })
        });
        let (base, _) = base_and_offset(self.terms, sum);
        let plain = self.discharge(plain, !plain_clause[0], BitVectorRule::Range { t: base, view: VIEW, upper: false });
        let wrapped =
            self.discharge(wrapped, !wrapped_clause[1], BitVectorRule::Range { t: base, view: VIEW, upper: true });
        // The sum is at most the greatest number, or else at least the modulus.
        let (fits, overflows) = (!plain_clause[1], !wrapped_clause[0]);
        let one_of_both = self.sum_is_false([fits, overflows]);
        let step = self.builder.resolve(one_of_both, [(!fits, plain), (!overflows, wrapped)]);
        let cases = ([plain_clause[2], wrapped_clause[2]], step);
        self.cases.0.insert(sum, cases);
        cases
    }

    /// Takes out of a step a condition that follows from the range of the base.
    fn discharge(&mut self, step: StepId, condition: Literal, range: BitVectorRule) -> StepId {
        let (range, clause) = self.instance(range);
        let implication = self.sum_is_false([!clause[0], condition]);
        self.builder.resolve(step, [(condition, implication), (clause[0], range)])
    }

    /// The clause of two comparisons whose negations add up to a false one.
    fn sum_is_false(&mut self, clause: [Literal; 2]) -> StepId {
        self.builder.leaf(Rule::Farkas(clause.map(|literal| (literal, Number::ONE)).into()), clause.into())
    }

    /// Adds to a form the multiple of each equation that cancels the number of its term. Returns the constant that is
    /// left, and the denial of each equation with its weight.
    fn cancel(&mut self, mut total: Linear, equations: &[(TermId, Literal)]) -> (Number, Vec<(Literal, Number)>) {
        let mut weights = Vec::new();
        for &(term, equation) in equations {
            let number = self.terms.number_of_bit_vector(term, VIEW);
            let (form, _) = self.terms.constraint(equation, true);
            let [wanted, own] = [&total, &form].map(|form| form.coefficient(number).expect("both have the number"));
            let weight = -&(wanted / own);
            total = total.plus(&weight, &form);
            weights.push((!equation, weight));
        }
        debug_assert!(total.is_constant());
        (total.constant, weights)
    }

    /// Denies some premises together with the equations, which turn their sum into a false statement about a constant.
    fn contradiction(&mut self, premises: &[Literal], equations: &[(TermId, Literal)]) -> StepId {
        let mut total = Linear::default();
        for &premise in premises {
            total = total.plus(&Number::ONE, &self.terms.constraint(premise, true).0);
        }
        let (constant, mut weights) = self.cancel(total, equations);
        weights.extend(premises.iter().map(|&premise| (!premise, Number::ONE)));
        // Only a sum of equalities can come out negative.
        if constant.is_negative() {
            weights.iter_mut().for_each(|(_, weight)| *weight = -&*weight);
        }
        let clause = weights.iter().map(|&(literal, _)| literal).collect();
        self.builder.leaf(Rule::Farkas(weights), clause)
    }
}
