"""Verifies certificates by replaying their refutations."""

from . import _native


class Problem:
    """An SMT-LIB script, read once for any number of certificates."""

    def __init__(self, script: str | bytes) -> None:
        self._native = _native.Problem(script.encode() if isinstance(script, str) else script)


def check(certificate: bytes, problem: Problem | str | bytes | None = None) -> str:
    """Returns the answer that was verified, `sat`, `unsat` or `(I1 ... In-1)`, or raises `InvalidCertificateError`.

    With a problem, the certificate must be about a query of that script. Without, it is about its own formulas.
    """
    if isinstance(problem, str | bytes):
        problem = Problem(problem)
    return _native.check(certificate, None if problem is None else problem._native)
