//! Builds canonical, simplified clauses: from given ones, by resolution, and as disjunctions.

use std::rc::Rc;

use super::{Entry, Origin, Reducer};
use crate::clauses::{Atom, Clause, Predicate};
use crate::clock::Stop;
use crate::heuristics::Heuristic;
use crate::terms::{Set, Substitution, Term};

fn arguments(atoms: &[Atom]) -> Vec<&[Term]> {
    atoms.iter().map(|atom| &atom.arguments[..]).collect()
}

impl Reducer<'_> {
    fn canonical_body(&mut self, predicates: impl IntoIterator<Item = Predicate>) -> Vec<Atom> {
        let mut body: Vec<Atom> = Vec::new();
        for predicate in predicates {
            let earlier = body.iter().filter(|atom| atom.predicate == predicate).count();
            let parameters = self.trail.given.parameters(predicate);
            let arguments = parameters.iter().map(|&parameter| self.terms.copy(parameter, earlier)).collect();
            body.push(Atom { predicate, arguments });
        }
        body
    }

    /// The constraint and the head of a clause, renamed apart, if its body has these arguments.
    fn with_body(&mut self, clause: &Clause, body: &[&[Term]]) -> (Term, Option<Atom>) {
        let mut images = Substitution::default();
        let constraint = clause.relation(self.terms, body, &[], &mut images);
        let arguments = self.terms.substitute_all(clause.head_arguments(), &mut images);
        (constraint, clause.head_predicate().map(|predicate| Atom { predicate, arguments }))
    }

    /// Here and below, `None` is a clause that is plainly true.
    pub(super) fn canonical_entry(&mut self, clause: &Clause, origin: Rc<Origin>) -> Result<Option<Entry>, Stop> {
        let body = self.canonical_body(clause.body.iter().map(|atom| atom.predicate));
        let (constraint, head) = self.with_body(clause, &arguments(&body));
        self.simplified(Clause { body, constraint, head }, origin, 1)
    }

    /// Replaces the atom at `position` in the body of `outer` by the body of `inner`.
    pub(super) fn resolve(&mut self, outer: &Entry, position: usize, inner: &Entry) -> Result<Option<Entry>, Stop> {
        let (before, after) = (&outer.clause.body[..position], &outer.clause.body[position + 1..]);
        let atoms = inner.clause.body.len();
        let body = self.canonical_body(before.iter().chain(&inner.clause.body).chain(after).map(|atom| atom.predicate));

        let inner_range = position..position + atoms;
        let (inner_constraint, link) = self.with_body(&inner.clause, &arguments(&body[inner_range.clone()]));
        let link = link.expect("a definition has a head");
        let mut outer_body = arguments(&body);
        outer_body.splice(inner_range, [&link.arguments[..]]);
        let (outer_constraint, head) = self.with_body(&outer.clause, &outer_body);

        let constraint = self.terms.and(&[inner_constraint, outer_constraint]);
        let (outer_origin, inner_origin) = (Rc::clone(&outer.origin), Rc::clone(&inner.origin));
        let origin =
            Origin::Resolved { outer: outer_origin, position, predicate: link.predicate, inner: inner_origin, atoms };
        self.simplified(Clause { body, constraint, head }, Rc::new(origin), outer.parts + inner.parts)
    }

    /// The disjunction of two clauses with the same body and the same predicate in the head.
    pub(super) fn merge(&mut self, first: &Entry, second: &Entry) -> Result<Option<Entry>, Stop> {
        let mut branches = [first, second].map(|entry| self.terms.conjuncts(entry.clause.constraint));
        let mut head = first.clause.head.clone();
        let own_arguments = head.iter_mut().flat_map(|head| &mut head.arguments);
        for (argument, &other) in own_arguments.zip(second.clause.head_arguments()) {
            if *argument != other {
                let joined = self.terms.variable(self.terms.sort(other));
                branches[0].push(self.terms.equal(joined, *argument));
                branches[1].push(self.terms.equal(joined, other));
                *argument = joined;
            }
        }
        let in_second: Set<_> = branches[1].iter().copied().collect();
        let mut common: Vec<_> = branches[0].extract_if(.., |conjunct| in_second.contains(conjunct)).collect();
        let in_both: Set<_> = common.iter().copied().collect();
        branches[1].retain(|conjunct| !in_both.contains(conjunct));
        let branches = branches.map(|conjuncts| self.terms.and(&conjuncts));
        common.push(self.terms.or(&branches));

        let clause = Clause { body: first.clause.body.clone(), constraint: self.terms.and(&common), head };
        let origin = Origin::Merged(Rc::clone(&first.origin), Rc::clone(&second.origin));
        self.simplified(clause, Rc::new(origin), first.parts + second.parts)
    }

    /// Eliminates the local variables of a canonical clause, as far as that is cheap.
    pub(super) fn simplified(
        &mut self,
        clause: Clause,
        origin: Rc<Origin>,
        parts: usize,
    ) -> Result<Option<Entry>, Stop> {
        let Clause { body, mut constraint, mut head } = clause;
        let in_body: Set<_> = body.iter().flat_map(|atom| &atom.arguments).copied().collect();
        let is_local = |variable| !in_body.contains(&variable);
        let head_arguments = head.as_mut().map_or(&mut [][..], |head| &mut head.arguments);
        if self.clock.allows(Heuristic::VariableElimination) {
            constraint = self.terms.eliminate(constraint, is_local, head_arguments);
            constraint = self.terms.drop_unconstrained(constraint, is_local, head_arguments);
        }
        self.charge()?;
        if constraint == Term::FALSE {
            return Ok(None);
        }
        let mut constrained = self.terms.subterms(&[constraint]);
        let size = constrained.len() + head_arguments.len();
        constrained.retain(|&term| self.terms.is_variable(term));
        Ok(Some(Entry { clause: Clause { body, constraint, head }, origin, parts, size, constrained }))
    }
}
