//! Linear arithmetic over integers and reals: atoms go in; implied atoms, Farkas lemmas, branches and values come out.

mod apart;
mod chase;
mod delta_rational;
mod elimination;
mod integers;
mod lattice;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use delta_rational::DeltaRational;
pub(super) use elimination::Descent;

use self::elimination::Elimination;
use self::simplex::{Column, Conflict, Row, Side, Simplex};
use super::search::{Assignment, Cause, Lit, Var};
use crate::budget::{Budget, Stop};
use crate::proof::Literal;
use crate::terms::{Linear, Map, Number, Op, SortId, TermId, Terms};

const LONGEST_OPTIMISATION: u32 = 100;

/// True literals that, with these weights and the eliminated equalities, add up to a contradiction.
pub(super) type Farkas = Vec<(Lit, Number)>;

/// What an atom says of its column.
enum Claim {
    Equal(DeltaRational),
    /// The bound if it is true, which is on this side, and the opposite bound if it is false.
    Bounded {
        side: Side,
        if_true: DeltaRational,
        if_false: DeltaRational,
    },
}

struct Atom {
    column: Column,
    claim: Claim,
    /// The atom's own form is the column times this, plus a constant.
    scale: Number,
}

impl Atom {
    /// The bound on the given side that a literal of this atom asserts.
    fn bound(&self, positive: bool, wanted: Side) -> Option<&DeltaRational> {
        match &self.claim {
            Claim::Equal(value) => positive.then_some(value),
            Claim::Bounded { side, if_true, .. } if positive => (*side == wanted).then_some(if_true),
            Claim::Bounded { side, if_false, .. } => (*side != wanted).then_some(if_false),
        }
    }
}

/// What became of a new atom.
pub(super) enum Registered {
    Open,
    /// The eliminated equalities refute this literal of it.
    Refuted(Lit, Number),
    /// It is an equality that they imply.
    Implied,
}

#[derive(Default)]
pub(super) struct Arithmetic {
    /// Integers are read as reals. That is exact for a total order, and keeps successors out of its proofs.
    dense: bool,
    simplex: Simplex,
    elimination: Elimination,
    /// By variable.
    atoms: Vec<Option<Atom>>,
    /// By column: its atoms, and its leaf if it is one.
    columns: Vec<(Vec<Var>, Option<TermId>)>,
    leaves: Map<TermId, Column>,
    sums: Map<Row, Column>,
    forms: Map<TermId, Linear<Column>>,
    /// Equalities that the bounds imply. Only a case split can say so.
    pub(super) forced_equalities: Vec<Var>,
    /// The branches that were made without reducing a lattice.
    branches: u64,
    /// What reducing has cost, and for how many more branches in a row it is to be done.
    reduction_work: u64,
    reduction_streak: u64,
    random: u64,
}

impl Arithmetic {
    pub(super) fn new(dense: bool) -> Self {
        Self { dense, ..Self::default() }
    }

    pub(super) fn pivots(&self) -> u64 {
        self.simplex.pivots
    }

    fn is_integer(&self, terms: &Terms, leaf: TermId) -> bool {
        !self.dense && terms.sort(leaf) == SortId::INT
    }

    pub(super) fn is_discrete(&self, terms: &Terms, form: &Linear) -> bool {
        !self.dense && terms.is_integral(form)
    }

    /// What a literal says, as a lemma counts it.
    pub(super) fn constraint(&self, terms: &Terms, literal: Literal) -> (Linear, bool) {
        terms.constraint(literal, !self.dense)
    }

    /// Takes in an equality that holds for good. Returns the work done.
    pub(super) fn eliminate(&mut self, terms: &Terms, equality: TermId, lit: Lit) -> u64 {
        let [left, right] = terms.unpack(equality);
        let dense = self.dense;
        let is_integer = |leaf| !dense && terms.sort(leaf) == SortId::INT;
        self.elimination.add(terms.difference(left, right), lit, is_integer, |leaf| !self.leaves.contains_key(&leaf))
    }

    fn add_column(&mut self, definition: Row, integer: bool, leaf: Option<TermId>) -> Column {
        self.columns.push((Vec::new(), leaf));
        self.simplex.add_variable(definition, integer)
    }

