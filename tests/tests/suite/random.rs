//! Random problems: the status against Z3, each certificate through the checker, each model through an evaluator.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use maxdiff::Interpreter;
use maxdiff_tests::oracle::satisfiable;
use maxdiff_tests::random::{
    Outcome, Problem, generate, generate_loop, generate_reordered_writes, generate_with_datatypes,
    generate_with_products, generate_with_words, judge, shrink,
};

use crate::support::{binary, seeds};

/// How many failures of one kind are shrunk. The others are saved as they are.
const SHRUNK: usize = 3;

#[test]
fn random_problems_get_verified_answers() {
    verify(generate, seeds("MAXDIFF_PROBLEMS", 500), 15);
}

#[test]
fn random_problems_with_words_get_verified_answers() {
    verify(generate_with_words, seeds("MAXDIFF_PROBLEMS", 500), 10);
}

#[test]
fn random_problems_with_datatypes_get_verified_answers() {
    verify(generate_with_datatypes, seeds("MAXDIFF_PROBLEMS", 500), 5);
}

#[test]
fn random_problems_with_products_get_verified_answers_or_a_reason() {
    verify(generate_with_products, seeds("MAXDIFF_PROBLEMS", 500), 1);
}

#[test]
fn random_loops_get_verified_answers() {
    verify(generate_loop, seeds("MAXDIFF_PROBLEMS", 150), 0);
}

#[test]
fn random_reorderings_of_writes_get_verified_answers() {
    verify(generate_reordered_writes, seeds("MAXDIFF_PROBLEMS", 60), 0);
}

/// This asks neither Z3 nor a checker, and starts no process, so it is the one for very many seeds.
#[test]
fn after_unsat_interpolants_always_come() {
    let (mut refuted, mut failures) = (0, Vec::new());
    for seed in seeds("MAXDIFF_PROBLEMS", 200) {
        let problems = [generate(seed), generate_with_words(seed), generate_with_datatypes(seed)];
        for (kind, problem) in ["arrays", "words", "datatypes"].into_iter().zip(problems) {
            let script = format!("(set-option :reproducible-resource-limit 3000000)\n{}", problem.script());
            let (mut interpreter, mut output) = (Interpreter::new(), Vec::new());
            interpreter.set_certify(true);
            let errors = interpreter.run(kind, script.as_bytes(), &mut output, &mut ()).unwrap();
            let is_refuted = output.starts_with(b"unsat");
            refuted += u64::from(is_refuted);
            if (is_refuted && errors > 0) || !interpreter.statistics().faults.is_empty() {
                let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("no-interpolant-{kind}-{seed}.smt2"));
                fs::write(&saved, script).unwrap();
                failures.push(saved);
            }
        }
    }
    println!("{refuted} problems are unsatisfiable");
    assert!(refuted > 0 && failures.is_empty(), "these got no interpolants, or met a fault: {failures:#?}");
}

/// Of 500 problems or more, at least `least_share` in 100 must be of each main kind.
fn verify(generate: fn(u64) -> Problem, seeds: Range<u64>, least_share: u64) {
    let (maxdiff, folder) = (binary("maxdiff"), tempfile::tempdir().unwrap());
    let judge = |problem: &Problem| judge(&maxdiff, problem, folder.path());
    let (mut outcomes, mut faults) = (BTreeMap::<_, u64>::new(), BTreeMap::<_, Vec<u64>>::new());
    for seed in seeds.clone() {
        let mut problem = generate(seed);
        let mut fault = match judge(&problem) {
            Ok(outcome) => {
                *outcomes.entry(outcome).or_default() += 1;
                if matches!(outcome, Outcome::GivenUp | Outcome::NotInterpolated) {
                    let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{outcome:?}-{seed}.smt2"));
                    fs::write(saved, problem.script()).unwrap();
                }
                continue;
            }
            Err(fault) => fault,
        };
        let alike = faults.entry(fault.kind).or_default();
        alike.push(seed);
        if alike.len() <= SHRUNK && fault.kind != "hang" {
            problem = shrink(problem, Duration::from_secs(10), |smaller| match judge(smaller) {
                Err(other) if other.kind == fault.kind => {
                    fault = other;
                    true
                }
                _ => false,
            });
        }
        let saved =
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}-{}-{seed}.smt2", fault.kind, problem.logic));
        let detail: String = fault.detail.trim().lines().map(|line| format!("; {line}\n")).collect();
        let script = match satisfiable(&problem.signature, &problem.formulas()) {
            Some(true) => format!("(set-info :status sat)\n{}(get-model)\n", problem.check()),
            _ => problem.script(),
        };
        fs::write(&saved, detail + &script).unwrap();
        println!("seed {seed}: {}, saved as {}", fault.kind, saved.display());
    }
    println!("seeds {seeds:?}: {outcomes:?}");
    assert!(faults.is_empty(), "the seeds that failed: {faults:?}");

    let count = seeds.end - seeds.start;
    let percent = |outcome| outcomes.get(&outcome).map_or(0, |times| 100 * times / count);
    if count >= 500 {
        let shares = [Outcome::Sat, Outcome::Unsat, Outcome::UnsatByArrays].map(percent);
        assert!(shares.iter().all(|&share| share >= least_share), "the generator is lopsided: {shares:?}");
        assert!(percent(Outcome::BeyondZ3) + percent(Outcome::OnlyReplayed) < 5, "Z3 gives too few second opinions");
        assert!(percent(Outcome::GivenUp) + percent(Outcome::NotInterpolated) < 5, "too many products are given up");
    }
}
