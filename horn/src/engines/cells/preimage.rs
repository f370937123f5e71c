//! Describes premises from which a clause derives a fact in another cube.
//!
//! Model-based projection gives literals about the premise and about the indexes that are no parameters. Writes are
//! resolved as the model has them, so that the literals only read the premise's arrays.

use super::cube::{Watched, reads, solved};
use crate::clock::Stop;
use crate::smt::Smt;
use crate::terms::{Inequality, Op, Sort, Substitution, Term, Terms, substitution};

/// The solver of a clause, with a model in which the clause derives a fact in a cube.
pub(super) struct Preimage<'a> {
    pub(super) terms: &'a mut Terms,
    pub(super) smt: &'a mut Smt,
    pub(super) watched: &'a Watched,
    /// Of the premise.
    pub(super) parameters: &'a [Term],
}

impl Preimage<'_> {
    /// Literals that are true of the model's premise, and under which the `formulas` can be made true. They say less than
    /// that if it would take too many indexes.
    pub(super) fn literals(&mut self, formulas: &[Term]) -> Result<Vec<Term>, Stop> {
        let mut literals = self.project(formulas)?;
        literals.retain(|&literal| !self.says_arrays_differ(literal));
        let literals = self.resolve_choices(&literals)?;
        let literals = self.project(&literals)?;
        let literals = self.solve_equations(literals);
        let literals = self.project(&literals)?;
        let literals = self.split_equations(&literals)?;
        Ok(self.name_locals(literals))
    }

    /// Such a literal comes with one about a cell in which they do: see `with_witnesses`.
    fn says_arrays_differ(&self, literal: Term) -> bool {
        let (atom, is_positive) = self.terms.signed_atom(literal);
        !is_positive && compared_arrays(self.terms, atom).is_some()
    }

    /// If a literal without watched indexes is false `before` this pass of a loop and true `after` it: its negation, and what
    /// that says of the pass. For `s < 0` and `s + a[i] < 0` those are `s ≥ 0` and `a[i] < 0`.
    pub(super) fn turning(&mut self, before: Term, after: Term) -> Result<Option<(Term, Term)>, Stop> {
        if self.watched.occur_in(self.terms, before) || self.smt.is_true(self.terms, before)? {
            return Ok(None);
        }
        let was_false = self.terms.not(before);
        let mut change = Term::TRUE;
        if let (Some(old), Some(new)) = (self.terms.inequality(was_false), self.terms.inequality(after)) {
            let is_strict = old.is_strict || new.is_strict;
            change = self.terms.compare(Inequality { form: old.form.plus(new.form), is_strict });
        }
        Ok(Some((was_false, change)))
    }

    /// How, in the model, each cell that the goal reads lies to each cell of its array that the constraint tests.
    pub(super) fn order_of_reads(&mut self, goal: &[Term], constraint: Term) -> Result<Vec<Term>, Stop> {
        let tested = reads(self.terms, &[constraint]);
        let mut literals = Vec::new();
        for read in reads(self.terms, goal) {
            for &other in &tested {
                let (a, b) = (self.terms.args(read)[1], self.terms.args(other)[1]);
                let are_integers = self.terms.sort(a) == Sort::INT && self.terms.sort(b) == Sort::INT;
                if are_integers && self.terms.root_array(read) == self.terms.root_array(other) {
                    let are_equal = self.terms.equal(a, b);
                    let differ = self.terms.not(are_equal);
                    let is_same_cell = self.smt.is_true(self.terms, are_equal)?;
                    literals.push(if is_same_cell { are_equal } else { self.ordered(differ)? });
                }
            }
        }
        Ok(literals)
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
                let is_read = self.terms.op(image) == Op::Select;
                let holds = self.smt.is_true(self.terms, condition)?;
                let literal = if holds { condition } else { self.terms.not(condition) };
                conditions.push(if is_read { self.ordered(literal)? } else { literal });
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
    /// unless it follows from an earlier one by arithmetic.
    fn solve_equations(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        let locals = self.local_indexes(&literals);
        for (position, &local) in locals.iter().enumerate().rev() {
            let equations: Vec<_> = literals.iter().filter_map(|&literal| self.terms.equation(literal)).collect();
            let mut values: Vec<_> = equations.iter().filter_map(|form| solved(self.terms, form, local)).collect();
            if self.watched.skolems.contains(&local) {
                values.retain(|&value| !self.terms.has_read(value));
                values.retain(|&value| locals[..position].iter().any(|&earlier| self.terms.mentions(value, earlier)));
            }
            if let Some(value) = values.into_iter().min_by_key(|&value| self.terms.has_read(value)) {
                literals = self.terms.substitute_all(&literals, &mut Substitution::from_iter([(local, value)]));
            }
        }
        literals
    }

    /// Writes the equations that read no cell as bounds, since a lemma often needs only one of the two.
    fn split_equations(&mut self, literals: &[Term]) -> Result<Vec<Term>, Stop> {
        let mut split = Vec::new();
        for &literal in literals {
            if self.terms.has_read(literal) {
                split.push(literal);
            } else if let Some(form) = self.terms.equation(literal) {
                split.extend(
                    [form.clone(), form.negated()]
                        .map(|form| self.terms.compare(Inequality { form, is_strict: false })),
                );
            } else {
                split.push(self.ordered(literal)?);
            }
        }
        Ok(split)
    }

    /// If the literal says that two numbers differ, that they are in the model's order. Otherwise the literal.
    fn ordered(&mut self, literal: Term) -> Result<Term, Stop> {
        let (atom, false) = self.terms.signed_atom(literal) else { return Ok(literal) };
        let Some(form) = self.terms.equation(atom) else { return Ok(literal) };
        let is_less = self.terms.compare(Inequality { form: form.clone(), is_strict: true });
        if self.smt.is_true(self.terms, is_less)? {
            return Ok(is_less);
        }
        Ok(self.terms.compare(Inequality { form: form.negated(), is_strict: true }))
    }

    /// Puts watched indexes in the place of the local variables, and drops the literals for which there are too few.
    fn name_locals(&mut self, mut literals: Vec<Term>) -> Vec<Term> {
        let mut locals = self.local_indexes(&literals);
        locals.truncate(self.watched.indexes.len());
        let is_kept = |variable: &Term| self.parameters.contains(variable) || locals.contains(variable);
        literals.retain(|&literal| self.terms.variables(&[literal]).iter().all(is_kept));
        self.terms.substitute_all(&literals, &mut substitution(&locals, &self.watched.indexes[..locals.len()]))
    }
}

/// The sides of an equality of arrays with integer indexes.
fn compared_arrays(terms: &Terms, atom: Term) -> Option<[Term; 2]> {
    let (Op::Eq, &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
    let (Sort::INT, _) = terms.array_parts(terms.sort(a))? else { return None };
    Some([a, b])
}

/// A constraint that also names, for each two arrays that it may need to differ, a cell in which they then do.
pub(super) fn with_witnesses(terms: &mut Terms, constraint: Term) -> Term {
    let mut parts = vec![constraint];
    for atom in terms.denied_array_equalities(&[constraint]) {
        if let Some(arrays) = compared_arrays(terms, atom) {
            let witness = terms.variable(Sort::INT);
            let [a_cell, b_cell] = arrays.map(|array| terms.select(array, witness));
            let cells_agree = terms.equal(a_cell, b_cell);
            parts.push(terms.implies(cells_agree, atom));
        }
    }
    terms.and(&parts)
}
