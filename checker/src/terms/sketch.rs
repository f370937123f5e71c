//! Short descriptions, for messages.

use maxdiff_certs::SortId;

use super::{Term, Terms};

impl Terms {
    pub(super) fn sketch_sorts(&self, sorts: &[SortId]) -> String {
        Vec::from_iter(sorts.iter().take(10).map(|&sort| self.sorts.text(sort))).join(" ")
    }

    /// The top of a term, for a message.
    pub(crate) fn sketch(&self, term: Term) -> String {
        let elided = |&arg: &Term| match self.args(arg) {
            [] => format!(" {}", self.head(self.op(arg))),
            _ => format!(" ({} ...)", self.head(self.op(arg))),
        };
        let (head, args) = (self.head(self.op(term)), self.args(term));
        let (shown, more) = (args.iter().take(4).map(elided), if args.len() > 4 { " ..." } else { "" });
        if args.is_empty() { head.into_owned() } else { format!("({head}{}{more})", shown.collect::<String>()) }
    }
}