    fn reduce(&mut self, terms: &Terms, form: Linear) -> Linear<Column> {
        let Linear { monomials, constant } = self.elimination.reduce(form);
        let monomials = monomials.into_iter().map(|(leaf, coefficient)| {
            let column = self.leaves.get(&leaf).copied().unwrap_or_else(|| {
                let column = self.add_column(Vec::new(), self.is_integer(terms, leaf), Some(leaf));
                self.leaves.insert(leaf, column);
                column
            });
            (column, coefficient)
        });
        Linear::collect(monomials.collect(), constant)
    }

    /// The column of a sum that is not constant, and the factor by which the sum exceeds it.
    fn column(&mut self, form: &Linear<Column>) -> (Column, Number) {
        let scale = if form.monomials[0].1.is_negative() { -&form.content() } else { form.content() };
        if let [(leaf, _)] = form.monomials[..] {
            return (leaf, scale);
        }
        let sum: Row = form.monomials.iter().map(|(leaf, coefficient)| (*leaf, coefficient / &scale)).collect();
        let column = self.sums.get(&sum).copied().unwrap_or_else(|| {
            let column =
                self.add_column(sum.clone(), form.keys().all(|leaf| self.simplex.variable(leaf).integer), None);
            self.sums.insert(sum, column);
            column
        });
        (column, scale)
    }

    pub(super) fn add_atom(&mut self, terms: &Terms, atom: TermId, var: Var) -> Registered {
        let is_equality = terms.op(atom) == Op::Eq;
        let (own, strict) = match terms.unpack(atom) {
            [left, right] if is_equality => (terms.difference(left, right), false),
            _ => terms.inequality(atom, true),
        };
        let form = self.reduce(terms, own.clone());
        if is_equality && form.is_constant() {
            let weight = if form.constant.is_positive() { Number::ONE } else { Number::MINUS_ONE };
            return if form.constant.is_zero() {
                Registered::Implied
            } else {
                Registered::Refuted(Lit::new(var, true), weight)
            };
        }
        // By how much the form may exceed 0 if the atom is true, and by how much it must if the atom is false.
        let margins = if !is_equality && !own.is_constant() && self.is_discrete(terms, &own) {
            let mut tight = own.clone();
            tight.tighten(strict);
            let margin = &own.constant - &tight.constant;
            [margin.clone().into(), (&margin + &own.content()).into()]
        } else {
            let deltas = if strict { [Number::MINUS_ONE, Number::ZERO] } else { [Number::ZERO, Number::ONE] };
            deltas.map(|delta| DeltaRational { real: Number::ZERO, delta })
        };
        let [if_true, if_false] = margins.map(|margin| margin.minus(&form.constant.clone().into()));
        if form.is_constant() {
            return Registered::Refuted(Lit::new(var, if_true < DeltaRational::default()), Number::ONE);
        }
        let (column, scale) = self.column(&form);
        let (if_true, if_false) = (if_true.divided(&scale), if_false.divided(&scale));
        let side = Side::Upper.times(&scale);
        let claim = if is_equality { Claim::Equal(if_true) } else { Claim::Bounded { side, if_true, if_false } };
        self.atoms.resize_with(self.atoms.len().max(var.index() + 1), || None);
        self.atoms[var.index()] = Some(Atom { column, claim, scale });
        self.columns[column.index()].0.push(var);
        Registered::Open
    }

    fn atom(&self, var: Var) -> Option<&Atom> {
        self.atoms.get(var.index())?.as_ref()
    }

    /// Takes in a literal that has become true, and propagates the other atoms of its column.
    pub(super) fn assert(&mut self, lit: Lit, assignment: &mut Assignment, work: &mut u64) -> Result<(), Farkas> {
        let Some(Some(atom)) = self.atoms.get(lit.var().index()) else { return Ok(()) };
        let (column, mut tightened) = (atom.column, false);
        for side in Side::BOTH {
            if let Some(value) = atom.bound(lit.is_positive(), side) {
                tightened |= self.simplex.assert(column, side, value, lit).map_err(|conflict| self.weigh(conflict))?;
            }
        }
        if tightened {
            *work += self.columns[column.index()].0.len() as u64;
            let is_fixed = self.simplex.is_fixed(column);
            for position in 0..self.columns[column.index()].0.len() {
                let var = self.columns[column.index()].0[position];
                if is_fixed || !assignment.is_assigned(var) {
                    self.propagate(var, assignment);
                }
            }
        }
        Ok(())
    }

