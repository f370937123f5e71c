//! Makes a cube of the premises from which a clause derives a fact in another cube.
//!
//! Model-based projection gives literals about the premise. Each cell that they read at a moving index is then named by a
//! watched index: `a[i] < 0` becomes `a[k] < 0 ∧ k ≤ i ∧ k ≥ i`, of which a lemma may drop a bound.

use super::counters::Counters;
use super::cube::{Cube, Watched, fixed_value, has_read, mentions, reads, solved, sorted};
use crate::clock::Stop;
use crate::smt::Smt;
use crate::terms::{Inequality, Linear, Number, Op, Sort, Substitution, Term, Terms, is_unit, substitution};

/// The solver of a clause, with a model in which the clause derives a fact in a cube.
pub(super) struct Preimage<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) smt: &'a mut Smt,
    pub(super) watched: &'a Watched,
    /// Of the premise.
    pub(super) parameters: &'a [Term],
    pub(super) counters: &'a Counters,
}

impl Preimage<'_> {
    /// A cube with the model's premise, from whose facts `formula` can be made true. It may have more facts than those if
    /// it would take too many indexes.
    pub(super) fn cube(&mut self, formula: Term) -> Result<Cube, Stop> {
        let literals = self.project(&[formula])?;
        let literals = self.resolve_choices(&literals)?;
        let literals = self.project(&literals)?;
        let literals = self.solve_equations(literals);
        let literals = self.project(&literals)?;
        let literals = self.split_equations(&literals)?;
        let literals = self.name_locals(literals);
        let literals = self.name_moving_indexes(literals);
        Ok(sorted(self.remove_offsets(literals)))
    }

    /// The integer variables in indexes that are no parameters. Those of the derived fact's cube come first.
    fn local_indexes(&self, formulas: &[Term]) -> Vec<Term> {
        let mut indexes = Vec::new();
        for term in self.terms.subterms(formulas) {
            if let (Op::Select | Op::Store, &[_, index, ..]) = (self.terms.op(term), self.terms.args(term)) {
                indexes.push(index);
            }
        }
        let mut locals = self.terms.variables(&indexes);
        locals.retain(|&variable| self.terms.sort(variable) == Sort::INT && !self.parameters.contains(&variable));
        locals.sort_by_key(|variable| (!self.watched.skolems.contains(variable), *variable));
        locals
    }

    /// Projects away the variables that are neither parameters nor in an index.
    fn project(&mut self, formulas: &[Term]) -> Result<Vec<Term>, Stop> {
        let kept = [self.parameters, &self.local_indexes(formulas)].concat();
        let formula = self.terms.and(formulas);
        self.smt.project(self.terms, formula, &kept)
    }

    /// Replaces each `ite`, and each read of a written array, by the case that the model takes, and adds its condition.
    fn resolve_choices(&mut self, literals: &[Term]) -> Result<Vec<Term>, Stop> {
        let (mut images, mut conditions) = (Substitution::default(), Vec::new());
        for term in self.terms.subterms(literals) {
            let args: Vec<_> = self.terms.args(term).iter().map(|arg| images[arg]).collect();
            let mut image = self.terms.with_args(term, &args);
            while let Some((condition, then, otherwise)) = self.as_choice(image) {
                let holds = self.smt.is_true(self.terms, condition)?;
                conditions.push(if holds { condition } else { self.terms.not(condition) });
                image = if holds { then } else { otherwise };
            }
            images.insert(term, image);
        }
        conditions.extend(literals.iter().map(|literal| images[literal]));
        Ok(conditions)
    }

    /// A condition, and what the term equals if that holds and if not.
    fn as_choice(&mut self, term: Term) -> Option<(Term, Term, Term)> {
        let terms = &mut *self.terms;
        match (terms.op(term), terms.args(term)) {
            (Op::Ite, &[condition, then, otherwise]) => Some((condition, then, otherwise)),
            (Op::Select, &[array, index]) => match (terms.op(array), terms.args(array)) {
                (Op::Store, &[below, written, element]) => {
                    Some((terms.equal(index, written), element, terms.select(below, index)))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Substitutes for the local variables that an equation defines. An index that the derived fact's cube watches stays,
    /// unless it is defined by an earlier one.
    fn solve_equations(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        let locals = self.local_indexes(&literals);
        for (position, &local) in locals.iter().enumerate().rev() {
            let equations: Vec<_> = literals.iter().filter_map(|&literal| self.terms.equation(literal)).collect();
            let mut values: Vec<_> = equations.iter().filter_map(|form| solved(self.terms, form, local)).collect();
            if self.watched.skolems.contains(&local) {
                values.retain(|&value| locals[..position].iter().any(|&earlier| mentions(self.terms, value, earlier)));
            }
            if let Some(value) = values.into_iter().min_by_key(|&value| has_read(self.terms, value)) {
                literals = self.terms.substitute_all(&literals, &mut Substitution::from_iter([(local, value)]));
            }
        }
        literals
    }

    /// Writes equalities of numbers as two bounds, since a lemma often needs only one. Indexes that differ are put in
    /// the model's order.
    fn split_equations(&mut self, literals: &[Term]) -> Result<Vec<Term>, Stop> {
        let mut result = Vec::new();
        for &literal in literals {
            let (atom, is_positive) = self.terms.signed_atom(literal);
            let is_about_cells = has_read(self.terms, atom);
            match self.terms.equation(atom) {
                Some(form) if !is_about_cells => {
                    for form in [form.clone(), form.negated()] {
                        let half = self.terms.compare(Inequality { form, is_strict: !is_positive });
                        if is_positive || self.smt.is_true(self.terms, half)? {
                            result.push(half);
                        }
                    }
                }
                _ => result.push(literal),
            }
        }
        Ok(result)
    }

    /// Puts watched indexes in the place of the local variables, and drops the literals for which there are too few.
    fn name_locals(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        let mut locals = self.local_indexes(&literals);
        locals.truncate(self.watched.indexes.len());
        let is_kept = |variable: &Term| self.parameters.contains(variable) || locals.contains(variable);
        literals.retain(|&literal| self.terms.variables(&[literal]).iter().all(is_kept));
        self.terms.substitute_all(&literals, &mut substitution(&locals, &self.watched.indexes[..locals.len()]))
    }

    /// Watches the cells whose indexes the loops change, as far as there are indexes left.
    fn name_moving_indexes(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        let mut tried = Vec::new();
        loop {
            let used = self.watched.used_by(self.terms, &literals);
            let Some(&name) = self.watched.indexes.iter().find(|index| !used.contains(index)) else { return literals };
            let mut indexes =
                reads(self.terms, &literals).into_iter().map(|read| self.terms.args(read)[1]).collect::<Vec<_>>();
            indexes.retain(|&index| !tried.contains(&index) && !self.counters.is_steady(self.terms, index));
            let Some(&index) = indexes.first() else { return literals };
            tried.push(index);
            let Some((named, mut images)) = self.naming(index, name) else { continue };

            let mut renamed = vec![self.terms.at_most(name, named), self.terms.at_most(named, name)];
            for literal in literals {
                let image = self.terms.substitute(literal, &mut images);
                let own_reads = reads(self.terms, &[literal]);
                if own_reads.iter().any(|read| images[read] != *read) {
                    renamed.push(image);
                } else if own_reads.is_empty() {
                    renamed.extend([literal, image]);
                } else {
                    renamed.push(literal);
                }
            }
            tried.push(self.terms.substitute(index, &mut images));
            if let Some(value) = fixed_value(self.terms, &renamed, name, |terms, value| {
                self.counters.is_steady(terms, value) && used.iter().any(|&old| mentions(terms, value, old))
            }) {
                renamed = self.terms.substitute_all(&renamed, &mut Substitution::from_iter([(name, value)]));
            }
            literals = sorted(renamed);
        }
    }

    /// The part of an index that `name` should stand for, and the substitution that puts the name in its place.
    fn naming(&mut self, index: Term, name: Term) -> Option<(Term, Substitution)> {
        let terms = &mut *self.terms;
        for counter in &self.counters.strided {
            if mentions(terms, index, counter.parameter) {
                let images = self.counters.in_other_pass(terms, counter, name);
                let image = terms.substitute(index, &mut images.clone());
                if self.counters.is_steady(terms, image) {
                    return Some((counter.parameter, images));
                }
            }
        }
        if terms.sort(index) != Sort::INT {
            return None;
        }
        let mut moving = terms.linear(index);
        moving.constant = Number::ZERO;
        moving.monomials.retain(|(leaf, _)| self.counters.varying.contains(leaf));
        let (variable, _) =
            moving.monomials.iter().rfind(|(_, coefficient)| is_unit(coefficient)).or(moving.monomials.last())?;
        let variable = *variable;
        match solved(terms, &moving.clone().minus(Linear::leaf(name)), variable) {
            Some(value) => Some((terms.sum(moving, Sort::INT), Substitution::from_iter([(variable, value)]))),
            None => Some((variable, Substitution::from_iter([(variable, name)]))),
        }
    }

    /// Shifts each watched index so that some read at it has no constant offset. Like cubes then have like literals.
    fn remove_offsets(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        for name in self.watched.used_by(self.terms, &literals) {
            let mut offsets = Vec::new();
            for read in reads(self.terms, &literals) {
                let index = self.terms.linear(self.terms.args(read)[1]);
                if let Some(coefficient) = index.coefficient(name) {
                    offsets.push(Number::from((&index.constant / coefficient).floor()));
                }
            }
            if !offsets.contains(&Number::ZERO)
                && let Some(offset) = offsets.into_iter().min()
            {
                let shifted = self.terms.sum(Linear::leaf(name).shifted(&-offset), Sort::INT);
                literals = self.terms.substitute_all(&literals, &mut Substitution::from_iter([(name, shifted)]));
            }
        }
        literals
    }
}
