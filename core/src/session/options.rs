//! `set-option`, `get-option` and `get-info`.

use std::sync::Arc;
use std::time::Duration;

use super::context::Status;
use super::run::{Observer, Reply, Session};
use crate::engine::{Method, Strength};
use crate::script::{Form, Kind, Reason, Result, fail, hint};
use crate::terms::Map;

const METHODS: [(&str, Method); 2] = [("auto", Method::Automatic), ("paper", Method::Paper)];
const STRENGTHS: [(&str, Strength); 4] = [
    ("strong", Strength::Strong),
    ("small", Strength::Small),
    ("weak", Strength::Weak),
    ("general", Strength::General),
];

const EFFECTIVE: [&str; 8] = [
    ":print-success",
    ":global-declarations",
    ":timeout",
    ":reproducible-resource-limit",
    ":interpolant-method",
    ":interpolant-strength",
    ":print-terms-cse",
    ":prefer-bits",
];

/// The values that an option takes.
#[derive(Clone, Copy)]
enum Values {
    Flag,
    Count,
    Symbol,
    String,
    /// Any other gets `unsupported`, since we would not do what it asks.
    OnlyDefault,
}

/// Options that are just remembered, with their defaults. The first few are looked up where they matter. The others
/// change nothing: everything is always produced, interpolants are always simplified and proved, the search is not
/// random, and there is no choice of its methods.
const REMEMBERED: [(&str, Values, &str); 30] = [
    (":verbosity", Values::Count, "0"),
    (":diagnostic-output-channel", Values::String, STANDARD_ERROR),
    (":model-check-mode", Values::Flag, "false"),
    (":unsat-core-check-mode", Values::Flag, "false"),
    (":unsat-assumptions-check-mode", Values::Flag, "false"),
    (":produce-interpolants", Values::Flag, "true"),
    (":produce-models", Values::Flag, "true"),
    (":produce-assignments", Values::Flag, "true"),
    (":produce-assertions", Values::Flag, "true"),
    (":produce-unsat-cores", Values::Flag, "true"),
    (":produce-unsat-assumptions", Values::Flag, "true"),
    (":produce-proofs", Values::Flag, "false"),
    (":interactive-mode", Values::Flag, "true"),
    (":random-seed", Values::Count, "0"),
    (":regular-output-channel", Values::OnlyDefault, "\"stdout\""),
    // SMTInterpol's
    (":continue-on-error", Values::OnlyDefault, "true"),
    (":interpolant-check-mode", Values::Flag, "true"),
    (":simplify-interpolants", Values::Flag, "true"),
    (":simplify-repeatedly", Values::Flag, "true"),
    (":simplify-check-type", Values::Symbol, "FULL"),
    (":check-type", Values::Symbol, "FULL"),
    (":models-partial", Values::Flag, "false"),
    (":proof-check-mode", Values::Flag, "false"),
    (":proof-level", Values::Symbol, "NONE"),
    (":proof-transformation", Values::Symbol, "NONE"),
    (":epr", Values::OnlyDefault, "false"),
    (":instantiation-method", Values::Symbol, "E_MATCHING_CONFLICT"),
    (":unknown-term-dawgs", Values::Flag, "true"),
    (":propagate-unknown-terms", Values::Flag, "false"),
    (":propagate-unknown-aux", Values::Flag, "false"),
];

const STANDARD_ERROR: &str = "\"stderr\"";

#[derive(Default)]
pub(super) struct Options {
    pub(super) print_success: bool,
    /// Those of `REMEMBERED` that the script has set.
    remembered: Map<&'static str, String>,
}

impl Options {
    /// Whether the script has set this flag to true.
    pub(super) fn is_on(&self, name: &str) -> bool {
        self.remembered.get(name).is_some_and(|value| value == "true")
    }

    /// Warnings go to standard error or nowhere: never among the answers, and never to a file that a script names.
    pub(super) fn silences_warnings(&self) -> bool {
        self.remembered.get(":verbosity").is_some_and(|level| level == "0")
            || self.remembered.get(":diagnostic-output-channel").is_some_and(|channel| channel != STANDARD_ERROR)
    }
}

fn keyword(form: Form<'_>) -> Result<&str> {
    if form.kind() != Kind::Keyword {
        fail!(Syntax at form, "expected a keyword, which starts with a colon, found {}", form.brief());
    }
    Ok(form.source())
}

/// OpenSMT's scripts write 1 and 0.
fn flag(form: Form) -> Result<bool> {
    match form.source() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        other => {
            fail!(Syntax at form, "expected true or false, found {}{}", form.brief(), hint(other, ["true", "false"]))
        }
    }
}

/// Zero stands for no limit.
fn limit(form: Form) -> Result<Option<u64>> {
    Ok(Some(form.count()?).filter(|&limit| limit > 0))
}

