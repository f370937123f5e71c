//! Lists of formulas that contradict each other, for most choices of terms and sorts.
//!
//! `a b c` are arrays, `i j k l` their indexes and `v w` their elements. `x y z t` have one sort, `m n` are integers
//! and `r s` reals. `f` and `g` are functions. `A` and `E` are the sorts of arrays and elements.

use std::collections::BTreeMap;

use super::logic::Arithmetic;
use super::terms::Terms;
use super::words::{WORD_INDEXES, WORDS};
use crate::sexp::{Sexp, atom, parse};
use crate::signature::numeral;

const ARRAYS: &[&str] = &[
    "(= b (store a i v)) (= i j) (distinct (select b j) v)",
    "(= b (store a i v)) (distinct i j) (distinct (select a j) (select b j))",
    "(= b (store a i v)) (= (select a i) (select b i)) (distinct a b)",
    "(= b (store a i v)) (distinct j k) (distinct (select a j) (select b j)) (distinct (select a k) (select b k))",
    "(= b (store (store a i v) l w)) (distinct j k l) (distinct (select a j) (select b j))
     (distinct (select a k) (select b k))",
    "(= c (store (store a i v) (diff a b) w)) (distinct j k l) (distinct (select a j) (select c j))
     (distinct (select a k) (select c k)) (distinct (select a l) (select c l))",
    "(distinct i j) (distinct (store (store a i v) j w) (store (store a j w) i v))",
    "(= (store a i v) (store b i w)) (= (store a j v) (store b j w)) (distinct i j) (distinct a b)",
    "(= (store a i (select b i)) (store b i (select a i))) (distinct a b)",
    "(distinct (store (store a i (select a j)) j (select a i)) (store (store a j (select a i)) i (select a j)))",
    "(= b (store a i v)) (= c (store b i (select a i))) (distinct a c)",
    "(distinct a b) (= (select a (diff a b)) (select b (diff a b)))",
    "(= b (store a i v)) (distinct a b) (distinct i (diff a b))",
];

const ARRAY_ARGUMENTS: &[&str] = &[
    "(= b (store a i v)) (= v (select a i)) (distinct (f a) (f b))",
    "(= (store a i v) (store b j w)) (= (select a i) (select b i)) (= (select a j) (select b j))
     (distinct (f a) (f b))",
];

const CONSTANT_ARRAYS: &[&str] = &[
    "(= a ((as const A) v)) (distinct (select a i) (select a j))",
    "(= a (store ((as const A) v) i w)) (distinct j k l) (distinct (select a j) (select a k) (select a l))",
    "(= a (store ((as const A) v) i w)) (distinct j k) (distinct (select a j) v) (distinct (select a k) v)",
    "(= (store a i v) ((as const A) v)) (= (store a j w) ((as const A) w)) (distinct v w)",
    "(= a ((as const A) v)) (= b ((as const A) w)) (= (select a i) (select b j)) (distinct a b)",
];

const ORDERED_INDEXES: &[&str] = &[
    "(= b (store a i v)) (<= i k) (<= k j) (<= j i) (distinct (select b j) v)",
    "(= b (store (store a i v) j w)) (< i k) (<= j i) (distinct (select a k) (select b k))",
];

const MAXDIFF: &[&str] = &[
    "(< (diff a b) i) (<= i j) (distinct (select a j) (select b j))",
    "(< (diff a b) i) (< (diff b c) i) (<= i (diff a c))",
    "(distinct (diff a b) (diff b a))",
    "(= b (store a i v)) (< i (diff a b)) (< 0 (diff a b))",
    "(= b (store a i v)) (< 0 ((_ diff 2) a b))",
    "(= b (store (store a i v) j w)) (< 0 ((_ diff 3) a b))",
    "(< ((_ diff 2) a b) i) (< i j) (distinct (select a i) (select b i)) (distinct (select a j) (select b j))",
    "(= b (store a i v)) (< i j) (<= j 0) (distinct a b)",
    "(< i 0) (< j 0) (distinct (select a i) (select b j))",
    "(< (len a) i) (distinct (select a i) (as undef E))",
    "(< (len a) i) (< (len b) i) (<= i (diff a b))",
    "(= b (store a i v)) (<= i (len a)) (< (len a) (len b))",
    "(= (diff a b) 0) (= (select a 0) (select b 0)) (distinct a b)",
    "(= a (store (as empty A) i v)) (< 0 j) (< j (len a)) (distinct (select a j) (as undef E))",
    "(= b (store a i v)) (= (diff b c) j) (< (diff a c) j) (distinct i j)",
];

const INTEGER_MAXDIFF: &[&str] = &[
    "(<= (diff a b) i) (= c (store b i (select a i))) (= j (- i 1)) (< j (diff a c)) (< 0 i)",
    "(= b (store a (+ (len a) 1) v)) (distinct v (as undef E)) (distinct (len b) (+ (len a) 1))",
];

