"""The choices of `Report.kind`. A released migration imports `kind_choices` from here, so it cannot move."""

from django.utils.functional import Promise

TITLES: dict[str, str | Promise] = {}  # filled by `documents.register`


def kind_choices() -> list[tuple[str, str | Promise]]:
    return list(TITLES.items())
