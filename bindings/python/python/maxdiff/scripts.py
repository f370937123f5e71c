"""Runs SMT-LIB text, as the `maxdiff` command does."""

from dataclasses import dataclass, field

from . import _native
from .errors import Error
from .solver import Strength


@dataclass(frozen=True)
class Output:
    """All that some commands gave."""

    text: str
    """What the command would print on standard output."""
    errors: list[Error]
    """One for each command that failed. They are in `text` too, and are not raised."""
    warnings: list[str]
    certificates: list[bytes] = field(repr=False)
    """One for each query that was answered with interpolants and, with `certify_checks`, for each decided check."""


class Interpreter:
    """Runs a script in pieces. Declarations, assertions and options last from one to the next."""

    def __init__(
        self,
        *,
        certify: bool = True,
        certify_checks: bool = False,
        strength: Strength = "small",
        timeout: float | None = None,
    ) -> None:
        """`timeout` bounds each call of `run`, in seconds."""
        self._native = _native.Interpreter(certify, certify_checks, strength, timeout)

    def run(self, commands: str | bytes, name: str = "script") -> Output:
        """Runs whole commands. Errors call them `name`."""
        return Output(*self._native.run(name, commands.encode() if isinstance(commands, str) else commands))

    def cancel(self) -> None:
        """From another thread, ends the `run` that is under way, or else the next one."""
        self._native.cancel()


def run(
    script: str | bytes,
    *,
    certify: bool = True,
    certify_checks: bool = False,
    strength: Strength = "small",
    timeout: float | None = None,
) -> Output:
    """Runs a whole script."""
    return Interpreter(certify=certify, certify_checks=certify_checks, strength=strength, timeout=timeout).run(script)
