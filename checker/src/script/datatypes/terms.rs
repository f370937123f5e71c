//! Reads the applications of constructors, selectors and testers, and `match`.

use std::sync::Arc;

use maxdiff_certs::SortId;
use maxdiff_certs::format2::Datatype;

use crate::error::{Result, refuse, require};
use crate::script::functions::{coerce_each, unify_numbers};
use crate::script::reader::Reader;
use crate::script::scope::Space;
use crate::script::sexp::Sexp;
use crate::script::term::require_distinct;
use crate::terms::datatypes::{constructor, selector, tester};
use crate::terms::sorts::{Arguments, Head};
use crate::terms::{Kind, Symbol, Term, Terms, term};

/// One case of a `match`.
pub(in crate::script) struct Case<'a> {
    pub(in crate::script) names: Vec<&'a str>,
    pub(in crate::script) values: Vec<Term>,
    pub(in crate::script) body: Sexp<'a>,
}

impl<'a> Case<'a> {
    /// The wildcard `_` binds nothing.
    fn new(names: &[&'a str], values: Vec<Term>, body: Sexp<'a>) -> Result<Self> {
        let (names, values): (Vec<_>, _) = names.iter().copied().zip(values).filter(|binding| binding.0 != "_").unzip();
        require_distinct(&names).map(|()| Self { names, values, body })
    }
}

/// Applies a symbol whose sorts may have parameters. They are found from the result of a constructor if that is given,
/// and else from the arguments.
pub(in crate::script) fn specialise(
    terms: &mut Terms,
    mut symbol: Symbol,
    mut args: Vec<Term>,
    result: Option<SortId>,
) -> Result<Term> {
    let result = result.filter(|_| matches!(symbol.kind, Kind::Constructor(_)));
    let given = symbol.parameters.iter().copied().zip(args.iter().map(|&arg| terms.sort(arg)));
    let mut pending: Vec<_> = given.chain(result.map(|result| (symbol.result, result))).collect();
    // The result is met first. A sort that does not match is refused in the end, by the application.
    let mut arguments = Arguments::default();
    while let Some((pattern, sort)) = pending.pop() {
        terms.budget.spend(1)?;
        match terms.sorts.get(pattern) {
            (Head::Parameter(position), _) => _ = arguments.entry(*position).or_insert(sort),
            (_, patterns) => pending.extend(patterns.iter().copied().zip(terms.sorts.get(sort).1.iter().copied())),
        }
    }
    for sort in symbol.parameters.iter_mut().chain([&mut symbol.result]) {
        *sort = terms.instantiate(*sort, &arguments).map_err(|error| error.at(&symbol.name))?;
    }
    coerce_each(terms, &mut args, symbol.parameters.iter().copied().filter(|_| result.is_some()))?;
    terms.call(symbol, args)
}

impl<'a> Reader<'a> {
    /// The position of the constructor of this name in the datatype of `t`.
    fn position(&self, name: &str, t: Term) -> Result<Option<u32>> {
        let Some(symbol) = self.function(name)?.and_then(|meaning| meaning.symbol(&self.terms)) else {
            return Ok(None);
        };
        let is_own = self.terms.sorts.name(symbol.result) == self.terms.sorts.name(self.terms.sort(t));
        Ok(if let (true, Kind::Constructor(k)) = (is_own, &symbol.kind) { Some(*k) } else { None })
    }

    /// The datatype of `t`, and the positions of the constructor and of the field that has this selector.
    fn field(&self, name: &str, t: Term) -> Result<(Arc<Datatype>, u32, u32)> {
        self.function(name)?;
        if let Some(datatype) = self.datatype(self.terms.sort(t))? {
            for (constructor, k) in datatype.constructors.iter().zip(0..) {
                self.terms.budget.spend(1 + constructor.fields.len())?;
                if let Some(j) = constructor.fields.iter().position(|field| field.0 == name) {
                    return Ok((datatype.clone(), k, j as u32));
                }
            }
        }
        refuse!(Term, "{name} does not apply to ({})", self.terms.sorts.text(self.terms.sort(t)))
    }

    /// `(name t)`, where several datatypes may have a selector of that name.
    pub(in crate::script) fn select(&mut self, name: &str, t: Term) -> Result<Term> {
        let (datatype, k, j) = self.field(name, t)?;
        specialise(&mut self.terms, selector(&datatype, k, j)?, vec![t], None)
    }

