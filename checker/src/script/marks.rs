//! The tree that old Z3's `interp` marks make of a conjunction.

use super::reader::Reader;
use super::sexp::Sexp;
use crate::claim::Partition;
use crate::error::{Result, require};

/// The arguments of `form`, if it applies this symbol.
fn arguments<'a>(form: Sexp<'a>, name: &str) -> Option<Vec<Sexp<'a>>> {
    let mut items = form.items().ok()?;
    (items.first()?.symbol().ok()? == name).then(|| items.split_off(1))
}

/// The offsets of the marks that stand under `and`s and other marks only, ascending.
fn find_marks(conjuncts: &[Sexp]) -> Vec<u32> {
    let (mut pending, mut marks) = (conjuncts.to_vec(), Vec::new());
    while let Some(form) = pending.pop() {
        let marked = arguments(form, "interp").inspect(|_| marks.push(*form.span().start()));
        pending.extend(marked.or_else(|| arguments(form, "and")).unwrap_or_default());
    }
    marks.sort_unstable();
    marks
}

impl<'a> Reader<'a> {
    /// The partitions of these conjuncts, if they have marks.
    pub(super) fn marked_tree(&mut self, conjuncts: &[Sexp<'a>]) -> Result<Option<Vec<Partition>>> {
        let marks = find_marks(conjuncts);
        if marks.is_empty() || self.function("interp")?.is_some() {
            return Ok(None);
        }
        let has_mark = |form: Sexp| {
            let next = marks.partition_point(|mark| mark < form.span().start());
            marks.get(next).is_some_and(|mark| form.span().contains(mark))
        };
        let (mut partitions, mut outer, mut current) = (Vec::new(), Vec::new(), Partition::default());
        // The conjuncts that are left, with `None` where a mark ends.
        let mut pending: Vec<Option<Sexp>> = conjuncts.iter().rev().copied().map(Some).collect();
        while let Some(next) = pending.pop() {
            let Some(form) = next else {
                partitions.push(std::mem::replace(&mut current, outer.pop().expect("a mark has begun")));
                current.children.push(partitions.len() as u32 - 1);
                continue;
            };
            if let Some(args) = arguments(form, "interp") {
                require!(args.len() == 1, Script, "interp takes one argument");
                outer.push(std::mem::take(&mut current));
                pending.extend([None, Some(args[0])]);
            } else if let Some(args) = arguments(form, "and").filter(|_| has_mark(form)) {
                self.function("and")?;
                pending.extend(args.into_iter().rev().map(Some));
            } else {
                current.formulas.push(self.formula(form)?);
            }
        }
        partitions.push(current);
        Ok(Some(partitions))
    }
}
