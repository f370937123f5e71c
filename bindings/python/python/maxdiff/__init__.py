"""Craig interpolants for SMT formulas, each with a certificate.

A `Solver` builds terms, decides assertions and interpolates between them. `run` and `Interpreter` take SMT-LIB text.
`solve_horn` decides Horn clauses. `check` verifies a certificate, with code that the solver does not share.
"""

from ._native import VERSION, Assertion
from .checking import Problem, check
from .errors import (
    Error,
    ForeignError,
    InvalidCertificateError,
    LimitError,
    ParseError,
    PartitionError,
    RedeclaredError,
    SortError,
    StateError,
    StoppedError,
    UnknownNameError,
    UnsupportedError,
)
from .horn import HornAnswer, solve_horn
from .scripts import Interpreter, Output, run
from .solver import Interpolants, Solver, Status, Tree
from .terms import Function, Sort, Term, TermLike

__version__ = VERSION

__all__ = [
    "Assertion",
    "Error",
    "ForeignError",
    "Function",
    "HornAnswer",
    "Interpolants",
    "Interpreter",
    "InvalidCertificateError",
    "LimitError",
    "Output",
    "ParseError",
    "PartitionError",
    "Problem",
    "RedeclaredError",
    "Solver",
    "Sort",
    "SortError",
    "StateError",
    "Status",
    "StoppedError",
    "Term",
    "TermLike",
    "Tree",
    "UnknownNameError",
    "UnsupportedError",
    "check",
    "run",
    "solve_horn",
]
