//! The command and the views, on the stored examples of each claim.

use std::fs;
use std::path::{Path, PathBuf};

use maxdiff_check::{Method, Options, Problem, Verdict, check, diff, examine, obligations, query};
use serde_json::{Value, json};

use super::builder::Builder;
use crate::builder::{EXAMPLE, example};
use crate::folder::Folder;

fn examples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/certificates/format-3")
}

fn read(name: &str) -> Vec<u8> {
    fs::read(examples().join(name)).unwrap()
}

fn certificates() -> Vec<String> {
    let names = fs::read_dir(examples()).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(".cert")).collect()
}

/// A folder with some examples in `suite`.
fn suite(names: &str) -> Folder {
    let folder = Folder::new();
    names.split(' ').for_each(|name| folder.write(&format!("suite/{name}"), read(name)));
    folder
}

#[test]
fn the_library_tells_the_claim_the_answer_and_the_command() {
    let problem = Problem::read(&read("shared-selector.smt2"), None).unwrap();
    let spellings = Vec::from_iter(problem.requests().iter().map(|place| place.spelling));
    assert_eq!((spellings, problem.queries().len()), (vec!["check", "SMTInterpol"], 1));
    let found = |name| {
        let finding = examine(&read(name), &Options::default().problem(&problem));
        (finding.claim.unwrap(), finding.answer, finding.requests, finding.queries)
    };
    assert_eq!(found("shared-selector-001.cert"), ("unsatisfiable", Some("unsat"), vec![0], vec![]));
    assert_eq!(found("shared-selector-002.cert"), ("interpolants", None, vec![1], vec![0]));
    assert_eq!(found("figure-1-001.cert"), ("model", None, vec![], vec![]));
}

#[test]
fn the_answer_follows_the_verdict_and_is_in_the_report() {
    let folder = suite("rules-safe.smt2 rules-safe-001.cert");
    let (code, output, _) = folder.run("suite --problem suite/rules-safe.smt2 --strict --report report.json");
    assert_eq!((code, output.replace('\\', "/")), (0, "valid suite/rules-safe-001.cert\nunsat\n".to_owned()));
    let report: Value = serde_json::from_slice(&fs::read(folder.0.path().join("report.json")).unwrap()).unwrap();
    let entry = &report["certificates"][0];
    assert_eq!((&entry["claim"], &entry["answer"]), (&json!("model"), &json!("unsat")));
    assert_eq!(entry["query"], json!({"number": 1, "line": 10, "column": 1, "spelling": "rules"}));
}

#[test]
fn strict_wants_a_certificate_for_every_check_or_for_none() {
    let strict = |folder: &Folder| folder.run("suite --problems suite --strict");
    let objects = |folder: &Folder, objection: &str| {
        let (code, _, notes) = strict(folder);
        assert!(code == 1 && notes.contains(objection), "{notes}");
    };
    let folder = suite("unsat-write.smt2 figure-1.smt2 figure-1-001.cert");
    folder.write("suite/query.smt2", EXAMPLE);
    folder.write("suite/query-001.cert", example().bytes());
    assert_eq!(strict(&folder).0, 0);
    folder.write("suite/unsat-write-001.cert", read("unsat-write-001.cert"));
    objects(&folder, "query.smt2: the query at line 5, column 1 has no certificate");

    assert_eq!(strict(&suite("assumptions.smt2 assumptions-001.cert assumptions-002.cert")).0, 0);
    objects(&suite("assumptions.smt2 assumptions-002.cert"), "line 7, column 1 has no certificate");
    let swapped = suite("assumptions.smt2");
    swapped.write("suite/assumptions-001.cert", read("assumptions-002.cert"));
    swapped.write("suite/assumptions-002.cert", read("assumptions-001.cert"));
    objects(&swapped, "it is named after query 1, but answers query 2");
    for program in ["counter-bug.smt2", "rules-bug.smt2"] {
        objects(&suite(&format!("figure-1.smt2 figure-1-001.cert {program}")), &format!("{program}: the query at"));
    }
}

