//! Proves of each bit-vector that its number is the weighted sum of the indicators of its bits. That fact is the
//! *definition* of the number.

use super::cases::Cases;
use super::circuit::{Recipe, condition, recipe};
use super::facts::{Combination, Fact, Prover, negated, total};
use super::gates::{Gates, Identity, constant, is_constant};
use crate::proof::{Literal, StepId};
use crate::terms::{Linear, Number, Op, SortId, TermId, View, WordOp};
use crate::theories::bit_vectors::rules::BitVectorRule;
use crate::theories::nonlinear::rules::NonlinearRule;

const UNSIGNED: View = View::Unsigned;

impl Prover<'_> {
    pub(super) fn bits(&self, vector: TermId) -> Vec<Literal> {
        self.proved.circuit.bits[&vector].clone()
    }

    /// The definition of a number. That of a signed one is proved when it is first needed.
    pub(super) fn definition(&mut self, number: TermId) -> Option<Fact> {
        let (t, view) = self.terms.bit_vector_of_number(number)?;
        if view == View::Signed && !self.proved.definitions.contains_key(&number) {
            let bits = self.bits(t);
            let unsigned = self.terms.number_of_bit_vector(t, UNSIGNED);
            let (sign, modulus) = (self.indicator(bits[bits.len() - 1]), Number::power_of_two(bits.len() as u32));
            let digits = self.weighted(&bits).plus(&-&modulus, &sign);
            let rule = |wraps| BitVectorRule::Convert { t, view, wraps };
            self.define_by_wrapping(t, view, (unsigned, digits), Vec::new(), rule);
        }
        self.proved.definitions.get(&number).cloned()
    }

    /// Builds a bit-vector whose parts are defined, and defines it.
    pub(super) fn build(&mut self, t: TermId) {
        let identities = self.proved.circuit.build(self.terms, t);
        let (bits, number) = (self.bits(t), self.terms.number_of_bit_vector(t, UNSIGNED));
        if self.proved.definitions.contains_key(&number) {
            return;
        }
        let facts = self.identities(identities);
        match recipe(self.terms, t) {
            Recipe::Input => self.define_bit_by_bit(t, |this, slice, _, bit| this.define_input(slice, bit)),
            Recipe::Alias(other) => {
                let is_slice = matches!(self.terms.bit_vector_op(t), Some(WordOp::Extract(..)));
                let rule = if is_slice { BitVectorRule::Slice { t } } else { BitVectorRule::Expand { t } };
                self.define_alias(t, other, rule, &bits);
            }
            Recipe::Extract(whole, low) => self.define_extract(t, whole, low),
            Recipe::And => self.define_conjunction(t),
            Recipe::Choice => self.define_choice(t),
            Recipe::Product(added, selector) => self.define_by_value(t, facts, Some([added, selector])),
            Recipe::Value => self.define_by_value(t, facts, None),
        }
    }

    fn define_extract(&mut self, t: TermId, whole: TermId, low: u32) {
        self.define_single_bits(whole);
        self.define_bit_by_bit(t, |this, slice, position, bit| {
            let source = this.terms.slice(whole, low + position, low + position + 1);
            this.define_alias(slice, source, BitVectorRule::Slice { t: slice }, &[bit]);
        });
    }

    /// Each bit of a `bvand` is the `bvand` of the arguments' bits.
    fn define_conjunction(&mut self, t: TermId) {
        let args = self.terms.unpack::<2>(t);
        for arg in args {
            self.define_single_bits(arg);
        }
        self.define_bit_by_bit(t, |this, slice, position, bit| {
            let inputs = args.map(|arg| this.proved.circuit.bits[&arg][position as usize]);
            let of_bits = if slice == t { t } else { this.terms.moved_inwards(slice).expect("the rule applies") };
            this.define_conjunction_of_bits(of_bits, inputs);
            this.define_alias(slice, of_bits, BitVectorRule::Slice { t: slice }, &[bit]);
        });
    }

    /// Defines an application by the rule for its value, given the facts of its adders. `factors` are those of a product.
    fn define_by_value(&mut self, t: TermId, mut facts: Combination, factors: Option<[TermId; 2]>) {
        let value = self.terms.bit_vector_value(t, UNSIGNED).expect("the recipe is for operators with a value");
        if let Some([added, selector]) = factors {
            facts.extend(self.partial_products(value, added, selector));
        }
        let digits = self.weighted(&self.bits(t));
        let rule = |wraps| BitVectorRule::Value { t, view: UNSIGNED, wraps };
        self.define_by_wrapping(t, UNSIGNED, (value, digits), facts, rule);
    }

    /// The identities as facts, each weighted by its column.
    pub(super) fn identities(&mut self, identities: Vec<Identity>) -> Combination {
        let mut facts = Combination::new();
        for identity in &identities {
            facts.extend(self.weighted_identity(identity, &[]));
        }
        facts
    }

    /// Proves an identity under the given literals, unless it says nothing. Also returns the weight of its column.
    pub(super) fn weighted_identity(&mut self, identity: &Identity, given: &[Literal]) -> Option<(Fact, Number)> {
        let (bits, weights): (Vec<Literal>, Vec<i64>) = identity.summands.iter().copied().unzip();
        let indicators: Vec<_> = bits.iter().map(|&bit| self.indicator(bit)).collect();
        let form = total(indicators.iter().zip(weights.into_iter().map(Number::from)));
        let clauses = self.defining_clauses(&identity.gates);
        let fact =
            self.prove_zero_by_cases(form, Cases { bits: &bits, clauses: &clauses, given }, |_, _| Vec::new())?;
        Some((fact, Number::power_of_two(identity.column)))
    }

    /// The number of a bit-vector and the form that says that it has these bits, unless it has a definition.
    fn undefined(&mut self, vector: TermId, bits: &[Literal]) -> Option<(TermId, Linear)> {
        let number = self.terms.number_of_bit_vector(vector, UNSIGNED);
        if self.proved.definitions.contains_key(&number) {
            return None;
        }
        Some((number, Linear::leaf(number).minus(&self.weighted(bits))))
    }

    fn define(&mut self, number: TermId, fact: Option<Fact>) {
        self.proved.definitions.insert(number, fact.expect("a definition has a number in it"));
    }

    /// Defines a number as `digits`, by a rule which says that it is `value − wraps·2^width` if that is in its range. The
    /// facts must add up to `value − digits`, but for a multiple of `2^width`.
    fn define_by_wrapping(
        &mut self,
        t: TermId,
        view: View,
        (value, digits): (TermId, Linear),
        mut facts: Combination,
        rule: impl FnOnce(TermId) -> BitVectorRule,
    ) {
        let forms = facts.iter().map(|(fact, weight)| (&fact.form, -weight));
        let rest = total(forms.chain([(&self.terms.linear(value), Number::ONE), (&digits, Number::MINUS_ONE)]));
        let (multiple, _) = self.in_bits(&rest);
        let wraps = multiple.scaled(&(&Number::ONE / &Number::power_of_two(self.terms.width(t))));
        let wraps = self.terms.sum(&wraps, SortId::INT);
        let (instance, clause) = self.instance(rule(wraps));
        let (not_too_low, not_too_high, equation) = (!clause[0], !clause[1], clause[2]);
        let is_in_range = [
            (not_too_low, self.farkas(Some(not_too_low), negated(&facts), &[])),
            (not_too_high, self.farkas(Some(not_too_high), facts.clone(), &[])),
        ];
        let step = self.builder.resolve(instance, is_in_range);
        let number = self.terms.number_of_bit_vector(t, view);
        facts.push((self.solved_for(number, self.fact(equation, step)), Number::ONE));
        let fact = self.prove_zero(Linear::leaf(number).minus(&digits), &facts, &[]);
        self.define(number, fact);
    }

    /// That the numbers of two bit-vectors are equal, by a step that proves the bit-vectors to be.
    fn same_number(&mut self, vector: TermId, other: TermId, step: StepId) -> Fact {
        let equality = Literal::equal(self.terms, vector, other);
        let fact = self.conclusion(BitVectorRule::Equality { t: equality.atom(), view: UNSIGNED, holds: true });
        let step = self.builder.resolve(fact.step, [(equality, step)]);
        let number = self.terms.number_of_bit_vector(vector, UNSIGNED);
        self.solved_for(number, self.fact(fact.literal, step))
    }

    /// Defines a bit-vector by a rule that equates it with another, which has a definition or is a literal.
    fn define_alias(&mut self, vector: TermId, other: TermId, rule: BitVectorRule, bits: &[Literal]) {
        let Some((number, form)) = self.undefined(vector, bits) else { return };
        let (step, _) = self.instance(rule);
        let facts = vec![(self.same_number(vector, other, step), Number::ONE)];
        let fact = self.prove_zero(form, &facts, &[]);
        self.define(number, fact);
    }

    /// That a bit-vector's number, less the weighted numbers of its slices of one bit, is 0.
    fn split(&mut self, t: TermId) -> Fact {
        let fact =
            self.conclusion(BitVectorRule::Split { t, view: UNSIGNED, cuts: (1..self.terms.width(t)).collect() });
        let number = self.terms.number_of_bit_vector(t, UNSIGNED);
        self.solved_for(number, fact)
    }

    /// Defines a bit-vector through its slices of one bit. `define` gets each, with its position and its bit.
    fn define_bit_by_bit(&mut self, t: TermId, mut define: impl FnMut(&mut Self, TermId, u32, Literal)) {
        let bits = self.bits(t);
        for (position, &bit) in (0..).zip(&bits) {
            let slice = self.terms.slice(t, position, position + 1);
            define(self, slice, position, bit);
        }
        self.proved.sliced.insert(t);
        if let Some((number, form)) = self.undefined(t, &bits) {
            let facts = vec![(self.split(t), Number::ONE)];
            let fact = self.prove_zero(form, &facts, &[]);
            self.define(number, fact);
        }
    }

    /// Defines the slices of one bit of a bit-vector that has a definition.
    fn define_single_bits(&mut self, t: TermId) {
        if self.terms.width(t) == 1 || self.terms.bits(t).is_some() || !self.proved.sliced.insert(t) {
            return;
        }
        let (mut numbers, mut differences) = (Vec::new(), Vec::new());
        for (position, bit) in (0..).zip(self.bits(t)) {
            let slice = self.terms.slice(t, position, position + 1);
            numbers.push(self.terms.number_of_bit_vector(slice, UNSIGNED));
            differences.push(Linear::leaf(numbers[position as usize]).minus(&self.indicator(bit)));
        }
        let facts = vec![(self.split(t), Number::MINUS_ONE)];
        for (number, fact) in numbers.into_iter().zip(self.prove_digits_zero(&differences, facts)) {
            self.define(number, fact);
        }
    }

    /// Proves that each of some differences of two bits is 0. The facts add up to their sum, weighted like a number's
    /// digits. The lower half of that sum is less than one unit of the upper, so both halves are 0, and so on down.
    pub(super) fn prove_digits_zero(&mut self, differences: &[Linear], mut facts: Combination) -> Vec<Option<Fact>> {
        let weighted = |digits: &[Linear]| total(digits.iter().zip((0..).map(Number::power_of_two)));
        if let [only] = differences {
            return vec![self.prove_zero(only.clone(), &facts, &[])];
        }
        let (low, high) = differences.split_at(differences.len() / 2);
        let unit = Number::power_of_two(low.len() as u32);
        let scaled = facts.iter().map(|(fact, weight)| (fact.clone(), weight / &unit)).collect();
        let upper = self.prove_zero(weighted(high), &scaled, &[]);
        facts.extend(upper.clone().map(|fact| (fact, -&unit)));
        let lower = self.prove_zero(weighted(low), &facts, &[]);
        let mut all = Vec::new();
        for (half, fact) in [(low, lower), (high, upper)] {
            match half {
                [_] => all.push(fact),
                _ => all.extend(self.prove_digits_zero(half, Vec::from_iter(fact.map(|fact| (fact, Number::ONE))))),
            }
        }
        all
    }

    /// Defines a bit-vector of one bit whose atom says that it is 1.
    fn define_input(&mut self, slice: TermId, bit: Literal) {
        let Some((number, form)) = self.undefined(slice, &[bit]) else { return };
        let is_one = self.conclusion(BitVectorRule::Equality { t: bit.atom(), view: UNSIGNED, holds: true });
        let is_one = self.solved_for(number, is_one);
        let (converse, _) = self.instance(BitVectorRule::Equality { t: bit.atom(), view: UNSIGNED, holds: false });
        // If the bit is clear the number is not 1. It is not above 1 either, and so it is below.
        let one = self.integer(1);
        let trichotomy = self.defining_clauses(&[is_one.literal.atom()])[0];
        let (below, above) = (Literal::less(self.terms, number, one), Literal::less(self.terms, one, number));
        let not_above = self.farkas(Some(!above), Vec::new(), &[]);
        let step = self.builder.resolve(trichotomy, [(!above, not_above), (!is_one.literal, converse)]);
        let is_zero = self.fact(below, step);
        let fact = self.prove_zero_by_cases(form, Cases { bits: &[bit], ..Cases::default() }, |_, case| {
            let value = if case.contains(&bit) { &is_one } else { &is_zero };
            vec![(value.clone(), Number::ONE)]
        });
        self.define(number, fact);
    }

    /// Defines a `bvand` of one bit.
    fn define_conjunction_of_bits(&mut self, t: TermId, inputs: [Literal; 2]) {
        let mut gates = Gates::new(self.terms);
        let (bit, made) = (gates.all(&inputs), gates.made);
        let Some((number, form)) = self.undefined(t, &[bit]) else { return };
        let (clauses, bits) = (self.defining_clauses(&made), [inputs[0], inputs[1], bit]);
        let fact =
            self.prove_zero_by_cases(form, Cases { bits: &bits, clauses: &clauses, given: &[] }, |this, case| {
                // The rule's first two clauses bound the result above by each input, and its third bounds it below.
                let clear_input = inputs.iter().position(|&input| input == constant(false) || case.contains(&!input));
                let (clause, weight) = match clear_input {
                    Some(position) => (position as u32, Number::ONE),
                    None => (2, Number::MINUS_ONE),
                };
                vec![(this.conclusion(BitVectorRule::Mask { t, clause }), weight)]
            });
        self.define(number, fact);
    }

    /// Proves that `target` is the number whose bits are chosen by a condition from those of two others. `reason` proves
    /// that it is the first if the condition has the value true, and else the second.
    fn prove_chosen(
        &mut self,
        target: Linear,
        condition: Literal,
        [first, second]: [&[Literal]; 2],
        mut reason: impl FnMut(&mut Self, bool) -> Fact,
    ) -> Option<Fact> {
        // By position: the chosen bit, and the gates that choose it.
        let (mut bits, mut made) = (Vec::new(), Vec::new());
        for (&a, &b) in first.iter().zip(second) {
            let mut gates = Gates::new(self.terms);
            bits.push(gates.choose(condition, a, b));
            made.push(gates.made);
        }
        let form = target.minus(&self.weighted(&bits));
        self.prove_zero_by_cases(form, Cases { bits: &[condition], ..Cases::default() }, |this, case| {
            let holds = condition == constant(true) || case.contains(&condition);
            let branch = if holds { first } else { second };
            let mut facts = vec![(reason(this, holds), Number::ONE)];
            for (position, &bit) in bits.iter().enumerate() {
                let summands = vec![(branch[position], 1), (bit, -1)];
                let identity = Identity { summands, gates: made[position].clone(), column: position as u32 };
                facts.extend(this.weighted_identity(&identity, case));
            }
            facts
        })
    }

    /// Defines an `ite`. The circuit's condition may wrap the one that is written.
    fn define_choice(&mut self, t: TermId) {
        let [written, a, b] = self.terms.unpack(t);
        let condition = condition(self.terms, t);
        let written = Literal::of(self.terms, written);
        let branch_clauses = self.defining_clauses(&[t]);
        let is_as_written = written == condition && !is_constant(condition);
        let condition_clauses = if is_as_written { Vec::new() } else { self.defining_clauses(&[condition.atom()]) };
        let number = self.terms.number_of_bit_vector(t, UNSIGNED);
        let (first, second) = (self.bits(a), self.bits(b));
        let fact = self.prove_chosen(Linear::leaf(number), condition, [&first, &second], |this, holds| {
            let (guard, branch, mut step) =
                if holds { (written, a, branch_clauses[0]) } else { (!written, b, branch_clauses[1]) };
            let unwrapping = condition_clauses.iter().find(|&&clause| this.builder.clause(clause).contains(&guard));
            step = this.builder.resolve(step, unwrapping.map(|&clause| (guard, clause)));
            this.same_number(t, branch, step)
        });
        self.define(number, fact);
    }

    /// `factor·form`, for a form with indicators and at most one number. `product` stands for `factor` times that number.
    fn times(&mut self, form: &Linear, factor: TermId, product: TermId) -> Linear {
        let mut monomials = vec![(factor, form.constant.clone())];
        for (leaf, coefficient) in &form.monomials {
            let is_number = self.terms.bit_vector_of_number(*leaf).is_some();
            let scaled = if is_number { product } else { self.terms.apply(Op::Mul, &[factor, *leaf]) };
            monomials.push((scaled, coefficient.clone()));
        }
        Linear::collect(monomials, Number::ZERO)
    }

    /// Multiplies an equation by a number.
    fn multiplied(&mut self, equation: &Fact, factor: TermId, product: TermId) -> Fact {
        let form = self.times(&equation.form, factor, product);
        let sides = self.terms.sides(form, SortId::INT);
        let is_as_written = self.terms.constraint(equation.literal, false).0 == equation.form;
        self.by_trichotomy(sides, |this, goal, sign| {
            let factor = if (sign < 0) == is_as_written { factor } else { this.terms.apply(Op::Sub, &[factor]) };
            let rule = NonlinearRule::Polynomial { premises: vec![equation.literal], factor, conclusion: goal };
            let (step, _) = this.instance(rule);
            this.builder.resolve(step, [(equation.literal, equation.step)])
        })
    }

    /// The facts that take a product of two numbers apart into rows of gates.
    fn partial_products(&mut self, product: TermId, added: TermId, selector: TermId) -> Combination {
        let [factor, number] = [added, selector].map(|vector| self.terms.number_of_bit_vector(vector, UNSIGNED));
        let definition = self.definition(number).expect("the arguments come first");
        let mut facts = vec![(self.multiplied(&definition, factor, product), Number::ONE)];
        let (row, zeros) = (self.bits(added), vec![constant(false); self.terms.width(added) as usize]);
        for (shift, bit) in (0..).zip(self.bits(selector)) {
            if is_constant(bit) {
                continue;
            }
            // `factor` times the indicator is the row if the bit is set, and else 0.
            let indicator = self.indicator(bit);
            let target = self.times(&indicator, factor, product);
            let fact = self.prove_chosen(target, bit, [&row, &zeros], |this, holds| {
                let value = this.value_of_indicator(indicator.monomials[0].0, holds == bit.is_positive());
                let fact = this.multiplied(&value, factor, product);
                if bit.is_positive() { fact } else { fact.mirrored() }
            });
            facts.extend(fact.map(|fact| (fact, Number::power_of_two(shift))));
        }
        facts
    }
}
