//! Splits records, which are datatypes with one constructor, into their fields.

use super::Reducer;
use crate::clauses::Clause;
use crate::heuristics::Heuristic;
use crate::terms::{Map, Op, Sort, Substitution, Term, Terms};
use crate::tuning::MOST_RECORD_PARTS;

fn is_split(terms: &Terms, sort: Sort) -> bool {
    if terms.record_fields(sort).is_none() {
        return false;
    }
    let (mut pending, mut parts) = (vec![sort], 0);
    while let Some(sort) = pending.pop() {
        parts += 1;
        if parts > MOST_RECORD_PARTS {
            return false;
        }
        pending.extend(terms.record_fields(sort).unwrap_or_default());
    }
    true
}

/// Appends the fields of a term that are not split further, or the term if it is not split.
fn flatten(terms: &mut Terms, term: Term, fields: &mut Vec<Term>) {
    if !is_split(terms, terms.sort(term)) {
        return fields.push(term);
    }
    for position in 0..terms.record_fields(terms.sort(term)).map_or(0, <[Sort]>::len) {
        let field = terms.field(term, 0, position as u32);
        flatten(terms, field, fields);
    }
}

fn flatten_all(terms: &mut Terms, list: &[Term]) -> Vec<Term> {
    let mut fields = Vec::new();
    for &term in list {
        flatten(terms, term, &mut fields);
    }
    fields
}

/// A new variable of a sort or, if that is split, its constructor on such terms.
pub(super) fn unknown(terms: &mut Terms, sort: Sort) -> Term {
    if !is_split(terms, sort) {
        return terms.variable(sort);
    }
    let sorts = terms.record_fields(sort).unwrap_or_default().to_vec();
    let fields: Vec<_> = sorts.into_iter().map(|field| unknown(terms, field)).collect();
    terms.apply(Op::Constructor(0), &fields, sort)
}

impl Reducer<'_> {
    /// The given clauses at these positions, with no record among their variables or their predicates' parameters.
    pub(super) fn split_records(&mut self, positions: &[usize]) -> Vec<Clause> {
        if !self.clock.allows(Heuristic::RecordSplitting) {
            return positions.iter().map(|&position| self.trail.given.clauses[position].clone()).collect();
        }
        let mut replacements = Map::default();
        let mut images = Substitution::default();
        let mut clauses = Vec::new();
        for &position in positions {
            let mut clause = self.trail.given.clauses[position].clone();
            for variable in self.terms.variables(&clause.roots()) {
                let sort = self.terms.sort(variable);
                if is_split(self.terms, sort) {
                    images.entry(variable).or_insert_with(|| unknown(self.terms, sort));
                }
            }
            if !images.is_empty() {
                clause = clause.substituted(self.terms, &mut images);
            }
            for atom in clause.body.iter_mut().chain(&mut clause.head) {
                if !atom.arguments.iter().any(|&argument| is_split(self.terms, self.terms.sort(argument))) {
                    continue;
                }
                atom.arguments = flatten_all(self.terms, &atom.arguments);
                atom.predicate = *replacements.entry(atom.predicate).or_insert_with_key(|&old| {
                    let fields = flatten_all(self.terms, self.trail.given.parameters(old));
                    let parameters = self.terms.variables_like(&fields);
                    self.replace_predicate(old, parameters, fields)
                });
            }
            clauses.push(clause);
        }
        clauses
    }
}
