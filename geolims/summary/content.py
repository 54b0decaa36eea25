"""The sheet, whatever its format. The database is read once, and the rows wait on disk until the columns are known."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from tempfile import TemporaryFile
from typing import IO, Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.journals.project_states import listed_samples
from geolims.journals.state import classifier_of
from geolims.lab.language import localised, natural_order
from geolims.lab.models import Laboratory
from geolims.samples.models import GeologicalUnit, Project, Sample

from .columns import Field, Section, SummaryColumn, fields_of
from .notes import UNAPPROVED, Notes

Row = Sequence[Field | None]


@dataclass(frozen=True)
class Summary:
    title: str
    facts: Sequence[str]
    columns: Sequence[SummaryColumn]
    notes: Sequence[str]
    is_draft: bool
    _slots: Sequence[int]
    _spool: IO[str]

    @property
    def sections(self) -> list[tuple[Section, int]]:
        """The sections, each with its number of columns."""
        return [(section, len(list(run))) for section, run in groupby(self.columns, lambda column: column.section)]

    def rows(self) -> Iterator[tuple[str, Row]]:
        """Yield each row with the heading of its geological unit, which is empty if no sample has one."""
        self._spool.seek(0)
        for line in self._spool:
            heading, stored = json.loads(line)
            fields = {
                slot: Field(Decimal(text) if is_number else text, marks) for slot, is_number, text, marks in stored
            }
            yield heading, [fields.get(slot) for slot in self._slots]


class _Columns:
    """The columns that have a value, and what their values hold for."""

    def __init__(self) -> None:
        self.slots: dict[SummaryColumn, int] = {}
        self._remarks: dict[SummaryColumn, set[str]] = {}
        self._filled: set[SummaryColumn] = set()

    def take(self, fields: dict[SummaryColumn, Field]) -> None:
        for column, field in fields.items():
            self.slots.setdefault(column, len(self.slots))
            # A fraction that is nil in every sample says nothing.
            if field.value or column.section is not Section.GRADING:
                self._filled.add(column)
            if not column.is_remark:
                remarks = self._remarks.setdefault(column, set())
                if len(remarks) <= 1:
                    remarks.add(str(fields.get(column.for_remarks, Field("")).value))

    def filled(self) -> Iterator[tuple[SummaryColumn, int]]:
        """Yield each column that has a value, with its slot.

        A remark that holds for a whole column goes into its heading; else each value has its own beside it.
        """
        for column in sorted(each for each in self._filled if not each.is_remark):
            remark, *others = self._remarks[column]
            yield (
                replace(column, label=f"{column.label} ({remark})") if remark and not others else column,
                self.slots[column],
            )
            if others:
                label = pgettext("summary sheet", "Conditions for %(value)s") % {"value": column.symbol}
                yield (
                    replace(column.for_remarks, label=label.strip(), symbol="", unit=""),
                    self.slots[column.for_remarks],
                )


@contextmanager
def summary_of(project: Project, *, now: datetime, approved_only: bool = False) -> Iterator[Summary]:
    """Gather a project's summary sheet, in the active language."""
    notes, columns = Notes(classifier_of(project)), _Columns()
    notes.rejected += (
        project.samples.filter(status=Sample.Status.REJECTED).order_by("pk").values_list("lab_number", flat=True)
    )
    is_grouped = project.samples.filter(unit__isnull=False).exists()
    with TemporaryFile("w+", encoding="utf-8") as spool:
        for listed in listed_samples(project, _in_order(project), approved_only=approved_only):
            fields = dict(fields_of(listed))
            columns.take(fields)
            notes.take(listed)
            notes.marks.update(*(field.marks for field in fields.values()))
            stored = [
                (columns.slots[column], isinstance(value, Decimal), str(value), marks)
                for column, (value, marks) in fields.items()
            ]
            spool.write(json.dumps([_heading(listed.sample.unit) if is_grouped else "", stored]) + "\n")
        slots = dict(columns.filled()) or {SummaryColumn(Section.IDENTITY, (), "", _("Lab number")): 0}
        yield Summary(
            title=_("Summary sheet of the physical and mechanical properties of soils"),
            facts=_facts(project, now),
            columns=list(slots),
            notes=notes.lines(),
            is_draft=UNAPPROVED in notes.marks,
            _slots=list(slots.values()),
            _spool=spool,
        )


def _in_order(project: Project) -> list[int]:
    """Return the ids of the samples that are not rejected, sorted by unit, borehole and depth.

    Samples that lack one of these come after those that have it.
    """

    def order(row: tuple[Any, ...]) -> tuple[Any, ...]:
        pk, unit, location, depth_m = row
        names = [(name is None, natural_order(name or ""), name or "") for name in (unit, location)]
        return *names, depth_m is None, depth_m or 0, pk

    kept = project.samples.exclude(status=Sample.Status.REJECTED)
    return [row[0] for row in sorted(kept.values_list("pk", "unit__code", "location__name", "depth_m"), key=order)]


def _heading(unit: GeologicalUnit | None) -> str:
    if unit is None:
        return _("Not assigned to a geological unit")
    code = pgettext("summary sheet", "Unit %(code)s") % {"code": unit.code} if unit.code[:1].isdigit() else unit.code
    return " · ".join(filter(None, (code, unit.name, unit.stratigraphic_index)))


def _facts(project: Project, now: datetime) -> list[str]:
    moment = localised(timezone.localtime(now, Laboratory.current().zone))
    return [
        f"{_('Project')}: {', '.join(filter(None, (str(project), project.address)))}",
        *([f"{_('Client')}: {project.client}"] if project.client else []),
        _("As of %(moment)s.") % {"moment": moment},
    ]
