"""The errors that the library raises. Each is a ``ValueError`` whose message names the cause."""

__all__ = ["InvalidInputError", "NoEstimateError", "ReliabilityError"]


class ReliabilityError(ValueError):
    """The base of the library's errors."""


class InvalidInputError(ReliabilityError):
    """An argument is outside what the function accepts."""


class NoEstimateError(ReliabilityError):
    """The data are valid, but the figure asked for does not exist for them."""
