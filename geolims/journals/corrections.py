"""Which changes to a journal's fields and set-up tables correct a saved number, and so need a reason."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from geolims.lab.errors import Refused
from geolims.lab.language import localised
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec
from geolims.sdk.parsing import clean_cells

from .models import Journal

Numbers = dict[str, Decimal]


@dataclass(frozen=True)
class Correction:
    place: str
    old: str
    new: str  # empty for a number that is removed


class ReasonNeeded(Refused):
    def __init__(self, corrections: Sequence[Correction]) -> None:
        places = "; ".join(each.place for each in corrections[:5])
        super().__init__(_("Give a reason for correcting a saved value: %(places)s.") % {"places": places})
        self.corrections = corrections


def header_corrections(journal: Journal, method: Method, header: Mapping[str, Any]) -> list[Correction]:
    """Return the saved numbers that this parsed header changes or removes.

    Filling in a blank is no correction. Nor is changing what the method put into a new journal: nobody measured it.
    """
    form = method.form
    starter = clean_cells(form.fields, method.starter)[0]
    offered = _numbers(form.header, starter).items()
    saved = dict(_numbers(form.header, journal.header).items() - offered)
    found = list(_changed(form.header, saved, _numbers(form.header, header), ""))
    for table in form.tables:
        old, new, first = (_rows(table, each) for each in (journal.header, header, starter))
        found += _changed_rows(table, [{} if row in first else row for row in old], new)
    return [] if found and _is_as_ordered(journal) else found


def _is_as_ordered(journal: Journal) -> bool:
    return journal.revision == 1 and journal.created_by_id is not None and not journal.entered_by.exists()


def _changed_rows(table: FieldSpec, old: list[Numbers], new: list[Numbers]) -> Iterator[Correction]:
    """Yield the corrections in a table. Rows have no identity, so each saved row is sought after the one above it."""
    lost, start = [], 0
    for index, row in enumerate(old):
        if not row:
            continue
        kept_at = next((place for place in range(start, len(new)) if row.items() <= new[place].items()), None)
        if kept_at is None:
            lost.append(index)
        else:
            start = kept_at + 1
    rows_were_removed = len(new) < len(old)
    for index in range(len(old)) if lost and not rows_were_removed else lost:
        place = _("%(table)s, row %(row)s") % {"table": localised(table.label), "row": index + 1}
        yield from _changed(table.columns, old[index], {} if rows_were_removed else new[index], f"{place}, ")


def _changed(specs: Sequence[FieldSpec], old: Numbers, new: Numbers, prefix: str) -> Iterator[Correction]:
    for spec in specs:
        if spec.name in old and old[spec.name] != new.get(spec.name):
            corrected = localised(new[spec.name]) if spec.name in new else ""
            yield Correction(prefix + localised(spec.label), localised(old[spec.name]), corrected)


def _rows(table: FieldSpec, header: Mapping[str, Any]) -> list[Numbers]:
    return [_numbers(table.columns, row) for row in header.get(table.name, [])]


def _numbers(specs: Sequence[FieldSpec], cells: Mapping[str, Any]) -> Numbers:
    names = [spec.name for spec in specs if spec.kind in ("number", "integer")]
    return {name: Decimal(cells[name]) for name in names if cells.get(name) is not None}
