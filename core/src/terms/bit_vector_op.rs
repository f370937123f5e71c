//! The operators of bit-vectors: their names, their sorts and their values.

use std::fmt;

use super::Number;

/// Declares `WordOp`, with both directions of the table of operators that a plain symbol spells.
macro_rules! bit_vector_operators {
    ($($name:literal $op:ident),* $(,)?) => {
        /// An operator of SMT-LIB's bit-vectors.
        ///
        /// It takes as many arguments as SMT-LIB allows. In the term that results, none but `Add` has more than two.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum WordOp {
            $(#[doc = concat!("`", $name, "`")] $op,)*
            /// `(_ extract high low)`
            Extract(u16, u16),
            /// `(_ zero_extend n)`
            ZeroExtend(u16),
            /// `(_ sign_extend n)`
            SignExtend(u16),
            /// `(_ repeat n)`
            Repeat(u16),
            /// `(_ rotate_left n)`
            RotateLeft(u32),
            /// `(_ rotate_right n)`
            RotateRight(u32),
            /// `(_ int_to_bv width)`
            IntToBv(u16),
        }

        impl WordOp {
            pub(crate) const NAMES: &[&str] = &[$($name),*];

            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$op),)*
                    "bv2nat" | "bv2int" => Some(Self::UbvToInt),
                    // Z3 prints these for the divisions.
                    "bvudiv_i" | "bvurem_i" | "bvsdiv_i" | "bvsrem_i" | "bvsmod_i" => Self::named(&name[..6]),
                    _ => None,
                }
            }

            /// `None` for an indexed operator.
            pub(crate) fn name(self) -> Option<&'static str> {
                match self {
                    $(Self::$op => Some($name),)*
                    _ => None,
                }
            }
        }
    };
}

bit_vector_operators! {
    "concat" Concat, "ubv_to_int" UbvToInt, "sbv_to_int" SbvToInt, "bvnot" Not, "bvneg" Neg, "bvadd" Add, "bvsub" Sub,
    "bvmul" Mul, "bvudiv" Udiv, "bvurem" Urem, "bvsdiv" Sdiv, "bvsrem" Srem, "bvsmod" Smod, "bvand" And, "bvor" Or,
    "bvxor" Xor, "bvnand" Nand, "bvnor" Nor, "bvxnor" Xnor, "bvshl" Shl, "bvlshr" Lshr, "bvashr" Ashr, "bvcomp" Comp,
    "bvult" Ult, "bvule" Ule, "bvugt" Ugt, "bvuge" Uge, "bvslt" Slt, "bvsle" Sle, "bvsgt" Sgt, "bvsge" Sge,
    "bvnego" Nego, "bvuaddo" Uaddo, "bvsaddo" Saddo, "bvusubo" Usubo, "bvssubo" Ssubo, "bvumulo" Umulo,
    "bvsmulo" Smulo, "bvsdivo" Sdivo,
}

impl WordOp {
    /// The operator with this name in SMT-LIB and these indexes.
    ///
    /// ```
    /// use maxdiff::WordOp;
    ///
    /// assert_eq!(WordOp::from_name("extract", &[7, 4]), Some(WordOp::Extract(7, 4)));
    /// assert_eq!(WordOp::from_name("bv2nat", &[]).unwrap().to_name(), ("ubv_to_int", vec![]));
    /// ```
    pub fn from_name(name: &str, indexes: &[u32]) -> Option<Self> {
        let short = |index| u16::try_from(index).ok();
        Some(match (name, indexes) {
            (_, []) => Self::named(name)?,
            ("extract", &[high, low]) => Self::Extract(short(high)?, short(low)?),
            ("zero_extend", &[n]) => Self::ZeroExtend(short(n)?),
            ("sign_extend", &[n]) => Self::SignExtend(short(n)?),
            ("repeat", &[n]) => Self::Repeat(short(n)?),
            ("rotate_left", &[n]) => Self::RotateLeft(n),
            ("rotate_right", &[n]) => Self::RotateRight(n),
            ("int_to_bv" | "int2bv" | "nat2bv", &[width]) => Self::IntToBv(short(width)?),
            _ => return None,
        })
    }

