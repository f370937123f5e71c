//! Reads declarations of datatypes. The sorts in one may have parameters, and so may its constructors and selectors.

mod instances;
mod order;
mod terms;

use std::sync::Arc;

use foldhash::HashSet;
use maxdiff_certs::SortId;
use maxdiff_certs::format2::{Constructor, Datatype};

use super::reader::Reader;
use super::scope::{Meaning, Space};
use super::sexp::Sexp;
use super::sorts::{Context, parameters};
use crate::error::{Result, refuse, require};
use crate::terms::datatypes::{DATATYPES, Datatypes, field_sorts, map_sorts, members};
use crate::terms::sorts::Head;
pub(super) use order::sort_declarations;
pub(super) use terms::{Case, specialise};

/// The parameters and the constructors of `(par (X...) (C...))` or `(C...)`.
fn split<'a>(form: Sexp<'a>) -> Result<(Vec<&'a str>, Vec<Sexp<'a>>)> {
    match form.items()?[..] {
        [par, list, constructors] if par.word() == "par" => Ok((parameters(list)?, constructors.items()?)),
        ref constructors => Ok((Vec::new(), constructors.to_vec())),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn declare_datatype(&mut self, name: &'a str, body: Sexp<'a>) -> Result<()> {
        self.declare_family(&[(name, split(body)?.0.len() as u64)], &[body])
    }

    pub(super) fn declare_datatypes(&mut self, sorts: Sexp<'a>, bodies: Sexp<'a>) -> Result<()> {
        let sort = |form: Sexp<'a>| form.pair().and_then(|(name, arity)| Ok((name, arity.count()?)));
        self.declare_family(&sorts.items()?.into_iter().map(sort).collect::<Result<Vec<_>>>()?, &bodies.items()?)
    }

    /// Binds no name until all has been read, so that each global name ends with the sorts that any of them uses.
    fn declare_family(&mut self, own: &[(&'a str, u64)], bodies: &[Sexp<'a>]) -> Result<()> {
        require!(own.len() == bodies.len() && !own.is_empty(), Script, "expected one declaration for each sort");
        let (mut family, mut names) = (Vec::new(), Vec::new());
        for (&(name, arity), &body) in own.iter().zip(bodies) {
            let (parameters, forms) = split(body)?;
            require!(parameters.len() as u64 == arity, Script, "the sort {name} takes {arity} arguments");
            let args = (0..parameters.len()).map(|position| self.terms.add_sort(Head::Parameter(position), Vec::new()));
            let args = args.collect::<Result<_>>()?;
            let (sort, context) =
                (self.terms.add_sort(Head::Free(name.to_owned()), args)?, Context { parameters, own });
            let constructors = forms.into_iter().map(|form| self.constructor(form, &context, &mut names));
            family.push(Arc::new(Datatype { sort, constructors: constructors.collect::<Result<_>>()? }));
        }
        for (&(name, arity), datatype) in own.iter().zip(&family) {
            self.declare_sort(name, Meaning::Datatype(arity, datatype.clone()))?;
        }
        let symbols = family.iter().map(|datatype| members(datatype)).collect::<Result<Vec<_>>>()?;
        for (name, symbol) in names.into_iter().zip(symbols.into_iter().flatten()) {
            let symbol = self.terms.declare(symbol)?;
            self.declare(name, Meaning::Declared(symbol))?;
        }
        let instances = self.instances(&family)?;
        self.terms.require_well_founded(&instances)
    }

    /// Reads `(C (s S)...)`, and appends its names.
    fn constructor(&mut self, form: Sexp<'a>, context: &Context, names: &mut Vec<&'a str>) -> Result<Constructor> {
        let [name, ref forms @ ..] = form.items()?[..] else { refuse!(Script, "() is not a constructor") };
        let mut constructor = Constructor { name: name.symbol()?.to_owned(), fields: Vec::new() };
        names.push(name.function_name()?);
        for form in forms {
            let (name, sort) = form.pair()?;
            names.push(form.items()?[0].function_name()?);
            constructor.fields.push((name.to_owned(), self.sort_within(sort, context, 0)?));
        }
        Ok(constructor)
    }

    /// The declaration of a sort, if it is a datatype.
    fn datatype(&self, sort: SortId) -> Result<Option<Arc<Datatype>>> {
        let meaning = self.terms.sorts.name(sort).map_or(Ok(None), |name| self.scope.get(Space::Sorts, name))?;
        Ok(if let Some(Meaning::Datatype(_, datatype)) = meaning { Some(datatype.clone()) } else { None })
    }

    /// A new family, and the instances of datatypes that it holds. An older one without arguments cannot hold a new one.
    fn instances(&mut self, family: &[Arc<Datatype>]) -> Result<Datatypes> {
        let own: HashSet<SortId> = family.iter().map(|datatype| datatype.sort).collect();
        let (mut instances, mut pending) = (Datatypes::default(), Vec::from_iter(family.iter().map(|each| each.sort)));
        while let Some(sort) = pending.pop() {
            self.terms.budget.spend(1)?;
            let args = self.terms.sorts.get(sort).1.clone();
            match self.datatype(sort)? {
                _ if self.terms.sorts.is_array(sort) => pending.extend(args),
                Some(generic) if !instances.contains_key(&sort) && (own.contains(&sort) || !args.is_empty()) => {
                    self.terms.budget.keep(members(&generic)?.iter().map(|member| 64 + member.name.len()).sum())?;
                    let arguments = args.into_iter().enumerate().collect();
                    let instance = map_sorts(&generic, |sort| self.terms.instantiate(sort, &arguments))?;
                    pending.extend(instance.constructors.iter().flat_map(field_sorts));
                    instances.insert(sort, instance);
                    DATATYPES.admit(instances.len())?;
                }
                _ => {}
            }
        }
        Ok(instances)
    }
}
