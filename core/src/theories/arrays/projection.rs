//! Projection of arrays, after Komuravelli, Bjørner, Gurfinkel and McMillan, *Compositional Verification of Procedural
//! Programs using Horn Clauses over Integers and Arrays* (FMCAD 2015).
//!
//! The model decides which write each read sees. An equality is split into the cells that either side writes, and the
//! *partial equality* of the arrays below, which says that they agree everywhere else. That defines an array variable up
//! to those cells. A variable that is then only read is eliminated like a function.

use crate::budget::Stop;
use crate::projection::{Equality, Projector, TheoryProjection, VariableKind};
use crate::terms::{Map, Number, Op, Sort, SortId, TermId, Terms};

pub(super) struct ArrayProjection;

impl TheoryProjection for ArrayProjection {
    fn simplify(&self, projector: &mut Projector, term: TermId) -> Option<TermId> {
        if projector.terms().op(term) != Op::Select {
            return None;
        }
        let [array, index] = projector.terms().unpack(term);
        Some(read(projector, array, index))
    }

    fn decompose(&self, projector: &mut Projector, equality: Equality) -> Result<bool, Stop> {
        if !projector.terms().is_array(equality.sides[0]) {
            return Ok(false);
        }
        let comparison = Comparison::new(projector.terms(), equality.sides);
        projector.spend(comparison.indexes.len().pow(2))?;
        if equality.is_positive {
            comparison.split_equality(projector)
        } else {
            Ok(comparison.split_disequality(projector))
        }
    }

    fn kind_of(&self, terms: &Terms, variable: TermId) -> Option<VariableKind> {
        terms.is_array(variable).then_some(VariableKind::Function)
    }

    fn eliminate(&self, projector: &mut Projector, variable: TermId) -> Result<bool, Stop> {
        if !projector.terms().is_array(variable) {
            return Ok(false);
        }
        remove_disequalities(projector, variable)?;
        let literals = projector.literals_with(variable)?;
        if !is_only_read(projector, variable, &literals) {
            return Ok(false);
        }
        let reads = projector.parents(variable, &literals);
        projector.eliminate_reads(variable, &reads)?;
        Ok(true)
    }
}

/// What a read gives, past the writes that the model puts elsewhere.
fn read(projector: &mut Projector, mut array: TermId, index: TermId) -> TermId {
    // In the maxdiff theories a negative index holds `undef`, whatever is written there or chosen for a variable.
    let depends_on_sign = projector.terms().op(array) == Op::Store || !projector.is_ground(array);
    if projector.theory().is_maxdiff() && depends_on_sign && projector.require_sign(index) {
        return projector.terms_mut().undef_in(array);
    }
    while projector.terms().op(array) == Op::Store {
        let [below, written, element] = projector.terms().unpack(array);
        if projector.require_comparison(written, index) {
            return element;
        }
        array = below;
    }
    let terms = projector.terms_mut();
    if matches!(terms.op(array), Op::Const | Op::Empty) { terms.filling(array) } else { terms.select(array, index) }
}

fn is_only_read(projector: &Projector, variable: TermId, roots: &[TermId]) -> bool {
    let terms = projector.terms();
    let is_read = |&parent: &TermId| terms.op(parent) == Op::Select && terms.args(parent)[0] == variable;
    !roots.contains(&variable) && projector.parents(variable, roots).iter().all(is_read)
}

/// The two sides of an equality or a disequality, each as writes over a base.
struct Comparison {
    sides: [TermId; 2],
    bases: [TermId; 2],
    /// The index and the element of each write of either side.
    writes: Vec<[TermId; 2]>,
    /// The indexes of the writes, each once.
    indexes: Vec<TermId>,
}

impl Comparison {
    fn new(terms: &Terms, sides: [TermId; 2]) -> Self {
        let (mut bases, mut writes) = (sides, Vec::new());
        for base in &mut bases {
            while let (Op::Store, &[below, index, element]) = (terms.op(*base), terms.args(*base)) {
                writes.push([index, element]);
                *base = below;
            }
        }
        // A constant array comes second, so that the partial equality reads the other one.
        if terms.op(bases[0]) == Op::Const {
            bases.reverse();
        }
        let mut indexes: Vec<_> = writes.iter().map(|&[index, _]| index).collect();
        indexes.sort_unstable();
        indexes.dedup();
        Self { sides, bases, writes, indexes }
    }

    fn split_equality(&self, projector: &mut Projector) -> Result<bool, Stop> {
        let [first, second] = self.bases;
        for [variable, other] in [[first, second], [second, first]] {
            let parts = [&self.indexes[..], &[other]].concat();
            if projector.is_variable(variable) && is_only_read(projector, variable, &parts) {
                self.require_equal_cells(projector, &self.indexes);
                self.define_base(projector, variable, other)?;
                return Ok(true);
            }
        }
        if projector.terms().op(first) == Op::Const {
            // Over a finite sort, constant arrays that differ can be written to until they are equal.
            let fillings = self.bases.map(|base| projector.terms().args(base)[0]);
            if !projector.have_same_value(fillings[0], fillings[1]) {
                return Ok(false);
            }
            projector.require_equal(fillings[0], fillings[1]);
        } else if first != second {
            self.expose_filling(projector);
            if !self.writes_variables(projector) {
                return Ok(false);
            }
            let partial_equality = self.partial_equality(projector);
            projector.require(partial_equality, true);
        }
        self.require_equal_cells(projector, &self.indexes);
        Ok(true)
    }

