"""What a file holds for a journal, whichever way it was read, and where each problem is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from geolims.exchange.sheets.grid import column_letter
from geolims.lab.language import localised
from geolims.sdk import InputError
from geolims.sdk.cells import is_blank
from geolims.sdk.forms import FieldSpec

from .values import stored_value


@dataclass(frozen=True)
class Place:
    """A place in an uploaded file. `row` and `column` count from 0."""

    sheet: str = ""
    row: int | None = None
    column: int | None = None

    def at(self, column: int | None) -> "Place":
        return Place(self.sheet, self.row, column)

    @property
    def letter(self) -> str:
        return "" if self.column is None else column_letter(self.column)


@dataclass(frozen=True)
class Problem:
    place: Place
    message: str


@dataclass
class FileRow:
    """A row of a table in a file. `reading_id` is the saved reading that a filled template's row was written from."""

    place: Place
    cells: dict[str, Any]
    observed_at: datetime | None = None
    reading_id: int | None = None


@dataclass
class Content:
    """What a file holds for a journal, with the problems found in it.

    Values are as a journal stores them. A field that is None is to be cleared. Any problem stops the import.
    """

    fields: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, list[FileRow]] = field(default_factory=dict)
    problems: dict[Problem, None] = field(default_factory=dict)  # in order, and each once
    notes: list[str] = field(default_factory=list)

    def refuse(self, place: Place, message: str) -> None:
        self.problems[Problem(place, message)] = None

    def value(self, spec: FieldSpec, typed: object, place: Place) -> Any:
        """Return a typed cell as it is stored.

        None for a blank, and for what cannot be read, which is noted as a problem.
        """
        try:
            return None if is_blank(typed) else stored_value(spec, typed)
        except InputError as error:
            self.refuse(place, f"{localised(spec.label)}: {localised(error.message)}")
            return None

    def cells(
        self, specs: Sequence[FieldSpec], typed: Mapping[str, Any], place: Place, columns: Mapping[str, int]
    ) -> dict[str, Any]:
        read = {spec.name: self.value(spec, typed.get(spec.name), place.at(columns.get(spec.name))) for spec in specs}
        return {name: value for name, value in read.items() if value is not None}

    def require(
        self, specs: Sequence[FieldSpec], typed: Mapping[str, Any], place: Place, columns: Mapping[str, int]
    ) -> None:
        for spec in specs:
            if spec.required and is_blank(typed.get(spec.name)):
                message = _("%(column)s: the value is missing.") % {"column": localised(spec.label)}
                self.refuse(place.at(columns.get(spec.name)), message)


def cell_at(row: Sequence[Any], column: int | None) -> Any:
    return row[column] if column is not None and column < len(row) else None


def is_empty(row: Sequence[Any]) -> bool:
    return all(map(is_blank, row))
