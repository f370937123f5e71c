//! What a numeral or the application of a name stands for: chains, coercions and definitions end here.

use dashu_ratio::RBig;
use maxdiff_certs::{Op, SortId};

use super::datatypes::specialise;
use super::reader::Reader;
use super::scope::{Meaning, Space};
use super::sexp::Sexp;
use super::term::Locals;
use super::words;
use crate::error::{Result, refuse, require};
use crate::limits;
use crate::terms::numbers::is_digits;
use crate::terms::operators::named;
use crate::terms::sorts::{ARRAY, INT, REAL};
use crate::terms::{Kind, Symbol, Term, Terms, term};

fn is_number(word: &str) -> bool {
    word.splitn(2, '.').all(is_digits)
}

impl Reader<'_> {
    pub(super) fn atom(&mut self, atom: Sexp, locals: &Locals) -> Result<Term> {
        if is_number(atom.word()) {
            return self.number(atom.word());
        }
        if atom.word().starts_with('#') {
            return words::literal(&mut self.terms, atom.word());
        }
        let term = self.apply_name(atom, Vec::new(), None, locals)?;
        require!(!matches!(atom.symbol()?, "and" | "or"), Script, "{} needs arguments", atom.word());
        Ok(term)
    }

    fn number(&mut self, word: &str) -> Result<Term> {
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        limits::NUMERAL_DIGITS.admit(whole.len() + fraction.len())?;
        let value = self.terms.budget.number(&format!("{whole}{fraction}/1{}", "0".repeat(fraction.len())))?;
        let is_real = !fraction.is_empty() || self.logic().has_real_numerals();
        self.terms.numeral(&value, if is_real { REAL } else { INT })
    }

    pub(super) fn application(&mut self, head: Sexp, mut args: Vec<Term>, locals: &Locals) -> Result<Term> {
        if !head.is_list() {
            return self.apply_name(head, args, None, locals);
        }
        let [keyword, symbol, ref rest @ ..] = head.items()?[..] else { refuse!(Script, "unknown kind of function") };
        let op = match (keyword.word(), symbol.symbol()?, rest, self.terms.is_maxdiff()) {
            ("_", "diff", [n], _) => Op::IteratedDiff(n.count()?.try_into().unwrap_or(u32::MAX)),
            ("_", "divisible", [k], _) if is_digits(k.word()) => {
                limits::NUMERAL_DIGITS.admit(k.word().len())?;
                args.push(self.terms.numeral(&self.terms.budget.number(k.word())?, INT)?);
                Op::Divisible
            }
            ("_", "is", [constructor], _) => return self.test(constructor.symbol()?, args),
            ("_", "update" | "update-field", [selector], _) => return self.update(selector.symbol()?, args),
            ("_", name, ..) => return words::indexed(&mut self.terms, name, rest, args),
            ("as", "empty", &[sort], true) => Op::Empty(self.sort(sort)?),
            ("as", "undef", &[sort], true) => Op::Undef(self.sort(sort)?),
            ("as", "const", &[sort], false) => {
                let sort = self.sort(sort)?;
                let element = self.terms.sorts.array(sort)?.1;
                coerce_each(&mut self.terms, &mut args, [element])?;
                Op::Const(sort)
            }
            ("as", name, &[sort], _) => {
                let sort = self.sort(sort)?;
                let term = self.apply_name(symbol, args, Some(sort), locals)?;
                require!(self.terms.sort(term) == sort, Term, "{name} is not of sort {}", self.terms.sorts.text(sort));
                return Ok(term);
            }
            (keyword, name, ..) => refuse!(Script, "unknown function ({keyword} {name} ...)"),
        };
        self.terms.apply(op, args)
    }

    fn apply_name(&mut self, head: Sexp, mut args: Vec<Term>, sort: Option<SortId>, locals: &Locals) -> Result<Term> {
        let name = head.symbol()?;
        // A user's constant of one of these names leaves the function of that name to the theory.
        let past_constants = matches!(name, "len" | "diff") && !args.is_empty();
        let local = locals.get(name).and_then(|values| values.last());
        self.examine_symbol(head, local.is_some(), !args.is_empty())?;
        if let Some(&value) = local.filter(|_| !past_constants) {
            require!(args.is_empty(), Term, "{name} takes no arguments");
            return Ok(value);
        }
        self.examine_use(Space::Functions, name)?;
        let terms = &mut self.terms;
        let meaning = self.scope.get(Space::Functions, name)?.filter(|meaning| match meaning {
            Meaning::Declared(f) if past_constants => !terms.symbol(*f).parameters.is_empty(),
            Meaning::Defined(parameters, _) if past_constants => !parameters.is_empty(),
            _ => true,
        });
        match meaning {
            Some(_) if local.is_some() => refuse!(Term, "a binder hides the function {name}"),
            Some(&Meaning::Declared(f)) => {
                let sorts: Vec<SortId> = terms.symbol(f).parameters.iter().take(args.len()).copied().collect();
                coerce_each(terms, &mut args, sorts)?;
                match terms.symbol(f) {
                    Symbol { kind: Kind::Free, .. } => terms.apply(Op::Apply(f), args),
                    Symbol { kind: Kind::Selector(_), .. } if args.len() == 1 => self.select(name, args[0]),
                    member => specialise(terms, member.clone(), args, sort),
                }
            }
            Some(Meaning::Defined(parameters, body)) => {
                expand(terms, parameters, *body, args).map_err(|error| error.at(name))
            }
            _ => match (self.axd_operator(name)?, name.strip_prefix('-')) {
                (Some((op, element)), _) => {
                    let fits = |&a: &Term| self.terms.sorts.array(self.terms.sort(a)).is_ok_and(|a| a.1 == element);
                    require!(args.iter().all(fits), Term, "{name} is for arrays of another sort");
                    self.terms.apply(op, args)
                }
                (None, Some(magnitude)) if is_number(magnitude) && args.is_empty() => {
                    let magnitude = self.number(magnitude)?;
                    self.terms.apply(Op::Sub, vec![magnitude])
                }
                _ => match name.strip_prefix("is-") {
                    Some(constructor) if self.function(constructor)?.is_some() => self.test(constructor, args),
                    _ => builtin(&mut self.terms, name, args),
                },
            },
        }
    }

    /// The operator that `name` spells in AXDInterpolator's input, and the element sort in its suffix.
    pub(super) fn axd_operator(&mut self, name: &str) -> Result<Option<(Op, SortId)>> {
        let split = |prefix| Some((prefix, name.strip_prefix(prefix)?));
        let prefixes = ["diff", "length", "empty_array", "undefined"];
        let Some((prefix, suffix)) = self.axd.and_then(|_| prefixes.into_iter().find_map(split)) else {
            return Ok(None);
        };
        let sorts = &self.terms.sorts;
        self.terms.budget.spend(sorts.ids().map(|id| 8 + sorts.text(id).len()).sum())?;
        let Some(element) = sorts.ids().filter(|&id| sorts.suffix(id) == suffix).last() else { return Ok(None) };
        let op = match prefix {
            "diff" => Op::Diff,
            "length" => Op::Len,
            "undefined" => Op::Undef(element),
            _ => Op::Empty(self.terms.add_sort(ARRAY, vec![self.terms.index_sort(), element])?),
        };
        Ok(Some((op, element)))
    }
}

