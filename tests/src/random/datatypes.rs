//! Random datatypes, terms over them, and contradictions between them.

use super::terms::Terms;
use crate::sexp::{Sexp, atom, call, sexp};
use crate::signature::Constructor;

/// The most values that a contradiction counts.
const MOST_COUNTED: usize = 5;

fn tester(constructor: &Constructor, term: Sexp) -> Sexp {
    sexp(&format!("((_ is {}) {term})", constructor.name))
}

fn applied(name: &str, args: Vec<Sexp>) -> Sexp {
    if args.is_empty() { atom(name) } else { call(name, args) }
}

impl Terms {
    /// Declares `C`, which is finite and small, and then `B` and `D`, which may hold these sorts and each other.
    pub(super) fn declare_datatypes(&mut self, scalars: &[Sexp], indexes: &[Sexp]) {
        let mut earlier = vec![atom("Bool")];
        for name in ["C", "B", "D"] {
            let mut constructors = Vec::new();
            for k in 0..self.rng.usize(1..4) {
                // The first constructor has a value whatever the others have.
                let later = if k == 0 || name == "C" { Vec::new() } else { vec![atom(name), atom(name), atom("D")] };
                let sorts = if name == "C" { earlier.clone() } else { [&earlier, scalars, &later].concat() };
                let mut fields = Vec::new();
                for j in 0..if name == "C" { self.rng.usize(..4) / 3 } else { self.rng.usize(..3) } {
                    let mut sort = self.pick(&sorts);
                    let may_recur = !self.signature.maxdiff && self.chance(40);
                    if name != "C" && !indexes.is_empty() && self.chance(25) && (may_recur || !self.may_recur(&sort)) {
                        sort = call("Array", [self.pick(indexes), sort]);
                    }
                    fields.push((format!("{}{k}_{j}", name.to_lowercase()), sort));
                }
                constructors.push(Constructor { name: format!("{name}{k}"), fields });
            }
            self.signature.datatypes.insert(name.to_owned(), constructors);
            earlier.push(atom(name));
        }
    }

    fn may_recur(&self, sort: &Sexp) -> bool {
        !self.signature.datatypes.contains_key(sort.head()) && ["B", "D"].contains(&sort.head())
            || self.signature.held(sort).contains(&atom("D"))
    }

    pub(super) fn constructor(&mut self, sort: &Sexp) -> Constructor {
        let constructors = self.signature.datatypes[sort.head()].clone();
        self.pick(&constructors)
    }

    /// A constructor of terms that are at most this deep.
    pub(super) fn construction(&mut self, sort: &Sexp, depth: u8) -> Sexp {
        let Constructor { name, fields } = self.constructor(sort);
        applied(&name, fields.iter().map(|field| self.term(&field.1, depth)).collect())
    }

    /// A selector whose result has this sort, if there is one.
    pub(super) fn selection(&mut self, result: &Sexp, depth: u8) -> Option<Sexp> {
        let members = self.signature.members().filter(|(sort, _)| self.sorts.contains(sort));
        let fields = members.flat_map(|(sort, it)| it.fields.iter().map(move |field| (sort.clone(), field.clone())));
        let fields: Vec<_> = fields.filter(|(_, field)| field.1 == *result).collect();
        let (sort, (selector, _)) = self.rng.choice(fields)?;
        Some(call(&selector, [self.term(&sort, depth)]))
    }

    pub(super) fn test(&mut self, sort: &Sexp, depth: u8) -> Sexp {
        tester(&self.constructor(sort), self.term(sort, depth))
    }

    fn some(&mut self, sort: &Sexp) -> Sexp {
        if self.chance(80) { self.fresh(sort) } else { self.term(sort, 1) }
    }

    /// That two terms differ, or that a function tells them apart.
    fn apart(&mut self, a: Sexp, b: Sexp) -> Sexp {
        if !self.logic.functions || self.chance(70) {
            return call("distinct", [a, b]);
        }
        let function = self.signature.fresh("f", vec![self.signature.sort(&a)], atom("Bool"));
        call("xor", [a, b].map(|arg| call(function.head(), [arg])))
    }

