//! Builds certificates of format 3 from text, with no refutations.
//!
//! The Z3 method needs none, so it accepts a forgery whose implications hold unless the claim's own conditions stop it.
//! Terms are those of the other builders, and `P` and `Q` are predicates of one Int.

use maxdiff_certs::format3::{self, *};
use maxdiff_certs::{Op, SymbolId, TermId, Theory};
use maxdiff_check::{ErrorKind, Method, Options, Problem, Verdict, check};

use crate::builder::{Sexp, assert_refused, saved};
use crate::format2::builder::Builder as Tables;

#[derive(Clone)]
pub struct Builder(pub Tables);

/// A clause or a conjunct: its variables, and its formula.
pub type Formula<'a> = (&'a str, &'a str);

fn items(form: &Sexp) -> &[Sexp] {
    let Sexp::List(items) = form else { panic!("not a list: {form}") };
    items
}

fn list(text: &str) -> Sexp {
    Sexp::parse(&format!("({text})"))
}

impl Builder {
    pub fn new() -> Self {
        Self::of(Theory::SmtLib)
    }

    pub fn of(theory: Theory) -> Self {
        let mut tables = Tables::of(theory);
        for predicate in ["P", "Q"] {
            tables.old.declare(predicate, &["Int", "Bool"]);
        }
        Self(tables)
    }

    pub fn with(self, names: &str, sort: &str) -> Self {
        Self(self.0.with(names, sort))
    }

    pub fn datatype(self, sort: &str, constructors: &str) -> Self {
        Self(self.0.datatype(sort, constructors))
    }

    fn term(&mut self, text: &str) -> TermId {
        let text = self.0.text(text);
        self.0.old.term(&text)
    }

    fn terms(&mut self, list: &Sexp) -> Vec<TermId> {
        items(list).iter().map(|form| self.term(&form.to_string())).collect()
    }

    fn symbols(&mut self, list: &Sexp) -> Vec<SymbolId> {
        let mut symbols = Vec::new();
        for name in items(list) {
            let term = self.0.old.term(&name.to_string());
            let Op::Apply(symbol) = self.0.old.cert.terms.remove(term.0 as usize).op else {
                panic!("{name} is no symbol")
            };
            symbols.push(symbol);
        }
        symbols
    }

    fn formulas(&mut self, formulas: &[Formula]) -> Vec<Quantified> {
        let mut build = |(variables, formula): &Formula| Quantified {
            variables: self.symbols(&list(variables)),
            formula: self.term(formula),
        };
        formulas.iter().map(&mut build).collect()
    }

    fn assertions(&mut self, formulas: &[&str]) -> Vec<Quantified> {
        self.formulas(&Vec::from_iter(formulas.iter().map(|&formula| ("", formula))))
    }

    fn finish(self, claim: Claim) -> Built {
        Built(Certificate { claim, ..self.0.refuting(&[], &[]).certificate().into() })
    }

    pub fn unsatisfiable(mut self, assertions: &[&str]) -> Built {
        let assertions = self.assertions(assertions);
        self.finish(Claim::Unsatisfiable { assertions, proof: Default::default() })
    }

    /// Each definition is a head and a body, and each use a position and the arguments.
    pub fn satisfiable(mut self, assertions: &[&str], definitions: &[(&str, &str)], uses: &[(u32, &str)]) -> Built {
        let assertions = self.assertions(assertions);
        let definitions =
            definitions.iter().map(|it| Definition { head: self.term(it.0), body: self.term(it.1) }).collect();
        let uses = uses.iter().map(|&(of, arguments)| Use { of, arguments: self.terms(&list(arguments)) }).collect();
        self.finish(Claim::Satisfiable { assertions, definitions, uses, proof: Default::default() })
    }

