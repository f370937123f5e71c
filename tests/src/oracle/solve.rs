//! Asks Z3, with its own theory of arrays, whether formulas are satisfiable.

use std::collections::BTreeSet;

use z3::{Params, SatResult, Tactic};

use super::{maxdiff, words};
use crate::sexp::{Sexp, atom, call};
use crate::signature::{Signature, indexes};

/// Z3 takes a few milliseconds for nearly all problems, and branches for ever on some that mix integers and reals.
/// This bounds its own count of steps, which does not depend on how busy the machine is.
const RESOURCE_LIMIT: u32 = 1_000_000;

/// Whether the conjunction of the formulas has a model, or `None` if Z3 gives up.
pub fn satisfiable(signature: &Signature, formulas: &[Sexp]) -> Option<bool> {
    let mut encoding = Encoding { signature: signature.clone(), ..Encoding::default() };
    let mut formulas: Vec<_> = formulas.iter().map(|formula| encoding.translate(formula)).collect();
    if signature.maxdiff {
        maxdiff::axiomatize(&mut encoding, &mut formulas);
    } else {
        for (a, b) in encoding.differences.clone() {
            formulas.push(encoding.extensionality(&a, &b));
        }
    }
    let (solver, mut params) = (Tactic::new("smt").solver(), Params::new());
    params.set_u32("rlimit", RESOURCE_LIMIT);
    solver.set_params(&params);
    let script = encoding.script(formulas);
    solver.from_string(script.as_str());
    // Z3 4.8 does not read every datatype that holds itself in an array.
    let recurs = |sort: &Sexp| sort.args().get(1).is_some_and(|element| signature.held(element).contains(sort));
    let fields = signature.members().flat_map(|(_, constructor)| &constructor.fields);
    if solver.get_assertions().is_empty() && fields.into_iter().any(|field| recurs(&field.1)) {
        return None;
    }
    assert!(!solver.get_assertions().is_empty(), "Z3 cannot read this:\n{script}");
    let result = solver.check();
    // Z3 may overlook that writes leave an index unwritten, if that is a word or of a datatype.
    let mut indexes = signature.datatypes.keys().map(String::as_str).chain(["(_ BitVec"]);
    if result == SatResult::Sat
        && indexes.any(|index| script.matches(&format!("(as const (Array {index} ")).count() > 1)
    {
        return None;
    }
    (result != SatResult::Unknown).then_some(result == SatResult::Sat)
}

/// Rewrites terms into what Z3 knows. The theories' other symbols become free ones.
#[derive(Default)]
pub(super) struct Encoding {
    pub(super) signature: Signature,
    /// The arguments of each `diff` or `@diff` so far.
    pub(super) differences: BTreeSet<(Sexp, Sexp)>,
    /// The terms that are known as `$0`, `$1` and so on. The rewriting copies subterms, so each gets a name.
    pub(super) named: Vec<Sexp>,
}

impl Encoding {
    fn script(self, formulas: Vec<Sexp>) -> String {
        let bindings: String =
            self.named.iter().enumerate().map(|(k, term)| format!("(let ((${k} {term}))\n")).collect();
        let mut commands = self.signature.declarations(&[&formulas[..], &self.named].concat());
        commands = commands.lines().filter(|line| !line.starts_with("(declare-fun $")).collect();
        let conjunction = call("and", [atom("true"), atom("true")].into_iter().chain(formulas));
        format!("{commands}\n(assert {bindings}{conjunction}{})", ")".repeat(self.named.len()))
    }

    pub(super) fn name(&mut self, term: Sexp) -> Sexp {
        if term.args().is_empty() {
            return term;
        }
        let position = self.named.iter().position(|known| *known == term).unwrap_or(self.named.len());
        let name = format!("${position}");
        if position == self.named.len() {
            self.signature.symbols.insert(name.clone(), (Vec::new(), self.signature.sort(&term)));
            self.named.push(term);
        }
        atom(name)
    }

    fn translate(&mut self, term: &Sexp) -> Sexp {
        let term = term.map_args(|arg| {
            let arg = self.translate(arg);
            self.name(arg)
        });
        if let Some(older) = words::for_older_z3(&self.signature, &term) {
            return older;
        }
        match (term.head(), term.args()) {
            ("diff" | "@diff", [a, b]) => self.diff(a, b),
            ("_", [dividend]) if indexes(&term).0 == "divisible" => {
                call("=", [call("mod", [dividend.clone(), term.items()[0].items()[2].clone()]), atom("0")])
            }
            // Not every release of Z3 reads these with fewer than two arguments.
            ("and" | "or" | "+" | "*", [only]) => only.clone(),
            ("and" | "or", []) => atom(if term.head() == "and" { "true" } else { "false" }),
            _ if self.signature.maxdiff => maxdiff::translate(self, term),
            _ => term,
        }
    }

    /// The free symbol that stands for a theory's symbol at a sort.
    pub(super) fn symbol(&mut self, name: &str, at: &Sexp, parameters: Vec<Sexp>, result: Sexp) -> String {
        let name = format!("|{name} {at}|");
        self.signature.symbols.insert(name.clone(), (parameters, result));
        name
    }

    pub(super) fn diff(&mut self, a: &Sexp, b: &Sexp) -> Sexp {
        self.differences.insert((a.clone(), b.clone()));
        let sort = self.signature.sort(a);
        call(&self.symbol("diff", &sort, vec![sort.clone(); 2], sort.args()[0].clone()), [a.clone(), b.clone()])
    }

    /// `a = b ∨ a[d] ≠ b[d]`
    pub(super) fn extensionality(&mut self, a: &Sexp, b: &Sexp) -> Sexp {
        let d = self.diff(a, b);
        let cells = [a, b].map(|array| call("select", [array.clone(), d.clone()]));
        call("or", [call("=", [a.clone(), b.clone()]), call("distinct", cells)])
    }
}
