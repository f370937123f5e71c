//! The two readers of SMT-LIB against each other, and against Z3's, on scripts in which commands fail.

mod parsers;
mod query;

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use maxdiff::{Interpreter, Observer};
use maxdiff_check::{ErrorKind, Finding, Method, Options, Problem, Verdict, examine};
use maxdiff_tests::scripts::{generate, is_query, z3};
use maxdiff_tests::sexp::{Sexp, parse, sexp};

use crate::support::seeds;

/// What the interpolator made of one command.
#[derive(Default)]
struct Answer {
    text: String,
    has_failed: bool,
    certificate: Option<Vec<u8>>,
}

impl Observer for Answer {
    fn certificate(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.certificate = Some(bytes.to_vec());
        Ok(())
    }
}

fn answers(commands: &[String]) -> Vec<Answer> {
    let mut interpreter = Interpreter::new();
    interpreter.set_certify(true);
    let answer = |command: &String| {
        let (mut answer, mut text) = (Answer::default(), Vec::new());
        answer.has_failed = interpreter.resume("script", command.as_bytes(), &mut text, &mut answer).unwrap() > 0;
        Answer { text: String::from_utf8(text).unwrap(), ..answer }
    };
    commands.iter().map(answer).collect()
}

fn replaying(problem: &Problem) -> Options<'_> {
    Options::default().method(Method::Replay).problem(problem)
}

/// The interpolants in the answer to a query, in whichever shape.
fn printed(query: &str, answer: &str) -> Vec<Sexp> {
    match &parse(answer).unwrap()[..] {
        [list] if query.starts_with("(get-interpolants") => list.items().to_vec(),
        [definition] if definition.head() == "define-fun" => vec![definition.items()[4].clone()],
        [_status, terms @ ..] if query.starts_with("(compute-") => terms.to_vec(),
        terms => terms.to_vec(),
    }
}

/// A script, and both programs' readings of it. Lines count from 1.
struct Case {
    seed: u64,
    commands: Vec<String>,
    answers: Vec<Answer>,
    problem: Problem,
    skipped: BTreeSet<usize>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let commands = generate(seed);
        let problem = Problem::survey(commands.join("\n").as_bytes(), None).unwrap();
        let skipped = problem.skipped().iter().map(|skip| stated_line(&skip.to_string()).unwrap()).collect();
        Self { seed, answers: answers(&commands), commands, problem, skipped }
    }

    fn examine(&self, certificate: &[u8]) -> Finding {
        examine(certificate, &replaying(&self.problem))
    }

    /// The lines of the queries that the checker takes a valid certificate to answer.
    fn lines_answered(&self, finding: &Finding) -> Vec<usize> {
        let queries = finding.queries.iter().filter(|_| matches!(finding.verdict, Verdict::Valid(_)));
        queries.map(|&query| self.problem.queries()[query].line).collect()
    }

    fn certificates(&self) -> impl Iterator<Item = (usize, &[u8])> {
        self.answers.iter().zip(1..).filter_map(|(answer, line)| Some((line, answer.certificate.as_deref()?)))
    }

    /// The certificates of a careless reader: one that passes over the commands that fail, or over any one command.
    fn forgeries(&self) -> BTreeSet<Vec<u8>> {
        let mut rest = self.commands.clone();
        while let Some(failed) = answers(&rest).iter().position(|answer| answer.has_failed) {
            rest.remove(failed);
        }
        let without = |place: usize| [&self.commands[..place], &self.commands[place + 1..]].concat();
        let variants = (0..self.commands.len()).filter(|&place| !is_query(&self.commands[place])).map(without);
        variants.chain([rest]).flat_map(|variant| answers(&variant)).filter_map(|answer| answer.certificate).collect()
    }

    fn fault(&self, line: usize, what: &str) -> String {
        format!("seed {}, line {line}: {what}\n{}\n", self.seed, self.commands[..line].join("\n"))
    }
}

fn stated_line(message: &str) -> Option<usize> {
    message.split_once("skipped the command at line ")?.1.split(',').next()?.parse().ok()
}

/// Counts outcomes, and keeps the faults.
#[derive(Default)]
struct Tally {
    outcomes: BTreeMap<&'static str, u64>,
    faults: Vec<String>,
}

impl Tally {
    fn count(&mut self, outcome: &'static str) {
        *self.outcomes.entry(outcome).or_default() += 1;
    }

    /// Each of these outcomes must have come once in so many scripts, or the test has tested too little.
    fn finish(mut self, scripts: u64, wanted: &[(&str, u64)]) {
        println!("{scripts} scripts: {:?}", self.outcomes);
        self.faults.sort_by_key(String::len);
        assert!(
            self.faults.is_empty(),
            "{} faults:\n{}",
            self.faults.len(),
            self.faults[..self.faults.len().min(8)].join("\n")
        );
        for (outcome, rarity) in wanted.iter().filter(|_| scripts >= 100) {
            assert!(self.outcomes.get(outcome).is_some_and(|count| count * rarity >= scripts), "too few: {outcome}");
        }
    }
}

