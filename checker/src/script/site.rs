//! What printed text would mean at the queries that a certificate is about.

use maxdiff_certs::SortId;

use super::scope::{History, Meaning, Space};
use crate::error::{Result, refuse, require};
use crate::terms::Terms;
use crate::terms::sorts::{Head, Sorts};

/// The queries of a script that ask one thing.
pub(crate) struct Site<'a> {
    /// Among all requests.
    pub(crate) requests: Vec<usize>,
    /// Among the interpolation queries.
    pub(crate) positions: Vec<usize>,
    /// Whether numerals are Real at one of them.
    pub(crate) has_real_numerals: bool,
    /// In the history of names, without repeats.
    pub(super) times: Vec<usize>,
    pub(super) history: &'a History,
    pub(super) terms: &'a Terms,
}

impl Site<'_> {
    fn meanings(&self, space: Space, name: &str) -> impl Iterator<Item = Option<&Meaning>> {
        self.times.iter().map(move |&time| self.history.meaning(space, name, time))
    }

    /// Whether the name of an operator means something else.
    pub(crate) fn hides(&self, name: &str) -> bool {
        self.meanings(Space::Functions, name).any(|meaning| meaning.is_some())
    }

    /// Whether the name of an operator means a function of one argument.
    pub(crate) fn has_unary(&self, name: &str) -> bool {
        self.meanings(Space::Functions, name).flatten().any(|meaning| match meaning {
            Meaning::Defined(parameters, _) => parameters.len() == 1,
            _ => meaning.symbol(self.terms).is_some_and(|symbol| symbol.parameters.len() == 1),
        })
    }

    /// A symbol of the query's formulas has kept its name, but that may have become unusable, as an operator's may.
    pub(crate) fn require_symbol(&self, name: &str) -> Result<()> {
        self.meanings(Space::Functions, name).flatten().try_for_each(|meaning| meaning.usable(name).map(drop))
    }

    /// Requires that the name of a sort with this many arguments means that sort.
    pub(crate) fn require_sort(&self, head: &Head, count: usize) -> Result<()> {
        let (name, arity) = match head {
            Head::Builtin(name) => (*name, None),
            Head::Free(name) => (name.as_str(), Some(count as u64)),
            Head::Word(_) | Head::Parameter(_) => return Ok(()),
        };
        for meaning in self.meanings(Space::Sorts, name) {
            match (meaning.map(|meaning| meaning.usable(name)).transpose()?, arity) {
                (None, None) => {}
                (Some(_), None) => refuse!(Name, "a declaration hides the theory's meaning of {name}"),
                (Some(&Meaning::Sort(own, None) | &Meaning::Datatype(own, _)), Some(arity)) if own == arity => {}
                _ => refuse!(Name, "the script does not declare the sort {name} at this query"),
            }
        }
        Ok(())
    }

    /// Requires that, as the end of an AXDInterpolator symbol, this sort of another table stands for itself alone.
    pub(crate) fn require_suffix(&self, sorts: &Sorts, id: SortId) -> Result<()> {
        let suffix = sorts.suffix(id);
        let own = &self.terms.sorts;
        let alike = own.ids().filter(|&other| own.suffix(other) == suffix).map(|other| own.text(other));
        require!(alike.eq([sorts.text(id)]), Name, "the suffix {suffix} does not stand for one sort of the script");
        Ok(())
    }
}
