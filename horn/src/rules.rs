//! Checks the shape of Z3's rules and queries as they are written.
//!
//! Z3 reads a negated predicate by stratification, which is not its meaning in logic. So `docs/format-3.md` asks of each
//! disjunction in the conjunctive normal form that it has one head for a rule, and none for a negated query. That is more
//! than being equivalent to Horn clauses, and no certificate is about a script that breaks it.

use maxdiff::{Error, Op, Quantified, Solver, Term};

use crate::terms::{Map, Set};

#[derive(Clone, Copy)]
pub(crate) enum Role {
    Rule,
    NegatedQuery,
}

/// How many predicates stand without negation in the disjunctions of a conjunctive normal form.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct HeadCount {
    least: usize,
    most: usize,
}

/// The head counts of a formula and of its negation. The default is that of a constraint.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Shape {
    own: HeadCount,
    negated: HeadCount,
}

impl Shape {
    const PREDICATE: Self = Self { own: HeadCount { least: 1, most: 1 }, negated: HeadCount { least: 0, most: 0 } };

    fn not(self) -> Self {
        Self { own: self.negated, negated: self.own }
    }

    fn or(self, other: Self) -> Self {
        let own = HeadCount {
            least: self.own.least.saturating_add(other.own.least),
            most: self.own.most.saturating_add(other.own.most),
        };
        let negated = HeadCount {
            least: self.negated.least.min(other.negated.least),
            most: self.negated.most.max(other.negated.most),
        };
        Self { own, negated }
    }

    fn and(self, other: Self) -> Self {
        self.not().or(other.not()).not()
    }
}

/// Why a formula cannot have this role, if it cannot.
pub(crate) fn defect(solver: &Solver, written: &Quantified, role: Role) -> Result<Option<&'static str>, Error> {
    let Some(Shape { own: heads, .. }) = shape(solver, written)? else {
        return Ok(Some("in a rule or a query, a predicate may stand only under not, and, or and =>"));
    };
    Ok(match role {
        Role::Rule if heads.most > 1 => Some("it has two predicates in its head, or a negated one in its body"),
        Role::Rule if heads.least == 0 => Some("the head of a rule must be a predicate"),
        Role::NegatedQuery if heads.most > 0 => Some("a query has a negated predicate"),
        _ => None,
    })
}

/// `None` if a predicate stands under an operator that is not allowed.
fn shape(solver: &Solver, written: &Quantified) -> Result<Option<Shape>, Error> {
    let variables: Set<Term> = written.variables.iter().map(|&(variable, _)| variable).collect();
    let mut shapes: Map<Term, Shape> = Map::default();
    for term in solver.subterms(written.formula)? {
        let args: Vec<Shape> = solver.args(term)?.iter().map(|arg| shapes[arg]).collect();
        let shape = match solver.op(term)? {
            Op::Not => args[0].not(),
            Op::Or => args.into_iter().reduce(Shape::or).unwrap_or_default(),
            Op::And => args.into_iter().reduce(Shape::and).unwrap_or_default(),
            Op::Implies => args[0].not().or(args[1]),
            _ if args.iter().any(|&arg| arg != Shape::default()) => return Ok(None),
            Op::Function(_) if solver.sort(term)? == solver.bool_sort() && !variables.contains(&term) => {
                Shape::PREDICATE
            }
            _ => Shape::default(),
        };
        shapes.insert(term, shape);
    }
    Ok(Some(shapes[&written.formula]))
}
