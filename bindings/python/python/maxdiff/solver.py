"""Declarations, assertions and queries."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, TypeAlias

from . import _native, terms
from ._native import Assertion
from .terms import Function, Sort, Term, TermLike

Logic: TypeAlias = Literal["ALL", "QF_ARDTO", "QF_ARDIDL", "QF_ARDLIA", "QF_ARDLRA"]
Strength: TypeAlias = Literal["strong", "small", "weak", "general"]
Partition: TypeAlias = Assertion | Iterable[Assertion]


class Status(Enum):
    """Whether the assertions can all hold."""

    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"

    def __bool__(self) -> bool:
        raise TypeError("a status has three values: compare it with Status.SAT or Status.UNSAT")


class Tree:
    """A partition above its subtrees, for `Solver.interpolate_tree`."""

    def __init__(self, partition: Partition, *children: Tree) -> None:
        self.assertions = _assertions(partition)
        self.children = children


@dataclass(frozen=True)
class Interpolants:
    """The answer to a query."""

    terms: list[Term]
    """One for each partition but the last."""
    certificate: bytes | None = field(repr=False)
    """What `check` and `maxdiff-check` verify, unless the solver makes none."""


class Solver:
    """Builds terms, decides assertions and interpolates between them.

    Its queries release the interpreter's lock, and Ctrl-C ends one and leaves the solver usable. Threads that share
    a solver take turns.
    """

    def __init__(
        self,
        logic: Logic = "ALL",
        *,
        certify: bool = True,
        strength: Strength = "small",
        timeout: float | None = None,
        resource_limit: int | None = None,
    ) -> None:
        """The logic is "ALL" for SMT-LIB's arrays, and any other for maxdiff arrays."""
        self._native = _native.Solver(logic)
        self.Bool, self.Int, self.Real = (Sort(self._native, sort) for sort in self._native.basic_sorts())
        self.reason_unknown: str | None = None
        """If the last check gave `Status.UNKNOWN`: "timeout", "resourceout", "cancelled" or "incomplete"."""
        self._native.set_certify(certify)
        self.set_strength(strength)
        self.set_timeout(timeout)
        self.set_resource_limit(resource_limit)

    def set_strength(self, strength: Strength) -> None:
        """Which interpolants later queries prefer."""
        self._native.set_strength(strength)

    def set_timeout(self, seconds: float | None) -> None:
        """Bounds the time of each later check or interpolation."""
        self._native.set_timeout(seconds)

    def set_resource_limit(self, steps: int | None) -> None:
        """Bounds the work of each, in steps that are the same on every run."""
        self._native.set_resource_limit(steps)

    def cancel(self) -> None:
        """From another thread, stops the query that is running, or else the next one."""
        self._native.cancel()

    def Array(self, index: Sort, element: Sort) -> Sort:
        return Sort(self._native, self._native.array_sort(index._handle, element._handle))

    def BitVec(self, width: int) -> Sort:
        """The sort of the words with so many bits."""
        return Sort(self._native, self._native.word_sort(width))

    def declare_sort(self, name: str) -> Sort:
        return Sort(self._native, self._native.declare_sort(name))

    def declare_datatypes(self, command: str) -> None:
        """Carries out one `declare-datatype` or `declare-datatypes` command. `parse_sort` then gives its sorts."""
        self._native.declare_datatypes(command)

    def parse_sort(self, text: str) -> Sort:
        """Reads one SMT-LIB sort over the declared names."""
        return Sort(self._native, self._native.parse_sort(text))

    def function(self, name: str, parameters: Sequence[Sort], result: Sort) -> Function:
        """Declares a function."""
        declared = self._native.declare_function(name, [sort._handle for sort in parameters], result._handle)
        return Function(self._native, declared, name)

    def const(self, name: str, sort: Sort) -> Term:
        """Declares a constant."""
        return self.function(name, [], sort)()

    def consts(self, names: str, sort: Sort) -> list[Term]:
        """Declares a constant for each word."""
        return [self.const(name, sort) for name in names.split()]

    def term(self, value: TermLike) -> Term:
        """The term for a Python value."""
        return Term(self._native, terms.handle(self._native, value))

    def word(self, value: int, width: int) -> Term:
        """The word whose bits are the lowest of an integer in two's complement."""
        return Term(self._native, self._native.number(str(value), self._native.word_sort(width)))

    def apply(self, op: str, *args: TermLike, indexes: Sequence[int] = (), sort: Sort | None = None) -> Term:
        """Applies an operator of SMT-LIB by its name. "const", "empty" and "undef" need the sort of the result."""
        return terms.apply(self._native, op, args, indexes, sort)

    def parse(self, text: str) -> Term:
        """Reads one SMT-LIB term over the declared names."""
        return Term(self._native, self._native.parse(text))

    def add(self, formula: TermLike) -> Assertion:
        """Asserts a formula, and returns the handle by which a partition names it."""
        return self._native.add(terms.handle(self._native, formula))

    def push(self) -> None:
        self._native.push()

    def pop(self) -> None:
        """Removes the assertions since the matching `push`. Terms and declarations stay."""
        self._native.pop()

    @contextmanager
    def scope(self) -> Iterator[None]:
        """`push`, and `pop` at the end of the `with` block."""
        self.push()
        try:
            yield
        finally:
            self.pop()

    def check(self, *assumptions: TermLike) -> Status:
        """Decides whether the assertions and the assumptions can all hold."""
        status, self.reason_unknown = self._native.check(terms.handles(self._native, assumptions))
        return Status(status)

    def value(self, term: TermLike) -> Term:
        """After `Status.SAT`, the value of any term in the model."""
        return self.values([term])[0]

    def values(self, wanted: Iterable[TermLike]) -> list[Term]:
        return [Term(self._native, value) for value in self._native.values(terms.handles(self._native, wanted))]

    def unsat_core(self) -> list[Assertion]:
        """After `Status.UNSAT`, assertions that cannot all hold with the assumptions. They need not be the fewest."""
        return self._native.unsat_core()

    def failed_assumptions(self) -> list[Term]:
        """After `Status.UNSAT`, assumptions that cannot all hold with the assertions. This costs no further search."""
        return [Term(self._native, assumption) for assumption in self._native.failed_assumptions()]

    def project(self, formula: TermLike, keep: Iterable[Term]) -> list[Term]:
        """After `Status.SAT`, the model-based projection of a formula that is true in the model.

        The literals are true in the model, and their only constants are those in `keep`. Together they imply that the
        formula holds for some values of its other constants.
        """
        literals = self._native.project(terms.handle(self._native, formula), terms.handles(self._native, keep))
        return [Term(self._native, literal) for literal in literals]

    def certify_check(self) -> bytes:
        """After `Status.SAT` or `Status.UNSAT`, the certificate of that answer, for `check` and `maxdiff-check`."""
        return self._native.certify_check()

    def interpolate(self, *partitions: Partition) -> Interpolants:
        """After `Status.UNSAT`, a formula for each cut of a sequence of two or more partitions.

        Assertions that no partition names, and the assumptions, are background.
        """
        chain = [(_assertions(part), [place - 1] if place else []) for place, part in enumerate(partitions)]
        return self._interpolate(chain)

    def interpolate_tree(self, root: Tree) -> Interpolants:
        """After `Status.UNSAT`, a formula for each partition but the root, children before their parent."""
        nodes, pending = [], [root]
        while pending:
            nodes.append(pending.pop())
            pending.extend(nodes[-1].children)
        tree: list[tuple[list[Assertion], list[int]]] = []
        roots: list[int] = []
        for place, node in enumerate(reversed(nodes)):
            first_child = len(roots) - len(node.children)
            tree.append((node.assertions, roots[first_child:]))
            roots[first_child:] = [place]
        return self._interpolate(tree)

    def _interpolate(self, tree: list[tuple[list[Assertion], list[int]]]) -> Interpolants:
        interpolants, certificate = self._native.interpolate(tree)
        return Interpolants([Term(self._native, term) for term in interpolants], certificate)


def _assertions(partition: Partition) -> list[Assertion]:
    if isinstance(partition, Term):
        raise TypeError("a partition holds what Solver.add returned, not the formula itself")
    return [partition] if isinstance(partition, Assertion) else list(partition)
