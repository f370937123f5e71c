//! Short descriptions, for messages.

use super::{Term, Terms};

impl Terms {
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
