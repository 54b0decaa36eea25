"""Choosing where in the invented ground the soil of a method's example belongs."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from geolims.journals.state import classifier_of, provided, state_from
from geolims.samples.models import SampleProperty
from geolims.sdk import Method, round_to

from . import ground
from .site import Site

_LOESS_WEIGHT_KN_M3 = Decimal("15.6")
_STIFFEST_VALLEY_LOAM_IL = Decimal("0.25")
_SILT_MM, _MOST_SILT_IN_SAND_PCT = Decimal("0.1"), 25
_STEP_M = Decimal("0.3")


def unit_for(site: Site, method: Method, journal: Mapping[str, Any]) -> str:
    """Return the code of the geological unit that suits the example's soil.

    The example's inputs and results are read by the project's classification.
    """
    known = {key: journal[key] for key in method.needs if key in journal}
    known |= provided(method, method.run(journal))
    values = [SampleProperty(key=key, value=value, origin=SampleProperty.Origin.TYPED) for key, value in known.items()]
    soil = state_from(values, (), classifier_of(site.project)).values
    if soil.get("soil_type") in ("sand", "coarse_soil") or ("soil_type" not in soil and _is_graded_as_sand(soil)):
        return ground.TERRACE_SAND
    if soil.get("soil_type") == "sandy_loam":
        return ground.LOESS_SANDY_LOAM
    return ground.VALLEY_LOAM if Decimal(soil.get("liquidity_index", 0)) > _STIFFEST_VALLEY_LOAM_IL else ground.LOESS


def free_place_in(site: Site, unit: str, natural_pressure_kpa: str | None) -> tuple[str, Decimal]:
    """Return a hole and a free depth in the unit, as near as can be to the one that the natural pressure implies."""
    hole = "6" if unit == ground.VALLEY_LOAM else "4"
    location = site.project.locations.get(name=hole)
    layer = location.layers.get(unit__code=unit)
    wanted = Decimal(natural_pressure_kpa or 0) / _LOESS_WEIGHT_KN_M3
    if not wanted and unit != ground.TERRACE_SAND:  # only the top of the sand is above the water
        wanted = (layer.top_m + layer.base_m) / 2
    depths = [layer.top_m + _STEP_M * step for step in range(1, int((layer.base_m - layer.top_m) / _STEP_M))]
    taken = set(location.samples.values_list("depth_m", flat=True))
    nearest_free = min(depths, key=lambda depth: (depth in taken, abs(depth - wanted)))
    return hole, round_to(nearest_free, "0.1")


def typical_properties(site: Site, unit: str) -> dict[str, Any]:
    """Return the physical properties of one of the unit's samples."""
    sample = site.project.units.get(code=unit).samples.exclude(location__name="1").earliest("pk")
    typed = sample.properties.exclude(key__in=["natural_pressure_kpa", "grading"])
    return dict(typed.values_list("key", "value"))


def _is_graded_as_sand(soil: Mapping[str, Any]) -> bool:
    return any(
        Decimal(row["size_mm"]) >= _SILT_MM and Decimal(row["passing_pct"]) <= _MOST_SILT_IN_SAND_PCT
        for row in soil.get("grading", [])
    )