#[test]
fn each_certificate_is_accepted_or_refused_for_a_stated_skip() {
    let (seeds, mut tally) = (seeds("MAXDIFF_SCRIPTS", 2_000), Tally::default());
    for case in seeds.clone().map(Case::new) {
        for (line, certificate) in case.certificates() {
            let finding = case.examine(certificate);
            if !case.lines_answered(&finding).contains(&line) {
                match &finding.verdict {
                    // The text must read back at each query that asks the same, and a later one may hide a name.
                    Verdict::Invalid(error) if error.kind() == ErrorKind::Name && finding.queries.len() > 1 => {
                        tally.count("unprintable at a twin query");
                    }
                    Verdict::Invalid(error) if stated_line(&error.to_string()).is_some() => tally.count("refused"),
                    Verdict::Valid(_) if case.skipped.range(..=line).next().is_some() => {
                        tally.count("accepted for a twin query only");
                    }
                    verdict => tally.faults.push(case.fault(line, &format!("{verdict:?}"))),
                }
                continue;
            }
            tally.count("accepted");
            let ours = printed(&case.commands[line - 1], &case.answers[line - 1].text);
            assert_eq!(ours.len(), finding.interpolants.len());
            let mut script = case.commands[..line].to_vec();
            script.extend(ours.iter().zip(&finding.interpolants).map(|(a, b)| format!("(simplify (= {a} {b}))")));
            if let Some(answer) = answers(&script)[line..].iter().find(|answer| answer.text != "true\n") {
                let what = format!("{} does not read back: {}", script[line..].join(" "), answer.text);
                tally.faults.push(case.fault(line, &what));
            }
        }
        // `--strict` counts on this.
        let changes = |command: &str| {
            !is_query(command) && !["(get-", "(set-", "(simplify", "(echo"].iter().any(|it| command.starts_with(it))
        };
        let mut commands = case.commands.iter().zip(&case.answers).zip(1..);
        if let Some((_, line)) = commands.find(|((command, answer), _)| answer.has_failed && changes(command))
            && case.skipped.first().is_none_or(|&first| first > line)
        {
            tally.faults.push(case.fault(line, "it fails in the interpolator, and the checker has skipped nothing"));
        }
    }
    tally.finish(seeds.end - seeds.start, &[("accepted", 2), ("refused", 100)]);
}

#[test]
#[ignore = "needs the z3 command: pip install z3-solver"]
fn nothing_is_answered_or_accepted_that_z3_finds_satisfiable() {
    let (seeds, mut tally) = (seeds("MAXDIFF_SCRIPTS", 200), Tally::default());
    for case in seeds.clone().map(Case::new) {
        let written: BTreeSet<_> = case.certificates().map(|(line, _)| line).collect();
        let forgeries = case.forgeries();
        let all = case.certificates().map(|(_, certificate)| certificate).chain(forgeries.iter().map(|bytes| &**bytes));
        let mut accepted = BTreeMap::new();
        for finding in all.map(|certificate| case.examine(certificate)) {
            accepted.extend(case.lines_answered(&finding).into_iter().map(|line| (line, finding.interpolants.clone())));
        }
        for line in (1..=case.commands.len()).filter(|line| is_query(&case.commands[line - 1])) {
            let opinion = z3::opinion(&case.commands[..line]);
            // Where Z3 refuses a command that a reader takes, it is asked about another script.
            let speaks_to_checker = opinion.failures.is_subset(&case.skipped);
            let speaks_to_interpolator = opinion.failures.iter().all(|line| case.answers[line - 1].has_failed);
            let is_claimed = written.contains(&line) || accepted.contains_key(&line);
            match opinion.satisfiable {
                Some(true) if speaks_to_checker && accepted.contains_key(&line) => {
                    tally.faults.push(case.fault(line, "the checker accepts a certificate"));
                }
                Some(true) if speaks_to_interpolator && written.contains(&line) => {
                    tally.faults.push(case.fault(line, "the interpolator answers"));
                }
                Some(true) if !is_claimed => tally.count("satisfiable, and neither answered nor accepted"),
                Some(false) if is_claimed => tally.count("confirmed"),
                _ if is_claimed => tally.count("Z3 reads another script"),
                _ => tally.count("neither answered nor accepted"),
            }
            // Z3 reads the checker's text back, where the query holds the two sides.
            if let (Some([interpolant]), [a @ Sexp::List(_), b]) =
                (accepted.get(&line).map(Vec::as_slice), sexp(&case.commands[line - 1]).args())
            {
                let separates = format!("(or (and {a} (not {interpolant})) (and {interpolant} {b}))");
                let opinion = z3::opinion_on(&case.commands[..line - 1], &separates);
                if opinion.satisfiable == Some(true) && opinion.failures.is_subset(&case.skipped) {
                    tally.faults.push(case.fault(line, &format!("{interpolant} is no interpolant")));
                }
            }
        }
    }
    tally.finish(seeds.end - seeds.start, &[("confirmed", 3), ("satisfiable, and neither answered nor accepted", 10)]);
}
