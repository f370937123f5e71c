//! Removes local variables from a conjunction where that is cheap and loses nothing.

use dashu_base::Signed;
use maxdiff::WordOp;

use super::{Map, Op, Set, Sort, Substitution, Term, Terms, is_unit};

/// Each round is linear in the formula. A long chain of implications would otherwise take a round for each link.
const MOST_ROUNDS: usize = 64;

/// Values of variables. A value may have other defined variables, but there is no cycle.
#[derive(Default)]
struct Definitions {
    values: Map<Term, Term>,
}

impl Definitions {
    /// The subterms of `roots` and of the values of their variables, each after those that it depends on.
    fn reached(&self, terms: &Terms, roots: &[Term]) -> Vec<Term> {
        let (mut order, mut seen) = (Vec::new(), Set::default());
        let mut pending: Vec<_> = roots.iter().map(|&root| (root, false)).collect();
        while let Some((term, is_expanded)) = pending.pop() {
            if is_expanded {
                order.push(term);
            } else if seen.insert(term) {
                pending.push((term, true));
                pending.extend(terms.args(term).iter().chain(self.values.get(&term)).map(|&next| (next, false)));
            }
        }
        order
    }

    /// Adds a definition, unless that would make a cycle.
    fn add(&mut self, terms: &Terms, variable: Term, value: Term) -> bool {
        let is_plain = terms.args(value).is_empty() && !self.values.contains_key(&value);
        let is_acyclic = is_plain || !self.reached(terms, &[value]).contains(&variable);
        if is_acyclic {
            self.values.insert(variable, value);
        }
        is_acyclic
    }

    /// The substitution whose images have no defined variable.
    fn resolve(&self, terms: &mut Terms) -> Substitution {
        let variables: Vec<_> = self.values.keys().copied().collect();
        let mut images = Substitution::default();
        for term in self.reached(terms, &variables) {
            let image = match self.values.get(&term) {
                Some(value) => images[value],
                None => {
                    let args: Vec<_> = terms.args(term).iter().map(|arg| images[arg]).collect();
                    terms.with_args(term, &args)
                }
            };
            images.insert(term, image);
        }
        images
    }
}

impl Terms {
    /// Substitutes for the local variables that the conjuncts of `formula` define, there and in `others`.
    ///
    /// What it says of the other variables is kept, and used to simplify the rest.
    pub(crate) fn eliminate(&mut self, formula: Term, is_local: impl Fn(Term) -> bool, others: &mut [Term]) -> Term {
        let (mut conjuncts, mut kept) = (self.conjuncts(formula), Vec::new());
        for _ in 0..MOST_ROUNDS {
            let mut definitions = Definitions::default();
            conjuncts.retain(|&conjunct| !self.define(conjunct, &is_local, &mut definitions));
            if definitions.values.is_empty() {
                let is_plain = |terms: &mut Self, conjunct| terms.define_plainly(conjunct, &mut definitions);
                kept.extend(self.extract_conjuncts(&mut conjuncts, is_plain));
            }
            let mut images = definitions.resolve(self);
            for other in others.iter_mut() {
                *other = self.substitute(*other, &mut images);
            }
            let changed = match definitions.values.is_empty() {
                true => self.propagate_literals(&conjuncts),
                false => self.substitute_all(&conjuncts, &mut images),
            };
            if definitions.values.is_empty() && changed == conjuncts {
                break;
            }
            let conjunction = self.and(&changed);
            if conjunction == Term::FALSE {
                return Term::FALSE;
            }
            conjuncts = self.conjuncts(conjunction);
        }
        conjuncts.extend(kept);
        self.and(&conjuncts)
    }

    fn extract_conjuncts(&mut self, all: &mut Vec<Term>, mut wanted: impl FnMut(&mut Self, Term) -> bool) -> Vec<Term> {
        all.extract_if(.., |conjunct| wanted(self, *conjunct)).collect()
    }

    /// Takes a conjunct as the definition of a local variable, if it is one.
    fn define(&mut self, conjunct: Term, is_local: impl Fn(Term) -> bool, definitions: &mut Definitions) -> bool {
        let solutions = self.solutions(conjunct, |term| is_local(term) && !definitions.values.contains_key(&term));
        solutions.into_iter().any(|(variable, value)| definitions.add(self, variable, value))
    }

