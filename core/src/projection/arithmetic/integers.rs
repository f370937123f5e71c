//! What only integers need: quotients, divisibility, and constraints that mix them with reals.

use super::{Constraint, Relation};
use crate::budget::Stop;
use crate::projection::Projector;
use crate::terms::{Linear, Map, Number, Op, SortId, TermId};

impl Projector<'_> {
    /// Replaces `div(t, k)` by a new variable `q` and `mod(t, k)` by `t - k·q`, with `0 ≤ t - k·q < |k|`. `to_int(t)` is
    /// the case `k = 1`. `literals` are all those in which either can occur.
    pub(super) fn name_quotient(&mut self, rounding: TermId, literals: &[TermId]) -> Result<(), Stop> {
        let args = self.terms().args(rounding).to_vec();
        let is_division = self.terms().op(rounding) != Op::ToInt;
        let divisor = if is_division { self.number(args[1]) } else { Number::ONE };
        let quotient = if is_division { self.apply(Op::Div, &args) } else { rounding };
        let variable = self.fresh_like(quotient);
        let remainder = self.terms().linear(args[0]).plus(&-&divisor, &Linear::leaf(variable));

        let mut images = Map::from_iter([(quotient, variable)]);
        if is_division {
            images.insert(self.apply(Op::Mod, &args), self.terms_mut().sum(&remainder, SortId::INT));
        }
        self.replace_in(literals, images)?;
        self.add_constraint(Constraint::inequality(remainder.clone().negated(), false));
        self.add_constraint(Constraint::inequality(remainder.shifted(&-&divisor.abs()), true));
        Ok(())
    }

    /// A definition of `x` by a new variable `y`, under which one divisibility `d | c·x + t` no longer mentions either.
    ///
    /// If `c` is ±1, then `x = d·y - c·t` loses nothing. Otherwise `x` keeps the residue that it has in the model.
    pub(super) fn solve_divisibility(&mut self, variable: TermId, constraints: &[Constraint]) -> Option<TermId> {
        let divisibilities = constraints.iter().filter_map(|constraint| match &constraint.relation {
            Relation::MultipleOf(modulus) => Some((constraint, modulus)),
            _ => None,
        });
        let (constraint, modulus) =
            divisibilities.min_by_key(|(constraint, _)| constraint.coefficient(variable).abs())?;
        let (coefficient, value) = (constraint.coefficient(variable), self.number(variable));
        let period = modulus / &modulus.gcd(&coefficient);
        let offset = if coefficient.is_unit() {
            super::root(constraint.form.clone(), variable)
        } else {
            Linear::constant(value.rem_euclid(&period))
        };
        let steps = &(&value - &self.value_of_sum(&offset)) / &period;
        let steps = self.terms_mut().numeral(steps, SortId::INT);
        let steps = Linear::leaf(self.fresh_like(steps));
        Some(self.terms_mut().sum(&offset.plus(&period, &steps), SortId::INT))
    }

    /// The same equality or inequality with integer leaves and coefficients only, and not strict. The real leaves go
    /// below `to_int`. For an equality, this requires that they add up to an integer.
    pub(super) fn over_integers(&mut self, constraint: Constraint) -> Constraint {
        let Constraint { form, relation } = constraint;
        match relation {
            Relation::Negative => Constraint::inequality(self.rewriter.floor(&form).shifted(&Number::ONE), false),
            Relation::NotPositive => Constraint::inequality(self.rewriter.floor(&form.negated()).negated(), false),
            _ => {
                let floor = self.rewriter.floor(&form);
                self.add_constraint(Constraint { form: form.minus(&floor), relation: Relation::Zero });
                Constraint { form: floor, relation }
            }
        }
    }
}
