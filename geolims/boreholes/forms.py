from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from geolims.drawing.ground.column import SCALES, USUAL_SCALE
from geolims.drawing.ground.section import HORIZONTAL_SCALES, VERTICAL_SCALES
from geolims.samples.models import Location, Project


def _scale_field(label: Any, scales: Sequence[int], default: Any) -> forms.TypedChoiceField:
    choices: list[tuple[Any, Any]] = [(str(scale), f"1:{scale}") for scale in scales]
    if default is None:
        choices.insert(0, ("", _("To fit the sheet")))
    return forms.TypedChoiceField(label=label, choices=choices, coerce=int, required=False, empty_value=default)


class ColumnForm(forms.Form):
    scale = _scale_field(_("Scale"), SCALES, USUAL_SCALE)


class SectionForm(forms.Form):
    """A section's scales, and a field for the place of each of the project's holes along it."""

    horizontal = _scale_field(_("Horizontal scale"), HORIZONTAL_SCALES, None)
    vertical = _scale_field(_("Vertical scale"), VERTICAL_SCALES, USUAL_SCALE)

    def __init__(self, data: dict[str, Any], project: Project) -> None:
        super().__init__(data)
        locations = sorted(project.locations.all(), key=lambda each: (len(each.name), each.name))  # 2 before 10
        self.locations = {place_field(location): location for location in locations}
        for name, location in self.locations.items():
            self.fields[name] = forms.IntegerField(label=str(location), min_value=1, required=False)

    def places(self) -> list[forms.BoundField]:
        return [self[name] for name in self.locations]

    def clean(self) -> None:
        taken: dict[int, Location] = {}
        for name, location in self.locations.items():
            place = self.cleaned_data.get(name)
            if place and taken.setdefault(place, location) != location:
                self.add_error(name, _("%(name)s already has this place.") % {"name": taken[place]})
        self.chosen = [taken[place] for place in sorted(taken)]


def place_field(location: Location) -> str:
    return f"place_{location.pk}"


def along_their_line(locations: Sequence[Location]) -> list[Location]:
    """Sort locations into a first order to offer: west to east, or south to north if they spread more that way."""
    eastings = [location.easting_m or 0 for location in locations]
    northings = [location.northing_m or 0 for location in locations]
    along = eastings if max(eastings) - min(eastings) >= max(northings) - min(northings) else northings
    return [locations[place] for place in sorted(range(len(locations)), key=along.__getitem__)]
