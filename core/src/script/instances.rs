//! Defines each instance of a declared datatype, checks that it is well-formed, and applies its operators.

use super::builder::{Builder, wrong_count};
use super::{Error, ErrorKind, Result, fail, limits, quote_symbol};
use crate::terms::{Datatype, Map, Op, Sort, SortId, TermId, Terms};

/// The sort itself, or that of the cells inside all its arrays.
fn innermost_element(terms: &Terms, mut sort: SortId) -> SortId {
    while let Some((_, element)) = terms.array_parts(sort) {
        sort = element;
    }
    sort
}

impl Builder {
    /// Defines the datatypes among the sorts from position `known` on, and those that their fields bring in.
    pub(super) fn define_instances(&mut self, known: usize) -> Result<()> {
        let was_declaring = std::mem::replace(&mut self.is_declaring, true);
        let new = self.substitute_fields(known);
        self.is_declaring = was_declaring;
        let new = new?;
        let bases = self.find_bases(&new)?;
        for sort in new {
            let held = self.terms.held_sorts(sort);
            self.budget.spend(held.len() as u64 / 4)?;
            if held.len() > limits::HELD_SORTS {
                fail!(Limit, "a datatype is past the limit of {} sorts that it holds", limits::HELD_SORTS);
            }
            if held.contains(&sort) {
                for &inner in &held {
                    self.check_recursion(sort, inner, held.len())?;
                }
            }
            let datatype = self.terms.datatype(sort).expect("it has its fields").clone();
            self.terms.define(sort, Datatype { base: bases[&sort], is_recursive: held.contains(&sort), ..datatype });
        }
        Ok(())
    }

    /// Gives the new datatypes their constructors, and returns them.
    fn substitute_fields(&mut self, mut position: usize) -> Result<Vec<SortId>> {
        let mut new = Vec::new();
        while position < self.sort_count() {
            let sort = SortId::new(position);
            position += 1;
            let Sort::Data { declaration, arguments, .. } = self.terms.sort_kind(sort).clone() else { continue };
            let mut constructors = self.declarations[declaration as usize].constructors.clone();
            for field in constructors.iter_mut().flat_map(|constructor| &mut constructor.fields) {
                self.budget.spend(1)?;
                field.1 = self.instantiate_sort(field.1, &arguments)?;
            }
            self.terms.define(sort, Datatype { constructors, base: 0, is_recursive: false });
            if self.terms.datatype_count() > limits::DATATYPES {
                fail!(Limit, "the input is past the limit of {} datatypes, counting each instance", limits::DATATYPES);
            }
            new.push(sort);
        }
        Ok(new)
    }

    /// For each new datatype, the first constructor that turns out to have a value.
    fn find_bases(&mut self, new: &[SortId]) -> Result<Map<SortId, u16>> {
        let mut bases = Map::default();
        // Those that have no value yet, ascending.
        let mut pending = new.to_vec();
        while let Some(&first) = pending.first() {
            let found_before = bases.len();
            for &sort in &pending {
                let datatype = self.terms.datatype(sort).expect("it has its fields");
                let has_value = |(_, field): &(String, SortId)| {
                    pending.binary_search(&innermost_element(&self.terms, *field)).is_err()
                };
                if let Some(k) = datatype.positions().find(|&k| datatype.fields(k).iter().all(has_value)) {
                    bases.insert(sort, k);
                }
                self.budget.spend(1 + datatype.constructors.len() as u64 / 16)?;
            }
            if bases.len() == found_before {
                let name = self.sort_name(first);
                fail!(Sort, "the datatype {name} has no value: each of its constructors needs one that has none");
            }
            pending.retain(|sort| !bases.contains_key(sort));
        }
        Ok(bases)
    }

    /// Fails if `inner` is an array's sort through which a datatype may not hold itself.
    fn check_recursion(&mut self, datatype: SortId, inner: SortId, held_count: usize) -> Result<()> {
        let Some((index, element)) = self.terms.array_parts(inner) else { return Ok(()) };
        self.budget.spend(held_count as u64 / 4)?;
        let leads_back = |sort| sort == datatype || self.terms.held_sorts(sort).contains(&datatype);
        if leads_back(index) {
            fail!(Sort, "the datatype {} holds itself in the indexes of an array", self.sort_name(datatype));
        }
        if self.logic.theory.is_maxdiff() && leads_back(element) {
            let name = self.sort_name(datatype);
            fail!(Unsupported, "the datatype {name} holds itself in an array, which only SMT-LIB's arrays allow");
        }
        Ok(())
    }

    fn sort_name(&self, datatype: SortId) -> String {
        let Sort::Data { name, .. } = self.terms.sort_kind(datatype) else { unreachable!("it is a datatype") };
        quote_symbol(name).into_owned()
    }

    /// The position of the declaration of which the sort is an instance.
    pub(crate) fn declaration_of(&self, sort: SortId) -> Option<u32> {
        if let Sort::Data { declaration, .. } = *self.terms.sort_kind(sort) { Some(declaration) } else { None }
    }

