//! Each method and heuristic has a test that reaches it, and none is needed for a right answer.

use std::fs;
use std::path::Path;

use maxdiff::{Interpreter, Statistics, heuristics};

/// The lines `sat` and `unsat` of a script in which nothing fails, and its statistics. A small script may reach a late
/// method by naming those before it in a comment.
fn run(script: &[u8], without: Option<&str>) -> (Vec<String>, Statistics) {
    let (mut interpreter, mut output) = (Interpreter::new(), Vec::new());
    interpreter.set_certify(true);
    for line in str::from_utf8(script).unwrap().lines() {
        for earlier in line.strip_prefix("; Reached without:").unwrap_or_default().split_whitespace() {
            assert!(interpreter.disable_heuristic(earlier));
        }
    }
    let mut script = script.to_vec();
    if let Some(name) = without {
        assert!(interpreter.disable_heuristic(name));
        // What a heuristic is there for may take long without it.
        script.splice(0..0, *b"(set-option :reproducible-resource-limit 1000000)");
    }
    let failures = interpreter.run("test", &script[..], &mut output, &mut ()).unwrap();
    let output = String::from_utf8(output).unwrap();
    assert!(failures == 0 || without.is_some(), "{output}");
    let statuses = output.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line));
    (statuses.map(str::to_owned).collect(), interpreter.statistics())
}

#[test]
fn each_heuristic_is_reached_and_can_be_turned_off() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/heuristics");
    let elsewhere = fs::read_to_string(folder.join("elsewhere.txt")).unwrap();
    let mut unreached = Vec::new();
    for name in heuristics().filter(|&name| !elsewhere.split_whitespace().any(|word| word == name)) {
        let script = fs::read(folder.join(format!("{name}.smt2"))).unwrap_or_default();
        let (statuses, statistics) = run(&script, None);
        if !statistics.heuristics.contains(&name) {
            unreached.push(name);
            continue;
        }
        let (other_statuses, statistics) = run(&script, Some(name));
        assert!(!statistics.heuristics.contains(&name), "{name} is used although it is off");
        assert_eq!(statuses.len(), other_statuses.len(), "{name}");
        for (status, other) in statuses.iter().zip(&other_statuses) {
            assert!(status != "unknown" && (status == other || other == "unknown"), "{name}: {status}, then {other}");
        }
    }
    assert_eq!(unreached, [""; 0], "these need a script in tests/heuristics that reaches them");
}

#[test]
fn an_unknown_name_turns_nothing_off() {
    assert!(!Interpreter::new().disable_heuristic("no-such-heuristic"));
}
