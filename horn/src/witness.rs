//! What shows a verdict: a model of the clauses, or a derivation of `false` from them.

use crate::clauses::{Atom, Predicate, System};
use crate::terms::{Op, Set, Substitution, Term, Terms, substitution};

/// A formula that holds for all values of its variables. In a model its other variables are one predicate's parameters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Conjunct {
    /// They occur in no clause. Conjuncts may share them.
    pub(crate) variables: Vec<Term>,
    pub(crate) formula: Term,
}

/// An invariant for each predicate, as a list of conjuncts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) invariants: Vec<Vec<Conjunct>>,
}

/// One application of a clause.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// A position among the system's clauses.
    pub(crate) clause: usize,
    /// For each atom of the body, the position of the earlier step that derives it.
    pub(crate) premises: Vec<usize>,
    /// The values of the head's arguments.
    pub(crate) fact: Vec<Term>,
}

/// Steps, of which the last applies a query.
pub(crate) type Derivation = Vec<Step>;

#[derive(Clone, Debug)]
pub(crate) enum Witness {
    Safe(Model),
    Unsafe(Derivation),
}

impl Conjunct {
    pub(crate) fn ground(formula: Term) -> Self {
        Self { variables: Vec::new(), formula }
    }

    pub(crate) fn is_ground(&self) -> bool {
        self.variables.is_empty()
    }

    /// The conjuncts of `∀ variables. formula`, each with the variables that it has.
    pub(crate) fn split(terms: &mut Terms, variables: &[Term], formula: Term) -> Vec<Self> {
        let mut conjuncts: Vec<_> = terms.conjuncts(formula).into_iter().map(Self::ground).collect();
        if !variables.is_empty() {
            for conjunct in &mut conjuncts {
                conjunct.variables = terms.variables(&[conjunct.formula]);
                conjunct.variables.retain(|variable| variables.contains(variable));
            }
        }
        conjuncts
    }

    pub(crate) fn substituted(&self, terms: &mut Terms, images: &mut Substitution) -> Self {
        Self { variables: self.variables.clone(), formula: terms.substitute(self.formula, images) }
    }

    /// The same with new variables.
    pub(crate) fn renamed(&self, terms: &mut Terms) -> Self {
        let variables = terms.variables_like(&self.variables);
        Self { formula: self.at(terms, &variables), variables }
    }

    /// The formula with terms in place of the variables.
    pub(crate) fn at(&self, terms: &mut Terms, values: &[Term]) -> Term {
        if self.is_ground() {
            return self.formula;
        }
        terms.substitute(self.formula, &mut substitution(&self.variables, values))
    }

    /// Puts a quantifier in place of each `@diff`, which standard SMT-LIB lacks. What has been proved of `@diff(a, b)`
    /// holds of every index at which `a` and `b` differ, and of every index if they are equal.
    pub(crate) fn without_diff(mut self, terms: &mut Terms) -> Self {
        while let Some(diff) = terms.subterms(&[self.formula]).into_iter().find(|&term| terms.op(term) == Op::Diff) {
            let (a, b) = (terms.args(diff)[0], terms.args(diff)[1]);
            let index = terms.variable(terms.sort(diff));
            let (a_cell, b_cell) = (terms.select(a, index), terms.select(b, index));
            let (cells_agree, arrays_agree) = (terms.equal(a_cell, b_cell), terms.equal(a, b));
            let is_witness = terms.implies(cells_agree, arrays_agree);
            let formula = terms.substitute(self.formula, &mut Substitution::from_iter([(diff, index)]));
            self.formula = terms.implies(is_witness, formula);
            self.variables.push(index);
        }
        self
    }
}

impl Model {
    /// The model in which every predicate is `true`.
    pub(crate) fn trivial(system: &System) -> Self {
        Self { invariants: vec![Vec::new(); system.parameters.len()] }
    }

    pub(crate) fn invariant(&self, predicate: Predicate) -> &[Conjunct] {
        &self.invariants[predicate.0]
    }

    /// Adds the conjuncts that a predicate's invariant does not have yet.
    pub(crate) fn strengthen(&mut self, predicate: Predicate, conjuncts: impl IntoIterator<Item = Conjunct>) {
        let invariant = &mut self.invariants[predicate.0];
        invariant.extend(conjuncts);
        let mut seen = Set::from_iter([Term::TRUE]);
        invariant.retain(|conjunct| seen.insert(conjunct.formula));
        if seen.contains(&Term::FALSE) {
            *invariant = vec![Conjunct::ground(Term::FALSE)];
        }
    }

    /// The invariant of an atom's predicate, said of its arguments.
    pub(crate) fn at(&self, terms: &mut Terms, system: &System, atom: &Atom) -> Vec<Conjunct> {
        let invariant = self.invariant(atom.predicate);
        if invariant.is_empty() || atom.arguments == system.parameters(atom.predicate) {
            return invariant.to_vec();
        }
        let mut binding = system.binding(atom);
        invariant.iter().map(|conjunct| conjunct.substituted(terms, &mut binding)).collect()
    }
}

impl Witness {
    /// Every term in it.
    pub(crate) fn terms_mut(&mut self) -> Vec<&mut Term> {
        let mut all = Vec::new();
        match self {
            Self::Safe(model) => {
                for Conjunct { variables, formula } in model.invariants.iter_mut().flatten() {
                    all.extend(variables);
                    all.push(formula);
                }
            }
            Self::Unsafe(steps) => all.extend(steps.iter_mut().flat_map(|step| &mut step.fact)),
        }
        all
    }
}
