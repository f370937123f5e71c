//! Reads a term, with a stack of tasks in place of recursion. `let`, `match` and annotations end here.

use foldhash::{HashMap, HashSet};

use super::datatypes::Case;
use super::reader::Reader;
use super::scope::Meaning;
use super::sexp::Sexp;
use crate::error::{Result, refuse, require};
use crate::terms::Term;
use crate::terms::sorts::BOOL;

/// For each bound name, its values from the outermost binder inwards.
pub(super) type Locals<'a> = HashMap<&'a str, Vec<Term>>;

enum Task<'a> {
    /// Leave this term's value on the stack of values.
    Read(Sexp<'a>),
    /// Replace this many values by the application of a function to them.
    Apply(Sexp<'a>, usize),
    /// Bind these names to the last values, and read the body.
    Bind(Vec<&'a str>, Sexp<'a>),
    Unbind(Vec<&'a str>),
    /// Give these names to the last value.
    Name(Vec<&'a str>),
    /// Pass over this item of an annotation.
    Ignore(Sexp<'a>),
    /// Leave these on the stack.
    Push(Vec<Term>),
    /// Replace the last value by those of the bodies of these cases, and choose among them.
    Match(Sexp<'a>),
    /// Replace this many values by a choice among them on these conditions.
    Choose(usize, Vec<Term>),
    /// Leave the value of this quantifier, with these sorted variables and this body.
    Quantify(&'a str, Sexp<'a>, Sexp<'a>),
    /// Replace the last value by this quantifier over it, with these variables.
    Close(&'a str, Vec<Term>),
}

/// What `read` makes of the values that `(! t ...)` gives to one attribute. Any other term gives none.
pub(super) fn attribute<'a>(
    term: Sexp<'a>,
    keyword: &str,
    read: fn(Sexp<'a>) -> Result<&'a str>,
) -> Result<Vec<&'a str>> {
    let items = if term.is_list() { term.items()? } else { Vec::new() };
    let mut values = Vec::new();
    if items.first().is_some_and(|head| head.word() == "!") {
        for (position, _) in items.iter().enumerate().skip(2).filter(|(_, item)| item.word() == keyword) {
            let Some(&value) = items.get(position + 1) else { refuse!(Script, "{keyword} needs a symbol") };
            values.push(read(value)?);
        }
    }
    Ok(values)
}

pub(super) fn require_distinct(names: &[&str]) -> Result<()> {
    let mut seen = HashSet::default();
    for name in names {
        require!(seen.insert(name), Script, "{name} is bound twice");
    }
    Ok(())
}

impl<'a> Reader<'a> {
    pub(super) fn formula(&mut self, form: Sexp<'a>) -> Result<Term> {
        let term = self.term(form, Locals::default())?;
        require!(self.terms.sort(term) == BOOL, Term, "{} is not a formula", self.terms.sketch(term));
        Ok(term)
    }

    pub(super) fn term(&mut self, form: Sexp<'a>, mut locals: Locals<'a>) -> Result<Term> {
        let (mut tasks, mut values) = (vec![Task::Read(form)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Read(form) if form.is_list() => plan(form, &mut tasks)?,
                Task::Read(atom) => values.push(self.atom(atom, &locals)?),
                Task::Apply(head, count) => {
                    let args = values.split_off(values.len() - count);
                    values.push(self.application(head, args, &locals)?);
                }
                Task::Bind(names, body) => {
                    for (name, value) in names.iter().zip(values.drain(values.len() - names.len()..)) {
                        self.examine_variable(name)?;
                        locals.entry(name).or_default().push(value);
                    }
                    tasks.extend([Task::Unbind(names), Task::Read(body)]);
                }
                Task::Unbind(names) => names.iter().for_each(|name| _ = locals.get_mut(name).and_then(Vec::pop)),
                Task::Ignore(item) => self.examine_attribute(item)?,
                Task::Push(terms) => values.extend(terms),
                Task::Match(list) => {
                    let (cases, tests) = self.cases(values.pop().expect("the term to match"), list)?;
                    tasks.push(Task::Choose(cases.len(), tests));
                    for Case { names, values, body } in cases.into_iter().rev() {
                        tasks.extend([Task::Bind(names, body), Task::Push(values)]);
                    }
                }
                Task::Choose(count, tests) => {
                    let mut bodies = values.split_off(values.len() - count);
                    values.push(self.choose(&tests, &mut bodies)?);
                }
                Task::Quantify(word, list, body) => {
                    let (names, variables) = self.sorted_variables(list)?;
                    require!(!names.is_empty() && !self.interpolates, Script, "cannot read this {word}");
                    values.extend(&variables);
                    tasks.extend([Task::Close(word, variables), Task::Bind(names, body)]);
                }
                Task::Close(word, variables) => {
                    let body = values.pop().expect("the body of the quantifier");
                    values.push(self.quantifier(word, variables, body)?);
                }
                Task::Name(names) if self.terms.has_quantifier(values[values.len() - 1]) => {
                    for name in names {
                        self.declare(name, Meaning::Unusable("it names a quantified formula".into()))?;
                    }
                }
                Task::Name(names) => {
                    let body = values[values.len() - 1];
                    for name in names {
                        require!(!self.terms.is_open(body), Script, "the term named {name} depends on a parameter");
                        self.declare(name, Meaning::Defined(Vec::new(), body))?;
                    }
                }
            }
        }
        Ok(values[0])
    }
}

/// Pushes the tasks that read a list, the first one last.
fn plan<'a>(form: Sexp<'a>, tasks: &mut Vec<Task<'a>>) -> Result<()> {
    let items = form.items()?;
    let Some((&head, args)) = items.split_first() else { refuse!(Script, "() is not a term") };
    match (head.word(), args) {
        ("let", &[bindings, body]) => {
            let bindings = bindings.items()?.into_iter().map(Sexp::pair).collect::<Result<Vec<_>>>()?;
            let names: Vec<&str> = bindings.iter().map(|binding| binding.0).collect();
            require_distinct(&names)?;
            tasks.push(Task::Bind(names, body));
            tasks.extend(bindings.iter().rev().map(|binding| Task::Read(binding.1)));
        }
        ("!", &[body, ref attributes @ ..]) => {
            let is_stray =
                |k: usize| !attributes[k].is_keyword() && !attributes[..k].last().is_some_and(Sexp::is_keyword);
            require!(!(0..attributes.len()).any(is_stray), Script, "expected a keyword");
            tasks.extend(attributes.iter().map(|&item| Task::Ignore(item)));
            tasks.extend([Task::Name(attribute(form, ":named", Sexp::symbol)?), Task::Read(body)]);
        }
        ("match", &[term, cases]) => tasks.extend([Task::Match(cases), Task::Read(term)]),
        (word @ ("forall" | "exists"), &[list, body]) => tasks.push(Task::Quantify(word, list, body)),
        ("as" | "_", _) => tasks.push(Task::Apply(form, 0)),
        (word @ ("let" | "!" | "forall" | "exists" | "match"), _) => refuse!(Script, "cannot read this {word}"),
        (word, _) => {
            require!(!args.is_empty() || matches!(word, "and" | "or"), Script, "({word}) needs arguments");
            tasks.push(Task::Apply(head, args.len()));
            tasks.extend(args.iter().rev().map(|&arg| Task::Read(arg)));
        }
    }
    Ok(())
}
