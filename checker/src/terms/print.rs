//! Terms as SMT-LIB text, of a length in proportion to the number of distinct subterms, and in short for messages.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use maxdiff_certs::{Op, SortId};

use super::operators::name_of;
use super::{Kind, Symbol, Term, Terms};
use crate::error::Result;

/// The reserved words of SMT-LIB, commands included, and the words that cvc5 takes for its own commands.
const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL let match NUMERAL par STRING assert check-sat \
    check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort define-fun \
    define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info get-model get-option \
    get-proof get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions set-info set-logic \
    set-option lambda declare-sort-parameter define-const declare-codatatype declare-codatatypes declare-heap \
    declare-pool declare-oracle-fun block-model block-model-values find-synth find-synth-next get-abduct \
    get-abduct-next get-difficulty get-interpolant get-interpolant-next get-learned-literals get-model-domain-elements \
    get-qe get-qe-disjunct get-timeout-core get-timeout-core-assuming get-unsat-core-lemmas include simplify";

pub(crate) fn is_symbol_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c)
}

/// A symbol, between bars if it could otherwise be read as something else.
pub(crate) fn quote(name: &str) -> Cow<'_, str> {
    let is_simple = name.chars().all(is_symbol_character);
    let is_like_a_number = name.strip_prefix('-').unwrap_or(name).starts_with(|c: char| c.is_ascii_digit());
    let is_reserved = name.is_empty() || (RESERVED.contains(name) && RESERVED.split(' ').any(|word| word == name));
    if is_simple && !is_like_a_number && !is_reserved { name.into() } else { format!("|{name}|").into() }
}

fn numeral(text: &str, point: &str) -> String {
    match (text.strip_prefix('-'), text.split_once('/')) {
        (Some(magnitude), _) => format!("(- {})", numeral(magnitude, point)),
        (None, Some((numerator, denominator))) => format!("(/ {numerator}.0 {denominator}.0)"),
        (None, None) => format!("{text}{point}"),
    }
}

impl Terms {
    pub(super) fn sketch_sorts(&self, sorts: &[SortId]) -> String {
        Vec::from_iter(sorts.iter().take(10).map(|&sort| self.sorts.text(sort))).join(" ")
    }

    /// The top of a term, for a message.
    pub(crate) fn sketch(&self, term: Term) -> String {
        let elided = |&arg: &Term| match self.args(arg) {
            [] => format!(" {}", self.head(self.op(arg))),
            _ => format!(" ({} ...)", self.head(self.op(arg))),
        };
        let (head, args) = (self.head(self.op(term)), self.args(term));
        let (shown, more) = (args.iter().take(4).map(elided), if args.len() > 4 { " ..." } else { "" });
        if args.is_empty() { head.into_owned() } else { format!("({head}{}{more})", shown.collect::<String>()) }
    }

    /// An operator in SMT-LIB.
    pub(crate) fn head(&self, op: &Op) -> Cow<'_, str> {
        match op {
            Op::Apply(f) => match self.symbol(*f) {
                Symbol { name, kind: Kind::Word(_), .. } => name.into(),
                Symbol { name, kind: Kind::Free | Kind::Parameter, .. } => quote(name),
                member => self.member_text(member).into(),
            },
            Op::Int(text) => numeral(text, "").into(),
            Op::Real(text) => numeral(text, ".0").into(),
            Op::IteratedDiff(n) => format!("(_ diff {n})").into(),
            Op::Const(sort) => format!("(as const {})", self.sorts.text(*sort)).into(),
            Op::Empty(sort) => format!("(as empty {})", self.sorts.text(*sort)).into(),
            Op::Undef(sort) => format!("(as undef {})", self.sorts.text(*sort)).into(),
            Op::Divisible => "divisible".into(),
            _ => name_of(op).unwrap_or("a diff name").into(),
        }
    }
}

pub(crate) struct Printer<'a> {
    terms: &'a Terms,
    /// The names of the symbols, which no `let` may bind.
    taken: HashSet<&'a str>,
}

enum Piece {
    Term(Term),
    Text(&'static str),
}

impl<'a> Printer<'a> {
    pub(crate) fn new(terms: &'a Terms) -> Self {
        Self { terms, taken: terms.symbols.iter().map(|symbol| symbol.name.as_str()).collect() }
    }

    /// `root`, with a `let` for each application that it has more than once.
    pub(crate) fn print(&self, root: Term) -> Result<String> {
        let subterms = self.terms.subterms(&[root])?;
        let mut uses: HashMap<Term, usize> = HashMap::default();
        for &arg in subterms.iter().flat_map(|&term| self.terms.args(term)) {
            *uses.entry(arg).or_default() += 1;
        }
        let (mut text, mut bound, mut count) = (String::new(), HashMap::default(), 0);
        for &term in subterms.iter().filter(|&term| uses.get(term) > Some(&1) && !self.terms.args(*term).is_empty()) {
            let name = loop {
                count += 1;
                self.terms.budget.spend(16)?;
                match format!("t!{count}") {
                    name if self.taken.contains(name.as_str()) => {}
                    name => break name,
                }
            };
            text.extend(["(let ((", &name, " "]);
            self.write(term, &bound, &mut text)?;
            text.push_str(")) ");
            bound.insert(term, name);
        }
        self.write(root, &bound, &mut text)?;
        Ok(text + &")".repeat(bound.len()))
    }

    fn write(&self, root: Term, bound: &HashMap<Term, String>, text: &mut String) -> Result<()> {
        let terms = self.terms;
        let mut pending = vec![Piece::Term(root)];
        while let Some(piece) = pending.pop() {
            let word: Cow<str> = match piece {
                Piece::Text(word) => word.into(),
                Piece::Term(term) if bound.contains_key(&term) => bound[&term].as_str().into(),
                Piece::Term(term) => match (terms.op(term), terms.args(term)) {
                    (op, []) if !matches!(op, Op::And | Op::Or) => terms.head(op),
                    (Op::Divisible, &[arg, k]) => {
                        pending.extend([Piece::Text(")"), Piece::Term(arg)]);
                        format!("((_ divisible {}) ", terms.head(terms.op(k))).into()
                    }
                    (op, args) => {
                        pending.push(Piece::Text(")"));
                        pending.extend(args.iter().rev().flat_map(|&arg| [Piece::Term(arg), Piece::Text(" ")]));
                        text.push('(');
                        terms.head(op)
                    }
                },
            };
            terms.budget.keep(2 * word.len())?;
            text.push_str(&word);
        }
        Ok(())
    }
}
