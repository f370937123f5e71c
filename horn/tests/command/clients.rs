//! Replays the calls of the clients in `docs/horn-clients.md`. The real Solidity compiler runs in `tests/solidity`.

use std::fs;

use assert_cmd::Command;

use crate::{COUNTER, ENDLESS, PROGRAM, example, names_in, outcome, run};

/// Its invariant needs a tester.
const LIST: &str = "
    (declare-datatype List ((nil) (cons (head Int) (tail List))))
    (declare-fun grown (List Int) Bool)
    (assert (grown (cons 0 nil) 1))
    (assert (forall ((l List) (n Int)) (=> (grown l n) (grown (cons n l) (+ n 1)))))
    (assert (forall ((l List) (n Int)) (=> (grown l n) (and ((_ is cons) l) (> n 0)))))
    (check-sat)";

const LIST_INVARIANT: &str = "(define-fun grown ((l List) (n Int)) Bool (and ((_ is cons) l) (> n 0)))";

#[test]
fn eldaricas_flags_are_taken() {
    let script = format!("{COUNTER} (assert (not (inv 3))) (check-sat)");
    assert_eq!(run(&["-hsmt", "-in"], &script).1, "sat\n");
    assert_eq!(run(&["-hsmt", "-in", "-t:600", "-ssol"], &script), run(&["--model"], &script));
    assert_eq!(run(&["-horn", "-t:600", &example("deep-bug")], "").1, "unsat\n");
    assert_eq!(run(&["-hsmt", "-in", "-t:0.05"], &format!("{ENDLESS} (check-sat)")).1, "unknown\n");
    assert_eq!(run(&["-t:soon"], "").0, 2);
}

#[test]
fn another_of_eldaricas_flags_is_refused_by_its_whole_name() {
    for flag in ["-cex", "-hints:file", "-abstract:off"] {
        let (code, _, message) = run(&["-hsmt", flag], "");
        assert!(code == 2 && message.contains(&format!("unexpected argument '{flag}'")), "{message}");
    }
}

#[test]
#[cfg(unix)]
fn under_the_name_eld_a_model_has_no_tester() {
    let folder = tempfile::tempdir().unwrap();
    let (eld, given) = (folder.path().join("eld"), folder.path().join("given.smt2"));
    std::os::unix::fs::symlink(PROGRAM, &eld).unwrap();
    fs::write(&given, LIST_INVARIANT).unwrap();
    let arguments = ["--model", "--given", given.to_str().unwrap()];
    assert!(run(&arguments, LIST).1.contains("(_ is "));

    let (_, output, warnings) = outcome(Command::new(eld).args(arguments).write_stdin(LIST));
    assert_eq!(output, "sat\n(\n  (define-fun grown ((l List) (n Int)) Bool\n    (< 0 n))\n)\n");
    assert!(warnings.contains("the model lacks 1 of its conjuncts"), "{warnings}");
}

#[test]
fn the_environment_asks_for_a_certificate_and_a_transcript_of_the_same_stem() {
    let folder = tempfile::tempdir().unwrap();
    let script = format!("{COUNTER} (check-sat)");
    let mut command = Command::new(PROGRAM);
    command.env("MAXDIFF_CERTS", folder.path()).env("MAXDIFF_TRANSCRIPT", folder.path());
    assert_eq!(outcome(command.args(["-hsmt", "-in"]).write_stdin(script.clone())).1, "sat\n");

    let [certificate, transcript] = names_in(folder.path()).try_into().unwrap();
    assert_eq!(certificate.strip_suffix("-001.cert").unwrap(), transcript.strip_suffix(".smt2").unwrap());
    assert_eq!(fs::read_to_string(folder.path().join(transcript)).unwrap(), script);
}

/// Korn appends the file's name to the command, reads one line, and parses the rest with a small grammar.
#[test]
fn korn_gets_a_model_in_its_grammar() {
    const HEADS: &str = "define-fun let forall = div mod * + - <= < > >= not => and or select store ite Array as";
    let (code, output, _) = run(&[&example("korn")], "");
    let model = output.strip_prefix("sat\n(\n").unwrap();
    assert_eq!((code, model.matches("(define-fun ").count()), (0, 4));
    for list in model.split('(').skip(1) {
        let mut words = list.split([' ', ')', '\n']);
        let (head, next) = (words.next().unwrap(), words.next());
        let is_binding = head.is_empty() || head.starts_with(".t") || matches!(next, Some("Int" | "Bool"));
        assert!(is_binding || HEADS.split(' ').any(|known| known == head), "{head} in {model}");
    }
}

#[test]
fn seahorn_and_tricera_get_their_verdicts() {
    assert_eq!(run(&[&example("seahorn")], ""), (0, "unsat\n".to_owned(), String::new()));
    assert_eq!(run(&[], &fs::read_to_string(example("tricera")).unwrap()), (0, "sat\n".to_owned(), String::new()));
}

/// The harness keeps both streams in one log, and parses all that follows the line `sat`.
#[test]
fn chc_comp_gets_nothing_but_the_status_and_the_model() {
    let script = format!("{COUNTER} (check-sat) (get-info :all-statistics) (exit)");
    let (code, output, warnings) = run(&["--quiet", "--model", "--memory", "0"], &script);
    assert!(code == 0 && output.starts_with("sat\n(\n") && output.ends_with("\n)\n") && warnings.is_empty());
}
