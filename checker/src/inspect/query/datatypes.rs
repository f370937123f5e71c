//! Declares the sorts. A certificate has only the instances of a datatype with parameters, so its declaration is found
//! again: a sort in a field is a parameter if it is that argument in every instance.

use std::collections::BTreeSet;

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use maxdiff_certs::SortId;
use maxdiff_certs::format2::Datatype;

use super::Script;
use crate::error::{Result, refuse, require};
use crate::terms::datatypes::{Datatypes, map_sorts};

/// The name of a declared sort, and its arity.
type Key<'a> = (&'a str, usize);

/// The text of a datatype's constructors, and the declared sorts that it mentions.
struct Declaration<'a> {
    text: String,
    needs: Vec<Key<'a>>,
}

impl<'a> Script<'a> {
    pub(super) fn declare_sorts(&mut self, datatypes: &Datatypes, sorts: &[SortId]) -> Result<()> {
        let mut instances: IndexMap<Key, Vec<&Datatype>, RandomState> = IndexMap::default();
        for (&sort, key) in sorts.iter().filter_map(|sort| Some((sort, self.key(*sort)?))) {
            instances.entry(key).or_default().extend(datatypes.get(&sort));
        }
        let mut declarations = IndexMap::<Key, Declaration, RandomState>::default();
        for ((name, arity), instances) in instances {
            if instances.is_empty() {
                self.write(format!("(declare-sort {} {arity})", self.names.sort(name, arity)))?;
            } else {
                declarations.insert((name, arity), self.declaration(&instances, arity)?);
            }
        }
        // Datatypes that reach the same ones, themselves included, are mutually recursive. Those that reach fewer come first.
        let mut families = IndexMap::<BTreeSet<usize>, Vec<usize>, RandomState>::default();
        for position in 0..declarations.len() {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![position]);
            while let Some(next) = pending.pop() {
                self.terms.budget.keep(8)?;
                if reached.insert(next) {
                    pending.extend(declarations[next].needs.iter().filter_map(|key| declarations.get_index_of(key)));
                }
            }
            families.entry(reached).or_default().push(position);
        }
        families.sort_by_key(|reached, _| reached.len());
        for family in families.into_values() {
            let (mut heads, mut bodies) = (Vec::new(), Vec::new());
            for (&(name, arity), declaration) in family.into_iter().filter_map(|k| declarations.get_index(k)) {
                heads.push(format!("({} {arity})", self.names.sort(name, arity)));
                bodies.push(declaration.text.as_str());
            }
            self.write(format!("(declare-datatypes ({}) ({}))", heads.join(" "), bodies.join(" ")))?;
        }
        Ok(())
    }

    fn key(&self, sort: SortId) -> Option<Key<'a>> {
        Some((self.terms.sorts.name(sort)?, self.terms.sorts.get(sort).1.len()))
    }

    /// One declaration that has all these instances.
    fn declaration(&mut self, instances: &[&Datatype], arity: usize) -> Result<Declaration<'a>> {
        let shape = |datatype| map_sorts(datatype, |_| Ok(SortId(0)));
        let are_alike = instances.iter().all(|instance| shape(instance) == shape(instances[0]));
        require!(are_alike, Term, "no one declaration gives {}", self.terms.sorts.text(instances[0].sort));
        let parameters: Vec<String> = (0..arity).map(|_| self.names.fresh("T")).collect();
        let (mut constructors, mut needs) = (Vec::new(), IndexSet::default());
        for (k, constructor) in instances[0].constructors.iter().enumerate() {
            let mut text = format!("({}", self.names.term(&constructor.name));
            for (j, (selector, _)) in constructor.fields.iter().enumerate() {
                let column = Vec::from_iter(instances.iter().map(|each| (each.sort, each.constructors[k].fields[j].1)));
                text +=
                    &format!(" ({} {})", self.names.term(selector), self.pattern(&column, &parameters, &mut needs)?);
            }
            constructors.push(text + ")");
        }
        let text = format!("({})", constructors.join(" "));
        let text = if arity == 0 { text } else { format!("(par ({}) {text})", parameters.join(" ")) };
        Ok(Declaration { text, needs: needs.into_iter().collect() })
    }

    /// A sort with parameters that, for each pair of an instance and a sort, is that sort in that instance.
    fn pattern(
        &self,
        column: &[(SortId, SortId)],
        parameters: &[String],
        needs: &mut IndexSet<Key<'a>, RandomState>,
    ) -> Result<String> {
        let sorts = &self.terms.sorts;
        self.terms.budget.keep(16 + column.len() * parameters.len())?;
        let is_argument = |&k: &usize| column.iter().all(|&(instance, sort)| sorts.get(instance).1[k] == sort);
        if let Some(k) = (0..parameters.len()).find(is_argument) {
            return Ok(parameters[k].clone());
        }
        let (instance, first) = column[0];
        if column.iter().all(|(instance, sort)| instance == sort) {
            return Ok(self.applied_sort(first, parameters.to_vec()));
        }
        let head = |sort: SortId| (&sorts.get(sort).0, sorts.get(sort).1.len());
        if column.iter().any(|&(_, sort)| head(sort) != head(first)) {
            refuse!(Term, "no one declaration gives {}", sorts.text(instance));
        }
        needs.extend(self.key(first));
        let mut args = Vec::new();
        for k in 0..head(first).1 {
            let inner = Vec::from_iter(column.iter().map(|&(instance, sort)| (instance, sorts.get(sort).1[k])));
            args.push(self.pattern(&inner, parameters, needs)?);
        }
        Ok(self.applied_sort(first, args))
    }
}