    /// Gives an atom the value that the bounds of its column imply, if they do.
    pub(super) fn propagate(&mut self, var: Var, assignment: &mut Assignment) {
        let Some(Some(atom)) = self.atoms.get(var.index()) else { return };
        if let Claim::Equal(value) = &atom.claim
            && !assignment.is_true(Lit::new(var, true))
            && self.simplex.is_fixed(atom.column)
            && self.simplex.excess(atom.column, value).is_none()
        {
            self.forced_equalities.push(var);
        }
        if assignment.is_assigned(var) {
            return;
        }
        for side in Side::BOTH {
            let Some(bound) = self.simplex.bound(atom.column, side) else { continue };
            for positive in [false, true] {
                if atom.bound(positive, side.opposite()).is_some_and(|value| side.is_beyond(value, &bound.value)) {
                    let cause = Cause { premise: Some(bound.reason), note: side as u32 };
                    return assignment.imply(Lit::new(var, !positive), cause);
                }
            }
        }
    }

    /// The lemma behind a literal that a bound has implied.
    pub(super) fn explain(&self, implied: Lit, cause: Cause) -> Farkas {
        let (by, side) = (cause.premise.expect("it is the bound's literal"), Side::BOTH[cause.note as usize]);
        self.weigh(vec![(!implied, side.opposite().sign()), (by, side.sign())])
    }

    /// From weights of columns to weights of the literals' own forms.
    fn weigh(&self, mut conflict: Conflict) -> Farkas {
        for (lit, weight) in &mut conflict {
            let atom = self.atom(lit.var()).expect("only atoms assert bounds");
            let scaled = &*weight / &atom.scale;
            *weight = if matches!(atom.claim, Claim::Equal(_)) { scaled } else { scaled.abs() };
        }
        conflict
    }

    pub(super) fn check(&mut self, budget: &mut Budget) -> Result<Option<Farkas>, Stop> {
        Ok(self.simplex.check(budget)?.map(|conflict| self.weigh(conflict)))
    }

    /// The eliminated equalities that a lemma with this weighted sum uses.
    pub(super) fn equalities_behind(&self, sum: Linear) -> Descent<'_> {
        self.elimination.cancel(sum)
    }

    pub(super) fn eliminated_count(&self) -> usize {
        self.elimination.len()
    }

    /// Moves the model as deep into a true comparison as the other bounds allow, and gives the value of `form` there.
    /// There is none if the way is long or has no end.
    pub(super) fn extreme(&mut self, terms: &Terms, lit: Lit, form: Linear) -> Option<DeltaRational> {
        let atom = self.atom(lit.var())?;
        let side = Side::BOTH.into_iter().find(|&side| atom.bound(lit.is_positive(), side).is_none())?;
        self.simplex.optimise(atom.column, side, LONGEST_OPTIMISATION).then(|| {
            let form = self.reduce(terms, form);
            let mut value = self.simplex.evaluate(&form.monomials);
            value.real += &form.constant;
            value
        })
    }

    /// An atom's value in the current model.
    pub(super) fn truth(&self, var: Var) -> Option<bool> {
        let atom = self.atom(var)?;
        let value = self.simplex.value(atom.column);
        Some(match &atom.claim {
            Claim::Equal(own) => value == *own,
            Claim::Bounded { side: Side::Upper, if_true, .. } => value <= *if_true,
            Claim::Bounded { if_true, .. } => value >= *if_true,
        })
    }

    fn form(&mut self, terms: &Terms, term: TermId) -> &Linear<Column> {
        if !self.forms.contains_key(&term) {
            let form = self.reduce(terms, terms.linear(term));
            self.forms.insert(term, form);
        }
        &self.forms[&term]
    }

    /// A term's value in the current model.
    pub(super) fn value(&mut self, terms: &Terms, term: TermId) -> DeltaRational {
        self.form(terms, term);
        let form = &self.forms[&term];
        let mut value = self.simplex.evaluate(&form.monomials);
        value.real += &form.constant;
        value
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
