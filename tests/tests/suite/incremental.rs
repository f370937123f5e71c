//! The incremental solver, across `push`, `pop` and assumptions, gives the answers of a fresh one.

use fastrand::Rng;
use maxdiff_tests::oracle::satisfiable;
use maxdiff_tests::random::{generate, generate_loop, generate_with_datatypes, generate_with_words};
use maxdiff_tests::transcript;

use crate::support::{binary, seeds};

#[test]
fn random_conversations_agree_with_z3() {
    let mut answers = [0, 0];
    for seed in seeds("MAXDIFF_CONVERSATIONS", 200) {
        let generators = [generate_loop, generate, generate_with_words, generate, generate_with_datatypes];
        let (problem, rng) = (generators[seed as usize % generators.len()](seed), &mut Rng::with_seed(seed));
        let pool = problem.formulas();
        let mut script = format!("(set-option :model-check-mode true) (set-logic {})", problem.logic);
        script += &format!("(set-option :prefer-bits {})", seed % 2 == 0);
        script += &problem.signature.declarations(&pool);
        let (mut stack, mut marks, mut checked) = (Vec::new(), Vec::new(), Vec::new());
        for formula in pool.iter().cycle().take(3 * pool.len().min(12)) {
            if rng.u8(..4) == 0 || (marks.is_empty() && stack.len() > pool.len() / 2) {
                marks.push(stack.len());
                script += "(push 1)\n";
            }
            if rng.u8(..4) == 0 {
                script += &format!("(check-sat-assuming ({formula}))\n");
                checked.push([&stack[..], std::slice::from_ref(formula)].concat());
            }
            stack.push(formula.clone());
            script += &format!("(assert {formula})\n");
            if rng.bool() {
                script += "(check-sat)\n";
                checked.push(stack.clone());
            }
            if let Some(mark) = marks.pop_if(|_| rng.u8(..5) == 0) {
                stack.truncate(mark);
                script += "(pop 1)\n";
            }
        }
        let mut maxdiff = assert_cmd::Command::new(binary("maxdiff"));
        let output = maxdiff.args(["--timeout", "600"]).write_stdin(script.clone()).output().unwrap().stdout;
        let checks = transcript::read(&script, &String::from_utf8(output).unwrap());
        for (check, formulas) in checks.unwrap_or_else(|why| panic!("seed {seed}: {why}")).iter().zip(&checked) {
            // Each model has been evaluated, and Z3's arrays do not allow for finite free sorts.
            let is_sat = check.status == "sat";
            assert!(is_sat || satisfiable(&problem.signature, formulas) != Some(true), "seed {seed}:\n{script}");
            answers[usize::from(is_sat)] += 1;
        }
    }
    assert!(answers[0] * 20 > answers[1] && answers[1] * 20 > answers[0], "the generator is lopsided: {answers:?}");
}
