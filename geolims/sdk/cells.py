"""One typed cell: reading it by its declaration, and writing it as stored JSON."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from .dates import parse_date, parse_moment
from .forms import FieldSpec
from .numbers import InputError, parse_number
from .text import LANGUAGES, Text, Translator

_ = Translator(__name__)

LONGEST_TEXT = 4000
_BLANKS = {"", "-", "–", "—"}
_FLAGS = {"true": True, "yes": True, "да": True, "1": True, "false": False, "no": False, "нет": False, "0": False}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]")


def is_blank(typed: object) -> bool:
    return typed is None or (isinstance(typed, str) and typed.strip() in _BLANKS)


def fold(text: str) -> str:
    """Normalise a text for comparing and searching: no case, ё as е, single spaces."""
    return " ".join(text.casefold().replace("ё", "е").split())


def parse_cell(spec: FieldSpec, typed: object) -> Any:
    """Return the value of a cell that is not blank. Raises `InputError`."""
    if isinstance(typed, (list, dict)):
        raise InputError(_("One value is expected here."))
    if isinstance(typed, str) and _UNPRINTABLE.search(typed):
        raise InputError(_("The text has a character that cannot be printed."))
    return _PARSERS[spec.kind](spec, typed)


def dump_cell(value: object) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, str) else value


def _number(spec: FieldSpec, typed: object) -> Decimal:
    number = parse_number(typed)
    if spec.above is not None and number <= spec.above:
        raise InputError(_("{value} is impossible: it must be above {limit}.", value=number, limit=spec.above))
    if spec.minimum is not None and number < spec.minimum:
        raise InputError(_("{value} is impossible: it must be at least {limit}.", value=number, limit=spec.minimum))
    if spec.maximum is not None and number > spec.maximum:
        raise InputError(_("{value} is impossible: it must be at most {limit}.", value=number, limit=spec.maximum))
    return number


def _integer(spec: FieldSpec, typed: object) -> int:
    number = _number(spec, typed)
    if number != number.to_integral_value():
        raise InputError(_("{value} is not a whole number.", value=number))
    return int(number)


def _text(spec: FieldSpec, typed: object) -> str:
    text = str(typed).strip()
    if len(text) > LONGEST_TEXT:
        raise InputError(_("The text is longer than {limit} characters.", limit=LONGEST_TEXT))
    return text


def _flag(spec: FieldSpec, typed: object) -> bool:
    flag = _FLAGS.get(fold(str(typed)).removesuffix(".0"))  # a spreadsheet gives 1 as 1.0
    if flag is None:
        raise InputError(_("“{typed}” is neither yes nor no.", typed=str(typed)[:40]))
    return flag


def _choice(spec: FieldSpec, typed: object) -> str:
    """Read a choice by its code, or by its label in any language, as a block pasted from a spreadsheet has it."""
    if typed in spec.choices:
        return str(typed)
    wanted = fold(str(typed))
    for code, label in spec.choices.items():
        if wanted == fold(code) or any(wanted == fold(label.render(language)) for language in LANGUAGES):
            return code
    options = Text.join(", ", (Text.join("", (label, " (", code, ")")) for code, label in spec.choices.items()))
    raise InputError(_("“{typed}” is not one of: {options}.", typed=str(typed)[:40], options=options))


_PARSERS: dict[str, Callable[[FieldSpec, object], object]] = {
    "number": _number,
    "integer": _integer,
    "text": _text,
    "flag": _flag,
    "choice": _choice,
    "date": lambda _spec, typed: parse_date(typed),
    "datetime": lambda _spec, typed: parse_moment(typed),
}
