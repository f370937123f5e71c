//! The state that all theories share, and what each of them offers to the loop above.

use std::collections::BTreeSet;

use super::valuation::{Valuation, observed};
use super::{Ground, Model};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Rule};
use crate::statistics::Statistics;
use crate::terms::{Map, Number, Op, Set, SortId, TermId, Theory};
use crate::theories::{Axiom, BitLemma, Chain, Instance};

/// A theory on top of the ground solver, to which its operators are free functions.
pub(crate) trait TheorySolver {
    /// Adds the instances that these terms always need. Each term of a formula or a lemma comes once, after its
    /// arguments.
    fn prepare(&mut self, candidate: &mut Candidate, terms: &[TermId], budget: &mut Budget) -> Result<(), Stop>;

    /// Adds to `needs` what the classes and numbers of the ground solver's model violate. It may build terms, but gives
    /// the ground solver no clause.
    fn check(&mut self, _: &mut Candidate, _: &mut Refinement, _: &mut Budget) -> Result<(), Stop> {
        Ok(())
    }

    /// The same for its values, which it has once it passes every theory's `check`. If neither adds anything, it is a
    /// model of this theory.
    fn check_values(&mut self, _: &mut Candidate, _: &mut Refinement, _: &mut Budget) -> Result<(), Stop> {
        Ok(())
    }
}

/// What a look at the model calls for.
#[derive(Default)]
pub(crate) struct Refinement {
    pub(crate) chains: Vec<Chain>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) bits: Vec<BitLemma>,
    /// Terms whose equality the search has to decide.
    pub(crate) comparisons: Vec<(TermId, TermId)>,
    /// Literals of the instances that the search should try first.
    pub(crate) guesses: Vec<Literal>,
}

impl Refinement {
    pub(crate) fn is_empty(&self) -> bool {
        self.chains.is_empty() && self.instances.is_empty() && self.bits.is_empty() && self.comparisons.is_empty()
    }
}

/// The ground solver with the lemmas so far and, after a search, its model.
pub(crate) struct Candidate {
    pub(crate) ground: Ground,
    pub(crate) theory: Theory,
    added: Set<Axiom>,
    /// How many instances those stand for.
    instances: u64,
    /// The given formulas, in the order in which they first came.
    pub(crate) formulas: Vec<TermId>,
    /// By term: whether it is part of a given formula.
    given: Vec<bool>,
    /// By term: whether it has been among the `fresh` ones.
    met: Vec<bool>,
    /// The terms that the theories have yet to prepare.
    fresh: Vec<TermId>,
    /// The `@diff` terms of the given formulas.
    pub(crate) given_witnesses: Vec<TermId>,
    /// The free sorts that the model has to keep small.
    pub(crate) closed: Vec<SortId>,
    pub(crate) valuation: Option<Valuation>,
}

impl Candidate {
    pub(crate) fn new(ground: Ground, theory: Theory) -> Self {
        let (added, instances, formulas, given, met, fresh, given_witnesses, closed) = Default::default();
        Self { ground, theory, added, instances, formulas, given, met, fresh, given_witnesses, closed, valuation: None }
    }

    /// Only after `solve` has returned `Sat`. The constants in `definitions` get the values of their terms, last first.
    pub(crate) fn into_model(mut self, definitions: Vec<(TermId, TermId)>) -> Model {
        let valuation =
            self.valuation.take().unwrap_or_else(|| Valuation::new(&mut self.ground, self.theory, &self.closed));
        Model::new(self.ground, valuation, self.given_witnesses, definitions)
    }

    /// Like `into_model`. The candidate is of no use until it gets the model back.
    pub(crate) fn lend_model(&mut self) -> Model {
        let stand_in = Ground::new(self.ground.terms.sibling(), false);
        let mut lent = Self::new(std::mem::replace(&mut self.ground, stand_in), self.theory);
        (lent.given_witnesses, lent.closed) = (self.given_witnesses.clone(), self.closed.clone());
        lent.valuation = self.valuation.take();
        lent.into_model(Vec::new())
    }

    pub(crate) fn take_back(&mut self, model: Model) {
        self.ground = model.into_ground();
    }

    /// Records formulas that are given, and their `@diff` terms.
    pub(crate) fn note_given(&mut self, formulas: &[TermId]) {
        let terms = &self.ground.terms;
        self.given.resize(terms.len(), false);
        self.formulas.extend(formulas.iter().filter(|formula| !self.given[formula.index()]));
        let mut stack = formulas.to_vec();
        while let Some(term) = stack.pop() {
            if !std::mem::replace(&mut self.given[term.index()], true) {
                self.given_witnesses.extend((terms.op(term) == Op::Witness).then_some(term));
                stack.extend(terms.args(term));
            }
        }
    }

    pub(crate) fn is_given(&self, term: TermId) -> bool {
        self.given.get(term.index()) == Some(&true)
    }

    /// By term: whether it is part of a given formula. Later terms are not.
    pub(crate) fn given_terms(&self) -> Vec<bool> {
        self.given.clone()
    }

    /// Whether a formula or a lemma has the term.
    pub(crate) fn has_met(&self, term: TermId) -> bool {
        self.met.get(term.index()) == Some(&true)
    }

    pub(crate) fn add_statistics(&self, statistics: &mut Statistics) {
        self.ground.add_statistics(statistics);
        statistics.instances_tried += self.instances;
    }

