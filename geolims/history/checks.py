"""System checks of the history."""

from collections.abc import Iterator
from typing import Any

import django
from django.apps import apps
from django.core.checks import CheckMessage, Error
from django.db.models import Model

from .policy import rules_of

# `hooks` wraps methods that Django does not promise to keep. Add a release after tests/history passes on it.
TESTED_DJANGO_RELEASES = {(5, 2)}


def check_django_version(**_options: Any) -> list[CheckMessage]:
    """Refuse a Django on which changes might go unrecorded."""
    if django.VERSION[:2] in TESTED_DJANGO_RELEASES:
        return []
    tested = ", ".join(f"{major}.{minor}" for major, minor in sorted(TESTED_DJANGO_RELEASES))
    message = f"The history of geolims was not tested on Django {django.get_version()}, and might miss changes."
    return [Error(message, hint=f"Install Django {tested}.", id="geolims_history.E001")]


def check_rules(**_options: Any) -> list[CheckMessage]:
    """Refuse `history_rules` that name a field which the model lacks, as after a field was renamed."""
    return [
        Error(f"history_rules names “{name}”, which is not a field.", obj=model, id="geolims_history.E002")
        for model in apps.get_models()
        if model.__module__.startswith("geolims.")
        for name in _unknown_fields(model)
    ]


def _unknown_fields(model: type[Model]) -> Iterator[str]:
    rules, fields = rules_of(model), {field.name for field in model._meta.get_fields()}
    for name in (*rules.ignored, *rules.hidden, *rules.labels, rules.named_by, rules.reason):
        if name and name not in fields:
            yield name
