//! Reads the declarations of datatypes, and binds their names.

use super::builder::Declaration;
use super::scope::SortBinding;
use super::{Binding, Form, Kind, Result, Scope, fail, limits};
use crate::terms::{Constructor, Op, Set, Sort, SortId};

/// One datatype of a command, as it is written.
struct Written<'a> {
    name: Form<'a>,
    parameters: Vec<Form<'a>>,
    constructors: Form<'a>,
}

impl<'a> Written<'a> {
    fn new(name: Form<'a>, body: Form<'a>) -> Result<Self> {
        let Some(items) = body.after("par") else {
            return Ok(Self { name, parameters: Vec::new(), constructors: body });
        };
        let Some([parameters, constructors]) = items.exactly() else {
            fail!(Syntax at body, "expected (par (NAME...) (CONSTRUCTOR...))");
        };
        let parameters: Vec<_> = parameters.list("sort parameters")?.collect();
        if parameters.is_empty() {
            fail!(Syntax at body, "par needs at least one parameter");
        }
        Ok(Self { name, parameters, constructors })
    }
}

fn read_command(command: Form<'_>) -> Result<Vec<Written<'_>>> {
    let mut items = command.items();
    let (word, arguments) = (items.next().and_then(Form::name), items.exactly());
    if word == Some("declare-datatype") {
        let Some([name, body]) = arguments else { fail!(Syntax, "expected (declare-datatype NAME (CONSTRUCTOR...))") };
        return Ok(vec![Written::new(name, body)?]);
    }
    let usage = "(declare-datatypes ((NAME ARITY)...) ((CONSTRUCTOR...)...))";
    let (Some("declare-datatypes"), Some([heads, bodies])) = (word, arguments) else {
        fail!(Syntax, "expected {usage}")
    };
    let (count, found) = (heads.list("sorts")?.count(), bodies.list("datatypes")?.count());
    if count == 0 || heads.items().any(|head| head.kind() != Kind::List) {
        fail!(Syntax at heads, "expected {usage}; the form of SMT-LIB 2.5, with parameters here, is not read");
    }
    if count != found {
        fail!(Syntax at bodies, "the command names {count} datatypes, and defines {found}");
    }
    let mut all = Vec::new();
    for (head, body) in heads.items().zip(bodies.items()) {
        let Some([name, arity]) = head.items().exactly() else {
            fail!(Syntax at head, "expected (NAME ARITY), found {}", head.brief());
        };
        let written = Written::new(name, body)?;
        if arity.count()? != written.parameters.len() as u64 {
            let count = written.parameters.len();
            fail!(Sort at arity, "{} has the arity {arity} here, but {count} parameters below", name.brief());
        }
        all.push(written);
    }
    Ok(all)
}

impl Scope {
    /// Carries out `declare-datatype` or `declare-datatypes`. If it fails, it binds no name.
    pub(crate) fn declare_datatypes(&mut self, command: Form) -> Result<()> {
        let (all, mark) = (read_command(command)?, self.builder.mark());
        let first = self.builder.declarations.len() as u32;
        let binding = |position: usize| SortBinding {
            arity: all[position].parameters.len(),
            body: None,
            declaration: Some(first + position as u32),
        };
        let mut names = Vec::new();
        let outcome = all.iter().enumerate().try_for_each(|(position, written)| {
            let name = written.name.symbol()?;
            self.check_unused_sort(name).map_err(|error| error.at(written.name))?;
            self.sorts.insert(name.into(), binding(position));
            names.push(name);
            Ok(())
        });
        let outcome = outcome.and_then(|()| self.define_all(&all));
        self.builder.is_declaring = false;
        names.iter().for_each(|&name| _ = self.sorts.remove(name));
        let members = outcome.inspect_err(|_| self.builder.release(mark))?;
        names.into_iter().enumerate().for_each(|(position, name)| self.add_sort(name, binding(position)));
        members.into_iter().for_each(|(name, member)| self.bind(name, member));
        Ok(())
    }

    /// Gives the builder the declarations, and returns their constructors and selectors.
    fn define_all<'a>(&mut self, all: &[Written<'a>]) -> Result<Vec<(&'a str, Binding)>> {
        let (first, known) = (self.builder.declarations.len() as u32, self.builder.sort_count());
        let (mut members, mut taken) = (Vec::new(), Set::default());
        self.builder.is_declaring = true;
        for (declaration, written) in (first..).zip(all) {
            let bound = self.read_sort_parameters(written.parameters.iter().copied())?;
            let mut member = |scope: &Self, form: Form<'a>, op| -> Result<String> {
                let name = form.symbol()?;
                scope.check_unused(name).map_err(|error| error.at(form))?;
                if !taken.insert(name) {
                    fail!(Redeclared at form, "{} is declared twice in one command", form.brief());
                }
                members.push((name, Binding::Member(declaration, op)));
                Ok(name.to_owned())
            };
            let mut constructors = Vec::new();
            for (k, form) in (0..).zip(few(written.constructors, "constructors")?) {
                let Some((head, rest)) =
                    few(form, "a constructor's name and fields")?.split_first().map(|(a, b)| (*a, b.to_vec()))
                else {
                    fail!(Syntax at form, "expected a constructor (NAME (SELECTOR SORT)...), found ()");
                };
                let mut constructor = Constructor { name: member(self, head, Op::Constructor(k))?, fields: Vec::new() };
                for (j, field) in (0..).zip(rest) {
                    let Some([selector, sort]) = field.items().exactly() else {
                        fail!(Syntax at field, "expected a field (SELECTOR SORT), found {}", field.brief());
                    };
                    let (name, id) =
                        (member(self, selector, Op::Selector(k, j))?, self.read_nested_sort(sort, &bound, 0)?);
                    if !self.is_regular(id, first) {
                        fail!(Unsupported at sort, "where a datatype is declared, its arguments must be parameters");
                    }
                    constructor.fields.push((name, id));
                }
                constructors.push(constructor);
            }
            if constructors.is_empty() {
                fail!(Sort at written.constructors, "the datatype {} has no constructor", written.name.brief());
            }
            let name = written.name.symbol()?.to_owned();
            let arguments = (0..bound.len()).map(|position| self.builder.parameter_sort(position));
            let arguments = arguments.collect::<Result<_>>()?;
            self.builder.sort(Sort::Data { name: name.clone(), declaration, arguments })?;
            self.builder.declarations.push(Declaration { name, arity: bound.len(), constructors });
        }
        self.builder.define_instances(known).map_err(|error| error.at(all[0].name))?;
        Ok(members)
    }

    /// Whether the datatypes from the declaration `first` on have only parameters for arguments. Otherwise one instance
    /// could hold infinitely many others.
    fn is_regular(&self, sort: SortId, first: u32) -> bool {
        let parts = self.builder.sort_parts(sort);
        match *self.builder.terms.sort_kind(sort) {
            Sort::Data { declaration, .. } if declaration >= first => {
                parts.into_iter().all(|part| self.builder.sort_parameter(part).is_some())
            }
            _ => parts.into_iter().all(|part| self.is_regular(part, first)),
        }
    }
}

/// The items of a list, whose positions operators have to hold.
fn few<'a>(list: Form<'a>, of: &str) -> Result<Vec<Form<'a>>> {
    let items: Vec<_> = list.list(of)?.collect();
    if items.len() > limits::MEMBERS {
        fail!(Limit at list, "a list of {of} is past the limit of {} items", limits::MEMBERS);
    }
    Ok(items)
}
