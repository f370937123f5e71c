//! Compares two formulas in the array theory itself, not merely under some instances.
//!
//! Z3's own arrays give reads, writes and extensionality. The axioms of `diff` and of the cells below 0 are
//! instantiated at every index term, which is complete by section 6 of the paper.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use dashu_ratio::RBig;
use maxdiff_certs::{Op, SortId};
use z3::ast::{Array, Dynamic, Int};

use crate::error::Result;
use crate::rules::{Clause, arrays};
use crate::solver::{Answer, Encoder, builtin_sort};
use crate::terms::{Kind, Term, Terms};

/// How `new` stands to `old`, in words.
pub(super) fn compare(terms: &mut Terms, old: Term, new: Term, deadline: Option<Instant>) -> String {
    let answers =
        if old == new { Ok([Answer::Unsatisfiable, Answer::Unsatisfiable]) } else { decide(terms, old, new, deadline) };
    match answers {
        Ok([Answer::Unsatisfiable, Answer::Unsatisfiable]) => "the new one is equivalent".to_owned(),
        Ok([Answer::Unsatisfiable, Answer::Satisfiable]) => "the new one is stronger".to_owned(),
        Ok([Answer::Satisfiable, Answer::Unsatisfiable]) => "the new one is weaker".to_owned(),
        Ok([Answer::Satisfiable, Answer::Satisfiable]) => "neither implies the other".to_owned(),
        Ok([Answer::Unknown(reason), _] | [_, Answer::Unknown(reason)]) => format!("not compared ({reason})"),
        Err(error) => format!("not compared ({error})"),
    }
}

/// The answers for `new ∧ ¬old` and for `old ∧ ¬new`.
fn decide(terms: &mut Terms, old: Term, new: Term, deadline: Option<Instant>) -> Result<[Answer; 2]> {
    let axioms = saturate(terms, &[old, new])?;
    let mut sorts: Vec<z3::Sort> = Vec::new();
    for id in terms.sorts.ids() {
        sorts.push(match terms.sorts.array(id) {
            Ok((index, element)) => z3::Sort::array(&sorts[index.0 as usize], &sorts[element.0 as usize]),
            _ => builtin_sort(id).unwrap_or_else(|| z3::Sort::uninterpreted(format!("S{}", id.0).into())),
        });
    }
    let mut encoder = Encoder::new(terms, sorts, array_operator);
    let mut solve = |holds: Term, fails: Term| {
        encoder.solve(&[&axioms[..], &[vec![terms.lit(holds)], vec![!terms.lit(fails)]]].concat(), deadline)
    };
    let is_free = |&term: &Term| terms.is_nonlinear(term) || terms.kind(term).is_some_and(|kind| *kind != Kind::Free);
    let is_exact = !terms.subterms(&[old, new])?.iter().any(is_free);
    Ok([solve(new, old)?, solve(old, new)?].map(|answer| match answer {
        Answer::Satisfiable if !is_exact => Answer::Unknown("they have words, datatypes or products".to_owned()),
        _ => answer,
    }))
}

/// Reads, writes and constant arrays as Z3's. The rest stays free, under the instances.
fn array_operator(encoder: &Encoder, term: Term, args: &[Dynamic]) -> Option<Dynamic> {
    let terms = encoder.terms;
    let sort = |id: SortId| &encoder.sorts[id.0 as usize];
    let undef = |id: SortId| Dynamic::new_const("undef", sort(id));
    Some(match (terms.op(term), args) {
        (Op::Select, [a, i]) => a.as_array()?.select(i),
        (Op::Store, [a, i, e]) if terms.is_maxdiff() => {
            let is_negative = match i.as_int() {
                Some(i) => i.lt(0),
                None => i.as_real()?.lt(Int::from_i64(0).to_real()),
            };
            is_negative.ite(a, &a.as_array()?.store(i, e).into())
        }
        (Op::Store, [a, i, e]) => a.as_array()?.store(i, e).into(),
        (&Op::Const(id), [v]) => Array::const_array(sort(terms.sorts.array(id).ok()?.0), v).into(),
        (&Op::Empty(id), []) => {
            let (index, element) = terms.sorts.array(id).ok()?;
            Array::const_array(sort(index), &undef(element)).into()
        }
        (&Op::Undef(id), []) => undef(id),
        _ => return None,
    })
}

