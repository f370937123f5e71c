//! A certificate's problem as a plain script, for other tools to compare with the source.

mod datatypes;
mod decision;
mod names;

use std::collections::BTreeSet;

use dashu_int::UBig;
use dashu_ratio::RBig;
use foldhash::HashMap;
use maxdiff_certs::format3::{self, Syntax};
use maxdiff_certs::{Op, SortId, Theory};

use super::{decode, theory_name};
use crate::claim::{Claim, Query, Statement};
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::terms::datatypes::{Datatypes, field_sorts};
use crate::terms::sorts::{BOOL, Head};
use crate::terms::{Kind, Symbol, Term, Terms};
use names::Names;

/// A term gets a definition if its text is longer than this and it is used twice, which keeps the script linear in size.
const LONG_IF_SHARED: usize = 60;
/// Any term gets one if its text is longer than this, which keeps the script shallow.
const LONG: usize = 2_000;

/// The problem that a certificate is about, as an SMT-LIB script. Nothing is verified.
///
/// # Errors
///
/// If the bytes cannot be decoded, or the terms or the claim are not well-formed.
pub fn query(certificate: &[u8]) -> Result<String, Error> {
    let document = decode(certificate)?;
    let terms = &mut Terms::new(document.certificate.theory, Budget::for_input(certificate.len()));
    let claim = Claim::load(&document, terms)?;
    let datatypes = &claim.table.datatypes;
    match (&claim.statement, &document.certificate.claim) {
        (Statement::Interpolation(interpolation), _) => {
            let mut script = Script::declare(terms, datatypes, &interpolation.query.formulas())?;
            script.ask_for_interpolants(&interpolation.query)?;
            Ok(script.finish("(set-option :produce-interpolants true)\n", "ALL"))
        }
        (Statement::Decision(decision), format3::Claim::Model { .. } | format3::Claim::Derivation { .. }) => {
            decision::clauses(terms, datatypes, decision)
        }
        (Statement::Decision(decision), _) => decision::assertions(terms, datatypes, decision),
    }
}

struct Script<'a> {
    terms: &'a Terms,
    names: Names<'a>,
    /// The text of each term that has been written.
    texts: HashMap<Term, String>,
    commands: String,
}

impl<'a> Script<'a> {
    /// Declares and defines all that these formulas need.
    fn declare(terms: &'a Terms, datatypes: &Datatypes, formulas: &[Term]) -> Result<Self> {
        let subterms = terms.subterms(formulas)?;
        let mut script = Self::with_sorts(terms, datatypes, &subterms)?;
        script.declare_symbols(subterms.iter().map(|&term| terms.op(term)), Syntax::Assertions)?;
        let uses = occurrences(terms, &subterms, formulas);
        for term in subterms {
            if let Some((name, text)) = script.spell(term, &uses)? {
                script.write(format!("(define-fun {name} () {} {text})", script.sort(terms.sort(term))))?;
            }
        }
        Ok(script)
    }

    /// A script that declares the sorts of these terms.
    fn with_sorts(terms: &'a Terms, datatypes: &Datatypes, subterms: &[Term]) -> Result<Self> {
        let mut script = Self { terms, names: Names::new(terms), texts: HashMap::default(), commands: String::new() };
        script.declare_sorts(datatypes, &used_sorts(terms, datatypes, subterms))?;
        Ok(script)
    }

