//! What a failed command leaves behind, so that no later command answers another question than the one meant.
//!
//! The command may be misspelt or malformed, so what it would have done is read from its words alone.

use super::run::Session;
use crate::script::{Error, Form, Namespace, meant_command};

impl Session {
    pub(super) fn note_failure(&mut self, command: Form, error: &Error) {
        let mut names = Vec::new();
        for (position, form) in command.subforms().enumerate() {
            let Some(word) = form.items().next().unwrap_or(form).name() else { continue };
            // A missing parenthesis makes later commands part of this one.
            let word = if position == 0 { meant_command(word) } else { word };
            let is_command = position == 0 || (form.items().next().is_some() && crate::script::is_command(word));
            match word {
                "!" => names.extend(labels(form)),
                _ if !is_command => {}
                _ if word.starts_with("assert") => self.context.lose_assertion(),
                _ if word.starts_with("check-sat") => self.context.forget_check(),
                _ if error.is_repetition() => {}
                _ => names.extend(bound_by(word, form)),
            }
        }
        let line = error.location().map_or(0, |place| place.line);
        for (namespace, form) in names {
            if let Some(name) = form.name() {
                self.context.scope.spoil(namespace, name, line);
            }
        }
    }
}

/// The names that an annotation gives, in whatever capitals.
fn labels(annotation: Form<'_>) -> impl Iterator<Item = (Namespace, Form<'_>)> {
    let pairs = annotation.items().zip(annotation.items().skip(1));
    pairs.filter(|pair| pair.0.source().eq_ignore_ascii_case(":named")).map(|pair| (Namespace::Function, pair.1))
}

/// The names that a command would have declared or defined.
fn bound_by<'a>(word: &str, command: Form<'a>) -> Vec<(Namespace, Form<'a>)> {
    let (Some(first), last) = (command.items().nth(1), command.items().skip(2).last()) else { return Vec::new() };
    let (mut sorts, mut functions) = (Vec::new(), Vec::new());
    match word {
        "declare-sort" | "define-sort" | "declare-sort-parameter" => sorts.push(first),
        "define-funs-rec" => functions.extend(first.items().map(head)),
        "declare-datatype" => {
            sorts.push(first);
            functions.extend(last.into_iter().flat_map(members));
        }
        "declare-datatypes" | "declare-codatatypes" => {
            let datatypes = last.into_iter().flat_map(Form::items);
            sorts.extend(first.items().map(head));
            // Before SMT-LIB 2.6 the first list held parameters, and each datatype started with its name.
            sorts.extend(datatypes.clone().map(head).filter(|name| !name.is_word("par")));
            functions.extend(datatypes.flat_map(members));
        }
        _ if word.starts_with("declare") || word.starts_with("define") => functions.push(head(first)),
        _ => {}
    }
    let sorts = sorts.into_iter().map(|name| (Namespace::Sort, name));
    sorts.chain(functions.into_iter().map(|name| (Namespace::Function, name))).collect()
}

/// The constructors and selectors of a datatype.
fn members(datatype: Form<'_>) -> impl Iterator<Item = Form<'_>> {
    let constructors = datatype.after("par").and_then(Iterator::last).unwrap_or(datatype);
    constructors.items().flat_map(|constructor| constructor.items().skip(1).chain([constructor]).map(head))
}

/// The first item of a list, or else the form itself.
fn head(form: Form<'_>) -> Form<'_> {
    form.items().next().unwrap_or(form)
}
