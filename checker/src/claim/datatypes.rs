//! The datatypes of a certificate.

use foldhash::{HashMap, HashSet};
use maxdiff_certs::SortId;
use maxdiff_certs::format2::{Certificate, Op};

use super::require_name;
use crate::error::{Result, refuse, require};
use crate::terms::datatypes::{DATATYPES, Datatypes, constructor, map_sorts, members, selector, tester};
use crate::terms::{Symbol, Terms};

/// The entries in order, with `sort` applied to their sorts. Their constructors and selectors are declared.
pub(super) fn load(
    certificate: &Certificate,
    terms: &mut Terms,
    sort: impl Fn(SortId) -> Result<SortId>,
) -> Result<Datatypes> {
    DATATYPES.admit(certificate.datatypes.len())?;
    // For each name, that of the sorts whose entries have it.
    let mut owners: HashMap<String, Option<String>> = HashMap::default();
    let symbols = certificate.symbols.iter().map(|symbol| &symbol.name);
    owners.extend(symbols.chain(certificate.names.iter().map(|diff| &diff.name)).map(|name| (name.clone(), None)));
    let mut datatypes = Datatypes::default();
    for given in &certificate.datatypes {
        let datatype = map_sorts(given, &sort)?;
        let (owner, mut seen) = (terms.sorts.name(datatype.sort).map(str::to_owned), HashSet::default());
        let is_new = owner.is_some() && !datatypes.contains_key(&datatype.sort);
        require!(is_new, Term, "{} cannot be made a datatype", terms.sorts.text(datatype.sort));
        for member in members(&datatype)? {
            terms.budget.keep(owner.as_ref().map_or(0, String::len))?;
            let is_own = *owners.entry(member.name.clone()).or_insert_with(|| owner.clone()) == owner;
            require_name(&member.name, is_own && seen.insert(member.name.clone()))?;
            terms.declare(member)?;
        }
        datatypes.insert(datatype.sort, datatype);
    }
    terms.require_well_founded(&datatypes)?;
    Ok(datatypes)
}

/// The constructor, selector or tester that an operator of the certificate stands for.
pub(super) fn symbol(datatypes: &Datatypes, op: &Op) -> Result<Symbol> {
    let datatype = |d: u32| match datatypes.get_index(d as usize) {
        Some((_, datatype)) => Ok(datatype),
        None => refuse!(Dangling, "datatype {d} is not defined"),
    };
    match *op {
        Op::Constructor(d, k) => constructor(datatype(d)?, k),
        Op::Selector(d, k, j) => selector(datatype(d)?, k, j),
        Op::Tester(d, k) => tester(datatype(d)?, k),
        _ => refuse!(Version, "an operator that this release does not know"),
    }
}
