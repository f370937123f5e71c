//! Eliminates a variable that has only bounds and disequalities.
//!
//! Few bounds are resolved pair by pair, as Fourier and Motzkin do. Of many, the model picks the greatest lower bound, as in
//! Loos and Weispfenning's method, so the number of literals never grows. Between two integer bounds there must also be an
//! integer: see Pugh, *The Omega Test* (1991).

use super::{Constraint, Relation};
use crate::projection::Projector;
use crate::terms::{Linear, Number, SortId, TermId};

/// `limit ≤ factor·x` or `factor·x ≤ limit`, with a positive factor.
struct Bound {
    factor: Number,
    limit: Linear,
    is_strict: bool,
}

impl Bound {
    /// `self.limit / self.factor - other.limit / other.factor`, times both factors.
    fn excess_over(&self, other: &Self) -> Linear {
        self.limit.clone().scaled(&other.factor).plus(&-&self.factor, &other.limit)
    }
}

impl Projector<'_> {
    pub(super) fn eliminate_by_bounds(&mut self, variable: TermId, constraints: Vec<Constraint>) {
        // Unbounded on one side, the variable can get past every bound and every excluded value.
        let inequalities = || constraints.iter().filter(|constraint| constraint.is_inequality());
        let is_upper = |constraint: &Constraint| constraint.coefficient(variable).is_positive();
        if inequalities().all(is_upper) || !inequalities().any(is_upper) {
            return;
        }

        let (mut lower, upper) = self.bounds(variable, constraints);
        if lower.len() * upper.len() > lower.len() + upper.len() {
            lower = vec![self.require_greatest(lower)];
        }
        for low in &lower {
            for high in &upper {
                if self.terms().sort(variable) == SortId::INT {
                    self.require_integer_between(low, high);
                } else {
                    self.add_constraint(Constraint::inequality(low.excess_over(high), low.is_strict || high.is_strict));
                }
            }
        }
    }

    /// The lower and the upper bounds. A disequality becomes the strict bound that the model meets.
    fn bounds(&mut self, variable: TermId, constraints: Vec<Constraint>) -> (Vec<Bound>, Vec<Bound>) {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for mut constraint in constraints {
            if constraint.relation == Relation::NotZero {
                let is_negative = self.value_of_sum(&constraint.form).is_negative();
                let negative = if is_negative { constraint.form } else { constraint.form.negated() };
                constraint = Constraint::inequality(negative, true);
            }
            if self.terms().sort(variable) == SortId::INT {
                constraint = self.over_integers(constraint);
            }
            let is_strict = constraint.relation == Relation::Negative;
            let coefficient = constraint.form.remove(variable).expect("the variable is a leaf of the form");
            if coefficient.is_positive() {
                upper.push(Bound { factor: coefficient, limit: constraint.form.negated(), is_strict });
            } else {
                lower.push(Bound { factor: -&coefficient, limit: constraint.form, is_strict });
            }
        }
        (lower, upper)
    }

    /// Returns the lower bound that is the tightest in the model, and requires that it implies the others.
    fn require_greatest(&mut self, mut lower: Vec<Bound>) -> Bound {
        lower.sort_by_cached_key(|bound| (&self.value_of_sum(&bound.limit) / &bound.factor, bound.is_strict));
        let greatest = lower.pop().expect("there is a lower bound");
        for other in lower {
            let is_strict = other.is_strict && !greatest.is_strict;
            self.add_constraint(Constraint::inequality(other.excess_over(&greatest), is_strict));
        }
        greatest
    }

    fn require_integer_between(&mut self, low: &Bound, high: &Bound) {
        // The dark shadow: bounds this far apart have an integer between them. It is exact if either factor is 1.
        let gap = &(&low.factor - &Number::ONE) * &(&high.factor - &Number::ONE);
        let dark_shadow = low.excess_over(high).shifted(&gap);
        if !self.value_of_sum(&dark_shadow).is_positive() {
            self.add_constraint(Constraint::inequality(dark_shadow, false));
        } else {
            let least = self.rounded_up(low);
            self.add_constraint(Constraint::inequality(least.excess_over(high), false));
        }
    }

    /// A lower bound that is the least integer which meets this one. A ground limit is rounded by `div`. Any other keeps
    /// the residue that it has in the model, since a new quotient would have to be eliminated in turn.
    fn rounded_up(&mut self, low: &Bound) -> Bound {
        if low.limit.keys().all(|leaf| self.is_ground(leaf)) {
            let negated_quotient = low.limit.clone().scaled(&(&Number::MINUS_ONE / &low.factor));
            let limit = self.rewriter.floor(&negated_quotient).negated();
            return Bound { factor: Number::ONE, limit, is_strict: false };
        }
        let shortfall = (-&self.value_of_sum(&low.limit)).rem_euclid(&low.factor);
        let limit = low.limit.clone().shifted(&shortfall);
        self.add_constraint(Constraint { form: limit.clone(), relation: Relation::MultipleOf(low.factor.clone()) });
        Bound { factor: low.factor.clone(), limit, is_strict: false }
    }
}
