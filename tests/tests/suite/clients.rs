//! The recipes of `docs/model-checkers.md` for clients that cannot be installed here. Each script in `tests/clients` has
//! the commands of one client, in its order and spelling, and goes to the command with that client's flags.

use std::fs::{self, File};
use std::process::Command;

use maxdiff_tests::sexp::{Sexp, parse};

use crate::support::{binary, root, stdout};

const THETA_FLAGS: [&str; 2] = ["-theory.bv.eager=false", "-theory.fp.mode=2"];
const KIND2_FLAGS: [&str; 3] =
    ["-preprocessor.interpolation_ite_elimination=true", "-theory.bv.eager=false", "-timeout=600000"];

/// What Theta's reader takes in its true meaning. Kind 2's takes all these but `bvsmod`.
const BASIC_OPERATORS: &str = "not and or xor => = ite + - * / div mod <= < >= > to_real to_int select store concat \
    extract zero_extend sign_extend bvnot bvand bvor bvxor bvshl bvlshr bvashr bvneg bvadd bvsub bvudiv bvsdiv bvsmod \
    bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge";

/// The answers to one client, by command.
struct Conversation {
    commands: Vec<Sexp>,
    answers: Vec<Sexp>,
}

impl Conversation {
    /// Requires one answer for each command, silence on standard error, and a valid certificate about each printed
    /// interpolant, unless a command has failed.
    fn replay(name: &str, flags: &[&str]) -> Self {
        let (script, folder) = (root().join(format!("tests/clients/{name}.smt2")), tempfile::tempdir().unwrap());
        let mut maxdiff = Command::new(binary("maxdiff"));
        maxdiff.args(flags).env("MAXDIFF_CERTS", folder.path()).stdin(File::open(&script).unwrap());
        let output = maxdiff.output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        let conversation = Self {
            commands: parse(&fs::read_to_string(&script).unwrap()).unwrap(),
            answers: parse(&String::from_utf8(output.stdout).unwrap()).unwrap(),
        };
        assert_eq!(conversation.answers.len(), conversation.commands.len());
        assert_eq!(output.status.success(), conversation.errors().is_empty());
        if output.status.success() {
            let mut checker = Command::new(binary("maxdiff-check"));
            let verdicts = stdout(checker.arg(folder.path()).args(["--method", "replay", "--problem"]).arg(&script));
            conversation.assert_certified(&verdicts);
        }
        conversation
    }

    /// The checker follows each `valid` by a line with the list of the interpolants that it has verified.
    fn assert_certified(&self, verdicts: &str) {
        let expanded = |term: &Sexp| term.without_lets().unwrap();
        let lists = verdicts.lines().filter(|line| !line.starts_with("valid ")).flat_map(|line| parse(line).unwrap());
        let verified: Vec<_> = lists.flat_map(|list| Vec::from_iter(list.items().iter().map(expanded))).collect();
        assert_eq!(verified, self.interpolants());
    }

    fn answers_to(&self, command: &str) -> impl Iterator<Item = &Sexp> {
        let pairs = self.commands.iter().zip(&self.answers);
        pairs.filter(move |(asked, _)| asked.head() == command).map(|(_, answer)| answer)
    }

    fn statuses(&self) -> Vec<&str> {
        self.answers_to("check-sat").map(Sexp::head).collect()
    }

    /// The name of each command that has failed or is unsupported, and its answer.
    fn errors(&self) -> Vec<(&str, String)> {
        let pairs = self.commands.iter().zip(&self.answers);
        let failed = pairs.filter(|(_, answer)| ["error", "unsupported"].contains(&answer.head()));
        failed.map(|(command, answer)| (command.head(), answer.to_string())).collect()
    }

    /// With each `let` expanded.
    fn interpolants(&self) -> Vec<Sexp> {
        let listed = self.answers_to("get-interpolants").flat_map(Sexp::items);
        self.answers_to("get-interpolant").chain(listed).map(|term| term.without_lets().unwrap()).collect()
    }