/// `term` as a Real if that is what `sort` asks for and it is an Int, and otherwise as it is.
pub(super) fn coerce(terms: &mut Terms, term: Term, sort: SortId) -> Result<Term> {
    match terms.op(term) {
        _ if (terms.sort(term), sort) != (INT, REAL) => Ok(term),
        Op::Int(text) => terms.apply(Op::Real(text.clone()), Vec::new()),
        _ => Ok(term!(terms, (ToReal term))),
    }
}

pub(super) fn coerce_each(terms: &mut Terms, args: &mut [Term], sorts: impl IntoIterator<Item = SortId>) -> Result<()> {
    args.iter_mut().zip(sorts).try_for_each(|(arg, sort)| coerce(terms, *arg, sort).map(|term| *arg = term))
}

/// Expects Real of all if one is Real.
pub(super) fn unify_numbers(terms: &mut Terms, args: &mut [Term]) -> Result<()> {
    let has_real = args.iter().any(|&arg| terms.sort(arg) == REAL);
    coerce_each(terms, args, std::iter::repeat(if has_real { REAL } else { INT }))
}

/// The body of a definition with `args` in place of its parameters.
fn expand(terms: &mut Terms, parameters: &[Term], body: Term, mut args: Vec<Term>) -> Result<Term> {
    require!(parameters.len() == args.len(), Term, "takes {} arguments", parameters.len());
    let sorts: Vec<SortId> = parameters.iter().map(|&parameter| terms.sort(parameter)).collect();
    coerce_each(terms, &mut args, sorts.iter().copied())?;
    require!(args.iter().map(|&arg| terms.sort(arg)).eq(sorts), Term, "an argument has the wrong sort");
    if args == parameters { Ok(body) } else { terms.substitute(body, parameters, &args) }
}

