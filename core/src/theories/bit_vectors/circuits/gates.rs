//! Gates are Boolean terms, so the arena shares them. Constants and repeated inputs are folded.

use crate::proof::Literal;
use crate::terms::{Number, Op, TermId, Terms};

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
        let formula = |input: &Literal| match input.is_positive() {
            true => input.atom(),
            false => self.terms.apply(Op::Not, &[input.atom()]),
        };
        let args: Vec<_> = inputs.iter().map(formula).collect();
        let gate = self.terms.apply(op, &args);
        self.made.push(gate);
        Literal::new(gate, true)
    }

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

    pub(super) fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let [low, high] = [a.min(b), a.max(b)].map(|input| Literal::new(input.atom(), true));
        let plain = match () {
            () if low == high => constant(false),
            () if is_constant(low) => !high,
            () => self.gate(Op::Xor, &[low, high]),
        };
        if a.is_positive() == b.is_positive() { plain } else { !plain }
    }

    pub(super) fn choose(&mut self, condition: Literal, a: Literal, b: Literal) -> Literal {
        match () {
            () if !condition.is_positive() => self.choose(!condition, b, a),
            () if is_constant(condition) || a == b => a,
            () if a == !b => self.xor(condition, b),
            () if a == condition || a == constant(true) => self.or(condition, b),
            () if a == !condition || a == constant(false) => self.all(&[!condition, b]),
            () if b == !condition || b == constant(true) => self.or(!condition, a),
            () if b == condition || b == constant(false) => self.all(&[condition, a]),
            () if a.is_positive() => self.gate(Op::Ite, &[condition, a, b]),
            () => !self.gate(Op::Ite, &[condition, !a, !b]),
        }
    }

    /// The sum and the carry of three bits.
    fn add(&mut self, mut inputs: [Literal; 3]) -> [Literal; 2] {
        inputs.sort_unstable();
        let [a, b, c] = inputs;
        if is_constant(a) {
            let differ = self.xor(b, c);
            return if a.is_positive() { [!differ, self.or(b, c)] } else { [differ, self.all(&[b, c])] };
        }
        let (a, b, c) = if b.atom() == c.atom() { (b, c, a) } else { (a, b, c) };
        let differ = self.xor(a, b);
        [self.xor(differ, c), self.choose(differ, c, a)]
    }

    pub(super) fn identity(&mut self, summands: Vec<(Literal, i64)>, column: u32) -> Identity {
        Identity { summands, gates: std::mem::take(&mut self.made), column }
    }
}

/// A sum that has yet to be added up: a constant, and bits by the exponent of their weight.
pub(super) struct Columns {
    bits: Vec<Vec<Literal>>,
    pub(super) constant: Number,
}

impl Columns {
    pub(super) fn new(constant: Number) -> Self {
        Self { bits: Vec::new(), constant }
    }

    /// Adds or subtracts `2^column·bit`.
    pub(super) fn put(&mut self, column: u32, mut bit: Literal, is_added: bool) {
        if !is_added {
            self.constant += &-&Number::power_of_two(column);
            bit = !bit;
        }
        if bit == constant(true) {
            self.constant += &Number::power_of_two(column);
        } else if !is_constant(bit) {
            self.bits.resize(self.bits.len().max(column as usize + 1), Vec::new());
            self.bits[column as usize].push(bit);
        }
    }

    /// Adds a multiple of a bit-vector, but for the columns from `end` on. A run of ones in the factor becomes a difference.
    pub(super) fn put_multiple(&mut self, factor: &Number, vector: &[Literal], is_signed: bool, end: u32) {
        let (mut rest, mut shift) = (factor.clone(), 0);
        while !rest.is_zero() && shift < end {
            let digits = rest.low_bits(2).to_i64();
            if let Some(digit @ (1 | 3)) = digits {
                for (position, &bit) in vector.iter().enumerate().take((end - shift) as usize) {
                    let is_sign = is_signed && position + 1 == vector.len();
                    self.put(shift + position as u32, bit, (digit == 1) != is_sign);
                }
                rest += &(digit - 2).into();
            }
            (rest, shift) = (rest.high_bits(1), shift + 1);
        }
    }

    /// The lowest `width` bits of the sum, and the bits that are left in the columns above those. Of the constant, only
    /// as many bits count.
    pub(super) fn add_up(
        mut self,
        terms: &mut Terms,
        width: u32,
        identities: &mut Vec<Identity>,
    ) -> (Vec<Literal>, Vec<Literal>) {
        let (mut gates, mut sum, offset) = (Gates::new(terms), Vec::new(), self.constant.low_bits(width));
        self.bits.resize(self.bits.len().max(width as usize + 1), Vec::new());
        let mut carries = Vec::new();
        for column in 0..width {
            let mut pending = std::mem::take(&mut self.bits[column as usize]);
            if offset.bit(column) {
                pending.push(constant(true));
            }
            pending.sort_unstable();
            pending.append(&mut carries);
            let mut next = 0;
            while next + 1 < pending.len() {
                let inputs = [0, 1, 2].map(|at| pending.get(next + at).copied().unwrap_or(constant(false)));
                next = pending.len().min(next + 3);
                let [low, high] = gates.add(inputs);
                let summands = inputs.into_iter().map(|input| (input, 1)).chain([(low, -1), (high, -2)]);
                identities.push(gates.identity(summands.collect(), column));
                pending.push(low);
                if high != constant(false) {
                    carries.push(high);
                }
            }
            sum.push(pending.last().copied().unwrap_or(constant(false)));
        }
        carries.extend(self.bits.into_iter().flatten());
        (sum, carries)
    }
}
