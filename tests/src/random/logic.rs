//! The logics that problems are drawn from.

/// The arithmetic that a logic's formulas keep to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Arithmetic {
    /// Comparisons and 0.
    Order,
    /// Comparisons of terms `t + c`.
    Difference,
    Linear,
    /// With products of variables, and division by one.
    Nonlinear,
}

#[derive(Debug)]
pub(super) struct Logic {
    pub(super) name: &'static str,
    pub(super) arithmetic: Arithmetic,
    /// The sorts other than Bool and arrays. A repeated one is more likely, here and below.
    pub(super) scalars: &'static [&'static str],
    /// The index sorts of arrays, if there are arrays.
    pub(super) indexes: &'static [&'static str],
    pub(super) functions: bool,
}

const fn logic(
    name: &'static str,
    arithmetic: Arithmetic,
    scalars: &'static [&'static str],
    indexes: &'static [&'static str],
    functions: bool,
) -> Logic {
    Logic { name, arithmetic, scalars, indexes, functions }
}

pub(super) const LOGICS: [Logic; 14] = [
    logic("QF_ARDTO", Arithmetic::Order, &["Int", "U"], &["Int"], true),
    logic("QF_ARDIDL", Arithmetic::Difference, &["Int", "Int", "U"], &["Int"], true),
    logic("QF_ARDLIA", Arithmetic::Linear, &["Int", "Int", "U"], &["Int"], true),
    logic("QF_ARDLRA", Arithmetic::Linear, &["Real", "Real", "U"], &["Real"], true),
    logic("QF_UF", Arithmetic::Order, &["U"], &[], true),
    logic("QF_LIA", Arithmetic::Linear, &["Int"], &[], false),
    logic("QF_LRA", Arithmetic::Linear, &["Real"], &[], false),
    logic("QF_UFLIA", Arithmetic::Linear, &["Int"], &[], true),
    logic("QF_UFLRA", Arithmetic::Linear, &["Real"], &[], true),
    logic("QF_UFLIRA", Arithmetic::Linear, &["Int", "Real"], &[], true),
    logic("QF_AX", Arithmetic::Order, &["U"], &["U", "U", "U", "Bool"], false),
    logic("QF_ALIA", Arithmetic::Linear, &["Int"], &["Int"], false),
    logic("QF_AUFLIA", Arithmetic::Linear, &["Int", "Int", "U"], &["Int", "Int", "Int", "U", "Bool"], true),
    logic(
        "ALL",
        Arithmetic::Linear,
        &["Int", "Real", "U"],
        &["Int", "Int", "Real", "U", "Bool", "(Array Int Int)"],
        true,
    ),
];

/// `W` and `V` stand for the sorts of words, of widths that each problem draws.
pub(super) const WORD_LOGICS: [Logic; 8] = [
    logic("QF_BV", Arithmetic::Order, &["W"], &[], false),
    logic("QF_BV", Arithmetic::Order, &["W", "V"], &[], false),
    logic("QF_UFBV", Arithmetic::Order, &["W", "V"], &[], true),
    logic("QF_ABV", Arithmetic::Order, &["W"], &["W"], false),
    logic("QF_ABV", Arithmetic::Order, &["W", "V"], &["W"], false),
    logic("QF_AUFBV", Arithmetic::Order, &["W", "V"], &["W", "W", "V"], true),
    logic("ALL", Arithmetic::Linear, &["W", "Int"], &[], true),
    logic("QF_ARDLIA", Arithmetic::Linear, &["W"], &["Int"], false),
];

/// `C`, `B` and `D` stand for the datatypes that each problem draws. `C` is finite.
pub(super) const DATA_LOGICS: [Logic; 9] = [
    logic("QF_DT", Arithmetic::Order, &["D"], &[], false),
    logic("QF_UFDT", Arithmetic::Order, &["D", "C", "U"], &[], true),
    logic("QF_UFDTLIA", Arithmetic::Linear, &["D", "Int"], &[], true),
    logic("QF_AUFDTLIA", Arithmetic::Linear, &["D", "D", "Int"], &["Int"], true),
    logic("QF_AUFDTLIA", Arithmetic::Linear, &["D", "C", "Int"], &["Int", "C", "C", "D"], true),
    logic("ALL", Arithmetic::Linear, &["D", "B", "Real", "U"], &["Int", "Bool", "C", "B"], true),
    logic("ALL", Arithmetic::Order, &["D", "W"], &["W", "C"], true),
    logic("QF_ARDLIA", Arithmetic::Linear, &["D", "D", "Int"], &["Int"], true),
    logic("QF_ARDIDL", Arithmetic::Difference, &["D", "C", "Int"], &["Int"], false),
];

pub(super) const PRODUCT_LOGICS: [Logic; 8] = [
    logic("QF_NIA", Arithmetic::Nonlinear, &["Int"], &[], false),
    logic("QF_NIA", Arithmetic::Nonlinear, &["Int"], &[], false),
    logic("QF_NRA", Arithmetic::Nonlinear, &["Real"], &[], false),
    logic("QF_UFNIA", Arithmetic::Nonlinear, &["Int"], &[], true),
    logic("QF_UFNIRA", Arithmetic::Nonlinear, &["Int", "Real"], &[], true),
    logic("QF_AUFNIA", Arithmetic::Nonlinear, &["Int"], &["Int"], true),
    logic("QF_ARDLIA", Arithmetic::Nonlinear, &["Int"], &["Int"], false),
    logic("ALL", Arithmetic::Nonlinear, &["Int", "D"], &[], true),
];
