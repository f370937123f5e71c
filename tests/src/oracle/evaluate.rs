//! Evaluates formulas in a printed model, straight from the definitions of the operators.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use dashu_base::{Abs, DivEuclid, RemEuclid};
use dashu_ratio::RBig;

use super::words::{self, Answer, Word};
use crate::sexp::{Sexp, atom, call};
use crate::signature::{Constructor, Signature, indexes};

/// The terms whose values the theory leaves open and `get-model` does not print: each `@diff`, each `undef`, and each
/// selector, which may meet another constructor.
pub fn open_terms(signature: &Signature, formulas: &[Sexp]) -> BTreeSet<Sexp> {
    let is_open = |term: &&Sexp| term.head() == "@diff" || signature.selector(term.head()).is_some();
    let sorts = signature.sorts(formulas).into_iter().filter(|_| signature.maxdiff);
    let undefs = sorts.map(|sort| call("as", [atom("undef"), sort]));
    formulas.iter().flat_map(Sexp::subterms).filter(is_open).cloned().chain(undefs).collect()
}

/// Confirms that the formulas hold, given the answers to `get-model` and to `get-value` of the [`open_terms`].
///
/// A model does not say how many elements a free sort has, so this tries infinitely many and then each small number.
/// Returns that number, if it had to be finite. The formulas have one free sort at most.
pub fn check_model(
    signature: &Signature,
    formulas: &[Sexp],
    model: &Sexp,
    open: &[Sexp],
) -> Result<Option<u32>, String> {
    let definitions = model.items().iter().map(|definition| (definition.items()[1].head(), definition)).collect();
    let text = format!("{model} {}", Sexp::List(open.into()));
    let mentioned = text.split("(as @").skip(1).filter_map(|rest| rest.split(' ').next()?.parse::<u32>().ok()).max();
    let open = open.iter().map(|pair| (&pair.items()[0], &pair.items()[1])).collect();
    let mut model = Model { signature, definitions, open, elements: None, witnesses: RefCell::default() };
    let Err(fault) = model.satisfies(formulas) else { return Ok(None) };
    let least = mentioned.map_or(1, |last| last + 1);
    let finite = (least..least + 3).find(|&elements| {
        model.elements = Some(elements);
        model.satisfies(formulas).is_ok()
    });
    finite.map(Some).ok_or(fault)
}

/// Canonical: equal values have the same structure.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Bool(bool),
    Number(RBig),
    Element(u32),
    Word(Word),
    Array(Box<Array>),
    /// A constructor, and its fields.
    Data(String, Vec<Value>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Array {
    sort: Sexp,
    default: Value,
    cells: BTreeMap<Value, Value>,
}

impl Array {
    fn read(&self, index: &Value) -> &Value {
        self.cells.get(index).unwrap_or(&self.default)
    }
}

type Bindings<'a> = BTreeMap<&'a str, Value>;
type Outcome<T = Value> = Result<T, String>;

struct Model<'a> {
    signature: &'a Signature,
    definitions: BTreeMap<&'a str, &'a Sexp>,
    open: BTreeMap<&'a Sexp, &'a Sexp>,
    /// How many elements the free sort has, if finitely many.
    elements: Option<u32>,
    /// The values so far of `@diff` and of the selectors, which must be functions.
    witnesses: RefCell<BTreeMap<(String, Vec<Value>), Value>>,
}

impl<'a> Model<'a> {
    fn satisfies(&self, formulas: &'a [Sexp]) -> Outcome<()> {
        self.witnesses.take();
        formulas.iter().try_for_each(|formula| match self.value(formula, &Bindings::new())? {
            Value::Bool(true) => Ok(()),
            _ => Err(format!("{formula} is false")),
        })
    }

