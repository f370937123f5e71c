//! The commands that have no effect on names and assertions. They are read only to tell which of them fail.

use super::reader::Reader;
use super::sexp::Sexp;
use crate::error::{Error, ErrorKind, Result, refuse, require};

/// The options of SMT-LIB, maxdiff and SMTInterpol, and cvc5's `:incremental`, by their kind of value. Each
/// `:produce-…` is a flag too.
const FLAGS: &str = ":print-success :interactive-mode :print-terms-cse :continue-on-error :simplify-interpolants \
    :simplify-repeatedly :models-partial :interpolant-check-mode :model-check-mode :proof-check-mode :epr \
    :unsat-core-check-mode :unsat-assumptions-check-mode :unknown-term-dawgs :propagate-unknown-terms \
    :propagate-unknown-aux :prefer-bits :incremental :expand-definitions";
const NUMBERS: &str = ":timeout :reproducible-resource-limit :random-seed :verbosity";
const OTHERS: &str = ":regular-output-channel :diagnostic-output-channel :interpolant-strength :proof-transformation \
    :proof-level :check-type :simplify-check-type :instantiation-method :interpolant-method";

impl<'a> Reader<'a> {
    pub(super) fn pass_over(&mut self, word: &str, args: &[Sexp<'a>]) -> Result<()> {
        match (word, args) {
            ("set-option", [option, value, ..]) => require_option(option.word(), *value)?,
            ("get-model" | "get-assignment", []) | ("get-value", [_]) => {
                self.state.check.model_requests.push(self.place);
                self.settle_model_requests()?;
            }
            ("get-assertions" | "get-proof" | "get-unsat-core" | "get-unsat-assumptions", []) => {}
            ("get-projection", [_, _]) => {}
            ("get-info" | "get-option" | "simplify", [_]) | ("set-info" | "echo", [_, ..]) => {}
            _ => refuse!(Script, "cannot read the command {word}"),
        }
        self.spoil_named(args, &format!("the command at {} may have named a term so", self.place).into());
        Ok(())
    }

    /// A check that has interpolants has no model.
    pub(super) fn settle_model_requests(&mut self) -> Result<()> {
        if self.state.check.is_queried {
            for place in std::mem::take(&mut self.state.check.model_requests) {
                self.warn(place, Error::new(ErrorKind::Script, "a check that has interpolants has no model"))?;
            }
        }
        Ok(())
    }
}

fn require_option(option: &str, value: Sexp) -> Result<()> {
    let is_among = |options: &str| options.split(' ').any(|known| known == option);
    if is_among(FLAGS) || option.starts_with(":produce-") {
        require!(matches!(value.word(), "true" | "false" | "1" | "0"), Script, "{option} takes true or false");
    } else if is_among(NUMBERS) {
        value.count()?;
    } else {
        let is_for_clauses = option.starts_with(":fp.") || option.starts_with(":fixedpoint.");
        require!(is_among(OTHERS) || is_for_clauses, Script, "unknown option {option}");
    }
    Ok(())
}
