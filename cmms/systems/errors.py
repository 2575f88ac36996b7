"""The library's refusals as the product's own, in the user's language."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext

from cmms.core.errors import InputError


@contextmanager
def refusing(field: str | None = None, *, about: str = "") -> Iterator[None]:
    """Turn a `ModelError` into an `InputError` on `field`, led by the name of what it is `about`."""
    from reliability.systems import ModelError

    try:
        yield
    except ModelError as error:
        params = {key: gettext(str(value)) if key == "what" else value for key, value in error.params.items()}
        message = gettext(error.template) % params
        raise InputError(f"{about}: {message}" if about else message, field=field) from error
