//! The array axioms of section 3 of the paper, and those of SMT-LIB's arrays.

use dashu_ratio::RBig;
use maxdiff_certs::{Instance, Op};

use super::{Clause, clause};
use crate::claim::Table;
use crate::error::{Result, refuse};
use crate::terms::{Term, Terms, term};

pub(super) fn clause(terms: &mut Terms, table: &Table, instance: &Instance) -> Result<Clause> {
    let get = |id| table.term(id);
    match *instance {
        Instance::ReadWritten { a, i, e } => read_written(terms, get(a)?, get(i)?, get(e)?),
        Instance::ReadUnwritten { a, i, e, j } => read_unwritten(terms, get(a)?, get(i)?, get(e)?, get(j)?),
        Instance::ReadConstant { a, i } => read_constant(terms, get(a)?, get(i)?),
        Instance::DifferAtDiff { a, b } => differ_at_diff(terms, get(a)?, get(b)?),
        Instance::FewWrites { a, distinct } => few_writes(terms, get(a)?, get(distinct)?),
        _ if !terms.is_maxdiff() => refuse!(Theory, "the rule belongs to the maxdiff theories only"),
        Instance::AboveDiff { a, b, i } => above_diff(terms, get(a)?, get(b)?, get(i)?),
        Instance::DiffOfEqual { a, b } => diff_of_equal(terms, get(a)?, get(b)?),
        Instance::DiffNotNegative { a, b } => diff_not_negative(terms, get(a)?, get(b)?),
        Instance::BelowZero { a, i } => below_zero(terms, get(a)?, get(i)?),
        Instance::Length { a } => length(terms, get(a)?),
        Instance::IteratedDiff { n, a, b } => iterated_diff(terms, n, get(a)?, get(b)?),
    }
}

fn zero(terms: &mut Terms) -> Result<Term> {
    terms.numeral(&RBig::ZERO, terms.index_sort())
}

fn undef(terms: &mut Terms, a: Term) -> Result<Term> {
    terms.apply(Op::Undef(terms.sorts.array(terms.sort(a))?.1), Vec::new())
}

/// `store(a, i, e)[i] = e`, in the maxdiff theories unless `i < 0`
fn read_written(terms: &mut Terms, a: Term, i: Term, e: Term) -> Result<Clause> {
    let written = term!(terms, (Eq (Select (Store a i e) i) e));
    Ok(if terms.is_maxdiff() { clause!(terms, (Lt i { zero(terms)? }) or written) } else { clause!(terms, written) })
}

/// `i ≠ j → store(a, i, e)[j] = a[j]`
fn read_unwritten(terms: &mut Terms, a: Term, i: Term, e: Term, j: Term) -> Result<Clause> {
    Ok(clause!(terms, (Eq i j) or (Eq (Select (Store a i e) j) (Select a j))))
}

/// `const(v)[i] = v`, or `empty[i] = undef`
fn read_constant(terms: &mut Terms, a: Term, i: Term) -> Result<Clause> {
    let v = match terms.op(a) {
        Op::Const(_) => terms.args(a)[0],
        Op::Empty(_) => undef(terms, a)?,
        _ => refuse!(Proof, "{} is not a constant array", terms.sketch(a)),
    };
    Ok(clause!(terms, (Eq (Select a i) v)))
}

/// `a ≠ b → a[diff(a, b)] ≠ b[diff(a, b)]`, with `@diff` in SMT-LIB's theory
pub(crate) fn differ_at_diff(terms: &mut Terms, a: Term, b: Term) -> Result<Clause> {
    let d = terms.apply(if terms.is_maxdiff() { Op::Diff } else { Op::Witness }, vec![a, b])?;
    Ok(clause!(terms, (Eq a b) or (Not (Eq (Select a d) (Select b d)))))
}

/// `distinct(j0, …, jn) → a[j0] = b[j0] ∨ … ∨ a[jn] = b[jn]`, where `a` is `b` under `n` nested writes
fn few_writes(terms: &mut Terms, a: Term, distinct: Term) -> Result<Clause> {
    if *terms.op(distinct) != Op::Distinct {
        refuse!(Proof, "{} is not an application of distinct", terms.sketch(distinct));
    }
    let (indexes, mut b) = (terms.args(distinct).to_vec(), a);
    for _ in 1..indexes.len() {
        match terms.op(b) {
            Op::Store => b = terms.args(b)[0],
            _ => refuse!(Proof, "{} has fewer than {} nested writes", terms.sketch(a), indexes.len() - 1),
        }
    }
    let mut cases = clause!(terms, (Not distinct));
    for j in indexes {
        cases.append(&mut clause!(terms, (Eq (Select a j) (Select b j))));
    }
    Ok(cases)
}

/// `diff(a, b) < i → a[i] = b[i]`
pub(crate) fn above_diff(terms: &mut Terms, a: Term, b: Term, i: Term) -> Result<Clause> {
    Ok(clause!(terms, (Not (Lt (Diff a b) i)) or (Eq (Select a i) (Select b i))))
}

/// `a = b → diff(a, b) = 0`
pub(crate) fn diff_of_equal(terms: &mut Terms, a: Term, b: Term) -> Result<Clause> {
    Ok(clause!(terms, (Not (Eq a b)) or (Eq (Diff a b) { zero(terms)? })))
}

/// `¬(diff(a, b) < 0)`
pub(crate) fn diff_not_negative(terms: &mut Terms, a: Term, b: Term) -> Result<Clause> {
    Ok(clause!(terms, (Not (Lt (Diff a b) { zero(terms)? }))))
}

/// `i < 0 → a[i] = undef`
pub(crate) fn below_zero(terms: &mut Terms, a: Term, i: Term) -> Result<Clause> {
    Ok(clause!(terms, (Not (Lt i { zero(terms)? })) or (Eq (Select a i) { undef(terms, a)? })))
}

/// `len(a) = diff(a, empty)`
pub(crate) fn length(terms: &mut Terms, a: Term) -> Result<Clause> {
    let empty = terms.apply(Op::Empty(terms.sort(a)), Vec::new())?;
    Ok(clause!(terms, (Eq (Len a) (Diff a empty))))
}

/// `diff_1(a, b) = d` and `diff_n(a, b) = diff_{n-1}(a, store(b, d, a[d]))`, where `d` is `diff(a, b)`
pub(crate) fn iterated_diff(terms: &mut Terms, n: u32, a: Term, b: Term) -> Result<Clause> {
    let diff_n = terms.apply(Op::IteratedDiff(n), vec![a, b])?;
    let d = term!(terms, (Diff a b));
    if n == 1 {
        return Ok(clause!(terms, (Eq diff_n d)));
    }
    let mended = term!(terms, (Store b d (Select a d)));
    Ok(clause!(terms, (Eq diff_n { terms.apply(Op::IteratedDiff(n - 1), vec![a, mended])? })))
}
