"""Django form fields for what the SDK declares, and for a table pasted as text."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from geolims.lab.forms import CellField, with_unit
from geolims.lab.language import localised
from geolims.sdk.forms import FieldSpec

MOST_ROWS = 200


def form_field(spec: FieldSpec) -> forms.Field:
    if spec.kind == "table":
        columns = {column.name: form_field(column) for column in spec.columns}
        return PastedTableField(columns, label=with_unit(spec.label, spec.unit))
    return CellField(spec)


class PastedTableField(forms.Field):
    """A table typed or pasted as text, a row to a line. The first column is the key."""

    def __init__(self, columns: Mapping[str, forms.Field], **options: Any) -> None:
        self.columns = columns
        names = "; ".join(str(column.label).lower()[0] + str(column.label)[1:] for column in columns.values())
        help_text = _("A row to a line: %(columns)s. Type with a space between, or paste from a spreadsheet.")
        widget = forms.Textarea(attrs={"rows": 8, "class": "pasted-block", "spellcheck": "false"})
        super().__init__(required=False, widget=widget, help_text=help_text % {"columns": names}, **options)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        columns = self.columns.items()
        return "\n".join(
            "\t".join(str(field.prepare_value(row.get(name, ""))) for name, field in columns) for row in value
        )

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        lines = [(number, line) for number, line in enumerate((value or "").splitlines(), 1) if line.strip()]
        if len(lines) > 1 and not re.search(r"\d", lines[0][1]):
            del lines[0]  # headings, copied with the numbers
        if len(lines) > MOST_ROWS:
            raise forms.ValidationError(_("The table is longer than %(limit)s rows.") % {"limit": MOST_ROWS})
        rows: dict[Decimal, dict[str, Any]] = {}
        problems = []
        for number, line in lines:
            try:
                row = self._row(line)
                key = Decimal(next(iter(row.values())))
                if rows.setdefault(key, row) is not row:
                    raise forms.ValidationError(_("%(value)s is already in the table.") % {"value": localised(key)})
            except forms.ValidationError as error:
                problems.append(_("Line %(number)s: %(problem)s") % {"number": number, "problem": error.messages[0]})
        if problems:
            raise forms.ValidationError(problems)
        return list(rows.values())

    def _row(self, line: str) -> dict[str, Any]:
        # Where there are tabs or semicolons, a space may stand inside a number: 1 000.
        cells = re.split(r"[\t;]", line.strip()) if re.search(r"[\t;]", line.strip()) else line.split()
        if len(cells) != len(self.columns):
            counts = {"wanted": len(self.columns), "found": len(cells)}
            raise forms.ValidationError(_("values expected: %(wanted)s, found: %(found)s.") % counts)
        return {name: field.clean(cell) for (name, field), cell in zip(self.columns.items(), cells, strict=True)}
