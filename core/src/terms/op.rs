//! The operators of terms.

use super::{Number, SymbolId, WordOp};

/// An operator. Comparisons, `Eq`, `Implies`, `Xor` and the divisions take exactly two arguments.
#[derive(Clone, Copy, Debug, Eq, PartialOrd, Ord, Hash)]
#[expect(clippy::derived_hash_with_manual_eq, reason = "equality is that of the derived order")]
pub(crate) enum Op {
    /// A declared constant or function.
    Apply(SymbolId),
    True,
    False,
    Not,
    And,
    Or,
    Implies,
    Xor,
    Eq,
    Distinct,
    Ite,
    /// A position in the arena's table of numbers: see `Terms::number` and `Terms::numeral`.
    Numeral(u32),
    Add,
    /// Negation with one argument, otherwise the first less the others.
    Sub,
    Mul,
    RealDiv,
    Div,
    Mod,
    Abs,
    ToReal,
    ToInt,
    IsInt,
    /// The arguments are the term and the positive numeral.
    Divisible,
    Le,
    Lt,
    Ge,
    Gt,
    Select,
    Store,
    /// `(as const S)`
    Const,
    /// `@diff`
    Witness,
    Diff,
    IteratedDiff(u32),
    Len,
    Empty,
    Undef,
    /// A bit-vector's literal, by the position of its unsigned number in the arena's table: see `Terms::bits`.
    Bits(u32),
    BitVector(WordOp),
    /// The constructor at this position in the datatype that is the term's sort.
    Constructor(u16),
    /// By the positions of its constructor and of its field.
    Selector(u16, u16),
    /// By the position of its constructor.
    Tester(u16),
    /// In models only: the element of a free sort with this number.
    Element(u32),
    /// A variable. The reader uses it for the parameters of a definition, and interpolation for the value that the
    /// two sides of a mixed literal exchange.
    Variable(u32),
    /// In partial interpolants only: the predicate that separates the two sides of a mixed disequality.
    Separator(u32),
    /// In partial interpolants only: a formula that is monotone in the variables of a sum. See
    /// `interpolation::windows`.
    Window,
}

/// The derived equality is too long to be inlined. This one folds to a test of the variant where one side is a constant
/// without parameters, as it mostly is.
impl PartialEq for Op {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        use Op::*;
        match (self, other) {
            _ if std::mem::discriminant(self) != std::mem::discriminant(other) => false,
            (_, Not | And | Or | Eq | Ite | Add | Sub | Mul | Le | Lt | Select | Store) => true,
            (Apply(a), Apply(b)) => a == b,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Op {
    /// Whether this is `<=`, `<`, `>=` or `>`.
    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Self::Le | Self::Lt | Self::Ge | Self::Gt)
    }

    /// The comparison that says the same with its arguments swapped. Any other operator stays.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Le => Self::Ge,
            Self::Ge => Self::Le,
            Self::Lt => Self::Gt,
            Self::Gt => Self::Lt,
            symmetric => symmetric,
        }
    }

    /// Whether this operator gives an index at which arrays differ.
    pub(crate) fn is_difference(self) -> bool {
        matches!(self, Self::Witness | Self::Diff | Self::IteratedDiff(_) | Self::Len)
    }

    /// Whether this operator computes a number from numbers.
    pub(crate) fn is_arithmetic(self) -> bool {
        use Op::*;
        matches!(self, Add | Sub | Mul | RealDiv | Div | Mod | Abs | ToReal | ToInt)
    }

    /// The value of an arithmetic operator, unless it divides by zero.
    pub(crate) fn calculate(self, args: &[&Number]) -> Option<Number> {
        Some(match (self, args) {
            (Self::Add, _) => args.iter().fold(Number::ZERO, |sum, &arg| &sum + arg),
            (Self::Mul, _) => args.iter().fold(Number::ONE, |product, &arg| &product * arg),
            (Self::Sub, &[only]) => -only,
            (Self::Sub, [first, rest @ ..]) => rest.iter().fold((*first).clone(), |difference, &arg| &difference - arg),
            (Self::RealDiv, &[a, b]) if !b.is_zero() => a / b,
            (Self::Div, &[a, b]) if !b.is_zero() => a.div_euclid(b),
            (Self::Mod, &[a, b]) if !b.is_zero() => a.rem_euclid(b),
            (Self::Abs, &[a]) => a.abs(),
            (Self::ToReal, &[a]) => a.clone(),
            (Self::ToInt, &[a]) => a.floor(),
            _ => return None,
        })
    }
}
