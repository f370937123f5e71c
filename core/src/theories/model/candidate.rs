//! The state of a search that all theories share, and what they ask of it.

use super::valuation::{Valuation, observed};
use super::{Ground, Model};
use crate::budget::{Budget, Stop};
use crate::proof::{Literal, Rule};
use crate::statistics::Statistics;
use crate::terms::{Number, Op, Set, SortId, TermId, Theory};
use crate::theories::{Axiom, Chain, Instance, Strategy};

/// What the theories ask for, to exclude a candidate model.
#[derive(Default)]
pub(crate) struct Refinement {
    /// They are apart from the other derived lemmas because the paper's loop chooses among them.
    pub(crate) chains: Vec<Chain>,
    pub(crate) derived: Vec<Axiom>,
    pub(crate) instances: Vec<Instance>,
    /// Terms whose equality the search has to decide.
    pub(crate) comparisons: Vec<(TermId, TermId)>,
    /// Literals of the instances that the search should try first.
    pub(crate) guesses: Vec<Literal>,
    /// Literals of the lemmas that are likely to be false for good, in the order of a trace.
    pub(crate) trials: Vec<Literal>,
}

impl Refinement {
    pub(crate) fn is_empty(&self) -> bool {
        self.chains.is_empty() && self.derived.is_empty() && self.instances.is_empty() && self.comparisons.is_empty()
    }

    pub(crate) fn add(&mut self, instance: impl Into<Instance>) {
        self.instances.push(instance.into());
    }
}

/// The ground solver with the lemmas so far and, after a search, its model.
pub(crate) struct Candidate {
    pub(crate) ground: Ground,
    pub(crate) theory: Theory,
    pub(crate) strategy: Strategy,
    lemmas: Set<Axiom>,
    /// How many instances those stand for.
    instance_count: u64,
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
    /// The free sorts that have no elements in the present model but those that terms stand for.
    pub(crate) closed_sorts: Vec<SortId>,
    /// The values of the present model, once one has been asked for.
    pub(crate) valuation: Option<Valuation>,
}

impl Candidate {
    pub(crate) fn new(ground: Ground, theory: Theory, strategy: Strategy) -> Self {
        Self {
            ground,
            theory,
            strategy,
            lemmas: Set::default(),
            instance_count: 0,
            formulas: Vec::new(),
            given: Vec::new(),
            met: Vec::new(),
            fresh: Vec::new(),
            given_witnesses: Vec::new(),
            closed_sorts: Vec::new(),
            valuation: None,
        }
    }

    /// Only after `solve` has returned `Sat`. The constants in `definitions` get the values of their terms, last first.
    pub(crate) fn into_model(mut self, definitions: Vec<(TermId, TermId)>) -> Model {
        let valuation = self.take_valuation();
        Model::new(self.ground, valuation, self.given_witnesses, definitions)
    }

    /// Like `into_model`. The candidate is of no use until it gets the model back.
    pub(crate) fn lend_model(&mut self) -> Model {
        let valuation = self.take_valuation();
        let stand_in = Ground::new(self.ground.terms.sibling(), false);
        let ground = std::mem::replace(&mut self.ground, stand_in);
        Model::new(ground, valuation, self.given_witnesses.clone(), Vec::new())
    }

    pub(crate) fn take_back(&mut self, model: Model) {
        self.ground = model.ground;
    }

    fn take_valuation(&mut self) -> Valuation {
        self.valuation();
        self.valuation.take().expect("it has just been made")
    }

    /// Drops what has been worked out about the last model.
    pub(crate) fn forget_model(&mut self) {
        self.valuation = None;
        self.closed_sorts.clear();
    }