const EQUALITY: &[&str] = &[
    "(= x y) (= y z) (distinct (f x) (f z))",
    "(= (f (f (f x))) x) (= (f (f x)) x) (distinct (f x) x)",
    "(= x z) (= y t) (distinct (g (f x) y) (g (f z) t))",
    "(or (= x y) (= x z)) (= (f y) t) (= (f z) t) (distinct (f x) t)",
];

const ORDER: &[&str] = &[
    "(< x y) (<= y z) (< z t) (<= t x)",
    "(<= x y) (<= y z) (<= z x) (distinct x z)",
    "(or (< x y) (< x z)) (<= y t) (<= z t) (<= t x)",
];

const ORDER_AND_EQUALITY: &[&str] = &[
    "(<= x y) (<= y z) (<= z t) (<= t x) (< (f x) (f z))",
    "(<= x y) (<= y x) (<= (f x) z) (<= z (f y)) (< (f z) (f (f x)))",
];

const LINEAR: &[&str] = &[
    "(<= (+ x (* 2 y)) z) (<= z (* 3 t)) (< t x) (< t y)",
    "(= (+ x y) (* 2 z)) (< x z) (<= y t) (<= t z)",
    "(< (abs (- x y)) 1) (< (abs (- y z)) 1) (> (- x z) 2)",
];

const INTEGERS: &[&str] = &[
    "(= x (* 2 y)) (= x (+ (* 2 z) 1))",
    "(= (+ x (* 3 y)) t) (= (+ x (* 6 z) 2) t)",
    "(< (- 3) (+ x (* 6 y))) (<= (+ x (* 6 y)) 0) (< 0 (+ x (* 6 z))) (<= (+ x (* 6 z)) 3)",
    "(= (mod x 4) 1) (= y (+ x (* 2 z))) (= (mod y 2) 0)",
    "(<= x y) (< (div y 3) (div x 3))",
    "(< x y) (< y (+ x 3)) (< x z) (< z (+ x 3)) (< x t) (< t (+ x 3)) (distinct y z t)",
];

const INTEGERS_AND_EQUALITY: &[&str] = &[
    "(<= x (* 2 y)) (<= (* 2 y) t) (<= x (* 2 z)) (<= (* 2 z) t) (<= t (+ x 1)) (distinct (f y) (f z))",
    "(<= x y) (<= y (+ x 1)) (distinct (f y) (f x)) (distinct (f y) (f (+ x 1)))",
];

const MIXED: &[&str] = &[
    "(< (to_real m) r) (< r s) (<= s (to_real n)) (<= n m)",
    "(= r (to_real m)) (= s (+ r 0.5)) (is_int s)",
    "(<= r s) (< (to_int s) (to_int r))",
    "(< r (to_real m)) (< (to_real m) s) (<= (to_real n) r) (<= s (to_real (+ n 1)))",
];

const PRODUCTS: &[&str] = &[
    "(= y (* x x)) (< y 0)",
    "(> x 0) (< y 0) (= z (* x y)) (<= 0 z)",
    "(= z (* x y)) (= z 0) (distinct x 0) (distinct y 0)",
    "(= x 3) (= z (* x y)) (distinct z (+ y y y))",
    "(<= 2 x) (<= 3 y) (= z (* x y)) (< z 6)",
    "(<= 0 x) (<= x 2) (<= 0 y) (<= y 3) (> (* x y) 6)",
    "(= x z) (= t (* x y)) (distinct t (* y z))",
    "(< x y) (> z 0) (= t (* x z)) (<= (* z y) t)",
    "(= y (+ x 1)) (= t (* x z)) (distinct (* y z) (+ t z))",
    "(= t (* x (+ y z))) (distinct t (+ (* y x) (* x z)))",
    "(<= 0 x) (<= x y) (< (* y y) (* x x))",
];

const INTEGER_PRODUCTS: &[&str] = &[
    "(> x 0) (> y 0) (= z (* x y)) (< z x)",
    "(> y 0) (= z (mod x y)) (<= y z)",
    "(distinct y 0) (= z (div x y)) (= t (mod x y)) (distinct x (+ (* z y) t))",
    "(<= 0 x) (< x y) (distinct (div x y) 0)",
    "(< 1 x) (< 1 y) (= (* x y) 7)",
];

const REAL_PRODUCTS: &[&str] = &["(distinct y 0) (= z (/ x y)) (distinct (* z y) x)", "(< 0 x) (< x 1) (<= x (* x x))"];

