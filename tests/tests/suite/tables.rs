//! Traces that copy cells between indexes of their own, and whose reason is a bound on every cell.

use std::fs;

use crate::support::Interpolation;

const STEPS: usize = 9;
/// The other methods need hundreds of times as much.
const WORK: usize = 3_000_000;

fn script(cell: &str, end: &str, is_pair: bool) -> String {
    let mut text = format!("(set-option :reproducible-resource-limit {WORK}) (set-logic QF_ALIA)\n");
    for k in 0..=STEPS {
        text += &format!("(declare-const depth{k} (Array Int Int)) (declare-const nodes{k} Int)\n");
        text += &format!("(declare-const child{k} Int) (declare-const parent{k} Int)\n");
        let step = match k.checked_sub(1) {
            None => "(= depth0 ((as const (Array Int Int)) 1)) (= nodes0 1)".to_owned(),
            Some(j) => {
                let cell = cell.replace("OLD", &format!("(select depth{j} parent{k})"));
                format!("(= depth{k} (store depth{j} child{k} {cell})) (= nodes{k} (+ nodes{j} 1))")
            }
        };
        text += &format!("(assert (! (and {step}) :named s{k}))\n");
    }
    let end = end.replace("CELL", &format!("(select depth{STEPS} leaf)")).replace("NODES", &format!("nodes{STEPS}"));
    let mut names: Vec<_> = (0..=STEPS).map(|k| format!("s{k}")).chain(["end".to_owned()]).collect();
    if is_pair {
        names = names.chunks(6).map(|side| format!("(and {})", side.join(" "))).collect();
    }
    format!(
        "{text}(declare-const leaf Int) (assert (! {end} :named end)) (check-sat) (get-interpolants {})",
        names.join(" ")
    )
}

#[test]
fn a_bound_on_every_cell_is_stated_at_the_diffs() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.smt2");
    for (cell, end, is_pair) in [
        ("(+ OLD 1)", "(> CELL NODES)", false),
        ("(+ OLD 1)", "(> CELL NODES)", true),
        ("(- OLD 2)", "(< CELL (- 30))", false),
    ] {
        fs::write(&path, script(cell, end, is_pair)).unwrap();
        let run = Interpolation::of(&path);
        assert!(run.output.contains("@diff"), "{}", run.output);
        run.check("replay");
    }
}
