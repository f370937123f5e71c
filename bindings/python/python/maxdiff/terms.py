"""Sorts, functions and terms. Each belongs to one solver, and keeps it alive."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias, Union

from . import _native
from .errors import Error, SortError

TermLike: TypeAlias = Union["Term", bool, int, Fraction]
"""A term, or a value that stands for one. A float does not, since it is seldom the number that was written."""

_FOR_WORDS = {"+": "bvadd", "-": "bvsub", "*": "bvmul", "not": "bvnot", "and": "bvand", "or": "bvor", "xor": "bvxor"}
"""What Python's operators mean for words, where signed and unsigned numbers agree."""


@dataclass(frozen=True, repr=False)
class Sort:
    """A sort of one solver."""

    _solver: _native.Solver
    _handle: _native.Sort

    @property
    def kind(self) -> str:
        """One of "Bool", "Int", "Real", "Array", "BitVec", "datatype" and "declared"."""
        return self._solver.describe_sort(self._handle)[0]

    @property
    def parts(self) -> list[Sort]:
        """Of an array sort, those of its indexes and its cells; of a parametric datatype, its arguments."""
        return [Sort(self._solver, part) for part in self._solver.describe_sort(self._handle)[2]]

    @property
    def width(self) -> int | None:
        """Of a word's sort, the number of bits."""
        return self._solver.width(self._handle)

    @property
    def constructors(self) -> dict[str, dict[str, Sort]]:
        """Of a datatype, each constructor with the sort of each of its selectors, in the order of the declaration."""
        found = self._solver.constructors(self._handle)
        return {name: {selector: Sort(self._solver, sort) for selector, sort in fields} for name, fields in found}

    def make(self, constructor: str, *args: TermLike) -> Term:
        """Applies a constructor of this datatype."""
        position, sorts = self._position(constructor), self.constructors[constructor].values()
        fields = [*map(_as_word, args, sorts), *args[len(sorts) :]]
        return apply(self._solver, "constructor", fields, [position], self)

    def _position(self, constructor: str) -> int:
        names = list(self.constructors)
        if constructor not in names:
            raise SortError(f"{self} has no constructor {constructor}")
        return names.index(constructor)

    def __repr__(self) -> str:
        name, parts = self._solver.describe_sort(self._handle)[1], self.parts
        return f"({name} {' '.join(map(repr, parts))})" if parts else name


@dataclass(frozen=True)
class Function:
    """A declared function. Calling it builds a term."""

    _solver: _native.Solver = field(repr=False)
    _handle: _native.Function = field(repr=False)
    name: str

    def __call__(self, *args: TermLike) -> Term:
        return Term(self._solver, self._solver.call(self._handle, handles(self._solver, args)))


