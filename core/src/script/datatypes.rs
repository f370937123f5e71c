//! Reads the declarations of datatypes, and binds their names.

use super::builder::Declaration;
use super::scope::SortBinding;
use super::{Binding, Error, ErrorKind, Form, Kind, Result, Scope, fail, limits, quote_symbol};
use crate::terms::{Constructor, Map, Sort, SortId, TermId};

/// One datatype of a command, as it is written.
struct WrittenDatatype<'a> {
    name: Form<'a>,
    parameters: Vec<Form<'a>>,
    constructors: Form<'a>,
}

impl<'a> WrittenDatatype<'a> {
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

fn read_command(command: Form<'_>) -> Result<Vec<WrittenDatatype<'_>>> {
    let mut items = command.items();
    let (word, arguments) = (items.next().and_then(Form::name), items.exactly());
    if word == Some("declare-datatype") {
        let Some([name, body]) = arguments else { fail!(Syntax, "expected (declare-datatype NAME (CONSTRUCTOR...))") };
        return Ok(vec![WrittenDatatype::new(name, body)?]);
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
        let written = WrittenDatatype::new(name, body)?;
        if arity.count()? != written.parameters.len() as u64 {
            let count = written.parameters.len();
            fail!(Sort at arity, "{} has the arity {arity} here, but {count} parameters below", name.brief());
        }
        all.push(written);
    }
    Ok(all)
}

/// The constructors and selectors that a command has declared so far, by name.
type MemberNames<'a> = Map<&'a str, MemberKind>;

#[derive(Clone, Copy)]
enum MemberKind {
    Constructor,
    /// With the last declaration that has one of this name.
    Selector(u32),
}

impl Scope {
    /// Carries out `declare-datatype` or `declare-datatypes`. If it fails, it binds no name.
    pub(crate) fn declare_datatypes(&mut self, command: Form) -> Result<()> {
        let (all, mark) = (read_command(command)?, self.builder.mark());
        let first = self.builder.declarations.len() as u32;
        // The fields may mention the new sorts, so these are in scope on trial.
        let mut sorts = Vec::new();
        let outcome = self.try_sorts(&all, &mut sorts).and_then(|()| self.define_all(&all));
        self.builder.is_declaring = false;
        for &(name, _) in &sorts {
            self.sorts.remove(name);
        }
        if outcome.is_err() {
            self.builder.release(mark);
            return outcome;
        }
        for (name, binding) in sorts {
            self.add_sort(name, binding);
        }
        for declaration in first..self.builder.declarations.len() as u32 {
            self.bind_members(declaration);
        }
        Ok(())
    }

    /// Puts the names of the sorts in scope, but not on the trail, and lists them in `sorts`.
    fn try_sorts<'a>(&mut self, all: &[WrittenDatatype<'a>], sorts: &mut Vec<(&'a str, SortBinding)>) -> Result<()> {
        for (declaration, written) in (self.builder.declarations.len() as u32..).zip(all) {
            let name = written.name.symbol()?;
            self.check_unused_sort(name).map_err(|error| error.at(written.name))?;
            let binding = SortBinding { arity: written.parameters.len(), body: None, declaration: Some(declaration) };
            self.sorts.insert(name.into(), binding);
            sorts.push((name, binding));
        }
        Ok(())
    }

    /// Gives the builder the declarations.
    fn define_all(&mut self, all: &[WrittenDatatype]) -> Result<()> {
        let (first, known_sorts) = (self.builder.declarations.len() as u32, self.builder.sort_count());
        let mut members = MemberNames::default();
        self.builder.is_declaring = true;
        for (declaration, written) in (first..).zip(all) {
            let parameters = self.read_sort_parameters(written.parameters.iter().copied())?;
            let mut constructors = Vec::new();
            for form in few(written.constructors, "constructors")? {
                constructors.push(self.read_constructor(form, &parameters, first, &mut members)?);
            }
            if constructors.is_empty() {
                fail!(Sort at written.constructors, "the datatype {} has no constructor", written.name.brief());
            }
            let (name, arity) = (written.name.symbol()?.to_owned(), parameters.len());
            let arguments = (0..arity).map(|position| self.builder.parameter_sort(position)).collect::<Result<_>>()?;
            self.builder.sort(Sort::Data { name: name.clone(), declaration, arguments })?;
            self.builder.declarations.push(Declaration { name, arity, constructors });
        }
        self.builder.define_instances(known_sorts).map_err(|error| error.at(all[0].name))
    }

    /// Reads a constructor of the builder's next declaration. `first` is the first declaration of the command.
    fn read_constructor<'a>(
        &mut self,
        form: Form<'a>,
        parameters: &Map<&str, SortId>,
        first: u32,
        members: &mut MemberNames<'a>,
    ) -> Result<Constructor> {
        let declaration = self.builder.declarations.len() as u32;
        let items = few(form, "a constructor's name and fields")?;
        let Some((&name, written_fields)) = items.split_first() else {
            fail!(Syntax at form, "expected a constructor (NAME (SELECTOR SORT)...), found ()");
        };
        let name = self.new_member_name(name, MemberKind::Constructor, members)?;
        let mut fields = Vec::new();
        for field in written_fields {
            let Some([selector, written_sort]) = field.items().exactly() else {
                fail!(Syntax at *field, "expected a field (SELECTOR SORT), found {}", field.brief());
            };
            let selector = self.new_member_name(selector, MemberKind::Selector(declaration), members)?;
            let sort = self.read_nested_sort(written_sort, parameters, 0)?;
            if !self.is_regular(sort, first) {
                fail!(Unsupported at written_sort, "where a datatype is declared, its arguments must be parameters");
            }
            fields.push((selector, sort));
        }
        Ok(Constructor { name, fields })
    }

