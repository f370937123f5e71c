//! The names in the script. They are the certificate's, but for those that a solver could take for something else.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::error::is_control;
use crate::inspect::escaped;
use crate::script::reserved::{FORMS, Role, owner};
use crate::terms::print::quote;
use crate::terms::{Kind, Symbol, Terms};

/// The sorts that cvc5 has in every logic, though it reads no script wrongly for them.
const CVC5_SORTS: [&str; 3] = ["Relation", "Table", "UnitTuple"];

pub(super) struct Names<'a> {
    /// Those of all the certificate's sorts and symbols.
    taken: HashSet<&'a str>,
    /// For each prefix, the last number that a new name has had.
    counts: HashMap<&'static str, usize>,
    /// The new name of a sort, by its own and its arity.
    sorts: BTreeMap<(&'a str, usize), String>,
    terms: BTreeMap<&'a str, String>,
}

impl<'a> Names<'a> {
    pub(super) fn new(terms: &'a Terms) -> Self {
        let symbols = || terms.symbols.iter().filter(|symbol| !matches!(symbol.kind, Kind::Word(_)));
        let sorts = || terms.sorts.ids().filter_map(|id| Some((terms.sorts.name(id)?, terms.sorts.get(id).1.len())));
        let taken = symbols().map(|symbol| symbol.name.as_str()).chain(sorts().map(|sort| sort.0)).collect();
        let mut names = Self { taken, counts: HashMap::default(), sorts: BTreeMap::new(), terms: BTreeMap::new() };
        let mut arities = HashMap::default();
        for (name, arity) in sorts() {
            let is_overloaded = *arities.entry(name).or_insert(arity) != arity;
            // cvc5 gives no sort the name of an operator.
            let is_unfit = is_unfit(name, &[Role::Sort, Role::Term, Role::Parametric]) || CVC5_SORTS.contains(&name);
            if (is_overloaded || is_unfit) && !names.sorts.contains_key(&(name, arity)) {
                let new = names.fresh("S");
                names.sorts.insert((name, arity), new);
            }
        }
        let is_constructor = |symbol: &&Symbol| matches!(symbol.kind, Kind::Constructor(_));
        let testers: HashSet<String> =
            symbols().filter(is_constructor).map(|each| format!("is-{}", each.name)).collect();
        for Symbol { name, parameters, kind, .. } in symbols() {
            let is_constant = *kind == Kind::Free && parameters.is_empty();
            let hides_maxdiff =
                terms.is_maxdiff() && !is_constant && ["diff", "len", "empty", "undef"].contains(&&**name);
            let is_unfit = is_unfit(name, &[Role::Term, Role::Parametric]) || testers.contains(name);
            if (hides_maxdiff || is_unfit) && !names.terms.contains_key(name.as_str()) {
                let new = names.fresh("f");
                names.terms.insert(name, new);
            }
        }
        names
    }

    /// A name that nothing else has.
    pub(super) fn fresh(&mut self, prefix: &'static str) -> String {
        let count = self.counts.entry(prefix).or_default();
        loop {
            *count += 1;
            let name = format!("{prefix}!{count}");
            if !self.taken.contains(name.as_str()) {
                return name;
            }
        }
    }

    pub(super) fn sort(&self, name: &str, arity: usize) -> String {
        self.sorts.get(&(name, arity)).cloned().unwrap_or_else(|| quote(name).into_owned())
    }

    pub(super) fn term(&self, name: &str) -> String {
        self.terms.get(name).cloned().unwrap_or_else(|| quote(name).into_owned())
    }

    /// A comment for each name that was replaced.
    pub(super) fn comments(&self) -> String {
        let sorts = self.sorts.iter().map(|((name, _), new)| ("sort", name, new));
        let symbols = self.terms.iter().map(|(name, new)| ("symbol", name, new));
        let line = |(what, name, new): (_, &&str, _)| format!("; {new} is the {what} {}\n", escaped(&quote(name)));
        sorts.chain(symbols).map(line).collect()
    }
}

/// Whether some solver has this name in one of these roles, reserves it, or may not read it as it is written.
fn is_unfit(name: &str, roles: &[Role]) -> bool {
    let is_unsafe = |c: char| is_control(c) || matches!(c, '\\' | char::REPLACEMENT_CHARACTER);
    let is_reserved = name.starts_with(['.', '@']) || FORMS.contains(&name);
    is_reserved || name.contains(is_unsafe) || roles.iter().any(|&role| owner(Some("ALL"), role, name).is_some())
}
