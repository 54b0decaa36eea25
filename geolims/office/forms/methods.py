"""The form for a method's `source="lab"` fields and tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from django import forms

from geolims.lab.errors import Refused
from geolims.lab.forms import with_unit
from geolims.lab.language import localised
from geolims.registry.services import lab_fields
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec

from .fields import form_field

SPARE_ROWS = 5


class LabSettingsForm(forms.Form):
    """Edits the lab's settings of a method.

    Each field is named by its path in the journal, such as `correlation.2.depth_mm`, as findings are.
    """

    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, method: Method, stored: Mapping[str, Any], revision: int, data: Any = None) -> None:
        super().__init__(data, initial={"revision": revision}, label_suffix="")
        self.specs = lab_fields(method)
        self.row_counts: dict[str, int] = {}
        for spec in self.specs:
            if spec.kind == "table":
                self._add_table(spec, stored.get(spec.name, []))
            else:
                self._add_cell(spec.name, spec, stored.get(spec.name))

    def header(self) -> list[forms.BoundField]:
        return [self[spec.name] for spec in self.specs if spec.kind != "table"]

    def tables(self) -> Iterator[dict[str, Any]]:
        for spec in (spec for spec in self.specs if spec.kind == "table"):
            yield {
                "spec": spec,
                "headings": [with_unit(column.label, column.unit) for column in spec.columns],
                "rows": [[self[path] for path in row.values()] for row in self._paths(spec)],
            }

    def typed(self) -> dict[str, Any]:
        """Return the cleaned settings. Blank rows are kept, so that a finding's path is a field's name."""
        settings = {}
        for spec in self.specs:
            if spec.kind == "table":
                rows = self._paths(spec)
                settings[spec.name] = [{name: self.cleaned_data[path] for name, path in row.items()} for row in rows]
            else:
                settings[spec.name] = self.cleaned_data[spec.name]
        return settings

    def show_refusal(self, refusal: Refused) -> None:
        self.add_error(None, str(refusal))
        for finding in refusal.findings:
            self.add_error(finding.field if finding.field in self.fields else None, localised(finding.message))

    def _paths(self, table: FieldSpec) -> list[dict[str, str]]:
        rows = range(self.row_counts[table.name])
        return [{column.name: f"{table.name}.{row}.{column.name}" for column in table.columns} for row in rows]

    def _add_table(self, table: FieldSpec, stored: list[dict[str, Any]]) -> None:
        sent = sum(name.startswith(f"{table.name}.") for name in self.data) // len(table.columns)
        self.row_counts[table.name] = sent or len(stored) + SPARE_ROWS
        for index, row in enumerate(self._paths(table)):
            stored_row = stored[index] if index < len(stored) else {}
            for column in table.columns:
                field = self._add_cell(row[column.name], column, stored_row.get(column.name))
                field.help_text = ""
                field.widget.attrs["aria-label"] = f"{field.label}, {index + 1}"

    def _add_cell(self, path: str, spec: FieldSpec, value: Any) -> forms.Field:
        field = self.fields[path] = form_field(replace(spec, required=False))
        self.initial[path] = value
        if spec.default is not None and spec.kind in ("number", "integer"):
            field.widget.attrs["placeholder"] = field.prepare_value(spec.default)
        return field
