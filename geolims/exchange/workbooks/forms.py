"""The form in which a user corrects how a logger's file is read."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.exchange.sheets.grid import Grid
from geolims.lab.language import localised
from geolims.sdk import InputError
from geolims.sdk.forms import FieldSpec

from .content import Place
from .conversions import units_for
from .logger import elapsed_column
from .matching import Layout, Source, guess_layout, match_count, titles_of
from .values import choice_words, heading_of, moment_of


class LayoutForm(forms.Form):
    """The form that says how a logger's file is read.

    It is always bound. Choosing another sheet, table or row of headings starts from a fresh guess.
    """

    def __init__(self, grids: Sequence[Grid], tables: Sequence[FieldSpec], posted: Mapping[str, Any]) -> None:
        sheet = _index(posted.get("sheet"), len(grids)) or 0
        if "sheet" not in posted:
            sheet = max(range(len(grids)), key=lambda index: max(match_count(grids[index], table) for table in tables))
        self.grid = grids[sheet]
        chosen = next((table for table in tables if table.name == posted.get("table")), None)
        self.table = chosen or max(tables, key=lambda table: match_count(self.grid, table))
        same_table = str(posted.get("basis", "")).startswith(f"{sheet}:{self.table.name}:")
        typed_row = _index(posted.get("heading_row"), len(self.grid.rows) + 1) if same_table else None
        self._guess = guess_layout(self.grid, self.table, None if typed_row is None else typed_row - 1)
        fixed = {"sheet": sheet, "table": self.table.name, "heading_row": self._guess.heading_row + 1}
        basis = ":".join(map(str, fixed.values()))
        data = dict(posted.items()) if posted.get("basis") == basis else _as_typed(self._guess)
        super().__init__({**data, **fixed, "basis": basis}, label_suffix="")
        self._add_fields(grids, tables)

    def _add_fields(self, grids: Sequence[Grid], tables: Sequence[FieldSpec]) -> None:
        titles = enumerate(titles_of(self.grid, self._guess.heading_row))
        columns = [(index, f"{Place(column=index).letter} · {title[:50]}") for index, title in titles]
        orders = [("dmy", _("day, then month")), ("mdy", _("month, then day"))]
        self.fields |= {
            "basis": forms.CharField(widget=forms.HiddenInput),
            "table": forms.ChoiceField(
                label=_("Table of the journal"), choices=[(table.name, localised(table.label)) for table in tables]
            ),
            "sheet": forms.ChoiceField(
                label=pgettext("workbook", "Sheet"),
                choices=[(index, grid.name) for index, grid in enumerate(grids)],
                widget=forms.Select if len(grids) > 1 else forms.HiddenInput,
            ),
            "heading_row": forms.IntegerField(label=_("Row of headings (0 if none)"), min_value=0),
            "first_row": forms.IntegerField(label=pgettext("workbook", "From row"), min_value=1),
            "last_row": forms.IntegerField(label=pgettext("workbook", "To row"), min_value=1, required=False),
            "timestamp": _choice(columns, label=_("Date and time of the reading")),
            "clock": _choice(columns, label=_("Time of day, if it is apart")),
            "date_order": _choice(orders, label=_("Dates such as 01/02/2026")),
        }
        if elapsed_column(self.table):
            example = forms.TextInput({"placeholder": _("DD.MM.YYYY hh:mm:ss")})
            self.fields["start"] = forms.CharField(label=_("Start of the step"), required=False, widget=example)
        self._general = [name for name, each in self.fields.items() if not each.widget.is_hidden]
        for spec in self.table.columns:
            self.fields[f"column-{spec.name}"] = _choice(columns)
            self.fields[f"unit-{spec.name}"] = _choice([(unit.code, localised(unit.label)) for unit in units_for(spec)])
            self.fields[f"constant-{spec.name}"] = (
                _choice(list(choice_words(spec).items())) if spec.choices else forms.CharField(required=False)
            )
            titled = {"column": _("Column of the file"), "unit": _("Unit in the file"), "constant": _("For all rows")}
            for part, title in titled.items():
                each = self.fields[f"{part}-{spec.name}"]
                each.label = each.widget.attrs["aria-label"] = f"{localised(spec.label)} · {title}"

    def clean_start(self) -> Any:
        try:
            return moment_of(self.cleaned_data["start"]) if self.cleaned_data["start"] else None
        except InputError as error:
            raise forms.ValidationError(localised(error.message)) from None

    def general_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self._general]

    def column_fields(self) -> list[dict[str, Any]]:
        return [
            {"heading": localised(heading_of(spec)), "has_unit": spec.unit is not None}
            | {part: self[f"{part}-{spec.name}"] for part in ("column", "unit", "constant")}
            for spec in self.table.columns
        ]

    def layout(self) -> Layout:
        """Return the layout that the form describes. The form must be valid."""
        data = self.cleaned_data
        sources = {}
        for spec in self.table.columns:
            column = _index(data[f"column-{spec.name}"])
            sources[spec.name] = Source(column, data[f"unit-{spec.name}"], data[f"constant-{spec.name}"])
        return Layout(
            heading_row=data["heading_row"] - 1,
            first_row=data["first_row"] - 1,
            last_row=data["last_row"] and data["last_row"] - 1,
            sources=sources,
            timestamp=_index(data["timestamp"]),
            clock=_index(data["clock"]),
            date_order=data["date_order"],
            start=data.get("start"),
        )


def _choice(choices: Sequence[tuple[Any, str]], label: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", "—"), *choices], required=False)


def _index(typed: object, below: int = 10**9) -> int | None:
    text = str(typed)
    return int(text) if text.isdecimal() and len(text) < 10 and int(text) < below else None


def _as_typed(layout: Layout) -> dict[str, Any]:
    typed: dict[str, Any] = {"first_row": layout.first_row + 1, "timestamp": layout.timestamp, "clock": layout.clock}
    for name, source in layout.sources.items():
        typed |= {f"column-{name}": source.column, f"unit-{name}": source.unit}
    return typed
