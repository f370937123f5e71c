//! Evaluates any term in the model that a search has found.

use super::Ground;
use super::valuation::Valuation;
use crate::terms::{Map, Op, SortId, SymbolId, TermId, Terms};
use crate::theories::PLUGINS;

/// A total interpretation, under which the formulas are true.
pub(crate) struct Model {
    pub(in crate::theories) ground: Ground,
    pub(in crate::theories) valuation: Valuation,
    /// The values of the constants in the formulas, and of the relevant free applications, under their operators
    /// applied to values.
    table: Option<Map<TermId, TermId>>,
    /// The `@diff` terms of the formulas. The solver's own are witnesses only, and need not be functions of values.
    given_witnesses: Vec<TermId>,
    /// Constants that were eliminated, and have yet to enter the table.
    definitions: Vec<(TermId, TermId)>,
}

/// Whether the term is a declared constant whose value is a truth value or a number.
fn is_plain_constant(terms: &Terms, term: TermId) -> bool {
    terms.is_constant(term) && (terms.sort(term) == SortId::BOOL || terms.sort(term).is_numeric())
}

impl Model {
    pub(super) fn new(
        ground: Ground,
        valuation: Valuation,
        given_witnesses: Vec<TermId>,
        definitions: Vec<(TermId, TermId)>,
    ) -> Self {
        Self { ground, valuation, table: None, given_witnesses, definitions }
    }

    /// Takes over what `terms` has declared since. Fails if it has released something that the model knows.
    pub(crate) fn follow(&mut self, terms: &Terms) -> bool {
        self.ground.terms.follow(terms) && self.valuation.values.terms.follow(terms)
    }

    fn table(&mut self) -> &mut Map<TermId, TermId> {
        if self.table.is_none() {
            self.table = Some(self.tabulate());
        }
        self.table.as_mut().expect("it has just been made")
    }

    fn tabulate(&mut self) -> Map<TermId, TermId> {
        let mut entries: Vec<_> = self.ground.terms.constants().collect();
        entries.extend(self.ground.applications().iter().filter(|&&application| self.is_listed(application)));
        let Self { ground, valuation, .. } = self;
        let mut table = Map::default();
        for term in entries {
            let args = ground.terms.args(term).to_vec();
            let values: Vec<_> = args.into_iter().map(|arg| valuation.of(ground, arg)).collect();
            let key = valuation.values.terms.make(ground.terms.op(term), &values, ground.terms.sort(term));
            table.insert(key, valuation.of(ground, term));
        }
        table
    }

    /// Whether the table has an entry for an application of the ground solver.
    fn is_listed(&self, application: TermId) -> bool {
        let terms = &self.ground.terms;
        match terms.op(application) {
            Op::Apply(_) => true,
            Op::Witness => self.given_witnesses.contains(&application),
            _ => PLUGINS.iter().any(|plugin| plugin.is_underspecified(terms, application)),
        }
    }

    /// The value that the search has given to the operator of `term` at these values.
    pub(in crate::theories) fn look_up(&mut self, term: TermId, args: &[TermId]) -> Option<TermId> {
        let key = self.valuation.values.terms.with_args(term, args);
        self.table().get(&key).copied()
    }

    /// The value of any term of `terms`, an arena with the same symbols: `true`, `false`, a numeral, an `Element`, or
    /// a theory's canonical term, such as stores over a `Const` (over `Empty` in the maxdiff theories).
    pub(crate) fn value(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.values(terms, &[term])[0]
    }

    /// The [value](Self::value) of each term. A subterm that they share is evaluated once.
    pub(crate) fn values(&mut self, terms: &mut Terms, roots: &[TermId]) -> Vec<TermId> {
        while let Some((constant, definition)) = self.definitions.pop() {
            let own = self.valuation.values.terms.import(&self.ground.terms, &[constant, definition]);
            let value = self.own_values(&own[1..])[0];
            self.table().insert(own[0], value);
        }
        if self.table.is_none() && roots.iter().all(|&root| is_plain_constant(terms, root)) {
            return roots.iter().map(|&constant| self.value_of_plain_constant(terms, constant)).collect();
        }
        let own = self.valuation.values.terms.import(terms, roots);
        let values = self.own_values(&own);
        terms.import(&self.valuation.values.terms, &values)
    }