    /// Records formulas that are given, and their `@diff` terms.
    pub(crate) fn note_given(&mut self, formulas: &[TermId]) {
        let terms = &self.ground.terms;
        self.given.resize(terms.len(), false);
        self.formulas.extend(formulas.iter().filter(|formula| !self.given[formula.index()]));
        let mut stack = formulas.to_vec();
        while let Some(term) = stack.pop() {
            if self.given[term.index()] {
                continue;
            }
            self.given[term.index()] = true;
            if terms.op(term) == Op::Witness {
                self.given_witnesses.push(term);
            }
            stack.extend(terms.args(term));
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

    /// Whether a model has to give the application a value that depends only on the values of its arguments, and may
    /// give it any.
    pub(crate) fn is_free_application(&self, application: TermId) -> bool {
        match self.ground.terms.op(application) {
            Op::Apply(_) => true,
            Op::Witness => self.given_witnesses.contains(&application),
            _ => false,
        }
    }

    pub(crate) fn add_statistics(&self, statistics: &mut Statistics) {
        self.ground.add_statistics(statistics);
        statistics.instances_tried += self.instance_count;
    }

    /// Has the theories prepare these terms and their subterms, unless they have met them.
    pub(crate) fn introduce(&mut self, roots: impl DoubleEndedIterator<Item = TermId>) {
        self.met.resize(self.ground.terms.len(), false);
        let mut stack: Vec<_> = roots.rev().filter(|root| !self.met[root.index()]).map(|root| (root, false)).collect();
        while let Some((term, is_expanded)) = stack.pop() {
            if is_expanded {
                self.fresh.push(term);
            } else if !self.met[term.index()] {
                self.met[term.index()] = true;
                stack.push((term, true));
                stack.extend(self.ground.terms.args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
    }

    pub(crate) fn take_fresh(&mut self) -> Vec<TermId> {
        std::mem::take(&mut self.fresh)
    }

    pub(crate) fn lemma_count(&self) -> usize {
        self.lemmas.len()
    }

    pub(crate) fn has(&self, instance: impl Into<Instance>) -> bool {
        self.has_lemma(&Axiom::Instance(instance.into()))
    }

    pub(crate) fn has_lemma(&self, axiom: &Axiom) -> bool {
        self.lemmas.contains(axiom)
    }

    pub(crate) fn has_chain(&self, chain: &Chain) -> bool {
        self.lemmas.contains(&Axiom::Chain(chain.clone()))
    }

    /// Gives the ground solver an instance, unless it has it, and returns its clause.
    pub(crate) fn add(&mut self, instance: impl Into<Instance>, budget: &mut Budget) -> Result<Vec<Literal>, Stop> {
        self.add_lemma(Axiom::Instance(instance.into()), budget)
    }

    /// The same for any lemma.
    pub(crate) fn add_lemma(&mut self, axiom: Axiom, budget: &mut Budget) -> Result<Vec<Literal>, Stop> {
        let clause = axiom.lemma().clause(&mut self.ground.terms, self.theory);
        let guards = axiom.lemma().guards();
        self.add_clause(axiom, &clause, guards, budget)?;
        Ok(clause)
    }

    /// Gives the ground solver an instance whose terms every model then has to honour.
    pub(crate) fn add_relevant(&mut self, instance: Instance, budget: &mut Budget) -> Result<(), Stop> {
        let clause = instance.clause(&mut self.ground.terms, self.theory);
        self.add_clause(Axiom::Instance(instance), &clause, None, budget)
    }

    fn add_clause(
        &mut self,
        axiom: Axiom,
        clause: &[Literal],
        guards: Option<usize>,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        if !self.lemmas.insert(axiom.clone()) {
            return Ok(());
        }
        self.instance_count += axiom.instances();
        self.introduce(clause.iter().map(|literal| literal.atom()));
        match guards {
            Some(guards) => self.ground.add_lemma(axiom, clause, guards, budget),
            None => self.ground.add_formulas(Rule::Axiom(axiom), clause, budget),
        }
    }

    /// The ground solver, with the values of its present model.
    pub(crate) fn valuation(&mut self) -> (&mut Ground, &mut Valuation) {
        let Self { ground, valuation, theory, strategy, closed_sorts, .. } = self;
        let valuation = valuation.get_or_insert_with(|| Valuation::new(ground, *theory, strategy, closed_sorts));
        (ground, valuation)
    }

    /// A term's value in the present model. Only once the reads from arrays of its sort have been found to agree.
    pub(crate) fn value(&mut self, term: TermId) -> TermId {
        let (ground, valuation) = self.valuation();
        valuation.of(ground, term)
    }

    /// The values of an application's arguments.
    pub(crate) fn argument_values(&mut self, application: TermId) -> Vec<TermId> {
        let args = self.ground.terms.args(application).to_vec();
        args.into_iter().map(|arg| self.value(arg)).collect()
    }

    /// The value of a numeric term in the present model.
    pub(crate) fn number(&mut self, term: TermId) -> Option<Number> {
        let value = self.value(term);
        self.valuation().1.values.terms.number(value).cloned()
    }

    pub(crate) fn class(&self, term: TermId) -> TermId {
        self.ground.class(term)
    }

    /// The terms whose values the present model depends on.
    pub(crate) fn observed(&self) -> Vec<TermId> {
        observed(&self.ground)
    }
}
