//! The gates of each bit-vector and of each atom.

use super::adders::{Addition, Columns};
use super::gates::{Gates, Identity, constant};
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, Op, Set, TermId, Terms, View, WordOp};

/// How the bits of a bit-vector come about.
pub(super) enum Recipe {
    /// They are atoms.
    Input,
    /// They are those of this bit-vector: the expansion of its operator, or what is left of an `extract` of all bits.
    Alias(TermId),
    /// They are those of this bit-vector, from this position on.
    Extract(TermId, u32),
    /// Each is the conjunction of the arguments' bits.
    And,
    /// Each is chosen from the bits of the branches of an `ite`.
    Choice,
    /// The first bit-vector is added wherever the second has a one.
    Product(TermId, TermId),
    /// They are those of the operator's value, which is linear.
    Value,
}

/// Whether the bits of a bit-vector are atoms, and no gates. Lemmas have to give them their meaning, if they have one.
pub(crate) fn is_input(terms: &Terms, vector: TermId) -> bool {
    use WordOp::*;
    match terms.op(vector) {
        Op::BitVector(Shl | Lshr | Ashr) => terms.bits(terms.args(vector)[1]).is_none(),
        Op::BitVector(op) => matches!(op, Udiv | Urem | Sdiv | Srem | Smod | IntToBv(_)),
        op => !matches!(op, Op::Bits(_) | Op::Ite),
    }
}

/// Whether an atom compares sums of the numbers of bit-vectors, and of nothing else.
pub(crate) fn is_about_numbers(terms: &Terms, atom: TermId) -> bool {
    if !terms.is_numeric_atom(atom) {
        return false;
    }
    let [left, right] = terms.unpack(atom);
    let form = terms.difference(left, right);
    let fits = |(leaf, factor): &(TermId, Number)| factor.is_integer() && terms.bit_vector_of_number(*leaf).is_some();
    !form.is_constant() && form.constant.is_integer() && form.monomials.iter().all(fits)
}

pub(super) fn recipe(terms: &mut Terms, vector: TermId) -> Recipe {
    use WordOp::*;
    let args = terms.args(vector).to_vec();
    let is_literal = |arg: &TermId| terms.bits(*arg).is_some();
    match terms.op(vector) {
        _ if is_input(terms, vector) => Recipe::Input,
        Op::Ite => Recipe::Choice,
        Op::BitVector(And) => Recipe::And,
        Op::BitVector(Extract(..)) if is_literal(&args[0]) || terms.sort(args[0]) == terms.sort(vector) => {
            Recipe::Alias(terms.moved_inwards(vector).expect("these are the first cases of the rule"))
        }
        Op::BitVector(Extract(_, low)) => Recipe::Extract(args[0], low.into()),
        Op::BitVector(Mul) if !args.iter().any(is_literal) => {
            Recipe::Product(args[0].min(args[1]), args[0].max(args[1]))
        }
        Op::BitVector(Nand | Nor | Xnor | Comp | Repeat(_) | RotateLeft(_) | RotateRight(_) | Shl | Lshr | Ashr) => {
            let equality = terms.expansion(vector)[0];
            let [a, b] = terms.unpack(equality.atom());
            Recipe::Alias(if a == vector { b } else { a })
        }
        _ => Recipe::Value,
    }
}

/// The bit-vectors that need their bits before this one.
fn parts(terms: &mut Terms, vector: TermId) -> Vec<TermId> {
    let args = terms.args(vector).to_vec();
    match (recipe(terms, vector), terms.bit_vector_op(vector)) {
        (Recipe::Input, _) => Vec::new(),
        (Recipe::Alias(other), _) => vec![other],
        (Recipe::Choice, _) => args[1..].to_vec(),
        // The rules give the values of these in terms of `bvand`.
        (_, Some(WordOp::Or | WordOp::Xor)) => vec![terms.bit_vector(WordOp::And, &args)],
        _ => args,
    }
}

