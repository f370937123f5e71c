//! Chooses the terms at which quantified conjuncts are used: the indexes that a query reads and writes.
//!
//! This is no general quantifier engine. Its cost is predictable, and what it proves is a ground implication.

use maxdiff::WordOp;

use crate::terms::{Linear, Map, Number, Op, Set, Sort, Term, Terms, is_positive, is_unit, substitution};
use crate::tuning::MOST_INSTANCES;
use crate::witness::Conjunct;

/// How many instances are made. Each effort has those of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// Those that read a cell which the query reads or writes. If there are none, those at the ends of the range.
    Indexes,
    /// Also those that read a cell of those instances.
    Neighbours,
    /// Also those at the ends of each conjunct's range, and one round more.
    Ranges,
}

impl Effort {
    pub(crate) const ALL: [Self; 3] = [Self::Indexes, Self::Neighbours, Self::Ranges];

    fn rounds(self) -> usize {
        self as usize + 1
    }
}

/// A conjunct at some terms.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// A position among the conjuncts given.
    pub(crate) conjunct: usize,
    /// One for each of its variables.
    pub(crate) values: Vec<Term>,
    pub(crate) formula: Term,
}

/// The instances of `conjuncts` that may help to refute the conjunction of `query`. A ground conjunct has one.
///
/// `skolems` are the variables of the goal, whose negation is in the query. Any variable may stand for them.
pub(crate) fn instances(
    terms: &mut Terms,
    conjuncts: &[Conjunct],
    query: &[Term],
    skolems: &[Term],
    effort: Effort,
) -> Vec<Instance> {
    let mut found = Vec::new();
    for (position, conjunct) in conjuncts.iter().enumerate().filter(|(_, conjunct)| conjunct.is_ground()) {
        found.push(Instance { conjunct: position, values: Vec::new(), formula: conjunct.formula });
    }
    if found.len() == conjuncts.len() {
        return found;
    }

    let all_formulas: Vec<_> = query.iter().copied().chain(conjuncts.iter().map(|conjunct| conjunct.formula)).collect();
    let mut cells = KnownIndexes::new(terms, &all_formulas);
    let differences = reads_of_differences(terms, query);
    cells.note(terms, &[query, &differences].concat());
    let mut made: Vec<Set<Vec<Term>>> = vec![Set::default(); conjuncts.len()];
    let mut noted = 0;
    for _ in 0..effort.rounds() {
        let formulas: Vec<_> = found[noted..].iter().map(|instance| instance.formula).collect();
        cells.note(terms, &formulas);
        noted = found.len();
        for (position, conjunct) in conjuncts.iter().enumerate().filter(|(_, conjunct)| !conjunct.is_ground()) {
            for values in tuples(terms, conjunct, &cells, skolems, effort) {
                if made[position].len() < MOST_INSTANCES && made[position].insert(values.clone()) {
                    let formula = conjunct.at(terms, &values);
                    if formula != Term::TRUE {
                        found.push(Instance { conjunct: position, values, formula });
                    }
                }
            }
        }
    }
    found
}

/// For each two arrays that the formulas may need to differ, a read of a cell in which they then do.
fn reads_of_differences(terms: &mut Terms, formulas: &[Term]) -> Vec<Term> {
    let mut reads = Vec::new();
    for equality in terms.denied_array_equalities(formulas) {
        if let &[a, b] = terms.args(equality)
            && let Some((index_sort, _)) = terms.array_parts(terms.sort(a))
        {
            let index = terms.apply(Op::Diff, &[a, b], index_sort);
            reads.extend([a, b].map(|array| terms.select(array, index)));
        }
    }
    reads
}