#[test]
fn each_certificate_is_about_the_query_that_is_printed_for_it() {
    // Names that cvc5 has for itself, such as the `Bag` of one example, are replaced.
    for name in certificates().into_iter().filter(|name| !name.starts_with("shared-selector")) {
        let (bytes, replay) = (read(&name), Options::default().method(Method::Replay));
        let problem = Problem::read(query(&bytes).unwrap().as_bytes(), None).unwrap();
        assert!(problem.skipped().is_empty() && problem.ambiguities().is_empty(), "{name}");
        assert!(matches!(check(&bytes, &replay.problem(&problem)), Verdict::Valid(_)), "{name}");
    }
    let long = "(+ 1000000000000000000000000000000 x 1000000000000000000000000000000)";
    let (rule, goal) = (format!("(=> (< 0 {long}) (P {long}))"), "(not (and (P x) (< n x)))");
    let built = Builder::new().model(&[("x unused", &rule), ("x", goal)], &[("(P y)", &[])], &["", ""]);
    for built in [built.clone(), built.with_rules()] {
        let text = query(&built.bytes()).unwrap();
        assert!(text.contains("(let (") && !text.contains("(declare-fun x") && built.is_about(&text), "{text}");
    }
}

#[test]
fn there_is_an_obligation_for_each_implication() {
    for (name, count) in [("unsat-write", 1), ("sat-maxdiff", 1), ("figure-1", 3), ("rules-bug", 6)] {
        assert_eq!(obligations(&read(&format!("{name}-001.cert"))).unwrap().len(), count);
    }
    #[cfg(feature = "z3")]
    {
        let decide = |script: &String| {
            let solver = z3::Solver::new();
            solver.from_string(script.as_str());
            solver.check()
        };
        for script in certificates().iter().flat_map(|name| obligations(&read(name)).unwrap()) {
            assert_eq!(decide(&script), z3::SatResult::Unsat, "{script}");
        }
        let forged = Builder::new().satisfiable(&["(< x 0)"], &[("x", "0")], &[(0, "")]);
        assert_eq!(decide(&obligations(&forged.bytes()).unwrap()[0]), z3::SatResult::Sat);
    }
}

#[test]
fn diff_says_what_changed_in_each_claim() {
    let changes = |old: &[u8], new: &[u8]| diff(old, new, &Options::default()).unwrap().unwrap();
    let sat = |value| Builder::new().satisfiable(&["(< 0 x)"], &[("x", value)], &[]).bytes();
    let model = "the model changed\n  - (define-fun x () Int 1)\n  + (define-fun x () Int 2)\n";
    assert_eq!(changes(&sat("1"), &sat("2")), model);
    let unsat = Builder::new().unsatisfiable(&["(< 0 x)", "false"]).bytes();
    let claim = "the claim changed: it was satisfiable and is unsatisfiable\n";
    assert_eq!(changes(&sat("1"), &unsat), format!("{claim}the problem changed: the list of formulas\n  + false\n"));
    assert!(changes(&example().bytes(), &unsat).contains("it was interpolants and is unsatisfiable"));

    let safe = |conjunct| Builder::new().model(&[], &[("(P x)", &[("", "(< 0 x)"), conjunct])], &[]);
    let (old, new) = (safe(("", "true")), safe(("k", "(< k x)")));
    assert_eq!(
        changes(&old.bytes(), &new.bytes()),
        "the invariant of P changed\n  - true\n  + (forall ((k Int)) (< k x))\n"
    );
    assert!(changes(&old.bytes(), &old.with_rules().bytes()).contains("now stated as rules"));

    let bug = |value| Builder::new().derivation(&[("x", "(< x 0)")], &[(0, value, &[], "false")]).bytes();
    let trace = "the trace changed\n  - false by clause 1, with x = 0\n  + false by clause 1, with x = 1\n";
    assert_eq!(changes(&bug("0"), &bug("1")), trace);
}
