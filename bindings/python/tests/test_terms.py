import operator
import random
from fractions import Fraction

import pytest

import maxdiff
from maxdiff import Solver, Status


def test_operators_build_what_smt_lib_writes():
    s = Solver()
    (x, y), (p, q), a = s.consts("x y", s.Int), s.consts("p q", s.Bool), s.const("a", s.Array(s.Int, s.Int))
    f = s.function("f", [s.Real], s.Int)
    for term, text in [
        (1 + 2 * x - y, "(- (+ 1 (* 2 x)) y)"),
        (abs(-x) // 2 % 3, "(mod (div (abs (- x)) 2) 3)"),
        (x / 2, "(/ (to_real x) 2.0)"),
        (x != y, "(not (= x y))"),
        (~p | (q & True) ^ p, "(or (not p) (xor (and q true) p))"),
        (p.implies(x >= 0).ite(x, 0), "(ite (=> p (>= x 0)) x 0)"),
        (a.store(x, 1)[y], "(select (store a x 1) y)"),
        (f(Fraction(1, 3)), "(f (/ 1.0 3.0))"),
        (s.apply("const", 0, sort=a.sort), "((as const (Array Int Int)) 0)"),
    ]:
        assert str(term) == text


def test_arithmetic_agrees_with_python():
    s, rng = Solver(), random.Random(0)
    assert s.check() is Status.SAT
    for _ in range(200):
        left, right = rng.randint(-(10**30), 10**30), rng.randint(1, 10**10)
        for operation in [operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod, operator.lt]:
            assert s.value(operation(s.term(left), right)).value == operation(left, right)
            assert s.value(operation(left, s.term(right))).value == operation(left, right)
        assert (s.term(left) / right).value == Fraction(left, right)


def test_a_term_is_rebuilt_from_its_parts():
    s = Solver("QF_ARDLIA")
    s.consts("a b", s.Array(s.Int, s.Int))
    s.function("f", [s.Int], s.Bool)
    root = s.parse("(and (f ((_ diff 2) a (as empty (Array Int Int)))) (< (len b) (diff a b) (as undef Int) 3))")
    for term in root.subterms():
        if term.function:
            rebuilt = term.function(*term.args)
        elif term.op == "numeral":
            rebuilt = s.term(term.value)
        else:
            rebuilt = s.apply(term.op, *term.args, indexes=term.indexes, sort=term.sort)
        assert str(rebuilt) == str(term)
    assert [str(constant.sort) for constant in root.constants()] == ["(Array Int Int)"] * 2
    assert len(root.atoms()) == 4


def test_terms_are_keys_and_have_no_other_truth_value():
    s = Solver()
    x, y = s.consts("x y", s.Int)
    assert {x + 1: "found"}[x + 1] == "found"
    assert x == x and x != y and x != "x"
    assert str((x < y).substitute({x: y, y: 0})) == "(< y 0)"
    for mistake in [lambda: 0 < x < y, lambda: (x < 0) or (y < 0), lambda: list(x), lambda: bool(s.check())]:
        with pytest.raises(TypeError):
            mistake()


def test_each_fault_has_its_exception():
    s = Solver()
    x = s.const("x", s.Int)
    true = s.add(True)
    for mistake, error, words in [
        (lambda: s.parse("(< x"), maxdiff.ParseError, "term:1:1: a closing parenthesis is missing"),
        (lambda: s.parse("z"), maxdiff.UnknownNameError, "unknown symbol z"),
        (lambda: s.apply("plus", x), maxdiff.UnknownNameError, "no operator"),
        (lambda: s.const("x", s.Int), maxdiff.RedeclaredError, "already declared"),
        (lambda: s.add(x), maxdiff.SortError, "has the sort Int, not Bool"),
        (lambda: x == 0.1, maxdiff.SortError, "not float"),
        (lambda: s.apply("len", x), maxdiff.UnsupportedError, "QF_ARDLIA"),
        (lambda: s.apply("distinct", *[x] * 2001), maxdiff.LimitError, "2000 arguments"),
        (lambda: s.value(x), maxdiff.StateError, "not been checked"),
        (lambda: s.interpolate(true), maxdiff.PartitionError, "at least two"),
        (lambda: s.interpolate(x < 0, x > 0), TypeError, "what Solver.add returned"),
        (lambda: Solver().add(x < 0), maxdiff.ForeignError, "another solver"),
        (lambda: Solver("QF_X"), ValueError, "unknown logic"),
        (lambda: Solver(timeout=-1), ValueError, "not negative"),
    ]:
        with pytest.raises(error, match=words):
            mistake()


def test_words_are_built_and_inspected():
    s = Solver()
    byte = s.BitVec(8)
    (x, y), a = s.consts("x y", byte), s.const("a", s.Array(byte, s.BitVec(4)))
    high = s.apply("extract", x, indexes=[7, 4])
    for term, text in [
        (1 + 2 * x - y, "(bvsub (bvadd #x01 (bvmul #x02 x)) y)"),
        (~x & -y | x ^ -1, "(bvor (bvand (bvnot x) (bvneg y)) (bvxor x #xff))"),
        (x != 3, "(not (= x #x03))"),
        (a.store(1, 2)[3] == high, "(= (select (store a #x01 #x2) #x03) ((_ extract 7 4) x))"),
    ]:
        assert str(term) == text
    assert (byte.kind, byte.width, repr(byte), s.Int.width) == ("BitVec", 8, "(_ BitVec 8)", None)
    assert (high.op, high.indexes, high.sort.width) == ("extract", [7, 4], 4)
    assert (s.word(-2, 8).op, s.word(-2, 8).value) == ("bits", 254)
    assert s.check(3 * x == 1) is Status.SAT
    assert s.value(x).value == 171
    with pytest.raises(maxdiff.SortError):
        s.add(x < y)


def test_datatypes_are_built_and_inspected():
    s = Solver()
    s.declare_datatypes("(declare-datatype List (par (T) ((nil) (cons (hd T) (tl (List T))))))")
    sort = s.parse_sort("(List Int)")
    x = s.const("x", sort)
    assert (sort.kind, repr(sort)) == ("datatype", "(List Int)")
    assert sort.constructors == {"nil": {}, "cons": {"hd": s.Int, "tl": sort}}
    assert (str(x.is_a("cons")), x.field("tl").op, x.field("tl").indexes) == ("((_ is cons) x)", "selector", [1, 1])
    head = x.field("hd")
    assert s.check(x.is_a("cons"), x.field("tl").is_a("nil"), head * head == 49, head < 0) is Status.SAT
    assert s.value(head).value == -7
    assert s.value(x) == sort.make("cons", s.value(head), sort.make("nil"))
    for mistake in [lambda: x.field("head"), lambda: sort.make("cons", 1), lambda: head.is_a("nil")]:
        with pytest.raises(maxdiff.SortError):
            mistake()
