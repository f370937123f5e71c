//! The sorts and operators of words.

use dashu_base::BitTest;
use dashu_int::IBig;
use maxdiff_certs::SortId;
use maxdiff_certs::format2::WordOp;
use serde::Deserialize;
use serde::de::value::{self, StrDeserializer};

use super::numbers::is_digits;
use super::sorts::{BOOL, Head, INT};
use super::{Kind, Symbol, Term, Terms};
use crate::error::{Result, refuse, require};
use crate::limits::Limit;

pub(crate) const WIDTH: Limit = Limit(16_384, "bits in a word");

/// The operator that SMT-LIB writes as this plain symbol. Most are `bv` and their name in a certificate's JSON.
pub(crate) fn named(name: &str) -> Option<WordOp> {
    match name {
        "concat" => Some(WordOp::Concat),
        "ubv_to_int" | "bv2nat" | "bv2int" => Some(WordOp::UbvToInt),
        "sbv_to_int" => Some(WordOp::SbvToInt),
        "bvudiv_i" | "bvurem_i" | "bvsdiv_i" | "bvsrem_i" | "bvsmod_i" => named(name.strip_suffix("_i")?),
        "bvconcat" | "bvubv_to_int" | "bvsbv_to_int" => None,
        _ => WordOp::deserialize(StrDeserializer::<value::Error>::new(name.strip_prefix("bv")?)).ok(),
    }
}

/// An operator other than a literal, in SMT-LIB.
fn text(op: &WordOp) -> String {
    match op {
        WordOp::Concat => "concat".to_owned(),
        WordOp::UbvToInt => "ubv_to_int".to_owned(),
        WordOp::SbvToInt => "sbv_to_int".to_owned(),
        WordOp::Extract(high, low) => format!("(_ extract {high} {low})"),
        WordOp::ZeroExtend(n) => format!("(_ zero_extend {n})"),
        WordOp::SignExtend(n) => format!("(_ sign_extend {n})"),
        WordOp::Repeat(n) => format!("(_ repeat {n})"),
        WordOp::RotateLeft(n) => format!("(_ rotate_left {n})"),
        WordOp::RotateRight(n) => format!("(_ rotate_right {n})"),
        WordOp::IntToBv(width) => format!("(_ int_to_bv {width})"),
        _ => format!("bv{op:?}").to_ascii_lowercase(),
    }
}

impl Terms {
    pub(crate) fn word_sort(&mut self, width: u64) -> Result<SortId> {
        require!(width > 0, Term, "a word has at least one bit");
        WIDTH.admit(width.try_into().unwrap_or(usize::MAX))?;
        self.add_sort(Head::Word(width as u32), Vec::new())
    }

    pub(crate) fn width(&self, term: Term) -> Option<u32> {
        if let Head::Word(width) = self.sorts.get(self.sort(term)).0 { Some(width) } else { None }
    }

    pub(crate) fn word_op(&self, term: Term) -> Option<&WordOp> {
        if let Some(Kind::Word(op)) = self.kind(term) { Some(op) } else { None }
    }

    /// The unsigned value of a literal.
    pub(crate) fn bits(&self, term: Term) -> Result<Option<IBig>> {
        let Some(WordOp::Literal(_, digits)) = self.word_op(term) else { return Ok(None) };
        Ok(Some(self.budget.number(digits)?.floor()))
    }

    /// The literal of `value` modulo 2^`width`.
    pub(crate) fn word_literal(&mut self, width: u32, value: IBig) -> Result<Term> {
        let (result, w) = (self.word_sort(width.into())?, width as usize);
        let value = value & ((IBig::ONE << w) - IBig::ONE);
        self.budget.spend(w / 4)?;
        let name = match w {
            _ if w.is_multiple_of(4) => format!("#x{value:0>0$x}", w / 4),
            ..=8 => format!("#b{value:0>w$b}"),
            _ => format!("(_ bv{value} {w})"),
        };
        let kind = Kind::Word(WordOp::Literal(width, value.to_string()));
        self.call(Symbol { name, parameters: Vec::new(), result, kind }, Vec::new())
    }

    /// `op(args)`
    pub(crate) fn word(&mut self, op: WordOp, args: Vec<Term>) -> Result<Term> {
        use WordOp::*;
        let parameters: Vec<SortId> = args.iter().map(|&arg| self.sort(arg)).collect();
        let widths: Option<Vec<u64>> = args.iter().map(|&arg| self.width(arg).map(u64::from)).collect();
        let alike = parameters.iter().all(|&sort| sort == parameters[0]);
        let result = match (&op, widths.as_deref()) {
            (Literal(width, digits), Some([])) if is_digits(digits) => {
                let value = self.budget.number(digits)?.floor();
                require!(value.bit_len() <= *width as usize, Term, "{digits} does not fit in {width} bits");
                return self.word_literal(*width, value);
            }
            (Concat, Some(&[w, v])) => self.word_sort(w + v)?,
            (&Extract(h, l), Some(&[w])) if l <= h && u64::from(h) < w => self.word_sort((h - l + 1).into())?,
            (&ZeroExtend(n) | &SignExtend(n), Some(&[w])) => self.word_sort(w + u64::from(n))?,
            (&Repeat(n), Some(&[w])) => self.word_sort(w * u64::from(n))?,
            (&IntToBv(width), _) if parameters == [INT] => self.word_sort(width.into())?,
            (UbvToInt | SbvToInt, Some([_])) => INT,
            (RotateLeft(_) | RotateRight(_) | Not | Neg, Some([_])) => parameters[0],
            (Add, Some([_, _, ..])) if alike => parameters[0],
            (Sub | Mul | Udiv | Urem | Sdiv | Srem | Smod, Some([_, _])) if alike => parameters[0],
            (And | Or | Xor | Nand | Nor | Xnor | Shl | Lshr | Ashr, Some([_, _])) if alike => parameters[0],
            (Comp, Some([_, _])) if alike => self.word_sort(1)?,
            (Nego, Some([_])) => BOOL,
            (Ult | Ule | Ugt | Uge | Slt | Sle | Sgt | Sge, Some([_, _])) if alike => BOOL,
            (Uaddo | Saddo | Usubo | Ssubo | Umulo | Smulo | Sdivo, Some([_, _])) if alike => BOOL,
            _ => refuse!(Term, "{} does not apply to ({})", text(&op), self.sketch_sorts(&parameters)),
        };
        self.call(Symbol { name: text(&op), parameters, result, kind: Kind::Word(op) }, args)
    }
}
