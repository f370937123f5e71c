//! Reads, checks and prints the sorts, literals and operators of bit-vectors.

use std::fmt;

use super::builder::{Builder, wrong_count};
use super::{Error, ErrorKind, Form, Items, Result, fail, parse_number};
use crate::terms::{Number, Op, SortId, TermId, WordOp};

/// The names of the indexed operators.
pub(super) const INDEXED: [&str; 9] =
    ["extract", "zero_extend", "sign_extend", "repeat", "rotate_left", "rotate_right", "int_to_bv", "int2bv", "nat2bv"];

/// The sort of the bit-vectors of a width, if there are any.
pub(crate) fn bit_vector_sort(width: u64) -> Result<SortId> {
    match u32::try_from(width) {
        Ok(0) => fail!(Sort, "a bit-vector has at least one bit"),
        Ok(width @ ..=SortId::LARGEST_WIDTH) => Ok(SortId::bit_vector(width)),
        _ => fail!(Limit, "a bit-vector of {width} bits is past the limit of {}", SortId::LARGEST_WIDTH),
    }
}

/// Reads the rest of `(_ BitVec w)` or `(_ bvN w)`.
pub(super) fn read_width(name: &str, indexes: Items) -> Result<SortId> {
    let Some([width]) = indexes.exactly() else { fail!(Syntax, "expected (_ {name} WIDTH)") };
    bit_vector_sort(width.count()?).map_err(|error| error.at(width))
}

fn index<T: TryFrom<u64>>(form: Form) -> Result<T> {
    let Ok(index) = form.count()?.try_into() else {
        fail!(Limit at form, "{} is too large here: a bit-vector has at most {} bits", form.brief(), SortId::LARGEST_WIDTH)
    };
    Ok(index)
}

/// Reads the rest of `(_ NAME INDEX...)`, where the name is one of [`INDEXED`].
pub(super) fn read_indexed(name: &str, indexes: Items) -> Result<WordOp> {
    if name == "extract" {
        let Some([high, low]) = indexes.exactly() else { fail!(Syntax, "expected (_ extract HIGH LOW)") };
        return Ok(WordOp::Extract(index(high)?, index(low)?));
    }
    let Some([n]) = indexes.exactly() else { fail!(Syntax, "expected (_ {name} NUMERAL)") };
    Ok(match name {
        "zero_extend" => WordOp::ZeroExtend(index(n)?),
        "sign_extend" => WordOp::SignExtend(index(n)?),
        "repeat" => WordOp::Repeat(index(n)?),
        "rotate_left" => WordOp::RotateLeft(index(n)?),
        "rotate_right" => WordOp::RotateRight(index(n)?),
        _ => WordOp::IntToBv(index(n)?),
    })
}

/// N, if the name is `bvN`.
pub(super) fn decimal_bits(name: &str) -> Result<Option<Number>> {
    match name.strip_prefix("bv") {
        Some(digits) if !digits.contains('.') => parse_number(digits),
        _ => Ok(None),
    }
}

/// `#x2a` if the width allows it, else `#b101010` for a short bit-vector and `(_ bv42 33)` for a long one.
pub(super) fn literal_text(value: &Number, width: u32) -> String {
    if width > 8 && !width.is_multiple_of(4) {
        return format!("(_ bv{value} {width})");
    }
    let (mark, bits) = if width.is_multiple_of(4) { ('x', 4) } else { ('b', 1) };
    format!("#{mark}{:0>length$}", value.digits(1 << bits), length = (width / bits) as usize)
}

impl Builder {
    /// A literal such as `#b01` or `#x2a`.
    pub(super) fn read_bits(&mut self, text: &str) -> Result<TermId> {
        let (bits, digits) = match text.split_at_checked(2) {
            Some(("#b", digits)) => (1, digits),
            Some(("#x", digits)) => (4, digits),
            _ => (1, ""),
        };
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(1 << bits)) {
            let start: String = text.chars().take(60).collect();
            fail!(Syntax, "{start} is not a bit-vector; those look like #b01, #x2a and (_ bv42 8)");
        }
        let sort = bit_vector_sort(digits.len() as u64 * bits)?;
        self.bit_vector_literal(&Number::from_digits(digits, 1 << bits).expect("the digits have been checked"), sort)
    }

    /// Applies an operator of bit-vectors to as many arguments as SMT-LIB allows.
    pub(super) fn apply_bit_vector(&mut self, op: WordOp, args: &mut [TermId]) -> Result<TermId> {
        use WordOp::*;
        let (least, exact) = match op {
            Concat | Add | Sub | Mul | And | Or | Xor => (2, false),
            Not | Neg | Nego | UbvToInt | SbvToInt => (1, true),
            // The indexed operators have no plain name.
            _ if op.name().is_none() => (1, true),
            _ => (2, true),
        };
        if args.len() < least || (exact && args.len() > least) {
            return Err(wrong_count(&op.to_string(), if exact { "" } else { "at least " }, least, args.len()));
        }
        self.check_bit_vector_sorts(op, args)?;
        match (op, &*args) {
            (Add, _) | (_, [_]) => self.make_bit_vector(op, args),
            _ => args[1..].iter().try_fold(args[0], |left, &right| self.make_bit_vector(op, &[left, right])),
        }
    }

    fn check_bit_vector_sorts(&mut self, op: WordOp, args: &mut [TermId]) -> Result<()> {
        if let WordOp::IntToBv(_) = op {
            return self.coerce_all(args, |_, _| SortId::INT, |_| op.to_string());
        }
        self.expect_bit_vectors(op, args)?;
        let (sort, width) = (self.terms.sort(args[0]), self.terms.width(args[0]));
        match op {
            WordOp::Concat => Ok(()),
            WordOp::Extract(high, low) if low > high || u32::from(high) >= width => {
                fail!(Sort, "{op} does not fit a bit-vector of {width} bits: it needs {width} > HIGH >= LOW")
            }
            _ => self.coerce_all(args, |_, _| sort, |_| op.to_string()),
        }
    }

    /// Fails unless all arguments of the operator `name` are bit-vectors.
    pub(super) fn expect_bit_vectors(&self, name: impl fmt::Display, args: &[TermId]) -> Result<()> {
        let Some(position) = args.iter().position(|&arg| !self.terms.is_bit_vector(arg)) else { return Ok(()) };
        let found = self.sort_text(self.terms.sort(args[position]));
        let message = format!("argument {} of {name} has the sort {found}, not that of a bit-vector", position + 1);
        Err(Error::new(ErrorKind::Sort, message).in_argument(position))
    }

    fn make_bit_vector(&mut self, op: WordOp, args: &[TermId]) -> Result<TermId> {
        if let Some(width) = op.width(self.terms.width(args[0]), self.terms.width(args[args.len() - 1])) {
            bit_vector_sort(width.into())?;
        }
        self.make(Op::BitVector(op), args, self.terms.bit_vector_sort(op, args))
    }
}
