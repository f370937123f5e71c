import multiprocessing
import signal
import threading
from pathlib import Path

import pytest

import maxdiff
from maxdiff import Solver, Status, Tree

SCRIPT = """(declare-const p Bool) (assert (! p :named A)) (assert (! (not p) :named B))
    (check-sat) (get-interpolants A B)"""


def test_a_sequence_is_inductive_and_its_certificate_checks():
    s = Solver()
    xs = s.consts("x0 x1 x2", s.Int)
    steps = [xs[0] == 0, xs[1] == xs[0] + 2, xs[2] == xs[1] + 2, xs[2] < 0]
    with s.scope():
        assertions = [s.add(step) for step in steps]
        assert s.check() is Status.UNSAT
        assert set(s.unsat_core()) == set(assertions)
        answer = s.interpolate(*assertions)
        pair = s.interpolate(assertions[:2], assertions[2:])
    for before, step, after in zip([True, *answer.terms], steps, [*answer.terms, s.term(False)], strict=True):
        assert s.check(before, step, ~after) is Status.UNSAT
    assert [term.constants() for term in answer.terms] == [[x] for x in xs]
    assert maxdiff.check(answer.certificate) == f"({' '.join(map(str, answer.terms))})"
    assert pair.terms[0].constants() == [xs[1]]


def test_a_tree_is_answered_children_first():
    s = Solver(certify=False)
    w, x, y, z = s.consts("w x y z", s.Int)
    left, below, right, root = s.add(w > 0), s.add(x > 0), s.add(y > x), s.add((w + y < z) & (z < 0))
    assert s.check() is Status.UNSAT
    answer = s.interpolate_tree(Tree(root, Tree(left), Tree([right], Tree(below))))
    assert [str(term.constants()) for term in answer.terms] == ["[w]", "[x]", "[y]"]
    assert answer.certificate is None


def test_a_script_gives_answers_errors_warnings_and_certificates():
    interpreter = maxdiff.Interpreter()
    first = interpreter.run(SCRIPT)
    assert (first.text, first.errors, first) == ("unsat\n(p)\n", [], maxdiff.run(SCRIPT.encode()))
    second = interpreter.run("(set-option :timout 1) (get-interpolants B C) (get-interpolants B A)", "more")
    assert [type(error) for error in second.errors] == [maxdiff.PartitionError]
    assert str(second.errors[0]).startswith("more:1:44") and len(second.warnings) == 1

    problem = maxdiff.Problem(SCRIPT)
    assert maxdiff.check(first.certificates[0], problem) == maxdiff.check(first.certificates[0], SCRIPT) == "(p)"
    for certificate in [second.certificates[0], first.certificates[0][:-1], b""]:
        with pytest.raises(maxdiff.InvalidCertificateError):
            maxdiff.check(certificate, problem)


def test_failed_assumptions_are_those_that_the_refutation_needs():
    s = Solver()
    x, y = s.consts("x y", s.Int)
    s.add(x < y)
    assert s.check(x > 0, x != 7, y < 0) is Status.UNSAT
    assert s.failed_assumptions() == [x > 0, y < 0]
    assert s.check(x > 0) is Status.SAT
    with pytest.raises(maxdiff.StateError):
        s.failed_assumptions()


def test_a_projection_is_over_the_kept_constants_and_needs_a_model_of_its_formula():
    s = Solver()
    x, y, z = s.consts("x y z", s.Int)
    formula = (x < y) & (y < z)
    assert s.check(formula) is Status.SAT
    assert [str(literal) for literal in s.project(formula, {x, z})] == ["(<= (- x z) (- 2))"]
    assert s.project(formula, []) == []
    with pytest.raises(maxdiff.StateError, match="false in the model"):
        s.project(~formula, [x])
    with pytest.raises(maxdiff.SortError, match="not a declared constant"):
        s.project(formula, [x + 1])


def test_checks_have_certificates():
    s = Solver()
    x = s.const("x", s.Int)
    s.add(x > 0)
    with pytest.raises(maxdiff.StateError):
        s.certify_check()
    for assumption, status in [(x < 5, Status.SAT), (x < 0, Status.UNSAT)]:
        assert s.check(assumption) is status
        assert maxdiff.check(s.certify_check()) == status.value
    certificates = maxdiff.run("(check-sat)" + SCRIPT, certify_checks=True).certificates
    assert [maxdiff.check(certificate) for certificate in certificates] == ["sat", "unsat", "(p)"]


def count_interpolants(length):
    s = Solver()
    xs = [s.const(f"x{step}", s.Int) for step in range(length)]
    steps = [xs[0] == 0, *(xs[step] == xs[step - 1] + 1 for step in range(1, length)), xs[-1] < 0]
    partitions = [s.add(step) for step in steps]
    assert s.check() is Status.UNSAT
    return len(s.interpolate(*partitions).terms)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_a_forked_process_interpolates_after_its_parent_has_started_threads():
    # A shorter sequence is certified on one thread.
    length = 3000
    assert count_interpolants(length) == length
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_interpolants, [length]).get(timeout=600) == length


@pytest.mark.parametrize(
    ("stem", "answer"), [("unsat-write", "unsat"), ("sat-maxdiff", "sat"), ("figure-1", "sat"), ("rules-bug", "sat")]
)
def test_a_certificate_of_a_check_or_a_program_gives_its_answer(stem, answer):
    examples = Path(__file__).parents[3] / "tests/certificates/format-3"
    certificate = (examples / f"{stem}-001.cert").read_bytes()
    assert maxdiff.check(certificate, (examples / f"{stem}.smt2").read_bytes()) == answer
    with pytest.raises(maxdiff.InvalidCertificateError):
        maxdiff.check(certificate, SCRIPT)


def test_limits_give_their_reason(add_pigeons):
    for limit, reason in [({"timeout": 0.02}, "timeout"), ({"resource_limit": 20_000}, "resourceout")]:
        s = Solver(**limit)
        add_pigeons(s)
        assert (s.check(), s.reason_unknown) == (Status.UNKNOWN, reason)
    s = Solver()
    partitions = s.add(False), s.add(True)
    s.check()
    s.cancel()
    with pytest.raises(maxdiff.StoppedError) as stopped:
        s.interpolate(*partitions)
    assert stopped.value.reason == "cancelled"


def test_another_thread_runs_during_a_check_and_can_cancel_it(add_pigeons):
    s = Solver(timeout=60)
    add_pigeons(s)
    threading.Timer(0.1, s.cancel).start()
    assert (s.check(), s.reason_unknown) == (Status.UNKNOWN, "cancelled")


def test_ctrl_c_ends_a_check_and_leaves_the_solver_usable(add_pigeons):
    s = Solver(timeout=60)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt), s.scope():
        add_pigeons(s)
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        try:
            s.check()
        finally:
            with pytest.raises(maxdiff.StateError, match="cancelled"):
                s.unsat_core()
    signal.signal(signal.SIGINT, previous)
    assert s.check() is Status.SAT
