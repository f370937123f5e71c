//! Adds up weighted bits by full adders, one column after the other.

use super::gates::{Gates, Identity, constant, is_constant};
use crate::proof::Literal;
use crate::terms::{Number, Terms};

/// A sum that has yet to be added up: a constant, and bits by the exponent of their weight.
pub(super) struct Columns {
    bits: Vec<Vec<Literal>>,
    pub(super) constant: Number,
}

/// What adding up the lowest columns gives.
pub(super) struct Addition {
    /// One for each of those columns.
    pub(super) sum: Vec<Literal>,
    /// The carries out of them, and the bits of the columns above.
    pub(super) overflow: Vec<Literal>,
    /// One for each adder.
    pub(super) identities: Vec<Identity>,
}

impl Columns {
    pub(super) fn new(constant: Number) -> Self {
        Self { bits: Vec::new(), constant }
    }

    /// Adds `2^column·bit`.
    pub(super) fn add_bit(&mut self, column: u32, bit: Literal) {
        if bit == constant(true) {
            self.constant += &Number::power_of_two(column);
        } else if !is_constant(bit) {
            self.bits.resize(self.bits.len().max(column as usize + 1), Vec::new());
            self.bits[column as usize].push(bit);
        }
    }

    /// `−bit` is `¬bit − 1`.
    fn subtract_bit(&mut self, column: u32, bit: Literal) {
        self.constant += &-&Number::power_of_two(column);
        self.add_bit(column, !bit);
    }

    /// Adds a multiple of a bit-vector, but for the columns from `end` on. The factor is taken in its non-adjacent form,
    /// whose digits are 0, 1 and −1, so a run of ones costs only two rows.
    pub(super) fn add_multiple(&mut self, factor: &Number, vector: &[Literal], is_signed: bool, end: u32) {
        let (mut rest, mut shift) = (factor.clone(), 0);
        while !rest.is_zero() && shift < end {
            if let Some(lowest_bits @ (1 | 3)) = rest.low_bits(2).to_i64() {
                let digit = 2 - lowest_bits;
                for (column, (position, &bit)) in (shift..end).zip(vector.iter().enumerate()) {
                    let is_sign_bit = is_signed && position + 1 == vector.len();
                    let weight = if is_sign_bit { -digit } else { digit };
                    if weight > 0 { self.add_bit(column, bit) } else { self.subtract_bit(column, bit) }
                }
                rest += &(-digit).into();
            }
            rest = rest.high_bits(1);
            shift += 1;
        }
    }

    /// Adds up the lowest `width` columns. Of the constant, only as many bits count.
    pub(super) fn add_up(mut self, terms: &mut Terms, width: u32) -> Addition {
        let (mut gates, offset) = (Gates::new(terms), self.constant.low_bits(width));
        self.bits.resize(self.bits.len().max(width as usize + 1), Vec::new());
        let (mut sum, mut carries, mut identities) = (Vec::new(), Vec::new(), Vec::new());
        for column in 0..width {
            let mut queue = std::mem::take(&mut self.bits[column as usize]);
            if offset.bit(column) {
                queue.push(constant(true));
            }
            queue.sort_unstable();
            queue.append(&mut carries);
            // Each adder takes up to three bits from the front of the queue, and puts their sum at its end.
            let mut front = 0;
            while front + 1 < queue.len() {
                let third = queue.get(front + 2).copied().unwrap_or(constant(false));
                let [a, b, c] = [queue[front], queue[front + 1], third];
                front = queue.len().min(front + 3);
                let [low, carry] = gates.full_adder([a, b, c]);
                identities.push(gates.identity(vec![(a, 1), (b, 1), (c, 1), (low, -1), (carry, -2)], column));
                queue.push(low);
                if carry != constant(false) {
                    carries.push(carry);
                }
            }
            sum.push(queue.last().copied().unwrap_or(constant(false)));
        }
        carries.extend(self.bits.into_iter().flatten());
        Addition { sum, overflow: carries, identities }
    }
}
