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

fn lay_out(root: Form) -> String {
    let mut text = String::new();
    // For each broken list: the items to come, their column, and the column of the last.
    let mut open: Vec<(Items, usize, usize)> = Vec::new();
    let (mut form, mut column) = (root, 0);
    loop {
        let mut items = form.items();
        match items.next().filter(|_| column + form.source().len() > WIDTH) {
            None => text.push_str(form.source()),
            Some(first) => {
                text.push('(');
                let is_operator = first.kind() != Kind::List || first.after("_").or(first.after("as")).is_some();
                let inner = (column + if is_operator { 2 } else { 1 }).min(DEEPEST);
                // The body of a `let` stands below it, so that a chain of them does not drift to the right.
                open.push((items, inner, if first.is_word("let") { column } else { inner }));
                if !is_operator {
                    (form, column) = (first, inner);
                    continue;
                }
                text.push_str(first.source());
            }
        }
        loop {
            let Some((items, inner, last)) = open.last_mut() else { return text };
            if let Some(item) = items.next() {
                (form, column) = (item, if items.clone().next().is_some() { *inner } else { *last });
                break;
            }
            text.push(')');
            open.pop();
        }
        text.push('\n');
        text.extend(std::iter::repeat_n(' ', column));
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
