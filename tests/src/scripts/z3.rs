//! Has the `z3` command read a script up to a query, errors and all, and decide what the query is about.

use std::collections::BTreeSet;

use assert_cmd::Command;

use crate::sexp::{Sexp, sexp};

/// What Z3 made of a query.
#[derive(Debug)]
pub struct Opinion {
    /// Whether its formulas can all hold, if Z3 could read and decide them.
    pub satisfiable: Option<bool>,
    /// The lines before it, from 1, on which a command failed.
    pub failures: BTreeSet<usize>,
}

/// The opinion on the query that is the last of these commands.
pub fn opinion(commands: &[String]) -> Opinion {
    let (query, before) = commands.split_last().expect("there is a query");
    let query = sexp(query);
    let assume = |formulas: &[Sexp]| -> String {
        let conjuncts: String = formulas.iter().map(|formula| format!("(assert {formula})")).collect();
        conjuncts + "(check-sat)"
    };
    match (query.head(), query.args()) {
        ("get-interpolants", _) | ("get-interpolant", [_]) => decide(before, true, last_check(before)),
        ("get-interpolant", [name @ Sexp::Atom(_), goal]) if !is_known(before, &name.to_string()) => {
            decide(before, true, &format!("(assert (not {goal})) (check-sat)"))
        }
        (_, formulas) if is_known(before, "(interp true)") => decide(before, false, &assume(formulas)),
        (_, formulas) => decide(before, false, &assume(formulas).replace("(interp ", "(and true ")),
    }
}

/// The opinion on these formulas alone, with the names that the commands leave in scope.
pub fn opinion_on(commands: &[String], formulas: &str) -> Opinion {
    decide(commands, false, &format!("(assert (and true {formulas})) (check-sat)"))
}

/// The last check, if nothing since has changed the assertions and so ended its assumptions.
fn last_check(commands: &[String]) -> &str {
    let is_event = |command: &&String| {
        let is_pop = command.starts_with("(pop") && *command != "(pop 0)";
        is_pop || ["(check-sat", "(assert", "(reset"].iter().any(|start| command.starts_with(start))
    };
    commands.iter().rfind(is_event).filter(|event| event.starts_with("(check-sat")).map_or("(check-sat)", |check| check)
}

fn is_known(commands: &[String], formula: &str) -> bool {
    commands.iter().any(|command| command.contains(formula.trim_start_matches('(').split(' ').next().unwrap()))
        && opinion_on(commands, &format!("(or true {formula})")).satisfiable.is_some()
}

fn decide(commands: &[String], keeps_assertions: bool, check: &str) -> Opinion {
    // Z3 departs from SMT-LIB in what `reset` and `reset-assertions` keep. It is spared the one, and not asked after
    // the other.
    let start = commands.iter().rposition(|command| command == "(reset)").map_or(0, |line| line + 1);
    if commands[start..].iter().any(|command| command == "(reset-assertions)") {
        return Opinion { satisfiable: None, failures: BTreeSet::new() };
    }
    let lines = commands[start..].iter().map(|command| translate(command, keeps_assertions) + "\n");
    let script = "\n".repeat(start) + &lines.collect::<String>() + check;
    let output = Command::new("z3").args(["-in", "-T:10"]).write_stdin(script).output().expect("z3 is on the path");
    let output = String::from_utf8_lossy(&output.stdout);
    let line_of = |answer: &str| answer.strip_prefix("(error \"line ")?.split(' ').next()?.parse().ok();
    let mut failures: BTreeSet<usize> = output.lines().filter_map(line_of).collect();
    let satisfiable = match output.lines().last().filter(|_| !failures.remove(&(commands.len() + 1))) {
        Some("sat") => Some(true),
        Some("unsat") => Some(false),
        _ => None,
    };
    Opinion { satisfiable, failures }
}

/// Leaves out what has no effect. Z3 lacks the maxdiff logics, so `len` is known to it only if it is the user's.
fn translate(command: &str, keeps_assertions: bool) -> String {
    let is_inert = ["(get-", "(compute-", "(check-sat", "(echo", "(simplify"].iter().any(|it| command.starts_with(it))
        || (command.starts_with("(set-option") && !command.contains(":global-decl"));
    match command.strip_prefix("(assert ") {
        _ if is_inert => String::new(),
        // The names in it stay.
        Some(rest) if !keeps_assertions => format!("(assert (or true {rest})"),
        _ => command.replace("QF_ARDLIA", "ALL").replace("QF_ARDLRA", "ALL"),
    }
}
