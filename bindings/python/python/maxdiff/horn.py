"""Decides Horn clauses, as the `maxdiff-horn` command does."""

from dataclasses import dataclass, field
from typing import Literal

from . import _native


@dataclass(frozen=True)
class HornAnswer:
    """Whether a program is safe, with the evidence."""

    verdict: Literal["safe", "unsafe", "unknown"]
    status: str
    """What the command prints: a safe program is `sat` for `check-sat`, and `unsat` for `query`."""
    reason: str | None
    """Why the verdict is unknown."""
    model: str | None
    """Of a safe program: a list with a `define-fun` for each predicate."""
    trace: str | None
    """Of an unsafe one: the derivation, with a line for each step."""
    warnings: list[str]
    certificate: bytes | None = field(repr=False)


def solve_horn(
    script: str, *, given: str | None = None, certify: bool = True, timeout: float | None = None
) -> HornAnswer:
    """Answers the first question of a script. `given` are candidates for the invariants, as `define-fun`s."""
    return HornAnswer(*_native.solve_horn(script, given, certify, timeout))
