//! Claims of format 3 with 100,000 parts need no stack to match, and stay within the budget.

use maxdiff_certs::format2::{self, Implication};
use maxdiff_certs::format3::{
    self, Certificate, Claim, ClauseProof, Definition, DerivationStep, Folding, Invariant, Quantified, Syntax,
    Unfolding, Use,
};
use maxdiff_certs::{Op, Sort, SortId, Step, StepId, Symbol, SymbolId, TermId, Theory};

use crate::command_line::run;

const SIZE: u32 = 100_000;

/// Tables in which everything is of the sort Bool.
#[derive(Default)]
struct Tables {
    symbols: Vec<Symbol>,
    terms: Vec<format2::Term>,
}

impl Tables {
    fn symbol(&mut self, arity: usize) -> SymbolId {
        let id = SymbolId(self.symbols.len() as u32);
        self.symbols.push(Symbol { name: format!("p{}", id.0), parameters: vec![SortId(0); arity], result: SortId(0) });
        id
    }

    fn term(&mut self, op: Op, args: &[TermId]) -> TermId {
        self.terms.push(format2::Term { op: format2::Op::Core(op), args: args.to_vec() });
        TermId(self.terms.len() as u32 - 1)
    }

    /// New constants, as symbols and as terms.
    fn constants(&mut self, count: u32) -> (Vec<SymbolId>, Vec<TermId>) {
        let symbols: Vec<_> = (0..count).map(|_| self.symbol(0)).collect();
        let terms = symbols.iter().map(|&symbol| self.term(Op::Apply(symbol), &[])).collect();
        (symbols, terms)
    }

    fn require_accepted(self, claim: Claim) {
        let Self { symbols, terms } = self;
        let sorts = vec![format2::Sort::Core(Sort::Bool)];
        let certificate = Certificate { theory: Theory::SmtLib, sorts, datatypes: Vec::new(), symbols, terms, claim };
        assert_eq!(run(&["-"], &format3::encode(&certificate)).1, "accepted\n");
    }
}

/// These steps, and the resolution of them all.
fn resolved(mut steps: Vec<Step>) -> Implication {
    steps.push(Step::Resolution((0..steps.len() as u32).map(StepId).collect()));
    Implication { instances: Vec::new(), steps }
}

/// The proof of a goal that is among the premises.
fn assumed(goal: TermId) -> Implication {
    resolved(vec![Step::Assume(goal), Step::NegatedGoal])
}

fn ground(formula: TermId) -> Quantified {
    Quantified { variables: Vec::new(), formula }
}

/// A predicate with this body is unfolded in one clause, and folded in another.
fn verify_invariant(arity: u32, body: impl Fn(&mut Tables, &[TermId]) -> TermId) {
    let mut tables = Tables::default();
    let predicate = Op::Apply(tables.symbol(arity as usize));
    let ((_, parameters), (variables, arguments)) = (tables.constants(arity), tables.constants(arity));
    let head = tables.term(predicate.clone(), &parameters);
    let invariant = Invariant { head, conjuncts: vec![ground(body(&mut tables, &parameters))] };

    let (atom, instance) = (tables.term(predicate, &arguments), body(&mut tables, &arguments));
    let all_conjuncts = tables.term(Op::And, &[instance]);
    let unfolded = tables.term(Op::Implies, &[atom, instance]);
    let folded = tables.term(Op::Implies, &[all_conjuncts, atom]);
    let used = Use { of: 0, arguments };
    let unfolding = Unfolding { predicate: used.clone(), conjunct: 0, terms: Vec::new() };
    let folding = Folding { predicate: used, constants: vec![Vec::new()] };
    tables.require_accepted(Claim::Model {
        syntax: Syntax::Assertions,
        clauses: [unfolded, folded].map(|formula| Quantified { variables: variables.clone(), formula }).into(),
        invariants: vec![invariant],
        proofs: vec![
            ClauseProof { unfolded: vec![unfolding], folded: Vec::new(), proof: assumed(unfolded) },
            ClauseProof { unfolded: Vec::new(), folded: vec![folding], proof: assumed(folded) },
        ],
    });
}

/// As a tree it has 2^100,000 leaves.
#[test]
fn a_deep_invariant() {
    verify_invariant(1, |tables, parameters| {
        (0..SIZE).fold(parameters[0], |below, _| tables.term(Op::Or, &[below; 2]))
    });
}

#[test]
fn a_wide_invariant() {
    verify_invariant(SIZE, |tables, parameters| tables.term(Op::Or, parameters));
}

/// Each body contains the one before, as the values of arrays do after a sequence of writes.
#[test]
fn many_definitions_that_share_their_bodies() {
    let mut tables = Tables::default();
    let mut body = tables.term(Op::True, &[]);
    let (mut definitions, mut equations) = (Vec::new(), Vec::new());
    for head in tables.constants(SIZE).1 {
        body = tables.term(Op::Or, &[body]);
        definitions.push(Definition { head, body });
        equations.push(tables.term(Op::Eq, &[head, body]));
    }
    let mut steps = vec![Step::Definition(tables.term(Op::And, &equations), SIZE), Step::NegatedGoal];
    steps.extend(equations.iter().copied().map(Step::Assume));
    tables.require_accepted(Claim::Satisfiable {
        assertions: equations.into_iter().map(ground).collect(),
        definitions,
        uses: (0..SIZE).map(|of| Use { of, arguments: Vec::new() }).collect(),
        proof: resolved(steps),
    });
}

/// Each step has a clause of its own, with a variable, and needs the step before.
#[test]
fn a_long_derivation() {
    let mut tables = Tables::default();
    let (variables, _) = tables.constants(1);
    let (truth, contradiction) = (tables.term(Op::True, &[]), tables.term(Op::False, &[]));
    let facts = tables.constants(SIZE).1;
    let (mut clauses, mut steps) = (Vec::new(), Vec::new());
    let mut derive = |formula, fact, proof| {
        let clause = clauses.len() as u32;
        clauses.push(Quantified { variables: variables.clone(), formula });
        let premises = clause.checked_sub(1).into_iter().collect();
        steps.push(DerivationStep { clause, values: vec![truth], premises, fact, proof });
    };
    derive(facts[0], facts[0], assumed(facts[0]));
    for pair in facts.windows(2) {
        let rule = tables.term(Op::Implies, pair);
        let proof = vec![Step::Definition(rule, 2), Step::Assume(rule), Step::Assume(pair[0]), Step::NegatedGoal];
        derive(rule, pair[1], resolved(proof));
    }
    let last = facts[facts.len() - 1];
    let query = tables.term(Op::Not, &[last]);
    derive(query, contradiction, resolved(vec![Step::Assume(query), Step::Assume(last)]));
    tables.require_accepted(Claim::Derivation { syntax: Syntax::Assertions, clauses, steps });
}