    /// The operators in the interpolants that are not basic, in order. `-` counts if it has more than two arguments.
    fn unreadable_operators(&self) -> Vec<String> {
        let mut found = Vec::new();
        for interpolant in self.interpolants() {
            for application in interpolant.subterms().filter(|term| !term.args().is_empty()) {
                let name = match application.items()[0].items() {
                    [_, indexed, ..] => indexed.head(),
                    _ => application.head(),
                };
                let is_basic = BASIC_OPERATORS.split_whitespace().any(|basic| basic == name);
                if !is_basic || (name == "-" && application.args().len() > 2) {
                    found.push(name.to_owned());
                }
            }
        }
        found.sort();
        found.dedup();
        found
    }
}

fn theta_with_basic_operators(name: &str) -> Conversation {
    Conversation::replay(name, &[&THETA_FLAGS[..], &["--basic-operators"]].concat())
}

#[test]
fn theta_gets_only_operators_that_it_reads() {
    for (name, statuses, unreadable) in [
        ("theta-integers", &["unsat", "sat"][..], &["-"][..]),
        ("theta-bit-vectors", &["unsat"; 3], &["bvmul", "bvsrem", "bvurem"]),
    ] {
        assert_eq!(Conversation::replay(name, &THETA_FLAGS).unreadable_operators(), unreadable);
        let conversation = theta_with_basic_operators(name);
        assert_eq!((conversation.errors(), conversation.unreadable_operators()), (vec![], vec![]));
        assert_eq!(conversation.statuses(), statuses);
    }
}

#[test]
fn theta_gets_the_reason_in_place_of_a_diff() {
    assert_eq!(Conversation::replay("theta-diff", &THETA_FLAGS).unreadable_operators(), ["@diff"]);
    let conversation = theta_with_basic_operators("theta-diff");
    let [("get-interpolant", reason)] = &conversation.errors()[..] else { panic!("only the query fails") };
    assert!(reason.contains("an index at which two arrays differ"), "{reason}");
}

#[test]
fn kind2_gets_an_interpolant_for_each_cut_and_a_model() {
    for (name, statuses) in [("kind2-integers", &["unsat"][..]), ("kind2-machine-integers", &["unsat", "sat"])] {
        let conversation = Conversation::replay(name, &KIND2_FLAGS);
        assert_eq!((conversation.errors(), conversation.unreadable_operators()), (vec![], vec![]));
        assert_eq!((&conversation.statuses()[..], conversation.interpolants().len()), (statuses, 2));
    }
}

#[test]
fn ultimate_gets_a_tree_with_a_diff_and_can_assert_it_back() {
    let conversation = Conversation::replay("ultimate-tree", &["-q"]);
    assert_eq!((conversation.errors(), conversation.statuses()), (vec![], vec!["unsat", "sat"]));
    assert_eq!((conversation.interpolants().len(), conversation.unreadable_operators()), (4, vec!["@diff".to_owned()]));
}

#[test]
fn ultimate_gets_values_and_a_sequence_under_a_ground_axiom() {
    let conversation = Conversation::replay("ultimate-nested", &["-q"]);
    assert_eq!((conversation.errors(), conversation.statuses()), (vec![], vec!["sat", "unsat"]));
    assert_eq!(conversation.answers_to("get-value").next().unwrap().to_string(), "((main_~x~0_3 1))");
    assert_eq!(conversation.interpolants().len(), 2);
}

#[test]
fn ultimates_quantified_axiom_is_refused_and_no_trace_is_then_called_feasible() {
    let conversation = Conversation::replay("ultimate-axiom", &["-q"]);
    let [("assert", reason)] = &conversation.errors()[..] else { panic!("only the axiom fails") };
    assert!(reason.contains("quantifier"), "{reason}");
    assert_eq!(conversation.statuses(), ["unknown"]);
}