/// The condition of an `ite`. An atom of arithmetic is wrapped in `(and ..)`, since a proof may need the bare atom as a
/// premise of a Farkas lemma while it splits on the condition.
pub(super) fn condition(terms: &mut Terms, choice: TermId) -> Literal {
    let literal = Literal::of(terms, terms.args(choice)[0]);
    if !terms.is_numeric_atom(literal.atom()) {
        return literal;
    }
    Literal::new(terms.apply(Op::And, &[literal.atom()]), literal.is_positive())
}

#[derive(Default)]
pub(crate) struct Circuit {
    /// By bit-vector: its bits, the lowest first.
    pub(super) bits: Map<TermId, Vec<Literal>>,
    /// How many bits and adders have been made.
    pub(crate) size: u64,
}

impl Circuit {
    /// The formula of an equality of bit-vectors, or of a comparison that [`is_about_numbers`].
    pub(crate) fn of_atom(&mut self, terms: &mut Terms, atom: TermId) -> Literal {
        for vector in self.missing(terms, atom) {
            self.build(terms, vector);
        }
        if terms.op(atom) == Op::Eq {
            let mut gates = Gates::new(terms);
            let agreements = self.agreements(&mut gates, atom);
            return gates.all(&agreements);
        }
        let (overflow, _) = self.comparison(terms, atom);
        let clear_bits: Vec<_> = overflow.into_iter().map(|bit| !bit).collect();
        !Gates::new(terms).all(&clear_bits)
    }

    /// The bit-vectors that an atom needs and that have no bits yet, each after those that it needs.
    pub(super) fn missing(&self, terms: &mut Terms, atom: TermId) -> Vec<TermId> {
        let roots = if terms.op(atom) == Op::Eq {
            terms.args(atom).to_vec()
        } else {
            let (form, _) = terms.inequality(atom, true);
            form.keys().map(|number| terms.args(number)[0]).collect()
        };
        let (mut order, mut seen) = (Vec::new(), Set::default());
        let mut stack: Vec<_> = roots.into_iter().map(|root| (root, false)).collect();
        while let Some((vector, expanded)) = stack.pop() {
            if expanded {
                order.push(vector);
            } else if !self.bits.contains_key(&vector) && seen.insert(vector) {
                stack.push((vector, true));
                stack.extend(parts(terms, vector).into_iter().map(|part| (part, false)));
            }
        }
        order
    }

    /// Gives a bit-vector its bits. For a product or a value, the identities lead from the bits of the arguments to those.
    pub(super) fn build(&mut self, terms: &mut Terms, vector: TermId) -> Vec<Identity> {
        let (args, width, mut identities) = (terms.args(vector).to_vec(), terms.width(vector), Vec::new());
        let pairs = |a, b| self.bits[a].iter().copied().zip(self.bits[b].iter().copied());
        let bits = match recipe(terms, vector) {
            Recipe::Input => (0..width).map(|position| terms.has_bit(vector, position)).collect(),
            Recipe::Alias(other) => self.bits[&other].clone(),
            Recipe::Extract(whole, low) => self.bits[&whole][low as usize..][..width as usize].to_vec(),
            Recipe::And => pairs(&args[0], &args[1]).map(|(a, b)| Gates::new(terms).all(&[a, b])).collect(),
            Recipe::Choice => {
                let condition = condition(terms, vector);
                pairs(&args[1], &args[2]).map(|(a, b)| Gates::new(terms).choose(condition, a, b)).collect()
            }
            Recipe::Product(added, selector) => {
                let addition = self.partial_products(terms, added, selector).add_up(terms, width);
                identities = addition.identities;
                addition.sum
            }
            Recipe::Value => self.value(terms, vector, &mut identities),
        };
        self.size += (bits.len() + 3 * identities.len()) as u64;
        self.bits.insert(vector, bits);
        identities
    }

