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

const EFFECTIVE: [&str; 9] = [
    ":print-success",
    ":global-declarations",
    ":timeout",
    ":reproducible-resource-limit",
    ":interpolant-method",
    ":interpolant-strength",
    ":print-terms-cse",
    ":prefer-bits",
    ":basic-operators",
];

/// The values that an option takes.
#[derive(Clone, Copy)]
enum OptionValues {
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
const REMEMBERED: [(&str, OptionValues, &str); 30] = [
    (":verbosity", OptionValues::Count, "0"),
    (":diagnostic-output-channel", OptionValues::String, STANDARD_ERROR),
    (":model-check-mode", OptionValues::Flag, "false"),
    (":unsat-core-check-mode", OptionValues::Flag, "false"),
    (":unsat-assumptions-check-mode", OptionValues::Flag, "false"),
    (":produce-interpolants", OptionValues::Flag, "true"),
    (":produce-models", OptionValues::Flag, "true"),
    (":produce-assignments", OptionValues::Flag, "true"),
    (":produce-assertions", OptionValues::Flag, "true"),
    (":produce-unsat-cores", OptionValues::Flag, "true"),
    (":produce-unsat-assumptions", OptionValues::Flag, "true"),
    (":produce-proofs", OptionValues::Flag, "false"),
    (":interactive-mode", OptionValues::Flag, "true"),
    (":random-seed", OptionValues::Count, "0"),
    (":regular-output-channel", OptionValues::OnlyDefault, "\"stdout\""),
    // SMTInterpol's
    (":continue-on-error", OptionValues::OnlyDefault, "true"),
    (":interpolant-check-mode", OptionValues::Flag, "true"),
    (":simplify-interpolants", OptionValues::Flag, "true"),
    (":simplify-repeatedly", OptionValues::Flag, "true"),
    (":simplify-check-type", OptionValues::Symbol, "FULL"),
    (":check-type", OptionValues::Symbol, "FULL"),
    (":models-partial", OptionValues::Flag, "false"),
    (":proof-check-mode", OptionValues::Flag, "false"),
    (":proof-level", OptionValues::Symbol, "NONE"),
    (":proof-transformation", OptionValues::Symbol, "NONE"),
    (":epr", OptionValues::OnlyDefault, "false"),
    (":instantiation-method", OptionValues::Symbol, "E_MATCHING_CONFLICT"),
    (":unknown-term-dawgs", OptionValues::Flag, "true"),
    (":propagate-unknown-terms", OptionValues::Flag, "false"),
    (":propagate-unknown-aux", OptionValues::Flag, "false"),
];

const STANDARD_ERROR: &str = "\"stderr\"";

#[derive(Default)]
pub(super) struct ScriptOptions {
    pub(super) print_success: bool,
    /// Those of `REMEMBERED` that the script has set.
    remembered: Map<&'static str, String>,
}

impl ScriptOptions {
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
    let limit = form.count()?;
    Ok((limit > 0).then_some(limit))
}

/// The value with this name. `expected` lists the names.
fn choice<T: Copy>(form: Form, choices: &[(&str, T)], expected: &str) -> Result<T> {
    match choices.iter().find(|(name, _)| form.name() == Some(name)) {
        Some(&(_, value)) => Ok(value),
        None => fail!(Syntax at form, "expected {expected}, found {}", form.brief()),
    }
}

fn name_of_choice<T: PartialEq>(value: T, choices: &[(&str, T)]) -> String {
    let (name, _) = choices.iter().find(|(_, own)| *own == value).expect("each value has a name");
    (*name).to_owned()
}

fn remembered_option(name: &str) -> Option<(&'static str, OptionValues, &'static str)> {
    REMEMBERED.into_iter().find(|&(own, ..)| own == name)
}

impl Session {
    pub(super) fn set_option(&mut self, [option, value]: [Form; 2], observer: &mut dyn Observer) -> Result<Reply> {
        match keyword(option)? {
            ":print-success" => self.options.print_success = flag(value)?,
            ":global-declarations" => self.context.scope.global = flag(value)?,
            ":print-terms-cse" => self.context.scope.unfolds = !flag(value)?,
            ":prefer-bits" => Arc::make_mut(&mut self.context.limits.options).prefers_bits = flag(value)?,
            ":basic-operators" => {
                Arc::make_mut(&mut self.context.limits.options).keeps_to_basic_operators = flag(value)?
            }
            ":timeout" => self.context.limits.timeout = limit(value)?.map(Duration::from_millis),
            ":reproducible-resource-limit" => self.context.limits.resources = limit(value)?,
            ":interpolant-method" => self.context.method = choice(value, &METHODS, "auto or paper")?,
            ":interpolant-strength" => {
                self.context.strength = choice(value, &STRENGTHS, "strong, small, weak or general")?;
            }
            name => return self.remember_option(name, value, observer),
        }
        Ok(Reply::Done)
    }

    fn remember_option(&mut self, name: &str, value: Form, observer: &mut dyn Observer) -> Result<Reply> {
        let Some((name, values, default)) = remembered_option(name) else {
            let hint = hint(name, EFFECTIVE.into_iter().chain(REMEMBERED.map(|(name, ..)| name)));
            if !hint.is_empty() {
                self.warn(&format!("unknown option {name}{hint}"), observer);
            }
            return Ok(Reply::text("unsupported"));
        };
        let value = match values {
            OptionValues::Flag => flag(value)?.to_string(),
            OptionValues::Count => value.count()?.to_string(),
            OptionValues::Symbol if value.name().is_some() || value.kind() == Kind::String => value.to_string(),
            OptionValues::String if value.kind() == Kind::String => value.to_string(),
            OptionValues::OnlyDefault if value.source() == default => value.to_string(),
            _ => return Ok(Reply::text("unsupported")),
        };
        self.options.remembered.insert(name, value);
        Ok(Reply::Done)
    }

    pub(super) fn get_option(&self, [option]: [Form; 1]) -> Result<Reply> {
        let context = &self.context;
        Ok(Reply::Text(match keyword(option)? {
            ":print-success" => self.options.print_success.to_string(),
            ":global-declarations" => context.scope.global.to_string(),
            ":print-terms-cse" => (!context.scope.unfolds).to_string(),
            ":prefer-bits" => context.limits.options.prefers_bits.to_string(),
            ":basic-operators" => context.limits.options.keeps_to_basic_operators.to_string(),
            ":timeout" => context.limits.timeout.unwrap_or_default().as_millis().to_string(),
            ":reproducible-resource-limit" => context.limits.resources.unwrap_or(0).to_string(),
            ":interpolant-method" => name_of_choice(context.method, &METHODS),
            ":interpolant-strength" => name_of_choice(context.strength, &STRENGTHS),
            name => match (self.options.remembered.get(name), remembered_option(name)) {
                (Some(value), _) => value.clone(),
                (None, Some((.., default))) => default.to_owned(),
                (None, None) => "unsupported".to_owned(),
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
