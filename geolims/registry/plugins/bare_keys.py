"""Properties that a method lists in `provides` and no plugin declares."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from geolims.sdk import Method, Property, Translator
from geolims.sdk.catalogue import Catalogue

_ = Translator(__name__)

_ANY_CONDITIONS = _("What the value holds for, if that matters.")


def with_bare_keys(declared: Catalogue, methods: Iterable[Method]) -> Catalogue:
    """Add the undeclared numbers and classes, described as each method's example reports them."""
    catalogue = declared
    for method in methods:
        bare = [key for key in method.provides if key not in catalogue]
        for each in _described(method, bare) if bare and not method.names_samples else ():
            with suppress(TypeError):  # its key would clash in a form or a file; journals still provide it
                catalogue = catalogue.extended([each])
    return catalogue


def _described(method: Method, keys: list[str]) -> Iterator[Property]:
    values = method.run(method.example).values
    for item in (values[key] for key in keys if key in values):
        if item.quantity.numeric or item.quantity.choices:
            yield Property(item.quantity, conditions=_ANY_CONDITIONS)
