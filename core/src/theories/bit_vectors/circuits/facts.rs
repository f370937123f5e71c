//! Linear reasoning about bits. A bit's *indicator* is `(ite bit 1 0)`.

use super::circuit::Circuit;
use super::gates::is_constant;
use crate::proof::{Literal, ProofBuilder, Rule, StepId, definition};
use crate::terms::{Linear, Map, Number, Op, Set, SortId, TermId, Terms, Theory};
use crate::theories::Instance;
use crate::theories::bit_vectors::rules::BitVectorRule;

/// A step that proves a literal of arithmetic, perhaps under conditions.
#[derive(Clone)]
pub(super) struct Fact {
    pub(super) literal: Literal,
    pub(super) step: StepId,
    /// The literal says `form ≤ 0`; an equality says `form = 0`.
    pub(super) form: Linear,
    /// Whether the form of an equality is its right side less its left.
    is_mirrored: bool,
}

impl Fact {
    /// The same equality, with its form negated.
    pub(super) fn mirrored(self) -> Self {
        Self { form: self.form.negated(), is_mirrored: !self.is_mirrored, ..self }
    }
}

/// A linear combination of facts: each with its weight.
pub(super) type Combination = Vec<(Fact, Number)>;

/// What has been proved about circuits in one builder.
#[derive(Default)]
pub(crate) struct CircuitProofs {
    pub(super) circuit: Circuit,
    /// By the number of a bit-vector: that it, less the weighted indicators of the bit-vector's bits, is 0.
    pub(super) definitions: Map<TermId, Fact>,
    /// The bit-vectors of which each slice of one bit has a definition.
    pub(super) sliced: Set<TermId>,
    /// By indicator: its lower and its upper bound.
    bounds: Map<TermId, [Fact; 2]>,
}

pub(super) struct Prover<'a> {
    pub(super) proved: &'a mut CircuitProofs,
    pub(super) builder: &'a mut ProofBuilder<Instance>,
    pub(super) terms: &'a mut Terms,
}

/// The sum of the forms.
pub(super) fn total<'f>(summands: impl IntoIterator<Item = (&'f Linear, Number)>) -> Linear {
    let (mut monomials, mut constant) = (Vec::new(), Number::ZERO);
    for (form, weight) in summands {
        monomials.extend(form.monomials.iter().map(|(leaf, factor)| (*leaf, factor * &weight)));
        constant += &(&form.constant * &weight);
    }
    Linear::collect(monomials, constant)
}

pub(super) fn negated(sum: &Combination) -> Combination {
    sum.iter().map(|(fact, weight)| (fact.clone(), -weight)).collect()
}

