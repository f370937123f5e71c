//! Compares two formulas in the theories themselves, not merely under some instances.
//!
//! Z3's own arrays give reads, writes and extensionality. The axioms of `diff` and of the cells below 0 are
//! instantiated at every index term, which is complete by section 6 of the paper. Words, datatypes and products are Z3's.

mod sorts;
mod words;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use dashu_ratio::RBig;
use maxdiff_certs::{Op, SortId};
use z3::ast::{Array, Dynamic, Int};

use crate::error::Result;
use crate::rules::{Clause, arrays};
use crate::solver::{Answer, Encoder, interpret};
use crate::terms::datatypes::{Datatypes, field_sorts};
use crate::terms::{Term, Terms};

/// What Z3 gets for words and products if there is no time limit. On those it need not end.
const PATIENCE: Duration = Duration::from_secs(10);

/// How `new` stands to `old`, in words.
pub(super) fn compare(
    terms: &mut Terms,
    datatypes: &Datatypes,
    old: Term,
    new: Term,
    deadline: Option<Instant>,
) -> String {
    let same = [Answer::Unsatisfiable, Answer::Unsatisfiable];
    let answers = if old == new { Ok(same) } else { decide(terms, datatypes, old, new, deadline) };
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
fn decide(
    terms: &mut Terms,
    datatypes: &Datatypes,
    old: Term,
    new: Term,
    deadline: Option<Instant>,
) -> Result<[Answer; 2]> {
    let axioms = saturate(terms, &[old, new])?;
    let is_hard = |&term: &Term| terms.is_nonlinear(term) || terms.word_op(term).is_some();
    let deadline = deadline.or(terms.subterms(&[old, new])?.iter().any(is_hard).then(|| Instant::now() + PATIENCE));
    let sorts = sorts::Sorts::new(terms, datatypes)?;
    let meaning = |encoder: &Encoder, term, args: &[Dynamic]| match (terms.op(term), terms.word_op(term)) {
        (_, Some(op)) => words::operator(op, args),
        (&Op::Apply(f), _) => sorts.member(terms.symbol(f), args),
        _ if terms.is_nonlinear(term) => nonlinear_operator(encoder, term, args),
        _ => array_operator(encoder, term, args),
    };
    let mut encoder = Encoder::new(terms, sorts.all(terms), &meaning);
    // The instances reach only those maxdiff arrays that are terms.
    let mut fields = datatypes.values().flat_map(|datatype| &datatype.constructors).flat_map(field_sorts);
    let is_partial = terms.is_maxdiff() && fields.any(|field| terms.sorts.is_array(field));
    let mut solve = |holds: Term, fails: Term| -> Result<Answer> {
        let clauses = [&axioms[..], &[vec![terms.lit(holds)], vec![!terms.lit(fails)]]].concat();
        Ok(match encoder.solve(&clauses, deadline)? {
            Answer::Satisfiable if is_partial => Answer::Unknown("a datatype holds a maxdiff array".to_owned()),
            answer => answer,
        })
    };
    Ok([solve(new, old)?, solve(old, new)?])
}

/// A product of variables, or a division that is the free function where its divisor is zero.
fn nonlinear_operator(encoder: &Encoder, term: Term, args: &[Dynamic]) -> Option<Dynamic> {
    let (op, zero) = (encoder.terms.op(term), Int::from_i64(0));
    let is_by_zero = match args[1].as_int() {
        _ if *op == Op::Mul => return interpret(op, args),
        Some(divisor) => divisor.eq(zero),
        None => args[1].as_real()?.eq(zero.to_real()),
    };
    Some(is_by_zero.ite(&encoder.free(term, args), &interpret(op, args)?))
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