/// Values for all variables of a conjunct. Each variable is chosen with the earlier ones in place.
fn tuples(
    terms: &mut Terms,
    conjunct: &Conjunct,
    cells: &KnownIndexes,
    skolems: &[Term],
    effort: Effort,
) -> Vec<Vec<Term>> {
    let subterms = terms.subterms(&[conjunct.formula]);
    let mut tuples = vec![Vec::new()];
    for (position, &variable) in conjunct.variables.iter().enumerate() {
        let pattern = Unknown { variable, undecided: &conjunct.variables[position..], subterms: &subterms };
        let mut candidates: Vec<_> =
            skolems.iter().copied().filter(|&skolem| terms.sort(skolem) == terms.sort(variable)).collect();
        pattern.match_reads(terms, cells, &mut candidates);
        if effort == Effort::Ranges || candidates.is_empty() {
            pattern.match_bounds(terms, &mut candidates);
        }
        let mut seen = Set::default();
        candidates.retain(|&candidate| seen.insert(candidate));

        let mut longer = Vec::new();
        for tuple in tuples {
            let mut earlier = substitution(&conjunct.variables[..position], &tuple);
            for value in terms.substitute_all(&candidates, &mut earlier) {
                longer.push([&tuple[..], &[value]].concat());
            }
        }
        longer.truncate(MOST_INSTANCES);
        tuples = longer;
    }
    tuples
}

/// One variable of a conjunct, for which values are sought.
struct Unknown<'a> {
    variable: Term,
    /// This variable and the later ones. No value may have them.
    undecided: &'a [Term],
    /// Of the conjunct.
    subterms: &'a [Term],
}

impl Unknown<'_> {
    fn is_decided(&self, terms: &Terms, term: Term) -> bool {
        terms.variables(&[term]).iter().all(|variable| !self.undecided.contains(variable))
    }

    /// A value of the variable that makes `index` equal to `target`, if any does and a term can say it.
    fn solve(&self, terms: &mut Terms, mut index: Term, mut target: Term) -> Option<Term> {
        loop {
            if terms.sort(index) != terms.sort(target) {
                return None;
            }
            if let Some(exact) = terms.solve_for(self.variable, index, target) {
                return self.is_decided(terms, exact).then_some(exact);
            }
            if index == self.variable {
                return None;
            }
            (index, target) = self.step_inwards(terms, index, target)?;
        }
    }

    /// A part of `index` that has the variable, and what that part should be.
    fn step_inwards(&self, terms: &mut Terms, index: Term, target: Term) -> Option<(Term, Term)> {
        if terms.is_integral(terms.sort(index))
            && let Some(part) = self.isolate(terms, index, target)
        {
            return Some(part);
        }
        if terms.op(index) == terms.op(target) {
            let mut pairs = terms.args(index).iter().copied().zip(terms.args(target).iter().copied());
            return pairs.find(|&(own, _)| terms.mentions(own, self.variable));
        }
        let narrow = terms.extended(index)?;
        let width = u16::try_from(terms.width(terms.sort(narrow))?).ok()?;
        let narrowing =
            if terms.sort(target) == Sort::INT { WordOp::IntToBv(width) } else { WordOp::Extract(width - 1, 0) };
        Some((narrow, terms.apply(Op::BitVector(narrowing), &[target], terms.sort(narrow))))
    }

    /// For a sum such as `4·f(k) + 1`: the part `f(k)`, and `(target - 1) / 4`.
    fn isolate(&self, terms: &mut Terms, index: Term, target: Term) -> Option<(Term, Term)> {
        let sort = terms.sort(index);
        let part = terms.affine(index).leaves().find(|&leaf| terms.mentions(leaf, self.variable))?;
        if part == index {
            return None;
        }
        let mut difference = terms.affine_difference(index, target);
        if !is_positive(difference.coefficient(part)?) {
            difference = difference.negated();
        }
        let stride = difference.coefficient(part)?.clone();
        let multiple = terms.affine_term(difference.solved_for(part)?.scaled(&stride), sort);
        if stride.is_one() {
            return Some((part, multiple));
        }
        let stride = terms.affine_term(Linear::default().shifted(&stride), sort);
        let division = if sort == Sort::INT { Op::Div } else { Op::BitVector(WordOp::Udiv) };
        Some((part, terms.apply(division, &[multiple, stride], sort)))
    }

    /// Adds the values at which a read of the conjunct is at a known cell, and where two arrays that it compares differ.
    fn match_reads(&self, terms: &mut Terms, cells: &KnownIndexes, candidates: &mut Vec<Term>) {
        for &term in self.subterms {
            match (terms.op(term), terms.args(term)) {
                (Op::Select | Op::Store, &[array, index, ..]) if terms.variables(&[index]).contains(&self.variable) => {
                    for target in cells.indexes(terms, array) {
                        candidates.extend(self.solve(terms, index, target));
                    }
                }
                (Op::Eq, &[a, b]) if self.is_decided(terms, term) => {
                    let sort = terms.sort(self.variable);
                    if terms.array_parts(terms.sort(a)).is_some_and(|(index, _)| index == sort) {
                        candidates.push(terms.apply(Op::Diff, &[a, b], sort));
                    }
                }
                _ => {}
            }
        }
    }

    /// Adds the values at which a comparison of the variable is about to change its truth.
    fn match_bounds(&self, terms: &mut Terms, candidates: &mut Vec<Term>) {
        for &atom in self.subterms {
            let &[left, right] = terms.args(atom) else { continue };
            if terms.sort(atom) != Sort::BOOL || terms.sort(left) != terms.sort(self.variable) {
                continue;
            }
            if !terms.sort(left).is_numeric() {
                candidates.extend(self.solve(terms, left, right));
                candidates.extend(self.solve(terms, right, left));
            } else if terms.linear(left).coefficient(self.variable).is_some_and(is_unit) {
                candidates.extend(self.solve(terms, left, right));
                if terms.op(atom) == Op::Le {
                    let beyond = terms.sum(terms.linear(right).shifted(&Number::ONE), terms.sort(left));
                    candidates.extend(self.solve(terms, left, beyond));
                }
            }
        }
    }
}

