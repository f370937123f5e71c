//! Proves of each bit-vector that its number is the weighted sum of the indicators of its bits.

use super::circuit::{Recipe, condition, recipe};
use super::facts::{Fact, Prover, Sum, negated, total};
use super::gates::{Gates, Identity, constant, is_constant};
use crate::proof::{Literal, StepId};
use crate::terms::{Linear, Number, Op, SortId, TermId, View, WordOp};
use crate::theories::bit_vectors::rules::BitVectorRule;
use crate::theories::nonlinear::rules::NonlinearRule;

const UNSIGNED: View = View::Unsigned;

impl Prover<'_> {
    pub(super) fn bits(&self, vector: TermId) -> Vec<Literal> {
        self.lemmas.circuit.bits[&vector].clone()
    }

    /// The definition of a number. That of a signed one is proved when it is first needed.
    pub(super) fn definition(&mut self, number: TermId) -> Option<Fact> {
        let (t, view) = self.terms.bit_vector_of_number(number)?;
        if view == View::Signed && !self.lemmas.definitions.contains_key(&number) {
            let (bits, other) = (self.bits(t), self.terms.number_of_bit_vector(t, UNSIGNED));
            let (sign, modulus) = (self.indicator(bits[bits.len() - 1]), Number::power_of_two(bits.len() as u32));
            let digits = self.weighted(&bits).plus(&-&modulus, &sign);
            self.wrap(t, view, (other, digits), Vec::new(), |wraps| BitVectorRule::Convert { t, view, wraps });
        }
        self.lemmas.definitions.get(&number).cloned()
    }

    /// Builds a bit-vector whose parts are defined, and defines it.
    pub(super) fn build(&mut self, t: TermId) {
        let identities = self.lemmas.circuit.build(self.terms, t);
        let (bits, number) = (self.bits(t), self.terms.number_of_bit_vector(t, UNSIGNED));
        if self.lemmas.definitions.contains_key(&number) {
            return;
        }
        let mut facts = self.identities(identities);
        match recipe(self.terms, t) {
            Recipe::Input => self.bit_by_bit(t, |this, slice, _, bit| this.input(slice, bit)),
            Recipe::Alias(other) => {
                let is_slice = matches!(self.terms.bit_vector_op(t), Some(WordOp::Extract(..)));
                self.alias(
                    t,
                    other,
                    if is_slice { BitVectorRule::Slice { t } } else { BitVectorRule::Expand { t } },
                    &bits,
                );
            }
            Recipe::Extract(whole, low) => {
                self.slice(whole);
                self.bit_by_bit(t, |this, slice, position, bit| {
                    let other = this.terms.slice(whole, low + position, low + position + 1);
                    this.alias(slice, other, BitVectorRule::Slice { t: slice }, &[bit]);
                });
            }
            Recipe::And => {
                let args = self.terms.unpack::<2>(t);
                args.into_iter().for_each(|arg| self.slice(arg));
                self.bit_by_bit(t, |this, slice, position, bit| {
                    let inputs = args.map(|arg| this.lemmas.circuit.bits[&arg][position as usize]);
                    let both = if slice == t { t } else { this.terms.moved_inwards(slice).expect("the rule applies") };
                    this.mask(both, inputs);
                    this.alias(slice, both, BitVectorRule::Slice { t: slice }, &[bit]);
                });
            }
            Recipe::Choice => self.choice(t),
            kind @ (Recipe::Product(..) | Recipe::Value) => {
                let value = self.terms.bit_vector_value(t, UNSIGNED).expect("the recipe is for operators with a value");
                if let Recipe::Product(added, selector) = kind {
                    facts.extend(self.product(value, added, selector));
                }
                let digits = self.weighted(&bits);
                self.wrap(t, UNSIGNED, (value, digits), facts, |wraps| BitVectorRule::Value {
                    t,
                    view: UNSIGNED,
                    wraps,
                });
            }
        }
    }

    /// The identities as facts, each weighted by its column.
    pub(super) fn identities(&mut self, identities: Vec<Identity>) -> Sum {
        let prove = |it: Identity| Some((self.identity(&it, &[])?, Number::power_of_two(it.column)));
        identities.into_iter().filter_map(prove).collect()
    }

    pub(super) fn identity(&mut self, identity: &Identity, given: &[Literal]) -> Option<Fact> {
        let bits: Vec<_> = identity.summands.iter().map(|summand| summand.0).collect();
        let forms: Vec<_> = bits.iter().map(|&bit| self.indicator(bit)).collect();
        let form = total(forms.iter().zip(identity.summands.iter().map(|summand| summand.1.into())));
        let clauses = self.meanings(&identity.gates);
        self.vanish_by_cases(form, (&clauses, given, &bits), |_, _| Vec::new())
    }

    /// The number of a bit-vector and the form that says that it has these bits, unless it has a definition.
    fn undefined(&mut self, vector: TermId, bits: &[Literal]) -> Option<(TermId, Linear)> {
        let number = self.terms.number_of_bit_vector(vector, UNSIGNED);
        let is_open = !self.lemmas.definitions.contains_key(&number);
        is_open.then(|| (number, Linear::leaf(number).minus(&self.weighted(bits))))
    }

    fn define(&mut self, number: TermId, fact: Option<Fact>) {
        self.lemmas.definitions.insert(number, fact.expect("a definition has a number in it"));
    }

    /// Defines a bit-vector by a rule with `wraps`, whose value is congruent to `digits` once the facts are subtracted.
    fn wrap(
        &mut self,
        t: TermId,
        view: View,
        (value, digits): (TermId, Linear),
        mut facts: Sum,
        rule: impl FnOnce(TermId) -> BitVectorRule,
    ) {
        let forms = facts.iter().map(|(fact, weight)| (&fact.form, -weight));
        let rest = total(forms.chain([(&self.terms.linear(value), Number::ONE), (&digits, Number::MINUS_ONE)]));
        let wraps = self.in_bits(&rest).0.scaled(&(&Number::ONE / &Number::power_of_two(self.terms.width(t))));
        let wraps = self.terms.sum(&wraps, SortId::INT);
        let (step, clause) = self.instance(rule(wraps));
        let guards = [(!clause[0], negated(&facts)), (!clause[1], facts.clone())];
        let links = guards.map(|(guard, facts)| (guard, self.farkas(Some(guard), facts, &[])));
        let (step, number) = (self.builder.resolve(step, links), self.terms.number_of_bit_vector(t, view));
        facts.push((self.solved_for(number, self.fact(clause[2], step)), Number::ONE));
        let fact = self.vanish(Linear::leaf(number).minus(&digits), &facts, &[]);
        self.define(number, fact);
    }

    /// That the numbers of two bit-vectors are equal, by a step that proves the bit-vectors to be.
    fn same_number(&mut self, vector: TermId, other: TermId, step: StepId) -> Fact {
        let equality = Literal::equal(self.terms, vector, other);
        let fact = self.conclusion(BitVectorRule::Equality { t: equality.atom(), view: UNSIGNED, holds: true });
        let (step, number) =
            (self.builder.resolve(fact.step, [(equality, step)]), self.terms.number_of_bit_vector(vector, UNSIGNED));
        self.solved_for(number, self.fact(fact.literal, step))
    }

    /// Defines a bit-vector by a rule that equates it with another, which has a definition or is a literal.
    fn alias(&mut self, vector: TermId, other: TermId, rule: BitVectorRule, bits: &[Literal]) {
        let Some((number, form)) = self.undefined(vector, bits) else { return };
        let step = self.instance(rule).0;
        let facts = vec![(self.same_number(vector, other, step), Number::ONE)];
        let fact = self.vanish(form, &facts, &[]);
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
    fn bit_by_bit(&mut self, t: TermId, mut define: impl FnMut(&mut Self, TermId, u32, Literal)) {
        let bits = self.bits(t);
        for (position, &bit) in (0..).zip(&bits) {
            let slice = self.terms.slice(t, position, position + 1);
            define(self, slice, position, bit);
        }
        self.lemmas.sliced.insert(t);
        if let Some((number, form)) = self.undefined(t, &bits) {
            let facts = vec![(self.split(t), Number::ONE)];
            let fact = self.vanish(form, &facts, &[]);
            self.define(number, fact);
        }
    }

    /// Defines the slices of one bit of a bit-vector that has a definition.
    fn slice(&mut self, t: TermId) {
        if self.terms.width(t) == 1 || self.terms.bits(t).is_some() || !self.lemmas.sliced.insert(t) {
            return;
        }
        let (mut numbers, mut differences) = (Vec::new(), Vec::new());
        for (position, bit) in (0..).zip(self.bits(t)) {
            let slice = self.terms.slice(t, position, position + 1);
            numbers.push(self.terms.number_of_bit_vector(slice, UNSIGNED));
            differences.push(Linear::leaf(numbers[position as usize]).minus(&self.indicator(bit)));
        }
        let facts = vec![(self.split(t), Number::MINUS_ONE)];
        for (number, fact) in numbers.into_iter().zip(self.digits_vanish(&differences, facts)) {
            self.define(number, fact);
        }
    }

    /// Proves that each of some differences of two bits is 0. The facts add up to their sum, weighted like a number's
    /// digits. The upper half cannot be made up for by the lower.
    pub(super) fn digits_vanish(&mut self, differences: &[Linear], mut facts: Sum) -> Vec<Option<Fact>> {
        let weighted = |digits: &[Linear]| total(digits.iter().zip((0..).map(Number::power_of_two)));
        if let [only] = differences {
            return vec![self.vanish(only.clone(), &facts, &[])];
        }
        let (low, high) = differences.split_at(differences.len() / 2);
        let unit = Number::power_of_two(low.len() as u32);
        let scaled = facts.iter().map(|(fact, weight)| (fact.clone(), weight / &unit)).collect();
        let upper = self.vanish(weighted(high), &scaled, &[]);
        facts.extend(upper.clone().map(|fact| (fact, -&unit)));
        let lower = self.vanish(weighted(low), &facts, &[]);
        let mut all = Vec::new();
        for (half, fact) in [(low, lower), (high, upper)] {
            match half {
                [_] => all.push(fact),
                _ => all.extend(self.digits_vanish(half, Vec::from_iter(fact.map(|fact| (fact, Number::ONE))))),
            }
        }
        all
    }

    /// Defines a bit-vector of one bit whose atom says that it is 1.
    fn input(&mut self, slice: TermId, bit: Literal) {
        let Some((number, form)) = self.undefined(slice, &[bit]) else { return };
        let is_one = self.conclusion(BitVectorRule::Equality { t: bit.atom(), view: UNSIGNED, holds: true });
        let is_one = self.solved_for(number, is_one);
        let (converse, _) = self.instance(BitVectorRule::Equality { t: bit.atom(), view: UNSIGNED, holds: false });
        let (one, cases) = (self.integer(1), self.meanings(&[is_one.literal.atom()])[0]);
        let (below, above) = (Literal::less(self.terms, number, one), Literal::less(self.terms, one, number));
        let links = [(!above, self.farkas(Some(!above), Vec::new(), &[])), (!is_one.literal, converse)];
        let step = self.builder.resolve(cases, links);
        let is_zero = self.fact(below, step);
        let fact = self.vanish_by_cases(form, (&[], &[], &[bit]), |_, case| {
            vec![(if case.contains(&bit) { &is_one } else { &is_zero }.clone(), Number::ONE)]
        });
        self.define(number, fact);
    }

    /// Defines a `bvand` of one bit.
    fn mask(&mut self, t: TermId, inputs: [Literal; 2]) {
        let mut gates = Gates::new(self.terms);
        let (bit, made) = (gates.all(&inputs), gates.made);
        let Some((number, form)) = self.undefined(t, &[bit]) else { return };
        let (clauses, bits) = (self.meanings(&made), [inputs[0], inputs[1], bit]);
        let fact = self.vanish_by_cases(form, (&clauses, &[], &bits), |this, case| {
            let clear = inputs.iter().position(|&input| input == constant(false) || case.contains(&!input));
            let fact = this.conclusion(BitVectorRule::Mask { t, clause: clear.unwrap_or(2) as u32 });
            vec![(fact, if clear.is_some() { Number::ONE } else { Number::MINUS_ONE })]
        });
        self.define(number, fact);
    }

    /// Proves that `target` is the number whose bits are chosen by a condition from those of two others. `reason` proves
    /// that it is the first if the condition has the value true, and else the second.
    fn chosen(
        &mut self,
        target: Linear,
        (condition, [first, second]): (Literal, [&[Literal]; 2]),
        mut reason: impl FnMut(&mut Self, bool) -> Fact,
    ) -> Option<Fact> {
        let (mut bits, mut made) = (Vec::new(), Vec::new());
        for (&a, &b) in first.iter().zip(second) {
            let mut gates = Gates::new(self.terms);
            bits.push(gates.choose(condition, a, b));
            made.push(gates.made);
        }
        let form = target.minus(&self.weighted(&bits));
        self.vanish_by_cases(form, (&[], &[], &[condition]), |this, case| {
            let holds = condition == constant(true) || case.contains(&condition);
            let identity = |(column, ((&source, &bit), gates)): (u32, ((_, _), &Vec<_>))| Identity {
                summands: vec![(source, 1), (bit, -1)],
                gates: gates.clone(),
                column,
            };
            let mut facts = vec![(reason(this, holds), Number::ONE)];
            for it in (0..).zip(if holds { first } else { second }.iter().zip(&bits).zip(&made)).map(identity) {
                facts.extend(this.identity(&it, case).map(|fact| (fact, Number::power_of_two(it.column))));
            }
            facts
        })
    }

    fn choice(&mut self, t: TermId) {
        let ([written, a, b], condition) = (self.terms.unpack(t), condition(self.terms, t));
        let (written, cases) = (Literal::of(self.terms, written), self.meanings(&[t]));
        let is_own = written == condition && !is_constant(condition);
        let clauses = if is_own { Vec::new() } else { self.meanings(&[condition.atom()]) };
        let (number, branches) = (self.terms.number_of_bit_vector(t, UNSIGNED), [self.bits(a), self.bits(b)]);
        let fact = self.chosen(Linear::leaf(number), (condition, [&branches[0], &branches[1]]), |this, holds| {
            let (pivot, other, case) = if holds { (written, a, cases[0]) } else { (!written, b, cases[1]) };
            let link = clauses.iter().find(|&&step| this.builder.clause(step).contains(&pivot));
            let step = this.builder.resolve(case, link.map(|&step| (pivot, step)));
            this.same_number(t, other, step)
        });
        self.define(number, fact);
    }

    /// The form of a product. `product` stands for that of `factor` and a number.
    fn times(&mut self, form: &Linear, factor: TermId, product: TermId) -> Linear {
        let mut monomials = vec![(factor, form.constant.clone())];
        for (leaf, coefficient) in &form.monomials {
            let is_number = self.terms.bit_vector_of_number(*leaf).is_some();
            monomials.push((
                if is_number { product } else { self.terms.apply(Op::Mul, &[factor, *leaf]) },
                coefficient.clone(),
            ));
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
            let step = this.instance(rule).0;
            this.builder.resolve(step, [(equation.literal, equation.step)])
        })
    }

    /// The facts that take a product of two numbers apart into rows of gates.
    fn product(&mut self, product: TermId, added: TermId, selector: TermId) -> Sum {
        let [factor, number] = [added, selector].map(|vector| self.terms.number_of_bit_vector(vector, UNSIGNED));
        let definition = self.definition(number).expect("the arguments come first");
        let mut facts = vec![(self.multiplied(&definition, factor, product), Number::ONE)];
        let (row, zeros) = (self.bits(added), vec![constant(false); self.terms.width(added) as usize]);
        for (shift, bit) in (0..).zip(self.bits(selector)).filter(|entry| !is_constant(entry.1)) {
            let indicator = self.indicator(bit);
            let target = self.times(&indicator, factor, product);
            let fact = self.chosen(target, (bit, [&row, &zeros]), |this, holds| {
                let value = this.indicated(indicator.monomials[0].0, holds == bit.is_positive());
                let fact = this.multiplied(&value, factor, product);
                if bit.is_positive() { fact } else { fact.turned() }
            });
            facts.extend(fact.map(|fact| (fact, Number::power_of_two(shift))));
        }
        facts
    }
}