    /// This saves making the table, which takes time for every term that the solver has met.
    fn value_of_plain_constant(&mut self, terms: &mut Terms, constant: TermId) -> TermId {
        let sort = terms.sort(constant);
        let own = self.ground.terms.make(terms.op(constant), &[], sort);
        let value = self.valuation.of(&mut self.ground, own);
        match self.valuation.values.terms.number(value) {
            Some(number) => terms.numeral(number.clone(), sort),
            None => TermId::from_bool(value == TermId::TRUE),
        }
    }

    /// How many values a sort has in this model, if that is finite and fits.
    pub(crate) fn cardinality(&mut self, sort: SortId) -> Option<u32> {
        self.valuation.values.cardinality(sort)
    }

    fn own_values(&mut self, roots: &[TermId]) -> Vec<TermId> {
        self.table();
        let mut done = Map::default();
        for term in self.valuation.values.terms.subterms(roots) {
            let args: Vec<_> = self.valuation.values.terms.args(term).iter().map(|arg| done[arg]).collect();
            done.insert(term, self.evaluate(term, &args));
        }
        roots.iter().map(|root| done[root]).collect()
    }

    /// A function's values at some arguments, and its value everywhere else.
    pub(crate) fn function(&mut self, terms: &mut Terms, symbol: SymbolId) -> (Vec<(Vec<TermId>, TermId)>, TermId) {
        let (op, result) = (Op::Apply(symbol), terms.symbol(symbol).result);
        let mut entries: Vec<_> = self.table().iter().map(|(&key, &value)| (key, value)).collect();
        let default = self.valuation.values.nth(result, 0);
        let values = &self.valuation.values.terms;
        entries.retain(|&(key, value)| values.op(key) == op && value != default);
        entries.sort_unstable();
        let mut import = |(key, value)| (terms.import(values, values.args(key)), terms.import(values, &[value])[0]);
        (entries.into_iter().map(&mut import).collect(), terms.import(values, &[default])[0])
    }

    /// The value of `term` if its arguments have these values.
    fn evaluate(&mut self, term: TermId, args: &[TermId]) -> TermId {
        if let Some(value) = evaluate_core_operator(&mut self.valuation.values.terms, term, args) {
            return value;
        }
        for plugin in PLUGINS {
            if let Some(value) = plugin.evaluate(self, term, args) {
                return value;
            }
        }
        match self.look_up(term, args) {
            Some(value) => value,
            None => self.valuation.values.nth(self.valuation.values.terms.sort(term), 0),
        }
    }
}

/// The value of a connective or of arithmetic, unless that divides by zero.
fn evaluate_core_operator(terms: &mut Terms, term: TermId, args: &[TermId]) -> Option<TermId> {
    let op = terms.op(term);
    let numbers: Vec<_> = args.iter().filter_map(|&arg| terms.number(arg)).collect();
    if op.is_arithmetic() {
        let number = op.calculate(&numbers)?;
        return Some(terms.numeral(number, terms.sort(term)));
    }
    let holds = |arg: &TermId| *arg == TermId::TRUE;
    let truth = match (op, args) {
        (Op::True | Op::False | Op::Numeral(_) | Op::Element(_), _) => return Some(term),
        (Op::Ite, &[condition, then, otherwise]) => return Some(if holds(&condition) { then } else { otherwise }),
        (Op::Not, [a]) => !holds(a),
        (Op::And, _) => args.iter().all(holds),
        (Op::Or, _) => args.iter().any(holds),
        (Op::Implies, [a, b]) => !holds(a) || holds(b),
        (Op::Eq, [a, b]) => a == b,
        (Op::Xor | Op::Distinct, _) => (1..args.len()).all(|n| !args[..n].contains(&args[n])),
        (Op::Le, _) => numbers[0] <= numbers[1],
        (Op::Lt, _) => numbers[0] < numbers[1],
        (Op::Ge, _) => numbers[0] >= numbers[1],
        (Op::Gt, _) => numbers[0] > numbers[1],
        (Op::IsInt, _) => numbers[0].is_integer(),
        (Op::Divisible, _) => numbers[0].rem_euclid(numbers[1]).is_zero(),
        _ => return None,
    };
    Some(TermId::from_bool(truth))
}
