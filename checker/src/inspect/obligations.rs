//! Each implication as a plain SMT-LIB script, for any solver to refute.
//!
//! As in the Z3 method, arrays, words and datatypes are free sorts. Their operators, nonlinear arithmetic and division by
//! zero are free functions.
//! Every name is made up here, so none of the certificate's can clash with a solver's own.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use maxdiff_certs::{Op, SortId, Step};

use super::{decode, disjunction};
use crate::claim::{Claim, Obligation, names};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::rules;
use crate::terms::operators::is_core;
use crate::terms::sorts::{BOOL, INT, REAL};
use crate::terms::{Term, Terms, term};

/// A term whose text is longer than this gets a name, which keeps a script linear in size and shallow.
const INLINE: usize = 100;

/// For each implication, a script without quantifiers or array theory that is unsatisfiable if it follows from the
/// recorded instances. Nothing is verified.
///
/// # Errors
///
/// If the bytes cannot be decoded, or the terms, the claim or the instances are not well-formed.
pub fn obligations(certificate: &[u8]) -> Result<Vec<String>, Error> {
    let budget = Budget::for_input(certificate.len());
    let document = decode(certificate)?;
    let certificate = &document.certificate;
    let terms = &mut Terms::new(certificate.theory, budget);
    let claim = Claim::load(&document, terms)?;
    let mut scripts = Vec::new();
    let (premises_title, goal_title) = match names(&certificate.claim).0 {
        "interpolants" => ("the partition, and the interpolants of its children", "the negated interpolant"),
        "satisfiable" => ("the uses of the definitions", "the negated assertions"),
        "model" => ("the invariants, unfolded and folded", "the negated clause"),
        "derivation" => ("the clause, its values and earlier facts", "the negated fact"),
        _ => ("the assertions", "the negated goal"),
    };
    for (position, Obligation { premises, goal, proof: implication }) in claim.obligations.iter().enumerate() {
        let instances = rules::instances(terms, &claim.table, &implication.instances)?;
        let instances = instances.iter().map(|clause| disjunction(terms, clause)).collect::<Result<_>>()?;
        let goal = goal.map(|goal| Ok::<_, Error>(term!(terms, (Not goal)))).transpose()?;
        let sections = [
            ("the background", claim.background().to_vec()),
            (premises_title, premises.clone()),
            (if document.format == 1 { "instances of the array axioms" } else { "instances of the axioms" }, instances),
            (goal_title, Vec::from_iter(goal)),
        ];
        let mut linear = BTreeSet::new();
        for step in &implication.steps {
            if let Step::Congruence(left, right) = *step
                && let (Ok(left), Ok(right)) = (claim.table.term(left), claim.table.term(right))
                && terms.is_nonlinear(left) != terms.is_nonlinear(right)
            {
                linear.insert(if terms.is_nonlinear(left) { right } else { left });
            }
        }
        let script = Script { terms, sorts: BTreeSet::new(), functions: HashMap::default(), lines: String::new() };
        let text = script.write(&sections, &linear)?;
        terms.budget.keep(text.len())?;
        let is_single = matches!(names(&certificate.claim).0, "satisfiable" | "unsatisfiable");
        let place = if is_single { String::new() } else { format!(" at {}", claim.place(position)) };
        scripts.push(format!("; The implication{place} holds if this is unsat.\n{text}"));
    }
    Ok(scripts)
}

struct Script<'a> {
    terms: &'a Terms,
    sorts: BTreeSet<u32>,
    /// The name of each free function, by its operator and the sorts of its arguments.
    functions: HashMap<(&'a Op, Vec<SortId>), String>,
    /// The declarations and definitions of functions.
    lines: String,
}

/// A simple symbol that resembles `text`, and that the number sets apart.
fn symbol(text: &str, number: usize) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut name = words.collect::<Vec<_>>().join("_");
    name.truncate(40);
    let prefix = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "_" };
    format!("{prefix}{name}!{number}")
}

