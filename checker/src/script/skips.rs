//! A command that fails must not change what a later one means, so whatever it would have bound or replaced becomes
//! unusable. Where that cannot be told, everything does.

use super::commands::INTERPOLATION;
use super::reader::{Check, Reader};
use super::scope::{Cause, Lifetime, Space};
use super::sexp::Sexp;
use crate::error::{Error, ErrorKind, Result};

/// Each atom that follows `keyword`, at any depth.
fn values<'a>(forms: &[Sexp<'a>], keyword: &str) -> impl Iterator<Item = Sexp<'a>> {
    let atoms = || forms.iter().flat_map(|form| form.atoms());
    atoms().zip(atoms().skip(1)).filter(move |(atom, _)| atom.word() == keyword).map(|(_, value)| value)
}

impl<'a> Reader<'a> {
    /// Skips a command with this first word and these arguments. Only a limit ends the reading.
    pub(super) fn skip(&mut self, word: &str, args: &[Sexp<'a>], error: Error) -> Result<()> {
        if error.kind() == ErrorKind::Limit {
            return Err(error.at(self.place));
        }
        let cause = self.warn(self.place, error)?;
        self.spoil_named(args, &cause);
        self.state.has_recursion |= matches!(word, "define-fun-rec" | "define-funs-rec");
        match (word, args) {
            ("declare-sort" | "define-sort", [name, ..]) if !name.is_list() => self.spoil(Space::Sorts, *name, &cause),
            ("declare-const" | "declare-fun" | "define-const" | "define-fun" | "define-fun-rec", [name, ..])
                if !name.is_list() =>
            {
                self.spoil(Space::Functions, *name, &cause);
            }
            ("define-funs-rec", [signatures, _]) => {
                signatures.heads().for_each(|name| self.spoil(Space::Functions, name, &cause));
            }
            // In each version of the syntax a sort's name is an argument, or heads an item of one.
            ("declare-datatype" | "declare-datatypes", [_, _]) => {
                let sorts = args.iter().flat_map(|&arg| arg.heads().chain([arg]));
                sorts.for_each(|name| self.spoil(Space::Sorts, name, &cause));
                args[1].atoms().for_each(|name| self.spoil(Space::Functions, name, &cause));
            }
            ("assert", _) => {
                self.end_check();
                let groups = values(args, ":interpolation-group").filter_map(|group| group.group().ok());
                self.state.skipped_groups.extend(groups);
                self.state.gap.get_or_insert((self.scope.level, cause));
            }
            ("check-sat" | "check-sat-assuming", _) if self.axd.is_some() => self.skip_query(cause),
            ("check-sat" | "check-sat-assuming", _) => {
                self.state.check = Check { spoilt: Some(cause), ..Check::default() };
            }
            ("set-option", [option, ..]) if matches!(option.word(), ":global-declarations" | ":global-decls") => {
                self.scope.lifetime = Lifetime::Unclear(cause);
            }
            _ if INTERPOLATION.contains(&word) => self.skip_query(cause),
            (")" | "query" | "set-option" | "set-info" | "echo" | "simplify", _) => {}
            _ if word.starts_with("get-") => {}
            _ => _ = self.state.lost.get_or_insert(cause),
        }
        Ok(())
    }

    /// Makes unusable each name that follows `:named`, at any depth.
    pub(super) fn spoil_named(&mut self, forms: &[Sexp<'a>], cause: &Cause) {
        values(forms, ":named").for_each(|name| self.spoil(Space::Functions, name, cause));
    }

    /// Ends the last check, because the assertions change.
    pub(super) fn end_check(&mut self) {
        let Check { assumptions, mut spoilt, .. } = std::mem::take(&mut self.state.check);
        if !assumptions.is_empty() {
            spoilt = Some(format!("the command at {} ended their check", self.place).into());
        }
        self.state.check.spoilt = spoilt;
    }

    fn spoil(&mut self, space: Space, name: Sexp<'a>, cause: &Cause) {
        if let Ok(name) = name.symbol() {
            self.scope.spoil(space, name, cause);
        }
    }

    fn skip_query(&mut self, cause: Cause) {
        self.count_query("skipped");
        self.record.skipped_query.get_or_insert(cause);
    }
}
