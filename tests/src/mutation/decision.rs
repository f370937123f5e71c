//! What a certificate of format 3 says of its assertions or clauses, read with none of the checker's code, and what Z3
//! says of that.

use maxdiff_certs::format3::{self, Certificate, Claim, Syntax};
use maxdiff_certs::{TermId, Theory, format2};
use z3::{Params, SatResult, Solver};

use super::claim::{plain, tables};
use crate::oracle;
use crate::sexp::{Sexp, atom, call};
use crate::signature::Signature;

/// Far more of Z3's units of work than any true claim of the tests needs.
const RESOURCES: u32 = 20_000_000;

#[derive(Clone, Debug, PartialEq)]
struct Quantified {
    variables: Vec<Sexp>,
    formula: Sexp,
}

#[derive(Debug, PartialEq)]
enum Statement {
    Unsatisfiable,
    Satisfiable,
    /// The head and the conjuncts of each invariant.
    Model(Vec<(Sexp, Vec<Quantified>)>),
    /// The clause and the values of each step. Any instance follows from its clause, so these are no more than hints.
    Derivation(Vec<(usize, Vec<Sexp>)>),
}

/// Some formulas, and whether they have a model.
#[derive(Debug)]
pub struct Decision {
    theory: Theory,
    signature: Signature,
    syntax: Syntax,
    formulas: Vec<Quantified>,
    statement: Statement,
}

impl Decision {
    /// `None` if the claim is of interpolants. Panics if an index dangles, so call it only on what the checker accepts.
    pub fn read(certificate: &Certificate) -> Option<Self> {
        let Certificate { theory, sorts, datatypes, symbols, terms, claim } = certificate.clone();
        let (background, partitions, names, sub_interpolants, implications) = Default::default();
        let (signature, terms) = tables(&format2::Certificate {
            theory,
            sorts,
            datatypes,
            symbols,
            terms,
            background,
            partitions,
            names,
            sub_interpolants,
            implications,
        });
        let term = |id: &TermId| terms[id.0 as usize].clone();
        let quantified = |given: &format3::Quantified| Quantified {
            variables: given.variables.iter().map(|id| plain(&certificate.symbols[id.0 as usize].name)).collect(),
            formula: term(&given.formula),
        };
        let (syntax, formulas, statement) = match claim {
            Claim::Unsatisfiable { assertions, .. } => (Syntax::Assertions, assertions, Statement::Unsatisfiable),
            Claim::Satisfiable { assertions, .. } => (Syntax::Assertions, assertions, Statement::Satisfiable),
            Claim::Model { syntax, clauses, invariants, .. } => {
                let invariant =
                    |it: &format3::Invariant| (term(&it.head), it.conjuncts.iter().map(quantified).collect());
                (syntax, clauses, Statement::Model(invariants.iter().map(invariant).collect()))
            }
            Claim::Derivation { syntax, clauses, steps } => {
                let instance =
                    |it: &format3::DerivationStep| (it.clause as usize, it.values.iter().map(term).collect());
                (syntax, clauses, Statement::Derivation(steps.iter().map(instance).collect()))
            }
            _ => return None,
        };
        Some(Self { theory, signature, syntax, formulas: formulas.iter().map(quantified).collect(), statement })
    }

