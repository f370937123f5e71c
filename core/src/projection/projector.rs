//! The state of one projection, and the steps from which each theory builds its rules.

use std::cell::RefCell;

use super::cube::Cube;
use super::implicant::Implicant;
use super::{Evaluate, Projection};
use crate::budget::{Budget, Stop};
use crate::rewrite::Rewriter;
use crate::terms::{Map, Op, Set, SortId, TermId, Terms, Theory};

/// What the value of a term depends on. A term has the greatest of its own operator's and its arguments'.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dependence {
    /// Nothing: the value is the same in every model.
    Nothing,
    /// Kept symbols, or what a theory leaves unspecified.
    Kept,
    /// A symbol that has to be eliminated.
    Eliminated,
}

/// A literal that says that two terms are equal or, unless it is positive, that they differ.
#[derive(Clone, Copy)]
pub(crate) struct Equality {
    pub(crate) sides: [TermId; 2],
    pub(crate) is_positive: bool,
}

impl Equality {
    pub(crate) fn of(terms: &Terms, literal: TermId) -> Option<Self> {
        let is_positive = terms.op(literal) != Op::Not;
        let atom = if is_positive { literal } else { terms.args(literal)[0] };
        (terms.op(atom) == Op::Eq).then(|| Self { sides: terms.unpack(atom), is_positive })
    }

    /// The two sides, in both orders.
    pub(crate) fn orientations(self) -> [[TermId; 2]; 2] {
        let [left, right] = self.sides;
        [[left, right], [right, left]]
    }
}

pub(crate) struct Projector<'a> {
    /// Holds an arena of its own, so that the caller's does not fill up with intermediate terms.
    pub(super) rewriter: Rewriter,
    pub(super) projection: Projection<'a>,
    pub(super) model: Evaluate<'a>,
    pub(super) budget: &'a mut Budget,
    pub(super) cube: Cube,
    pub(super) implicant: Implicant,
    /// By term: its value in the model, once that has been asked for.
    pub(super) values: Vec<Option<TermId>>,
    /// By term, up to the last one that has been asked about.
    dependences: RefCell<Vec<Dependence>>,
    fresh_variables: u32,
}

impl<'a> Projector<'a> {
    pub(super) fn new(terms: Terms, projection: Projection<'a>, model: Evaluate<'a>, budget: &'a mut Budget) -> Self {
        Self {
            // In a model the integers have successors, even if the language has none. The theories have rules of their
            // own for projection, and so only arithmetic is put in normal form.
            rewriter: Rewriter::new(terms, Theory::SmtLib, &[]),
            projection,
            model,
            budget,
            cube: Cube::default(),
            implicant: Implicant::default(),
            values: Vec::new(),
            dependences: RefCell::default(),
            fresh_variables: 0,
        }
    }

    pub(crate) fn terms(&self) -> &Terms {
        &self.rewriter.terms
    }

    pub(crate) fn terms_mut(&mut self) -> &mut Terms {
        &mut self.rewriter.terms
    }

    pub(crate) fn apply(&mut self, op: Op, args: &[TermId]) -> TermId {
        self.terms_mut().apply(op, args)
    }

