"""A file's project, geological units, boreholes and layers. What the lab already has is filled in, never replaced."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.utils.translation import override

from geolims.samples.models import Client, GeologicalUnit, Layer, Location, Project
from geolims.sdk import InputError, Text, Translator

from ..ags.merging import merged
from ..records import LayerRecord, LocationRecord, Place, Problem, Records, UnitRecord
from .matching import name_key
from .rows import placed

_ = Translator(__name__)

_LOCATION_FACTS = ("collar_elevation_m", "northing_m", "easting_m", "drilled_on", "notes")
_LAYER_FACTS = ("top_m", "base_m", "description", "lithology", "stratigraphic_index", "external")
_STORED_STEP = Decimal("0.00001")
_LARGEST = 10**10


def storable(model: Any, name: str, value: Any, place: Place) -> Any:
    """Return a value for a model's field, refusing a name that is too long: cut short, it could become another's."""
    longest = model._meta.get_field(name).max_length
    if isinstance(value, str) and longest and len(value) > longest:
        raise InputError(placed(_("“{text}…” is longer than {most} characters.", text=value[:30], most=longest), place))
    return value


@dataclass
class Ground:
    """The units, boreholes and layers that a file adds to a project or fills in.

    They are worked out by reading alone, so that a preview says all that the import will. `save` then writes them.
    """

    project: Project
    problems: list[Problem] = field(default_factory=list)
    units: dict[str, GeologicalUnit] = field(default_factory=dict)
    locations: dict[str, Location] = field(default_factory=dict)
    layers: list[Layer] = field(default_factory=list)
    filled: list[Any] = field(default_factory=list)
    client: str = ""
    alike: set[str] = field(default_factory=set)  # keys shared by boreholes that are declared apart: BH1a, BH1A

    def plan(self, records: Records) -> None:
        facts = records.project
        self._fill(self.project, {"address": facts.address[:300], "external": facts.external}, None)
        self.client = facts.client[:300]
        layered: dict[int, list[tuple[Decimal, Decimal]]] = {}
        known = list(self.project.locations.all()) if self.project.pk else []
        for declared in (known, records.locations):
            keys = Counter(map(name_key, {each.name for each in declared}))
            self.alike |= {key for key, count in keys.items() if count > 1}
        self.locations = {self._location_key(each.name): each for each in known}
        if self.project.pk:
            self.units = {name_key(unit.code): unit for unit in self.project.units.all()}
            for pk, top, base in Layer.objects.filter(location__project=self.project).values_list(
                "location", "top_m", "base_m"
            ):
                layered.setdefault(pk, []).append((top, base))
        for unit in records.units:
            self._plan_unit(unit)
        for record in records.locations:
            location = self._plan_location(record)
            self._plan_layers(location, record, layered.get(location.pk, []))

    def unit(self, code: str, place: Place) -> GeologicalUnit | None:
        key = name_key(code)
        if key and key not in self.units:
            self.units[key] = GeologicalUnit(project=self.project, code=storable(GeologicalUnit, "code", code, place))
        return self.units.get(key)

    def location(self, name: str, place: Place) -> Location | None:
        key = self._location_key(name)
        if key and key not in self.locations:
            self.locations[key] = Location(project=self.project, name=storable(Location, "name", name, place))
        return self.locations.get(key)

    def counts(self) -> dict[str, int]:
        """Count the new units, locations and layers. Call it before `save`."""
        units, locations = _unsaved(self.units.values()), _unsaved(self.locations.values())
        return {"units": len(units), "locations": len(locations), "layers": len(self.layers)}

    def save(self) -> None:
        if not self.project.pk:
            if self.client:
                known = Client.objects.filter(name=self.client).first()
                self.project.client = known or Client.objects.create(name=self.client)
            self.project.save()
        for record in self.filled:
            record.revision += 1
            record.save()
        GeologicalUnit.objects.bulk_create(_unsaved(self.units.values()))
        Location.objects.bulk_create(_unsaved(self.locations.values()))
        Layer.objects.bulk_create(self.layers)

    def _location_key(self, name: str) -> str:
        return name if (key := name_key(name)) in self.alike else key

    def _plan_unit(self, record: UnitRecord) -> None:
        if unit := self.unit(record.code, Place()):
            self._fill(unit, {"name": record.name[:300], "stratigraphic_index": record.stratigraphic_index[:40]}, None)

    def _plan_location(self, record: LocationRecord) -> Location:
        location = self.location(record.name, record.place)
        if location is None:
            raise InputError(_("A borehole in the file has no name."))
        if record.kind and not location.pk:
            location.kind = record.kind
        facts = {name: self._storable_number(getattr(record, name), record.place) for name in _LOCATION_FACTS}
        self._fill(location, {**facts, "external": record.external}, record.place)
        return location

    def _storable_number(self, value: Any, place: Place) -> Any:
        if not isinstance(value, Decimal):
            return value
        if abs(value) < _LARGEST:
            return value.quantize(_STORED_STEP)
        self.problems.append(
            Problem("error", _("The number {value} is too large, and is left out.", value=value), place)
        )
        return None

    def _fill(self, record: Any, facts: Mapping[str, Any], place: Place | None) -> None:
        changed = False
        for name, value in facts.items():
            held = getattr(record, name)
            if value in (None, "", {}) or held == value:
                continue
            if held in (None, "", {}) or name == "external":
                updated = merged(held, value) if name == "external" else value
                changed |= held != updated
                setattr(record, name, updated)
            elif place:
                self.problems.append(Problem("warning", kept_text(record, name, value), place))
        if changed and record.pk and record not in self.filled:
            self.filled.append(record)

    def _plan_layers(self, location: Location, record: LocationRecord, held: list[tuple[Decimal, Decimal]]) -> None:
        """Plan each of a location's new layers for which there is room; report the others."""
        spans = list(held)
        for layer in sorted(record.layers, key=lambda layer: layer.top_m):
            top, base = (
                self._storable_number(layer.top_m, layer.place),
                self._storable_number(layer.base_m, layer.place),
            )
            if top is None or base is None or (top, base) in held:
                continue
            if not 0 <= top < base or any(top < lower and upper < base for upper, lower in spans):
                message = _(
                    "The layer {top}–{base} m of {name} has no thickness or overlaps another, and is left out.",
                    top=layer.top_m,
                    base=layer.base_m,
                    name=location.name,
                )
                self.problems.append(Problem("error", message, layer.place))
            else:
                spans.append((top, base))
                self.layers.append(self._layer(location, layer))

    def _layer(self, location: Location, record: LayerRecord) -> Layer:
        facts = {name: getattr(record, name) for name in _LAYER_FACTS}
        facts["stratigraphic_index"] = record.stratigraphic_index[:40]
        return Layer(location=location, unit=self.unit(record.unit, record.place), **facts)


def kept_text(record: Any, name: str, given: Any) -> Text:
    return _(
        "{record}, {field}: the file has “{given}”, but “{held}” is already entered, and is kept.",
        record=getattr(record, "name", record),
        field=model_words(record._meta.get_field(name).verbose_name),
        given=given.normalize() if isinstance(given, Decimal) else given,
        held=getattr(record, name),
    )


def model_words(lazy: Any) -> Text:
    def render(language: str) -> str:
        with override(language):
            return str(lazy)

    return Text(render)


def _unsaved(records: Iterable[Any]) -> list[Any]:
    return [record for record in records if not record.pk]
