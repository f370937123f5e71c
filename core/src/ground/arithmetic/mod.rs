//! Linear arithmetic over integers and reals: atoms go in; implied atoms, Farkas lemmas, branches and values come out.
//!
//! A leaf is a numeric term that is no sum. Each atom becomes a bound on one column of the simplex.

mod atoms;
mod cuts;
mod delta_rational;
mod elimination;
mod integers;
mod lattice;
mod separation;
mod simplex;
#[cfg(test)]
mod tests;

pub(super) use atoms::NewAtom;
pub(crate) use delta_rational::DeltaRational;
pub(super) use elimination::BackSubstitution;

use self::atoms::{AtomKind, BoundAtom};
use self::elimination::Elimination;
use self::integers::BranchingHistory;
use self::separation::Random;
use self::simplex::{BoundConflict, BoundSide, Column, Row, Simplex};
use super::search::{Assignment, Cause, Lit, Var};
use crate::budget::{Budget, Stop};
use crate::options::Options;
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, SortId, TermId, Terms};

/// True literals that, with these weights and the eliminated equalities, add up to a contradiction.
pub(super) type Farkas = Vec<(Lit, Number)>;

struct ColumnInfo {
    /// The atoms that bound it, but for the retired ones.
    atoms: Vec<Var>,
    /// Its term, unless it is a sum.
    leaf: Option<TermId>,
}

#[derive(Default)]
pub(super) struct Arithmetic {
    /// Integers are read as reals. That is exact for a total order, and keeps successors out of its proofs.
    dense: bool,
    simplex: Simplex,
    elimination: Elimination,
    /// By variable.
    atoms: Vec<Option<BoundAtom>>,
    /// By column.
    columns: Vec<ColumnInfo>,
    column_of_leaf: Map<TermId, Column>,
    column_of_sum: Map<Row, Column>,
    /// A cache of [`Self::form`].
    forms: Map<TermId, Linear<Column>>,
    /// Equalities that the bounds imply. A Farkas lemma cannot say so, and they need `a = b ∨ a < b ∨ b < a`.
    pub(super) implied_equalities: Vec<Var>,
    branching: BranchingHistory,
    random: Random,
}

impl Arithmetic {
    pub(super) fn new(dense: bool) -> Self {
        Self { dense, ..Self::default() }
    }

    /// Whether no formula has had a number to solve for.
    pub(super) fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    pub(super) fn pivots(&self) -> u64 {
        self.simplex.pivots
    }

    /// Whether the form takes integer steps.
    pub(super) fn is_discrete(&self, terms: &Terms, form: &Linear) -> bool {
        !self.dense && terms.is_integral(form)
    }

    /// What a literal says, as a Farkas lemma counts it. See [`Terms::constraint`].
    pub(super) fn constraint(&self, terms: &Terms, literal: Literal) -> (Linear, bool) {
        terms.constraint(literal, !self.dense)
    }

    /// Tries to eliminate a leaf that has no column yet, by an equality that holds at level 0.
    pub(super) fn eliminate(
        &mut self,
        terms: &Terms,
        equality: TermId,
        lit: Lit,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let [left, right] = terms.unpack(equality);
        let is_integer = |leaf| !self.dense && terms.sort(leaf) == SortId::INT;
        let is_unused = |leaf| !self.column_of_leaf.contains_key(&leaf);
        self.elimination.add(terms.difference(left, right), lit, is_integer, is_unused, budget)
    }

    fn add_column(&mut self, definition: Row, is_integer: bool, leaf: Option<TermId>) -> Column {
        self.columns.push(ColumnInfo { atoms: Vec::new(), leaf });
        self.simplex.add_variable(definition, is_integer)
    }

    fn leaf_column(&mut self, terms: &Terms, leaf: TermId) -> Column {
        if let Some(&column) = self.column_of_leaf.get(&leaf) {
            return column;
        }
        let column = self.add_column(Vec::new(), !self.dense && terms.sort(leaf) == SortId::INT, Some(leaf));
        self.column_of_leaf.insert(leaf, column);
        column
    }

    /// An equal form over the columns of leaves that are not eliminated.
    fn over_columns(&mut self, terms: &Terms, form: Linear) -> Linear<Column> {
        let Linear { monomials, constant } = self.elimination.reduce(form);
        let monomials = monomials.into_iter().map(|(leaf, factor)| (self.leaf_column(terms, leaf), factor));
        Linear::collect(monomials.collect(), constant)
    }

    /// A numeric term over the columns of leaves.
    fn form(&mut self, terms: &Terms, term: TermId) -> &Linear<Column> {
        if !self.forms.contains_key(&term) {
            let form = self.over_columns(terms, terms.linear(term));
            self.forms.insert(term, form);
        }
        &self.forms[&term]
    }

    fn atom(&self, var: Var) -> Option<&BoundAtom> {
        self.atoms.get(var.index())?.as_ref()
    }

