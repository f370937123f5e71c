//! Sorts as Z3's own arrays, bit-vectors and datatypes.

use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::{HashMap, HashSet};
use maxdiff_certs::SortId;
use z3::ast::{Ast, Dynamic};
use z3::datatype_builder::create_datatypes;
use z3::{DatatypeAccessor, DatatypeBuilder, DatatypeSort, Sort};

use crate::error::{Result, refuse};
use crate::solver::plain_sort;
use crate::terms::datatypes::{Datatypes, field_sorts};
use crate::terms::sorts::Head;
use crate::terms::{Kind, Symbol, Terms};

/// Z3 knows a datatype by its name for as long as the thread lives.
static FAMILIES: AtomicU64 = AtomicU64::new(0);

pub(super) struct Sorts<'a> {
    datatypes: &'a Datatypes,
    sorts: HashMap<SortId, Sort>,
    declared: HashMap<SortId, DatatypeSort>,
}

impl<'a> Sorts<'a> {
    pub(super) fn new(terms: &Terms, datatypes: &'a Datatypes) -> Result<Self> {
        let mut this = Self { datatypes, sorts: HashMap::default(), declared: HashMap::default() };
        loop {
            for id in terms.sorts.ids().filter(|id| !datatypes.contains_key(id)) {
                terms.budget.spend(64)?;
                let sort = match (&terms.sorts.get(id).0, terms.sorts.is_array(id), &terms.sorts.get(id).1[..]) {
                    (_, true, [i, e]) => this.sorts.get(i).zip(this.sorts.get(e)).map(|(i, e)| Sort::array(i, e)),
                    (&Head::Word(width), ..) => Some(Sort::bitvector(width)),
                    _ => Some(plain_sort(id)),
                };
                this.sorts.extend(sort.map(|sort| (id, sort)));
            }
            if this.declared.len() == datatypes.len() {
                return Ok(this);
            }
            match &this.ready(terms)?[..] {
                [] => refuse!(Theory, "a datatype is recursive through an array"),
                family => this.declare(family),
            }
        }
    }

    /// The most datatypes that are not declared yet, and whose fields have sorts that exist or are among them.
    fn ready(&self, terms: &Terms) -> Result<Vec<SortId>> {
        let mut family: Vec<SortId> =
            self.datatypes.keys().copied().filter(|id| !self.sorts.contains_key(id)).collect();
        loop {
            terms.budget.spend(16 * family.len())?;
            let members: HashSet<SortId> = family.iter().copied().collect();
            let is_known = |field| self.sorts.contains_key(&field) || members.contains(&field);
            family.retain(|id| self.datatypes[id].constructors.iter().flat_map(field_sorts).all(is_known));
            if family.len() == members.len() {
                return Ok(family);
            }
        }
    }

    fn declare(&mut self, family: &[SortId]) {
        let number = FAMILIES.fetch_add(1, Ordering::Relaxed);
        let name = |id: SortId| format!("D{number}.{}", id.0);
        let accessor = |id: SortId| match self.sorts.get(&id) {
            Some(sort) => DatatypeAccessor::Sort(sort.clone()),
            None => DatatypeAccessor::datatype(name(id)),
        };
        let mut builders = Vec::new();
        for &id in family {
            let mut builder = DatatypeBuilder::new(name(id));
            for (k, constructor) in self.datatypes[&id].constructors.iter().enumerate() {
                let names: Vec<String> = (0..constructor.fields.len()).map(|j| format!("s{k}.{j}")).collect();
                let fields = names.iter().map(String::as_str).zip(field_sorts(constructor).map(accessor));
                builder = builder.variant(&format!("c{k}"), fields.collect());
            }
            builders.push(builder);
        }
        for (&id, datatype) in family.iter().zip(create_datatypes(builders)) {
            self.sorts.insert(id, datatype.sort.clone());
            self.declared.insert(id, datatype);
        }
    }

    pub(super) fn all(&self, terms: &Terms) -> Vec<Sort> {
        terms.sorts.ids().map(|id| self.sorts[&id].clone()).collect()
    }

    /// The application of a constructor, a selector or a tester.
    pub(super) fn member(&self, symbol: &Symbol, args: &[Dynamic]) -> Option<Dynamic> {
        let id =
            if matches!(symbol.kind, Kind::Constructor(_)) { symbol.result } else { *symbol.parameters.first()? };
        let (constructors, variants) = (&self.datatypes.get(&id)?.constructors, &self.declared[&id].variants);
        let function = match symbol.kind {
            Kind::Constructor(k) => &variants[k as usize].constructor,
            Kind::Selector(k) => {
                let j = constructors[k as usize].fields.iter().position(|field| field.0 == symbol.name)?;
                &variants[k as usize].accessors[j]
            }
            Kind::Tester => &variants[constructors.iter().position(|each| each.name == symbol.name)?].tester,
            _ => return None,
        };
        Some(function.apply(&args.iter().map(|arg| arg as &dyn Ast).collect::<Vec<_>>()))
    }
}
