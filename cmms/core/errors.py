"""The error that bad input raises anywhere in the product."""


class InputError(ValueError):
    """A sentence for the user. Commands print it; forms and the API attach it to `field`."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
