//! Gates are Boolean terms, so the arena shares them. Constants and repeated inputs are folded.

use crate::proof::Literal;
use crate::terms::{Op, TermId, Terms};

pub(super) fn constant(value: bool) -> Literal {
    Literal::new(TermId::TRUE, value)
}

pub(super) fn is_constant(bit: Literal) -> bool {
    bit.atom() == TermId::TRUE
}

/// A weighted sum of a few bits that is 0 by the meaning of some gates. Their inputs come first in it.
pub(super) struct Identity {
    pub(super) summands: Vec<(Literal, i64)>,
    pub(super) gates: Vec<TermId>,
    /// The position, in a bit-vector, of the bits with the weight 1.
    pub(super) column: u32,
}

pub(super) struct Gates<'a> {
    pub(super) terms: &'a mut Terms,
    /// The gates that were asked for, new or not.
    pub(super) made: Vec<TermId>,
}

impl<'a> Gates<'a> {
    pub(super) fn new(terms: &'a mut Terms) -> Self {
        Self { terms, made: Vec::new() }
    }

    fn gate(&mut self, op: Op, inputs: &[Literal]) -> Literal {
        let mut args = Vec::with_capacity(inputs.len());
        for input in inputs {
            args.push(if input.is_positive() { input.atom() } else { self.terms.apply(Op::Not, &[input.atom()]) });
        }
        let gate = self.terms.apply(op, &args);
        self.made.push(gate);
        Literal::new(gate, true)
    }

    /// The conjunction. Sorting puts a constant first, and a literal beside its negation.
    pub(super) fn all(&mut self, inputs: &[Literal]) -> Literal {
        let mut inputs: Vec<_> = inputs.iter().copied().filter(|&input| input != constant(true)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => constant(true),
            [first, ..] if first == constant(false) || inputs.len() == 1 => first,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => constant(false),
            _ => self.gate(Op::And, &inputs),
        }
    }

    pub(super) fn or(&mut self, a: Literal, b: Literal) -> Literal {
        !self.all(&[!a, !b])
    }

    /// The gate has positive inputs. Their signs go to its output.
    pub(super) fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let [low, high] = [a.min(b), a.max(b)].map(|input| Literal::new(input.atom(), true));
        let plain = if low == high {
            constant(false)
        } else if is_constant(low) {
            !high
        } else {
            self.gate(Op::Xor, &[low, high])
        };
        if a.is_positive() == b.is_positive() { plain } else { !plain }
    }

    /// `(ite condition a b)`. The gate's condition and first branch are positive.
    pub(super) fn choose(&mut self, condition: Literal, a: Literal, b: Literal) -> Literal {
        if !condition.is_positive() {
            self.choose(!condition, b, a)
        } else if is_constant(condition) || a == b {
            a
        } else if a == !b {
            self.xor(condition, b)
        } else if a == condition || a == constant(true) {
            self.or(condition, b)
        } else if a == !condition || a == constant(false) {
            self.all(&[!condition, b])
        } else if b == !condition || b == constant(true) {
            self.or(!condition, a)
        } else if b == condition || b == constant(false) {
            self.all(&[condition, a])
        } else if a.is_positive() {
            self.gate(Op::Ite, &[condition, a, b])
        } else {
            !self.gate(Op::Ite, &[condition, !a, !b])
        }
    }

    /// The sum and the carry of three bits.
    pub(super) fn full_adder(&mut self, mut inputs: [Literal; 3]) -> [Literal; 2] {
        inputs.sort_unstable();
        let [a, b, c] = inputs;
        if is_constant(a) {
            let differ = self.xor(b, c);
            return if a.is_positive() { [!differ, self.or(b, c)] } else { [differ, self.all(&[b, c])] };
        }
        // Two inputs with one atom go first, so that their `xor` folds.
        let (a, b, c) = if b.atom() == c.atom() { (b, c, a) } else { (a, b, c) };
        let differ = self.xor(a, b);
        [self.xor(differ, c), self.choose(differ, c, a)]
    }

    /// An identity that holds by the gates that have been made since the last one.
    pub(super) fn identity(&mut self, summands: Vec<(Literal, i64)>, column: u32) -> Identity {
        Identity { summands, gates: std::mem::take(&mut self.made), column }
    }
}
