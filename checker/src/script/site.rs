//! What printed text would mean at the queries that a certificate is about.

use maxdiff_certs::{Sort, SortId};

use super::reader::Askers;
use super::scope::{History, Meaning, Space};
use crate::error::{Result, require};
use crate::terms::sorts::{Sorts, parts};

/// The queries of a script that ask one thing.
#[derive(Clone, Copy)]
pub(crate) struct Site<'a> {
    pub(super) askers: &'a Askers,
    pub(super) history: &'a History,
    pub(super) sorts: &'a Sorts,
}

impl<'a> Site<'a> {
    pub(crate) fn positions(self) -> &'a [usize] {
        &self.askers.positions
    }

    pub(crate) fn has_real_numerals(self) -> bool {
        self.askers.has_real_numerals
    }

    fn meanings(self, space: Space, name: &str) -> impl Iterator<Item = Option<&'a Meaning>> {
        self.history.meanings(space, name, &self.askers.times).into_iter()
    }

    /// Whether the name of an operator means something else.
    pub(crate) fn hides(self, name: &str) -> bool {
        self.meanings(Space::Functions, name).any(|meaning| meaning.is_some())
    }

    /// A symbol of the query's formulas has kept its name, but that may have become unusable, as an operator's may.
    pub(crate) fn require_symbol(self, name: &str) -> Result<()> {
        self.meanings(Space::Functions, name).flatten().try_for_each(|meaning| meaning.usable(name).map(drop))
    }

    /// Requires that the name of a sort's constructor means that constructor.
    pub(crate) fn require_sort(self, sort: &Sort) -> Result<()> {
        let (name, args) = parts(sort);
        let own = matches!(sort, Sort::Free(..)).then_some(Meaning::Sort(args.len() as u64, None));
        for meaning in self.meanings(Space::Sorts, name) {
            let meaning = meaning.map(|meaning| meaning.usable(name)).transpose()?;
            require!(own.is_some() || meaning.is_none(), Name, "a declaration hides the theory's meaning of {name}");
            require!(meaning == own.as_ref(), Name, "the script does not declare the sort {name} at this query");
        }
        Ok(())
    }

    /// Requires that, as the end of an AXDInterpolator symbol, this sort of another table stands for itself alone.
    pub(crate) fn require_suffix(self, sorts: &Sorts, id: SortId) -> Result<()> {
        let suffix = sorts.suffix(id);
        let alike = self.sorts.ids().filter(|&own| self.sorts.suffix(own) == suffix).map(|own| self.sorts.text(own));
        require!(alike.eq([sorts.text(id)]), Name, "the suffix {suffix} does not stand for one sort of the script");
        Ok(())
    }
}
