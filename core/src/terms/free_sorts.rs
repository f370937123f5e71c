//! Says what a free sort is taken to be, so that its elements in a model are terms: an enumeration if it is finite, and
//! else a copy of the integers.

use super::{Constructor, Datatype, Op, Set, Sort, SortId, TermId, Terms};

impl Terms {
    /// The names of the symbols, constructors and selectors.
    pub(crate) fn names(&self) -> Set<String> {
        let signature = self.signature();
        let mut names: Set<_> =
            (0..signature.symbols.len()).map(|position| signature.symbols[position].name.clone()).collect();
        for constructor in signature.datatypes.values().flat_map(|datatype| &datatype.constructors) {
            names.insert(constructor.name.clone());
            names.extend(constructor.fields.iter().map(|field| field.0.clone()));
        }
        names
    }

    /// Makes a datatype of a free sort. `fresh_name` turns a suggestion into a name that nothing has.
    pub(crate) fn interpret_free_sort(
        &mut self,
        sort: SortId,
        size: Option<u16>,
        mut fresh_name: impl FnMut(String) -> String,
    ) {
        let Sort::Free { name, arguments } = self.sort_kind(sort).clone() else { return };
        let constructors = match size {
            Some(size) => {
                (0..size).map(|n| Constructor { name: fresh_name(format!("{name}!{n}")), fields: Vec::new() }).collect()
            }
            None => {
                let fields = vec![(fresh_name(format!("{name}!number")), SortId::INT)];
                vec![Constructor { name: fresh_name(format!("{name}!element")), fields }]
            }
        };
        self.replace_sort(sort, Sort::Data { name, declaration: u32::MAX, arguments });
        self.define(sort, Datatype { constructors, base: 0, is_recursive: false });
    }

    /// The element with this number of a sort that has been [interpreted](Self::interpret_free_sort).
    pub(crate) fn element(&mut self, sort: SortId, number: u32) -> TermId {
        if self.sorts_in(sort).is_empty() {
            return self.make(Op::Constructor(number as u16), &[], sort);
        }
        let number = self.numeral(i64::from(number).into(), SortId::INT);
        self.make(Op::Constructor(0), &[number], sort)
    }
}
