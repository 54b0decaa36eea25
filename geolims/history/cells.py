"""Two JSON documents, compared cell by cell under the labels of a form."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from geolims.lab.language import localised
from geolims.sdk.forms import FieldSpec


@dataclass(frozen=True)
class Line:
    """One changed value, as the history shows it."""

    label: str
    before: str
    after: str


def cell_lines(old: Any, new: Any, specs: Sequence[FieldSpec], place: str = "") -> Iterator[Line]:
    """Yield a line for each cell that differs between two documents.

    What no spec describes is shown under its key. Of two specs with one name, the first holds.
    """
    old, new = old or {}, new or {}
    known = {spec.name: spec for spec in reversed(specs)}
    for name in dict.fromkeys([*(spec.name for spec in specs), *old, *new]):
        spec = known.get(name)
        label = label_of(spec) if spec else name
        yield from value_lines(old.get(name), new.get(name), spec, f"{place} · {label}" if place else label)


def value_lines(old: Any, new: Any, spec: FieldSpec | None, label: str) -> Iterator[Line]:
    """Yield the lines for one changed value, going into it if it is a document or a table."""
    present = [side for side in (old, new) if side not in (None, "", [], {})]
    if old == new or not present:
        return
    columns = spec.columns if spec else ()
    if all(isinstance(side, dict) for side in present):
        yield from cell_lines(old, new, columns, label)
    elif all(isinstance(side, list) and all(isinstance(row, dict) for row in side) for side in present):
        for number, old_row, new_row in _paired_rows(old or [], new or []):
            yield from cell_lines(old_row, new_row, columns, row_label(label, number))
    else:
        yield Line(label, cell_text(old, spec), cell_text(new, spec))


def _paired_rows(old: list[Any], new: list[Any]) -> Iterator[tuple[int, Any, Any]]:
    """Yield the number, the old row and the new row wherever two tables differ.

    The tables are aligned first, so that removing one row does not show all the rows below it as changed.
    """
    old_texts, new_texts = ([repr(sorted(row.items())) for row in rows] for rows in (old, new))
    matcher = SequenceMatcher(None, old_texts, new_texts, autojunk=False)
    for kind, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if kind == "equal":
            continue
        for old_index, new_index in zip_longest(range(old_start, old_end), range(new_start, new_end)):
            old_row = None if old_index is None else old[old_index]
            new_row = None if new_index is None else new[new_index]
            index = old_index if new_index is None else new_index
            yield index + 1, old_row, new_row


def row_label(table: str, number: int) -> str:
    return _("%(table)s, row %(number)s") % {"table": table, "number": number}


def label_of(spec: FieldSpec) -> str:
    label, unit = localised(spec.label), localised(spec.unit or "")
    return f"{label}, {unit}" if unit else label


def cell_text(value: Any, spec: FieldSpec | None = None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        return "; ".join(cell_text(each, spec) for each in value)
    if spec and str(value) in spec.choices:
        return localised(spec.choices[str(value)])
    return typed_text(value, spec.kind if spec else "text")


def typed_text(value: Any, kind: str) -> str:
    """Return a stored number, date or time in the user's language, and anything else as it is."""
    with suppress(ValueError, TypeError, ArithmeticError):  # a journal keeps what was typed, even when it is wrong
        if kind == "number" and "e" not in str(value).lower():
            return localised(Decimal(str(value)))
        if kind == "date":
            return localised(date.fromisoformat(value))
        if kind == "datetime":
            moment = datetime.fromisoformat(value)
            return localised(timezone.localtime(moment) if moment.tzinfo else moment)
    return str(value)
