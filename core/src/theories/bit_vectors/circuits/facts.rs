//! Linear reasoning about bits. A bit's *indicator* is `(ite bit 1 0)`.

use super::circuit::Circuit;
use super::gates::{constant, is_constant};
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
    pub(super) fn turned(self) -> Self {
        Self { form: self.form.negated(), is_mirrored: !self.is_mirrored, ..self }
    }
}

/// Facts with weights.
pub(super) type Sum = Vec<(Fact, Number)>;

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
    pub(super) lemmas: &'a mut CircuitProofs,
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

pub(super) fn negated(sum: &Sum) -> Sum {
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

    /// The last literal of a rule.
    pub(super) fn conclusion(&mut self, rule: BitVectorRule) -> Fact {
        let (step, clause) = self.instance(rule);
        self.fact(clause[clause.len() - 1], step)
    }

    pub(super) fn fact(&self, literal: Literal, step: StepId) -> Fact {
        Fact { literal, step, form: self.terms.constraint(literal, true).0, is_mirrored: false }
    }

    /// The equality, with its form turned so that it has `leaf` positively.
    pub(super) fn solved_for(&self, leaf: TermId, fact: Fact) -> Fact {
        if fact.form.coefficient(leaf).is_some_and(Number::is_negative) { fact.turned() } else { fact }
    }

    /// The steps that define these gates.
    pub(super) fn meanings(&mut self, gates: &[TermId]) -> Vec<StepId> {
        let mut steps = Vec::new();
        for &gate in gates {
            for (case, clause) in (0..).zip(definition(self.terms, gate)) {
                steps.push(self.builder.leaf(Rule::Definition(gate, case), clause));
            }
        }
        steps
    }

    /// That an indicator is 1 if its atom has the `value` true, or else 0.
    pub(super) fn indicated(&mut self, indicator: TermId, value: bool) -> Fact {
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
        if !self.lemmas.bounds.contains_key(&leaf) {
            let (bit, sides) =
                (Literal::new(self.terms.args(leaf)[0], true), [[self.integer(0), leaf], [leaf, self.integer(1)]]);
            let bounds = sides.map(|sides| {
                let goal = Literal::new(self.terms.apply(Op::Le, &sides), true);
                let [set, clear] = [bit, !bit].map(|given| self.farkas(Some(goal), Vec::new(), &[given]));
                let step = self.builder.resolve(set, [(bit, clear)]);
                self.fact(goal, step)
            });
            self.lemmas.bounds.insert(leaf, bounds);
        }
        self.lemmas.bounds[&leaf][usize::from(upper)].clone()
    }

    /// The form with indicators in the place of each number that has a definition, and the definitions that were added.
    pub(super) fn in_bits(&mut self, form: &Linear) -> (Linear, Sum) {
        let mut added = Vec::new();
        for (leaf, factor) in &form.monomials {
            added.extend(self.definition(*leaf).map(|fact| (fact, -factor)));
        }
        let forms = added.iter().map(|(fact, weight)| (&fact.form, weight.clone()));
        (total(forms.chain([(form, Number::ONE)])), added)
    }

    /// Proves `goal`, or a contradiction. Its negation and the facts must add up to a form that is positive if the
    /// `given` literals hold, whatever the other bits are. Inequalities with negative weights are left out.
    pub(super) fn farkas(&mut self, goal: Option<Literal>, mut facts: Sum, given: &[Literal]) -> StepId {
        facts.retain(|(fact, weight)| weight.is_positive() || self.terms.op(fact.literal.atom()) == Op::Eq);
        let (denial, is_strict) = goal.map(|goal| self.terms.constraint(!goal, true)).unwrap_or_default();
        let is_false = denial.constant.is_positive() || (is_strict && denial.constant.is_zero());
        let mut weights = Vec::from_iter(goal.map(|goal| (goal, Number::ONE)));
        if denial.is_constant() && is_false {
            return self.builder.leaf(Rule::Farkas(weights), Vec::from_iter(goal));
        }
        if denial.is_constant() {
            weights.clear();
        }
        let forms = facts.iter().map(|(fact, weight)| (&fact.form, weight.clone()));
        let sum = total(forms.chain(weights.iter().map(|_| (&denial, Number::ONE))));
        let (rest, mut definitions) = self.in_bits(&sum);
        facts.append(&mut definitions);
        let values: Map<_, _> = given.iter().map(|literal| (literal.atom(), literal.is_positive())).collect();
        for (leaf, factor) in rest.monomials {
            facts.push(match values.get(&self.terms.args(leaf)[0]) {
                Some(&value) => (self.indicated(leaf, value), -&factor),
                None => (self.bound(leaf, factor.is_negative()), factor.abs()),
            });
        }
        for (fact, weight) in &facts {
            weights.push((!fact.literal, if fact.is_mirrored { -weight } else { weight.clone() }));
        }
        debug_assert!({
            let forms: Vec<_> = weights.iter().map(|(literal, _)| self.terms.constraint(!*literal, true).0).collect();
            let sum = total(forms.iter().zip(weights.iter().map(|entry| entry.1.clone())));
            sum.is_constant() && sum.constant.is_positive()
        });
        let clause = weights.iter().map(|entry| entry.0).collect();
        let lemma = self.builder.leaf(Rule::Farkas(weights), clause);
        self.builder.resolve(lemma, facts.iter().map(|(fact, _)| (fact.literal, fact.step)))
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
        let cases = self.meanings(&[literal.atom()])[0];
        let step = self.builder.resolve(cases, links);
        Fact { literal, step, form: self.terms.difference(left, right), is_mirrored: right < left }
    }

    /// Proves that two terms are equal, where the facts add up to their difference as [`Self::farkas`] needs it.
    pub(super) fn equate(&mut self, sides: [TermId; 2], facts: &Sum, given: &[Literal]) -> Fact {
        self.by_trichotomy(sides, |this, goal, sign| {
            this.farkas(Some(goal), if sign > 0 { facts.clone() } else { negated(facts) }, given)
        })
    }

    /// The same for `form = 0`, unless that says nothing.
    pub(super) fn vanish(&mut self, form: Linear, facts: &Sum, given: &[Literal]) -> Option<Fact> {
        let sides = (form != Linear::default()).then(|| self.terms.sides(form, SortId::INT))?;
        Some(self.equate(sides, facts, given))
    }

    /// Proves `form = 0` in each case of the `bits` that the clauses and the `given` literals allow, from the facts that
    /// `reasons` gives for the case.
    pub(super) fn vanish_by_cases(
        &mut self,
        form: Linear,
        (clauses, given, bits): (&[StepId], &[Literal], &[Literal]),
        mut reasons: impl FnMut(&mut Self, &[Literal]) -> Sum,
    ) -> Option<Fact> {
        let sides = (form != Linear::default()).then(|| self.terms.sides(form, SortId::INT))?;
        let step = self.by_cases(clauses, given, bits, &mut |this, case| {
            let facts = reasons(this, case);
            this.equate(sides, &facts, case).step
        });
        let (literal, form) =
            (Literal::equal(self.terms, sides[0], sides[1]), self.terms.difference(sides[0], sides[1]));
        Some(Fact { literal, step, form, is_mirrored: sides[1] < sides[0] })
    }

    /// A search over a few `bits`. `conclude` gets the true literals of each case that the clauses allow.
    pub(super) fn by_cases(
        &mut self,
        clauses: &[StepId],
        given: &[Literal],
        bits: &[Literal],
        conclude: &mut dyn FnMut(&mut Self, &[Literal]) -> StepId,
    ) -> StepId {
        let mut trail: Vec<_> = given.iter().copied().filter(|&literal| !is_constant(literal)).collect();
        let mut is_true: Set<_> = trail.iter().copied().chain([constant(true)]).collect();
        let mut links = Vec::new();
        let conflict = 'search: loop {
            let known = links.len();
            for &step in clauses {
                let mut open = self.builder.clause(step).iter().filter(|&&literal| !is_true.contains(&!literal));
                match (open.next().copied(), open.next()) {
                    (None, _) => break 'search Some(step),
                    (Some(last), None) if is_true.insert(last) => links.push((last, step)),
                    _ => {}
                }
            }
            if links.len() == known {
                break None;
            }
        };
        trail.extend(links.iter().map(|link| link.0));
        let open = bits.iter().copied().find(|&bit| !is_true.contains(&bit) && !is_true.contains(&!bit));
        let step = match (conflict, open) {
            (Some(step), _) => step,
            (None, None) => conclude(self, &trail),
            (None, Some(bit)) => {
                let [set, clear] =
                    [bit, !bit].map(|case| self.by_cases(clauses, &[&trail[..], &[case]].concat(), bits, conclude));
                self.builder.resolve(set, [(bit, clear)])
            }
        };
        self.builder.resolve(step, links.into_iter().rev())
    }
}