    /// The name of a constructor or a selector, or that of the constructor of a tester.
    pub(super) fn member_name(&self, declaration: u32, op: Op) -> &str {
        let constructors = &self.declarations[declaration as usize].constructors;
        match op {
            Op::Constructor(k) | Op::Tester(k) => &constructors[usize::from(k)].name,
            Op::Selector(k, j) => &constructors[usize::from(k)].fields[usize::from(j)].0,
            _ => unreachable!("{op:?} is no operator of a datatype"),
        }
    }

    pub(super) fn member_arity(&self, declaration: u32, op: Op) -> usize {
        let Op::Constructor(k) = op else { return 1 };
        self.declarations[declaration as usize].constructors[usize::from(k)].fields.len()
    }

    /// Applies an operator of a declaration. `instance` is the sort that `as` ascribes to a constructor.
    pub(crate) fn apply_member(
        &mut self,
        declaration: u32,
        op: Op,
        instance: Option<SortId>,
        args: &mut [TermId],
    ) -> Result<TermId> {
        let name = |this: &Self| match (op, quote_symbol(this.member_name(declaration, op))) {
            (Op::Tester(_), name) => format!("(_ is {name})"),
            (_, name) => name.into_owned(),
        };
        if args.len() != self.member_arity(declaration, op) {
            return Err(wrong_count(&name(self), "", self.member_arity(declaration, op), args.len()));
        }
        let datatype_name = |this: &Self| quote_symbol(&this.declarations[declaration as usize].name).into_owned();
        let Op::Constructor(k) = op else {
            let sort = self.terms.sort(args[0]);
            if self.declaration_of(sort) != Some(declaration) {
                let message = format!(
                    "argument 1 of {} has the sort {}, not {}",
                    name(self),
                    self.sort_text(sort),
                    datatype_name(self)
                );
                return Err(Error::new(ErrorKind::Sort, message).in_argument(0));
            }
            return self.apply_to_data(op, args[0]);
        };
        let sort = match instance {
            Some(sort) => sort,
            None => self.infer_instance(declaration, k, args)?,
        };
        if self.declaration_of(sort) != Some(declaration) {
            fail!(Sort, "{} is a constructor of {}, not of {}", name(self), datatype_name(self), self.sort_text(sort));
        }
        let field = |this: &Self, j: usize| this.terms.datatype(sort).expect("it is an instance").fields(k)[j].1;
        self.coerce_all(args, field, name)?;
        self.make(op, args, sort)
    }

    /// Applies a selector or a tester to a term of its datatype.
    pub(super) fn apply_to_data(&mut self, op: Op, record: TermId) -> Result<TermId> {
        self.make(op, &[record], self.terms.member_sort(op, record))
    }

    /// The instance whose constructor `k` takes these arguments.
    fn infer_instance(&mut self, declaration: u32, k: u16, args: &[TermId]) -> Result<SortId> {
        let declared = &self.declarations[declaration as usize];
        if declared.arity == 0 {
            return self.sort(Sort::Data { name: declared.name.clone(), declaration, arguments: Vec::new() });
        }
        let (constructor, mut found) = (&declared.constructors[usize::from(k)], vec![None; declared.arity]);
        let name = quote_symbol(&constructor.name);
        for (position, (field, &arg)) in constructor.fields.iter().zip(args).enumerate() {
            let sort = self.terms.sort(arg);
            if (field.1, sort) != (SortId::REAL, SortId::INT) && !self.matches(field.1, sort, &mut found) {
                let (number, text) = (position + 1, self.sort_text(sort));
                let message = format!("argument {number} of {name} has the sort {text}, which does not fit its field");
                return Err(Error::new(ErrorKind::Sort, message).in_argument(position));
            }
        }
        let Some(arguments) = found.into_iter().collect() else {
            fail!(Sort, "the sort of {name} does not follow from its arguments; write (as {name} SORT)");
        };
        self.sort(Sort::Data { name: declared.name.clone(), declaration, arguments })
    }

    /// Whether `sort` is `pattern` with the sorts that are `found` for its parameters. Finds the missing ones.
    fn matches(&self, pattern: SortId, sort: SortId, found: &mut [Option<SortId>]) -> bool {
        if let Some(position) = self.sort_parameter(pattern) {
            return *found[position].get_or_insert(sort) == sort;
        }
        let is_alike = match (self.terms.sort_kind(pattern), self.terms.sort_kind(sort)) {
            (Sort::Array { .. }, Sort::Array { .. }) => true,
            (Sort::Free { name, .. }, Sort::Free { name: other, .. }) => name == other,
            (Sort::Data { declaration, .. }, Sort::Data { declaration: other, .. }) => declaration == other,
            _ => pattern == sort,
        };
        let mut parts = self.sort_parts(pattern).into_iter().zip(self.sort_parts(sort));
        is_alike && parts.all(|(pattern, sort)| self.matches(pattern, sort, found))
    }
}