/// The indexes at which arrays are read or written. Arrays that are written, chosen or compared together count as one.
struct KnownIndexes {
    /// A forest, whose trees are the classes of arrays.
    parents: Map<Term, Term>,
    /// By the root of a class.
    indexes: Map<Term, Vec<Term>>,
    /// The terms that have been noted.
    seen: Set<Term>,
}

impl KnownIndexes {
    fn new(terms: &Terms, formulas: &[Term]) -> Self {
        let mut cells = Self { parents: Map::default(), indexes: Map::default(), seen: Set::default() };
        for term in terms.subterms(formulas) {
            let pairs = match (terms.op(term), terms.args(term)) {
                (Op::Store, &[below, _, element]) => vec![(term, below), (element, below)],
                (Op::Select, &[array, _]) => vec![(term, array)],
                (Op::Ite, &[_, a, b]) => vec![(term, a), (term, b)],
                (Op::Eq, &[a, b]) => vec![(a, b)],
                _ => continue,
            };
            for (a, b) in pairs.into_iter().filter(|&(a, _)| terms.is_array(a)) {
                let (a, b) = (cells.class(terms, a), cells.class(terms, b));
                if a != b {
                    cells.parents.insert(a.max(b), a.min(b));
                }
            }
        }
        cells
    }

    /// The root of an array's class. An array that an instance has built belongs to the one that it is built from.
    fn class(&self, terms: &Terms, array: Term) -> Term {
        let mut array = terms.root_array(array);
        while let Some(&parent) = self.parents.get(&array) {
            array = parent;
        }
        array
    }

    /// Takes note of the cells of ground formulas.
    fn note(&mut self, terms: &Terms, formulas: &[Term]) {
        for term in terms.subterms_unless(formulas, |term| self.seen.contains(&term)) {
            self.seen.insert(term);
            if let (Op::Select | Op::Store, &[array, index, ..]) = (terms.op(term), terms.args(term)) {
                let indexes = self.indexes.entry(self.class(terms, array)).or_default();
                if !indexes.contains(&index) {
                    indexes.push(index);
                }
            }
        }
    }

    /// The known indexes of an array's class that have the sort of its own.
    fn indexes(&self, terms: &Terms, array: Term) -> Vec<Term> {
        let sort = terms.array_parts(terms.sort(array)).map(|(index, _)| index);
        let known = self.indexes.get(&self.class(terms, array)).into_iter().flatten();
        known.copied().filter(|&index| Some(terms.sort(index)) == sort).collect()
    }
}
