//! The certificate that some assertions are satisfiable: the model as definitions, and a proof that those imply the
//! assertions.

use std::collections::{BTreeMap, BTreeSet};

use maxdiff_certs::format3;

use super::Implication;
use super::steps::Export;
use crate::budget::{Budget, Stop};
use crate::proof::assumed_positions;
use crate::terms::{Map, Op, Set, Sort, SortId, Symbol, TermId, Terms, Theory};
use crate::theories::Strategy;
use crate::theories::model::Model;

/// A symbol, or an operator that its theory leaves open, at the sorts of its arguments and of its result.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct OpenFunction {
    op: Op,
    parameters: Vec<SortId>,
    result: SortId,
}

/// The values of a function that the assertions depend on, each under the function applied to values.
type Points = BTreeMap<TermId, TermId>;

/// `model` must have the sorts and symbols of `terms`.
pub(crate) fn sat_certificate(
    terms: &Terms,
    theory: Theory,
    assertions: &[TermId],
    model: &mut Model,
    budget: &mut Budget,
) -> Result<Vec<u8>, Stop> {
    let mut own = terms.sibling();
    let assertions = own.import(terms, assertions);
    let sorts = sorts_of(&own, &assertions);
    let functions = read_model(&mut own, theory, &assertions, &sorts, model, budget)?;
    let mut writer = ModelWriter { names: own.names(), terms: own, parameters: Map::default(), values: Map::default() };
    writer.interpret_free_sorts(&sorts, model)?;

    // Each point is one use of its function's definition, and gives one premise.
    let (mut definitions, mut uses, mut premises) = (Vec::new(), Vec::new(), Vec::new());
    for (function, points) in in_order_of_definition(&writer.terms, functions) {
        let points: Vec<_> =
            points.into_iter().map(|(point, value)| (writer.closed(point), writer.closed(value))).collect();
        let parameters = writer.parameters(&function.parameters);
        for &(point, _) in &points {
            budget.spend(points.len() as u64)?;
            let arguments = writer.terms.args(point).to_vec();
            let body = writer.table(&points, &arguments);
            premises.push(writer.terms.choice(point, body));
            uses.push((definitions.len() as u32, arguments));
        }
        let head = writer.terms.make(function.op, &parameters, function.result);
        definitions.push([head, writer.table(&points, &parameters)]);
    }

    let mut terms = writer.terms;
    let goal = terms.apply(Op::And, &assertions);
    let strategy = Strategy::initial(budget.options());
    let Some(proved) = Implication::new(theory, &strategy, premises, Some(goal)).prove(&terms, budget)? else {
        return Err(Stop::fault());
    };

    let mut export = Export::default();
    let assertions = export.assertions(&terms, &assertions);
    let definitions = export.terms(&terms, definitions.as_flattened());
    let definitions = definitions.chunks(2).map(|pair| format3::Definition { head: pair[0], body: pair[1] }).collect();
    let needed = assumed_positions(&proved.proof).into_iter().filter_map(|position| uses.get(position));
    let uses =
        needed.map(|(of, arguments)| format3::Use { of: *of, arguments: export.terms(&terms, arguments) }).collect();
    let proof = export.implication(&proved, &[]);
    Ok(export.finish(theory, format3::Claim::Satisfiable { assertions, definitions, uses, proof }))
}

/// The sorts of the formulas' subterms, and all that those hold.
fn sorts_of(terms: &Terms, formulas: &[TermId]) -> BTreeSet<SortId> {
    let mut sorts: BTreeSet<_> = terms.subterms(formulas).into_iter().map(|term| terms.sort(term)).collect();
    let mut pending: Vec<_> = sorts.iter().copied().collect();
    while let Some(sort) = pending.pop() {
        for inner in terms.sorts_in(sort) {
            if sorts.insert(inner) {
                pending.push(inner);
            }
        }
    }
    sorts
}

