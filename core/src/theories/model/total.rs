//! Evaluates any term in the model that a search has found.

use super::Ground;
use super::valuation::Valuation;
use super::values::Cells;
use crate::terms::{Map, Number, Op, SortId, SymbolId, TermId, Terms};

/// A total interpretation, under which the formulas are true.
pub(crate) struct Model {
    ground: Ground,
    valuation: Valuation,
    /// The values of the constants in the formulas, and of the relevant free applications, under their operators
    /// applied to values.
    table: Option<Map<TermId, TermId>>,
    /// The `@diff` terms of the formulas. The solver's own are witnesses only, and need not be functions of values.
    given_witnesses: Vec<TermId>,
    /// Constants that were eliminated, and have yet to enter the table.
    definitions: Vec<(TermId, TermId)>,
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

    pub(super) fn into_ground(self) -> Ground {
        self.ground
    }

    /// Takes over what `terms` has declared since. Fails if it has released something that the model knows.
    pub(crate) fn follow(&mut self, terms: &Terms) -> bool {
        self.ground.terms.follow(terms) && self.valuation.values.terms.follow(terms)
    }

    fn table(&mut self) -> &mut Map<TermId, TermId> {
        let Self { ground, valuation, table, given_witnesses, .. } = self;
        table.get_or_insert_with(|| {
            let terms = &ground.terms;
            let is_free = |term: &TermId| match terms.op(*term) {
                Op::Witness => given_witnesses.contains(term),
                op => matches!(op, Op::Apply(_) | Op::Selector(..)) || op.is_arithmetic(),
            };
            let constants = terms.constants();
            let entries: Vec<_> = constants.chain(ground.applications().iter().copied().filter(is_free)).collect();
            let mut table = Map::default();
            for term in entries {
                let args: Vec<_> =
                    ground.terms.args(term).to_vec().iter().map(|&arg| valuation.of(ground, arg)).collect();
                let key = valuation.values.terms.make(ground.terms.op(term), &args, ground.terms.sort(term));
                table.insert(key, valuation.of(ground, term));
            }
            table
        })
    }

    /// The value of any term of `terms`, an arena with the same symbols: `true`, `false`, a numeral, an `Element`, a
    /// constructor of values, or stores over a `Const` (over `Empty` in the maxdiff theories).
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
        let own = self.valuation.values.terms.import(terms, roots);
        let values = self.own_values(&own);
        terms.import(&self.valuation.values.terms, &values)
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
        let terms = &mut self.valuation.values.terms;
        let (op, sort) = (terms.op(term), terms.sort(term));
        if let Op::BitVector(op) = op {
            return terms.fold_bit_vector(op, args).expect("the arguments are values");
        }
        if let Some(value) = args.first().and_then(|&first| terms.fold_data(op, first)) {
            return value;
        }
        let holds = |arg: &TermId| *arg == TermId::TRUE;
        let numbers: Vec<_> = args.iter().filter_map(|&arg| terms.number(arg)).collect();
        if let Some(number) = op.is_arithmetic().then(|| op.calculate(&numbers)).flatten() {
            return terms.numeral(number, sort);
        }
        TermId::from_bool(match (op, args) {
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
            (Op::Ite, &[condition, then, otherwise]) => return if holds(&condition) { then } else { otherwise },
            (Op::Constructor(_), _) => return terms.make(op, args, sort),
            (Op::True | Op::False | Op::Numeral(_) | Op::Bits(_) | Op::Element(_) | Op::Empty, _) => return term,
            _ => {
                let key = terms.make(op, args, sort);
                return self.table().get(&key).copied().unwrap_or_else(|| self.evaluate_array_operator(op, args, sort));
            }
        })
    }

    fn evaluate_array_operator(&mut self, op: Op, args: &[TermId], sort: SortId) -> TermId {
        match (op, args) {
            (Op::Undef, _) => self.undef(sort),
            (Op::Const, &[value]) => self.valuation.values.array(sort, value, Cells::new()),
            (Op::Select, &[array, index]) => {
                let (default, cells) = self.open(array);
                cells.get(&index).copied().unwrap_or(default)
            }
            (Op::Store, &[array, index, element]) => {
                let (default, mut cells) = self.open(array);
                let is_negative = self.valuation.values.terms.number(index).is_some_and(Number::is_negative);
                if !(is_negative && self.valuation.theory.is_maxdiff()) {
                    cells.insert(index, element);
                }
                self.valuation.values.array(sort, default, cells)
            }
            (Op::Len, &[array]) => {
                let empty = self.valuation.values.terms.empty_like(array);
                self.difference(array, empty, 1, sort)
            }
            (Op::Diff | Op::Witness, &[a, b]) => self.difference(a, b, 1, sort),
            (Op::IteratedDiff(n), &[a, b]) => self.difference(a, b, n as usize, sort),
            _ => self.valuation.values.nth(sort, 0),
        }
    }

    fn undef(&mut self, sort: SortId) -> TermId {
        let undef = self.ground.terms.make(Op::Undef, &[], sort);
        self.valuation.of(&mut self.ground, undef)
    }

    fn open(&mut self, array: TermId) -> (TermId, Cells) {
        let (default, cells) = self.valuation.values.open(array);
        (default.unwrap_or_else(|| self.undef(self.valuation.values.terms.parts_of(array).1)), cells)
    }

    /// The `n`th index from the top at which two arrays differ, or else the first value of the index sort.
    fn difference(&mut self, a: TermId, b: TermId, n: usize, sort: SortId) -> TermId {
        let ((a_default, a), (b_default, b)) = (self.open(a), self.open(b));
        let values = &mut self.valuation.values;
        let mut indexes: Vec<_> = a.keys().chain(b.keys()).copied().collect();
        if a_default != b_default {
            indexes.extend((0..=indexes.len() as u32).map(|position| values.nth(sort, position)));
        }
        indexes.retain(|index| a.get(index).unwrap_or(&a_default) != b.get(index).unwrap_or(&b_default));
        indexes.sort_by_key(|&index| (values.terms.number(index), index));
        indexes.dedup();
        indexes.iter().rev().nth(n - 1).copied().unwrap_or_else(|| values.nth(sort, 0))
    }
}
