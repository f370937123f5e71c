import io
import random
import subprocess
import sys

import pytest
from pysmt import shortcuts as smt
from pysmt.exceptions import ConvertExpressionError, SolverReturnedUnknownResultError, SolverStatusError
from pysmt.smtlib.parser import SmtLibParser
from pysmt.typing import BOOL, INT, REAL, ArrayType, BVType, FunctionType, Type

import maxdiff
import maxdiff.pysmt


@pytest.fixture(autouse=True)
def fresh_environment():
    smt.reset_env().enable_infix_notation = True


def symbols(names, kind):
    return [smt.Symbol(name, kind) for name in names.split()]


def assert_interpolates(formulas):
    with smt.Interpolator(name="maxdiff") as interpolator:
        interpolator.certify = True
        interpolants = interpolator.sequence_interpolant(formulas)
        maxdiff.check(interpolator.certificate)
    chain = [smt.TRUE(), *interpolants, smt.FALSE()]
    for cut, formula in enumerate(formulas):
        assert smt.is_valid(smt.Implies(smt.And(chain[cut], formula), chain[cut + 1]), "maxdiff", "QF_UFLIRA")
        shared = smt.And(formulas[:cut]).get_free_variables() & smt.And(formulas[cut:]).get_free_variables()
        assert all(symbol.symbol_name().startswith("@diff") for symbol in chain[cut].get_free_variables() - shared)
    return interpolants


def test_interpolants_over_reals_and_none_after_sat():
    x, y, z = symbols("x y z", REAL)
    assert_interpolates([smt.LT(x, y), smt.LT(smt.Plus(y, smt.Real(0.5)), z), smt.LT(z, x)])
    assert smt.binary_interpolant(smt.LT(x, y), smt.LT(y, z), solver_name="maxdiff") is None
    assert smt.binary_interpolant(smt.LT(x, y), smt.LT(y, x)).get_free_variables() == {x, y}


def test_mod_is_written_with_div():
    x, y, z = symbols("x y z", INT)
    assert_interpolates([smt.Equals(x, smt.Plus(y, y)), smt.Equals(x, smt.Plus(z, z, smt.Int(1)))])