impl Session {
    pub(super) fn set_option(&mut self, [option, value]: [Form; 2], observer: &mut dyn Observer) -> Result<Reply> {
        match keyword(option)? {
            ":print-success" => self.options.print_success = flag(value)?,
            ":global-declarations" => self.context.scope.global = flag(value)?,
            ":print-terms-cse" => self.context.scope.unfolds = !flag(value)?,
            ":prefer-bits" => Arc::make_mut(&mut self.context.limits.options).prefers_bits = flag(value)?,
            ":timeout" => self.context.limits.timeout = limit(value)?.map(Duration::from_millis),
            ":reproducible-resource-limit" => self.context.limits.resources = limit(value)?,
            ":interpolant-method" => match METHODS.iter().find(|entry| value.name() == Some(entry.0)) {
                Some(&(_, method)) => self.context.method = method,
                None => fail!(Syntax at value, "expected auto or paper, found {}", value.brief()),
            },
            ":interpolant-strength" => match STRENGTHS.iter().find(|entry| value.name() == Some(entry.0)) {
                Some(&(_, strength)) => self.context.strength = strength,
                None => fail!(Syntax at value, "expected strong, small, weak or general, found {}", value.brief()),
            },
            name => {
                let Some(&(name, values, default)) = REMEMBERED.iter().find(|entry| entry.0 == name) else {
                    let hint = hint(name, EFFECTIVE.into_iter().chain(REMEMBERED.map(|entry| entry.0)));
                    if !hint.is_empty() {
                        self.warn(&format!("unknown option {name}{hint}"), observer);
                    }
                    return Ok(Reply::text("unsupported"));
                };
                let value = match values {
                    Values::Flag => flag(value)?.to_string(),
                    Values::Count => value.count()?.to_string(),
                    Values::Symbol if value.name().is_some() || value.kind() == Kind::String => value.to_string(),
                    Values::String if value.kind() == Kind::String => value.to_string(),
                    Values::OnlyDefault if value.source() == default => value.to_string(),
                    _ => return Ok(Reply::text("unsupported")),
                };
                self.options.remembered.insert(name, value);
            }
        }
        Ok(Reply::Done)
    }

    pub(super) fn get_option(&self, [option]: [Form; 1]) -> Result<Reply> {
        let context = &self.context;
        Ok(Reply::Text(match keyword(option)? {
            ":print-success" => self.options.print_success.to_string(),
            ":global-declarations" => context.scope.global.to_string(),
            ":print-terms-cse" => (!context.scope.unfolds).to_string(),
            ":prefer-bits" => context.limits.options.prefers_bits.to_string(),
            ":timeout" => context.limits.timeout.unwrap_or_default().as_millis().to_string(),
            ":reproducible-resource-limit" => context.limits.resources.unwrap_or(0).to_string(),
            ":interpolant-method" => {
                METHODS.iter().filter(|entry| entry.1 == context.method).map(|entry| entry.0).collect()
            }
            ":interpolant-strength" => {
                STRENGTHS.iter().filter(|entry| entry.1 == context.strength).map(|entry| entry.0).collect()
            }
            name => match self.options.remembered.get(name) {
                Some(value) => value.clone(),
                None => {
                    REMEMBERED.iter().find(|entry| entry.0 == name).map_or("unsupported", |entry| entry.2).to_owned()
                }
            },
        }))
    }

    pub(super) fn get_info(&self, [flag]: [Form; 1]) -> Result<Reply> {
        let name = keyword(flag)?;
        let value = match name {
            ":name" => "\"maxdiff\"",
            ":version" => concat!('"', env!("CARGO_PKG_VERSION"), '"'),
            ":authors" => "\"the maxdiff authors\"",
            ":error-behavior" => "continued-execution",
            ":interpolation-method" => "tree",
            ":assertion-stack-levels" => &self.context.stack.depth().to_string(),
            ":reason-unknown" => match self.context.status {
                Some(Status::Unknown(Reason::Timeout)) => "timeout",
                Some(Status::Unknown(Reason::Cancelled)) => "cancelled",
                Some(Status::Unknown(Reason::ResourceLimit)) => "resourceout",
                Some(Status::Unknown(Reason::Incomplete(_))) => "incomplete",
                _ => fail!(State, "the last check did not give unknown"),
            },
            // No times: an answer does not depend on a clock.
            ":all-statistics" => {
                let totals = &self.context.statistics;
                return Ok(Reply::Text(format!(
                    "(:decisions {} :conflicts {} :pivots {} :instances-tried {} :instances-used {} :diff-names {} \
                     :terms {})",
                    totals.decisions,
                    totals.conflicts,
                    totals.pivots,
                    totals.instances_tried,
                    totals.instances_used,
                    totals.diff_names,
                    self.context.scope.builder.terms.len(),
                )));
            }
            _ => return Ok(Reply::text("unsupported")),
        };
        Ok(Reply::Text(format!("({name} {value})")))
    }
}
