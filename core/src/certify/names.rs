//! The diff names of a certificate, which leave its interpolants in the theory of the indexes with free functions.

use maxdiff_certs::{self as format, format2};

use crate::terms::{Map, Set, TermId};
use crate::theories::{Source, Tables};

/// A name for each difference of arrays, and the interpolants with those names in their places.
pub(super) fn name_differences(
    source: &mut Source,
    interpolants: &[TermId],
) -> (Vec<format::DiffName>, Vec<format::TermId>) {
    let terms = source.terms;
    let taken = function_names(source.tables);
    let mut fresh = (1u64..).map(|n| format!("d{n}")).filter(|name| !taken.contains(name));
    let (mut names, mut images) = (Vec::new(), Map::default());
    for term in terms.subterms(interpolants) {
        let op = source.op(term);
        let args = terms.args(term).iter().map(|arg| images[arg]).collect();
        let mut image = source.intern(op, args);
        if terms.op(term).is_difference() {
            names.push(format::DiffName { name: fresh.next().expect("there are names enough"), definition: image });
            image = source.intern(format2::Op::Core(format::Op::Name(names.len() as u32 - 1)), Vec::new());
        }
        images.insert(term, image);
    }
    (names, interpolants.iter().map(|interpolant| images[interpolant]).collect())
}

fn function_names(tables: &Tables) -> Set<String> {
    let mut names: Set<String> = tables.symbols.iter().map(|symbol| symbol.name.clone()).collect();
    for constructor in tables.datatypes.iter().flat_map(|datatype| &datatype.constructors) {
        names.insert(constructor.name.clone());
        names.extend(constructor.fields.iter().map(|(selector, _)| selector.clone()));
    }
    names
}
