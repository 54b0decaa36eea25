"""What a column or a section shows, read from the database as JSON in the active language."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from geolims.drawing.ground.hatches import HATCHES
from geolims.drawing.ground.holes import Hole, SampleMark, Stratum, Water, metres
from geolims.journals.models import Journal
from geolims.journals.services import catch_up_journals
from geolims.journals.state import classifier_of, sample_state
from geolims.lab.language import current_language, localised
from geolims.lab.models import Laboratory
from geolims.registry.services import lab_checked
from geolims.reports.letterhead import appearance_of, letterhead_of
from geolims.samples.models import Layer, Location, Project, Sample, WaterLevel
from geolims.sdk import Basis, Unverified
from geolims.sdk.results import Value

HOLES = TypeAdapter(list[Hole])


def column_facts(location: Location, scale: int, *, now: datetime) -> dict[str, Any]:
    catch_up_journals(Journal.objects.filter(sample__location=location), now=now)
    hole, classifier = hole_of(location), classifier_of(location.project)
    groups: dict[Stratum | None, list[dict[str, Any]]] = {layer: [] for layer in hole.layers}
    unverified: dict[str, Unverified] = {}
    for sample in location.samples.select_related("project").order_by("depth_m", "pk"):
        layer = layer_of(sample, hole.layers)
        groups.setdefault(layer, []).append(_describe_sample(sample, layer, unverified))
    checked = lab_checked(classifier.id) if classifier else ()
    return {
        **_common_facts(
            location.project, [hole], [each for key, each in unverified.items() if key not in checked], now
        ),
        "scale": scale,
        "draft": any(sample["provisional"] for samples in groups.values() for sample in samples),
        "drilled_on": localised(location.drilled_on),
        "standard": localised(classifier.standard) if classifier else "",
        "layers": [{"title": _layer_title(layer), "samples": samples} for layer, samples in groups.items()],
    }


def section_facts(
    project: Project, locations: Sequence[Location], horizontal: int | None, vertical: int, *, now: datetime
) -> dict[str, Any]:
    holes = [hole_of(location) for location in locations]
    return {**_common_facts(project, holes, [], now), "horizontal": horizontal, "vertical": vertical}


def hole_of(location: Location) -> Hole:
    layers = location.layers.select_related("unit").order_by("top_m")
    return Hole(
        name=str(location),
        collar_m=location.collar_elevation_m,
        northing_m=location.northing_m,
        easting_m=location.easting_m,
        layers=tuple(replace(stratum_of(layer), number=number) for number, layer in enumerate(layers, 1)),
        water=tuple(
            Water(depth_m=level.depth_m, standing=level.kind == WaterLevel.Kind.STANDING, measured_on=level.measured_on)
            for level in location.water_levels.all()
        ),
        samples=tuple(
            SampleMark(depth_m=sample.depth_m, base_m=sample.depth_base_m, label=sample.lab_number, kind=sample.kind)
            for sample in location.samples.order_by("depth_m", "pk")
            if sample.depth_m is not None
        ),
    )


def layer_of(sample: Sample, layers: Sequence[Stratum]) -> Stratum | None:
    """Return the layer that holds the middle of a sample's interval, or None.

    On a boundary the sample goes to the layer of its own unit, or else to the lower one.
    """
    if sample.depth_m is None:
        return None
    middle = (sample.depth_m + (sample.depth_base_m or sample.depth_m)) / 2
    touched = [layer for layer in reversed(layers) if layer.top_m <= middle <= layer.base_m]
    if sample.unit:
        for layer in touched:
            if layer.unit == sample.unit.code:
                return layer
    return touched[0] if touched else None


def stratum_of(layer: Layer) -> Stratum:
    unit = layer.unit
    return Stratum(
        top_m=layer.top_m,
        base_m=layer.base_m,
        lithology=layer.lithology,
        lithology_name=str(layer.get_lithology_display()),
        index=layer.stratigraphic_index or (unit.stratigraphic_index if unit else ""),
        unit=unit.code if unit else "",
        unit_name=unit.name if unit else "",
        water_bearing=layer.water_bearing,
        description=layer.description,
    )


def _common_facts(project: Project, holes: list[Hole], unverified: list[Unverified], now: datetime) -> dict[str, Any]:
    lab = Laboratory.current()
    if HATCHES.key not in lab_checked("borehole-column"):
        unverified = [HATCHES, *unverified]
    return {
        "holes": HOLES.dump_python(holes, mode="json"),
        "site": str(project),
        "bedding": str(project.get_bedding_display()),
        "unverified": [{"title": localised(each.title), "source": localised(each.source)} for each in unverified],
        "letterhead": letterhead_of(lab),
        "appearance": appearance_of(lab),
        "issued_on": localised(lab.date_of(now)),
    }


def _interval(*depths: Decimal | None) -> str:
    known = "–".join(localised(metres(depth)) for depth in depths if depth is not None)
    return _("%(depth)s m") % {"depth": known} if known else ""


def _layer_title(layer: Stratum | None) -> str:
    if layer is None:
        return _("Samples outside the logged layers")
    number = _("Layer %(number)s") % {"number": layer.number}
    parts = (number, _interval(layer.top_m, layer.base_m), layer.index, layer.unit_name or layer.lithology_name)
    return " · ".join(filter(None, parts))


def _describe_sample(sample: Sample, layer: Stratum | None, unverified: dict[str, Unverified]) -> dict[str, Any]:
    """Describe one sample by its own values: nothing is averaged over a layer.

    The unverified tables that the values rest on are added to `unverified`.
    """
    state = sample_state(sample)
    result = state.classification
    remarks = [localised(finding.message) for finding in result.findings]
    ends = [depth for depth in (sample.depth_m, sample.depth_base_m) if depth is not None]
    if layer and not all(layer.top_m <= depth <= layer.base_m for depth in ends):
        remarks.append(_("The sample reaches beyond this layer."))
    if state.is_provisional:
        remarks.append(_("From results that are not yet approved."))
    values = [] if result.has_errors else [each for each in result.values.values() if each.value is not None]
    by_source: dict[str, list[dict[str, str]]] = {}
    for value in values:
        if value.basis is not Basis.MEASURED and not state.is_outranked(value.quantity.key):
            by_source.setdefault(localised(value.remark or value.basis), []).append(_describe_value(value))
    unverified.update({each.key: each for each in result.unverified if values})
    return {
        "number": sample.lab_number,
        "depth": _interval(*ends),
        "name": localised(state.name or ""),
        "indices": [_describe_value(each) for each in values if each.basis is Basis.MEASURED and each.quantity.numeric],
        "tabulated": [{"source": source, "figures": figures} for source, figures in by_source.items()],
        "remarks": remarks,
        "provisional": state.is_provisional,
    }


def _describe_value(value: Value) -> dict[str, str]:
    quantity = value.quantity
    amount = quantity.show(value.value, current_language())
    return {
        "symbol": quantity.symbol or localised(quantity.label),
        "label": localised(quantity.label),
        "amount": f"{amount} {localised(quantity.unit or '')}".strip(),
    }
