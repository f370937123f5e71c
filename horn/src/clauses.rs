//! Systems of constrained Horn clauses.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::terms::{Substitution, Term, Terms, substitution};

/// A predicate, by its position in a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Predicate(pub(crate) usize);

/// A predicate applied to terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Atom {
    pub(crate) predicate: Predicate,
    pub(crate) arguments: Vec<Term>,
}

/// For all values of its variables, the body and the constraint imply the head. A *query* has no head, and implies `false`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Clause {
    pub(crate) body: Vec<Atom>,
    pub(crate) constraint: Term,
    pub(crate) head: Option<Atom>,
}

/// Preprocessing makes a system *canonical*, and the engines rely on it: the first atom of a predicate in a body has the
/// predicate's parameters as its arguments, and each further one has their next [copies](Terms::copy). The arguments of
/// a head are any terms. Every other variable of a clause is *local*, and is no predicate's parameter.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    /// By predicate: the variables that its invariant speaks of. No two predicates share one.
    pub(crate) parameters: Vec<Vec<Term>>,
    pub(crate) clauses: Vec<Clause>,
}

impl Clause {
    /// The atoms of the body, and then the head.
    pub(crate) fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.body.iter().chain(&self.head)
    }

    pub(crate) fn head_predicate(&self) -> Option<Predicate> {
        self.head.as_ref().map(|head| head.predicate)
    }

    /// Whether the predicate is the head and all of the body.
    pub(crate) fn is_loop_of(&self, predicate: Predicate) -> bool {
        self.head_predicate() == Some(predicate) && matches!(&self.body[..], [only] if only.predicate == predicate)
    }

    /// The arguments of the head. A query has none.
    pub(crate) fn head_arguments(&self) -> &[Term] {
        self.head.as_ref().map_or(&[], |head| &head.arguments)
    }

    /// The arguments of all atoms, and the constraint.
    pub(crate) fn roots(&self) -> Vec<Term> {
        self.atoms().flat_map(|atom| &atom.arguments).copied().chain([self.constraint]).collect()
    }

    pub(crate) fn substituted(&self, terms: &mut Terms, images: &mut Substitution) -> Self {
        let mut substitute =
            |atom: &Atom| Atom { predicate: atom.predicate, arguments: terms.substitute_all(&atom.arguments, images) };
        let body = self.body.iter().map(&mut substitute).collect();
        let head = self.head.as_ref().map(substitute);
        Self { body, constraint: terms.substitute(self.constraint, images), head }
    }

    /// The clause with new variables.
    pub(crate) fn renamed(&self, terms: &mut Terms) -> Self {
        let mut images = Substitution::default();
        terms.rename_apart(&self.roots(), &mut images);
        self.substituted(terms, &mut images)
    }

    /// What the clause says, apart from its predicates, if its body has the arguments `body` and its head the arguments
    /// `head`. Its variables are renamed apart, and `images` is left with what each has become.
    pub(crate) fn relation(
        &self,
        terms: &mut Terms,
        body: &[impl AsRef<[Term]>],
        head: &[Term],
        images: &mut Substitution,
    ) -> Term {
        let own = self.atoms().flat_map(|atom| &atom.arguments);
        let given = body.iter().flat_map(AsRef::as_ref).chain(head);
        let mut unbound = Vec::new();
        for (&argument, &value) in own.zip(given) {
            if terms.is_variable(argument) && !images.contains_key(&argument) {
                images.insert(argument, value);
            } else {
                unbound.push((argument, value));
            }
        }
        terms.rename_apart(&self.roots(), images);
        let mut parts = vec![terms.substitute(self.constraint, images)];
        for (argument, value) in unbound {
            let argument = terms.substitute(argument, images);
            parts.push(terms.equal(argument, value));
        }
        terms.and(&parts)
    }
}

impl System {
    pub(crate) fn add_predicate(&mut self, parameters: Vec<Term>) -> Predicate {
        self.parameters.push(parameters);
        Predicate(self.parameters.len() - 1)
    }

    pub(crate) fn predicates(&self) -> impl Iterator<Item = Predicate> + use<> {
        (0..self.parameters.len()).map(Predicate)
    }

    pub(crate) fn parameters(&self, predicate: Predicate) -> &[Term] {
        &self.parameters[predicate.0]
    }

    /// What turns a formula about the parameters of an atom's predicate into one about its arguments.
    pub(crate) fn binding(&self, atom: &Atom) -> Substitution {
        substitution(self.parameters(atom.predicate), &atom.arguments)
    }

    /// The groups of predicates that depend on each other, each after those that it depends on.
    pub(crate) fn nests(&self) -> Vec<Vec<Predicate>> {
        let mut graph = DiGraph::<(), ()>::default();
        let nodes: Vec<_> = self.predicates().map(|_| graph.add_node(())).collect();
        for clause in &self.clauses {
            let Some(head) = clause.head_predicate() else { continue };
            for atom in &clause.body {
                graph.update_edge(nodes[atom.predicate.0], nodes[head.0], ());
            }
        }
        let predicates = |component: Vec<NodeIndex>| component.iter().map(|node| Predicate(node.index())).collect();
        kosaraju_scc(&graph).into_iter().rev().map(predicates).collect()
    }

    /// Whether no body has more than one atom.
    pub(crate) fn is_linear(&self) -> bool {
        self.clauses.iter().all(|clause| clause.body.len() <= 1)
    }
}