def test_pysmts_division_is_left_alone_until_an_answer_has_one():
    program = """
from pysmt.shortcuts import Div, Equals, Int, Plus, Symbol, binary_interpolant
from pysmt.simplifier import Simplifier
from pysmt.typing import INT

x, y, z = (Symbol(name, INT) for name in "xyz")
state = lambda: (Div(x, Int(2)).to_smtlib(daggify=False), Simplifier.walk_div)
before = state()
Div(Int(-9), Int(2)).simplify()
import maxdiff.pysmt
binary_interpolant(Equals(x, y), Equals(x, Plus(y, Int(1))), solver_name="maxdiff")
assert state() == before
odd = binary_interpolant(Equals(x, Plus(y, y, Int(1))), Equals(x, Plus(z, z)), solver_name="maxdiff")
assert "(div " in odd.to_smtlib(daggify=False)
assert odd.substitute({x: Int(10**30 + 1)}).simplify().is_true()
assert Div(Int(-9), Int(2)).simplify() == Int(-5)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_mod_by_what_may_be_zero_is_refused():
    x, y = symbols("x y", INT)
    converter = smt.Solver(name="maxdiff").converter
    with pytest.raises(ConvertExpressionError, match="mod"):
        converter.back(converter.convert(x) % converter.convert(y))


def test_random_interpolants_keep_their_meaning_when_pysmt_prints_reads_and_evaluates_them():
    rng, (x, y, a, b), with_division = random.Random(0), symbols("x y a b", INT), 0
    for _ in range(40):
        # The shared sum is near a multiple of the modulus by one side, and is not by the other.
        modulus, shared = rng.randint(2, 7), smt.Plus(x, smt.Times(smt.Int(rng.randint(-3, 3)), y))
        start, cut = rng.randint(-9, 9), rng.randint(1, modulus - 1)
        converter = smt.Solver(name="maxdiff").converter
        solver, sides = converter.solver, []
        for local, low, high in [(a, start, start + cut), (b, start + cut, start + modulus)]:
            offset = smt.Minus(shared, smt.Times(smt.Int(modulus), local))
            sides.append(
                solver.add(converter.convert(smt.And(smt.LE(smt.Int(low), offset), smt.LT(offset, smt.Int(high)))))
            )
        assert solver.check() is maxdiff.Status.UNSAT
        (interpolant,) = solver.interpolate(*sides).terms
        solver = maxdiff.Solver()
        with_division += any(term.op in ("div", "mod") for term in interpolant.subterms())

        node, (own_x, own_y) = converter.back(interpolant), solver.consts("x y", solver.Int)
        original = solver.parse(str(interpolant))
        for text in [node.to_smtlib(daggify=False), node.to_smtlib(daggify=True)]:
            assert solver.check(solver.parse(text) != original) is maxdiff.Status.UNSAT
            script = io.StringIO(f"(declare-fun x () Int) (declare-fun y () Int) (assert {text})")
            assert SmtLibParser().get_script(script).get_last_formula() == node
        for magnitude in [10, 10**30]:
            at_x, at_y = (rng.randint(-magnitude, magnitude) for _ in "xy")
            holds = solver.check(original, own_x == at_x, own_y == at_y) is maxdiff.Status.SAT
            assert node.substitute({x: smt.Int(at_x), y: smt.Int(at_y)}).simplify() == smt.Bool(holds)
    assert with_division > 30


def test_words_go_there_and_back():
    x, y, z = symbols("x y z", BVType(8))
    assert assert_interpolates([smt.And(smt.BVULT(x, y), smt.BVULE(y, z)), smt.BVULE(z, x)]) == [smt.BVULT(x, z)]
    assert_interpolates([smt.Equals(x, smt.BVLShl(y, 1)), smt.Equals(x, smt.BVOr(z, smt.BV(1, 8)))])
    with smt.Solver(name="maxdiff") as solver:
        for word in [
            *(build(x, 3) for build in (smt.BVZExt, smt.BVSExt, smt.BVRol, smt.BVRor)),
            *(build(x, y) for build in (smt.BVConcat, smt.BVSDiv, smt.BVURem, smt.BVAShr, smt.BVComp)),
            smt.BVExtract(x, 2, 5),
        ]:
            assert solver.converter.back(solver.converter.convert(word)) == word
        assert solver.solve([smt.Equals(x, smt.SBV(-3, 8))])
        signed = solver.converter.solver.apply("sbv_to_int", solver.converter.convert(x))
        assert solver.get_value(solver.converter.back(signed)) == smt.Int(-3)


def test_diff_is_a_function_that_reads_back():
    (a, b), (i, j, k, v) = symbols("a b", ArrayType(INT, INT)), symbols("i j k v", INT)
    differ = [smt.NotEquals(smt.Select(a, index), smt.Select(b, index)) for index in (j, k)]
    (interpolant,) = assert_interpolates([smt.Equals(b, smt.Store(a, i, v)), smt.And(smt.LT(j, k), *differ)])
    assert "@diff" in interpolant.serialize()


def test_names_that_smt_lib_forbids():
    p, q = symbols("and a|b", BOOL)
    assert assert_interpolates([smt.And(p, q), smt.Not(p)]) == [p]


def test_a_model_outlives_its_level_and_knows_functions_and_declared_sorts():
    u, v = symbols("u v", Type("U"))
    f, a = smt.Symbol("f", FunctionType(INT, [Type("U")])), smt.Symbol("a", ArrayType(INT, INT))
    formula = smt.And(smt.LT(f(u), f(v)), smt.Equals(smt.Select(a, f(u)), smt.Int(7)))
    with smt.Solver(name="maxdiff") as solver:
        solver.push()
        solver.add_assertion(formula)
        assert solver.solve() and solver.get_py_value(smt.Select(a, f(u))) == 7
        model = solver.get_model()
        solver.pop()
        with pytest.raises(SolverStatusError):
            solver.get_value(a)
    assert model[formula].is_true() and model[smt.Equals(u, v)].is_false()
    assert model[a].array_value_get(model[f(u)]) == smt.Int(7)
    assert {symbol for symbol, _ in model} == {a, u, v}


def test_assumptions_cores_and_resets():
    p, q, r = symbols("p q r", BOOL)
    with smt.UnsatCoreSolver(name="maxdiff", unsat_cores_mode="named") as solver:
        for name, formula in [("one", p), ("two", smt.Implies(p, q)), ("three", r)]:
            solver.add_assertion(formula, named=name)
        assert not solver.solve([smt.Not(q)])
        assert set(solver.get_named_unsat_core()) == {"one", "two"}
        assert not solver.is_sat(smt.Not(r)) and solver.solve()
        solver.reset_assertions()
        assert solver.is_sat(smt.Not(p))
    assert smt.get_unsat_core([p, q, smt.Not(p)], solver_name="maxdiff") == {p, smt.Not(p)}


def test_failures_are_pysmts_exceptions():
    x = smt.Symbol("x", INT)
    with pytest.raises(ConvertExpressionError, match="FORALL"):
        smt.Solver(name="maxdiff").add_assertion(smt.ForAll([x], smt.LT(x, x)))
    with pytest.raises(SolverReturnedUnknownResultError):
        smt.Solver(name="maxdiff", solver_options={"timeout": 0}).is_sat(smt.LT(x, smt.Int(0)))


def test_depth_costs_no_stack():
    x = term = smt.Symbol("x", INT)
    for _ in range(5_000):
        term = smt.Plus(term, smt.Int(1))
    assert smt.Solver(name="maxdiff").is_valid(smt.LT(x, term))


def test_random_sequences_interpolate_and_models_satisfy_by_pysmts_own_evaluation():
    rng, xs, answered = random.Random(0), symbols("a b c d e", INT), 0

    def atom(near):
        sides = (
            smt.Plus(smt.Times(smt.Int(rng.randint(-2, 3)), rng.choice(near)), smt.Int(rng.randint(-2, 2)))
            for _ in "lr"
        )
        return rng.choice([smt.LE, smt.LT, smt.Equals, smt.NotEquals])(*sides)

    for _ in range(60):
        formulas = [smt.And(atom(xs[cut : cut + 3]) for _ in range(3)) for cut in range(3)]
        if (model := smt.get_model(smt.And(formulas), solver_name="maxdiff")) is None:
            answered += len(assert_interpolates(formulas))
        else:
            assert smt.And(formulas).substitute(dict(model)).simplify().is_true()
    assert answered > 20