/// Z3's `rem`, which has the sign of the divisor.
fn remainder(terms: &mut Terms, args: Vec<Term>) -> Result<Term> {
    let divisor = args.get(1).and_then(|&k| terms.value(k));
    let Some(is_negative) = divisor.map(|k| *k < RBig::ZERO) else { refuse!(Term, "rem needs a constant divisor") };
    let modulus = terms.apply(Op::Mod, args)?;
    if is_negative { terms.apply(Op::Sub, vec![modulus]) } else { Ok(modulus) }
}

fn builtin(terms: &mut Terms, name: &str, mut args: Vec<Term>) -> Result<Term> {
    use Op::*;
    let op = match (name, named(name)) {
        ("implies", _) => &Implies,
        ("iff", _) => &Eq,
        ("rem", _) => return remainder(terms, args),
        ("distinct", _) if args.len() == 1 => return Ok(term!(terms, (True))),
        _ if words::ABBREVIATIONS.contains(&name) => return words::abbreviation(terms, name, &args),
        (_, Some(op)) => op,
        (_, None) => match crate::terms::words::named(name) {
            Some(op) => return words::chain(terms, op, args),
            None => refuse!(Script, "unknown symbol {name}"),
        },
    };
    match (op, &mut args[..]) {
        (Select | Store, [array, rest @ ..]) => {
            let (index, element) = terms.sorts.array(terms.sort(*array))?;
            coerce_each(terms, rest, [index, element])?;
        }
        (ToReal, &mut [arg]) if terms.sort(arg) == REAL => return Ok(arg),
        (RealDiv | ToInt | IsInt, args) => coerce_each(terms, args, std::iter::repeat(REAL))?,
        (_, args) => unify_numbers(terms, args)?,
    }
    let mut binary = |a: Term, b: Term| terms.apply(op.clone(), vec![a, b]);
    match (op, &args[..]) {
        (Eq | Le | Lt | Ge | Gt, [_, _, _, ..]) => {
            let links = args.windows(2).map(|pair| binary(pair[0], pair[1])).collect::<Result<_>>()?;
            terms.apply(And, links)
        }
        (Xor | Div | RealDiv, [first, rest @ ..]) if !rest.is_empty() => {
            rest.iter().try_fold(*first, |left, &right| binary(left, right))
        }
        (Implies, [rest @ .., last]) if !rest.is_empty() => {
            rest.iter().try_rfold(*last, |right, &left| binary(left, right))
        }
        _ => terms.apply(op.clone(), args),
    }
}
