"""A layer's row. On an outcrop its base may be left to follow from its true thickness."""

from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from geolims.drawing.ground.thickness import thickness_between, thickness_on_slope
from geolims.lab.fields import NumberFormField
from geolims.lab.language import localised
from geolims.sdk import InputError

_THICKNESS_FORMULAS = {
    ("slope_length_m", "slope_angle_deg"): thickness_on_slope,
    ("elevation_of_top_m", "elevation_of_base_m"): thickness_between,
}


def _number_field(label: Any) -> NumberFormField:
    return NumberFormField(label=label, required=False, max_digits=10, decimal_places=5)


class LayerForm(forms.ModelForm):
    slope_length_m = _number_field(_("Length along the slope, m"))
    slope_angle_deg = _number_field(_("Slope angle, °"))
    elevation_of_top_m = _number_field(_("Elevation of the top, m"))
    elevation_of_base_m = _number_field(_("Elevation of the base, m"))

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "base_m" in self.fields:
            self.fields["base_m"].required = False

    def clean(self) -> None:
        super().clean()
        if self.errors or "base_m" not in self.fields:
            return
        top, typed = self.cleaned_data["top_m"], self.cleaned_data["base_m"]
        try:
            bases = {top + thickness for thickness in self._thicknesses()}
        except InputError as error:
            self.add_error("base_m", localised(error.message))
            return
        if typed is not None and (not bases or "base_m" in self.changed_data):
            bases.add(typed)
        if len(bases) == 1:
            self.cleaned_data["base_m"] = bases.pop()
        elif bases:
            message = _("These entries give different bases (%(bases)s m). Keep one of them.")
            self.add_error("base_m", message % {"bases": "; ".join(map(localised, sorted(bases)))})
        else:
            self.add_error("base_m", self.fields["base_m"].error_messages["required"])

    def _thicknesses(self) -> list[Decimal]:
        """Return the thickness by each formula whose fields are not all blank."""
        given = {formula: [self.cleaned_data[name] for name in names] for names, formula in _THICKNESS_FORMULAS.items()}
        return [formula(*values) for formula, values in given.items() if values != [None, None]]