    /// Its name in SMT-LIB, and its indexes.
    pub fn to_name(self) -> (&'static str, Vec<u32>) {
        match self {
            Self::Extract(high, low) => ("extract", vec![high.into(), low.into()]),
            Self::ZeroExtend(n) => ("zero_extend", vec![n.into()]),
            Self::SignExtend(n) => ("sign_extend", vec![n.into()]),
            Self::Repeat(n) => ("repeat", vec![n.into()]),
            Self::RotateLeft(n) => ("rotate_left", vec![n]),
            Self::RotateRight(n) => ("rotate_right", vec![n]),
            Self::IntToBv(width) => ("int_to_bv", vec![width.into()]),
            plain => (plain.name().unwrap_or_default(), Vec::new()),
        }
    }
}

/// As SMT-LIB spells it.
impl fmt::Display for WordOp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, indexes) = self.to_name();
        if indexes.is_empty() {
            return f.write_str(name);
        }
        write!(f, "(_ {name}")?;
        indexes.iter().try_for_each(|index| write!(f, " {index}"))?;
        f.write_str(")")
    }
}

/// Which of its two numbers a bit-vector is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum View {
    Unsigned,
    /// In two's complement.
    Signed,
}

impl View {
    /// The operator that gives this number.
    pub(crate) fn op(self) -> WordOp {
        if self == Self::Signed { WordOp::SbvToInt } else { WordOp::UbvToInt }
    }

    pub(crate) fn other(self) -> Self {
        if self == Self::Signed { Self::Unsigned } else { Self::Signed }
    }

    pub(crate) fn min(self, width: u32) -> Number {
        if self == Self::Signed { -&Number::power_of_two(width - 1) } else { Number::ZERO }
    }

    pub(crate) fn max(self, width: u32) -> Number {
        &Number::power_of_two(width - u32::from(self == Self::Signed)) - &Number::ONE
    }

    /// The number in this view's range that is congruent to `value`.
    pub(crate) fn wrap(self, value: &Number, width: u32) -> Number {
        let min = self.min(width);
        &(value - &min).low_bits(width) + &min
    }
}

impl WordOp {
    /// Whether its result is a truth value.
    pub(crate) fn is_predicate(self) -> bool {
        use WordOp::*;
        self.order().is_some() || matches!(self, Nego | Uaddo | Saddo | Usubo | Ssubo | Umulo | Smulo | Sdivo)
    }

    /// Whether it is a predicate that linear arithmetic on the numbers decides.
    pub(crate) fn is_linear_predicate(self) -> bool {
        self.is_predicate() && !matches!(self, Self::Umulo | Self::Smulo)
    }

    /// For a comparison: which numbers it compares, whether strictly, and whether the smaller one comes first.
    pub(crate) fn order(self) -> Option<(View, bool, bool)> {
        use WordOp::*;
        let view = match self {
            Ult | Ule | Ugt | Uge => View::Unsigned,
            Slt | Sle | Sgt | Sge => View::Signed,
            _ => return None,
        };
        Some((view, matches!(self, Ult | Ugt | Slt | Sgt), matches!(self, Ult | Ule | Slt | Sle)))
    }

    /// For `ubv_to_int` and `sbv_to_int`: which number it gives.
    pub(crate) fn view(self) -> Option<View> {
        [View::Unsigned, View::Signed].into_iter().find(|view| view.op() == self)
    }

    /// The width of the result, if that is a bit-vector, from those of the first and the last argument.
    pub(crate) fn width(self, first: u32, last: u32) -> Option<u32> {
        Some(match self {
            _ if self.is_predicate() || self.view().is_some() => return None,
            Self::Concat => first + last,
            Self::Extract(high, low) => u32::from(high - low) + 1,
            Self::ZeroExtend(n) | Self::SignExtend(n) => first + u32::from(n),
            Self::Repeat(n) => first * u32::from(n),
            Self::IntToBv(width) => width.into(),
            Self::Comp => 1,
            _ => first,
        })
    }