    /// `((_ update name) t value)`, which is `(ite (is-C t) (C (s0 t) ... value ... (sm t)) t)`.
    pub(in crate::script) fn update(&mut self, name: &str, args: Vec<Term>) -> Result<Term> {
        let [t, value] = args[..] else { refuse!(Term, "update takes two arguments") };
        let ((datatype, k, updated), terms) = (self.field(name, t)?, &mut self.terms);
        let (constructor, sort, mut fields) = (constructor(&datatype, k)?, terms.sort(t), Vec::new());
        for j in 0..constructor.parameters.len() as u32 {
            fields.push(if j == updated {
                value
            } else {
                specialise(terms, selector(&datatype, k, j)?, vec![t], None)?
            });
        }
        let test = specialise(terms, tester(&datatype, k)?, vec![t], None)?;
        Ok(term!(terms, (Ite test { specialise(terms, constructor, fields, Some(sort))? } t)))
    }

    /// `((_ is name) args...)`
    pub(in crate::script) fn test(&mut self, name: &str, args: Vec<Term>) -> Result<Term> {
        let [t] = args[..] else { refuse!(Term, "a tester takes one argument") };
        let (Some(k), Some(datatype)) = (self.position(name, t)?, self.datatype(self.terms.sort(t))?) else {
            refuse!(Term, "{name} is no constructor of {}", self.terms.sorts.text(self.terms.sort(t)))
        };
        specialise(&mut self.terms, tester(&datatype, k)?, args, None)
    }

    /// The cases of `(match t list)`, and the conditions of those before the one that is taken if none of them is.
    pub(in crate::script) fn cases(&mut self, t: Term, list: Sexp<'a>) -> Result<(Vec<Case<'a>>, Vec<Term>)> {
        let Some(datatype) = self.datatype(self.terms.sort(t))? else { refuse!(Term, "match needs a datatype") };
        self.terms.budget.spend(datatype.constructors.len())?;
        let (mut cases, mut tests, mut is_covered) = (Vec::new(), Vec::new(), vec![false; datatype.constructors.len()]);
        for form in list.items()? {
            let [pattern, body] = form.items()?[..] else { refuse!(Script, "expected a pattern and a term") };
            let words = if pattern.is_list() { pattern.items()? } else { vec![pattern] };
            let words = words.into_iter().map(Sexp::symbol).collect::<Result<Vec<_>>>()?;
            let Some((&head, variables)) = words.split_first() else { refuse!(Script, "() is not a pattern") };
            let fits = |&k: &u32| datatype.constructors[k as usize].fields.len() == variables.len();
            let Some(k) = self.position(head, t)?.filter(fits) else {
                require!(!pattern.is_list(), Term, "{head} is no constructor of that sort with that many fields");
                self.examine_fresh(Space::Functions, head)?;
                cases.push(Case::new(&words, vec![t], body)?);
                tests.push(None);
                continue;
            };
            is_covered[k as usize] = true;
            let mut apply = |symbol: Result<Symbol>| specialise(&mut self.terms, symbol?, vec![t], None);
            tests.push(Some(apply(tester(&datatype, k))?));
            let values =
                (0..variables.len() as u32).map(|j| apply(selector(&datatype, k, j))).collect::<Result<_>>()?;
            cases.push(Case::new(variables, values, body)?);
        }
        require!(tests.contains(&None) || !is_covered.contains(&false), Term, "a constructor has no case");
        tests.pop();
        Ok((cases, tests.into_iter().map_while(|test| test).collect()))
    }

    /// `(ite test0 body0 (ite test1 body1 ... bodyn))`. Any bodies after that are dropped.
    pub(in crate::script) fn choose(&mut self, tests: &[Term], bodies: &mut [Term]) -> Result<Term> {
        let (terms, bodies) = (&mut self.terms, &mut bodies[..=tests.len()]);
        unify_numbers(terms, bodies)?;
        let mut cases = tests.iter().zip(bodies.iter());
        cases.try_rfold(bodies[tests.len()], |rest, (&test, &body)| Ok(term!(terms, (Ite test body rest))))
    }
}
