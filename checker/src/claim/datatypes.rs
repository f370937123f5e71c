//! The datatypes of a certificate.

use foldhash::{HashMap, HashSet};
use maxdiff_certs::SortId;
use maxdiff_certs::format2::Op;

use super::{diff_names, require_name};
use crate::decode::Document;
use crate::error::{Result, refuse, require};
use crate::terms::datatypes::{DATATYPES, Datatypes, constructor, map_sorts, members, selector, tester};
use crate::terms::{Kind, Symbol, Terms};

/// Who may use a name.
#[derive(Clone, PartialEq)]
enum Owner {
    Symbol,
    /// The entries whose sorts have this name.
    Sort(Option<String>),
    /// A selector in any entry.
    Selectors,
}

/// The entries in order, with `sort` applied to their sorts. Their constructors and selectors are declared.
pub(super) fn load(
    Document { format, certificate }: &Document,
    terms: &mut Terms,
    sort: impl Fn(SortId) -> Result<SortId>,
) -> Result<Datatypes> {
    DATATYPES.admit(certificate.datatypes.len())?;
    let mut owners: HashMap<String, Owner> = HashMap::default();
    let symbols = certificate.symbols.iter().map(|symbol| &symbol.name);
    owners.extend(
        symbols.chain(diff_names(certificate).iter().map(|diff| &diff.name)).map(|name| (name.clone(), Owner::Symbol)),
    );
    let mut datatypes = Datatypes::default();
    for given in &certificate.datatypes {
        let datatype = map_sorts(given, &sort)?;
        let (owner, mut seen) = (terms.sorts.name(datatype.sort).map(str::to_owned), HashSet::default());
        let is_new = owner.is_some() && !datatypes.contains_key(&datatype.sort);
        require!(is_new, Term, "{} cannot be made a datatype", terms.sorts.text(datatype.sort));
        for member in members(&datatype)? {
            terms.budget.keep(owner.as_ref().map_or(0, String::len))?;
            let may_be_shared = *format >= 3 && matches!(member.kind, Kind::Selector(_));
            let owner = if may_be_shared { Owner::Selectors } else { Owner::Sort(owner.clone()) };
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