    fn value(&self, term: &Sexp, bound: &Bindings) -> Outcome {
        let name = term.head();
        if let ("let", [bindings, body]) = (name, term.args()) {
            let mut inner = bound.clone();
            for binding in bindings.items() {
                inner.insert(binding.head(), self.value(&binding.items()[1], bound)?);
            }
            return self.value(body, &inner);
        }
        let args = term.args().iter().map(|arg| self.value(arg, bound)).collect::<Outcome<Vec<_>>>()?;
        if let Some(value) = with_words(term, &args) {
            return Ok(value);
        }
        let numbers: Vec<_> =
            args.iter().filter_map(|arg| if let Value::Number(number) = arg { Some(number) } else { None }).collect();
        let holds = |arg: &Value| *arg == Value::Bool(true);
        Ok(match (name, &args[..]) {
            _ if bound.contains_key(name) => bound[name].clone(),
            _ if self.definitions.contains_key(name) => self.apply(name, &args)?,
            _ if self.signature.members().any(|(_, it)| it.name == name) => Value::Data(name.to_owned(), args),
            ("_", [Value::Data(own, _)]) => Value::Bool(own == term.items()[0].items()[2].head()),
            (_, [Value::Data(own, fields)]) if name != "as" => match self.signature.selector(name) {
                Some((constructor, field)) if constructor.name == *own => fields[field].clone(),
                _ => self.chosen_value(term, &args)?,
            },
            ("true" | "false", []) => Value::Bool(name == "true"),
            ("not", [p]) => Value::Bool(!holds(p)),
            ("and", _) => Value::Bool(args.iter().all(holds)),
            ("or", _) => Value::Bool(args.iter().any(holds)),
            ("=>", [p, q]) => Value::Bool(!holds(p) || holds(q)),
            ("xor" | "distinct", _) => Value::Bool(BTreeSet::from_iter(&args).len() == args.len()),
            ("=", [x, y]) => Value::Bool(x == y),
            ("ite", [p, x, y]) => (if holds(p) { x } else { y }).clone(),
            ("<", [x, y]) => Value::Bool(x < y),
            ("<=", [x, y]) => Value::Bool(x <= y),
            (">", [x, y]) => Value::Bool(x > y),
            (">=", [x, y]) => Value::Bool(x >= y),
            ("is_int", [Value::Number(x)]) => Value::Bool(x.is_int()),
            ("_", [Value::Number(x)]) => Value::Bool((x / number(term.items()[0].items()[2].head())?).is_int()),
            ("/" | "div" | "mod", [x, Value::Number(y)]) if y.is_zero() => {
                self.apply(&format!("@{name}0"), std::slice::from_ref(x))?
            }
            ("select", [Value::Array(a), i]) => a.read(i).clone(),
            ("store", [Value::Array(a), i, e]) => self.store(a, i, e),
            ("as", []) => self.constant(term)?,
            ("as", [default]) => constant_array(&term.items()[0].items()[2], default.clone()),
            ("diff", [Value::Array(a), Value::Array(b)]) => diff(a, b, 1),
            ("_", [Value::Array(a), Value::Array(b)]) => {
                diff(a, b, term.items()[0].items()[2].head().parse().expect("the n of diff_n"))
            }
            ("len", [Value::Array(a)]) => a.cells.keys().next_back().cloned().unwrap_or(Value::Number(RBig::ZERO)),
            ("@diff", [Value::Array(a), Value::Array(b)]) => {
                let index = self.chosen_value(term, &args)?;
                if a != b && a.read(&index) == b.read(&index) {
                    return Err(format!("{term} breaks the axioms of @diff"));
                }
                index
            }
            _ => Value::Number(arithmetic(name, &numbers)?),
        })
    }

    fn apply(&self, name: &str, args: &[Value]) -> Outcome {
        let definition = self.definitions.get(name).ok_or(format!("the model does not define {name}"))?.items();
        let bound = definition[2].items().iter().map(Sexp::head).zip(args.iter().cloned()).collect();
        self.value(&definition[4], &bound)
    }

    fn open_value(&self, term: &Sexp) -> Outcome {
        self.value(self.open.get(term).ok_or(format!("no value for {term}"))?, &Bindings::new())
    }

    /// The value that the model has chosen for an application, which has to be the same for the same arguments.
    fn chosen_value(&self, term: &Sexp, args: &[Value]) -> Outcome {
        let value = self.open_value(term)?;
        match self.witnesses.borrow_mut().insert((term.head().to_owned(), args.to_vec()), value.clone()) {
            Some(earlier) if earlier != value => Err(format!("{term} is no function of its arguments")),
            _ => Ok(value),
        }
    }

    /// `(as name sort)`
    fn constant(&self, term: &Sexp) -> Outcome {
        let sort = &term.items()[2];
        match term.items()[1].head() {
            "undef" => self.open_value(term),
            "empty" => Ok(constant_array(sort, self.open_value(&call("as", [atom("undef"), sort.args()[1].clone()]))?)),
            element => element[1..].parse().map(Value::Element).map_err(|_| format!("{term} is no value")),
        }
    }