    pub(crate) fn theory(&self) -> Theory {
        self.projection.theory
    }

    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.budget.spend(work as u64)
    }

    pub(super) fn dependence(&self, term: TermId) -> Dependence {
        let mut known = self.dependences.borrow_mut();
        for next in (known.len()..=term.index()).map(TermId::new) {
            let of_arguments = self.terms().args(next).iter().map(|arg| known[arg.index()]);
            let dependence = of_arguments.fold(self.dependence_of_operator(next), Dependence::max);
            known.push(dependence);
        }
        known[term.index()]
    }

    pub(super) fn dependence_of_operator(&self, term: TermId) -> Dependence {
        match self.terms().op(term) {
            Op::Apply(symbol) if (self.projection.is_kept)(self.terms(), symbol) => Dependence::Kept,
            Op::Apply(_) | Op::Variable(_) => Dependence::Eliminated,
            Op::Element(_) | Op::Empty => Dependence::Kept,
            _ if self.terms().is_partial(term) => Dependence::Kept,
            _ => Dependence::Nothing,
        }
    }

    pub(crate) fn is_ground(&self, term: TermId) -> bool {
        self.dependence(term) != Dependence::Eliminated
    }

    pub(crate) fn is_variable(&self, term: TermId) -> bool {
        self.terms().args(term).is_empty() && !self.is_ground(term)
    }

    /// The subterms of `roots` that are not ground, each after its arguments.
    pub(crate) fn open_subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        self.terms().subterms_unless(roots, |term| self.is_ground(term))
    }

    /// The subterms of `roots` that have the variable somewhere below them, each after its arguments.
    pub(crate) fn terms_above(&self, variable: TermId, roots: &[TermId]) -> Vec<TermId> {
        let (mut above, mut found) = (Vec::new(), Set::default());
        // Arguments have smaller numbers, so an older term cannot hold the variable.
        for term in self.terms().subterms_unless(roots, |term| term <= variable || self.is_ground(term)) {
            if self.terms().args(term).iter().any(|arg| *arg == variable || found.contains(arg)) {
                found.insert(term);
                above.push(term);
            }
        }
        above
    }

    /// The subterms of `roots` that have the variable as an argument, each after its arguments.
    pub(crate) fn parents(&self, variable: TermId, roots: &[TermId]) -> Vec<TermId> {
        let mut parents = self.terms_above(variable, roots);
        parents.retain(|&term| self.terms().args(term).contains(&variable));
        parents
    }

    pub(crate) fn occurs(&self, variable: TermId, term: TermId) -> bool {
        term == variable || !self.terms_above(variable, &[term]).is_empty()
    }

    /// A new variable that has the value of `term` in the model. For a Boolean, that value itself.
    pub(crate) fn fresh_like(&mut self, term: TermId) -> TermId {
        let (value, sort) = (self.value(term), self.terms().sort(term));
        if sort == SortId::BOOL {
            return value;
        }
        self.fresh_variables += 1;
        let variable = self.rewriter.terms.make(Op::Variable(self.fresh_variables), &[], sort);
        self.set_value(variable, value);
        variable
    }

    /// The literals of the cube in which a variable occurs.
    pub(crate) fn literals_with(&mut self, variable: TermId) -> Result<Vec<TermId>, Stop> {
        self.settle()?;
        let literals = self.cube.literals_with(variable);
        self.spend(literals.len())?;
        Ok(literals)
    }

    /// Takes literals out of the cube. The caller has required what implies them, or their closure.
    pub(crate) fn remove(&mut self, literals: &[TermId]) {
        for &literal in literals {
            self.cube.remove(literal);
        }
    }

    /// Replaces a variable, throughout the cube, by a term with the same value in which it does not occur.
    pub(crate) fn define(&mut self, variable: TermId, definition: TermId) -> Result<(), Stop> {
        debug_assert!(self.have_same_value(variable, definition) && !self.occurs(variable, definition));
        let literals = self.literals_with(variable)?;
        self.replace_in(&literals, Map::from_iter([(variable, definition)]))
    }

    /// Replaces terms that are not ground by their images, which have the same values, in these literals of the cube.
    pub(super) fn replace_in(&mut self, literals: &[TermId], images: Map<TermId, TermId>) -> Result<(), Stop> {
        self.remove(literals);
        for literal in self.substitute(literals, images)? {
            self.require(literal, true);
        }
        self.settle()
    }

    /// `roots`, with terms that are not ground replaced by their images.
    pub(crate) fn substitute(
        &mut self,
        roots: &[TermId],
        mut images: Map<TermId, TermId>,
    ) -> Result<Vec<TermId>, Stop> {
        let subterms = self.terms().subterms_unless(roots, |term| self.is_ground(term) || images.contains_key(&term));
        self.spend(subterms.len() / 4)?;
        let mut args = Vec::new();
        for term in subterms {
            args.clear();
            args.extend(self.terms().args(term).iter().map(|arg| *images.get(arg).unwrap_or(arg)));
            if args != self.terms().args(term) {
                images.insert(term, self.terms_mut().with_args(term, &args));
            }
        }
        Ok(roots.iter().map(|root| *images.get(root).unwrap_or(root)).collect())
    }

    /// Drops a variable's literals if each only says that it differs from a term without it, and they are fewer than the
    /// `values` that its sort has at least. Returns whether it did.
    pub(crate) fn drop_disequalities(&mut self, variable: TermId, values: usize) -> Result<bool, Stop> {
        let literals = self.literals_with(variable)?;
        let excludes_one_value = |&literal: &TermId| match Equality::of(self.terms(), literal) {
            Some(equality) if !equality.is_positive => {
                equality.orientations().iter().any(|&[side, other]| side == variable && !self.occurs(variable, other))
            }
            _ => false,
        };
        let can_drop = literals.len() < values && literals.iter().all(excludes_one_value);
        if can_drop {
            self.remove(&literals);
        }
        Ok(can_drop)
    }
}