    /// The value on bit-vectors with these unsigned numbers, of which the first and the last have these widths: a
    /// bit-vector's unsigned number, an integer, or 0 or 1 for a truth value. The argument of `int_to_bv` is any
    /// integer.
    pub(crate) fn calculate(self, args: &[Number], first: u32, last: u32) -> Number {
        use WordOp::*;
        let (a, b, power) = (&args[0], &args[args.len() - 1], Number::power_of_two);
        let signed = |value| View::Signed.wrap(value, first);
        let truth = |holds: bool| Number::from(i64::from(holds));
        let overflows = |view: View, exact: Number| truth(view.wrap(&exact, first) != exact);
        let amount = || b.to_i64().map_or(first, |amount| amount.min(first.into()) as u32);
        let rotated = |n: u32| &(a * &power(n)) + &a.high_bits(first - n);
        let complement = |op: Self| &Number::MINUS_ONE - &op.calculate(args, first, last);
        let truncated =
            || if signed(a).is_negative() { -&(-&signed(a)).div_euclid(&signed(b)) } else { a.div_euclid(&signed(b)) };
        let value = match self {
            Concat => &(a * &power(last)) + b,
            Extract(_, low) => a.high_bits(low.into()),
            UbvToInt | ZeroExtend(_) | IntToBv(_) => a.clone(),
            SbvToInt | SignExtend(_) => signed(a),
            Repeat(n) => a * &(&View::Unsigned.max(first * u32::from(n)) / &View::Unsigned.max(first)),
            RotateLeft(n) => rotated(n % first),
            RotateRight(n) => rotated(first - n % first),
            Not => &Number::MINUS_ONE - a,
            Neg => -a,
            Add => args.iter().fold(Number::ZERO, |sum, arg| &sum + arg),
            Sub => a - b,
            Mul => a * b,
            Udiv if b.is_zero() => Number::MINUS_ONE,
            Sdiv if b.is_zero() => Number::from(if signed(a).is_negative() { 1 } else { -1 }),
            Urem | Srem | Smod if b.is_zero() => a.clone(),
            Udiv => a.div_euclid(b),
            Urem => a.rem_euclid(b),
            Sdiv => truncated(),
            Srem => &signed(a) - &(&signed(b) * &truncated()),
            Smod => &signed(a) - &(&signed(b) * &(&signed(a) / &signed(b)).floor()),
            And => a.bit_and(b),
            Or => &(a + b) - &a.bit_and(b),
            Xor => &(a + b) - &(&power(1) * &a.bit_and(b)),
            Nand => complement(And),
            Nor => complement(Or),
            Xnor => complement(Xor),
            Shl => a * &power(amount()),
            Lshr => a.high_bits(amount()),
            Ashr => signed(a).high_bits(amount()),
            Comp => truth(a == b),
            Ult | Usubo => truth(a < b),
            Ule => truth(a <= b),
            Ugt => truth(a > b),
            Uge => truth(a >= b),
            Slt => truth(signed(a) < signed(b)),
            Sle => truth(signed(a) <= signed(b)),
            Sgt => truth(signed(a) > signed(b)),
            Sge => truth(signed(a) >= signed(b)),
            Nego => overflows(View::Signed, -&signed(a)),
            Uaddo => overflows(View::Unsigned, a + b),
            Saddo => overflows(View::Signed, &signed(a) + &signed(b)),
            Ssubo => overflows(View::Signed, &signed(a) - &signed(b)),
            Umulo => overflows(View::Unsigned, a * b),
            Smulo => overflows(View::Signed, &signed(a) * &signed(b)),
            Sdivo => truth(signed(a) == View::Signed.min(first) && signed(b) == Number::MINUS_ONE),
        };
        match self.width(first, last) {
            Some(width) => value.low_bits(width),
            None => value,
        }
    }
}
