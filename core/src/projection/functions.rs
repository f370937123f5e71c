//! Ackermann's reduction, guided by the model. It eliminates free functions, and arrays that are only read.

use std::collections::BTreeMap;

use super::Projector;
use super::projector::Dependence;
use crate::budget::Stop;
use crate::terms::{Map, Op, TermId};

impl Projector<'_> {
    /// Eliminates the functions that are not kept. No later step applies one again.
    pub(super) fn eliminate_functions(&mut self) -> Result<(), Stop> {
        let mut by_function: BTreeMap<Op, Vec<TermId>> = BTreeMap::new();
        for term in self.open_subterms(&self.cube.literals()) {
            if self.dependence_of_operator(term) == Dependence::Eliminated && !self.is_variable(term) {
                by_function.entry(self.terms().op(term)).or_default().push(term);
            }
        }
        if by_function.is_empty() {
            return Ok(());
        }
        let mut images = Map::default();
        for applications in by_function.values() {
            images.extend(self.name_applications(applications, 0)?);
        }
        self.settle()?;
        self.replace_in(&self.cube.literals(), images)
    }

    /// Eliminates an array variable that occurs only as the array of these reads.
    pub(crate) fn eliminate_reads(&mut self, array: TermId, reads: &[TermId]) -> Result<(), Stop> {
        let images = self.name_applications(reads, 1)?;
        let literals = self.literals_with(array)?;
        self.replace_in(&literals, images)
    }

    /// Gives the applications of one function a variable for each point at which the model applies it, and requires their
    /// arguments, from position `first` on, to be equal and to differ as they do there.
    fn name_applications(&mut self, applications: &[TermId], first: usize) -> Result<Map<TermId, TermId>, Stop> {
        let mut images = Map::default();
        let mut points: Vec<Vec<TermId>> = Vec::new();
        // By the values of the arguments: the position of the point, and its variable.
        let mut known: Map<Vec<TermId>, (usize, TermId)> = Map::default();
        for &application in applications {
            let args = self.terms().args(application)[first..].to_vec();
            let values = args.iter().map(|&arg| self.value(arg)).collect();
            let &mut (position, variable) = known.entry(values).or_insert_with(|| {
                points.push(args.clone());
                (points.len() - 1, self.fresh_like(application))
            });
            for (&arg, &representative) in args.iter().zip(&points[position]) {
                self.require_comparison(arg, representative);
            }
            images.insert(application, variable);
        }
        self.require_distinct(points)?;
        Ok(images)
    }

    /// Keeps apart tuples that differ in the model. More than two numbers are put in a chain, which takes fewer literals
    /// than a disequality for each pair.
    fn require_distinct(&mut self, mut points: Vec<Vec<TermId>>) -> Result<(), Stop> {
        if points.len() > 2
            && let [only] = points[0][..]
            && let Some(less) = self.strict_order(only)
        {
            points.sort_by_cached_key(|point| self.number(point[0]));
            for pair in points.windows(2) {
                let ascends = self.apply(less, &[pair[0][0], pair[1][0]]);
                self.require(ascends, true);
            }
            return Ok(());
        }
        for (position, point) in points.iter().enumerate() {
            self.spend(position)?;
            for other in &points[..position] {
                self.require_difference(point, other);
            }
        }
        Ok(())
    }

    /// Requires two tuples to differ at the first position at which they do in the model. Returns whether there is one.
    pub(crate) fn require_difference(&mut self, left: &[TermId], right: &[TermId]) -> bool {
        for (&a, &b) in left.iter().zip(right) {
            if !self.have_same_value(a, b) {
                self.require_comparison(a, b);
                return true;
            }
        }
        false
    }

    fn strict_order(&self, term: TermId) -> Option<Op> {
        if self.terms().sort(term).is_numeric() {
            return Some(Op::Lt);
        }
        self.projection.rules.iter().find_map(|theory| theory.strict_order(self.terms(), term))
    }
}

#[cfg(test)]
mod tests {
    use crate::budget::Budget;
    use crate::projection::{Projection, project};
    use crate::terms::{Number, Op, SortId, Symbol, TermId, Terms, Theory};

    #[test]
    fn a_function_that_is_not_kept_leaves_what_its_arguments_must_meet() {
        let mut terms = Terms::default();
        let [x, y, f] = [("x", 0), ("y", 0), ("f", 1)].map(|(name, arity)| {
            terms.declare(Symbol { name: name.to_owned(), parameters: vec![SortId::INT; arity], result: SortId::INT })
        });
        let [x_term, y_term] = [x, y].map(|constant| terms.apply(Op::Apply(constant), &[]));
        let [f_x, f_y] = [x_term, y_term].map(|argument| terms.apply(Op::Apply(f), &[argument]));
        let f_f_y = terms.apply(Op::Apply(f), &[f_y]);
        let formula = terms.apply(Op::Lt, &[f_x, f_f_y]);

        // In the model x is 0, y is 1, and f is the identity.
        let mut model = |terms: &mut Terms, term: TermId| match terms.args(term) {
            &[argument] => argument,
            _ => terms.numeral(i64::from(terms.op(term) == Op::Apply(y)).into(), SortId::INT),
        };
        let projection = Projection { formula, is_kept: &|_, symbol| symbol != f, theory: Theory::SmtLib, rules: &[] };
        let literals = project(&mut terms, projection, &mut model, &mut Budget::default()).unwrap().unwrap();

        // f(y) and y are one point, at which f is y. So f(x) < y, which only takes x to be another point.
        let (difference, zero) = (terms.apply(Op::Sub, &[x_term, y_term]), terms.numeral(Number::ZERO, SortId::INT));
        let are_equal = terms.apply(Op::Eq, &[difference, zero]);
        assert_eq!(literals, [terms.apply(Op::Not, &[are_equal])]);
    }
}