    /// A proof has entries such as `(unfold INVARIANT (ARGUMENT...) CONJUNCT (TERM...))` and
    /// `(fold INVARIANT (ARGUMENT...) (CONSTANT...)...)`.
    pub fn model(mut self, clauses: &[Formula], invariants: &[(&str, &[Formula])], proofs: &[&str]) -> Built {
        let clauses = self.formulas(clauses);
        let invariants =
            invariants.iter().map(|it| Invariant { head: self.term(it.0), conjuncts: self.formulas(it.1) }).collect();
        let proofs = proofs.iter().map(|entries| self.clause_proof(entries)).collect();
        self.finish(Claim::Model { syntax: Syntax::Assertions, clauses, invariants, proofs })
    }

    fn clause_proof(&mut self, entries: &str) -> ClauseProof {
        let mut proof = ClauseProof { unfolded: Vec::new(), folded: Vec::new(), proof: Default::default() };
        let number = |form: &Sexp| form.to_string().parse().unwrap();
        for entry in items(&list(entries)) {
            let [kind, of, arguments, rest @ ..] = items(entry) else { panic!("not an entry: {entry}") };
            let predicate = Use { of: number(of), arguments: self.terms(arguments) };
            if kind.to_string() == "fold" {
                proof.folded.push(Folding { predicate, constants: rest.iter().map(|it| self.symbols(it)).collect() });
            } else {
                proof.unfolded.push(Unfolding { predicate, conjunct: number(&rest[0]), terms: self.terms(&rest[1]) });
            }
        }
        proof
    }

    /// Each step is a clause, its values, the premises and the fact.
    pub fn derivation(mut self, clauses: &[Formula], steps: &[(u32, &str, &[u32], &str)]) -> Built {
        let (clauses, mut built) = (self.formulas(clauses), Vec::new());
        for &(clause, values, premises, fact) in steps {
            let (values, premises, fact) = (self.terms(&list(values)), premises.to_vec(), self.term(fact));
            built.push(DerivationStep { clause, values, premises, fact, proof: Default::default() });
        }
        self.finish(Claim::Derivation { syntax: Syntax::Assertions, clauses, steps: built })
    }
}

#[derive(Clone)]
pub struct Built(pub Certificate);

impl Built {
    pub fn bytes(&self) -> Vec<u8> {
        saved(format3::encode(&self.0))
    }

    pub fn with_rules(mut self) -> Self {
        if let Claim::Model { syntax, .. } | Claim::Derivation { syntax, .. } = &mut self.0.claim {
            *syntax = Syntax::Rules;
        }
        self
    }

    fn replay(&self, options: Options) -> Verdict {
        check(&self.bytes(), &options.method(Method::Replay))
    }

    /// Requires that only the refutations are missing, and if Z3 is built in, that it verifies this answer.
    #[track_caller]
    pub fn proves(&self, answer: &str) {
        assert_refused(self.replay(Options::default()), ErrorKind::Proof, "do not end in the empty clause");
        if cfg!(feature = "z3") {
            assert_eq!(check(&self.bytes(), &Options::default()), Verdict::Valid(answer.to_owned()));
        }
    }

    /// Requires that the claim is well-formed, and if Z3 is built in, that it refutes an implication.
    #[track_caller]
    pub fn does_not_follow(&self) {
        assert_refused(self.replay(Options::default()), ErrorKind::Proof, "do not end in the empty clause");
        if cfg!(feature = "z3") {
            assert_refused(check(&self.bytes(), &Options::default()), ErrorKind::Counterexample, "Z3 refutes");
        }
    }

    #[track_caller]
    pub fn is_refused(&self, kind: ErrorKind, reason: &str) {
        assert_refused(check(&self.bytes(), &Options::default()), kind, reason);
    }

    /// Whether the checker finds the claim's problem in a script.
    #[track_caller]
    pub fn is_about(&self, script: &str) -> bool {
        match self.replay(Options::default().problem(&Problem::survey(script.as_bytes(), None).unwrap())) {
            Verdict::Invalid(error) if error.kind() == ErrorKind::OtherProblem => false,
            Verdict::Invalid(error) if error.kind() == ErrorKind::Proof => true,
            Verdict::Valid(_) => true,
            other => panic!("the claim is not well-formed: {other:?}"),
        }
    }
}
