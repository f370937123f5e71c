//! Scripts that two solvers could read differently, and their neighbours that all read alike.

use maxdiff_certs::Theory::SmtLib;
use maxdiff_check::{Problem, Verdict};

use crate::builder::{Builder, EXAMPLE, example};
use crate::folder::Folder;

/// The ambiguities of a script in which no command may fail.
#[track_caller]
fn ambiguities(script: &[u8]) -> Vec<String> {
    let problem = Problem::survey(script, None).unwrap();
    assert!(problem.skipped().is_empty(), "{}\n{:?}", script.escape_ascii(), problem.skipped());
    problem.ambiguities().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_ambiguous(script: impl AsRef<[u8]>, reason: &str) {
    let found = ambiguities(script.as_ref());
    assert!(found.iter().any(|message| message.contains(reason)), "{}\n{found:?}", script.as_ref().escape_ascii());
}

#[track_caller]
fn assert_plain(script: impl AsRef<[u8]>) {
    assert_eq!(ambiguities(script.as_ref()), [""; 0], "{}", script.as_ref().escape_ascii());
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn a_theorys_function_is_ambiguous_in_any_role_unless_the_logic_lacks_the_theory() {
    let roles = [
        "(declare-const NAME Bool)",
        "(declare-fun |NAME| (Bool) Bool)",
        "(define-fun NAME ((p Bool)) Bool p)",
        "(define-fun f ((NAME Bool)) Bool true)",
        "(declare-datatype D ((NAME)))",
        "(declare-datatype D ((c (NAME Bool))))",
        "(declare-datatype D ((c (s Bool)))) (assert (match (c true) (((c NAME) true))))",
        "(assert (! true :named NAME))",
        "(assert (let ((NAME true)) true))",
    ];
    for (name, having, lacking) in [
        ("bvsge", "QF_ABV", "QF_AUFLIA"),
        ("zero_extend", "QF_UFBV", "QF_UFDT"),
        ("const", "QF_AX", "QF_UFBV"),
        ("divisible", "QF_IDL", "QF_BV"),
        ("is", "QF_DT", "QF_LRA"),
        ("str.len", "QF_SLIA", "QF_LIA"),
        ("fp.add", "ALL", "QF_AUFBV"),
        ("RTZ", "A_LOGIC_OF_TOMORROW", "QF_ARDLIA"),
    ] {
        for role in roles.map(|role| role.replace("NAME", name)) {
            assert_ambiguous(&role, &format!("{name} is also a name of"));
            assert_ambiguous(format!("(set-logic {having}) {role}"), &format!("{name} is also a name of"));
            assert_plain(format!("(set-logic {lacking}) {role}"));
        }
    }
    assert_ambiguous("(set-logic QF_UF) (assert (let ((false true)) false))", "a name of the core theory");
}

#[test]
fn a_theorys_sort_is_ambiguous_unless_the_logic_lacks_the_theory() {
    for role in ["(declare-sort NAME 0)", "(declare-datatype NAME ((c)))", "(define-sort S (NAME) NAME)"] {
        for (name, logic) in [("Real", "QF_LIA"), ("Array", "QF_ABV"), ("BitVec", "QF_BV"), ("Float64", "ALL")] {
            let role = role.replace("NAME", name);
            assert_ambiguous(format!("(set-logic {logic}) {role}"), &format!("{name} is also a name of"));
            assert_plain(format!("(set-logic QF_UFDT) {role}"));
        }
    }
    assert_ambiguous("(define-sort List (T) Bool)", "without a known logic");
    assert_ambiguous("(set-logic UNHEARD_OF) (define-sort List (T) Bool)", "without a known logic");
    assert_plain("(set-logic ALL) (define-sort List (T) Bool)");
}

#[test]
fn a_solvers_extension_is_ambiguous_only_for_a_name_with_parameters() {
    assert_ambiguous("(set-logic QF_LIA) (define-fun rem ((m Int) (n Int)) Int m)", "rem is also a name");
    assert_ambiguous("(set-logic QF_UFLRA) (declare-fun sin (Real) Real)", "sin is also a name");
    assert_ambiguous("(set-logic QF_DT) (declare-sort Tuple 2)", "Tuple is also a name");
    assert_plain("(declare-const exp Int) (declare-datatype D ((c (map Int)))) (assert (= (rem exp 2) -1))");
    assert_plain("(set-logic QF_ARDLIA) (declare-const len Int) (declare-fun diff (Int) Int)");
}

#[test]
fn a_name_with_two_meanings_is_ambiguous() {
    let option = "(declare-datatype O ((none) (some (value Int)))) (declare-const o O)";
    for (commands, reason) in [
        ("(declare-fun is-none (O) Bool)", "also the tester of none"),
        ("(declare-const is-c Bool) (declare-datatype D ((c)))", "also the tester of c"),
        ("(assert (let ((none o)) (match o ((none true) (other false)))))", "also a constructor"),
        ("(assert (match none ((o true))))", "o is both bound here and declared"),
        ("(define-sort S (O) O)", "O is both bound here and declared"),
        ("(declare-datatype D (par (D) ((c (s D)))))", "both a parameter and a datatype"),
        ("(declare-const |-2| Int) (assert (= -2 0))", "also a number"),
        ("(declare-fun |!| (Bool) Bool) (assert (|!| true))", "also a reserved word"),
        ("(assert (forall ((x O)) (! true :pattern (x (! o :named n)))))", "within the value of an attribute"),
        ("(assert (= (bv2int #xf) 15))", "signed for Princess"),
    ] {
        assert_ambiguous(format!("{option} {commands}"), reason);
    }
    assert_plain(format!("{option} (assert (match o (((some value) (let ((o value)) (< o 0))) (_ true))))"));
    assert_plain("(declare-const |-2| Int) (declare-const |let| Int) (assert (= |-2| |let|))");
}

#[test]
fn a_meaning_that_some_solvers_keep_is_ambiguous_once_it_changes() {
    let (first, second) = ("(define-const p Bool true)", "(define-const p Bool false) (assert p)");
    let global = "(set-option :global-declarations true)";
    assert_ambiguous(format!("{first} (reset-assertions) {second}"), "keep the earlier meaning of p");
    assert_ambiguous(format!("{global} (reset) (push 1) {first} (pop 1) {second}"), "keep the earlier meaning of p");
    assert_ambiguous(
        "(define-sort S () Int) (reset-assertions) (declare-sort S 0) (declare-const s S)",
        "meaning of S",
    );
    assert_ambiguous(format!("(push 1) {global}"), "may be refused once the script has begun");
    assert_plain(format!("{first} (reset-assertions) {first} (assert p)"));
    assert_plain(format!("{first} (reset) (push 1) {first} (pop 1) {second}"));
    assert_plain(format!("(set-logic QF_UF) {global} (push 1) {first} (pop 1) (assert p)"));
}

#[test]
fn a_command_is_ambiguous_if_refusing_it_changes_what_later_ones_mean() {
    let (logic, global) = ("(set-logic QF_UF)", "(set-option :global-declarations true)");
    for command in ["(push 1) (pop 1)", "(check-sat)", "(simplify true)", "(get-model)"] {
        assert_ambiguous(format!("{command} {logic}"), "the logic may be ignored");
        assert_ambiguous(format!("{command} {global}"), "may be refused once the script has begun");
        assert_plain(format!("{command} (reset) {logic}"));
    }
    assert_plain(format!("(set-info :status sat) (get-info :name) (echo \"\") {global} {logic} (push 1000)"));
    assert_ambiguous("(push 1) (assert false) (push 4294967296) (pop 1)", "so many levels may be refused");
}

#[test]
fn bytes_that_solvers_split_or_decode_differently_are_ambiguous() {
    let scripts: [(&[u8], &str); 14] = [
        (b"(assert true) ; so\r(assert false)\n", "line 2, column 1: this is part of a comment"),
        (b"; one\r ; two\r(assert false)", "line 3, column 1: this is part of a comment"),
        (b"(declare-const |a\r\nb| Bool) (assert |a\nb|)", "only if carriage returns are dropped"),
        (b"(declare-const |a\rb| Bool)", "a carriage return"),
        (b"(declare-const |\xc3\xbc| Bool) (assert |\xfc|)", "not Unicode text"),
        (b"(assert (! true :named |\xfc|))", "not Unicode text"),
        (b"(declare-const |a\0b| Bool)", "a control character"),
        (b"; \0\n", "NUL"),
        (b"(set-info :source |\\ ) (assert false) (echo |)", "a backslash in a quoted symbol"),
        (b"(echo \"\\\") (assert false) (echo \"\\\")", "SMT-LIB 2.0"),
        (b"(assert\x0ctrue)", "form feed"),
        (b"(assert (= 010 8))", "010 is not one token"),
        (b"(declare-const -1x Int) (declare-const a#b1 Int)", "a#b1 is not one token"),
        (b"(assert (! false :lblneg l))", "a label"),
    ];
    for (script, reason) in scripts {
        assert_ambiguous(script, reason);
    }
    assert_ambiguous([utf16("(declare-const |"), vec![0, 0xD8], utf16("| Bool)")].concat(), "not Unicode text");
    assert_ambiguous([&utf16(";"), &b"\n(check-sat)(exit)"[..], &utf16("\n")].concat(), "as single bytes");
    assert_plain(b"; a\r\r\n; b\r; c\n(declare-const |a\r\nb| Bool)\r(assert |a\r\nb|) (exit) ; d\r(assert 010)");
    assert_plain(b"(set-info :source |Andr\xe9\r|) (echo \"\xe9 \\ \")");
}

#[test]
fn strict_refuses_an_ambiguous_script_and_otherwise_it_gets_a_warning() {
    let folder = Folder::new();
    folder.write("odd.smt2", format!("{EXAMPLE}(declare-const const Int)"));
    let message = "solvers may read the script differently at line 7, column 1: const is also a name of arrays\n";
    let (code, output, notes) = folder.run("good.cert --problem odd.smt2");
    assert!(code == 0 && output.starts_with("valid "));
    assert_eq!(notes, format!("maxdiff-check: odd.smt2: warning: {message}"));
    let refusal = (1, String::new(), format!("maxdiff-check: odd.smt2: {message}"));
    assert_eq!(folder.run("good.cert --problem odd.smt2 --strict"), refusal);
    folder.write("odd-001.cert", example().bytes());
    let (code, output, _) = folder.run("odd-001.cert --problems . --strict");
    assert!(code == 1 && output.starts_with("invalid odd-001.cert: ") && output.ends_with(message), "{output}");
}

#[test]
fn strict_accepts_files_as_people_save_them() {
    let (folder, text) = (Folder::new(), format!("; café\n(set-info :source |one\ntwo|)\n{EXAMPLE}"));
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in [utf16(&text), utf16(&windows), windows.into_bytes(), text.chars().map(|c| c as u8).collect()] {
        folder.write("saved.smt2", bytes);
        let (code, _, notes) = folder.run("good.cert --problem saved.smt2 --strict");
        assert_eq!((code, notes.as_str()), (0, ""));
    }
}

#[test]
fn doubled_quotes_numbered_groups_and_the_option_incremental_are_read() {
    let script = r#"(set-option :incremental true) (declare-const p Bool)
        (assert (! p :note "say ""hello"")" :interpolation-group 1)) (assert (! (not p) :interpolation-group 2))
        (check-sat) (get-interpolant (1))"#;
    assert_plain(script);
    assert_eq!(Builder::new(SmtLib).echoing("p").against(script), Verdict::Valid("(p)".to_owned()));
}
