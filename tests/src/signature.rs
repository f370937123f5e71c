//! Declarations, and the sorts of terms over them. Terms are well-sorted with no coercion: a `Real` has a point.

use std::collections::{BTreeMap, BTreeSet};

use crate::sexp::{Sexp, atom, sexp};

/// The operators of words whose result has the sort of their first argument.
const SAME_WIDTH: &str = "rotate_left rotate_right bvnot bvneg bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod \
    bvand bvor bvxor bvnand bvnor bvxnor bvshl bvlshr bvashr";

/// The free symbols of some formulas. Every sort that is not built in is free, and has no parameters.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// Whether arrays are the paper's rather than SMT-LIB's.
    pub maxdiff: bool,
    /// Each symbol's parameters and result.
    pub symbols: BTreeMap<String, (Vec<Sexp>, Sexp)>,
}

impl Signature {
    /// Declares a symbol whose name starts with `prefix`, and returns that name.
    pub fn fresh(&mut self, prefix: &str, parameters: Vec<Sexp>, result: Sexp) -> Sexp {
        let name = format!("{prefix}{}", self.symbols.len());
        self.symbols.insert(name.clone(), (parameters, result));
        atom(name)
    }

    /// The sort of a term.
    pub fn sort(&self, term: &Sexp) -> Sexp {
        let args = term.args();
        if let Some(sort) = self.sort_with_words(term) {
            return sort;
        }
        match term.head() {
            name if self.symbols.contains_key(name) => self.symbols[name].1.clone(),
            "as" if args.is_empty() => term.items()[2].clone(),
            "as" => term.items()[0].items()[2].clone(),
            "+" | "-" | "*" | "abs" | "store" => self.sort(&args[0]),
            "ite" => self.sort(&args[1]),
            "select" => self.sort(&args[0]).args()[1].clone(),
            "diff" | "@diff" | "len" => self.sort(&args[0]).args()[0].clone(),
            "_" if args.len() == 2 => self.sort(&args[0]).args()[0].clone(),
            "div" | "mod" | "to_int" => atom("Int"),
            "/" | "to_real" => atom("Real"),
            number if number.starts_with(|c: char| c.is_ascii_digit()) => {
                atom(if number.contains('.') { "Real" } else { "Int" })
            }
            _ => atom("Bool"),
        }
    }

    /// The sort of a word's literal, or of an operator of words that is no predicate.
    fn sort_with_words(&self, term: &Sexp) -> Option<Sexp> {
        let width = |position: usize| word_width(&self.sort(term.args().get(position)?));
        let (name, numbers) = indexes(term);
        Some(word_sort(match (name, &numbers[..]) {
            ("ubv_to_int" | "sbv_to_int" | "bv2nat", _) => return Some(atom("Int")),
            ("concat", _) => width(0)? + width(1)?,
            ("extract", [high, low]) => high - low + 1,
            ("zero_extend" | "sign_extend", [n]) => width(0)? + n,
            ("repeat", [n]) => width(0)? * n,
            ("int_to_bv" | "int2bv", &[width]) => width,
            ("bvcomp", _) => 1,
            _ if SAME_WIDTH.split(' ').any(|op| op == name) => width(0)?,
            _ => literal(term)?.1,
        }))
    }

    /// Every sort that the formulas use, with the parts of each.
    pub fn sorts<'a>(&self, formulas: impl IntoIterator<Item = &'a Sexp>) -> BTreeSet<Sexp> {
        let terms = formulas.into_iter().flat_map(Sexp::subterms);
        let sorts: BTreeSet<_> = terms.map(|term| self.sort(term)).collect();
        sorts.iter().flat_map(Sexp::subterms).cloned().collect()
    }

    /// The commands that declare the sorts and symbols that the formulas use, one to a line.
    pub fn declarations(&self, formulas: &[Sexp]) -> String {
        let used: BTreeSet<_> = formulas.iter().flat_map(Sexp::subterms).map(Sexp::head).collect();
        let is_free = |sort: &Sexp| !["Bool", "Int", "Real", "Array", "_"].contains(&sort.head());
        let sorts = self.sorts(formulas).into_iter().filter(is_free).map(|sort| format!("(declare-sort {sort} 0)\n"));
        let symbols = self.symbols.iter().filter(|(name, _)| used.contains(name.as_str()));
        let symbols = symbols.map(|(name, (parameters, result))| {
            format!("(declare-fun {name} {} {result})\n", Sexp::List(parameters.as_slice().into()))
        });
        sorts.chain(symbols).collect()
    }
}

/// `(_ BitVec width)`
pub fn word_sort(width: u32) -> Sexp {
    sexp(&format!("(_ BitVec {width})"))
}

/// The width, if this is the sort of a word.
pub fn word_width(sort: &Sexp) -> Option<u32> {
    let [_, name, width] = sort.items() else { return None };
    width.head().parse().ok().filter(|_| name.head() == "BitVec")
}

/// The name of a term's operator, and its indexes.
pub fn indexes(term: &Sexp) -> (&str, Vec<u32>) {
    match term.items().first().map_or(&[][..], Sexp::items) {
        [mark, name, rest @ ..] if mark.head() == "_" => {
            (name.head(), rest.iter().filter_map(|index| index.head().parse().ok()).collect())
        }
        _ => (term.head(), Vec::new()),
    }
}

/// The lowest 127 bits and the width of a word's literal.
pub fn literal(term: &Sexp) -> Option<(i128, u32)> {
    let (digits, base, width) = match (term.head().split_at_checked(2), term.items()) {
        (Some(("#b", digits)), []) => (digits, 2, digits.len() as u32),
        (Some(("#x", digits)), []) => (digits, 16, 4 * digits.len() as u32),
        (_, [Sexp::Atom(mark), name, width]) if &**mark == "_" => {
            (name.head().strip_prefix("bv")?, 10, width.head().parse().ok()?)
        }
        _ => return None,
    };
    let append =
        |value: i128, digit: char| Some(value.wrapping_mul(base.into()).wrapping_add(digit.to_digit(base)?.into()));
    Some((digits.chars().try_fold(0, append)? & i128::MAX, width))
}

/// The numeral for `value`, of the sort `Int` or `Real`, or the word with its lowest bits.
pub fn numeral(value: i64, sort: &Sexp) -> Sexp {
    if let Some(width) = word_width(sort) {
        return sexp(&format!("(_ bv{} {width})", i128::from(value).rem_euclid(1 << width)));
    }
    let digits = atom(format!("{}{}", value.abs(), if sort.head() == "Real" { ".0" } else { "" }));
    if value < 0 { crate::sexp::call("-", [digits]) } else { digits }
}