    /// What Z3 would print if the claim is true.
    pub fn answer(&self) -> &'static str {
        match (&self.statement, self.syntax) {
            (Statement::Satisfiable | Statement::Model(_), Syntax::Assertions) => "sat",
            (Statement::Derivation(_), Syntax::Rules) => "sat",
            _ => "unsat",
        }
    }

    /// Whether both give one answer about the same formulas, up to the names of their variables.
    pub fn has_problem_of(&self, other: &Self) -> bool {
        (self.theory, self.syntax, self.answer(), self.renamed())
            == (other.theory, other.syntax, other.answer(), other.renamed())
    }

    /// Whether both have the same problem and datatypes, and the same invariants or instances.
    pub fn is_same(&self, other: &Self) -> bool {
        self.has_problem_of(other)
            && (&self.signature.datatypes, &self.statement) == (&other.signature.datatypes, &other.statement)
    }

    /// Confirms the claim by Z3, in the whole theories and with quantifiers.
    pub fn confirm(&self) -> Result<(), String> {
        let (found, expected) = match &self.statement {
            Statement::Unsatisfiable | Statement::Satisfiable => {
                let assertions = Vec::from_iter(self.formulas.iter().map(|each| self.closure(each)));
                (oracle::satisfiable(&self.signature, &assertions), self.statement == Statement::Satisfiable)
            }
            Statement::Model(invariants) => {
                let clauses = self.formulas.iter().map(|clause| self.closure(clause));
                (self.satisfiable(invariants, call("not", [conjunction(clauses)])), false)
            }
            Statement::Derivation(steps) => {
                let instances = steps.iter().map(|(clause, values)| instance(&self.formulas[*clause], values));
                (self.satisfiable(&[], conjunction(instances)), false)
            }
        };
        match found {
            Some(found) if found == expected => Ok(()),
            Some(_) => Err("the claim is false".to_owned()),
            None => Err("Z3 cannot decide the claim".to_owned()),
        }
    }

    /// Each formula with its variables named by their sorts and the order in which they occur.
    fn renamed(&self) -> Vec<Sexp> {
        let mut renamed = Vec::new();
        for Quantified { variables, formula } in &self.formulas {
            let mut result = formula.clone();
            for (position, variable) in formula.subterms().enumerate().filter(|(_, term)| variables.contains(term)) {
                result = result.replace(variable, &atom(format!("{position}: {}", self.signature.sort(variable))));
            }
            renamed.push(result);
        }
        renamed
    }

    fn binder(&self, variables: &[Sexp]) -> Sexp {
        Sexp::List(variables.iter().map(|variable| call(variable.head(), [self.signature.sort(variable)])).collect())
    }

    fn closure(&self, Quantified { variables, formula }: &Quantified) -> Sexp {
        if variables.is_empty() { formula.clone() } else { call("forall", [self.binder(variables), formula.clone()]) }
    }

    /// Whether a formula has a model in which the predicates are their invariants, or `None` if Z3 gives up.
    fn satisfiable(&self, invariants: &[(Sexp, Vec<Quantified>)], formula: Sexp) -> Option<bool> {
        let mut used = Vec::new();
        for Quantified { variables, formula } in self.formulas.iter().chain(invariants.iter().flat_map(|it| &it.1)) {
            used.extend(variables.iter().chain([formula]).cloned());
        }
        used.extend(invariants.iter().map(|(head, _)| head.clone()));
        if let Statement::Derivation(steps) = &self.statement {
            used.extend(steps.iter().flat_map(|(_, values)| values.clone()));
        }
        let is_defined =
            |line: &&str| invariants.iter().any(|it| line.starts_with(&format!("(declare-fun {} ", it.0.head())));
        let mut script: String = self.signature.declarations(&used).lines().filter(|line| !is_defined(line)).collect();
        if used.iter().flat_map(Sexp::subterms).any(|term| term.head() == "@diff") {
            for sort in self.signature.sorts(&used).iter().filter(|sort| sort.head() == "Array") {
                script += &format!("(declare-fun @diff ({sort} {sort}) {})", sort.args()[0]);
                script += &format!("(assert (forall ((a {sort}) (b {sort})) {EXTENSIONALITY}))");
            }
        }
        for (head, conjuncts) in invariants {
            let body = conjunction(conjuncts.iter().map(|conjunct| self.closure(conjunct)));
            script += &format!("(define-fun {} {} Bool {body})", head.head(), self.binder(head.args()));
        }
        script += &format!("(assert {formula})");
        let (solver, mut params) = (Solver::new(), Params::new());
        params.set_u32("rlimit", RESOURCES);
        solver.set_params(&params);
        solver.from_string(script.as_str());
        assert!(!solver.get_assertions().is_empty(), "Z3 cannot read this:\n{script}");
        let result = solver.check();
        (result != SatResult::Unknown).then_some(result == SatResult::Sat)
    }
}

const EXTENSIONALITY: &str = "(=> (= (select a (@diff a b)) (select b (@diff a b))) (= a b))";

fn conjunction(formulas: impl IntoIterator<Item = Sexp>) -> Sexp {
    call("and", [atom("true"), atom("true")].into_iter().chain(formulas))
}

/// A clause at some values. Z3 does the substitution.
fn instance(Quantified { variables, formula }: &Quantified, values: &[Sexp]) -> Sexp {
    let bindings = variables.iter().zip(values).map(|(variable, value)| call(variable.head(), [value.clone()]));
    if variables.is_empty() { formula.clone() } else { call("let", [Sexp::List(bindings.collect()), formula.clone()]) }
}
