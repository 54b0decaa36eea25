"""The form that starts a guided test, made from the method's `Programme`."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from geolims.history.recording import person_name
from geolims.lab.errors import Refused
from geolims.lab.forms import CellField
from geolims.lab.users import User
from geolims.sdk import Method
from geolims.sdk.forms import FieldSpec
from geolims.sdk.parsing import clean_cells

from ..models import Journal
from . import selectors
from .occupancy import apparatus_kind


class ProgrammeForm(forms.Form):
    """Asks for a guided test's scheme, its specimens and who is responsible.

    Unless it is `final`, it only lays out the specimens that the `typed` scheme needs, and shows no errors.
    """

    revision = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, journal: Journal, method: Method, user: User, typed: Mapping[str, str], *, final: bool) -> None:
        super().__init__(label_suffix="")
        self.programme = programme = selectors.programme_of(method)
        self.people = {str(person.pk): person for person in selectors.possible_responsibles()}
        self.fields["responsible"] = forms.ChoiceField(
            label=pgettext("bench", "Responsible"),
            help_text=_("Gets the reminders, and sees the test under “Mine”."),
            choices=[(pk, person_name(person)) for pk, person in self.people.items()],
        )
        self.initial = {"revision": journal.revision, "responsible": str(user.pk)}
        specs = _specs_named(method.form.header, programme.fields)
        self._add_fields(specs, method.form.header, journal.header, "header", journal.sample.values)
        self.problem = ""
        try:
            chosen = {spec.name: typed[f"header-{spec.name}"] for spec in specs if f"header-{spec.name}" in typed}
            self.rows = selectors.specimens_to_start(journal, method, clean_cells(specs, chosen)[0])
        except Refused as refusal:
            self.rows, self.problem = [], str(refusal)
        self.columns = next(table.columns for table in method.form.tables if table.name == programme.table)
        self._add_specimens(method)
        self.initial |= {name: typed[name] for name in self.fields if name in typed}
        self.data, self.is_bound = self.initial, final

    def header(self) -> list[forms.BoundField]:
        return [*(self[f"header-{name}"] for name in self.programme.fields), self["responsible"]]

    def specimens(self) -> list[dict[str, Any]]:
        """Return each specimen for the template: its name, the role that the scheme gave it, and its fields."""
        decided = [spec for spec in self.columns if spec.choices and spec.name not in self.programme.columns]
        return [
            {
                "name": row[self.programme.key],
                "roles": [spec.choices[row[spec.name]] for spec in decided if row.get(spec.name) in spec.choices],
                "fields": [self[f"{self._prefix(row)}-{name}"] for name in self.programme.columns],
            }
            for row in self.rows
        ]

    def arguments(self) -> dict[str, Any]:
        """Return the cleaned values as arguments of `start_guided_test`."""
        cleaned, programme = self.cleaned_data, self.programme
        return {
            "fields": {name: cleaned[f"header-{name}"] for name in programme.fields},
            "specimens": [
                {programme.key: row[programme.key]}
                | {name: cleaned[f"{self._prefix(row)}-{name}"] for name in programme.columns}
                for row in self.rows
            ],
            "responsible": self.people[cleaned["responsible"]],
            "revision": cleaned["revision"],
        }

    def _prefix(self, row: Mapping[str, Any]) -> str:
        return f"specimen-{row[self.programme.key]}"

    def _add_specimens(self, method: Method) -> None:
        free = selectors.free_apparatus(method)
        offered = {each.number: " · ".join(filter(None, (each.number, each.model))) for each in free}
        self.lacks_apparatus = bool(apparatus_kind(method)) and len(offered) < len(self.rows)
        for row in self.rows:
            self._add_fields(
                _specs_named(self.columns, self.programme.columns), self.columns, row, self._prefix(row), {}
            )
            field = self.fields.get(f"{self._prefix(row)}-{self.programme.apparatus}")
            if field and apparatus_kind(method):
                field.widget = forms.Select(choices=[("", "—"), *offered.items()])

    def _add_fields(
        self,
        specs: Sequence[FieldSpec],
        siblings: Sequence[FieldSpec],
        stored: Mapping[str, Any],
        prefix: str,
        known: Mapping[str, Any],
    ) -> None:
        """Add a field for each spec, starting from its `stored` value.

        `known` is the sample's properties, which fill blanks of the same name.
        """
        from_register = {name for spec in siblings if spec.equipment for name in spec.equipment.fills}
        for spec in specs:
            field = self.fields[f"{prefix}-{spec.name}"] = CellField(spec)
            self.initial[f"{prefix}-{spec.name}"] = stored.get(spec.name, spec.default if spec.choices else None)
            fallback = field.prepare_value(known.get(spec.name, spec.default))
            if fallback is not None or spec.name in from_register:
                field.required = False
                field.widget.attrs["placeholder"] = _("from the register") if fallback is None else fallback


def _specs_named(specs: Sequence[FieldSpec], names: Sequence[str]) -> list[FieldSpec]:
    return [spec for spec in specs if spec.name in names]