    /// Takes a conjunct as a definition if it gives a variable a value that is a literal or another variable.
    fn define_plainly(&mut self, conjunct: Term, definitions: &mut Definitions) -> bool {
        let (atom, _) = self.signed_atom(conjunct);
        if self.args(atom).iter().any(|&side| self.args(side).len() > 2) {
            return false;
        }
        let solutions = self.solutions(conjunct, |term| !definitions.values.contains_key(&term));
        solutions
            .into_iter()
            .any(|(variable, value)| self.args(value).is_empty() && definitions.add(self, variable, value))
    }

    /// The open variables for which a literal can be solved, each with its value. Later variables come first.
    fn solutions(&mut self, literal: Term, is_open: impl Fn(Term) -> bool) -> Vec<(Term, Term)> {
        let is_open = |terms: &Self, term| terms.is_variable(term) && is_open(term);
        let (atom, is_positive) = self.signed_atom(literal);
        if is_open(self, atom) {
            return vec![(atom, Term::from_bool(is_positive))];
        }
        let (Op::Eq, &[a, b]) = (self.op(atom), self.args(atom)) else { return Vec::new() };
        let (sort, mut solutions) = (self.sort(a), Vec::new());
        if !is_positive && sort != Sort::BOOL {
            return solutions;
        }
        if let Some(form) = self.equation(atom) {
            let is_solvable = |leaf, coefficient| is_open(self, leaf) && (sort == Sort::REAL || is_unit(coefficient));
            let last = form.monomials.iter().rfind(|(leaf, coefficient)| is_solvable(*leaf, coefficient));
            if let Some(&(variable, _)) = last {
                let value = form.solved_for(variable).expect("it is a leaf of the form");
                solutions.push((variable, self.sum(value, sort)));
            }
            return solutions;
        }
        for (side, other) in [(b, a), (a, b)] {
            if is_open(self, side) {
                solutions.push((side, if is_positive { other } else { self.not(other) }));
            }
        }
        for (side, other) in [(b, a), (a, b)] {
            if let (Op::BitVector(WordOp::Add), &[offset, variable]) = (self.op(side), self.args(side))
                && is_open(self, variable)
            {
                solutions.push((variable, self.apply(Op::BitVector(WordOp::Sub), &[other, offset], sort)));
            }
        }
        solutions
    }

    /// Simplifies the conjuncts that are junctions with the help of those that are literals.
    fn propagate_literals(&mut self, conjuncts: &[Term]) -> Vec<Term> {
        let is_junction = |terms: &Self, formula| matches!(terms.op(terms.signed_atom(formula).0), Op::And | Op::Or);
        let mut truths = Substitution::default();
        for &conjunct in conjuncts.iter().filter(|&&conjunct| !is_junction(self, conjunct)) {
            let (atom, is_positive) = self.signed_atom(conjunct);
            truths.insert(atom, Term::from_bool(is_positive));
        }
        let mut simplified = conjuncts.to_vec();
        for conjunct in &mut simplified {
            if is_junction(self, *conjunct) {
                *conjunct = self.substitute(*conjunct, &mut truths);
            }
        }
        simplified
    }

    /// Drops the bounds on local variables that occur nowhere else in `formula` or `others`, where they can be met.
    pub(crate) fn drop_unconstrained(
        &mut self,
        formula: Term,
        is_local: impl Fn(Term) -> bool,
        others: &[Term],
    ) -> Term {
        let mut rest = Vec::new();
        let mut bounds: Map<Term, Vec<Term>> = Map::default();
        for conjunct in self.conjuncts(formula) {
            let (atom, _) = self.signed_atom(conjunct);
            match (self.op(atom), self.args(atom)) {
                (Op::Le, &[bounded, _]) if self.is_variable(bounded) && is_local(bounded) => {
                    bounds.entry(bounded).or_default().push(conjunct);
                }
                _ => rest.push(conjunct),
            }
        }
        if bounds.is_empty() {
            return formula;
        }
        let constrained: Set<_> = self.variables(&[&rest, others].concat()).into_iter().collect();
        for (variable, own) in bounds {
            if constrained.contains(&variable) || !self.leave_room(&own) {
                rest.extend(own);
            }
        }
        self.and(&rest)
    }

    /// Whether bounds on one variable can all be met.
    fn leave_room(&self, bounds: &[Term]) -> bool {
        let inequalities = bounds.iter().filter_map(|&bound| self.inequality(bound));
        let (lower, upper): (Vec<_>, Vec<_>) = inequalities.partition(|bound| bound.form.starts_negative());
        lower.iter().all(|low| {
            upper.iter().all(|high| {
                let excess = &low.form.constant + &high.form.constant;
                excess.is_negative() || (excess.is_zero() && !low.is_strict && !high.is_strict)
            })
        })
    }
}
