//! Eliminates integers and reals.
//!
//! A variable below `div`, `mod` or `to_int` is first brought out by naming the quotient. Once it occurs only in sums, it
//! is removed by an equality, by a change of variable for each divisibility (`integers`), or by its `bounds`. Nothing
//! removes a variable below any other operator.

mod bounds;
mod constraint;
mod integers;

pub(super) use constraint::{Constraint, Relation, reduce_divisibility};

use super::{Equality, Projector};
use crate::budget::Stop;
use crate::terms::{Linear, Number, Op, SortId, TermId};

/// The hardest place in which a variable occurs.
#[derive(PartialEq, Eq)]
enum Occurrence {
    InSums,
    /// Below this `to_int`, or `div` or `mod` by a numeral, and below no other one inside it.
    Rounded(TermId),
    /// Below an operator that is not linear, such as `select`.
    Opaque,
}

impl Projector<'_> {
    /// The simplified form of a term or an atom with these simplified arguments, if arithmetic has a rule for it.
    pub(super) fn rebuild_arithmetic(&mut self, term: TermId, args: &[TermId]) -> Option<TermId> {
        match self.terms().op(term) {
            _ if self.terms().is_numeric_atom(term) => Some(self.rewriter.rebuild(term, args)),
            Op::Abs => Some(if self.require_sign(args[0]) { self.apply(Op::Sub, args) } else { args[0] }),
            Op::IsInt if !self.is_ground(args[0]) => {
                let form = self.terms().linear(args[0]);
                let floor = self.rewriter.floor(&form);
                Some(self.rewriter.is_zero(form.minus(&floor)))
            }
            op if op.is_arithmetic() => Some(self.rewriter.rebuild(term, args)),
            _ => None,
        }
    }

    /// A variable and its definition, if the equality can be solved for one without a side condition.
    pub(super) fn solve_linear(&mut self, equality: Equality) -> Option<[TermId; 2]> {
        let form = self.terms().difference(equality.sides[0], equality.sides[1]);
        let is_integral = self.terms().is_integral(&form);
        let compound_leaves: Vec<_> = form.keys().filter(|&leaf| !self.terms().args(leaf).is_empty()).collect();
        let mut candidates = Vec::new();
        for &(leaf, ref coefficient) in &form.monomials {
            let can_divide = self.terms().sort(leaf) == SortId::REAL || (is_integral && coefficient.is_unit());
            if can_divide && self.is_variable(leaf) && self.terms_above(leaf, &compound_leaves).is_empty() {
                candidates.push(leaf);
            }
        }
        // A rare variable is quickly replaced. Replacing an opaque one would make those of its definition opaque.
        candidates.sort_by_key(|&variable| self.cube.frequency(variable));
        let mut variable = *candidates.first()?;
        if candidates.len() > 1 {
            variable = candidates.into_iter().find(|&candidate| !self.is_opaque(candidate)).unwrap_or(variable);
        }
        let sort = self.terms().sort(variable);
        Some([variable, self.terms_mut().sum(&root(form, variable), sort)])
    }

    fn is_opaque(&mut self, variable: TermId) -> bool {
        let literals = self.cube.literals_with(variable);
        self.occurrence(variable, &literals) == Occurrence::Opaque
    }

    fn occurrence(&self, variable: TermId, literals: &[TermId]) -> Occurrence {
        let terms = self.terms();
        let mut innermost_rounding = None;
        for term in self.terms_above(variable, literals) {
            let is_rounding = match terms.op(term) {
                Op::Div | Op::Mod => terms.divisor(term).is_some(),
                op => op == Op::ToInt,
            };
            let is_literal = terms.is_numeric_atom(term) || matches!(terms.op(term), Op::Not | Op::Divisible);
            if is_rounding {
                innermost_rounding.get_or_insert(term);
            } else if !is_literal && !terms.is_sum(term) {
                return Occurrence::Opaque;
            }
        }
        innermost_rounding.map_or(Occurrence::InSums, Occurrence::Rounded)
    }

    /// Takes one step towards removing an integer or a real variable. Returns whether there is one.
    pub(super) fn eliminate_number(&mut self, variable: TermId) -> Result<bool, Stop> {
        let literals = self.literals_with(variable)?;
        match self.occurrence(variable, &literals) {
            Occurrence::Opaque => return Ok(false),
            Occurrence::Rounded(term) => self.name_quotient(term, &literals)?,
            Occurrence::InSums => self.eliminate_from_sums(variable, &literals)?,
        }
        Ok(true)
    }

    fn eliminate_from_sums(&mut self, variable: TermId, literals: &[TermId]) -> Result<(), Stop> {
        let constraints: Option<Vec<_>> =
            literals.iter().map(|&literal| Constraint::of(self.terms(), literal)).collect();
        let Some(mut constraints) = constraints else { return Err(Stop::fault()) };

        let equalities = (0..constraints.len()).filter(|&position| constraints[position].relation == Relation::Zero);
        if let Some(position) = equalities.min_by_key(|&position| constraints[position].coefficient(variable).abs()) {
            let equality = constraints.swap_remove(position);
            self.remove(literals);
            self.eliminate_by_equality(variable, equality, constraints);
        } else if let Some(definition) = self.solve_divisibility(variable, &constraints) {
            self.define(variable, definition)?;
        } else {
            self.remove(literals);
            self.eliminate_by_bounds(variable, constraints);
        }
        Ok(())
    }

    /// With `a·x + t = 0`, multiplies each other constraint by `|a|` and puts `-t` for `a·x`.
    fn eliminate_by_equality(&mut self, variable: TermId, mut equality: Constraint, others: Vec<Constraint>) {
        let is_integer = self.terms().sort(variable) == SortId::INT;
        if is_integer {
            equality = self.over_integers(equality);
        }
        let factor = equality.coefficient(variable).abs();
        let solution = root(equality.form, variable);
        if is_integer {
            let form = solution.clone().scaled(&factor);
            self.add_constraint(Constraint { form, relation: Relation::MultipleOf(factor.clone()) });
        }
        for Constraint { mut form, mut relation } in others {
            let coefficient = form.remove(variable).unwrap_or_default();
            if let Relation::MultipleOf(modulus) = &mut relation {
                *modulus = &*modulus * &factor;
            }
            self.add_constraint(Constraint { form: form.plus(&coefficient, &solution).scaled(&factor), relation });
        }
    }

    /// A ground bound on a variable, or a ground solution for it, that has the variable's value in the model. A factor of
    /// a product gets none, since its value makes the product linear.
    pub(super) fn attained_bound(&mut self, variable: TermId, literals: &[TermId]) -> Option<TermId> {
        if self.terms_above(variable, literals).iter().any(|&term| self.terms().is_nonlinear(term)) {
            return None;
        }
        let mut constraints: Vec<_> =
            literals.iter().filter_map(|&literal| Constraint::of(self.terms(), literal)).collect();
        constraints.retain(|constraint| matches!(constraint.relation, Relation::Zero | Relation::NotPositive));
        // An equality holds in every model. A bound by numerals alone is no better than the value.
        constraints.retain(|constraint| constraint.form.monomials.len() > 1);
        constraints.sort_by_key(Constraint::is_inequality);
        for Constraint { form, .. } in constraints {
            let is_bound = form.coefficient(variable).is_some()
                && form.keys().all(|leaf| leaf == variable || self.is_ground(leaf));
            if is_bound && self.value_of_sum(&form).is_zero() {
                let (mut bound, sort) = (root(form, variable), self.terms().sort(variable));
                if sort == SortId::INT {
                    bound = self.rewriter.floor(&bound);
                }
                return Some(self.terms_mut().sum(&bound, sort));
            }
        }
        None
    }
}

/// What a variable of the form must be for the form to be zero.
fn root(mut form: Linear, variable: TermId) -> Linear {
    let coefficient = form.remove(variable).expect("the variable is a leaf of the form");
    form.scaled(&(&Number::MINUS_ONE / &coefficient))
}
