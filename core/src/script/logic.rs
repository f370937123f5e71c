//! What the name of a logic decides: the array theory, the sort of numerals, and which names are taken.

use super::spelling;
use crate::terms::{Op, SortId, Theory};

const MAXDIFF_LOGICS: [(&str, Theory); 4] =
    [("QF_ARDTO", Theory::To), ("QF_ARDIDL", Theory::Idl), ("QF_ARDLIA", Theory::Lia), ("QF_ARDLRA", Theory::Lra)];

/// Every logic may use all of arithmetic and arrays. One that lacks a theory leaves that theory's names free.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Logic {
    pub(crate) theory: Theory,
    /// Whether the theory's symbols have AXDInterpolator's names.
    pub(crate) axd: bool,
    integers: bool,
    reals: bool,
    arrays: bool,
}

impl Logic {
    pub(crate) fn of(theory: Theory) -> Self {
        let (integers, reals) = (theory != Theory::Lra, matches!(theory, Theory::Lra | Theory::SmtLib));
        Self { theory, axd: false, integers, reals, arrays: true }
    }

    pub(crate) fn axd(theory: Theory) -> Self {
        Self { axd: true, ..Self::of(theory) }
    }

    pub(crate) fn named(name: &str) -> Self {
        let maxdiff = MAXDIFF_LOGICS.iter().find(|logic| logic.0 == name);
        let all = Self::of(maxdiff.map_or(Theory::SmtLib, |logic| logic.1));
        let parts = name.strip_prefix("QF_").unwrap_or(name);
        if maxdiff.is_some() || parts == "ALL" {
            return all;
        }
        let ends = |suffixes: &[&str]| suffixes.iter().any(|suffix| name.ends_with(suffix));
        Self {
            integers: ends(&["IA", "IDL", "IRA"]),
            reals: ends(&["LRA", "NRA", "RDL", "IRA"]),
            arrays: parts.starts_with('A'),
            ..all
        }
    }

    /// The logics with the paper's arrays.
    pub(crate) fn maxdiff_names() -> impl Iterator<Item = &'static str> {
        MAXDIFF_LOGICS.iter().map(|logic| logic.0)
    }

    pub(crate) fn name_of(theory: Theory) -> &'static str {
        MAXDIFF_LOGICS.iter().find(|logic| logic.1 == theory).map_or("ALL", |logic| logic.0)
    }

    pub(super) fn numeral_sort(self) -> SortId {
        if self.reals && !self.integers { SortId::REAL } else { SortId::INT }
    }

    /// Whether declaring `name` is an error, where otherwise it would shadow a built-in symbol.
    pub(super) fn reserves(self, name: &str) -> bool {
        use Op::*;
        match spelling::operator(name) {
            None | Some(Witness | Diff | Len | BitVector(_)) => false,
            Some(Select | Store) => self.arrays,
            Some(Add | Sub | Mul | Le | Lt | Ge | Gt) => self.integers || self.reals,
            Some(Div | Mod | Abs) => self.integers,
            Some(RealDiv) => self.reals,
            Some(ToReal | ToInt | IsInt) => self.integers && self.reals,
            Some(_) => !matches!(name, "implies" | "iff"),
        }
    }
}