/// The instances for `formulas` and for the terms that those instances bring, until none is new. This ends, because a
/// new array term is `empty`, has a smaller sort, or comes from a smaller iteration of diff.
fn saturate(terms: &mut Terms, formulas: &[Term]) -> Result<Vec<Clause>> {
    let mut clauses: BTreeSet<Clause> = BTreeSet::new();
    loop {
        let atoms = clauses.iter().flatten().map(|lit| lit.atom());
        let roots: Vec<Term> = atoms.chain(formulas.iter().copied()).collect();
        let (subterms, before) = (terms.subterms(&roots)?, clauses.len());
        for &term in &subterms {
            match (terms.op(term), terms.args(term)) {
                (Op::Witness, &[a, b]) => clauses.insert(arrays::differ_at_diff(terms, a, b)?),
                (Op::Len, &[a]) => clauses.insert(arrays::length(terms, a)?),
                (&Op::IteratedDiff(n), &[a, b]) => clauses.insert(arrays::iterated_diff(terms, n, a, b)?),
                _ => false,
            };
        }
        if terms.is_maxdiff() {
            for group in groups(terms, &subterms)?.values() {
                group.instantiate(terms, &mut clauses)?;
            }
        }
        if clauses.len() == before {
            return Ok(clauses.into_iter().collect());
        }
    }
}

/// The terms that concern one array sort.
#[derive(Default)]
struct Group {
    arrays: Vec<Term>,
    indexes: BTreeSet<Term>,
    /// The pairs whose equality or difference matters.
    pairs: BTreeSet<(Term, Term)>,
    /// The arguments of free functions, any two of which may be equal.
    passed: BTreeSet<Term>,
}

fn groups(terms: &Terms, subterms: &[Term]) -> Result<BTreeMap<SortId, Group>> {
    let mut groups: BTreeMap<SortId, Group> = BTreeMap::new();
    let is_array = |term: Term| terms.sorts.is_array(terms.sort(term));
    for &term in subterms {
        if is_array(term) {
            groups.entry(terms.sort(term)).or_default().arrays.push(term);
        }
        let args = terms.args(term);
        for (position, &a) in args.iter().enumerate().filter(|&(_, &a)| is_array(a)) {
            let group = groups.entry(terms.sort(a)).or_default();
            match terms.op(term) {
                Op::Select | Op::Store if position == 0 => _ = group.indexes.insert(args[1]),
                Op::Diff | Op::Eq | Op::Distinct => group.pairs.extend(args[position + 1..].iter().map(|&b| (a, b))),
                Op::Apply(_) if group.passed.insert(a) => {
                    terms.budget.keep(32 * group.passed.len())?;
                    group.pairs.extend(group.passed.iter().filter(|&&b| b != a).map(|&b| (b, a)));
                }
                _ => {}
            }
        }
    }
    Ok(groups)
}

impl Group {
    fn instantiate(&self, terms: &mut Terms, clauses: &mut BTreeSet<Clause>) -> Result<()> {
        let mut indexes = self.indexes.clone();
        indexes.insert(terms.numeral(&RBig::ZERO, terms.index_sort())?);
        terms.budget.keep((self.pairs.len() + self.arrays.len()).saturating_mul(64 * indexes.len()))?;
        for &(a, b) in &self.pairs {
            clauses.insert(arrays::differ_at_diff(terms, a, b)?);
            clauses.insert(arrays::diff_of_equal(terms, a, b)?);
            clauses.insert(arrays::diff_not_negative(terms, a, b)?);
            for &i in &indexes {
                clauses.insert(arrays::above_diff(terms, a, b, i)?);
            }
        }
        for &a in &self.arrays {
            for &i in &indexes {
                clauses.insert(arrays::below_zero(terms, a, i)?);
            }
        }
        Ok(())
    }
}
