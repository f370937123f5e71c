"""Makes all of pySMT read the `Div` of integers as SMT-LIB's `div`, as its solvers do.

An interpolant may need `div` or `mod` although the problem has neither, and `Div` is the only way to say them. But
pySMT prints it as `/`, which divides reals, evaluates it in floating point, and before 0.9.7 cannot read `div`.
The mends change pySMT's classes, so they are made only once an answer has such a `Div`.
"""

from collections.abc import Callable
from functools import cache
from typing import Any
from weakref import WeakSet

from pysmt.environment import Environment
from pysmt.fnode import FNode
from pysmt.simplifier import Simplifier
from pysmt.smtlib.parser import SmtLibParser
from pysmt.smtlib.printers import SmtDagPrinter, SmtPrinter

_mended: WeakSet[Environment] = WeakSet()


def mend_integer_division(environment: Environment) -> None:
    if environment not in _mended:
        _mend_classes()
        # A simplifier keeps the methods that its class had when it was made, and remembers their results.
        environment._simplifier = environment.SimplifierClass(environment)
        _mended.add(environment)


@cache
def _mend_classes() -> None:
    SmtPrinter.walk_div = _print
    SmtDagPrinter.walk_div = _print_with_sharing
    Simplifier.walk_div = _exact(Simplifier.walk_div)
    SmtLibParser.__init__ = _reading_div(SmtLibParser.__init__)


def _name(printer: Any, division: FNode) -> str:
    return "div" if printer.env.stc.get_type(division).is_int_type() else "/"


def _print(printer: Any, formula: FNode) -> Any:
    return printer.walk_nary(formula, _name(printer, formula))


def _print_with_sharing(printer: Any, formula: FNode, args: list[str]) -> Any:
    return printer.walk_nary(formula, args, _name(printer, formula))


def _exact(simplify: Callable[..., Any]) -> Callable[..., Any]:
    def walk_div(simplifier: Any, formula: FNode, args: list[FNode], **kwargs: Any) -> Any:
        if all(arg.is_int_constant() for arg in args) and not args[1].is_zero():
            dividend, divisor = (arg.constant_value() for arg in args)
            remainder = dividend % abs(divisor)
            return simplifier.manager.Int((dividend - remainder) // divisor)
        return simplify(simplifier, formula, args, **kwargs)

    return walk_div


def _reading_div(initialise: Callable[..., None]) -> Callable[..., None]:
    def initialise_with_div(parser: Any, *args: Any, **kwargs: Any) -> None:
        initialise(parser, *args, **kwargs)
        parser.interpreted.setdefault("div", parser._operator_adapter(parser.env.formula_manager.Div))

    return initialise_with_div