    /// Has the theories prepare these terms and their subterms, unless they have met them.
    pub(crate) fn introduce(&mut self, roots: impl DoubleEndedIterator<Item = TermId>) {
        self.met.resize(self.ground.terms.len(), false);
        let mut stack: Vec<_> = roots.rev().filter(|root| !self.met[root.index()]).map(|root| (root, false)).collect();
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                self.fresh.push(term);
            } else if !std::mem::replace(&mut self.met[term.index()], true) {
                stack.push((term, true));
                stack.extend(self.ground.terms.args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
    }

    pub(crate) fn take_fresh(&mut self) -> Vec<TermId> {
        std::mem::take(&mut self.fresh)
    }

    /// How many lemmas there are.
    pub(crate) fn lemma_count(&self) -> usize {
        self.added.len()
    }

    pub(crate) fn has(&self, instance: impl Into<Instance>) -> bool {
        self.added.contains(&Axiom::Instance(instance.into()))
    }

    /// Gives the ground solver an instance, unless it has it, and returns its clause.
    pub(crate) fn add(&mut self, instance: impl Into<Instance>, budget: &mut Budget) -> Result<Vec<Literal>, Stop> {
        let instance = instance.into();
        let (clause, guards) = (instance.clause(&mut self.ground.terms, self.theory), instance.guards());
        self.add_clause(Axiom::Instance(instance), &clause, guards, budget).map(|()| clause)
    }

    /// Gives the ground solver an instance whose terms every model then has to honour.
    pub(crate) fn add_relevant(&mut self, instance: Instance, budget: &mut Budget) -> Result<(), Stop> {
        let clause = instance.clause(&mut self.ground.terms, self.theory);
        self.add_clause(Axiom::Instance(instance), &clause, None, budget)
    }

    pub(crate) fn add_chain(&mut self, chain: Chain, budget: &mut Budget) -> Result<(), Stop> {
        let (clause, guards) = chain.clause(&mut self.ground.terms);
        self.add_clause(Axiom::Chain(chain), &clause, Some(guards), budget)
    }

    pub(crate) fn add_bit_lemma(&mut self, lemma: BitLemma, budget: &mut Budget) -> Result<(), Stop> {
        let clause = lemma.clause(&mut self.ground.terms);
        let guards = matches!(lemma, BitLemma::Slices { .. }).then_some(1);
        self.add_clause(Axiom::Bits(lemma), &clause, guards, budget)
    }

    fn add_clause(
        &mut self,
        axiom: Axiom,
        clause: &[Literal],
        guards: Option<usize>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if !self.added.insert(axiom.clone()) {
            return Ok(());
        }
        self.instances += axiom.instances();
        self.introduce(clause.iter().map(|literal| literal.atom()));
        match guards {
            Some(guards) => self.ground.add_lemma(axiom, clause, guards, budget),
            None => self.ground.add_formulas(Rule::Axiom(axiom), clause, budget),
        }
    }

    /// The ground solver, with the values of its present model.
    pub(crate) fn valuation(&mut self) -> (&mut Ground, &mut Valuation) {
        let Self { ground, valuation, theory, closed, .. } = self;
        let valuation = valuation.get_or_insert_with(|| Valuation::new(ground, *theory, closed));
        (ground, valuation)
    }

    /// A term's value in the present model. Only once the reads from arrays of its sort have been found to agree.
    pub(crate) fn value(&mut self, term: TermId) -> TermId {
        let (ground, valuation) = self.valuation();
        valuation.of(ground, term)
    }

    /// The value of a numeric term in the present model.
    pub(crate) fn number(&mut self, term: TermId) -> Option<Number> {
        let value = self.value(term);
        self.valuation.as_ref()?.values.terms.number(value).cloned()
    }

    pub(crate) fn class(&self, term: TermId) -> TermId {
        self.ground.class(term)
    }

    /// If two arrays of the present model differ in finitely many cells: terms for those indexes, and for what `to`
    /// holds there.
    pub(crate) fn cells_apart(&mut self, from: TermId, to: TermId) -> Option<Vec<[TermId; 2]>> {
        let mut observed = self.observed();
        let (index_sort, element_sort) = self.ground.terms.parts_of(to);
        observed.extend(self.theory.is_maxdiff().then(|| self.ground.terms.undef_in(to)));
        observed.retain(|&term| [index_sort, element_sort].contains(&self.ground.terms.sort(term)));
        let named: Map<_, _> = observed.iter().map(|&term| (self.value(term), term)).collect();
        let undef = self.theory.is_maxdiff().then(|| self.value(observed[observed.len() - 1]));
        let [from, to] = [from, to].map(|array| self.value(array));
        let values = &self.valuation.as_ref()?.values;
        let ((default, old), (other_default, new)) = (values.open(from), values.open(to));
        let indexes: BTreeSet<_> =
            old.keys().chain(new.keys()).filter(|index| old.get(index) != new.get(index)).collect();
        let cell = |index| Some([*named.get(index)?, *named.get(new.get(index).or(default.or(undef).as_ref())?)?]);
        indexes.into_iter().map(cell).collect::<Option<_>>().filter(|_| default == other_default)
    }

    /// The terms whose values the present model depends on.
    pub(crate) fn observed(&self) -> Vec<TermId> {
        observed(&self.ground)
    }
}
