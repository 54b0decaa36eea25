"""Django form fields that read values as the SDK does."""

import re
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from geolims.sdk import InputError, Text
from geolims.sdk.cells import dump_cell, is_blank, parse_cell
from geolims.sdk.dates import parse_date
from geolims.sdk.forms import FieldSpec

from .language import localised


def with_unit(label: Text, unit: Text | None) -> str:
    return f"{localised(label)}, {localised(unit)}" if unit else localised(label)


def _widget(spec: FieldSpec) -> forms.Widget:
    if spec.kind == "choice":
        return forms.Select(choices=[("", "—"), *((code, localised(label)) for code, label in spec.choices.items())])
    if spec.kind == "flag":
        return forms.Select(choices=[("", "—"), ("True", localised(True)), ("False", localised(False))])
    if spec.kind in ("number", "integer"):
        return forms.TextInput(attrs={"inputmode": "decimal", "size": 10, "autocomplete": "off"})
    return forms.Textarea(attrs={"rows": 3}) if spec.multiline else forms.TextInput()


class CellField(forms.Field):
    """The form field for one declared value, labelled in the current language.

    It takes its initial value, and gives its cleaned one, as stored JSON.
    """

    def __init__(self, spec: FieldSpec) -> None:
        label, help_text = with_unit(spec.label, spec.unit), localised(spec.help) if spec.help else ""
        super().__init__(label=label, help_text=help_text, required=spec.required, widget=_widget(spec))
        self.spec = spec

    def to_python(self, value: Any) -> Any:
        try:
            return None if is_blank(value) else dump_cell(parse_cell(self.spec, value))
        except InputError as error:
            raise forms.ValidationError(localised(error.message), code="invalid") from None

    def prepare_value(self, value: Any) -> Any:
        if self.spec.kind == "number" and isinstance(value, str) and re.fullmatch(r"\d+\.\d+", value):
            return localised(Decimal(value))
        return value


class DayField(forms.DateField):
    """A date that is read alike in every language. Django's own takes 03/04/2026 for 4 March in English."""

    def to_python(self, value: Any) -> date | None:
        try:
            return None if is_blank(value) else parse_date(value)
        except InputError as error:
            raise forms.ValidationError(localised(error.message), code="invalid") from None
