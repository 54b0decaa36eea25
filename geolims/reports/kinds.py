"""The choices of `Report.kind`. A released migration imports `kind_choices` from here, so it cannot move."""

from functools import cache
from importlib import import_module

from django.apps import apps
from django.utils.functional import Promise

TITLES: dict[str, str | Promise] = {}  # filled by `documents.register`


@cache
def load_kinds() -> None:
    """Import the modules that register documents: those that each `AppConfig` lists in `document_modules`.

    They bring in the renderers, so this waits until a kind is first needed.
    """
    for app in apps.get_app_configs():
        for module in getattr(app, "document_modules", ()):
            import_module(f"{app.name}.{module}")


def kind_choices() -> list[tuple[str, str | Promise]]:
    load_kinds()
    return list(TITLES.items())