    /// All the values of a sort. Where there are more than 256, no problem here writes half of the cells.
    fn domain(&self, sort: &Sexp) -> Option<Vec<Value>> {
        let values: Vec<_> = match (sort.head(), sort.args()) {
            ("Int" | "Real", _) => return None,
            ("Bool" | "_", _) => {
                let value = |term| self.value(term, &Bindings::new()).expect("it is a literal");
                self.signature.values(sort, 256)?.iter().map(value).collect()
            }
            ("Array", [index, element]) => {
                let elements = self.domain(element)?;
                let indexes = if elements.len() == 1 { Vec::new() } else { self.domain(index)? };
                let build = |cells: Vec<Value>| {
                    let default = cells.first().unwrap_or(&elements[0]).clone();
                    let cells = indexes.iter().cloned().zip(cells).filter(|cell| cell.1 != default).collect();
                    Value::Array(Box::new(Array { sort: sort.clone(), default, cells }))
                };
                tuples(&vec![elements.clone(); indexes.len()])?.into_iter().map(build).collect()
            }
            (name, _) => match self.signature.datatypes.get(name) {
                None => (0..self.elements?).map(Value::Element).collect(),
                Some(constructors) => {
                    let field =
                        |it: &(_, Sexp)| (!self.signature.held(&it.1).contains(sort)).then(|| self.domain(&it.1))?;
                    let mut values = Vec::new();
                    for Constructor { name, fields } in constructors {
                        let domains = fields.iter().map(field).collect::<Option<Vec<_>>>()?;
                        values.extend(tuples(&domains)?.into_iter().map(|fields| Value::Data(name.clone(), fields)));
                    }
                    values
                }
            },
        };
        (values.len() <= 256).then_some(values)
    }

    fn store(&self, array: &Array, index: &Value, element: &Value) -> Value {
        let mut array = array.clone();
        if !self.signature.maxdiff || *index >= Value::Number(RBig::ZERO) {
            array.cells.insert(index.clone(), element.clone());
        }
        let domain = self.domain(&array.sort.args()[0]).unwrap_or_default();
        // Over a finite sort, the default is what the first cell holds.
        if let Some(first) = domain.first() {
            array.cells = domain.iter().map(|index| (index.clone(), array.read(index).clone())).collect();
            array.default = array.cells[first].clone();
        }
        array.cells.retain(|_, cell| *cell != array.default);
        Value::Array(Box::new(array))
    }
}

/// The value of a word's literal, or of an operator of words.
fn with_words(term: &Sexp, args: &[Value]) -> Option<Value> {
    if let (("int_to_bv", width), [Value::Number(number)]) = (indexes(term), args) {
        return Some(Value::Word(Word::new(
            number.floor().rem_euclid(RBig::from(1i128 << 64).floor()).try_into().ok()?,
            width[0],
        )));
    }
    let words: Option<Vec<_>> =
        args.iter().map(|arg| if let Value::Word(word) = arg { Some(*word) } else { None }).collect();
    Some(match Word::read(term).map(Answer::Word).or_else(|| words::apply(term, &words?))? {
        Answer::Word(word) => Value::Word(word),
        Answer::Truth(truth) => Value::Bool(truth),
        Answer::Number(number) => Value::Number(number.into()),
    })
}

/// Each choice of one value from each domain, unless there are more than 256.
fn tuples(domains: &[Vec<Value>]) -> Option<Vec<Vec<Value>>> {
    domains.iter().try_fold(vec![Vec::new()], |tuples, domain| {
        let extend = |tuple: Vec<Value>| domain.iter().map(move |last| tuple.iter().chain([last]).cloned().collect());
        (tuples.len() * domain.len() <= 256).then(|| tuples.into_iter().flat_map(extend).collect())
    })
}

fn constant_array(sort: &Sexp, default: Value) -> Value {
    Value::Array(Box::new(Array { sort: sort.clone(), default, cells: BTreeMap::new() }))
}

/// The nth greatest index where the arrays differ, else 0.
fn diff(a: &Array, b: &Array, n: usize) -> Value {
    let written: BTreeSet<_> = a.cells.keys().chain(b.cells.keys()).collect();
    let nth = written.into_iter().rev().filter(|index| a.read(index) != b.read(index)).nth(n - 1);
    nth.cloned().unwrap_or(Value::Number(RBig::ZERO))
}

fn arithmetic(name: &str, args: &[&RBig]) -> Outcome<RBig> {
    Ok(match (name, args) {
        (_, []) => number(name)?,
        ("-", &[x]) => -x,
        ("-", [first, rest @ ..]) => rest.iter().fold((*first).clone(), |x, &y| x - y),
        ("+", _) => args.iter().fold(RBig::ZERO, |x, &y| x + y),
        ("*", _) => args.iter().fold(RBig::ONE, |x, &y| x * y),
        ("/", &[x, y]) => x / y,
        ("div", [x, y]) => x.floor().div_euclid(y.floor()).into(),
        ("mod", [x, y]) => x.floor().rem_euclid(y.floor()).into(),
        ("abs", &[x]) => x.clone().abs(),
        ("to_real", &[x]) => x.clone(),
        ("to_int", [x]) => x.floor().into(),
        _ => return Err(format!("cannot evaluate {name}")),
    })
}

fn number(text: &str) -> Outcome<RBig> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let quotient = format!("{whole}{fraction}/1{}", "0".repeat(fraction.len()));
    quotient.parse().map_err(|_| format!("the model does not define {text}"))
}
