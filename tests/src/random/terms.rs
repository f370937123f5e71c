//! Random terms of a given sort, within a logic's language.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::logic::{Arithmetic, Logic};
use super::words::WIDTHS;
use crate::sexp::{Sexp, atom, call, sexp};
use crate::signature::{Signature, numeral, word_sort, word_width};

pub(super) struct Terms {
    pub(super) rng: Rng,
    pub(super) logic: &'static Logic,
    pub(super) signature: Signature,
    /// The sorts that terms have, but for Bool. The parts of an array sort are among them.
    pub(super) sorts: Vec<Sexp>,
}

impl Terms {
    pub(super) fn new(mut rng: Rng, logic: &'static Logic) -> Self {
        let signature = Signature { maxdiff: logic.name.starts_with("QF_ARD"), ..Signature::default() };
        let widths = [(); 2].map(|()| if logic.scalars.contains(&"W") { WIDTHS[rng.usize(..WIDTHS.len())] } else { 0 });
        let sexp = |sort: &str| match sort {
            "W" => word_sort(widths[0]),
            "V" => word_sort(widths[1]),
            _ => sexp(sort),
        };
        let mut sorts: Vec<_> = logic.scalars.iter().map(|sort| sexp(sort)).collect();
        if !logic.indexes.is_empty() {
            let mut sort =
                sexp(if rng.u8(..7) == 0 { "Bool" } else { logic.scalars[rng.usize(..logic.scalars.len())] });
            for _ in 0..if rng.u8(..6) == 0 { 2 } else { 1 } {
                sort = call("Array", [sexp(logic.indexes[rng.usize(..logic.indexes.len())]), sort]);
            }
            sorts = sort.subterms().filter(|part| part.head() != "Bool").cloned().collect();
        }
        let mut terms = Self { rng, logic, signature, sorts };
        if logic.scalars.contains(&"D") {
            let plain = |sorts: &[&str]| {
                Vec::from_iter(sorts.iter().filter(|sort| !["B", "D"].contains(sort)).map(|it| sexp(it)))
            };
            terms.declare_datatypes(&plain(logic.scalars), &plain(logic.indexes));
            let held = terms.sorts.iter().cloned().chain([atom("D")]).flat_map(|sort| terms.signature.held(&sort));
            let held: BTreeSet<_> = held.filter(|sort| sort.head() != "Bool").collect();
            terms.sorts.extend(held);
        }
        terms
    }

    pub(super) fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    pub(super) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub(super) fn sort(&mut self, fits: impl Fn(&Sexp) -> bool) -> Option<Sexp> {
        self.rng.choice(self.sorts.iter().filter(|sort| fits(sort)).collect::<Vec<_>>()).cloned()
    }

    pub(super) fn fresh(&mut self, sort: &Sexp) -> Sexp {
        let prefix = match sort.head() {
            "Array" => "a",
            "Bool" => "p",
            "Int" => "x",
            "Real" => "r",
            "_" => "w",
            _ => "u",
        };
        self.signature.fresh(prefix, Vec::new(), sort.clone())
    }

    /// A symbol with this result, and with parameters or without. It is new only while there are few.
    fn symbol(&mut self, result: &Sexp, is_function: bool) -> Option<Sexp> {
        let symbols = self.signature.symbols.iter();
        let known = symbols.filter(|(_, (parameters, own))| own == result && parameters.is_empty() != is_function);
        let known: Vec<_> = known.map(|(name, _)| atom(name)).collect();
        let enough = if is_function { 1 } else { 3 };
        (known.len() >= enough || self.rng.usize(..enough) < known.len()).then(|| self.pick(&known))
    }

    pub(super) fn term(&mut self, sort: &Sexp, depth: u8) -> Sexp {
        if depth == 0 || self.chance(25) {
            return self.leaf(sort);
        }
        let depth = depth - 1;
        let has_datatypes = !self.signature.datatypes.is_empty();
        let compound = match self.rng.u8(..100) {
            _ if has_datatypes && self.chance(25) => self.selection(sort, depth),
            0..6 => Some(call("ite", [self.formula(depth), self.term(sort, depth), self.term(sort, depth)])),
            6..18 if self.logic.functions => Some(self.application(sort, depth)),
            18..48 => self.read(sort, depth),
            48..62 => self.difference(sort, depth),
            _ => None,
        };
        compound.unwrap_or_else(|| match sort.head() {
            "Bool" => self.formula(depth),
            "Int" if self.logic.scalars.contains(&"W") && self.chance(40) => match self.word_sort() {
                Some(word) => call(self.pick(&["ubv_to_int", "sbv_to_int"]), [self.term(&word, depth)]),
                None => self.leaf(sort),
            },
            "Int" | "Real" => self.arithmetic(sort, depth),
            "_" => self.word(sort, word_width(sort).expect("this is a word's sort"), depth),
            "Array" if !self.signature.maxdiff && self.chance(15) => {
                sexp(&format!("((as const {sort}) {})", self.term(&sort.args()[1], depth)))
            }
            "Array" => call("store", [sort, &sort.args()[0], &sort.args()[1]].map(|part| self.term(part, depth))),
            name if self.signature.datatypes.contains_key(name) => self.construction(sort, depth),
            _ => self.leaf(sort),
        })
    }

