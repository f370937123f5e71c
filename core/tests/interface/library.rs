//! The `Solver`, and an `Interpreter` under another thread's control.

use std::time::Duration;
use std::{io, thread};

use maxdiff::{
    Assertion, Error, ErrorKind, Interpreter, Op, Partition, Reason, Solver, SortKind, Status, Term, Theory,
};

fn kind<T>(result: Result<T, Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

/// A counter that starts at 0, goes up for `steps` steps, and ends below 0: its constants and its formulas.
fn trace(solver: &mut Solver, steps: usize) -> Result<(Vec<Term>, Vec<Term>), Error> {
    let counters: Result<_, _> =
        (0..=steps).map(|k| solver.declare_const(&format!("i{k}"), solver.int_sort())).collect();
    let middle = (0..steps).map(|k| format!("(= i{} (+ i{k} 1))", k + 1));
    let texts = ["(= i0 0)".to_owned()].into_iter().chain(middle).chain([format!("(< i{steps} 0)")]);
    Ok((counters?, texts.map(|text| solver.parse_term(&text)).collect::<Result<_, _>>()?))
}

fn assert_all(solver: &mut Solver, formulas: &[Term]) -> Result<Vec<[Assertion; 1]>, Error> {
    formulas.iter().map(|&formula| Ok([solver.assert(formula)?])).collect()
}

#[test]
fn a_sequence_is_inductive_and_outlives_its_assertions() -> Result<(), Error> {
    let mut solver = Solver::new(Theory::MaxdiffIdl);
    let (counters, formulas) = trace(&mut solver, 4)?;
    solver.push();
    let partitions = assert_all(&mut solver, &formulas)?;
    assert_eq!(solver.check(), Status::Unsat);
    assert_eq!(solver.unsat_core()?, partitions.concat());
    let answer = solver.interpolate_sequence(&partitions)?;
    assert_eq!(answer.certificate, None);
    solver.pop()?;

    let chain = [&[solver.bool(true)], &answer.terms[..], &[solver.bool(false)]].concat();
    for (link, formula) in chain.windows(2).zip(formulas) {
        let broken = solver.apply(Op::Not, &[link[1]])?;
        assert_eq!(solver.check_assuming(&[link[0], formula, broken])?, Status::Unsat);
    }
    for (&interpolant, &counter) in answer.terms.iter().zip(&counters) {
        assert_eq!(solver.constants(interpolant)?, [counter]);
        let at_start = solver.substitute(interpolant, &[(counter, counters[0])])?;
        assert_eq!(solver.constants(at_start)?, [counters[0]]);
    }
    Ok(())
}

#[test]
fn solvers_run_on_several_threads_and_agree() {
    let start = |mut solver: Solver| {
        thread::spawn(move || {
            solver.set_certify(true);
            let (_, formulas) = trace(&mut solver, 10)?;
            let partitions = assert_all(&mut solver, &formulas)?;
            solver.check();
            Ok::<_, Error>(solver.interpolate_sequence(&partitions)?.certificate)
        })
    };
    let threads = [Theory::SmtLib; 4].map(Solver::new).map(start);
    let certificates = threads.map(|thread| thread.join().unwrap().unwrap().unwrap());
    assert!(certificates.iter().all(|certificate| *certificate == certificates[0]));
    assert_eq!(maxdiff_certs::decode(&certificates[0]).unwrap().partitions.len(), 12);
}

#[test]
fn a_term_is_rebuilt_from_its_operator_and_arguments() -> Result<(), Error> {
    let mut solver = Solver::new(Theory::MaxdiffLia);
    let (int, cell) = (solver.int_sort(), solver.declare_sort("Cell")?);
    let array = solver.array_sort(int, cell)?;
    assert_eq!(solver.sort_kind(array)?, SortKind::Array { index: int, element: cell });
    assert_eq!(solver.sort_kind(cell)?, SortKind::Free("Cell".to_owned()));
    let function = solver.declare_function("f", &[int], array)?;
    assert_eq!(solver.name(function)?, "f");
    let formula = solver.parse_term(
        "(=> ((_ divisible 2) ((_ diff 3) (f 0) (as empty (Array Int Cell))))
             (= (select (f (len (f 1))) (to_int 2.5)) (as undef Cell) (as @1 Cell)))",
    )?;
    for term in solver.subterms(formula)? {
        let rebuilt = match solver.op(term)? {
            Op::Numeral => solver.number(&solver.to_number::<String>(term)?.unwrap(), solver.sort(term)?)?,
            op => solver.apply(op, &solver.args(term)?)?,
        };
        assert_eq!(rebuilt, term);
    }
    Ok(())
}

#[test]
fn substitution_is_simultaneous_and_checked() -> Result<(), Error> {
    let mut solver = Solver::new(Theory::SmtLib);
    let (x, y) = (solver.declare_const("x", solver.int_sort())?, solver.declare_const("y", solver.int_sort())?);
    let (two, formula) = (solver.int(2), solver.parse_term("(< (* 2 x) y)")?);
    assert_eq!(solver.substitute(formula, &[(x, y), (y, x)])?, solver.parse_term("(< (* 2 y) x)")?);
    assert_eq!(kind(solver.substitute(formula, &[(x, formula)])), Some(ErrorKind::Sort));
    assert_eq!(solver.substitute(formula, &[(two, y)])?, solver.parse_term("(< (* y x) y)")?);
    let even = solver.apply(Op::Divisible, &[x, two])?;
    assert_eq!(kind(solver.substitute(even, &[(two, y)])), Some(ErrorKind::Sort));
    Ok(())
}

