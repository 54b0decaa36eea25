"""Entering tins, rings and pycnometers."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MinValueValidator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from geolims.equipment.models import Apparatus

from .fields import PastedTableField

LEAST_TARE = Decimal("0.001")


def mistake_field() -> forms.BooleanField:
    return forms.BooleanField(
        label=_("The earlier values were a mistake"),
        required=False,
        help_text=_("Open journals are then recalculated. Otherwise their weighings keep the earlier mass and volume."),
    )


class NumberedTableField(PastedTableField):
    """A pasted table whose key is an item's marking and not a number, so 7, 07 and 7а are three items."""

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        self.numbers: set[str] = set()
        return [row["item"] for row in super().to_python(value)]

    def _row(self, line: str) -> dict[str, Any]:
        item = super()._row(line)
        if item["number"] in self.numbers:
            raise forms.ValidationError(gettext("%(value)s is already in the table.") % {"value": item["number"]})
        self.numbers.add(item["number"])
        return {"key": len(self.numbers), "item": item}


class VesselListForm(forms.Form):
    items = forms.Field()
    was_mistake = mistake_field()

    def __init__(self, data: Any, kind: str) -> None:
        super().__init__(data)
        tares = ["mass_g", "volume_cm3"] if kind == "ring" else ["mass_g"]
        columns = forms.fields_for_model(Apparatus, ["number", *tares])
        for name in tares:
            columns[name].required = True
            columns[name].validators.append(MinValueValidator(LEAST_TARE))
        self.fields["items"] = NumberedTableField(columns, label=_("Numbers and masses"))
        self.fields["items"].required = True
        self.fields["items"].widget.attrs |= {"rows": 16, "autofocus": True}
