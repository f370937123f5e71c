"""The exceptions. A request that raises one has no effect."""


class Error(Exception):
    """The base of them all."""


class ParseError(Error):
    """The text is not SMT-LIB, or a name or number cannot be written in it."""


class UnknownNameError(Error):
    """A name is not declared, or is no operator."""


class RedeclaredError(Error):
    """A name is already taken."""


class SortError(Error, TypeError):
    """An argument has the wrong sort, or there are too many or too few."""


class UnsupportedError(Error):
    """The input needs a feature outside the theory, such as quantifiers."""


class LimitError(Error):
    """The input is past one of the stated limits on size."""


class StateError(Error):
    """The request does not fit what came before it, such as asking for interpolants after `sat`."""


class PartitionError(Error):
    """The partitions do not form a tree of assertions in scope."""


class ForeignError(Error):
    """A term, sort, function or assertion belongs to another solver."""


class StoppedError(Error):
    """The work was given up. `reason` is "timeout", "resourceout", "cancelled" or "incomplete"."""

    def __init__(self, message: str, reason: str = "incomplete") -> None:
        super().__init__(message)
        self.reason = reason


class InvalidCertificateError(Error):
    """The certificate proves nothing. Its interpolants may still be right."""
