//! Answers one question: preprocesses, runs the engines, carries the first witness back, and proves it.

use std::time::Instant;

use maxdiff::Reason;
use maxdiff_certs::format3::Syntax;

use crate::answer::{Answer, Size, Verdict};
use crate::certify::{prove_derivation, prove_model};
use crate::clock::{Clock, Limits, Stop};
use crate::engines::ENGINES;
use crate::given::Candidates;
use crate::input::{Input, Problem};
use crate::minimise::minimised;
use crate::options::Options;
use crate::portfolio::{Finding, Portfolio};
use crate::preprocess::{Trail, preprocess};
use crate::witness::{Model, Witness};
use crate::{given, print, solidity};

pub(crate) struct Question<'a> {
    pub(crate) input: &'a mut Input,
    pub(crate) problem: &'a Problem,
    pub(crate) syntax: Syntax,
    pub(crate) options: &'a Options,
    pub(crate) limits: &'a Limits,
}

struct Answering<'a> {
    question: Question<'a>,
    /// For the work outside the engines.
    clock: Clock,
    answer: Answer,
}

/// `given` are candidates for invariants, and `warnings` those that reading them has raised.
pub(crate) fn answer(question: Question, given: Option<Candidates>, warnings: Vec<String>) -> Answer {
    // Only `accept` and `accept_model` set another verdict, each after its proof.
    let undecided = Answer::unknown("the search has ended without a verdict".to_owned());
    let answer = Answer { is_about_rules: question.syntax == Syntax::Rules, warnings, ..undecided };
    let mut search = Answering { clock: Clock::new(question.limits.clone(), None), question, answer };
    if let Err(stop) = search.run(given) {
        search.answer.verdict = Verdict::Unknown(stop.to_string());
    }
    search.answer
}

impl Answering<'_> {
    fn run(&mut self, given: Option<Candidates>) -> Result<(), Stop> {
        let started = Instant::now();
        let Question { input, problem, options, limits, .. } = &mut self.question;
        let statistics = &mut self.answer.statistics;
        statistics.original = Size::of(&problem.system);
        let mut known = Model::trivial(&problem.system);
        if let Some(mut candidates) = given {
            if candidates.examine(input, &self.clock, problem, &mut self.answer.warnings)? {
                statistics.engine = Some("given");
                return self.accept_model(&candidates.model);
            }
            known = candidates.model;
        }

        let strengthened = given::strengthened(&mut input.terms, &problem.system, &known);
        let (reduced, trail) = preprocess(&mut input.terms, &self.clock, &strengthened)?;
        statistics.reduced = Size::of(&reduced);
        statistics.preprocessing_time = started.elapsed();
        if reduced.clauses.is_empty() {
            statistics.engine = Some("preprocessing");
            return self.accept(&trail, Witness::Safe(Model::trivial(&reduced)), &known);
        }

        let engines = ENGINES
            .iter()
            .filter(|engine| options.runs_engine(engine.name) && (engine.applies)(&input.terms, &reduced));
        let engines = engines.collect();
        let mut portfolio = Portfolio::start(&input.terms, reduced, engines, limits);
        self.take_first_proved(&mut portfolio, &trail, &known)
    }

    /// Accepts the first witness that can be proved.
    fn take_first_proved(&mut self, portfolio: &mut Portfolio, trail: &Trail, known: &Model) -> Result<(), Stop> {
        let mut first_reason = None;
        let mut proof_failures = Vec::new();
        loop {
            let started = Instant::now();
            let finding = portfolio.next(&mut self.question.input.terms);
            self.answer.statistics.search_time += started.elapsed();
            let Some(Finding { engine, work, witness }) = finding? else { break };
            let is_witness = witness.is_ok();
            match witness.and_then(|witness| self.accept(trail, witness, known)) {
                Ok(()) => {
                    (self.answer.statistics.engine, self.answer.statistics.work) = (Some(engine), work);
                    return Ok(());
                }
                Err(stop @ Stop::Limit(Reason::Timeout | Reason::Cancelled)) => return Err(stop),
                Err(stop) => {
                    if is_witness && !proof_failures.contains(&stop) {
                        proof_failures.push(stop.clone());
                        self.answer.warnings.push(format!("an answer of the engine {engine} is not proved: {stop}"));
                    }
                    if first_reason.is_none() || stop == Stop::Limit(Reason::ResourceLimit) {
                        first_reason = Some(stop);
                    }
                }
            }
        }
        Err(first_reason.unwrap_or_else(|| Stop::gave_up("none of the chosen engines applies")))
    }

    /// Makes a witness of the reduced system the answer, if it can be proved. `known` are the given invariants.
    fn accept(&mut self, trail: &Trail, witness: Witness, known: &Model) -> Result<(), Stop> {
        let started = Instant::now();
        let Question { input, problem, syntax, options, .. } = &mut self.question;
        let steps = match witness {
            Witness::Safe(reduced) => {
                let mut model = trail.restore(&mut input.terms, &self.clock, reduced)?;
                for predicate in problem.system.predicates() {
                    model.strengthen(predicate, known.invariant(predicate).iter().cloned());
                }
                // The inlined predicates have got conjuncts of their own.
                let model = minimised(&mut input.terms, &self.clock, &problem.system, model);
                self.answer.statistics.translation_time += started.elapsed();
                return self.accept_model(&model);
            }
            Witness::Unsafe(steps) => steps,
        };
        let replay = trail.replay(&mut input.terms, &self.clock, &steps)?;
        self.answer.statistics.translation_time += started.elapsed();

        let started = Instant::now();
        let proved = prove_derivation(input, &self.clock, problem, &replay)?;
        let solver = &input.bridge.solver;
        let trace = if options.trace { Some(print::derivation(solver, problem, &proved)?) } else { None };
        let certificate = if options.certify { Some(proved.certificate(solver, problem, *syntax)?) } else { None };
        (self.answer.verdict, self.answer.trace, self.answer.certificate) = (Verdict::Unsafe, trace, certificate);
        self.answer.statistics.certification_time += started.elapsed();
        Ok(())
    }

    /// Makes a model of the given system the answer, if it can be proved.
    fn accept_model(&mut self, model: &Model) -> Result<(), Stop> {
        let started = Instant::now();
        let Question { input, problem, syntax, options, .. } = &mut self.question;
        let mut model = model.clone();
        for conjunct in model.invariants.iter_mut().flatten() {
            *conjunct = conjunct.clone().without_diff(&mut input.terms);
        }
        let mut proved = prove_model(input, &self.clock, problem, &model)?;
        let solver = &input.bridge.solver;
        let certificate = if options.certify { Some(proved.certificate(solver, problem, *syntax)?) } else { None };
        if options.solidity {
            let dropped = solidity::abridge(solver, &mut proved)?;
            if dropped > 0 {
                let warning =
                    format!("the model lacks {dropped} of its conjuncts, which the Solidity compiler cannot read");
                self.answer.warnings.push(warning);
            }
        }
        let text = print::model(input, problem, &proved)?;
        (self.answer.verdict, self.answer.model, self.answer.certificate) = (Verdict::Safe, Some(text), certificate);
        self.answer.statistics.certification_time += started.elapsed();
        Ok(())
    }
}