    /// The name must be unused, but that selectors of different datatypes may share one.
    fn new_member_name<'a>(&self, form: Form<'a>, kind: MemberKind, members: &mut MemberNames<'a>) -> Result<String> {
        let name = form.symbol()?;
        if !matches!((kind, self.binding(name)), (MemberKind::Selector(_), Some(Binding::Selectors(_)))) {
            self.check_unused(name).map_err(|error| error.at(form))?;
        }
        match (members.insert(name, kind), kind) {
            (None, _) => {}
            (Some(MemberKind::Selector(earlier)), MemberKind::Selector(own)) if earlier != own => {}
            _ => fail!(Redeclared at form, "{} is declared twice in one command", form.brief()),
        }
        Ok(name.to_owned())
    }

    fn bind_members(&mut self, declaration: u32) {
        let constructors = self.builder.declarations[declaration as usize].constructors.clone();
        for (k, constructor) in (0..).zip(constructors) {
            self.bind(&constructor.name, Binding::Constructor(declaration, k));
            for (j, (selector, _)) in (0..).zip(constructor.fields) {
                self.bind_selector(&selector, declaration, (k, j));
            }
        }
    }

    /// The positions of the constructor and the field that a selector's name means for this argument.
    pub(super) fn field_of(&self, record: TermId, selector: &str) -> Result<(u16, u16)> {
        let Some(Binding::Selectors(fields)) = self.binding(selector) else {
            unreachable!("the scope does not change within a command")
        };
        let sort = self.builder.terms.sort(record);
        if let Some(&field) = self.builder.declaration_of(sort).and_then(|declaration| fields.get(&declaration)) {
            return Ok(field);
        }
        let owners = fields.keys().map(|&declaration| &self.builder.declarations[declaration as usize]);
        let owners: Vec<_> = owners.map(|owner| quote_symbol(&owner.name)).collect();
        let (selector, found) = (quote_symbol(selector), self.builder.sort_text(sort));
        let message = format!("argument 1 of {selector} has the sort {found}, not {}", owners.join(" or "));
        Err(Error::new(ErrorKind::Sort, message).in_argument(0))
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

/// The items of a list, which are few enough for an operator to hold their positions.
fn few<'a>(list: Form<'a>, of: &str) -> Result<Vec<Form<'a>>> {
    let items: Vec<_> = list.list(of)?.collect();
    if items.len() > limits::MEMBERS {
        fail!(Limit at list, "a list of {of} is past the limit of {} items", limits::MEMBERS);
    }
    Ok(items)
}
