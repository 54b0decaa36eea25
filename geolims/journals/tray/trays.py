"""Which trays there are, and what lies on one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from geolims.lab.users import User
from geolims.sdk import Journal as Header
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec, Form
from geolims.sdk.journals import form_of

from ..models import Journal, Reading
from ..models.readings import ReadingQuerySet

LAB_NUMBER = "lab_number"


@dataclass(frozen=True)
class Tray:
    """One table of a method, filled in for many samples at once."""

    method: Method
    table: FieldSpec

    @property
    def grid(self) -> FieldSpec:
        """The method's table, with the lab number in front."""
        declared = next(spec for spec in form_of(Header).fields if spec.name == LAB_NUMBER)
        lab_number = FieldSpec(declared.label, LAB_NUMBER, carry=True)
        # What another table of the journal lists is typed here, and checked by the calculation.
        columns = [replace(column, refers_to="") for column in self.table.columns]
        return replace(self.table, columns=[lab_number, *columns], secondary=False)

    @property
    def form(self) -> Form:
        return Form([self.grid])

    def open_journals(self) -> QuerySet[Journal]:
        return open_journals(self.method)

    def readings(self) -> ReadingQuerySet:
        return Reading.objects.filter(journal__in=self.open_journals(), table=self.table.name)

    def unfinished_journal_ids(self) -> set[int]:
        rows = self.readings().standing().values_list("journal_id", "cells")
        return {journal_id for journal_id, cells in rows if self.is_unfinished(cells)}

    def journals(self, *, touched_since: datetime, samples: Sequence[int], author: User) -> list[Journal]:
        """Return the journals on the tray: those of the chosen samples, or else the unfinished ones.

        One that was written to after `touched_since` stays on the tray, even when it is finished.
        """
        touched = self.readings().filter(recorded_at__gte=touched_since)
        if samples:
            touched = touched.filter(author=author)
            ids = set(self.open_journals().filter(sample__in=samples).values_list("pk", flat=True))
        else:
            ids = self.unfinished_journal_ids()
        ids.update(touched.values_list("journal_id", flat=True))
        return list(self.open_journals().filter(pk__in=ids).select_related("sample", "result"))

    def is_unfinished(self, cells: Mapping[str, Any]) -> bool:
        """Tell whether a row has a blank that a person must still fill in."""
        columns = self.table.columns
        filled = {name for each in columns if each.equipment and each.name in cells for name in each.equipment.fills}
        return any(
            not (each.secondary or each.equipment or each.default is not None or each.name in filled)
            for each in columns
            if each.name not in cells
        )


def open_journals(method: Method) -> QuerySet[Journal]:
    return Journal.objects.filter(method_id=method.id, shape=method.shape, status__in=Journal.EDITABLE)


def trays_of(methods: Iterable[Method]) -> list[Tray]:
    return [Tray(method, table) for method in methods for table in method.form.tables if table.tray]


def places_on_tray(journal: Journal) -> dict[int, int]:
    """Return each row's place on the tray, by its position in the journal.

    The place is the id of the row's first version, so rows lie in the order entered.
    """
    return dict(journal.readings.filter(supersedes=None).values_list("position", "id")) if journal.pk else {}
