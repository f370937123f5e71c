//! Datatypes in a certificate. Its table of them is in the order of their sorts.

use maxdiff_certs::format2;

use crate::terms::{Constructor, Op, SortId, TermId};
use crate::theories::Source;

/// Enters the constructors of a datatype whose sort has been entered.
pub(super) fn define(source: &mut Source, datatype: SortId) {
    let mut constructors = Vec::new();
    for Constructor { name, fields } in &source.terms.datatype(datatype).expect("it is a datatype").constructors {
        let fields = fields.iter().map(|(selector, sort)| (selector.clone(), source.name_sort(*sort))).collect();
        constructors.push(format2::Constructor { name: name.clone(), fields });
    }
    let sort = source.name_sort(datatype);
    let table = &mut source.tables.datatypes;
    let position = table.partition_point(|entry| entry.sort.0 < sort.0);
    table.insert(position, format2::Datatype { sort, constructors });
}

/// The position of a datatype in the table. It is final, since all earlier sorts are defined by then.
fn position(source: &mut Source, datatype: SortId) -> u32 {
    let sort = source.sort(datatype);
    source.tables.datatypes.partition_point(|entry| entry.sort.0 < sort.0) as u32
}

/// The operator of a term, if it is a constructor, a selector or a tester.
pub(super) fn operator(source: &mut Source, term: TermId) -> Option<format2::Op> {
    let terms = source.terms;
    let argument_sort = || terms.sort(terms.args(term)[0]);
    Some(match terms.op(term) {
        Op::Constructor(k) => format2::Op::Constructor(position(source, terms.sort(term)), k.into()),
        Op::Selector(k, j) => format2::Op::Selector(position(source, argument_sort()), k.into(), j.into()),
        Op::Tester(k) => format2::Op::Tester(position(source, argument_sort()), k.into()),
        _ => return None,
    })
}
