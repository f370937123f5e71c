//! The benchmark counts and measures what it says it does.

use std::fs;
use std::path::Path;
use std::process::Command;

use maxdiff_tests::dag::Dag;
use maxdiff_tests::sexp::parse;

use crate::support::{binary, stdout};

/// The cells of each line of the table that the benchmark prints.
fn bench(folder: &Path, arguments: &[&str]) -> Vec<Vec<String>> {
    let mut bench = Command::new(binary("maxdiff-bench"));
    let table = stdout(bench.current_dir(folder).args(arguments).args(["--out", "."]));
    let lines = table.lines().filter(|line| line.starts_with('|')).skip(2);
    lines.map(|line| line.split('|').skip(1).map(|cell| cell.trim().to_owned()).collect()).collect()
}

#[test]
fn size_counts_a_shared_subterm_once() {
    let terms = parse("(let ((t (+ x 1))) (and (< t y) (let ((t y)) (< t 1)))) (< (+ x 1) y)").unwrap();
    let mut dag = Dag::default();
    dag.add_all(&terms);
    assert_eq!(dag.size(), 3 + 4 * 2);
}

#[test]
fn peers_are_compared_by_folder() {
    let folder = tempfile::tempdir().unwrap();
    let script = "(declare-const p Bool) (assert (! p :named A)) (assert (! (not p) :named B))
                  (check-sat) (get-interpolants A B)";
    for group in ["first", "second"] {
        fs::create_dir(folder.path().join(group)).unwrap();
        fs::write(folder.path().join(group).join("p.smt2"), script).unwrap();
    }
    let peers = ["--peer", "wordy=sh -c 'echo \"unsat ((and p p p))\"'", "--peer", "curt=sh -c 'echo unsat'"];
    let table = bench(folder.path(), &[&["compare", "first", "second"], &peers[..]].concat());
    let cells: Vec<_> = table.iter().map(|line| [0, 1, 2, 7].map(|column| line[column].as_str())).collect();
    assert_eq!(cells[0], ["first", "maxdiff", "1 of 1", ""]);
    assert_eq!(cells[7..], [["all", "wordy", "2 of 2", "0.25 (2)"], ["all", "curt", "0 of 2", ""]]);
    assert!(fs::read_to_string(folder.path().join("cactus.svg")).unwrap().contains("wordy"));
}

#[test]
fn a_decider_need_not_interpolate() {
    let folder = tempfile::tempdir().unwrap();
    let script = "(assert (! false :named A)) (assert (! true :named B)) (check-sat) (get-interpolants A B)";
    fs::write(folder.path().join("p.smt2"), script).unwrap();
    let table = bench(folder.path(), &["compare", ".", "--decider", "curt=sh -c 'echo unsat'"]);
    assert_eq!([1, 2, 7].map(|column| table[1][column].as_str()), ["curt", "1 of 1", ""]);
}

#[test]
fn checking_methods_have_a_ratio_only_if_all_is_valid() {
    let folder = tempfile::tempdir().unwrap();
    let script = "(declare-const p Bool) (assert (! p :named A)) (assert (! (not p) :named B))
                  (check-sat) (get-interpolants A B)";
    fs::create_dir(folder.path().join("small")).unwrap();
    fs::write(folder.path().join("small/query.smt2"), script).unwrap();
    fs::write(folder.path().join("small/no-query.smt2"), "(check-sat)").unwrap();
    let table = bench(folder.path(), &["checking", "small", "--methods=replay,z3,guess"]);
    let cells: Vec<_> = table.iter().map(|line| [0, 1, 2, 4].map(|column| line[column].as_str())).collect();
    assert_eq!([cells[0], cells[2]], [["small", "replay", "1 of 1", "1.0"], ["small", "guess", "0 of 1", ""]]);
    assert!(cells[1][3].parse::<f64>().is_ok(), "{table:?}");
}

#[test]
fn a_solver_that_never_ends_is_stopped() {
    let folder = tempfile::tempdir().unwrap();
    let table = bench(folder.path(), &["growth", "--steps=1", "--queries=1", "--timeout=0.05", "--maxdiff=tail -f"]);
    assert_eq!([&table[0][5], &table[1][5]], ["timeout"; 2]);
}

#[test]
fn generated_traces_and_scripts_have_interpolants() {
    let folder = tempfile::tempdir().unwrap();
    let table = bench(folder.path(), &["growth", "--steps=2,8", "--queries=3", "--timeout=600"]);
    let sizes: Vec<u32> = table.iter().map(|line| line[5].parse().unwrap()).collect();
    assert!(0 < sizes[0] && sizes[0] < sizes[1] && 0 < sizes[2], "{table:?}");
}

/// Stands for maxdiff. Without `direct` it loses `hard`, gains `stuck`, and doubles its work and size on `easy`.
const ABLATED: &str = r#"
    echo "$1" >> calls
    case "$*" in *unused*) used= ;; *) used=direct ;; esac
    case "$*" in *--without*) work=200 ;; *) work=100 ;; esac
    printf 'work %s\nheuristics %s\n' "$work" "$used" >&2
    case "$*" in
        *hard*--without*) echo unknown ;;
        *wrong*--without*) echo sat ;;
        *--without*) echo 'unsat ((not p))' ;;
        *stuck*) echo unknown ;;
        *) echo 'unsat (p)' ;;
    esac"#;

#[test]
fn an_ablation_reruns_only_where_a_heuristic_acts_and_can_resume() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let add_problem = |name| fs::write(path(&format!("{name}.smt2")), "(check-sat) (get-interpolants A B)").unwrap();
    ["easy", "hard", "stuck", "unused"].into_iter().for_each(add_problem);
    fs::write(path("ablated.sh"), ABLATED).unwrap();
    let arguments = ["ablation", ".", "--only=direct", "--jobs=2", "--slowdown=1000", "--maxdiff=sh ablated.sh"];
    for _ in 0..2 {
        let table = bench(folder.path(), &arguments);
        assert_eq!(table.len(), 1);
        let cells = [0, 1, 2, 3, 5, 6].map(|column| table[0][column].as_str());
        assert_eq!(cells, ["direct", "3", "1", "1", "2.00 (1)", "2.00 (1)"]);
        assert_eq!(fs::read_to_string(path("calls")).unwrap().lines().count(), 4 + 3);
    }

    let complaint = |extra: &[&str]| {
        let mut bench = Command::new(binary("maxdiff-bench"));
        let output = bench.current_dir(folder.path()).args(arguments).arg("--out=.").args(extra).output().unwrap();
        assert!(!output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(complaint(&["--timeout=7"]).contains("has runs of another build or other limits"));
    assert!(complaint(&["--only=nothing"]).contains("expected one of"));
    add_problem("wrong");
    assert!(complaint(&[]).contains("wrong.smt2 without direct: disagrees with the base run"));
}

#[test]
fn an_ablation_reads_the_statistics_of_maxdiff() {
    let folder = tempfile::tempdir().unwrap();
    let script = "(declare-const x Int) (declare-const y Int) (assert (! (< x y 0) :named A))
                  (assert (! (> x 0) :named B)) (check-sat) (get-interpolants A B)";
    fs::write(folder.path().join("p.smt2"), script).unwrap();
    let table = bench(folder.path(), &["ablation", ".", "--timeout=600", "--slowdown=1000"]);
    assert_eq!(table.len(), maxdiff::heuristics().count());
    assert!(table.iter().any(|line| line[1] == "1" && line[5].ends_with("(1)")), "{table:?}");
}
