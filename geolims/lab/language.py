"""The SDK's texts and numbers in the language of the current request."""

import re
from typing import Any

from django.utils.translation import get_language, gettext, override

from geolims.sdk.text import Text, display


def current_language() -> str:
    return "ru" if (get_language() or "ru").startswith("ru") else "en"


def localised(value: object) -> str:
    """Return a text, number or date as it is written in the current language."""
    return display(value, current_language())


def in_every_language(message: str, **values: object) -> Text:
    """Turn a message of Django's catalogue, marked with `gettext_noop`, into a text that can be stored."""

    def render(language: str) -> str:
        with override(language):
            return Text.plain(gettext(message), **values).render(language)

    return Text(render)


def natural_order(name: str) -> list[Any]:
    """Return a sort key that puts К-2 before К-10."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+)", name.casefold()))]