    /// The rows of a long multiplication, as far as the bit-vectors' width.
    fn partial_products(&self, terms: &mut Terms, added: TermId, selector: TermId) -> Columns {
        let (width, mut columns) = (terms.width(added), Columns::new(Number::ZERO));
        for (shift, &selected) in (0..).zip(&self.bits[&selector]) {
            for (column, &bit) in (shift..width).zip(&self.bits[&added]) {
                columns.add_bit(column, Gates::new(terms).all(&[bit, selected]));
            }
        }
        columns
    }

    /// The bits for [`Recipe::Value`].
    fn value(&self, terms: &mut Terms, vector: TermId, identities: &mut Vec<Identity>) -> Vec<Literal> {
        let (args, width) = (terms.args(vector).to_vec(), terms.width(vector));
        match terms.bit_vector_op(vector) {
            Some(WordOp::SignExtend(_)) => {
                let short = &self.bits[&args[0]];
                (0..width as usize).map(|position| short[position.min(short.len() - 1)]).collect()
            }
            Some(op @ (WordOp::Or | WordOp::Xor)) => {
                let (mut gates, mut bits) = (Gates::new(terms), Vec::new());
                for (column, (&a, &b)) in (0..).zip(self.bits[&args[0]].iter().zip(&self.bits[&args[1]])) {
                    // `a ∨ b = a + b − (a ∧ b)`, and `a ⊕ b = a + b − 2·(a ∧ b)`.
                    let (bit, weight) = if op == WordOp::Or { (gates.or(a, b), -1) } else { (gates.xor(a, b), -2) };
                    let both = gates.all(&[a, b]);
                    identities.push(gates.identity(vec![(a, 1), (b, 1), (both, weight), (bit, -1)], column));
                    bits.push(bit);
                }
                bits
            }
            _ => {
                let value =
                    terms.bit_vector_value(vector, View::Unsigned).expect("the recipe is for operators with a value");
                let addition = self.columns(terms, &terms.linear(value), width).add_up(terms, width);
                identities.extend(addition.identities);
                addition.sum
            }
        }
    }

    /// The bits of a sum of numbers, below the column `end`.
    fn columns(&self, terms: &Terms, form: &Linear, end: u32) -> Columns {
        let mut columns = Columns::new(form.constant.clone());
        for (number, factor) in &form.monomials {
            let (vector, view) = terms.bit_vector_of_number(*number).expect("each leaf is the number of a bit-vector");
            columns.add_multiple(factor, &self.bits[&vector], view == View::Signed, end);
        }
        columns
    }

    /// For each position: whether the sides of an equality have the same bit there.
    fn agreements(&mut self, gates: &mut Gates, equality: TermId) -> Vec<Literal> {
        let [a, b] = gates.terms.unpack(equality).map(|side| &self.bits[&side]);
        self.size += a.len() as u64;
        a.iter().zip(b).map(|(&a, &b)| !gates.xor(a, b)).collect()
    }

    /// Bits of which one is set just if a comparison holds, and the identities of their adders.
    ///
    /// The comparison says that its slack, `bits − c`, is not negative. With `2^width ≥ c`, that is so just if
    /// `bits + (2^width − c)` overflows `width` bits.
    pub(super) fn comparison(&mut self, terms: &mut Terms, atom: TermId) -> (Vec<Literal>, Vec<Identity>) {
        let (form, _) = terms.constraint(Literal::new(atom, true), true);
        let mut slack = self.columns(terms, &form.negated(), u32::MAX);
        if !slack.constant.is_negative() {
            return (vec![constant(true)], Vec::new());
        }
        let width = (&Number::MINUS_ONE - &slack.constant).bits() as u32;
        slack.constant += &Number::power_of_two(width);
        let Addition { overflow, identities, .. } = slack.add_up(terms, width);
        self.size += 2 * identities.len() as u64;
        (overflow, identities)
    }
}