    /// Formulas that contradict each other, for most datatypes.
    pub(super) fn data_contradiction(&mut self, sort: &Sexp) -> Vec<Sexp> {
        let (constructor, other) = (self.constructor(sort), self.constructor(sort));
        let ([x, y], fields) = ([(); 2].map(|()| self.some(sort)), &constructor.fields);
        let [left, right] = [(); 2].map(|()| fields.iter().map(|field| self.some(&field.1)).collect::<Vec<_>>());
        let is = |term: &Sexp, args: &[Sexp]| call("=", [term.clone(), applied(&constructor.name, args.to_vec())]);
        let (same, j) = (call("=", [x.clone(), y.clone()]), self.rng.usize(..fields.len().max(1)));
        let select = |j: usize, term: &Sexp| call(&fields[j].0, [term.clone()]);
        let kind = self.rng.u8(..12);
        let special = match kind {
            4..7 => self.cycle(sort, &x),
            7..10 => self.signature.values(sort, MOST_COUNTED).map(|values| self.counting(sort, values.len())),
            _ => None,
        };
        if let Some(formulas) = special {
            return formulas;
        }
        match kind {
            0 if !fields.is_empty() => {
                vec![is(&x, &left), is(&y, &right), same, self.apart(left[j].clone(), right[j].clone())]
            }
            1 if !fields.is_empty() => vec![is(&x, &left), same, self.apart(select(j, &y), left[j].clone())],
            2 if other.name != constructor.name => vec![is(&x, &left), same, tester(&other, y)],
            3 => {
                let deny =
                    |it: &Constructor| call("not", [tester(it, if self.rng.bool() { x.clone() } else { y.clone() })]);
                self.signature.datatypes[sort.head()].clone().iter().map(deny).chain([same]).collect()
            }
            _ => {
                let mut formulas = vec![tester(&constructor, x.clone()), tester(&constructor, y.clone())];
                for (j, field) in left.into_iter().enumerate() {
                    formulas.extend([&x, &y].map(|term| call("=", [select(j, term), field.clone()])));
                }
                formulas.into_iter().chain([self.apart(x, y)]).collect()
            }
        }
    }

    /// That `whole` is part of itself, if a short walk through its fields leads back to its sort.
    fn cycle(&mut self, sort: &Sexp, whole: &Sexp) -> Option<Vec<Sexp>> {
        let (mut formulas, mut outer) = (Vec::new(), whole.clone());
        for _ in 0..6 {
            let own = self.signature.sort(&outer);
            let inner = if let [index, element] = own.args() {
                let (index, inner) = (self.some(index), self.fresh(element));
                formulas.push(call("=", [call("select", [outer, index]), inner.clone()]));
                inner
            } else {
                let constructors = self.signature.datatypes[own.head()].clone();
                let ways = constructors.iter().flat_map(|it| (0..it.fields.len()).map(move |j| (it, j)));
                let ways: Vec<_> =
                    ways.filter(|(it, j)| self.signature.held(&it.fields[*j].1).contains(sort)).collect();
                let (constructor, j) = self.rng.choice(ways)?;
                let args: Vec<_> = constructor.fields.iter().map(|field| self.fresh(&field.1)).collect();
                if self.chance(50) {
                    formulas.push(call("=", [outer, applied(&constructor.name, args.clone())]));
                } else {
                    let field = call(&constructor.fields[j].0, [outer.clone()]);
                    formulas.extend([tester(constructor, outer), call("=", [field, args[j].clone()])]);
                }
                args[j].clone()
            };
            if self.signature.sort(&inner) == *sort && self.chance(60) {
                return Some(formulas.into_iter().chain([call("=", [inner, whole.clone()])]).collect());
            }
            outer = inner;
        }
        None
    }

    /// More different terms than a sort has values, or different arrays that agree at as many different indexes.
    fn counting(&mut self, sort: &Sexp, values: usize) -> Vec<Sexp> {
        let array = self.sort(|array| array.args().first() == Some(sort));
        let terms: Vec<_> = (0..values + usize::from(array.is_none())).map(|_| self.some(sort)).collect();
        let pairs = (0..terms.len()).flat_map(|i| (0..i).map(move |j| [i, j]));
        let mut formulas: Vec<_> = pairs.map(|pair| call("distinct", pair.map(|n| terms[n].clone()))).collect();
        if let Some(array) = array {
            let arrays = [(); 2].map(|()| self.some(&array));
            let agree = |index: &Sexp| call("=", arrays.clone().map(|array| call("select", [array, index.clone()])));
            formulas.extend(terms.iter().map(agree).chain([call("distinct", arrays.clone())]));
        }
        formulas
    }
}
