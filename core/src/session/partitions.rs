//! Reads the tree of partitions of a query.

use super::stack::Stack;
use crate::engine::Part;
use crate::script::{Form, Items, Kind, Result, fail, hint};
use crate::terms::Set;

/// Two partitions: the assertions at the positions given, and the others of `count`.
pub(super) fn pair(count: usize, is_first: impl Fn(usize) -> bool) -> [Part; 2] {
    let (first, second) = (0..count).partition(|&position| is_first(position));
    [Part { assertions: first, children: Vec::new() }, Part { assertions: second, children: vec![0] }]
}

/// One partition for each of `count` assertions.
pub(super) fn sequence(count: usize) -> Vec<Part> {
    let link = |position: usize| Part { assertions: vec![position], children: Vec::from_iter(position.checked_sub(1)) };
    (0..count).map(link).collect()
}

impl Stack {
    /// The arguments of `get-interpolants`. A partition is the parent of what waits before it in its list: the
    /// partition before, and the roots of the nested lists after that.
    pub(super) fn read_tree(&self, arguments: Items) -> Result<Vec<Part>> {
        let (mut parts, mut waiting) = (Vec::new(), Vec::new());
        // The open lists, each with the position among the waiting partitions at which its own begin.
        let mut lists = vec![(arguments, 0)];
        while let Some((items, base)) = lists.last_mut() {
            let Some(item) = items.next() else {
                lists.pop();
                continue;
            };
            let assertions = match item.after("and") {
                Some(names) => self.positions(names)?,
                None if item.kind() != Kind::List => self.positions([item])?,
                None => {
                    lists.push((item.items(), waiting.len()));
                    continue;
                }
            };
            parts.push(Part { assertions, children: waiting.split_off(*base) });
            waiting.push(parts.len() - 1);
        }
        if parts.is_empty() {
            fail!(Partition, "these lists hold no partition; name some, as in (get-interpolants A B)");
        }
        if waiting.len() > 1 {
            fail!(Partition, "the partitions form {} trees; a partition must follow the last list", waiting.len());
        }
        Ok(parts)
    }

    fn positions<'a>(&self, names: impl IntoIterator<Item = Form<'a>>) -> Result<Vec<usize>> {
        let (mut positions, mut seen) = (Vec::new(), Set::default());
        for form in names {
            let Some(name) = form.name() else {
                fail!(Partition at form, "a partition is a name or (and NAME...), and {} is no name", form.brief());
            };
            let Some(position) = self.position(name) else {
                fail!(Partition at form, "no assertion in scope is named {}{}", form.brief(), hint(name, self.names()));
            };
            if seen.insert(position) {
                positions.push(position);
            }
        }
        Ok(positions)
    }

    /// The argument of MathSAT's `get-interpolant` or of Bitwuzla's: the assertions of these groups, or with these
    /// names, against the rest.
    pub(super) fn read_groups(&self, list: Form) -> Result<[Part; 2]> {
        let known: Set<&str> = self.assertions.iter().flat_map(|it| &it.labels.groups).map(|group| &**group).collect();
        let (mut listed, mut named) = (Set::default(), Set::default());
        for form in list.list("interpolation groups")? {
            let group = form.name().unwrap_or(form.source());
            if known.contains(group) {
                listed.insert(group);
            } else if let Some(position) = form.name().and_then(|name| self.position(name)) {
                named.insert(position);
            } else {
                let hint = hint(group, known.into_iter().chain(self.names()));
                fail!(Partition at form, "no assertion in scope is in the group {} or has that name{hint}", form.brief());
            }
        }
        let groups = |position: usize| self.assertions[position].labels.groups.iter();
        let is_first = |position| named.contains(&position) || groups(position).any(|group| listed.contains(&**group));
        Ok(pair(self.assertions.len(), is_first))
    }
}
