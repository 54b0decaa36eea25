"""The cell by which a template says what it was made from."""

import hashlib
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from pydantic import BaseModel, ValidationError

from geolims.exchange.sheets.grid import Grid
from geolims.journals.models import Journal
from geolims.lab.errors import Refused
from geolims.sdk.forms import FieldSpec

from .values import comparable

PREFIX = "geolims-template:"
FIELDS = ""  # in `Stamp.sheets`, the sheet of header fields
LISTS = "*"  # and the sheet behind the drop-downs


class Stamp(BaseModel):
    """What a template was made from.

    `written` has a digest of each field and set-up table, so that only what the user changed is imported.
    """

    method: str
    standard: str
    shape: int
    journal: str = ""
    sheets: dict[str, str] = {}
    written: dict[str, str] = {}

    def as_cell(self) -> str:
        return PREFIX + self.model_dump_json()


def find_stamp(grids: Sequence[Grid]) -> tuple[Stamp, str] | None:
    """Return a template's stamp with the name of its sheet; None if the file has none."""
    for grid in grids:
        for row in grid.rows[:100]:
            for cell in row:
                if isinstance(cell, str) and cell.startswith(PREFIX):
                    try:
                        return Stamp.model_validate_json(cell.removeprefix(PREFIX)), grid.name
                    except ValidationError:
                        raise Refused(_("The template's service line is damaged. Download a new template.")) from None
    return None


def identity_of(journal: Journal) -> str:
    """Return a journal's id with its time of creation, as another database gives the same id to another journal."""
    return f"{journal.pk}:{journal.created_at.timestamp()}"


def digest_of(spec: FieldSpec, stored: Any) -> str:
    if spec.kind == "table":
        values = [comparable(spec.columns, row) for row in stored or []]
    else:
        values = [comparable([spec], {spec.name: stored})]
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]