#[test]
fn misuse_is_a_typed_error() -> Result<(), Error> {
    let (mut solver, mut other) = (Solver::new(Theory::SmtLib), Solver::new(Theory::SmtLib));
    let (int, foreign) = (solver.int_sort(), other.int(1));
    let theirs = other.assert(other.bool(true))?;
    assert_eq!(kind(solver.apply(Op::Sub, &[foreign])), Some(ErrorKind::Foreign));
    assert_eq!(kind(solver.print(foreign)), Some(ErrorKind::Foreign));
    assert_eq!(kind(solver.declare_const("x", other.int_sort())), Some(ErrorKind::Foreign));
    assert_eq!(kind(solver.interpolate(&[theirs], &[])), Some(ErrorKind::Foreign));
    assert_eq!(kind(other.assert(foreign)), Some(ErrorKind::Sort));
    assert_eq!(kind(solver.apply(Op::Const(int), &[])), Some(ErrorKind::Sort));
    assert_eq!(kind(solver.apply(Op::Undef(int), &[])), Some(ErrorKind::Unsupported));
    assert_eq!(kind(solver.number("1/2", int)), Some(ErrorKind::Sort));
    assert_eq!(kind(solver.number("1/0", int)), Some(ErrorKind::Syntax));
    assert_eq!(kind(solver.parse_term("true false")), Some(ErrorKind::Syntax));
    assert_eq!(kind(solver.pop()), Some(ErrorKind::State));
    assert_eq!(kind(solver.value(solver.bool(true))), Some(ErrorKind::State));

    solver.push();
    let popped = solver.assert(solver.bool(false))?;
    solver.pop()?;
    let live = solver.assert(solver.bool(false))?;
    assert_eq!(solver.check(), Status::Unsat);
    assert_eq!(kind(solver.interpolate(&[popped], &[live])), Some(ErrorKind::Partition));
    let trees: [&[&[usize]]; 5] = [&[&[]], &[&[], &[]], &[&[1], &[]], &[&[], &[0, 0]], &[&[], &[], &[0], &[1, 2]]];
    for tree in trees {
        let tree: Vec<_> = tree.iter().map(|&children| Partition::new([live], children)).collect();
        assert_eq!(kind(solver.interpolate_tree(&tree)), Some(ErrorKind::Partition));
    }
    assert_eq!(solver.interpolate(&[live], &[])?.terms, [solver.bool(false)]);
    Ok(())
}

#[test]
fn a_hard_check_is_stopped_by_each_kind_of_limit() -> Result<(), Error> {
    let mut solver = Solver::new(Theory::SmtLib);
    let sort = solver.declare_sort("Bird")?;
    let mut declare = |prefix, count| -> Result<Vec<_>, _> {
        (0..count).map(|k| solver.declare_const(&format!("{prefix}{k}"), sort)).collect()
    };
    let (pigeons, holes) = (declare("pigeon", 20)?, declare("hole", 19)?);
    let apart = solver.apply(Op::Distinct, &pigeons)?;
    solver.assert(apart)?;
    for pigeon in pigeons {
        let places: Result<Vec<_>, _> = holes.iter().map(|&hole| solver.apply(Op::Eq, &[pigeon, hole])).collect();
        let somewhere = solver.apply(Op::Or, &places?)?;
        solver.assert(somewhere)?;
    }

    let canceller = solver.canceller();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(50));
        canceller.cancel();
    });
    assert_eq!(solver.check(), Status::Unknown(Reason::Cancelled));
    solver.set_timeout(Some(Duration::from_millis(20)));
    assert_eq!(solver.check(), Status::Unknown(Reason::Timeout));
    solver.set_timeout(Some(Duration::MAX));
    solver.set_resource_limit(Some(10_000));
    assert_eq!(solver.check(), Status::Unknown(Reason::ResourceLimit));
    Ok(())
}

#[test]
fn an_endless_script_is_cancelled() {
    let mut interpreter = Interpreter::new();
    let canceller = interpreter.canceller();
    let running = thread::spawn(move || {
        let mut output = Vec::new();
        let first = interpreter.run("endless", io::repeat(b' '), &mut output, &mut ());
        let second = interpreter.run("next", &b"(echo \"again\")"[..], &mut output, &mut ());
        (first, second, String::from_utf8(output).unwrap())
    });
    thread::sleep(Duration::from_millis(20));
    canceller.cancel();
    let (first, second, output) = running.join().unwrap();
    assert_eq!((first, second), (Ok(1), Ok(0)));
    assert!(output.ends_with("the work was cancelled\")\n\"again\"\n"), "{output}");
}

#[test]
fn elements_of_a_model_stay_distinct_when_they_are_given_back() -> Result<(), Error> {
    let mut solver = Solver::new(Theory::SmtLib);
    let sort = solver.declare_sort("U")?;
    let (u, v) = (solver.declare_const("u", sort)?, solver.declare_const("v", sort)?);
    let differ = solver.parse_term("(distinct u v)")?;
    assert_eq!(solver.check_assuming(&[differ])?, Status::Sat);
    let values = [solver.value(u)?, solver.value(v)?];
    let equal = solver.apply(Op::Eq, &values)?;
    assert_eq!(kind(solver.certificate_builder().term(equal)), Some(ErrorKind::Unsupported));
    assert_eq!(solver.check_assuming(&[equal])?, Status::Unsat);

    let is_second = solver.apply(Op::Eq, &[u, values[1]])?;
    assert_eq!(solver.check_assuming(&[is_second])?, Status::Sat);
    assert_eq!(solver.value(u)?, values[1]);
    Ok(())
}
