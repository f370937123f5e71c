//! Drops the arguments of predicates that no constraint depends on.

use super::Reducer;
use crate::clauses::{Clause, Predicate};
use crate::clock::Stop;
use crate::heuristics::Heuristic;
use crate::terms::{Map, Op, Set, Term};

impl Reducer<'_> {
    pub(super) fn slice(&mut self) -> Result<(), Stop> {
        if !self.clock.allows(Heuristic::Slicing) {
            return Ok(());
        }
        let needed = self.needed_parameters();
        let mut replacements: Map<Predicate, Predicate> = Map::default();
        for mut entry in std::mem::take(&mut self.trail.entries) {
            let old_head = entry.clause.head_predicate();
            for atom in entry.clause.body.iter_mut().chain(&mut entry.clause.head) {
                let old = atom.predicate;
                let is_needed = |position: usize| needed.contains(&(old, position));
                if (0..atom.arguments.len()).all(is_needed) {
                    continue;
                }
                let keep = |list: &[Term]| -> Vec<_> {
                    (0..list.len()).filter(|&position| is_needed(position)).map(|position| list[position]).collect()
                };
                atom.arguments = keep(&atom.arguments);
                atom.predicate = *replacements.entry(old).or_insert_with(|| {
                    let parameters = keep(self.parameters(old));
                    self.replace_predicate(old, parameters.clone(), parameters)
                });
            }
            if entry.clause.head_predicate() == old_head {
                self.trail.entries.push(entry);
            } else {
                let simplified = self.simplified(entry.clause, entry.origin, entry.parts)?;
                self.trail.entries.extend(simplified);
            }
        }
        Ok(())
    }

    /// The parameters, by predicate and position, that a constraint has or that a needed parameter is computed from.
    fn needed_parameters(&self) -> Set<(Predicate, usize)> {
        let entries = &self.trail.entries;
        let mut definitions = vec![Vec::new(); self.predicate_count()];
        // By clause: the parameter that each variable of its body stands for.
        let mut places: Vec<Map<Term, (Predicate, usize)>> = Vec::new();
        let mut pending = Vec::new();
        for (position, entry) in entries.iter().enumerate() {
            if let Some(predicate) = entry.clause.head_predicate() {
                definitions[predicate.0].push(position);
            }
            let mut own = Map::default();
            for atom in &entry.clause.body {
                own.extend(atom.arguments.iter().enumerate().map(|(at, &variable)| (variable, (atom.predicate, at))));
            }
            pending.extend(entry.constrained.iter().filter_map(|variable| own.get(variable).copied()));
            places.push(own);
            pending.extend(self.cell_names(&entry.clause));
        }

        let mut needed = Set::default();
        while let Some((predicate, position)) = pending.pop() {
            if !needed.insert((predicate, position)) {
                continue;
            }
            for &clause in &definitions[predicate.0] {
                let variables = self.terms.variables(&[entries[clause].clause.head_arguments()[position]]);
                pending.extend(variables.iter().filter_map(|variable| places[clause].get(variable).copied()));
            }
        }
        needed
    }

    /// The parameters of a head that get an index at which the constraint reads. Such a parameter names a cell that exists,
    /// like the end of a string, which no invariant could say without it.
    fn cell_names(&self, clause: &Clause) -> Vec<(Predicate, usize)> {
        let Some(head) = &clause.head else { return Vec::new() };
        let mut reads = self.terms.subterms(&[clause.constraint]);
        reads.retain(|&term| self.terms.op(term) == Op::Select);
        let mut in_indexes =
            self.terms.variables(&reads.iter().map(|&read| self.terms.args(read)[1]).collect::<Vec<_>>());
        in_indexes.retain(|&variable| self.terms.is_integral(self.terms.sort(variable)));
        in_indexes.retain(|variable| clause.body.iter().all(|atom| !atom.arguments.contains(variable)));
        let positions = (0..head.arguments.len()).filter(|&position| in_indexes.contains(&head.arguments[position]));
        positions.map(|position| (head.predicate, position)).collect()
    }
}
