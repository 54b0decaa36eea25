"""Between a spreadsheet's cells and a journal's stored values."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_noop

from geolims.lab.language import in_every_language, localised
from geolims.sdk import InputError, Text, units
from geolims.sdk.cells import dump_cell, parse_cell
from geolims.sdk.dates import Order, parse_moment
from geolims.sdk.forms import FieldSpec

OBSERVED_AT = FieldSpec(in_every_language(gettext_noop("Date and time of the reading")), "observed_at", "datetime")
READING_ID = FieldSpec(in_every_language(gettext_noop("Record no. (do not change)")), "reading_id", "integer")

_ORDERS = {"dmy": Order.DAY_FIRST, "mdy": Order.MONTH_FIRST}
_EXCEL_DIGITS = 15


def stored_value(spec: FieldSpec, typed: object) -> Any:
    """Return a cell that is not blank as a journal stores it. Raises `InputError`."""
    if spec.kind == "datetime":
        typed = moment_of(typed)
    elif isinstance(typed, float):
        typed = f"{Decimal(f'{typed:.{_EXCEL_DIGITS}g}'):f}"  # tin 12 is not "12.0", and 0.1 + 0.2 is 0.3
    elif isinstance(typed, str) and typed.strip().endswith("%") and spec.unit == units.PERCENT:
        typed = typed.strip().removesuffix("%")
    elif spec.kind == "text" and isinstance(typed, date | time | timedelta):
        message = gettext_noop("The spreadsheet has turned this into a date or time. Format the cell as text.")
        raise InputError(in_every_language(message))
    return dump_cell(parse_cell(spec, typed))


def sheet_value(spec: FieldSpec, stored: Any) -> Any:
    """Return a stored value as a spreadsheet or a page shows it."""
    if stored is None:
        return None
    if spec.kind in ("number", "integer"):
        return Decimal(stored)
    if spec.kind == "date":
        return date.fromisoformat(stored)
    if spec.kind == "datetime":
        return wall_clock(datetime.fromisoformat(stored))
    return choice_words(spec).get(stored, stored) if spec.kind in ("choice", "flag") else stored


def choice_words(spec: FieldSpec) -> dict[Any, str]:
    if spec.kind == "flag":
        return {flag: localised(flag) for flag in (True, False)}
    labels = [localised(label) for label in spec.choices.values()]
    return {code: word if labels.count(word) == 1 else code for code, word in zip(spec.choices, labels, strict=True)}


def comparable(specs: Sequence[FieldSpec], cells: Mapping[str, Any]) -> tuple[str, ...]:
    """Return a key that is equal for rows that a spreadsheet cannot tell apart.

    It cannot tell 1.50 from 1.5, nor two times within one second.
    """
    return tuple(_comparable(spec, cells.get(spec.name)) for spec in specs)


def _comparable(spec: FieldSpec, stored: Any) -> str:
    if stored is None:
        return ""
    if spec.kind == "number":
        return f"{float(stored) + 0.0:.{_EXCEL_DIGITS}g}"
    return str(wall_clock(datetime.fromisoformat(stored)) if spec.kind == "datetime" else stored)


def wall_clock(moment: datetime) -> datetime:
    return timezone.localtime(moment).replace(tzinfo=None, microsecond=0)


def heading_of(spec: FieldSpec) -> Text:
    return Text.join(", ", filter(None, (spec.label, spec.symbol, spec.unit)))


def is_moment(typed: object) -> bool:
    """Tell whether a cell is a date with a time, with the day and the month in either order."""
    for order in Order:
        with suppress(InputError):
            return bool(parse_moment(typed, zone=UTC, order=order))
    return False


def moment_of(typed: object, date_order: str = "") -> datetime:
    """Read a cell as a moment; one with no zone is in the lab's. `date_order`, dmy or mdy, is needed for 01/02/2026."""
    if isinstance(typed, date) and not isinstance(typed, datetime):
        typed = datetime.combine(typed, time())  # how a spreadsheet gives midnight
    return parse_moment(typed, zone=timezone.get_current_timezone(), order=_ORDERS.get(date_order))


def seconds_between(start: datetime, end: datetime) -> Decimal:
    return seconds_in(end.astimezone(UTC) - start.astimezone(UTC))


def seconds_in(span: timedelta) -> Decimal:
    return Decimal(span // timedelta(microseconds=1)) / 1_000_000
