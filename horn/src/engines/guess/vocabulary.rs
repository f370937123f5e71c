//! Reads off the clauses what the invariant of a predicate might speak of.

use dashu_int::UBig;
use maxdiff::WordOp;

use crate::clauses::{Predicate, System};
use crate::terms::{Number, Op, Set, Sort, Substitution, Term, Terms, substitution};
use crate::tuning::MOST_CELLS;

pub(super) struct Vocabulary {
    /// The Boolean and numeric terms over the parameters whose values make a state.
    pub(super) observed: Vec<Term>,
    /// A variable for each of those, which is the term itself if that is a variable.
    pub(super) variables: Vec<Term>,
    /// Comparisons of those variables.
    pub(super) hints: Vec<Term>,
    /// The atoms over the parameters that the clauses test.
    pub(super) tests: Vec<Term>,
}

impl Vocabulary {
    pub(super) fn new(terms: &mut Terms, system: &System, predicate: Predicate) -> Self {
        let mentioned = mentioned_terms(terms, system, predicate);
        let is_signed = !mentioned.iter().any(|&term| terms.op(term) == Op::BitVector(WordOp::Ule));
        let mut observed = Vec::new();
        let is_cell = |&term: &Term| matches!(terms.op(term), Op::Select | Op::Selector(..));
        let cells: Vec<_> = mentioned.iter().copied().filter(is_cell).take(MOST_CELLS).collect();
        for &term in system.parameters(predicate).iter().chain(&cells) {
            if terms.sort(term) == Sort::BOOL || terms.sort(term).is_numeric() {
                observed.push(term);
            } else if terms.width(terms.sort(term)).is_some() {
                observed.push(number_of(terms, term, is_signed));
            }
        }
        let as_variable = |&term: &Term| if terms.is_variable(term) { term } else { terms.variable(terms.sort(term)) };
        let variables: Vec<_> = observed.iter().map(as_variable).collect();

        let mut tests = mentioned;
        tests.retain(|&term| is_comparison(terms, term));
        let hints: Vec<_> = tests.iter().map(|&test| numeric_version(terms, test, is_signed)).collect();
        let hints = terms.substitute_all(&hints, &mut substitution(&observed, &variables));
        let hints = hints.into_iter().map(|hint| terms.signed_atom(hint).0).collect();
        Self { observed, variables, hints, tests }
    }
}

fn is_comparison(terms: &Terms, term: Term) -> bool {
    match terms.op(term) {
        Op::Le | Op::Lt | Op::BitVector(WordOp::Ule | WordOp::Sle) => true,
        Op::Eq => {
            let sort = terms.sort(terms.args(term)[0]);
            sort.is_numeric() || terms.width(sort).is_some()
        }
        _ => false,
    }
}

/// The integer that a bit-vector stands for.
fn number_of(terms: &mut Terms, term: Term, is_signed: bool) -> Term {
    let (Some(value), Some(width)) = (terms.bits(term), terms.width(terms.sort(term))) else {
        let conversion = if is_signed { WordOp::SbvToInt } else { WordOp::UbvToInt };
        return terms.apply(Op::BitVector(conversion), &[term], Sort::INT);
    };
    let modulus = Number::from(UBig::ONE << width as usize);
    let is_negative = is_signed && value + value >= modulus;
    terms.numeral(if is_negative { value - modulus } else { value.clone() }, Sort::INT)
}

/// A comparison of numbers that is much like the test.
fn numeric_version(terms: &mut Terms, test: Term, is_signed: bool) -> Term {
    let &[a, b] = terms.args(test) else { return test };
    if terms.sort(a).is_numeric() {
        return test;
    }
    let (a, b) = (number_of(terms, a, is_signed), number_of(terms, b, is_signed));
    terms.at_most(a, b)
}

/// The subterms of the clauses that speak of one atom of the predicate alone, as they would be said of its parameters.
/// Those of the queries come first.
fn mentioned_terms(terms: &mut Terms, system: &System, predicate: Predicate) -> Vec<Term> {
    let mut clauses: Vec<_> = system.clauses.iter().collect();
    clauses.sort_by_key(|clause| clause.head.is_some());
    let (mut mentioned, mut seen) = (Vec::new(), Set::default());
    for clause in clauses {
        for atom in clause.atoms().filter(|atom| atom.predicate == predicate) {
            let mut images: Substitution = substitution(&atom.arguments, system.parameters(predicate));
            images.retain(|&argument, _| terms.is_variable(argument));
            let mut foreign = Set::default();
            for term in terms.subterms(&clause.roots()) {
                let is_other_variable = terms.is_variable(term) && !images.contains_key(&term);
                if is_other_variable || terms.args(term).iter().any(|arg| foreign.contains(arg)) {
                    foreign.insert(term);
                } else if !terms.args(term).is_empty() {
                    let image = terms.substitute(term, &mut images);
                    let (image, _) = terms.signed_atom(image);
                    if seen.insert(image) {
                        mentioned.push(image);
                    }
                }
            }
        }
    }
    mentioned
}
