//! The order in which variables are eliminated.
//!
//! Equalities that define a variable come first, then the theories' decompositions of other equalities. Only then is a
//! variable eliminated by the rule for its sort. One that no rule applies to, such as an index of a kept array, waits for
//! all others. If it is still stuck then, it is replaced by a ground term with its value.

use std::cmp::Reverse;
use std::collections::{BTreeSet, VecDeque};

use super::projector::Dependence;
use super::{Equality, Projector};
use crate::budget::Stop;
use crate::terms::{Sort, SortId, TermId};

/// Eliminating a variable of one kind brings in variables and literals of the later kinds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum VariableKind {
    /// It maps indexes to cells, as an array does.
    Function,
    /// It is built from fields.
    Compound,
    Other,
    Real,
    Integer,
}

/// A variable's place in the queue.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    has_waited: bool,
    kind: VariableKind,
    /// An array's sort has a greater number than the sorts of its indexes and cells.
    sort: Reverse<SortId>,
    variable: TermId,
}

impl Projector<'_> {
    pub(super) fn eliminate_variables(&mut self) -> Result<(), Stop> {
        let (mut unsolved, mut turns) = (VecDeque::new(), BTreeSet::new());
        loop {
            self.settle()?;
            while let Some(variable) = self.cube.new_variables.pop() {
                turns.insert(self.first_turn(variable));
            }
            if let Some(literal) = self.cube.new_equalities.pop_front() {
                if self.cube.contains(literal) && !self.solve(literal)? {
                    unsolved.push_back(literal);
                }
            } else if let Some(literal) = unsolved.pop_front() {
                self.decompose(literal)?;
            } else if let Some(turn) = turns.pop_first() {
                turns.extend(self.take_turn(turn)?);
            } else {
                return Ok(());
            }
        }
    }

    fn first_turn(&self, variable: TermId) -> Turn {
        let sort = self.terms().sort(variable);
        let kind = match sort {
            SortId::REAL => VariableKind::Real,
            SortId::INT => VariableKind::Integer,
            _ => {
                let mut theories = self.projection.rules.iter();
                theories.find_map(|theory| theory.kind_of(self.terms(), variable)).unwrap_or(VariableKind::Other)
            }
        };
        Turn { has_waited: false, kind, sort: Reverse(sort), variable }
    }

    /// Eliminates a variable that the literal defines. Returns whether there is one.
    fn solve(&mut self, literal: TermId) -> Result<bool, Stop> {
        let Some(equality) = Equality::of(self.terms(), literal) else { return Ok(false) };
        if !equality.is_positive || self.is_ground(literal) {
            return Ok(false);
        }
        let solution = if self.terms().is_numeric_atom(literal) {
            self.solve_linear(equality)
        } else {
            let is_definition = |&[side, other]: &[TermId; 2]| self.is_variable(side) && !self.occurs(side, other);
            equality.orientations().into_iter().find(is_definition)
        };
        let Some([variable, definition]) = solution else { return Ok(false) };
        self.cube.remove(literal);
        self.define(variable, definition)?;
        Ok(true)
    }

    fn decompose(&mut self, literal: TermId) -> Result<(), Stop> {
        let Some(equality) = Equality::of(self.terms(), literal) else { return Ok(()) };
        if !self.cube.remove(literal) {
            return Ok(());
        }
        for theory in self.projection.rules {
            if theory.decompose(self, equality)? {
                return Ok(());
            }
        }
        self.cube.restore(literal);
        Ok(())
    }

    /// Works on a variable, and returns its next turn if it may need one.
    fn take_turn(&mut self, turn: Turn) -> Result<Option<Turn>, Stop> {
        let variable = turn.variable;
        if self.literals_with(variable)?.is_empty() {
            return Ok(None);
        }
        if self.apply_rule(variable)? {
            return Ok(Some(self.first_turn(variable)));
        }
        if !turn.has_waited {
            return Ok(Some(Turn { has_waited: true, ..turn }));
        }
        let witness = self.ground_witness(variable)?;
        self.define(variable, witness)?;
        Ok(None)
    }

    fn apply_rule(&mut self, variable: TermId) -> Result<bool, Stop> {
        if self.terms().sort(variable).is_numeric() {
            return self.eliminate_number(variable);
        }
        for theory in self.projection.rules {
            if theory.eliminate(self, variable)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A ground term with the variable's value. A term of the cube serves for more models than the value itself does.
    fn ground_witness(&mut self, variable: TermId) -> Result<TermId, Stop> {
        let (sort, value) = (self.terms().sort(variable), self.value(variable));
        let mut literals = self.literals_with(variable)?;
        if sort.is_numeric() {
            return Ok(self.attained_bound(variable, &literals).unwrap_or(value));
        }
        // A value of a free sort is abstract, and the last resort.
        if matches!(self.terms().sort_kind(sort), Sort::Free { .. }) {
            literals = self.cube.literals();
        }
        let candidates = self.terms().subterms(&literals);
        self.spend(candidates.len() / 4)?;
        for term in candidates {
            if self.terms().sort(term) == sort && self.dependence(term) == Dependence::Kept && self.value(term) == value
            {
                return Ok(term);
            }
        }
        Ok(value)
    }
}
