"""The library's refusals as the product's own, in the user's language."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext, gettext_noop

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


# What the library can refuse in a page or the API, listed here so that it gets translated.
REFUSALS = (
    gettext_noop("%(name)r appears twice, so its share would count twice: draw it as a network."),
    gettext_noop("%(name)r has spares: draw them as parallel blocks to give them a common cause."),
    gettext_noop("%(name)r is defined but not used. The first line is the whole."),
    gettext_noop("%(name)r is defined twice."),
    gettext_noop("%(name)r is not on a route from in to out."),
    gettext_noop("%(name)s asks for %(k)d of %(n)d parts."),
    gettext_noop("%(name)s needs a whole number first, as in %(name)s(2, a, b, c)."),
    gettext_noop("%(what)s must be a positive number (%(low)g to %(high)g), not %(value)r."),
    gettext_noop("%(what)s must be a probability from 0 to 1, not %(value)r."),
    gettext_noop("%(what)s must be a whole number from %(low)d to %(high)d, not %(value)r."),
    gettext_noop("A block has spares or hidden failures, not both: draw the spare as a parallel block."),
    gettext_noop("A common cause needs exactly one of beta, mtbf and probability."),
    gettext_noop("A common cause needs two or more different blocks."),
    gettext_noop("A group needs at least one block."),
    gettext_noop("A link leads straight from in to out, so the network could never fail."),
    gettext_noop("A network is a list of routes, as in network(in -> a -> b -> out, a -> c -> out)."),
    gettext_noop("The common causes of %(name)r add up to more than all its failures."),
    gettext_noop("The model is too large: the limit is %(limit)d (%(what)s)."),
    gettext_noop("The structure ends too early: a block or a closing bracket is missing."),
    gettext_noop("The structure has a cycle: %(cycle)s."),
    gettext_noop("The structure is empty."),
    gettext_noop("Unexpected %(text)r in line %(line)d of the structure, at character %(column)d."),
    gettext_noop("Unknown block %(name)r: nothing of that name is described."),
    gettext_noop("Unknown group %(name)r: use %(known)s. Put a block's name in quotes if it has brackets."),
    gettext_noop("blocks"),
    gettext_noop("characters"),
    gettext_noop("characters in a name"),
    gettext_noop("common causes"),
    gettext_noop("cuts of a network with shares"),
    gettext_noop("levels of nesting"),
    gettext_noop("output levels"),
    gettext_noop("places in the structure"),
    gettext_noop("shape must be from 0.1 to 50, not %(value)r."),
    gettext_noop("share is a part of the full output, at most 1, not %(value)r."),
    gettext_noop("simulated failures and services"),
    gettext_noop("steps of the decision diagram"),
)