impl Script<'_> {
    /// Of each of the `linear` terms it says that the free function for its operator has its value.
    fn write(mut self, sections: &[(&str, Vec<Term>)], linear: &BTreeSet<Term>) -> Result<String> {
        let roots: Vec<Term> = sections.iter().flat_map(|section| &section.1).chain(linear).copied().collect();
        let (mut texts, mut sorts) = (HashMap::<Term, String>::default(), HashSet::default());
        for term in self.terms.subterms(&roots)? {
            sorts.insert(self.terms.sort(term));
            let args: Vec<&str> = self.terms.args(term).iter().map(|arg| texts[arg].as_str()).collect();
            let mut text = self.application(term, &args);
            self.terms.budget.spend(text.len() / 16)?;
            if text.len() > INLINE && self.terms.value(term).is_none() {
                let (name, sort) = (format!("t.{}", term.index()), self.sort(self.terms.sort(term)));
                self.lines += &format!("(define-fun {name} () {sort} {text})\n");
                text = name;
            }
            texts.insert(term, text);
        }
        let mut links = String::new();
        for &term in linear.iter().filter(|&&term| !self.terms.args(term).is_empty()) {
            let args: Vec<&str> = self.terms.args(term).iter().map(|arg| texts[arg].as_str()).collect();
            links += &format!("(assert (= ({} {}) {}))\n", self.function(term), args.join(" "), texts[&term]);
        }
        let logic = match (sorts.contains(&INT), sorts.contains(&REAL)) {
            (false, false) => "QF_UF",
            (true, false) => "QF_UFLIA",
            (false, true) => "QF_UFLRA",
            (true, true) => "QF_UFLIRA",
        };
        let mut script = format!("(set-logic {logic})\n");
        for id in self.sorts.clone() {
            script += &format!("(declare-sort {} 0)\n", self.sort(SortId(id)));
        }
        script += &self.lines;
        for (title, formulas) in sections.iter().filter(|section| !section.1.is_empty()) {
            script += &format!("; {title}\n");
            script.extend(formulas.iter().map(|formula| format!("(assert {})\n", texts[formula])));
        }
        if !links.is_empty() {
            script += &format!("; the free functions of nonlinear arithmetic, where it is linear\n{links}");
        }
        Ok(script + "(check-sat)\n")
    }

    fn sort(&mut self, id: SortId) -> String {
        if matches!(id, BOOL | INT | REAL) {
            return self.terms.sorts.text(id).to_owned();
        }
        self.sorts.insert(id.0);
        symbol(self.terms.sorts.text(id), id.0 as usize)
    }

    /// The text of a term, given those of its arguments.
    fn application(&mut self, term: Term, args: &[&str]) -> String {
        use Op::*;
        let terms = self.terms;
        if let Some(value) = terms.value(term) {
            let numeral = if terms.sort(term) == INT { Int(value.to_string()) } else { Real(value.to_string()) };
            return terms.head(&numeral).into_owned();
        }
        let head = match (terms.op(term), args) {
            _ if terms.is_opaque(term) => self.function(term),
            (And, []) => "true".to_owned(),
            (Or, []) => "false".to_owned(),
            (And | Or | Add | Mul, [only]) => return (*only).to_owned(),
            (Divisible, [a, k]) => return format!("(= (mod {a} {k}) 0)"),
            (Abs, [a]) => return format!("(ite (< {a} (- {a})) (- {a}) {a})"),
            (op @ (Add | Sub | Mul | RealDiv | Div | Mod | ToReal | ToInt | IsInt | Le | Lt | Ge | Gt), _) => {
                terms.head(op).into_owned()
            }
            (op, _) if is_core(op) => terms.head(op).into_owned(),
            _ => self.function(term),
        };
        if args.is_empty() { head } else { format!("({head} {})", args.join(" ")) }
    }

    /// The free function that stands for a term's operator, declared at its first use.
    fn function(&mut self, term: Term) -> String {
        let terms = self.terms;
        let key = (terms.op(term), terms.args(term).iter().map(|&arg| terms.sort(arg)).collect::<Vec<_>>());
        if let Some(name) = self.functions.get(&key) {
            return name.clone();
        }
        let name = symbol(&terms.head(key.0), self.functions.len());
        let domain: Vec<String> = key.1.iter().map(|&id| self.sort(id)).collect();
        let result = self.sort(terms.sort(term));
        self.lines += &format!("(declare-fun {name} ({}) {result})\n", domain.join(" "));
        self.functions.insert(key, name.clone());
        name
    }
}