    fn split_disequality(&self, projector: &mut Projector) -> bool {
        if self.bases[0] != self.bases[1] && !self.writes_variables(projector) {
            return false;
        }
        let [left, right] = self.sides.map(|side| cells(projector, side, &self.indexes));
        if projector.require_difference(&left, &right) {
            return true;
        }
        if projector.terms().op(self.bases[0]) == Op::Const {
            return false;
        }
        let partial_equality = self.partial_equality(projector);
        projector.require(partial_equality, false);
        true
    }

    /// Whether a written element has a variable. The reads that a partial equality writes do not count.
    fn writes_variables(&self, projector: &Projector) -> bool {
        let terms = projector.terms();
        self.writes.iter().any(|&[index, element]| {
            let is_copy =
                terms.op(element) == Op::Select && self.bases.iter().any(|&base| terms.args(element) == [base, index]);
            !is_copy && !projector.is_ground(element)
        })
    }

    fn require_equal_cells(&self, projector: &mut Projector, indexes: &[TermId]) {
        let [left, right] = self.sides.map(|side| cells(projector, side, indexes));
        for (a, b) in left.into_iter().zip(right) {
            projector.require_equal(a, b);
        }
    }

    /// Says that the first base is the second, with the written cells taken from the first.
    fn partial_equality(&self, projector: &mut Projector) -> TermId {
        let [first, mut patched] = self.bases;
        for &index in &self.indexes {
            patched = projector.terms_mut().patch(first, patched, index);
        }
        projector.apply(Op::Eq, &[first, patched])
    }

    /// Defines a base as the other one, with new variables in the written cells.
    fn define_base(&self, projector: &mut Projector, variable: TermId, other: TermId) -> Result<(), Stop> {
        let mut definition = other;
        for (&index, cell) in self.indexes.iter().zip(cells(projector, variable, &self.indexes)) {
            let element = projector.fresh_like(cell);
            definition = projector.apply(Op::Store, &[definition, index, element]);
        }
        // The definition must not mention the variable, so each read of it there gets a name.
        let mut names = Map::default();
        for read in projector.parents(variable, &[definition]) {
            let name = projector.fresh_like(read);
            projector.require_equal(name, read);
            names.insert(read, name);
        }
        let definition = projector.substitute(&[definition], names)?[0];
        projector.define(variable, definition)
    }

    /// If a base is a constant array of a term with variables, compares a cell that holds this term. The equality of the
    /// sides implies that, and it may define a variable.
    fn expose_filling(&self, projector: &mut Projector) {
        let constant = self.bases[1];
        if projector.terms().op(constant) != Op::Const || projector.is_ground(constant) {
            return;
        }
        let sort = projector.terms().parts_of(constant).0;
        if self.indexes.is_empty() {
            let any_index = projector.apply(Op::Witness, &[constant, constant]);
            let any_index = projector.value(any_index);
            self.require_equal_cells(projector, &[any_index]);
        } else if sort.is_numeric()
            && let Some(&last) = self.indexes.iter().max_by_key(|&&index| projector.number(index))
        {
            let one = projector.terms_mut().numeral(Number::ONE, sort);
            let unwritten = projector.apply(Op::Add, &[last, one]);
            self.require_equal_cells(projector, &[unwritten]);
        }
    }
}

fn cells(projector: &mut Projector, array: TermId, indexes: &[TermId]) -> Vec<TermId> {
    indexes.iter().map(|&index| projector.terms_mut().select(array, index)).collect()
}

/// Removes the disequalities in which the variable is the base of a side.
///
/// If it is otherwise only read, and has infinitely many cells that can each be changed, it can differ from any array in a
/// cell that nothing reads. If not, each disequality becomes one of cells, at a new index.
fn remove_disequalities(projector: &mut Projector, variable: TermId) -> Result<(), Stop> {
    let (mut disequalities, mut compared, mut other_uses) = (Vec::new(), Vec::new(), Vec::new());
    for literal in projector.literals_with(variable)? {
        let terms = projector.terms();
        let comparison = match Equality::of(terms, literal) {
            Some(equality) if !equality.is_positive => Some(Comparison::new(terms, equality.sides)),
            _ => None,
        };
        match comparison {
            Some(Comparison { sides, bases: [first, second], writes, .. }) if [first, second].contains(&variable) => {
                disequalities.push(literal);
                compared.push(sides);
                other_uses.push(if first == variable { second } else { first });
                other_uses.extend(writes.into_iter().flatten());
            }
            _ => other_uses.push(literal),
        }
    }
    projector.remove(&disequalities);

    let (index_sort, element_sort) = projector.terms().parts_of(variable);
    let has_free_cells = index_sort.is_numeric() && has_two_values(projector.terms(), element_sort);
    if has_free_cells && is_only_read(projector, variable, &other_uses) {
        return Ok(());
    }
    for sides in compared {
        let difference = projector.apply(projector.theory().diff(), &sides);
        let index = projector.fresh_like(difference);
        let [left, right] = sides.map(|side| projector.terms_mut().select(side, index));
        projector.require_comparison(left, right);
    }
    Ok(())
}

/// Whether the sort plainly has at least two values, in every model.
fn has_two_values(terms: &Terms, mut sort: SortId) -> bool {
    while let Some((_, element)) = terms.array_parts(sort) {
        sort = element;
    }
    match terms.datatype(sort) {
        Some(datatype) => datatype.constructors.len() > 1,
        None => !matches!(terms.sort_kind(sort), Sort::Free { .. }),
    }
}