    /// Declares the free symbols among some operators.
    fn declare_symbols<'o>(&mut self, operators: impl Iterator<Item = &'o Op>, syntax: Syntax) -> Result<()> {
        let applied = |op: &Op| if let Op::Apply(f) = *op { Some(f) } else { None };
        for f in operators.filter_map(applied).collect::<BTreeSet<_>>() {
            let Symbol { name, parameters, result, kind: Kind::Free } = self.terms.symbol(f) else { continue };
            let name = self.names.term(name);
            let domain = Vec::from_iter(parameters.iter().map(|&sort| self.sort(sort))).join(" ");
            self.write(match (syntax, *result) {
                (Syntax::Rules, BOOL) => format!("(declare-rel {name} ({domain}))"),
                _ => format!("(declare-fun {name} ({domain}) {})", self.sort(*result)),
            })?;
        }
        Ok(())
    }

    /// Finds a term's text, once its arguments have theirs. If that is long, returns it with the name that stands for it.
    fn spell(&mut self, term: Term, uses: &HashMap<Term, usize>) -> Result<Option<(String, String)>> {
        let text = self.application(term, uses);
        self.terms.budget.spend(text.len() / 16)?;
        if text.len() <= if uses[&term] > 1 { LONG_IF_SHARED } else { LONG } {
            self.texts.insert(term, text);
            return Ok(None);
        }
        let name = self.names.fresh("t");
        self.texts.insert(term, name.clone());
        Ok(Some((name, text)))
    }

    /// Asserts the formulas, and names the tree of partitions as SMTInterpol does.
    fn ask_for_interpolants(&mut self, query: &Query) -> Result<()> {
        for formula in &query.background {
            self.write(format!("(assert {})", self.texts[formula]))?;
        }
        let (mut partitions, mut starts, mut opened, mut closed) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (position, partition) in query.partitions.iter().enumerate() {
            let mut names = Vec::new();
            for formula in &partition.formulas {
                let name = self.names.fresh("P");
                self.write(format!("(assert (! {} :named {name}))", self.texts[formula]))?;
                names.push(name);
            }
            partitions.push(match &names[..] {
                [] => "(and)".to_owned(),
                [only] => only.clone(),
                _ => format!("(and {})", names.join(" ")),
            });
            starts.push(partition.children.first().map_or(position, |&child| starts[child as usize]));
            opened.push(0);
            closed.push(0);
            // The subtree of each child but the first stands in parentheses.
            for &child in partition.children.iter().skip(1) {
                opened[starts[child as usize]] += 1;
                closed[child as usize] += 1;
            }
        }
        let item = |k: usize| format!(" {}{}{}", "(".repeat(opened[k]), partitions[k], ")".repeat(closed[k]));
        self.write(format!("(check-sat)\n(get-interpolants{})", (0..partitions.len()).map(item).collect::<String>()))
    }

    fn finish(self, options: &str, logic: &str) -> String {
        let logic = if self.terms.is_maxdiff() { theory_name(self.terms.theory) } else { logic };
        format!("{}{options}(set-logic {logic})\n{}", self.names.comments(), self.commands)
    }

    fn write(&mut self, command: String) -> Result<()> {
        self.terms.budget.keep(2 * command.len())?;
        self.commands.extend([&command, "\n"]);
        Ok(())
    }

    fn sort(&self, id: SortId) -> String {
        self.applied_sort(id, self.terms.sorts.get(id).1.iter().map(|&arg| self.sort(arg)).collect())
    }

    /// The head of a sort with these arguments.
    fn applied_sort(&self, id: SortId, args: Vec<String>) -> String {
        match &self.terms.sorts.get(id).0 {
            Head::Builtin(name) => list((*name).to_owned(), &args),
            Head::Free(name) => list(self.names.sort(name, args.len()), &args),
            _ => self.terms.sorts.text(id).to_owned(),
        }
    }

    /// The text of a term, from those of its arguments. The text of one that is used once is needed no more.
    fn application(&mut self, term: Term, uses: &HashMap<Term, usize>) -> String {
        let terms = self.terms;
        let mut text = |arg: &Term| if uses[arg] > 1 { self.texts.get(arg).cloned() } else { self.texts.remove(arg) };
        let args: Vec<String> = terms.args(term).iter().map(|arg| text(arg).expect("arguments come first")).collect();
        let head = match (terms.op(term), &args[..]) {
            (Op::And, []) => "true".to_owned(),
            (Op::Or, []) => "false".to_owned(),
            (Op::Add | Op::Mul, [only]) => return only.clone(),
            (Op::Divisible, [arg, _]) => {
                return format!("((_ divisible {}) {arg})", terms.head(terms.op(terms.args(term)[1])));
            }
            (Op::Int(digits), _) if terms.theory == Theory::MaxdiffLra => {
                format!("(to_int {})", terms.head(&Op::Real(digits.clone())))
            }
            (op @ Op::Real(_), _) => terms.value(term).and_then(decimal).unwrap_or_else(|| terms.head(op).into_owned()),
            (&Op::Const(sort), _) => format!("(as const {})", self.sort(sort)),
            (&Op::Empty(sort), _) => format!("(as empty {})", self.sort(sort)),
            (&Op::Undef(sort), _) => format!("(as undef {})", self.sort(sort)),
            (&Op::Apply(f), _) => self.function(terms.symbol(f)),
            (op, _) => terms.head(op).into_owned(),
        };
        list(head, &args)
    }

    fn function(&self, symbol: &Symbol) -> String {
        let name = self.names.term(&symbol.name);
        match symbol.kind {
            Kind::Word(_) => symbol.name.clone(),
            Kind::Tester => format!("(_ is {name})"),
            _ if self.terms.needs_sort(symbol) => format!("(as {name} {})", self.sort(symbol.result)),
            _ => name,
        }
    }
}

fn list(head: String, args: &[String]) -> String {
    if args.is_empty() { head } else { format!("({head} {})", args.join(" ")) }
}

/// How often each subterm of some formulas is an argument, or one of those.
fn occurrences(terms: &Terms, subterms: &[Term], formulas: &[Term]) -> HashMap<Term, usize> {
    let mut uses: HashMap<Term, usize> = HashMap::default();
    for &used in subterms.iter().flat_map(|&term| terms.args(term)).chain(formulas) {
        *uses.entry(used).or_default() += 1;
    }
    uses
}

/// The sorts of these terms, and those that they are made of. Every datatype counts, since the claim depends on it.
fn used_sorts(terms: &Terms, datatypes: &Datatypes, subterms: &[Term]) -> Vec<SortId> {
    let fields = datatypes.values().flat_map(|datatype| &datatype.constructors).flat_map(field_sorts);
    let mut pending: Vec<SortId> = subterms.iter().map(|&term| terms.sort(term)).collect();
    pending.extend(fields.chain(datatypes.keys().copied()));
    let mut found = BTreeSet::new();
    while let Some(sort) = pending.pop() {
        if found.insert(sort.0) {
            pending.extend(&terms.sorts.get(sort).1);
        }
    }
    found.into_iter().map(SortId).collect()
}

/// A number as a script would have written it, if it is not negative and its decimal expansion ends.
fn decimal(value: &RBig) -> Option<String> {
    let mut rest = value.denominator().clone();
    let mut multiplicity = |prime: u8| rest.remove(&UBig::from(prime)).unwrap_or(0);
    let places = multiplicity(2).max(multiplicity(5)).max(1);
    if !rest.is_one() || *value < RBig::ZERO {
        return None;
    }
    let scaled = (value * RBig::from(UBig::from(10_u8).pow(places))).floor().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(scaled.len())) + &scaled;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Some(format!("{whole}.{fraction}"))
}
