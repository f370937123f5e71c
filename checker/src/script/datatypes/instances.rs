//! Whether the datatypes of a certificate are those of a script.

use maxdiff_certs::SortId;
use maxdiff_certs::format2::Datatype;

use crate::error::{Result, require};
use crate::script::Problem;
use crate::script::reader::Asker;
use crate::script::scope::{Meaning, Space};
use crate::terms::datatypes::{Datatypes, field_sorts, map_sorts};
use crate::terms::sorts::{Head, Sorts};

impl Problem {
    /// The queries at which each of some datatypes, whose sorts are in another table, is one of the script's. A model
    /// that chooses sorts may make one of a free sort, and must have each of the script's whose sort it has.
    pub(in crate::script) fn with_datatypes<'a>(
        &self,
        mut askers: Vec<&'a Asker>,
        other: &Sorts,
        datatypes: &Datatypes,
        chooses_sorts: bool,
    ) -> Result<Vec<&'a Asker>> {
        for (name, entry) in other.ids().filter_map(|sort| Some((other.name(sort)?, datatypes.get(&sort)))) {
            askers.retain(|asker| match (self.history.meaning(Space::Sorts, name, asker.time), entry) {
                (Some(Meaning::Datatype(_, generic)), Some(datatype)) => self.is_instance(generic, other, datatype),
                (Some(Meaning::Sort(_, None)), Some(_)) => chooses_sorts,
                (Some(Meaning::Datatype(..) | Meaning::Unusable(_)), None) => !chooses_sorts,
                (_, entry) => entry.is_none(),
            });
            let fault = if entry.is_some() { "the query has no such" } else { "the model leaves out the" };
            require!(!askers.is_empty(), OtherProblem, "{fault} datatype {name}{}", self.hint());
        }
        Ok(askers)
    }

    fn is_instance(&self, generic: &Datatype, other: &Sorts, instance: &Datatype) -> bool {
        let names = |datatype| map_sorts(datatype, |_| Ok(SortId(0)));
        let [patterns, sorts] =
            [generic, instance].map(|each| each.constructors.iter().flat_map(field_sorts).chain([each.sort]));
        let fits = |(pattern, sort)| self.fits(pattern, other, sort, &other.get(instance.sort).1);
        names(generic) == names(instance) && patterns.zip(sorts).all(fits)
    }

    /// Whether a sort of the script, with these arguments for its parameters, is a sort of another table.
    fn fits(&self, pattern: SortId, other: &Sorts, sort: SortId, arguments: &[SortId]) -> bool {
        let ((head, patterns), (other_head, args)) = (self.terms.sorts.get(pattern), other.get(sort));
        if let Head::Parameter(position) = head {
            return arguments.get(*position) == Some(&sort);
        }
        let fits = |(&pattern, &arg)| self.fits(pattern, other, arg, arguments);
        head == other_head && patterns.len() == args.len() && patterns.iter().zip(args).all(fits)
    }
}
