//! Breaks a printed answer into indented lines.

use super::{Form, Items, Kind, Reader};
use crate::budget::Budget;

const WIDTH: usize = 100;
/// Deeper levels are indented no further, so that the text stays linear in the depth.
const DEEPEST: usize = 60;

/// `flat`, with each list that does not fit its line broken after the operator. Anything but one list stays as it is.
pub(crate) fn indent(flat: String) -> String {
    if flat.len() <= WIDTH || flat.contains('\n') {
        return flat;
    }
    let mut reader = Reader::new("", flat.as_bytes(), Budget::default());
    if reader.advance() == Ok(true) && reader.form().source().len() == flat.len() {
        lay_out(reader.form())
    } else {
        flat
    }
}

/// A list that does not fit its line.
struct BrokenList<'a> {
    rest: Items<'a>,
    column: usize,
    /// The body of a `let` stands below it, so that a chain of them does not drift to the right.
    column_of_last: usize,
}

fn lay_out(root: Form) -> String {
    let mut text = String::new();
    let mut open: Vec<BrokenList> = Vec::new();
    let (mut form, mut column) = (root, 0);
    loop {
        let mut rest = form.items();
        if column + form.source().len() > WIDTH
            && let Some(first) = rest.next()
        {
            text.push('(');
            let is_operator = first.kind() != Kind::List || first.after("_").or(first.after("as")).is_some();
            let inner = (column + if is_operator { 2 } else { 1 }).min(DEEPEST);
            let column_of_last = if first.is_word("let") { column } else { inner };
            open.push(BrokenList { rest, column: inner, column_of_last });
            if !is_operator {
                (form, column) = (first, inner);
                continue;
            }
            text.push_str(first.source());
        } else {
            text.push_str(form.source());
        }
        let Some(next) = next_item(&mut open, &mut text) else { return text };
        (form, column) = next;
        text.push('\n');
        text.extend(std::iter::repeat_n(' ', column));
    }
}

/// Closes the lists that have ended. Returns the next item of the innermost other one, and its column.
fn next_item<'a>(open: &mut Vec<BrokenList<'a>>, text: &mut String) -> Option<(Form<'a>, usize)> {
    loop {
        let list = open.last_mut()?;
        if let Some(item) = list.rest.next() {
            let is_last = list.rest.clone().next().is_none();
            return Some((item, if is_last { list.column_of_last } else { list.column }));
        }
        text.push(')');
        open.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_does_not_fit_is_broken() {
        let long = "x".repeat(45);
        let flat = format!("((and (< {long} 1) (< {long} 2)) (or p |q r|))");
        assert_eq!(indent(flat), format!("((and\n   (< {long} 1)\n   (< {long} 2))\n (or p |q r|))"));
    }

    #[test]
    fn deep_terms_stay_linear() {
        let flat = "(not ".repeat(100_000) + "p" + &")".repeat(100_000);
        let indented = indent(flat.clone());
        assert!(indented.len() < 12 * flat.len());
        assert!(indented.split_whitespace().eq(flat.split_whitespace()));
    }
}
