//! The operators of datatypes, and what makes a family of datatypes well-formed.

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use maxdiff_certs::SortId;
use maxdiff_certs::format2::{Constructor, Datatype};

use super::print::quote;
use super::sorts::BOOL;
use super::{Kind, Symbol, Terms};
use crate::error::{Result, entry, refuse, require};
use crate::limits::Limit;

pub(crate) const DATATYPES: Limit = Limit(10_000, "datatypes");

/// By their sorts, which are those of one table of terms.
pub(crate) type Datatypes = IndexMap<SortId, Datatype, RandomState>;

pub(crate) fn field_sorts(constructor: &Constructor) -> impl Iterator<Item = SortId> {
    constructor.fields.iter().map(|field| field.1)
}

/// `datatype` with `map` applied to its own sort and to those of its fields.
pub(crate) fn map_sorts(datatype: &Datatype, mut map: impl FnMut(SortId) -> Result<SortId>) -> Result<Datatype> {
    let mut constructors = datatype.constructors.clone();
    for (_, sort) in constructors.iter_mut().flat_map(|constructor| &mut constructor.fields) {
        *sort = map(*sort)?;
    }
    Ok(Datatype { sort: map(datatype.sort)?, constructors })
}

pub(crate) fn constructor(datatype: &Datatype, k: u32) -> Result<Symbol> {
    let constructor = entry(&datatype.constructors, k, "constructor")?;
    let parameters = field_sorts(constructor).collect();
    Ok(Symbol { name: constructor.name.clone(), parameters, result: datatype.sort, kind: Kind::Constructor(k) })
}

pub(crate) fn selector(datatype: &Datatype, k: u32, j: u32) -> Result<Symbol> {
    let (name, result) = entry(&entry(&datatype.constructors, k, "constructor")?.fields, j, "field")?.clone();
    Ok(Symbol { name, parameters: vec![datatype.sort], result, kind: Kind::Selector(k) })
}

/// It has the name of its constructor.
pub(crate) fn tester(datatype: &Datatype, k: u32) -> Result<Symbol> {
    let name = entry(&datatype.constructors, k, "constructor")?.name.clone();
    Ok(Symbol { name, parameters: vec![datatype.sort], result: BOOL, kind: Kind::Tester })
}

/// The constructors and selectors.
pub(crate) fn members(datatype: &Datatype) -> Result<Vec<Symbol>> {
    let mut members = Vec::new();
    for (k, Constructor { fields, .. }) in (0..).zip(&datatype.constructors) {
        members.push(constructor(datatype, k)?);
        for j in 0..fields.len() as u32 {
            members.push(selector(datatype, k, j)?);
        }
    }
    Ok(members)
}

impl Terms {
    /// Whether a symbol is written with `as`: it is a constructor of a sort with arguments.
    pub(crate) fn needs_sort(&self, symbol: &Symbol) -> bool {
        matches!(symbol.kind, Kind::Constructor(_)) && !self.sorts.get(symbol.result).1.is_empty()
    }

    /// A constructor, a selector or a tester in SMT-LIB.
    pub(super) fn member_text(&self, symbol: &Symbol) -> String {
        match quote(&symbol.name) {
            name if symbol.kind == Kind::Tester => format!("(_ is {name})"),
            name if self.needs_sort(symbol) => format!("(as {name} {})", self.sorts.text(symbol.result)),
            name => name.into_owned(),
        }
    }

    /// Requires that the well-founded trees of the constructors give each datatype a set of values, and not the empty one.
    pub(crate) fn require_well_founded(&self, datatypes: &Datatypes) -> Result<()> {
        let mut empty: HashSet<SortId> = datatypes.keys().copied().collect();
        while let Some(&first) = datatypes.keys().find(|sort| empty.contains(*sort)) {
            let before = empty.len();
            for Datatype { sort, constructors } in datatypes.values() {
                self.budget
                    .spend(1 + constructors.iter().map(|constructor| 1 + constructor.fields.len()).sum::<usize>())?;
                if constructors.iter().any(|each| field_sorts(each).all(|field| !empty.contains(&self.cell(field)))) {
                    empty.remove(sort);
                }
            }
            require!(empty.len() < before, Term, "the datatype {} has no value", self.sorts.text(first));
        }
        for array in self.sorts.ids().filter(|&sort| !datatypes.is_empty() && self.sorts.is_array(sort)) {
            // There are more functions from a sort than it has values. A maxdiff array may not hold itself at all.
            let (index, element) = self.sorts.array(array)?;
            let (mut pending, mut seen) = (vec![if self.is_maxdiff() { element } else { index }], HashSet::default());
            while let Some(held) = pending.pop() {
                self.budget.spend(2)?;
                match datatypes.get(&held) {
                    _ if held == array => refuse!(Theory, "the sort {} holds itself", self.sorts.text(array)),
                    _ if !seen.insert(held) => {}
                    Some(datatype) => pending.extend(datatype.constructors.iter().flat_map(field_sorts)),
                    None if self.sorts.is_array(held) => pending.extend(&self.sorts.get(held).1),
                    None => {}
                }
            }
        }
        Ok(())
    }

    /// The sort of the innermost cells of an array sort, and any other sort itself.
    fn cell(&self, sort: SortId) -> SortId {
        if self.sorts.is_array(sort) { self.cell(self.sorts.get(sort).1[1]) } else { sort }
    }
}