    /// Takes in a literal that has become true, and propagates the other atoms of its column.
    pub(super) fn assert(&mut self, lit: Lit, assignment: &mut Assignment, work: &mut u64) -> Result<(), Farkas> {
        let Some(Some(atom)) = self.atoms.get(lit.var().index()) else { return Ok(()) };
        if atom.is_split {
            return Ok(());
        }
        let column = atom.column;
        let mut is_tighter = false;
        for side in BoundSide::BOTH {
            if let Some(value) = atom.bound(lit.is_positive(), side) {
                is_tighter |= self.simplex.assert(column, side, value, lit).map_err(|bounds| self.farkas(bounds))?;
            }
        }
        if !is_tighter {
            return Ok(());
        }
        let atom_count = self.columns[column.index()].atoms.len();
        *work += atom_count as u64;
        let is_fixed = self.simplex.is_fixed(column);
        for position in 0..atom_count {
            let var = self.columns[column.index()].atoms[position];
            if is_fixed || !assignment.is_assigned(var) {
                self.propagate(var, assignment);
            }
        }
        Ok(())
    }

    /// Gives an atom the value that the bounds of its column imply, if they imply one.
    pub(super) fn propagate(&mut self, var: Var, assignment: &mut Assignment) {
        let Some(Some(atom)) = self.atoms.get(var.index()) else { return };
        if let AtomKind::Equality(value) = &atom.kind
            && !assignment.is_true(Lit::new(var, true))
            && self.simplex.is_fixed(atom.column)
            && self.simplex.violated_side(atom.column, value).is_none()
        {
            self.implied_equalities.push(var);
        }
        if assignment.is_assigned(var) {
            return;
        }
        for side in BoundSide::BOTH {
            let Some(bound) = self.simplex.bound(atom.column, side) else { continue };
            if let Some(truth) = atom.truth_under(side, &bound.value) {
                let cause = Cause { premise: Some(bound.reason), note: side as u32 };
                return assignment.imply(Lit::new(var, truth), cause);
            }
        }
    }

    /// The lemma behind a literal that a bound has implied.
    pub(super) fn explain(&self, implied: Lit, cause: Cause) -> Farkas {
        let premise = cause.premise.expect("it is the bound's literal");
        let side = BoundSide::BOTH[cause.note as usize];
        self.farkas(vec![(!implied, side.opposite().sign()), (premise, side.sign())])
    }

    /// From the weights of columns to the weights of the literals' own forms.
    fn farkas(&self, mut conflict: BoundConflict) -> Farkas {
        for (lit, weight) in &mut conflict {
            let atom = self.atom(lit.var()).expect("only atoms assert bounds");
            let scaled = &*weight / &atom.scale;
            *weight = if matches!(atom.kind, AtomKind::Equality(_)) { scaled } else { scaled.abs() };
        }
        conflict
    }

    /// A conflict, unless the bounds have a solution over the reals.
    pub(super) fn check(&mut self, budget: &mut Budget) -> Result<Option<Farkas>, Stop> {
        Ok(self.simplex.check(budget)?.map(|conflict| self.farkas(conflict)))
    }

    /// The eliminated equalities that a lemma with this weighted sum uses.
    pub(super) fn equalities_behind(&self, sum: Linear) -> BackSubstitution<'_> {
        self.elimination.cancel(sum)
    }

    pub(super) fn eliminated_count(&self) -> usize {
        self.elimination.len()
    }

    /// Moves the model as far from the bound of a true comparison as the other bounds allow, and gives the value of
    /// `form` there. There is none if that is unbounded, or takes too many steps.
    pub(super) fn optimum(
        &mut self,
        terms: &Terms,
        lit: Lit,
        form: Linear,
        options: &Options,
    ) -> Option<DeltaRational> {
        let atom = self.atom(lit.var())?;
        let open_side = BoundSide::BOTH.into_iter().find(|&side| atom.bound(lit.is_positive(), side).is_none())?;
        if !self.simplex.optimise(atom.column, open_side, options.ground.optimisation_steps) {
            return None;
        }
        let form = self.over_columns(terms, form);
        Some(self.simplex.evaluate_form(&form))
    }

    /// An atom's value in the current model.
    pub(super) fn truth(&self, var: Var) -> Option<bool> {
        let atom = self.atom(var)?;
        Some(atom.holds_at(&self.simplex.value(atom.column)))
    }

    /// A term's value in the current model.
    pub(super) fn value(&mut self, terms: &Terms, term: TermId) -> DeltaRational {
        if let Some(form) = self.forms.get(&term) {
            return self.simplex.evaluate_form(form);
        }
        let form = self.form(terms, term).clone();
        self.simplex.evaluate_form(&form)
    }

    pub(super) fn delta(&self) -> Number {
        self.simplex.delta()
    }

    pub(super) fn push_level(&mut self) {
        self.simplex.push_level();
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        self.simplex.backtrack(level);
    }
}