impl Prover<'_> {
    pub(super) fn integer(&mut self, value: i64) -> TermId {
        self.terms.numeral(value.into(), SortId::INT)
    }

    pub(super) fn indicator(&mut self, bit: Literal) -> Linear {
        if is_constant(bit) {
            return Linear::constant(i64::from(bit.is_positive()).into());
        }
        let args = [bit.atom(), self.integer(1), self.integer(0)];
        let form = Linear::leaf(self.terms.apply(Op::Ite, &args));
        if bit.is_positive() { form } else { form.negated().shifted(&Number::ONE) }
    }

    /// The number that has these bits.
    pub(super) fn weighted(&mut self, bits: &[Literal]) -> Linear {
        let digits: Vec<_> = bits.iter().map(|&bit| self.indicator(bit)).collect();
        total(digits.iter().zip((0..).map(Number::power_of_two)))
    }

    /// A rule's step, and its clause.
    pub(super) fn instance(&mut self, rule: impl Into<Instance>) -> (StepId, Vec<Literal>) {
        let instance = rule.into();
        let clause = instance.clause(self.terms, Theory::SmtLib);
        (self.builder.leaf(Rule::Axiom(instance), clause.clone()), clause)
    }

    /// The last literal of a rule, as a fact under the conditions before it.
    pub(super) fn conclusion(&mut self, rule: BitVectorRule) -> Fact {
        let (step, clause) = self.instance(rule);
        self.fact(clause[clause.len() - 1], step)
    }

    pub(super) fn fact(&self, literal: Literal, step: StepId) -> Fact {
        Fact { literal, step, form: self.terms.constraint(literal, true).0, is_mirrored: false }
    }

    /// The equality, with its form negated if need be, so that it has `leaf` positively.
    pub(super) fn solved_for(&self, leaf: TermId, fact: Fact) -> Fact {
        if fact.form.coefficient(leaf).is_some_and(Number::is_negative) { fact.mirrored() } else { fact }
    }

    /// The steps that define these gates.
    pub(super) fn defining_clauses(&mut self, gates: &[TermId]) -> Vec<StepId> {
        let mut steps = Vec::new();
        for &gate in gates {
            for (case, clause) in (0..).zip(definition(self.terms, gate)) {
                steps.push(self.builder.leaf(Rule::Definition(gate, case), clause));
            }
        }
        steps
    }

    /// That an indicator is 1 if its atom has the `value` true, or else 0.
    pub(super) fn value_of_indicator(&mut self, indicator: TermId, value: bool) -> Fact {
        let case = u32::from(!value);
        let clause = definition(self.terms, indicator).swap_remove(case as usize);
        let (literal, step) = (clause[1], self.builder.leaf(Rule::Definition(indicator, case), clause));
        self.solved_for(indicator, self.fact(literal, step))
    }

    /// A bound on an indicator or on the number of a bit-vector.
    fn bound(&mut self, leaf: TermId, upper: bool) -> Fact {
        if let Some((t, view)) = self.terms.bit_vector_of_number(leaf) {
            return self.conclusion(BitVectorRule::Range { t, view, upper });
        }
        if !self.proved.bounds.contains_key(&leaf) {
            let (zero, one) = (self.integer(0), self.integer(1));
            let bounds = [[zero, leaf], [leaf, one]].map(|sides| self.prove_bound_of_indicator(leaf, sides));
            self.proved.bounds.insert(leaf, bounds);
        }
        self.proved.bounds[&leaf][usize::from(upper)].clone()
    }

    /// Proves `sides[0] ≤ sides[1]` for each value of the indicator's bit.
    fn prove_bound_of_indicator(&mut self, indicator: TermId, sides: [TermId; 2]) -> Fact {
        let bit = Literal::new(self.terms.args(indicator)[0], true);
        let goal = Literal::new(self.terms.apply(Op::Le, &sides), true);
        let if_set = self.farkas(Some(goal), Vec::new(), &[bit]);
        let if_clear = self.farkas(Some(goal), Vec::new(), &[!bit]);
        let step = self.builder.resolve(if_set, [(bit, if_clear)]);
        self.fact(goal, step)
    }

    /// The form with indicators in the place of each number that has a definition, and the definitions that were added.
    pub(super) fn in_bits(&mut self, form: &Linear) -> (Linear, Combination) {
        let mut added = Vec::new();
        for (leaf, factor) in &form.monomials {
            added.extend(self.definition(*leaf).map(|fact| (fact, -factor)));
        }
        let forms = added.iter().map(|(fact, weight)| (&fact.form, weight.clone()));
        (total(forms.chain([(form, Number::ONE)])), added)
    }

    /// Proves `goal`, or a contradiction. Its negation and the facts must add up to a form that is positive if the
    /// `given` literals hold, whatever the other bits are. Inequalities with negative weights are left out.
    pub(super) fn farkas(&mut self, goal: Option<Literal>, mut facts: Combination, given: &[Literal]) -> StepId {
        facts.retain(|(fact, weight)| weight.is_positive() || self.terms.op(fact.literal.atom()) == Op::Eq);
        // The literals of the Farkas lemma, with their weights.
        let mut weights = Vec::new();
        let mut negated_goal = Linear::default();
        if let Some(goal) = goal {
            let (form, is_strict) = self.terms.constraint(!goal, true);
            if !form.is_constant() {
                weights.push((goal, Number::ONE));
                negated_goal = form;
            } else if form.constant.is_positive() || (is_strict && form.constant.is_zero()) {
                return self.builder.leaf(Rule::Farkas(vec![(goal, Number::ONE)]), vec![goal]);
            }
        }
        let forms = facts.iter().map(|(fact, weight)| (&fact.form, weight.clone()));
        let sum = total(forms.chain([(&negated_goal, Number::ONE)]));
        facts.extend(self.facts_that_cancel(&sum, given));

        for (fact, weight) in &facts {
            weights.push((!fact.literal, if fact.is_mirrored { -weight } else { weight.clone() }));
        }
        debug_assert!(self.is_contradiction(&weights));
        let clause = weights.iter().map(|&(literal, _)| literal).collect();
        let lemma = self.builder.leaf(Rule::Farkas(weights), clause);
        self.builder.resolve(lemma, facts.iter().map(|(fact, _)| (fact.literal, fact.step)))
    }

    /// Facts that leave only a constant of a form: the definitions of its numbers, the values of the `given` bits, and a
    /// bound on each other leaf.
    fn facts_that_cancel(&mut self, form: &Linear, given: &[Literal]) -> Combination {
        let (rest, mut facts) = self.in_bits(form);
        let values: Map<_, _> = given.iter().map(|literal| (literal.atom(), literal.is_positive())).collect();
        for (leaf, factor) in rest.monomials {
            facts.push(match values.get(&self.terms.args(leaf)[0]) {
                Some(&value) => (self.value_of_indicator(leaf, value), -&factor),
                None => (self.bound(leaf, factor.is_negative()), factor.abs()),
            });
        }
        facts
    }

    /// Whether the negations of the literals, with these weights, add up to a positive constant that is at most 0.
    fn is_contradiction(&self, weights: &[(Literal, Number)]) -> bool {
        let forms: Vec<_> = weights.iter().map(|&(literal, _)| self.terms.constraint(!literal, true).0).collect();
        let sum = total(forms.iter().zip(weights.iter().map(|(_, weight)| weight.clone())));
        sum.is_constant() && sum.constant.is_positive()
    }

    /// Proves `left = right`. `deny` proves `¬(left < right)` if it is given -1, and `¬(right < left)` if 1.
    pub(super) fn by_trichotomy(
        &mut self,
        [left, right]: [TermId; 2],
        mut deny: impl FnMut(&mut Self, Literal, i64) -> StepId,
    ) -> Fact {
        let literal = Literal::equal(self.terms, left, right);
        let links = [(left, right, -1), (right, left, 1)].map(|(low, high, sign)| {
            let denial = !Literal::less(self.terms, low, high);
            (denial, deny(self, denial, sign))
        });
        let trichotomy = self.defining_clauses(&[literal.atom()])[0];
        let step = self.builder.resolve(trichotomy, links);
        self.equality_fact([left, right], step)
    }

    /// Proves that two terms are equal, where the facts add up to their difference as [`Self::farkas`] needs it.
    pub(super) fn prove_equal(&mut self, sides: [TermId; 2], facts: &Combination, given: &[Literal]) -> Fact {
        self.by_trichotomy(sides, |this, goal, sign| {
            this.farkas(Some(goal), if sign > 0 { facts.clone() } else { negated(facts) }, given)
        })
    }

    /// The same for `form = 0`, unless that says nothing.
    pub(super) fn prove_zero(&mut self, form: Linear, facts: &Combination, given: &[Literal]) -> Option<Fact> {
        if form == Linear::default() {
            return None;
        }
        let sides = self.terms.sides(form, SortId::INT);
        Some(self.prove_equal(sides, facts, given))
    }

    /// The fact of a step that proves `left = right`.
    pub(super) fn equality_fact(&mut self, [left, right]: [TermId; 2], step: StepId) -> Fact {
        let literal = Literal::equal(self.terms, left, right);
        Fact { literal, step, form: self.terms.difference(left, right), is_mirrored: right < left }
    }
}
