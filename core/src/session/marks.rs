//! Reads the partitions of Z3's queries: a sequence of formulas, or the tree that `(interp ...)` marks in them.

use crate::engine::Part;
use crate::script::{Form, Items, Namespace, Result, Scope, fail};
use crate::terms::Set;

/// The formulas of a query, and the partitions that their positions belong to.
pub(super) struct MarkedFormulas<'a> {
    pub(super) formulas: Vec<Form<'a>>,
    pub(super) parts: Vec<Part>,
}

/// A list of conjuncts that is being read.
struct OpenList<'a> {
    rest: Items<'a>,
    /// A mark, or the root, ends a partition. An `and` does not.
    ends_partition: bool,
}

impl<'a> MarkedFormulas<'a> {
    /// One partition for each formula.
    pub(super) fn sequence(arguments: Items<'a>) -> Self {
        let formulas: Vec<_> = arguments.collect();
        Self { parts: super::partitions::sequence(formulas.len()), formulas }
    }

    /// The tree of the marks, if there are any.
    pub(super) fn marked(arguments: Items<'a>, scope: &Scope) -> Result<Option<Self>> {
        let holders = holders_of_marks(arguments.clone());
        if holders.is_empty() || scope.binding("interp").is_some() {
            return Ok(None);
        }
        scope.check_usable(Namespace::Function, "interp")?;
        let (mut formulas, mut parts) = (Vec::new(), Vec::new());
        let mut lists = vec![OpenList { rest: arguments, ends_partition: true }];
        // The partitions of the marks around the present form, and that of the root.
        let mut unfinished = vec![Part::default()];
        while let Some(mut list) = lists.pop() {
            let Some(form) = list.rest.next() else {
                if list.ends_partition {
                    let finished = unfinished.pop().expect("each mark started one");
                    if let Some(parent) = unfinished.last_mut() {
                        parent.children.push(parts.len());
                    }
                    parts.push(finished);
                }
                continue;
            };
            lists.push(list);
            if !holders.contains(&form.offset()) {
                unfinished.last_mut().expect("the root ends last").assertions.push(formulas.len());
                formulas.push(form);
                continue;
            }
            let (mut rest, is_mark) = (form.items(), is_headed(form, "interp"));
            rest.next();
            if is_mark {
                if rest.clone().count() != 1 {
                    fail!(Syntax at form, "expected (interp FORMULA)");
                }
                unfinished.push(Part::default());
            }
            lists.push(OpenList { rest, ends_partition: is_mark });
        }
        Ok(Some(Self { formulas, parts }))
    }
}

/// The offsets of the marks under `and`s and other marks, and of the `and`s above them.
fn holders_of_marks(arguments: Items) -> Set<usize> {
    let (mut junctions, mut pending): (_, Vec<_>) = (Vec::new(), arguments.collect());
    while let Some(form) = pending.pop() {
        if is_headed(form, "and") || is_headed(form, "interp") {
            junctions.push(form);
            pending.extend(form.items().skip(1));
        }
    }
    let mut holders = Set::default();
    for form in junctions.into_iter().rev() {
        if is_headed(form, "interp") || form.items().any(|item| holders.contains(&item.offset())) {
            holders.insert(form.offset());
        }
    }
    holders
}

fn is_headed(form: Form, name: &str) -> bool {
    form.items().next().and_then(Form::name) == Some(name)
}