/// One contradiction of the logic, at random terms.
pub(super) fn contradiction(terms: &mut Terms) -> Vec<Sexp> {
    let is_number = |sort: &Sexp| ["Int", "Real"].contains(&sort.head());
    if terms.logic.scalars.contains(&"D") && terms.logic.arithmetic != Arithmetic::Nonlinear && terms.chance(65) {
        let datatype = terms.sort(|sort| ["B", "C", "D"].contains(&sort.head())).expect("D is among the sorts");
        return terms.data_contradiction(&datatype);
    }
    let array = terms.sort(|sort| sort.head() == "Array");
    let word = if terms.logic.scalars.contains(&"W") && terms.chance(80) { terms.word_sort() } else { None };
    let scalar =
        word.or_else(|| terms.sort(is_number)).or_else(|| terms.sort(|_| true)).expect("every logic has a sort");
    let (logic, maxdiff, is_int) = (terms.logic, terms.signature.maxdiff, scalar.head() == "Int");
    let is_linear = logic.arithmetic >= Arithmetic::Linear && is_number(&scalar);
    let families = match &array {
        _ if logic.arithmetic == Arithmetic::Nonlinear && is_linear && terms.chance(70) => {
            vec![(PRODUCTS, true), (INTEGER_PRODUCTS, is_int), (REAL_PRODUCTS, !is_int)]
        }
        Some(array) if terms.chance(92) => vec![
            (ARRAYS, true),
            (ARRAY_ARGUMENTS, logic.functions),
            (CONSTANT_ARRAYS, !maxdiff),
            (ORDERED_INDEXES, is_number(&array.args()[0])),
            (WORD_INDEXES, array.args()[0].head() == "_"),
            (MAXDIFF, maxdiff),
            (INTEGER_MAXDIFF, ["QF_ARDIDL", "QF_ARDLIA"].contains(&logic.name)),
        ],
        _ => vec![
            (EQUALITY, logic.functions),
            (ORDER, is_number(&scalar)),
            (ORDER_AND_EQUALITY, is_number(&scalar) && logic.functions),
            (WORDS, scalar.head() == "_"),
            (LINEAR, is_linear),
            (INTEGERS, is_linear && is_int),
            (INTEGERS_AND_EQUALITY, is_linear && is_int && logic.functions),
            (MIXED, ["Int", "Real"].iter().all(|sort| terms.sorts.contains(&atom(sort)))),
        ],
    };
    let patterns: Vec<_> = families.into_iter().filter(|(_, fits)| *fits).flat_map(|(family, _)| family).collect();
    let Some(pattern) = terms.rng.choice(patterns) else { return Vec::new() };
    let array = array.unwrap_or(scalar.clone());
    let numbers = if pattern.contains("to_") {
        atom("Int")
    } else if pattern.contains(" a") {
        array.args()[0].clone()
    } else {
        scalar.clone()
    };
    let mut choice = Choice { terms, array, scalar, numbers, chosen: BTreeMap::new() };
    parse(pattern).expect("patterns are balanced").iter().map(|formula| choice.instantiate(formula)).collect()
}

/// What the letters of one pattern stand for.
struct Choice<'a> {
    terms: &'a mut Terms,
    array: Sexp,
    scalar: Sexp,
    /// The sort of the pattern's numerals.
    numbers: Sexp,
    chosen: BTreeMap<String, Sexp>,
}

impl Choice<'_> {
    fn instantiate(&mut self, pattern: &Sexp) -> Sexp {
        let name = pattern.head();
        if let Sexp::List(items) = pattern {
            let rest = if name == "_" && items[0] == atom("_") {
                items[1..].to_vec()
            } else {
                self.instantiate_all(&items[1..])
            };
            let head = match &items[0] {
                Sexp::Atom(_) if ["f", "g"].contains(&name) => self.function(name, &rest),
                head => self.instantiate(head),
            };
            return Sexp::List([head].into_iter().chain(rest).collect());
        }
        let sort = match name {
            "A" => return self.array.clone(),
            "E" => return self.array.args()[1].clone(),
            "diff" if !self.terms.signature.maxdiff => return atom("@diff"),
            "a" | "b" | "c" => self.array.clone(),
            "i" | "j" | "k" | "l" => self.array.args()[0].clone(),
            "v" | "w" => self.array.args()[1].clone(),
            "x" | "y" | "z" | "t" => self.scalar.clone(),
            "m" | "n" => atom("Int"),
            "r" | "s" => atom("Real"),
            _ => return name.parse().map_or(pattern.clone(), |value| numeral(value, &self.numbers)),
        };
        let terms = &mut *self.terms;
        let choose = || if terms.chance(75) { terms.fresh(&sort) } else { terms.term(&sort, 1) };
        self.chosen.entry(name.to_owned()).or_insert_with(choose).clone()
    }

    fn instantiate_all(&mut self, patterns: &[Sexp]) -> Vec<Sexp> {
        patterns.iter().map(|pattern| self.instantiate(pattern)).collect()
    }

    fn function(&mut self, name: &str, args: &[Sexp]) -> Sexp {
        let signature = &mut self.terms.signature;
        let parameters = args.iter().map(|arg| signature.sort(arg)).collect();
        self.chosen
            .entry(name.to_owned())
            .or_insert_with(|| signature.fresh("f", parameters, self.scalar.clone()))
            .clone()
    }
}