class Term:
    """A term or formula. Python's operators build larger ones, and nothing is simplified.

    `==` and `!=` build formulas too. Only those two have a truth value, which says whether their sides are the same
    term; so terms serve as keys, and `x < y < z` or `p and q` is an error and not a silent mistake.
    """

    __slots__ = ("_handle", "_solver")

    def __init__(self, solver: _native.Solver, handle: _native.Term) -> None:
        self._solver = solver
        self._handle = handle

    @property
    def sort(self) -> Sort:
        return Sort(self._solver, self._solver.sort(self._handle))

    @property
    def op(self) -> str:
        """The operator at the top, as `Solver.apply` names it, or "function", "numeral" or "bits"."""
        return self._solver.op(self._handle)[0]

    @property
    def indexes(self) -> list[int]:
        """Those of the operator, such as n in `(_ diff n)`."""
        return self._solver.op(self._handle)[1]

    @property
    def args(self) -> list[Term]:
        return self._wrap(self._solver.args(self._handle))

    @property
    def function(self) -> Function | None:
        """The declared function or constant at the top."""
        found = self._solver.function(self._handle)
        return None if found is None else Function(self._solver, *found)

    @property
    def value(self) -> bool | int | Fraction | None:
        """That of `true`, `false`, a numeral or arithmetic on numerals; the unsigned number of a word's literal."""
        number = self._solver.to_number(self._handle)
        if number is None:
            return {"true": True, "false": False}.get(self.op)
        return Fraction(number) if self.sort.kind == "Real" else int(number)

    def subterms(self) -> list[Term]:
        """The distinct subterms, each after its arguments."""
        return self._wrap(self._solver.subterms(self._handle))

    def constants(self) -> list[Term]:
        """The declared constants, each once, from left to right."""
        return self._wrap(self._solver.constants(self._handle))

    def atoms(self) -> list[Term]:
        """The formulas in it that are not connectives of other formulas, each once."""
        return self._wrap(self._solver.atoms(self._handle))

    def substitute(self, images: Mapping[Term, TermLike]) -> Term:
        """Replaces all the keys at once."""
        pairs = [(old._handle, handle(self._solver, new)) for old, new in images.items()]
        return Term(self._solver, self._solver.substitute(self._handle, pairs))

    def pretty(self) -> str:
        """Like `str`, on indented lines if it is long."""
        return self._solver.print(self._handle, True)

    def implies(self, other: TermLike) -> Term:
        return self._apply("=>", self, other)

    def ite(self, then: TermLike, otherwise: TermLike) -> Term:
        return self._apply("ite", self, then, otherwise)

    def store(self, index: TermLike, cell: TermLike) -> Term:
        return apply(self._solver, "store", [self, *self._as_parts(index, cell)])

    def is_a(self, constructor: str) -> Term:
        """Applies the tester of a constructor."""
        return apply(self._solver, "tester", [self], [self.sort._position(constructor)])

    def field(self, selector: str) -> Term:
        """Applies a selector."""
        for position, selectors in enumerate(self.sort.constructors.values()):
            if selector in selectors:
                return apply(self._solver, "selector", [self], [position, list(selectors).index(selector)])
        raise SortError(f"{self.sort} has no selector {selector}")

    def __getitem__(self, index: TermLike) -> Term:
        return apply(self._solver, "select", [self, *self._as_parts(index)])

    # Python would otherwise iterate over an array by reading each cell in turn, without end.
    __iter__ = None

    def __str__(self) -> str:
        """The term in SMT-LIB, which `Solver.parse` reads back."""
        return self._solver.print(self._handle, False)

    def __repr__(self) -> str:
        try:
            return str(self)
        except Error as error:
            return f"<term: {error}>"

    def __hash__(self) -> int:
        return hash(self._handle)

    def __bool__(self) -> bool:
        is_negated = self.op == "not"
        atom = self.args[0] if is_negated else self
        if atom.op != "=":
            raise TypeError("a term has no truth value in Python: use &, | and ~ on formulas, and split x < y < z")
        left, right = atom.args
        return (left._handle == right._handle) != is_negated

    def __eq__(self, other: TermLike) -> Term:  # type: ignore[override]
        return self._apply("=", self, other) if isinstance(other, Term | int | float | Fraction) else NotImplemented

    def __ne__(self, other: TermLike) -> Term:  # type: ignore[override]
        equality = self.__eq__(other)
        return equality if equality is NotImplemented else ~equality

    def __lt__(self, other: TermLike) -> Term:
        return self._apply("<", self, other)

    def __le__(self, other: TermLike) -> Term:
        return self._apply("<=", self, other)

    def __gt__(self, other: TermLike) -> Term:
        return self._apply(">", self, other)

    def __ge__(self, other: TermLike) -> Term:
        return self._apply(">=", self, other)

    def __invert__(self) -> Term:
        return self._apply("not", self)

    def __neg__(self) -> Term:
        return self._apply("bvneg" if self.sort.width else "-", self)

    def __abs__(self) -> Term:
        return self._apply("abs", self)

    def __and__(self, other: TermLike) -> Term:
        return self._apply("and", self, other)

    def __rand__(self, other: TermLike) -> Term:
        return self._apply("and", other, self)

    def __or__(self, other: TermLike) -> Term:
        return self._apply("or", self, other)

    def __ror__(self, other: TermLike) -> Term:
        return self._apply("or", other, self)

    def __xor__(self, other: TermLike) -> Term:
        return self._apply("xor", self, other)

    def __rxor__(self, other: TermLike) -> Term:
        return self._apply("xor", other, self)

    def __add__(self, other: TermLike) -> Term:
        return self._apply("+", self, other)

    def __radd__(self, other: TermLike) -> Term:
        return self._apply("+", other, self)

    def __sub__(self, other: TermLike) -> Term:
        return self._apply("-", self, other)

    def __rsub__(self, other: TermLike) -> Term:
        return self._apply("-", other, self)

    def __mul__(self, other: TermLike) -> Term:
        return self._apply("*", self, other)

    def __rmul__(self, other: TermLike) -> Term:
        return self._apply("*", other, self)

    def __truediv__(self, other: TermLike) -> Term:
        return self._apply("/", self, other)

    def __rtruediv__(self, other: TermLike) -> Term:
        return self._apply("/", other, self)

    def __floordiv__(self, other: TermLike) -> Term:
        return self._apply("div", self, other)

    def __rfloordiv__(self, other: TermLike) -> Term:
        return self._apply("div", other, self)

    def __mod__(self, other: TermLike) -> Term:
        return self._apply("mod", self, other)

    def __rmod__(self, other: TermLike) -> Term:
        return self._apply("mod", other, self)

    def _apply(self, name: str, *args: TermLike) -> Term:
        sort = self.sort
        if sort.width is None:
            return apply(self._solver, name, args)
        return apply(self._solver, _FOR_WORDS.get(name, name), [_as_word(arg, sort) for arg in args])

    def _as_parts(self, *values: TermLike) -> list[TermLike]:
        """An index, and perhaps a cell, of this array."""
        parts = self.sort.parts if self.sort.kind == "Array" else []
        return list(map(_as_word, values, parts) if parts else values)

    def _wrap(self, terms: list[_native.Term]) -> list[Term]:
        return [Term(self._solver, term) for term in terms]


def _as_word(value: TermLike, sort: Sort) -> TermLike:
    """An int becomes a literal where a word is expected."""
    if type(value) is int and sort.width:
        return Term(sort._solver, sort._solver.number(str(value), sort._handle))
    return value


def apply(
    solver: _native.Solver, name: str, args: Sequence[TermLike], indexes: Sequence[int] = (), sort: Sort | None = None
) -> Term:
    return Term(solver, solver.apply(name, handles(solver, args), indexes, None if sort is None else sort._handle))


def handles(solver: _native.Solver, values: Iterable[TermLike]) -> list[_native.Term]:
    return [handle(solver, value) for value in values]


def handle(solver: _native.Solver, value: TermLike) -> _native.Term:
    if isinstance(value, Term):
        return value._handle
    if isinstance(value, bool):
        return solver.apply("true" if value else "false", [], [], None)
    if isinstance(value, int | Fraction):
        _, integers, reals = solver.basic_sorts()
        return solver.number(str(value), integers if isinstance(value, int) else reals)
    raise SortError(f"expected a Term, bool, int or Fraction, not {type(value).__name__}")
