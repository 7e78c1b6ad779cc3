"""The errors that csd-games raises. All derive from :class:`CSDError`."""

from typing import Any

__all__ = [
    "CSDError",
    "FileFormatError",
    "InvalidTypeError",
    "InvalidValueError",
    "MissingDependencyError",
    "NotApplicableError",
    "OracleError",
    "SolverError",
    "TooLargeError",
]


class CSDError(Exception):
    """The root of every error that csd-games raises."""


class InvalidValueError(CSDError, ValueError):
    """An argument has the right type but a value that cannot be used."""


class InvalidTypeError(CSDError, TypeError):
    """An argument has the wrong type."""


class NotApplicableError(InvalidValueError):
    """A method or an algorithm does not apply to this game or graph."""


class TooLargeError(NotApplicableError):
    """The result would pass a stated size limit."""


class FileFormatError(InvalidValueError):
    """A file is unreadable, broken or ambiguous."""


class SolverError(CSDError):
    """A solver failed, or proposed an answer that is illegal or less than it claims."""


class OracleError(SolverError):
    """The user's oracle failed, or gave an answer that cannot be right."""

    def __init__(self, message: str, weights: dict[Any, int] | None = None) -> None:
        super().__init__(message)
        self.weights = weights
        """All the weights that it was given, if it was asked for the heaviest scan."""


class MissingDependencyError(CSDError, ImportError):
    """An optional library is not installed."""
