"""Text that can be shown, and stored, in every language of the product."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, Self

from pydantic_core import core_schema

from ._catalogues import read_catalogue

LANGUAGES = ("ru", "en")


class Text:
    """A phrase whose language is picked when it is shown."""

    __slots__ = ("_dumped", "_render")

    def __init__(self, render: Callable[[str], str]) -> None:
        self._render = render
        self._dumped: dict[str, str] | None = None

    @classmethod
    def of(cls, *, en: str, ru: str) -> Text:
        """For phrases that code composes itself, such as a soil's name."""
        return cls(lambda language: ru if language == "ru" else en)

    @classmethod
    def plain(cls, template: str, /, **values: object) -> Text:
        """The same in every language but for its numbers: a formula, a symbol."""
        return cls(lambda language: _fill(template, values, language))

    @classmethod
    def join(cls, separator: str, parts: Iterable[object]) -> Text:
        items = tuple(parts)
        return cls(lambda language: separator.join(display(item, language) for item in items))

    @classmethod
    def load(cls, stored: Text | Mapping[str, str]) -> Text:
        if isinstance(stored, Text):
            return stored
        if not isinstance(stored, Mapping) or "en" not in stored:
            raise ValueError("a stored text has a string for each language")
        return cls(lambda language: stored.get(language, stored["en"]))

    def render(self, language: str) -> str:
        return self._render(language[:2])

    def dump(self) -> dict[str, str]:
        if self._dumped is None:  # a text is a value, and most of a result's are the same labels every time
            self._dumped = {language: self._render(language) for language in LANGUAGES}
        return self._dumped.copy()

    def __str__(self) -> str:
        return self._render("en")

    def __repr__(self) -> str:
        return f"Text({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.dump() == other.dump()

    def __hash__(self) -> int:
        return hash(str(self))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        def dump(value: object) -> object:
            return value.dump() if isinstance(value, Text) else value

        serialization = core_schema.plain_serializer_function_ser_schema(dump)
        return core_schema.no_info_plain_validator_function(cls.load, serialization=serialization)


class Choice(StrEnum):
    """A list of codes with labels: `LOAM = "loam", _("loam")`. A member equals its code."""

    label: Text

    def __new__(cls, code: str, label: Text | None = None) -> Self:
        member = str.__new__(cls, code)
        member._value_ = code
        member.label = label or Text.plain(code)
        return member


def display(value: object, language: str) -> str:
    """Any value as a reader of `language` expects it. A number keeps exactly the digits that it has."""
    russian = language.startswith("ru")
    if isinstance(value, Choice):
        return value.label.render(language)
    if isinstance(value, Text):
        return value.render(language)
    if isinstance(value, Decimal):
        digits = f"{value:f}".replace("-", "−")
        return digits.replace(".", ",") if russian else digits
    if isinstance(value, bool):
        return (_("yes") if value else _("no")).render(language)
    if isinstance(value, datetime):
        return value.strftime("%d.%m.%Y %H:%M" if russian else "%Y-%m-%d %H:%M")
    if isinstance(value, date):
        return value.strftime("%d.%m.%Y" if russian else "%Y-%m-%d")
    return "—" if value is None else str(value)


def _fill(template: str, values: Mapping[str, object], language: str) -> str:
    if not values:
        return template
    return template.format_map({name: display(value, language) for name, value in values.items()})


class Translator:
    """`_ = Translator(__name__)`, then `_("Ring is {height} mm high", height=height)`.

    Translations come from the nearest `locale/<language>.po` above the module; nothing needs compiling.
    """

    def __init__(self, module_name: str) -> None:
        self._module_file = sys.modules[module_name].__file__ or ""

    def __call__(self, message: str, /, **values: object) -> Text:
        return self.in_context("", message, **values)

    def in_context(self, context: str, message: str, /, **values: object) -> Text:
        """For an English word with more than one translation."""

        def render(language: str) -> str:
            template = _catalogue_above(self._module_file, language).get((context, message), message)
            return _fill(template, values, language)

        return Text(render)


@cache
def _catalogue_above(module_file: str, language: str) -> Mapping[tuple[str, str], str]:
    for folder in Path(module_file).parents:
        if (folder / "locale").is_dir():
            return _read_catalogue(folder / "locale" / f"{language}.po")
    return {}


@cache
def _read_catalogue(path: Path) -> Mapping[tuple[str, str], str]:
    if not path.is_file():
        return {}
    return read_catalogue(path)


_ = Translator(__name__)