/// The points of each function in the assertions whose values the theories leave open.
fn read_model(
    terms: &mut Terms,
    theory: Theory,
    assertions: &[TermId],
    sorts: &BTreeSet<SortId>,
    model: &mut Model,
    budget: &mut Budget,
) -> Result<BTreeMap<OpenFunction, Points>, Stop> {
    let mut applications = terms.subterms(assertions);
    budget.spend(applications.len() as u64)?;
    applications.retain(|&term| matches!(terms.op(term), Op::Apply(_)) || terms.is_partial(term));
    if theory.is_maxdiff() {
        // An array's value says only which cells are not `undef`.
        let elements: Vec<_> = sorts.iter().filter_map(|&sort| terms.array_parts(sort)).map(|parts| parts.1).collect();
        applications.extend(elements.into_iter().map(|sort| terms.make(Op::Undef, &[], sort)));
    }
    let mut asked = applications.clone();
    asked.extend(applications.iter().flat_map(|&application| terms.args(application)));
    let values: Map<_, _> = asked.iter().copied().zip(model.values(terms, &asked)).collect();

    let mut functions: BTreeMap<OpenFunction, Points> = BTreeMap::new();
    for application in applications {
        let arguments: Vec<_> = terms.args(application).iter().map(|argument| values[argument]).collect();
        let point = terms.with_args(application, &arguments);
        if terms.is_open(point) {
            let parameters = arguments.iter().map(|&argument| terms.sort(argument)).collect();
            let function = OpenFunction { op: terms.op(point), parameters, result: terms.sort(point) };
            functions.entry(function).or_default().insert(point, values[&application]);
        }
    }
    Ok(functions)
}

/// A definition may use only those before it. An array's value uses the `undef` of its cells, so those come first, and
/// the `undef` of a sort comes after that of each sort that it holds.
fn in_order_of_definition(terms: &Terms, functions: BTreeMap<OpenFunction, Points>) -> Vec<(OpenFunction, Points)> {
    let rank = |function: &OpenFunction| match function.op {
        Op::Undef => {
            let mut held = terms.held_sorts(function.result);
            held.insert(function.result);
            held.len()
        }
        _ => usize::MAX,
    };
    let mut functions: Vec<_> = functions.into_iter().collect();
    functions.sort_by_cached_key(|(function, _)| rank(function));
    functions
}

/// Writes a model's values as closed terms, and its functions as terms over parameters.
struct ModelWriter {
    terms: Terms,
    /// The names that are taken.
    names: Set<String>,
    /// By a position and a sort: the constant that serves every definition as that parameter.
    parameters: Map<(usize, SortId), TermId>,
    /// The values that have been written, and their subterms.
    values: Map<TermId, TermId>,
}

impl ModelWriter {
    fn interpret_free_sorts(&mut self, sorts: &BTreeSet<SortId>, model: &mut Model) -> Result<(), Stop> {
        for &sort in sorts {
            if matches!(self.terms.sort_kind(sort), Sort::Free { .. }) {
                let Ok(size) = model.cardinality(sort).map(u16::try_from).transpose() else {
                    return Err(Stop::Incomplete(
                        "a finite free sort has more elements than a datatype has constructors",
                    ));
                };
                self.terms.interpret_free_sort(sort, size, |name| fresh_name(&mut self.names, name));
            }
        }
        Ok(())
    }

    /// The term with a closed term in the place of each element of a free sort.
    fn closed(&mut self, term: TermId) -> TermId {
        self.terms.rewrite(term, &mut self.values, |terms, term, args| match terms.op(term) {
            Op::Element(number) => terms.element(terms.sort(term), number),
            _ => terms.with_args(term, args),
        })
    }

    fn parameters(&mut self, sorts: &[SortId]) -> Vec<TermId> {
        let mut parameters = Vec::new();
        for (position, &sort) in sorts.iter().enumerate() {
            parameters.push(*self.parameters.entry((position, sort)).or_insert_with(|| {
                let name = fresh_name(&mut self.names, format!("x!{}", position + 1));
                let symbol = self.terms.declare(Symbol { name, parameters: Vec::new(), result: sort });
                self.terms.apply(Op::Apply(symbol), &[])
            }));
        }
        parameters
    }

    /// The function's value at these arguments, as a chain of `ite` terms that compare them with each point's. The value
    /// of the last point serves everywhere else too.
    fn table(&mut self, points: &[(TermId, TermId)], arguments: &[TermId]) -> TermId {
        let default = points[points.len() - 1].1;
        let mut table = default;
        for &(point, value) in points.iter().rev().filter(|point| point.1 != default) {
            let pairs: Vec<_> = arguments.iter().copied().zip(self.terms.args(point).to_vec()).collect();
            let tests: Vec<_> = pairs.into_iter().map(|(given, own)| self.terms.apply(Op::Eq, &[given, own])).collect();
            let is_at_point = if let [only] = *tests { only } else { self.terms.apply(Op::And, &tests) };
            table = self.terms.apply(Op::Ite, &[is_at_point, value, table]);
        }
        table
    }
}

/// The suggestion, with as many `!` after it as make it new. It is then taken.
fn fresh_name(taken: &mut Set<String>, mut name: String) -> String {
    while !taken.insert(name.clone()) {
        name.push('!');
    }
    name
}