    fn leaf(&mut self, sort: &Sexp) -> Sexp {
        match sort.head() {
            "Int" | "Real" if self.chance(15) => self.number(sort),
            "_" if self.chance(15) => self.word_literal(sort, word_width(sort).expect("this is a word's sort")),
            "Bool" if self.chance(15) => atom(self.pick(&["true", "false"])),
            "Array" if self.signature.maxdiff && self.chance(8) => call("as", [atom("empty"), sort.clone()]),
            _ if self.signature.maxdiff && self.chance(4) => call("as", [atom("undef"), sort.clone()]),
            _ => self.symbol(sort, false).unwrap_or_else(|| self.fresh(sort)),
        }
    }

    fn number(&mut self, sort: &Sexp) -> Sexp {
        match self.rng.u8(..100) {
            _ if self.logic.arithmetic == Arithmetic::Order => numeral(0, sort),
            0..2 => numeral(self.pick(&[i64::MAX, -i64::MAX, 1 << 32, 1_000_003]), sort),
            2..25 if sort.head() == "Real" => sexp(self.pick(&["0.5", "2.25", "(/ 1.0 3.0)"])),
            _ => numeral(self.rng.i64(-2..5), sort),
        }
    }

    fn application(&mut self, sort: &Sexp, depth: u8) -> Sexp {
        let function = self.symbol(sort, true).unwrap_or_else(|| {
            let sorts = [&self.sorts[..], &self.sorts[..], &[atom("Bool")]].concat();
            let parameters = (0..self.rng.u8(1..3)).map(|_| self.pick(&sorts)).collect();
            self.signature.fresh("f", parameters, sort.clone())
        });
        let parameters = self.signature.symbols[function.head()].0.clone();
        call(function.head(), parameters.iter().map(|parameter| self.term(parameter, depth)))
    }

    fn read(&mut self, element: &Sexp, depth: u8) -> Option<Sexp> {
        let array = self.sort(|sort| sort.args().get(1) == Some(element))?;
        Some(call("select", [self.term(&array, depth), self.term(&array.args()[0], depth)]))
    }

    fn difference(&mut self, index: &Sexp, depth: u8) -> Option<Sexp> {
        let array = self.sort(|sort| sort.args().first() == Some(index))?;
        let (a, b) = (self.term(&array, depth), self.term(&array, depth));
        Some(match self.rng.u8(..10) {
            _ if !self.signature.maxdiff => call("@diff", [a, b]),
            0..3 => call("len", [a]),
            3..5 => sexp(&format!("((_ diff {}) {a} {b})", self.pick(&[1, 2, 2, 3]))),
            _ => call("diff", [a, b]),
        })
    }

    fn arithmetic(&mut self, sort: &Sexp, depth: u8) -> Sexp {
        let (term, is_int) = (self.term(sort, depth), sort.head() == "Int");
        let factor = numeral(self.pick(&[2, 2, 3, 3, 4, 5, 7, -1, -2, -3]), sort);
        let divisor = if self.chance(4) { numeral(0, sort) } else { factor.clone() };
        if self.logic.arithmetic == Arithmetic::Nonlinear && self.chance(40) {
            let op = self.pick(if is_int { &["*", "*", "*", "div", "mod"] } else { &["*", "*", "/"] });
            return call(op, [term, self.term(sort, depth)]);
        }
        let other = atom(if is_int { "Real" } else { "Int" });
        match (self.logic.arithmetic, self.rng.u8(..20)) {
            (Arithmetic::Order, _) => term,
            (Arithmetic::Difference, _) | (_, 0..3) => call(self.pick(&["+", "-"]), [term, self.number(sort)]),
            (_, 3..7) => call("*", [factor, term]),
            (_, 7..10) => call(if is_int { self.pick(&["div", "mod"]) } else { "/" }, [term, divisor]),
            (_, 10) => call(self.pick(&["-", "abs"]), [term]),
            (_, 11..15) if self.sorts.contains(&other) => {
                call(if is_int { "to_int" } else { "to_real" }, [self.term(&other, depth)])
            }
            _ => call(self.pick(&["+", "+", "-"]), [term, self.term(sort, depth)]),
        }
    }

    /// A formula whose terms are at most this deep.
    pub(super) fn formula(&mut self, depth: u8) -> Sexp {
        let sort = self.pick(&self.sorts.clone().into_iter().chain([atom("Bool")]).collect::<Vec<_>>());
        let is_linear = self.logic.arithmetic >= Arithmetic::Linear;
        let atom = match (sort.head(), self.rng.u8(..20)) {
            ("Bool", 0..14) if depth > 0 => {
                call(self.pick(&["or", "or", "and", "=>", "xor", "="]), [(); 2].map(|()| self.formula(depth - 1)))
            }
            ("Bool", _) => self.term(&sort, depth),
            ("Int", 0) if is_linear => {
                sexp(&format!("((_ divisible {}) {})", self.rng.u8(2..5), self.term(&sort, depth)))
            }
            ("Real", 0) if self.logic.scalars.contains(&"Int") => call("is_int", [self.term(&sort, depth)]),
            ("Int" | "Real", 0..12) => {
                call(self.pick(&["<", "<=", ">", ">="]), [(); 2].map(|()| self.term(&sort, depth)))
            }
            ("_", 0..12) => self.word_predicate(&sort, depth),
            (name, 0..7) if self.signature.datatypes.contains_key(name) => self.test(&sort, depth),
            (_, 19) => call("distinct", [(); 3].map(|()| self.term(&sort, depth))),
            _ => call("=", [(); 2].map(|()| self.term(&sort, depth))),
        };
        if self.chance(30) { call("not", [atom]) } else { atom }
    }
}
