//! The operators: their names, their theories and their sorts.

use dashu_ratio::RBig;
use maxdiff_certs::{Op, SortId, SymbolId};

use super::sorts::{BOOL, INT, REAL};
use super::{Term, Terms};
use crate::error::{Result, refuse, require};
use crate::limits;

/// The operators that SMT-LIB writes as a plain symbol.
pub(crate) static NAMED: [(&str, Op); 29] = [
    ("=", Op::Eq),
    ("and", Op::And),
    ("or", Op::Or),
    ("not", Op::Not),
    ("true", Op::True),
    ("false", Op::False),
    ("=>", Op::Implies),
    ("xor", Op::Xor),
    ("distinct", Op::Distinct),
    ("ite", Op::Ite),
    ("+", Op::Add),
    ("-", Op::Sub),
    ("*", Op::Mul),
    ("<=", Op::Le),
    ("<", Op::Lt),
    (">=", Op::Ge),
    (">", Op::Gt),
    ("select", Op::Select),
    ("store", Op::Store),
    ("/", Op::RealDiv),
    ("div", Op::Div),
    ("mod", Op::Mod),
    ("abs", Op::Abs),
    ("to_real", Op::ToReal),
    ("to_int", Op::ToInt),
    ("is_int", Op::IsInt),
    ("@diff", Op::Witness),
    ("diff", Op::Diff),
    ("len", Op::Len),
];

pub(crate) fn named(name: &str) -> Option<&'static Op> {
    NAMED.iter().find(|entry| entry.0 == name).map(|entry| &entry.1)
}

pub(crate) fn name_of(op: &Op) -> Option<&'static str> {
    NAMED.iter().find(|entry| entry.1 == *op).map(|entry| entry.0)
}

/// Whether the operator is of SMT-LIB's core theory, which every logic has.
pub(crate) fn is_core(op: &Op) -> bool {
    use Op::*;
    matches!(op, True | False | Not | And | Or | Implies | Xor | Eq | Distinct | Ite)
}

/// `op` with its sort or symbol taken to another table.
pub(crate) fn translate<E>(
    op: &Op,
    sort: impl Fn(SortId) -> Result<SortId, E>,
    symbol: impl Fn(SymbolId) -> Result<SymbolId, E>,
) -> Result<Op, E> {
    Ok(match *op {
        Op::Apply(f) => Op::Apply(symbol(f)?),
        Op::Const(array) => Op::Const(sort(array)?),
        Op::Empty(array) => Op::Empty(sort(array)?),
        Op::Undef(element) => Op::Undef(sort(element)?),
        _ => op.clone(),
    })
}

impl Terms {
    pub(super) fn require_in_theory(&self, op: &Op) -> Result<()> {
        let belongs = match op {
            Op::Const(_) | Op::Witness => !self.is_maxdiff(),
            Op::Diff | Op::IteratedDiff(_) | Op::Len | Op::Empty(_) | Op::Undef(_) => self.is_maxdiff(),
            _ => true,
        };
        require!(belongs, Theory, "this theory has no {}", self.head(op));
        Ok(())
    }

    /// The sort of `op(args)`. Success also vouches for the number of arguments.
    pub(super) fn result_sort(&self, op: &Op, args: &[Term]) -> Result<SortId> {
        use Op::*;
        match *op {
            Distinct => limits::DISTINCT.admit(args.len())?,
            IteratedDiff(n) => limits::DIFF_ITERATIONS.admit(n as usize)?,
            _ => {}
        }
        let sorts: Vec<SortId> = args.iter().map(|&arg| self.sort(arg)).collect();
        let all = |sort: SortId| sorts.iter().all(|&other| other == sort);
        let array = |sort: SortId| self.sorts.array(sort);
        let is_modulus = |k: Term| matches!(self.op(k), Int(_)) && self.value(k) > Some(&RBig::ZERO);
        Ok(match (op, &sorts[..]) {
            (&Apply(f), _) if self.symbol(f).parameters == sorts => self.symbol(f).result,
            (True | False, []) | (Not, [BOOL]) | (Implies | Xor, [BOOL, BOOL]) => BOOL,
            (And | Or, _) if all(BOOL) => BOOL,
            (Eq, &[a, _]) | (Distinct, &[a, _, ..]) if all(a) => BOOL,
            (Ite, &[BOOL, a, b]) if a == b => a,
            (Int(_), []) | (Div | Mod, [INT, INT]) | (ToInt, [REAL]) => INT,
            (Real(_), []) | (RealDiv, [REAL, REAL]) | (ToReal, [INT]) => REAL,
            (Add | Sub | Mul, &[a @ (INT | REAL), ..]) | (Abs, &[a @ (INT | REAL)]) if all(a) => a,
            (Le | Lt | Ge | Gt, [INT, INT] | [REAL, REAL]) | (IsInt, [REAL]) => BOOL,
            (Divisible, [INT, INT]) if is_modulus(args[1]) => BOOL,
            (Select, &[a, i]) if array(a)?.0 == i => array(a)?.1,
            (Store, &[a, i, e]) if array(a)? == (i, e) => a,
            (&Const(a), &[e]) if array(a)?.1 == e => a,
            (Witness | Diff | IteratedDiff(1..), &[a, _]) | (Len, &[a]) if all(a) => array(a)?.0,
            (&Empty(a), []) if self.sorts.is_array(a) => a,
            (&Undef(e), []) => e,
            _ => refuse!(Term, "{} does not apply to ({})", self.head(op), self.sketch_sorts(&sorts)),
        })
    }
}
