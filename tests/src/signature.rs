//! Declarations, and the sorts of terms over them. Terms are well-sorted with no coercion: a `Real` has a point.

use std::collections::{BTreeMap, BTreeSet};

use crate::sexp::{Sexp, atom, call, sexp};

/// The operators of words whose result has the sort of their first argument.
const SAME_WIDTH: &str = "rotate_left rotate_right bvnot bvneg bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod \
    bvand bvor bvxor bvnand bvnor bvxnor bvshl bvlshr bvashr";

/// One form that a value of a datatype can have.
#[derive(Clone, Debug, PartialEq)]
pub struct Constructor {
    /// Unlike that of any symbol or selector.
    pub name: String,
    /// Each selector, and its sort.
    pub fields: Vec<(String, Sexp)>,
}

/// The symbols of some formulas. Every sort that is not built in is a datatype or else free, and has no parameters.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// Whether arrays are the paper's rather than SMT-LIB's.
    pub maxdiff: bool,
    /// Each symbol's parameters and result.
    pub symbols: BTreeMap<String, (Vec<Sexp>, Sexp)>,
    /// The constructors of each datatype.
    pub datatypes: BTreeMap<String, Vec<Constructor>>,
}

impl Signature {
    /// Declares a symbol whose name starts with `prefix`, and returns that name.
    pub fn fresh(&mut self, prefix: &str, parameters: Vec<Sexp>, result: Sexp) -> Sexp {
        let name = format!("{prefix}{}", self.symbols.len());
        self.symbols.insert(name.clone(), (parameters, result));
        atom(name)
    }

    /// Every constructor, with its datatype.
    pub fn members(&self) -> impl Iterator<Item = (Sexp, &Constructor)> {
        self.datatypes.iter().flat_map(|(name, constructors)| constructors.iter().map(move |it| (atom(name), it)))
    }

    /// The constructor of the selector with this name, and the position of its field.
    pub fn selector(&self, name: &str) -> Option<(&Constructor, usize)> {
        self.members().find_map(|(_, it)| Some((it, it.fields.iter().position(|field| field.0 == name)?)))
    }

    /// A sort, and those that its values can have inside.
    pub fn held(&self, sort: &Sexp) -> BTreeSet<Sexp> {
        let (mut held, mut pending) = (BTreeSet::new(), vec![sort]);
        while let Some(sort) = pending.pop() {
            if held.insert(sort.clone()) {
                let constructors = self.datatypes.get(sort.head()).into_iter().flatten();
                pending.extend(constructors.flat_map(|it| &it.fields).map(|field| &field.1).chain(sort.args()));
            }
        }
        held
    }

    /// A term for each value of a sort that is made of Booleans, words and datatypes, if there are at most so many.
    pub fn values(&self, sort: &Sexp, most: usize) -> Option<Vec<Sexp>> {
        let values = match (sort.head(), word_width(sort)) {
            ("Bool", _) => vec![atom("false"), atom("true")],
            (_, Some(width)) => (0..1 << width.min(16)).take(most + 1).map(|n| numeral(n, sort)).collect(),
            (name, _) => {
                let mut values = Vec::new();
                for Constructor { name, fields } in self.datatypes.get(name)? {
                    let mut tuples = vec![Vec::new()];
                    for (_, field) in fields {
                        let own = (!self.held(field).contains(sort)).then(|| self.values(field, most))??;
                        let extend = |tuple: Vec<Sexp>| {
                            own.iter().map(move |last| tuple.iter().chain([last]).cloned().collect())
                        };
                        tuples = tuples.into_iter().flat_map(extend).take(most + 1).collect();
                    }
                    values.extend(
                        tuples.into_iter().map(|args| if args.is_empty() { atom(name) } else { call(name, args) }),
                    );
                }
                values
            }
        };
        (values.len() <= most).then_some(values)
    }

    /// The sort of a term.
    pub fn sort(&self, term: &Sexp) -> Sexp {
        let args = term.args();
        if let Some(sort) = self.sort_with_words(term) {
            return sort;
        }
        if let Some((constructor, field)) = self.selector(term.head()) {
            return constructor.fields[field].1.clone();
        }
        if let Some((sort, _)) = self.members().find(|(_, constructor)| constructor.name == term.head()) {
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

    /// Every sort that the formulas use, with those that each holds.
    pub fn sorts<'a>(&self, formulas: impl IntoIterator<Item = &'a Sexp>) -> BTreeSet<Sexp> {
        let terms = formulas.into_iter().flat_map(Sexp::subterms);
        let sorts: BTreeSet<_> = terms.map(|term| self.sort(term)).collect();
        sorts.iter().flat_map(|sort| self.held(sort)).collect()
    }

    /// The commands that declare the sorts and symbols that the formulas use, one to a line.
    pub fn declarations(&self, formulas: &[Sexp]) -> String {
        let used: BTreeSet<_> = formulas.iter().flat_map(Sexp::subterms).map(Sexp::head).collect();
        let is_free = |sort: &Sexp| !["Bool", "Int", "Real", "Array", "_"].contains(&sort.head());
        let declared = self.sorts(formulas).into_iter().filter(is_free);
        let (mut datatypes, free): (Vec<_>, Vec<_>) =
            declared.partition(|sort| self.datatypes.contains_key(sort.head()));
        let sorts = free.into_iter().map(|sort| format!("(declare-sort {sort} 0)\n"));
        // Those that hold each other are declared together, after all others that they hold.
        datatypes.sort_by_cached_key(|sort| (self.held(sort).len(), self.held(sort)));
        let groups = datatypes.chunk_by(|a, b| self.held(a) == self.held(b));
        let sorts = sorts.chain(groups.map(|group| self.declare_datatypes(group)));
        let symbols = self.symbols.iter().filter(|(name, _)| used.contains(name.as_str()));
        let symbols = symbols.map(|(name, (parameters, result))| {
            format!("(declare-fun {name} {} {result})\n", Sexp::List(parameters.as_slice().into()))
        });
        sorts.chain(symbols).collect()
    }

    fn declare_datatypes(&self, sorts: &[Sexp]) -> String {
        let constructor =
            |it: &Constructor| call(&it.name, it.fields.iter().map(|(name, sort)| call(name, [sort.clone()])));
        let heads = sorts.iter().map(|sort| call(sort.head(), [atom("0")])).collect();
        let bodies = sorts.iter().map(|sort| Sexp::List(self.datatypes[sort.head()].iter().map(constructor).collect()));
        format!("(declare-datatypes {} {})\n", Sexp::List(heads), Sexp::List(bodies.collect()))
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
    if value < 0 { call("-", [digits]) } else { digits }
}
