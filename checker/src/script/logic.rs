//! What the choice of a logic decides.

use maxdiff_certs::{Op, Theory};

use crate::claim::{MAXDIFF_LOGICS, theory_name};
use crate::terms::operators::{is_core, named};

/// An index theory of AXDInterpolator, whose input has two assertions and symbols such as `diffInt`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axd {
    /// `QF_TO`
    To,
    /// `QF_IDL`
    Idl,
    /// `QF_LIA`, and `QF_UTVPI`
    Lia,
    /// `QF_LRA`
    Lra,
}

impl Axd {
    pub(super) fn logic(self) -> Logic<'static> {
        Logic(theory_name(self.theory()))
    }

    pub(crate) fn theory(self) -> Theory {
        MAXDIFF_LOGICS[self as usize].1
    }
}

/// The name of a logic. It decides what a numeral is and which names are taken, and restricts nothing.
#[derive(Clone, Copy)]
pub(super) struct Logic<'a>(pub(super) &'a str);

impl Logic<'_> {
    pub(super) fn theory(self) -> Theory {
        MAXDIFF_LOGICS.iter().find(|logic| logic.0 == self.0).map_or(Theory::SmtLib, |logic| logic.1)
    }

    fn ends_in(self, suffixes: &[&str]) -> bool {
        suffixes.iter().any(|suffix| self.0.ends_with(suffix))
    }

    pub(super) fn has_real_numerals(self) -> bool {
        self.ends_in(&["LRA", "NRA", "RDL"])
    }

    /// Whether a script may not define a sort of this name. Declaring it only makes a problem more general.
    pub(super) fn has_sort(self, name: &str) -> bool {
        [("Int", "div"), ("Real", "/"), ("Array", "select")].iter().any(|&(sort, op)| sort == name && self.reserves(op))
    }

    /// Whether a script may not declare `name`, because it is a symbol of one of the logic's theories.
    pub(super) fn reserves(self, name: &str) -> bool {
        let Some(op) = named(name) else { return false };
        let mixed = self.ends_in(&["ALL", "IRA"]);
        let ints = mixed || self.ends_in(&["LIA", "NIA", "IDL", "ARDTO"]);
        let reals = mixed || self.has_real_numerals();
        match op {
            Op::Add | Op::Sub | Op::Mul | Op::Le | Op::Lt | Op::Ge | Op::Gt => ints || reals,
            Op::Div | Op::Mod | Op::Abs => ints,
            Op::RealDiv => reals,
            Op::ToReal | Op::ToInt | Op::IsInt => mixed,
            Op::Select | Op::Store => self.0.trim_start_matches("QF_").starts_with('A'),
            _ => is_core(op),
        }
    }
}
