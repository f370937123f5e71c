//! The names of the rules, and their axioms in a line each.

use maxdiff_certs::format2::{self, DatatypeRule, ProductRule, WordRule};
use maxdiff_certs::{Instance, Theory};

/// The name of an instance's rule, as in JSON, and its axiom.
pub(super) fn axiom(instance: &format2::Instance, theory: Theory) -> (&'static str, &'static str) {
    use format2::Instance::*;
    match instance {
        Array(instance) => array_axiom(instance, theory),
        Word(WordRule::Range { .. }) => ("range", "min <= N(t) <= max"),
        Word(WordRule::Inverse { .. }) => ("inverse", "t = int_to_bv(N(t))"),
        Word(WordRule::Value { .. }) => ("value", "N(t) is what t computes in the integers, modulo 2^w"),
        Word(WordRule::Convert { .. }) => ("convert", "the signed and the unsigned number agree modulo 2^w"),
        Word(WordRule::Compare { .. }) => ("compare", "an atom over words is one over their numbers"),
        Word(WordRule::Expand { .. }) => ("expand", "an operator is its definition"),
        Word(WordRule::Split { .. }) => ("split", "N(t) is the weighted sum of its slices"),
        Word(WordRule::Slice { .. }) => ("slice", "extract moves into its argument"),
        Word(WordRule::Mask { .. }) => ("mask", "a & b <= a, a & b <= b, a + b <= (a & b) + max"),
        Datatype(DatatypeRule::Cases { .. }) => ("cases", "is-C0(t) or ... or is-Cn(t)"),
        Datatype(DatatypeRule::Exclusive { .. }) => ("exclusive", "not is-Ck(t) or not is-Cl(t)"),
        Datatype(DatatypeRule::Rebuild { .. }) => ("rebuild", "is-C(t) -> t = C(s0(t), ..., sm(t))"),
        Datatype(DatatypeRule::Test { .. }) => ("test", "is-C(C(a0, ..., am))"),
        Datatype(DatatypeRule::Field { .. }) => ("field", "sj(C(a0, ..., am)) = aj"),
        Datatype(DatatypeRule::Acyclic { .. }) => ("acyclic", "no value is a proper part of itself"),
        Product(ProductRule::Polynomial { .. }) => ("polynomial", "a sum of products of non-negatives is not negative"),
        Product(ProductRule::Division { .. }) => ("division", "b != 0 -> a = b * quotient + remainder"),
        _ => ("unknown", "a rule of a later release"),
    }
}

fn array_axiom(instance: &Instance, theory: Theory) -> (&'static str, &'static str) {
    let maxdiff = theory != Theory::SmtLib;
    match instance {
        Instance::ReadWritten { .. } if maxdiff => ("read_written", "i >= 0 -> store(a, i, e)[i] = e"),
        Instance::ReadWritten { .. } => ("read_written", "store(a, i, e)[i] = e"),
        Instance::ReadUnwritten { .. } => ("read_unwritten", "i != j -> store(a, i, e)[j] = a[j]"),
        Instance::ReadConstant { .. } if maxdiff => ("read_constant", "empty[i] = undef"),
        Instance::ReadConstant { .. } => ("read_constant", "const(v)[i] = v"),
        Instance::DifferAtDiff { .. } if maxdiff => ("differ_at_diff", "a != b -> a[diff(a, b)] != b[diff(a, b)]"),
        Instance::DifferAtDiff { .. } => ("differ_at_diff", "a != b -> a[@diff(a, b)] != b[@diff(a, b)]"),
        Instance::FewWrites { .. } => ("few_writes", "n writes leave one of n + 1 distinct cells as it was"),
        Instance::AboveDiff { .. } => ("above_diff", "i > diff(a, b) -> a[i] = b[i]"),
        Instance::DiffOfEqual { .. } => ("diff_of_equal", "a = b -> diff(a, b) = 0"),
        Instance::DiffNotNegative { .. } => ("diff_not_negative", "diff(a, b) >= 0"),
        Instance::BelowZero { .. } => ("below_zero", "i < 0 -> a[i] = undef"),
        Instance::Length { .. } => ("length", "len(a) = diff(a, empty)"),
        Instance::IteratedDiff { n: 1, .. } => ("iterated_diff", "diff_1(a, b) = diff(a, b)"),
        Instance::IteratedDiff { .. } => {
            ("iterated_diff", "diff_n(a, b) = diff_n-1(a, store(b, diff(a, b), a[diff(a, b)]))")
        }
    }
}
